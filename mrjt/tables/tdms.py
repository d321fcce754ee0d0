"""National Instruments TDMS files: groups of channels, scaled, with their timing as properties."""

from statistics import mode
from typing import Any

import numpy as np
from nptdms import TdmsFile
from numpy.typing import NDArray

from mrjt.errors import InputError
from mrjt.tables.columns import number_column, text_column, time_column
from mrjt.tables.headings import Heading, with_unit
from mrjt.tables.reading import Reading
from mrjt.tables.table import Column


def read_tdms(reading: Reading) -> list[Column]:
    """The channels of one group that share a time base, and their times."""
    try:
        file = TdmsFile.read(reading.path)
        data = {
            group.name: channels
            for group in file.groups()
            if (channels := {channel: channel[:] for channel in group.channels() if len(channel)})
        }
    except Exception as error:  # npTDMS raises many unrelated classes for a damaged file
        raise InputError(f"it is a damaged TDMS file ({error}). Export it again.") from error
    if file.file_status.incomplete_final_segment:
        reading.notes.append("The file is cut off, so its last readings are lost.")
    channels = data[reading.choose_sheet("group", list(data))]

    timing = mode(map(_timing, channels))
    for channel in list(channels):
        if _timing(channel) != timing and channels[channel].dtype.kind != "M":
            reading.notes.append(f"{channel.name!r} is left out: it was sampled at other times.")
            del channels[channel]
    rows = max(map(len, channels.values()))
    columns = [_column(channel, values, rows, reading) for channel, values in channels.items()]
    timed = any(column.kind == "time" or column.name.casefold() == "time" for column in columns)
    return columns if timed or not timing[0] else [_times(rows, *timing, reading), *columns]


def _timing(channel: Any) -> tuple[float, float, np.datetime64 | None]:
    """The interval and the offset in seconds, and the start."""
    given = channel.properties.get
    return given("wf_increment", 0.0), given("wf_start_offset", 0.0), given("wf_start_time")


def _times(
    rows: int, interval: float, offset: float, start: np.datetime64 | None, reading: Reading
) -> Column:
    seconds = offset + interval * np.arange(rows, dtype=float)
    note = f"'Time' is built from the file's sampling interval of {interval:g} s"
    if start is None or start < np.datetime64("1970"):  # LabVIEW's clock starts in 1904
        reading.notes.append(f"{note}.")
        return number_column(Heading("Time", "s"), seconds, reading)
    reading.notes.append(f"{note}, and is in UTC.")
    return time_column("Time", start + np.round(seconds * 1e9).astype("m8[ns]"))


def _column(channel: Any, values: NDArray[Any], rows: int, reading: Reading) -> Column:
    def padded(gap: Any, dtype: Any) -> NDArray[Any]:
        return np.concatenate([values.astype(dtype), np.full(rows - len(values), gap, dtype)])

    heading = with_unit(channel.name, str(channel.properties.get("unit_string", "")), reading.notes)
    if len(values) < rows:
        reading.notes.append(f"{heading.name!r} ends after {len(values):,} of {rows:,} rows.")
    if values.dtype.kind in "biuf":
        return number_column(heading, padded(np.nan, float), reading)
    if values.dtype.kind == "M":
        reading.notes.append(f"{heading.name!r} is in UTC.")
        return time_column(heading.name, padded("NaT", "M8[ns]"))
    values = values.astype(str)
    return text_column(heading, padded("", object))
