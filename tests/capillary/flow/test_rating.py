"""Flow, outlet pressure and bore from a length, and back."""

import math
import pickle
import re

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import assume, given, strategies as st

import mrjt

INLETS = [
    ("parmar-atrey-mix2-150k", 1.41e6, {"inlet_temperature": 149.6}),
    ("parmar-atrey-mix1", 2e6, {"subcooling": 8}),
    ("N2:40,CH4:20,C2H6:15,C3H8:15,iC4H10:10", 2e6, {"inlet_temperature": 120}),
    ("N2:50,CH4:50", 2e6, {"inlet_temperature": 280}),
    ("R410A", 2.4e6, {"subcooling": 5}),
    ("R134a", 1e6, {"quality": 0}),
    ("R134a", 1e6, {"quality": 1}),
    ("N2", 6e6, {"inlet_temperature": 135}),
]
MODELS = [{}, {"preset": "corberan"}, {"preset": "fatouh"}, {"preset": "gulati-gupta"}]
MODELS += [{"coil_diameter": 0.04}, {"preset": "corberan", "entrance_loss": None}]
R134A = {"mixture": "R134a", "inlet_pressure": 14e5, "subcooling": 10}
STANDARD = {"length": 3.3, "diameter": 0.8e-3}


@given(
    inlet=st.sampled_from(INLETS),
    model=st.sampled_from(MODELS),
    ratio=st.floats(0.12, 0.95),
    diameter=st.floats(0.4e-3, 2e-3),
    log_flux=st.floats(-3.8, -2.2),
)
def test_a_length_gives_back_its_flow_bore_and_pressure(inlet, model, ratio, diameter, log_flux):
    mixture, pressure, condition = inlet
    case = {"mixture": mixture, "inlet_pressure": pressure, **condition, **model}
    outlet, flow = ratio * pressure, pressure * 10**log_flux * math.pi * diameter**2 / 4
    try:
        tube = mrjt.predict_length(
            **case, outlet_pressure=outlet, mass_flow=flow, diameter=diameter
        )
    except mrjt.FlowTooLargeError:
        assume(False)
    case["length"] = tube.length
    by_flow = mrjt.predict_flow(**case, outlet_pressure=outlet, diameter=diameter)
    by_bore = mrjt.predict_diameter(**case, outlet_pressure=outlet, mass_flow=flow)
    by_pressure = mrjt.predict_pressure(**case, mass_flow=flow, diameter=diameter)
    assert by_flow.mass_flow == pytest.approx(flow, rel=1e-3)
    assert by_bore.diameter == pytest.approx(diameter, rel=1e-3)
    # Length has its maximum at the choke, so close to it a length hardly fixes the pressure.
    if tube.choked or not any("hardly depends" in warning for warning in by_pressure.warnings):
        assert by_pressure.outlet_pressure == pytest.approx(tube.exit_pressure, rel=1e-3)
    del case["length"]
    for result in (by_flow, by_bore, by_pressure):
        assert result.length == tube.length
        found = {key: getattr(result, key) for key in ("outlet_pressure", "mass_flow", "diameter")}
        assert mrjt.predict_length(**case, **found).length == pytest.approx(tube.length, rel=1e-3)


@pytest.mark.parametrize(("outlet", "warned"), [(1e6, False), (1.4e5, True), (0.6e5, True)])
def test_a_pressure_far_below_the_inlet_comes_back_with_its_sensitivity(outlet, warned):
    case = {"mixture": "N2:60,CH4:40", "inlet_pressure": 2e6, "inlet_temperature": 290.0}
    case |= {"mass_flow": 4e-5, "diameter": 1e-3}
    tube = mrjt.predict_length(**case, outlet_pressure=outlet)
    result = mrjt.predict_pressure(**case, length=tube.length)
    assert result.exit_mach < 0.3
    assert result.outlet_pressure == pytest.approx(outlet, rel=2e-4)
    shorter = mrjt.predict_pressure(**case, length=0.99 * tube.length).outlet_pressure
    rises = re.findall(r"raise this pressure by (\d+) %", " ".join(result.warnings))
    assert list(map(float, rises)) == pytest.approx([100 * (shorter / outlet - 1)] * warned, abs=1)


@pytest.mark.parametrize("flow_model", ["homogeneous", "separated"])
@pytest.mark.parametrize("mixture", ["R134a", "fatouh-60"])
class TestContinuity:
    def flow(self, mixture, flow_model, **changes):
        case = {"inlet_pressure": 12e5, "outlet_pressure": 2.5e5, **STANDARD, **changes}
        return mrjt.predict_flow(mixture=mixture, flow_model=flow_model, **case)

    def test_flow_falls_with_length_into_unchoked_flow(self, mixture, flow_model):
        lengths = np.geomspace(0.003, 30, 21).tolist()
        results = [self.flow(mixture, flow_model, subcooling=5, length=x) for x in lengths]
        assert results[0].choked and not results[-1].choked
        slopes = np.diff(np.log([r.mass_flow for r in results])) / np.diff(np.log(lengths))
        assert ((slopes < 0) & (slopes > -0.7)).all()

    def test_across_saturation(self, mixture, flow_model):
        inlets = {"subcooling": 0.002}, {"quality": 0}, {"quality": 2e-5}
        flows = [self.flow(mixture, flow_model, **inlet).mass_flow for inlet in inlets]
        assert flows == sorted(flows, reverse=True)
        assert flows[0] == pytest.approx(flows[2], rel=5e-4)

    def test_across_choking(self, mixture, flow_model):
        choked = self.flow(mixture, flow_model, subcooling=5, outlet_pressure=0.5e5)
        below, above = (
            self.flow(mixture, flow_model, subcooling=5, outlet_pressure=x * choked.choke_pressure)
            for x in (0.98, 1.02)
        )
        assert below.choked and not above.choked
        assert (below.choke_margin, above.choke_margin) == pytest.approx((-0.02, 0.02), abs=3e-3)
        assert [below.mass_flow, above.mass_flow] == pytest.approx([choked.mass_flow] * 2, rel=1e-4)


@pytest.mark.parametrize(
    ("mixture", "published", "tolerance"),
    [("R12", 5.508, 0.02), ("R134a", 5.326, 0.02), ("fatouh-60", 3.472, 0.03)],
)
def test_fatouh_standard_flows(mixture, published, tolerance):
    case = R134A | STANDARD | {"mixture": mixture, "preset": "fatouh", "roughness": 2.4e-6}
    result = mrjt.predict_flow(**case, outlet_pressure=1e5)
    assert result.choked
    assert result.mass_flow * 3600 == pytest.approx(published, rel=tolerance)


def test_a_trickle_of_liquid_follows_poiseuille():
    density, viscosity = (PropsSI(key, "T", 300, "P", 2e5, "Water") for key in "DV")
    flow = math.pi * 0.3e-3**4 * density * 1e4 / (128 * viscosity * 2.0)
    case = {"mixture": "water", "inlet_pressure": 2e5, "inlet_temperature": 300, "length": 2.0}
    case |= {"diameter": 0.3e-3, "entrance_loss": None}
    found = mrjt.predict_flow(**case, outlet_pressure=1.9e5)
    assert found.mass_flow == pytest.approx(flow, rel=2e-4)
    assert 2e5 - mrjt.predict_pressure(**case, mass_flow=flow).outlet_pressure == pytest.approx(
        1e4, rel=2e-4
    )


@pytest.mark.parametrize(("flow", "words"), [(7, "chokes after"), (700, "cannot enter")])
def test_too_much_flow_for_any_outlet_gives_the_largest(flow, words):
    with pytest.raises(mrjt.FlowTooLargeError, match=words) as refusal:
        mrjt.predict_pressure(**R134A, **STANDARD, mass_flow=flow / 3600)
    largest = refusal.value.largest_mass_flow
    assert mrjt.predict_pressure(**R134A, **STANDARD, mass_flow=largest).choked
    with pytest.raises(mrjt.FlowTooLargeError):
        mrjt.predict_pressure(**R134A, **STANDARD, mass_flow=1.001 * largest)


def test_a_fluid_that_freezes_before_it_chokes():
    case = {"mixture": "CO2", "inlet_pressure": 3e6, "subcooling": 5, "diameter": 1e-3}
    short = mrjt.predict_flow(**case, outlet_pressure=1e5, length=0.5)
    assert short.choked and short.exit_pressure > 5.2e5
    with pytest.raises(mrjt.NoSolutionError, match=r"no more than [\d.]+ m.*triple point"):
        mrjt.predict_flow(**case, outlet_pressure=1e5, length=100)
    slow = mrjt.predict_pressure(**case, mass_flow=5 / 3600, length=10)
    assert slow.outlet_pressure > 5.2e5 and slow.choke_margin is None
    with pytest.raises(mrjt.NoSolutionError, match="triple point"):
        mrjt.predict_pressure(**case, mass_flow=5 / 3600, length=500)


def test_a_bore_beyond_reason_gives_the_nearest_length():
    with pytest.raises(mrjt.NoSolutionError, match="nearest length"):
        mrjt.predict_diameter(**R134A, outlet_pressure=1e5, mass_flow=1e6, length=1)


def test_a_result_can_be_sent_to_another_process():
    case = R134A | STANDARD | {"mixture": "R407C", "outlet_pressure": 6e5}
    result = mrjt.predict_flow(**case)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    "changes",
    [{"length": 0}, {"length": math.nan}, {"coil_diameter": 1e-3}, {"correlation": "wolf"}],
)
def test_bad_arguments(changes):
    with pytest.raises(mrjt.InputError):
        mrjt.predict_flow(**R134A | STANDARD | changes, outlet_pressure=1e5)


@pytest.mark.parametrize(
    ("inlet", "expected"), [({"subcooling": 10}, 5.64), ({"quality": 0.1}, 3.22)]
)
def test_ashrae(inlet, expected):
    case = {"mixture": "R134a", "inlet_pressure": 14e5, "outlet_pressure": 1e5, **inlet}
    result = mrjt.predict_flow(**case, **STANDARD, correlation="ashrae")
    assert result.mass_flow * 3600 == pytest.approx(expected, rel=0.01)
    assert result.choked and not result.warnings


@pytest.mark.parametrize(
    ("inlet", "expected"),
    [
        ({"subcooling": 10}, 1.5125 * 0.7**5.124 * 2**-1.9 * 12**1.05 * 0.002**-0.115 * 10**0.366),
        ({"quality": 0.1}, 0.1536 * 0.7**5.214 * 2**-1.979 * 12**1.703 * 0.002**-0.147 * 10**0.124),
    ],
)
def test_fatouh_equation(inlet, expected):
    case = {"mixture": "fatouh-60", "inlet_pressure": 12e5, "outlet_pressure": 1e5, **inlet}
    case |= {"mass_flow": 2 / 3600, "diameter": 0.7e-3, "roughness": 2e-6}
    result = mrjt.predict_length(**case, correlation="fatouh")
    assert result.length == pytest.approx(expected, rel=1e-6)
    assert not result.warnings


@pytest.mark.parametrize("correlation", ["ashrae", "fatouh"])
def test_a_correlation_gives_back_its_length_and_bore(correlation):
    case = R134A | {"outlet_pressure": 1e5, "correlation": correlation}
    flow = mrjt.predict_flow(**case, **STANDARD).mass_flow
    assert mrjt.predict_length(**case, mass_flow=flow, diameter=0.8e-3).length == pytest.approx(3.3)
    assert mrjt.predict_diameter(**case, mass_flow=flow, length=3.3).diameter == pytest.approx(8e-4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"subcooling": 25}, "subcooling is 1 to 17 K"),
        ({"diameter": 0.5e-3}, "bore is 0.66 to 2.29 mm"),
        ({"mixture": "R407C"}, "not to this fluid"),
        ({"outlet_pressure": 8e5}, "does not choke"),
        ({"subcooling": None, "quality": 0.1, "length": 0.6}, "flow model disagrees"),
        ({"coil_diameter": 0.05}, "straight tubes"),
        ({"correlation": "fatouh"}, "mass flow is 1.5 to 2.5 kg/h"),
    ],
)
def test_a_correlation_warns_outside_its_range(changes, words):
    case = R134A | STANDARD | {"outlet_pressure": 1e5, "correlation": "ashrae"}
    assert any(words in warning for warning in mrjt.predict_flow(**case | changes).warnings)


@pytest.mark.parametrize("correlation", ["ashrae", "fatouh"])
@pytest.mark.parametrize("inlet", [{"quality": 0}, {"quality": 1}, {"inlet_temperature": 370}])
def test_a_correlation_has_no_value_at_saturation_or_for_a_gas(correlation, inlet):
    case = {"mixture": "R134a", "inlet_pressure": 14e5, "outlet_pressure": 1e5, **inlet}
    with pytest.raises(mrjt.NoSolutionError, match="subcooled or a two-phase inlet"):
        mrjt.predict_flow(**case, **STANDARD, correlation=correlation)


def test_a_coil_passes_less_and_a_very_wide_one_the_same():
    straight, wide, tight, tightest = (
        mrjt.predict_flow(**R134A, **STANDARD, outlet_pressure=1e5, coil_diameter=coil)
        for coil in (None, 100.0, 0.04, 0.008)
    )
    assert wide.mass_flow == straight.mass_flow > tight.mass_flow > tightest.mass_flow
    assert not tight.warnings and "10 bores across" in tightest.warnings[0]


def test_ashrae_for_another_fluid_and_bore_from_its_groups():
    d, length, pressure = 1.5e-3, 1.0, 18e5
    (rho_l, h_l, mu_l), (rho_g, h_g, mu_g) = (
        [PropsSI(key, "P", pressure, "Q", q, "R22") for key in "DHV"] for q in (0, 1)
    )
    groups = length / d, (h_g - h_l) * (rho_l * d / mu_l) ** 2, pressure * rho_l * (d / mu_l) ** 2
    groups += 0.1, rho_l / rho_g, (mu_l - mu_g) / mu_g
    powers = -0.635, -0.189, 0.645, -0.163, -0.213, -0.483
    case = {"mixture": "R22", "inlet_pressure": pressure, "outlet_pressure": 5e5, "quality": 0.1}
    result = mrjt.predict_flow(**case, diameter=d, length=length, correlation="ashrae")
    assert result.mass_flow == pytest.approx(187.27 * np.power(groups, powers).prod() * d * mu_l)
