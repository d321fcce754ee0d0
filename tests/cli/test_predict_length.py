import re
import subprocess
import sys

import pandas as pd
import pytest

ROW = {
    "--mixture": "N2:22.32,CH4:23.84,C2H6:21.26,C3H8:20.0,iC4H10:12.6",
    "--inlet-pressure": "1.41MPa",
    "--inlet-temperature": "149.6K",
    "--outlet-pressure": "0.15MPa",
    "--mass-flow": "10.5kg/h",
    "--diameter": "1.14mm",
}


def command(*flags, **changes):
    options = ROW | {f"--{key.replace('_', '-')}": value for key, value in changes.items()}
    pairs = (word for pair in options.items() if pair[1] is not None for word in pair)
    return ["predict-length", *pairs, *flags]


def test_json(cli):
    outcome = cli(*command("--json"))
    result = outcome.json
    assert outcome.err == ""
    assert result["length_m"] == pytest.approx(0.738, rel=0.02)
    assert result["length_m"] == result["length_by_viscosity_m"]["lin"]
    assert len(result["length_by_viscosity_m"]) == 5
    assert (result["choked"], result["liquid_length_m"], result["warnings"]) == (True, 0, [])
    assert result["inlet_quality"] < result["exit_quality"]
    assert result["exit_pressure_Pa"] == pytest.approx(0.319e6, rel=0.02)
    assert result["exit_temperature_K"] > result["isenthalpic_outlet_temperature_K"]
    assert result["backend"] == "coolprop"


def test_other_units_give_the_same_length(cli):
    other = command(
        "--json", inlet_pressure="13.08675 barg", inlet_temperature="-123.55C", diameter="1140um"
    )
    assert cli(*other).json["length_m"] == pytest.approx(cli(*command("--json")).json["length_m"])


def test_an_option_overrides_the_preset(cli):
    model = cli(*command("--json", preset="Fatouh", viscosity="dukler")).json["model"]
    assert (model["friction"], model["viscosity"]) == ("colebrook", "dukler")


def test_the_expected_length_stands_under_the_length_with_what_to_cut(cli):
    expected = cli(*command("--json")).json["expected"]
    _, second, third, *_ = cli(*command()).out.splitlines()
    assert expected["low"] < 0.5 < expected["high"] and "Barraza" in expected["basis"]
    assert second.startswith("Expected") and f"{expected['low']:.3f} to" in second
    assert re.match(f"Cut +{expected['high']:.3f} m, then trim", third)


def test_summary_and_warnings(cli):
    outcome = cli(*command(friction="blasius", roughness="5um", backend="coolprop-stock"))
    assert re.search(r"Choked +yes", outcome.out)
    assert re.search(r"Outlet .*133\.06 K", outcome.out)
    assert "Warning: Blasius" in outcome.err


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("PDF", b"%PDF")])
def test_profile_and_plot(cli, tmp_path, suffix, mark):
    table, plot = tmp_path / "tube.csv", tmp_path / f"tube.{suffix}"
    result = cli(*command("--json", profile=table, plot=plot)).json
    last = pd.read_csv(table).iloc[-1]
    assert last.position_m == pytest.approx(result["length_m"])
    assert last.pressure_Pa == pytest.approx(result["exit_pressure_Pa"])
    assert mark in plot.read_bytes()[:500]
    assert sorted(tmp_path.iterdir()) == sorted([table, plot])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mixture": "N2:50,metane:50"}, "(?i)did you mean 'methane'"),
        ({"mixture": "N2:50,CH4:30"}, "sum to 80"),
        ({"diameter": "1.14"}, "--diameter.*no unit.*1.14mm"),
        ({"diameter": "1.14bar"}, "unit of pressure"),
        ({"diameter": None}, "--diameter"),
        ({"outlet_pressure": "2MPa"}, "must be below the inlet"),
        ({"quality": "0.2"}, "exactly one.*inlet temperature and quality"),
        ({"inlet_temperature": None, "quality": "nan"}, "quality must be a finite"),
        ({"inlet_temperature": None, "quality": "20"}, "from 0 to 1"),
        ({"mass_flow": "nankg/h"}, "finite"),
        ({"mass_flow": "-1kg/h"}, "above zero"),
        ({"friction": "churchil"}, "Did you mean 'churchill'"),
        ({"entrance_loss": "lots"}, "entrance loss"),
        ({"plot": "tube.bmp"}, r"\.png"),
        ({"profile": "no/such/folder/tube.csv"}, "does not exist"),
    ],
    ids=str,
)
def test_bad_input_exits_2(cli, changes, words):
    outcome = cli(*command("--json", **changes))
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(words, outcome.err)


def test_too_large_a_flow_exits_3_and_names_one_that_works(cli):
    outcome = cli(*command(mass_flow="100kg/h"))
    assert outcome.status == 3
    largest = re.search(r"largest flow that can is ([\d.]+ kg/h)", outcome.err)[1]
    assert cli(*command("--json", mass_flow=largest)).json["length_m"] < 1e-3


def test_help_imports_nothing_heavy():
    code = "import sys, mrjt.cli; mrjt.cli.main(['--help']); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "predict-length" in words
    assert {"CoolProp", "numpy", "pandas", "matplotlib", "pint"}.isdisjoint(words)
