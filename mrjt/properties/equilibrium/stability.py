"""Michelsen's tangent-plane test: would any further phase lower the Gibbs energy?

A trial phase of composition w lies `sum w_i (ln f_i(w) - ln f_i)` above the tangent plane of the
existing phases, in units of RT. Successive substitution takes each trial down to a local minimum
of that distance; a negative one is a phase that would form.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from mrjt.errors import OutOfRangeError
from mrjt.numerics import Array
from mrjt.properties.equilibrium.eos import Eos, Root

TOLERANCE = 1e-8  # a distance that is less negative than this counts as zero
BARELY = -1e-4  # a phase that forms by no more than this is a small step for Newton's method
_SAFE_MARGIN = 0.2  # a phase this far from forming in two states does not form between them
_ITERATIONS = 200
_LEAST_ACTIVITY = 0.3  # a component needs about this much to lead a liquid of its own
_NEARLY_IDEAL = 1.3  # activity coefficient
_WARMEST_LIQUID = 1.3  # of its critical temperature, likewise


class Verdict(NamedTuple):
    """The least distance of any distinct trial phase, and that phase if it would form."""

    margin: float
    new_phase: Root | None
    rivals: tuple[Root, ...] = ()
    """The phases that are so near to forming that they may do so in a neighbouring state."""
    soft: bool = False
    """Whether a phase is close to a critical point, where a new one forms with no rival first."""

    def joined(self, other: "Verdict") -> "Verdict":
        """What two stable verdicts say of the states between them."""
        more = (new for new in other.rivals if all(new.gap(old) > 0.3 for old in self.rivals))
        return Verdict(min(self.margin, other.margin), None, (*self.rivals, *more))


def examine(
    eos: Eos,
    temperature: float,
    pressure: float,
    phases: Sequence[Root],
    known: Verdict | None = None,
    nearby: Sequence[tuple[Array, Root]] = (),
) -> Verdict:
    """Test `phases`, which are in equilibrium with each other and ordered thinnest first.

    With a verdict that is `known` from close by, only its rivals are tried. `nearby` are more
    starts, round phases that are close to a critical point.
    """
    margin, new_phase = math.inf, None
    rivals: list[Root] = []
    trials: Iterable[tuple[Array, Root | bool]]
    if known and known.new_phase is None:
        trials = ((np.log(rival.fractions), rival) for rival in known.rivals)
    else:
        trials = chain(_trials(eos, temperature, pressure, phases), nearby)
    for log_amounts, like in trials:
        found = minimize(eos, temperature, pressure, phases, log_amounts, like)
        if found is None:
            continue
        distance, trial = found
        if distance < BARELY:
            return Verdict(distance, trial)
        if distance < margin:  # a phase that barely forms may hide one that clearly does
            margin, new_phase = distance, trial if distance < -TOLERANCE else None
        if distance < _SAFE_MARGIN and all(trial.gap(rival) > 0.1 for rival in rivals):
            rivals.append(trial)
    return Verdict(margin, new_phase, tuple(rivals), soft=bool(nearby))


def _trials(
    eos: Eos, temperature: float, pressure: float, phases: Sequence[Root]
) -> Iterator[tuple[Array, bool]]:
    """Starting compositions, as logarithms, each with the side on which to seek its density."""
    thinnest, densest = phases[0], phases[-1]
    log_fugacities = thinnest.log_fugacities
    log_vapor_pressures = eos.log_vapor_pressures(temperature)
    log_activities = log_fugacities - log_vapor_pressures
    if thinnest.reduced_density > 0.3:
        yield log_fugacities, False  # an ideal gas
    if not densest.dense:
        yield log_activities, True  # an ideal solution
    if len(phases) == 1 and densest.reduced_density > 0.3:
        yield np.log(densest.fractions), not densest.dense  # an azeotrope
        yield np.log(densest.fractions) + log_vapor_pressures, False  # a lighter phase
    if densest.dense or len(phases) > 1:
        yield np.log(densest.fractions) - log_vapor_pressures, True  # a heavier liquid
    leaders = (log_activities > math.log(_LEAST_ACTIVITY)) & (
        temperature < _WARMEST_LIQUID * eos.critical_temperatures
    )
    if (
        densest.dense
    ):  # a component that is nearly ideal in the liquid at hand has no cause to leave
        leaders &= log_activities > np.log(_NEARLY_IDEAL * densest.fractions)
    for leader in np.flatnonzero(leaders).tolist():
        # Near its critical point, a component needs more of the others to make it a liquid.
        near_critical = temperature > 0.85 * eos.critical_temperatures[leader]
        nearly_pure = np.minimum(log_activities, 0.0) - (2.0 if near_critical else 6.0)
        nearly_pure[leader] = 0.0
        component = eos.components[leader]
        if (
            temperature < component.triple_temperature
            and log_activities[leader] > 0
            and eos.root(temperature, pressure, normalized(nearly_pure), True) is None
        ):
            raise OutOfRangeError(
                f"At {temperature:.4g} K {component.label} would freeze out, far below its triple "
                f"point of {component.triple_temperature:.4g} K, where its equation of state ends."
            )
        yield nearly_pure, True


def minimize(
    eos: Eos,
    temperature: float,
    pressure: float,
    phases: Sequence[Root],
    log_amounts: Array,
    like: Root | bool,
) -> tuple[float, Root] | None:
    """Where a trial comes to rest, and its distance; None if it falls into an existing phase."""
    plane = phases[0].log_fugacities
    best: tuple[float, Root] | None = None
    last_step, damping = None, 1.0
    for iteration in range(_ITERATIONS):
        fractions = normalized(log_amounts)
        trial = follow(eos, temperature, pressure, fractions, like)
        if trial is None:
            return best
        distance = float(fractions.dot(trial.log_fugacities - plane))
        if -1e-5 < distance < -TOLERANCE:  # so close a call needs a second step in density
            trial = eos.root(temperature, pressure, fractions, trial) or trial
            distance = float(fractions.dot(trial.log_fugacities - plane))
        if best is not None and distance > best[0] + 1e-5 and damping > 0.01:
            damping /= 2
            log_amounts = (np.log(fractions) + np.log(best[1].fractions)) / 2
            like, last_step = best[1], None
            continue
        step = plane + distance - trial.log_fugacities
        if distance > -1e-6 and any(_falls_into(p, trial, distance, step) for p in phases):
            return None
        best, like = (distance, trial), trial
        remaining = float(fractions.dot(step * step))
        if iteration > 0 and remaining < max(1e-13, 1e-3 * min(abs(distance), distance**2 * 100)):
            return best
        leap = 0.3 if distance > 1e-3 else 0.05  # a long one could clear a shallow well
        stretch = extrapolation(step, last_step, fractions, leap) if iteration % 4 == 3 else 1.0
        log_amounts = np.log(fractions) + damping * stretch * step
        last_step = step
    return best


def _falls_into(phase: Root, trial: Root, distance: float, step: Array) -> bool:
    """Whether `trial` is on the floor of the parabolic bowl around an existing phase."""
    thickening = math.log(trial.reduced_density / phase.reduced_density)
    if abs(thickening) > 0.2:
        return False
    difference = phase.fractions - trial.fractions
    gap = thickening**2 + float(difference.dot(difference / (phase.fractions + trial.fractions)))
    return gap < 1e-7 or (
        gap < 0.04 and abs(float(difference @ step) - 2 * distance) < 0.3 * distance
    )


def follow(
    eos: Eos, temperature: float, pressure: float, fractions: Array, like: Root | bool
) -> Root | None:
    """The root on the side of `like`, or on the other side where that one has ended."""
    dense = like.dense if isinstance(like, Root) else like
    return eos.root(temperature, pressure, fractions, like) or eos.root(
        temperature, pressure, fractions, not dense
    )


def normalized(log_amounts: Array) -> Array:
    """Mole fractions from the logarithms of amounts. None is exactly zero."""
    amounts = np.exp(np.maximum(log_amounts - max(log_amounts.tolist()), -200.0))
    fractions: Array = amounts / sum(amounts.tolist())
    return fractions


def extrapolation(step: Array, last_step: Array | None, weights: Array, leap: float = 0.3) -> float:
    """How far to stretch a step of a slow, linear iteration, by its dominant eigenvalue."""
    if last_step is None:
        return 1.0
    weighted = weights * step
    size, overlap = float(np.vdot(weighted, step)), float(np.vdot(weighted, last_step))
    if not 0 < size < overlap:
        return 1.0
    return max(1.0, min(overlap / (overlap - size), leap / math.sqrt(size), 1000.0))
