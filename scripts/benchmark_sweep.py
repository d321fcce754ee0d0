"""Time one sweep on one core and on two, and check that the results are identical.

    python scripts/benchmark_sweep.py [--cases 2000] [--rounds 3] [--mixture MIXTURE]

The time on two cores includes starting the workers. The ratio is the median of the rounds. The
machine should be otherwise idle. The exit status is 1 if the results differ.
"""

import argparse
import platform
import statistics
import sys
import time

import loky
import numpy as np
import pandas as pd

import mrjt

BORES = np.linspace(1.0e-3, 1.3e-3, 10)
TEMPERATURES = np.linspace(140.0, 230.0, 10)


def timed(mixture: str, pressures: int, workers: int) -> tuple[float, pd.DataFrame]:
    started = time.perf_counter()
    frame = mrjt.sweep(
        mixture=mixture,
        inlet_pressure=np.linspace(1.4e6, 2.0e6, pressures),
        inlet_temperature=TEMPERATURES,
        outlet_pressure=1.5e5,
        mass_flow=8 / 3600,
        diameter=BORES,
        backend="coolprop",
        workers=workers,
    )
    return time.perf_counter() - started, frame


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=2000, help="rounded down to hundreds")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--mixture", default="N2:22.32,CH4:23.84,C2H6:21.26,C3H8:20,iC4H10:12.58")
    options = parser.parse_args()
    pressures = max(options.cases // (len(BORES) * len(TEMPERATURES)), 1)

    timed(options.mixture, 1, workers=1)  # so that no run pays for this process's imports
    print(f"{platform.platform()}, Python {platform.python_version()}, {loky.cpu_count()} cores")
    ratios, identical = [], True
    for _ in range(max(options.rounds, 1)):
        two, parallel = timed(options.mixture, pressures, workers=2)
        one, serial = timed(options.mixture, pressures, workers=1)
        identical &= serial.equals(parallel)
        ratios.append(one / two)
        print(f"One core {one:5.1f} s, two cores {two:5.1f} s")
    print(f"Cases      {len(serial):,}, of which {serial['error'].notna().sum()} failed")
    print(f"Ratio      {statistics.median(ratios):.2f}")
    print(f"Identical  {'yes' if identical else 'NO'}")
    return 0 if identical else 1


if __name__ == "__main__":
    sys.exit(main())
