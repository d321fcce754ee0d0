"""The steps of an ingest, in order."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mrjt import units
from mrjt.errors import InputError
from mrjt.experiment import store
from mrjt.experiment.ingest.alignment import misalignments
from mrjt.experiment.ingest.composition import Compositions
from mrjt.experiment.ingest.drift import with_drifts
from mrjt.experiment.ingest.frozen import without_frozen
from mrjt.experiment.ingest.points import find_points
from mrjt.experiment.ingest.sheet import Sheet, read_sheet
from mrjt.experiment.ingest.sources import Logs, PathLike, check_patterns, listed
from mrjt.experiment.ingest.suspects import with_suspects
from mrjt.experiment.ingest.zones import name_of
from mrjt.experiment.reduction import structure_ratio
from mrjt.experiment.rig import RigFile, read_rig
from mrjt.experiment.run import Estimate, Point, Published, Rig, Rotameter, Run, ThermalMeter
from mrjt.host import files
from mrjt.inputs.public import warn_caller
from mrjt.results.notices import Notice, coded, one_of_each

_READING = 0.85  # share of the work
_NEGLIGIBLE = 0.005  # of a flow


def ingest(
    logs: Logs,
    rig: PathLike,
    output: PathLike | None = None,
    *,
    overwrite: bool = False,
    progress: Callable[[float], Any] | None = None,
) -> Run:
    """Turn the logs of a rig into a run of steady points.

    Parameters
    ----------
    logs : path, DataFrame, or a list or dict of them
        The logs of one run. In a dictionary of DataFrames, the keys stand for the files' names
        under ``[[logs]]``.
    rig : str or path
        The ``rig.toml`` that describes the tube, the mixture and the channels.
    output : str or path, optional
        An HDF5 file in which to save the run, whole or not at all.
    overwrite : bool, default False
        Whether an existing `output` may be replaced.
    progress : callable, optional
        It is called with the fraction of the work that is done.

    Returns
    -------
    Run
        The averages of each steady window, with their uncertainties.

    Raises
    ------
    InputError
        If a file is unreadable, the rig does not fit the log, or no window is steady.

    Examples
    --------
    >>> import mrjt
    >>> day = mrjt.example("simulated-rig-day")
    >>> run = mrjt.ingest(sorted(day.glob("*.csv")), day / "rig.toml")
    >>> len(run.points)
    6
    """
    given = listed(logs)
    rig_path, destination = Path(rig), None if output is None else Path(output)
    report = progress or (lambda share: None)
    if not given:
        raise InputError("Give at least one log.")
    if destination:
        if any(_same(path, destination) for path in (*(log.path for log in given), rig_path)):
            raise InputError(f"{destination} is one of the inputs. Choose another output file.")
        store.check_destination(destination, overwrite)

    plan = read_rig(rig_path)
    sheets = [plan.mixture.samples] if isinstance(plan.mixture.samples, Path) else []
    if destination and any(_same(path, destination) for path in sheets):
        raise InputError(f"{destination} is the sheet of samples. Choose another output file.")
    check_patterns([*(log.path for log in given), *sheets], plan)
    given = [log for log in given if not any(_same(log.path, path) for path in sheets)] or given
    sheet = read_sheet(given, plan, lambda share: report(_READING * share))
    name = plan.name.strip() or (destination or given[0].path).stem
    run = _assemble(name.encode(errors="replace").decode(), plan, sheet, rig_path)
    report((1 + _READING) / 2)
    if destination:
        store.write_run(run, destination, overwrite=overwrite)
    report(1.0)
    warn_caller(run.warnings)
    return run


def _same(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def _assemble(name: str, plan: RigFile, sheet: Sheet, rig_path: Path) -> Run:
    warnings = [*files.encoding_notices(rig_path), *sheet.warnings, *_clock_notices(plan, sheet)]
    suspicions: list[str] = []
    sheet = without_frozen(sheet, plan, suspicions)
    suspicions += misalignments(sheet)
    warnings += [*suspicions, *_meter_notices(plan, sheet)]
    try:
        points, criteria = find_points(sheet, plan, warnings)
    except InputError as error:
        raise InputError(" ".join([str(error), *suspicions])) from None
    compositions = Compositions(plan, sheet, rig_path.parent)
    points = with_drifts(compositions.assign(points), sheet, plan, warnings)
    points = with_suspects(points, sheet, plan, warnings)
    warnings += _structure_notices(plan, points)
    mixtures = (mixture for p in points for mixture in (p.charge, p.circulating) if mixture)
    hazards = one_of_each(*(mixture.hazards for mixture in mixtures))
    return Run(
        name=name,
        rig=_resolve(plan, sheet, files.read_text(rig_path)),
        sources=(*sheet.sources, *compositions.sources),
        points=tuple(points),
        raw=sheet.raw,
        time=sheet.time,
        start=sheet.start,
        time_zone=name_of(sheet.local.zone) if sheet.start and sheet.local.zone else "",
        criteria=criteria,
        description=plan.description.strip(),
        simulated=plan.simulated,
        published=Published(**plan.published.model_dump()) if plan.published else None,
        warnings=(*hazards, *coded([*warnings, *compositions.warnings], "file-reading")),
    )


def _resolve(plan: RigFile, sheet: Sheet, text: str) -> Rig:
    def absolute(pressure: Estimate | None) -> Estimate | None:
        if pressure and pressure.gauge:
            return replace(
                pressure, value=pressure.value - units.ATMOSPHERE + plan.atmosphere.value
            )
        return pressure

    rotameter = None
    if meter := plan.rotameter:
        # A scale made for a gauge pressure means the standard atmosphere, not this room's.
        rotameter = Rotameter(
            replace(meter.calibration_gas, warnings=()),
            meter.calibration_temperature,
            meter.calibration_pressure,
            meter.temperature,
            absolute(meter.pressure),
        )
    thermal = None
    if table := plan.thermal_meter:
        gas = table.calibration_gas and replace(table.calibration_gas, warnings=())
        maker = None if table.structure_factors == "none" else table.structure_factors
        thermal = ThermalMeter(
            table.standard_temperature, table.standard_pressure, gas, table.temperature, maker
        )
    return Rig(
        length=plan.tube.length,
        diameter=plan.tube.diameter,
        roughness=plan.tube.roughness,
        atmosphere=plan.atmosphere,
        channels=sheet.channels,
        rotameter=rotameter,
        composition_accuracy=plan.mixture.circulating_uncertainty,
        charge_accuracy=plan.mixture.charge_uncertainty,
        text=text,
        thermal_meter=thermal,
        name=" ".join(plan.rig.split()),
    )


def _clock_notices(plan: RigFile, sheet: Sheet) -> list[str]:
    if plan.names_times and isinstance(sheet.origin, float) and abs(sheet.origin) >= 1:
        return [
            f"The log's clock starts at {sheet.origin:.10g} s, but the times of samples and "
            "windows count from its first row."
        ]
    return []


def _meter_notices(plan: RigFile, sheet: Sheet) -> list[str]:
    meter = plan.thermal_meter
    if meter and abs(meter.standard_temperature - 273.15) > 0.1:
        unit = sheet.channels["standard_flow"].unit
        if re.match(r"(?i)n|m?ln|m3n", unit):
            return [
                Notice(
                    "suspect-readings",
                    f"A flow in {unit} usually refers to 0 C, but the rig's standard_temperature "
                    f"is {meter.standard_temperature - 273.15:.3g} C. Check it in the meter's "
                    "manual.",
                )
            ]
    return []


def _structure_notices(plan: RigFile, points: Sequence[Point]) -> list[str]:
    meter = plan.thermal_meter
    if not meter or not meter.calibration_gas or meter.structure_factors:
        return []
    gases = {gas for point in points if (gas := point.circulating or point.charge)}
    change = max((structure_ratio(gas, meter.calibration_gas) - 1 for gas in gases), key=abs)
    text = (
        f"The thermal meter's reading for {meter.calibration_gas} is converted by heat capacity "
        f"alone. MKS's factors for the molecules' structure would make the flow up to "
        f"{100 * abs(change):.1f} % {'lower' if change < 0 else 'higher'}. Under [thermal_meter], "
        'set structure_factors = "mks" to apply them, or "none" if the meter needs none.'
    )
    return [Notice("structure-factors", text)] if abs(change) > _NEGLIGIBLE else []
