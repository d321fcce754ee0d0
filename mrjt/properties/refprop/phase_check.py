"""Checks REFPROP's phases against mrjt's own solver.

REFPROP looks for no second liquid. And where critical temperatures differ by a factor of two, its
flash may return one phase for two, with no error. Its pairs are not mrjt's, so the two may well
differ close to a phase boundary. A disagreement therefore counts only if it persists for 1.5 % of
the temperature either way, or if REFPROP's own fugacities show that the missing phase would form. A
change of backend then holds for a whole analysis, and for all the rows of a sweep.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from mrjt.errors import ConvergenceError, MrjtError
from mrjt.inputs import public
from mrjt.properties.coolprop import open_coolprop
from mrjt.properties.fluid import Fluid
from mrjt.properties.refprop.session import Session
from mrjt.properties.state import Phase, State
from mrjt.results.notices import Notice

_BAND = 0.015  # of the temperature: how far two sets of pairs may move a phase boundary
_UNSTABLE = -1e-3  # in RT, below the tangent plane


class PhaseCheck:
    """Passes a state, or reports a doubt to the running job."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._last: State | None = None

    @cached_property
    def own(self) -> Fluid:
        """The same mixture on mrjt's solver."""
        return open_coolprop(replace(self._session.mixture, pairs=()))

    def judged(self, theirs: Callable[[], State], ours: Callable[[], State]) -> State:
        """REFPROP's state. `ours` seeks the same one, to tell a failure from a true refusal."""
        try:
            state = theirs()
            if self._miss(state) and self._retries():
                state = theirs()
        except MrjtError as error:
            with suppress(MrjtError):
                ours()
                self.missed(str(error))
            raise
        if miss := self._miss(state):
            public.doubt(Notice("refprop-misses-phase", miss))
            raise ConvergenceError(f"{miss} Use the coolprop backend.")
        return state

    def missed(self, how: str) -> ConvergenceError:
        """Report that REFPROP lacks a state which mrjt's own solver has, and give the error."""
        text = f"REFPROP fails at a state that mrjt's own solver finds. {how}"
        public.doubt(Notice("refprop-fails", text))
        return ConvergenceError(f"{text} Use the coolprop backend.")

    def own_at_enthalpy(self, pressure: float, enthalpy: float, mass_flux: float) -> State:
        """mrjt's state at one of REFPROP's enthalpies, whose zero is found from a thin gas."""
        session = self._session
        gas = self.own.at_temperature(
            100.0, max(c.critical_temperature for c in session.mixture.components)
        )
        with session.turn():
            where = gas.temperature, gas.density / session.molar_mass, session.mixture.fractions
            zero = session.phase(["H"], *where)[0] / session.molar_mass - gas.enthalpy
        return self.own.at_enthalpy(pressure, enthalpy - zero, mass_flux)

    def is_gas(self, pressure: float, temperature: float) -> bool:
        """Whether mrjt's own solver finds a gas and nothing else here."""
        try:
            return self._at(pressure, temperature).kinds == ("vapor",)
        except MrjtError:
            return False  # the result's notices say that it could not be checked

    def _retries(self) -> bool:
        with self._session.turn():
            return self._session.build_splines()

    def _miss(self, state: State) -> str | None:
        """What is wrong with the phases of this state. A second liquid is only a doubt."""
        if len(self._session.mixture.components) == 1:
            return None
        try:
            own = self._at(state.pressure, state.temperature)
        except MrjtError:
            return None  # the result's notices say that it could not be checked
        if own.kinds.count("liquid") > 1:
            public.doubt(second_liquid(state))
            return None
        if _wetness(own) == _wetness(state) or len(own.phases) == len(state.phases) == 1:
            return None
        with suppress(MrjtError):
            sides = (self._at(state.pressure, state.temperature * (1 + x)) for x in (_BAND, -_BAND))
            driest, wettest = map(_wetness, sides)
            convicted = len(state.phases) == 1 and any(
                self._would_form(p, state) for p in own.phases
            )
            if convicted or not min(driest, _wetness(own)) <= _wetness(state) <= max(
                wettest, _wetness(own)
            ):
                found = own.describe().split(", ", 2)[-1]
                return (
                    "REFPROP has missed a phase or found a false one: it gives "
                    f"{state.describe()}, where mrjt's own solver finds {found}."
                )
        return None

    def _at(self, pressure: float, temperature: float) -> State:
        last = self._last
        if not last or (last.pressure, last.temperature) != (pressure, temperature):
            self._last = last = self.own.at_temperature(pressure, temperature, last)
        return last

    def _would_form(self, phase: Phase, state: State) -> bool:
        """Whether, by REFPROP's own equation, this phase lies below the state's tangent plane."""
        session, temperature = self._session, state.temperature
        x = np.maximum(list(phase.mole_fractions.values()), 1e-12)
        density = phase.density / float(x @ [c.molar_mass for c in session.mixture.components])
        with session.turn():
            for _ in range(8):
                here, denser = (
                    session.phase(["P"], temperature, density * k, x.tolist())[0]
                    for k in (1, 1.0001)
                )
                if denser <= here:
                    return False
                step = 1e-4 * (state.pressure - here) / (denser - here)
                density *= math.exp(max(-0.2, min(step, 0.2)))
            trial = session.phase(["F"], temperature, density, x.tolist())
            overall = state.density / session.molar_mass, session.mixture.fractions
            plane = session.phase(["F"], temperature, *overall)
        return abs(step) < 1e-6 and float(x @ np.log(np.divide(trial, plane))) < _UNSTABLE


def second_liquid(state: State) -> Notice:
    """The warning for a state at which mrjt's own solver finds two liquids."""
    return Notice(
        "second-liquid",
        f"A second liquid is likely at {state.temperature:.1f} K and {state.pressure / 1e6:.4g} "
        "MPa, and perhaps at colder states. REFPROP does not look for one, so its result may be "
        "far off; the coolprop backend does.",
    )


def _wetness(state: State) -> int:
    """0 for a vapour, 1 for a vapour with liquid, and 2 for liquid alone."""
    return ("liquid" in state.kinds) + ("vapor" not in state.kinds)
