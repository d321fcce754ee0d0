import pytest
from chemicals.phase_change import Hfus

from mrjt import load_mixture
from mrjt.properties import open_fluid
from mrjt.properties.freezing import _HEATS_OF_FUSION, solubility


@pytest.mark.parametrize("label", _HEATS_OF_FUSION)
def test_heats_of_fusion_are_the_handbooks(label):
    (component,) = load_mixture(label).components
    assert component.label == label
    assert _HEATS_OF_FUSION[label] == pytest.approx(Hfus(component.cas, method="CRC"), abs=1)


def test_solubility_by_hand():
    (isobutane,) = load_mixture("iC4H10").components
    assert solubility(isobutane, 120) == 1
    assert solubility(isobutane, 100) == pytest.approx(0.517, abs=1e-3)  # exp(-546 * 0.001207)


def ratios(mixture, temperature):
    fluid = open_fluid(load_mixture(mixture), "coolprop")
    return fluid.saturations(fluid.at_temperature(1e6, temperature))


def test_in_a_nearly_ideal_solution_the_activity_is_the_mole_fraction():
    assert ratios("C3H8:20,iC4H10:80", 100) == pytest.approx([0, 0.8 / 0.517], rel=0.03)


def test_nitrogen_dissolves_far_less_than_an_ideal_solvent():
    (hexane,) = load_mixture("hexane").components
    assert solubility(hexane, 77) > 1e-5
    assert ratios("N2:99.99999,hexane:0.00001", 77)[1] > 1


def test_frost_forms_from_a_gas_at_the_solids_vapour_pressure():
    """Solid carbon dioxide has a vapour pressure of 9.9 kPa at 170 K (Span and Wagner, 1996)."""
    fluid = open_fluid(load_mixture("N2:95,CO2:5"), "coolprop")
    gas = fluid.at_temperature(2e5, 170)
    assert gas.kinds == ("vapor",)
    assert fluid.saturations(gas)[1] == pytest.approx(1, rel=0.3)
