"""Darcy friction factors, from the Reynolds number and the relative roughness `e / d`."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array

LAMINAR_BELOW = 2300.0
TURBULENT_ABOVE = 4000.0


def churchill(reynolds: Array, roughness: float) -> Array:
    """`f = 8 ((8 / Re)^12 + (A + B)^-1.5)^(1/12)`, for laminar to fully rough flow.

    `A = (-2.457 ln((7 / Re)^0.9 + 0.27 e/d))^16` and `B = (37530 / Re)^16`. Churchill (1977).
    """
    floored = np.maximum(reynolds, 1.0)  # the flow is purely laminar long before this
    a = (2.457 * np.log((7 / floored) ** 0.9 + 0.27 * roughness)) ** 16
    b = (37530 / floored) ** 16
    factor: Array = 64 / reynolds * (1 + (floored / 8) ** 12 * (a + b) ** -1.5) ** (1 / 12)
    return factor


def colebrook(reynolds: Array, roughness: float) -> Array:
    """`1 / sqrt(f) = -2 log10(e / 3.7 d + 2.51 / (Re sqrt(f)))`. Colebrook (1939)."""
    # In y, the natural logarithm of the bracket, the equation is convex, so Newton's method
    # falls to the root from any start above it.
    slope = 2.51 * 2 / math.log(10) / reynolds
    y = np.log(np.minimum(roughness / 3.7 + 25 * slope, 1.0))
    for _ in range(10):
        bracket = np.exp(y)
        y -= (bracket + slope * y - roughness / 3.7) / (bracket + slope)
    factor: Array = (math.log(10) / (2 * y)) ** 2
    return factor


def blasius(reynolds: Array, roughness: float) -> Array:
    """`f = 0.316 Re^-0.25`, for smooth tubes, as in Parmar and Atrey (2020), Eq. 7."""
    return 0.316 * reynolds**-0.25


def stoecker(reynolds: Array, roughness: float) -> Array:
    """`f = 0.33 Re^-0.25`, for capillary tubes, as in Gulati and Gupta (2011), Eq. 9."""
    return 0.33 * reynolds**-0.25


def pate(reynolds: Array, roughness: float) -> Array:
    """`f = 3.4 Re^-0.47`, for capillary tubes, as in Gulati and Gupta (2011), Eq. 9."""
    return 3.4 * reynolds**-0.47


def hopkins(reynolds: Array, roughness: float) -> Array:
    """`f = 0.217 Re^-0.2`, for capillary tubes, as in Gulati and Gupta (2011), Eq. 9."""
    return 0.217 * reynolds**-0.2


def coiled(straight: Array, reynolds: Array, curvature: float) -> Array:
    """The factor in a coil of `curvature = d / D`: the larger of the laminar and the turbulent.

    Laminar, White (1929): `f = (64 / Re) / (1 - (1 - (11.6 / De)^0.45)^(1 / 0.45))`, with Dean's
    number `De = Re sqrt(d / D)`. Turbulent, Ito (1959): `f sqrt(D / d) = 0.029 + 0.304 X^-0.25`,
    with `X = Re (d / D)^2` from 0.034 to 300. Ito's is for smooth tubes, so its ratio to
    Blasius's multiplies the `straight` factor. In a wide enough coil neither adds anything.
    """
    dean = np.maximum(reynolds * math.sqrt(curvature), 11.6)
    white = 1 / (1 - (1 - (11.6 / dean) ** 0.45) ** (1 / 0.45))
    ito = np.maximum((0.029 * (reynolds * curvature**2) ** 0.25 + 0.304) / 0.316, 1.0)
    factor: Array = np.maximum(64 / reynolds * white, straight * ito)
    return factor


class FrictionLaw(NamedTuple):
    """A friction factor and where it holds."""

    factor: Callable[[Array, float], Array]
    uses_roughness: bool
    lowest_reynolds: float
    highest_reynolds: float


# Gulati and Gupta give no range for their three power laws, so these take Blasius's.
FRICTION_LAWS = {
    "churchill": FrictionLaw(churchill, True, 0.0, math.inf),
    "colebrook": FrictionLaw(colebrook, True, TURBULENT_ABOVE, math.inf),
    "blasius": FrictionLaw(blasius, False, TURBULENT_ABOVE, 1e5),
    "stoecker": FrictionLaw(stoecker, False, TURBULENT_ABOVE, 1e5),
    "pate": FrictionLaw(pate, False, TURBULENT_ABOVE, 1e5),
    "hopkins": FrictionLaw(hopkins, False, TURBULENT_ABOVE, 1e5),
}
