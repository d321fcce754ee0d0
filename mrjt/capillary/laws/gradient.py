r"""Two-phase frictional pressure gradients, written :math:`\Gamma`, in Pa/m.

Each law takes a `TwoPhase` flow, and gives the gradient of the liquid at a quality x of 0 and that
of the vapour at 1. Subscripts l and g mark a phase that flows alone at its own mass flux, G (1 - x)
or G x; lo and go mark one that carries the whole flow. Martinelli's parameter is
:math:`X^2 = \Gamma_l / \Gamma_g`. A law is added by a function here and a row of `GRADIENTS`.

Examples
--------
>>> import mrjt
>>> tube = mrjt.predict_length(
...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
...     outlet_pressure="1.5 bar", mass_flow="5 kg/h", diameter="0.8 mm",
... )
>>> [round(tube.length_with(gradient=name), 2) for name in ("homogeneous", "friedel")]
[3.84, 3.59]
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mrjt.numerics import Array

GRAVITY = 9.80665  # m/s2


class Alone(NamedTuple):
    """One phase, alone in the tube."""

    reynolds: Array
    gradient: Array


@dataclass(frozen=True)
class TwoPhase:
    """The flow at a row of places, in SI units. The quality x lies strictly between 0 and 1."""

    mass_flux: float
    diameter: float
    x: Array
    v_l: Array
    v_g: Array
    mu_l: Array
    mu_g: Array
    sigma: Array
    mu: Array
    """The two-phase viscosity of the homogeneous model."""
    factor: Callable[[Array], Array]
    """Darcy's factor of the straight tube, from a Reynolds number."""
    bend: Callable[[Array, Array], Array]
    """Darcy's factor of the tube as coiled, from that and the Reynolds number."""

    def alone(self, fraction: Array | float, v: Array, mu: Array) -> Alone:
        """A phase of this specific volume and viscosity, with this fraction of the mass flux."""
        flux = fraction * self.mass_flux
        reynolds = flux * self.diameter / mu
        # A law for turbulent flow alone would leave a vanishing phase with some friction.
        straight = np.maximum(self.factor(np.maximum(reynolds, 100.0)), 64 / reynolds)
        return Alone(reynolds, self.bend(straight, reynolds) * flux**2 * v / (2 * self.diameter))

    @cached_property
    def liquid(self) -> Alone:
        return self.alone(1 - self.x, self.v_l, self.mu_l)

    @cached_property
    def vapor(self) -> Alone:
        return self.alone(self.x, self.v_g, self.mu_g)

    @cached_property
    def all_liquid(self) -> Alone:
        return self.alone(1.0, self.v_l, self.mu_l)

    @cached_property
    def all_vapor(self) -> Alone:
        return self.alone(1.0, self.v_g, self.mu_g)

    @property
    def v(self) -> Array:
        """The specific volume without slip."""
        return self.x * self.v_g + (1 - self.x) * self.v_l


def homogeneous(flow: TwoPhase) -> Array:
    r"""The gradient of two phases that move as one fluid.

    .. math:: \Gamma = f G^2 v / (2 d)

    Darcy's f is taken at Re = G d / μ, with a two-phase viscosity μ.

    Notes
    -----
    It has no fitted constant, and so no range but that of its friction law.

    References
    ----------
    Parmar and Atrey (2020), Appl. Therm. Eng., doi:10.1016/j.applthermaleng.2020.115339.
    """
    reynolds = flow.mass_flux * flow.diameter / flow.mu
    factor = flow.bend(flow.factor(reynolds), reynolds)
    return factor * flow.mass_flux**2 * flow.v / (2 * flow.diameter)


def sun_mishima(flow: TwoPhase) -> Array:
    r"""Sun and Mishima's gradient, for mini-channels.

    .. math::

        \Gamma = \Gamma_l \left( 1 + C / X^{1.19} + 1 / X^2 \right),
        \qquad C = 1.79\, (Re_g / Re_l)^{0.4} \sqrt{(1 - x) / x}

    This is their form for turbulent flow, and it is used throughout.

    Notes
    -----
    The law was read from a secondary source, and its fitted range is not known here.

    References
    ----------
    Sun and Mishima (2009), Int. J. Multiphase Flow 35, 47,
    doi:10.1016/j.ijmultiphaseflow.2008.08.003.
    """
    c = 1.79 * (flow.vapor.reynolds / flow.liquid.reynolds) ** 0.4 * (1 / flow.x - 1) ** 0.5
    return _chisholm(flow, c, power=1.19)


def kim_mudawar(flow: TwoPhase) -> Array:
    r"""Kim and Mudawar's gradient, for adiabatic mini-channels.

    .. math::

        \Gamma = \Gamma_l \left( 1 + C / X + 1 / X^2 \right),
        \qquad C = a\, Re_{lo}^b\, Su_{go}^c\, (\rho_l / \rho_g)^e,
        \qquad Su_{go} = \rho_g \sigma d / \mu_g^2

    The four constants change where either phase passes a Reynolds number of 2,000. The law brings
    its own friction factors, which are for a smooth tube, so it ignores the chosen friction law
    and the roughness. It jumps between regimes, and the length's integral is cut at each jump.

    Notes
    -----
    Its fitted range, as the fluids library quotes it, is a bore of 0.0695 to 6.22 mm, a mass flux
    of 4 to 8,528 kg/(m2 s), and a reduced pressure of 0.0052 to 0.91.

    References
    ----------
    Kim and Mudawar (2012), Int. J. Heat Mass Transfer 55, 3246,
    doi:10.1016/j.ijheatmasstransfer.2012.02.047.
    """
    flow = replace(flow, factor=_kim_mudawar_factor)
    regime = 2 * (flow.liquid.reynolds >= 2000) + (flow.vapor.reynolds >= 2000)
    a, b, c, e = _KIM_MUDAWAR[regime].T
    reynolds = flow.mass_flux * flow.diameter / flow.mu_l
    suratman = flow.sigma * flow.diameter / (flow.v_g * flow.mu_g**2)
    return _chisholm(flow, a * reynolds**b * suratman**c * (flow.v_g / flow.v_l) ** e)


_KIM_MUDAWAR = np.array(
    [
        (3.5e-5, 0.44, 0.50, 0.48),  # both laminar
        (1.5e-3, 0.59, 0.19, 0.36),  # laminar liquid, turbulent vapour
        (8.7e-4, 0.17, 0.50, 0.14),  # turbulent liquid, laminar vapour
        (0.39, 0.03, 0.10, 0.35),  # both turbulent
    ]
)


def _kim_mudawar_factor(reynolds: Array) -> Array:
    turbulent = np.where(reynolds < 2e4, 0.316 * reynolds**-0.25, 0.184 * reynolds**-0.2)
    return np.where(reynolds < 2000, 64 / reynolds, turbulent)


def zhang_hibiki_mishima(flow: TwoPhase) -> Array:
    r"""Zhang, Hibiki and Mishima's gradient, for mini-channels.

    .. math::

        \Gamma = \Gamma_l \left( 1 + C / X + 1 / X^2 \right),
        \qquad C = 21 \left( 1 - e^{-0.674 / La} \right),
        \qquad La = \frac{1}{d} \sqrt{\frac{\sigma}{g (\rho_l - \rho_g)}}

    Of their three constants this takes 0.674, for an adiabatic gas and liquid, which gives the most
    friction. The others are 0.358 for flow boiling, and 0.142 for an adiabatic vapour and liquid.

    Notes
    -----
    Its fitted range is not known here.

    References
    ----------
    Zhang, Hibiki and Mishima (2010), Int. J. Heat Mass Transfer 53, 453,
    doi:10.1016/j.ijheatmasstransfer.2009.09.011.
    """
    weight = GRAVITY * np.abs(1 / flow.v_l - 1 / flow.v_g)
    return _chisholm(flow, -21 * np.expm1(-0.674 * flow.diameter * np.sqrt(weight / flow.sigma)))


def mueller_steinhagen_heck(flow: TwoPhase) -> Array:
    r"""Müller-Steinhagen and Heck's gradient.

    .. math::

        \Gamma = \left[ \Gamma_{lo} + 2 (\Gamma_{go} - \Gamma_{lo}) x \right] (1 - x)^{1/3}
        + \Gamma_{go} x^3

    Notes
    -----
    It holds where the gradient go is above the gradient lo, and is never taken below both. The
    range of its data is not known here.

    References
    ----------
    Müller-Steinhagen and Heck (1986), Chem. Eng. Process. 20, 297,
    doi:10.1016/0255-2701(86)80008-3.
    """
    a, b, x = flow.all_liquid.gradient, flow.all_vapor.gradient, flow.x
    gradient = (a + 2 * (b - a) * x) * np.cbrt(1 - x) + b * x**3
    floored: Array = np.maximum(gradient, np.minimum(a, b))
    return floored


def friedel(flow: TwoPhase) -> Array:
    r"""Friedel's gradient.

    .. math::

        \Gamma = \Gamma_{lo} \left[ (1 - x)^2 + \frac{3.24 F H}{Fr^{0.0454} We^{0.035}} \right]
        + x^2 \Gamma_{go}

    .. math::

        F = x^{0.78} (1 - x)^{0.224},
        \qquad H = (\rho_l / \rho_g)^{0.91} (\mu_g / \mu_l)^{0.19} (1 - \mu_g / \mu_l)^{0.7}

    The Froude and Weber numbers are those of the flow without slip.

    Notes
    -----
    Its range, as the fluids library quotes it, is a bore from 4 mm, and a liquid up to 1,000 times
    as viscous as its vapour. A capillary tube is narrower.

    References
    ----------
    Friedel (1979), European Two-Phase Flow Group Meeting, Ispra.
    """
    x, ratio = flow.x, np.minimum(flow.mu_g / flow.mu_l, 1.0)
    f = x**0.78 * (1 - x) ** 0.224
    h = (flow.v_g / flow.v_l) ** 0.91 * ratio**0.19 * (1 - ratio) ** 0.7
    froude = (flow.mass_flux * flow.v) ** 2 / (GRAVITY * flow.diameter)
    weber = flow.mass_flux**2 * flow.v * flow.diameter / flow.sigma
    multiplier = (1 - x) ** 2 + 3.24 * f * h / (froude**0.0454 * weber**0.035)
    gradient: Array = flow.all_liquid.gradient * multiplier + x**2 * flow.all_vapor.gradient
    return gradient


def cryogenic(flow: TwoPhase) -> Array:
    r"""The geometric mean of Sun and Mishima's gradient and Kim and Mudawar's.

    .. math:: \Gamma = \sqrt{\Gamma_\text{Sun-Mishima}\, \Gamma_\text{Kim-Mudawar}}

    Notes
    -----
    This mean is mrjt's own. It has no fitted constant and so no fitted range, but it was chosen
    with six measured cryogenic tubes in view.

    References
    ----------
    Those of `sun_mishima` and `kim_mudawar`.
    """
    return np.sqrt(sun_mishima(flow) * kim_mudawar(flow))


def _chisholm(flow: TwoPhase, c: Array, power: float = 1.0) -> Array:
    """`gradient_l (1 + C / X^power + 1 / X^2)`."""
    liquid, vapor = flow.liquid.gradient, flow.vapor.gradient
    gradient: Array = liquid + c * liquid * (vapor / liquid) ** (power / 2) + vapor
    return gradient


class GradientLaw(NamedTuple):
    """A frictional gradient, and its name in a sentence."""

    gradient: Callable[[TwoPhase], Array]
    title: str
    jumps: tuple[float, ...] = ()
    """The Reynolds numbers of either phase alone at which the law is discontinuous."""


GRADIENTS = {
    "homogeneous": GradientLaw(homogeneous, "Homogeneous"),
    "sun-mishima": GradientLaw(sun_mishima, "Sun-Mishima"),
    "kim-mudawar": GradientLaw(kim_mudawar, "Kim-Mudawar", (2000, 2e4)),
    "zhang-hibiki-mishima": GradientLaw(zhang_hibiki_mishima, "Zhang-Hibiki-Mishima"),
    "mueller-steinhagen-heck": GradientLaw(mueller_steinhagen_heck, "Müller-Steinhagen-Heck"),
    "friedel": GradientLaw(friedel, "Friedel"),
    "cryogenic": GradientLaw(cryogenic, "Cryogenic mean", (2000, 2e4)),
}
