"""One phase at a temperature and the densities of its components.

The residual Helmholtz energy is `alpha = sum x_i alpha_i + sum x_i x_j alpha_ij`, all at the
mixture's tau and delta. With `D_i = n d/dn_i` at constant T and V, and the columns of `helmholtz`,

    P = rho R T (1 + alpha_D)
    ln f_i = ln(rho_i R T) + alpha + D_i alpha
    h = h_0 + R T (alpha_T + alpha_D)
    s = s_0 + R (alpha_T - alpha)

`D_i` acts through ln delta, through ln tau, and directly through the mole fractions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrjt.numerics import Array
from mrjt.properties.components import GAS_CONSTANT
from mrjt.properties.equation.compiler import compiled
from mrjt.properties.equation.helmholtz import DD, DT, TT, VALUE, D, T, factors, ideal, residual
from mrjt.properties.equation.reducing import TEMPERATURE, VOLUME, curvatures, reducing
from mrjt.properties.equation.tables import Tables


class Properties(NamedTuple):
    """Molar properties. Each row of slopes is by ln T, and then by each ln rho_j."""

    pressure: float
    enthalpy: float
    entropy: float
    heat_capacity: float
    log_fugacities: Array
    reduced_temperature: float
    reduced_density: float
    pressure_slopes: Array
    enthalpy_slopes: Array
    fugacity_slopes: Array


@compiled
def blend(pairs: NDArray[Any], x: Array, parts: Array) -> tuple[Array, Array]:
    """The mixture's alpha with its derivatives, and [i, column]: the direct part of `D_i`."""
    alpha, direct = np.zeros(6), np.zeros((len(x), 6))
    degrees = np.zeros(6)  # the sum of x_i d/dx_i
    for owner in range(len(pairs)):
        i, j = pairs[owner].i, pairs[owner].j
        for column in range(6):
            part = parts[owner, column] * (1.0 if i == j else x[j])
            alpha[column] += x[i] * part
            degrees[column] += x[i] * part * (1 if i == j else 2)
            direct[i, column] += part
            if i != j:
                direct[j, column] += x[i] * parts[owner, column]
    for i in range(len(x)):
        for column in range(6):
            direct[i, column] -= degrees[column]
    return alpha, direct


@compiled
def log_fugacities(
    x: Array, ideal_pressure: float, alpha: Array, direct: Array, by_tau: Array, by_volume: Array
) -> Array:
    """ln f_i, from the results of `blend` and the slopes of `reducing`."""
    logs = np.empty(len(x))
    for i in range(len(x)):
        change = alpha[D] * (1 + by_volume[i]) + alpha[T] * by_tau[i] + direct[i, VALUE]
        logs[i] = math.log(x[i] * ideal_pressure) + alpha[VALUE] + change
    return logs


@compiled
def evaluate(tables: Tables, temperature: float, density: float, x: Array) -> Properties:
    """The properties of the phase with these mole fractions, and their slopes."""
    count, pairs, energy = len(x), tables.pairs, GAS_CONSTANT * temperature
    reducing_temperature, by_tau = reducing(pairs, x, TEMPERATURE)
    reducing_volume, by_volume = reducing(pairs, x, VOLUME)
    tau, delta = reducing_temperature / temperature, density * reducing_volume
    parts = residual(tables, tau, delta, factors(tables.tau_factors, tau))
    alpha, direct = blend(pairs, x, parts)
    enthalpies, entropy, heat_capacity = _ideal_gas(tables, temperature, density, x)
    enthalpy = 0.0
    for i in range(count):
        enthalpy += x[i] * enthalpies[i]

    tau_curves = curvatures(pairs, x, TEMPERATURE, reducing_temperature, by_tau)
    volume_curves = curvatures(pairs, x, VOLUME, reducing_volume, by_volume)
    direct_curves = _direct_curvatures(pairs, x, parts)
    of_pressure, of_enthalpy = np.empty(count + 1), np.empty(count + 1)
    of_fugacities = np.empty((count, count + 1))
    of_pressure[0] = density * energy * (1 + alpha[D] - alpha[DT])
    of_enthalpy[0] = energy * (heat_capacity + alpha[T] + alpha[D] - alpha[TT] - alpha[DT])
    stiffness = compression = 0.0
    for j in range(count):
        d_j, t_j = 1 + by_volume[j], by_tau[j]
        change_d = alpha[DD] * d_j + alpha[DT] * t_j + direct[j, D]  # D_j alpha_D
        change_t = alpha[DT] * d_j + alpha[TT] * t_j + direct[j, T]
        of_pressure[j + 1] = x[j] * density * energy * (1 + alpha[D] + change_d)
        of_enthalpy[j + 1] = x[j] * (enthalpies[j] - enthalpy + energy * (change_t + change_d))
        stiffness, compression = stiffness + of_pressure[j + 1], compression + of_enthalpy[j + 1]
        of_fugacities[j, 0] = 1 - alpha[T] - change_t
        for i in range(count):
            curve = alpha[D] * (d_j + volume_curves[i, j]) + alpha[T] * (t_j + tau_curves[i, j])
            curve += change_d * (1 + by_volume[i]) + change_t * by_tau[i]
            curve += direct[i, D] * d_j + direct[i, T] * t_j + direct_curves[i, j]
            of_fugacities[i, j + 1] = (i == j) + x[j] * curve
    return Properties(
        density * energy * (1 + alpha[D]),
        enthalpy + energy * (alpha[T] + alpha[D]),
        entropy + GAS_CONSTANT * (alpha[T] - alpha[VALUE]),
        (of_enthalpy[0] - compression * of_pressure[0] / stiffness) / temperature,
        log_fugacities(x, density * energy, alpha, direct, by_tau, by_volume),
        1 / tau,
        delta,
        of_pressure,
        of_enthalpy,
        of_fugacities,
    )


@compiled
def _direct_curvatures(pairs: NDArray[Any], x: Array, parts: Array) -> Array:
    """`D_j D_i alpha + D_j alpha` at constant tau and delta, to which only the pairs add."""
    second, means, total = np.zeros((len(x), len(x))), np.zeros(len(x)), 0.0
    for owner in range(len(x), len(pairs)):
        i, j, part = pairs[owner].i, pairs[owner].j, parts[owner, VALUE]
        second[i, j] = second[j, i] = part
        means[i] += x[j] * part
        means[j] += x[i] * part
        total += 2 * x[i] * x[j] * part
    for i in range(len(x)):
        for j in range(len(x)):
            second[i, j] += total - means[i] - means[j]
    return second


@compiled
def _ideal_gas(
    tables: Tables, temperature: float, density: float, x: Array
) -> tuple[Array, float, float]:
    """Each component's enthalpy; and the mixture's entropy, and its c_p over R.

    As in CoolProp, each fluid's ideal part keeps the gas constant with which it was fitted.
    """
    sums, enthalpies = ideal(tables, temperature), np.empty(len(x))
    entropy, heat_capacity = 0.0, 1.0
    for i in range(len(x)):
        fluid = tables.fluids[i]
        enthalpies[i] = temperature * (GAS_CONSTANT + fluid.gas_constant * sums[i, 1])
        crowding = math.log(x[i] * density / fluid.ideal_density)
        entropy += x[i] * fluid.gas_constant * (sums[i, 1] - sums[i, 0] - crowding)
        heat_capacity += x[i] * fluid.gas_constant / GAS_CONSTANT * (sums[i, 1] - sums[i, 2])
    return enthalpies, entropy, heat_capacity
