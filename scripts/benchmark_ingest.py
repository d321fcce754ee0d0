"""Time `mrjt.ingest` against `pandas.read_csv` on a clean log of ten channels and a clock.

    python scripts/benchmark_ingest.py [--rows 100000 1000000]

Times are the best of several turns in one warm process. Recent releases of pandas read a large file
on all cores, so `read_csv` is timed both as it comes and on one thread. Peak memory is that of a
whole `mrjt ingest` command in a process of its own, and needs Linux.
"""

import argparse
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import mrjt

RIG = """
[tube]
length = "0.5 m"
diameter = "1.14 +/- 0.01 mm"

[mixture]
charge = "N2:20,CH4:20,C2H6:20,C3H8:20,iC4H10:20"

[channels]
time = { column = "Time", unit = "s" }
inlet_temperature = { column = "T in", unit = "K", uncertainty = "0.1 K" }
outlet_temperature = { column = "T out", unit = "K", uncertainty = "0.1 K" }
inlet_pressure = { column = "P in", unit = "MPa", uncertainty = "1 %" }
outlet_pressure = { column = "P out", unit = "MPa", uncertainty = "1 %" }
volume_flow = { column = "Flow", unit = "m3/h", uncertainty = "2 %" }
meter_temperature = { column = "T meter", unit = "K", uncertainty = "0.5 K" }
meter_pressure = { column = "P meter", unit = "MPa", uncertainty = "1 %" }

[rotameter]
calibration_gas = "N2"
calibration_temperature = "20 C"
calibration_pressure = "1 atm"
"""
# By column: its value on the warmest and the coldest plateau, and its noise.
CHANNELS = {
    "T in": (250, 150, 0.05),
    "T out": (210, 130, 0.05),
    "P in": (2.0, 1.4, 0.003),
    "P out": (0.16, 0.14, 0.0005),
    "Flow": (5, 6, 0.05),
    "T meter": (295, 293, 0.05),
    "P meter": (0.15, 0.13, 0.0005),
    "T bath": (80, 78, 0.05),
    "T shield": (180, 120, 0.05),
    "Power": (900, 800, 2),
}
HOUR, RAMP = 3600, 600  # rows, at one a second
COMMAND = """
import sys
from mrjt.cli import main
assert main(sys.argv[1:]) == 0
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def write_log(path: Path, rows: int, dates: bool) -> None:
    """A plateau every hour, at one of five levels."""
    random, seconds = np.random.default_rng(1), np.arange(rows)
    hours = np.arange(rows // HOUR + 2)
    corners = np.column_stack((hours * HOUR, (hours + 1) * HOUR - RAMP)).ravel()
    coldness = np.interp(seconds, corners, np.repeat(hours % 5 / 4, 2))
    log = {"Time": np.datetime64("2026-01-01T00:00:00") + seconds if dates else seconds}
    for name, (warm, cold, noise) in CHANNELS.items():
        log[name] = np.round(random.normal(warm + (cold - warm) * coldness, noise), 4)
    pd.DataFrame(log).to_csv(path, index=False)


def write_three_logs(folder: Path, rows: int) -> list[Path]:
    """The same channels from three loggers, whose rows fall at different times."""
    write_log(folder / "log.csv", rows, dates=True)
    whole, paths = pd.read_csv(folder / "log.csv", parse_dates=["Time"]), []
    for index, columns in enumerate((["T in", "T out"], ["P in", "P out"], list(CHANNELS)[4:])):
        paths.append(folder / f"logger-{index}.csv")
        times = whole["Time"] + pd.Timedelta(seconds=0.3 * index)
        whole[columns].assign(Time=times).to_csv(paths[-1], index=False)
    return paths


def read_on_one_thread(log: Path) -> None:
    with log.open("rb") as file:  # pandas divides only a file that it opens itself
        pd.read_csv(file)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def whole_command(logs: list[Path], rig: Path, run: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of `mrjt ingest`, imports included."""
    arguments = [
        sys.executable,
        "-c",
        COMMAND,
        "ingest",
        *map(str, logs),
        f"--rig={rig}",
        f"-o{run}",
        "--force",
    ]
    start = time.perf_counter()
    printed = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - start, int(printed.split()[-2]) * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description="Time mrjt.ingest against pandas.read_csv.")
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--turns", type=int, default=9)
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, pandas {pd.__version__}, {platform.machine()}\n")
    print("| Rows | Clock | `ingest` | `read_csv` | On one thread | Whole command | Peak memory |")
    print("|---:|---|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        log, rig, run = (Path(folder, name) for name in ("log.csv", "rig.toml", "run.h5"))
        rig.write_text(RIG)
        ingest = partial(mrjt.ingest, log, rig, run, overwrite=True)
        works = ingest, partial(pd.read_csv, log), partial(read_on_one_thread, log)
        for clock in ("seconds", "dates"):
            for rows in options.rows:
                write_log(log, rows, dates=clock == "dates")
                assert abs(len(ingest().points) - rows / HOUR) <= 1, "a plateau was missed"
                turns = [[timed(work) for work in works] for _ in range(options.turns)]
                ours, *baselines = np.min(turns, axis=0)
                against = " | ".join(f"{t:.3f} s ({ours / t:.1f} times)" for t in baselines)
                seconds, megabytes = whole_command([log], rig, run)
                print(
                    f"| {rows:,} | {clock} | {ours:.3f} s | {against} | {seconds:.1f} s | "
                    f"{megabytes:.0f} MB |",
                    flush=True,
                )
        print("\n| Rows in each of three logs | `ingest` | Peak memory |\n|---:|---:|---:|")
        for rows in options.rows:
            logs = write_three_logs(Path(folder), rows)
            ingest = partial(mrjt.ingest, logs, rig, run, overwrite=True)
            assert abs(len(ingest().points) - rows / HOUR) <= 1, "a plateau was missed"
            ours = min(timed(ingest) for _ in range(options.turns))
            print(f"| {rows:,} | {ours:.2f} s | {whole_command(logs, rig, run)[1]:.0f} MB |")


if __name__ == "__main__":
    main()
