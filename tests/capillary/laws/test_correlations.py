"""Viscosities and friction factors against the `fluids` library."""

import numpy as np
import pytest
from fluids import friction, two_phase_voidage
from fluids.friction import helical_laminar_fd_White, helical_turbulent_fd_Mori_Nakayama

from mrjt.capillary.laws.friction import FRICTION_LAWS, coiled
from mrjt.capillary.laws.viscosity import VISCOSITIES

THEIR_NAMES = {
    "mcadams": "McAdams",
    "cicchitti": "Cicchitti",
    "dukler": "Duckler",
    "beattie-whalley": "Beattie Whalley",
    "lin": "Lin Kwok",
}


@pytest.mark.parametrize("name", VISCOSITIES)
def test_two_phase_viscosity(name):
    qualities = np.linspace(0, 1, 21)
    expected = [
        two_phase_voidage.gas_liquid_viscosity(x, 6e-4, 9e-6, 640.0, 12.0, Method=THEIR_NAMES[name])
        for x in qualities
    ]
    ours = VISCOSITIES[name](qualities, 6e-4, 9e-6, 1 / 640, 1 / 12)
    assert ours == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("roughness", [0, 1e-3, 0.03])
@pytest.mark.parametrize(
    ("name", "theirs", "tolerance"),
    [
        ("churchill", friction.Churchill_1977, 1e-9),
        ("colebrook", friction.Colebrook, 1e-9),
        ("blasius", lambda reynolds, _: friction.Blasius(reynolds), 2e-3),  # 0.316 and 0.3164
    ],
)
def test_friction_factor(name, theirs, tolerance, roughness):
    reynolds = np.geomspace(100, 1e7, 30)
    expected = [theirs(number, roughness) for number in reynolds.tolist()]
    assert FRICTION_LAWS[name].factor(reynolds, roughness) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("curvature", [0.005, 0.02, 0.05])
def test_a_coil_against_white_and_against_mori_and_nakayama(curvature):
    reynolds = np.array([1500.0, 5e4])
    laminar, turbulent = coiled(np.array([64 / 1500, 0.316 * 5e4**-0.25]), reynolds, curvature)
    assert laminar == pytest.approx(helical_laminar_fd_White(1500, curvature, 1))
    other = helical_turbulent_fd_Mori_Nakayama(5e4, curvature, 1)
    assert turbulent == pytest.approx(other, rel=0.03)
