"""Minimising the Gibbs energy of a set of phases, at a given temperature and pressure.

    G / RT = sum_k sum_i n_i,k ln f_i,k        with  sum_k n_i,k = z_i

Each step is Newton's in the amounts n, turned downhill where G is not convex, and halved until G
falls. So it cannot swing or cycle, and it keeps its pace close to a critical point, where
successive substitution all but stands still.
"""

import math
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.equation import Tables, compiled, isobaric
from mrjt.properties.equilibrium.linear import ROUNDING, dot, downhill, largest, normalized

_ITERATIONS = 100
_HALVINGS = 12
_LAST_STEP = 1e-3  # from here, Newton's method on the whole equilibrium finishes
_LEVEL = 1e-13  # a difference of log fugacities that is too small to follow
_REMNANT = 0.05  # the least that one step leaves of a phase
_SPURT = 30.0  # the most that one step multiplies it
_DOOMED = 4  # such steps in a row, after which the phase is given up


class Split(NamedTuple):
    """Phases, a row each. The energy is infinite if one of them has no density."""

    energy: float
    amounts: Array
    densities: Array
    reduced_densities: Array
    log_fugacities: Array
    slopes: Array


@compiled
def descend(
    tables: Tables, temperature: float, pressure: float, overall: Array, logs: Array, like: Array
) -> tuple[Split, int]:
    """The lowest split reached, and the index of a phase that vanished there, or else -1.

    Each component starts in the proportions `exp(logs)`, and each phase on the side of its `like`.
    """
    split = _weigh(tables, temperature, pressure, overall, logs, like)
    emptyings = 0
    for _ in range(_ITERATIONS if split.energy < math.inf else 0):
        step, growth = _step(split)
        reach = (1 - _REMNANT) / max(-growth.min(), _REMNANT)
        length = min(1.0, reach, _SPURT / max(growth.max(), 1.0))
        for _ in range(_HALVINGS):
            logs = _moved(split.amounts, length * step, length * growth)
            trial = _weigh(tables, temperature, pressure, overall, logs, split.reduced_densities)
            if trial.energy < split.energy + ROUNDING:
                break
            length /= 2
        else:
            break
        split = trial
        emptyings = emptyings + 1 if length == reach else 0
        if emptyings == _DOOMED:
            return split, int(growth.argmin())
        if largest(step.reshape(-1)) < _LAST_STEP:
            break
    return split, -1


@compiled
def _weigh(
    tables: Tables, temperature: float, pressure: float, overall: Array, logs: Array, like: Array
) -> Split:
    phases, count = logs.shape
    amounts, log_fugacities = np.empty((phases, count)), np.zeros((phases, count))
    densities, reduced, slopes = np.zeros(phases), like.copy(), np.zeros((phases, count, count))
    for i in range(count):
        for k, part in enumerate(normalized(logs[:, i].copy())):
            amounts[k, i] = overall[i] * part
    energy = 0.0
    for k in range(phases):
        root = isobaric(
            tables, temperature, pressure, amounts[k] / amounts[k].sum(), like[k], slopes[k]
        )
        energy += dot(amounts[k], root.log_fugacities) if root.density else math.inf
        densities[k], reduced[k] = root.density, root.reduced_density
        for i in range(count):
            log_fugacities[k, i] = root.log_fugacities[i]
    return Split(energy, amounts, densities, reduced, log_fugacities, slopes)


@compiled
def _step(split: Split) -> tuple[Array, Array]:
    """The relative change of each amount, and of each phase as a whole.

    The phase that holds most of a component makes up its balance, so that amount is no unknown.
    """
    amounts, (phases, count) = split.amounts, split.amounts.shape
    size = phases * count
    matrix, side, holders = np.zeros((size, size)), np.zeros(size), np.zeros(count, np.int64)
    for i in range(count):
        holders[i] = amounts[:, i].argmax()
    for row in range(size):
        k, i = divmod(row, count)
        holder = holders[i]
        if k == holder:
            matrix[row, row] = 1.0
            continue
        side[row] = split.log_fugacities[holder, i] - split.log_fugacities[k, i]
        for column in range(size):
            other, j = divmod(column, count)
            if other != holders[j]:
                for phase, sign in ((k, 1.0), (holder, -1.0)):
                    moved = (phase == other) - (phase == holders[j])
                    change = moved * amounts[other, j] / amounts[phase, j]
                    matrix[row, column] += sign * split.slopes[phase, i, j] * change
    step = downhill(matrix, side * (largest(side) > _LEVEL)).reshape(phases, count)
    growth = np.zeros(phases)
    for i in range(count):
        step[holders[i], i] = -dot(amounts[:, i].copy(), step[:, i].copy()) / amounts[holders[i], i]
    for k in range(phases):
        growth[k] = dot(amounts[k], step[k]) / amounts[k].sum()
    return step, growth


@compiled
def _moved(amounts: Array, step: Array, growth: Array) -> Array:
    """The log amounts after a step: linear in each phase's size and in its log fractions."""
    logs = np.empty(amounts.shape)
    for k in range(len(growth)):
        for i in range(amounts.shape[1]):
            enrichment = (step[k, i] - growth[k]) / max(1.0, 1 + growth[k])
            logs[k, i] = math.log(amounts[k, i] * (1 + growth[k])) + enrichment
    return logs
