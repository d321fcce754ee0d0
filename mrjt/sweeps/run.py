"""`sweep`: plans the cases, has them solved, and gathers their rows."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from itertools import chain
from numbers import Integral
from typing import Any, Literal

import pandas as pd

from mrjt.errors import BackendUnavailableError, InputError, choose
from mrjt.host.progress import show_progress
from mrjt.inputs.docstrings import completed
from mrjt.inputs.public import warn_caller, with_keywords
from mrjt.inputs.sweeps import ANY_JOB
from mrjt.results.notices import Notice
from mrjt.sweeps.cores import solve_on_cores
from mrjt.sweeps.executors import DaskClient, as_executor, solve_on_executor
from mrjt.sweeps.notices import notices_by_code
from mrjt.sweeps.plan import Plan, make_plan
from mrjt.sweeps.solve import JOBS, Outcome, Task
from mrjt.sweeps.table import Cases, read_table


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `finished` holds the rows of the cases that were done."""

    def __init__(self, finished: pd.DataFrame) -> None:
        super().__init__(f"{len(finished):,} finished cases are in this exception's `finished`.")
        self.finished = finished


def sweep(
    *,
    job: Literal["tube", "state", "cooler"] | str = "tube",
    cases: Cases | None = None,
    keep_index: bool = False,
    executor: Executor | DaskClient | None = None,
    workers: int | None = None,
    progress: bool | Callable[[float], Any] = False,
    on_row: Callable[[dict[str, Any]], Any] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    **inputs: Any,
) -> pd.DataFrame:
    """Solve many tubes, states or coolers, and give a table with a row for each case.

    The inputs are those of the `job`'s own function. Any of them may be a list or an array. Every
    combination is then solved, and the last keyword changes fastest. A tube is solved for the one
    of `length`, `mass_flow`, `outlet_pressure` and `diameter` that is left out.

    Parameters
    ----------
    job : {"tube", "state", "cooler"}, default "tube"
        Whether each case is one of `predict_length` and its kin, of `state`, or of `cooler`.
    cases : DataFrame, list of dict, str or path, optional
        A table with a column for each input that differs. Each row meets every combination of the
        other inputs. Columns that are no inputs are carried through.
    keep_index : bool, default False
        Whether the result has the index of the DataFrame `cases`. A label is repeated if its row
        meets several combinations. Otherwise an index of your own comes back as a column.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to solve the cases. It is left open.
    workers : int, optional
        With no executor, the most processes to use. The default is one for each core.
    progress : bool or callable, default False
        True to show the progress, or a function to call with the fraction that is done.
    on_row : callable, optional
        It is called with each row, as a dictionary, as soon as that is finished. If the backend
        "auto" has to leave REFPROP, the rows that were solved on it come a second time.
    decimal : {"point", "comma"}, optional
        The decimal mark of a file of cases, if the file leaves it open.
    sheet : str, optional
        The worksheet of a file of cases.
    encoding : str, optional
        The code page of a file of cases, such as "cp1251".

    Returns
    -------
    DataFrame
        The cases in order. The columns are the JSON keys of the job, in SI units. A case that fails
        has empty results, and its reason under "error".

    Raises
    ------
    InputError
        If a keyword's value is malformed, or every case is.
    KeyboardInterrupt
        On Ctrl-C. Its ``finished`` holds the rows that were done.

    Notes
    -----
    The conditions of a sweep of coolers override any machine file, and its rows leave out the stock
    tubes and the sensitivity. In a notebook, the rows that were done before Ctrl-C are
    ``sys.last_value.finished``.

    A sweep starts in your own process. If more than a few seconds of work remain, it starts up to
    `workers` processes, which need no ``__main__`` guard and end with the sweep, even if it is
    killed. The rows are the same whoever solves them, and mixture files are needed only where the
    sweep starts. Give an `executor` processes, since threads take turns in the solver.

    Settings made in CoolProp itself do not reach a worker, so give binary pairs in a mixture file.
    If your program has changed them in CoolProp, a sweep with no executor stays on one core, and
    warns.

    Examples
    --------
    >>> import mrjt
    >>> tubes = mrjt.sweep(
    ...     mixture="R134a", inlet_pressure="14 bar", subcooling="10 K",
    ...     outlet_pressure="1.5 bar", mass_flow="5 kg/h", diameter=["0.7 mm", "0.8 mm"],
    ... )
    >>> tubes["length_m"].round(2).tolist()
    [1.91, 3.84]
    >>> states = mrjt.sweep(
    ...     job="state", mixture="N2:40,CH4:60", pressure="10 bar", temperature=[100, 130, 160]
    ... )
    >>> states["phases"].tolist()
    ['liquid', 'vapor + liquid', 'vapor']
    """
    _, kind = choose("job", job, JOBS)
    if keep_index and not isinstance(cases, pd.DataFrame):
        raise InputError("There is no index to keep. Give the cases as a DataFrame.")
    given = [name for name, value in inputs.items() if value is not None]
    table = None
    if cases is not None:
        table = read_table(cases, decimal, sheet, encoding, given, kind, keep_index)
    plan = make_plan(kind, inputs, table)
    if keep_index and isinstance(cases, pd.DataFrame):
        each = len(plan.given) // len(cases)
        plan = replace(plan, index=cases.index.repeat(each) if each > 1 else cases.index)
    for warning in plan.warnings:
        warnings.warn(warning, stacklevel=2)
    with show_progress("Solving") as shown:
        frame = run_plan(
            plan, executor, workers, shown if progress is True else progress or None, on_row
        )
    warn_caller(notices_by_code(frame))
    return frame


_KEYWORDS = {name: replace(item, annotation=Any) for name, item in ANY_JOB.items()}
vars(sweep)["__signature__"] = with_keywords(sweep, _KEYWORDS)
sweep.__doc__ = completed(sweep, _KEYWORDS)


def run_plan(
    plan: Plan,
    executor: Executor | DaskClient | None = None,
    workers: int | None = None,
    progress: Callable[[float], None] | None = None,
    on_row: Callable[[dict[str, Any]], None] | None = None,
) -> pd.DataFrame:
    """The rows of a plan. The arguments are those of `sweep`."""
    if executor is not None and workers is not None:
        raise InputError("An executor has its own workers. Give `executor` or `workers`, not both.")
    if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
        raise InputError(f"The number of workers must be a whole number from 1, not {workers!r}.")
    rows: dict[int, dict[str, Any]] = {}

    def solve(tasks: list[Task], refused: list[Outcome], note: Notice | None = None) -> None:
        if executor is None:
            outcomes = solve_on_cores(tasks, workers)
        else:
            outcomes = solve_on_executor(tasks, as_executor(executor))
        with closing(outcomes):
            for outcome in _unless_all_malformed(chain(refused, outcomes)):
                rows[outcome.place] = row = plan.row(outcome)
                if note:
                    row["warnings"] = " | ".join(filter(None, [note, row["warnings"]]))
                    row["notices"] = " | ".join(filter(None, [note.code, row["notices"]]))
                if on_row:
                    on_row(row)
                if progress:
                    progress(len(rows) / len(plan.given))

    try:
        solve(plan.tasks, plan.refused)
        auto = [task for task in plan.tasks if task.arguments.get("backend", "auto") == "auto"]
        if {"refprop", "coolprop"} <= {rows[task.place]["backend"] for task in auto}:
            again = [task for task in auto if rows[task.place]["backend"] == "refprop"]
            changed = [t._replace(arguments={**t.arguments, "backend": "coolprop"}) for t in again]
            solve(
                changed,
                [],
                Notice(
                    "backend-fallback",
                    "CoolProp was used in place of REFPROP, as other cases needed it.",
                ),
            )
    except KeyboardInterrupt:
        raise SweepInterrupted(plan.frame(rows.values())) from None
    return plan.frame(rows.values())


def _unless_all_malformed(outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    """The outcomes, once one shows that the request makes sense. Else the first case's error."""
    held, rest = [], iter(outcomes)
    for outcome in rest:
        held.append(outcome)
        if not isinstance(outcome.error, InputError | BackendUnavailableError):
            yield from chain(held, rest)
            return
    error = min(held, key=lambda outcome: outcome.place).error
    assert error
    raise error
