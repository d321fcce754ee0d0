"""The time that a sealed Joule-Thomson cooler takes from rest to its cold temperature.

The gas settles far sooner than the metal cools. So at each temperature T of the cold end the
machine is at its balance, and `C dT/dt = heat leak - cooling` gives the time.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from mrjt.cycles import Machine, MachineLike
from mrjt.cycles.joule_thomson.balance import at_point
from mrjt.cycles.joule_thomson.checks import extreme_notices, leak_notices
from mrjt.cycles.joule_thomson.closed_loop import Trial
from mrjt.cycles.joule_thomson.held_loop import loop_of
from mrjt.cycles.joule_thomson.march import LEAK, March
from mrjt.cycles.joule_thomson.remedies import Adviser
from mrjt.cycles.parts import METALS, Geometry, specific_heat
from mrjt.errors import InputError, NoSolutionError, choose
from mrjt.inputs.machines import CooldownInputs
from mrjt.inputs.public import public
from mrjt.properties import Fluid, Mixture, open_fluid
from mrjt.results.keys import Kelvins, Kilograms, Pascals, Plain, Seconds
from mrjt.results.notices import Notice, one_of_each
from mrjt.results.summaries import MixtureResult

if TYPE_CHECKING:
    import pandas as pd

_PLACES = (np.arange(8) + 0.5) / 8  # along a recuperator, from its warm end
_LEFT_OUT = Notice(
    "cooldown-unverified",
    "This cool-down has not been compared with a measured machine. It leaves out the heat that the "
    "held liquid gives up as it condenses. Unless the recuperator has a UA or a length, its "
    "approach stays the same throughout.",
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Cooldown(MixtureResult):
    """The start-up of a sealed cooler, as `cooldown` gives it.

    Attributes
    ----------
    time : float or None
        The time to reach the cold temperature, in s. It is None if the machine stalls.
    lowest_temperature : float
        In K.
    stall_reason : str or None
        Why the machine gets no colder, if it stalls.
    peak_pressure : float
        The highest pressure on the way, in Pa.
    peak_discharge_temperature : float
        The compressor's hottest discharge on the way, in K.
    mass : float
        The charge, in kg.
    curve : DataFrame
        A row for each operating point, with the unit in each column's name. It holds only
        numbers, so each mole fraction that circulates has a column, such as ``circulating_N2``.
    circulating : tuple of Mixture
        What circulates at each of those points.
    mixture : Mixture
        The charge.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> sealed = {
    ...     "machine.high_volume": "0.3 L", "machine.low_volume": "2 L",
    ...     "machine.fill_pressure": "4.5 bar", "machine.heat_capacity": "150 J/K",
    ...     "machine.bypass_pressure": "20 bar", "compressor.stages": 4,
    ... }
    >>> path = mrjt.example("jt-cooler") / "system.toml"
    >>> start_up = mrjt.cooldown(path, changes=sealed, cold="250 K")
    >>> list(start_up.curve.columns[:3])
    ['time_s', 'temperature_K', 'high_pressure_Pa']
    """

    time: Seconds | None
    lowest_temperature: Kelvins
    stall_reason: Plain[str | None]
    peak_pressure: Pascals
    peak_discharge_temperature: Kelvins
    mass: Kilograms
    curve: Plain["pd.DataFrame"] = field(repr=False, compare=False)
    circulating: tuple[Mixture, ...] = field(default=(), compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON-ready values.

        Each row of `curve` has `time_s`, `temperature_K`, `high_pressure_Pa`, `low_pressure_Pa`,
        `mass_flow_kg_s`, `cooling_W`, `heat_leak_W`, `discharge_temperature_K`, `bypass_flow_kg_s`
        and the mole fractions. In JSON it also has `circulating`, as text.
        """
        values = super().to_dict()
        for row, mixture in zip(values["curve"], self.circulating, strict=False):
            row["circulating"] = mixture.as_part()
        return values

    def _rows(self) -> dict[str, object]:
        lowest = f"{self.lowest_temperature:.1f} K"
        return {
            "Time": self.time and f"{self.time / 60:.1f} min to {lowest}",
            "Stalls": self.stall_reason and f"at {lowest}",
            "Peak pressure": f"{self.peak_pressure / 1e5:.1f} bar",
            "Peak discharge": f"{self.peak_discharge_temperature:.0f} K",
            "Charge": f"{self.mass * 1e3:#.4g} g of {self.mixture}",
        }


@public
def cooldown(
    system: MachineLike,
    *,
    changes: Mapping[str, Any] | None = None,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[CooldownInputs],
) -> Cooldown:
    """Follow a sealed Joule-Thomson cooler from rest down to its cold temperature.

    Parameters
    ----------
    system : str, path, dict or Machine
        A machine file, or a dictionary of its tables. It needs a compressor, a tube, the volumes,
        a fill, and the mass or heat capacity that gets cold. The other arguments override it.

    Returns
    -------
    Cooldown
        The time, the peaks and the whole curve. A machine that stalls has a result too.

    Raises
    ------
    InputError
        If the machine has a mistake, or lacks a key that is needed.
    NoSolutionError
        If the compressor and the tube have no operating point when warm.

    Notes
    -----
    The time is integrated by the trapezoidal rule, in at least 32 steps. The heat capacity is the
    file's ``heat_capacity``, or that of a ``mass`` of copper, aluminium or stainless steel, from
    NIST's fits (Marquardt, Le and Radebaugh, 2002). A recuperator with a geometry adds its own
    metal, with an even slope of temperature along it. The heat leak grows evenly from zero at the
    warm temperature. A bypass returns to the suction whatever would raise the high pressure above
    its setting. A machine that stalls has no time, and its curve ends within 0.1 K of the stall.

    Examples
    --------
    >>> import mrjt
    >>> sealed = {
    ...     "machine.high_volume": "0.3 L", "machine.low_volume": "2 L",
    ...     "machine.fill_pressure": "4.5 bar", "machine.heat_capacity": "150 J/K",
    ...     "machine.bypass_pressure": "20 bar", "compressor.stages": 4,
    ... }
    >>> path = mrjt.example("jt-cooler") / "system.toml"
    >>> start_up = mrjt.cooldown(path, changes=sealed, cold="250 K")
    >>> round(start_up.time / 60)  # minutes
    81
    """
    machine = Machine.of(system, changes).overridden(inputs, "cooler", "recuperator")
    if "cooler" not in machine or "machine" not in machine:
        raise InputError(
            f"{machine.source or 'The machine'}: cooldown needs a cooler with a [machine] table: "
            "its high_volume, low_volume, fill_pressure and heat_capacity."
        )
    if "charge" not in machine:
        machine.require("cooldown, with no charge,", "machine.fill_pressure")
    fluid = open_fluid(machine.mixture("cooldown"), inputs.get("backend", "auto"))
    descent = Descent(fluid, machine, int(inputs.get("resolution") or 1), progress)

    def faults_of(change: dict[str, float], tolerated: set[str]) -> Iterator[str]:
        changed = machine.changed(change)
        yield from descent.glance(fluid, changed, tolerated)
        yield from fault_codes(fluid, changed, descent.march.resolution)

    adviser = Adviser(machine, descent.peak.cycle.conditions.high_pressure, faults_of)
    return descent.result(adviser.with_remedies(faults([descent])))


class Descent:
    """The operating points of one machine on its way down. `fluid` is its charge."""

    def __init__(
        self,
        fluid: Fluid,
        machine: Machine,
        resolution: float = 1,
        progress: Callable[[float], Any] | None = None,
    ) -> None:
        self._heat_capacity = _heat_capacity(machine)
        self.loop = loop_of(fluid, machine, "cooldown")
        self.march, ends = March(self.loop, resolution), self.loop.design
        self.points: list[Trial] = []
        for point in self.march:
            self.points.append(point)
            if progress:
                progress((ends.warm - point.temperature) / (ends.warm - ends.cold))
        self.peak = max(self.points, key=lambda point: point.cycle.conditions.high_pressure)

    def glance(self, fluid: Fluid, changed: Machine, tolerated: set[str]) -> Iterator[str]:
        """A changed machine's faults at the worst points, which spares most failures a march."""
        other, last = loop_of(fluid, changed, "cooldown"), self.points[-1]
        places = {self.peak.temperature: self.peak, last.temperature: last}
        if "stall" not in tolerated:
            places.setdefault(self.loop.design.cold, last)
        for temperature, near in places.items():
            for notice in other.faults(other.follow(temperature, near.log_ratio)):
                yield "stall" if notice.code == "cannot-hold-cold" else notice.code

    def result(self, found: Sequence[Notice]) -> Cooldown:
        """With these faults, and then the notices of `balance` at its end."""
        loop, stall, last, curve = self.loop, self.march.stall, self.points[-1], self._curve()
        assert loop.charge is not None
        leak: list[Notice] = []
        if stall == LEAK:
            with suppress(NoSolutionError):  # the stall has been told in any case
                coldest = loop.follow(loop.design.cold, last.log_ratio)
                if coldest.cooling > 0:
                    leak += leak_notices(coldest.cycle, loop.leak(loop.design.cold))
        at_end = () if last.cycle.conditions.is_idle else at_point(loop, last).warnings
        return Cooldown(
            **loop.fluid.origin,
            time=None if stall else float(curve.time_s.iloc[-1]),
            lowest_temperature=last.temperature,
            stall_reason=stall and found[0].partition(" K. ")[2],
            peak_pressure=float(curve.high_pressure_Pa.max()),
            peak_discharge_temperature=float(curve.discharge_temperature_K.max()),
            mass=loop.charge.mass,
            curve=curve,
            circulating=tuple(point.cycle.fluid.mixture for point in self.points),
            warnings=one_of_each(
                found, leak, loop.fluid.warnings, at_end, loop.notices(), [_LEFT_OUT]
            ),
        )

    def _curve(self) -> "pd.DataFrame":
        import pandas as pd

        loop, net, times = self.loop, self.march.net, [0.0]
        for warmer, colder in pairwise(self.points):
            # By the trapezoidal rule, so that the heat drawn over a step is what the metal lost.
            fall = warmer.temperature - colder.temperature
            heat = self._heat_capacity(colder.temperature + fall / 2) * fall
            times.append(times[-1] + 2 * heat / (net(warmer) + net(colder)))
        return pd.DataFrame(
            {
                "time_s": time,
                "temperature_K": point.temperature,
                "high_pressure_Pa": point.cycle.conditions.high_pressure,
                "low_pressure_Pa": point.cycle.conditions.low_pressure,
                "mass_flow_kg_s": point.cycle.mass_flow,
                "cooling_W": point.cooling,
                "heat_leak_W": loop.leak(point.temperature),
                "discharge_temperature_K": point.cycle.compression(loop.compressor).temperature,
                "bypass_flow_kg_s": point.bypassed,
            }
            | {f"circulating_{n}": x for n, x in point.cycle.fluid.mixture.mole_fractions.items()}
            for time, point in zip(times, self.points, strict=True)
        )


def fault_codes(fluid: Fluid, machine: Machine, resolution: float) -> Iterator[str]:
    """The code of each fault on a machine's way down, as soon as it is met."""
    march = March(loop_of(fluid, machine, "cooldown"), resolution)
    for point in march:
        yield from (n.code for n in march.loop.faults(point) if n.level == "hazard")
        yield from ["stall"] if march.stall else []
    yield from ["stall"] if march.stall else []


def faults(descents: Sequence[Descent]) -> list[Notice]:
    """A stall, and the hazards at the worst points of all these ways down."""
    cycles = [point.cycle for descent in descents for point in descent.points]
    found = list(extreme_notices(cycles, descents[0].loop.compressor))
    for descent in descents:
        if stall := descent.march.stall:
            day = f", in a room at {descent.loop.design.warm:.4g} K" * (len(descents) > 1)
            text = f"The machine stalls at {descent.points[-1].temperature:.1f} K{day}. {stall}"
            return [Notice("stall", text), *found]
    return found


def _heat_capacity(machine: Machine) -> Callable[[float], float]:
    """That of the cold end by its temperature, with the share of a recuperator that has a geometry.

    The recuperator's temperature is taken to be even along it, so about half of it counts.
    """
    fixed, mass, material = (
        machine[f"machine.{key}"] for key in ("heat_capacity", "mass", "material")
    )
    with machine.blaming("machine"):
        metal = material and choose("material", material, METALS)[0]
        if bool(mass) != bool(metal) or bool(fixed) == bool(mass):
            raise InputError(
                "cooldown needs either a heat_capacity, or both a mass and a material."
            )
    geometry, warm = Geometry.of(machine, "cooldown"), machine["cooler.warm"]

    def capacity(temperature: float) -> float:
        own = fixed or mass * specific_heat(metal, temperature)
        if geometry is None:
            return float(own)
        along = [specific_heat(geometry.material, t) for t in warm + _PLACES * (temperature - warm)]
        tubing = geometry.mass_per_metre * machine["recuperator.length"]
        return float(own + tubing * np.mean(_PLACES * along))

    return capacity
