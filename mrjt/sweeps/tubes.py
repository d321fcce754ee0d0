"""A sweep of tubes, each solved for the one quantity that its case leaves out."""

from collections.abc import Callable
from typing import Any

from mrjt import capillary
from mrjt.capillary.laws import GRADIENTS, VISCOSITIES
from mrjt.errors import InputError
from mrjt.inputs import checks
from mrjt.inputs.declaration import declared
from mrjt.inputs.tubes import JointOptions
from mrjt.sweeps.inputs import inputs_of
from mrjt.sweeps.job import Arguments, Job, numbers, require

_INLETS = ("inlet_temperature", "subcooling", "quality")

PREDICTORS: dict[str, Callable[..., capillary.Rating]] = {
    "length": capillary.predict_length,
    "mass_flow": capillary.predict_flow,
    "outlet_pressure": capillary.predict_pressure,
    "diameter": capillary.predict_diameter,
}

_STAND_INS = {
    "inlet_pressure": "condensing",
    "outlet_pressure": "evaporating",
    "mass_flow": "capacity",
}

_RESULTS = {
    **numbers("length_m", "mass_flow_kg_s", "outlet_pressure_Pa", "diameter_m"),
    "choked": "boolean",
    **numbers("choke_pressure_Pa", "choke_margin", "isenthalpic_outlet_temperature_K"),
    **numbers("inlet_pressure_Pa", "inlet_temperature_K", "inlet_quality"),
    **numbers("exit_pressure_Pa", "exit_temperature_K", "exit_quality", "exit_mach"),
    "liquid_length_m": "float64",
    **numbers(*VISCOSITIES, prefix="length_by_viscosity_m."),
    **dict.fromkeys(("preset", "flow_model", "friction", "viscosity"), "string"),
    "roughness_m": "float64",
    "entrance_loss": "object",
    "inlet_at_rest": "boolean",
    "coil_diameter_m": "float64",
    **dict.fromkeys(("correlation", "backend", "backend_version", "warnings"), "string"),
    "gradient": "string",
    **numbers(*GRADIENTS, prefix="length_by_gradient_m."),
    **numbers("value", "low", "high", prefix="expected."),
    **dict.fromkeys(("notices", "mrjt_version", "property_model"), "string"),
    "exchanger": "string",
    **numbers("heat_W", "suction_outlet_temperature_K", prefix="exchanger."),
}


def _unknown(arguments: Arguments) -> str:
    """The one of length, mass flow, outlet pressure and diameter that is left out."""
    absent = [name for name in PREDICTORS if not {name, _STAND_INS.get(name)} & arguments.keys()]
    if len(absent) != 1:
        found = " and the ".join(absent).replace("_", " ")
        raise InputError(
            "Give three of the length, the mass flow, the outlet pressure and the diameter; the "
            "fourth is solved for. " + (f"The {found} are missing." if absent else "Got all four.")
        )
    return absent[0]


def _check(values: Arguments) -> dict[str, str]:
    require(values, "mixture")
    if "condensing" not in values:
        require(values, "inlet_pressure")
    checks.exactly_one({name.replace("_", " "): values.get(name) for name in _INLETS})
    unknown = _unknown(values)
    if unknown == "outlet_pressure" and "correlation" in values:
        raise InputError("A correlation cannot give the outlet pressure. Leave it out.")
    if unknown == "outlet_pressure" and declared(JointOptions).keys() & values.keys():
        raise InputError(
            "The outlet pressure cannot be solved for with a joint to the suction line. Give it, "
            "and leave out the length, the mass flow or the diameter."
        )
    return {"solved_for": TUBES.inputs[unknown].column}


def _solve(arguments: Arguments) -> tuple[capillary.Rating, dict[str, Any]]:
    result = PREDICTORS[_unknown(arguments)](**arguments)
    cells = result.to_dict()
    for key in ("length_by_viscosity_m", "length_by_gradient_m", "expected", "exchanger"):
        cells |= {f"{key}.{name}": value for name, value in (cells.get(key) or {}).items()}
    cells |= cells.get("model", {})
    cells["exchanger"] = result.exchanger and result.exchanger.describe_joint()
    return result, cells


def _mere_notes(names: set[str]) -> set[str]:
    """The stand-ins that have nothing to stand in for here, and so are carried through."""
    notes = {other for name, other in _STAND_INS.items() if name in names}
    for spare in ("capacity", "evaporating"):
        if sum(bool({name, _STAND_INS.get(name)} & (names - notes)) for name in PREDICTORS) == 4:
            notes.add(spare)
    return notes | (set() if {"capacity", "exchanger_length"} & (names - notes) else {"superheat"})


TUBES = Job(
    "tube",
    inputs_of("tube", quality="inlet_quality"),
    {"solved_for": "string", **_RESULTS},
    _check,
    _solve,
    aliases={
        "inlet_quality": "quality",
        "mass_flow_rate": "mass_flow",
        "condensing_temperature": "condensing",
        "evaporating_temperature": "evaporating",
        "bore": "diameter",
    },
    carried=_mere_notes,
)
