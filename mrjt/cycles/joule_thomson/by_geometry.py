"""A recuperator with a geometry: sized for an approach or rated for a length, with its friction.

Each stream's states are tabulated by enthalpy, most finely at each change of phase. The pressure
drops replace `pressure_drop`, and are fed back into the cycle until they settle. A geometry in
which they take the whole pressure ratio, or all the cooling, is refused.

A coil adds friction throughout, but adds heat transfer only where there is one phase. With a
precooler, both stages have the same cross-section and approach. The mass assumes that the shell's
wall is as thick as the tubes'.

The suggested geometries are the smallest in a fixed list that lose at most 3 % of the high pressure
and 8 % of the low. Their drops are not fed back.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mrjt.cycles.joule_thomson.cycle import Cycle
from mrjt.cycles.joule_thomson.recuperator_size import CLOSEST, RecuperatorSize, built_size
from mrjt.cycles.parts import STOCK_GEOMETRIES, Cells, Drops, Geometry, Layout, StreamTable
from mrjt.errors import ConvergenceError, NoSolutionError
from mrjt.numerics import Array, excess, find_root_from
from mrjt.results.notices import Notice

_PASSES = 40
SMALL_DROPS = 0.03, 0.08  # of the high and of the low pressure
_SUGGESTIONS = 3
UNVERIFIED = Notice(
    "recuperator-unverified",
    "No measurement checks the recuperator's length, so build the long end of its range. The laws "
    "of heat transfer were not measured on cryogenic mixtures. Once you have measured its "
    "conductance, give that as recuperator.factor.",
)


class Tables:
    """Both streams of a cycle, tabulated, from which the duty at any approach follows."""

    def __init__(self, cycle: Cycle, resolution: int = 1) -> None:
        self._conditions = conditions = cycle.conditions
        self.high, self.low = (
            StreamTable(stream, conditions.cold, conditions.warm, resolution)
            for stream in cycle.streams[:2]
        )

    def least_difference(self, coldest: float, warmest: float, approach: float) -> float:
        """Of enthalpy, between these temperatures of the low-pressure stream."""
        known = np.concatenate([self.low.temperatures, self.high.temperatures - approach])
        places = np.clip(known, coldest, warmest)
        return float(np.min(self.low.enthalpy(places) - self.high.enthalpy(places + approach)))

    def stages(self, approach: float) -> tuple[float, list[Cells]]:
        """The cooling at this approach, and the cells of each stage from cold to warm."""
        conditions = self._conditions
        inlet, start = conditions.inlet_temperature, float(self.low.enthalpies[0])
        cooling = start - float(self.high.enthalpy(inlet))
        if conditions.cold + approach < inlet:
            cooling = self.least_difference(conditions.cold, inlet - approach, approach)
        stages = [self._cells(start, inlet, cooling)]
        if conditions.precool is not None:
            upper = self.least_difference(inlet - approach, conditions.warm - approach, approach)
            stages.append(self._cells(stages[0].low[-1], conditions.warm, min(cooling, upper)))
        return cooling, stages

    def _cells(self, start: float, warmest: float, difference: float) -> Cells:
        end = max(float(self.high.enthalpy(warmest)) + difference, start)
        nodes = np.concatenate([self.low.enthalpies, self.high.enthalpies + difference])
        inside = np.unique(nodes[(nodes > start) & (nodes < end)])
        low = np.concatenate([[start], inside, [end]])
        return Cells(low - difference, low)


@dataclass
class ByGeometry:
    """The drops of both sides are fed back into the cycle until they no longer change."""

    geometry: Geometry
    length: float | None
    """None to size it for the approach."""
    factor: float
    resolution: int
    tolerance: float
    """Relative, on each pressure."""
    _approach: float = 2.0

    def settle(self, cycle: Cycle, flow: Callable[[float], float]) -> Cycle:
        pressures = cycle.conditions.high_pressure, cycle.conditions.low_pressure
        span = cycle.conditions.cold, cycle.conditions.warm
        last_change, relaxation = None, 1.0
        for _ in range(_PASSES):
            approach, layout = self._laid_out(cycle, flow)
            try:
                drops = layout.drops(self.length or layout.lengths.sum(), pressures, span)
            except NoSolutionError as error:
                raise self._refusal(cycle, str(error)) from None
            if _totals(drops).sum() > 0.98 * (pressures[0] - pressures[1]):
                raise self._refusal(cycle, "That leaves no pressure for the tube.")
            change = (_totals(drops) - _totals(cycle.drops)) / pressures
            if cycle.drops is not None and np.abs(change).max() < self.tolerance:
                settled = cycle.varied(approach=approach).carrying(layout.mass_flow)
                settled.layout = layout
                return settled
            if last_change is not None:  # Aitken's factor, which damps a swing and speeds a creep
                turn = change - last_change
                wanted = -relaxation * np.dot(last_change, turn) / (np.dot(turn, turn) or 1.0)
                relaxation = min(max(wanted, 0.3), 2.5) if wanted > 0 else 1.0
            last_change = change
            shares = 1 - (1 - relaxation) * change * pressures / np.maximum(_totals(drops), 1e-9)
            shares = np.clip(shares, 0.3, 2.0)
            cycle = cycle.with_drops(
                drops._replace(high=drops.high * shares[0], low=drops.low * shares[1])
            )
        raise self._refusal(cycle, "Its drops grow with the flow that they call for.")

    def _laid_out(self, cycle: Cycle, flow: Callable[[float], float]) -> tuple[float, Layout]:
        """The approach and the layout, for the cycle's own pressures along the streams."""
        tables, layouts = Tables(cycle, self.resolution), {}
        widest = max(cycle.conditions.inlet_temperature - cycle.conditions.cold, CLOSEST)

        def at(approach: float) -> Layout:
            if approach not in layouts:
                cooling, stages = tables.stages(approach)
                try:
                    duty = stages, self.geometry, max(flow(cooling), 1e-12), self.factor
                except NoSolutionError:
                    raise self._no_cooling(cycle) from None
                layouts[approach] = Layout(tables.high, tables.low, *duty)
            return layouts[approach]

        def residual(log_approach: float) -> float:
            """It is zero from the closest approach down, and from the widest up."""
            approach = within(log_approach)
            surplus = excess(self.length or 0.0, at(approach).lengths.sum())
            is_at_limit = approach == CLOSEST if surplus > 0 else approach == widest
            return 0.0 if is_at_limit or abs(surplus) < self.tolerance / 4 else surplus

        def within(log_approach: float) -> float:
            return min(max(math.exp(log_approach), CLOSEST), widest)

        if self.length is None:
            return cycle.conditions.approach, at(cycle.conditions.approach)
        start = min(self._approach, widest / 2)
        if tables.stages(start)[0] <= 0 < tables.stages(CLOSEST)[0]:
            start = CLOSEST  # a flow that follows from the cooling would be refused there
        root = find_root_from(residual, math.log(start), 0.1, 1e-6, 1e-2)
        if root is None:
            raise ConvergenceError(f"No approach was found that takes {self.length:.4g} m.")
        self._approach = within(root) if within(root) < widest else self._approach
        return within(root), at(within(root))

    def _no_cooling(self, cycle: Cycle) -> NoSolutionError:
        """Either the length or the friction is the cause."""
        conditions = cycle.conditions
        if (
            self.length is None
            or conditions.pressure_drop > SMALL_DROPS[1] * conditions.low_pressure
        ):
            return self._refusal(cycle, "That leaves no cooling.")
        return NoSolutionError(
            f"A recuperator {self.length:.4g} m long is too short for this duty at "
            f"{conditions.cold:g} K. Without a length, it is sized for the approach."
        )

    def _refusal(self, cycle: Cycle, reason: str) -> NoSolutionError:
        high, low = _totals(cycle.drops) / 1e5
        reached = f" It reaches {high:.2g} bar on the high side and {low:.2g} on the low."
        return NoSolutionError(
            f"The pressure drop in a recuperator of {self.geometry} takes too much of the pressure "
            f"ratio.{reached if cycle.drops else ''} {reason} Wider or more channels lose less."
        )

    def size(self, cycle: Cycle) -> RecuperatorSize:
        assert cycle.layout is not None
        return built_size(cycle, cycle.layout, self.length)

    def notices_for(self, cycle: Cycle) -> Iterator[Notice]:
        assert cycle.layout is not None
        if self.length and cycle.conditions.approach < 1.001 * CLOSEST:
            needed = cycle.layout.lengths.sum()
            yield Notice(
                "approach-at-floor",
                f"The approach is at its floor of {CLOSEST:g} K, which takes only {needed:.3g} m. "
                "The rest of the length adds friction, and next to no cooling.",
            )
        clauses = "; ".join(dict.fromkeys(cycle.layout.beyond_range()))
        if clauses:
            text = f"The recuperator is outside the range of its laws: {clauses}."
            yield Notice("heat-transfer-out-of-range", text)
        yield UNVERIFIED


def _totals(drops: Drops | None) -> Array:
    return np.array([drops.high[0], drops.low[0]] if drops else [0.0, 0.0])


def suggestions(cycle: Cycle) -> tuple[RecuperatorSize, ...]:
    """The shortest few stock geometries whose drops are small. Those drops are not fed back."""
    tables, conditions = Tables(cycle), cycle.conditions
    _, stages = tables.stages(conditions.approach)
    pressures = conditions.high_pressure, conditions.low_pressure
    found = []
    for geometry in STOCK_GEOMETRIES:
        layout = Layout(tables.high, tables.low, stages, geometry, cycle.mass_flow)
        length = float(layout.lengths.sum())
        try:
            drops = layout.drops(length, pressures, (conditions.cold, conditions.warm))
        except NoSolutionError:
            continue  # it is far too narrow
        if (_totals(drops) <= np.multiply(SMALL_DROPS, pressures)).all():
            found.append((length, layout, drops))
        if len(found) == _SUGGESTIONS:  # the rest are larger still
            break
    found.sort(key=lambda entry: entry[0])
    return tuple(built_size(cycle, layout, None, drops) for _, layout, drops in found)
