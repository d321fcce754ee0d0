"""The run file: HDF5 in the layout of docs/run-file.md.

Every later release must open what this one writes. So each name in the file is spelled out here
and never taken from a field's name, and the file holds resolved SI values: reading it involves
neither rig.toml's syntax nor the search for steady windows.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from mrjt import files
from mrjt.errors import InputError
from mrjt.experiment.run import (
    ROLES,
    Accuracy,
    Average,
    Channel,
    Estimate,
    Floats,
    Point,
    Published,
    Rig,
    Rotameter,
    Run,
    Source,
)
from mrjt.properties import Mixture, Pair, resolve

FORMAT = "mrjt-run"
VERSION = 1

_HDF5_RELEASE = ("v110", "v110")  # the oldest in which all metadata carries checksums
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_CHUNK = 8192  # numbers; checksumming larger chunks is up to three times slower
_PAIR_PARAMETERS = ("beta_t", "gamma_t", "beta_v", "gamma_v", "departure")
_NONE = -1  # in place of a mixture's number


def check_destination(path: Path, overwrite: bool) -> None:
    """Refuse a path that a run must not be written to."""
    files.check_destination(path)
    if not overwrite and os.path.lexists(path):
        raise InputError(
            f"{path} exists. Choose another name, or replace it with --force (overwrite=True)."
        )


def write_run(run: Run, path: Path, *, overwrite: bool = False) -> None:
    """Save a run, whole or not at all."""
    with writing(path, run.raw, run.time, overwrite=overwrite) as finish:
        finish(run)


@contextmanager
def writing(
    path: Path, raw: Mapping[str, Floats], time: Floats | None, *, overwrite: bool = False
) -> Iterator[Callable[[Run], None]]:
    """Save a run whose log is known before its points are, whole or not at all.

    The log goes to the disk on another thread. The block must end by passing the complete run to
    the function that it is given.
    """
    check_destination(path, overwrite)
    with files.replacing(path) as scratch, scratch.open("xb") as stream:
        with (
            h5py.File(scratch, "w", libver=_HDF5_RELEASE, locking=False, track_order=True) as file,
            ThreadPoolExecutor(1) as pool,
        ):
            log = pool.submit(_write_log, file, raw, time)
            synced = pool.submit(os.fsync, stream.fileno())

            def finish(run: Run) -> None:
                log.result()
                _write(file, run)
                synced.result()

            yield finish
        os.fsync(stream.fileno())
        check_destination(path, overwrite)


def read_run(path: str | os.PathLike[str]) -> Run:
    """The run that `mrjt.ingest` saved at `path`.

    Raises:
        InputError: the file is missing, damaged, not a run, or from a later release.
    """
    path = Path(path)
    foreign = f"{path} is not a run file. Make one with: mrjt ingest LOG --rig rig.toml -o run.h5"
    try:
        with path.open("rb") as stream:
            head = stream.read(len(_SIGNATURE))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if not _SIGNATURE.startswith(head):
        raise InputError(foreign)
    try:
        with h5py.File(path, "r", locking=False) as file:
            if str(file.attrs.get("format")) != FORMAT:
                raise InputError(foreign)
            if (version := int(file.attrs["format_version"])) > VERSION:
                raise InputError(
                    f"{path} is a version {version} run file, from a later release. "
                    f"This mrjt reads up to version {VERSION}; upgrade it."
                )
            return _read(file)
    except InputError:
        raise
    except (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError) as error:
        raise InputError(
            f"{path} is truncated or damaged ({error}). Copy it again, or ingest its logs again."
        ) from error


def _write_log(file: Any, raw: Mapping[str, Floats], time: Floats | None) -> None:
    if time is not None:
        _numbers(file, "time", time, unit="s")
    channels = _group(file, "channels")
    for role, values in raw.items():
        _numbers(channels, role, values)


def _write(file: Any, run: Run) -> None:
    """Everything but the numbers of the log, which are already in the file."""
    file.attrs.update(
        format=FORMAT,
        format_version=VERSION,
        software=_software(),
        name=run.name,
        description=run.description,
        simulated=int(run.simulated),
    )
    _texts(file, "warnings", run.warnings)
    sources = _group(file, "sources")
    _texts(sources, "name", (source.name for source in run.sources))
    _texts(sources, "sha256", (source.sha256 for source in run.sources))
    _numbers(sources, "rows", [source.rows for source in run.sources], "i8")
    if run.time is not None:
        file["time"].attrs["start"] = run.start
    for role, channel in run.rig.channels.items():
        file["channels"][role].attrs.update(
            column=channel.column,
            unit=channel.unit,
            si_unit=ROLES[role].dimension.si_unit,
            si_scale=channel.scale,
            si_offset=channel.offset,
            si_zero=channel.zero,
            gauge=int(channel.gauge),
            **_accuracy_attributes(channel.accuracy),
        )
    _write_rig(_group(file, "rig"), run.rig)
    _write_points(file, run)
    if published := run.published:
        group = _group(file, "published", source=published.source, note=published.note)
        errors = published.mean_absolute_error_percent
        _texts(group, "model", errors)
        _numbers(group, "mean_absolute_error_percent", list(errors.values()))


def _software() -> str:
    try:
        return f"mrjt {metadata.version('mrjt')}"
    except metadata.PackageNotFoundError:  # run from a checkout
        return "mrjt"


def _read(file: Any) -> Run:
    sources, time, published = file["sources"], None, None
    raw = {role: data[()] for role, data in file["channels"].items() if role in ROLES}
    if "time" in file:
        time = file["time"][()]
    if group := file.get("published"):
        errors = dict(_rows(group, "model", "mean_absolute_error_percent"))
        published = Published(group.attrs["source"], errors, group.attrs["note"])
    run = Run(
        name=file.attrs["name"],
        rig=_read_rig(file["rig"], {role: file["channels"][role].attrs for role in raw}),
        sources=tuple(Source(*row) for row in _rows(sources, "name", "sha256", "rows")),
        points=_read_points(file, list(raw)),
        raw=raw,
        time=time,
        start="" if time is None else file["time"].attrs["start"],
        criteria=file["points"].attrs["steady_criteria"],
        description=file.attrs["description"],
        simulated=bool(file.attrs["simulated"]),
        published=published,
        warnings=tuple(_list(file["warnings"])),
    )
    needed = {"inlet_temperature", "inlet_pressure", "outlet_pressure"}
    if absent := (needed | {"volume_flow" if run.rig.rotameter else "mass_flow"}) - raw.keys():
        raise LookupError(f"it has no {min(absent)} channel")
    return run


def _write_rig(group: Any, rig: Rig) -> None:
    group["toml"] = rig.text
    _write_estimate(group, "length", rig.length, "m")
    _write_estimate(group, "diameter", rig.diameter, "m")
    if rig.roughness is not None:
        _write_estimate(group, "roughness", Estimate(rig.roughness), "m")
    _write_estimate(group, "atmosphere", rig.atmosphere, "Pa")
    _group(group, "circulating", **_accuracy_attributes(rig.composition_accuracy))
    _group(group, "charge", **_accuracy_attributes(rig.charge_accuracy))
    if meter := rig.rotameter:
        group = _group(group, "rotameter")
        _write_mixture(group, "calibration_gas", meter.calibration_gas)
        for name, estimate, unit in (
            ("calibration_temperature", Estimate(meter.calibration_temperature), "K"),
            ("calibration_pressure", Estimate(meter.calibration_pressure), "Pa"),
            ("temperature", meter.temperature, "K"),
            ("pressure", meter.pressure, "Pa"),
        ):
            if estimate:
                _write_estimate(group, name, estimate, unit)


def _read_rig(group: Any, channels: Mapping[str, Any]) -> Rig:
    rotameter = None
    if meter := group.get("rotameter"):
        rotameter = Rotameter(
            _read_mixture(meter["calibration_gas"]),
            _read_estimate(meter["calibration_temperature"]).value,
            _read_estimate(meter["calibration_pressure"]).value,
            _read_estimate(meter["temperature"]) if "temperature" in meter else None,
            _read_estimate(meter["pressure"]) if "pressure" in meter else None,
        )
    return Rig(
        length=_read_estimate(group["length"]),
        diameter=_read_estimate(group["diameter"]),
        roughness=_read_estimate(group["roughness"]).value if "roughness" in group else None,
        atmosphere=_read_estimate(group["atmosphere"]),
        channels={role: _read_channel(attributes) for role, attributes in channels.items()},
        rotameter=rotameter,
        composition_accuracy=_read_accuracy(group["circulating"].attrs),
        charge_accuracy=_read_accuracy(group["charge"].attrs),
        text=group["toml"].asstr()[()],
    )


def _read_channel(attributes: Any) -> Channel:
    return Channel(
        column=attributes["column"],
        unit=attributes["unit"],
        scale=float(attributes["si_scale"]),
        offset=float(attributes["si_offset"]),
        zero=float(attributes["si_zero"]),
        gauge=bool(attributes["gauge"]),
        accuracy=_read_accuracy(attributes),
    )


def _write_points(file: Any, run: Run) -> None:
    points = run.points
    group = _group(file, "points", steady_criteria=run.criteria)
    _texts(group, "label", (point.label for point in points))
    _numbers(group, "rows", [(p.rows.start, p.rows.stop) for p in points], "i8")
    if run.time is not None:
        _numbers(group, "window", [point.window for point in points], unit="s")
    _texts(group, "problem", (point.problem or "" for point in points))
    flags = [(index, flag) for index, point in enumerate(points) for flag in point.flags]
    _numbers(_group(group, "flags"), "point", [index for index, _ in flags], "i8")
    _texts(group["flags"], "text", (flag for _, flag in flags))

    mixtures = _group(file, "mixtures")
    numbers: dict[tuple[Mixture, str, str], int] = {}

    def number(mixture: Mixture | None) -> int:
        if mixture is None:
            return _NONE
        if (key := (mixture, mixture.name, mixture.source)) not in numbers:
            _write_mixture(mixtures, str(len(numbers)), mixture)
        return numbers.setdefault(key, len(numbers))

    _numbers(group, "charge", [number(point.charge) for point in points], "i8")
    _numbers(group, "circulating", [number(point.circulating) for point in points], "i8")
    for role in run.rig.channels:
        channel = _group(group, role, unit=ROLES[role].dimension.si_unit)
        averages = [p.averages.get(role, Average(np.nan, np.nan, 0, 0.0)) for p in points]
        _numbers(channel, "mean", [a.mean for a in averages])
        _numbers(channel, "standard_deviation", [a.standard_deviation for a in averages])
        _numbers(channel, "count", [a.count for a in averages], "i8")
        _numbers(channel, "effective_count", [a.effective_count for a in averages])


def _read_points(file: Any, roles: Sequence[str]) -> tuple[Point, ...]:
    group = file["points"]
    mixtures: dict[int, Mixture | None] = {_NONE: None}
    mixtures |= {int(name): _read_mixture(mixture) for name, mixture in file["mixtures"].items()}
    table = _rows(group, "label", "rows", "charge", "circulating", "problem")
    windows = [tuple(w) for w in _list(group["window"])] if "window" in group else None
    statistics = "mean", "standard_deviation", "count", "effective_count"
    averages = {role: [Average(*row) for row in _rows(group[role], *statistics)] for role in roles}
    flags: list[list[str]] = [[] for _ in table]
    for index, text in _rows(group["flags"], "point", "text"):
        flags[index].append(text)
    return tuple(
        Point(
            label=label,
            rows=range(*rows),
            window=windows[index] if windows else None,
            averages={role: a[index] for role, a in averages.items() if a[index].count},
            charge=mixtures[charge],
            circulating=mixtures[circulating],
            flags=tuple(flags[index]),
            problem=problem or None,
        )
        for index, (label, rows, charge, circulating, problem) in enumerate(table)
    )


def _write_mixture(parent: Any, name: str, mixture: Mixture) -> None:
    group = _group(parent, name, name=mixture.name, source=mixture.source)
    _texts(group, "fluid", (component.name for component in mixture.components))
    _texts(group, "cas", (component.cas for component in mixture.components))
    _numbers(group, "mole_fraction", mixture.fractions)
    for index, pair in enumerate(mixture.pairs):
        given = {
            key: value for key in _PAIR_PARAMETERS if (value := getattr(pair, key)) is not None
        }
        first, second = map(mixture.components.index, (pair.first, pair.second))
        _group(group, f"pairs/{index}", first=first, second=second, **given)


def _read_mixture(group: Any) -> Mixture:
    fluids, numbers, fractions = zip(*_rows(group, "fluid", "cas", "mole_fraction"), strict=True)
    components = tuple(next(iter(resolve(fluid))) for fluid in fluids)
    if tuple(component.cas for component in components) != numbers:
        raise ValueError("a fluid's name does not match its CAS number")
    pairs = []
    for index in range(len(group.get("pairs", ()))):
        pair = group[f"pairs/{index}"].attrs
        given = {key: float(pair[key]) for key in _PAIR_PARAMETERS if key in pair}
        pairs.append(Pair(components[pair["first"]], components[pair["second"]], **given))
    name, source = group.attrs["name"], group.attrs["source"]
    return Mixture(components, fractions, name=name, source=source, pairs=tuple(pairs))


def _write_estimate(group: Any, name: str, estimate: Estimate, unit: str) -> None:
    """A value as attributes, which have a checksum where a scalar dataset has none."""
    attributes = _group(group, name, value=float(estimate.value), unit=unit).attrs
    if estimate.uncertainty is not None:
        attributes["uncertainty"] = estimate.uncertainty
    if estimate.gauge:
        attributes["gauge"] = 1


def _read_estimate(group: Any) -> Estimate:
    uncertainty = float(group.attrs["uncertainty"]) if "uncertainty" in group.attrs else None
    return Estimate(float(group.attrs["value"]), uncertainty, bool(group.attrs.get("gauge", 0)))


def _accuracy_attributes(accuracy: Accuracy | None) -> dict[str, Any]:
    if accuracy is None:
        return {}
    return {"uncertainty_absolute": accuracy.absolute, "uncertainty_relative": accuracy.relative}


def _read_accuracy(attributes: Any) -> Accuracy | None:
    if "uncertainty_absolute" not in attributes:
        return None
    return Accuracy(
        float(attributes["uncertainty_absolute"]), float(attributes["uncertainty_relative"])
    )


def _group(parent: Any, name: str, /, **attributes: object) -> Any:
    group = parent.create_group(name, track_order=True)
    group.attrs.update(attributes)
    return group


def _numbers(group: Any, name: str, values: Any, dtype: str = "f8", **attributes: object) -> None:
    """A dataset with a checksum, so that damage shows as an error and not as a wrong number."""
    data = np.asarray(values, dtype="<" + dtype)
    layout = {"fletcher32": True, "chunks": (min(len(data), _CHUNK), *data.shape[1:])}
    group.create_dataset(name, data=data, **layout if len(data) else {}).attrs.update(attributes)


def _texts(group: Any, name: str, texts: Iterable[str]) -> None:
    group.create_dataset(name, data=np.array(list(texts), dtype=h5py.string_dtype()))


def _list(data: Any) -> list[Any]:
    return list((data.asstr() if h5py.check_string_dtype(data.dtype) else data)[()].tolist())


def _rows(group: Any, *names: str) -> list[Any]:
    """Datasets of equal length, row by row."""
    return list(zip(*(_list(group[name]) for name in names), strict=True))
