"""Write the logs of experiments/simulated-rig-day. Nothing in them was measured.

    python scripts/simulate_rig_day.py [FOLDER]

An imagined rig is stepped through six plateaus, and passes the flow that the cryogenic preset
gives its tube. Three instruments record it, each in its own way, and a chromatograph samples all
the plateaus but one. The thermal meter's readings come from CoolProp alone.
"""

import argparse
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from numpy.typing import NDArray

import mrjt

Floats = NDArray[np.float64]

SEED = 7
LENGTH, TRUE_BORE = 1.2, 0.787e-3  # m; rig.toml gives the bore as 0.80 +/- 0.02 mm
FLUIDS = {
    "N2": "Nitrogen",
    "CH4": "Methane",
    "C2H6": "Ethane",
    "C3H8": "Propane",
    "iC4H10": "IsoButane",
}
CHARGE = np.array([32.0, 24.0, 14.0, 12.0, 18.0])
SHIFT = np.array([3.4, 2.3, 0.5, -1.4, -4.8])  # mol%, on the coldest plateau
START, FIRST_STEP, STEP = datetime(2026, 3, 17, 9, 0), 240, 1200  # s
# The inlet's temperature in K and both pressures in Pa.
PLATEAUS = np.array(
    [[170, 20e5, 2.6e5], [158, 19e5, 2.5e5], [147, 18e5, 2.3e5], [137, 16e5, 2.2e5],
     [128, 15e5, 2.1e5], [120, 13e5, 2.0e5]]
)  # fmt: skip
UNSAMPLED = 3
FAST_CLOCK, METER_START = 97, 150  # s: the pressure logger's error, and when the meter was started
METER_ERROR = 1.003


def circulating(plateau: int) -> Floats:
    return np.asarray(CHARGE + SHIFT * (0.5 + plateau / 10))


def true_flow(plateau: int) -> mrjt.TubeResult:
    temperature, inlet, outlet = PLATEAUS[plateau].tolist()
    return mrjt.predict_flow(
        mixture=dict(zip(FLUIDS, circulating(plateau).tolist(), strict=True)),
        inlet_pressure=inlet,
        inlet_temperature=temperature,
        outlet_pressure=outlet,
        length=LENGTH,
        diameter=TRUE_BORE,
        preset="cryogenic",
        backend="coolprop",
    )


def nitrogen_slpm(mass_flow: float, percents: Floats) -> float:
    """What a thermal meter for nitrogen shows: the flow of it with the same heat capacity."""
    shares = percents / percents.sum()
    molar_mass = shares @ [PropsSI("M", name) for name in FLUIDS.values()]
    heats = [PropsSI("Cp0molar", "T", 298.15, "P", 100, name) for name in FLUIDS.values()]
    moles = mass_flow / molar_mass * (shares @ heats) / heats[0]
    return float(moles / PropsSI("Dmolar", "T", 273.15, "P", 101325, "Nitrogen") * 6e4)


def record(times: Floats, levels: Floats, lag: float, noise: float, seed: int) -> Floats:
    """A channel that follows each step with a lag, from a tenth above its first level."""
    steps = np.diff(levels, prepend=1.1 * levels[0])
    since = np.maximum(times[:, None] - FIRST_STEP - STEP * np.arange(len(levels)), 0)
    settled = 1.1 * levels[0] + -np.expm1(-since / lag) @ steps
    return np.asarray(settled + np.random.default_rng([SEED, seed]).normal(0, noise, len(times)))


def stamps(times: Floats, spelling: str) -> list[str]:
    return [(START + timedelta(seconds=t)).strftime(spelling) for t in times.tolist()]


def write(folder: Path) -> None:
    tubes = [true_flow(plateau) for plateau in range(len(PLATEAUS))]
    end = FIRST_STEP + STEP * len(PLATEAUS)

    times = np.arange(0.0, end, 10)
    outlets = np.array([tube.isenthalpic_outlet_temperature for tube in tubes])
    temperatures = {
        "Timestamp": stamps(times, "%Y-%m-%d %H:%M:%S"),
        "T_in_K": record(times, PLATEAUS[:, 0] + 0.06, 60, 0.03, 1).round(2),
        "T_out_K": record(times, outlets - 0.08, 60, 0.03, 2).round(2),
    }
    pd.DataFrame(temperatures).to_csv(folder / "temperatures.csv", index=False, lineterminator="\n")

    times = np.arange(3.0, end, 6)
    pressures = {
        "Time": stamps(times + FAST_CLOCK, "%d.%m.%Y %H:%M:%S"),
        "P in [bar]": record(times, 1.001 * PLATEAUS[:, 1] / 1e5, 25, 0.012, 3).round(3),
        "P out [bar]": record(times, PLATEAUS[:, 2] / 1e5 - 0.003, 25, 0.003, 4).round(3),
    }
    pd.DataFrame(pressures).to_csv(
        folder / "pressures.csv", sep=";", decimal=",", index=False, lineterminator="\n"
    )

    times = np.arange(float(METER_START), end, 15)
    shown = np.array([nitrogen_slpm(t.mass_flow, circulating(k)) for k, t in enumerate(tubes)])
    flows = {
        "Elapsed (s)": (times - METER_START).astype(int),
        "Flow (slpm)": record(times, METER_ERROR * shown, 40, 0.15, 5).round(2),
    }
    pd.DataFrame(flows).to_csv(folder / "flow.csv", sep="\t", index=False, lineterminator="\n")

    sampled = [plateau for plateau in range(len(PLATEAUS)) if plateau != UNSAMPLED]
    errors = np.random.default_rng(SEED).normal(1, 0.002, (len(sampled), len(FLUIDS)))
    found = np.array([circulating(plateau) for plateau in sampled]) * errors
    sheet = pd.DataFrame(
        100 * found / found.sum(axis=1, keepdims=True),
        columns=[f"{name} (mol%)" for name in FLUIDS],
    ).round(2)
    sheet.insert(0, "Time", stamps(FIRST_STEP + STEP * (np.array(sampled) + 0.8), "%H:%M"))
    sheet.to_csv(folder / "gc.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    default = Path(__file__).parents[1] / "experiments" / "simulated-rig-day"
    parser.add_argument("folder", nargs="?", type=Path, default=default)
    write(parser.parse_args().folder)
