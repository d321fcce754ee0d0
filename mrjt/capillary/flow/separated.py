"""The separated model: the vapour runs ahead of the liquid, by Zivi's slip `S = (v_g / v_l)^(1/3)`.

With `w = x v_g + S (1 - x) v_l`, the vapour moves at `G w` and fills `x v_g / w` of the bore. The
flow then carries momentum `G v_m` and kinetic energy `(G v_e)^2 / 2` in each kilogram, where

    v_m = w (x + (1 - x) / S),    v_e^2 = w^2 (x + (1 - x) / S^2)

These are Eqs. 5 and 8 of Corberan, Fuentes and Gonzalvez. Lin's multiplier makes the wall's drag
that of the homogeneous model, so `dL = (2 d / f) (-dP / G^2 - dv_m) / v`, which is zero at a choke.

Their Eq. 12 has the wrong power and sign, and is not used. Slipping phases have no one speed of
sound, so the Mach number is `G sqrt(-dv_m / dP)`, which is 1 at the choke. A profile's density and
velocity are those without slip; its void fraction is Zivi's.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mrjt.capillary.flow.panel import Panel, Samples, Slopes
from mrjt.capillary.flow.path import Tracer
from mrjt.numerics import Array, find_root
from mrjt.properties import State

SLIP_EXPONENT = 1 / 3
_ENERGY_TOLERANCE = 1e-3  # J/kg
_ROUNDS = 30


def energy_volume(state: State) -> float:
    """`v_e`: the specific volume at which homogeneous flow would have this kinetic energy."""
    x, v_l, v_g = state.quality, state.lumped("liquid")[0], state.lumped("vapor")[0]
    slip: float = (v_g / v_l) ** SLIP_EXPONENT
    return (x * v_g + slip * (1 - x) * v_l) * math.sqrt(x + (1 - x) / slip**2)


class SlipPanel(Panel):
    """A panel of vapour and liquid that move at their own speeds.

    Slipping phases have no one speed of sound. Here the Mach number is `G sqrt(-dv_m / dP)`, the
    root of the share of the pressure drop that goes into acceleration, which is 1 at the choke.
    """

    def sample(self, log_pressure: Array) -> Samples:
        flow, slopes = self.sample_with_slopes(log_pressure)
        x, v_l, v_g = flow.quality, flow.liquid_volume, flow.vapor_volume
        slip = (v_g / v_l) ** SLIP_EXPONENT
        w = x * v_g + slip * (1 - x) * v_l
        swelling = _momentum_slope(flow, slopes, slip)
        head = flow.pressure / self.mass_flux**2
        first = self.states[0]
        stagnation = first.enthalpy + (self.mass_flux * energy_volume(first)) ** 2 / 2
        return replace(
            flow,
            mach=np.sqrt(np.maximum(-swelling / head, 0.0)),
            enthalpy=stagnation - (self.mass_flux * w) ** 2 * (x + (1 - x) / slip**2) / 2,
            void_fraction=x * v_g / w,
            resistance=2 * (head + swelling) / flow.volume,
        )

    def mach_at(self, index: int) -> float:
        return self.mach(math.log(self.states[index].pressure))

    def mach(self, log_pressure: float) -> float:
        """The Mach number at one value of ln P."""
        return float(self.sample(np.array([log_pressure])).mach[0])


def _momentum_slope(flow: Samples, slopes: Slopes, slip: Array) -> Array:
    """`d v_m / d ln P`, from `v_m = x^2 v_g + x (1 - x) (v_g / S + S v_l) + (1 - x)^2 v_l`."""
    x, v_l, v_g = flow.quality, flow.liquid_volume, flow.vapor_volume
    quality, liquid, vapor = slopes
    slipping = SLIP_EXPONENT * (vapor - liquid)
    slope: Array = (
        (2 * x * v_g + (1 - 2 * x) * (v_g / slip + slip * v_l) - 2 * (1 - x) * v_l) * quality
        + x**2 * v_g * vapor
        + x * (1 - x) * (v_g / slip * (vapor - slipping) + slip * v_l * (liquid + slipping))
        + (1 - x) ** 2 * v_l * liquid
    )
    return slope


class SlipTracer(Tracer):
    """Follows `h + (G v_e)^2 / 2 = constant`.

    A backend knows homogeneous flow only, so it is asked at the mass flux `G v_e / v`, which gives
    the same kinetic energy. That ratio changes slowly, and a few rounds settle it.
    """

    def kinetic_energy(self, state: State) -> float:
        return (self.mass_flux * energy_volume(state)) ** 2 / 2

    def flash(self, pressure: float, *near: State) -> State:
        self._count(near[0])
        flux, last, kinds = self._equivalent_flux(near[0]), None, set()
        for _ in range(_ROUNDS):
            state = self.fluid.at_enthalpy(pressure, self.enthalpy, flux, near)
            if self._is_settled(state, flux):
                return state
            kinds.add(state.kinds)
            miss = self._equivalent_flux(state) - flux
            secant = (flux - last[0]) / (last[1] - miss) if last and last[1] != miss else 1.0
            flux, last, near = flux + miss * min(max(secant, 0.1), 3.0), (flux, miss), (state,)
        if kinds == {("vapor", "liquid"), ("liquid", "liquid")}:
            # A dense vapour is about to be called a liquid, which ends its slight slip at once.
            return self.fluid.at_enthalpy(pressure, self.enthalpy, self.mass_flux, near)
        raise self.fluid.failure(near[0])

    def boundary(self, above: State, below: State) -> tuple[State, State] | None:
        flux = self._equivalent_flux(min(above, below, key=lambda state: len(state.phases)))
        for _ in range(_ROUNDS):
            sides = self.fluid.boundary(above, below, self.enthalpy, flux)
            if sides is None or self._is_settled(sides[0], flux):
                return sides
            flux = self._equivalent_flux(sides[0])
        return None

    def panel(self, states: Sequence[State]) -> Panel:
        slips = len(set(states[0].kinds)) > 1
        return (SlipPanel if slips else Panel)(states, self.mass_flux)

    def choke(self, panel: Panel, first_sonic: int) -> State:
        if not isinstance(panel, SlipPanel):
            return super().choke(panel, first_sonic)
        above, below = panel.states[first_sonic - 1 : first_sonic + 1]
        upper, lower = math.log(above.pressure), math.log(below.pressure)
        root = find_root(lambda log_pressure: panel.mach(log_pressure) - 1, lower, upper, 1e-9)
        return self.flash(math.exp(root), above, below)

    def _equivalent_flux(self, state: State) -> float:
        return self.mass_flux * energy_volume(state) * state.density

    def _is_settled(self, state: State, flux: float) -> bool:
        assumed = (flux * state.specific_volume) ** 2 / 2
        return abs(self.kinetic_energy(state) - assumed) < _ENERGY_TOLERANCE
