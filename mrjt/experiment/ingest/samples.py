"""A chromatograph's results, from a sheet with a time or a point and a column for each fluid."""

import datetime
from pathlib import Path
from typing import Any

import numpy as np

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.ingest.channels import unit_of
from mrjt.experiment.ingest.clocks import UNIX
from mrjt.experiment.ingest.sources import Given, open_log, settings
from mrjt.experiment.logs import Column, Log, clock_columns, fluid_columns
from mrjt.experiment.rig import Moment, RigFile, SampleTable

_POINT = ("point", "label")
_SCALES = {"ppm": 1e-4}  # to percent


def read_samples(path: Path, rig: RigFile, warnings: list[str]) -> list[SampleTable]:
    """Each row of the sheet that has fractions, as if it were listed in rig.toml."""
    try:
        log, _ = open_log(Given(path), rig)
        notes = [note for note in log.notes if "has no dates" not in note]
        fluids = _fluids(log, rig.mixture.basis)
        key, column = _place(log, rig)
        places = _labels(column) if key == "point" else _moments(column, rig, log, notes)
    except InputError as error:
        raise InputError(f"mixture.samples: {error}") from None
    if unused := [
        c.name for c in log.columns if c.kind == "number" and c not in (column, *fluids.values())
    ]:
        notes.append(f"These columns name no fluid, and were left out: {', '.join(unused)}.")
    table = np.column_stack([c.values * _SCALES.get(c.unit, 1.0) for c in fluids.values()])
    samples = []
    for number, (at, row) in enumerate(zip(places, table, strict=True), 1):
        if at is None or np.isnan(row).all():
            notes.append(
                f"Sample {number} has no {key if at is None else 'fractions'}, and was left out."
            )
        else:
            fractions = dict(zip(fluids, np.nan_to_num(row).tolist(), strict=True))
            samples.append(SampleTable.model_construct(composition=fractions, **{key: at}))
    warnings += (f"{path.name}: {note}" for note in notes)
    return samples


def _fluids(log: Log, basis: str) -> dict[str, Column]:
    fluids = fluid_columns(log)
    if not fluids:
        raise InputError(
            f"no column of {log.path} is named for a fluid, such as N2 or methane. Give each "
            "fluid a column, and each sample a row."
        )
    for column in fluids.values():
        unit = column.unit.casefold()
        stated = "mass" if "wt" in unit or "mass" in unit else "mole" if "mol" in unit else basis
        if stated != basis:
            raise InputError(
                f'{column.name!r} in {log.path} is in {column.unit}, but the basis is "{basis}". '
                f'Set basis = "{stated}" under [mixture], and give the charge likewise.'
            )
    return fluids


def _place(log: Log, rig: RigFile) -> tuple[str, Column]:
    """Whether a "time" or a "point" places each sample, and its column."""
    if own := settings(log.path, rig).time:
        return "time", log.column(own.column)
    points = [c for c in log.columns if c.name.casefold() in _POINT and c.missing < log.rows]
    if rig.is_series and (clocks := clock_columns(log)) and not (points and not points[0].missing):
        return "time", clocks[0]
    if not points:
        wanted = "Time or Point" if rig.is_series else "Point, since the log has no times"
        raise InputError(
            f"{log.path} does not say where its samples belong. Add a column {wanted}."
        )
    return "point", points[0]


def _labels(column: Column) -> list[Any]:
    cells = column.values.tolist()
    return [(f"{c:.15g}" if c == c else None) if isinstance(c, float) else c or None for c in cells]


def _moments(column: Column, rig: RigFile, log: Log, notes: list[str]) -> list[Any]:
    own = settings(log.path, rig)
    moments: list[Moment | None] = []
    if column.kind == "time":
        for stamp in column.values.astype("M8[us]").tolist():
            moved = stamp and stamp + datetime.timedelta(seconds=own.clock_offset)
            moments.append(moved.time() if stamp and stamp.year == UNIX.year else moved)
        return moments
    if column.kind == "text":
        raise InputError(f"{column.name!r} in {log.path} holds text, where times are needed.")
    scale = unit_of("logs.time", own.time.unit if own.time else None, column, units.TIME, notes)[
        1
    ].scale
    for seconds in (column.values * scale + own.clock_offset).tolist():
        if own.start and seconds == seconds:
            moments.append(own.start + datetime.timedelta(seconds=seconds))
        else:
            moments.append(seconds if seconds == seconds else None)
    return moments
