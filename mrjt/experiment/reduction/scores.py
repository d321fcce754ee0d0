"""How well each two-phase model predicts the measured length, and whether the data can choose.

Every viscosity and every gradient is scored on each of these groups:

- `all` has every point with a length.
- `two_phase_inlet`, `liquid_inlet` and `gas_inlet` go by the computed inlet state.
- `measured_composition` has the points whose circulating composition was measured, or whose fluid
  is pure, and `charged_composition` has the rest.
- `measured_two_phase` has a measured composition and a two-phase inlet.
- `isenthalpic_pass` and `isenthalpic_fail` go by the isenthalpic check.
- `run:NAME` is one of several pooled runs.

The leading group is the first of `measured_two_phase` and `measured_composition` to have three
points, or else `all`. It is called `all` whenever it holds every point. The finding starts with the
user's law, if one was chosen, and otherwise with the five viscosities. The budgets and any fit also
use that law. The homogeneous gradient has no rank of its own, because each viscosity's row is that
gradient.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from mrjt.capillary.laws import VISCOSITIES
from mrjt.experiment.reduction.assessment import Assessment
from mrjt.numerics import Array
from mrjt.results.keys import Keyed, Plain

_DRAWS = 4000
COVERAGE_PERCENT = 95
COVERAGE = 1.96  # standard deviations in a 95 % uncertainty
_FEWEST_TO_LEAD = 3


class Group(NamedTuple):
    """A kind of point. `words` completes "the 6 points ...", and a trait of None is not asked."""

    words: str
    inlet_state: str | None = None
    is_known: bool | None = None
    passed: bool | None = None
    run: str | None = None

    def holds(self, point: Assessment) -> bool:
        """Whether this point is of the kind."""
        return (
            self.inlet_state in (None, point.inlet_state)
            and self.is_known in (None, is_known(point))
            and self.passed in (None, point.passed)
            and self.run in (None, point.run)
        )


def is_known(point: Assessment) -> bool:
    """Whether what circulates is known: it was measured, or the fluid is pure."""
    return point.measured.composition == "measured" or len(point.measured.mole_fractions) == 1


GROUPS = {
    "all": Group("in all"),
    "two_phase_inlet": Group("with a two-phase inlet", inlet_state="two-phase"),
    "liquid_inlet": Group("with a liquid inlet", inlet_state="liquid"),
    "gas_inlet": Group("with a gas inlet", inlet_state="gas"),
    "measured_composition": Group("with a measured composition", is_known=True),
    "charged_composition": Group("with only the charged composition", is_known=False),
    "measured_two_phase": Group(
        "with a measured composition and a two-phase inlet",
        is_known=True,
        inlet_state="two-phase",
    ),
    "isenthalpic_pass": Group("that pass the isenthalpic check", passed=True),
    "isenthalpic_fail": Group("that fail the isenthalpic check", passed=False),
}


@dataclass(frozen=True)
class Score(Keyed):
    """One model on one group of points. Errors are in percent of the measured length."""

    n: Plain[int]
    """The number of points."""
    mean_absolute_error_percent: Plain[float]
    """The mean size of the errors, in percent of the measured length."""
    uncertainty_percent: Plain[float]
    """How far the instruments alone could move the mean absolute error, at 95 %."""
    bias_percent: Plain[float]
    """The mean of the errors, with their signs."""
    bias_uncertainty_percent: Plain[float]
    """The same for the bias."""
    rms_error_percent: Plain[float]
    """Their root mean square."""
    within_15_percent: Plain[int]
    """The number of points that are within 15 %."""
    within_20_percent: Plain[int]
    """The number of points that are within 20 %."""
    tied_with: Plain[tuple[str, ...]]
    """The models that these points cannot tell from this one."""


def members(points: Sequence[Assessment], group: Group) -> list[Assessment]:
    """The points of a group that have a predicted length, and are not excluded."""
    return [point for point in points if point.length and not point.excluded and group.holds(point)]


def leading_group(points: Sequence[Assessment]) -> str:
    """The group that a finding should rest on.

    An unknown composition can move a length several times over, and no model here describes the
    delayed flashing of a liquid inlet. So such points are left out while enough others remain.
    """
    everything = len(members(points, GROUPS["all"]))
    for name in ("measured_two_phase", "measured_composition"):
        count = len(members(points, GROUPS[name]))
        if count >= _FEWEST_TO_LEAD:
            return name if count < everything else "all"
    return "all"


def best(scores: Mapping[str, Score]) -> str:
    """The model with the least mean absolute error."""
    return min(scores, key=lambda name: scores[name].mean_absolute_error_percent)


def scatter(values: Array) -> float:
    """The 95 % uncertainty of the mean of a sample, by Student's t."""
    count = len(values)
    if count < 2:
        return math.inf
    return float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / math.sqrt(count))


def score(points: Sequence[Assessment], names: Collection[str] = VISCOSITIES) -> dict[str, Score]:
    """The score on these points of each of the named viscosities or gradients.

    Two models are told apart if their mean absolute errors differ by more than the scatter of the
    paired differences and the instruments' effect together.
    """
    nominal, drawn = drawn_errors(points, names)
    errors = dict(zip(names, nominal, strict=True))
    means = dict(zip(names, np.abs(drawn).mean(axis=1), strict=True))
    biases = dict(zip(names, drawn.mean(axis=1), strict=True))

    def tied(a: str, b: str) -> bool:
        differences = np.abs(errors[a]) - np.abs(errors[b])
        if differences.mean() < 0:
            return tied(b, a)
        shrinkage = max(0.0, differences.mean() - np.quantile(means[a] - means[b], 0.025))
        return bool(differences.mean() <= math.hypot(shrinkage, scatter(differences)) + 1e-6)

    return {
        name: Score(
            n=len(points),
            mean_absolute_error_percent=float(np.abs(error).mean()),
            uncertainty_percent=half_range(means[name]),
            bias_percent=float(error.mean()),
            bias_uncertainty_percent=half_range(biases[name]),
            rms_error_percent=float(np.sqrt((error**2).mean())),
            within_15_percent=int((np.abs(error) <= 15).sum()),
            within_20_percent=int((np.abs(error) <= 20).sum()),
            tied_with=tuple(other for other in errors if other != name and tied(name, other)),
        )
        for name, error in errors.items()
    }


def half_range(draws: Array) -> float:
    """Half of the range that holds 95 % of these draws."""
    return float(np.ptp(np.quantile(draws, [0.025, 0.975])) / 2)


def drawn_errors(points: Sequence[Assessment], names: Collection[str]) -> tuple[Array, Array]:
    """Errors of length in percent [model, point], and seeded draws of them [model, point, draw].

    An absolute error has a corner at zero, which linear propagation would not see.
    """
    table = [[point.error_percent(name) for point in points] for name in names]
    random = np.random.default_rng(0)
    nominal = np.array([[value.nominal_value for value in row] for row in table])
    drawn = np.repeat(nominal[:, :, None], _DRAWS, axis=2)
    errors: dict[Any, Array] = {}
    for row, values in zip(drawn, table, strict=True):
        for cell, value in zip(row, values, strict=True):
            for variable, slope in value.derivatives.items():
                if variable not in errors:
                    errors[variable] = random.normal(0, variable.std_dev / COVERAGE, _DRAWS)
                cell += slope * errors[variable]
    return nominal, drawn
