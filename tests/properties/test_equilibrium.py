"""mrjt's equilibrium solver, against CoolProp where its flash is sound and beyond where not."""

import csv
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import mrjt
from mrjt.properties import open_fluid

with (Path(__file__).parents[1] / "data" / "awkward_states.csv").open() as file:
    AWKWARD = list(csv.DictReader(file))
STOCK = "coolprop-stock"  # the reference values are for CoolProp's own pairs


def state(mixture, pressure, temperature=None, backend="coolprop", **more):
    return mrjt.state(
        mixture=mixture, pressure=pressure, temperature=temperature, backend=backend, **more
    )


@pytest.mark.parametrize("row", AWKWARD, ids=lambda row: row["note"] or row["pressure_Pa"])
def test_awkward_state(row):
    found = state(row["mixture"], float(row["pressure_Pa"]), float(row["temperature_K"]), STOCK)
    if "n-butane" in row["note"]:  # the reference sets aside a false split that these pairs have
        assert "really mix" in " ".join(found.warnings)
        found = state(row["mixture"], found.pressure, found.temperature)
        assert list(found.kinds) == row["phases"].split()
        return
    assert list(found.kinds) == row["phases"].split()
    if shares := row["mole_share_of_each_phase"].split():
        expected = list(map(float, shares))
        assert [p.mole_share for p in found.phases] == pytest.approx(expected, abs=0.002)
    if densities := row["density_kg_m3"].split():
        expected = list(map(float, densities))
        assert [p.density for p in found.phases] == pytest.approx(expected, abs=1)
    if "about" in row["note"] and "uPa s" in row["note"]:
        expected = float(row["note"].split()[-3]) * 1e-6
        assert found.phases[0].viscosity == pytest.approx(expected, rel=0.05)
    if "needs a warning" in row["note"]:
        assert any("Ne/N2" in warning for warning in found.warnings)


@pytest.mark.parametrize("temperature", [150, 180, 210, 240, 290])
def test_vapor_and_liquid_agree_with_coolprops_own_flash(temperature):
    name = "HEOS::Nitrogen[0.2]&Methane[0.3]&Ethane[0.3]&Propane[0.2]"
    found = state("N2:20,CH4:30,C2H6:30,C3H8:20", 1e6, temperature, STOCK)
    for key, ours in (("D", found.density), ("H", found.enthalpy), ("S", found.entropy)):
        assert ours == pytest.approx(PropsSI(key, "P", 1e6, "T", temperature, name), rel=1e-5)


def test_quality_is_by_mass():
    found = state("parmar-atrey-mix2-150k", 1.41e6, 149.6, STOCK)
    assert found.quality == pytest.approx(0.201, abs=1e-3)
    assert found.phases[0].mole_share == pytest.approx(0.261, abs=1e-3)


@pytest.mark.parametrize("mixture", ["parmar-atrey-mix2", "R407C", "R410A", "R134a"])
@pytest.mark.parametrize("quality", [0, 0.02, 0.5, 1])
def test_each_pair_of_conditions_leads_to_the_same_state(mixture, quality):
    fluid = open_fluid(mrjt.load_mixture(mixture), "coolprop")
    given = fluid.at_quality(1.5e6, quality)
    again = fluid.at_enthalpy(1.5e6, given.enthalpy)
    assert given.quality == quality
    assert again.quality == pytest.approx(quality, abs=1e-6)
    assert again.temperature == pytest.approx(given.temperature, abs=1e-5)


def test_a_binary_boils_at_one_temperature_while_it_has_three_phases():
    fluid = open_fluid(mrjt.load_mixture("N2:60,C2H6:40"), "coolprop")
    liquids = fluid.at_temperature(1e6, 100)
    states = [fluid.at_enthalpy(1e6, liquids.enthalpy + heat) for heat in (2e4, 4e4)]
    assert liquids.kinds == ("liquid", "liquid")
    assert [s.kinds for s in states] == [("vapor", "liquid", "liquid")] * 2
    assert states[0].temperature == pytest.approx(states[1].temperature, abs=1e-6)


def test_a_nitrogen_rich_liquid_is_found_above_nitrogens_critical_temperature():
    found = state("N2:28.6,CH4:11.8,C2H6:15.6,C3H8:17.3,iC4H10:26.7", 3.17e6, 128.4)
    assert found.kinds == ("liquid", "liquid")


def test_hydrocarbons_that_really_mix_stay_one_liquid_below_the_trusted_range():
    found = state("parmar-atrey-mix2", 1e5, 85)
    assert found.kinds == ("vapor", "liquid")
    assert any("from 90 K up" in warning for warning in found.warnings)


def test_a_state_of_negative_heat_capacity_is_refused():
    with pytest.raises(mrjt.NoSolutionError, match="beyond its data"):
        state("C2H6:50,iC4H10:50", 1.4e6, 102, STOCK)


def test_a_likely_solid_is_named():
    warnings = state("N2:10,CH4:50,nC5H12:40", 2e6, 110).warnings
    assert any("solid" in warning and "nC5H12" in warning for warning in warnings)
    assert state("parmar-atrey-mix2", 2e6, 140).warnings == ()


@pytest.mark.parametrize("mixture", ["N2", "N2:50,CH4:50"])
def test_there_is_no_quality_above_the_critical_pressure(mixture):
    with pytest.raises(mrjt.NoSolutionError, match="critical pressure"):
        state(mixture, 8e6, quality=0.5)


@pytest.mark.parametrize(
    ("pressure", "temperature"), [(4.96e6, 345), (5.1e6, 346), (5.386e6, 348.6)]
)
def test_a_blend_has_states_just_above_its_critical_point(pressure, temperature):
    """R410A's lies below its reducing temperature. The reference is its pseudo-pure equation."""
    expected = PropsSI("D", "P", pressure, "T", temperature, "R410A")
    assert state("R410A", pressure, temperature).density == pytest.approx(expected, rel=0.01)


def test_a_search_goes_on_from_a_trial_that_is_frozen():
    fluid = open_fluid(mrjt.load_mixture("Ne:60,R23:40"), "coolprop")
    for temperature in (150, 275):
        known = fluid.at_temperature(2.5e5, temperature)
        assert fluid.at_enthalpy(2.5e5, known.enthalpy).temperature == pytest.approx(temperature)
    known = fluid.at_temperature(2.5e5, 150)
    assert fluid.at_quality(2.5e5, known.quality).temperature == pytest.approx(150)


@pytest.mark.parametrize(
    ("mixture", "pressure"), [("C3H8:67.4,R134a:32.6", 6062), ("C3H8:41.7,R32:58.3", 9291)]
)
def test_every_quality_is_found_over_two_liquids(mixture, pressure):
    """By the phase rule, they share one temperature."""
    states = [state(mixture, pressure, quality=quality) for quality in (0, 0.2, 0.51)]
    assert {found.kinds for found in states} == {("vapor", "liquid", "liquid")}
    assert np.ptp([found.temperature for found in states]) < 1e-6


def test_the_speed_of_sound_is_the_slope_of_an_isentrope():
    fluid = open_fluid(mrjt.load_mixture("parmar-atrey-mix2"), "coolprop")
    middle = fluid.at_temperature(1e6, 160)
    densities = [
        fluid.at_enthalpy(1e6 + step, middle.enthalpy + step / middle.density).density
        for step in (-500, 500)
    ]
    assert middle.sound_speed == pytest.approx(np.sqrt(1000 / np.diff(densities)[0]), rel=1e-4)
