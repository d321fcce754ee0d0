"""The flow along a joint, in steps of length.

Heat makes the state depend on the friction, so there is no one expansion path. Two quantities
change smoothly through boiling and recondensation, even where the pressure rises:

    impulse    I = P + G^2 v            dI / dz = -f G^2 v / (2 d)
    enthalpy   H = h + (G v)^2 / 2      dH / dz = -U (T - T_gas) / m

A step extrapolates both, flashes there, and corrects them by the trapezoidal rule. The gas flows
the other way, so the heat of the whole joint is guessed, and the march repeated until it agrees
within 1e-4.

The solder keeps the whole wall at the tube's temperature. A warning says when the gas's Reynolds
number is below 10,000, where Dittus and Boelter's law overstates the heat. The line's own pressure
drop is left out, with a warning if it passes a tenth of the pressure.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from mrjt.capillary.flow.panel import mach_number, samples_at
from mrjt.capillary.flow.suction import SuctionLine
from mrjt.capillary.flow.tube import Tube, area
from mrjt.errors import ConvergenceError, OutOfRangeError
from mrjt.numerics import find_root_from
from mrjt.properties import Fluid, State

_STEPS = 12  # at least, in a joint
_TRANSFER_UNITS = 0.15  # at most, in a step
_SWELLING = 0.12  # in ln v, for a step
_SHORTEST = 0.02  # bores; where only a shorter step will do, the tube is at its end
_MOST_STEPS = 1000
_MOST_PARTS = 12  # of a joint, each sought by itself
_ROUNDS = 12
_ON_IMPULSE = 1e-6  # of the pressure
_AIM, _ENOUGH = 3e-6, 1e-4  # on the balance of the heat
_FINEST = 1e-9  # of the heat; a smaller change is lost in the noise of the flashes


class Node(NamedTuple):
    """The flow at one place in the joint."""

    position: float
    """From the joint's start."""
    state: State
    impulse: float
    enthalpy: float
    drag: float
    cooling: float
    """These two are the falls of the impulse and of the enthalpy in each metre."""


def stagnation_enthalpy(state: State, mass_flux: float) -> float:
    return state.enthalpy + (mass_flux * state.specific_volume) ** 2 / 2


class March:
    """The joint that follows the free tube `head`, up to its end, the outlet or the choke."""

    def __init__(self, fluid: Fluid, head: Tube, line: SuctionLine, resolution: int) -> None:
        self._fluid, self._head, self._line, self._resolution = fluid, head, line, resolution
        self._flux, self._outlet = head.mass_flux, line.inlet.pressure
        mass_flow = head.mass_flux * area(head.diameter)
        self._conductances = line.conductances(mass_flow) / mass_flow
        self._entering = stagnation_enthalpy(head.path.end, self._flux)
        capacities = np.gradient(line.gains, line.temperatures)
        self._units = float((self._conductances / capacities).mean())  # of transfer, in a metre
        self._longest = min(line.joint.length / _STEPS, _TRANSFER_UNITS / self._units) / resolution

    def solve(self) -> list[Node]:
        """The nodes at which the gas gains just the heat that the tube loses.

        In a long joint the least error in the heat grows until it spoils the far end. The part
        that it leaves alone is then kept, and the rest sought again from there.
        """
        line = self._line
        effectiveness = -math.expm1(-self._units * line.joint.length)
        heat = 0.85 * effectiveness * line.gain(self._head.path.end.temperature)
        scale = effectiveness * float(np.ptp(line.gains))
        kept: list[Node] = []
        for _ in range(_MOST_PARTS):
            heat, nodes = self._shoot(kept, heat, scale)
            allowed = _ENOUGH * max(abs(heat), 0.01 * scale)
            if not kept:
                leaving = heat
            if abs(heat - leaving) > allowed / 2:
                break
            if abs(heat - self._lost(nodes)) < allowed / 2:
                return nodes
            pairs = zip(nodes, self._nodes(kept, heat + 10 * _FINEST * scale), strict=False)
            sure = takewhile(lambda x: abs(x[0].enthalpy - x[1].enthalpy) < _AIM * scale, pairs)
            kept = [node for node, _ in sure][:-1]
        raise ConvergenceError(
            "The heat that the tube gives to the suction line did not settle. Try a shorter "
            "joint, or another resolution."
        )

    def _shoot(self, kept: list[Node], guess: float, scale: float) -> tuple[float, list[Node]]:
        """The heat that best closes the balance if these nodes are kept, and its march."""
        nodes = cache(lambda share: self._nodes(kept, share * scale))

        def miss(share: float) -> float:
            excess = share - self._lost(nodes(share)) / scale
            return excess if abs(excess) > _AIM * max(abs(share), 0.01) else 0.0

        step = _AIM if kept else min(0.7 * abs(miss(guess / scale)), 0.1)
        root = find_root_from(miss, guess / scale, step, _FINEST)
        if root is None:
            raise ConvergenceError("No heat was found that the suction gas can take from the tube.")
        return root * scale, nodes(root)

    def _lost(self, nodes: Sequence[Node]) -> float:
        return self._entering - stagnation_enthalpy(nodes[-1].state, self._flux)

    def _nodes(self, kept: Sequence[Node], heat: float) -> list[Node]:
        """The march on from these nodes, if each kilogram of gas leaves with this much heat."""
        length, state, nodes = self._line.joint.length, self._head.path.end, list(kept)
        if not nodes:
            rates = self._rates(state, self._entering, heat)
            nodes = [Node(0.0, state, self._impulse(state), self._entering, *rates)]
        for _ in range(_MOST_STEPS * self._resolution):
            left = length - nodes[-1].position
            if left < 1e-9 * length:
                # The last state was flashed before its correction, which the next step brings in.
                return [*nodes[:-1], self._step(nodes, 0.0, heat) or nodes[-1]]
            node = self._advance(nodes, left, heat)
            if node is None:
                return nodes
            nodes.append(node)
        raise ConvergenceError("The joint takes too many steps; check the units of its length.")

    def _advance(self, nodes: Sequence[Node], left: float, heat: float) -> Node | None:
        """The next node; None if the flow is at the outlet or the choke."""
        last, swelling = nodes[-1], _SWELLING / self._resolution
        state, sonic = last.state, mach_number(last.state, self._flux) ** 2
        # Friction alone would change the pressure by `(1 - M^2) dP = -drag dz`.
        to_swell = min(swelling, (1 - sonic) / 6) * self._flux**2 * state.specific_volume / sonic
        fall = min(to_swell, 0.7 * (state.pressure - self._outlet), 2 * swelling * state.pressure)
        reach, frozen = fall * (1 - sonic) / last.drag, None
        step = min(reach, self._longest, left)
        for _ in range(40):
            if reach < _SHORTEST * self._head.diameter:
                break
            try:
                node = self._step(nodes, step, heat)
            except OutOfRangeError as error:  # the flow may still choke before it gets there
                node, frozen = None, error
            if node:
                change = abs(math.log(node.state.density / state.density)) / swelling
                return node if change <= 1 else self._step(nodes, step / change, heat) or node
            reach = step = step / 2
        if frozen:
            raise frozen
        return None

    def _step(self, nodes: Sequence[Node], step: float, heat: float) -> Node | None:
        """The node this much further on; None if the flow does not get there."""
        last, before = nodes[-1], nodes[max(len(nodes) - 2, 0)]
        ahead = step / (last.position - before.position) if before is not last else 0.0
        lean = min(ahead, 2.0) / 2
        impulse = last.impulse - step * (last.drag + lean * (last.drag - before.drag))
        enthalpy = last.enthalpy - step * (last.cooling + lean * (last.cooling - before.cooling))
        # The volume is expected to go on changing as it has.
        growth = (before.state.density / last.state.density) ** min(ahead, 2.0)
        pressure = impulse - self._flux**2 * last.state.specific_volume * growth
        state = self._flash(impulse, enthalpy, pressure, last.state)
        if state is None:
            return None
        drag, cooling = self._rates(state, enthalpy, heat)
        impulse = last.impulse - step * (last.drag + drag) / 2
        enthalpy = last.enthalpy - step * (last.cooling + cooling) / 2
        return Node(last.position + step, state, impulse, enthalpy, drag, cooling)

    def _flash(self, impulse: float, enthalpy: float, pressure: float, near: State) -> State | None:
        """The subsonic state above the outlet that has this impulse and enthalpy, if any."""
        last = None
        for _ in range(_ROUNDS):
            if pressure <= self._outlet * (1 + _ON_IMPULSE):
                return None
            state = self._fluid.at_enthalpy(pressure, enthalpy, self._flux, [near])
            excess, slope = self._impulse(state) - impulse, 1 - mach_number(state, self._flux) ** 2
            if slope <= 0:
                return None
            if abs(excess) < _ON_IMPULSE * pressure:
                return state
            if last is not None and near.kinds == state.kinds:
                slope = min(max((excess - last) / (pressure - near.pressure), slope / 2), 2 * slope)
            pressure, near, last = pressure - excess / slope, state, excess
        return None

    def _impulse(self, state: State) -> float:
        return state.pressure + self._flux**2 * state.specific_volume

    def _rates(self, state: State, enthalpy: float, heat: float) -> tuple[float, float]:
        """The drag and the cooling."""
        head, line = self._head, self._line
        flow = samples_at([state], self._flux, head.model.gradient != "homogeneous")
        factor = float(head.friction_factor(flow)[0])
        gain = heat - (self._entering - enthalpy)
        conductance = float(np.interp(gain, line.gains, self._conductances))
        return (
            factor * self._flux**2 * state.specific_volume / (2 * head.diameter),
            conductance * (state.temperature - line.temperature(gain)),
        )
