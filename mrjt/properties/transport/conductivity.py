"""The thermal conductivity of one phase of a mixture, built from its pure components.

- A liquid has `k = sum_ij phi_i phi_j 2 / (1/k_i + 1/k_j)`, over the saturated pure liquids, with
  the shares phi of the critical volume (Li, 1976).
- A dilute gas has `k_0 = sum x_i sqrt(M_i) k_i / sum x_i sqrt(M_i)` (Wassiljewa, with the weights
  of Herning and Zipperer).
- A dense gas adds Stiel and Thodos's (1964) function of reduced density to that.

As for viscosity, a blend by density and temperature joins them near the critical point. A component
that is below its triple point, or near or above its critical point, counts as its liquid at the
nearer end of the range in which it has one.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.components import GAS_CONSTANT, Component
from mrjt.properties.coolprop_library import coolprop
from mrjt.properties.transport.correlations import Correlation
from mrjt.results.notices import Notice

_SAMPLES = 40
_WARMEST_LIQUID = 0.95  # of the critical temperature; beyond it conductivity rises to a peak
_DILUTE = 1e-6  # mol/m3
# Near its triple point CoolProp's liquid conducts half as well again as the handbook's.
_UNSOUND_IN_COOLPROP = "Propylene"


class _Curves(NamedTuple):
    """A pure fluid's conductivity in W/(m K), each as temperatures and values at them."""

    liquid: tuple[Array, Array]
    gas: tuple[Array, Array]
    is_estimate: bool


class PhaseConductivity:
    """The conductivity of any phase made of these components."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        self._curves = [_curves(component) for component in components]
        self.warnings = [
            Notice(
                "estimated-conductivity",
                f"No thermal conductivity data for {component.label}: it is estimated, and may "
                "be wrong by 30 % or more.",
            )
            for component, curves in zip(components, self._curves, strict=True)
            if curves.is_estimate
        ]

    def __call__(self, temperature: float, density: float, fractions: Sequence[float]) -> float:
        """Conductivity in W/(m K), from temperature, molar density and mole fractions."""
        pairs = list(zip(fractions, self._components, strict=True))
        volumes = [x / c.critical_density for x, c in pairs]
        critical = sum(x * c.critical_temperature for x, c in pairs)
        reduced = density * sum(volumes)
        wetness = _step(reduced, 1.2, 1.7) * _step(temperature / critical, 1.15, 0.95)
        liquid = self._liquid(temperature, volumes) if wetness > 0 else 0.0
        if wetness == 1:
            return liquid
        gas = self._dilute(temperature, fractions) + _excess(pairs, critical, sum(volumes), reduced)
        return wetness * liquid + (1 - wetness) * gas

    def _liquid(self, temperature: float, volumes: Sequence[float]) -> float:
        pure = [float(np.interp(temperature, *curves.liquid)) for curves in self._curves]
        parts = list(zip(volumes, pure, strict=True))
        total = sum(v * w * 2 / (1 / a + 1 / b) for v, a in parts for w, b in parts)
        return total / sum(volumes) ** 2

    def _dilute(self, temperature: float, fractions: Sequence[float]) -> float:
        total = weights = 0.0
        for x, component, curves in zip(fractions, self._components, self._curves, strict=True):
            weight = x * math.sqrt(component.molar_mass)
            total += weight * float(np.interp(temperature, *curves.gas))
            weights += weight
        return total / weights


def _step(at: float, start: float, end: float) -> float:
    """0 up to `start` and 1 from `end` on, with no corner."""
    t = max(0.0, min(1.0, (at - start) / (end - start)))
    return t * t * (3 - 2 * t)


def _excess(
    pairs: Sequence[tuple[float, Component]], critical: float, volume: float, reduced: float
) -> float:
    """What density adds to a gas, on pseudo-critical constants. The fit ends at 2.8."""
    compressibility = sum(
        x * c.critical_pressure / (GAS_CONSTANT * c.critical_temperature * c.critical_density)
        for x, c in pairs
    )
    bars = compressibility * GAS_CONSTANT * critical / volume / 1e5
    grams = 1000 * sum(x * c.molar_mass for x, c in pairs)
    if reduced < 0.5:
        group = 1.22e-2 * math.expm1(0.535 * reduced)
    elif reduced < 2.0:
        group = 1.14e-2 * (math.exp(0.67 * reduced) - 1.069)
    else:
        group = 2.60e-3 * (math.exp(1.155 * min(reduced, 2.8)) + 2.016)
    return float(group / (210 * (critical * grams**3 / bars**4) ** (1 / 6) * compressibility**5))


@cache
def _curves(component: Component) -> _Curves:
    """From CoolProp, else a handbook, else an estimate."""
    critical, triple = component.critical_temperature, component.triple_temperature
    cold = np.linspace(1.001 * triple, _WARMEST_LIQUID * critical, _SAMPLES)
    warm = np.geomspace(max(0.55 * critical, 4.0), max(1.2 * critical, 700.0), _SAMPLES)
    sources = _from_coolprop, _from_handbook, _estimated
    for source in sources[1:] if component.name == _UNSOUND_IN_COOLPROP else sources:
        of_liquid, of_gas = source(component)
        liquid, gas = _sampled(of_liquid, cold), _sampled(of_gas, warm)
        if min(len(liquid[0]), len(gas[0])) > _SAMPLES / 2:
            break
    # Colder than its data, a dilute gas conducts in proportion to its temperature.
    gas = np.append(0.0, gas[0]), np.append(0.0, gas[1])
    return _Curves(liquid, gas, source is _estimated)


def _sampled(correlation: Correlation, temperatures: Array) -> tuple[Array, Array]:
    """The temperatures at which the correlation gives a sound value, and those values."""
    values = np.zeros(len(temperatures))
    for index, temperature in enumerate(temperatures.tolist()):
        try:
            values[index] = correlation(temperature)
        except (ValueError, KeyError):
            continue
    sound = (values > 0) & (values < math.inf)
    return temperatures[sound], values[sound]


def _from_coolprop(component: Component) -> tuple[Correlation, Correlation]:
    saturated, dilute = (coolprop.AbstractState("HEOS", component.name) for _ in range(2))
    dilute.specify_phase(coolprop.iphase_gas)

    def liquid(temperature: float) -> float:
        saturated.update(coolprop.QT_INPUTS, 0, temperature)
        return float(saturated.conductivity())

    def gas(temperature: float) -> float:
        dilute.update(coolprop.DmolarT_INPUTS, _DILUTE, temperature)
        return float(dilute.conductivity())

    return liquid, gas


def _from_handbook(component: Component) -> tuple[Correlation, Correlation]:
    """Tables 2-315 and 2-314 of Perry's 8th edition, each within its own range."""
    from chemicals import dippr, thermal_conductivity

    def liquid(temperature: float) -> float:
        row = thermal_conductivity.k_data_Perrys_8E_2_315.loc[component.cas]
        inside = min(max(temperature, row.Tmin), row.Tmax)
        return float(dippr.EQ100(inside, row.C1, row.C2, row.C3, row.C4, row.C5))

    def gas(temperature: float) -> float:
        row = thermal_conductivity.k_data_Perrys_8E_2_314.loc[component.cas]
        inside = min(max(temperature, row.Tmin), row.Tmax)
        value = dippr.EQ102(inside, row.C1, row.C2, row.C3, row.C4)
        return float(value * temperature / inside)

    return liquid, gas


def _estimated(component: Component) -> tuple[Correlation, Correlation]:
    """Sato and Riedel's rule for the liquid, and Chung's for the gas."""
    from chemicals import thermal_conductivity, viscosity

    state = coolprop.AbstractState("HEOS", component.name)
    state.specify_phase(coolprop.iphase_gas)
    grams, critical = 1000 * component.molar_mass, component.critical_temperature
    omega, pressure = component.acentric_factor, component.critical_pressure
    boiling = critical / (1 + 3 / 7 * math.log10(pressure / 101325) / (1 + omega))  # Edmister

    def liquid(temperature: float) -> float:
        return float(thermal_conductivity.Sato_Riedel(temperature, grams, boiling, critical))

    def gas(temperature: float) -> float:
        state.update(coolprop.DmolarT_INPUTS, _DILUTE, temperature)
        thin = viscosity.Yoon_Thodos(temperature, critical, pressure, grams)
        known = temperature, grams, critical, omega, state.cvmolar(), thin
        return float(thermal_conductivity.Chung(*known))

    return liquid, gas
