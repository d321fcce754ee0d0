"""Each pure fluid's dilute-gas and saturated-liquid viscosity, smooth at every temperature.

In a cryogenic liquid some components are below their triple point and others above their critical
point, where their own correlations are meaningless. So each correlation is sampled where it is
sound, fitted by a polynomial, and continued beyond that range along the fit's tangent: as
Arrhenius's law for the liquid, and as a power of temperature for the gas.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from mrjt.numerics import Array
from mrjt.properties.components import Component
from mrjt.properties.coolprop_library import coolprop

Correlation = Callable[[float], float]
Coefficients = tuple[list[float], list[float]]

CURVE_SIZE = 8
_SAMPLES = 24
_WARMEST_LIQUID = 0.9  # of the critical temperature; beyond it viscosity dives to the gas's
_DILUTE = 1e-6  # mol/m3
# CoolProp's liquid viscosity of these is under half the measured value at low temperature.
_UNSOUND_IN_COOLPROP = frozenset({"n-Pentane", "Isopentane"})
# Neon and the pentanes, by CAS number. Loading the whole table would take half a second.
_PERRY: dict[str, Coefficients] = {
    "7440-01-9": ([-17.945, 115.57, 1.428, -2.14e-17, 10], [7.19e-7, 0.6659, 5.3, 0]),
    "109-66-0": ([-53.509, 1836.6, 7.1409, -1.9627e-5, 2], [6.3412e-8, 0.84758, 41.718, 0]),
    "78-78-4": ([-12.596, 889.11, 0.20469, 0, 0], [2.4344e-8, 0.97376, -91.597, 18720]),
}


class PureViscosity(NamedTuple):
    """Logarithms of a fluid's viscosity in Pa s: `liquid` against 1/T, `gas` against ln T.

    Each curve is the centre and half-width of its range, then a polynomial's coefficients in the
    scaled variable, highest first.
    """

    liquid: tuple[float, ...]
    gas: tuple[float, ...]
    source: str


def _fit(x: Array, y: Array, degree: int) -> tuple[float, ...]:
    coefficients = Polynomial.fit(x, y, min(degree, len(x) - 1)).coef[::-1].tolist()
    padding = [0.0] * (CURVE_SIZE - 2 - len(coefficients))
    return float(x.max() + x.min()) / 2, float(np.ptp(x)) / 2, *padding, *coefficients


@cache
def pure_viscosity(component: Component) -> PureViscosity:
    """The component's curves, from CoolProp, else a handbook, else corresponding states."""
    source, liquid, gas = (
        _from_coolprop(component) or _from_handbooks(component) or _estimated(component)
    )
    critical, triple = component.critical_temperature, component.triple_temperature
    coldest = max(1.001 * triple, (0.7 if source == "estimate" else 0.0) * critical)
    inverse = np.linspace(1 / (_WARMEST_LIQUID * critical), 1 / coldest, _SAMPLES)
    logarithms = _sound_liquid_part(_sample(liquid, 1 / inverse))
    temperatures = np.geomspace(max(0.55 * critical, 20.0), max(1.2 * critical, 400.0), _SAMPLES)
    return PureViscosity(
        liquid=_fit(inverse[: len(logarithms)], logarithms, degree=5),
        gas=_fit(np.log(temperatures), _sample(gas, temperatures), degree=3),
        source=source,
    )


def _sample(correlation: Correlation, temperatures: Array) -> Array:
    """Logarithms of the correlation, up to the first temperature at which it fails."""
    values = []
    for temperature in temperatures.tolist():
        try:
            value = math.log(correlation(temperature))
        except (ValueError, TypeError, OverflowError):
            break
        if not math.isfinite(value):
            break
        values.append(value)
    return np.array(values)


def _sound_liquid_part(logarithms: Array) -> Array:
    """The samples, warm to cold, up to where the liquid stops thickening as real liquids do."""
    rises = np.diff(logarithms)
    unsound = np.flatnonzero((rises <= 0) | (rises > 3 * np.median(rises)))
    return logarithms[: max(unsound[0], 3)] if unsound.size else logarithms


def _from_coolprop(component: Component) -> tuple[str, Correlation, Correlation] | None:
    if component.name in _UNSOUND_IN_COOLPROP:
        return None
    saturated, dilute = (coolprop.AbstractState("HEOS", component.name) for _ in range(2))
    dilute.specify_phase(coolprop.iphase_gas)

    def liquid(temperature: float) -> float:
        saturated.update(coolprop.QT_INPUTS, 0, temperature)
        return float(saturated.viscosity())

    def gas(temperature: float) -> float:
        dilute.update(coolprop.DmolarT_INPUTS, _DILUTE, temperature)
        return float(dilute.viscosity())

    try:
        liquid(_WARMEST_LIQUID * component.critical_temperature)
    except ValueError:
        return None
    return "CoolProp", liquid, gas


def _from_handbooks(component: Component) -> tuple[str, Correlation, Correlation] | None:
    found = _PERRY.get(component.cas) or perry_coefficients(component.cas)
    if found is None:
        return None
    (a, b, c, d, e), (f, g, h, i) = found
    return (
        "Perry",
        lambda t: math.exp(a + b / t + c * math.log(t) + d * t**e),
        lambda t: f * t**g / (1 + h / t + i / t**2),
    )


def perry_coefficients(cas: str) -> Coefficients | None:
    """Those of the liquid and of the gas, from Tables 2-313 and 2-312 of Perry's 8th edition."""
    from chemicals import viscosity

    liquids, gases = viscosity.mu_data_Perrys_8E_2_313, viscosity.mu_data_Perrys_8E_2_312
    if cas not in liquids.index or cas not in gases.index:
        return None
    liquid = liquids.loc[cas, ["C1", "C2", "C3", "C4", "C5"]].tolist()
    return liquid, gases.loc[cas, ["C1", "C2", "C3", "C4"]].tolist()


def _estimated(component: Component) -> tuple[str, Correlation, Correlation]:
    from chemicals import viscosity

    grams = 1000 * component.molar_mass
    critical = component.critical_temperature, component.critical_pressure
    return (
        "estimate",
        lambda t: viscosity.Letsou_Stiel(t, grams, *critical, component.acentric_factor),
        lambda t: viscosity.Yoon_Thodos(t, *critical, grams),
    )
