"""The viscosity of one phase of a mixture, built from its pure components.

    liquid      ln mu = sum x_i ln mu_i(T), over the saturated pure liquids (Arrhenius)
    dilute gas  mu_0 = sum x_i sqrt(M_i) mu_i(T) / sum x_i sqrt(M_i) (Herning and Zipperer)
    dense gas   mu_0 plus Jossi, Stiel and Thodos's function of reduced density

One smooth blend joins them near the critical point, so that viscosity depends on temperature,
density and composition alone, and never on whether the phase is called liquid or vapour.
"""

import math
from collections.abc import Sequence
from operator import mul

from mrjt.properties.components import Component
from mrjt.properties.transport.correlations import pure_viscosity
from mrjt.units import ATMOSPHERE

_JOSSI_STIEL_THODOS = (0.0093324, -0.040758, 0.058533, 0.023364, 0.1023)


class PhaseViscosity:
    """The viscosity of any phase made of these components."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        self._curves = [pure_viscosity(component) for component in components]
        self._liquids: tuple[float, list[float]] = 0.0, []
        self.warnings = [
            f"No viscosity data for {component.label}: it is estimated by corresponding states, "
            "and may be wrong by 30 % or more."
            for component, curves in zip(components, self._curves, strict=True)
            if curves.source == "estimate"
        ]

    def __call__(self, temperature: float, density: float, fractions: Sequence[float]) -> float:
        """Viscosity in Pa s, from temperature, molar density and mole fractions."""
        critical_temperature = critical_volume = 0.0
        for x, component in zip(fractions, self._components, strict=True):
            critical_temperature += x * component.critical_temperature
            critical_volume += x / component.critical_density
        reduced_density = density * critical_volume
        liquid_weight = _smooth_step(reduced_density, 1.2, 1.8) * _smooth_step(
            temperature / critical_temperature, 1.0, 0.85
        )
        logarithm = 0.0
        if liquid_weight > 0:
            if temperature != self._liquids[0]:  # two liquids of one state share these
                self._liquids = temperature, [c.liquid(1 / temperature) for c in self._curves]
            logarithm += liquid_weight * sum(map(mul, fractions, self._liquids[1]))
        if liquid_weight < 1:
            gas = self._gas(temperature, critical_temperature, reduced_density, fractions)
            logarithm += (1 - liquid_weight) * math.log(gas)
        return math.exp(logarithm)

    def _gas(
        self,
        temperature: float,
        critical_temperature: float,
        reduced_density: float,
        fractions: Sequence[float],
    ) -> float:
        log_temperature = math.log(temperature)
        dilute = weights = grams = atmospheres = 0.0
        for x, component, curves in zip(fractions, self._components, self._curves, strict=True):
            weight = x * math.sqrt(component.molar_mass)
            dilute += weight * math.exp(curves.gas(log_temperature))
            weights += weight
            grams += x * component.molar_mass * 1000
            atmospheres += x * component.critical_pressure / ATMOSPHERE
        polynomial = 0.0
        for coefficient in _JOSSI_STIEL_THODOS:
            polynomial = polynomial * reduced_density + coefficient
        scale = 1e-3 * math.sqrt(grams) * atmospheres ** (2 / 3) / critical_temperature ** (1 / 6)
        return float(dilute / weights + scale * (polynomial**4 - _JOSSI_STIEL_THODOS[-1] ** 4))


def _smooth_step(x: float, start: float, end: float) -> float:
    """0 up to `start` and 1 from `end` on, with two continuous derivatives."""
    t = max(0.0, min(1.0, (x - start) / (end - start)))
    return t**3 * (10 - 15 * t + 6 * t**2)
