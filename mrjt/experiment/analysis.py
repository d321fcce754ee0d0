"""From run files to assessed points and scores."""

import os
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any, Unpack

import pandas as pd

from mrjt.capillary.laws import GRADIENTS, Model, build_model
from mrjt.errors import InputError, NoSolutionError
from mrjt.experiment.reduction import (
    COVERAGE_PERCENT,
    GROUPS,
    Assessment,
    Group,
    Measurement,
    Rank,
    Score,
    SharedErrors,
    assess,
    excluded_among,
    explained,
    findings,
    inlet_suspicion,
    leading_group,
    measure,
    members,
    notices_of,
    rank,
    score,
    shared_between,
    with_fit,
)
from mrjt.experiment.run import Published, Run
from mrjt.experiment.store import read_run
from mrjt.inputs.declaration import picked, with_defaults
from mrjt.inputs.parameters import AnalysisInputs
from mrjt.inputs.public import public
from mrjt.inputs.tubes import CalibratedModelOptions
from mrjt.properties import load_mixture, open_fluid, property_model
from mrjt.results.keys import Percent, Plain
from mrjt.results.notices import Notice, joined
from mrjt.results.summaries import Result

RunLike = Run | str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Analysis(Result):
    """Runs compared with the tube model, as `analyze` and `compare` give them.

    Every uncertainty is the half-width of a 95 % interval.

    Attributes
    ----------
    runs : dict of Run
        By their names.
    model : Model
        The model choices.
    points : tuple of Assessment
        Each measured point beside its prediction. ``to_frame`` gives them as a table.
    groups : dict of Group
        The groups of points that are scored together, by their names.
    scores : dict
        By group, and then by two-phase viscosity. A group with no points is left out.
    gradient_scores : dict
        By group, and then by two-phase frictional gradient.
    isenthalpic_tolerance : float
        The miss that the isenthalpic check allows on top of its uncertainty, in K.
    backend_choice : str
        The backend as it was asked for, or "coolprop" if "auto" fell back to that.
    law_was_chosen : bool
        Whether a law, a preset or a calibration was named. The findings are then about that.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> analysis = mrjt.analyze(run)
    >>> len(analysis.to_frame()), analysis.simulated
    (6, True)
    """

    runs: dict[str, Run]
    model: Plain[Model]
    isenthalpic_tolerance: float
    points: tuple[Assessment, ...]
    groups: dict[str, Group]
    scores: Plain[dict[str, dict[str, Score]]]
    backend_choice: str
    warnings: tuple[Notice, ...]
    gradient_scores: Plain[dict[str, dict[str, Score]]] = field(default_factory=dict)
    infer_composition: bool = False
    law_was_chosen: bool = False
    errors: SharedErrors = field(default_factory=SharedErrors, compare=False)

    @property
    def coverage(self) -> Percent:
        """The share of cases in which the truth lies within any uncertainty of this result."""
        return COVERAGE_PERCENT

    @property
    def viscosities_lead(self) -> bool:
        """Whether the five viscosities come first, as they do unless a gradient was chosen."""
        return self.model.gradient == "homogeneous"

    @property
    def leading_points(self) -> list[Assessment]:
        """The points on which the finding and the ranking rest."""
        return members(self.points, self.groups[self.leading_group])

    @cached_property
    def ranking(self) -> Plain[tuple[Rank, ...]]:
        """Every viscosity and gradient on the leading group, the least error first."""
        return rank(self.leading_points, self.model) if self.scores else ()

    @property
    def excluded(self) -> Plain[list[dict[str, str]]]:
        """The `run` and the `label` of each point that the user has left out."""
        return [{"run": point.run, "label": point.label} for point in self.points if point.excluded]

    @property
    def shared_errors(self) -> Plain[list[dict[str, list[str]]]]:
        """Each set of `runs` that share errors, with the `sources` of those errors."""
        readings = ((p.run, value) for p in self.points for value in p.measured.quantities)
        shared = shared_between(readings).items()
        return [{"runs": list(runs), "sources": sources} for runs, sources in shared]

    def name_of(self, point: Assessment) -> str:
        """A point's label, after the name of its run if there are several."""
        return f"{point.run}: {point.label}" if len(self.runs) > 1 else point.label

    def describe_excluded(self) -> str:
        """The names of the excluded points; empty if there are none."""
        return ", ".join(self.name_of(point) for point in self.points if point.excluded)

    @property
    def distinct_groups(self) -> list[str]:
        """The groups that are scored, less those with just the same points as another."""
        return self._distinct(self.scores)

    @property
    def backends(self) -> dict[str, str]:
        """The version of each backend that gave a point its length."""
        tubes = (point.tube for point in self.points if point.tube)
        return dict(sorted({(tube.backend, tube.backend_version) for tube in tubes}))

    @property
    def backend(self) -> Plain[str]:
        """The backend's name."""
        return ", ".join(self.backends)

    @property
    def backend_version(self) -> Plain[str]:
        """The version of each name in `backend`."""
        return ", ".join(self.backends.values())

    @property
    def property_model(self) -> str:
        return "; ".join(property_model(*backend) for backend in self.backends.items())

    def describe_backends(self) -> str:
        """Each backend with its version, in words."""
        return " and ".join(f"{name} {version}" for name, version in self.backends.items())

    @property
    def leading_group(self) -> Plain[str]:
        """The group of the most trustworthy points, on which the finding rests."""
        return leading_group(self.points)

    @property
    def findings(self) -> Plain[list[str]]:
        """What the data show, in sentences, the most important first."""
        return findings(self)

    @property
    def simulated(self) -> Plain[bool]:
        """Whether any of the data are simulated."""
        return any(run.simulated for run in self.runs.values())

    @property
    def published(self) -> dict[str, Published]:
        """The scores that the authors of each run gave, if they gave any."""
        return {name: run.published for name, run in self.runs.items() if run.published}

    def groups_beside_published(self, run: str) -> list[str]:
        """The groups that hold only this run's points, and that papers usually score."""
        names = ["measured_two_phase", "two_phase_inlet", "all"]
        chosen = [n for n in (names if len(self.runs) == 1 else [f"run:{run}"]) if n in self.scores]
        return self._distinct(chosen)

    def to_dict(self) -> dict[str, Any]:
        """The analysis as JSON-ready values, with the unit in each key.

        It also has `points`, `runs`, and `published` by run.
        """
        return super().to_dict() | {
            "points": [self._point_to_dict(point) for point in self.points],
            "published": {name: vars(scores).copy() for name, scores in self.published.items()},
            "runs": list(self.runs),
        }

    def to_frame(self) -> pd.DataFrame:
        """One row a point. An uncertainty has the column of its value, plus "_uncertainty"."""
        rows = []
        for point in self.points:
            values = self._point_to_dict(point)
            if point.diagnosis is not None:
                values["diagnosis"] = point.describe_diagnosis()
            start, end = values.pop("window_s") or (None, None)
            values["flags"] = " | ".join(values["flags"])
            values |= {"start_s": start, "end_s": end, "simulated": self.runs[point.run].simulated}
            values["coverage_percent"] = self.coverage
            rows.append(dict(_flatten("", values)))
        # The fullest row has the columns in their natural order.
        order = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
        return pd.DataFrame(rows, columns=list(order))

    def _distinct(self, names: Collection[str]) -> list[str]:
        first: dict[tuple[int, ...], str] = {}
        for name in sorted(names, key=self.leading_group.__ne__):
            first.setdefault(tuple(map(id, members(self.points, self.groups[name]))), name)
        return [name for name in names if name in first.values()]

    def _point_to_dict(self, point: Assessment) -> dict[str, Any]:
        return point.to_dict() | (point.explanation() if self.infer_composition else {})

    def _rows(self) -> dict[str, object]:
        findings = dict(zip(("Finding", "Next"), self.findings, strict=False))
        runs = f"{len(self.points)} of {', '.join(self.runs)}"
        return findings | {"Points": f"{runs} (simulated data)" if self.simulated else runs}


@public
def analyze(
    run: RunLike,
    *,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[AnalysisInputs],
) -> Analysis:
    """Compare the points of one run with the tube model, and score every law on them.

    The model is chosen as in `predict_length`, but a run's own roughness overrides the preset's. A
    point that fails keeps its place, with its reason, and so does one that is excluded. With a
    `calibration`, the points test that fit.

    Parameters
    ----------
    run : Run, str or path
        A run, or its file.

    Returns
    -------
    Analysis
        Each point's predicted length with its uncertainty, the scores, and the findings.

    Raises
    ------
    InputError
        If the run file or an option is wrong.
    NoSolutionError
        If the model has a length for none of the points.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> analysis = mrjt.analyze(run)
    >>> analysis.ranking[0].law
    'sun-mishima'
    """
    return compare([run], progress=progress, **inputs)


@public
def compare(
    runs: RunLike | Iterable[RunLike],
    *,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[AnalysisInputs],
) -> Analysis:
    """Pool the points of several runs, and score every law on them as `analyze` does.

    Runs of one rig share the error of each instrument and tube that they describe alike.

    Parameters
    ----------
    runs : list of Run, str or path
        The runs, or their files.

    Returns
    -------
    Analysis
        The points of all the runs, scored together and by group.

    Raises
    ------
    InputError
        If a run file or an option is wrong.
    NoSolutionError
        If the model has a length for none of the points.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> pooled = mrjt.compare([run], exclude=1)  # list the runs of other days here too
    >>> len(pooled.points), len(pooled.excluded)
    (6, 1)
    """
    options, given = picked(CalibratedModelOptions, inputs), with_defaults(AnalysisInputs, inputs)
    model, backend, tolerance = build_model(**options), given.backend, given.isenthalpic_tolerance
    named, errors = _named(runs), SharedErrors()
    labels = [(name, point.label) for name, run in named.items() for point in run.points]
    excluded = excluded_among(labels, given.exclude)
    open_fluid(load_mixture("N2"), backend)  # an unusable backend is an error, not a failed point
    measured = [point for run in named.values() for point in measure(run, backend, errors)]
    roughnesses = {run.rig.roughness for run in named.values()}
    if fitted := model.calibration:
        measured = with_fit(measured, fitted, errors)
        options = {"calibration": fitted.for_true_bores(), "coil_diameter": model.coil_diameter}
    elif options.get("roughness") is None and len(roughnesses) == 1:
        model = model.overridden(None, None, roughnesses.pop())
    points = []
    for (name, label), measurement in zip(labels, measured, strict=True):
        point = _assessed(name, measurement, options, given)
        points.append(replace(point, excluded=(name, label) in excluded))
        if progress:
            progress(len(points) / len(measured))
    kept = [point for point in points if not point.excluded]
    if not any(p.length or (p.check and p.measured.mass_flow is None) for p in kept):
        reasons = " ".join(f"Point {point.label}: {point.problem}" for point in kept[:3])
        raise NoSolutionError(f"The model has a length for none of the points. {reasons}")
    groups = dict(GROUPS)
    if len(named) > 1:
        groups |= {f"run:{name}": _run_group(name) for name in named}
    chosen = {name: members(points, group) for name, group in groups.items()}
    analysis = Analysis(
        runs=named,
        model=model,
        isenthalpic_tolerance=tolerance,
        points=tuple(points),
        groups=groups,
        scores={name: score(members) for name, members in chosen.items() if members},
        gradient_scores={name: score(p, GRADIENTS) for name, p in chosen.items() if p},
        backend_choice=backend,
        infer_composition=bool(given.infer_composition),
        law_was_chosen=bool(fitted or given.viscosity or given.gradient)
        or model.preset != "default",
        errors=errors,
        warnings=(),
    )
    return replace(analysis, warnings=joined(notices_of(analysis)))


def _assessed(
    run: str, measured: Measurement, options: CalibratedModelOptions, given: SimpleNamespace
) -> Assessment:
    tolerance, backend = given.isenthalpic_tolerance, given.backend
    point = assess(run, measured, options, tolerance, backend)
    if suspicion := inlet_suspicion(point, options, backend):
        point = replace(point, flags=(*point.flags, Notice("thermometer-offset", suspicion)))
    return explained(point, options, tolerance, backend) if given.infer_composition else point


def _named(runs: RunLike | Iterable[RunLike]) -> dict[str, Run]:
    """The runs, each under a name of its own."""
    named: dict[str, Run] = {}
    seen: Counter[str] = Counter()
    for given in [runs] if isinstance(runs, Run | str | os.PathLike) else runs:
        run = given if isinstance(given, Run) else read_run(given)
        if any(replace(run, name=other.name) == other for other in named.values()):
            raise InputError(f"The run {run.name!r} is given twice, which would double its weight.")
        seen[run.name] += 1
        named[run.name if seen[run.name] == 1 else f"{run.name} ({seen[run.name]})"] = run
    if not named:
        raise InputError("Give at least one run.")
    return named


def _run_group(name: str) -> Group:
    return Group(f"of {name}", run=name)


def _flatten(key: str, value: Any) -> Iterable[tuple[str, Any]]:
    if not isinstance(value, dict):
        yield key, value
        return
    for inner, part in value.items():
        name = key if inner == "value" else f"{key}_{inner}".strip("_").replace(" ", "_")
        yield from _flatten(name, part)
