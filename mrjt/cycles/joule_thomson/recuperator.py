"""A cooler's recuperator, known by its approach, by its conductance or by its geometry."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from mrjt.cycles import Machine
from mrjt.cycles.joule_thomson.by_geometry import ByGeometry
from mrjt.cycles.joule_thomson.cycle import Cycle
from mrjt.cycles.joule_thomson.recuperator_size import CLOSEST, RecuperatorSize, size
from mrjt.cycles.parts import Geometry, required_ua
from mrjt.errors import ConvergenceError, InputError, NoSolutionError, OutOfRangeError
from mrjt.numerics import excess, find_root_from
from mrjt.results.notices import Notice

VOLUME_KEYS = "recuperator.high_volume", "recuperator.low_volume"

Flow = Callable[[float], float]
"""The mass flow that goes with a specific cooling. It may refuse one with `NoSolutionError`."""


class Recuperator(Protocol):
    def settle(self, cycle: Cycle, flow: Flow) -> Cycle:
        """The cycle, with its flow, at the approach and the drops that this gives it."""

    def size(self, cycle: Cycle) -> RecuperatorSize:
        """Its size in a cycle that it has settled."""

    def notices_for(self, cycle: Cycle) -> Iterator[Notice]:
        """What a user should know of it in such a cycle."""


def is_rated(machine: Machine) -> bool:
    """Whether its recuperator is known by more than an approach."""
    return "recuperator" in machine.changed(dict.fromkeys(VOLUME_KEYS))


def recuperator_of(
    machine: Machine, command: str, resolution: int = 1, is_searched: bool = False
) -> Recuperator:
    """The recuperator of a machine. For the steps of a search, it is quicker and less exact."""
    geometry, ua = Geometry.of(machine, command), machine["recuperator.ua"]
    if geometry:
        if is_searched:
            machine.require(f"{command}, with a geometry,", "recuperator.length")
        elif not (machine["recuperator.length"] or machine["cooler.approach"]):
            raise InputError("A geometry needs either an approach to be sized for, or a length.")
        length, factor = machine["recuperator.length"], machine["recuperator.factor"]
        return ByGeometry(geometry, length, factor, resolution, 4e-4 if is_searched else 1e-4)
    if ua is None:
        return ByApproach()
    return ByConductance(ua, 1e-3, math.log(2.0)) if is_searched else ByConductance(ua, 1e-5)


class ByApproach:
    """It keeps the approach that the conditions state, whatever the flow."""

    def settle(self, cycle: Cycle, flow: Flow) -> Cycle:
        return cycle.carrying(flow(cycle.cooling))

    def size(self, cycle: Cycle) -> RecuperatorSize:
        return size(cycle)

    def notices_for(self, cycle: Cycle) -> Iterator[Notice]:
        yield from ()


@dataclass
class ByConductance(ByApproach):
    """It has a given UA. With a precooler, that is the sum of two with one approach."""

    ua: float
    tolerance: float
    """Relative, on the approach."""
    start: float | None = None
    """The logarithm of an approach to seek the next from; by default, the closest."""

    def settle(self, cycle: Cycle, flow: Flow) -> Cycle:
        cycles, needed = {}, [math.inf]
        widest = cycle.conditions.inlet_temperature - cycle.conditions.cold

        def residual(log_approach: float) -> float:
            """It is zero from the closest approach down, and from the widest up."""
            approach = max(math.exp(log_approach), CLOSEST)
            trial = cycle.varied(approach=approach)
            cycles[log_approach] = trial = trial.carrying(flow(trial.cooling))
            if trial.conditions.is_idle:
                return 0.0
            needed.append(sum(required_ua(trial.streams, s) for s in trial.stages.values()))
            surplus = excess(self.ua, needed[-1])
            is_settled = abs(surplus) < self.tolerance / 4 or (approach == CLOSEST and surplus > 0)
            return 0.0 if is_settled else surplus

        start, step = (math.log(CLOSEST), 2.0) if self.start is None else (self.start, 0.05)
        start = min(start, math.log(max(widest / 2, CLOSEST)))
        try:
            root = find_root_from(residual, start - 1e-12, step, self.tolerance, 5e-3)
        except OutOfRangeError:
            raise
        except NoSolutionError:
            raise NoSolutionError(
                f"A recuperator of {self.ua:.4g} W/K gives no cooling at {cycle.conditions.cold:g} "
                f"K with this flow, which needs more than {min(needed):.3g} W/K."
            ) from None
        if root is None:
            raise ConvergenceError(f"No approach was found that takes a UA of {self.ua:.4g} W/K.")
        conditions = cycles[root].conditions
        if not conditions.is_idle:
            self.start = math.log(conditions.approach)
        return cycles[root]

    def notices_for(self, cycle: Cycle) -> Iterator[Notice]:
        if cycle.conditions.approach < 1.001 * CLOSEST:
            yield Notice(
                "approach-at-floor",
                f"The approach is at its floor of {CLOSEST:g} K, which takes only "
                f"{size(cycle).ua:.4g} W/K of the {self.ua:.4g} W/K given. The result is for that "
                "smaller recuperator, as the rest adds next to no cooling.",
            )
