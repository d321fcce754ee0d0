"""How much of a cooler's cooling is left when the day or the mixture is not quite as designed."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mrjt.cycles.joule_thomson.cycle import Conditions, Cycle
from mrjt.errors import ConvergenceError, NoSolutionError
from mrjt.numerics import Array
from mrjt.properties import Fluid, Mixture, doubtful_pairs, open_fluid
from mrjt.results.keys import Keyed, MolarEnergy, Plain

WARMER = 5.0  # K
_FINEST = 1e-3  # K, to which a pinch is found


@dataclass(frozen=True)
class Sensitivity(Keyed):
    """The cooling in J/mol with each change: zero if none is left, None if it has no answer."""

    warm_plus_5_K: MolarEnergy | None
    """The cooling with the warm end 5 K warmer."""
    without_condensate: MolarEnergy | None
    """If only the vapour that leaves the aftercooler circulates."""
    composition_error: Plain[float]
    """The share of itself by which each fraction is moved."""
    fraction_off: dict[str, tuple[float | None, float | None]]
    """With each mole fraction lower and higher by `composition_error` of itself."""
    doubtful_pairs: Plain[tuple[str, ...]] = ()
    """The binary pairs that are moved by their held-out errors."""
    pairs_moved: tuple[float | None, float | None] | None = None
    """With those pairs mixing less and more readily, by their held-out errors."""

    def to_dict(self) -> dict[str, Any]:
        """The cooling as JSON-ready values, with the unit in each key.

        `fraction_off_J_mol`, by fluid, and `pairs_moved_J_mol` each have a `low` and a `high`. For
        pairs, `low` means mixing less readily.
        """
        return super().to_dict() | {
            "fraction_off_J_mol": {name: _both(pair) for name, pair in self.fraction_off.items()},
            "pairs_moved_J_mol": self.pairs_moved and _both(self.pairs_moved),
        }


def _both(coolings: tuple[float | None, float | None]) -> dict[str, float | None]:
    return dict(zip(("low", "high"), coolings, strict=True))


def off(fractions: Array, index: int, error: float) -> Array:
    """The fractions with one wrong by this share of itself, and the others in proportion."""
    fractions = fractions / fractions.sum()
    changed = min(fractions[index] * (1 + error), 1 - 1e-6)
    result = fractions * (1 - changed) / (1 - fractions[index])
    result[index] = changed
    return np.asarray(result)


def _molar_cooling(fluid: Fluid, conditions: Conditions, near: Cycle) -> float | None:
    try:
        return max(Cycle(fluid, conditions, near, _FINEST).molar_cooling, 0.0)
    except (NoSolutionError, ConvergenceError):
        return None


def on_a_warmer_day(cycle: Cycle, nominal: float) -> float | None:
    """The molar cooling with the warm end higher. A precooler takes up the change."""
    if cycle.conditions.precool is not None:
        return nominal
    warmer = replace(cycle.conditions, warm=cycle.conditions.warm + WARMER)
    found = _molar_cooling(cycle.fluid, warmer, cycle)
    # With no pressure drop to spread anew, a longer recuperator can only pinch more.
    return found if warmer.pressure_drop else found and min(found, nominal)


def sensitivity(cycle: Cycle, nominal: float, error: float) -> Sensitivity:
    """All the perturbations of a cycle whose exact molar cooling is `nominal`."""
    mixture, compressed = cycle.fluid.mixture, cycle.compressed
    fractions = np.array(mixture.fractions)
    cycle.survey()

    def of_mixture(other: Mixture) -> float | None:
        return _molar_cooling(open_fluid(other, cycle.fluid.backend), cycle.conditions, cycle)

    def of(amounts: Array) -> float | None:
        return of_mixture(mixture.with_fractions(np.maximum(amounts, 1e-12).tolist()))

    doubtful = doubtful_pairs(mixture) if cycle.fluid.backend == "coolprop" else None
    without_condensate: float | None = nominal if compressed.quality else 0.0
    if 0 < compressed.quality < 1:
        without_condensate = of(np.array(list(compressed.phases[0].mole_fractions.values())))
    return Sensitivity(
        on_a_warmer_day(cycle, nominal),
        without_condensate,
        error,
        {
            name: (of(off(fractions, index, -error)), of(off(fractions, index, error)))
            for index, name in enumerate(mixture.mole_fractions if len(fractions) > 1 else ())
        },
        doubtful.names if doubtful else (),
        (of_mixture(doubtful.down), of_mixture(doubtful.up)) if doubtful else None,
    )
