"""Climbing to the composition whose least gap is greatest.

The cooling is the least of several dips along the recuperator, so it has ridges on which a
gradient method stalls. Each step here makes every dip linear in the mole fractions, and solves a
linear programme for the best of their minimum within a trust region.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import linprog

from mrjt.cycles.parts import Conditions, Recuperator, Section, cold_end
from mrjt.errors import ConvergenceError, OutOfRangeError
from mrjt.numerics import Array
from mrjt.properties import Mixture, State, open_fluid

_NUDGE = 2e-5  # in a mole fraction, for a slope
_FINEST = 0.04  # K, to which a dip is found on the way
_ASIDE = 0.05  # K from a kink; a nudge does not move it this far
_MARGIN = 0.5  # a dip within this share of the least may be the least after a step
_MOST_SATURATED = 0.995  # of the solubility, so that rounding the fractions cannot cross it
_PENALTY = 2e4  # J/mol for each unit of excess saturation
_WIDEST, _NARROWEST = 0.15, 2e-4  # trust regions, in mole fraction
_STEPS = 60

Measure = Callable[[Recuperator], Array]


@dataclass(frozen=True)
class Trial:
    """One composition, surveyed."""

    fractions: Array
    recuperator: Recuperator
    sections: list[Section]
    cooling: float
    """In J/mol."""
    excess: float
    """Of the most saturated component over what is allowed; zero if freezing is no concern."""

    @property
    def merit(self) -> float:
        return self.cooling - _PENALTY * self.excess

    @property
    def may_freeze(self) -> bool:
        return self.excess > (1 - _MOST_SATURATED) / 2


@dataclass(frozen=True)
class Problem:
    """Components, their bounds as rows of least and most, and the cooler."""

    mixture: Mixture
    bounds: Array
    conditions: Conditions
    avoid_freezing: bool
    backend: str

    def recuperator(self, fractions: Array, near: Trial | None = None) -> Recuperator:
        mixture = self.mixture.with_fractions(fractions.tolist())
        return self.conditions.recuperator(
            open_fluid(mixture, self.backend), near.recuperator if near else None
        )

    def trial(
        self, fractions: Array, finest: float = _FINEST, near: Trial | None = None
    ) -> Trial | None:
        """None if the properties have no answer at this composition."""
        recuperator, ends = self.recuperator(fractions, near), self.conditions
        try:
            sections = recuperator.survey(ends.cold, ends.top, _MARGIN, finest)
            cooling = min(s.gap for s in sections) * recuperator.fluid.mixture.molar_mass
            risks = _riskiest(recuperator, sections) if self.avoid_freezing else []
            saturations = self._saturations(cooling, risks, recuperator)
            excess = max(saturations.max() - _MOST_SATURATED, 0.0)
        except (OutOfRangeError, ConvergenceError):
            return None
        return Trial(fractions, recuperator, sections, cooling, float(excess))

    def climb(self, here: Trial, reach: float, enough: float) -> Iterator[Trial]:
        """Ever better trials, until a step promises less than `enough` of the cooling.

        The first step changes no fraction by more than `reach`.
        """
        slopes = None
        surprises: list[float] = []
        for _ in range(_STEPS):
            try:
                slopes = slopes or self._linearise(here, surprises)
            except (OutOfRangeError, ConvergenceError):
                return  # at the very edge of the properties
            step, promise = self._best_step(here, *slopes, reach)
            if promise < enough * abs(here.cooling) or reach < _NARROWEST:
                return
            there = self.trial(here.fractions + step, near=here)
            success = (there.merit - here.merit) / promise if there else -1.0
            if success < 0.3:
                reach = float(np.abs(step).max()) / 2
            elif success > 0.7:
                reach = min(max(reach, 2 * float(np.abs(step).max())), _WIDEST)
            if there and success < 0.3:  # it may have pinched where there is no dip yet
                surprises = [*surprises[-2:], min(there.sections, key=lambda s: s.gap).temperature]
                slopes = None
            if there and success > 0:
                here, slopes = there, None
                yield here

    def _saturations(self, cooling: float, risks: list[State], recuperator: Recuperator) -> Array:
        """Each component's, at the cold end and at the pressures and temperatures of `risks`."""
        gap = max(cooling, 0.0) / recuperator.fluid.mixture.molar_mass
        end = cold_end(recuperator, self.conditions.cold, gap)  # which must exist in any case
        if not self.avoid_freezing:
            return np.zeros(1)
        states = [*end, *(recuperator.state(risk.pressure, risk.temperature) for risk in risks)]
        return np.ravel([recuperator.fluid.saturations(state) for state in states])

    def _linearise(self, here: Trial, surprises: list[float]) -> tuple[Array, Array]:
        """Rows of a value and its slopes by each fraction: for the dips, and the saturations."""
        nudged = [
            self.recuperator(here.fractions + row, here)
            for row in _NUDGE * np.eye(len(here.fractions))
        ]

        def rows(measure: Measure) -> Array:
            value = measure(here.recuperator)
            slopes = [(measure(recuperator) - value) / _NUDGE for recuperator in nudged]
            return np.column_stack([value, *slopes])

        def gap_at(temperature: float) -> Array:
            return rows(partial(_molar_gap, temperature))

        sections, last = here.sections, len(here.sections) - 1
        gaps = [gap_at(temperature) for temperature in surprises]
        for k, section in enumerate(sections):
            neighbours = sections[max(k - 1, 0) : k + 2]
            if k in (0, last):
                gaps.append(gap_at(section.temperature))
            elif section.gap <= min(other.gap for other in neighbours):
                gaps.append(_dip(here.recuperator, neighbours, gap_at))
        saturations: Array = np.empty((0, len(nudged) + 1))
        if self.avoid_freezing:
            risks = _riskiest(here.recuperator, sections)
            saturations = rows(partial(self._saturations, here.cooling, risks))
            # More cooling makes the tube's outlet colder.
            colder = self._saturations(here.cooling + 1, risks, here.recuperator)
            by_cooling = colder - saturations[:, 0]
            saturations[:, 1:] += by_cooling[:, None] * min(gaps, key=lambda row: row[0, 0])[:, 1:]
        return np.vstack(gaps), saturations

    def _best_step(
        self, here: Trial, gaps: Array, saturations: Array, reach: float
    ) -> tuple[Array, float]:
        """The step of most merit by the linear model, and the gain that it promises."""
        count = len(here.fractions)
        limits = np.clip(self.bounds - here.fractions[:, None], -reach, reach)
        # The unknowns are the step, the least gap, and the excess saturation.
        solution = linprog(
            [*np.zeros(count), -1, _PENALTY],
            A_ub=[[*-row[1:], 1, 0] for row in gaps] + [[*row[1:], 0, -1] for row in saturations],
            b_ub=[*gaps[:, 0], *(_MOST_SATURATED - saturations[:, 0])],
            A_eq=[[*np.ones(count), 0, 0]],
            b_eq=[0],
            bounds=[*limits.tolist(), (None, None), (0, None)],
        )
        if not solution.success:
            raise ConvergenceError(f"The search found no step to take: {solution.message}")
        step = np.clip(solution.x[:count], *limits.T)
        return step, -solution.fun - here.merit


def _riskiest(recuperator: Recuperator, sections: list[Section]) -> list[State]:
    """For each component, the state in the recuperator in which it is nearest to freezing.

    That need not be the coldest, as a liquid that boils away grows richer in what is heavy.
    """
    states = [state for section in sections for state in section]
    ratios = np.array([recuperator.fluid.saturations(state) for state in states])
    worst = {int(column.argmax()) for column in ratios.T if column.any()}
    return [states[index] for index in sorted(worst)]


def _molar_gap(temperature: float, recuperator: Recuperator) -> Array:
    return np.array([recuperator.section(temperature).gap * recuperator.fluid.mixture.molar_mass])


def _dip(
    recuperator: Recuperator, around: list[Section], gap_at: Callable[[float], Array]
) -> Array:
    """The row for the dip at the middle one of three sections.

    A kink moves with the composition. Its slopes are the mix of those on either side in which the
    slopes by temperature cancel.
    """
    below, dip, above = around
    if below.has_phases_of(above) or above.temperature - below.temperature > 2 * _ASIDE:
        return gap_at(dip.temperature)
    sides = dip.temperature - _ASIDE, dip.temperature + _ASIDE
    falling, rising = (
        math.fabs(recuperator.section(t + outward).gap - recuperator.section(t).gap)
        for t, outward in zip(sides, (-_ASIDE, _ASIDE), strict=True)
    )
    row = (rising * gap_at(sides[0]) + falling * gap_at(sides[1])) / (falling + rising)
    row[0, 0] = _molar_gap(dip.temperature, recuperator)[0]
    return row
