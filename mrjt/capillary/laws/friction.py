"""Darcy friction factors.

Each law takes the Reynolds number and the relative roughness e / d, which the laws for a smooth
tube ignore. All three numbers have no unit.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array

LAMINAR_BELOW = 2300.0
TURBULENT_ABOVE = 4000.0


def churchill(reynolds: Array, roughness: float) -> Array:
    r"""Churchill's friction factor, for laminar to fully rough flow.

    .. math:: f = 8 \left[ (8 / Re)^{12} + (A + B)^{-1.5} \right]^{1/12}

    .. math::

        A = \left[ -2.457 \ln\left( (7 / Re)^{0.9} + 0.27\, e / d \right) \right]^{16},
        \qquad B = (37530 / Re)^{16}

    Notes
    -----
    It joins the laminar and the turbulent law, so its range has no limit. Between Reynolds numbers
    of 2,300 and 4,000 it is an interpolation.

    References
    ----------
    Churchill (1977), "Friction factor equation spans all fluid flow regimes".

    Examples
    --------
    >>> from mrjt.capillary.laws.friction import churchill
    >>> round(float(churchill(2e4, 0.002)), 4)
    0.0301
    """
    floored = np.maximum(reynolds, 1.0)  # the flow is purely laminar long before this
    a = (2.457 * np.log((7 / floored) ** 0.9 + 0.27 * roughness)) ** 16
    b = (37530 / floored) ** 16
    factor: Array = 64 / reynolds * (1 + (floored / 8) ** 12 * (a + b) ** -1.5) ** (1 / 12)
    return factor


def colebrook(reynolds: Array, roughness: float) -> Array:
    r"""Colebrook's friction factor, for turbulent flow in a rough tube.

    .. math:: 1 / \sqrt{f} = -2 \log_{10}\left( \frac{e}{3.7 d} + \frac{2.51}{Re \sqrt{f}} \right)

    Notes
    -----
    Its range is from a Reynolds number of 4,000 upward.

    References
    ----------
    Colebrook (1939), Journal of the ICE 11, 133, doi:10.1680/ijoti.1939.13150.

    Examples
    --------
    >>> import numpy as np
    >>> from mrjt.capillary.laws.friction import colebrook
    >>> round(float(colebrook(np.array(2e4), 0.002)), 4)
    0.0298
    """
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
    r"""Blasius's friction factor, for turbulent flow in a smooth tube.

    .. math:: f = 0.316\, Re^{-0.25}

    Notes
    -----
    Its range is a Reynolds number of 4,000 to 100,000.

    References
    ----------
    Blasius (1913), as in Eq. 7 of Parmar and Atrey (2020), Appl. Therm. Eng.,
    doi:10.1016/j.applthermaleng.2020.115339.

    Examples
    --------
    >>> from mrjt.capillary.laws.friction import blasius
    >>> round(float(blasius(2e4, 0.0)), 4)
    0.0266
    """
    return 0.316 * reynolds**-0.25


def stoecker(reynolds: Array, roughness: float) -> Array:
    r"""Stoecker's friction factor, for capillary tubes.

    .. math:: f = 0.33\, Re^{-0.25}

    Notes
    -----
    Its fitted range is unknown, so mrjt warns outside that of `blasius`.

    References
    ----------
    As printed in Eq. 9 of Gulati and Gupta (2011).

    Examples
    --------
    >>> from mrjt.capillary.laws.friction import stoecker
    >>> round(float(stoecker(2e4, 0.0)), 4)
    0.0277
    """
    return 0.33 * reynolds**-0.25


def pate(reynolds: Array, roughness: float) -> Array:
    r"""Pate's friction factor, for capillary tubes.

    .. math:: f = 3.4\, Re^{-0.47}

    Notes
    -----
    Its fitted range is unknown, so mrjt warns outside that of `blasius`.

    References
    ----------
    As printed in Eq. 9 of Gulati and Gupta (2011).

    Examples
    --------
    >>> from mrjt.capillary.laws.friction import pate
    >>> round(float(pate(2e4, 0.0)), 4)
    0.0324
    """
    return 3.4 * reynolds**-0.47


def hopkins(reynolds: Array, roughness: float) -> Array:
    r"""Hopkins's friction factor, for capillary tubes.

    .. math:: f = 0.217\, Re^{-0.2}

    Notes
    -----
    Its fitted range is unknown, so mrjt warns outside that of `blasius`.

    References
    ----------
    As printed in Eq. 9 of Gulati and Gupta (2011).

    Examples
    --------
    >>> from mrjt.capillary.laws.friction import hopkins
    >>> round(float(hopkins(2e4, 0.0)), 4)
    0.0299
    """
    return 0.217 * reynolds**-0.2


def coiled(straight: Array, reynolds: Array, curvature: float) -> Array:
    r"""The friction factor in a coil: the larger of White's laminar and Ito's turbulent one.

    .. math::

        f_\text{White} = \frac{64 / Re}{1 - \left[ 1 - (11.6 / De)^{0.45} \right]^{1 / 0.45}},
        \qquad De = Re \sqrt{d / D}

    .. math:: f_\text{Ito} \sqrt{D / d} = 0.029 + 0.304\, X^{-0.25}, \qquad X = Re\, (d / D)^2

    The `curvature` is d / D, the bore over the coil's diameter. Ito's law is for smooth tubes, so
    its ratio to Blasius's multiplies the `straight` factor. In a wide enough coil neither law adds
    anything.

    Notes
    -----
    Ito's range is an X of 0.034 to 300. White's starts at a Dean number of 11.6. Both are for one
    phase. A warning marks a coil under 15 bores across, or an X above 300.

    References
    ----------
    White (1929), Proc. R. Soc. Lond. A 123, 645, doi:10.1098/rspa.1929.0089.

    Ito (1959).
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


FRICTION_LAWS = {
    "churchill": FrictionLaw(churchill, True, 0.0, math.inf),
    "colebrook": FrictionLaw(colebrook, True, TURBULENT_ABOVE, math.inf),
    "blasius": FrictionLaw(blasius, False, TURBULENT_ABOVE, 1e5),
    "stoecker": FrictionLaw(stoecker, False, TURBULENT_ABOVE, 1e5),
    "pate": FrictionLaw(pate, False, TURBULENT_ABOVE, 1e5),
    "hopkins": FrictionLaw(hopkins, False, TURBULENT_ABOVE, 1e5),
}
