"""Steady windows, on logs whose plateaus are known because the test made them."""

import re

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.signal import lfilter

from mrjt import InputError
from mrjt.experiment.ingest.averages import average
from mrjt.experiment.ingest.steady import Steadiness, _reach
from mrjt.experiment.run import Accuracy, Series


def series(time, temperature, noise=1.0, **replaced):
    random = np.random.default_rng(3)

    def scatter(size):
        return noise * random.normal(0, size, len(time))

    channels = {
        "inlet_temperature": temperature + scatter(0.05),
        "inlet_pressure": (1e6 + 4e3 * temperature) * (1 + scatter(0.002)),
        "outlet_pressure": 1.5e5 * (1 + scatter(0.005)),
        "mass_flow": 3e-3 * (1 + scatter(0.01)),
    }
    return Series(time, "", channels | replaced)


def plateaus(log, duration=None, **tolerances):
    windows = Steadiness(log, duration, tolerances).find()
    return [np.nanmean(log.channels["inlet_temperature"][rows]) for rows in windows]


@pytest.mark.parametrize("interval", [0.5, 10, 60])
@pytest.mark.parametrize("time_constant", [60, 300, 900])
@pytest.mark.parametrize("noise", [0, 1, 2])
def test_defaults_find_each_plateau_of_a_cool_down_once(interval, time_constant, noise):
    levels, period = np.array([290, 250, 200, 150.0]), 1200 + 6 * time_constant
    time = np.arange(0, 3 * period, interval, dtype=float)
    step = (time // period).astype(int)
    temperature = levels[step + 1] - np.diff(levels)[step] * np.exp(
        -(time % period) / time_constant
    )
    assert plateaus(series(time, temperature, noise)) == pytest.approx(levels[1:], abs=0.3)


def test_plateaus_a_small_step_apart_are_both_kept():
    time = np.arange(3600.0)
    log = series(time, np.where(time < 1500, 150.0, 151.5))
    assert plateaus(log) == pytest.approx([150, 151.5], abs=0.01)


def test_a_glitch_does_not_make_two_points_of_one_plateau():
    temperature = np.full(3600, 150.0)
    temperature[1000] = 400
    assert plateaus(series(np.arange(3600.0), temperature)) == pytest.approx([150], abs=0.01)


def test_a_window_spans_neither_a_gap_nor_a_stopped_compressor():
    time = np.concatenate([np.arange(1800.0), 5000 + np.arange(600.0)])
    flow = np.where((time >= 600) & (time < 1200), 0.0, 3e-3)
    log = series(time, np.full(len(time), 150.0), noise=0, mass_flow=flow)
    windows = Steadiness(log, None, {}).find()
    assert windows == [range(600), range(1200, 1800), range(1800, 2400)]


def test_a_channel_that_is_read_now_and_then_still_counts():
    time = np.arange(3600.0)
    flow = np.where(time % 120 == 0, np.where(time < 1800, 3e-3, 4e-3), np.nan)
    log = series(time, np.full(3600, 150.0), mass_flow=flow)
    flows = [np.nanmean(flow[rows]) for rows in Steadiness(log, None, {}).find()]
    assert flows == pytest.approx([3e-3, 4e-3])


def test_with_no_window_the_message_gives_a_setting_that_works():
    time = np.arange(3600.0)
    log = series(time, 150 + 2 * np.sin(time / 60), inlet_pressure=np.full(3600, 2e6))
    with pytest.raises(InputError, match="the inlet temperature moves by") as refusal:
        plateaus(log, 600.0, inlet_temperature=Accuracy(0.5))
    advised = float(re.search(r'inlet_temperature = "([\d.]+) K"', str(refusal.value))[1])
    assert len(plateaus(log, 600.0, inlet_temperature=Accuracy(advised))) == 1
    assert len(plateaus(log, inlet_temperature=None)) == 1


@pytest.mark.parametrize(
    ("seconds", "slope", "flow", "message"),
    [
        (3600, -0.01, 3e-3, "inlet temperature moves by"),
        (100, 0, 3e-3, "shorter duration"),
        (1, 0, 3e-3, "shorter duration"),
        (3600, 0, 0.0, "Nothing flows"),
    ],
)
def test_a_log_without_a_plateau_says_why(seconds, slope, flow, message):
    time = np.arange(float(seconds))
    with pytest.raises(InputError, match=message):
        plateaus(series(time, 250 + slope * time, mass_flow=np.full(seconds, flow)))


@given(st.lists(st.floats(0, 2) | st.just(np.nan), min_size=1, max_size=70))
def test_the_longest_stretches_match_a_search_of_every_one(values):
    def fits(stretch):
        known = [value for value in stretch if value == value]
        return not known or max(known) - min(known) <= 1

    count = len(values)
    expected = [max(j for j in range(i, count + 1) if fits(values[i:j])) for i in range(count)]
    assert _reach(np.array(values), np.full(count, count)).tolist() == expected


@pytest.mark.parametrize("correlation", [0.0, 0.6, 0.95])
def test_effective_count_follows_the_autoregressive_formula(correlation):
    noise = np.random.default_rng(5).standard_normal((60, 5000))
    counts = [average(x).effective_count for x in lfilter([1], [1, -correlation], noise)]
    expected = 5000 * (1 - correlation) / (1 + correlation)
    assert np.median(counts) == pytest.approx(expected, rel=0.15)


def test_an_average_skips_missing_samples():
    mean = average(np.array([1.0, np.nan, 3.0]))
    assert (mean.mean, mean.standard_deviation, mean.count) == pytest.approx((2, 2**0.5, 2))
    assert average(np.array([np.nan])) is None
    assert average(np.full(7, 0.1)).standard_deviation == 0
