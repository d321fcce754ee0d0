"""One state of a mixture, asked for by a user."""

from dataclasses import dataclass, fields
from typing import Annotated, Any, Unpack

from mrjt import units
from mrjt.errors import InputError
from mrjt.inputs import checks
from mrjt.inputs.declaration import with_defaults
from mrjt.inputs.parameters import StateInputs
from mrjt.inputs.public import public
from mrjt.properties.backends import open_fluid
from mrjt.properties.flashes import at_entropy
from mrjt.properties.fluid import Fluid
from mrjt.properties.library import load_mixture
from mrjt.properties.saturation import saturated_state
from mrjt.properties.state import Phase, State
from mrjt.results.keys import Plain, Suffix
from mrjt.results.notices import joined
from mrjt.results.summaries import MixtureResult


@dataclass(frozen=True, kw_only=True)
class ThermalPhase(Phase):
    """A phase, with what the transfer of heat needs to know of it."""

    heat_capacity: Annotated[float, Suffix("J_kg_K")]
    """At constant pressure and the phase's own composition."""
    thermal_conductivity: Annotated[float, Suffix("W_m_K")]
    """The thermal conductivity."""


@dataclass(frozen=True, kw_only=True, repr=False)
class StateResult(State, MixtureResult):
    """What `state` returns. It has all that a `State` has.

    Attributes
    ----------
    sound_speed : float
        In m/s, of the phases moving together and staying in equilibrium.
    phases : tuple of Phase
        Each also has a ``heat_capacity`` in J/(kg K) and a ``thermal_conductivity`` in W/(m K).
    expanded : StateResult or None
        The state after a throttle, if ``expand_to`` was given.
    mixture : Mixture
        The fluid.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> gas = mrjt.state(mixture="N2", pressure="100 bar", temperature=300, expand_to="1 bar")
    >>> round(gas.expanded.temperature)
    282
    """

    sound_speed: Annotated[float, Suffix("m_s")]
    phases: Plain[tuple[ThermalPhase, ...]]
    expanded: "StateResult | None" = None

    def to_dict(self) -> dict[str, Any]:
        """The state as JSON-ready values, with the unit in each key.

        It also has `surface_tension_N_m`, if there are a vapour and a liquid, and `expanded`, if an
        expansion was asked for.
        """
        expanded = {"expanded": self.expanded.to_dict()} if self.expanded else {}
        return super().to_dict() | {"surface_tension_N_m": self.surface_tension} | expanded

    def _rows(self) -> dict[str, object]:
        first = {"State": "", "Expanded": self.expanded and self.expanded.describe()}
        return first | super()._rows() | {"Mixture": self.mixture}


@public
def state(**inputs: Unpack[StateInputs]) -> StateResult:
    """Find the equilibrium state of a mixture, with each of its phases.

    Give a pressure and one of the temperature, quality, enthalpy and entropy; or give a
    temperature and a quality. Enthalpy and entropy count from the backend's own zeros. They are
    for each kilogram, unless their unit is molar.

    Returns
    -------
    StateResult
        The state. With `expand_to`, its ``expanded`` is the state after an isenthalpic expansion.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If no such state exists.
    ConvergenceError
        If no answer could be verified.

    Notes
    -----
    Near a critical point, or over a dissolved gas, two states can have the same quality. mrjt
    prefers the one whose vapour grows as the fluid is warmed or its pressure falls. That is the
    colder of two bubble points, or the lower in pressure of two dew points. Before it refuses a
    quality, it follows the line of that quality to both ends. REFPROP is asked by pressure only, so
    it can miss a state on the other branch. That is an error, or with the backend "auto" a change
    to CoolProp.

    A single phase is called "vapor" if it is less dense than at its critical point, or if it is
    above 1.1 times its critical temperature.

    Examples
    --------
    >>> import mrjt
    >>> boiling = mrjt.state(mixture="N2:40,CH4:60", pressure="10 bar", temperature="130 K")
    >>> boiling.kinds, round(boiling.quality, 2)
    (('vapor', 'liquid'), 0.59)
    """
    given = with_defaults(StateInputs, inputs)
    others = {k: getattr(given, k) for k in ("temperature", "quality", "enthalpy", "entropy")}
    temperature, quality, enthalpy, entropy = others.values()
    pressure, expand_to = given.pressure, given.expand_to
    if pressure is not None:
        checks.exactly_one(others)
    elif [value is None for value in others.values()] != [False, False, True, True]:
        raise InputError("Give a pressure and one other property, or a temperature and a quality.")
    fluid = open_fluid(load_mixture(given.mixture, given.basis), given.backend)
    if pressure and quality is not None:
        found = fluid.at_quality(pressure, quality)
    elif temperature and quality is not None:
        found = saturated_state(fluid, temperature, quality)
    elif pressure and temperature:
        found = fluid.at_temperature(pressure, temperature)
    elif pressure and enthalpy is not None:
        found = fluid.at_enthalpy(pressure, _per_kilogram("enthalpy", enthalpy, fluid))
    elif pressure:
        gas = fluid.at_temperature(
            pressure, 1.1 * max(c.critical_temperature for c in fluid.mixture.components)
        )
        found = at_entropy(fluid, pressure, _per_kilogram("entropy", entropy, fluid), gas)
    if expand_to is None:
        return _result(fluid, found)
    if expand_to >= found.pressure:
        raise InputError(
            f"An expansion must end below the {found.pressure / 1e6:.4g} MPa that it starts from."
        )
    expanded = fluid.at_enthalpy(expand_to, found.enthalpy, near=[found])
    return _result(fluid, found, _result(fluid, expanded))


def _per_kilogram(name: str, given: object, fluid: Fluid) -> float:
    if isinstance(given, units.PerMole):
        given = given.value / fluid.mixture.molar_mass
    return checks.finite(name, given)


def _result(fluid: Fluid, found: State, expanded: StateResult | None = None) -> StateResult:
    phases = tuple(
        ThermalPhase(**vars(phase), heat_capacity=capacity, thermal_conductivity=conductivity)
        for phase, (capacity, conductivity) in zip(found.phases, fluid.thermal(found), strict=True)
    )
    return StateResult(
        **{f.name: getattr(found, f.name) for f in fields(State) if f.name != "phases"},
        phases=phases,
        **fluid.origin,
        warnings=joined([*fluid.warnings, *fluid.notices_for([found, *filter(None, [expanded])])]),
        expanded=expanded,
    )
