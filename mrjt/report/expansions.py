"""The T-s chart of measured expansions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrjt.experiment.reduction import Chart
from mrjt.properties import State
from mrjt.report import style

_LABEL_ROOM = 0.25  # of a chart's width, added on its left


def chart_figure(chart: Chart, labels: Sequence[str]) -> Figure:
    """Expansions on a T-s chart, under the whole phase envelope and close up."""
    figure, (whole, close) = style.new_figure(2, size=(style.CARD[0], 6.2))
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
        for isobar, color in zip(chart.isobars, (style.GREY, style.ORANGE), strict=False):
            label = f"{isobar[0].pressure / 1e6:.3g} MPa" if isobar else None
            draw(isobar, color=color, linewidth=0.8, label=label, zorder=1)
        axis.set(xlabel="Specific entropy (kJ/(kg K))", ylabel="Temperature (K)")
    if len(labels) > 1:
        _label_inlets(close, labels, [line[0] for line in chart.isenthalps])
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
