"""Wrong clocks, and sensors that freeze or drift. All the days are simulated."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from score_checks import ModelledDay, score

import mrjt

DAYS = Path(__file__).parents[2] / "data" / "days"
LOGGERS = ("temperatures", "pressures", "flow")


def day(name):
    logs = {logger: pd.read_csv(DAYS / f"{name}_{logger}.csv") for logger in LOGGERS}
    for log in logs.values():
        if log["Time"].dtype.kind != "i":
            log["Time"] = pd.to_datetime(log["Time"])
    return logs


@pytest.fixture
def ingest(tmp_path):
    def run(logs, top="", edit=("", "")):
        text = (DAYS / "rig.toml").read_text().replace(*edit)
        (tmp_path / "rig.toml").write_text(f"{top}\n{text}")
        return mrjt.ingest(logs, tmp_path / "rig.toml")

    return run


def doubts(run):
    return {notice.code: notice.text for notice in run.notices if notice.level == "doubt"}


def test_holds_of_equal_length_blame_no_clock(ingest):
    assert not ingest(sorted(DAYS.glob("monday_*"))).notices


def test_a_logger_in_utc_is_named_and_a_time_zone_cures_it(ingest):
    logs = sorted(DAYS.glob("unix_*"))
    text = doubts(ingest(logs))["clock-offset"]
    assert "unix_pressures.csv about 3600 s (an hour)" in text and 'time_zone = "+01:00"' in text
    assert "flow" not in text and "temperatures" not in text
    run = ingest(logs, 'time_zone = "+01:00"')
    assert not doubts(run) and run.start == "2026-01-20T09:00:00"
    pressures = [point.averages["inlet_pressure"].mean for point in run.points]
    assert pressures == pytest.approx([20e5, 19e5, 18e5, 16e5, 15e5], rel=1e-3)


@pytest.mark.parametrize("logger", LOGGERS)
@pytest.mark.parametrize("seconds", [-3600, -420, 300, 1800])
def test_the_one_wrong_clock_is_named_with_its_shift(ingest, logger, seconds):
    logs = day("monday")
    logs[logger]["Time"] += pd.Timedelta(seconds=seconds)
    advice = doubts(ingest(logs))["clock-offset"].partition('add "')[2].split()
    assert (int(advice[0]), advice[6]) == (pytest.approx(-seconds, abs=60), logger)


def test_no_clock_is_blamed_if_all_three_disagree(ingest):
    logs = day("monday")
    logs["flow"]["Time"] += pd.Timedelta(seconds=420)
    logs["temperatures"]["Time"] -= pd.Timedelta(seconds=480)
    text = doubts(ingest(logs))["clock-offset"]
    assert "do not show which clock is right" in text and 'add "' not in text


def test_loggers_that_ran_for_different_holds_agree(ingest):
    logs = day("monday")
    logs["pressures"], logs["flow"] = logs["pressures"][28:], logs["flow"][:92]
    assert not doubts(ingest(logs))


def test_a_frozen_thermometer_gives_no_outlet_temperature(ingest):
    run = ingest(sorted(DAYS.glob("frozen_*")))
    assert "'T out', is frozen at 183.509 K from 25.0" in doubts(run)["frozen-sensor"]
    outlets = [point.averages.get("outlet_temperature") for point in run.points]
    assert (outlets[0].count, outlets[1:]) == (26, [None, None])
    assert not any(point.problem for point in run.points)
    assert run.raw["outlet_temperature"][-1] == 183.509


def test_a_sensor_that_is_declared_sound_is_used(ingest):
    run = ingest(day("frozen"), edit=('"T out",', '"T out", check = false,'))
    assert not doubts(run) and "outlet_temperature" in run.points[2].averages


@pytest.mark.parametrize(
    ("logger", "column"),
    [("temperatures", "T in [K]"), ("pressures", "P out [bar]"), ("flow", "Flow [kg/h]")],
)
def test_a_point_that_needs_a_frozen_sensor_is_unusable_until_it_thaws(ingest, logger, column):
    logs = day("monday")
    logs[logger].loc[25:92, column] = logs[logger].loc[25, column]
    run = ingest(logs)
    assert list(doubts(run)) == ["frozen-sensor"]
    assert ["frozen" in (p.problem or "") for p in run.points] == [False, True, True, False]


def test_coarse_readings_are_not_frozen_unless_the_other_thermometer_says_so(ingest):
    logs = {
        name: log.round({c: 1 for c in log if c != "Time"}) for name, log in day("monday").items()
    }
    assert not doubts(ingest(logs))
    for column in ("T in", "T out"):
        stuck = logs["temperatures"].copy()
        stuck.loc[50:, f"{column} [K]"] = stuck.loc[50, f"{column} [K]"]
        assert (
            f"{column!r}, is frozen"
            in doubts(ingest(logs | {"temperatures": stuck}))["frozen-sensor"]
        )


def test_an_outlet_that_cools_slowly_does_not_condemn_a_steady_inlet(ingest):
    log = day("monday")["temperatures"].assign(**{"P in [bar]": 20.0, "P out [bar]": 2.5})
    log["T in [K]"], log["Flow [kg/h]"] = 210.0, 1.7
    log["T out [K]"] = (183 + 60 * np.exp(-np.arange(120) / 12)).round(1)
    assert not doubts(ingest(log))


def test_a_fine_reading_that_never_moves_is_a_doubt(ingest):
    logs = day("monday")
    logs["flow"]["Flow [kg/h]"] = 1.6803
    assert "may be frozen" in doubts(ingest(logs))["frozen-sensor"]


def holds(*settings):
    """A log with no noise, of 20 min at each T in, T out, P in, P out and flow."""
    columns = ["T in [K]", "T out [K]", "P in [bar]", "P out [bar]", "Flow [kg/h]"]
    log = pd.DataFrame(np.repeat(settings, 20, axis=0), dtype=float, columns=columns)
    log.iloc[0, :3] += 0.1  # which shows the step of these readings
    return log.assign(Time=pd.date_range("2026-01-20 09:00", periods=len(log), freq="min"))


START = [(230, 202, 20, 2.5, 1.58), (220, 194, 19, 2.5, 1.57)]


@pytest.mark.parametrize(
    ("last", "column", "sign"),
    [
        ((220, 197, 17, 2.5, 1.57), "Flow", "disagree"),  # a tenth less pressure passes less
        ((220, 197, 19, 2.5, 1.41), "P in", "disagree"),  # the flow falls with no cause
        ((205, 184, 19, 2.5, 1.48), "P in", "disagree"),  # a colder inlet passes more
        ((220, 187, 19, 2.5, 1.62), "T in", "other thermometer"),
        ((214, 194, 19, 2.5, 1.61), "T out", "other thermometer"),
    ],
)
def test_a_coarse_sensor_is_doubted_if_no_tube_would_read_so(ingest, last, column, sign):
    run = ingest(holds(*START, last))
    text = doubts(run)["frozen-sensor"]
    assert text.count("stays at") == 1 and f"{column!r}, stays at" in text and sign in text
    assert not any(point.problem for point in run.points)
    assert "may be frozen" in run.points[-1].flags[0] and not run.points[0].flags
    assert not doubts(
        ingest(holds(*START, last), edit=(f'"{column}",', f'"{column}", check = false,'))
    )


@pytest.mark.parametrize(
    "later",
    [
        [(210, 185, 19, 2.5, 1.63), (200, 176, 19, 2.5, 1.70), (190, 167, 19, 2.5, 1.77)],
        [(220, 197, 17, 2.5, 1.41), (220, 200, 15, 2.5, 1.24), (220, 203, 13, 2.5, 1.08)],
        [(220, 195, 19, 3.0, 1.57), (220, 196, 19, 3.5, 1.57), (220, 197, 19, 4.0, 1.57)],
        [(220, 199, 19, 2.5, 1.57), (220, 201, 19, 2.5, 1.57)],
    ],
    ids=["temperature", "inlet pressure", "outlet pressure of a choked tube", "load"],
)
def test_a_sweep_of_one_setting_casts_no_doubt_on_the_others(ingest, later):
    assert not doubts(ingest(holds(*START, *later)))


def test_an_outlet_may_stay_while_a_colder_inlet_and_a_lower_pressure_cancel(ingest):
    assert not doubts(ingest(holds(*START, (211, 194, 13, 2.5, 1.11))))


def test_a_rig_with_no_flow_meter_is_checked_by_its_thermometers(ingest):
    no_meter = "mass_flow =", "# "
    assert not doubts(ingest(holds(*START, (210, 186, 18, 2.5, 0)), edit=no_meter))
    run = ingest(holds(*START, (220, 188, 18, 2.5, 0)), edit=no_meter)
    assert "'T in', stays at 220 K" in doubts(run)["frozen-sensor"]


def test_a_pressure_that_stops_following_the_other_is_doubted(ingest):
    def log(*lows):
        highs = (20, 18, 16, 14)
        return holds(
            *((220, 220 - 1.4 * p, p, low, p / 12) for p, low in zip(highs, lows, strict=True))
        )

    assert not doubts(ingest(log(2.5, 2.35, 2.2, 2.05)))
    assert "'P out', stays at 2.2 bar" in doubts(ingest(log(2.5, 2.35, 2.2, 2.2)))["frozen-sensor"]


def test_only_flicker_to_both_sides_shows_the_noise_that_a_rest_lacks(ingest):
    log = holds(*START, (210, 185, 19, 2.5, 1.63))
    log.loc[[1, 4, 8, 11, 13, 16], "P out [bar]"] = 2.51
    assert not doubts(ingest(log))
    log.loc[[4, 11, 16], "P out [bar]"] = 2.49
    assert "shown noise" in doubts(ingest(log))["frozen-sensor"]


@pytest.mark.parametrize("column", ["T in", "T out"])
@pytest.mark.parametrize(("rate", "since"), [(0.7, 0), (-0.7, 0), (0.7, 62)])
def test_a_drifting_thermometer_is_named(ingest, column, rate, since):
    logs = day("monday")
    logs["temperatures"][f"{column} [K]"] += rate * np.maximum(np.arange(120) - since, 0) / 60
    run = ingest(logs)
    (text,) = doubts(run).values()
    assert f"{column!r}, {'rises' if rate > 0 else 'falls'} by" in text
    if not since:  # two windows alone leave the rate uncertain by a quarter
        assert float(text.split(" by ")[1].split()[0]) == pytest.approx(0.7, abs=0.1)
    assert "drifts" in run.points[-1].flags[0] and bool(run.points[0].flags) == (not since)


def test_a_drifting_pressure_is_named_but_not_a_rig_that_drifts_as_a_whole(ingest):
    logs, hours = day("monday"), np.arange(120) / 60
    logs["temperatures"]["T in [K]"] += 0.7 * hours
    logs["temperatures"]["T out [K]"] += 0.6 * hours
    assert not doubts(ingest(logs))
    logs["pressures"]["P in [bar]"] += 0.3 * hours
    assert "'P in', rises" in doubts(ingest(logs))["drifting-sensor"]


def test_seeded_days():
    found = score(range(12))
    for trial in ("sound, with no flag", "frozen sensor named", "shifted clock named"):
        assert found[trial, "fine"] == found["days", "fine"] > 0
    assert found["sound, with no flag", "coarse"] == found["days", "coarse"] > 0


def test_the_checks_hold_for_the_model_of_the_tube():
    found = score(range(19, 23), make=ModelledDay)
    assert found["sound, with no flag", "coarse"] == found["days", "coarse"] > 0
