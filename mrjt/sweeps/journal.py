"""A sweep's CSV file, which holds every finished case at every moment.

A row has the `case` number, the user's columns, the inputs, `solved_for`, and the JSON keys of the
result. A nested key is written like `expected.high` or `vapor.density_kg_m3`, though those of
`model` stand alone, and `exchanger` describes the joint in words. `warnings` holds texts separated
by a vertical bar, and `notices` holds their codes. If a user's column has the same name as a
result, it is renamed by adding ` (given)`.

`-o` replaces any file but the table of cases. After Ctrl-C the file is put in order; if the process
is killed, the rows remain to be sorted by `case`. The exit status is 0 if any case was solved, 3 if
none was, and 130 after Ctrl-C. It is 2, and nothing is written, if an option or every case is
malformed.
"""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mrjt.host import files


class Journal:
    """Adds rows to a file as they come, so that they outlast a process that is killed.

    A file that is already there stays until the first row. While another program holds it, the
    rows go to a spare file, which is removed once the first can be written again.
    """

    def __init__(self, path: Path) -> None:
        self._path = self._current = path
        self._rows: dict[int, Mapping[str, Any]] = {}

    def add(self, row: Mapping[str, Any]) -> None:
        """Put a row at the end."""
        first, self._rows[row["case"]] = not self._rows, row
        try:
            try:
                self._write(self._current, None if first else row)
            except PermissionError:
                self._current = files.spare_name(self._path)
                self._write(self._current)
        except OSError as error:
            raise files.cannot_write(self._current, error) from error

    def put_in_order(self) -> None:
        """Write the file again, all or nothing, with its rows in the order of their cases."""
        if self._rows:
            with files.replacing(self._path) as scratch:
                self._write(scratch)
                if self._current != self._path:
                    self._current.unlink(missing_ok=True)

    def _write(self, path: Path, row: Mapping[str, Any] | None = None) -> None:
        """One more row, or else all of them anew."""
        rows = [row] if row else [self._rows[case] for case in sorted(self._rows)]
        lines: list[Iterable[object]] = [
            *([] if row else [rows[0].keys()]),
            *(row.values() for row in rows),
        ]
        with path.open("a" if row else "w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(map(self._cell, line) for line in lines)

    def _cell(self, value: Any) -> object:
        try:
            float(value)  # "-5" from a column that was carried through is a number, not a formula
        except (TypeError, ValueError):
            return files.inert(value)
        return value
