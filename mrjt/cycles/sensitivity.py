"""How much of a cooler's cooling is left when the day or the mixture is not quite as designed."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mrjt.cycles.parts import Conditions, Recuperator
from mrjt.errors import ConvergenceError, OutOfRangeError
from mrjt.numerics import Array
from mrjt.properties import Mixture, State, open_fluid

WARMER = 5.0  # K
_FINEST = 1e-3  # K, to which a pinch is found


@dataclass(frozen=True)
class Sensitivity:
    """The cooling in J/mol after each upset: zero if none is left, None if it has no answer."""

    warm_plus_5_K: float | None
    without_condensate: float | None
    """If only the vapour that leaves the aftercooler circulates."""
    composition_error: float
    fraction_off: dict[str, tuple[float | None, float | None]]
    """With each mole fraction lower and higher by `composition_error` of itself."""

    def to_dict(self) -> dict[str, Any]:
        """The cooling as JSON-ready values, with the unit in each key."""
        return {
            "warm_plus_5_K_J_mol": self.warm_plus_5_K,
            "without_condensate_J_mol": self.without_condensate,
            "composition_error": self.composition_error,
            "fraction_off_J_mol": {
                name: {"low": low, "high": high} for name, (low, high) in self.fraction_off.items()
            },
        }


def off(fractions: Array, index: int, error: float) -> Array:
    """The fractions with one wrong by this share of itself, and the others in proportion."""
    fractions = fractions / fractions.sum()
    changed = min(fractions[index] * (1 + error), 1 - 1e-6)
    result = fractions * (1 - changed) / (1 - fractions[index])
    result[index] = changed
    return np.asarray(result)


def cooling(mixture: Mixture, ends: Conditions, near: Recuperator) -> float | None:
    """The molar cooling of a mixture of the same components as that in `near`."""
    return _least(ends.recuperator(open_fluid(mixture, near.fluid.backend), near), ends)


def _least(recuperator: Recuperator, ends: Conditions) -> float | None:
    try:
        gap = min(
            section.gap for section in recuperator.survey(ends.cold, ends.top, finest=_FINEST)
        )
    except (OutOfRangeError, ConvergenceError):
        return None
    return max(gap, 0.0) * recuperator.fluid.mixture.molar_mass


def on_a_warmer_day(ends: Conditions, near: Recuperator, nominal: float) -> float | None:
    """The molar cooling with the warm end higher. A precooler takes up the change."""
    if ends.precool is not None:
        return nominal
    warmer = replace(ends, warm=ends.warm + WARMER)
    if ends.pressure_drop:  # which then spreads otherwise
        return cooling(near.fluid.mixture, warmer, near)
    found = _least(near, warmer)
    return found and min(found, nominal)


def sensitivity(
    near: Recuperator, ends: Conditions, nominal: float, compressed: State, error: float
) -> Sensitivity:
    """All the upsets of the cycle whose aftercooler gives the `compressed` state."""
    mixture, dry = near.fluid.mixture, nominal if compressed.quality else 0.0
    fractions = np.array(mixture.fractions)

    def of(amounts: Array) -> float | None:
        return cooling(mixture.with_fractions(np.maximum(amounts, 1e-12).tolist()), ends, near)

    vapor = np.array(list(compressed.phases[0].mole_fractions.values()))
    return Sensitivity(
        on_a_warmer_day(ends, near, nominal),
        of(vapor) if 0 < compressed.quality < 1 else dry,
        error,
        {
            name: (of(off(fractions, index, -error)), of(off(fractions, index, error)))
            for index, name in enumerate(mixture.mole_fractions if len(fractions) > 1 else ())
        },
    )
