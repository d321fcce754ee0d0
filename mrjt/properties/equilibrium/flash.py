"""The equilibrium at a pressure and a temperature, from no earlier state.

From a first solution, each phase that the stability test asks for is added in turn.
"""

from collections.abc import Sequence

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.equilibrium import split
from mrjt.properties.equilibrium.eos import Root
from mrjt.properties.equilibrium.newton import Point, Pressure, Solution, Temperature, advance
from mrjt.properties.equilibrium.stability import BARELY, normalized
from mrjt.properties.equilibrium.system import ROUNDS, ZERO_SHARE, Equilibrium, System, soft_phases

_CRITICAL = 1e-3  # a curvature so slight that a split gains less than the stability test can see


def with_temperature(system: System, pressure: float, temperature: float) -> Equilibrium:
    """The stable equilibrium, or a named error."""
    conditions = Pressure(pressure), Temperature(temperature)
    solution = _boiling(system, pressure, temperature) or _single(system, pressure, temperature)
    suspects: list[Root] = []
    for _ in range(ROUNDS):
        if solution is None:
            break
        found = system.examine(solution, system.roots(solution))
        phases, verdict = found.phases, found.verdict
        if verdict.new_phase is not None:
            suspects = [*phases, verdict.new_phase]
            if verdict.margin > BARELY and (grown := system.settle(found.grown(), conditions)):
                return grown
            solution = _part(system, found, soft_phases(solution, phases)) or _divide(
                system, suspects, pressure, temperature, to_beat=solution
            )
            if solution is None and found.is_at_critical_point():
                return found
            if solution is None and (grown := system.settle(found.grown(), conditions)):
                return grown
            solution = solution or _divide_anew(system, found)
            continue
        may_part = verdict.soft and len(phases) == 1
        if may_part and (
            solution := _part(system, found, soft_phases(solution, phases, _CRITICAL))
        ):
            continue
        return found
    raise system.failure(pressure, temperature, suspects)


def _single(system: System, pressure: float, temperature: float) -> Solution | None:
    """The whole mixture as the one phase of less Gibbs energy."""
    sides = (system.eos.root(temperature, pressure, system.overall, side) for side in (True, False))
    feed = min(filter(None, sides), key=lambda r: r.fractions @ r.log_fugacities, default=None)
    return feed and _correct(system, [feed], np.ones(1), pressure, temperature)


def _boiling(system: System, pressure: float, temperature: float) -> Solution | None:
    """A vapour and a liquid, if substitution from Raoult's law leads straight to them."""
    eos, overall = system.eos, system.overall
    log_ratios = eos.log_vapor_pressures(temperature) - np.log(pressure)
    vapor: Root | bool | None = False
    liquid: Root | bool | None = True
    share = 0.5
    for round_ in range(5):
        ratios = np.exp(np.minimum(np.maximum(log_ratios, -200), 200))
        share = split.vapor_share(overall, ratios, share)
        if share > 0.999 or (round_ and share == 0):
            return None
        fractions = overall / (1 + share * (ratios - 1))
        richer = fractions * ratios
        assert vapor is not None and liquid is not None
        vapor = eos.root(temperature, pressure, richer / richer.sum(), vapor)
        liquid = eos.root(temperature, pressure, fractions / fractions.sum(), liquid)
        if vapor is None or liquid is None or vapor.reduced_density > 0.3 or not liquid.dense:
            return None
        step = liquid.log_fugacities - vapor.log_fugacities
        if share and np.abs(step).max() < 0.015:
            break
        log_ratios = np.log(vapor.fractions / liquid.fractions) + step
    assert isinstance(vapor, Root) and isinstance(liquid, Root)
    return _correct(system, [vapor, liquid], np.array([share, 1 - share]), pressure, temperature)


def _part(system: System, found: Equilibrium, soft: list[tuple[int, Array]]) -> Solution | None:
    """The equilibrium in which a phase close to a critical point has parted in two.

    Substitution all but stands still there, so Newton's method starts from either side instead.
    """
    point = found.point
    conditions = Pressure(point.pressure), Temperature(point.temperature)
    for index, direction in soft:
        counts = np.where(np.arange(point.count) == index, 2, 1)
        shares = np.repeat(point.shares / counts, counts)
        densities = np.repeat(np.exp(point.log_densities), counts, axis=0)
        twins = Point.of(point.pressure, point.temperature, shares, densities)
        for amount in (0.04, 0.1, 0.25, 0.015):
            step = Point(np.zeros_like(twins.vector), twins.count)
            step.log_densities[index : index + 2] = np.outer([-amount, amount], direction)
            solution = system.solve(advance(system.eos, twins, step.vector), conditions)
            if solution and _beats(system, solution, found.solution):
                # Once more, to put the phases in order.
                return _correct(
                    system,
                    system.roots(solution),
                    solution.point.shares,
                    point.pressure,
                    point.temperature,
                )
    return None


def _divide_anew(system: System, found: Equilibrium) -> Solution | None:
    """A last try, from a lighter vapour and a heavier liquid.

    Inside its spinodal a phase asks for one much like itself, which may not lead to the true pair.
    """
    eos, pressure, temperature = system.eos, found.point.pressure, found.point.temperature
    log_fractions, tilt = np.log(found.phases[0].fractions), eos.log_vapor_pressures(temperature)
    sides = (
        eos.root(temperature, pressure, normalized(log_fractions + sign * tilt / 2), sign < 0)
        for sign in (1, -1)
    )
    phases = [*filter(None, sides), *found.phases[1:]]
    if len(phases) < 2:
        return None
    return _divide(system, phases, pressure, temperature, to_beat=found.solution)


def _divide(
    system: System,
    phases: Sequence[Root],
    pressure: float,
    temperature: float,
    to_beat: Solution,
) -> Solution | None:
    """The equilibrium among some of these phases, of less Gibbs energy than `to_beat`."""
    for damping in (1.0, 0.2):
        offers = split.refine(system.eos, temperature, pressure, system.overall, phases, damping)
        for roots, shares in offers:
            solution = len(roots) > 1 and _correct(system, roots, shares, pressure, temperature)
            if solution and _beats(system, solution, to_beat):
                return solution
    return None


def _correct(
    system: System, roots: Sequence[Root], shares: Array, pressure: float, temperature: float
) -> Solution | None:
    guess = Point.of_roots(pressure, temperature, shares, roots)
    solution = system.solve(guess, (Pressure(pressure), Temperature(temperature)))
    return solution if solution and solution.point.shares.min() > -ZERO_SHARE else None


def _beats(system: System, solution: Solution, other: Solution) -> bool:
    # A phase that has barely formed gains less than rounding can show.
    slack = 1e-10 if solution.point.count > other.point.count else -1e-12
    return bool(system.overall @ (solution.log_fugacities - other.log_fugacities) < slack)
