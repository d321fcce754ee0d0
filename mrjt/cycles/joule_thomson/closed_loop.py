"""A cooler with its compressor and its tube, and the pressures at which they pass one flow."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from mrjt.cycles import Machine
from mrjt.cycles.joule_thomson.charge import Charge, is_sealed
from mrjt.cycles.joule_thomson.checks import extreme_notices, geometry_notices, leak_notices
from mrjt.cycles.joule_thomson.cycle import Conditions, Cycle
from mrjt.cycles.joule_thomson.inventory import Inventory
from mrjt.cycles.joule_thomson.recuperator import VOLUME_KEYS, recuperator_of
from mrjt.cycles.parts import AdiabaticCompressor, CapillaryTube
from mrjt.errors import NoSolutionError
from mrjt.numerics import excess, find_root_from
from mrjt.properties import Fluid
from mrjt.results.notices import Notice

FIRST_RATIO = 8.0  # of the pressures
_LEAST_RATIO, _GREATEST_RATIO = 1.01, 1e4
_MISMATCH = 1e-3  # between the two flows at a root; more means that they jump past each other
_FINEST = 2e-3  # K, to which a pinch is found
_RUNG, _RUNGS = 0.07, 14  # in the logarithm of the ratio, in a search for a second operating point
_FAR_APART = 0.25  # between the two flows, beyond which there is none
CLOSE = 5e-4  # between the two flows, at which a secant stops


class Trial(NamedTuple):
    """The cycle at one pressure ratio with the compressor's flow, and what the tube would pass."""

    log_ratio: float
    cycle: Cycle
    passed: float
    bypassed: float
    """The flow that the bypass returns to the suction. The cycle has the rest."""
    inventory: Inventory | None
    """None unless the machine is sealed."""

    @property
    def temperature(self) -> float:
        """Of the cold end."""
        return self.cycle.conditions.cold

    @property
    def surplus(self) -> float:
        return excess(self.passed, self.cycle.mass_flow)

    @property
    def cooling(self) -> float:
        return self.cycle.mass_flow * self.cycle.cooling


class ClosedLoop:
    """Its low pressure is given or, if the machine is sealed, follows from the charge."""

    def __init__(
        self, fluid: Fluid, machine: Machine, command: str, tick: Callable[[], None] = lambda: None
    ) -> None:
        """`tick` is called for each trial, as a sign of life."""
        self.fluid, self.machine, self._tick = fluid, machine, tick
        self.design = Conditions.of(machine, command, high_pressure=math.inf, low_pressure=0.0)
        """The temperatures of the design, with no pressures."""
        self.compressor = AdiabaticCompressor.of(machine, command)
        self.tube = CapillaryTube(machine, command)
        self.recuperator = recuperator_of(machine, command, is_searched=True)
        self.charge = None
        if is_sealed(machine):
            self.charge = Charge(fluid, machine, command)
            self.charge.require_gas()
        else:
            machine.require(f"{command}, with no charge or fill pressure,", "cooler.low_pressure")
        self._last: Cycle | None = None
        self._passed: float | None = None
        self._slope = 1.0  # of the surplus by the logarithm of the ratio

    def leak(self, temperature: float) -> float:
        """The heat leak, in proportion to how far the cold end is below the warm one."""
        share = (self.design.warm - temperature) / (self.design.warm - self.design.cold)
        return float(self.machine["machine.heat_leak"] * share)

    def trial(self, temperature: float, log_ratio: float) -> Trial:
        """The loop with its cold end at this temperature. The ratio is the tube's."""

        def low_pressure(ratio: float) -> float:
            if self.charge:
                return self.charge.low_pressure(ratio, self.design)
            return float(self.machine["cooler.low_pressure"])

        return self._run(self.fluid, temperature, log_ratio, low_pressure)

    def _run(
        self,
        fluid: Fluid,
        temperature: float,
        log_ratio: float,
        low_pressure: Callable[[float], float],
    ) -> Trial:
        """The loop with this fluid circulating, and with the low pressure that goes with a ratio.

        A ratio that would pass the bypass's pressure opens that instead, so that one unknown
        serves on both sides of it: the tube's share of the flow falls as the ratio rises.
        """
        self._tick()
        ratio, drop = math.exp(log_ratio), self.design.pressure_drop
        if ratio < _LEAST_RATIO:
            raise NoSolutionError("The tube is so open that the compressor raises no pressure.")
        if ratio > _GREATEST_RATIO:
            raise NoSolutionError(
                f"The tube passes too little even at a pressure ratio of {_GREATEST_RATIO:g}."
            )
        low = low_pressure(ratio)
        high = min(ratio * (low + drop), self.machine["machine.bypass_pressure"] or math.inf)
        if high < _LEAST_RATIO * (low + drop):
            raise NoSolutionError(
                f"The bypass opens at {high / 1e5:.3g} bar, which is hardly above the low "
                "pressure, so nothing would pass the tube."
            )
        conditions = replace(self.design, cold=temperature, high_pressure=high, low_pressure=low)
        cycle = Cycle(fluid, conditions, self._last, _FINEST)
        delivered = self.compressor.mass_flow(fluid, cycle.intake, high)
        onward = delivered * (high / (ratio * (low + drop)))
        cycle = self.recuperator.settle(cycle, lambda _: onward)
        self._last = self._last if conditions.is_idle else cycle
        inlet, outlet, _ = cycle.cold_end(cycle.cooling)
        passed = self.tube.mass_flow(fluid, inlet, outlet.pressure, self._passed)
        self._passed = passed
        inventory = self.charge.volumes.inventory(cycle) if self.charge else None
        return Trial(log_ratio, cycle, passed, delivered - onward, inventory)

    def settle(
        self, temperature: float, start: float = math.log(FIRST_RATIO), step: float = 0.2
    ) -> Trial:
        """The operating point, sought outward from the logarithm of a pressure ratio."""
        trials: dict[float, Trial] = {}

        def surplus(log_ratio: float) -> float:
            trials[log_ratio] = self.trial(temperature, log_ratio)
            return trials[log_ratio].surplus

        failure = "No high pressure makes this tube pass the compressor's flow."
        try:
            root = find_root_from(surplus, start, step, 2e-5, _MISMATCH)
        except NoSolutionError as error:
            raise NoSolutionError(f"{failure} {error}") from None
        if root is None:
            raise NoSolutionError(failure)
        return trials[root]

    def operating_point(self) -> Trial:
        """That at the cold temperature.

        A tube can have two: one with a liquid inlet, and one at a lower pressure where nothing is
        left to boil. A machine comes down from high pressures, so it stops at the first.
        """
        cold = self.design.cold
        point = self.settle(cold)
        if point.cooling > self.leak(cold):
            return point
        with suppress(NoSolutionError):  # the point that was found then stands
            for count in range(1, _RUNGS + 1):
                higher = self.trial(cold, point.log_ratio + count * _RUNG)
                if higher.surplus < 0:
                    return self.settle(cold, higher.log_ratio, _RUNG)
                if higher.surplus > _FAR_APART:
                    break
        return point

    def follow(self, temperature: float, start: float) -> Trial:
        """The same from a close start, by secants whose slope carries over from the last point."""
        try:
            here = self.trial(temperature, start)
            for _ in range(4):
                if abs(here.surplus) < CLOSE:
                    return here
                step = max(-0.3, min(-here.surplus / self._slope, 0.3))
                last, here = here, self.trial(temperature, here.log_ratio + step)
                self._slope = max((here.surplus - last.surplus) / step, 0.1)
            start = here.log_ratio
        except NoSolutionError:
            pass  # the search below draws back from such a place, or gives its reason
        return self.settle(temperature, start, 0.03)

    def faults(self, point: Trial) -> Iterator[Notice]:
        """The hazards at an operating point, and its failure to cool."""
        for notice in extreme_notices([point.cycle], self.compressor):
            if notice.level == "hazard":
                yield notice
        yield from leak_notices(point.cycle, self.leak(point.temperature))

    def notices(self) -> list[Notice]:
        """How the description was read."""
        notices = [*self.machine.notices(), *geometry_notices(self.machine)]
        is_design_point = "cooler.high_pressure" in self.machine
        if self.charge and "cooler.low_pressure" in self.machine and not is_design_point:
            text = "The charge sets the low pressure, so cooler.low_pressure is not used."
            notices.append(Notice("option-not-used", text))
        if self.charge and "charge" not in self.machine:
            notices += self.charge.notices
        held = "machine.oil", "machine.evaporator_volume", *VOLUME_KEYS
        if not self.charge and any(self.machine[key] for key in held):
            text = "With no charge the mixture is taken to circulate, and no hold-up is counted."
            notices.append(Notice("option-not-used", text))
        return notices
