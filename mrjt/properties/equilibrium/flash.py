"""The equilibrium at a pressure and a temperature.

From a first solution, each phase that the stability test asks for is added in turn.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.equation import DENSE, DILUTE, Root
from mrjt.properties.equilibrium.newton import Condition, Solution
from mrjt.properties.equilibrium.point import Point, given_pressure, given_temperature, roots
from mrjt.properties.equilibrium.split import Split, substitute
from mrjt.properties.equilibrium.stability import BARELY
from mrjt.properties.equilibrium.system import ROUNDS, ZERO_SHARE, Equilibrium, System

_CRITICAL = 1e-3  # a curvature so slight that a split gains less than the stability test can see
_LIQUID = 1.9  # reduced density
_BATCHES = 2, 2, 3, 5, 10, 20, 40, 80  # of substitutions, between offers
_SETTLED = 1e-6  # the change of the mole fractions in a batch, at which substitution ends
_FARTHEST = 0.2  # in ln T; a neighbour beyond this is no better than no start


def with_temperature(
    system: System, pressure: float, temperature: float, near: Equilibrium | None = None
) -> Equilibrium:
    """The stable equilibrium, or a named error. A state that is `near` only shortens the work."""
    conditions = given_pressure(pressure), given_temperature(temperature)
    if near and (step := _prediction(near, pressure, temperature)) is not None:
        found = system.settle(near.point, conditions, step=step)
        if found and not found.solution.soft:
            return found
    place = pressure, temperature
    solution = _boiling(system, *place) or _single(system, *place)
    solution = solution or next(
        _divisions(system, _tilted(system, system.overall, *place), *place), None
    )
    suspects: list[Root] = []
    for _ in range(ROUNDS):
        if solution is None:
            break
        found = system.examine(solution)
        if (new_phase := found.verdict.new_phase) is None:
            if (solution := _part(system, found, system.soft_phases(solution, _CRITICAL))) is None:
                return found
            continue
        suspects = [*found.phases, new_phase]
        if system.is_beyond_liquid(pressure, temperature, new_phase):
            break
        if found.verdict.margin > BARELY and (grown := system.settle(found.grown(), conditions)):
            return grown
        solution = _part(system, found, system.soft_phases(solution))
        solution = solution or _divide(system, suspects, found)
        if solution is None and found.is_at_critical_point():
            return found
        if solution is None and (grown := system.settle(found.grown(), conditions)):
            return grown
        thinnest, *others = found.phases
        solution = solution or _divide(
            system, _tilted(system, thinnest.fractions, *place) + others, found
        )
    raise system.failure(pressure, temperature, suspects)


def parted(system: System, found: Equilibrium, energy: Condition) -> Equilibrium:
    """`found`, or the state of that energy in which a liquid at its critical point has parted."""
    if not found.solution.soft:
        return found
    densities = found.solution.reduced_densities
    soft = [s for s in system.soft_phases(found.solution, _CRITICAL) if densities[s[0]] > _LIQUID]
    if (solution := _part(system, found, soft)) is None:
        return found
    conditions = given_pressure(found.point.pressure), energy
    return system.settle(Point.at(solution), conditions) or found


def _prediction(near: Equilibrium, pressure: float, temperature: float) -> Array | None:
    """The linear change of a neighbour's unknowns; None if that is too large to trust."""
    by_pressure, by_enthalpy = near.solution.by_pressure, near.solution.by_enthalpy
    rise = math.log(pressure / near.point.pressure)
    warming = math.log(temperature / near.point.temperature)
    if abs(warming) > _FARTHEST or not by_enthalpy[1] > 0:
        return None
    step: Array = by_enthalpy * ((warming - rise * by_pressure[1]) / by_enthalpy[1])
    step = step + rise * by_pressure if rise else step
    changes = step.tolist()
    shares = changes[2 : 2 + near.point.count]
    return step if -8 < min(changes) <= max(changes) < 8 and max(shares) < 1 else None


def _single(system: System, pressure: float, temperature: float) -> Solution | None:
    """The whole mixture as the one phase of less Gibbs energy."""
    sides = (system.eos.root(temperature, pressure, system.overall, side) for side in (True, False))
    feed = min(filter(None, sides), key=lambda r: r.fractions @ r.log_fugacities, default=None)
    return feed and _correct(system, [feed], np.ones(1), pressure, temperature)


def _boiling(system: System, pressure: float, temperature: float) -> Solution | None:
    """A vapour and a liquid, if substitution from Raoult's law leads straight to them."""
    z, volatility = system.overall, system.eos.log_vapor_pressures(temperature)
    if z @ np.exp(np.minimum(math.log(pressure) - volatility, 200)) < 1:  # above the dew point
        return None
    logs = np.log(z)
    ideal = Root(z, 1.0, logs + math.log(pressure), DILUTE), Root(z, 1.0, logs + volatility, DENSE)
    phases, shares = next(_offers(system, ideal, pressure, temperature, 1.0, [4]), ([], z))
    if len(phases) < 2 or phases[0].reduced_density > 0.3 or not phases[1].dense:
        return None
    return _correct(system, phases, shares, pressure, temperature)


def _part(system: System, found: Equilibrium, soft: list[tuple[int, Array]]) -> Solution | None:
    """The equilibrium in which a phase close to a critical point has parted in two.

    Substitution all but stands still there, so Newton's method starts from either side instead.
    """
    point = found.point
    place = point.pressure, point.temperature
    conditions = given_pressure(point.pressure), given_temperature(point.temperature)
    for index, direction in soft:
        counts = np.where(np.arange(point.count) == index, 2, 1)
        shares = np.repeat(point.shares / counts, counts)
        twins = Point.of(*place, shares, np.repeat(np.exp(point.log_densities), counts, axis=0))
        for amount in (0.04, 0.1, 0.25, 0.015):
            step = Point(np.zeros_like(twins.vector), twins.count)
            step.log_densities[index : index + 2] = np.outer([-amount, amount], direction)
            solution = system.solve(twins, conditions, step.vector)
            if solution and _beats(system, solution, found.solution):
                # Once more, to put the phases in order.
                return _correct(system, roots(solution), Point.at(solution).shares, *place)
    return None


def _tilted(system: System, x: Array, pressure: float, temperature: float) -> list[Root]:
    """A vapour that is lighter than this composition, and a liquid that is heavier.

    Inside its spinodal a phase has no root, or asks for one much like itself, which may not lead
    to the true pair.
    """
    tilt = np.exp(system.eos.log_vapor_pressures(temperature) / 2)
    sides = (x * tilt, False), (x / tilt, True)
    found = (system.eos.root(temperature, pressure, n / n.sum(), dense) for n, dense in sides)
    return [*filter(None, found)]


def _divide(system: System, phases: Sequence[Root], to_beat: Equilibrium) -> Solution | None:
    """The equilibrium among some of these phases, of less Gibbs energy than `to_beat`."""
    solutions = _divisions(system, phases, to_beat.point.pressure, to_beat.point.temperature)
    return next((found for found in solutions if _beats(system, found, to_beat.solution)), None)


def _divisions(
    system: System, phases: Sequence[Root], pressure: float, temperature: float
) -> Iterator[Solution]:
    """Equilibria among two or more of these phases."""
    for damping in (1.0, 0.2) if len(phases) > 1 else ():
        for offer, shares in _offers(system, phases, pressure, temperature, damping, _BATCHES):
            if len(offer) > 1 and (found := _correct(system, offer, shares, pressure, temperature)):
                yield found


def _offers(
    system: System,
    phases: Sequence[Root],
    pressure: float,
    temperature: float,
    damping: float,
    batches: Sequence[int],
) -> Iterator[tuple[list[Root], Array]]:
    """Ever better estimates of the phases that are present, and of their shares."""
    split = Split(np.full(len(phases), 1 / len(phases)), *map(np.array, zip(*phases, strict=True)))
    for batch in batches:
        place = float(temperature), float(pressure)
        before = split.fractions.copy()
        substitute(system.eos.tables, *place, system.overall, split, damping, batch)
        if not (present := np.flatnonzero(split.shares > 0).tolist()):
            return
        yield [Root(*(column[k] for column in split[1:])) for k in present], split.shares[present]
        if np.abs(split.fractions - before).max() < _SETTLED:
            return


def _correct(
    system: System, phases: Sequence[Root], shares: Array, pressure: float, temperature: float
) -> Solution | None:
    guess = Point.of_roots(pressure, temperature, shares, phases)
    solution = system.solve(guess, (given_pressure(pressure), given_temperature(temperature)))
    return solution if solution and Point.at(solution).shares.min() > -ZERO_SHARE else None


def _beats(system: System, solution: Solution, other: Solution) -> bool:
    # A phase that has barely formed gains less than rounding can show.
    slack = 1e-10 if len(solution.densities) > len(other.densities) else -1e-12
    return bool(system.overall @ (solution.log_fugacities - other.log_fugacities) < slack)
