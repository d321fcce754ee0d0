"""Figures that hold the model against measured points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from mrjt.capillary.laws import VISCOSITIES, title
from mrjt.experiment.reduction import Assessment, Chart, Score, Uncertain
from mrjt.properties import State
from mrjt.report import style
from mrjt.report.wording import model_title

INLET_TEMPERATURE = "Inlet temperature (K)"
_LABEL_ROOM = 0.25  # of a chart's width, added on its left


def draw_points(
    axis: Axes, x: Sequence[float], values: Sequence[Uncertain], series: int, **more: Any
) -> None:
    """Markers with 95 % error bars, in the colour and shape of one series."""
    axis.errorbar(
        x,
        [value.nominal_value for value in values],
        [value.std_dev for value in values],
        linestyle="none",
        elinewidth=1,
        **style.series(series) | more,
    )


def inlet_temperatures(points: Sequence[Assessment]) -> list[float]:
    """The nominal inlet temperature of each point."""
    return [point.measured.inlet_temperature.nominal_value for point in points]


def scores_figure(scores: dict[str, Score]) -> Figure:
    """Each model's mean absolute error, best first."""
    ranked = sorted(scores, key=lambda name: -scores[name].mean_absolute_error_percent)
    figure, (axis,) = style.new_figure(size=(style.CARD[0], 2.8))
    bars = axis.barh(
        [model_title(name) for name in ranked],
        [scores[name].mean_absolute_error_percent for name in ranked],
        xerr=[scores[name].uncertainty_percent for name in ranked],
        color=[style.series(list(scores).index(name))["color"] for name in ranked],
        error_kw={"ecolor": "#333333", "elinewidth": 1, "capsize": 2},
    )
    axis.bar_label(bars, fmt="%.1f", padding=4)
    axis.margins(x=0.14)
    axis.set_xlim(left=0)
    axis.set_xlabel("Mean absolute error (%)")
    return figure


def budget_figure(budget: dict[str, float]) -> Figure:
    """The largest parts of a length's uncertainty."""
    names = list(budget)[:7][::-1]
    figure, (axis,) = style.new_figure(size=(style.CARD[0], 1.2 + 0.32 * len(names)))
    bars = axis.barh(names, [budget[name] for name in names], color=style.BLUE)
    axis.bar_label(bars, fmt="%.1f", padding=4)
    axis.margins(x=0.14)
    axis.set_xlabel("Uncertainty of length (%)")
    return figure


def lengths_figure(points: Sequence[Assessment]) -> Figure:
    """Predicted lengths against inlet temperature, over bands round the one measured length."""
    figure, (axis,) = style.new_figure(size=(style.CARD[0], 4.2))
    measured = points[0].measured.length.nominal_value
    for share in (0.15, 0.2):
        axis.axhspan(measured * (1 - share), measured * (1 + share), color="0.5", alpha=0.15, lw=0)
    axis.axhline(measured, color="black", linewidth=1, label="measured")
    temperatures = np.array(inlet_temperatures(points))
    spacing = 0.014 * max(float(np.ptp(temperatures)), 20)
    for index, name in enumerate(VISCOSITIES):
        lengths = [point.length[name] for point in points]
        shifted = temperatures + (index - 2) * spacing
        draw_points(axis, shifted.tolist(), lengths, index, label=title(name))
    longest = max(length.nominal_value for point in points for length in point.length.values())
    if longest > 5 * measured:
        axis.set_yscale("log")
        axis.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.yaxis.set_major_formatter(FormatStrFormatter("%g"))
        axis.yaxis.set_minor_formatter(NullFormatter())
    axis.set_xlim(temperatures.min() - 6 * spacing, temperatures.max() + 6 * spacing)
    axis.set(xlabel=INLET_TEMPERATURE, ylabel="Length (m)")
    style.legend(figure, axis, columns=3)
    return figure


def residuals_figure(sets: dict[str, list[Assessment]]) -> Figure:
    """Computed minus measured outlet temperature."""
    figure, (axis,) = style.new_figure(size=style.CARD)
    axis.axhline(0, color="black", linewidth=1)
    for index, (name, points) in enumerate(sets.items()):
        checked = [point for point in points if point.passed is not None]
        residuals = [point.check.residual for point in checked if point.check]
        draw_points(axis, inlet_temperatures(checked), residuals, index, label=name)
    axis.set(xlabel=INLET_TEMPERATURE, ylabel="Computed − measured outlet (K)")
    style.legend(figure, axis, columns=5)
    return figure


def chart_figure(chart: Chart, labels: Sequence[str]) -> Figure:
    """Expansions on a T-s chart, close up, with the whole phase boundary beside them."""
    figure, (whole, close) = style.new_figure(1, 2, size=style.CARD)
    outlets = [state for state in chart.measured_outlets if state]
    for axis in (close, whole):

        def draw(states: Sequence[State], *look: str, axis: Axes = axis, **more: Any) -> None:
            entropies = [state.entropy / 1e3 for state in states]
            axis.plot(entropies, [state.temperature for state in states], *look, **more)

        size = 5 if axis is close else 2.5
        for isenthalp in chart.isenthalps:
            draw(isenthalp, color=style.BLUE, label="isenthalp")
        draw([line[0] for line in chart.isenthalps], "o", color=style.BLUE, ms=size, label="inlet")
        draw(outlets, "x", color=style.RED, ms=size + 2, mew=1.5, label="measured outlet")
        axis.margins(0.15 if axis is close else 0.05)
        if axis is close:
            left, right = axis.get_xlim()
            room = _LABEL_ROOM * (right - left) if len(labels) > 1 else 0
            axis.set(xlim=(left - room, right), ylim=axis.get_ylim())
        draw(chart.bubble, color=style.GREEN, linewidth=1, label="bubble line")
        draw(chart.dew, "--", color=style.GREEN, linewidth=1, label="dew line")
        axis.locator_params(axis="x", nbins=4)
        axis.set_xlabel("s (kJ/kg K)")
    if len(labels) > 1:
        _label_inlets(close, labels, [line[0] for line in chart.isenthalps])
    whole.set_ylabel("Temperature (K)")
    style.legend(figure, close, columns=3)
    return figure


def _label_inlets(axis: Axes, labels: Sequence[str], inlets: Sequence[State]) -> None:
    """Labels to the left of the inlets. Those that would overlap share one line."""
    height = 0.06 * float(np.ptp(axis.get_ylim()))
    lines: list[tuple[State, list[str]]] = []
    for inlet, label in sorted(zip(inlets, labels, strict=True), key=lambda x: x[0].temperature):
        if not lines or inlet.temperature - lines[-1][0].temperature > height:
            lines.append((inlet, []))
        lines[-1][1].append(label[:8])
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}  # hides the bubble line
    for inlet, names in lines:
        text = style.literal(", ".join(names[:2]) + "…" * (len(names) > 2))
        place = inlet.entropy / 1e3, inlet.temperature
        axis.annotate(
            text, place, (-7, 2), textcoords="offset points", ha="right", size=9, bbox=backing
        )
