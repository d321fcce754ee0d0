"""The mixture with the most cooling for each mole that the compressor moves."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from mrjt.cycles import Machine, MachineLike
from mrjt.cycles.joule_thomson.best_mixture.bounds import limits_of, mixture_of
from mrjt.cycles.joule_thomson.best_mixture.constraints import MOST_SATURATED, Constraints
from mrjt.cycles.joule_thomson.best_mixture.explore import TRACE, Progress, explore, hardened
from mrjt.cycles.joule_thomson.best_mixture.search import Candidate, Problem
from mrjt.cycles.joule_thomson.cooler import design_point
from mrjt.cycles.joule_thomson.cooler_result import CoolerResult
from mrjt.cycles.joule_thomson.cycle import Conditions
from mrjt.cycles.joule_thomson.recuperator import is_rated
from mrjt.errors import ConvergenceError, InputError, NoSolutionError
from mrjt.inputs.declaration import declared
from mrjt.inputs.machines import OptimizeInputs, RecuperatorTable
from mrjt.inputs.public import public
from mrjt.numerics import Array
from mrjt.properties import Mixture, load_mixture, open_fluid, resolve, vapor_pressure
from mrjt.results.notices import Notice

_DIGITS = 5  # of the fractions found
_VOLATILES = "C2H6", "CH4", "N2", "Ne", "He"
_FLOW_KEYS = (
    "cooler.load",
    "cooler.mass_flow",
    *(f"recuperator.{k}" for k in declared(RecuperatorTable)),
)
_CIRCULATING = Notice(
    "circulating-not-charge",
    "This is the composition that must circulate, not the charge. Heavy components stay behind in "
    "the oil and the cold parts, so the charge needs more of them.",
)


@public
def optimize(
    machine: MachineLike = None,
    *,
    changes: Mapping[str, Any] | None = None,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[OptimizeInputs],
) -> CoolerResult:
    """Find the mixture of some components that gives the most cooling for each mole.

    The conditions are those of `cooler`. With a range of warm temperatures, the result is for the
    warmest, which has the least cooling. The search climbs from the best few of a random sample, so
    it finds a local best, and another `seed` may find a better one.

    Parameters
    ----------
    machine : str, path, dict or Machine, optional
        A machine file, or a dictionary of its tables. The other arguments override it.
    bounds : str or dict, optional
        Limits on any of the components: a text in mole percent, such as "N2:20-40,CH4:0-25"; or a
        dictionary of mole fractions from 0 to 1, such as ``{"N2": (0.2, 0.4)}``.

    Returns
    -------
    CoolerResult
        The cooler on the best mixture, which is its ``mixture``.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If no mixture was found that reaches `cold`, or that does not freeze.

    Notes
    -----
    The search draws five random mixtures for each component, and improves the best three by linear
    programming on all the near-pinches at once. If none of them ends by cooling within the
    constraints, it starts again from the nearly pure fluids and from twelve lopsided mixtures for
    each component. That matters near the coldest reachable temperature, where few compositions cool
    at all. With a composition error, a last search starts from the best exact mixture.

    The search passes over compositions that have no properties, and drops a component that ends at
    zero. If even a trace of a component would freeze, the search is repeated without it. A refusal
    gives the nearest mixture and its pinch, or says what the fluids would need in order to boil at
    the cold end.

    Freezing is judged in the recuperator, the evaporator and the tube. The tube can be colder than
    any state of the cycle, because the flow's kinetic energy comes out of its enthalpy. It is
    therefore judged on the coolest day at several pressures, both at rest and at the speed of
    sound, which covers every bore and load. Freezing and condensate are judged for the exact
    mixture, and again after its fractions are rounded.

    Examples
    --------
    >>> import mrjt
    >>> best = mrjt.optimize(
    ...     components="CH4,C3H8", high_pressure="18 bar", low_pressure="2.5 bar",
    ...     cold="200 K", warm="300 K",
    ... )
    >>> round(best.mixture.mole_fractions["CH4"], 1)
    0.4
    """
    machine = Machine.of(machine, changes).overridden(inputs, "search", "cooler")
    search = machine.table("search", "components", by="optimize")
    coolest, conditions = _days(machine)
    error, seed = search["composition_error"], search["seed"]
    if not 0 <= error <= 0.5:
        raise InputError(f"The composition error must lie from 0 to 50 %, not {100 * error:g} %.")
    avoid_freezing, no_condensate = bool(search["avoid_freezing"]), bool(search["no_condensate"])
    margin = _margin(search["freezing_margin"], avoid_freezing, conditions.cold)
    constraints = Constraints(coolest, conditions, avoid_freezing, margin, no_condensate)
    mixture = mixture_of(search["components"])
    limits = limits_of(mixture, search["bounds"] or {})
    backend = inputs.get("backend", "auto")
    fluid = open_fluid(mixture, backend)
    _check_boiling(mixture, conditions, fluid.backend)
    report = progress or (lambda _: None)
    share = 1 / 3 if error else 1.0
    problem = Problem(mixture, limits, conditions, constraints, fluid.backend)
    problem, best = _search(problem, seed, lambda done: report(share * done))
    if error and best.cooling > 0:
        robust = hardened(problem, error, best, report)
        if robust is None:
            raise NoSolutionError(
                f"With a fraction {100 * error:g} % off, the best mixture freezes or leaves the "
                "range of its equation of state."
            )
        best = robust
    report(1.0)
    found = load_mixture(_rounded(problem, best.fractions))
    machine = machine.changed({"mixture": found, "basis": None})
    try:
        per_kilogram = machine.changed(dict.fromkeys(_FLOW_KEYS))
        result = design_point(per_kilogram, open_fluid(found, backend), conditions, {})
    except NoSolutionError:
        raise NoSolutionError(_out_of_reach(problem, best, found)) from None
    _check_constraints(problem, result)
    warnings = [_CIRCULATING, *result.warnings]
    if coolest.warm < conditions.warm:  # the design is already for the warmest day
        warnings = [notice for notice in warnings if notice.code != "warm-day"]
    if best.cooling <= 0:
        text = f"No mixture was found that still cools with a fraction {100 * error:g} % off."
        warnings.append(Notice("composition-error", text))
    error = error or result.composition_error
    return replace(result, warnings=tuple(warnings), composition_error=error, machine=machine)


def _days(machine: Machine) -> tuple[Conditions, Conditions]:
    """The conditions on the coolest and on the warmest day."""
    if "search.warm" not in machine:
        machine.require("optimize", "cooler.warm")
    if is_rated(machine):  # its approach would depend on the mixture that is sought
        machine.require("optimize, which compares mixtures at one approach,", "cooler.approach")
    days = machine["search.warm"] or [machine["cooler.warm"]]
    if len(days) > 2:
        raise InputError(f"Give one warm temperature, or the coolest and the warmest; not {days}.")
    coolest = days[0] if len(days) == 2 else machine["search.coolest"] or days[0]
    if coolest > days[-1]:
        raise InputError("The warm temperatures are in the wrong order: give the coolest first.")
    machine = machine.changed(dict.fromkeys(_FLOW_KEYS))
    return Conditions.of(machine, "optimize", warm=coolest), Conditions.of(
        machine, "optimize", warm=days[-1]
    )


def _margin(margin: float, avoid_freezing: bool, cold: float) -> float:
    if margin and not avoid_freezing:
        raise InputError(
            "A freezing margin applies only if freezing is avoided. Add --avoid-freezing "
            "(avoid_freezing=True), or leave the margin out."
        )
    if margin >= cold:
        raise InputError(
            f"The freezing margin, {margin:g} K, must be less than the cold end, {cold:g} K. It is "
            "a difference of temperature, such as 5K."
        )
    return margin


def _check_boiling(mixture: Mixture, conditions: Conditions, backend: str) -> None:
    """Refuse at once if the fluids could not boil at the cold end, even as separate liquids."""
    most = sum(vapor_pressure(c, conditions.cold, backend) for c in mixture.components)
    if most >= conditions.evaporator_pressure:
        return
    lightest = min(mixture.components, key=lambda c: c.critical_temperature)
    boiling = open_fluid(mixture.part([lightest]), backend).at_quality(
        min(conditions.evaporator_pressure, 0.99 * lightest.critical_pressure), 0.0
    )
    needed = "add a more volatile fluid"
    for name in _VOLATILES:
        [volatile] = resolve(name)
        if vapor_pressure(volatile, conditions.cold, backend) > conditions.evaporator_pressure:
            needed += f", such as {name}"
            break
    suction = most - conditions.pressure_drop
    if suction > 1e3:
        needed += f", or lower the low pressure to under {suction / 1e5:.3g} bar"
    raise NoSolutionError(
        f"No mixture of these components reaches {conditions.cold:g} K: the coldest boiling is "
        f"that of {lightest.label}, at {boiling.temperature:.1f} K and "
        f"{boiling.pressure / 1e5:.3g} bar. Nothing evaporates at {conditions.cold:g} K unless "
        f"you {needed}."
    )


def _search(problem: Problem, seed: int, progress: Progress) -> tuple[Problem, Candidate]:
    """The best exact mixture that keeps the rules, whether or not it cools."""
    constraints = problem.constraints
    problem, best = explore(problem, seed, progress)
    if best is None:
        margin = constraints.freezing_margin
        raise NoSolutionError(
            "Every mixture tried freezes, or leaves the range of its equation of state, in a cycle "
            f"to {problem.conditions.cold:g} K"
            + (f" with a margin of {margin:g} K." if margin else ".")
        )
    if best.is_oversaturated:
        raise NoSolutionError(
            f"No mixture was found within these bounds in which nothing {constraints.describe()}."
        )
    return problem, best


def _out_of_reach(problem: Problem, best: Candidate, nearest: Mixture) -> str:
    constraints = problem.constraints
    rules = f" and in which nothing {constraints.describe()}" if constraints.are_set else ""
    pinch = best.cycle.pinch.temperature
    return (
        f"No mixture of these components was found that reaches {problem.conditions.cold:g} K"
        f"{rules}. The nearest is {nearest}, which pinches at {pinch:.0f} K with no cooling left."
    )


def _check_constraints(problem: Problem, result: CoolerResult) -> None:
    """Judge the mixture once more as it is given out, which is after rounding."""
    if not problem.constraints.are_set:
        return
    trial = replace(problem, mixture=result.mixture).trial(np.array(result.mixture.fractions))
    if trial is None or trial.excess > 1 - MOST_SATURATED:
        raise ConvergenceError(
            f"The search ended at {result.mixture}, but once its fractions are rounded it cannot "
            f"be shown that nothing {problem.constraints.describe()}."
        )


def _rounded(problem: Problem, fractions: Array) -> dict[str, float]:
    """The fractions to a few digits, without traces. The one furthest from a bound makes up one."""
    rounded = fractions.round(_DIGITS)
    if problem.constraints.are_set:  # a small fraction may be at its limit, so it must not grow
        rounded[rounded > 1.001 * fractions] -= 10.0**-_DIGITS
    rounded[fractions <= 2 * TRACE] = 0.0
    rounded[np.abs(problem.bounds - fractions[:, None]).min(axis=1).argmax()] += 1 - rounded.sum()
    names = problem.mixture.mole_fractions
    return {name: x for name, x in zip(names, rounded.tolist(), strict=True) if x > 0}
