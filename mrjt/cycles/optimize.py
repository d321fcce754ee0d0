"""The mixture with the most cooling for each mole that the compressor moves."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import chain
from numbers import Integral

import numpy as np

from mrjt import checks
from mrjt.cycles.cooler import CoolerResult, cooler
from mrjt.cycles.parts import Conditions
from mrjt.cycles.search import Problem, Trial
from mrjt.errors import InputError, NoSolutionError
from mrjt.numerics import Array, find_root
from mrjt.properties import Mixture, load_mixture, open_fluid, resolve

_TRACE = 1e-5  # the least mole fraction in a trial; a component that ends there is left out
_SAMPLES = 5  # for each component
_STARTS = 3
_SAME_HILL = 0.04  # in every fraction; a climb this near to the end of another stops
_ROUGH = 4.0  # K, to which a sample's pinch is found
_DIGITS = 5  # of the fractions found
_CIRCULATING = (
    "This is the composition that must circulate, not the charge. Heavy components stay behind in "
    "the oil and the cold parts, so the charge needs more of them."
)


def optimize(
    *,
    components: str | Iterable[str],
    high_pressure: float,
    low_pressure: float,
    cold: float,
    warm: float,
    approach: float = 0.0,
    precool: float | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    avoid_freezing: bool = False,
    seed: int = 0,
    backend: str = "auto",
    progress: Callable[[float], None] | None = None,
) -> CoolerResult:
    """The cooler on the best mixture of these components. The conditions are those of `cooler`.

    The search climbs from the best few of a random sample, so it finds a local best, and another
    `seed` may find a better one.

    Args:
        components: names of pure fluids, as a list or with commas between them.
        bounds: the least and the most mole fraction, from 0 to 1, of any of the components.
        avoid_freezing: keep every component within its solubility, all round the cycle.

    Raises:
        NoSolutionError: no mixture was found that reaches `cold`, or that does not freeze.
    """
    conditions = Conditions(high_pressure, low_pressure, cold, warm, approach, precool)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number, zero or more, not {seed!r}.")
    mixture = _mixture_of(components)
    limits = _limits(mixture, bounds or {})
    fluid = open_fluid(mixture, backend)
    problem = Problem(mixture, limits, conditions, avoid_freezing, fluid.backend)
    best = _search(problem, np.random.default_rng(seed), progress or (lambda _: None))
    found = _rounded(mixture, best.fractions, limits)
    try:
        result = cooler(mixture=found, backend=backend, **vars(conditions))
    except NoSolutionError as error:
        raise NoSolutionError(
            f"No mixture of these components was found that reaches {cold:g} K. The nearest is "
            f"{load_mixture(found)}. {error}"
        ) from None
    return replace(result, warnings=(_CIRCULATING, *result.warnings))


def _search(
    problem: Problem, random: np.random.Generator, progress: Callable[[float], None]
) -> Trial:
    count = len(problem.bounds)
    samples = []
    for index, draw in enumerate(random.dirichlet(np.full(count, 2.0), _SAMPLES * count), 1):
        samples.append(problem.trial(_within(problem.bounds, draw), _ROUGH))
        progress(0.15 * index / (_SAMPLES * count))
    ranked = sorted(filter(None, samples), key=lambda trial: -trial.merit)
    seen: list[Trial] = []
    summits: list[Trial] = []
    for index, sample in enumerate(ranked[:_STARTS]):
        if start := problem.trial(sample.fractions):
            for steps, trial in enumerate(chain([start], problem.climb(start, 0.075, 5e-3))):
                seen.append(trial)
                progress(0.15 + 0.7 * (index + steps / (steps + 3)) / _STARTS)
                if any(
                    np.abs(trial.fractions - top.fractions).max() < _SAME_HILL for top in summits
                ):
                    break
            summits.append(seen[-1])
    if not summits:
        raise NoSolutionError(
            f"Every mixture tried freezes, or leaves the range of its equation of state, above "
            f"{problem.conditions.cold:g} K. Leave out the heaviest component, or bound it lower."
        )
    seen += problem.climb(max(summits, key=lambda trial: trial.merit), 0.01, 1e-4)
    progress(1.0)
    best = max(seen, key=lambda trial: (not trial.may_freeze, trial.merit))
    if best.may_freeze:
        raise NoSolutionError(
            "No mixture was found within these bounds in which nothing freezes. Lower the bounds "
            "of the heaviest components, or add a solvent such as ethane or propane."
        )
    return best


def _rounded(mixture: Mixture, fractions: Array, limits: Array) -> dict[str, float]:
    """The fractions to a few digits, without traces. The one furthest from a bound makes up one."""
    rounded = np.where(fractions > 2 * _TRACE, fractions.round(_DIGITS), 0.0)
    rounded[np.abs(limits - fractions[:, None]).min(axis=1).argmax()] += 1 - rounded.sum()
    return {
        name: x for name, x in zip(mixture.mole_fractions, rounded.tolist(), strict=True) if x > 0
    }


def _mixture_of(components: str | Iterable[str]) -> Mixture:
    listed = re.split("[,;]", components) if isinstance(components, str) else components
    names = [str(name).strip() for name in listed if str(name).strip()]
    for name in names:
        if re.search("[:=]", name):
            raise InputError(f"List the components without fractions, like N2,CH4; not {name!r}.")
        if len(resolve(name)) > 1:
            raise InputError(f"{name} is a blend. List its components instead.")
    if len(names) < 2:
        raise InputError("Give at least two components, such as N2,CH4,C3H8.")
    return load_mixture(",".join(f"{name}:{1 / len(names)}" for name in names))


def _limits(mixture: Mixture, bounds: Mapping[str, tuple[float, float]]) -> Array:
    """A row of the least and the most for each component."""
    limits = dict.fromkeys(mixture.components, (0.0, 1.0))
    for name, given in bounds.items():
        component, *others = resolve(name)
        if others or component not in limits:
            raise InputError(f"There is a bound on {name}, which is not among the components.")
        if np.shape(given) != (2,):
            raise InputError(f"The bounds of {name} must be two numbers, not {given!r}.")
        least, most = (checks.share(f"bound of {name}", x) for x in given)
        if least > most:
            raise InputError(f"The bounds of {name} are in the wrong order: give the least first.")
        limits[component] = least, most
    least, most = np.sum(list(limits.values()), axis=0)
    if least > 1 + 1e-9 or most < 1 - 1e-9:
        raise InputError(
            f"No mixture meets these bounds: the least fractions sum to {100 * least:g} %, and "
            f"the most to {100 * most:g} %."
        )
    return np.maximum(list(limits.values()), _TRACE)


def _within(bounds: Array, shares: Array) -> Array:
    """Fractions that give what the lower bounds leave over in these shares, up to the upper."""
    least, most = bounds.T

    def filled(scale: float) -> Array:
        fractions: Array = np.minimum(least + scale * shares, most)
        return fractions

    if least.sum() >= 1 or most.sum() <= 1:
        return filled(0.0 if least.sum() >= 1 else math.inf)
    return filled(find_root(lambda scale: filled(scale).sum() - 1, 0, 1 / shares.min(), 1e-14))
