"""`mrjt predict-flow`."""

from typing import Any

import mrjt
from mrjt.cli import options, tubes


@options.including(
    options.duty("mass_flow", "capacity", "superheat"),
    options.INLET,
    options.MODEL,
    options.CALIBRATION,
    options.CORRELATION,
    options.PROPERTIES,
    tubes.OUTPUTS,
)
def command(
    mixture: options.Mixture,
    length: options.Length,
    diameter: options.Diameter,
    **more: Any,
) -> None:
    """Find the flow through a given tube.

    Give exactly one of --inlet-temperature, --subcooling and --quality. A model option overrides
    the preset.
    """
    tubes.answer(
        mrjt.predict_flow,
        "Flow",
        mixture=mixture,
        length=length,
        diameter=diameter,
        **more,
    )
