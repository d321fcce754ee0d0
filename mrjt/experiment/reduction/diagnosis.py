"""Why a point misses: each single cause that would explain both its flow and its outlet.

- `composition_shift` is a lighter or heavier mixture near the pattern of solution in oil, at a
  point with no sample. Its size is the RMS change of the mole fractions.
- `heat_leak` is heat in W that enters anywhere from just before the tube to just after it.
- `narrower_bore` is a smaller bore all along, in m.
- `flow_meter` is a wrong reading, as a share of the true flow.
- `inlet_thermometer` is an offset of up to 20 K, as the reading less the truth. It is also listed,
  with `complete` false, if the offset that explains the outlet removes more than half of the
  length's error.
- `outlet_thermometer` is such an offset, if the length is right.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mrjt.capillary import why_none
from mrjt.errors import MrjtError
from mrjt.experiment.reduction.assessment import Assessment, Cause
from mrjt.experiment.reduction.inference import AGREES, MOST_HOLDUP, Misses, fit_shift, infer
from mrjt.experiment.reduction.scores import COVERAGE, is_known
from mrjt.experiment.reduction.thermometers import inlet_thermometer, outlet_thermometer
from mrjt.inputs.tubes import CalibratedModelOptions
from mrjt.numerics import Array, find_root_from
from mrjt.properties import Mixture, open_fluid, retention, shifted

_LAWS = "preset", "viscosity", "gradient", "friction", "flow_model", "calibration"
_STRAY = 0.3  # of the size of a shift: how far each fraction may depart from the hold-up's pattern


def explained(
    point: Assessment, options: CalibratedModelOptions, tolerance: float, backend: str
) -> Assessment:
    """The point with an inferred composition if it has no sample, and causes if it misses."""
    if point.measured.problem or not (point.tube or point.check):
        return point
    misses = Misses.of(point, options, backend)
    if not is_known(point):
        point = replace(point, inferred_composition=infer(_best_supported(point, misses)))
    try:
        residual = point.check.residual if point.check else None
        sizes = np.array([misses.length(), residual.nominal_value if residual is not None else 0.0])
    except MrjtError:
        return point
    length, temperature = np.abs(sizes) / misses.deviations
    if length <= COVERAGE and (temperature <= COVERAGE or point.passed):
        return point
    trials: list[Callable[[], Iterator[Cause]]] = []
    if not is_known(point):
        trials.append(lambda: _composition(misses))
    if point.passed is False:
        trials.append(lambda: _heat_leak(point, misses))
    if length > COVERAGE and (temperature <= AGREES or point.passed):
        trials += [lambda: _bore(misses), lambda: _meter(misses)]
    trials.append(lambda: inlet_thermometer(point, misses, tolerance))
    if point.passed is False and length <= AGREES:
        trials.append(lambda: outlet_thermometer(point))
    causes: list[Cause] = []
    for trial in trials:
        with suppress(MrjtError):  # a cause for which the model has no answer explains nothing
            causes += trial()
    return replace(point, diagnosis=tuple(causes))


def _best_supported(point: Assessment, misses: Misses) -> Misses:
    """The misses by the cryogenic preset, where measurements favour it and no law was chosen."""
    chosen = any(misses.options.get(name) for name in _LAWS)
    if chosen or not point.tube or why_none(point.tube.mixture, point.tube.inlet):
        return misses
    return replace(misses, options={**misses.options, "preset": "cryogenic"})


def _composition(misses: Misses) -> Iterator[Cause]:
    charge = misses.point.mixture
    assert charge is not None

    def mixture(x: Array) -> Mixture:
        pattern = -math.copysign(1, x[0]) * retention(charge, math.expm1(abs(x[0])))
        return shifted(charge, pattern + _STRAY * pattern.std() * x[1:])

    def residuals(x: Array) -> Array:
        return np.append(misses.with_mixture(mixture(x)) / misses.deviations, x[1:])

    fit = fit_shift(residuals, len(charge.fractions), -math.log1p(MOST_HOLDUP))
    if fit and fit.chi_square <= AGREES**2:
        shifts = np.subtract(mixture(fit.parameters).fractions, charge.fractions)
        size = float(np.sqrt(np.mean(shifts**2)))
        yield Cause(
            "composition_shift",
            size,
            "mole fraction",
            f"a {'lighter' if fit.parameters[0] > 0 else 'heavier'} mixture in circulation, by "
            f"{100 * size:.1f} mole percent RMS",
        )


def _heat_leak(point: Assessment, misses: Misses) -> Iterator[Cause]:
    """Heat that enters anywhere from just before the tube to just after it."""
    measured, gained = point.measured, point.check and point.check.enthalpy_gain
    if not gained or gained < 0 or not (tube := point.tube):
        return
    fluid = open_fluid(tube.mixture, misses.backend)
    warmed = fluid.at_enthalpy(tube.inlet_pressure, tube.inlet.enthalpy + gained, near=[tube.inlet])
    before, after = misses.length(inlet_temperature=warmed.temperature), misses.length()
    slack = AGREES * misses.deviations[0]
    if min(before, after) - slack <= 0 <= max(before, after) + slack:
        flow = tube.mass_flow if measured.mass_flow is None else measured.mass_flow.nominal_value
        yield Cause("heat_leak", flow * gained, "W", f"a heat leak of {flow * gained:.3g} W")


def _bore(misses: Misses) -> Iterator[Cause]:
    nominal = misses.point.diameter.nominal_value
    root = find_root_from(lambda x: misses.length(diameter=nominal * math.exp(x)), 0.0, 0.05, 1e-5)
    if root is not None and root < 0:
        bore = nominal * math.exp(root)
        words = f"a bore of {bore * 1e3:.4g} mm, which is {-100 * math.expm1(root):.1f} % narrower"
        yield Cause("narrower_bore", bore, "m", words)


def _meter(misses: Misses) -> Iterator[Cause]:
    read = misses.point.mass_flow.nominal_value
    root = find_root_from(lambda x: -misses.length(mass_flow=read * math.exp(x)), 0.0, 0.1, 1e-5)
    if root is not None:
        error = math.expm1(-root)
        words = f"a flow meter that reads {abs(100 * error):.1f} % {'high' if error > 0 else 'low'}"
        yield Cause("flow_meter", error, "share of the true flow", words)
