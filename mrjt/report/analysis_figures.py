"""Which figures an analysis has, with their captions; and all of them as files."""

import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from mrjt.errors import InputError, MrjtError
from mrjt.experiment import Analysis
from mrjt.experiment.reduction import by_scatter, typical_budget
from mrjt.host import files
from mrjt.report import analysis_plots as plots
from mrjt.report.wording import group_title


class Plan(NamedTuple):
    """A figure that is yet to be drawn. `name` is the stem of its file."""

    name: str
    section: str
    caption: str
    draw: Callable[..., Figure]
    """Takes the analysis, and a path if it is to be saved."""


def write_figures(
    analysis: Analysis,
    folder: str | os.PathLike[str],
    figure_format: str = "pdf",
    progress: Callable[[float], Any] | None = None,
) -> list[Path]:
    """Write each figure of an analysis's report as a file.

    Parameters
    ----------
    analysis : Analysis
        The result of `analyze` or `compare`.
    folder : str or path
        It is made if it does not exist. Files of the same names in it are replaced.
    figure_format : {"pdf", "svg", "png"}, default "pdf"
        The format of the files.
    progress : callable, optional
        It is called with the fraction of the work that is done.

    Returns
    -------
    list of Path
        The files that were written. A figure that cannot be drawn is left out, with a warning.

    Raises
    ------
    InputError
        If the format is unknown, or the folder cannot be written.

    Notes
    -----
    A PDF has embedded TrueType fonts, and a PNG has 300 dots to the inch. A letter, as in
    ``lengths-A``, names a set: the points that share a run, a charge and a kind of composition. The
    table ``measurements`` gives each point's set.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> analysis = mrjt.analyze(run)
    >>> paths = mrjt.write_figures(analysis, "figures", "svg")
    >>> "parity.svg" in [path.name for path in paths]
    True
    """
    folder, suffix, written = Path(folder), files.figure_suffix(figure_format), []
    files.make_folder(folder)
    plans = list(plans_of(analysis))
    for done, plan in enumerate(plans, 1):
        try:
            plan.draw(analysis, path := folder / f"{plan.name}{suffix}")
            written.append(path)
        except InputError:
            raise
        except MrjtError as error:
            warnings.warn(f"The figure {plan.name} could not be drawn: {error}", stacklevel=2)
        if progress:
            progress(done / len(plans))
    return written


def plans_of(analysis: Analysis) -> Iterator[Plan]:
    """Every figure for which the analysis has data."""
    timed = {name: run for name, run in analysis.runs.items() if run.series}
    for number, (name, run) in enumerate(timed.items(), 1):
        caption = f"Timeline of {name}, with its steady windows. Steady means {run.criteria}."
        stem = f"timeline-{number}" if len(timed) > 1 else "timeline"
        yield Plan(stem, "timeline", caption, partial(plots.plot_timeline, run=name))
    if analysis.scores:
        yield from _score_plans(analysis)
    if plots.has_parity(analysis, of_flow=True):
        caption = f"Parity of the flow, with the {analysis.model.two_phase_law}. The band is 10 %."
        yield Plan("parity", "lengths" if analysis.scores else "rig", caption, plots.plot_parity)
    elif plots.has_parity(analysis, of_flow=False):
        caption = "Parity of the outlet temperature, for an isenthalpic tube."
        yield Plan("parity", "check", caption, plots.plot_parity)
    for letter, points in plots.solved_sets(analysis).items():
        caption = (
            f"Lengths of set {letter}, with the {points[0].composition} composition. Each point's "
            "laws are drawn side by side. The bands are 15 and 20 % of the measured length."
        )
        draw = partial(plots.plot_lengths, letter=letter)
        yield Plan(f"lengths-{letter}", "lengths", caption, draw)
    for letter in plots.sampled_sets(analysis):
        caption = f"Set {letter}: the shift of composition from the charge."
        draw = partial(plots.plot_composition, letter=letter)
        yield Plan(f"composition-{letter}", "rig", caption, draw)
    yield Plan("pressures", "rig", "Absolute pressures and their ratio.", plots.plot_pressures)
    if plots.has_parity(analysis, of_flow=False):
        caption = "The isenthalpic check. Above zero, the outlet is colder than it could become."
        yield Plan("isenthalpic-check", "check", caption, plots.plot_isenthalpic_check)
    if any(point.check for point in analysis.points):
        caption = (
            "T-s chart of the isenthalpic expansions, each with its own composition. An envelope "
            "holds for the composition of the point that it names. A dotted line leads to the "
            "measured outlet. On the right, every expansion starts from zero."
        )
        yield Plan("expansions", "expansions", caption, plots.plot_expansions)


def _score_plans(analysis: Analysis) -> Iterator[Plan]:
    basis = f"{group_title(analysis, analysis.leading_group)}: {len(analysis.leading_points)}."
    whiskers = "Error bars show how far the rig's uncertainties alone could move it."
    caption = f"The error of length of every law. {whiskers} {basis}"
    yield Plan("ranking-by-error", "ranking", caption, plots.plot_ranking)
    if by_scatter(analysis.ranking):
        caption = (
            f"Every law's scatter, with each tube's common error set aside. {whiskers} {basis}"
        )
        draw = partial(plots.plot_ranking, by="scatter")
        yield Plan("ranking-by-scatter", "ranking", caption, draw)
    caption = f"The error of length of each viscosity. {whiskers} {basis}"
    yield Plan("viscosities", "viscosities", caption, plots.plot_viscosities)
    if typical_budget(analysis.leading_points):
        caption = f"What each instrument adds to a typical point's uncertainty. {basis}"
        yield Plan("budget", "budgets", caption, plots.plot_budget)
