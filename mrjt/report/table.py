"""An analysis as files of CSV and LaTeX."""

import csv
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from mrjt.errors import InputError
from mrjt.experiment import Analysis
from mrjt.host import files
from mrjt.report.analysis_tables import tables_of
from mrjt.report.latex import to_latex
from mrjt.report.tabular import Grid


def write_csv(analysis: Analysis, path: str | os.PathLike[str]) -> None:
    """Write the points of an analysis as a CSV file for a spreadsheet, in SI units.

    The table is that of `Analysis.to_frame`, and an uncertainty's column ends in ``_uncertainty``.
    Text that a spreadsheet would run as a formula gets an apostrophe in front.

    Parameters
    ----------
    analysis : Analysis
        The result of `analyze` or `compare`.
    path : str or path
        The file to write.

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> analysis = mrjt.analyze(run)
    >>> mrjt.write_csv(analysis, "points.csv")
    """
    frame = analysis.to_frame().map(files.inert)
    with files.replacing(Path(path)) as scratch:
        frame.to_csv(scratch, index=False, encoding="utf-8-sig", lineterminator="\r\n")


def write_tables(analysis: Analysis, folder: str | os.PathLike[str]) -> list[Path]:
    """Write each table of the report as CSV and as LaTeX, rounded to its uncertainty.

    Parameters
    ----------
    analysis : Analysis
        The result of `analyze` or `compare`.
    folder : str or path
        It is made if it does not exist. Files of the same names in it are replaced.

    Returns
    -------
    list of Path
        The files, such as ``ranking.csv`` and ``ranking.tex``.

    Raises
    ------
    InputError
        If the folder cannot be written, or a table would replace one of the runs' own logs.

    Notes
    -----
    - ``ranking`` has every law, with its error, scatter and bias.
    - ``viscosities`` and ``gradients`` have the error of each law on each group of points, and
      ``scores`` has every score.
    - ``published-1`` and so on have a run's published errors, above the computed ones.
    - ``measurements`` and ``compositions`` have each point as it was measured.
    - ``lengths-by-viscosity`` and ``lengths-by-gradient`` have each point's predicted lengths.
    - ``isenthalpic-check`` and ``budgets`` have each point's check, and the parts of its
      uncertainty.
    - ``causes`` has each cause that would explain a miss, if the composition was inferred.

    In CSV, an uncertainty has a column of its own. A LaTeX file holds a ``table`` with a caption
    and the label ``tab:NAME``. It needs no package, but a wide table shrinks to fit the line only
    if ``graphicx`` is loaded. A table of more than 36 rows is split.

    Labels and names are escaped, so they print as they were written. A character that pdfLaTeX
    cannot set, such as a Chinese one, prints as its code, like ``[U+9EDE]``. LuaLaTeX and XeLaTeX
    are given the character itself, and need a font that has it.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> analysis = mrjt.analyze(run)
    >>> "ranking.tex" in [path.name for path in mrjt.write_tables(analysis, "tables")]
    True
    """
    folder, tables = Path(folder), tables_of(analysis)
    paths = [folder / f"{name}{suffix}" for name in tables for suffix in (".csv", ".tex")]
    _spare_logs(analysis, paths)
    files.make_folder(folder)
    for name, table in tables.items():
        with (
            files.replacing(folder / f"{name}.csv") as scratch,
            scratch.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            csv.writer(file).writerows(zip(*_columns(table), strict=True))
        with files.replacing(folder / f"{name}.tex") as scratch:
            scratch.write_text(to_latex(table), encoding="utf-8")
    return paths


def _spare_logs(analysis: Analysis, paths: Iterable[Path]) -> None:
    logs = {source.name.casefold() for run in analysis.runs.values() for source in run.sources}
    for path in paths:
        if path.name in logs and path.exists():
            raise InputError(f"{path} has the name of a run's own log. Choose another folder.")


def _columns(table: Grid) -> Iterator[list[object]]:
    """Each column under its heading. An uncertainty and a remark have columns of their own."""
    columns = zip(*table.rows, strict=True)
    for heading, cells, has_any in zip(
        table.headings, columns, table.uncertain_columns, strict=True
    ):
        yield [
            files.inert(heading),
            *(files.inert(x.text) if x.is_words else x.text for x in cells),
        ]
        if has_any:
            yield [files.inert(f"{heading}, uncertainty at 95 %"), *(x.uncertainty for x in cells)]
    for heading, text in table.remarks.items():
        yield [heading, *[files.inert(text)] * len(table.rows)]
