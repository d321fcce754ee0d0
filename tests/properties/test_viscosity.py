import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import mrjt
from mrjt.properties.transport import correlations
from mrjt.properties.transport.phase_viscosity import PhaseViscosity

FLUIDS = "He Ne N2 Ar Kr CH4 C2H4 C2H6 C3H8 iC4H10 nC4H10 iC5H12 nC5H12 R14 R23 R218 R32 R1234yf"


@pytest.mark.parametrize("fluid", FLUIDS.split())
@pytest.mark.parametrize("reduced_density", [0.01, 1.0, 2.6])
def test_finite_and_smooth_from_70_to_350_kelvin(fluid, reduced_density):
    mixture = mrjt.load_mixture({fluid: 0.3, "C3H6": 0.7})
    viscosity = PhaseViscosity(mixture.components)
    volume = np.dot(mixture.fractions, [1 / c.critical_density for c in mixture.components])
    temperatures = np.linspace(70, 350, 1121)
    logarithms = np.log([viscosity(t, reduced_density / volume, (0.3, 0.7)) for t in temperatures])
    assert np.exp(logarithms).min() > 1e-6
    assert np.isfinite(logarithms).all()
    assert np.abs(np.diff(logarithms, 2)).max() < 2e-3
    assert viscosity.warnings == []


@pytest.mark.parametrize(
    ("fluid", "temperature", "pressure", "tolerance"),
    [
        ("Nitrogen", 80, 2e5, 0.02),
        ("Nitrogen", 300, 1e5, 0.02),
        ("Nitrogen", 150, 4e6, 0.06),
        ("Methane", 120, 3e5, 0.02),
        ("Methane", 220, 8e6, 0.06),
        ("Propane", 120, 1e5, 0.03),
        ("IsoButane", 200, 1e5, 0.02),
    ],
)
def test_one_component_gives_back_its_own_viscosity(fluid, temperature, pressure, tolerance):
    viscosity = PhaseViscosity(mrjt.load_mixture(fluid).components)
    density, expected = (
        PropsSI(k, "T", temperature, "P", pressure, fluid) for k in ("Dmolar", "V")
    )
    assert viscosity(temperature, density, [1.0]) == pytest.approx(expected, rel=tolerance)


def test_r410a_liquid_against_a_public_refprop_result():
    liquid = mrjt.state(mixture="R410A", pressure=1e5, quality=0, backend="coolprop").phases[1]
    assert liquid.viscosity == pytest.approx(313.75e-6, rel=0.02)


def test_neon_gas_against_the_handbook():
    gas = mrjt.state(mixture="Ne", pressure=1e5, temperature=300, backend="coolprop").phases[0]
    assert gas.viscosity == pytest.approx(31.9e-6, rel=0.02)


def test_the_copied_handbook_rows_are_those_of_chemicals():
    for cas, coefficients in correlations._PERRY.items():
        assert coefficients == correlations.perry_coefficients(cas)
