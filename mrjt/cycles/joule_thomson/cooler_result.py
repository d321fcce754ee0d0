"""A solved Joule-Thomson cooler, as its user sees it."""

import math
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from mrjt.capillary import Selection, StockTube
from mrjt.cycles import Machine
from mrjt.cycles.joule_thomson.by_geometry import suggestions
from mrjt.cycles.joule_thomson.cycle import Conditions, Cycle
from mrjt.cycles.joule_thomson.recuperator_size import RecuperatorSize
from mrjt.cycles.joule_thomson.sensitivity import Sensitivity, sensitivity
from mrjt.cycles.parts import AdiabaticCompressor, Compressor, Drops, IsothermalCompressor
from mrjt.properties import State, open_fluid
from mrjt.results.keys import (
    Kelvins,
    MassFlow,
    MolarEnergy,
    Plain,
    SpecificEnergy,
    VolumeFlow,
    Watts,
)
from mrjt.results.notices import Notice
from mrjt.results.summaries import MixtureResult

if TYPE_CHECKING:
    import pandas as pd

_CURVE_STEP = 2.0  # K
_CURVE_CORNER = 0.02  # K


@dataclass(frozen=True, kw_only=True, repr=False)
class CoolerResult(MixtureResult, Conditions):
    """A Joule-Thomson cooler. What is "specific" is for one kilogram of flow.

    Attributes
    ----------
    high_pressure, low_pressure, pressure_drop : float
        The conditions, in Pa.
    cold, warm, approach : float
        The conditions, in K. With a UA or a length, the approach is the one that was found.
    precool : float or None
        The precooling temperature, in K.
    specific_cooling, specific_precooling : float
        The heat that the evaporator takes in, and that the precooler removes, in J/kg.
    pinch_temperature : float
        Of the low-pressure stream, in K. The high-pressure one is warmer by the approach.
    states : dict of State
        In the order of the flow: "aftercooler_outlet", "tube_inlet", "tube_outlet",
        "evaporator_outlet" and "suction". A precooler adds "precooler_inlet", "precooler_outlet"
        and "between_recuperators".
    efficiency : float
        The compressor's isothermal efficiency.
    specific_work : float
        The work of an isothermal compressor with that efficiency, in J/kg.
    specific_adiabatic_work, discharge_temperature : float or None
        Of the machine's own compressor, if it describes one, in J/kg and in K.
    load : float or None
        The cooling in W, if that or a flow was given.
    selection : Selection or None
        The stock tubes for the load. It is None with no load or, with a notice, no such tube.
    recuperator : RecuperatorSize or None
        With a flow, its ``duty`` in W, its ``ua`` in W/K and its ``effectiveness``; with a
        geometry, also its ``length`` and ``length_range`` in m.
    composition_error : float
        By how much of itself each fraction is off in ``sensitivity``.
    machine : Machine
        What was asked for, with the options. Its ``save`` writes a machine file.
    mixture : Mixture
        The fluid.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> cycle = mrjt.cooler(
    ...     mixture="CH4:45,C2H6:20,C3H8:35", high_pressure="18 bar", low_pressure="2.5 bar",
    ...     cold="160 K", warm="300 K", approach="3 K",
    ... )
    >>> round(cycle.pinch_temperature), round(cycle.states["tube_outlet"].temperature)
    (297, 153)
    """

    specific_cooling: SpecificEnergy
    pinch_temperature: Kelvins
    states: Plain[dict[str, State]]
    efficiency: Plain[float]
    specific_work: SpecificEnergy
    specific_precooling: SpecificEnergy
    specific_adiabatic_work: SpecificEnergy | None = None
    discharge_temperature: Kelvins | None = None
    load: Watts | None = None
    selection: Selection | None = field(default=None, repr=False)
    recuperator: Plain[RecuperatorSize | None] = None
    composition_error: float = 0.05
    machine: Machine = field(default_factory=Machine, compare=False)
    _drops: Drops | None = field(default=None, compare=False)

    @classmethod
    def per_kilogram(
        cls, cycle: Cycle, machine: Machine, compressor: Compressor, warnings: tuple[Notice, ...]
    ) -> "CoolerResult":
        """The result of a cycle, without what depends on its flow."""
        isothermal = IsothermalCompressor(machine["cooler.efficiency"])
        own = cycle.compression(compressor) if isinstance(compressor, AdiabaticCompressor) else None
        return cls(
            **vars(cycle.conditions),
            **cycle.fluid.origin,
            specific_cooling=cycle.cooling,
            pinch_temperature=cycle.pinch.temperature,
            states=cycle.states,
            efficiency=isothermal.efficiency,
            specific_work=cycle.compression(isothermal).work,
            specific_precooling=cycle.precooling,
            specific_adiabatic_work=own.work if own else None,
            discharge_temperature=own.temperature if own else None,
            machine=machine,
            _drops=cycle.drops,
            warnings=warnings,
        )

    @property
    def conditions(self) -> Conditions:
        return Conditions(*(getattr(self, item.name) for item in fields(Conditions)))

    @property
    def cooling(self) -> Watts | None:
        """The load, if that or a flow was given."""
        return self.load

    @property
    def molar_cooling(self) -> MolarEnergy:
        """For one mole, which is about what a compressor of a given size gives."""
        return self.specific_cooling * self.mixture.molar_mass

    @property
    def specific_heat_rejected(self) -> SpecificEnergy:
        """By the compressor and the aftercooler."""
        rise = self.states["aftercooler_outlet"].enthalpy - self.states["suction"].enthalpy
        return self.specific_work - rise

    @property
    def carnot_share(self) -> Plain[float]:
        """The least work for this cooling, over the compressor's and an ideal precooler's."""
        precooler = self.specific_precooling * (self.warm / self.inlet_temperature - 1)
        least = self.specific_cooling * (self.warm / self.cold - 1)
        return least / (self.specific_work + precooler)

    @property
    def mass_flow(self) -> MassFlow | None:
        """The flow that carries the load."""
        return self.load and self.load / self.specific_cooling

    @property
    def compressor_power(self) -> Watts | None:
        """Of the isothermal compressor, which is ideal unless its `efficiency` was given."""
        return self.mass_flow and self.mass_flow * self.specific_work

    @property
    def adiabatic_compressor_power(self) -> Watts | None:
        """Of the machine's own compressor, as `balance` gives it."""
        work = self.specific_adiabatic_work
        return self.mass_flow and work and self.mass_flow * work

    @property
    def precooling(self) -> Watts | None:
        """The heat that the precooler removes."""
        return self.mass_flow and self.mass_flow * self.specific_precooling

    @property
    def suction_flow(self) -> VolumeFlow | None:
        """The volume that the compressor takes in each second."""
        return self.mass_flow and self.mass_flow * self.states["suction"].specific_volume

    @property
    def tubes(self) -> Plain[tuple[StockTube, ...]]:
        """The stock tubes that pass the flow."""
        return self.selection.tubes if self.selection else ()

    @cached_property
    def sensitivity(self) -> Plain[Sensitivity]:
        """The cooling on a warmer day, without the condensate, and with each fraction off."""
        return sensitivity(self._cycle(), self.molar_cooling, self.composition_error)

    @cached_property
    def suggested_recuperators(self) -> Plain[tuple[RecuperatorSize, ...]]:
        """Geometries of stock tubing whose drops are small, for a recuperator that has none."""
        if not (self.mass_flow and self.approach and self.recuperator) or self.recuperator.geometry:
            return ()
        return suggestions(self._cycle().carrying(self.mass_flow))

    @cached_property
    def curves(self) -> "pd.DataFrame":
        """Each stream's enthalpy against temperature, from the tube's outlet to the warm end."""
        import pandas as pd

        high, low, _ = self._cycle().streams
        inlet, outlet = self.states["tube_inlet"], self.states["tube_outlet"]
        rows = []
        for stream, first, coldest, pinch in (
            (
                high,
                inlet,
                min(inlet.temperature, self.cold),
                self.pinch_temperature + self.approach,
            ),
            (low, outlet, outlet.temperature, self.pinch_temperature),
        ):
            count = int((self.warm - coldest) / _CURVE_STEP) + 2
            steps = np.linspace(coldest + _CURVE_CORNER, self.warm, count).tolist()
            states = [*map(stream.at, (*steps, self.cold, pinch)), first]
            for _ in range(math.ceil(math.log2(_CURVE_STEP / _CURVE_CORNER)) + 1):
                states += map(stream.at, _corners(states))
            rows += sorted((stream.side, s.enthalpy, s.temperature, s.quality) for s in states)
        return pd.DataFrame(rows, columns=["stream", "enthalpy_J_kg", "temperature_K", "quality"])

    def _cycle(self) -> Cycle:
        """It is solved again on demand, since a fluid cannot be pickled."""
        return Cycle(
            open_fluid(self.mixture, self.backend), self.conditions, finest=1.0, drops=self._drops
        )

    def _rows(self) -> dict[str, object]:
        pinch = f"{self.pinch_temperature:.2f} K"
        if self.approach:
            pinch += f" in the low-pressure stream, {self.approach:.3g} K below the other"
        kind = f"at an isothermal efficiency of {self.efficiency:g}"
        if self.efficiency == 1:
            kind = "for an ideal isothermal compressor"
        rows: dict[str, object] = {
            "Cooling": f"{self.specific_cooling / 1e3:#.4g} kJ/kg, or {self.molar_cooling:.5g} "
            f"J/mol, at {self.cold:.4g} K",
            "Pinch": pinch,
            "Work": f"{self.specific_work / 1e3:#.4g} kJ/kg, {kind}",
            "Precooling": self.precool
            and f"{self.specific_precooling / 1e3:#.4g} kJ/kg at {self.precool:.4g} K",
            "Exergy": f"efficiency of {100 * self.carnot_share:.1f} %",
        }
        if self.mass_flow and self.suction_flow:
            rows["Flow"] = f"{self.mass_flow * 3600:#.4g} kg/h for {self.load:.4g} W"
            drawn = f"drawing {self.suction_flow * 3600:#.3g} m3/h"
            rows["Compressor"] = f"{self.compressor_power:.4g} W, {drawn}, {kind}"
            rows["Precooler"] = self.precool and f"{self.precooling:.4g} W"
        if self.adiabatic_compressor_power:
            power, hottest = self.adiabatic_compressor_power, self.discharge_temperature
            rows["As described"] = f"{power:.4g} W in adiabatic stages, up to {hottest:.0f} K"
        rows |= self.recuperator.summary_rows() if self.recuperator else {}
        return rows | {"Mixture": self.mixture.name or self.mixture.describe(digits=5)}


def _corners(states: list[State]) -> list[float]:
    """The middles of the intervals in which the phases change."""
    return [
        (a.temperature + b.temperature) / 2
        for a, b in pairwise(sorted(states, key=lambda state: state.temperature))
        if a.kinds != b.kinds and b.temperature - a.temperature > _CURVE_CORNER
    ]
