"""The high pressure at which a Joule-Thomson cooler's tube passes what its compressor delivers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from mrjt.cycles import Machine
from mrjt.cycles.joule_thomson.checks import cycle_notices, leak_notices
from mrjt.cycles.joule_thomson.closed_loop import ClosedLoop, Trial
from mrjt.cycles.joule_thomson.cooler_result import CoolerResult
from mrjt.cycles.joule_thomson.cycle import Cycle
from mrjt.cycles.joule_thomson.held_loop import loop_of
from mrjt.cycles.joule_thomson.recuperator_size import RecuperatorSize
from mrjt.cycles.joule_thomson.remedies import Adviser
from mrjt.cycles.parts import OperatingPoint
from mrjt.errors import NoSolutionError
from mrjt.properties import Fluid, Mixture
from mrjt.results.keys import Kelvins, MassFlow, Pascals, Plain, SpecificEnergy, Via, Watts
from mrjt.results.notices import Notice, one_of_each


@dataclass(frozen=True, kw_only=True, repr=False)
class JouleThomsonBalance(OperatingPoint):
    """The operating point of a Joule-Thomson cooler, as `balance` gives it.

    Attributes
    ----------
    high_pressure, low_pressure : float
        In Pa.
    mass_flow : float
        The tube's flow, in kg/s.
    bypass_flow : float
        What the compressor delivers beside that, in kg/s.
    specific_cooling : float
        In J/kg.
    pinch_temperature, approach : float
        The recuperator's, in K.
    compressor_power : float
        Of all the adiabatic stages, in W.
    discharge_temperature : float
        Of the hottest stage, in K.
    circulating : Mixture
        What circulates, which in a sealed machine can differ from what was charged.
    charge : float or None
        In kg. It is None if the volumes that hold it are not given.
    inventory : dict or None
        The kilograms by part and then by component, or None unless the machine is sealed. The parts
        are "high_side", "low_side", "recuperator", "evaporator" and "oil".
    cycle : CoolerResult
        The cycle at this point, with its ``states`` and its ``recuperator``.
    tube : Rating
        The capillary tube at this point.
    mixture : Mixture
        The fluid.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> path = mrjt.example("jt-cooler") / "system.toml"
    >>> point = mrjt.balance(path, changes={"compressor.stages": 2})
    >>> round(point.cooling, 1), point.tube.choked
    (8.0, True)
    """

    kind: Plain[str] = "joule-thomson"
    """The kind of cycle."""
    cycle: CoolerResult
    inventory: Plain[dict[str, dict[str, float]] | None] = None
    bypass_flow: MassFlow = 0.0

    circulating = Via[Plain[Mixture]]("cycle.mixture")
    high_pressure = Via[Pascals]("cycle.high_pressure")
    low_pressure = Via[Pascals]("cycle.low_pressure")
    specific_cooling = Via[SpecificEnergy]("cycle.specific_cooling")
    pinch_temperature = Via[Kelvins]("cycle.pinch_temperature")
    approach = Via[Kelvins]("cycle.approach")
    recuperator = Via[Plain[RecuperatorSize]]("cycle.recuperator")
    """Its duty and its size at this point."""

    @property
    def cooling(self) -> Watts:
        """The heat that the evaporator takes in."""
        return self.mass_flow * self.specific_cooling

    @property
    def precooling(self) -> Watts:
        """The heat that the precooler removes."""
        return self.mass_flow * self.cycle.specific_precooling

    @property
    def cop(self) -> Plain[float]:
        """The cooling divided by the compressor's power."""
        return self.cooling / self.compressor_power

    def _rows(self) -> dict[str, object]:
        cold, precool = self.cycle.cold, self.cycle.precool
        return {
            "Cooling": f"{self.cooling:#.4g} W at {cold:.4g} K",
            "Precooling": precool and f"{self.precooling:#.4g} W at {precool:.4g} K",
            "Pressures": f"{self.high_pressure / 1e6:.4g} and {self.low_pressure / 1e6:.4g} MPa",
            "Approach": f"{self.approach:.3g} K",
            **self.recuperator.summary_rows(),
            "Bypass": f"{self.bypass_flow * 3600:#.3g} kg/h" if self.bypass_flow else None,
            **super()._rows(),
            **hold_up_rows(self.inventory or {}, self.circulating),
        }


def hold_up_rows(inventory: dict[str, dict[str, float]], circulating: Mixture) -> dict[str, str]:
    """What circulates and what is held back, in words, if anything is."""
    grams = {part: 1e3 * sum(masses.values()) for part, masses in inventory.items()}
    held = [f"{g:.3g} g in the {part}" for part, g in grams.items() if g and "side" not in part]
    return {"Circulating": circulating.describe(4), "Held": ", ".join(held)} if held else {}


def solve(fluid: Fluid, machine: Machine, tick: Callable[[], None]) -> JouleThomsonBalance:
    """The operating point at the cold temperature, with a remedy for each of its faults."""

    def faults_of(change: dict[str, float], tolerated: set[str]) -> Iterator[str]:
        other = loop_of(fluid, machine.changed(change), "balance", tick)
        return (notice.code for notice in other.faults(other.operating_point()))

    loop = loop_of(fluid, machine, "balance", tick)
    point = loop.operating_point()
    high = point.cycle.conditions.high_pressure
    adviser = Adviser(machine, high, faults_of)
    try:
        result = at_point(loop, point)
    except NoSolutionError as error:
        present = {notice.code for notice in loop.faults(point)}
        advice = adviser.remedy("cannot-hold-cold", present)
        raise NoSolutionError(
            f"The tube and the compressor settle at {high / 1e6:.4g} MPa. {error} {advice}"
        ) from None
    cycle = replace(result.cycle, recuperator=loop.recuperator.size(point.cycle))
    return replace(result, cycle=cycle, warnings=adviser.with_remedies(result.warnings))


def at_point(loop: ClosedLoop, point: Trial) -> JouleThomsonBalance:
    """The whole cycle at an operating point, with all of its notices."""
    fluid, conditions = point.cycle.fluid, point.cycle.conditions
    cycle = Cycle(fluid, conditions, point.cycle).carrying(point.cycle.mass_flow)
    cycle.require_cooling()
    tube = loop.tube.rating(fluid, cycle.states["tube_inlet"], conditions.evaporator_pressure)
    compression = cycle.compression(loop.compressor)
    of_cycle = one_of_each(cycle_notices(cycle, loop.compressor))
    return JouleThomsonBalance(
        **loop.fluid.origin,
        mass_flow=cycle.mass_flow,
        bypass_flow=point.bypassed,
        inventory=point.inventory.masses(fluid.mixture) if point.inventory else None,
        compressor_power=(cycle.mass_flow + point.bypassed) * compression.work,
        discharge_temperature=compression.temperature,
        cycle=CoolerResult.per_kilogram(cycle, loop.machine, loop.compressor, of_cycle),
        charge=loop.charge.mass if loop.charge else None,
        states=cycle.states,
        tube=tube,
        warnings=one_of_each(
            of_cycle,
            leak_notices(cycle, loop.leak(conditions.cold)),
            loop.recuperator.notices_for(cycle),
            tube.warnings,
            _bypass_notices(point),
            loop.charge.volumes.notices_for(cycle, loop.charge.mass) if loop.charge else (),
            loop.notices(),
        ),
    )


def _bypass_notices(point: Trial) -> Iterator[Notice]:
    if point.bypassed:
        share = point.bypassed / (point.bypassed + point.cycle.mass_flow)
        yield Notice(
            "bypass-open",
            f"The bypass is open with the cold end at {point.temperature:.4g} K. It takes "
            f"{100 * share:.2g} % of the compressor's flow, which then cools nothing.",
        )
