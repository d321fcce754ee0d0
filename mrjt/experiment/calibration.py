"""Fitting a tube's effective bore or its roughness to measured points.

The fit makes the sum of `ln(predicted length / measured length)^2` least. Each point's misfit is
computed at a few values of the parameter and joined by a spline, so that leaving out one point
after another costs no further flashes.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar
from uncertainties import ufloat, umath

from mrjt.capillary.laws import FRICTION_LAWS, ModelOptions
from mrjt.errors import ConvergenceError, InputError, NoSolutionError, choose
from mrjt.experiment.analysis import Analysis, RunLike, compare
from mrjt.experiment.reduction import (
    Assessment,
    Uncertain,
    budget,
    members,
    predict,
    scatter,
    solve,
    to_json,
)
from mrjt.numerics import Array

_ROUGHEST = 0.05  # of the bore; friction laws end here


@dataclass(frozen=True)
class Calibration:
    """A fitted parameter, in m. Errors are in percent of the measured length."""

    fit: str
    value: Uncertain
    nominal: float
    group: str
    points: tuple[Assessment, ...]
    errors_before: tuple[float, ...]
    errors_after: tuple[float, ...]
    """Each point's error when the parameter is fitted to the other points."""
    analysis: Analysis
    warnings: tuple[str, ...]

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
        """Each source's part in the uncertainty of the value, in m."""
        return budget(self.value)

    def to_dict(self) -> dict[str, Any]:
        """The calibration as JSON-ready values, with the unit in each key."""
        rows = zip(self.points, self.errors_before, self.errors_after, strict=True)
        return {
            "fit": self.fit,
            f"{self.fit}_m": to_json(self.value),
            "nominal_m": self.nominal,
            "budget_m": self.budget,
            "group": self.group,
            "n": len(self.points),
            "leave_one_out_error_percent": {"before": self.error_before, "after": self.error_after},
            "points": [
                {"run": p.run, "label": p.label, "before_percent": before, "after_percent": after}
                for p, before, after in rows
            ],
            "simulated": self.analysis.simulated,
            "model": self.analysis.model.to_dict(),
            "backend": self.analysis.backend,
            "backend_version": self.analysis.backend_version,
            "warnings": list(self.warnings),
        }


def calibrate(
    runs: RunLike | Iterable[RunLike],
    *,
    fit: str,
    group: str | None = None,
    isenthalpic_tolerance: float = 0.0,
    backend: str = "auto",
    progress: Callable[[float], None] | None = None,
    **options: Unpack[ModelOptions],
) -> Calibration:
    """Fit the "diameter" or the "roughness" of the one tube in these runs.

    `group` names the points to fit, as in `Analysis.scores`; by default it is the leading group.
    The other arguments are those of `compare`.
    """
    fit, tabulate = choose("parameter", fit, {"diameter": _by_diameter, "roughness": _by_roughness})
    report = progress or (lambda share: None)
    analysis = compare(
        runs,
        isenthalpic_tolerance=isenthalpic_tolerance,
        backend=backend,
        progress=lambda share: report(share / 2),
        **options,
    )
    group, points = _select(analysis, group)
    nominal, misfits = tabulate(points, options, analysis)
    best, *held_out = _optima(misfits)
    drifts = []
    for point in points:
        measured, chosen = point.measured, options.copy()
        if fit == "diameter":
            measured = replace(measured, diameter=best + 0 * measured.length)
        else:
            chosen["roughness"] = best
        length = predict(measured, chosen, backend)[1][analysis.model.gradient]
        drifts.append(umath.log(length / measured.length))
        report((1 + len(drifts) / len(points)) / 2)
    calibration = Calibration(
        fit=fit,
        value=best + _uncertainty(drifts, misfits(best, 1)),
        nominal=nominal,
        group=group,
        points=tuple(points),
        errors_before=tuple(p.error_percent(analysis.model.gradient).nominal_value for p in points),
        errors_after=tuple(100 * math.expm1(misfits(x)[i]) for i, x in enumerate(held_out)),
        analysis=analysis,
        warnings=(),
    )
    return replace(calibration, warnings=(*analysis.warnings, *_cautions(calibration, misfits)))


def _select(analysis: Analysis, name: str | None) -> tuple[str, list[Assessment]]:
    groups = {key.casefold().replace("_", "-"): key for key in analysis.groups}
    _, name = choose("group", name or analysis.leading_group, groups)
    points = members(analysis.points, analysis.groups[name])
    if len(points) < 2:
        raise InputError(
            f"A fit needs at least two points, and the group {name!r} has {len(points)}."
        )
    bores = {point.measured.diameter.nominal_value for point in points}
    if max(bores) > min(bores) * (1 + 1e-9):
        raise InputError("These runs have different bores. Calibrate one tube at a time.")
    return name, points


def _by_diameter(
    points: Sequence[Assessment], options: ModelOptions, analysis: Analysis
) -> tuple[float, CubicSpline]:
    """The nominal bore, and the misfits over a range of bores that holds every optimum."""

    def misfit(point: Assessment, diameter: float) -> float:
        try:
            tube = solve(point.measured, options, analysis.backend_choice, diameter=diameter)
        except NoSolutionError as error:
            raise NoSolutionError(
                f"The other points ask for a bore that point {point.label} cannot have. {error} "
                "Fit a group of points that agree better."
            ) from None
        return math.log(tube.length / point.measured.length.nominal_value)

    nominal = points[0].measured.diameter.nominal_value
    # Length goes about as the fifth power of the bore, and faster in a short tube.
    first = np.array([misfit(point, nominal) for point in points])
    optima = nominal * np.exp(-(first.sum() - first) / (len(points) - 1) / 6)
    for _ in range(8):
        bores = np.geomspace(0.985 * min(optima), 1.015 * max(optima), 5)
        misfits = CubicSpline(bores, [[misfit(p, bore) for p in points] for bore in bores.tolist()])
        optima = np.array(_optima(misfits))
        if bores[0] < min(optima) and max(optima) < bores[-1]:
            return nominal, misfits
    raise ConvergenceError("No bore fits these points.")


def _by_roughness(
    points: Sequence[Assessment], options: ModelOptions, analysis: Analysis
) -> tuple[float, CubicSpline]:
    """The nominal roughness, and the misfits from a smooth wall to the roughest."""
    if not FRICTION_LAWS[analysis.model.friction].uses_roughness:
        raise InputError(
            f"{analysis.model.friction.title()}'s friction law takes no roughness. "
            "Choose churchill or colebrook to fit one."
        )
    grid = _ROUGHEST * points[0].measured.diameter.nominal_value * np.linspace(0, 1, 40) ** 3
    tubes = [(point.tube, point.measured.length.nominal_value) for point in points if point.tube]
    ratios = [[t.length_with(roughness=e) / length for t, length in tubes] for e in grid.tolist()]
    return tubes[0][0].model.roughness, CubicSpline(grid, np.log(ratios))


def _optima(misfits: CubicSpline) -> list[float]:
    """The best value for all the points, then for all but each one in turn."""
    low, high = misfits.x[[0, -1]].tolist()

    def optimum(weights: Array) -> float:
        def cost(x: float) -> float:
            return float(weights @ misfits(x) ** 2)

        tolerance = {"xatol": 1e-9 * (high - low)}
        inside = minimize_scalar(cost, bounds=(low, high), method="bounded", options=tolerance).x
        return float(min(low, high, inside, key=cost))

    count = len(misfits(low))
    return [optimum(weights) for weights in (np.ones(count), *(1 - np.eye(count)))]


def _uncertainty(misfits: Sequence[Uncertain], slopes: Array) -> Uncertain:
    """Zero, with the uncertainty that the instruments and the points' scatter give the fit."""
    nominal = np.array([misfit.nominal_value for misfit in misfits])
    weights = (slopes / (slopes @ slopes)).tolist()
    shift = sum(w * (m.nominal_value - m) for w, m in zip(weights, misfits, strict=True))
    spread = scatter(nominal) * math.sqrt(len(nominal) / (slopes @ slopes))
    return shift + (ufloat(0.0, spread, "scatter of the points") if spread else 0.0)


def _cautions(result: Calibration, misfits: CubicSpline) -> Iterable[str]:
    value, bore = result.value.nominal_value, result.points[0].measured.diameter
    if result.fit == "roughness" and value in misfits.x[[0, -1]]:
        yield (
            "Even a smooth wall leaves the predicted tube too short."
            if value == 0
            else f"Even a roughness of {100 * _ROUGHEST:g} % of the bore leaves the tube too long."
        ) + " Roughness cannot explain these data; the value is a limit and not a fit."
    allowed = math.hypot(bore.std_dev, result.value.std_dev)
    if result.fit == "diameter" and abs(value - result.nominal) > allowed:
        yield (
            "The fitted bore is outside the nominal one's tolerance. It has absorbed errors of "
            "the model, so it holds only for this model, and near these conditions."
        )
    if result.error_after >= result.error_before:
        yield "The fit does not predict a point that it has not seen any better. Keep the nominal."
