"""Fitting a tube's bore, its roughness or a factor on its friction to measured points."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import stdtrit
from uncertainties import umath

from mrjt.capillary import conditions_of
from mrjt.capillary.flow import area
from mrjt.capillary.laws import KEYS, Fitted, Model, write_fitted
from mrjt.errors import InputError, choose
from mrjt.experiment.analysis import Analysis, RunLike, compare
from mrjt.experiment.misfits import FITS, ROUGHEST, optima_of, uncertainty_of
from mrjt.experiment.reduction import (
    Assessment,
    Uncertain,
    budget,
    fingerprint,
    members,
    predict,
    rounded,
    to_json,
)
from mrjt.host import files
from mrjt.inputs.declaration import picked
from mrjt.inputs.parameters import CalibrationInputs
from mrjt.inputs.public import public
from mrjt.inputs.tubes import CalibratedModelOptions
from mrjt.numerics import Array
from mrjt.results.keys import Percent, Plain, Via
from mrjt.results.notices import Notice, coded, joined
from mrjt.results.summaries import Result


@dataclass(frozen=True, repr=False)
class Calibration(Result):
    """A fitted bore, roughness or factor on friction, as `calibrate` gives it.

    Attributes
    ----------
    fit : str
        What was fitted.
    value : uncertain number
        The fitted value, with its uncertainty. A bore or a roughness is in m.
    nominal : float
        The value before the fit.
    group : str
        The name of the group of points that was fitted.
    points : tuple of Assessment
        Those points.
    errors_before : tuple of float
        Each point's error with the nominal value, in percent of the length.
    errors_after : tuple of float
        Each point's error when the parameter is fitted to the other points, in percent.
    true_over_computed_length : tuple of float
        The limits of that ratio for a new tube.
    analysis : Analysis
        The runs that were fitted.
    fitted : Fitted
        What the predict functions need of it. They also take the calibration itself.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> fit = mrjt.calibrate(run, fit="friction", preset="cryogenic")
    >>> fit.error_after < fit.error_before
    True
    >>> fit.save("friction.toml")
    """

    fit: Plain[str]
    value: Uncertain
    nominal: float
    group: Plain[str]
    points: tuple[Assessment, ...]
    errors_before: tuple[float, ...]
    errors_after: tuple[float, ...]
    analysis: Analysis
    warnings: tuple[Notice, ...]
    fitted: Fitted

    true_over_computed_length = Via[Plain[tuple[float, float]]]("fitted.limits")
    n = Via[Plain[int]]("fitted.points")
    """The number of points that were fitted."""
    simulated = Via[Plain[bool]]("analysis.simulated")
    """Whether any of the data are simulated."""
    coverage = Via[Percent]("analysis.coverage")
    """The confidence level of every uncertainty."""
    excluded = Via[Plain[list[dict[str, str]]]]("analysis.excluded")
    """The run and the label of each point that was left out."""
    shared_errors = Via[Plain[list[dict[str, list[str]]]]]("analysis.shared_errors")
    """Each set of runs that share errors, with the sources of those errors."""
    model = Via[Plain[Model]]("analysis.model")
    """The model choices that the fit holds for."""
    backend = Via[Plain[str]]("analysis.backend")
    backend_version = Via[Plain[str]]("analysis.backend_version")

    def __getattr__(self, name: str) -> Uncertain:
        """The value goes by the name of its key too: `diameter`, `roughness`, `friction_factor`."""
        if "fit" not in vars(self) or name != KEYS[self.fit].removesuffix("_m"):
            raise AttributeError(f"This calibration has no attribute {name!r}.")
        return self.value

    @property
    def leave_one_out_error_percent(self) -> Plain[dict[str, float]]:
        """The mean error of length `before` and `after` the fit."""
        return {"before": self.error_before, "after": self.error_after}

    leave_one_out_error = Via[dict[str, float]]("leave_one_out_error_percent")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the TOML file that `calibration=` and `--calibration` take."""
        write_fitted(self.fitted, Path(path))

    @property
    def property_model(self) -> str:
        return self.analysis.property_model

    @property
    def error_before(self) -> float:
        """The mean absolute error with the nominal parameter."""
        return float(np.abs(self.errors_before).mean())

    @property
    def error_after(self) -> float:
        """The mean absolute leave-one-out error, which is what a new point can expect."""
        return float(np.abs(self.errors_after).mean())

    @property
    def budget(self) -> dict[str, float]:
        """Each source's part in the uncertainty of the value."""
        return budget(self.value)

    def to_dict(self) -> dict[str, Any]:
        """The calibration as JSON-ready values, with the unit in each key.

        The fit is `diameter_m` or `roughness_m`, with `nominal_m` and `budget_m`; or
        `friction_factor`, with `nominal` and `budget`. It holds a `value` and its `uncertainty`.
        Each of `points` has `run`, `label`, `before_percent` and `after_percent`.
        """
        rows = zip(self.points, self.errors_before, self.errors_after, strict=True)
        unit = "" if self.fit == "friction" else "_m"
        return super().to_dict() | {
            KEYS[self.fit]: to_json(self.value),
            f"nominal{unit}": self.nominal,
            f"budget{unit}": self.budget,
            "points": [
                {"run": p.run, "label": p.label, "before_percent": before, "after_percent": after}
                for p, before, after in rows
            ],
        }

    def _rows(self) -> dict[str, object]:
        scale, unit = {"diameter": (1e3, " mm"), "roughness": (1e6, " um")}.get(self.fit, (1, ""))
        parts = [f"{name} {part * scale:.2g}{unit}" for name, part in self.budget.items()]
        low, high = self.fitted.limits
        return {
            f"Fitted {self.fit}": f"{rounded(self.value, scale, '+/-')}{unit}, at 95 %",
            "Nominal": f"{self.nominal * scale:.5g}{unit}",
            "Uncertainty from": ", ".join(parts[:3]),
            "Points": f"{len(self.points)} {self.analysis.groups[self.group].words}",
            "Excluded": self.analysis.describe_excluded(),
            "Error before": f"{self.error_before:.1f} % of the length, on average",
            "Error after": f"{self.error_after:.1f} %, each point left out of its own fit",
            "Next tube": f"{low:.3f} to {high:.3f} of its computed length, at 95 %",
            "Model": self.model.describe(),
        }


@public
def calibrate(
    runs: RunLike | Iterable[RunLike],
    *,
    fit: str,
    group: str | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[CalibrationInputs],
) -> Calibration:
    """Fit one parameter of the tube model to measured runs, in order to size the next tube.

    Parameters
    ----------
    runs : Run, str, path, or a list of them
        The runs, or their files.
    fit : {"diameter", "roughness", "friction"}
        What to fit: the bore or the roughness of the one tube in these runs, or a factor on the
        friction of any tubes.
    group : str, optional
        The points to fit, by their name in `Analysis.scores`. The default is the leading group.
    save : str or path, optional
        A TOML file in which to save the fit.

    Returns
    -------
    Calibration
        The fit. Give it, or its file, as the ``calibration`` of `predict_length` and its kin.

    Raises
    ------
    InputError
        If the runs have no measured flow, or cannot settle the parameter.
    NoSolutionError
        If no value of the parameter fits the points.

    Notes
    -----
    A warning says when the bore is outside its tolerance, when no roughness can explain the data,
    and when the fit predicts no better than the nominal value.

    Where the fit is used, an option that would change its model is refused, but a coil may be
    added. A friction factor divides the length by every law. The expected range combines Student's
    t times the RMS of the held-out errors with the instruments' errors that all points share. For a
    friction factor, those include the tolerance of the bore. A warning names each condition that
    lies outside the fitted points: by 15 % in inlet pressure, 30 % in outlet pressure, 25 % in mass
    flux, 50 % in bore, 5 K, or 0.05 in quality or in a mole fraction.

    The saved file records any excluded points, and the part that each of the rig's errors has in
    the fit. A file from an earlier release lacks those parts, and counts as exact, with a warning.
    The file knows its own runs by a hash of their flows, and warns if it is tested on those.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> fit = mrjt.calibrate(run, fit="friction", preset="cryogenic")
    >>> round(fit.value.nominal_value, 1)
    1.1
    """
    fit, tabulate = choose("parameter", fit, FITS)
    if save is not None:
        files.check_destination(Path(save), (".toml",))
    report = progress or (lambda share: None)
    analysis = compare(runs, progress=lambda share: report(share / 2), **inputs)
    options = picked(CalibratedModelOptions, inputs)
    group, points = _select(analysis, group, one_bore=fit != "friction")
    nominal, misfits = tabulate(points, options, analysis)
    best, *held_out = optima_of(misfits)
    drifts = []
    for point in points:
        measured, chosen = point.measured, options.copy()
        if fit == "diameter":
            measured = replace(measured, diameter=best + 0 * measured.length)
        elif fit == "roughness":
            chosen["roughness"] = best
        length = predict(measured, chosen, analysis.backend_choice, every_law=False)[1]["length"]
        drifts.append(umath.log(length / measured.length / (best if fit == "friction" else 1)))
        report((1 + len(drifts) / len(points)) / 2)
    left_out = np.array([misfits(x)[i] for i, x in enumerate(held_out)])
    value = best + uncertainty_of(drifts, misfits(best, 1))
    calibration = Calibration(
        fit=fit,
        value=value,
        nominal=nominal,
        group=group,
        points=tuple(points),
        errors_before=tuple(p.error_percent(analysis.model.gradient).nominal_value for p in points),
        errors_after=tuple((100 * np.expm1(left_out)).tolist()),
        analysis=analysis,
        warnings=(),
        fitted=_for_the_next_tube(fit, value, points, left_out, drifts, options, analysis),
    )
    if save is not None:
        calibration.save(save)
    doubts = joined(coded(_notices(calibration, misfits), "poor-calibration"))
    return replace(calibration, warnings=(*analysis.warnings, *doubts))


def _for_the_next_tube(
    fit: Any,
    value: Uncertain,
    points: Sequence[Assessment],
    left_out: Array,
    misfits: Sequence[Uncertain],
    options: CalibratedModelOptions,
    analysis: Analysis,
) -> Fitted:
    """The fit, with a range from its held-out misfits and from the errors that all points share."""
    count, tubes = len(points), [point.tube for point in points if point.tube]
    held_out = float(stdtrit(count - 1, 0.975)) * math.sqrt(np.mean(left_out**2))
    total: Uncertain = sum(misfits)
    reach = math.exp(math.hypot(held_out, total.std_dev / count))
    duties = [
        conditions_of(t.inlet, t.outlet_pressure, t.mass_flow / area(t.diameter), t.diameter)
        for t in tubes
    ]
    model = tubes[0].model
    choices = {
        k: getattr(model, k) for k in ("preset", "friction", "viscosity", "gradient", "flow_model")
    }
    runs = tuple(dict.fromkeys(point.run for point in points))
    loss = options.get("entrance_loss", "preset")
    return Fitted(
        fit=fit,
        value=value.nominal_value,
        nominal_diameter=tubes[0].diameter,
        limits=(1 / reach, reach),
        held_out_error_percent=float(100 * np.abs(np.expm1(left_out)).mean()),
        points=count,
        runs=runs,
        simulated=analysis.simulated,
        backend=analysis.backend,
        choices=choices
        | {
            "roughness": value.nominal_value if fit == "roughness" else model.roughness,
            "entrance_loss": "none" if loss is None else loss,
        },
        covered=_spans(duties),
        mole_fractions=_spans([tube.mixture.mole_fractions for tube in tubes]),
        uncertainty=float(value.std_dev),
        shared_errors=analysis.errors.parts_of(value),
        fingerprints=tuple(fingerprint(analysis.runs[name]) for name in runs),
        excluded=tuple(analysis.name_of(point) for point in analysis.points if point.excluded),
    )


def _spans(rows: Sequence[dict[str, float]]) -> dict[str, tuple[float, float]]:
    columns = {key: [float(row.get(key, 0.0)) for row in rows] for keys in rows for key in keys}
    return {key: (min(values), max(values)) for key, values in columns.items()}


def _select(analysis: Analysis, name: str | None, one_bore: bool) -> tuple[str, list[Assessment]]:
    groups = {key.casefold().replace("_", "-"): key for key in analysis.groups}
    _, name = choose("group", name or analysis.leading_group, groups)
    points = members(analysis.points, analysis.groups[name])
    if not analysis.scores:
        raise InputError("A calibration needs a measured flow, and this rig has no flow meter.")
    if len(points) < 2:
        raise InputError(
            f"A fit needs at least two points, and the group {name!r} has {len(points)}."
        )
    bores = {point.measured.diameter.nominal_value for point in points}
    if one_bore and max(bores) > min(bores) * (1 + 1e-9):
        raise InputError("These runs have different bores. Calibrate one tube at a time.")
    return name, points


def _notices(result: Calibration, misfits: CubicSpline) -> Iterable[str]:
    value, bore = result.value.nominal_value, result.points[0].measured.diameter
    if result.fit == "roughness" and value in misfits.x[[0, -1]]:
        yield (
            "Even a smooth wall leaves the predicted tube too short."
            if value == 0
            else f"Even a roughness of {100 * ROUGHEST:g} % of the bore leaves the tube too long."
        ) + " Roughness cannot explain these data; the value is a limit and not a fit."
    allowed = math.hypot(bore.std_dev, result.value.std_dev)
    if result.fit == "diameter" and abs(value - result.nominal) > allowed:
        yield (
            "The fitted bore is outside the nominal one's tolerance. It has absorbed errors of "
            "the model, so it holds only for this model, and near these conditions."
        )
    tubes = {point.measured.bore_key for point in result.points}
    if result.fit != "friction" and len(tubes) > 1:
        yield (
            f"The runs describe {len(tubes)} tubes, by their rigs' names or their tolerances. The "
            f"fitted {result.fit} is a mean of them, and its uncertainty does not hold for each."
        )
    if result.error_after >= result.error_before:
        yield "The fit does not predict a point that it has not seen any better. Keep the nominal."
