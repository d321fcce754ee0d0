"""Dividing a mixture among trial phases by successive substitution.

It is slow near the end, but it lowers the Gibbs energy from any start and lets a phase vanish, so
it brings Newton's method within reach.
"""

import math
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.equation import Tables, compiled, follow
from mrjt.properties.equilibrium.linear import dot, eliminate, largest, normalized
from mrjt.properties.equilibrium.stability import extrapolation


class Split(NamedTuple):
    """Trial phases, a row each. One that is lost or has merged has a density of zero."""

    shares: Array
    fractions: Array
    densities: Array
    log_fugacities: Array
    reduced_densities: Array


@compiled
def substitute(
    tables: Tables,
    temperature: float,
    pressure: float,
    overall: Array,
    split: Split,
    damping: float,
    iterations: int,
) -> None:
    """Improve `split` in place. A `damping` below 1 shortens each step, where full steps swing."""
    phases, count = split.fractions.shape
    last_step = np.zeros(phases * count)
    for iteration in range(iterations):
        affinities = _affinities(split)
        _allot(overall, affinities, split.shares, split.densities)
        step = np.zeros(phases * count)
        for i in range(count):
            scale = overall[i] / dot(split.shares, affinities[i])
            for k in range(phases):
                if split.densities[k]:
                    step[k * count + i] = math.log(scale * affinities[i, k] / split.fractions[k, i])
        stretch = damping
        if damping == 1 and iteration % 5 == 4:
            stretch = extrapolation(step, last_step, split.fractions.reshape(-1), 0.3)
        last_step = step
        for k in range(phases):
            if split.densities[k]:
                x = normalized(np.log(split.fractions[k]) + stretch * step[k * count :][:count])
                root = follow(tables, temperature, pressure, x, split.reduced_densities[k])
                split.densities[k], split.reduced_densities[k] = root.density, root.reduced_density
                for i in range(count):
                    split.fractions[k, i], split.log_fugacities[k, i] = x[i], root.log_fugacities[i]
                _merge(split, k)
        if not split.shares.sum() > 0:
            return


@compiled
def _affinities(split: Split) -> Array:
    """[component, phase]: `x / f`, scaled so that each component's largest is one."""
    phases, count = split.fractions.shape
    table = np.full((count, phases), -np.inf)
    for i in range(count):
        for k in range(phases):
            if split.densities[k]:
                table[i, k] = math.log(split.fractions[k, i]) - split.log_fugacities[k, i]
        most = table[i].max()
        for k in range(phases):
            table[i, k] = math.exp(max(table[i, k] - most, -200.0))
    return table


@compiled
def _merge(split: Split, k: int) -> None:
    """Drop phase k if it has no root, or has become the same as an earlier one."""
    own = split.fractions[k] * split.densities[k]
    for other in range(k):
        if largest(own / (split.fractions[other] * split.densities[other]) - 1) < 1e-4:
            split.shares[other] += split.shares[k]
            split.densities[k] = 0.0
            break
    if not split.densities[k]:
        split.shares[k] = 0.0


@compiled
def _allot(overall: Array, affinities: Array, shares: Array, present: Array) -> None:
    """Set the shares of the phases that are present, for fixed fugacity coefficients.

    This is Rachford and Rice's problem in Michelsen's convex form: minimise
    `sum b_k - sum z_i ln(sum b_k a_ik)` over shares `b >= 0`, by Newton's method.
    """
    phases = len(shares)
    for k in range(phases):
        shares[k] = max(shares[k], 1e-12) if present[k] else 0.0
    value = _objective(overall, affinities, shares)
    for _ in range(100):
        gradient, hessian = np.ones(phases), np.zeros((phases, phases))
        for i in range(len(overall)):
            scaled = affinities[i] / dot(shares, affinities[i])
            for k in range(phases):
                gradient[k] -= overall[i] * scaled[k]
                for other in range(phases):
                    hessian[k, other] += overall[i] * scaled[k] * scaled[other]
        free = np.zeros(phases)
        for k in range(phases):
            free[k] = present[k] > 0 and (shares[k] > 0 or gradient[k] < 0)
        if largest(gradient * free) < 1e-10:
            return
        step, length = _bounded_step(gradient, hessian, shares, free), 1.0
        for k in range(phases):
            length = min(length, -shares[k] / step[k]) if step[k] < 0 else length
        start = shares.copy()
        for _ in range(40):
            for k in range(phases):
                emptied = step[k] < 0 and -start[k] / step[k] <= length
                shares[k] = 0.0 if emptied else start[k] + length * step[k]
            trial = _objective(overall, affinities, shares)
            if trial <= value + 1e-13:
                break
            length /= 2
        value = trial


@compiled
def _bounded_step(gradient: Array, hessian: Array, shares: Array, free: Array) -> Array:
    """Newton's step in the `free` shares, less any that it would take below zero from zero."""
    while True:
        matrix, sides, blocked = hessian.copy(), (-gradient * free).reshape(1, -1), False
        for k in range(len(free)):
            for other in range(len(free)):
                matrix[k, other] *= free[k] * free[other]
            matrix[k, k] = matrix[k, k] * (1 + 1e-12) + (1 - free[k])
        eliminate(matrix, sides)
        for k in range(len(free)):
            if shares[k] == 0 and sides[0, k] < 0:
                free[k], blocked = 0.0, True
        if not blocked:
            step: Array = sides[0]
            return step


@compiled
def _objective(overall: Array, affinities: Array, shares: Array) -> float:
    value = float(shares.sum())
    for i in range(len(overall)):
        value -= overall[i] * math.log(dot(shares, affinities[i]) + 1e-300)
    return value
