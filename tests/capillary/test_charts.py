import math

import pytest

import mrjt
from mrjt.capillary.charting.power_fit import Sample, fit_power_law

# Fatouh's Table 1: the constant, then the powers of bore, flow, pressure, roughness and inlet.
TABLE_1 = {
    "subcooling": (1.5125, 5.124, -1.900, 1.050, -0.115, 0.366),
    "quality": (0.1536, 5.214, -1.979, 1.703, -0.147, -0.124),
}
SMALL = {"bores": [0.6e-3, 1.2e-3], "lengths": [1.0, 5.0]}


@pytest.fixture(scope="module")
def fatouhs_fits():
    chart = mrjt.chart(
        mixture="fatouh-60",
        preset="fatouh",
        bores=[0.6e-3, 0.7e-3, 0.8e-3],
        lengths=[1, 2, 3, 5, 10],
    )
    return {fit.kind: fit for fit in chart.fits}


@pytest.mark.parametrize("kind", TABLE_1)
def test_the_exponents_come_near_fatouhs(fatouhs_fits, kind):
    *large, roughness, _ = fatouhs_fits[kind].exponents.values()
    assert large == pytest.approx(TABLE_1[kind][1:4], rel=0.03)
    assert roughness == pytest.approx(TABLE_1[kind][4], abs=0.01)


def test_the_inlet_exponents_follow_the_lengths_that_fatouh_quotes(fatouhs_fits):
    # His section 3.3: 15 K against 5 K of subcooling makes a tube 43.1 to 60.2 % longer, and a
    # quality of 0.15 against 0.05 leaves 67 % of it. His Table 1 would leave 87 %.
    assert 1.431 < 3 ** fatouhs_fits["subcooling"].exponents["inlet"] < 1.602
    assert 3 ** fatouhs_fits["quality"].exponents["inlet"] == pytest.approx(0.67, rel=0.05)


def test_a_chart_of_his_correlation_gives_his_table_back():
    chart = mrjt.chart(mixture="fatouh-60", correlation="Fatouh", **SMALL)
    for fit in chart.fits:
        assert (fit.constant, *fit.exponents.values()) == pytest.approx(TABLE_1[fit.kind])
        assert fit.largest_error < 1e-9
    assert [fit.kind for fit in chart.fits] == list(TABLE_1)
    assert any("holds where the bore is" in warning for warning in chart.warnings)


def test_the_standard_flow_is_fatouhs():
    chart = mrjt.chart(
        mixture="R134a", preset="fatouh", roughness=2.4e-6, subcoolings=[10], **SMALL
    )
    flows = {point.inlet_pressure: point.mass_flow * 3600 for point in chart.standard_flows}
    assert flows[14e5] == pytest.approx(5.326, rel=0.02)


@pytest.mark.parametrize(
    ("mixture", "outlet", "model"),
    [("N2", 1e4, {"flow_model": "separated"}), ("parmar-atrey-mix2-150k", 3e4, {})],
)
def test_flow_factors_and_their_error_agree_with_tubes_solved_one_by_one(mixture, outlet, model):
    chart = mrjt.chart(
        mixture=mixture, inlet_temperatures=[150], bores=[1.2e-3], lengths=[0.5, 5], **model
    )

    def flow(pressure, diameter, length):
        result = mrjt.predict_flow(
            mixture=mixture,
            inlet_pressure=pressure,
            inlet_temperature=150,
            outlet_pressure=outlet,
            diameter=diameter,
            length=length,
            **model,
        )
        assert result.choked
        return result.mass_flow

    standard = {pressure: flow(pressure, 0.8e-3, 3.3) for pressure in (10e5, 16e5, 22e5)}
    errors = []
    for point in chart.flow_factors:
        own = [flow(p, point.diameter, point.length) / standard[p] for p in standard]
        assert (point.lowest, point.highest) == pytest.approx((min(own), max(own)), rel=5e-4)
        assert point.factor == pytest.approx(math.prod(own) ** (1 / 3), rel=5e-4)
        errors += [abs(point.factor / factor - 1) for factor in own]
    assert chart.factor_largest_error == pytest.approx(max(errors), abs=5e-4)


def test_inlets_with_no_answer_are_left_out_and_counted():
    shares = []
    chart = mrjt.chart(
        mixture="N2",
        qualities=[0.2],
        inlet_temperatures=[40, 200],
        min_pressure=20e5,
        max_pressure=40e5,  # the critical pressure is 34 bar
        progress=shares.append,
        **SMALL,
    )
    kept = [str(point.condition) for point in chart.standard_flows]
    assert kept == ["quality 0.2"] * 3 + ["200 K"] * 5
    assert chart.warnings[0].startswith("7 of 15 standard flows have no answer")
    assert (shares == sorted(shares), shares[-1]) == (True, 1)


def test_what_does_not_matter_or_vary_has_no_exponent():
    (fit,) = mrjt.chart(mixture="R134a", friction="blasius", subcoolings=[5], **SMALL).fits
    assert (fit.exponents["roughness"], fit.exponents["inlet"]) == (0, 0)


def test_one_length_gives_no_fit():
    chart = mrjt.chart(mixture="N2", inlet_temperatures=[300], bores=[1e-3], lengths=[2])
    assert chart.fits == ()
    assert "too few tubes" in chart.warnings[0]


def test_the_fits_error_is_in_the_length():
    # m = L^-0.5, but 10 % high or low: the length is out by a factor of 1.21 either way.
    samples = [Sample(x, 1, x**-0.5 * 1.1**sign, 1, 0, 1) for x in (1, 4) for sign in (-1, 1)]
    fit = fit_power_law("quality", samples)
    assert fit.exponents["mass_flow"] == pytest.approx(-2)
    assert fit.largest_error == pytest.approx(0.21)
    assert fit.rms_error == pytest.approx(math.hypot(0.21, 1 - 1 / 1.21) / math.sqrt(2))


def test_the_plot_does_not_join_a_gas_to_a_liquid():
    chart = mrjt.chart(mixture="N2", inlet_temperatures=[110], **SMALL)  # it boils at 14.7 bar
    flows, _ = mrjt.plot_chart(chart).axes
    assert [list(line.get_xdata()) for line in flows.lines] == [[10, 13], [16, 19, 22]]
