"""From the given inlet state into the tube.

Fluid at rest first speeds up without loss, which brings it to the point of the expansion path that
has its entropy. A loss of K velocity heads then takes it along the path by `f L / d = K`. For a
liquid the two together cost `(1 + K) G^2 v / 2` of pressure; this form also holds for a gas or a
boiling mixture, and leaves a tube of zero length at the largest flow. In the separated model too,
a velocity head is that of homogeneous flow.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mrjt.capillary.flow.panel import Samples
from mrjt.capillary.flow.path import Path, Stretch, Tracer
from mrjt.capillary.flow.separated import SlipTracer
from mrjt.capillary.laws import Model
from mrjt.errors import ConvergenceError, MrjtError
from mrjt.numerics import Array, find_root, logarithmic_mean
from mrjt.properties import Fluid, State

VACUUM = 1e-4  # of the inlet pressure: an outlet that is low enough to choke any capillary


@dataclass(frozen=True)
class Supply:
    """Everything about a flow but its mass flux."""

    fluid: Fluid
    inlet: State
    outlet_pressure: float
    model: Model
    resolution: int = 1

    def path(self, mass_flux: float) -> Path | None:
        """The part of the expansion path that lies inside the tube; None if it cannot enter."""
        return self._enter(mass_flux)[0]

    def largest_mass_flux(self, too_large: float) -> float:
        """The largest mass flux that can enter, given one that cannot."""

        def spare(log_flux: float) -> float:
            return self._enter(math.exp(log_flux))[1]

        upper = math.log(min(too_large, self._bound()))
        for _ in range(40):
            lower = upper - 0.5
            if spare(lower) > 0:
                root = find_root(spare, lower, upper + 1e-9, 1e-7)
                candidates = (root - 10.0**power for power in range(-6, 0))
                return math.exp(next((c for c in candidates if spare(c) > 0), lower))
            upper = lower
        raise ConvergenceError("No flow was found that can enter this bore.")

    def choke_pressure(self, mass_flux: float) -> float | None:
        """Where this flow would choke, whatever the outlet; None if it cannot be followed there."""
        try:
            tracer, start = self._start(mass_flux)
            path = tracer.trace(start, VACUUM * start.pressure)
        except MrjtError:
            return None
        return path.end.pressure if path.choked else None

    def _start(self, mass_flux: float) -> tuple[Tracer, State]:
        """What follows this flow's path, and the path's state at the inlet pressure."""
        kind = SlipTracer if self.model.flow_model == "separated" else Tracer
        tracer = kind(self.fluid, self.inlet, mass_flux, self.resolution)
        if self.model.entrance.from_rest:
            return tracer, tracer.flash(self.inlet.pressure, self.inlet)
        tracer.enthalpy += tracer.kinetic_energy(self.inlet)
        return tracer, self.inlet

    def _bound(self) -> float:
        """A mass flux too large to enter even if the fluid did not expand at all."""
        entrance, inlet = self.model.entrance, self.inlet
        heads, drop = entrance.loss + entrance.from_rest, inlet.pressure - self.outlet_pressure
        bound = 1.01 * math.sqrt(2 * drop * inlet.density / heads) if heads else math.inf
        mach = 10 if self.model.flow_model == "separated" else 2  # slip puts off the choke
        return bound if entrance.from_rest else min(bound, mach * inlet.density * inlet.sound_speed)

    def _enter(self, mass_flux: float) -> tuple[Path | None, float]:
        """The path in the tube, and its `f L / d`; or None, and a negative measure of the lack."""
        if mass_flux >= self._bound():
            return None, -1.0
        inlet, entrance = self.inlet, self.model.entrance
        tracer, start = self._start(mass_flux)
        path = tracer.trace(start, self.outlet_pressure)
        stretches: Sequence[Stretch] = path.stretches
        if not stretches:
            return None, min(1 - path.exit_mach, -1e-12) - entrance.loss
        lack = 0.0
        if entrance.from_rest:
            # The path starts at the inlet's pressure, so it is colder and has less entropy. The
            # deficit is taken from the kinetic energy, which keeps its digits in a slow flow.
            mean_temperature = logarithmic_mean(start.temperature, inlet.temperature)
            deficit = (mass_flux * start.specific_volume) ** 2 / 2 / mean_temperature
            stretches, left = _skip(stretches, _entropy_per_head, deficit)
            lack = left / deficit
        stretches, left = _skip(stretches, lambda _: 1.0, entrance.loss)
        if not stretches:
            return None, -max(lack + left, 1e-12)
        spare = sum(float(stretch.nodes[1].sum()) for stretch in stretches)
        return (replace(path, stretches=tuple(stretches)) if spare > 0 else None), spare


def _entropy_per_head(flow: Samples) -> Array:
    """`T ds = (u^2 / 2) f dL / d`."""
    return flow.speed**2 / (2 * flow.temperature)


def _skip(
    stretches: Sequence[Stretch], weight: Callable[[Samples], Array | float], amount: float
) -> tuple[Sequence[Stretch], float]:
    """The stretches after the integral of `weight` reaches `amount`, or what it still lacks."""
    if amount == 0:
        return stretches, 0.0
    for index, stretch in enumerate(stretches):
        rest, amount = stretch.skip(weight, amount)
        if rest:
            return [rest, *stretches[index + 1 :]], 0.0
    return [], amount
