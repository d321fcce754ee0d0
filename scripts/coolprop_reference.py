"""CoolProp's own evaluation of a mixture with mrjt's pairs: the independent check of the equation.

Unlike mrjt, this changes CoolProp's tables. It adds departure functions under new names, and fills
missing pairs with ones, which mrjt reads as never fitted.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import CoolProp.CoolProp as coolprop

from mrjt.properties.components import Component
from mrjt.properties.coolprop.coefficients import departure_function
from mrjt.properties.coolprop.pairs import Interaction

KEYS = "betaT", "gammaT", "betaV", "gammaV", "Fij"


def coolprop_state(components: Sequence[Component], pairs: Sequence[Interaction]) -> Any:
    """A state that evaluates one phase, and never flashes."""
    for pair in pairs:
        try:
            coolprop.AbstractState("HEOS", f"{pair.first.name}&{pair.second.name}")
        except ValueError:
            filled = {"CAS1": pair.first.cas, "CAS2": pair.second.cas, "F": 0, "BibTeX": "filled"}
            filled |= {"Name1": pair.first.name, "Name2": pair.second.name}
            coolprop.set_interaction_parameters(json.dumps([filled | dict.fromkeys(KEYS[:4], 1)]))
    state = coolprop.AbstractState("HEOS", "&".join(c.name for c in components))
    for pair in pairs:
        i, j = components.index(pair.first), components.index(pair.second)
        if isinstance(pair.function, tuple) and (function := departure_function(pair)):
            name = f"mrjt{hash(pair.function)}"
            function |= {"Name": name, "aliases": [], "BibTeX": "", "l": [0] * len(pair.function)}
            with suppress(ValueError):  # it is there already
                coolprop.set_departure_functions(json.dumps([function]))
            state.set_binary_interaction_string(i, j, "function", name)
        for key, value in zip(KEYS, pair.values, strict=True):
            state.set_binary_interaction_double(i, j, key, value)
    state.specify_phase(coolprop.iphase_gas)
    return state
