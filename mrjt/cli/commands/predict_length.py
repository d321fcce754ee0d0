"""`mrjt predict-length`."""

from typing import Any

import mrjt
from mrjt.cli import options, tubes


@options.including(
    options.duty(),
    options.INLET,
    options.MODEL,
    options.CALIBRATION,
    options.CORRELATION,
    options.PROPERTIES,
    tubes.OUTPUTS,
)
def command(
    mixture: options.Mixture,
    diameter: options.Diameter,
    **more: Any,
) -> None:
    """Find the length of tube that passes a given flow.

    Give exactly one of --inlet-temperature, --subcooling and --quality. A model option overrides
    the preset.
    """
    tubes.answer(
        mrjt.predict_length,
        "Length",
        mixture=mixture,
        diameter=diameter,
        **more,
    )
