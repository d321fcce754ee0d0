"""Time the search for the best mixture, and check each answer on a dense scan.

python scripts/benchmark_optimize.py
"""

import time

import numpy as np
from benchmark_design import ENDS, coolprop_flashes, timed

import mrjt

SEARCHES = (
    ("N2,C2H6,iC4H10", 20e5),
    ("N2,CH4,C2H6,C3H8,iC4H10", 20e5),
    ("N2,CH4,C2H6,C3H8,iC4H10", 200e5),
    ("Ne,N2,Ar,CH4,C2H6,C3H8,iC4H10,iC5H12", 20e5),
)


def scanned(mixture: mrjt.Mixture, high_pressure: float) -> float:
    """The least isothermal enthalpy difference in J/mol, at every quarter of a kelvin."""

    def enthalpy(pressure: float, temperature: float) -> float:
        arguments = {"pressure": pressure, "temperature": temperature, "backend": "coolprop"}
        return mrjt.state(mixture=mixture, **arguments).enthalpy

    gaps = (enthalpy(2e5, t) - enthalpy(high_pressure, t) for t in np.linspace(100, 300, 801))
    return min(gaps) * mixture.molar_mass


scanned(mrjt.load_mixture("N2:50,CH4:50"), 20e5)  # loads the solver
for components, pressure in SEARCHES:
    start = time.process_time()
    best = mrjt.optimize(components=components, **ENDS | {"high_pressure": pressure})
    seconds = time.process_time() - start
    units = seconds / timed(coolprop_flashes()[0], 20)
    print(f"{pressure / 1e5:g} bar: {best.mixture} in {seconds:.1f} s, or {units:.0f} units")
    print(f"  search {best.molar_cooling:.1f}, scan {scanned(best.mixture, pressure):.1f} J/mol")
