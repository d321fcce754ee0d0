"""The density of a phase at a given temperature and pressure, by Newton's method along one branch.

Between its spinodals the equation swings wildly, and has roots that look stable and may even have
the least Gibbs energy. In the equation's own reduced variables those roots lie in the same band
for every fluid and composition, so the search keeps out of that band.
"""

import math
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.components import GAS_CONSTANT
from mrjt.properties.equation.compiler import compiled
from mrjt.properties.equation.helmholtz import DD, D, critical_term, factors, residual
from mrjt.properties.equation.phase import blend, evaluate, log_fugacities
from mrjt.properties.equation.reducing import TEMPERATURE, VOLUME, reducing
from mrjt.properties.equation.tables import Tables

DILUTE, DENSE = 0.0, math.inf
"""In place of the reduced density of an earlier root, the side on which to seek one."""

# Rows: reduced temperature, densest vapour, thinnest liquid.
_FALSE_BAND = (
    (0.0, 0.01, 2.0),
    (0.4, 0.06, 2.0),
    (0.6, 0.15, 1.9),
    (0.8, 0.30, 1.7),
    (0.9, 0.45, 1.5),
    (0.95, 0.62, 1.35),
    (0.97, 0.78, 1.2),
    (0.992, 0.9, 1.13),
)
_NEAR_CRITICAL = 0.95  # reduced temperature
_SHALLOW = 0.015  # of -(dP / d rho) / RT; a pure fluid's loop is this deep where the band ends
_DENSEST = 6.0
_LAST_STEP = 1e-6  # in ln density; it leaves an error of about its square


class Root(NamedTuple):
    """One phase at a given temperature and pressure. A density of zero means that there is none."""

    fractions: Array
    density: float
    log_fugacities: Array
    reduced_density: float

    @property
    def dense(self) -> bool:
        """Whether the phase is on the liquid side of its equation."""
        return self.reduced_density > 1

    def gap(self, other: "Root") -> float:
        """How unlike two phases are, in composition and density together."""
        thickening = math.log(self.density / other.density)
        return float(np.abs(self.fractions - other.fractions).sum()) + abs(thickening)


@compiled
def is_real(tables: Tables, x: Array, reduced_temperature: float, reduced_density: float) -> bool:
    """Whether a phase lies outside the band of false roots."""
    densest_vapor, thinnest_liquid = _false_band(tables, x, reduced_temperature)
    return not densest_vapor < reduced_density < thinnest_liquid


@compiled
def density_root(
    tables: Tables, temperature: float, pressure: float, x: Array, like: float
) -> Root:
    """The phase of this composition on the side of `like`: DENSE, DILUTE or a reduced density."""
    pairs = tables.pairs
    reducing_temperature, by_tau = reducing(pairs, x, TEMPERATURE)
    volume, by_volume = reducing(pairs, x, VOLUME)
    tau = reducing_temperature / temperature
    of_tau = factors(tables.tau_factors, tau)
    weights = np.zeros(len(tables.delta_factors))  # of each factor in delta, on this isotherm
    for term in tables.terms:
        i, j = pairs[term.owner].i, pairs[term.owner].j
        weights[term.delta] += term.n * of_tau[term.tau, 0] * (x[i] if i == j else x[i] * x[j])
    ideal = pressure * volume / (GAS_CONSTANT * temperature)

    densest_vapor, thinnest_liquid = _false_band(tables, x, 1 / tau)
    if like > 1:  # from Rackett's equation
        lowest, highest, compressibility = thinnest_liquid, _DENSEST, 0.0
        for i, fluid in enumerate(tables.fluids):
            ratio = fluid.critical_pressure / (fluid.critical_density * fluid.critical_temperature)
            compressibility += x[i] * ratio / GAS_CONSTANT
        rackett = compressibility ** -(max(1 - 1 / tau, 0.03) ** (2 / 7))
        first, second = 1.02 * rackett, 1.15 * rackett
    else:  # from Berthelot's second virial coefficient
        lowest, highest = 0.0, densest_vapor
        virial = (0.24 - 1.45 * tau**2) * tau
        first, second = min(ideal / max(1 + virial * ideal, 0.8), 0.3, highest), 0.0
    for start in (like if max(lowest, 0.3) < like < highest else 0.0, first, second):
        delta = _descend(tables, x, weights, tau, ideal, start, lowest, highest) if start else 0.0
        if delta:
            alpha, direct = blend(pairs, x, residual(tables, tau, delta, of_tau))
            logs = log_fugacities(x, pressure * delta / ideal, alpha, direct, by_tau, by_volume)
            if math.isfinite(logs.sum()):
                return Root(x, delta / volume, logs, delta)
    return Root(x, 0.0, x, 0.0)


@compiled
def follow(tables: Tables, temperature: float, pressure: float, x: Array, like: float) -> Root:
    """The root on the side of `like`, or on the other side where that one has ended."""
    root = density_root(tables, temperature, pressure, x, like)
    if root.density:
        return root
    return density_root(tables, temperature, pressure, x, DILUTE if like > 1 else DENSE)


@compiled
def isobaric(
    tables: Tables, temperature: float, pressure: float, x: Array, like: float, slopes: Array
) -> Root:
    """As `follow`, with fugacities exact to rounding. `slopes` receives `d ln f_i / d ln n_j` at
    constant pressure.
    """
    root = follow(tables, temperature, pressure, x, like)
    if root.density:
        phase = evaluate(tables, temperature, root.density, x)
        stiffness = phase.pressure_slopes[1:].sum()
        for i in range(len(x)):
            by_pressure = phase.fugacity_slopes[i, 1:].sum() / stiffness
            missing = by_pressure * (pressure - phase.pressure)
            root.log_fugacities[i] = phase.log_fugacities[i] + missing
            for j in range(len(x)):
                swelling = by_pressure * phase.pressure_slopes[j + 1]
                slopes[i, j] = phase.fugacity_slopes[i, j + 1] - swelling
    return root


@compiled
def _descend(
    tables: Tables,
    x: Array,
    weights: Array,
    tau: float,
    ideal: float,
    delta: float,
    lowest: float,
    highest: float,
) -> float:
    """The root of `delta (1 + alpha_D) = ideal` between two limits; zero if the branch has none."""
    below, above = 0.0, math.inf
    for _ in range(60):
        of_delta = factors(tables.delta_factors, delta)
        first = second = 0.0
        for k in range(len(weights)):
            first += weights[k] * of_delta[k, 1]
            second += weights[k] * of_delta[k, 2]
        for term in tables.critical_terms:
            parts = critical_term(term, tau, delta)
            first, second = first + x[term.owner] * parts[D], second + x[term.owner] * parts[DD]
        slope = 1 + first + second
        if not slope > 0:
            break
        step = (ideal / delta - 1 - first) / slope
        if abs(step) < _LAST_STEP:
            return delta * (1 + step)
        if delta == (highest if step > 0 else lowest):
            break
        below, above = (delta, above) if step > 0 else (below, delta)
        delta = max(lowest, min(highest, delta + max(-0.3, -0.9 * delta, min(0.3, step * delta))))
        if not below < delta < above:
            delta = (below + above) / 2
    return 0.0


@compiled
def _false_band(tables: Tables, x: Array, reduced_temperature: float) -> tuple[float, float]:
    """The densest vapour and the thinnest liquid; no limits, near the critical point and above."""
    if _NEAR_CRITICAL < reduced_temperature < _FALSE_BAND[-1][0] and _is_calm(
        tables, x, 1 / reduced_temperature
    ):
        return _DENSEST, 0.0
    for k in range(1, len(_FALSE_BAND)):
        (cold, vapor, liquid), (warm, next_vapor, next_liquid) = _FALSE_BAND[k - 1], _FALSE_BAND[k]
        if reduced_temperature < warm:
            t = (reduced_temperature - cold) / (warm - cold)
            return vapor + t * (next_vapor - vapor), liquid + t * (next_liquid - liquid)
    return _DENSEST, 0.0


@compiled
def _is_calm(tables: Tables, x: Array, tau: float) -> bool:
    """Whether the isotherm has hardly any loop.

    A mixture's critical point may lie below its reducing temperature, as R410A's does by 2 %.
    """
    of_tau = factors(tables.tau_factors, tau)
    for delta in (0.85, 1.15, 1.0, 0.7, 1.3):
        alpha = blend(tables.pairs, x, residual(tables, tau, delta, of_tau))[0]
        if 1 + alpha[D] + alpha[DD] < -_SHALLOW:
            return False
    return True


@compiled
def log_vapor_pressures(tables: Tables, temperature: float) -> Array:
    """Estimates for starting values: Lee and Kesler's, continued above the critical point."""
    logs = np.empty(len(tables.fluids))
    for i, fluid in enumerate(tables.fluids):
        reduced, acentric = temperature / fluid.critical_temperature, fluid.acentric_factor
        t = min(reduced, 1.0)
        simple = 5.92714 - 6.09648 / t - 1.28862 * math.log(t) + 0.169347 * t**6
        correction = 15.2518 - 15.6875 / t - 13.4721 * math.log(t) + 0.43577 * t**6
        beyond = 5.373 * (1 + acentric) * (1 / t - 1 / reduced)
        logs[i] = math.log(fluid.critical_pressure) + simple + acentric * correction + beyond
    return logs
