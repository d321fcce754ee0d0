"""How cycles are printed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mrjt.cli import output, stock

if TYPE_CHECKING:
    from mrjt import CoolerResult, State


def print_cooler(result: "CoolerResult") -> None:
    """The cooling, the states round the cycle, and any tubes."""
    ends = result.conditions
    pinch = f"{result.pinch_temperature:.2f} K"
    if ends.approach:
        pinch += f" in the low-pressure stream, {ends.approach:g} K below the other"
    rows = {
        "Cooling": f"{result.specific_cooling / 1e3:#.4g} kJ/kg, or {result.molar_cooling:.5g} "
        f"J/mol, at {ends.cold:.4g} K",
        "Pinch": pinch,
        "Work": f"{result.specific_work / 1e3:#.4g} kJ/kg, at an isothermal efficiency of "
        f"{result.efficiency:g}",
        "Precooling": "",
        "Exergy": f"efficiency of {100 * result.carnot_share:.1f} %",
    }
    if ends.precool is not None:
        rows["Precooling"] = (
            f"{result.specific_precooling / 1e3:#.4g} kJ/kg at {ends.precool:.4g} K"
        )
    if result.mass_flow and result.suction_flow:
        rows["Flow"] = f"{result.mass_flow * 3600:#.4g} kg/h for {result.load:g} W"
        rows["Compressor"] = (
            f"{result.compressor_power:.4g} W, drawing {result.suction_flow * 3600:#.3g} m3/h"
        )
    rows["Mixture"] = result.mixture.name or result.mixture.describe(digits=5)
    rows["Properties"] = f"{result.backend} {result.backend_version}"
    output.print_table(row for row in rows.items() if row[1])
    print_states(result.states)
    if result.selection:
        print(f"\nTubes ({result.selection.model.describe()})\n")
        stock.print_tubes(result.selection)


def print_states(states: Mapping[str, "State"]) -> None:
    """The states round a cycle, after an empty line."""
    print()
    output.print_table(
        (name.replace("_", " ").capitalize(), state.describe()) for name, state in states.items()
    )
