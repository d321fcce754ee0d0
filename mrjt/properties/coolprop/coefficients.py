"""From CoolProp's descriptions of fluids and pairs to an equation of state."""

import json
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from mrjt.errors import BackendUnavailableError
from mrjt.properties.components import Component
from mrjt.properties.coolprop import alkanes
from mrjt.properties.coolprop.pairs import Interaction
from mrjt.properties.coolprop_library import coolprop
from mrjt.properties.equation import Eos, build_tables


@lru_cache(maxsize=32)
def equation_of(components: tuple[Component, ...], pairs: tuple[Interaction, ...]) -> Eos:
    """The equation for these components and pairs."""
    fluids = [(component, _description(component)) for component in components]
    index = components.index
    rows = [(index(p.first), index(p.second), p.values, departure_function(p)) for p in pairs]
    return Eos(components, build_tables(fluids, rows))


def departure_function(pair: Interaction) -> dict[str, Any] | None:
    """The pair's departure function, in the form of CoolProp's JSON."""
    if not pair.departure:
        return None
    if isinstance(pair.function, tuple):
        exponents = {"d": [*alkanes.DENSITY_EXPONENTS], "t": [*alkanes.TEMPERATURE_EXPONENTS]}
        return {"type": "Exponential", "n": [*pair.function], **exponents}
    for name, function in _departure_functions().items():
        if pair.function in (name, *function["aliases"]):
            return function
    raise BackendUnavailableError(
        f"CoolProp gives {pair.name} the departure function {pair.function!r}, whose coefficients "
        "mrjt does not have and cannot read from CoolProp. Use one of CoolProp 8.1's own."
    )


@cache
def _departure_functions() -> dict[str, dict[str, Any]]:
    """CoolProp has no way to read these, so they ship as data, and a test compares them."""
    text = Path(__file__).with_name("departures.json").read_text("utf-8")
    return dict(json.loads(text))


@cache
def _description(component: Component) -> dict[str, Any]:
    return dict(json.loads(coolprop.get_fluid_param_string(component.name, "JSON"))[0])
