"""A positive-displacement compressor."""

from dataclasses import dataclass

from mrjt.errors import ConvergenceError, OutOfRangeError
from mrjt.properties import Fluid, State


@dataclass(frozen=True)
class Compressor:
    """One adiabatic stage."""

    swept_flow: float
    """Displacement times speed, in m3/s."""
    volumetric_efficiency: float
    isentropic_efficiency: float
    clearance: float = 0.0
    """The dead volume, as a fraction of the displacement."""

    def mass_flow(self, fluid: Fluid, suction: State, pressure: float) -> float:
        """What it delivers at this pressure. Gas left in the clearance expands again first."""
        filled = 1.0
        if self.clearance:
            swelling = _isentropic(fluid, suction, pressure).density / suction.density
            filled = max(1 - self.clearance * (swelling - 1), 0.0)
        return self.swept_flow * self.volumetric_efficiency * filled * suction.density

    def discharge(self, fluid: Fluid, suction: State, pressure: float) -> State:
        """The state that it delivers."""
        ideal = _isentropic(fluid, suction, pressure)
        work = (ideal.enthalpy - suction.enthalpy) / self.isentropic_efficiency
        return _compressed(fluid, pressure, suction.enthalpy + work, ideal)


def _isentropic(fluid: Fluid, start: State, pressure: float) -> State:
    """The state of the same entropy, by Newton's method on `dh = T ds` at the new pressure."""
    exponent = 0.15  # (k - 1) / k of a typical refrigerant, for a first guess
    head = start.pressure * start.specific_volume / exponent
    enthalpy = start.enthalpy + head * ((pressure / start.pressure) ** exponent - 1)
    state = start
    for _ in range(30):
        state = _compressed(fluid, pressure, enthalpy, state)
        step = state.temperature * (start.entropy - state.entropy)
        if abs(step) < 1e-3:
            return state
        enthalpy += step
    raise ConvergenceError(f"No state at {pressure:.6g} Pa has the entropy of the suction gas.")


def _compressed(fluid: Fluid, pressure: float, enthalpy: float, near: State) -> State:
    try:
        return fluid.at_enthalpy(pressure, enthalpy, near=[near])
    except OutOfRangeError as error:
        raise OutOfRangeError(
            f"One stage of compression to {pressure / 1e6:.3g} MPa leaves the fluid's range. "
            f"{error} Choose a wider or shorter tube, or a smaller compressor."
        ) from None
