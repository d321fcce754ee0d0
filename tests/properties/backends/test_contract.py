"""What every backend must do: CoolProp, REFPROP's stand-in, and the licensed REFPROP if present.

Expected values are published figures, conservation laws and differences between a backend's own
flashes, with tolerances that allow for REFPROP's equations not being CoolProp's.
"""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import mrjt
from mrjt.errors import InputError, NoSolutionError, OutOfRangeError
from mrjt.properties import open_fluid

MIXTURE = "N2:22.32,CH4:23.84,C2H6:21.26,C3H8:20.0,iC4H10:12.6"  # Parmar and Atrey's row 3.9
ROW_3_9 = {
    "mixture": MIXTURE, "inlet_pressure": 1.41e6, "inlet_temperature": 149.6,
    "outlet_pressure": 1.5e5, "mass_flow": 10.5 / 3600, "diameter": 1.14e-3,
}  # fmt: skip


@pytest.fixture
def fluid(backend):
    return lambda mixture: open_fluid(mrjt.load_mixture(mixture), backend)


def stagnation_enthalpy(state, mass_flux):
    return state.enthalpy + (mass_flux * state.specific_volume) ** 2 / 2


def test_nitrogen_at_its_normal_boiling_point(fluid):
    state = fluid("N2").at_quality(101325, 0.3)
    vapor, liquid = state.phases
    assert state.temperature == approx(77.355, abs=0.005)
    assert (vapor.density, liquid.density) == approx((4.612, 806.1), rel=1e-3)
    assert (vapor.viscosity, liquid.viscosity) == approx((5.3e-6, 161e-6), rel=0.04)
    assert (state.quality, vapor.mole_share) == approx((0.3, 0.3))


@pytest.mark.parametrize(
    ("mixture", "pressure", "temperature", "kind"),
    [
        ("N2", 1e5, 100, "vapor"),
        ("N2", 1e5, 300, "vapor"),
        ("N2", 1e6, 80, "liquid"),
        ("N2", 5e6, 100, "liquid"),
        ("N2", 5e6, 300, "vapor"),
        ("N2", 1e7, 130, "liquid"),
        (MIXTURE, 2e5, 300, "vapor"),
        ("R410A", 2e6, 280, "liquid"),
    ],
)
def test_a_single_phase_is_named_and_whole(fluid, mixture, pressure, temperature, kind):
    state = (opened := fluid(mixture)).at_temperature(pressure, temperature)
    (phase,) = state.phases
    assert (phase.kind, phase.mass_share, state.quality) == (kind, approx(1), kind == "vapor")
    assert phase.mole_fractions == approx(opened.mixture.mole_fractions)
    assert (state.pressure, state.temperature) == (pressure, temperature)
    assert 5e-6 < phase.viscosity < 3e-4


def test_each_phase_has_its_own_composition_density_and_viscosity(fluid):
    state = (opened := fluid(MIXTURE)).at_temperature(1.41e6, 149.6)
    vapor, liquid = state.phases
    assert (state.quality, vapor.mole_share) == approx((0.201, 0.261), abs=0.005)
    for name, overall in opened.mixture.mole_fractions.items():
        held = sum(phase.mole_share * phase.mole_fractions[name] for phase in state.phases)
        assert held == approx(overall, abs=1e-6)
    assert vapor.mole_fractions["N2"] > 0.7 > 0.1 > liquid.mole_fractions["N2"]
    assert 25 < vapor.density < 40 and 550 < liquid.density < 700
    assert 5e-6 < vapor.viscosity < 15e-6 and 1e-4 < liquid.viscosity < 2e-3


@pytest.mark.parametrize("mixture", ["CH4:30,C2H6:30,C3H8:40", "R410A", "R134a"])
@pytest.mark.parametrize("quality", [0.0, 0.2, 1.0])
def test_quality_is_by_mass(fluid, mixture, quality):
    state = (opened := fluid(mixture)).at_quality(1.41e6, quality)
    vapor = state.phases[0]
    masses = (c.molar_mass * vapor.mole_fractions[c.label] for c in opened.mixture.components)
    assert state.kinds == ("vapor", "liquid") and state.quality == quality
    assert vapor.mole_share * sum(masses) / opened.mixture.molar_mass == approx(quality, abs=1e-4)


def test_a_blend_boils_where_its_tables_say(fluid):
    assert fluid("R410A").at_quality(101325, 0).temperature == approx(221.7, abs=0.15)


@pytest.mark.parametrize(
    ("mixture", "pressure", "temperature"),
    [(MIXTURE, 1.41e6, 149.6), (MIXTURE, 5e5, 300), ("R134a", 1e6, 290), ("N2", 4e6, 140)],
)
@pytest.mark.parametrize("mass_flux", [0.0, 3000.0])
def test_a_stagnation_enthalpy_leads_back_to_its_state(
    fluid, mixture, pressure, temperature, mass_flux
):
    state = (opened := fluid(mixture)).at_temperature(pressure, temperature)
    total = stagnation_enthalpy(state, mass_flux)
    for near in ([], [opened.at_temperature(1.2 * pressure, temperature + 3)]):
        found = opened.at_enthalpy(pressure, total, mass_flux, near)
        assert (found.temperature, found.density) == approx((temperature, state.density), rel=2e-5)


@pytest.mark.parametrize(
    ("mixture", "quality"),
    [
        (MIXTURE, 0.2),
        (MIXTURE, 0.9),
        ("R410A", 0.3),
        ("R134a", 0.0),
        ("R134a", 0.5),
        ("CH4:50,C2H6:50", 0.0),
        ("N2:99.9999999,CH4:0.0000001", 0.5),
        ("N2", None),
    ],
)
def test_the_speed_of_sound_is_the_slope_of_an_isentrope(fluid, mixture, quality):
    opened, pressure, step = fluid(mixture), 1e6, -200.0
    if quality is None:
        state = opened.at_temperature(pressure, 200)
    else:
        state = opened.at_quality(pressure, quality)
    lower = opened.at_enthalpy(pressure + step, state.enthalpy + step / state.density, 0, [state])
    assert lower.entropy == approx(state.entropy, abs=1e-3)
    assert state.sound_speed == approx(math.sqrt(step / (lower.density - state.density)), rel=3e-3)


@pytest.mark.parametrize("mixture", ["R134a", "R410A", "C3H8:60,nC4H10:40"])
def test_a_phase_boundary_is_seen_from_both_sides(fluid, mixture):
    opened, mass_flux = fluid(mixture), 2000.0
    above = opened.at_temperature(1.5e6, opened.at_quality(1.5e6, 0).temperature - 10)
    total = stagnation_enthalpy(above, mass_flux)
    below = opened.at_enthalpy(7e5, total, mass_flux, [above])
    liquid, boiling = opened.boundary(above, below, total, mass_flux)
    assert (liquid.kinds, boiling.kinds) == (("liquid",), ("vapor", "liquid"))
    assert liquid.pressure == boiling.pressure and boiling.quality == approx(0, abs=1e-9)
    assert stagnation_enthalpy(boiling, mass_flux) == approx(total, abs=0.1)
    assert liquid.temperature == approx(opened.at_quality(liquid.pressure, 0).temperature)
    assert liquid.sound_speed > 5 * boiling.sound_speed


def test_states_that_do_not_exist_are_refused(fluid):
    nitrogen = fluid("N2")
    with pytest.raises(OutOfRangeError):
        nitrogen.at_temperature(1e5, 40)
    with pytest.raises(NoSolutionError, match="Give a temperature"):
        nitrogen.at_quality(5e6, 0.5)
    with pytest.raises(InputError, match="Give a quality"):
        nitrogen.at_temperature(1e6, nitrogen.at_quality(1e6, 0).temperature)


def test_mixtures_keep_apart_in_turn_and_in_threads(fluid):
    mixtures = ["CH4:50,iC4H10:50", "CH4:50,nC4H10:50", "CH4:20,nC4H10:80", "R134a"]

    def density(opened):
        return opened.at_temperature(1e6, 280).density

    alone = [density(fluid(mixture)) for mixture in mixtures]
    assert len(set(alone)) == len(mixtures)
    assert [density(opened) for opened in [fluid(m) for m in mixtures]] == approx(alone)
    with ThreadPoolExecutor(4) as pool:
        together = pool.map(lambda mixture: density(fluid(mixture)), 3 * mixtures)
        assert list(together) == approx(3 * alone)


def test_a_second_liquid_is_found_or_warned_of(backend):
    row_3_11 = "N2:21.17,CH4:21.32,C2H6:19.98,C3H8:21.7,iC4H10:15.83"
    state = mrjt.state(mixture=row_3_11, pressure=7.8e5, temperature=100.27, backend=backend)
    warned = any("second liquid is likely" in warning for warning in state.warnings)
    expected = {"coolprop": (2, False), "refprop": (1, True)}[backend]
    assert (state.kinds.count("liquid"), warned) == expected


def test_a_cryogenic_design(backend):
    result = mrjt.predict_length(**ROW_3_9, backend=backend)
    assert result.length == approx(0.738, rel=0.06)
    assert result.choked and result.exit.pressure == approx(0.319e6, rel=0.02)
    assert result.isenthalpic_outlet_temperature == approx(133.5, abs=0.6)  # by the alkane pairs
    mass_flux = result.mass_flow / (math.pi * result.diameter**2 / 4)
    assert stagnation_enthalpy(result.exit, mass_flux) == approx(result.inlet.enthalpy, abs=0.5)
    assert not any("second liquid" in warning for warning in result.warnings)
    assert pickle.loads(pickle.dumps(result)).length == result.length


def test_fatouh_s_subcooled_design(backend):
    result = mrjt.predict_length(
        mixture="C3H8:60,nC4H10:20,iC4H10:20", basis="mass", inlet_pressure=12e5, subcooling=10,
        outlet_pressure=1e5, mass_flow=2 / 3600, diameter=0.8e-3, roughness=0.003 * 0.8e-3,
        preset="fatouh", backend=backend,
    )  # fmt: skip
    assert result.choked and result.length == approx(7.99, rel=0.03)
    assert result.liquid_length == approx(4.64, rel=0.05)


def test_the_command_line_names_the_backend_and_its_version(cli, backend):
    state = "state", "--mixture", "N2", "--pressure", "1bar", "--quality", "0.5"
    tube = (
        "predict-length", "--mixture", "R134a", "--inlet-pressure", "14bar", "--subcooling", "10K",
        "--outlet-pressure", "1bar", "--mass-flow", "5.326kg/h", "--diameter", "0.8mm",
        "--preset", "fatouh", "--roughness", "2.4um",
    )  # fmt: skip
    for command in (state, tube):
        result = cli(*command, "--backend", backend, "--json").json
        assert result["backend"] == backend and result["backend_version"][0].isdigit()
        assert f"{backend} {result['backend_version']}" in cli(*command, "--backend", backend).out
    assert result["length_m"] == approx(3.3, rel=0.04)  # Fatouh's standard tube
