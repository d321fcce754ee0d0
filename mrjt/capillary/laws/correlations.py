"""Published power laws for the choked flow through a straight tube."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from mrjt.errors import NoSolutionError
from mrjt.properties import Fluid, Mixture, State, load_mixture, saturation_pressure
from mrjt.results.notices import Notice


class Range(NamedTuple):
    """The values over which a correlation was fitted, in a unit that is `scale` SI units."""

    low: float
    high: float
    unit: str = ""
    scale: float = 1.0


@dataclass(frozen=True)
class PowerLaw:
    """A correlation at one inlet: `L = coefficient * d^bore_power * m^flow_power`, in SI units."""

    name: str
    title: str
    coefficient: float
    bore_power: float
    flow_power: float
    ranges: Mapping[str, Range]
    inlet: Mapping[str, float]
    other_fluids: str | None
    """The fluids that it was fitted to, unless this is one of them."""
    doubt: str | None = None

    def length(self, mass_flow: float, diameter: float) -> float:
        return float(self.coefficient * diameter**self.bore_power * mass_flow**self.flow_power)

    def mass_flow(self, length: float, diameter: float) -> float:
        return math.pow(length / self.length(1.0, diameter), 1 / self.flow_power)

    def diameter(self, length: float, mass_flow: float) -> float:
        return math.pow(length / self.length(mass_flow, 1.0), 1 / self.bore_power)

    def notices_for(self, length: float, mass_flow: float, diameter: float) -> Iterator[Notice]:
        """Each way in which this tube lies outside the correlation's range."""
        if self.other_fluids:
            yield Notice(
                "correlation-out-of-range",
                f"{self.title} was fitted to {self.other_fluids}, not to this fluid.",
            )
        if self.doubt:
            yield Notice("correlation-out-of-range", self.doubt)
        values = {"length": length, "mass flow": mass_flow, "bore": diameter, **self.inlet}
        for name, (low, high, unit, scale) in self.ranges.items():
            if name in values and not 0.9999 * low <= values[name] / scale <= 1.0001 * high:
                span = f"{low:g} to {high:g} {unit}".strip()
                yield Notice(
                    "correlation-out-of-range",
                    f"{self.title} holds where the {name} is {span}; here it is "
                    f"{values[name] / scale:.4g}.",
                )


_ASHRAE_RANGES = {
    "subcooling": Range(1, 17, "K"),
    "inlet quality": Range(0.03, 0.25),
    "bore": Range(0.66, 2.29, "mm", 1e-3),
    "length": Range(0.508, 5.08, "m"),
}
_ASHRAE_FLUIDS = "R134a", "R22", "R410A"
_ASHRAE_TWO_PHASE = (
    "The ASHRAE correlation for a two-phase inlet is confirmed for R134a alone. For R22 and R410A "
    "its flow is 11 to 38 % above that of a second published fit."
)


def ashrae(fluid: Fluid, inlet: State, roughness: float) -> PowerLaw:
    r"""Wolf, Bittle and Pate's correlation, which the ASHRAE handbook gives.

    .. math::

        \frac{\dot m}{d \mu_l} = k \left( \frac{L}{d} \right)^a
        \left( \frac{h_{fg} \rho_l^2 d^2}{\mu_l^2} \right)^b
        \left( \frac{P \rho_l d^2}{\mu_l^2} \right)^c z^e
        \left( \frac{\rho_l}{\rho_g} \right)^f \left( \frac{\mu_l}{\mu_g} - 1 \right)^g

    For a subcooled inlet, z is :math:`c_p\,\Delta{}T\rho_l^2d^2/\mu_l^2`, and the properties are
    saturated ones at the inlet temperature. For a two-phase inlet, z is the quality, and they are
    taken at its pressure. Each kind of inlet has its own constants.

    Notes
    -----
    Its range is R134a, R22 and R410A; 1 to 17 K of subcooling, or a quality of 0.03 to 0.25; a bore
    of 0.66 to 2.29 mm; and a length of 0.508 to 5.08 m. These limits have not been checked against
    the handbook.

    References
    ----------
    Wolf, Bittle and Pate (1995), as printed in Eqs. 13 and 14 of Corberán, Fuentes and Gonzálvez.
    """
    title = "The ASHRAE correlation"
    condition = _inlet_condition(title, fluid, inlet)
    pressure = inlet.pressure
    if "subcooling" in condition:
        pressure = saturation_pressure(fluid, inlet.temperature, 0.0, inlet.pressure)
    bubble, dew = fluid.at_quality(pressure, 0.0), fluid.at_quality(pressure, 1.0)
    (v_l, mu_l), (v_g, mu_g) = bubble.lumped("liquid"), dew.lumped("vapor")
    if mu_l <= mu_g:
        raise NoSolutionError(f"{title} has no value so close to a critical point.")
    per_energy = (v_l * mu_l) ** -2  # with this, as with each group below, d is 1 m
    if "subcooling" in condition:
        step = 0.01  # K
        colder = fluid.at_temperature(pressure, bubble.temperature - step)
        heat_capacity = (bubble.enthalpy - colder.enthalpy) / step
        constant, powers = 1.8925, (-0.484, -0.824, 1.369, 0.0187, 0.773, 0.265)
        inlet_group, with_bore = heat_capacity * condition["subcooling"] * per_energy, powers[1:4]
    else:
        constant, powers = 187.27, (-0.635, -0.189, 0.645, -0.163, -0.213, -0.483)
        inlet_group, with_bore = inlet.quality, (*powers[1:3], 0.0)
    groups = (
        (dew.enthalpy - bubble.enthalpy) * per_energy,
        inlet.pressure * v_l * per_energy,
        inlet_group,
        v_g / v_l,
        mu_l / mu_g - 1,
    )
    unit_flow = constant * mu_l * math.prod(map(math.pow, groups, powers[1:]))
    fitted = any(_is_like(fluid.mixture, load_mixture(name)) for name in _ASHRAE_FLUIDS)
    checked = "subcooling" in condition or _is_like(fluid.mixture, load_mixture("R134a"))
    return PowerLaw(
        "ashrae",
        title,
        coefficient=unit_flow ** (-1 / powers[0]),
        bore_power=1 - (1 + 2 * sum(with_bore)) / powers[0],
        flow_power=1 / powers[0],
        ranges=_ASHRAE_RANGES,
        inlet=condition,
        other_fluids=None if fitted else ", ".join(_ASHRAE_FLUIDS),
        doubt=None if checked else _ASHRAE_TWO_PHASE,
    )


# He states 0 to 15 K of subcooling, but the law falls to no length at all below the 5 K that he
# plots, where the true length does not.
_FATOUH_RANGES = {
    "subcooling": Range(5, 15, "K"),
    "inlet quality": Range(0.05, 0.15),
    "inlet pressure": Range(8, 16, "bar", 1e5),
    "roughness": Range(1.4, 2.4, "um", 1e-6),
    "bore": Range(0.6, 0.8, "mm", 1e-3),
    "mass flow": Range(1.5, 2.5, "kg/h", 1 / 3600),
}


def fatouh(fluid: Fluid, inlet: State, roughness: float) -> PowerLaw:
    r"""Fatouh's correlation for blends of propane and the butanes.

    .. math:: L = k\, d^a\, \dot m^b\, P^c\, e^f\, z^g

    L is in m, the bore d and the roughness e in mm, the flow in kg/h, and the inlet pressure P in
    bar. z is the subcooling in K, or the quality. It is a fit to his model, not to measurements.

    Notes
    -----
    Its range is 50 to 70 % of propane by mass; 5 to 15 K of subcooling, or a quality of 0.05 to
    0.15; 8 to 16 bar; a bore of 0.6 to 0.8 mm; 1.5 to 2.5 kg/h; and a roughness of 1.4 to 2.4 µm.
    He claims a range from 0 K of subcooling, but the law gives no length at all there.

    References
    ----------
    Eq. 21 of Fatouh, on adiabatic capillary tubes with propane-butane blends.
    """
    title = "Fatouh's correlation"
    condition = _inlet_condition(title, fluid, inlet)
    if roughness == 0:
        raise NoSolutionError(f"{title} has no value for a smooth tube. Give a roughness.")
    k, a, b, c, f, g = (
        (1.5125, 5.124, -1.900, 1.050, -0.115, 0.366)
        if "subcooling" in condition
        else (0.1536, 5.214, -1.979, 1.703, -0.147, -0.124)
    )
    (z,) = condition.values()
    factors = (1e3, a), (3600, b), (inlet.pressure / 1e5, c), (roughness * 1e3, f), (z, g)
    shares = fluid.mixture.mass_fractions
    fitted = set(shares) == {"C3H8", "nC4H10", "iC4H10"} and 0.499 < shares["C3H8"] < 0.701
    return PowerLaw(
        "fatouh",
        title,
        coefficient=k * math.prod(math.pow(*factor) for factor in factors),
        bore_power=a,
        flow_power=b,
        ranges=_FATOUH_RANGES,
        inlet={**condition, "inlet pressure": inlet.pressure, "roughness": roughness},
        other_fluids=None if fitted else "50 to 70 % of propane, by mass, in the two butanes",
    )


def _inlet_condition(title: str, fluid: Fluid, inlet: State) -> dict[str, float]:
    """The subcooling or the quality, by name."""
    if 0 < inlet.quality < 1:
        return {"inlet quality": inlet.quality}
    if "vapor" not in inlet.kinds:
        try:
            subcooling = fluid.at_quality(inlet.pressure, 0.0).temperature - inlet.temperature
        except NoSolutionError:  # above the critical pressure
            subcooling = 0.0
        if subcooling > 0:
            return {"subcooling": subcooling}
    raise NoSolutionError(
        f"{title} needs a subcooled or a two-phase inlet, and has no value for a saturated liquid, "
        "a gas or a supercritical fluid. Leave out the correlation to use the flow model."
    )


def _is_like(mixture: Mixture, other: Mixture) -> bool:
    ours, theirs = mixture.mole_fractions, other.mole_fractions
    return set(ours) == set(theirs) and all(abs(ours[k] - theirs[k]) < 0.02 for k in ours)


CORRELATIONS: dict[str, Callable[[Fluid, State, float], PowerLaw]] = {
    "ashrae": ashrae,
    "fatouh": fatouh,
}
