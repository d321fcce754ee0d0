"""`mrjt inspect`.

The JSON has `format`, `rows`, and `channels`, each with `name`, `unit`, `kind`, `first`, `last`,
`minimum`, `maximum` and `missing`, in the log's own units. Several files are listed under `logs`,
each with its `file`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mrjt.cli import options, output
from mrjt.host.progress import show_progress
from mrjt.results.notices import coded

if TYPE_CHECKING:
    from mrjt.experiment.logs import Log


def command(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="LOG...", help="CSV, TSV, xlsx, lvm, TDMS, BenchLink or TOA5 files."
        ),
    ],
    decimal: Annotated[str | None, options.named("point|comma", "The decimal mark.")] = None,
    date_order: Annotated[
        str | None, options.named("dmy|mdy|ymd", "How dates are written.")
    ] = None,
    sheet: Annotated[str | None, options.named("NAME", "The worksheet, or the TDMS group.")] = None,
    encoding: Annotated[
        str | None, options.named("NAME", "The text encoding, such as cp1251.")
    ] = None,
    write_rig: Annotated[
        Path | None, options.named("rig.toml", "Write a starting description of the rig.")
    ] = None,
    force: options.Force = False,
    json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object, in the log's own units.")
    ] = False,
) -> None:
    """Show what is read from a rig's logs.

    The format is found from the file. --decimal, --date-order, --sheet and --encoding are needed
    only where it leaves them open.
    """
    from mrjt.experiment import BLANK, write_starter
    from mrjt.experiment.logs import read_log

    settings: dict[str, Any] = {
        "decimal": decimal and decimal.strip().casefold(),
        "date_order": date_order and date_order.strip().casefold(),
        "sheet": sheet,
        "encoding": encoding,
    }
    logs = []
    for path in paths:
        with show_progress(f"Reading {path.name}") as report:
            logs.append(read_log(path, **settings, progress=report, guess_dates=True))
    if write_rig:
        write_starter(logs, write_rig, settings, force=force)
    if json:
        each = [{"file": str(log.path)} | log.summary() for log in logs]
        output.print_json(logs[0].summary() if len(logs) == 1 else {"logs": each})
        return
    for log in logs:
        print(end="" if log is logs[0] else "\n")
        _print_summary(log)
    if write_rig:
        print(f'\nWrote {write_rig}. Replace every "{BLANK}" in it, and check its columns.')


def _print_summary(log: "Log") -> None:
    print(f"{log.path}: {log.format}, {log.rows:,} row{'s' * (log.rows != 1)}\n")
    keys = ("name", "unit", "kind", "first", "last", "minimum", "maximum", "missing")
    rows = [[key.capitalize() for key in keys]]
    for channel in log.summary()["channels"]:
        rows.append([channel["name"], *(_cell(channel[key]) for key in keys[1:])])
    output.print_table(rows, align="<<<>>>>>")
    notices = coded(log.notes, "file-reading")
    if notes := [notice for notice in notices if notice.level == "note"]:
        print("", *notes, sep="\n")
    output.print_notices(notice for notice in notices if notice.level != "note")


def _cell(value: float | str | None) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    text = "" if value is None else str(value)
    return text if len(text) <= 30 else text[:27] + "..."
