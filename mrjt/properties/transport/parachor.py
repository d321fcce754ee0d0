"""The surface tension between a vapour and a liquid, for every backend.

A pure fluid has CoolProp's correlation. A mixture has Weinaug and Katz's (1943) rule,

    sigma^(1/4) = sum_i P_i (c_i,liquid - c_i,vapour)

in the molar concentrations c. Each parachor P is that of the pure fluid at 0.7 of its critical
temperature. Two liquids count as one, as they do in the flow.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from mrjt.properties.components import Component, resolve
from mrjt.properties.coolprop_library import coolprop

if TYPE_CHECKING:
    from mrjt.properties.state import Phase


def surface_tension(temperature: float, vapor: "Phase", liquids: Sequence["Phase"]) -> float:
    """In N/m."""
    if len(vapor.mole_fractions) == 1:
        with suppress(ValueError):  # it has no correlation, or one that ends below this
            return max(_pure(_component(*vapor.mole_fractions), temperature), 0.0)
    volumes = [liquid.mass_share / liquid.density for liquid in liquids]
    if not any(volumes):  # at a dew point
        volumes = [1.0] * len(liquids)
    dense = sum(v * _term(liquid) for v, liquid in zip(volumes, liquids, strict=True))
    return max(dense / sum(volumes) - _term(vapor), 0.0) ** 4


def _term(phase: "Phase") -> float:
    """`sum_i P_i c_i`."""
    parachor = molar_mass = 0.0
    for label, x in phase.mole_fractions.items():
        parachor += x * _parachor(label)
        molar_mass += x * _component(label).molar_mass
    return parachor * phase.density / molar_mass


def _pure(component: Component, temperature: float) -> float:
    return float(coolprop.PropsSI("I", "T", temperature, "Q", 0, component.name))


@cache
def _component(label: str) -> Component:
    (component,) = resolve(label)
    return component


@cache
def _parachor(label: str) -> float:
    fluid = _component(label)
    temperature = max(0.7 * fluid.critical_temperature, fluid.triple_temperature)
    try:
        tension = _pure(fluid, temperature)
    except ValueError:
        from chemicals.interface import Pitzer_sigma

        critical = fluid.critical_temperature, fluid.critical_pressure
        tension = Pitzer_sigma(temperature, *critical, fluid.acentric_factor)
    liquid, vapor = (
        coolprop.PropsSI("Dmolar", "T", temperature, "Q", q, fluid.name) for q in (0, 1)
    )
    return float(tension**0.25 / (liquid - vapor))
