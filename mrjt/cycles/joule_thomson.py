"""The high pressure at which a Joule-Thomson cooler's tube passes what its compressor delivers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from mrjt.capillary import Rating, one_of_each, predict_flow
from mrjt.capillary.flow import inlet_argument
from mrjt.cycles.cooler import CoolerResult, cooler
from mrjt.cycles.operating_point import OperatingPoint
from mrjt.cycles.parts import Conditions, cold_end
from mrjt.cycles.system import JouleThomsonFile
from mrjt.errors import NoSolutionError
from mrjt.numerics import excess, find_root_from
from mrjt.properties import Fluid, State

_FIRST_RATIO = 8.0  # of the pressures
_LEAST_RATIO = 1.01
_MISMATCH = 1e-3  # between the two flows at a root; more means that they jump past each other


@dataclass(frozen=True, kw_only=True)
class JouleThomsonBalance(OperatingPoint):
    """Where a cooler settles, in SI units."""

    compressor_power: float
    """Of one adiabatic stage."""
    cycle: CoolerResult

    @property
    def cooling(self) -> float:
        return self.mass_flow * self.cycle.specific_cooling

    @property
    def precooling(self) -> float:
        return self.mass_flow * self.cycle.specific_precooling

    @property
    def cop(self) -> float:
        return self.cooling / self.compressor_power

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON-ready values, with the unit in each key."""
        return {
            "kind": "joule-thomson",
            "cooling_W": self.cooling,
            "precooling_W": self.precooling,
            "compressor_power_W": self.compressor_power,
            "cop": self.cop,
            "specific_cooling_J_kg": self.cycle.specific_cooling,
            "pinch_temperature_K": self.cycle.pinch_temperature,
            **super().to_dict(),
        }


def solve(fluid: Fluid, system: JouleThomsonFile, tick: Callable[[], None]) -> JouleThomsonBalance:
    """The operating point. The compressor draws gas that has warmed to the warm temperature."""
    compressor, low = system.compressor.build(), system.cooler.low_pressure
    first = Conditions(_FIRST_RATIO * low, **system.cooler.model_dump())
    suction = first.recuperator(fluid).state(low, first.warm)

    def passed(inlet: State) -> Rating:
        rating: Rating = predict_flow(
            mixture=fluid.mixture,
            inlet_pressure=inlet.pressure,
            outlet_pressure=low,
            backend=fluid.backend,
            **inlet_argument(inlet),
            **system.tube.model_dump(),
        )
        return rating

    def surplus(log_pressure: float) -> float:
        tick()
        high = math.exp(log_pressure)
        if high < _LEAST_RATIO * low:
            raise NoSolutionError("The tube is so open that the compressor raises no pressure.")
        recuperator = replace(first, high_pressure=high).recuperator(fluid)
        cooling = recuperator.pinch(first.cold, first.top).gap  # below zero, it only steers
        inlet = cold_end(recuperator, first.cold, cooling).tube_inlet
        return excess(passed(inlet).mass_flow, compressor.mass_flow(fluid, suction, high))

    try:
        root = find_root_from(surplus, math.log(first.high_pressure), 0.2, 2e-5, _MISMATCH)
    except NoSolutionError as error:
        raise NoSolutionError(
            f"No high pressure makes this tube pass the compressor's flow. {error}"
        ) from None
    if root is None:
        raise NoSolutionError("No high pressure makes this tube pass the compressor's flow.")
    high = math.exp(root)
    discharge = compressor.discharge(fluid, suction, high)
    try:
        cycle = cooler(
            mixture=fluid.mixture,
            backend=fluid.backend,
            **vars(replace(first, high_pressure=high)),
        )
    except NoSolutionError as error:
        raise NoSolutionError(
            f"The tube and the compressor settle at {high / 1e6:.4g} MPa; a longer or narrower "
            f"tube raises that. {error}"
        ) from None
    tube, flow = passed(cycle.states["tube_inlet"]), compressor.mass_flow(fluid, suction, high)
    return JouleThomsonBalance(
        mass_flow=flow,
        compressor_power=flow * (discharge.enthalpy - suction.enthalpy),
        cycle=cycle,
        states=cycle.states,
        tube=tube,
        warnings=one_of_each([*fluid.warnings, *cycle.warnings, *tube.warnings]),
    )
