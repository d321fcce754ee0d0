"""The expansion path: the states of an adiabatic flow as its pressure falls.

In homogeneous flow at mass flux G, `h + (G v)^2 / 2` is constant, which fixes the state at every
pressure whatever the friction. The path ends at the outlet, or earlier where it reaches Mach 1.

Near a critical point the speed of sound dips, so the flow may pass Mach 1 and fall below it again.
The tube runs backwards in between. If it then regains that length, the flow leaps the dip at one
place, as a weak expansion shock, and goes on. So the choke is where the tube is longest.

Each phase boundary and the choke are located as roots. Between them, Chebyshev series are fitted to
a few flashes, a piece is halved until its series has converged, and Gauss's rule gives the
integral. A piece that has not converged at a millionth of its pressure, as at a critical point, is
left out. The series converge slowly near a critical point, so their tolerance there is ten times
finer.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from mrjt.capillary.flow.panel import Panel, Samples, interior_pressures, mach_number
from mrjt.errors import OutOfRangeError
from mrjt.numerics import Array, find_root
from mrjt.properties import Fluid, State

_DEGREE = 4  # of each panel's series
_TOLERANCE = 1e-3  # on `Panel.error`
_CELLS = 24  # for quadrature, in each stretch
_STRIDE = 1.7  # the widest panel, in ln P
_SHORT = 0.05  # in ln P
_NARROW = 1e-5  # in ln P; across this, the temperature must not jump
_JUMP = 1e-4  # in ln T
_SINGULAR = 1e-6  # a stretch this narrow that no series fits, as at a critical point, is left out
_NEGLIGIBLE = 1e-8  # a gap this narrow is stepped over
_MOST_FLASHES = 1000
_DEEPEST = 100  # divisions of one step; halving reaches `_NEGLIGIBLE` in 28
_NAMING_STEPS = 14  # halvings. They move no length, but only the end of the liquid
_NEAR_CRITICAL = 0.35, 1.9  # the reduced densities between which the speed of sound may dip
_STIFFEST = 1.3  # `c^2 / (P v)` beyond such a dip
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
# From a cell's three terms of quadrature to its integral from 0 to t, as powers 1 to 3 of t.
_TO_INTEGRAL = np.linalg.inv(
    np.vander((1 + _GAUSS_NODES) / 2, increasing=True) * [1, 2, 3] * _GAUSS_WEIGHTS[:, None] / 2
)


@cache
def _grid(cells: int) -> tuple[Array, Array, Array]:
    """Cell edges, Gauss nodes and weights on 0 to 1, crowded near 0 where boiling may begin."""
    edges = np.linspace(0, 1, cells + 1)
    nodes = (edges[:-1, None] + (1 + _GAUSS_NODES) / (2 * cells)).ravel()
    return edges**2, nodes**2, nodes * np.tile(_GAUSS_WEIGHTS, cells) / cells


def _is_near_critical(state: State) -> bool:
    thinnest, densest = _NEAR_CRITICAL
    return all(thinnest < phase.reduced_density < densest for phase in state.phases)


@dataclass(frozen=True)
class Stretch:
    """The part of a panel between two values of ln P."""

    panel: Panel
    upper: float
    lower: float
    cells: int

    def edges(self) -> Samples:
        """The flow at the edges of the cells."""
        return self.panel.sample(self.upper + (self.lower - self.upper) * _grid(self.cells)[0])

    @cached_property
    def nodes(self) -> tuple[Samples, Array]:
        """The flow at the quadrature nodes, and the `f L / d` that each node stands for."""
        _, nodes, weights = _grid(self.cells)
        samples = self.panel.sample(self.upper + (self.lower - self.upper) * nodes)
        return samples, samples.resistance * weights * (self.upper - self.lower)

    def cut(self, log_pressures: Iterable[float]) -> list["Stretch"]:
        """The pieces between these values of ln P."""
        inside = sorted({x for x in log_pressures if self.lower < x < self.upper}, reverse=True)
        ends = pairwise([self.upper, *inside, self.lower])
        return [replace(self, upper=a, lower=b) for a, b in ends] if inside else [self]

    def skip(
        self, weight: Callable[[Samples], Array | float], amount: float
    ) -> tuple["Stretch | None", float]:
        """What remains once the integral of `weight` over `f L / d` reaches `amount`.

        If it never does, nothing remains, and the number is what it still lacks.
        """
        samples, resistances = self.nodes
        parts = (resistances * weight(samples)).reshape(self.cells, -1)
        running = parts.sum(axis=1).cumsum()
        if running[-1] <= amount:
            return None, amount - float(running[-1])
        # Within its cell, the integrand is the parabola through the cell's three nodes.
        cell = int(np.argmax(running > amount))
        a, b, c = (_TO_INTEGRAL @ parts[cell]).tolist()
        share = (amount - (float(running[cell - 1]) if cell else 0.0)) / (a + b + c)
        t = find_root(lambda t: t * (a + t * (b + t * c)) / (a + b + c) - share, 0.0, 1.0, 1e-12)
        upper = self.upper + (self.lower - self.upper) * ((cell + t) / self.cells) ** 2
        return replace(self, upper=upper), 0.0


@dataclass(frozen=True)
class Path:
    """An expansion path. It has no stretches if the flow is sonic from the start."""

    stretches: tuple[Stretch, ...]
    start: State
    end: State
    exit_mach: float
    choked: bool

    @property
    def states(self) -> list[State]:
        """The states that were flashed along the path, in order."""
        inside = (
            state
            for stretch in self.stretches
            for state in stretch.panel.states
            if state.pressure > self.end.pressure
        )
        return [*inside, self.end]


class Tracer:
    """Covers the path of one stagnation enthalpy with panels, flashing no further than it must."""

    def __init__(self, fluid: Fluid, inlet: State, mass_flux: float, resolution: int = 1) -> None:
        """The inlet is at rest, until `enthalpy` is given its kinetic energy."""
        self.fluid, self.enthalpy, self.mass_flux = fluid, inlet.enthalpy, mass_flux
        self.resolution = resolution
        self._flashes = 0

    def trace(self, start: State, outlet_pressure: float) -> Path:
        """Follow the flow from `start` to the outlet or the choke."""
        stretches: list[Stretch] = []
        end, mach = start, mach_number(start, self.mass_flux)
        choked, lost = False, 0.0  # the `f L / d` by which the tube has run back from a choke
        for panel in self._panels(start, outlet_pressure):
            if not choked and panel.mach_at(0) >= 1:  # the speed of sound fell as a phase formed
                end, mach, choked = panel.states[0], panel.mach_at(0), True
                if not self._may_recover(end):
                    break
            for stretch, last, last_mach in self._legs(panel):
                rest: Stretch | None = stretch
                if last_mach > 1:
                    rest, lost = None, lost + max(-float(stretch.nodes[1].sum()), 0.0)
                elif choked:
                    rest, lost = stretch.skip(lambda _: 1.0, lost)
                if rest:
                    stretches.append(rest)
                    end, mach, choked = last, last_mach, last_mach == 1
                if choked and not self._may_recover(last):
                    return Path(tuple(stretches), start, end, mach, choked)
        return Path(tuple(stretches), start, end, mach, choked)

    def _legs(self, panel: Panel) -> Iterator[tuple[Stretch, State, float]]:
        """The panel, cut where it rises to Mach 1, with the state and Mach number at each end."""
        cells, upper = _CELLS * self.resolution, panel.upper
        machs = [panel.mach_at(index) for index in range(len(panel.states))]
        for index in range(1, len(machs)):
            if machs[index - 1] < 1 <= machs[index]:
                sonic = self.choke(panel, index)
                yield Stretch(panel, upper, math.log(sonic.pressure), cells), sonic, 1.0
                upper = math.log(sonic.pressure)
        yield Stretch(panel, upper, panel.lower, cells), panel.states[-1], machs[-1]

    def _may_recover(self, state: State) -> bool:
        """Whether a flow that is sonic in this state could be subsonic further on."""
        is_soft = self.mass_flux**2 * state.specific_volume < _STIFFEST * state.pressure
        return is_soft and _is_near_critical(state)

    def kinetic_energy(self, state: State) -> float:
        """Of one kilogram of the flow in this state."""
        return (self.mass_flux * state.specific_volume) ** 2 / 2

    def flash(self, pressure: float, *near: State) -> State:
        """The state of the path at this pressure."""
        self._count(near[0])
        return self.fluid.at_enthalpy(pressure, self.enthalpy, self.mass_flux, near)

    def boundary(self, above: State, below: State) -> tuple[State, State] | None:
        """The phase boundary between two states of the path, if the backend can find it."""
        return self.fluid.boundary(above, below, self.enthalpy, self.mass_flux)

    def panel(self, states: Sequence[State]) -> Panel:
        """The piece of the path through these states."""
        return Panel(states, self.mass_flux)

    def _count(self, near: State) -> None:
        self._flashes += 1
        if self._flashes > _MOST_FLASHES * self.resolution:
            raise self.fluid.failure(near)

    def _panels(self, state: State, outlet_pressure: float) -> Iterator[Panel]:
        stride, mach = _STRIDE / self.resolution, mach_number(state, self.mass_flux)
        for _ in range(_MOST_FLASHES * self.resolution):
            if state.pressure <= outlet_pressure:
                return
            # Mach number grows about as 1 / P, so there is no need to go far past that.
            step = min(stride, 0.1 - math.log(min(max(mach, 1e-9), 1.0)))
            pressure = state.pressure * math.exp(-step)
            if pressure < outlet_pressure * math.exp(step / 5):
                pressure = outlet_pressure
            try:
                end = self.flash(pressure, state)
                for panel in self._cover(state, end):
                    yield panel
                    state, mach = panel.states[-1], panel.mach_at(-1)
                state = end
            except OutOfRangeError:
                if step < 0.02:
                    raise
                stride = step / 2  # the flow may still choke before it gets there
        raise self.fluid.failure(state)

    def _cover(self, above: State, below: State, depth: int = 0) -> Iterator[Panel]:
        width = math.log(above.pressure / below.pressure)
        jumps = width < _NARROW and abs(above.temperature / below.temperature - 1) > _JUMP
        if jumps or depth > _DEEPEST:
            raise self.fluid.failure(min(above, below, key=lambda state: state.temperature))
        if width < _NEGLIGIBLE:
            return
        middle = None
        if above.kinds == below.kinds:
            higher, centre, lower = interior_pressures(above.pressure, below.pressure, _DEGREE)
            middle = self.flash(centre, above, below)
            tolerance = _TOLERANCE / self.resolution**_DEGREE
            if "liquid" in above.kinds and _is_near_critical(above):
                tolerance /= 10  # its series converge slowly, so their last terms say too little
            if middle.kinds == above.kinds:
                if width < _SHORT or "vapor" not in above.kinds:  # where a parabola often does
                    panel = self.panel([above, middle, below])
                    if panel.error < tolerance / 5:
                        yield panel
                        return
                upper, under = self.flash(higher, above, middle), self.flash(lower, middle, below)
                if upper.kinds == under.kinds == above.kinds:
                    panel = self.panel([above, upper, middle, under, below])
                    if panel.error < tolerance:
                        yield panel
                        return
                    if width < _SINGULAR:
                        return
        upstream, downstream = (middle, middle) if middle else self._divide(above, below)
        yield from self._cover(above, upstream, depth + 1)
        yield from self._cover(downstream, below, depth + 1)

    def _divide(self, above: State, below: State) -> tuple[State, State]:
        """A place between unlike states, seen from above and below: at best, where they change."""
        if len(above.phases) == len(below.phases) == 1:
            return self._change_of_name(above, below)
        sides = self.boundary(above, below)
        if sides and (sides[0].kinds, sides[1].kinds) == (above.kinds, below.kinds):
            return sides
        middle = self._halfway(above, below)
        return middle, middle

    def _change_of_name(self, above: State, below: State) -> tuple[State, State]:
        """Where one phase takes the other name, or else a state on the way that has more."""
        for _ in range(_NAMING_STEPS):
            middle = self._halfway(above, below)
            if len(middle.phases) > 1:
                return middle, middle
            above, below = (middle, below) if middle.kinds == above.kinds else (above, middle)
        if abs(above.density / below.density - 1) > _TOLERANCE:  # it boils in between
            return middle, middle
        return above, replace(above, phases=(replace(above.phases[0], kind=below.kinds[0]),))

    def _halfway(self, above: State, below: State) -> State:
        return self.flash(math.sqrt(above.pressure * below.pressure), above, below)

    def choke(self, panel: Panel, first_sonic: int) -> State:
        """The state of Mach 1, which lies just upstream of one of the panel's own states."""
        above, below = panel.states[first_sonic - 1 : first_sonic + 1]
        upper, lower = math.log(above.pressure), math.log(below.pressure)
        slope = (panel.log_mach(upper) - panel.log_mach(lower)) / (upper - lower)
        root = upper
        if panel.log_mach(upper) < 0 < panel.log_mach(lower):
            root = find_root(panel.log_mach, lower, upper, 1e-9)
        for _ in range(8):
            state = self.flash(math.exp(root), above, below)
            miss = math.log(mach_number(state, self.mass_flux))
            if abs(miss) < 3e-4:
                return state
            root = max(lower, min(upper, root - miss / slope))

        def excess(pressure: float) -> float:
            known = {above.pressure: above, below.pressure: below}.get(pressure)
            return mach_number(known or self.flash(pressure, above, below), self.mass_flux) - 1

        pressure = find_root(excess, below.pressure, above.pressure, 1e-9 * below.pressure)
        return self.flash(pressure, above, below)
