"""The one set of checks on a Joule-Thomson cycle, which every command makes."""

from collections.abc import Iterator, Sequence

from mrjt.cycles import Machine
from mrjt.cycles.joule_thomson.cycle import Cycle
from mrjt.cycles.joule_thomson.sensitivity import WARMER, on_a_warmer_day
from mrjt.cycles.parts import Compressor, suction_notices
from mrjt.results.notices import Notice


def extreme_notices(cycles: Sequence[Cycle], compressor: Compressor) -> Iterator[Notice]:
    """The hazards, and any condensate, at the worst of these operating points."""
    peak = max(cycle.conditions.high_pressure for cycle in cycles)
    hottest = max(cycle.compression(compressor).temperature for cycle in cycles)
    yield from compressor.notices_for(peak, hottest)
    lowest = min(cycle.conditions.low_pressure for cycle in cycles)
    yield from suction_notices(cycles[0].fluid.mixture, lowest)
    liquid = 100 * max(1 - cycle.compressed.quality for cycle in cycles)
    if liquid > 0:
        share = f"{liquid:.2g} %" if liquid < 99 else "All or nearly all"
        when = " during the start-up" if cycles[-1].compressed.quality == 1 else ""
        yield Notice(
            "condensate",
            f"{share} of the mass leaves the aftercooler as liquid{when}. The cooling counts on "
            "all of it reaching the recuperator, not an oil separator.",
        )


def cycle_notices(cycle: Cycle, compressor: Compressor) -> Iterator[Notice]:
    """All that a designer should know of one operating point."""
    fluid, suction = cycle.fluid, cycle.states["suction"]
    inside = (state for section in (*cycle.sections, *cycle.warm_sections) for state in section)
    yield from fluid.warnings
    yield from extreme_notices([cycle], compressor)
    yield from fluid.notices_for([*cycle.states.values(), *inside])
    if "liquid" in suction.kinds:
        yield Notice(
            "wet-suction",
            f"The stream returns to the compressor wet, at {suction.describe()}. Warm it first.",
        )
    warmer = on_a_warmer_day(cycle, cycle.molar_cooling)
    if warmer is not None and warmer < 0.9 * cycle.molar_cooling:
        yield Notice(
            "warm-day",
            f"With the warm end {WARMER:g} K warmer, the cooling falls by "
            f"{100 * (1 - warmer / cycle.molar_cooling):.0f} %. Design for the warmest day that "
            "the machine will see.",
        )


def leak_notices(cycle: Cycle, leak: float) -> Iterator[Notice]:
    """A doubt if this heat leak is more than the cooling."""
    cooling = cycle.mass_flow * cycle.cooling
    if cooling <= leak:
        yield Notice(
            "cannot-hold-cold",
            f"The heat leak, {leak:.3g} W, is more than the {cooling:.3g} W of cooling, so the "
            f"machine cannot hold {cycle.conditions.cold:.4g} K.",
        )


def geometry_notices(machine: Machine) -> Iterator[Notice]:
    """A notice if a stated pressure drop gives way to that of the recuperator's geometry."""
    if "recuperator.shell_bore" in machine and machine["cooler.pressure_drop"]:
        text = "The recuperator's geometry sets the pressure drop, in place of the stated one."
        yield Notice("option-not-used", text)
