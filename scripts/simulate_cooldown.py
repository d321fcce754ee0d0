"""Write the log and rig.toml of experiments/simulated-cooldown. Nothing in them was measured.

    python scripts/simulate_cooldown.py [FOLDER]

An imagined rig is cooled through five plateaus. At every moment it passes the flow for which
`mrjt.predict_length`, with its default model, gives the tube's length.
"""

import argparse
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.signal import lfilter

import mrjt
from mrjt.properties import open_fluid

Floats = NDArray[np.float64]

SEED = 20
LENGTH, TRUE_BORE = 1.0, 1.012e-3  # m; rig.toml gives the bore as 1.00 +/- 0.02 mm
ATMOSPHERE = 99.2e3  # Pa
CALIBRATION = 101325.0, 293.15  # Pa and K, of nitrogen
FLUIDS = "N2", "CH4", "C2H6", "C3H8", "iC4H10"
CHARGE = np.array([25.0, 25.0, 20.0, 15.0, 15.0])
COLDEST_SHIFT = np.array([4.0, 2.5, 0.5, -2.5, -4.5])  # mol%, as heavy components are held up

START, INTERVAL = datetime(2026, 3, 4, 9, 0), 10  # s between rows
ROOM, PLATEAUS = 294.0, (250.0, 220.0, 190.0, 160.0, 130.0)  # K
FIRST_STEP, STEP, TIME_CONSTANT = 300, 2100, 150  # s
SAMPLE_DELAY = 1700  # s after each step

# By column: the instrument's own error as a factor and an offset, its noise, and its decimals.
INSTRUMENTS = {
    "T in [K]": (1.0, 0.08, 0.04, 2),
    "T out [K]": (1.0, -0.11, 0.04, 2),
    "P in [barg]": (1.002, 0.0, 0.015, 3),
    "P out [barg]": (1.0, -0.006, 0.004, 3),
    "Rotameter [L/min]": (1.008, 0.0, 0.35, 1),
    "T meter [C]": (1.0, 0.2, 0.05, 1),
}
CHROMATOGRAPH_ERROR = np.array([1.006, 0.995, 1.003, 0.992, 1.008])

RIG = """\
name = "Simulated cool-down"
simulated = true
description = \"""
Simulated, not measured: the flows come from mrjt's default model, with noise and small \\
instrument errors. They show how the commands work, and say nothing about which model is right.\"""
atmosphere = "99.2 +/- 0.3 kPa"

[tube]
length = "1000 +/- 2 mm"
diameter = "1.00 +/- 0.02 mm"

[channels]
time = "Time"
inlet_temperature = { column = "T in", uncertainty = "0.25 K" }
outlet_temperature = { column = "T out", uncertainty = "0.25 K" }
inlet_pressure = { column = "P in", uncertainty = "0.25 % + 0.1 % FS", full_scale = "25 bar" }
outlet_pressure = { column = "P out", uncertainty = "0.25 % FS", full_scale = "6 bar" }
volume_flow = { column = "Rotameter", uncertainty = "1.5 % FS", full_scale = "100 L/min" }
meter_temperature = { column = "T meter", uncertainty = "0.5 K" }
meter_pressure = { column = "P out" }  # the rotameter is in the return line

[rotameter]
calibration_gas = "N2"
calibration_temperature = "20 C"
calibration_pressure = "1 atm"

[mixture]
charge = "CHARGE"
circulating_uncertainty = "2 %"
samples = [
SAMPLES
]
"""


def coldness(temperature: float) -> float:
    """0 at room temperature, and 1 on the last plateau."""
    return (ROOM - temperature) / (ROOM - PLATEAUS[-1])


def listed(percents: Floats, decimals: int) -> str:
    return ",".join(f"{name}:{x:.{decimals}f}" for name, x in zip(FLUIDS, percents, strict=True))


def circulating(temperature: float) -> Floats:
    return np.asarray(CHARGE + COLDEST_SHIFT * coldness(temperature))


def gas_density(mixture: str, pressure: float, temperature: float) -> float:
    return open_fluid(mrjt.load_mixture(mixture)).at_temperature(pressure, temperature).density


def true_readings(temperature: float) -> list[float]:
    """What faultless instruments would show at this inlet temperature, column by column."""
    mixture = listed(circulating(temperature), 6)
    inlet, outlet = 20e5 - 6e5 * coldness(temperature), 2.4e5 - 0.3e5 * coldness(temperature)
    meter = ROOM - 3 * coldness(temperature)

    def tube(mass_flow: float) -> mrjt.TubeResult:
        return mrjt.predict_length(
            backend="coolprop-stock",
            mixture=mixture,
            inlet_pressure=inlet,
            inlet_temperature=temperature,
            outlet_pressure=outlet,
            mass_flow=mass_flow,
            diameter=TRUE_BORE,
        )

    mass_flow = brentq(lambda flow: tube(flow).length - LENGTH, 2 / 3600, 9 / 3600, rtol=1e-7)
    outlet_temperature = tube(mass_flow).isenthalpic_outlet_temperature
    assert outlet_temperature is not None
    densities = gas_density("N2", *CALIBRATION) * gas_density(mixture, outlet, meter)
    gauges = (inlet - ATMOSPHERE) / 1e5, (outlet - ATMOSPHERE) / 1e5
    indicated = mass_flow / densities**0.5 * 60e3
    return [temperature, outlet_temperature, *gauges, indicated, meter - 273.15]


def simulate(random: np.random.Generator) -> pd.DataFrame:
    time = np.arange(0, FIRST_STEP + STEP * len(PLATEAUS), INTERVAL)
    temperature = np.full(len(time), ROOM)
    for index, drop in enumerate(np.diff([ROOM, *PLATEAUS])):
        since = np.maximum(time - FIRST_STEP - index * STEP, 0) / TIME_CONSTANT
        temperature += drop * (1 - np.exp(-(since**1.3)))
    grid = np.unique([*np.arange(PLATEAUS[-1], ROOM, 10), *PLATEAUS, ROOM])
    truth = PchipInterpolator(grid, [true_readings(t) for t in grid])(temperature)

    still = ROOM, ROOM, 9.0, 9.0, 0.0, ROOM - 273.15  # before the compressor starts
    running = 1 - np.exp(-np.maximum(time - FIRST_STEP, 0) / 25)
    truth = still + running[:, None] * (truth - still)

    log = pd.DataFrame({"Time": [START + timedelta(seconds=int(t)) for t in time]})
    for values, (name, instrument) in zip(truth.T, INSTRUMENTS.items(), strict=True):
        factor, offset, noise, decimals = instrument
        wander = lfilter([0.8], [1, -0.6], random.standard_normal(len(time)))
        log[name] = np.round(values * factor + offset + noise * wander, decimals) + 0.0
    return log


def rig(random: np.random.Generator) -> str:
    samples = []
    for index, temperature in enumerate(PLATEAUS):
        found = circulating(temperature) * CHROMATOGRAPH_ERROR * random.normal(1, 0.002, 5)
        drawn = START + timedelta(seconds=FIRST_STEP + index * STEP + SAMPLE_DELAY)
        composition = listed(100 * found / found.sum(), 2)
        samples.append(f'    {{ time = "{drawn:%H:%M}", composition = "{composition}" }},')
    return RIG.replace("CHARGE", listed(CHARGE, 0)).replace("SAMPLES", "\n".join(samples))


def main() -> None:
    home = Path(__file__).parents[1] / "experiments" / "simulated-cooldown"
    parser = argparse.ArgumentParser(description="Write the simulated example experiment.")
    parser.add_argument("folder", nargs="?", type=Path, default=home)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(SEED)
    simulate(random).to_csv(folder / "simulated-log.csv", index=False, lineterminator="\n")
    (folder / "rig.toml").write_text(rig(random), encoding="utf-8")


if __name__ == "__main__":
    main()
