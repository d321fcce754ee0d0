"""`mrjt sweep`.

The JSON has `cases`, and the counts `solved`, `failed` and `unfinished`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import mrjt
from mrjt.cli import options, output
from mrjt.errors import InputError, NoSolutionError, choose
from mrjt.host.progress import show_progress
from mrjt.inputs.declaration import Input
from mrjt.inputs.sweeps import ANY_JOB
from mrjt.results.notices import Notice, as_keys, coded

if TYPE_CHECKING:
    import pandas as pd

_INTERRUPTED = 130  # the exit status that shells give to Ctrl-C
_ROWS_SHOWN = 20  # when all are in a file
_FAILURES_SHOWN = 5


def _several(item: Input) -> tuple[Any, None]:
    """An option of another command, as one that is optional and may be repeated."""
    option = typer.Option(metavar=options.metavar_of(item), help=options.help_of(item))
    return Annotated[list[str] | None, option], None


@options.including({name: _several(item) for name, item in ANY_JOB.items()})
def command(
    job: Annotated[str, options.named("tube|state|cooler", "What each case is.")] = "tube",
    cases: Annotated[
        Path | None, options.named("FILE", "A CSV or xlsx table, one case a row.")
    ] = None,
    decimal: Annotated[
        str | None, options.named("point|comma", "The table's decimal mark.")
    ] = None,
    sheet: Annotated[str | None, options.named("NAME", "The table's worksheet.")] = None,
    encoding: Annotated[
        str | None, options.named("NAME", "The table's code page, like cp1251.")
    ] = None,
    csv: Annotated[
        Path | None,
        options.named("FILE.csv", "Save each case as it is finished.", "-o", "--output", "--csv"),
    ] = None,
    plot: Annotated[
        Path | None, options.named("FILE.png|svg|pdf", "Plot what is solved for.")
    ] = None,
    workers: Annotated[
        int | None, options.named("N", "Processes to use; one a core by default.")
    ] = None,
    json: options.Json = False,
    **texts: list[str] | None,
) -> None:
    """Solve many tubes, states or coolers: ranges of any inputs, or a table of cases.

    For tubes, leave out one of --length, --mass-flow, --outlet-pressure and --diameter, and it is
    solved for. With --job state or --job cooler, give the options of that command.

    Each input takes one value, a list (0.6mm,0.7mm) or a range (8bar:16bar:5, which is first,
    last and count), and may be repeated; for several mixtures, repeat --mixture. Every combination
    is solved, for each row of --cases.
    """
    _check_destinations(cases, csv, plot)

    from mrjt import sweeps

    _, kind = choose("job", job, sweeps.JOBS)
    inputs = {
        name: sweeps.parse_values(name, texts[name] or (), kind) for name in ANY_JOB if texts[name]
    }
    table = sweeps.read_table(cases, decimal, sheet, encoding, inputs, kind) if cases else None
    plan = sweeps.make_plan(kind, inputs, table)
    output.print_notices(plan.warnings)
    journal = sweeps.Journal(csv) if csv else None
    total = len(plan.given)
    try:
        with show_progress(f"Solving {total:,} cases") as progress:
            frame = sweeps.run_plan(plan, None, workers, progress, journal.add if journal else None)
    except sweeps.SweepInterrupted as interruption:
        frame = interruption.finished
    if journal:
        journal.put_in_order()

    if json:
        output.print_json(_to_dict(frame, total, plan.warnings))
    elif len(frame):
        with output.among(_remarks(frame)):
            _print_summary(frame, csv)
    if len(frame) < total:
        typer.echo(f"Interrupted after {len(frame):,} of {total:,} cases.", err=True)
        raise typer.Exit(_INTERRUPTED)
    if frame["error"].notna().all():
        raise NoSolutionError(f"No case was solved. The first: {frame['error'][0]}")
    if plot:
        mrjt.plot_sweep(frame, plot)


def _check_destinations(cases: Path | None, csv: Path | None, plot: Path | None) -> None:
    for path in filter(None, (csv, plot)):
        if cases and cases.exists() and path.exists() and path.samefile(cases):
            raise InputError(f"{path} is the table of cases. Choose another name to write to.")
    output.check_outputs(csv, plot)


def _to_dict(frame: "pd.DataFrame", total: int, warnings: list[Notice]) -> dict[str, Any]:
    from mrjt.sweeps import notices_of

    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    failed = int(frame["error"].notna().sum())
    return {
        "cases": [row | as_keys(notices_of(row["notices"], row["warnings"])) for row in rows],
        "solved": len(frame) - failed,
        "failed": failed,
        "unfinished": total - len(frame),
        "backend": ", ".join(frame["backend"].dropna().unique()) or None,
        "mrjt_version": mrjt.__version__,
        "property_model": "; ".join(frame["property_model"].dropna().unique()) or None,
        **as_keys([*warnings, *_remarks(frame)]),
    }


def _print_summary(frame: "pd.DataFrame", csv: Path | None) -> None:
    from mrjt.sweeps import display, main_results, varied_inputs

    shown = frame.head(_ROWS_SHOWN) if csv else frame
    columns = list(dict.fromkeys(["case", *varied_inputs(frame), *main_results(frame)]))
    cells = {display(c).heading: [display(c).cell(value) for value in shown[c]] for c in columns}
    align = "".join(">" if frame[c].dtype.kind in "if" else "<" for c in columns)
    if "choked" in frame:
        outlets = shown["isenthalpic_outlet_temperature_K"]
        cells["Outlet (K)"] = [f"{value:.2f}".replace("nan", "-") for value in outlets]
        cells["Choked"] = list(shown["choked"].map({True: "yes", False: "no"}).fillna("failed"))
    output.print_table([list(cells), *zip(*cells.values(), strict=True)], align=align + ">")
    if len(shown) < len(frame):
        print(f"... and {len(frame) - len(shown):,} more")
    failed = int(frame["error"].notna().sum())
    saved = f" All are in {csv}." if csv else ""
    print(f"\n{len(frame) - failed:,} solved, {failed:,} failed.{saved}")


def _remarks(frame: "pd.DataFrame") -> list[Notice]:
    """The first few failures, and each code of notice once, the commonest first."""
    from mrjt.sweeps import notices_by_code

    failed = frame.dropna(subset="error")
    failures = [f"Case {row.case} failed. {row.error}" for row in failed.itertuples()]
    if more := len(failures[_FAILURES_SHOWN:]):
        failures[_FAILURES_SHOWN:] = [
            f"More failures ({more:,}) are under 'error', with -o or --json."
        ]
    return [*coded(failures, "case-failed"), *notices_by_code(frame)]
