"""The equilibrium at a given enthalpy or quality, by closing in on its temperature."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from mrjt.errors import OutOfRangeError
from mrjt.numerics import find_root
from mrjt.properties.equilibrium.continuation import follow
from mrjt.properties.equilibrium.flash import with_temperature
from mrjt.properties.equilibrium.growth import settle
from mrjt.properties.equilibrium.newton import ENERGY, MASS_SHARE, Condition
from mrjt.properties.equilibrium.point import Point, excess_energy, given_mass_share, given_pressure
from mrjt.properties.equilibrium.system import Equilibrium, System

_SHORTEST_HALVED = 0.4  # in ln P; a longer step that fails is tried in two halves


def with_energy(
    system: System, pressure: float, energy: Condition, near: Sequence[Equilibrium]
) -> Equilibrium:
    """The equilibrium at a pressure and a stagnation enthalpy; by continuation if that works."""
    if near:
        if continued := follow(system, pressure, energy, near):
            return continued
        known = near[0].point
        if abs(math.log(pressure / known.pressure)) > _SHORTEST_HALVED:
            halfway = with_energy(system, math.sqrt(pressure * known.pressure), energy, near[:1])
            return with_energy(system, pressure, energy, [halfway])
    start = known.temperature if near else float(system.overall @ system.eos.critical_temperatures)

    def too_warm(state: Equilibrium) -> bool:
        return excess_energy(state.solution, energy) > 0

    found, last = _search(system, pressure, energy, too_warm, start)
    if found is None:
        raise system.failure(pressure, last.point.temperature, last.phases)
    return found


def with_quality(system: System, pressure: float, quality: float) -> Equilibrium | None:
    """The equilibrium whose vapour has this mass fraction, or None if there is none."""

    def too_warm(state: Equilibrium) -> bool:
        if not system.has_vapor(state):
            return False
        return state.point.count == 1 or system.mass_shares(state)[0] > quality

    start = _ideal_temperature(system, pressure, quality)
    return _search(system, pressure, given_mass_share(0, quality), too_warm, start)[0]


def _search(
    system: System,
    pressure: float,
    condition: Condition,
    too_warm: Callable[[Equilibrium], bool],
    temperature: float,
) -> tuple[Equilibrium | None, Equilibrium]:
    """Flash at trial temperatures, and try to finish from each. Also gives the last flash."""
    cold: Equilibrium | None = None
    warm: Equilibrium | None = None
    low, high = 0.0, math.inf
    stride, conditions = 0.02, (given_pressure(pressure), condition)
    for _ in range(60):
        temperature = max(system.coldest, min(system.warmest, temperature))
        try:
            state = with_temperature(system, pressure, temperature)
        except OutOfRangeError:  # something freezes here, but the answer may lie above that
            if (cold and warm) or min(high, system.warmest) < 1.01 * temperature:
                raise
            cold, low = None, temperature
            temperature = min((1 + stride) * low, (low + high) / 2)
            stride = min(2 * stride, 0.2)
            continue
        if too_warm(state):
            warm, high = state, temperature
        else:
            cold, low = state, temperature
        boiling = state.point.count > 1 and system.has_vapor(state)
        guesses = [state.point] if boiling or condition.kind == ENERGY else []
        if cold and warm and (cold.point.count == warm.point.count == 1 or high < 1.002 * low):
            guesses.append(_between(cold, warm))
        for guess in guesses:
            found = settle(system, guess, conditions, last_resort=high - low < 1e-7 * low)
            if found and (condition.kind == ENERGY or system.has_vapor(found)):
                # Near a critical point, a flash can overlook a split that gains next to nothing.
                slack = 1e-3 if found.solution.soft else 1e-7
                if low * (1 - slack) <= found.point.temperature <= high * (1 + slack):
                    return found, state
        if low and warm:
            hopeless = cold and condition.kind == MASS_SHARE and _is_relabelled(cold, warm)
            if high - low < (1e-3 if hopeless else 1e-8) * high:
                break
            temperature = (low + high) / 2
        elif temperature == (system.warmest if cold else system.coldest):
            raise system.out_of_range(pressure, temperature)
        else:
            temperature *= math.exp(stride if cold else -stride)
            stride = min(2 * stride, 0.2)
    return None, state


def _is_relabelled(cold: Equilibrium, warm: Equilibrium) -> bool:
    """Whether a liquid has merely come to be called a vapour, as above a critical point."""
    pairs = zip(cold.phases, warm.phases, strict=False)
    alike = len(cold.phases) == len(warm.phases) and all(a.gap(b) < 0.05 for a, b in pairs)
    return alike and 0.9 < warm.phases[0].reduced_density < 2


def _between(cold: Equilibrium, warm: Equilibrium) -> Point:
    """All the phases of two states at once, as in a narrow or an isothermal boiling range."""
    phases, shares = list(warm.phases), (warm.point.shares / 2).tolist()
    for phase, share in zip(cold.phases, (cold.point.shares / 2).tolist(), strict=True):
        gaps = [phase.gap(other) for other in warm.phases]
        if min(gaps) < 0.05 and cold.point.count > 1:
            shares[gaps.index(min(gaps))] += share
        else:
            phases.append(phase)
            shares.append(share)
    return Point.of_roots(warm.point.pressure, warm.point.temperature, np.array(shares), phases)


def _ideal_temperature(system: System, pressure: float, quality: float) -> float:
    """Where Raoult's law puts this vapour share: a place to start."""

    def excess(temperature: float) -> float:
        ratios = np.exp(system.eos.log_vapor_pressures(temperature)) / pressure
        return float(system.overall @ ((ratios - 1) / (1 - quality + quality * ratios)))

    if excess(system.coldest) >= 0:
        return float(system.overall @ system.eos.critical_temperatures) / 2
    if excess(system.warmest) <= 0:
        return system.warmest
    return find_root(excess, system.coldest, system.warmest, 0.01)
