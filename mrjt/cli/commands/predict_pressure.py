"""`mrjt predict-pressure`."""

from typing import Any

import mrjt
from mrjt.cli import options, tubes


@options.including(
    options.duty("outlet_pressure", "evaporating", "capacity", "superheat"),
    options.INLET,
    options.MODEL,
    options.CALIBRATION,
    options.PROPERTIES,
    tubes.OUTPUTS,
)
def command(
    mixture: options.Mixture,
    length: options.Length,
    diameter: options.Diameter,
    **more: Any,
) -> None:
    """Find the outlet pressure at which a tube passes a given flow.

    Give exactly one of --inlet-temperature, --subcooling and --quality. A model option overrides
    the preset.
    """
    tubes.answer(
        mrjt.predict_pressure,
        "Outlet",
        mixture=mixture,
        length=length,
        diameter=diameter,
        **more,
    )
