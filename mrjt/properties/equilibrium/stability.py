"""Michelsen's tangent-plane test: would any further phase lower the Gibbs energy?

A trial phase of composition w lies `sum w_i (ln f_i(w) - ln f_i)` above the tangent plane of the
existing phases, in units of RT. Successive substitution takes each trial down to a local minimum
of that distance; a negative one is a phase that would form.
"""

import math

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.equation import (
    DENSE,
    DILUTE,
    Root,
    Tables,
    compiled,
    density_root,
    follow,
    log_vapor_pressures,
)
from mrjt.properties.equilibrium.linear import dot, largest, normalized

TOLERANCE = 1e-8  # a distance that is less negative than this counts as zero
BARELY = -1e-4  # a phase that forms by no more than this is a small step for Newton's method
DISTANCE, DENSITY, REDUCED, FRACTIONS = range(4)
"""The columns of a table of minima. The mole fractions take all the columns from the last."""

_ITERATIONS = 200
_LEAST_ACTIVITY = 0.3  # a component needs about this much to lead a liquid of its own
_NEARLY_IDEAL = 1.3  # activity coefficient
_LEAST_EXCESS = 0.1  # of the activities over those of such a solution
_WARMEST_LIQUID = 1.3  # of its critical temperature, likewise
_MINOR = 0.03  # mole fraction
_COLD_LIQUID = 2.5  # reduced density
_LONGEST_MOVE = 0.25  # of a mole fraction in such a liquid, in one substitution


@compiled
def minima(
    tables: Tables,
    temperature: float,
    pressure: float,
    fractions: Array,
    reduced: Array,
    plane: Array,
    usual: bool,
    more: Array,
) -> tuple[Array, int]:
    """A row for each trial that stays distinct from the phases, up to one that clearly forms.

    The phases are rows of `fractions`, thinnest first, with their `reduced` densities and their log
    fugacities, the `plane`. The trials are the `usual` ones, if wanted, and the rows of `more`: the
    side on which to seek the density, then the logarithms of the amounts. The number is the index
    of a component that would freeze where its equation has no liquid, or else -1.
    """
    count = len(plane)
    trials = np.empty((2 * count + 5 + len(more), count + 1))
    listed, frozen = 0, -1
    if usual:
        listed, frozen = _usual_trials(
            tables, temperature, pressure, fractions, reduced, plane, trials
        )
    for trial in more:
        listed = _list(trials, listed, trial[0], trial[1:])
    rows, found = np.empty((listed, FRACTIONS + count)), 0
    for trial in trials[:listed]:
        distance, root = _minimize(
            tables, temperature, pressure, fractions, reduced, plane, trial[1:], trial[0]
        )
        if root.density:
            rows[found, DISTANCE], rows[found, DENSITY] = distance, root.density
            found = _list(rows[:, REDUCED:], found, root.reduced_density, root.fractions)
            if distance < BARELY:
                break
    return rows[:found], frozen


@compiled
def _usual_trials(
    tables: Tables,
    temperature: float,
    pressure: float,
    fractions: Array,
    reduced: Array,
    plane: Array,
    trials: Array,
) -> tuple[int, int]:
    """List the starts that these phases call for. Gives their number, and any frozen component."""
    volatility = log_vapor_pressures(tables, temperature)
    activities, densest, has_liquid = plane - volatility, np.log(fractions[-1]), reduced[-1] > 1
    one_liquid = has_liquid and (len(reduced) == 1 or reduced[-2] <= 1)
    listed, frozen = 0, -1
    if reduced[0] > 0.3:
        listed = _list(trials, listed, DILUTE, plane)  # an ideal gas
    excess = np.exp(np.minimum(activities, 0.0)) - _NEARLY_IDEAL * fractions[-1]
    if not has_liquid:
        listed = _list(trials, listed, DENSE, activities)  # an ideal solution
    elif len(reduced) > 1 and np.maximum(excess, 0.0).sum() > _LEAST_EXCESS:
        # Over a liquid that is far from ideal, the vapour may condense apart.
        listed = _list(trials, listed, DENSE, np.log(fractions[0] + fractions[-1]))
    if len(reduced) == 1 and reduced[0] > 0.3:
        listed = _list(trials, listed, DILUTE if has_liquid else DENSE, densest)  # an azeotrope
        listed = _list(trials, listed, DILUTE, densest + volatility)  # a lighter phase
    if has_liquid or len(reduced) > 1:
        listed = _list(trials, listed, DENSE, densest - volatility)  # a heavier liquid
    for i, fluid in enumerate(tables.fluids):
        # A component that is nearly ideal in the only liquid has no cause to leave it.
        least = max(_LEAST_ACTIVITY, _NEARLY_IDEAL * fractions[-1, i] * one_liquid)
        warmth = temperature / fluid.critical_temperature
        if has_liquid and temperature < fluid.triple_temperature and fractions[-1, i] > _MINOR:
            # Below its triple point, its vapour pressure is too uncertain to rule anything out.
            enriched = densest.copy()
            enriched[i] += 3.0
            listed = _list(trials, listed, DENSE, enriched)
        if activities[i] > math.log(least) and warmth < _WARMEST_LIQUID:
            # Near its critical point, a component needs more of the others to make it a liquid.
            nearly_pure = np.minimum(activities, 0.0) - (2.0 if warmth > 0.85 else 6.0)
            nearly_pure[i] = 0.0
            listed = _list(trials, listed, DENSE, nearly_pure)
            if temperature < fluid.triple_temperature and activities[i] > 0:
                pure = density_root(tables, temperature, pressure, normalized(nearly_pure), DENSE)
                frozen = frozen if pure.density else i
    return listed, frozen


@compiled
def _list(rows: Array, index: int, first: float, rest: Array) -> int:
    rows[index, 0] = first
    for i in range(len(rest)):
        rows[index, i + 1] = rest[i]
    return index + 1


@compiled
def _minimize(
    tables: Tables,
    temperature: float,
    pressure: float,
    fractions: Array,
    reduced: Array,
    plane: Array,
    start: Array,
    like: float,
) -> tuple[float, Root]:
    """The distance and the root at which a trial rests; no root if it falls into a phase."""
    least, best = math.inf, Root(plane, 0.0, plane, 0.0)
    log_amounts, last_step, damping = start.copy(), np.zeros(len(plane)), 1.0
    for iteration in range(_ITERATIONS):
        x = normalized(log_amounts)
        trial = follow(tables, temperature, pressure, x, like)
        if not trial.density:
            break
        distance = dot(x, trial.log_fugacities) - dot(x, plane)
        if distance > least + 1e-5 and damping > 0.01:  # uphill, so go back halfway
            damping, like = damping / 2, best.reduced_density
            log_amounts, last_step = np.log(x * best.fractions) / 2, np.zeros(len(plane))
            continue
        step = plane + distance - trial.log_fugacities
        for k in range(len(reduced)):
            if distance > -1e-6 and _falls_into(fractions[k], reduced[k], trial, distance, step):
                return distance, Root(plane, 0.0, plane, 0.0)
        least, best, like = distance, trial, trial.reduced_density
        remaining = dot(x * step, step)
        if iteration > 0 and remaining < max(1e-13, 1e-3 * min(abs(distance), distance**2 * 100)):
            break
        leap = 0.3 if distance > 1e-3 else 0.05  # a long one could clear a shallow well
        stretch = extrapolation(step, last_step, x, leap) if iteration % 4 == 3 else 1.0
        log_amounts, last_step = np.log(x) + damping * stretch * step, step
        if like > _COLD_LIQUID:
            # From a nearly pure liquid, one full step can clear the well that lies on the way.
            change = normalized(log_amounts) - x
            if largest(change) > _LONGEST_MOVE:
                log_amounts = np.log(x + change * (_LONGEST_MOVE / largest(change)))
    return least, best


@compiled
def _falls_into(x: Array, reduced: float, trial: Root, distance: float, step: Array) -> bool:
    """Whether `trial` is on the floor of the parabolic bowl around an existing phase."""
    gap, rise = math.log(trial.reduced_density / reduced) ** 2, 0.0
    for i in range(len(x)):
        difference = x[i] - trial.fractions[i]
        gap += difference**2 / (x[i] + trial.fractions[i])
        rise += difference * step[i]
    return gap < 1e-7 or (gap < 0.04 and abs(rise - 2 * distance) < 0.3 * distance)


@compiled
def extrapolation(step: Array, last_step: Array, weights: Array, leap: float) -> float:
    """How far to stretch a step of a slow, linear iteration, by its dominant eigenvalue."""
    size, overlap = dot(weights * step, step), dot(weights * step, last_step)
    if not 0 < size < overlap:
        return 1.0
    return max(1.0, min(overlap / (overlap - size), leap / math.sqrt(size), 1000.0))
