"""Choosing a property backend by name."""

import os

from mrjt import jobs
from mrjt.errors import BackendUnavailableError, choose
from mrjt.properties.coolprop import open_coolprop
from mrjt.properties.fluid import Fluid
from mrjt.properties.mixture import Mixture

BACKENDS = "auto", "refprop", "coolprop", "coolprop-stock"


def open_fluid(mixture: Mixture, backend: str = "auto") -> Fluid:
    """`mixture` on the backend called "auto", "refprop", "coolprop" or "coolprop-stock".

    "auto" is REFPROP if `RPPREFIX` holds one that works for this mixture. Otherwise it is CoolProp,
    with a warning that says why if `RPPREFIX` is set. A backend that is named never falls back.
    """
    name, _ = choose("backend", backend, dict.fromkeys(BACKENDS))
    if name.startswith("coolprop"):
        return open_coolprop(mixture, name)
    if name == "auto" and not os.environ.get("RPPREFIX", "").strip():
        return open_coolprop(mixture)

    from mrjt.properties.refprop import open_refprop

    try:
        return open_refprop(mixture)
    except BackendUnavailableError as error:
        if name == "refprop":
            raise
        jobs.doubt("", str(error))
        fluid = open_coolprop(mixture)
        fluid.warnings = (f"CoolProp was used in place of REFPROP. {error}", *fluid.warnings)
        return fluid
