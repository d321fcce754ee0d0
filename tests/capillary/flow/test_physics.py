"""The tube against analytic limits and conservation laws."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import mrjt
from mrjt.properties import open_fluid

CASES = {
    "two-phase mixture": ("parmar-atrey-mix2-150k", 1.41e6, {"inlet_temperature": 149.6}, 10.5),
    "subcooled mixture": ("parmar-atrey-mix1", 2e6, {"subcooling": 8}, 12),
    "three phases": ("parmar-atrey-mix2", 1.2e6, {"inlet_temperature": 106}, 14),
    "mixed gas": ("N2:50,CH4:50", 2e6, {"inlet_temperature": 280}, 5),
    "mixture at its dew point": ("N2:50,CH4:50", 1.5e6, {"quality": 1}, 5),
    "blend": ("R410A", 2.4e6, {"subcooling": 5}, 25),
    "saturated liquid": ("R134a", 1e6, {"quality": 0}, 12),
    "saturated vapour": ("R134a", 1e6, {"quality": 1}, 5),
    "pure gas": ("N2", 1e6, {"inlet_temperature": 300}, 3),
    "supercritical": ("N2", 6e6, {"inlet_temperature": 135}, 40),
    "supercritical mixture": ("N2:80,CH4:20", 7e6, {"inlet_temperature": 150}, 40),
}
AREA = math.pi * 1.14e-3**2 / 4
each_case = pytest.mark.parametrize("case", CASES)


def solve(case, **changes):
    mixture, pressure, inlet, flow = CASES[case]
    arguments = {
        "mixture": mixture,
        "inlet_pressure": pressure,
        "outlet_pressure": 0.8e5,
        "mass_flow": flow / 3600,
        "diameter": 1.14e-3,
    }
    return mrjt.predict_length(**arguments | inlet | changes)


def fanno(mach, gamma):
    """`f L / d` from this Mach number to choking."""
    squared = mach**2
    ratio = (gamma + 1) * squared / (2 + (gamma - 1) * squared)
    return (1 - squared) / (gamma * squared) + (gamma + 1) / (2 * gamma) * math.log(ratio)


@pytest.mark.parametrize("mixture", ["Ar", "He:50,Ar:50"])
@pytest.mark.parametrize("mach", [0.1, 0.3, 0.7])
def test_ideal_gas_follows_fanno(mixture, mach):
    gamma, pressure, temperature, diameter = 5 / 3, 2e4, 400.0, 0.5
    gas_constant = 8.314462618 / mrjt.load_mixture(mixture).molar_mass
    mass_flux = mach * pressure * math.sqrt(gamma / (gas_constant * temperature))
    # In a wide, rough pipe the friction factor no longer depends on the Reynolds number.
    result = mrjt.predict_length(
        mixture=mixture,
        inlet_pressure=pressure,
        inlet_temperature=temperature,
        outlet_pressure=100,
        mass_flow=mass_flux * math.pi * diameter**2 / 4,
        diameter=diameter,
        friction="colebrook",
        roughness=0.04 * diameter,
        entrance_loss=None,
    )
    factor = result.profile.friction_factor
    cooling = (2 + (gamma - 1) * mach**2) / (gamma + 1)
    assert result.choked
    assert factor.max() / factor.min() < 1.001
    assert result.length * factor[0] / diameter == pytest.approx(fanno(mach, gamma), rel=1e-3)
    assert result.exit_temperature == pytest.approx(temperature * cooling, rel=1e-3)
    assert result.exit_pressure == pytest.approx(pressure * mach * math.sqrt(cooling), rel=1e-3)


@pytest.mark.parametrize("loss", [None, 0.5])
def test_laminar_liquid_follows_poiseuille(loss):
    flow, diameter, drop = 1e-4, 0.3e-3, 2e4
    result = mrjt.predict_length(
        mixture="water",
        inlet_pressure=2e5 + drop,
        inlet_temperature=293.15,
        outlet_pressure=2e5,
        mass_flow=flow,
        diameter=diameter,
        entrance_loss=loss,
    )
    density, viscosity = (PropsSI(key, "T", 293.15, "P", 2.1e5, "water") for key in "DV")
    if loss is not None:
        drop -= (1 + loss) * (flow / (math.pi * diameter**2 / 4)) ** 2 / (2 * density)
    expected = math.pi * diameter**4 * density * drop / (128 * viscosity * flow)
    assert result.length == pytest.approx(expected, rel=2e-4)
    assert result.liquid_length == result.length
    assert not result.choked


@each_case
def test_energy_is_conserved_and_entropy_rises(case):
    result = solve(case)
    profile = result.profile
    stagnation = profile.enthalpy_J_kg + profile.velocity_m_s**2 / 2
    kinetic = profile.velocity_m_s.iloc[-1] ** 2 / 2
    for state in result.states:
        speed = result.mass_flow / AREA / state.density
        assert state.enthalpy + speed**2 / 2 == pytest.approx(result.inlet.enthalpy, abs=0.01)
    assert np.abs(stagnation - result.inlet.enthalpy).max() < 1e-3 * kinetic
    assert (profile.density_kg_m3 * profile.velocity_m_s).to_numpy() == pytest.approx(
        result.mass_flow / AREA
    )
    assert np.diff(profile.entropy_J_kg_K).min() > -1e-2
    assert profile.entropy_J_kg_K[0] > result.inlet.entropy
    assert profile.position_m.iloc[-1] == pytest.approx(result.length)


@each_case
def test_the_choke_is_at_mach_one_and_greatest_entropy(case):
    result = solve(case)
    fluid, mass_flux = open_fluid(result.mixture), result.mass_flow / AREA
    above, below = (
        fluid.at_enthalpy(result.exit_pressure * step, result.inlet.enthalpy, mass_flux)
        for step in (1.002, 0.998)
    )
    assert result.choked
    assert max(above.entropy, below.entropy) < result.exit.entropy
    # Entropy is stationary here, so this slope along the path is the speed of sound squared.
    sound = math.sqrt((above.pressure - below.pressure) / (above.density - below.density))
    assert mass_flux / result.exit.density / sound == pytest.approx(1, abs=1e-3)
    assert result.profile.mach.iloc[-1] == pytest.approx(1, abs=2e-3)


@each_case
def test_a_choked_length_ignores_the_outlet_and_an_unchoked_one_is_shorter(case):
    choked = solve(case)
    lower = solve(case, outlet_pressure=0.99 * choked.exit_pressure)
    higher = solve(case, outlet_pressure=1.2 * choked.exit_pressure)
    assert lower.length == pytest.approx(choked.length, rel=1e-4)
    assert not higher.choked
    assert higher.exit_mach < 1
    assert 0.8 * choked.length < higher.length < choked.length


def test_the_largest_gas_flow_without_loss_is_that_of_a_sonic_nozzle():
    with pytest.raises(mrjt.FlowTooLargeError) as refusal:
        solve("pure gas", mixture="He", mass_flow=1.0, entrance_loss=0)
    gamma, gas_constant = 5 / 3, 8.314462618 / 4.002602e-3
    flux = 1e6 * math.sqrt(gamma / (gas_constant * 300)) * (2 / (gamma + 1)) ** 2
    assert refusal.value.largest_mass_flow == pytest.approx(flux * AREA, rel=3e-3)


@each_case
@pytest.mark.parametrize("loss", ["preset", None])
def test_the_largest_flow_enters_and_a_little_more_does_not(case, loss):
    with pytest.raises(mrjt.FlowTooLargeError) as refusal:
        solve(case, mass_flow=10.0, entrance_loss=loss)
    largest = refusal.value.largest_mass_flow
    assert solve(case, mass_flow=largest, entrance_loss=loss).length > 0
    with pytest.raises(mrjt.FlowTooLargeError):
        solve(case, mass_flow=1.001 * largest, entrance_loss=loss)


def test_a_nearly_pure_mixture_acts_like_the_pure_fluid():
    pure = solve("saturated liquid", mixture="C3H8")
    nearly = solve("saturated liquid", mixture={"C3H8": 1, "iC4H10": 1e-6})
    assert nearly.exit_pressure == pytest.approx(pure.exit_pressure, rel=1e-3)
    assert nearly.length == pytest.approx(pure.length, rel=0.01)  # by two viscosity methods


def test_a_fluid_that_freezes_downstream_has_a_length_but_no_outlet_temperature():
    result = solve("blend", mixture="CO2", inlet_pressure=6e6, mass_flow=60 / 3600)
    assert result.choked
    assert result.isenthalpic_outlet_temperature is None
    assert any("freeze" in warning for warning in result.warnings)


def test_a_fluid_that_freezes_in_the_tube_is_refused():
    with pytest.raises(mrjt.NoSolutionError, match="freeze"):
        solve("blend", mixture="CO2", inlet_pressure=2e6, mass_flow=1 / 3600)


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        ("pure gas", {"friction": "blasius", "mass_flow": 1e-5}, "holds for Reynolds numbers"),
        ("pure gas", {"mass_flow": 5e-5}, "between laminar and turbulent"),
        ("pure gas", {"friction": "pate", "roughness": 5e-6}, "takes no roughness"),
        ("pure gas", {"roughness": 1e-4}, "% of the bore"),
        ("pure gas", {"mass_flow": 7 / 3600}, "orifice"),
        ("three phases", {}, "splits in two"),
        ("three phases", {"inlet_temperature": 98}, "trusted for liquid mixtures from 90 K"),
        ("subcooled mixture", {}, "enters as a liquid"),
        ("two-phase mixture", {"inlet_temperature": 125}, "range is an extrapolation"),
        ("blend", {"gradient": "friedel", "viscosity": "dukler"}, "takes no two-phase viscosity"),
    ],
)
def test_warnings(case, changes, words):
    assert any(words in warning for warning in solve(case, **changes).warnings)


def test_an_ordinary_design_has_no_warnings():
    assert solve("two-phase mixture").warnings == ()


@pytest.mark.parametrize(
    "changes",
    [
        {"mass_flow": math.nan},
        {"diameter": "1.14"},
        {"diameter": 1.14},
        {"inlet_pressure": math.inf},
        {"inlet_temperature": -5},
        {"inlet_temperature": None},
        {"roughness": 1e-3},
        {"entrance_loss": -1},
        {"resolution": 0},
    ],
    ids=str,
)
def test_bad_arguments(changes):
    with pytest.raises(mrjt.InputError, match=next(iter(changes)).replace("_", " ")):
        solve("pure gas", **changes)
