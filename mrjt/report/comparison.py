"""Figures that hold the model against measured points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from mrjt.capillary.laws import VISCOSITIES, title
from mrjt.experiment.reduction import Assessment, Score, Uncertain
from mrjt.report import style
from mrjt.report.wording import model_title

INLET_TEMPERATURE = "Inlet temperature (K)"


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
    axis.set_xlabel("Mean absolute error of length (%)")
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
    axis.set(xlabel=INLET_TEMPERATURE, ylabel="Predicted length (m)")
    style.legend(figure, axis, columns=3)
    return figure


def parity_figure(
    sets: dict[str, list[tuple[Uncertain, Uncertain]]], quantity: str, band: float = 0.0
) -> Figure:
    """Predicted against measured values, with a band of this relative width round equality."""
    figure, (axis,) = style.new_figure(size=(style.CARD[0], 4.6))
    for index, (name, pairs) in enumerate(sets.items()):
        if pairs:
            measured, predicted = zip(*pairs, strict=True)
            across = [value.nominal_value for value in measured]
            draw_points(
                axis, across, predicted, index, xerr=[x.std_dev for x in measured], label=name
            )
    both = [*axis.get_xlim(), *axis.get_ylim()]
    ends = np.array([max(min(both), 0), max(both)])
    axis.plot(ends, ends, color="black", linewidth=1, zorder=1)
    axis.fill_between(ends, ends * (1 - band), ends * (1 + band), color="0.5", alpha=0.15, lw=0)
    axis.set(xlim=ends, ylim=ends, xlabel=f"Measured {quantity}", ylabel=f"Predicted {quantity}")
    style.legend(figure, axis, columns=4)
    return figure


def residuals_figure(sets: dict[str, list[Assessment]]) -> Figure:
    """Computed minus measured outlet temperature."""
    figure, (axis,) = style.new_figure(size=style.CARD)
    axis.axhline(0, color="black", linewidth=1)
    for index, (name, points) in enumerate(sets.items()):
        checked = [point for point in points if point.passed is not None]
        residuals = [point.check.residual for point in checked if point.check]
        draw_points(axis, inlet_temperatures(checked), residuals, index, label=name)
    axis.set(xlabel=INLET_TEMPERATURE, ylabel="Outlet temperature,\ncomputed − measured (K)")
    style.legend(figure, axis, columns=5)
    return figure
