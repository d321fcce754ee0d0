"""Moffat's propagation through the instruments, against hand calculation and Monte Carlo."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from uncertainties import correlation_matrix

from mrjt.experiment.reduction.measurement import measure

pytestmark = pytest.mark.filterwarnings("error")


def budget(number):
    parts = {}
    for variable, size in number.error_components().items():
        parts[variable.tag] = math.hypot(parts.get(variable.tag, 0), size)
    return parts


def test_an_instruments_error_is_shared_by_all_points(bench):
    first, second = measure(bench.ingest())
    assert budget(first.inlet_pressure) == pytest.approx({"inlet pressure": 2e4})
    assert budget(second.mass_flow) == pytest.approx({"flow meter": 1e-4})
    assert budget(first.diameter) == pytest.approx({"bore": 1e-5})
    assert (first.mass_flow / second.mass_flow).std_dev == pytest.approx(0, abs=1e-15)
    assert (first.inlet_temperature - second.inlet_temperature).std_dev == 0
    assert (first.inlet_temperature - first.outlet_temperature).std_dev == pytest.approx(0.02**0.5)


def test_an_uncertainty_left_out_is_zero_and_is_named(bench):
    run = bench.set("mass_flow", '{ column = "Flow", unit = "kg/h" }').ingest()
    point = measure(run)[0]
    assert budget(point.mass_flow) == budget(point.length) == {}
    assert point.length.nominal_value == 0.5
    assert run.unstated_uncertainties == ("tube length", "flow meter", "charged composition")


def test_percent_of_reading_is_of_the_gauge_and_the_atmosphere_cancels_in_a_drop(bench):
    bench.add("", 'atmosphere = "95 +/- 1 kPa"')
    for role, column in (("inlet_pressure", "P in"), ("outlet_pressure", "P out")):
        bench.set(role, f'{{ column = "{column}", unit = "MPag", uncertainty = "1 %" }}')
    point = measure(bench.ingest())[0]
    assert point.outlet_pressure.nominal_value == pytest.approx(295e3)
    assert budget(point.outlet_pressure) == pytest.approx(
        {"outlet pressure": 2e3, "atmosphere": 1e3}
    )
    assert (point.inlet_pressure - point.outlet_pressure).std_dev == pytest.approx(
        math.hypot(2e4, 2e3)
    )


def test_scatter_averages_away_and_is_new_in_each_window(bench):
    bench.as_series().log["T in"] += np.tile([0.1, -0.1], 60)
    first, second = measure(bench.ingest())
    scatter = 2.001 * 0.1 / 59**0.5  # Student's t for 59 degrees of freedom
    assert budget(first.inlet_temperature) == pytest.approx(
        {"inlet temperature": 0.1, "inlet temperature scatter": scatter}, rel=1e-3
    )
    change = first.inlet_temperature - second.inlet_temperature
    assert change.std_dev == pytest.approx(scatter * 2**0.5, rel=1e-3)


def test_normalised_fractions_match_a_monte_carlo(bench):
    bench.add("mixture", 'circulating = "N2:20,CH4:30,C2H6:52"\ncirculating_uncertainty = "3 %"')
    point = measure(bench.ingest())[0]
    draws = np.random.default_rng(1).normal(1, 0.03, (100_000, 3)) * [20, 30, 52]
    draws /= draws.sum(axis=1, keepdims=True)
    fractions = list(point.mole_fractions.values())
    assert point.composition == "measured"
    assert [x.nominal_value for x in fractions] == list(point.mixture.fractions)
    assert [x.std_dev for x in fractions] == pytest.approx(draws.std(axis=0), rel=0.01)
    assert correlation_matrix(fractions) == pytest.approx(np.corrcoef(draws.T), abs=0.01)
    assert sum(fractions).std_dev == pytest.approx(0, abs=1e-15)


def test_a_rotameter_on_its_own_gas_reads_true(bench):
    point = measure(bench.set("charge", '"N2"').with_rotameter().ingest())[0]
    assert point.mass_flow.nominal_value == pytest.approx(9 / 3600 * 1.1382, rel=1e-4)


def test_a_rotameter_follows_the_ideal_gas_by_hand(bench):
    bench.with_rotameter('temperature = "300 +/- 3 K"\npressure = "1 +/- 0.02 barg"')
    bench.add("", 'atmosphere = "1 bar"')
    bench.add("mixture", 'circulating = "N2:50,CH4:50"\ncirculating_uncertainty = "4 %"')
    point = measure(bench.ingest())[0]
    molar_mass = (28.0135 + 16.0428) / 2
    densities = 101325 * 28.0135e-3 * 2e5 * molar_mass * 1e-3 / (8.31446 * 300) ** 2
    flow = 9 / 3600 * densities**0.5
    fraction_error = 0.25 * 0.04 * 2**0.5
    expected = {
        "meter temperature": flow * 3 / 300 / 2,
        "meter pressure": flow * 0.02 / 2 / 2,
        "composition": flow * fraction_error * (28.0135 - 16.0428) / molar_mass / 2,
    }
    assert point.mass_flow.nominal_value == pytest.approx(flow, rel=2e-3)
    assert budget(point.mass_flow) == pytest.approx(expected, rel=0.01)
    correlation = correlation_matrix([point.mass_flow, point.mole_fractions["N2"]])[0, 1]
    assert correlation == pytest.approx(
        expected["composition"] / math.hypot(*expected.values()), rel=0.01
    )


def test_a_rotameter_at_high_pressure_uses_the_real_gas_and_the_shared_sensor(bench):
    bench.set("charge", '"C2H6"').with_rotameter('temperature = "300 K"')
    point = measure(bench.add("channels", 'meter_pressure = "P in"').ingest())[0]

    def flow(pressure):
        ethane = PropsSI("D", "P", pressure, "T", 300, "Ethane")
        return 9 / 3600 * (PropsSI("D", "P", 101325, "T", 300, "N2") * ethane) ** 0.5

    assert point.mass_flow.nominal_value == pytest.approx(flow(2e6))
    assert budget(point.mass_flow) == pytest.approx(
        {"inlet pressure": (flow(2.02e6) - flow(1.98e6)) / 2}, rel=1e-3
    )


def test_liquid_in_the_rotameter_spoils_only_its_own_point(bench):
    bench.set("charge", '"C2H6"').with_rotameter('temperature = "260 K"')
    wet, dry = measure(bench.add("channels", 'meter_pressure = "P in"').ingest())
    assert "not all gas" in wet.problem
    assert wet.mass_flow is None
    assert dry.problem is None


def test_a_missing_outlet_temperature_is_a_flag_and_not_a_problem(bench):
    bench.log.loc[0, "T out"] = np.nan
    point = measure(bench.ingest())[0]
    assert (point.outlet_temperature, point.problem) == (None, None)
    assert point.flags == ("The outlet temperature is missing.",)
