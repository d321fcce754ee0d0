"""Lengths against the papers, and against an independent calculation of Parmar and Atrey's rows."""

import csv
from pathlib import Path

import pytest

import mrjt

with (Path(__file__).parents[1] / "data" / "reference_lengths.csv").open() as file:
    ROWS = list(csv.DictReader(file))
each_row = pytest.mark.parametrize("row", ROWS, ids=[row["table.row"] for row in ROWS])
FALSELY_SPLIT = [row for row in ROWS if row["table.row"] in ("3.11", "4.8")]
SIX = [row for row in ROWS if row["composition"] == "circulating" and float(row["inlet_quality"])]


def solve(row, **options):
    return mrjt.predict_length(
        mixture=row["mixture"],
        inlet_temperature=float(row["inlet_temperature_K"]),
        inlet_pressure=float(row["inlet_pressure_MPa"]) * 1e6,
        outlet_pressure=float(row["outlet_pressure_MPa"]) * 1e6,
        mass_flow=float(row["mass_flow_kg_h"]) / 3600,
        diameter=1.14e-3,
        **{"backend": "coolprop"} | options,
    )


@pytest.mark.parametrize("row", FALSELY_SPLIT, ids=lambda row: row["table.row"])
def test_coolprops_own_pairs_split_the_coldest_rows_falsely(row):
    """The reference kept one liquid there, which is not those pairs' equilibrium."""
    stock, corrected = solve(row, backend="coolprop-stock"), solve(row)
    assert stock.exit.kinds == ("vapor", "liquid", "liquid")
    assert corrected.exit.kinds == ("vapor", "liquid")
    for words in ("really mix", "diverges below 150 K"):
        assert words in " ".join(stock.warnings)
        assert words not in " ".join(corrected.warnings)


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row not in FALSELY_SPLIT], ids=lambda row: row["table.row"]
)
def test_reference_row(row):
    default = solve(row, backend="coolprop-stock")
    plain = solve(row, backend="coolprop-stock", friction="blasius", entrance_loss="none")
    assert default.inlet_quality == pytest.approx(float(row["inlet_quality"]), abs=0.005)
    assert default.isenthalpic_outlet_temperature == pytest.approx(
        float(row["isenthalpic_outlet_temperature_K"]), abs=0.1
    )
    assert default.exit_pressure == pytest.approx(float(row["exit_pressure_MPa"]) * 1e6, rel=0.02)
    for model in ("lin", "mcadams"):
        for name, result in (("default", default), ("plain", plain)):
            expected = float(row[f"{name}_{model}"])
            assert result.length_by_viscosity[model] == pytest.approx(expected, rel=0.04)


def test_the_cryogenic_preset_and_its_range_meet_the_six_measured_tubes():
    ranges = [solve(row).expected for row in SIX]
    lengths = [solve(row, preset="cryogenic").length for row in SIX]
    assert [r.value for r in ranges] == pytest.approx(lengths, rel=1e-9)
    assert sum(abs(length / 0.5 - 1) for length in lengths) / 6 < 0.15
    assert sum(r.low <= 0.5 <= r.high for r in ranges) >= 5
    assert all(r.high / r.low < 2.7 for r in ranges)


def test_a_liquid_inlet_has_no_range_and_is_told_the_known_miss():
    result = solve(FALSELY_SPLIT[0])
    assert result.expected is None and "liquid inlet" in result.why_no_expected
    assert "five to six times the real length" in " ".join(result.warnings)
    assert [round(result.length_by_gradient[n] / 0.5) for n in ("cryogenic", "homogeneous")] == [
        5,
        6,
    ]


@each_row
def test_doubling_the_resolution_leaves_the_length(row):
    coarse, fine = solve(row), solve(row, resolution=2)
    assert len(fine.profile) > 1.5 * len(coarse.profile)
    assert fine.length_by_viscosity == pytest.approx(coarse.length_by_viscosity, rel=5e-4)


@pytest.mark.parametrize(("bar", "published"), [(8, 5.26), (12, 7.99), (16, 10.65)])
def test_fatouh_choked_lengths(bar, published):
    result = mrjt.predict_length(
        mixture="fatouh-60",
        inlet_pressure=bar * 1e5,
        subcooling=10,
        outlet_pressure=0.5e5,
        mass_flow=2 / 3600,
        diameter=0.8e-3,
        roughness=0.003 * 0.8e-3,
        preset="fatouh",
    )
    assert result.choked
    assert result.length == pytest.approx(published, rel=0.03)
    assert 0.5 * result.length < result.liquid_length < 0.7 * result.length


@pytest.mark.parametrize(
    ("friction", "expected"), [(None, 3.98), ("pate", 4.40), ("hopkins", 3.49)]
)
def test_gulati_and_gupta(friction, expected):
    from CoolProp.CoolProp import PropsSI

    result = mrjt.predict_length(
        mixture="R22",
        inlet_pressure=PropsSI("P", "T", 313.15, "Q", 0, "R22"),
        quality=0,
        outlet_pressure=PropsSI("P", "T", 278.15, "Q", 0, "R22"),
        mass_flow=0.01,
        diameter=1.8e-3,
        preset="gulati-gupta",
        friction=friction,
    )
    assert not result.choked
    assert result.length == pytest.approx(expected, rel=0.01)
    assert result.exit_temperature == pytest.approx(278.15)


def test_parmar_atrey_preset_has_an_entrance_loss_for_a_liquid_only():
    rows = {row["table.row"]: row for row in ROWS}
    for name, loss in (("3.9", "none"), ("4.5", 0.5)):
        spelled_out = solve(rows[name], friction="blasius", viscosity="lin", entrance_loss=loss)
        assert solve(rows[name], preset="parmar-atrey").length == spelled_out.length
