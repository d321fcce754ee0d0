"""Where the fluid of a running cooler is: in its warm volumes, its cold parts and its oil.

The warm sides hold the circulating mixture. In the cold parts the void fraction is Zivi's, and two
liquids move as one. Heat is spread evenly over the evaporator. If the recuperator has only volumes,
its temperature changes evenly along it. With a geometry it follows the computed profile, except
that the streams count as at least 2 K apart. Otherwise all of its spare length would lie at the
pinch.

The oil is a dilute ideal solution at the high pressure and the warm temperature, with a molar mass
of 400 g/mol. Each mole of it takes up `y / K` moles of a component, where y is the mole fraction in
the gas and K is Wilson's equilibrium ratio.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mrjt.cycles import Machine
from mrjt.cycles.joule_thomson.cycle import Cycle
from mrjt.cycles.parts import Geometry, StreamTable, content
from mrjt.numerics import Array
from mrjt.properties import Mixture, dissolved
from mrjt.results.notices import Notice

OIL_MOLAR_MASS = 0.4  # kg/mol, a round figure for a compressor's oil
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)  # along the evaporator


class Inventory(NamedTuple):
    """The moles of each component in each part."""

    high_side: Array
    low_side: Array
    recuperator: Array
    evaporator: Array
    oil: Array

    @property
    def total(self) -> Array:
        return np.asarray(np.sum(self, axis=0))

    def masses(self, mixture: Mixture) -> dict[str, dict[str, float]]:
        """In kilograms, by part and then by component."""
        return {
            part: {
                c.label: float(n * c.molar_mass)
                for c, n in zip(mixture.components, moles, strict=True)
            }
            for part, moles in self._asdict().items()
        }


@dataclass(frozen=True)
class Volumes:
    """What holds the charge, in m3; and the oil, in moles."""

    high_side: float
    low_side: float
    recuperator_high: float = 0.0
    recuperator_low: float = 0.0
    evaporator: float = 0.0
    oil: float = 0.0

    @staticmethod
    def of(machine: Machine, command: str) -> "Volumes":
        """Those of a machine. A recuperator with a geometry needs its length."""
        table = machine.table("machine", "high_volume", "low_volume", by=command)
        high, low = (machine[f"recuperator.{side}_volume"] or 0.0 for side in ("high", "low"))
        if geometry := Geometry.of(machine, command):
            machine.require(f"{command}, with a geometry,", "recuperator.length")
            length = machine["recuperator.length"]
            high, low = geometry.high_area * length, geometry.low_area * length
        rest = table["evaporator_volume"] or 0.0, (table["oil"] or 0.0) / OIL_MOLAR_MASS
        return Volumes(table["high_volume"], table["low_volume"], high, low, *rest)

    @property
    def total(self) -> float:
        cold = self.recuperator_high + self.recuperator_low + self.evaporator
        return self.high_side + self.low_side + cold

    @property
    def has_hold_up(self) -> bool:
        """Whether any part holds another composition than that which circulates."""
        return any((self.recuperator_high, self.recuperator_low, self.evaporator, self.oil))

    def inventory(self, cycle: Cycle) -> Inventory:
        """What they hold while this cycle runs."""
        mixture, conditions = cycle.fluid.mixture, cycle.conditions
        per_kilogram = np.array(mixture.fractions) / mixture.molar_mass
        parts = (
            (self.recuperator_high, _high_content),
            (self.recuperator_low, _low_content),
            (self.evaporator, _evaporator_content),
        )
        high, low, evaporator = (v * mean(cycle) if v else 0 * per_kilogram for v, mean in parts)
        return Inventory(
            self.high_side * cycle.compressed.density * per_kilogram,
            self.low_side * cycle.intake.density * per_kilogram,
            high + low,
            evaporator,
            self.oil * dissolved(mixture, conditions.high_pressure, conditions.warm),
        )

    def notices_for(self, cycle: Cycle, charge: float) -> Iterator[Notice]:
        """What is doubtful in the inventory of a charge of this mass."""
        if self.has_hold_up:
            yield Notice(
                "hold-up-unverified",
                "The hold-up has been compared with one rig only, whose volumes had to be fitted. "
                "Expect to adjust the charge on the bench.",
            )
        elif liquids := [p for p in cycle.states["tube_outlet"].phases if p.kind == "liquid"]:
            yield Notice(
                "hold-up-left-out",
                f"No cold volume and no oil is given, so the whole charge is taken to circulate. "
                f"Only {1e5 * charge / liquids[0].density:.2g} mL of liquid in the cold parts "
                "would hold a tenth of it, and lower both pressures by about as much. Give the "
                "recuperator's volumes or its geometry, machine.evaporator_volume and machine.oil.",
            )


def _high_content(cycle: Cycle) -> Array:
    """The mean of the recuperator's high side. With no geometry, its temperature falls evenly."""
    if cycle.layout:
        return cycle.layout.content(0)
    conditions, (high, low, _) = cycle.conditions, cycle.streams
    table = StreamTable(high, min(conditions.cold, conditions.inlet_temperature), conditions.warm)
    outlet = low.at(conditions.cold).enthalpy - cycle.cooling
    return table.even_content(outlet, cycle.compressed.enthalpy)


def _low_content(cycle: Cycle) -> Array:
    if cycle.layout:
        return cycle.layout.content(1)
    table = StreamTable(cycle.streams.low, cycle.conditions.cold, cycle.conditions.warm)
    suction = cycle.compressed.enthalpy + cycle.cooling - cycle.precooling
    return table.even_content(float(table.enthalpies[0]), suction)


def _evaporator_content(cycle: Cycle) -> Array:
    """Its mean, with the heat spread evenly over it."""
    outlet, heat = cycle.streams.low.at(cycle.conditions.cold), max(cycle.cooling, 0.0)
    enthalpies = outlet.enthalpy - heat * (_NODES + 1) / 2
    states = (cycle.streams.low.at_enthalpy(h, outlet) for h in enthalpies.tolist())
    return np.asarray(_WEIGHTS @ [content(state, cycle.fluid.mixture) for state in states] / 2)
