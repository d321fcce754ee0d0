"""Kunz and Wagner's reducing functions, which give a mixture's tau = T_r / T and delta = rho v_r.

    Y = sum over pairs of cross x_i x_j (x_i + x_j) / (skew x_i + x_j)

with `skew = beta^2` and `cross = 2 beta gamma Y_ij`. A fluid paired with itself gives `x_i^2 Y_i`.
Derivatives are by the amount of a component: `D_i = n d/dn_i`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrjt.numerics import Array
from mrjt.properties.equation.compiler import compiled

TEMPERATURE, VOLUME = 0, 1


@compiled
def reducing(pairs: NDArray[Any], x: Array, which: int) -> tuple[float, Array]:
    """The reducing temperature or volume Y, and `D_i ln Y`."""
    value, slopes = 0.0, np.zeros(len(x))
    for pair in pairs:
        i, j, skew, cross = pair.i, pair.j, pair.skew[which], pair.cross[which]
        scale = 1 / (skew * x[i] + x[j])
        ratio = (x[i] + x[j]) * scale
        value += cross * x[i] * x[j] * ratio
        slopes[i] += cross * x[j] * (ratio + x[i] * scale * (1 - skew * ratio))
        slopes[j] += cross * x[i] * (ratio + x[j] * scale * (1 - ratio))
    for i in range(len(x)):
        slopes[i] = slopes[i] / value - 2  # Y is homogeneous, of the second degree in x
    return value, slopes


@compiled
def curvatures(pairs: NDArray[Any], x: Array, which: int, value: float, slopes: Array) -> Array:
    """`D_j D_i ln Y`, from the results of `reducing`."""
    second = np.zeros((len(x), len(x)))
    for pair in pairs:
        i, j, skew, cross = pair.i, pair.j, pair.skew[which], pair.cross[which]
        p, q = x[i] / (skew * x[i] + x[j]), x[j] / (skew * x[i] + x[j])
        by_i, by_j = 1 - skew * (p + q), 1 - p - q
        mixed = cross * (p + q + p * by_i + q * by_j - p * q * (skew * by_j + by_i))
        second[i, i] += cross * 2 * q * by_i * (1 - skew * p)
        second[j, j] += cross * 2 * p * by_j * (1 - q)
        second[i, j] += mixed
        second[j, i] += mixed
    for i in range(len(x)):
        for j in range(len(x)):
            second[i, j] = second[i, j] / value - (slopes[i] + 2) * (slopes[j] + 1)
    return second
