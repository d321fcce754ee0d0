"""Michelsen's tangent-plane test: would any further phase lower the Gibbs energy?

A trial phase of composition w lies `sum w_i (ln f_i(w) - ln f_i)` above the tangent plane of the
existing phases, in units of RT. Each trial goes down to a local minimum of that distance, and a
negative one is a phase that would form. Successive substitution settles most trials in a few cheap
steps; Newton's method finishes the others.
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
    isobaric,
    log_vapor_pressures,
)
from mrjt.properties.equilibrium.linear import ROUNDING, dot, downhill, largest, normalized

TOLERANCE = 1e-8  # a distance that is less negative than this counts as zero
FINE_TOLERANCE = 1e-12  # the same near a critical point, where a split gains little but moves heat
BARELY = -1e-4  # a phase that forms by no more than this is a small step for Newton's method
DISTANCE, DENSITY, REDUCED, FRACTIONS = range(4)
"""The columns of a table of minima. The mole fractions take all the columns from the last."""

_SUBSTITUTIONS = 12
_NEWTON_STEPS = 60
_SAME = 1e-6  # a gap, in squares, within which a trial has become one of the phases
_LEAST_ACTIVITY = 0.3  # a component needs about this much to lead a liquid of its own
_NEARLY_IDEAL = 1.3  # activity coefficient
_LEAST_EXCESS = 0.1  # of the activities over those of such a solution
_WARMEST_LIQUID = 1.3  # of its critical temperature, likewise
_DEEP = 0.7  # of its triple point; below this its equation strays from the estimated volatility
_MINOR = 0.03  # mole fraction
_COLD_LIQUID = 2.5  # reduced density
_LONGEST_MOVE = 0.25  # of a mole fraction in such a liquid, in one step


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
    fugacities, the `plane`. A row of `more` is a trial: the side on which to seek the density, then
    the logarithms of the amounts. Such rows either replace the `usual` trials, or add those near a
    critical point, where substitution is of no use. The number is the index of a component that
    would freeze where its equation has no liquid, or else -1.
    """
    count = len(plane)
    trials = np.empty((2 * count + 5 + len(more), count + 1))
    test = tables, temperature, pressure, fractions, reduced, plane
    listed, frozen = _usual_trials(*test, trials)
    listed, rough = (listed, listed) if usual else (0, len(more))
    for trial in more:
        listed = _list(trials, listed, trial[0], trial[1:])
    rows, found = np.empty((listed, FRACTIONS + count)), 0
    for index, trial in enumerate(trials[:listed]):
        distance, root, settled = 0.0, Root(normalized(trial[1:]), 0.0, plane, trial[0]), False
        if index < rough:
            distance, root, settled = _substitute(*test, root)
        if not settled:
            distance, root = _finish(*test, root)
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
    for i, fluid in enumerate(tables.fluids):
        if temperature < _DEEP * fluid.triple_temperature:
            pure = density_root(
                tables, temperature, pressure, normalized(_only(i, len(plane))), DENSE
            )
            activities[i] = plane[i] - pure.log_fugacities[i] if pure.density else activities[i]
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
            nearly_pure: Array = np.minimum(activities, 0.0) - (2.0 if warmth > 0.85 else 6.0)
            nearly_pure[i] = 0.0
            if temperature < fluid.triple_temperature:
                pure = density_root(tables, temperature, pressure, normalized(nearly_pure), DENSE)
                if not pure.density:
                    nearly_pure = _only(i, len(plane))
                    frozen = i if activities[i] > 0 else frozen
            listed = _list(trials, listed, DENSE, nearly_pure)
    return listed, frozen


@compiled
def _only(index: int, count: int) -> Array:
    """The logarithms of the amounts in a pure liquid."""
    logs = np.full(count, -30.0)
    logs[index] = 0.0
    return logs


@compiled
def _list(rows: Array, index: int, first: float, rest: Array) -> int:
    rows[index, 0] = first
    for i in range(len(rest)):
        rows[index, i + 1] = rest[i]
    return index + 1


@compiled
def _substitute(
    tables: Tables,
    temperature: float,
    pressure: float,
    fractions: Array,
    reduced: Array,
    plane: Array,
    start: Root,
) -> tuple[float, Root, bool]:
    """The least distance reached, its root, and whether the trial rests there.

    There is no root if the trial falls into one of the phases.
    """
    least, best, x = math.inf, start, start.fractions
    for iteration in range(_SUBSTITUTIONS):
        trial = follow(tables, temperature, pressure, x, best.reduced_density)
        distance = dot(x, trial.log_fugacities) - dot(x, plane)
        if not trial.density or distance > least:
            return least, best, iteration == 0
        step = plane + distance - trial.log_fugacities
        for k in range(len(reduced)):
            # On the floor of the parabolic bowl around a phase, the rise is twice the distance.
            rise = dot(fractions[k] - x, step)
            in_bowl = abs(rise - 2 * distance) < 0.3 * distance
            if _gap(fractions[k], reduced[k], trial) < (0.04 if in_bowl else _SAME):
                return distance, start, True
        least, best = distance, trial
        if iteration > 0 and _is_settled(distance, dot(x * step, step)):
            return least, best, abs(distance) > -BARELY
        x = _moved(trial, step)
    return least, best, False


@compiled
def _finish(
    tables: Tables,
    temperature: float,
    pressure: float,
    fractions: Array,
    reduced: Array,
    plane: Array,
    start: Root,
) -> tuple[float, Root]:
    """The same by Newton's method, with each step halved until the distance falls."""
    least, best, x = math.inf, start, start.fractions
    step: Array = np.zeros(len(x))
    slopes = np.empty((len(x), len(x)))
    for _ in range(_NEWTON_STEPS):
        trial = isobaric(tables, temperature, pressure, x, best.reduced_density, slopes)
        distance = dot(x, trial.log_fugacities) - dot(x, plane)
        if trial.density and distance < least + ROUNDING:
            least, best, descent = distance, trial, plane + distance - trial.log_fugacities
            for k in range(len(reduced)):
                if _gap(fractions[k], reduced[k], trial) < _SAME:
                    return distance, Root(x, 0.0, x, 0.0)
            for i in range(len(x)):
                for j in range(len(x)):
                    slopes[i, j] += x[j]  # which holds the total amount
            step = downhill(slopes, descent)
            if _is_settled(distance, dot(x * step, descent)):
                break
            step /= max(1.0, 2 * math.sqrt(dot(x * step, step)))
        elif largest(step) < 1e-4:
            break
        else:
            step /= 2
        x = _moved(best, step)
    return least, best


@compiled
def _is_settled(distance: float, remaining: float) -> bool:
    """Whether what is left to gain is slight beside the distance itself."""
    return remaining < max(1e-16, 1e-3 * min(abs(distance), distance**2 * 100))


@compiled
def _moved(trial: Root, step: Array) -> Array:
    """The mole fractions after a step in their logarithms."""
    x = normalized(np.log(trial.fractions) + step)
    change = x - trial.fractions
    if trial.reduced_density > _COLD_LIQUID and largest(change) > _LONGEST_MOVE:
        # From a nearly pure liquid, one full step can clear the well that lies on the way.
        x = trial.fractions + change * (_LONGEST_MOVE / largest(change))
    return x


@compiled
def _gap(x: Array, reduced: float, trial: Root) -> float:
    """The square of a distance from `trial` to a phase, in composition and density together."""
    gap = math.log(trial.reduced_density / reduced) ** 2
    for i in range(len(x)):
        gap += (x[i] - trial.fractions[i]) ** 2 / (x[i] + trial.fractions[i])
    return gap
