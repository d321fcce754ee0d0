"""Newton's method on the whole equilibrium of a fixed set of phases.

The unknowns are ln P, ln T, each phase's mole share, and the logarithm of each component's density
in each phase; so no density is solved for separately, and a trace is as well scaled as the bulk.
The equations are equal fugacities, equal pressures, the material balance, and two conditions.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from operator import sub
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.components import GAS_CONSTANT
from mrjt.properties.equilibrium.eos import Eos, Root
from mrjt.properties.equilibrium.jacobian import assemble

_ITERATIONS = 40
_TOLERANCE = 5e-7  # the error left in any unknown, as a fraction of the figures below
# How far from the solution the Jacobian behind its derivatives may be taken. Along a path those
# only steer the next guess and give the Mach number, for which three digits do.
_FRESH, _FRESH_ON_A_PATH = 1e-4, 2e-3
_TRACE = 5e-4  # of its overall fraction; a phase with less of a component does not feel it
_SMALL = 1e-3  # a step that needs neither damping nor bending
_SAME_PHASE = 1e-3  # two phases whose log densities all agree this well are one


@dataclass(slots=True)
class Point:
    """Values of the unknowns, as one vector: ln P, ln T, the shares, the log densities."""

    vector: Array
    count: int

    @classmethod
    def of(cls, pressure: float, temperature: float, shares: Array, densities: Array) -> "Point":
        """The point with these phases, one row of component densities each."""
        head = [math.log(pressure), math.log(temperature)]
        return cls(np.concatenate([head, shares, np.log(densities).ravel()]), len(shares))

    @classmethod
    def of_roots(
        cls, pressure: float, temperature: float, shares: Array, roots: Sequence[Root]
    ) -> "Point":
        """The point with these phases, put in order, thinnest first."""
        order = sorted(range(len(roots)), key=lambda k: roots[k].reduced_density)
        densities = np.array([roots[k].fractions * roots[k].density for k in order])
        return cls.of(pressure, temperature, shares[order], densities)

    @property
    def pressure(self) -> float:
        return math.exp(self.vector[0])

    @property
    def temperature(self) -> float:
        return math.exp(self.vector[1])

    @property
    def shares(self) -> Array:
        return self.vector[2 : 2 + self.count]

    @property
    def log_densities(self) -> Array:
        return self.vector[2 + self.count :].reshape(self.count, -1)

    def has_distinct_phases(self) -> bool:
        """Whether no two phases have become one, which always solves the equations."""
        pairs = combinations(self.log_densities.tolist(), 2)
        return all(max(map(abs, map(sub, a, b))) > _SAME_PHASE for a, b in pairs)

    def without(self, phase: int) -> "Point":
        """The same point with one phase gone and the others grown in its place."""
        shares = np.maximum(np.delete(self.shares, phase), 1e-300)
        densities = np.exp(np.delete(self.log_densities, phase, axis=0))
        return Point.of(self.pressure, self.temperature, shares / shares.sum(), densities)


class Pressure(NamedTuple):
    """The condition that the pressure is given."""

    value: float


class Temperature(NamedTuple):
    """The condition that the temperature is given."""

    value: float


class Energy(NamedTuple):
    """The condition `h + (G v)^2 / 2 = enthalpy`, per kilogram, at mass flux G."""

    enthalpy: float
    mass_flux: float


class MassShare(NamedTuple):
    """The condition that one phase has a given share of the mass."""

    phase: int
    value: float


Condition = Pressure | Temperature | Energy | MassShare
Conditions = tuple[Condition, Condition]


class Slopes(NamedTuple):
    """The dear part of a Jacobian, `Eos.differentiate`, and the point at which it was taken."""

    table: Array
    point: Point

    def without(self, phase: int) -> "Slopes":
        """Those of the other phases."""
        return Slopes(np.delete(self.table, phase, axis=0), self.point.without(phase))


@dataclass(slots=True)
class Solution:
    """A converged point, and how it responds to a change of pressure or enthalpy."""

    point: Point
    log_fugacities: Array
    enthalpy: float  # J/kg
    volume: float  # m3/kg
    entropy: float  # J/(kg K)
    heat_capacity: float  # J/(kg K), of the phases as they are
    inverse: Array  # of the Jacobian
    response: Array  # [3, 2]: the change of ln P, enthalpy and volume in those directions
    slopes: "Slopes"

    @property
    def freedom(self) -> Array:
        """[unknown, 2]: the two directions in which equilibrium is kept."""
        return self.inverse[:, -2:]

    def _direction(self, log_pressure: float, volume_weight: float, value: float) -> Array:
        """The mix of both directions with this `d ln P`, and `dh + volume_weight dv = value`."""
        (p0, p1), (h0, h1), (v0, v1) = self.response.tolist()
        a0, a1 = h0 + volume_weight * v0, h1 + volume_weight * v1
        mix = [log_pressure * a1 - p1 * value, p0 * value - log_pressure * a0]
        return np.array([part / (p0 * a1 - p1 * a0) for part in mix])

    def tangent(self, mass_flux: float) -> Array:
        """The change of the unknowns with ln P at constant stagnation enthalpy."""
        return self.freedom @ self._direction(1.0, mass_flux**2 * self.volume, 0.0)

    def shift_to(self, energy: Energy) -> Array:
        """The change of the unknowns that meets this condition at the same pressure."""
        lack = energy.enthalpy - self.enthalpy - (energy.mass_flux * self.volume) ** 2 / 2
        return self.freedom @ self._direction(0.0, energy.mass_flux**2 * self.volume, lack)

    def adiabatic_slope(self) -> float:
        """`d rho / dP` at constant entropy, where `dh = v dP`. This is `1 / c^2`."""
        direction = self._direction(1.0, 0.0, self.volume * self.point.pressure)
        return -float(self.response[2] @ direction) / (self.volume**2 * self.point.pressure)


def solve(
    eos: Eos, overall: Array, guess: Point, conditions: Conditions, slopes: Slopes | None = None
) -> Solution | None:
    """The equilibrium of the phases in `guess`, or None. A share may come out negative.

    The `slopes` of a neighbour with the same phases serve for the first steps.
    """
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            return _iterate(eos, overall, guess, conditions, slopes)
    except (ArithmeticError, ValueError):  # a wild step, or a singular Jacobian
        return None


def improve(
    eos: Eos, overall: Array, guess: Point, conditions: Conditions, inverse: Array
) -> Point:
    """A close guess after one step by a neighbour's Jacobian, which costs no new slopes."""
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
        step = -inverse @ _Equations(eos, overall, guess).residual(conditions)
        if _largest(step) < 0.1:
            return Point(guess.vector + step, guess.count)
    return guess


def _iterate(
    eos: Eos, overall: Array, point: Point, conditions: Conditions, slopes: Slopes | None
) -> Solution | None:
    # New slopes cost as much as six residuals, so old ones are kept while the steps shrink
    # quickly, and renewed once more close to the end.
    linear: _Linear | None = None
    last_size = math.inf
    fresh = _FRESH_ON_A_PATH if isinstance(conditions[1], Energy) else _FRESH
    for _ in range(_ITERATIONS):
        equations = _Equations(eos, overall, point)
        shortfall = -equations.residual(conditions)
        linear = linear or equations.linearise(conditions, slopes)
        if linear is None:
            return None
        step = linear.inverse.dot(shortfall)
        size, reach, drift = _largest(step), linear.reach(step), linear.drift(point)
        if drift and (size > 0.3 * last_size or (reach < fresh < drift + reach)):
            linear = equations.linearise(conditions, None)
            if linear is None:
                return None
            step = linear.inverse.dot(shortfall)
            size, reach, drift = _largest(step), linear.reach(step), 0.0
        if not math.isfinite(size) or (size > last_size and _is_astray(point, conditions)):
            return None
        if size < _SMALL:
            point = Point(point.vector + step, point.count)
        else:
            point = advance(eos, point, step * _damping(eos, point, step) if size > 0.1 else step)
        if drift + reach <= fresh and size * (drift + size + 1e-6) < _TOLERANCE * fresh:
            return equations.solution(point, step, linear) if point.has_distinct_phases() else None
        last_size = size
    return None


def _is_astray(point: Point, conditions: Conditions) -> bool:
    """Whether the shares are running away, as they do while two phases merge into one."""
    return isinstance(conditions[1], Temperature) and _largest(point.shares) > 2


class _Linear(NamedTuple):
    """The equations, made linear."""

    inverse: Array  # of the Jacobian
    gradients: Array  # of ln P, enthalpy, volume, entropy and the log fugacities
    slopes: Slopes
    weights: Array  # how much each unknown can change the Jacobian; a trace hardly does

    def reach(self, step: Array) -> float:
        return _largest(step * self.weights)

    def drift(self, point: Point) -> float:
        return (
            0.0
            if point is self.slopes.point
            else self.reach(point.vector - self.slopes.point.vector)
        )


def _largest(values: Array) -> float:
    """The largest magnitude, or NaN. For so few values, Python is quicker than NumPy."""
    numbers = values.tolist()
    return float(max(max(numbers), -min(numbers)) + 0 * sum(numbers))


def _packing_change(eos: Eos, densities: Array, step: Array) -> tuple[Array, Array]:
    """How tightly each phase is packed, and the linear change of that number's logarithm."""
    parts = densities * eos.critical_volumes
    packing = parts.sum(axis=1)
    return packing, (parts * step[-densities.size :].reshape(densities.shape)).sum(axis=1) / packing


def _damping(eos: Eos, point: Point, step: Array) -> float:
    packing, change = _packing_change(eos, np.exp(point.log_densities), step)
    excess = max(
        abs(step[1]) / 0.1,
        float(np.abs(step).max()) / 4,
        float((np.abs(change) * np.minimum(packing + 0.2, 2.0)).max()) / 0.3,
    )
    return 1 / max(1.0, excess)


def advance(eos: Eos, point: Point, step: Array) -> Point:
    """`point + step`, bent so that a liquid which changes composition is not also compressed."""
    packing, change = _packing_change(eos, np.exp(point.log_densities), step)
    moved = Point(point.vector + step, point.count)
    logs = moved.log_densities
    logs += (change + np.log(packing / (np.exp(logs) @ eos.critical_volumes)))[:, None]
    return moved


class _Equations:
    """The equations at one point. Rows: fugacities, pressures, materials, the two conditions."""

    def __init__(self, eos: Eos, overall: Array, point: Point) -> None:
        self.eos, self.overall, self.point = eos, overall, point
        self.pressure, self.temperature = point.pressure, point.temperature
        self.densities = np.exp(point.log_densities)
        self.totals = self.densities.sum(axis=1)
        self.fractions = self.densities / self.totals[:, None]
        self.pressure_scales = self.totals * (GAS_CONSTANT * self.temperature)
        self.values = eos.evaluate(self.temperature, self.densities)
        self.molar_mass = float(overall.dot(eos.molar_masses))
        moles = point.shares / self.molar_mass
        totals: list[float] = moles.dot(self.values).tolist()
        self.enthalpy, self.entropy, self.heat_capacity = totals[-3:]
        self.volume: float = sum((moles / self.totals).tolist())

    def residual(self, conditions: Conditions) -> Array:
        count = len(self.overall)
        log_fugacities = self.values[:, :count]
        return np.concatenate(
            [
                (log_fugacities[1:] - log_fugacities[0]).ravel(),
                (self.values[:, count] - self.pressure) / self.pressure_scales,
                self.point.shares.dot(self.fractions) / self.overall - 1,
                [self._condition(condition) for condition in conditions],
            ]
        )

    def _condition(self, condition: Condition) -> float:
        match condition:
            case Pressure():
                return math.log(self.pressure / condition.value)
            case Energy():
                kinetic = (condition.mass_flux * self.volume) ** 2 / 2
                return (self.enthalpy + kinetic - condition.enthalpy) / 1e5
            case Temperature():
                return math.log(self.temperature / condition.value)
            case MassShare(phase, value):
                mass = self.point.shares[phase] * self.fractions[phase] @ self.eos.molar_masses
                return float(mass) / self.molar_mass - value

    def linearise(self, conditions: Conditions, slopes: Slopes | None) -> _Linear | None:
        """The inverse Jacobian, from these slopes or from new ones; None off a true root."""
        phases, count = self.densities.shape
        if not (self.point.has_distinct_phases() and self._phases_are_real()):
            return None
        if slopes is None:
            traces = self.fractions < _TRACE * self.overall
            table = self.eos.differentiate(self.temperature, self.densities, self.values, traces)
            if min(table[:, count, 1:].sum(axis=1).tolist()) <= 0:
                return None
            slopes = Slopes(table, self.point)
        blocks = np.zeros((phases, 2 * count + 4, count + 2))
        shares, relative = self.point.shares[:, None], self.fractions / self.overall
        holdings = shares * relative
        blocks[:, : count + 3, :-1] = slopes.table
        blocks[:, count, -1] = -self.pressure
        blocks[:, count] /= self.pressure_scales[:, None]
        specific = blocks[:, count + 1 : count + 4]  # enthalpy, entropy and volume
        specific[:, 2, 1:-1] = self.fractions / -self.totals[:, None]
        specific *= shares[:, :, None]
        specific[:, :2, -1] = self.values[:, -3:-1]
        specific[:, 2, -1] = 1 / self.totals
        specific /= self.molar_mass
        shifts = self.eos.identity - self.fractions[:, None]
        blocks[:, count + 4 :, 1:-1] = holdings[:, :, None] * shifts
        blocks[:, count + 4 :, -1] = relative
        matrix, gradients = assemble(blocks)
        for row, condition in zip(matrix[-2:], conditions, strict=True):
            self._fill_condition(row, condition, gradients)
        parts = (1.0, 1.0), relative.max(axis=1), np.maximum(self.fractions, holdings).ravel()
        weights = np.concatenate(parts)
        return _Linear(np.linalg.inv(matrix), gradients, slopes, weights)

    def _columns(self, phase: int) -> slice:
        phases, count = self.densities.shape
        return slice(2 + phases + phase * count, 2 + phases + (phase + 1) * count)

    def _fill_condition(self, row: Array, condition: Condition, gradients: Array) -> None:
        match condition:
            case Pressure():
                row[0] = 1.0
            case Temperature():
                row[1] = 1.0
            case Energy(_, mass_flux):
                row[:] = (gradients[1] + mass_flux**2 * self.volume * gradients[2]) / 1e5
            case MassShare(phase, _):
                x, masses = self.fractions[phase], self.eos.molar_masses / self.molar_mass
                row[2 + phase] = x @ masses
                row[self._columns(phase)] = self.point.shares[phase] * x * (masses - x @ masses)

    def _phases_are_real(self) -> bool:
        phases = zip(self.totals.tolist(), self.fractions, strict=True)
        return all(self.eos.is_real(self.temperature, total, x) for total, x in phases)

    def solution(self, point: Point, step: Array, linear: _Linear) -> Solution:
        """The solution one last, small `step` away."""
        changes = linear.gradients @ step
        _, enthalpy, volume, entropy = changes[:4].tolist()
        return Solution(
            point=point,
            log_fugacities=self.values[0, : len(self.overall)] + changes[4:],
            enthalpy=self.enthalpy + enthalpy,
            volume=self.volume + volume,
            entropy=self.entropy + entropy,
            heat_capacity=self.heat_capacity,
            inverse=linear.inverse,
            response=linear.gradients[:3] @ linear.inverse[:, -2:],
            slopes=linear.slopes,
        )
