"""CoolProp's multi-fluid equation, evaluated for one phase at a time. Quantities are molar."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from CoolProp.CoolProp import DmolarT_INPUTS, iDmolar, iP, iphase_gas, iT
from numpy.typing import NDArray

from mrjt.numerics import Array
from mrjt.properties.components import GAS_CONSTANT, Component

# Between its spinodals the equation swings wildly, and has roots that look stable and may even
# have the least Gibbs energy. In the equation's own reduced variables those roots lie in the same
# band for every fluid and composition. Rows: temperature, densest vapour, thinnest liquid.
_FALSE_BAND = (
    (0.0, 0.01, 2.0),
    (0.4, 0.06, 2.0),
    (0.6, 0.15, 1.9),
    (0.8, 0.30, 1.7),
    (0.9, 0.45, 1.5),
    (0.95, 0.62, 1.35),
    (0.97, 0.78, 1.2),
    (0.992, 0.9, 1.13),
)
_DIFFERENCE_STEP = 1e-7
_NUDGE = math.exp(_DIFFERENCE_STEP)
_LAST_DENSITY_STEP = 3e-3  # in ln density; a step this small is taken without a new evaluation


class Root(NamedTuple):
    """One phase at a given temperature and pressure."""

    fractions: Array
    density: float
    log_fugacities: Array
    reduced_density: float

    @property
    def dense(self) -> bool:
        """Whether the phase is on the liquid side of its equation."""
        return self.reduced_density > 1

    def gap(self, other: "Root") -> float:
        """How unlike two phases are, in composition and density together."""
        thickening = math.log(self.density / other.density)
        return float(np.abs(self.fractions - other.fractions).sum()) + abs(thickening)


class Eos:
    """The equation of state of one set of components. Not thread-safe."""

    def __init__(self, components: Sequence[Component], state: Any) -> None:
        self.components, self._state = components, state
        state.specify_phase(iphase_gas)  # any imposed phase stops CoolProp from flashing
        self.molar_masses = np.array([c.molar_mass for c in components])
        self.critical_temperatures = np.array([c.critical_temperature for c in components])
        self.critical_volumes = np.array([1 / c.critical_density for c in components])
        self._critical_pressures = np.array([c.critical_pressure for c in components])
        self._acentric_factors = np.array([c.acentric_factor for c in components])
        self._critical_compressibilities = (
            self._critical_pressures
            * self.critical_volumes
            / (GAS_CONSTANT * self.critical_temperatures)
        )
        self.identity = np.eye(len(components))
        self._alone = np.eye(len(components), len(components) + 3)

    def log_vapor_pressures(self, temperature: float) -> Array:
        """Estimates for starting values: Lee and Kesler's, continued above the critical point."""
        reduced = temperature / self.critical_temperatures
        t = np.minimum(reduced, 1.0)
        log, sixth = np.log(t), t**6
        simple = 5.92714 - 6.09648 / t - 1.28862 * log + 0.169347 * sixth
        acentric = 15.2518 - 15.6875 / t - 13.4721 * log + 0.43577 * sixth
        beyond = 5.373 * (1 + self._acentric_factors) * (1 / t - 1 / reduced)
        estimate: Array = simple + self._acentric_factors * acentric + beyond
        estimate += np.log(self._critical_pressures)
        return estimate

    def evaluate(self, temperature: float, densities: Array) -> Array:
        """For each row of component densities: the log fugacities, P, h, s and c_p."""
        state = self._state
        values: list[float] = []
        for row in densities.tolist():
            values += self._values(temperature, row)
            values.append(state.cpmolar())
        return _table(values, densities.shape)

    def differentiate(
        self, temperature: float, densities: Array, values: Array, traces: NDArray[np.bool_]
    ) -> Array:
        """Slopes [phase, value, variable] of `evaluate` up to s: by ln T, then by each log density.

        Where `traces` holds, the component is too scarce to change anything but its own fugacity.
        """
        phases, count = densities.shape
        moved: list[float] = []
        for row, scarce in zip(densities.tolist(), traces.tolist(), strict=True):
            moved += self._values(temperature * _NUDGE, row)
            for index, density in enumerate(row):
                if scarce[index]:
                    moved += [1.0] * (count + 3)
                else:
                    row[index] = density * _NUDGE
                    moved += self._values(temperature, row)
                    row[index] = density
        table = _table(moved, (phases * (count + 1), count)).reshape(phases, count + 1, -1)
        slopes: Array = (table - values[:, None, : count + 3]) / _DIFFERENCE_STEP
        np.copyto(slopes[:, 1:], self._alone, where=traces[:, :, None])
        return slopes.transpose(0, 2, 1)

    def _values(self, temperature: float, densities: list[float]) -> list[float]:
        state, total = self._state, sum(densities)
        state.set_mole_fractions([density / total for density in densities])
        state.update(DmolarT_INPUTS, total, temperature)
        return [*state.fugacities(), state.p(), state.hmolar(), state.smolar()]

    def reducing(self, fractions: Array) -> tuple[float, float]:
        """The equation's pseudo-critical temperature and density at this composition."""
        self._state.set_mole_fractions(fractions.tolist())
        return self._state.T_reducing(), self._state.rhomolar_reducing()

    def is_real(self, temperature: float, density: float, fractions: Array) -> bool:
        """Whether a phase lies outside the band of false roots."""
        reducing_temperature, reducing_density = self.reducing(fractions)
        band = _false_band(temperature / reducing_temperature)
        return band is None or not band[0] < density / reducing_density < band[1]

    def root(
        self, temperature: float, pressure: float, fractions: Array, like: Root | bool
    ) -> Root | None:
        """The phase of this composition on the dense (True) or dilute (False) side, if it exists.

        Given an earlier root instead, it starts from that one and keeps to its side.
        """
        reducing_temperature, reducing_density = self.reducing(fractions)
        reduced_temperature = temperature / reducing_temperature
        dense = like.dense if isinstance(like, Root) else like
        lowest, highest = 0.0, 6.0
        if band := _false_band(reduced_temperature):
            lowest, highest = (band[1], highest) if dense else (lowest, band[0])
        ideal = pressure / (GAS_CONSTANT * temperature * reducing_density)

        def starts() -> Iterator[float]:
            if isinstance(like, Root) and max(lowest, 0.3) < like.reduced_density < highest:
                yield like.reduced_density
            if dense:
                compressibility = float(fractions @ self._critical_compressibilities)
                rackett = compressibility ** -(max(1 - reduced_temperature, 0.03) ** (2 / 7))
                yield from (1.02 * rackett, 1.15 * rackett)
            else:  # with Berthelot's second virial coefficient
                virial = (0.24 - 1.45 / reduced_temperature**2) / reduced_temperature
                yield min(ideal / max(1 + virial * ideal, 0.8), 0.3, highest)

        for start in starts():
            found = self._descend(temperature, pressure, reducing_density, start, lowest, highest)
            if found:
                density, work = found
                # The last density step is shared among the components by their size.
                volumes = self.critical_volumes
                fugacities = self._state.fugacities()
                if not (min(fugacities) > 0 and sum(fugacities) < math.inf):
                    return None
                log_fugacities = np.log(fugacities)
                log_fugacities += volumes * (work / float(fractions.dot(volumes)))
                return Root(fractions, density, log_fugacities, density / reducing_density)
        return None

    def _descend(
        self,
        temperature: float,
        pressure: float,
        reducing_density: float,
        reduced: float,
        lowest: float,
        highest: float,
    ) -> tuple[float, float] | None:
        """Newton's method in density along one branch. Returns it and the last step's v dP / RT."""
        state = self._state
        below, above = 0.0, math.inf
        for _ in range(60):
            density = reduced * reducing_density
            state.update(DmolarT_INPUTS, density, temperature)
            slope = state.first_partial_deriv(iP, iDmolar, iT)
            if not slope > 0:
                return None
            shortfall = pressure - state.p()
            step = shortfall / (slope * density)
            if abs(step) < _LAST_DENSITY_STEP:
                work = shortfall / (density * (1 + step / 2) * GAS_CONSTANT * temperature)
                return density * (1 + step), work
            if reduced == (highest if step > 0 else lowest):
                return None
            below, above = (reduced, above) if step > 0 else (below, reduced)
            change = max(-0.3, -0.9 * reduced, min(0.3, step * reduced))
            reduced = max(lowest, min(highest, reduced + change))
            if not below < reduced < above:
                reduced = (below + above) / 2
        return None


def _table(values: list[float], shape: tuple[int, ...]) -> Array:
    """The values in `shape[0]` rows, with the first `shape[1]` of each turned into logarithms."""
    table = np.array(values).reshape(shape[0], -1)
    fugacities = table[:, : shape[1]]
    np.log(fugacities, out=fugacities)
    return table


def _false_band(reduced_temperature: float) -> tuple[float, float] | None:
    previous = _FALSE_BAND[0]
    for row in _FALSE_BAND[1:]:
        if reduced_temperature < row[0]:
            t = (reduced_temperature - previous[0]) / (row[0] - previous[0])
            return previous[1] + t * (row[1] - previous[1]), previous[2] + t * (
                row[2] - previous[2]
            )
        previous = row
    return None
