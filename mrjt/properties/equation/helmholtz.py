"""The reduced Helmholtz energy alpha of each fluid and pair, at the mixture's tau and delta.

Derivatives are by logarithms: column D is `d alpha / d ln delta`, DT is that by `ln tau` as well,
and so on.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrjt.numerics import Array
from mrjt.properties.equation.compiler import compiled
from mrjt.properties.equation.tables import EINSTEIN, LOGARITHM, Tables

VALUE, D, T, DD, TT, DT = range(6)


@compiled
def factors(table: NDArray[Any], x: float) -> Array:
    """Each factor F of `tables`, with its first and second derivative by ln x."""
    values, log = np.empty((len(table), 3)), math.log(x)
    for k in range(len(table)):
        f = table[k]
        u, u1, u2 = f.power * log, f.power, 0.0  # ln F and its derivatives
        if f.weight != 0:
            damping = f.weight * (x ** int(f.order) if f.order == int(f.order) else x**f.order)
            u, u1, u2 = u - damping, u1 - f.order * damping, -(f.order**2) * damping
        if f.bell != 0 or f.slope != 0:
            q = f.bell * (x - f.centre) ** 2 + f.slope * x + f.offset
            q1 = x * (2 * f.bell * (x - f.centre) + f.slope)
            q2 = q1 + 2 * f.bell * x**2
            if f.offset == 0:
                u, u1, u2 = u - q, u1 - q1, u2 - q2
            else:
                u, u1, u2 = u + 1 / q, u1 - q1 / q**2, u2 - q2 / q**2 + 2 * q1**2 / q**3
        value = math.exp(u) if u > -200 else 0.0
        values[k, 0], values[k, 1], values[k, 2] = value, value * u1, value * (u1**2 + u2)
    return values


@compiled
def residual(tables: Tables, tau: float, delta: float, of_tau: Array) -> Array:
    """[owner, derivative] of the residual part. `of_tau` are the `factors` at this tau."""
    of_delta = factors(tables.delta_factors, delta)
    sums = np.zeros((len(tables.pairs), 6))
    for term in tables.terms:
        i, j, k = term.tau, term.delta, term.owner
        a, a1, a2 = term.n * of_tau[i, 0], term.n * of_tau[i, 1], term.n * of_tau[i, 2]
        b, b1, b2 = of_delta[j, 0], of_delta[j, 1], of_delta[j, 2]
        sums[k, VALUE] += a * b
        sums[k, D] += a * b1
        sums[k, T] += a1 * b
        sums[k, DD] += a * b2
        sums[k, TT] += a2 * b
        sums[k, DT] += a1 * b1
    for term in tables.critical_terms:
        for column, part in enumerate(critical_term(term, tau, delta)):
            sums[term.owner, column] += part
    return sums


@compiled
def critical_term(c: Any, tau: float, delta: float) -> tuple[float, ...]:
    """The non-analytic term of water and carbon dioxide, `n delta Delta^b psi`, with derivatives.

    `psi = exp(-C m - D (tau - 1)^2)`, `Delta = theta^2 + B m^a`, `m = (delta - 1)^2` and
    `theta = 1 - tau + A m^(1 / (2 beta))`.
    """
    e = delta - 1 if abs(delta - 1) > 1e-15 else 1e-15
    bend, far = c.A * abs(e) ** (1 / c.beta), c.B * abs(e) ** (2 * c.a)
    theta, theta_d = 1 - tau + bend, bend / (c.beta * e)
    distance = theta**2 + far
    # The derivatives of Delta over Delta, then those of the logarithm of the term.
    by_d, by_t = 2 * (theta * theta_d + c.a * far / e) / distance, -2 * theta / distance
    curve = theta_d**2 + theta * theta_d * (1 / c.beta - 1) / e + c.a * (2 * c.a - 1) * far / e**2
    d = 1 + delta * (c.b * by_d - 2 * c.C * e)
    t = tau * (c.b * by_t - 2 * c.D * (tau - 1))
    dd = d - 1 + delta**2 * (c.b * (2 * curve / distance - by_d**2) - 2 * c.C)
    tt = t + tau**2 * (c.b * (2 / distance - by_t**2) - 2 * c.D)
    dt = -delta * tau * c.b * (2 * theta_d / distance + by_d * by_t)
    x = c.n * delta * distance**c.b * math.exp(-c.C * e**2 - c.D * (tau - 1) ** 2)
    return x, x * d, x * t, x * (d * d + dd), x * (t * t + tt), x * (d * t + dt)


@compiled
def ideal(tables: Tables, temperature: float) -> Array:
    """[fluid, 3]: the ideal-gas part less `ln delta`, and two derivatives by its own ln tau."""
    sums = np.zeros((len(tables.fluids), 3))
    for term in tables.ideal_terms:
        tau, t = tables.fluids[term.owner].ideal_temperature / temperature, term.t
        if term.kind == EINSTEIN:
            excited = term.d * math.exp(t * tau)
            total = term.c + excited
            value, first = math.log(total), t * tau * excited / total
            second = first * (1 + t * tau * term.c / total)
        else:
            value = 1.0 if t == 0 else tau if t == 1 else tau**t
            first, second = t * value, t * t * value
            if term.kind == LOGARITHM:
                log = math.log(tau)
                value, first, second = value * log, first * log + value, second * log + 2 * first
        sums[term.owner, 0] += term.n * value
        sums[term.owner, 1] += term.n * first
        sums[term.owner, 2] += term.n * second
    return sums
