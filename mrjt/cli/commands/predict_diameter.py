"""`mrjt predict-diameter`."""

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
    length: options.Length,
    **more: Any,
) -> None:
    """Find the bore in which a given length passes a given flow.

    Give exactly one of --inlet-temperature, --subcooling and --quality. A model option overrides
    the preset.
    """
    tubes.answer(
        mrjt.predict_diameter,
        "Bore",
        mixture=mixture,
        length=length,
        **more,
    )
