"""`design`, from a duty to a file that the other commands run and a page to build from."""

import re

import numpy as np
import pytest

import mrjt
from mrjt.cycles.parts import specific_heat
from mrjt.host import files

EXAMPLE = files.bundled("systems") / "worked-design" / "system.toml"
DUTY = {
    "description": "<script>alert(1)</script> $5",
    "mixture": "CH4:45,C2H6:20,C3H8:35",
    "cooler": {"cold": "160 K", "warm": "300 K", "load": "20 W"},
}
# With no geometry and one day, a design takes little time.
QUICK = {
    "mixture": DUTY["mixture"],
    "cooler": {"cold": "160 K", "warm": "300 K"},
    "search": {"coolest": "300 K"},
    "recuperator": {"high_volume": "20 mL", "low_volume": "60 mL"},
    "compressor": {"displacement": "5 cm3", "stages": 3},
    "machine": {"high_volume": "0.3 L", "low_volume": "4 L"},
}


def codes(result):
    return {notice.code: notice for notice in result.notices}


@pytest.fixture(scope="module")
def design():
    shares = []
    result = mrjt.design(DUTY, progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1
    return result


@pytest.fixture
def saved(design, tmp_path):
    design.machine.save(tmp_path / "machine.toml")
    return tmp_path / "machine.toml"


def test_a_bare_duty_gets_a_safe_machine_and_its_assumptions(design):
    assert design.cooling == pytest.approx(20, rel=0.01)
    assert design.cooldown.time and design.coolest_cooldown.time
    assert not any(notice.level == "hazard" for notice in design.notices)
    assert "machine.bypass_pressure" in design.assumed and "cooler.cold" not in design.assumed
    assert "cooler.high_pressure = 18 bar" in codes(design)["assumed"]


def test_balance_on_the_saved_file_returns_the_design(design, saved, cli):
    settled, keys = cli("balance", saved, "--json").json, design.to_dict()
    for key in ("cooling_W", "high_pressure_Pa", "low_pressure_Pa"):
        assert settled[key] == pytest.approx(keys[key], rel=0.01)
    circulating = mrjt.load_mixture(settled["circulating"])
    assert circulating.fractions == pytest.approx((0.45, 0.2, 0.35), abs=0.003)
    assert list(settled["inventory"]) == [
        "high_side",
        "low_side",
        "recuperator",
        "evaporator",
        "oil",
    ]
    for name, share in mrjt.load_mixture(keys["charge"]).mass_fractions.items():
        held = sum(part[name] for part in settled["inventory"].values())
        assert held == pytest.approx(share * keys["charge_kg"], rel=1e-3)


def test_the_saved_file_runs_in_cooler_and_fill(design, saved, cli):
    assert {"recuperator", "tube", "cooldown", "fill"} <= design.to_dict().keys()
    [tube] = cli("cooler", saved, "--json").json["tubes"]
    assert tube["length_m"] == pytest.approx(design.tube.length, rel=0.01)
    recipe = cli("fill", saved, "--json").json
    assert recipe["mass_kg"] == design.charge_kg
    assert "circulating-not-charge" not in [notice["code"] for notice in recipe["notices"]]


def test_the_recuperators_metal_is_cooled_too(design):
    curve = design.cooldown.curve
    drawn = (curve.cooling_W.rolling(2).mean() * curve.time_s.diff()).sum()

    def lost(cold):
        return np.mean([specific_heat("copper", t) for t in np.linspace(cold, 300)]) * (300 - cold)

    along = np.mean([lost(cold) for cold in np.linspace(160, 300)])
    assert drawn == pytest.approx(0.5 * lost(160) + design.recuperator.mass * along, rel=0.01)


def test_the_page_has_every_part_and_keeps_text_as_text(design, tmp_path):
    mrjt.write_design_report(design, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<script>" not in page and "&lt;script&gt;" in page and page.count("<img") == 2
    for words in ("Hazards", "Parts to order", "relief valve", "Bypass", "What is unverified"):
        assert words in page
    at_rest = mrjt.state(mixture=design.charge, pressure=design.rest_pressure, temperature=300)
    assert at_rest.density * design.fill.volume == pytest.approx(design.charge_kg)


def test_a_broken_limit_is_cured_by_the_change_that_is_named(cli, tmp_path):
    mrjt.Machine.of(QUICK).save(duty := tmp_path / "duty.toml")
    first = cli("design", duty, "--load", "500W")
    assert "less than the load of 500 W" in first.err
    [change] = re.findall(r"HAZARD: The high pressure .* a bypass \(--set (\S+)\)", first.err)
    outputs = "--save", tmp_path / "out.toml", "--report", tmp_path / "out.html"
    cured = cli("design", duty, "--set", change, "--json", *outputs).json
    assert not [notice for notice in cured["notices"] if notice["level"] == "hazard"]
    assert (tmp_path / "out.html").exists() and "exists" in cli("design", duty, *outputs).err
    again = cli("cooldown", tmp_path / "out.toml", "--json", "--csv", tmp_path / "way.csv").json
    assert again["time_s"] == pytest.approx(cured["cooldown"]["time_s"])


@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ({"cooler.cold": "90 K"}, mrjt.NoSolutionError, "cannot reach 90 K"),
        ({"compressor.displacement": None}, mrjt.InputError, "needs a cooler.load"),
        ({"machine.bypass_pressure": "15 bar"}, mrjt.InputError, "bypass opens at 15 bar"),
        ({"machine.heat_leak": "900 W"}, mrjt.NoSolutionError, "heat leak, 900 W"),
        ({"search.coolest": "310 K"}, mrjt.InputError, "coolest day"),
        ({"cooler.warm": None}, mrjt.InputError, "cooler.warm is missing"),
    ],
)
def test_a_refusal_names_its_cause(changes, error, cause):
    with pytest.raises(error, match=cause):
        mrjt.design(QUICK, changes=changes)


def test_the_example_has_its_duty_and_a_finished_machine_that_meets_it(cli, tmp_path):
    settled, duty = mrjt.balance(EXAMPLE), mrjt.Machine.of(EXAMPLE.with_name("duty.toml"))
    assert settled.cooling > duty["cooler.load"]
    assert settled.high_pressure == pytest.approx(duty["cooler.high_pressure"], rel=0.01)
    assert "mrjt design" in cli("example", EXAMPLE.parent.name, tmp_path / "copy").out


def test_a_design_says_which_keys_had_no_effect():
    tube = {"friction": "blasius", "roughness": "3 um", "length": "1 m"}
    result = mrjt.design(QUICK | {"tube": tube})
    (text,) = (notice for notice in result.notices if notice.code == "option-not-used")
    assert "takes no roughness" in text and "tube.length" in text
