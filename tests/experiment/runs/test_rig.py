"""rig.toml: what its values mean, and what its mistakes say."""

import pytest

from mrjt import InputError, units
from mrjt.experiment.rig import values

PSI = 6894.757293


@pytest.mark.parametrize(
    ("text", "value", "uncertainty"),
    [
        ("1.14 mm", 1.14e-3, None),
        ("1.14 +/- 0.01 mm", 1.14e-3, 1e-5),
        ("1.14±0.01mm", 1.14e-3, 1e-5),
        ("1.14 mm +- 10 um", 1.14e-3, 1e-5),
        ("0.05 in +/- 2 %", 1.27e-3, 2.54e-5),
        ("1 mm +/- 0 mm", 1e-3, 0.0),
    ],
)
def test_a_size_and_its_tolerance(text, value, uncertainty):
    size = values.estimate(text, units.LENGTH)
    assert (size.value, size.uncertainty) == pytest.approx((value, uncertainty))


@pytest.mark.parametrize(
    ("text", "dimension", "absolute", "relative"),
    [
        ("0.18 F", units.TEMPERATURE, 0.1, 0),
        ("±0.15 C + 0.2 % of reading", units.TEMPERATURE, 0.15, 0.002),
        ("1 psig", units.PRESSURE, PSI, 0),
        ("0.5%rdg+0.1 % FS", units.PRESSURE, 3500, 0.005),
        ("1e+3 Pa + 1 % of full scale", units.PRESSURE, 36000, 0),
        ("3 L/min", units.VOLUME_FLOW, 5e-5, 0),
        ("2 % + 0.1 mol%", values.MOLE_FRACTION, 0.001, 0.02),
    ],
)
def test_an_uncertainty_is_a_sum_of_terms(text, dimension, absolute, relative):
    accuracy = values.accuracy(text, dimension, full_scale=3.5e6)
    assert (accuracy.absolute, accuracy.relative) == pytest.approx((absolute, relative))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("diameter", "1.14", "tube.diameter: 1.14 has no unit"),
        ("diameter", '"1.14 +/- 1 %"', "has no unit"),
        ("diameter", '"1.14 K"', "unit of temperature"),
        ("diameter", '"1.14 m"', "not less than the length"),
        ("diameter", '"1.14 mm +/- 0.01 m"', "as large as the diameter"),
        ("diameter", '"-1 mm"', "above zero"),
        ("diameter", None, "tube.diameter is missing"),
        ("charge", '"nitrogn:40,CH4:60"', "mixture.charge: .*Did you mean 'Nitrogen'"),
        ("charge", '{ colum = "Gas" }', "mixture.charge: Unknown key 'colum'. Did you mean"),
        ("charge", '"absent.toml"', "Cannot read .*absent.toml"),
        ("mass_flow", "3", "channels.mass_flow: Expected a table"),
        ("mass_flow", '{ column = "Flwo", unit = "g/s" }', "mass_flow: .*Did you mean 'Flow'"),
        ("mass_flow", '{ column = "Flow", units = "g/s" }', "'units'. Did you mean 'unit'"),
        ("mass_flow", '{ column = "Flow", unit = "L/min" }', "unit of volume flow"),
        ("mass_flow", '{ column = "Flow" }', "gives 'Flow' no unit"),
        ("mass_flow", '{ column = "Flow", gain = 2 }', "unit that gain and offset convert to"),
        ("mass_flow", '{ column = "Flow", uncertainty = 5 }', "uncertainty: '5' has no unit"),
        ("mass_flow", '{ column = "Flow", uncertainty = "-5 %" }', "zero or more"),
        ("mass_flow", '{ column = "Flow", uncertainty = "1 % FS" }', "full_scale"),
        ("outlet_pressure", '{ column = "P in", unit = "MPa" }', "both name the column 'P in'"),
    ],
)
def test_a_wrong_value_names_its_key(bench, key, value, message):
    with pytest.raises(InputError, match=message):
        bench.set(key, value).ingest()


@pytest.mark.parametrize(
    ("table", "lines", "message"),
    [
        ("tube", 'rougness = "1 um"', "tube: Unknown key 'rougness'. Did you mean 'roughness'"),
        ("stedy", "", "Did you mean 'steady'"),
        ("", 'atmosphere = "0 barg"', "absolute pressure of the room"),
        ("log", 'decimal = ","', "log.decimal: .*'point' or 'comma'"),
        ("steady", 'duration = "5 min"', "needs a time series"),
        ("channels", 'meter_pressure = "P out"', r"only for a \[rotameter\]"),
        ("mixture", 'samples = [{ point = 3.10, composition = "N2" }]', r"samples\[1\].*quotes"),
        ("mixture", 'samples = [{ point = "7", composition = "N2" }]', "no point '7'"),
        ("mixture", 'samples = [{ time = "5 min", composition = "N2" }]', "needs a time series"),
        ("published", 'source = ""\nmean_absolute_error_percent.linn = 1', "Did you mean 'lin'"),
    ],
)
def test_a_wrong_addition_names_its_key(bench, table, lines, message):
    with pytest.raises(InputError, match=message):
        bench.add(table, lines).ingest()


def test_several_mistakes_are_reported_together(bench):
    with pytest.raises(InputError, match=r"(?s)2 mistakes.*tube.length.*mixture.charge"):
        bench.set("length", "1").set("charge", '"N2:10"').ingest()


def test_a_rotameter_needs_the_state_of_its_gas(bench):
    with pytest.raises(InputError, match="pressure of the gas in the rotameter"):
        bench.with_rotameter('temperature = "300 K"').ingest()


@pytest.mark.parametrize(
    ("logged", "stated", "pascals"),
    [
        ("bar", "", 2e5),
        ("barg", "", 2e5 + 101325),
        ("bar", ', unit = "barg"', 2e5 + 101325),
        ("bar", ', unit = "bara"', 2e5),
        ("V", ', unit = "barg", gain = 7.5, offset = -1', 14e5 + 101325),
        ("kPa", ', unit = "MPa", gain = 1', 2e6),
    ],
)
def test_the_unit_comes_from_the_log_or_the_rig(bench, logged, stated, pascals):
    bench.log = bench.log.rename(columns={"P in": f"P in [{logged}]"})
    run = bench.set("inlet_pressure", f'{{ column = "P in"{stated} }}').ingest()
    assert run.points[0].averages["inlet_pressure"].mean == pytest.approx(pascals)
    assert list(run.raw["inlet_pressure"]) == [2.0, 1.5]


@pytest.mark.parametrize(
    ("logged", "stated"), [("bar", "MPa"), ("bara", "barg"), ("barg", "bar"), ("VDC", "bar")]
)
def test_a_unit_that_contradicts_the_log_is_refused(bench, logged, stated):
    bench.log = bench.log.rename(columns={"P in": f"P in [{logged}]"})
    with pytest.raises(InputError, match=f"is in {stated}, but the log says {logged}"):
        bench.set("inlet_pressure", f'{{ column = "P in", unit = "{stated}" }}').ingest()


def test_a_logged_unit_of_another_kind_is_a_warning(bench):
    bench.log = bench.log.rename(columns={"T in": "T in [psi]"})
    assert any("'psi'" in warning for warning in bench.ingest().warnings)
