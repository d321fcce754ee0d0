"""Uncertain numbers and the names of models as text."""

import math

from mrjt.capillary.laws import GRADIENTS, title
from mrjt.experiment.reduction import Uncertain

MISSING = "–"


def model_title(name: str) -> str:
    """A viscosity or a gradient, as it is written in a sentence."""
    return GRADIENTS[name].title if name in GRADIENTS else title(name)


def plus_minus(value: Uncertain | None, factor: float = 1.0, sign: str = "±") -> str:
    """`value * factor`, to the second digit of its uncertainty or to five of its own."""
    if value is None:
        return MISSING
    number, uncertainty = value.nominal_value * factor, value.std_dev * factor
    if uncertainty < 1e-9 * max(abs(number), 1e-3):
        return f"{number:.5g}"
    decimals = max(0, min(6, 1 - math.floor(math.log10(uncertainty))))
    return f"{number:z.{decimals}f} {sign} {uncertainty:.{decimals}f}"
