"""What to put into an evacuated machine, step by step."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

from mrjt.cycles import Machine, MachineLike
from mrjt.cycles.joule_thomson.charge import Charge, charged_for, is_sealed
from mrjt.cycles.joule_thomson.cooler import circulating, flowing
from mrjt.cycles.joule_thomson.cycle import Conditions, Cycle
from mrjt.cycles.joule_thomson.inventory import Volumes
from mrjt.cycles.joule_thomson.recuperator import is_rated
from mrjt.errors import InputError
from mrjt.inputs.machines import FillInputs
from mrjt.inputs.public import public
from mrjt.properties import Mixture, Shift, open_fluid, pressure_at_density, vapor_pressure
from mrjt.results.keys import CubicMetres, Kelvins, Keyed, Kilograms, Pascals, Plain
from mrjt.results.notices import Notice, coded, joined
from mrjt.results.summaries import MixtureResult
from mrjt.units import ATMOSPHERE

if TYPE_CHECKING:
    from mrjt.experiment import Run

_NO_SHIFT = Notice(
    "circulating-not-charge",
    "The shift of composition is not included. Heavy components stay behind in the oil and the "
    "cold parts, so a lighter mixture will circulate. A run with samples (--like) allows for that.",
)


@dataclass(frozen=True)
class FillStep(Keyed):
    """One component, and the absolute pressure once it is in and the gas has mixed and settled."""

    component: Plain[str]
    """The fluid to add."""
    mass: Kilograms
    """The mass to add."""
    pressure: Pascals
    """The absolute pressure once it is in."""
    by_mass: str | None
    """Why the gauge cannot be trusted for this step, if that is so."""

    @property
    def gauge_pressure(self) -> Pascals:
        """The same pressure, above an atmosphere of 101.325 kPa."""
        return self.pressure - ATMOSPHERE

    def to_dict(self) -> dict[str, Any]:
        """The step as JSON-ready values, with the unit in each key.

        `by_mass` says whether the step must be weighed.
        """
        return super().to_dict() | {"by_mass": self.by_mass is not None}


@dataclass(frozen=True, kw_only=True, repr=False)
class Fill(MixtureResult):
    """A charge and the steps that put it in, as `fill` gives them.

    Attributes
    ----------
    charge : Mixture
        The composition to put in.
    mass : float
        Its mass, in kg.
    steps : tuple of FillStep
        Each has a ``component``, its ``mass`` in kg, and the absolute ``pressure`` in Pa once it is
        in. ``by_mass`` says why, if the gauge cannot be trusted for that step.
    volume : float
        In m3.
    pressure, temperature : float
        Of the full machine at rest, in Pa and in K.
    shift : Shift or None
        The shift of composition that was allowed for, if ``like`` was given.
    mixture : Mixture
        The mixture that was asked for.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> charge = mrjt.fill(
    ...     mixture="N2:30,CH4:40,C2H6:30", volume="2 L", pressure="8 bar", temperature="22 C"
    ... )
    >>> round(charge.mass * 1e3, 1), round(charge.flammable_mass * 1e3, 1)  # g
    (15.9, 10.3)
    """

    charge: Plain[Mixture]
    mass: Kilograms
    steps: Plain[tuple[FillStep, ...]]
    volume: CubicMetres
    pressure: Pascals
    temperature: Kelvins
    shift: Plain[Shift | None]

    @property
    def flammable_mass(self) -> Kilograms:
        """Of the components that burn when alone."""
        shares = zip(self.charge.components, self.charge.mass_fractions.values(), strict=True)
        return self.mass * math.fsum(share for component, share in shares if component.flammable)

    def _rows(self) -> dict[str, object]:
        return {
            "Charge": self.charge.describe(4),
            "Mass": f"{self.mass * 1e3:#.4g} g, with {self.flammable_mass * 1e3:#.3g} g flammable",
            "Circulates": self.shift and f"{self.mixture.describe(4)}; {self.shift.describe()}",
            "To circulate": None if self.shift or self.mixture == self.charge else self.mixture,
        }


@public
def fill(
    machine: MachineLike = None,
    *,
    changes: Mapping[str, Any] | None = None,
    like: "Run | str | os.PathLike[str] | None" = None,
    **inputs: Unpack[FillInputs],
) -> Fill:
    """Find the masses and the pressures that fill an evacuated machine.

    The least volatile fluid goes in first. If the machine has a design point and no charge, the
    charge is the one that makes its mixture circulate at that point's pressures.

    Parameters
    ----------
    machine : str, path, dict or Machine, optional
        A machine file, or a dictionary of its tables. The other arguments override it.
    like : Run, str or path, optional
        A run with samples. `mixture` is then what should circulate, and the charge allows for the
        shift of composition that the samples show.

    Returns
    -------
    Fill
        The charge, and the steps that put it in.

    Raises
    ------
    InputError
        If an argument is malformed, or the volume or the amount of the charge is missing.

    Notes
    -----
    A step must be weighed if some of the charge then condenses, or if the pressure passes that in
    its cylinder.

    With `like`, each fraction is divided by its mean ratio of circulating to charged in that run's
    samples. A component that the run lacks follows the pattern of solution in oil that fits the
    others, with a warning.

    Examples
    --------
    >>> import mrjt
    >>> charge = mrjt.fill(
    ...     mixture="N2:30,CH4:40,C2H6:30", volume="2 L", pressure="8 bar", temperature="22 C"
    ... )
    >>> [(step.component, round(step.pressure / 1e5, 1)) for step in charge.steps]  # bar
    [('C2H6', 2.4), ('CH4', 5.6), ('N2', 8.0)]
    """
    given: dict[str, Any] = dict(inputs)
    at_rest = {f"fill_{name}": given.get(name) for name in ("pressure", "temperature")}
    machine = Machine.of(machine, changes).overridden(given | at_rest, "machine")
    if machine.source is None and "machine.high_volume" not in machine and not given.get("volume"):
        raise InputError("The volume is missing, and fill needs it. Give it, or a machine file.")
    backend = given.get("backend", "auto")
    warnings: list[Notice] = []
    is_wanted = like is not None and "cooler.circulating" in machine
    if like is None and "cooler.high_pressure" in machine and not is_sealed(machine):
        if given.get("volume"):
            raise InputError("A whole volume needs a fill pressure too, or a charge.")
        machine, warnings = _for_design_point(machine, backend)
        is_wanted = True
    is_designed = "cooler.circulating" in machine
    wanted = machine.mixture("fill", "cooler.circulating" if is_wanted else "mixture")
    shift, charge = None, wanted if like else machine.mixture("fill")
    if like is not None:
        shift, warnings = _shift_in(like)
        charge = shift.charge_for(wanted)
        warnings += [*wanted.warnings, *coded(shift.notices_for(charge), "shift-uncertain")]
    fluid = open_fluid(charge, backend)
    held = Charge(fluid, machine, "fill", given.get("volume") or 0.0)
    if len(charge.components) > 1 and not (shift or (held.volumes.has_hold_up and is_designed)):
        warnings.append(_NO_SHIFT)
    if held.temperature < min(c.critical_temperature for c in charge.components):
        held.require_gas()
    steps = tuple(_steps(charge, held, fluid.backend))
    for reason in dict.fromkeys(step.by_mass for step in steps if step.by_mass):
        names = ", ".join(step.component for step in steps if step.by_mass == reason)
        warnings.append(Notice("fill-by-mass", f"Fill {names} by mass: {reason}."))
    warnings += [*held.notices, *machine.notices()]
    return Fill(
        mixture=wanted,
        backend=fluid.backend,
        backend_version=fluid.backend_version,
        charge=charge,
        mass=held.mass,
        steps=steps,
        volume=held.volume,
        pressure=held.pressure,
        temperature=held.temperature,
        shift=shift,
        warnings=joined([*fluid.warnings, *fluid.notices_for([held.rest]), *warnings]),
    )


def _for_design_point(machine: Machine, backend: str) -> tuple[Machine, list[Notice]]:
    """The machine with the charge for its design point. Its compressor sets the flow, if it can."""
    command = "fill, with no charge or fill pressure,"
    fluid = open_fluid(circulating(machine, command), backend)
    conditions, volumes = Conditions.of(machine, command), Volumes.of(machine, command)
    cycle = Cycle(fluid, conditions)
    if is_rated(machine):
        flows = ["cooler.load", "cooler.mass_flow"] if "compressor.displacement" in machine else []
        cycle, _ = flowing(machine.changed(dict.fromkeys(flows)), fluid, conditions, "fill")
    cycle.require_cooling()
    machine = charged_for(machine, cycle, command)
    return machine, list(volumes.notices_for(cycle, machine["charge"]))


def _shift_in(like: "Run | str | os.PathLike[str]") -> tuple[Shift, list[Notice]]:
    from mrjt.experiment import Run, read_run

    run = like if isinstance(like, Run) else read_run(like)
    pairs = [(p.charge, p.circulating) for p in run.points if p.charge and p.circulating]
    pairs = [pair for pair in pairs if len(pair[0].components) > 1]
    if not pairs:
        raise InputError(
            f"The run {run.name!r} has no sample of what circulates, so it shows no shift. Add "
            "samples to its rig.toml and ingest it again, or leave --like out."
        )
    simulated = Notice("simulated-data", "The shift rests on simulated data.")
    return Shift.of(pairs), [simulated] if run.simulated else []


def _steps(charge: Mixture, held: Charge, backend: str) -> Iterator[FillStep]:
    """A cylinder can deliver only up to its vapour pressure, so the lowest of those goes first."""
    temperature, density = held.temperature, held.mass / held.volume
    cylinders = {c: vapor_pressure(c, temperature, backend) for c in charge.components}
    masses = dict(zip(charge.components, charge.mass_fractions.values(), strict=True))
    order = sorted(cylinders, key=lambda c: (cylinders[c], -c.critical_temperature))
    for count, component in enumerate(order, 1):
        inside = open_fluid(charge.part(order[:count]), backend)
        filled = density * math.fsum(masses[c] for c in order[:count])
        pressure, wet = pressure_at_density(inside, filled, temperature)
        reason = "some of the charge condenses, so the gauge is no guide" if wet else None
        if held.volumes.oil and not wet:
            reason = "the oil takes up gas, so the gauge will sink below its listed reading"
        if pressure > 1.001 * cylinders[component]:
            reason = (
                f"the pressure passes the {cylinders[component] / 1e5:.3g} bar in its cylinder, "
                "which must be warmed or the machine chilled"
            )
        yield FillStep(component.label, held.mass * masses[component], pressure, reason)
