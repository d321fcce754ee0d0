"""From a log's column to a channel: which column a rig means, and in what unit.

If the log and the rig both give a unit, they must agree, except that the rig may declare a plain
`bar` or `psi` to be gauge. A `gain` overrides the log's unit, so `gain = 1` corrects a mislabelled
column. An uncertainty in percent of the reading is of what the instrument shows, such as the gauge
pressure or the degrees Celsius.
"""

import math
import re

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment.logs import Column, Log
from mrjt.experiment.rig import ChannelTable, RigFile, is_gauge
from mrjt.experiment.run import Channel
from mrjt.results.notices import Notice

_SIGNAL = re.compile(r"[mk]?(v|a|volts?|amps?|ohms?|ω|hz) ?(dc|ac)?|%")
_SAYS_ABSOLUTE = re.compile(r"(pa|bar|psi)\s*\(?(a|abs)\)?")


def check_shared(owner: str, role: str, rig: RigFile) -> None:
    """Only a rotameter's gas may be described by a sensor that already has another role."""
    first, second = rig.channels.measured[owner], rig.channels.measured[role]
    both = f"channels.{owner} and channels.{role} both name the column {first.column!r}."
    if not role.startswith("meter_") or first.dimension is not second.dimension:
        raise InputError(f"{both} Give each its own.")
    for key in second.model_fields_set - {"column"}:
        if getattr(first, key) != getattr(second, key):
            raise InputError(f"{both} That is one sensor, so leave the {key} out of {role}.")


def find_column(log: Log, name: str, key: str) -> Column:
    """The column of this name. An error names the `key` of rig.toml."""
    try:
        return log.column(name)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def find_numbers(log: Log, name: str, key: str) -> Column:
    """The same, for a column that must hold numbers."""
    column = find_column(log, name, key)
    if column.kind == "number":
        return column
    texts = [str(cell) for cell in column.values[:1000] if cell != ""]
    example = min(texts, key=lambda text: bool(re.fullmatch(r"[-+\d.]+", text)), default="")
    raise InputError(
        f"{key}: the column {column.name!r} of {log.path} holds "
        f"{'dates' if column.kind == 'time' else 'text'}, such as {example!r}, where numbers are "
        "needed. Name another column, or correct the log."
    )


def channel_of(
    role: str, table: ChannelTable, column: Column, atmosphere: float, warnings: list[str]
) -> Channel:
    """How the column's numbers become the SI values of its role."""
    key = f"channels.{role}"
    if table.gain is None:
        text, unit = unit_of(key, table.unit, column, table.dimension, warnings)
    else:
        assert table.unit
        text, unit = column.unit, units.parse_unit(table.unit, table.dimension)
    gauge = is_gauge(unit, table.dimension)
    zero = atmosphere if gauge else unit.offset
    scale, offset = (table.gain or 1.0) * unit.scale, (table.offset or 0.0) * unit.scale + zero
    sensor = f"{column.name} in {table.file}" if table.file else column.name
    return Channel(sensor, text, scale, offset, zero, gauge, table.uncertainty)


def unit_of(
    key: str, stated: str | None, column: Column, dimension: units.Dimension, warnings: list[str]
) -> tuple[str, units.Unit]:
    """The unit of a column, from the rig or the log. Where both give one, they must agree."""
    try:
        logged = units.parse_unit(column.unit, dimension)
    except InputError:
        logged = None
    if dimension is units.MASS_FLOW and units.is_unit_of(column.unit, units.STANDARD_FLOW):
        raise InputError(
            f"{key}: {column.name!r} is in {column.unit}, which is a flow of volume and not of "
            "mass. For a thermal meter, call the channel standard_flow and add a [thermal_meter] "
            "table. For a rotameter, call it volume_flow and add a [rotameter] table."
        )
    if stated is None:
        if logged is None:
            found = f"the unit {column.unit!r}" if column.unit else "no unit"
            serials = ', or "days" for date serial numbers' if dimension is units.TIME else ""
            raise InputError(
                f"{key}: the log gives {column.name!r} {found}. Add its unit of {dimension.name} "
                f'to the channel, such as unit = "{dimension.si_unit}"{serials}.'
            )
        return column.unit, logged
    unit = units.parse_unit(stated, dimension)
    label = column.unit.casefold()
    if logged is None:
        agree = not _SIGNAL.fullmatch(label)
        if label and agree:
            text = (
                f"The log gives {column.name!r} the unit {column.unit!r}, which is not one of "
                f"{dimension.name}. It was read in {stated}, as the rig says."
            )
            warnings.append(Notice("suspect-readings", text))
    else:
        # Loggers write a plain "bar" for gauge and absolute transducers alike.
        open_to_gauge = is_gauge(unit, dimension) and not _SAYS_ABSOLUTE.search(label)
        agree = math.isclose(unit.scale, logged.scale) and (
            open_to_gauge or math.isclose(unit.offset, logged.offset)
        )
    if not agree:
        remedy = "" if dimension is units.TIME else (
            " If the column is a raw signal or is mislabelled, give the channel a gain, the "
            f"{stated} in one logged unit; gain = 1 takes the numbers as they are."
        )  # fmt: skip
        raise InputError(
            f"{key}: the rig says that {column.name!r} is in {stated}, but the log says "
            f"{column.unit}. Correct or remove the rig's unit.{remedy}"
        )
    return stated, unit
