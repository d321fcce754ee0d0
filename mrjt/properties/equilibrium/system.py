"""One mixture on one equation of state: its stable equilibria, and why it may have none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mrjt.errors import ConvergenceError, MrjtError, OutOfRangeError
from mrjt.numerics import Array
from mrjt.properties.equilibrium import newton, stability
from mrjt.properties.equilibrium.eos import Eos, Root
from mrjt.properties.equilibrium.newton import Conditions, Point, Slopes, Solution
from mrjt.properties.equilibrium.stability import Verdict
from mrjt.properties.freezing import frozen

ROUNDS = 8  # of adding and dropping phases
ZERO_SHARE = 1e-9  # a share that is less negative than this is zero
_SOFT = 0.1  # a curvature below which a phase may part in two that are much alike
_REMEDY = "Choose a mixture with less of its heaviest components, or a warmer state."


@dataclass(frozen=True)
class Equilibrium:
    """A solution, its phases from thinnest to densest, and what the stability test found."""

    solution: Solution
    phases: list[Root]
    verdict: Verdict

    @property
    def point(self) -> Point:
        return self.solution.point

    def grown(self) -> Point:
        """The point with the phase that the test asked for, at a share of zero."""
        assert self.verdict.new_phase is not None
        phases, shares = [*self.phases, self.verdict.new_phase], np.append(self.point.shares, 0.0)
        return Point.of_roots(self.point.pressure, self.point.temperature, shares, phases)

    def is_at_critical_point(self) -> bool:
        """Whether the phase asked for is so like one in hand that parting them changes nothing."""
        new = self.verdict.new_phase
        gap = min(new.gap(phase) for phase in self.phases) if new else math.inf
        return self.verdict.margin > -5e-6 and gap < 0.1


def soft_phases(
    solution: Solution, phases: Sequence[Root], curvature: float = _SOFT
) -> list[tuple[int, Array]]:
    """Which phases are close to a critical point, and the direction in which each would part."""
    soft = []
    for index, phase in enumerate(phases):
        if phase.reduced_density > 0.3:
            # The curvature of the free energy, which is 1 in every direction for an ideal gas.
            scales = np.sqrt(phase.fractions + 1e-8)
            slopes = solution.slopes.table[index, : len(scales), 1:]
            curvatures, directions = np.linalg.eigh(slopes * scales[:, None] / scales)
            if curvatures[0] < curvature:
                soft.append((index, np.clip(directions[:, 0] / scales, -5, 5)))
    return soft


class System:
    """One overall composition, between two limits of temperature."""

    def __init__(self, eos: Eos, overall: Array, coldest: float, warmest: float) -> None:
        self.eos, self.overall = eos, overall
        self.coldest, self.warmest = coldest, warmest

    def solve(
        self, guess: Point, conditions: Conditions, slopes: Slopes | None = None
    ) -> Solution | None:
        """The equilibrium of the phases in `guess`, stable or not."""
        return newton.solve(self.eos, self.overall, guess, conditions, slopes)

    def roots(self, solution: Solution) -> list[Root]:
        """The phases of a solution."""
        roots = []
        for densities in np.exp(solution.point.log_densities):
            density = sum(densities.tolist())
            fractions = densities / density
            reduced = density / self.eos.reducing(fractions)[1]
            roots.append(Root(fractions, density, solution.log_fugacities, reduced))
        return roots

    def examine(
        self, solution: Solution, phases: list[Root], known: Verdict | None = None
    ) -> Equilibrium:
        """The solution with its verdict. One that is `known` from close by shortens the test."""
        point = solution.point
        nearby = [
            (np.log(phases[k].fractions) + amount * direction, phases[k])
            for k, direction in ([] if known else soft_phases(solution, phases))
            for amount in (-0.25, -0.08, 0.08, 0.25)
        ]
        verdict = stability.examine(
            self.eos, point.temperature, point.pressure, phases, known, nearby
        )
        return Equilibrium(solution, phases, verdict)

    def settle(
        self,
        guess: Point,
        conditions: Conditions,
        known: Verdict | None = None,
        slopes: Slopes | None = None,
        critical: bool = False,
    ) -> Equilibrium | None:
        """Correct `guess`, adding and dropping phases until it is stable.

        Where a flash has found a `critical` point, two phases that are all but the same may stay
        as one.
        """
        for _ in range(ROUNDS):
            solution = self.solve(guess, conditions, slopes)
            if solution is None or not self.coldest <= solution.point.temperature <= self.warmest:
                break
            point, phases = solution.point, self.roots(solution)
            shares = point.shares.tolist()
            if min(shares) < -ZERO_SHARE:
                guess = point.without(shares.index(min(shares)))
            elif any(a.reduced_density > b.reduced_density for a, b in pairwise(phases)):
                guess = Point.of_roots(point.pressure, point.temperature, point.shares, phases)
            else:
                found = self.examine(solution, phases, known)
                if found.verdict.new_phase is None or (critical and found.is_at_critical_point()):
                    return found
                guess = found.grown()
            known = slopes = None
        return None

    def has_vapor(self, state: Equilibrium) -> bool:
        """Whether the thinnest phase is called a vapour. Every other phase is a liquid.

        Alone, it is one below its pseudo-critical density. Beside one liquid it is one unless it is
        both dense and cold, because a gas near a critical point can be denser than that.
        """
        thinnest = state.phases[0]
        if len(state.phases) == 1:
            return not thinnest.dense
        if thinnest.reduced_density < 1.3:
            return True
        return state.point.temperature > 1.1 * self.eos.reducing(thinnest.fractions)[0]

    def mass_shares(self, state: Equilibrium) -> list[float]:
        """Each phase's share of the mass."""
        masses = [
            max(share, 0.0) * float(phase.fractions @ self.eos.molar_masses)
            for share, phase in zip(state.point.shares.tolist(), state.phases, strict=True)
        ]
        return [mass / sum(masses) for mass in masses]

    def out_of_range(self, pressure: float, temperature: float) -> OutOfRangeError:
        """The error for a state at or beyond the limits of temperature."""
        return self._freezing(pressure, temperature, [self.overall]) or OutOfRangeError(
            f"At {temperature:.4g} K this mixture leaves the range of its equation of state, "
            f"{self.coldest:.4g} to {self.warmest:.4g} K."
        )

    def failure(self, pressure: float, temperature: float, phases: Sequence[Root]) -> MrjtError:
        """Why there is no equilibrium here, judged from the phases last in hand."""
        place = f"{temperature:.4g} K and {pressure:.6g} Pa"
        volatility = np.maximum(np.exp(self.eos.log_vapor_pressures(temperature)) / pressure, 1.0)
        condensate = self.overall / volatility
        liquids = [condensate / condensate.sum(), *(p.fractions for p in phases if p.dense)]
        return self._freezing(pressure, temperature, liquids) or ConvergenceError(
            f"No stable equilibrium was found near {place}."
        )

    def unphysical(
        self, pressure: float, temperature: float, phases: Sequence[Root]
    ) -> OutOfRangeError:
        """The error for an equilibrium with no heat capacity or no speed of sound."""
        liquids = [phase.fractions for phase in phases if phase.dense]
        return self._freezing(pressure, temperature, liquids) or OutOfRangeError(
            f"Near {temperature:.4g} K and {pressure:.6g} Pa the equation of state is beyond its "
            f"data for this liquid, and gives it a negative heat capacity. {_REMEDY}"
        )

    def _freezing(
        self, pressure: float, temperature: float, liquids: Sequence[Array]
    ) -> OutOfRangeError | None:
        for fractions in liquids:
            if solids := frozen(self.eos.components, fractions, temperature):
                return OutOfRangeError(
                    f"Near {temperature:.4g} K and {pressure:.6g} Pa, {' and '.join(solids)} would "
                    f"freeze, and the equation of state has no stable fluid there. {_REMEDY}"
                )
        return None
