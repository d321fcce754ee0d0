"""Linear algebra for a few rows, where a call to LAPACK would cost more than the work."""

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.equation import compiled

ROUNDING = 1e-13
"""Of a Gibbs energy over RT."""


@compiled
def eliminate(matrix: Array, sides: Array) -> None:
    """Replace each row b of `sides` by the x of `matrix x = b`, by Gauss's method with pivoting.

    The matrix is overwritten. If it is singular, the result is not finite.
    """
    size = len(matrix)
    for k in range(size):
        pivot = k
        for row in range(k + 1, size):
            if abs(matrix[row, k]) > abs(matrix[pivot, k]):
                pivot = row
        for column in range(k, size):
            matrix[k, column], matrix[pivot, column] = matrix[pivot, column], matrix[k, column]
        for side in range(len(sides)):
            sides[side, k], sides[side, pivot] = sides[side, pivot], sides[side, k]
        for row in range(k + 1, size):
            factor = matrix[row, k] / matrix[k, k]
            if factor != 0:
                for column in range(k + 1, size):
                    matrix[row, column] -= factor * matrix[k, column]
                for side in range(len(sides)):
                    sides[side, row] -= factor * sides[side, k]
    for side in range(len(sides)):
        for k in range(size - 1, -1, -1):
            for column in range(k + 1, size):
                sides[side, k] -= matrix[k, column] * sides[side, column]
            sides[side, k] /= matrix[k, k]


@compiled
def exceeds(matrix: Array, floor: float) -> bool:
    """Whether all eigenvalues are above `floor`, for a matrix that is similar to a symmetric one.

    The similarity must be a scaling, which leaves the pivots of Gauss's method as they are.
    """
    rest = matrix.copy()
    for k in range(len(rest)):
        pivot = rest[k, k] - floor
        if not pivot > 0:
            return False
        for row in range(k + 1, len(rest)):
            for column in range(k + 1, len(rest)):
                rest[row, column] -= rest[row, k] * rest[k, column] / pivot
    return True


@compiled
def downhill(curvature: Array, descent: Array) -> Array:
    """Newton's step, with the diagonal raised as far as it takes to make the curvature positive."""
    shift = 0.0
    while shift < 1e6 and not exceeds(curvature, -shift / 2):
        shift = max(4 * shift, 1e-10)
    matrix, sides = curvature.copy(), descent.copy().reshape(1, -1)
    for k in range(len(matrix)):
        matrix[k, k] += shift
    eliminate(matrix, sides)
    step: Array = sides[0]
    return step


@compiled
def dot(a: Array, b: Array) -> float:
    """The scalar product."""
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@compiled
def largest(values: Array) -> float:
    """The largest magnitude; infinite if any value is NaN."""
    most = 0.0
    for value in values:
        most = max(most, abs(value)) if value == value else np.inf
    return most


@compiled
def normalized(log_amounts: Array) -> Array:
    """Mole fractions from the logarithms of amounts. None is exactly zero."""
    amounts = np.exp(np.maximum(log_amounts - log_amounts.max(), -200.0))
    fractions: Array = amounts / amounts.sum()
    return fractions
