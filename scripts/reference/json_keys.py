"""The keys that each result declares, with the meanings that the source gives them."""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module

import mrjt
from mrjt.results.keys import Keyed, keys_of
from reference.markup import attribute_docstrings, table
from reference.modules import details, sections

# The classes, by the commands that print them or by the keys that hold them.
RESULTS = {
    "The predict commands": "TubeResult",
    "The same, with a correlation": "Rating",
    "select": "Selection",
    "chart": "Chart",
    "state": "StateResult",
    "cooler and optimize": "CoolerResult",
    "balance, of a cooler": "JouleThomsonBalance",
    "balance, of vapour compression": "VaporCompressionBalance",
    "fill": "Fill",
    "cooldown": "Cooldown",
    "design": "Design",
    "ingest": "Run",
    "analyze and compare": "Analysis",
    "calibrate": "Calibration",
}
PARTS = {
    "`expected`": "Expected",
    "`model`": "Model",
    "`exchanger`": "Exchanger",
    "Each of `tubes`": "StockTube",
    "`bench`": "Bench",
    "Each of `standard_flows`": "StandardFlow",
    "Each of `flow_factors`": "FlowFactor",
    "Each of `fits`": "PowerFit",
    "Each of `states`": "State",
    "Each of `phases`": "ThermalPhase",
    "`sensitivity`": "Sensitivity",
    "`recuperator`": "RecuperatorSize",
    "Each of a recuperator's `stages`": "StageSize",
    "`geometry`": "Geometry",
    "`compressor`": "AdiabaticCompressor",
    "Each of `steps`": "FillStep",
    "`shift`": "Shift",
    "Each of `scores`, and of `ranking`": "Rank",
}
# What declares no keys, and lists them in the docstring of the code that writes them.
UNDECLARED = {
    "phase-diagram": "properties.diagram:PhaseDiagram.to_dict",
    "inspect": "cli.commands.inspect",
    "sweep": "cli.commands.sweep",
    "Each of the `pairs` of mixtures": "properties.coolprop.doubts:PairEvidence.to_dict",
    "Each of the `points` of an analysis": "experiment.reduction.assessment:Assessment.to_dict",
}
_IN_EVERY_RESULT = {"backend", "backend_version", "mixture"}


def _subclasses(kind: type) -> Iterator[type]:
    for subclass in kind.__subclasses__():
        yield subclass
        yield from _subclasses(subclass)


def _listed(kind: type) -> dict[str, str]:
    """The entries of a docstring in the NumPy form. One entry may name several attributes."""
    entry = re.compile(r"^(\w+(?:, \w+)*) : .*\n((?: +.*\n?)+)", re.MULTILINE)
    entries = entry.findall(inspect.cleandoc(kind.__doc__ or ""))
    return {name: text for names, text in entries for name in names.split(", ")}


def meanings(kind: type) -> dict[str, str]:
    found = attribute_docstrings(kind).copy()
    for owner in reversed(kind.__mro__):
        for name, member in vars(owner).items():
            if isinstance(member, property | cached_property) and member.__doc__:
                found[name] = member.__doc__
    for owner in reversed(kind.__mro__):
        found |= _listed(owner)
    return found


def keyed_classes() -> dict[str, type]:
    for module in pkgutil.walk_packages(mrjt.__path__, "mrjt."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    return {kind.__name__: kind for kind in _subclasses(Keyed)}


def _section(title: str, kind: type) -> str:
    """Keys that the source explains in one sentence share a row."""
    known = meanings(kind)
    keys: dict[str, list[str]] = {}
    for name, key in keys_of(kind).items():
        if name not in _IN_EVERY_RESULT:
            keys.setdefault(known.get(name, ""), []).append(f"`{key}`")
    rows = [
        (", ".join(group), text.replace("``", "`").replace("None", "`null`"))
        for text, group in keys.items()
    ]
    further = details(vars(kind)["to_dict"]) if "to_dict" in vars(kind) else ""
    return f"### {title}\n\n{table(('Key', 'Meaning'), rows)}\n\n{further}"


def every_result() -> str:
    classes = keyed_classes()
    results, parts = (
        [_section(title, classes[name]) for title, name in group.items()]
        for group in (RESULTS, PARTS)
    )
    others = "## Other objects", sections(UNDECLARED, "###")
    return "\n\n".join(["## Results", *results, "## Objects within results", *parts, *others])
