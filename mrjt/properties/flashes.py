"""States that a backend does not give directly, found from those that it does."""

import math

from mrjt.errors import ConvergenceError, InputError, OutOfRangeError
from mrjt.numerics import find_root_from
from mrjt.properties.fluid import Fluid
from mrjt.properties.state import State

_EXPONENT = 0.15  # (k - 1) / k of a typical refrigerant, for a first guess


def at_entropy(fluid: Fluid, pressure: float, entropy: float, start: State) -> State:
    """The state of this entropy, by Newton's method on `dh = T ds` from any state of the fluid."""
    head = start.pressure * start.specific_volume / _EXPONENT
    state, enthalpy = start, start.enthalpy + head * ((pressure / start.pressure) ** _EXPONENT - 1)
    for attempt in range(60):
        try:
            state = fluid.at_enthalpy(pressure, enthalpy, near=[state])
        except OutOfRangeError:  # a step toward the cold overshoots, so draw back
            if attempt > 40 or state.pressure != pressure:
                raise
            enthalpy = (enthalpy + state.enthalpy) / 2
            continue
        step = state.temperature * (entropy - state.entropy)
        if abs(step) < 1e-3:
            return state
        enthalpy += step
    raise ConvergenceError(
        f"No state at {pressure:.6g} Pa has an entropy of {entropy:.6g} J/(kg K)."
    )


def pressure_at_density(fluid: Fluid, density: float, temperature: float) -> tuple[float, bool]:
    """The pressure in a vessel that holds this much, and whether some of it is liquid."""

    def state(log_pressure: float) -> State:
        try:
            return fluid.at_temperature(math.exp(log_pressure), temperature)
        except InputError:  # a pure fluid, exactly at its boiling point
            return fluid.at_quality(math.exp(log_pressure), 0.5)

    ideal = density * 8.314 * temperature / fluid.mixture.molar_mass
    root = find_root_from(
        lambda x: math.log(state(x).density / density), math.log(ideal), 0.05, 1e-9
    )
    if root is None:
        raise ConvergenceError(f"No pressure gives {density:.5g} kg/m3 at {temperature:.5g} K.")
    found = state(root)  # a pure fluid that boils leaps past the density here
    return found.pressure, found.quality < 1 or not math.isclose(
        found.density, density, rel_tol=1e-4
    )
