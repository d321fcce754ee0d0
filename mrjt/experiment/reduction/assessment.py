"""One measured point against the tube model."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from uncertainties import covariance_matrix, umath

from mrjt.capillary import TubeResult, predict_flow, predict_length
from mrjt.capillary.laws import GRADIENTS, VISCOSITIES, build_model
from mrjt.errors import BackendUnavailableError, MrjtError
from mrjt.experiment.reduction import isenthalpic
from mrjt.experiment.reduction.isenthalpic import IsenthalpicCheck
from mrjt.experiment.reduction.measurement import Measurement, Uncertain
from mrjt.experiment.reduction.propagation import blend, budget, propagate, to_json
from mrjt.inputs.tubes import CalibratedModelOptions
from mrjt.properties import State, open_fluid
from mrjt.results.keys import Via
from mrjt.results.summaries import Summarised

_INPUTS = ("inlet_pressure", "inlet_temperature", "outlet_pressure", "mass_flow", "diameter")
_PAIR = ("colebrook", "blasius")


class Cause(NamedTuple):
    """One fault that would explain a point's misses, with its size in `unit`."""

    cause: str
    size: float
    unit: str
    description: str
    complete: bool = True
    """False if it explains most of the miss, but leaves more than the instruments allow."""


@dataclass(frozen=True, repr=False)
class Assessment(Summarised):
    """A point, and what the model makes of it. Numbers carry their 95 % uncertainty as `std_dev`.

    If the model has no length for the point, `length` is empty and `problem` says why. With no
    flow meter it is empty too, and `tube` is the measured tube at its predicted flow.
    """

    run: str
    measured: Measurement
    flags: tuple[str, ...]
    problem: str | None = None
    check: IsenthalpicCheck | None = None
    tube: TubeResult | None = None
    length: dict[str, Uncertain] = field(default_factory=dict)
    """The predicted length, by viscosity model, with the homogeneous gradient."""
    inlet_quality: Uncertain | None = None
    straddles_phase_boundary: bool = False
    length_by_gradient: dict[str, Uncertain] = field(default_factory=dict)
    predicted_mass_flow: Uncertain | None = None
    inferred_composition: dict[str, Uncertain] | None = None
    """Fitted with a model, and therefore in no score."""
    diagnosis: tuple[Cause, ...] | None = None
    """None unless it was asked for and the point misses."""
    excluded: bool = False
    """Whether the user has left it out of every score and fit."""

    # The other keys of `to_dict`, which fixes their order as the columns of a table.
    window = Via[Any]("measured.window")
    inlet_temperature = Via[Any]("measured.inlet_temperature")
    outlet_temperature = Via[Any]("measured.outlet_temperature")
    inlet_pressure = Via[Any]("measured.inlet_pressure")
    outlet_pressure = Via[Any]("measured.outlet_pressure")
    mass_flow = Via[Any]("measured.mass_flow")
    diameter = Via[Any]("measured.diameter")
    mixture = Via[Any]("measured.mixture")
    composition = Via[Any]("measured.composition")
    measured_length = Via[Any]("measured.length")
    choked = Via[Any]("tube.choked")
    backend = Via[Any]("tube.backend")
    isenthalpic_outlet_temperature = Via[Any]("check.computed")
    isenthalpic_residual = Via[Any]("check.residual")
    heat_leak = Via[Any]("check.heat_leak")
    isenthalpic_pass = Via[Any]("check.passed")

    @property
    def predicted(self) -> Uncertain | None:
        """The length by the model that was chosen."""
        return (
            self.length_by_gradient[self.tube.model.gradient] if self.tube and self.length else None
        )

    @property
    def label(self) -> str:
        return self.measured.label

    @property
    def inlet_state(self) -> str | None:
        """One of "liquid", "two-phase" and "gas"."""
        if self.tube is None:
            return None
        return {0.0: "liquid", 1.0: "gas"}.get(self.tube.inlet_quality, "two-phase")

    @property
    def passed(self) -> bool | None:
        """The verdict of the isenthalpic check; None if it could not be made."""
        return self.check.passed if self.check else None

    @property
    def length_by_friction(self) -> dict[str, float]:
        """Colebrook's length and Blasius's, with all else as chosen."""
        tube = self.tube
        return (
            {name: tube.length_with(friction=name) for name in _PAIR}
            if tube and self.length
            else {}
        )

    def error_percent(self, viscosity: str) -> Uncertain:
        """How far the predicted length is above the measured one, by a viscosity or a gradient."""
        lengths = self.length | self.length_by_gradient
        return 100 * (lengths[viscosity] / self.measured.length - 1)

    @property
    def budget(self) -> dict[str, float]:
        """Each instrument's part in the uncertainty of predicted over measured length, in %."""
        if self.predicted is None:
            return {}
        ratio = self.predicted / self.measured.length
        return budget(100 * ratio / ratio.nominal_value)

    def describe_diagnosis(self) -> str:
        """The causes in words, for a point that has a diagnosis."""
        causes = "; or ".join(cause.description for cause in self.diagnosis or ())
        return causes or "no single cause explains it"

    def explanation(self) -> dict[str, Any]:
        """The inferred composition and the diagnosis, as JSON-ready values."""
        inferred, causes = self.inferred_composition, self.diagnosis
        return {
            "inferred_composition": inferred and {name: to_json(x) for name, x in inferred.items()},
            "diagnosis": None if causes is None else [cause._asdict() for cause in causes],
        }

    def to_dict(self) -> dict[str, Any]:
        """The point as JSON-ready values, with the unit in each key.

        A point has `run`, `label`, `window_s`, `mixture`, `composition`, `inlet_state`,
        `straddles_phase_boundary`, `choked`, `isenthalpic_pass`, `length_by_friction_m`,
        `budget_percent`, `backend`, `problem`, `flags` and `excluded`.

        Each of the following holds a `value` and its `uncertainty`. The measured ones are
        `inlet_temperature_K`, `outlet_temperature_K`, `inlet_pressure_Pa`, `outlet_pressure_Pa`,
        `mass_flow_kg_s`, `diameter_m` and `measured_length_m`. The computed ones are `length_m` by
        viscosity, `length_by_gradient_m`, `predicted_mass_flow_kg_s`, `inlet_quality`,
        `isenthalpic_outlet_temperature_K`, `isenthalpic_residual_K`, `heat_leak_W` and, if it was
        asked for, `inferred_composition` by fluid. If the point then misses, `diagnosis` lists each
        `cause`, `size`, `unit`, `description` and `complete`.
        """
        point, check = self.measured, self.check
        return {
            "run": self.run,
            "label": self.label,
            "window_s": list(point.window) if point.window else None,
            "inlet_temperature_K": to_json(point.inlet_temperature),
            "outlet_temperature_K": to_json(point.outlet_temperature),
            "inlet_pressure_Pa": to_json(point.inlet_pressure),
            "outlet_pressure_Pa": to_json(point.outlet_pressure),
            "mass_flow_kg_s": to_json(point.mass_flow),
            "predicted_mass_flow_kg_s": to_json(self.predicted_mass_flow),
            "diameter_m": to_json(point.diameter),
            "measured_length_m": to_json(point.length),
            "mixture": point.mixture.describe() if point.mixture else None,
            "composition": point.composition,
            "inlet_state": self.inlet_state,
            "inlet_quality": to_json(self.inlet_quality),
            "straddles_phase_boundary": self.straddles_phase_boundary,
            "choked": self.tube.choked if self.tube else None,
            "isenthalpic_outlet_temperature_K": to_json(check and check.computed),
            "isenthalpic_residual_K": to_json(check and check.residual),
            "heat_leak_W": to_json(check and check.heat_leak),
            "isenthalpic_pass": self.passed,
            "length_m": {name: to_json(self.length.get(name)) for name in VISCOSITIES},
            "length_by_gradient_m": {n: to_json(self.length_by_gradient.get(n)) for n in GRADIENTS},
            "length_by_friction_m": dict.fromkeys(_PAIR) | self.length_by_friction,
            "budget_percent": self.budget,
            "backend": self.tube.backend if self.tube else None,
            "problem": self.problem,
            "flags": [str(flag) for flag in self.flags],
            "excluded": self.excluded,
        }

    def _rows(self) -> dict[str, object]:
        return {
            "Point": f"{self.label} of {self.run}",
            "Predicted length": self.predicted and f"{self.predicted:.2u} m, at 95 %",
            "Measured length": f"{self.measured.length.nominal_value:.4g} m",
            "Isenthalpic check": {True: "passes", False: "fails", None: ""}[self.passed],
            "Problem": self.problem,
            "Excluded": "yes" if self.excluded else None,
            "Flags": len(self.flags) or None,
        }


def assess(
    run: str, point: Measurement, options: CalibratedModelOptions, tolerance: float, backend: str
) -> Assessment:
    """Everything that can be said of a point. What cannot is explained, and never raised."""
    flags = list(point.flags)
    if point.problem:
        return Assessment(run, point, (*flags, point.problem), point.problem)
    check = None
    try:
        check = isenthalpic.check(point, tolerance, backend)
    except BackendUnavailableError:
        raise
    except MrjtError as error:
        flags.append(f"The isenthalpic check could not be made. {error}")
    if check and check.passed is False:
        flags.append(_describe_failure(check.residual))
    flow = None
    try:
        tube, flow, quality = _rated(point, options, backend)
    except MrjtError as error:
        if point.mass_flow is None:
            return Assessment(run, point, (*flags, str(error)), str(error), check)
    if point.mass_flow is None:
        flags += tube.warnings
        return Assessment(
            run, point, (*flags,), None, check, tube, {}, quality, predicted_mass_flow=flow
        )
    try:
        tube, results = predict(point, options, backend)
    except MrjtError as error:
        return Assessment(
            run, point, (*flags, str(error)), str(error), check, predicted_mass_flow=flow
        )
    straddles = _straddles(point, tube.inlet, backend)
    if straddles:
        flags.append(
            "The inlet's uncertainty straddles a phase boundary. The length has a kink there, so "
            "its uncertainty is only a guide, and the inlet state may be the other one."
        )
    return Assessment(
        run,
        point,
        (*flags, *tube.warnings),
        check=check,
        tube=tube,
        length={name: results[name] for name in VISCOSITIES},
        length_by_gradient={name: results[name] for name in GRADIENTS},
        inlet_quality=results["quality"],
        straddles_phase_boundary=straddles,
        predicted_mass_flow=flow,
    )


def solve(
    point: Measurement, options: CalibratedModelOptions, backend: str, **changes: Any
) -> TubeResult:
    """The model at the point's nominal values, but for `changes`."""
    if calibration := build_model(**options).calibration:
        # A calibration refuses any change to its model, so it must make the change itself.
        choices = {name: changes.pop(name) for name in calibration.choices if name in changes}
        changes["calibration"] = calibration.moved(changes.pop("fitted", None), choices)
    result: TubeResult = predict_length(**_arguments(point, options, backend) | changes)
    return result


def predict(
    point: Measurement, options: CalibratedModelOptions, backend: str, every_law: bool = True
) -> tuple[TubeResult, dict[str, Uncertain]]:
    """The nominal tube, and its uncertain "length", inlet "quality" and length by each law."""
    tubes: list[TubeResult] = []

    def outputs(**inputs: Any) -> dict[str, float]:
        if tubes and build_model(**options).entrance_for_liquid_only:
            # The entrance must not come or go in the middle of a slope.
            entrance = tubes[0].model.entrance
            inputs["entrance_loss"] = entrance.loss if entrance.from_rest else None
        tubes.append(tube := solve(point, options, backend, **inputs))
        others = tube.length_by_viscosity | tube.length_by_gradient if every_law else {}
        return others | {"length": tube.length, "quality": tube.inlet_quality}

    results = propagate(outputs, point, *_INPUTS, *([] if point.fitted is None else ["fitted"]))
    return tubes[0], results


def _arguments(point: Measurement, options: CalibratedModelOptions, backend: str) -> dict[str, Any]:
    values = {name: getattr(point, name) for name in _INPUTS}
    arguments = {name: value.nominal_value for name, value in values.items() if value is not None}
    arguments |= {"mixture": blend(point, {}), "backend": backend, **options}
    if options.get("roughness") is None and not options.get("calibration"):
        arguments["roughness"] = point.roughness
    return arguments


def _rated(
    point: Measurement, options: CalibratedModelOptions, backend: str
) -> tuple[TubeResult, Uncertain, Uncertain]:
    """The measured tube at the flow that the model gives it; that flow; and the inlet quality."""
    arguments = _arguments(replace(point, mass_flow=None), options, backend)
    tube = predict_flow(**arguments, length=point.length.nominal_value)
    rated = replace(point, mass_flow=tube.mass_flow + 0 * point.length)
    centre, results = predict(rated, options, backend, every_law=False)
    longer = solve(rated, options, backend, mass_flow=0.999 * tube.mass_flow).length - centre.length
    excess = results["length"] - point.length
    change = (excess - excess.nominal_value) * 0.001 / longer
    return tube, tube.mass_flow * (1 + change), results["quality"]


def _describe_failure(residual: Uncertain) -> str:
    colder = residual.nominal_value > 0
    suspects = "a lighter mixture in circulation" if colder else "a heat leak, the composition"
    return (
        f"The outlet is {abs(residual.nominal_value):.1f} ± {residual.std_dev:.1f} K "
        f"{'colder' if colder else 'warmer'} than an isenthalpic expansion allows, at 95 %. "
        f"Suspect {suspects} or a thermometer."
    )


def _straddles(point: Measurement, inlet: State, backend: str) -> bool:
    """Whether the inlet has other phases somewhere within its uncertainty.

    Raoult's law with Wilson's vapour pressures points to the nearest bubble and dew points. It
    gives only the directions; the equation of state says what is at the end of each.
    """
    assert point.mixture is not None
    pressure, temperature = point.inlet_pressure, point.inlet_temperature
    ratios = [
        c.critical_pressure
        / pressure
        * umath.exp(5.373 * (1 + c.acentric_factor) * (1 - c.critical_temperature / temperature))
        for c in point.mixture.components
    ]
    fractions = point.mole_fractions
    for power in (1, -1):
        guide: Uncertain = sum(
            x * k**power for x, k in zip(fractions.values(), ratios, strict=True)
        )
        if not guide.std_dev:
            return False
        covariances = covariance_matrix([guide, pressure, temperature, *fractions.values()])[0][1:]
        for sign in (1, -1):
            higher, warmer, *richer = (sign * np.array(covariances) / guide.std_dev).tolist()
            fluid = open_fluid(blend(point, dict(zip(fractions, richer, strict=True))), backend)
            try:
                edge = fluid.at_temperature(inlet.pressure + higher, inlet.temperature + warmer)
            except MrjtError:  # the edge of the fluid region is a boundary too
                return True
            if edge.kinds != inlet.kinds:
                return True
    return False
