"""From a mixture and two pressures to cooling, work, a flow and a tube to cut."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from mrjt.capillary import Selection, select
from mrjt.capillary.flow import inlet_argument
from mrjt.cycles import Machine, MachineLike
from mrjt.cycles.joule_thomson.checks import cycle_notices, geometry_notices, leak_notices
from mrjt.cycles.joule_thomson.cooler_result import CoolerResult
from mrjt.cycles.joule_thomson.cycle import Conditions, Cycle
from mrjt.cycles.joule_thomson.recuperator import Recuperator, is_rated, recuperator_of
from mrjt.cycles.parts import AdiabaticCompressor, Compressor, IsothermalCompressor
from mrjt.errors import InputError, NoSolutionError
from mrjt.inputs import checks
from mrjt.inputs.declaration import declared
from mrjt.inputs.machines import CoolerInputs, TubeChoices
from mrjt.inputs.public import public
from mrjt.inputs.tubes import StockOptions
from mrjt.properties import Fluid, Mixture, open_fluid
from mrjt.results.notices import Notice, one_of_each

_STOCK = *declared(StockOptions), "resolution"


@public
def cooler(
    machine: MachineLike = None,
    *,
    changes: Mapping[str, Any] | None = None,
    **inputs: Unpack[CoolerInputs],
) -> CoolerResult:
    """Solve a Joule-Thomson cycle with a recuperator, between two given pressures.

    It needs the mixture as it circulates, both pressures, and the cold and the warm temperature.
    The result is then for each kilogram of flow. A `load` or a `mass_flow` adds the powers, the
    recuperator's size and the stock tubes. A `ua` needs one of those two, and no `approach`.

    Parameters
    ----------
    machine : str, path, dict or Machine, optional
        A machine file, or a dictionary of its tables. The other arguments override it.

    Returns
    -------
    CoolerResult
        The cooling, the pinch, the work and the states round the cycle.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If the mixture cannot reach `cold`. The message says how cold it can get.

    Notes
    -----
    The pinch is sought every 4 K wherever it could lie, and a kink is located to 0.00001 K. The
    isothermal compressor's work is ``dh - T_warm ds``, divided by its efficiency. A stated pressure
    drop is spread evenly over the low stream's rise in temperature, and the compressor draws at
    `low_pressure`.

    A precooler stands between two recuperators. The cold one alone sets the cooling, and the
    precooler removes the heat that the warm one cannot. The two share one approach, and a given
    `ua` is their sum. A `ua` is rated at `mass_flow`, or else at the flow of the load or of the
    file's compressor, by finding the approach that needs it, down to 0.01 K.

    The sensitivity gives the cooling with a room 5 K warmer, without the aftercooler's condensate,
    and with each fraction 5 % off. On CoolProp it also moves any doubtful binary pairs by their
    held-out errors. A warning says when 5 K costs more than a tenth, when liquid leaves the
    aftercooler or reaches the compressor, and when a component may freeze.

    Examples
    --------
    >>> import mrjt
    >>> cycle = mrjt.cooler(
    ...     mixture="CH4:45,C2H6:20,C3H8:35", high_pressure="18 bar", low_pressure="2.5 bar",
    ...     cold="160 K", warm="300 K", approach="3 K",
    ... )
    >>> round(cycle.specific_cooling / 1e3)  # kJ/kg
    25
    """
    given: dict[str, Any] = {name: x for name, x in inputs.items() if x is not None}
    machine = Machine.of(machine, changes).overridden(inputs, "cooler", "tube", "recuperator")
    has_flow = "cooler.load" in machine or "cooler.mass_flow" in machine
    if ("ua" in given and given.get("approach")) or (
        is_rated(machine) and not has_flow and "compressor" not in machine
    ):
        if "recuperator.ua" not in machine:
            raise InputError("A recuperator's geometry needs a load, a mass flow or a compressor.")
        raise InputError(
            "To rate a recuperator, give its UA and the mass flow or the load, and no approach."
        )
    for_tube = sorted(given.keys() & {*_STOCK, *declared(TubeChoices)})
    if for_tube and not (has_flow or is_rated(machine)):
        raise InputError(
            f"The {for_tube[0].replace('_', ' ')} is for the tube, which needs a load."
        )
    conditions = Conditions.of(machine, "cooler")
    fluid = open_fluid(circulating(machine, "cooler"), given.get("backend", "auto"))
    return design_point(machine, fluid, conditions, {k: given[k] for k in _STOCK if k in given})


def circulating(machine: Machine, command: str) -> Mixture:
    """The mixture that circulates at the machine's design point."""
    key = "cooler.circulating" if "cooler.circulating" in machine else "mixture"
    return machine.mixture(command, key)


def design_point(
    machine: Machine, fluid: Fluid, conditions: Conditions, stock: Mapping[str, Any]
) -> CoolerResult:
    """The cooler of a machine with this fluid; with a flow, also its recuperator and its tubes."""
    if not (machine["cooler.load"] or machine["cooler.mass_flow"] or is_rated(machine)):
        cycle, compressor = Cycle(fluid, conditions), _compressor(machine)
        cycle.require_cooling()
        warnings = one_of_each(machine.notices(), cycle_notices(cycle, compressor))
        return CoolerResult.per_kilogram(cycle, machine, compressor, warnings)
    cycle, recuperator = flowing(machine, fluid, conditions, "cooler", stock.get("resolution", 1))
    return at_flow(machine, cycle, recuperator, stock)


def at_flow(
    machine: Machine, cycle: Cycle, recuperator: Recuperator, stock: Mapping[str, Any]
) -> CoolerResult:
    """The result for a cycle that has its flow."""
    compressor = _compressor(machine)
    selection, of_tubes = _tubes(cycle, machine, stock)
    warnings = one_of_each(
        machine.notices(),
        cycle_notices(cycle, compressor),
        recuperator.notices_for(cycle),
        geometry_notices(machine),
        leak_notices(cycle, 0.999 * machine["machine.heat_leak"]),  # a load may be just the leak
        of_tubes,
    )
    result = CoolerResult.per_kilogram(cycle, machine, compressor, warnings)
    load = machine["cooler.load"] or cycle.mass_flow * cycle.cooling
    return replace(result, load=load, selection=selection, recuperator=recuperator.size(cycle))


def flowing(
    machine: Machine, fluid: Fluid, conditions: Conditions, command: str, resolution: int = 1
) -> tuple[Cycle, Recuperator]:
    """The cycle with the machine's flow, or that of its load, or else that of its compressor."""
    load, mass_flow = machine["cooler.load"], machine["cooler.mass_flow"]
    if load and mass_flow:
        checks.exactly_one({"load": load, "mass flow": mass_flow})
    cycle = Cycle(fluid, conditions)
    cycle.require_cooling()
    if not (load or mass_flow):
        pump = AdiabaticCompressor.of(machine, f"{command} with a recuperator and no flow")
        mass_flow = delivery(pump, cycle)

    def flow(cooling: float) -> float:
        if cooling <= 0:
            raise NoSolutionError("That leaves no cooling.")
        return float(mass_flow or load / cooling)

    recuperator = recuperator_of(machine, command, resolution)
    cycle = recuperator.settle(cycle, flow)
    if cycle.conditions.is_idle:
        raise NoSolutionError("The recuperator is so small that its cold stage would do nothing.")
    cycle.require_cooling()
    return cycle.carrying(flow(cycle.cooling)), recuperator


def delivery(compressor: AdiabaticCompressor, cycle: Cycle) -> float:
    """The mass flow of this compressor between the cycle's pressures, which must give one."""
    mass_flow = compressor.mass_flow(cycle.fluid, cycle.intake, cycle.conditions.high_pressure)
    if mass_flow == 0:
        raise NoSolutionError("At this pressure ratio, the compressor delivers nothing.")
    return mass_flow


def _compressor(machine: Machine) -> Compressor:
    if "compressor.isentropic_efficiency" in machine:
        return AdiabaticCompressor.of(machine)
    return IsothermalCompressor(machine["cooler.efficiency"])


def _tubes(
    cycle: Cycle, machine: Machine, stock: Mapping[str, Any]
) -> tuple[Selection | None, tuple[Notice, ...]]:
    """The tubes that pass the cycle's flow: of the machine's own bore, if it has one."""
    options: Any = {name: machine[f"tube.{name}"] for name in declared(TubeChoices)}
    if "tube.diameter" in machine:
        options["bores"] = [machine["tube.diameter"]]
    try:
        selection = select(
            mixture=cycle.fluid.mixture,
            backend=cycle.fluid.backend,
            inlet_pressure=cycle.states["tube_inlet"].pressure,
            outlet_pressure=cycle.conditions.evaporator_pressure,
            mass_flow=cycle.mass_flow,
            **options | inlet_argument(cycle.states["tube_inlet"]) | dict(stock),
        )
    except NoSolutionError as error:
        return None, (Notice("no-tube", f"There is no tube to suggest. {error}"),)
    return selection, selection.warnings
