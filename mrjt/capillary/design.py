"""The four questions about a tube: its length, flow, outlet pressure or bore, given the others."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple, Unpack

from mrjt.capillary.build_result import by_correlation, by_model
from mrjt.capillary.flow import (
    Case,
    JointTooLongError,
    Tube,
    area,
    find_diameter,
    find_flow,
    find_pressure,
)
from mrjt.capillary.refrigeration import duty_of, refrigerator_notices, take_joint
from mrjt.capillary.result import Rating, TubeResult
from mrjt.errors import ConvergenceError, FlowTooLargeError
from mrjt.inputs.public import public
from mrjt.inputs.tubes import DiameterInputs, FlowInputs, LengthInputs, PressureInputs
from mrjt.numerics import find_root_from, round_down
from mrjt.results.notices import Notice

_NEARLY_CHOKED = 0.8  # Mach number
_ON_CAPACITY = 2e-5, 2e-4  # the aim, and what is enough
_SENSITIVE = 0.1  # the rise in the outlet pressure, for a tube 1 % shorter


Answer = TubeResult | Any
"""A `TubeResult`; but with a correlation, a plain `Rating`."""


@public
def predict_length(**inputs: Unpack[LengthInputs]) -> Answer:
    """Find the length of capillary tube that passes a mass flow.

    Give the inlet's pressure, and exactly one of `inlet_temperature`, `subcooling` and `quality`.
    If the flow chokes before it reaches the outlet pressure, the length is the one that chokes at
    its exit. An `entrance_loss` of None means the same as "none".

    Returns
    -------
    TubeResult
        The tube and the flow along it, with the answer in ``length``. With a `correlation` it is a
        `Rating`, which knows nothing of the inside of the tube.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    FlowTooLargeError
        If the flow cannot enter the bore. It carries the largest flow that can.
    NoSolutionError
        If the inlet state does not exist, or the fluid freezes in the tube.
    ConvergenceError
        If no answer could be verified.

    See Also
    --------
    select : The lengths of stock bores for the same duty.
    sweep : Many tubes at once.

    Notes
    -----
    An expected range is given for a two-phase inlet of any mixture of which a tenth or more has a
    critical temperature below 230 K, with a warning below the measured qualities, which start at
    0.15. Otherwise ``expected`` is None, and ``why_no_expected`` gives the reason. A liquid inlet
    below 230 K gets a warning. If 4 K more would boil it, and so change the length by a factor of
    1.5 or more, a second warning gives both lengths.

    A `correlation` gives no exit state, profile or expected range. The flow model is still run
    once, and warns if the flow does not choke or if its length differs by more than a factor of
    1.4.

    `capacity` counts the heat from the tube's inlet enthalpy to `superheat` above the dew point.
    The heat that a joint to the suction line takes from the tube adds to it, so less flow is
    needed. The outlet temperature allows for that heat, and the profile gains
    ``suction_temperature_K``. A joined tube has no expected range, and only the chosen law's
    length. The joint must fit on the tube, and cannot go with a correlation or the separated model.
    A note suggests a joint if a refrigerator's duty evaporates between -53 and -9 C and needs under
    15 kg/h; an `exchanger_length` of zero silences it.

    Examples
    --------
    >>> import mrjt
    >>> tube = mrjt.predict_length(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", mass_flow="5 kg/h", diameter="0.8 mm",
    ... )
    >>> round(tube.length, 2), tube.choked
    (3.84, True)
    """
    case, given = _question(inputs)
    if given.correlation is not None:
        return _noted(inputs, by_correlation(case, "length", *given[:4]))
    tube, mass_flow = _for_duty(case, given, lambda flow: _entered(case, flow, given.diameter))
    if case.joint and not case.joint.fits(tube.length):
        raise JointTooLongError(
            f"The joint, {case.joint.describe()}, is longer than the tube: {mass_flow * 3600:.4g} "
            f"kg/h gets through only {tube.length:.4g} m of {tube.diameter * 1e3:.4g} mm bore. "
            "Shorten the exchanger length or the exchanger start, or choose a wider bore."
        )
    return _noted(inputs, by_model(case, tube, mass_flow, "length"))


def _entered(case: Case, mass_flow: float, diameter: float) -> Tube:
    """The tube that takes this flow; or an error with the largest flow that can enter."""
    tube = case.tube(mass_flow, diameter)
    if tube is None:
        largest = case.supply.largest_mass_flux(mass_flow / area(diameter)) * area(diameter)
        raise FlowTooLargeError(
            f"{mass_flow * 3600:.6g} kg/h cannot enter a bore of {diameter * 1e3:.6g} mm, however "
            f"short the tube. The largest flow that can is {round_down(largest * 3600):g} kg/h. "
            "Choose a wider bore, a smaller flow or a higher inlet pressure.",
            largest,
        )
    return tube


def _for_duty(case: Case, given: "_Given", solve: Callable[[float], Tube]) -> tuple[Tube, float]:
    """The tube that `solve` gives for the duty's flow, and that flow.

    The heat that the tube loses is taken up again in the evaporator, so a capacity needs less flow.
    """
    capacity, line = given.capacity, case.suction
    if not (capacity and line and line.joint.length):
        return solve(given.mass_flow), given.mass_flow
    effect, solve = capacity / given.mass_flow, cache(solve)

    def excess(log_flow: float) -> float:
        flow = math.exp(log_flow)
        share = flow * (effect + solve(flow).heat) / capacity - 1
        return share if abs(share) > _ON_CAPACITY[0] else 0.0

    # From the least flow, since a large one may end before the joint and gain nothing.
    least = math.log(capacity / (effect + float(line.gains[-1])))
    root = find_root_from(excess, least, abs(excess(least)), 1e-9, _ON_CAPACITY[1])
    if root is None:
        raise ConvergenceError(f"No flow was found that gives a capacity of {capacity:.6g} W.")
    return solve(math.exp(root)), math.exp(root)


@public
def predict_flow(**inputs: Unpack[FlowInputs]) -> Answer:
    """Find the mass flow through a capillary tube, whether it chokes or not.

    Give the inlet's pressure, and exactly one of `inlet_temperature`, `subcooling` and `quality`.

    Returns
    -------
    TubeResult
        The tube and the flow along it, with the answer in ``mass_flow``. With a `correlation` it is
        a `Rating`, which knows nothing of the inside of the tube.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If the inlet state does not exist, or the fluid freezes in the tube.
    ConvergenceError
        If no answer could be verified.

    Examples
    --------
    >>> import mrjt
    >>> tube = mrjt.predict_flow(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", length="3 m", diameter="0.8 mm",
    ... )
    >>> round(tube.mass_flow * 3600, 1)  # kg/h
    5.7
    """
    case, given = _question(inputs, "mass flow")
    length, diameter = given.length, given.diameter
    if given.correlation is not None:
        return _noted(inputs, by_correlation(case, "mass_flow", *given[:4]))
    tube, mass_flow = find_flow(case, length, diameter)
    return _noted(inputs, by_model(case, tube, mass_flow, "mass_flow", length))


def flow_through(
    case: Case, length: float, diameter: float, correlation: str | None, guess: float | None = None
) -> float:
    """The mass flow of `predict_flow` and no more, for the steps of a search."""
    diameter = case.bore(diameter)
    case.check(None, diameter)
    if correlation is not None:
        return case.power_law(correlation).mass_flow(length, diameter)
    return find_flow(case, length, diameter, guess)[1]


@public
def predict_diameter(**inputs: Unpack[DiameterInputs]) -> Answer:
    """Find the bore in which a given length of tube passes a mass flow.

    Give the inlet's pressure, and exactly one of `inlet_temperature`, `subcooling` and `quality`.

    Returns
    -------
    TubeResult
        The tube and the flow along it, with the answer in ``diameter``. With a `correlation` it is
        a `Rating`, which knows nothing of the inside of the tube.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If the inlet state does not exist, or the fluid freezes in the tube.
    ConvergenceError
        If no answer could be verified.

    Examples
    --------
    >>> import mrjt
    >>> tube = mrjt.predict_diameter(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", length="3 m", mass_flow="5 kg/h",
    ... )
    >>> round(tube.diameter * 1e3, 2)  # mm
    0.76
    """
    case, given = _question(inputs)
    if given.correlation is not None:
        return _noted(inputs, by_correlation(case, "diameter", *given[:4]))
    tube, mass_flow = _for_duty(case, given, lambda flow: find_diameter(case, given.length, flow))
    return _noted(inputs, by_model(case, tube, mass_flow, "diameter", given.length))


@public
def predict_pressure(**inputs: Unpack[PressureInputs]) -> TubeResult:
    """Find the outlet pressure at which a tube passes a mass flow.

    Give the inlet's pressure, and exactly one of `inlet_temperature`, `subcooling` and `quality`.
    If the flow just chokes the tube, the answer is the highest outlet pressure that passes it.

    Returns
    -------
    TubeResult
        The tube and the flow along it, with the answer in ``outlet_pressure``.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    FlowTooLargeError
        If the flow chokes before the end of the tube. It carries the largest that does not.
    NoSolutionError
        If the inlet state does not exist, or the fluid freezes in the tube.
    ConvergenceError
        If no answer could be verified.

    Notes
    -----
    A length within 0.003 % of the choked one counts as choked. Near the choke, or at a large
    pressure ratio, the flow hardly depends on the outlet pressure. So there is a warning above Mach
    0.8, and where a tube 1 % shorter would raise the pressure by more than 10 %. Neither a
    correlation nor a joint to the suction line can give an outlet pressure.

    Examples
    --------
    >>> import mrjt
    >>> tube = mrjt.predict_pressure(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     mass_flow="5 kg/h", length="3 m", diameter="0.8 mm",
    ... )
    >>> round(tube.outlet_pressure / 1e5, 1)  # bar
    9.5
    """
    case, given = _question(inputs, "outlet pressure")
    length = given.length
    case, tube = find_pressure(case, length, given.mass_flow, given.diameter)
    result = by_model(case, tube, given.mass_flow, None, length)
    rise = tube.pressure_at(0.99 * length) / result.outlet_pressure - 1
    if result.exit_mach >= _NEARLY_CHOKED:
        doubt = (
            "The flow is choked or nearly so, and hardly depends on the outlet pressure. The least "
            "error in the flow or the tube moves this pressure a long way."
        )
    elif rise > _SENSITIVE:
        doubt = (
            "At this pressure ratio the flow changes little with the outlet pressure: a tube 1 % "
            f"shorter would raise this pressure by {100 * rise:.0f} %."
        )
    else:
        return result
    return replace(result, warnings=(*result.warnings, Notice("sensitive-pressure", doubt)))


def _noted(inputs: Mapping[str, Any], result: Rating) -> Rating:
    notes = refrigerator_notices(inputs, result)
    return replace(result, warnings=(*result.warnings, *notes)) if notes else result


class _Given(NamedTuple):
    """The tube and its flow. What is to be solved for is zero."""

    length: float
    diameter: float
    mass_flow: float
    correlation: Any
    capacity: float | None


def _question(inputs: Mapping[str, Any], unknown: str = "") -> tuple[Case, _Given]:
    inlet, outlet, mass_flow, options, capacity = duty_of(inputs, unknown)
    joint = take_joint(options)
    length, nominal = options.pop("length", 0.0), options.pop("diameter", 0.0)
    correlation = options.pop("correlation", None)
    case = Case.of(options.pop("mixture"), inlet, outlet or None, **options)
    if joint:
        joint.check(length or math.inf)
        case = case.joined(joint)
    diameter = case.bore(nominal)
    if diameter:
        case.check(mass_flow or None, diameter)
    return case, _Given(length, diameter, mass_flow, correlation, capacity)
