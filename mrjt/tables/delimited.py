"""Text logs: plain CSV and TSV, and the BenchLink and TOA5 kinds of them."""

import re
from datetime import date, timedelta

from mrjt.errors import InputError
from mrjt.tables.body import read_body
from mrjt.tables.columns import interpret
from mrjt.tables.header import Rows
from mrjt.tables.layout import Layout, find_layout, layout_at
from mrjt.tables.reading import Reading
from mrjt.tables.table import Column
from mrjt.tables.text import Text

_FORMATS = {"\t": "TSV", " ": "space-separated text"}


def read_delimited(text: Text) -> tuple[str, list[Column]]:
    """The name of the format, and the columns."""
    rows = text.rows()
    if rows[0][:1] == ["TOA5"]:
        return "TOA5", _toa5(text, rows)
    starts = [row[0].strip() if row else "" for row in rows]
    if "Scan" in starts and "Total Channels:" in starts:
        return "BenchLink", _benchlink(text, rows, starts.index("Scan"))
    name = _FORMATS.get(text.separator, "CSV")
    if text.rewrites and text.separator == "\t":
        name = "text aligned with tabs"
    return name, _columns(text, rows, find_layout(rows, text.reading))


def _columns(text: Text, rows: Rows, layout: Layout) -> list[Column]:
    return interpret(read_body(text, layout, rows, text.blocks(layout.start)), text.reading)


def _toa5(text: Text, rows: Rows) -> list[Column]:
    """Campbell Scientific's four header rows: station, names, units and processing."""
    filled = [index for index, row in enumerate(rows) if len(row) > 1]
    if len(filled) < 4:
        raise InputError("its TOA5 header is incomplete. Export the table again.")
    layout = layout_at(rows, filled[1], filled[2], filled[3] + 1, text.reading)
    headings = [h._replace(unit="") if h.unit in ("TS", "RN") else h for h in layout.headings]
    return _columns(text, rows, Layout(headings, rows[: layout.start], layout.start))


def _benchlink(text: Text, rows: Rows, header: int) -> list[Column]:
    """Keysight's export, without the alarm columns in which no alarm was raised."""
    reading = text.reading
    if reading.date_order is None and len(rows) > header + 1:
        _date_order_from_title(" ".join(rows[0]), " ".join(rows[header + 1]), reading)
    columns = _columns(text, rows, layout_at(rows, header, None, header + 1, reading))
    quiet = [c for c in columns if re.fullmatch(r"Alarm \d+", c.name) and not c.values.any()]
    if quiet:
        reading.notes.append("The alarm columns that show no alarm are left out.")
    return [column for column in columns if column not in quiet]


def _date_order_from_title(title: str, first_scan: str, reading: Reading) -> None:
    """BenchLink's own title has the month first, while the scans follow the computer's locale."""
    slashed = r"\b(\d\d?)/(\d\d?)/(\d{4}) \d"
    titled, scanned = re.search(rf"Data .*{slashed}", title), re.search(slashed, first_scan)
    if not (titled and scanned):
        return
    first, second, year = map(int, scanned.groups())
    try:
        start = date(int(titled[3]), int(titled[1]), int(titled[2]))
        dates = {"dmy": date(year, second, first), "mdy": date(year, first, second)}
    except ValueError:  # a day above 12 settles the order by itself
        return
    for order, day in dates.items():
        if first != second and timedelta(0) <= day - start <= timedelta(1):
            reading.date_order = order
            reading.notes.append(
                f"Dates are read as {order}, which starts the scans on {day}, as the title does."
            )
