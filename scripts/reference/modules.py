"""The rules and methods that stand in the docstrings of the modules which apply them."""

import inspect
from pkgutil import resolve_name

_INGEST, _REDUCTION = "experiment.ingest", "experiment.reduction"

FORMATS = {
    "Formats of a log": "tables.reader",
    "Names and units": "tables.header",
    "Numbers": "tables.numbers",
    "Missing values and text": "tables.columns",
    "Damaged rows": "tables.row_filter",
    "Times": f"{_INGEST}.clocks",
    "Time zones": f"{_INGEST}.zones",
    "Several logs": f"{_INGEST}.timeline",
    "A channel's unit": f"{_INGEST}.channels",
    "Impossible readings": f"{_INGEST}.points",
    "A sheet of samples": f"{_INGEST}.shares",
    "Samples and points": f"{_INGEST}.composition",
    "A table of cases": "sweeps.table",
    "The results of a sweep": "sweeps.journal",
    "Output files": "host.files",
}
METHODS = {
    "The expansion path": "capillary.flow.path",
    "Separated flow": "capillary.flow.separated",
    "The joint to a suction line": "capillary.flow.march",
    "A recuperator with a geometry": "cycles.joule_thomson.by_geometry",
    "Hold-up": "cycles.joule_thomson.inventory",
    "Viscosity": "properties.transport.phase_viscosity",
    "Viscosity of the pure fluids": "properties.transport.correlations",
    "Conductivity": "properties.transport.conductivity",
    "Surface tension": "properties.transport.parachor",
    "States from REFPROP": "properties.refprop.fluid",
    "The check of REFPROP's phases": "properties.refprop.phase_check",
    "Sharing REFPROP with other code": "properties.refprop.session",
    "The compiled solver": "properties.equation.compiler",
    "Steady windows": f"{_INGEST}.steady",
    "Clocks": f"{_INGEST}.alignment",
    "Frozen sensors": f"{_INGEST}.frozen",
    "Coarse sensors that may be frozen": f"{_INGEST}.suspects",
    "Drifting sensors": f"{_INGEST}.drift",
    "Groups of points": f"{_REDUCTION}.scores",
    "Errors that runs share": f"{_REDUCTION}.sharing",
    "Causes of a miss": f"{_REDUCTION}.diagnosis",
}


def details(documented: object) -> str:
    """A docstring without its first line, which is for readers of the source."""
    return (inspect.getdoc(documented) or "").partition("\n\n")[2]


def sections(names: dict[str, str], heading: str = "##") -> str:
    """A section for each of these modules or methods of mrjt, by its title."""
    texts = {title: details(resolve_name(f"mrjt.{name}")) for title, name in names.items()}
    assert all(texts.values()), "a docstring has lost its details"
    return "\n\n".join(f"{heading} {title}\n\n{text}" for title, text in texts.items())
