"""A table saved in any dialect is read back with the same values."""

import csv
import datetime
import io
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings, strategies as st
from nptdms import ChannelObject, TdmsWriter

from mrjt.errors import InputError
from mrjt.experiment.logs import read_log

CHANNELS = [("T in", "K"), ("T out", "°C"), ("P", "bar"), ("Débit", "kg/h"), ("N2", "%")]
STAMPS = {
    "%Y-%m-%dT%H:%M:%S": "ymd",
    "%Y/%m/%d %H:%M:%S.%f": "ymd",
    "%d.%m.%Y %H:%M:%S": "dmy",
    "%d/%m/%y %H:%M:%S": "dmy",
    "%m/%d/%Y %I:%M:%S %p": "mdy",
    "%d %b %Y %H:%M:%S": "dmy",
}

readings = st.integers(-(10**8), 10**8).map(lambda n: n / 1000)
moments = st.integers(0, 10**9).map(
    lambda seconds: datetime.datetime(2001, 1, 1) + datetime.timedelta(seconds=seconds)
)


@st.composite
def tables(draw):
    """Channels, and rows of a time and one reading or gap for each channel."""
    channels = draw(st.lists(st.sampled_from(CHANNELS), min_size=1, unique=True))
    first = st.tuples(moments, *[readings] * len(channels))
    other = st.tuples(moments, *[readings | st.none()] * len(channels))
    return channels, [draw(first), *draw(st.lists(other, max_size=8))]


dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t"),
        "decimal": st.sampled_from(["point", "comma"]),
        "number": st.sampled_from(["{!r}", "{:.3f}", "{:+.9E}"]),
        "gap": st.sampled_from(["", "NaN", "n/a", "-9.9E+37", "OVER"]),
        "stamp": st.sampled_from(sorted(STAMPS)),
        "units": st.sampled_from(["{} [{}]", "{} ({})", "row"]),
        "title": st.sampled_from([[], [["Run 7"], []], [["Operator", "Ada"], ["Rate:", "5"]]]),
        "blank_rows": st.booleans(),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    }
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("logs") / "log"


def header(channels, style):
    if style == "row":
        return list(zip(("Time", ""), *channels, strict=True))
    return [["Time", *(style.format(*channel) for channel in channels)]]


def as_text(table, dialect):
    def cell(value):
        text = dialect["gap"] if value is None else dialect["number"].format(value)
        return text.replace(".", ",") if dialect["decimal"] == "comma" else text

    channels, rows = table
    stream = io.StringIO()
    writer = csv.writer(
        stream,
        delimiter=dialect["separator"],
        quoting=dialect["quoting"],
        lineterminator=dialect["line_end"],
    )
    writer.writerows(dialect["title"] + header(channels, dialect["units"]))
    for moment, *values in rows:
        writer.writerow([moment.strftime(dialect["stamp"]), *map(cell, values)])
        writer.writerows([[]] * dialect["blank_rows"])
    return stream.getvalue().encode(dialect["encoding"])


def assert_holds(log, table):
    channels, rows = table
    times, *columns = zip(*rows, strict=True)
    assert [(c.name, c.unit) for c in log.columns] == [("Time", ""), *channels]
    np.testing.assert_array_equal(log.columns[0].values, np.array(times, "M8[ns]"))
    for column, values in zip(log.columns[1:], columns, strict=True):
        np.testing.assert_allclose(column.values, np.array(values, float), rtol=1e-15)
        assert column.missing == values.count(None)


@settings(max_examples=150)
@given(tables(), dialects)
def test_text_in_any_dialect(path, table, dialect):
    path.write_bytes(as_text(table, dialect))
    log = read_log(path, decimal=dialect["decimal"], date_order=STAMPS[dialect["stamp"]])
    assert_holds(log, table)


@settings(max_examples=150)
@given(tables(), dialects)
def test_without_options_text_is_read_rightly_or_called_ambiguous(path, table, dialect):
    path.write_bytes(as_text(table, dialect))
    try:
        assert_holds(read_log(path), table)
    except InputError as error:
        assert "is ambiguous" in str(error)


@settings(max_examples=150)
@given(tables(), dialects, st.data())
def test_a_damaged_file_gives_whole_columns_or_an_input_error(path, table, dialect, data):
    content = as_text(table, dialect)
    start, end = (data.draw(st.integers(0, len(content))) for _ in range(2))
    path.write_bytes(content[:start] + data.draw(st.binary(max_size=3)) + content[end:])
    with suppress(InputError):
        log = read_log(path)
        assert {len(column.values) for column in log.columns} == {log.rows}


@given(tables(), st.sampled_from(["{} [{}]", "row"]))
def test_xlsx(path, table, style):
    book = openpyxl.Workbook()
    for row in [["Run 7"], *header(table[0], style), *table[1]]:
        book.active.append(row)
    book.save(path)
    assert_holds(read_log(path), table)


@given(tables())
def test_tdms(path, table):
    times, *columns = zip(*table[1], strict=True)
    objects = [ChannelObject("Rig", "Time", np.array(times, "M8[us]"))] + [
        ChannelObject("Rig", name, np.array(values, float), {"unit_string": unit})
        for (name, unit), values in zip(table[0], columns, strict=True)
    ]
    with TdmsWriter(path) as writer:
        writer.write_segment(objects)
    assert_holds(read_log(path), table)
