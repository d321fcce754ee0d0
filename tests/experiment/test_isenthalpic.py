"""The phase boundary of a T-s chart, which is drawn from few states."""

import numpy as np
import pytest

import mrjt
from mrjt.experiment.reduction import expansion_chart
from mrjt.experiment.reduction.measurement import measure
from mrjt.properties import open_fluid


def chart_of(rig, mixture, row):
    (point,) = measure(mrjt.read_run(rig([row], mixture=mixture)))
    return expansion_chart([point], "coolprop"), open_fluid(point.mixture, "coolprop")


@pytest.mark.parametrize("mixture", ["C3H8", "CH4:30,C3H8:70"])
def test_the_drawn_bubble_line_stays_near_the_true_one(rig, mixture):
    chart, fluid = chart_of(rig, mixture, [300, 280, 1.6, 0.2, 5])
    drawn = [s.entropy for s in chart.bubble], [s.temperature for s in chart.bubble]
    for pressure in np.geomspace(2e5, 4e6, 12).tolist():
        true = fluid.at_quality(pressure, 0)
        assert np.interp(true.entropy, *drawn) == pytest.approx(true.temperature, abs=1)


def test_the_line_is_exact_beside_a_liquid_inlet(rig):
    chart, _ = chart_of(rig, "CH4:30,C3H8:70", [180, 150, 1.6, 0.2, 5])
    assert chart.isenthalps[0][0].quality == 0
    assert pytest.approx(1.6e6) in [state.pressure for state in chart.bubble]


def test_a_gas_that_does_not_condense_leaves_the_dew_line(rig):
    chart, _ = chart_of(rig, "He:30,C3H8:70", [300, 280, 1.6, 0.2, 5])
    assert not chart.bubble
    assert len(chart.dew) >= 3


@pytest.mark.parametrize("mixture", ["CH4:30,C3H8:70", "N2:20,CH4:21,C2H6:22,C3H8:24,iC4H10:13"])
def test_the_envelope_is_closed_and_has_isobars(rig, mixture):
    chart, _ = chart_of(rig, mixture, [250, 210, 1.6, 0.2, 5])
    line = chart.bubble[-6:] + chart.dew[::-1]
    assert np.abs(np.diff([state.entropy for state in line])).max() < 150
    assert [isobar[0].pressure for isobar in chart.isobars] == pytest.approx([1.6e6, 2e5])
