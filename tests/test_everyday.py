"""Everyday questions, and everyday slips."""

import os
from pathlib import Path

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import mrjt
from mrjt import units
from mrjt.errors import InputError, NoSolutionError
from mrjt.properties.blends import BLENDS

FRIDGE = {"mixture": "R134a", "condensing": 318.15, "evaporating": 253.15, "subcooling": 5.0}
FRIDGE_OPTIONS = (
    "--mixture",
    "R134a",
    "--condensing",
    "45C",
    "--evaporating",
    "-20C",
    "--subcooling",
    "5K",
)
HIGH, LOW = (PropsSI("P", "T", t, "Q", 0, "R134a") for t in (318.15, 253.15))
EFFECT = PropsSI("H", "P", LOW, "T", 260.15, "R134a") - PropsSI(
    "H", "P", HIGH, "T", 313.15, "R134a"
)
TUBE = (
    "--mixture",
    "N2",
    "--inlet-pressure",
    "10bar",
    "--inlet-temperature",
    "300K",
    "--outlet-pressure",
    "1bar",
)


@pytest.mark.parametrize(
    ("fluid", "temperature"), [("R134a", 273.15), ("N2", 77.0), ("CO2", 300.0), ("He", 4.2)]
)
def test_a_saturation_pressure(fluid, temperature):
    found = mrjt.state(mixture=fluid, temperature=temperature, quality=0).pressure
    assert found == pytest.approx(PropsSI("P", "T", temperature, "Q", 0, fluid), rel=1e-7)


def test_a_blends_bubble_point(cli):
    result = cli("state", "--mixture", "R454C", "--temperature", "0C", "--quality", "0", "--json")
    assert result.json["pressure_Pa"] == pytest.approx(5.77e5, rel=0.01)


@pytest.mark.parametrize(
    ("mixture", "pressure", "temperature"),
    [("R134a", 1e6, 280), ("He", 1e5, 6), ("N2:30,CH4:30,C3H8:40", 2e6, 110), ("R410A", 1e6, 400)],
)
@pytest.mark.parametrize("name", ["enthalpy", "entropy"])
def test_a_state_comes_back_from_its_enthalpy_or_entropy(mixture, pressure, temperature, name):
    value = getattr(mrjt.state(mixture=mixture, pressure=pressure, temperature=temperature), name)
    found = mrjt.state(mixture=mixture, pressure=pressure, **{name: value})
    assert found.temperature == pytest.approx(temperature, abs=1e-4)


def test_a_plain_expansion(cli):
    start = "--mixture", "N2", "--pressure", "200bar", "--temperature", "300K"
    expanded = cli("state", *start, "--expand-to", "1bar", "--json").json["expanded"]
    enthalpy = PropsSI("H", "P", 2e7, "T", 300, "N2")
    assert expanded["temperature_K"] == pytest.approx(PropsSI("T", "P", 1e5, "H", enthalpy, "N2"))


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"temperature": 300}, InputError, "or a temperature and a quality"),
        ({"temperature": 300, "quality": 0}, NoSolutionError, "above the critical"),
        ({"pressure": 1e5, "temperature": 300, "expand_to": 2e5}, InputError, "must end below"),
        ({"pressure": 1e5, "entropy": 0}, NoSolutionError, ""),
    ],
)
def test_a_state_that_cannot_be(given, error, message):
    with pytest.raises(error, match=message or None):
        mrjt.state(mixture="N2", **given)


def test_a_fridge_engineers_inputs(cli):
    duty = *FRIDGE_OPTIONS, "--capacity", "200W", "--superheat", "7K"
    for command in (("predict-length", "--diameter", "0.8mm"), ("select",)):
        result = cli(*command, *duty, "--json").json
        found = [
            result[key] for key in ("inlet_pressure_Pa", "outlet_pressure_Pa", "mass_flow_kg_s")
        ]
        assert found == pytest.approx([HIGH, LOW, 200 / EFFECT], rel=1e-6)
    table = mrjt.sweep(**FRIDGE, capacity=[100, 200], superheat=7, diameter=0.8e-3)
    assert list(table.mass_flow_kg_s) == pytest.approx([100 / EFFECT, 200 / EFFECT], rel=1e-6)
    chart = cli(
        "chart", *duty, "--condensing", "35C", "--bore", "0.8mm", "--length", "3m", "--json"
    )
    hottest = chart.json["standard_flows"][-1]
    assert hottest["capacity_W"] == pytest.approx(hottest["mass_flow_kg_s"] * EFFECT, rel=1e-6)
    assert hottest["flow_factor_needed"] == pytest.approx(200 / hottest["capacity_W"])


def test_a_zeotrope_condenses_at_its_bubble_point_and_evaporates_at_its_dew_point():
    tube = mrjt.predict_flow(**FRIDGE | {"mixture": "R407C"}, length=2, diameter=1e-3)
    ends = (tube.inlet_pressure, 0), (tube.outlet_pressure, 1)
    found = [mrjt.state(mixture="R407C", pressure=p, quality=q).temperature for p, q in ends]
    assert found == pytest.approx([318.15, 253.15])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (
            {"capacity": 200, "inlet_pressure": 1e6},
            "exactly one of the inlet pressure and the cond",
        ),
        ({"mass_flow": 1e-3, "superheat": 5}, "superheat serves only"),
        ({}, "exactly one of the mass flow and the capacity"),
    ],
)
def test_stand_ins_that_contradict(more, message):
    with pytest.raises(InputError, match=message):
        mrjt.predict_length(**FRIDGE, diameter=0.8e-3, **more)


def test_a_column_that_only_notes_a_capacity_is_still_carried_through():
    cases = pd.DataFrame({"Capacity (W)": [150], "Superheat": ["ample"], "Calibration": ["May"]})
    table = mrjt.sweep(cases=cases, **FRIDGE, mass_flow=1e-3, diameter=0.8e-3)
    assert list(table.iloc[0][list(cases)]) == [150, "ample", "May"]


@pytest.mark.parametrize("name", BLENDS)
def test_every_blend_boils(name):
    assert sum(BLENDS[name].values()) == pytest.approx(100)
    state = mrjt.state(mixture=name, pressure=101325, quality=0)
    assert list(state.mixture.mass_fractions.values()) == pytest.approx(
        [x / 100 for x in BLENDS[name].values()]
    )
    assert state.temperature <= mrjt.state(mixture=name, pressure=101325, quality=1).temperature


def test_a_blend_with_an_estimated_pair_says_so():
    assert (
        "No interaction data for R125/R22"
        in mrjt.state(mixture="R402A", pressure=1e5, quality=0).warnings[0]
    )


def test_names_that_mislead():
    assert "dimethyl ether" in mrjt.load_mixture("C2H6O").warnings[0]
    assert mrjt.load_mixture("HEOS::Methane[0.95]&Ethane[0.05]").mole_fractions == {
        "CH4": 0.95,
        "C2H6": 0.05,
    }
    assert "unsettled" in mrjt.state(mixture="R445A", pressure=101325, quality=0).warnings[0]
    with pytest.raises(InputError, match="Did you mean 'R410A'"):
        mrjt.load_mixture("R410")


def test_a_repeated_option_is_warned_of(cli):
    result = cli(
        "state",
        "--mixture",
        "N2",
        "--pressure",
        "1bar",
        "--pressure=2bar",
        "--quality",
        "0",
        "--json",
    )
    assert result.json["pressure_Pa"] == 2e5
    assert "--pressure is given 2 times" in result.err
    assert "earlier is ignored" in result.json["warnings"][0]


@pytest.mark.parametrize(
    ("options", "meant"),
    [
        (("--mass-flow", "1kg/h", "--diameter", "0.8m"), "0.8 mm"),
        (("--mass-flow", "1kg/s", "--diameter", "0.8mm"), "1 kg/h"),
        (("--mass-flow", "1kg/h", "--diameter", "0.8um"), "0.8 mm"),
        (("--mass-flow", "1kg/h", "--diameter", "4mm", "--roughness", "1.5mm"), "1.5 um"),
    ],
)
def test_a_slip_of_units_is_named(cli, options, meant):
    assert f"did you mean {meant}?" in cli("predict-length", *TUBE, *options).err


def test_a_standard_flow_is_no_load():
    with pytest.raises(InputError, match="standard volume flow"):
        units.parse_quantity("10slpm", units.POWER)


def test_an_output_that_cannot_be_written_is_found_first(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(mrjt, "predict_length", None)
    more = "--mass-flow", "1kg/h", "--diameter", "1mm", "--profile", tmp_path / ("x" * 300 + ".csv")
    result = cli("predict-length", *TUBE, *more)
    assert (result.status, "Cannot write" in result.err) == (2, True)


@pytest.mark.parametrize("closed_at", [None, 4])
def test_a_sweep_loses_no_row_to_a_spreadsheet(cli, monkeypatch, tmp_path, closed_at):
    """Windows refuses to open or replace the file from the second row on."""
    target, tries = tmp_path / "out.csv", []

    def guard(method, place):
        def guarded(*arguments, **keywords):
            if Path(arguments[place]) == target:
                tries.append(method)
                if len(tries) > 1 and not (closed_at and place):
                    raise PermissionError(13, "Permission denied")
            return method(*arguments, **keywords)

        return guarded

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", guard(Path.open, 0))
        patch.setattr(os, "replace", guard(os.replace, 1))
        result = cli(
            "sweep",
            *TUBE,
            "--length",
            "1m:4m:4",
            "--diameter",
            "1mm",
            "-o",
            target,
            "--workers",
            "1",
        )
    assert result.status == 0
    assert list(pd.read_csv(target if closed_at else tmp_path / "out (2).csv").case) == [1, 2, 3, 4]
    assert len(list(tmp_path.iterdir())) == (1 if closed_at else 2)
    assert ("out (2).csv" in result.err) == (not closed_at)


def test_a_printed_command_has_windows_quotes_there(cli, monkeypatch, tmp_path):
    cli("example")
    monkeypatch.setattr("mrjt.cli.commands.example.sys", type("sys", (), {"platform": "win32"}))
    assert (
        f'balance "{tmp_path / "my rig" / "system.toml"}"'
        in cli("example", "jt-cooler", tmp_path / "my rig").out
    )


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("raise MemoryError", "ran out of memory"),
        ("import shattered", "library shattered, which mrjt depends on"),
    ],
)
def test_a_fault_outside_mrjt_is_called_what_it_is(cli, monkeypatch, tmp_path, code, message):
    (tmp_path / "shattered.py").write_text("raise TypeError('frozen dataclass')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(mrjt, "state", lambda **_: exec(code, {"__name__": "mrjt"}))
    result = cli("state", "--mixture", "N2", "--pressure", "1bar", "--quality", "0")
    assert (result.status, message in result.err) == (1, True)
