"""The separated model against the homogeneous one, and against Corberan's own scheme."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import Churchill_1977
from fluids.two_phase_voidage import Lin_Kwok, Zivi
from scipy.optimize import brentq

import mrjt
from mrjt.capillary.flow import separated

CASES = [
    ("parmar-atrey-mix2-150k", 1.41e6, {"inlet_temperature": 149.6}, 10.5),
    ("N2:40,CH4:20,C2H6:15,C3H8:15,iC4H10:10", 2e6, {"inlet_temperature": 116}, 25),
    ("R410A", 2.4e6, {"subcooling": 5}, 25),
    ("R134a", 1e6, {"quality": 1}, 5),
]


def solve(mixture, pressure, inlet, flow, **more):
    case = {"outlet_pressure": 1e5, "mass_flow": flow / 3600, "diameter": 1.14e-3} | inlet | more
    return mrjt.predict_length(mixture=mixture, inlet_pressure=pressure, **case)


@pytest.mark.parametrize("case", CASES)
def test_with_no_slip_it_is_the_homogeneous_model(case, monkeypatch):
    monkeypatch.setattr(separated, "SLIP_EXPONENT", 0.0)
    ours, homogeneous = solve(*case, flow_model="separated"), solve(*case)
    assert ours.choked and homogeneous.choked
    assert ours.length_by_viscosity == pytest.approx(homogeneous.length_by_viscosity, rel=1e-4)
    assert ours.exit_pressure == pytest.approx(homogeneous.exit_pressure, rel=2e-3)


@pytest.mark.parametrize("case", CASES)
def test_energy_is_conserved_with_each_phase_at_its_own_speed(case):
    result = solve(*case, preset="corberan")
    mass_flux = result.mass_flow / (math.pi * result.diameter**2 / 4)
    for state in result.states:
        x, v_l, v_g = state.quality, state.lumped("liquid")[0], state.lumped("vapor")[0]
        squares = state.specific_volume**2
        if 1e-9 < x < 1 - 1e-9:
            void = Zivi(x, 1 / v_l, 1 / v_g)
            squares = x * (x * v_g / void) ** 2 + (1 - x) * ((1 - x) * v_l / (1 - void)) ** 2
        total = state.enthalpy + mass_flux**2 * squares / 2
        assert total == pytest.approx(result.inlet.enthalpy, abs=0.02)
    fine = solve(*case, preset="corberan", resolution=2)
    assert fine.length == pytest.approx(result.length, rel=5e-4)


def test_against_a_march_in_small_steps_of_pressure():
    """Corberan's Eqs. 5, 8 and 11, with Lin's multiplier, on CoolProp's saturation curves."""
    mass_flux, diameter, start = 6000.0, 1.5e-3, 16e5

    def cell(pressure, quality=None, enthalpy=None):
        (rho_l, h_l, mu_l), (rho_g, h_g, mu_g) = (
            [PropsSI(key, "P", pressure, "Q", q, "R22") for key in "DHV"] for q in (0, 1)
        )

        def energy(x):
            void = Zivi(x, rho_l, rho_g)
            squares = x**3 / (void * rho_g) ** 2 + (1 - x) ** 3 / ((1 - void) * rho_l) ** 2
            return h_l + x * (h_g - h_l) + mass_flux**2 * squares / 2

        x = quality or brentq(lambda x: energy(x) - enthalpy, 0.01, 0.9)
        void = Zivi(x, rho_l, rho_g)
        momentum = mass_flux**2 * (x**2 / (void * rho_g) + (1 - x) ** 2 / ((1 - void) * rho_l))
        f_lo, f_tp = (
            Churchill_1977(mass_flux * diameter / mu, 1e-3)
            for mu in (mu_l, Lin_Kwok(x, mu_l, mu_g))
        )
        multiplier = f_tp / f_lo * (1 + x * (rho_l / rho_g - 1))
        drag = multiplier * f_lo * mass_flux**2 / (2 * diameter * rho_l)
        return pressure + momentum, drag, energy(x), void

    enthalpy = cell(start, quality=0.05)[2]
    pressures = np.geomspace(start, 3e5, 400)
    impulse, drag, _, void = np.array([cell(p, enthalpy=enthalpy) for p in pressures]).T
    positions = np.cumsum(-np.diff(impulse) / ((drag[1:] + drag[:-1]) / 2))
    result = mrjt.predict_length(
        mixture="R22",
        inlet_pressure=start,
        quality=0.05,
        outlet_pressure=3e5,
        mass_flow=mass_flux * math.pi * diameter**2 / 4,
        diameter=diameter,
        preset="corberan",
        entrance_loss=None,
    )
    choke = positions.argmax() + 1
    assert result.choked
    assert result.length == pytest.approx(positions.max(), rel=2e-4)
    assert result.exit_pressure == pytest.approx(pressures[choke], rel=5e-3)
    assert result.profile.void_fraction.iloc[-1] == pytest.approx(void[choke], abs=1e-3)
    assert result.profile.mach.iloc[-1] == pytest.approx(1)
