"""The viscosity of one phase of a mixture, built from its pure components.

- A liquid has `ln mu = sum x_i ln mu_i(T)`, over the saturated pure liquids (Arrhenius).
- A dilute gas has `mu_0 = sum x_i sqrt(M_i) mu_i(T) / sum x_i sqrt(M_i)` (Herning and Zipperer).
- A dense gas adds Jossi, Stiel and Thodos's function of reduced density to that.

One smooth blend joins them near the critical point, so that viscosity depends on temperature,
density and composition alone, and never on whether the phase is called liquid or vapour.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrjt.numerics import Array
from mrjt.properties.components import Component
from mrjt.properties.transport.correlations import CURVE_SIZE, pure_viscosity
from mrjt.results.notices import Notice
from mrjt.units import ATMOSPHERE

_JOSSI_STIEL_THODOS = (0.0093324, -0.040758, 0.058533, 0.023364, 0.1023)
_CONSTANTS = "molar_mass", "critical_temperature", "critical_pressure", "critical_density"
_ROW = [
    *((name, float) for name in _CONSTANTS),
    *((n, float, CURVE_SIZE) for n in ("liquid", "gas")),
]


class PhaseViscosity:
    """The viscosity of any phase made of these components."""

    def __init__(self, components: Sequence[Component]) -> None:
        self.table = _table(tuple(components))
        self.warnings = [
            Notice(
                "estimated-viscosity",
                f"No viscosity data for {component.label}: it is estimated by corresponding "
                "states, and may be wrong by 30 % or more.",
            )
            for component in components
            if pure_viscosity(component).source == "estimate"
        ]

    def __call__(self, temperature: float, density: float, fractions: Sequence[float]) -> float:
        """Viscosity in Pa s, from temperature, molar density and mole fractions."""
        return float(
            viscosities(self.table, temperature, np.array([density]), np.array([fractions]))[0]
        )


def viscosities(table: NDArray[Any], temperature: float, densities: Array, x: Array) -> Array:
    """The viscosity of each phase. It stands alone, so that it can also be compiled."""

    def curve(packed: Array, at: float) -> float:
        """A polynomial between two limits, and its tangents beyond them."""
        scaled = (at - packed[0]) / packed[1]
        inside, value, slope = max(-1.0, min(1.0, scaled)), 0.0, 0.0
        for coefficient in packed[2:]:
            slope, value = slope * inside + value, value * inside + coefficient
        return float(value + slope * (scaled - inside))

    def smooth_step(at: float, start: float, end: float) -> float:
        """0 up to `start` and 1 from `end` on, with two continuous derivatives."""
        t = max(0.0, min(1.0, (at - start) / (end - start)))
        return t**3 * (10 - 15 * t + 6 * t**2)

    results = np.empty(len(densities))
    for k in range(len(densities)):
        critical = reduced = liquid = dilute = weights = grams = atmospheres = polynomial = 0.0
        for i, fluid in enumerate(table):
            critical += x[k, i] * fluid["critical_temperature"]
            reduced += x[k, i] * densities[k] / fluid["critical_density"]
            atmospheres += x[k, i] * fluid["critical_pressure"] / ATMOSPHERE
            grams += x[k, i] * fluid["molar_mass"] * 1000
            liquid += x[k, i] * curve(fluid["liquid"], 1 / temperature)
            weight = x[k, i] * math.sqrt(fluid["molar_mass"])
            dilute += weight * math.exp(curve(fluid["gas"], math.log(temperature)))
            weights += weight
        for coefficient in _JOSSI_STIEL_THODOS:
            polynomial = polynomial * reduced + coefficient
        scale = 1e-3 * math.sqrt(grams) * atmospheres ** (2 / 3) / critical ** (1 / 6)
        gas = dilute / weights + scale * (polynomial**4 - _JOSSI_STIEL_THODOS[-1] ** 4)
        wetness = smooth_step(reduced, 1.2, 1.8) * smooth_step(temperature / critical, 1.0, 0.85)
        results[k] = math.exp(wetness * liquid + (1 - wetness) * math.log(gas))
    return results


@lru_cache(maxsize=64)
def _table(components: tuple[Component, ...]) -> NDArray[Any]:
    rows = [
        (*(getattr(c, name) for name in _CONSTANTS), *pure_viscosity(c)[:2]) for c in components
    ]
    return np.array(rows, _ROW)
