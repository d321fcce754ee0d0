"""How commands print: results to standard output, and warnings to standard error."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

EARLY: list[str] = []
"""The warnings that this command gave before it had a result."""


def warn(text: str) -> None:
    """Print a warning now, and keep it for the JSON."""
    EARLY.append(text)
    print_warnings([text])


def print_json(result: Mapping[str, Any]) -> None:
    """One JSON object. A NaN is a fault, and raises."""
    if "warnings" in result:
        result = {**result, "warnings": [*EARLY, *result["warnings"]]}
    print(json.dumps(result, indent=2, allow_nan=False))


def print_warnings(warnings: Iterable[str]) -> None:
    """Each warning on a line of its own, after the result."""
    sys.stdout.flush()
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_table(rows: Iterable[Sequence[str]], align: str = "", indent: str = "") -> None:
    """Rows in columns, never cut or wrapped. `align` has "<" or ">" for the first columns."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table.grid(padding=(0, 2))
    for row in rows:
        table.add_row(*(Text(" ".join(cell.split())) for cell in row))
    for column, side in zip(table.columns, align, strict=False):
        column.justify = "right" if side == ">" else "left"
    for line in Console(width=100_000, force_jupyter=False).render_lines(table, pad=False):
        print((indent + "".join(segment.text for segment in line)).rstrip())
