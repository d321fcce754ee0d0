"""Fatouh's rating charts, for any fluid: a standard flow by inlet, and a flow factor by tube."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from mrjt.capillary.chart_result import Chart, FlowFactor, StandardFlow
from mrjt.capillary.charting import (
    ByCorrelation,
    ByModel,
    Condition,
    Grid,
    Kind,
    PowerFit,
    Sample,
    Size,
    customary,
    fit_power_law,
    listed,
)
from mrjt.capillary.flow import VACUUM, Case, area, suction_state
from mrjt.capillary.laws import CORRELATIONS, Model, build_model
from mrjt.capillary.refrigeration import refrigerating_effect
from mrjt.errors import ConvergenceError, InputError, NoSolutionError, choose
from mrjt.inputs.declaration import picked, with_defaults
from mrjt.inputs.parameters import ChartInputs
from mrjt.inputs.public import public
from mrjt.inputs.tubes import ModelOptions
from mrjt.properties import Fluid, State, load_mixture, open_fluid, saturation_pressure
from mrjt.results.notices import Notice, joined, merged_by_place

__all__ = ["Chart", "chart"]

_BORES = 0.6e-3, 0.7e-3, 0.8e-3, 1.0e-3, 1.2e-3, 1.5e-3
_LENGTHS = 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0
_PRESSURES = 5  # on each curve
_ROUGHER = 1.6  # for the fit's exponent: from drawn tube's 1.5 um to the top of Fatouh's range
_POOR_FIT = 0.15  # RMS, in the length


@public
def chart(
    *, progress: Callable[[float], Any] | None = None, **inputs: Unpack[ChartInputs]
) -> Chart:
    """Make rating charts for choked flow, and a power law in the form of Fatouh's Eq. 21.

    If no inlets are given, a refrigerant gets Fatouh's, and a cryogenic fluid gets 100 to 250 K.
    With `evaporating`, each standard flow gets its capacity; with `capacity` too, it gets the flow
    factor that is needed. A point that has no answer is left out, and counted in a notice.

    Returns
    -------
    Chart
        The standard flows, the flow factors and the power laws.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.
    NoSolutionError
        If no inlet, or no tube, has an answer.

    Notes
    -----
    Fatouh's inlets are subcoolings of 5 to 15 K and qualities up to 0.15. A fluid counts as
    cryogenic if its bubble point at 12 bar is not above 200 K.

    A flow factor is the geometric mean over every inlet, at its lowest, middle and highest
    pressure. Standard flows are solved one by one, and the other tubes are interpolated between
    expansion paths. The result's ``table``, and the CSV file, hold both charts, told apart by the
    column ``chart``.

    The power law is fitted to the tubes and inlets behind the flow factors, at the model's
    roughness and 1.6 times it. A saturated inlet is left out, and an input that does not vary gets
    an exponent of zero.

    Examples
    --------
    >>> import mrjt
    >>> chart = mrjt.chart(
    ...     mixture="R600a", subcoolings=["5 K"], bores=["0.7 mm"], lengths=["2 m", "4 m"]
    ... )
    >>> [round(point.factor, 2) for point in chart.flow_factors]
    [0.9, 0.63]
    """
    given = with_defaults(ChartInputs, inputs)
    model = build_model(**picked(ModelOptions, inputs))
    reference = Size(given.reference_diameter, given.reference_length, model.roughness)
    roughnesses = sorted({model.roughness, _ROUGHER * model.roughness})
    bores = _rising("bore", given.bores, _BORES)
    grid = Grid(bores, _rising("length", given.lengths, _LENGTHS), roughnesses)
    correlation = given.correlation and choose("correlation", given.correlation, CORRELATIONS)[0]
    fluid = open_fluid(load_mixture(given.mixture, given.basis), given.backend)
    usual, (low, high) = customary(fluid)
    if correlation:  # neither has a value for a saturated liquid
        usual = [condition for condition in usual if condition.value > 0]
    inlets = listed(given.subcoolings, given.qualities, given.inlet_temperatures) or usual
    pressures = _pressures(given.min_pressure or low, given.max_pressure or high)
    if given.condensing:
        if given.min_pressure or given.max_pressure:
            raise InputError("Give condensing temperatures or a range of pressures, not both.")
        pressures = sorted({saturation_pressure(fluid, t, 0) for t in given.condensing})
    survey = _Survey(fluid, model, correlation, reference, grid, capacity=given.capacity)
    if given.evaporating:
        low = saturation_pressure(fluid, given.evaporating, 1)
        survey.suction = suction_state(fluid, low, given.superheat)
    elif (given.superheat, given.capacity) != (None, None):
        raise InputError("A capacity or a superheat needs the evaporating temperature.")
    for done, condition in enumerate(inlets):
        for share in survey.add(condition, pressures):
            if progress:
                progress((done + share) / len(inlets))
    return survey.chart()


def _rising(name: str, values: list[float] | None, usual: Iterable[float]) -> list[float]:
    checked = sorted(set(usual if values is None else values))
    if not checked:
        raise InputError(f"Give at least one {name}, or leave them out for the usual ones.")
    return checked


def _pressures(low: float, high: float) -> list[float]:
    if low >= high:
        raise InputError(
            f"The lowest inlet pressure, {low / 1e5:g} bar, must be below the highest, "
            f"{high / 1e5:g} bar. Give both."
        )
    return [float(pressure) for pressure in np.linspace(low, high, _PRESSURES)]


@dataclass
class _Survey:
    """The flows that have been computed, and the warnings and failures by where they arose."""

    fluid: Fluid
    model: Model
    correlation: str | None
    reference: Size
    grid: Grid
    standard: list[StandardFlow] = field(default_factory=list)
    flows: dict[StandardFlow, dict[Size, float]] = field(default_factory=dict)
    warnings: dict[str, list[Notice]] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    suction: State | None = None
    capacity: float | None = None

    def add(self, condition: Condition, pressures: list[float]) -> Iterator[float]:
        """Compute one curve, and the grid at its ends and middle. Yields the fraction done."""
        curve = []
        for done, pressure in enumerate(pressures, 1):
            where = f"{pressure / 1e5:.4g} bar, {condition}"
            try:
                rater = self._rater(condition, pressure)
                flow, warnings = rater.flow(self.reference.diameter, self.reference.length)
                heat = self.suction and flow * refrigerating_effect(rater.case.inlet, self.suction)
            except (NoSolutionError, ConvergenceError) as error:
                self.failures[where] = str(error)
            else:
                inlet = rater.case.inlet
                point = StandardFlow(condition, pressure, inlet.temperature, inlet.quality, flow)
                if isinstance(heat, float):
                    needed = self.capacity and self.capacity / heat
                    point = replace(point, capacity=heat, flow_factor_needed=needed)
                    warnings = [*warnings, *self._unchoked(rater.case, flow)]
                self.standard.append(point)
                self.warnings[f"the reference tube at {where}"] = warnings
                curve.append((point, rater, where))
            yield done / len(pressures) / 2
        chosen = sorted({0, len(curve) // 2, len(curve) - 1}) if curve else []
        for done, (point, rater, where) in enumerate((curve[index] for index in chosen), 1):
            mass_flux = point.mass_flow / area(self.reference.diameter)
            self.flows[point], notices = rater.flows(self.grid, mass_flux)
            for (bore, length, _), warnings in notices.items():
                self.warnings[f"{length:.3g} m of {bore * 1e3:.4g} mm at {where}"] = warnings
            yield (1 + done / len(chosen)) / 2

    def chart(self) -> Chart:
        """What the flows add up to."""
        if not self.standard:
            where, reason = next(iter(self.failures.items()))
            raise NoSolutionError(
                f"No inlet of this chart has an answer; give other inlets or pressures. At "
                f"{where}: {reason}"
            )
        factors, errors = self._factors()
        if not factors:
            raise NoSolutionError(
                "At each inlet, the flow through every tube of this chart freezes or does not "
                "choke. Give bores and lengths nearer to the reference tube's."
            )
        fits, misfits = self._fits()
        return Chart(
            **self.fluid.origin,
            reference_diameter=self.reference.diameter,
            reference_length=self.reference.length,
            standard_flows=tuple(self.standard),
            flow_factors=tuple(factors),
            factor_rms_error=float(np.sqrt(np.mean(np.square(errors)))),
            factor_largest_error=max(map(abs, errors)),
            fits=tuple(fits),
            model=self.model,
            correlation=self.correlation,
            warnings=joined(
                [
                    *self.fluid.warnings,
                    *self._omissions(len(errors)),
                    *misfits,
                    *merged_by_place(self.warnings),
                ]
            ),
        )

    def _unchoked(self, case: Case, flow: float) -> list[Notice]:
        choke = case.supply.choke_pressure(flow / area(self.reference.diameter))
        if not self.suction or (choke or 0.0) >= self.suction.pressure:
            return []
        return [
            Notice(
                "not-choked",
                "It does not choke above the evaporator's pressure, and so passes less than this.",
            )
        ]

    def _rater(self, condition: Condition, pressure: float) -> ByModel | ByCorrelation:
        inlet = condition.state(self.fluid, pressure)
        case = Case(self.fluid, inlet, VACUUM * pressure, self.model.for_inlet(inlet.quality))
        for bore in (self.reference.diameter, *self.grid.bores):
            case.check(None, bore)
        return ByCorrelation(case, self.correlation) if self.correlation else ByModel(case)

    def _factors(self) -> tuple[list[FlowFactor], list[float]]:
        """Each tube's flow factor, and the error that it makes at each inlet."""
        factors, errors = [], []
        for size in self.grid._replace(roughnesses=[self.model.roughness]).sizes():
            own = [flows[size] / p.mass_flow for p, flows in self.flows.items() if size in flows]
            if own:
                mean = float(np.exp(np.mean(np.log(own))))
                factors.append(FlowFactor(size.diameter, size.length, mean, min(own), max(own)))
                errors += [mean / factor - 1 for factor in own]
        return factors, errors

    def _fits(self) -> tuple[list[PowerFit], list[Notice]]:
        """A power law for each kind of inlet, and a warning if it has none or a poor one."""
        samples: dict[Kind, list[Sample]] = {}
        for point, flows in self.flows.items():
            if value := point.condition.value:  # zero has no logarithm
                samples.setdefault(point.condition.kind, []).extend(
                    Sample(length, bore, flow, point.inlet_pressure, roughness, value)
                    for (bore, length, roughness), flow in flows.items()
                )
        fits, warnings = [], []
        for kind, tubes in samples.items():
            law = f"power law in the {kind.replace('_', ' ')}"
            if (fit := fit_power_law(kind, tubes)) is None:
                text = f"There are too few tubes for a {law}. Give more lengths."
                warnings.append(Notice("poor-power-law", text))
                continue
            fits.append(fit)
            if fit.rms_error > _POOR_FIT:
                text = (
                    f"The {law} misses the length by {100 * fit.rms_error:.0f} % RMS. For a "
                    "better one, give inlets that are closer together and of one phase."
                )
                warnings.append(Notice("poor-power-law", text))
        return fits, warnings

    def _omissions(self, rated: int) -> Iterator[Notice]:
        if self.failures:
            reasons = merged_by_place(
                {
                    where: [Notice("chart-incomplete", reason)]
                    for where, reason in self.failures.items()
                }
            )
            yield Notice(
                "chart-incomplete",
                f"{len(self.failures)} of {len(self.failures) + len(self.standard)} standard "
                f"flows have no answer, and are left out. {' '.join(reasons)}",
            )
        asked = len(self.flows) * len(self.grid.bores) * len(self.grid.lengths)
        if rated < asked:
            yield Notice(
                "chart-incomplete",
                f"{asked - rated} of {asked} pairs of a tube and an inlet are left out of the "
                "flow factors and the fits: the flow freezes, or cannot be followed to its "
                "choke.",
            )
