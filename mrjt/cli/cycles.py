"""What the commands for cycles share: a system's arguments, and how results are printed."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mrjt.cli import output, stock
from mrjt.errors import InputError

if TYPE_CHECKING:
    from mrjt import CoolerResult, State

System = Annotated[Path, typer.Argument(metavar="SYSTEM.toml", help="See mrjt example.")]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="In place of the file's, such as tube.length=0.8m."
    ),
]


def read_changes(texts: list[str] | None) -> dict[str, Any]:
    """The values that --set gave, by their keys."""
    return dict(map(_change, texts or []))


def _change(text: str) -> tuple[str, Any]:
    key, _, value = (part.strip() for part in text.partition("="))
    if not (key and value):
        raise InputError(f"Cannot read --set {text!r}. Write it like tube.length=0.8m.")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:  # text, without its quotes
        return key, value


def print_cooler(result: "CoolerResult") -> None:
    """The cooling, the states round the cycle, and any tubes."""
    ends = result.conditions
    pinch = f"{result.pinch_temperature:.2f} K"
    if ends.approach:
        pinch += f" in the low-pressure stream, {ends.approach:.3g} K below the other"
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
        rows["Flow"] = f"{result.mass_flow * 3600:#.4g} kg/h for {result.load:.4g} W"
        rows["Compressor"] = (
            f"{result.compressor_power:.4g} W, drawing {result.suction_flow * 3600:#.3g} m3/h"
        )
    if size := result.recuperator:
        ua = f"a UA of {size.ua:.4g} W/K" if size.ua else "no finite UA without an --approach"
        rows["Recuperator"] = f"{size.duty:.4g} W, {ua}, effectiveness {size.effectiveness:.4f}"
    rows["Mixture"] = result.mixture.name or result.mixture.describe(digits=5)
    rows["Properties"] = f"{result.backend} {result.backend_version}"
    output.print_table(row for row in rows.items() if row[1])
    _print_sensitivity(result)
    print_states(result.states)
    if result.selection:
        print(f"\nTubes ({result.selection.model.describe()})\n")
        stock.print_tubes(result.selection)


def _print_sensitivity(result: "CoolerResult") -> None:
    def cells(*coolings: float | None) -> list[str]:
        return [
            "unknown" if x is None else f"{x:.0f} ({100 * (x / result.molar_cooling - 1):+z.0f} %)"
            for x in coolings
        ]

    found, error = result.sensitivity, f"{100 * result.composition_error:g} %"
    rows = [
        ["5 K warmer", *cells(found.warm_plus_5_K)],
        ["Without the condensate", *cells(found.without_condensate)],
        *([f"{name} {error} low, and high", *cells(*x)] for name, x in found.fraction_off.items()),
    ]
    print("\nCooling when upset, in J/mol")
    output.print_table(rows, align="<>>", indent="  ")


def print_states(states: Mapping[str, "State"]) -> None:
    """The states round a cycle, after an empty line."""
    print()
    output.print_table(
        (name.replace("_", " ").capitalize(), state.describe()) for name, state in states.items()
    )
