"""A sweep, as a figure."""

import os
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mrjt.errors import InputError, suggestion
from mrjt.inputs import docstrings
from mrjt.report import style
from mrjt.sweeps import display, main_results, varied_inputs

_MOST_CURVES = 12
_MOST_PANELS = 6


@docstrings.plot
def plot_sweep(
    frame: pd.DataFrame,
    path: str | os.PathLike[str] | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    ax: style.AxesLike | None = None,
) -> Figure:
    """Draw one column of a sweep against another.

    A grid has a curve for each value of its other inputs, up to twelve in each of six panels. Other
    cases are drawn as points. A marker is hollow where a tube's flow is not choked.

    Parameters
    ----------
    frame : DataFrame
        The result of `sweep`.
    x : str, optional
        The column to draw across. The default is the input with the most values.
    y : str, optional
        The column to draw upward. The default is what a tube was solved for, a cooler's specific
        cooling, or a state's temperature, pressure or density, whichever was not given.
    ax : Axes or several, optional
        Where to draw: one Axes for all the curves, or one for each panel.

    Examples
    --------
    >>> import mrjt
    >>> tubes = mrjt.sweep(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", mass_flow="5 kg/h", diameter=["0.7 mm", "0.8 mm"],
    ... )
    >>> from matplotlib.figure import Figure
    >>> left, right = Figure().subplots(1, 2)
    >>> figure = mrjt.plot_sweep(tubes, ax=left)
    >>> figure = mrjt.plot_sweep(tubes, y="exit_quality", ax=right)
    >>> left.get_xlabel(), left.get_ylabel()
    ('Diameter (mm)', 'Length (m)')
    """
    for column in filter(None, (x, y, "error")):
        if column not in frame:
            hint = suggestion(column, map(str, frame.columns))
            raise InputError(f"The sweep has no column {column!r} to plot.{hint}")
    solved = frame[frame["error"].isna()]
    if solved.empty:
        raise InputError("No case was solved, so there is nothing to plot.")
    y = y or next(iter(main_results(solved)), None)
    if y is None:
        raise InputError("The table has none of a sweep's main results. Name a column as y.")
    varied = [column for column in varied_inputs(frame) if column != y]
    varied.sort(key=lambda column: (not _is_scale(frame[column]), -frame[column].nunique()))
    x = x or (varied[0] if varied else "case")
    others = [column for column in varied if column != x]
    has_one_axis = ax is not None and np.array(ax, dtype=object).size == 1
    by_panel = others[-1:] if len(others) > 1 else []
    if len(_groups(frame, by_panel)) > _MOST_PANELS or has_one_axis:
        by_panel = []
    by_curve = [column for column in others if column not in by_panel]
    curves = list(_groups(frame, by_curve))
    is_grid = len(_groups(frame, others)) * frame[x].nunique(dropna=False) == len(frame)
    joined = is_grid and len(curves) <= _MOST_CURVES
    if not joined:
        by_panel = []
        by_curve = [c for c in others if frame[c].nunique() <= len(style.COLORS)][-1:]
        curves = list(_groups(frame, by_curve))

    panels = _groups(frame, by_panel)
    columns = len(panels) if len(panels) < 4 or ax is not None else (len(panels) + 1) // 2
    rows = -(-len(panels) // columns)
    size = (max(7.0, 3.8 * columns), 1.6 + 3.4 * rows)
    figure, axes = style.new_figure(rows, columns, size, sharex=True, ax=ax)
    for axis, (title, panel) in zip(axes, panels.items(), strict=False):
        for label, curve in _groups(panel, by_curve).items():
            _draw(axis, curve, x, y, joined, style.series(curves.index(label)), label)
        if title:
            axis.set_title(style.literal(title), fontsize=10)
        axis.set_xlabel(style.literal(display(x).heading))
        axis.set_ylabel(style.literal(display(y).heading))
        if ax is None:
            axis.sharey(axes[0])
    for axis in axes[len(panels) :]:
        axis.remove()
    if ax is None:
        axes[0].autoscale()
    short = max(map(len, curves)) < 28
    style.legend(figure, axes[0], columns=min(len(curves), 3 if short else columns))
    style.title(figure, _title(frame, solved, [y, *varied], int(13 * size[0])), size=10)
    return style.save(figure, path)


def _is_scale(values: pd.Series) -> bool:
    """Whether every case has a place on a numbered axis; a straight tube has no coil diameter."""
    return values.dtype.kind in "if" and not values.hasnans


def _groups(frame: pd.DataFrame, columns: list[str]) -> dict[str, pd.DataFrame]:
    """The rows that share their values in these columns, under those values in words."""
    if not columns:
        return {"": frame}
    return {
        ", ".join(display(c).phrase(value) for c, value in zip(columns, key, strict=True)): rows
        for key, rows in frame.groupby(columns, sort=False, dropna=False)
    }


def _draw(
    axis: Axes, rows: pd.DataFrame, x: str, y: str, joined: bool, look: dict[str, Any], label: str
) -> None:
    numeric = rows[x].dtype.kind in "if"
    rows = rows.sort_values(x) if numeric else rows
    across, up = _plotted(rows, x), _plotted(rows, y)
    line = "-" if joined and numeric else ""
    axis.plot(across, up, linestyle=line, label=style.literal(label), **look)
    if "choked" in rows:
        free = ~rows["choked"].astype("boolean").fillna(True).to_numpy(bool)
        axis.plot(across[free], up[free], linestyle="", markerfacecolor="white", **look)
    if not numeric and across.str.len().max() > 12:
        axis.tick_params("x", labelrotation=15, labelsize=8)


def _plotted(rows: pd.DataFrame, column: str) -> pd.Series:
    shown = display(column)
    if rows[column].dtype.kind in "if":
        return rows[column] * shown.scale
    return rows[column].astype(object).map(shown.cell).map(style.literal)


def _title(frame: pd.DataFrame, solved: pd.DataFrame, drawn: list[str], width: int) -> str:
    fixed = [c for c in frame.attrs.get("inputs", ()) if c in frame and c not in drawn]
    held = ", ".join(display(column).phrase(solved[column].iloc[0]) for column in fixed)
    notes = []
    if "choked" in solved and not solved["choked"].all():
        notes.append("Hollow markers are not choked.")
    if failed := len(frame) - len(solved):
        notes.append(f"{failed:,} of {len(frame):,} cases failed, and are left out.")
    return style.literal("\n".join([*textwrap.wrap(held, width), " ".join(notes)]).strip())
