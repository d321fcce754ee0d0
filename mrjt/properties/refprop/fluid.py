"""A pure fluid or a mixture, answered by REFPROP's own flashes.

States come from the (P, T), (P, q) and (P, h) flashes, with the molar quality converted to a mass
fraction. Viscosity and conductivity are REFPROP's for each phase, and so is the speed of sound in
one phase. In two phases, that speed comes from the conditions of equilibrium, linearised with
REFPROP's fugacities. A blend follows mrjt's own recipe, and `.MIX` files are not read. The test for
freezing uses CoolProp's activities.

Each state is checked against REFPROP's own equation for pressure, enthalpy, material balance and
equal fugacities. A flash of a mixture that fails is tried once more after building REFPROP's
saturation splines, which takes seconds. REFPROP's own warnings are passed on, once for each code,
and so is the name of any pair that it has estimated.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from mrjt.errors import InputError, MrjtError, NoSolutionError
from mrjt.numerics import find_root
from mrjt.properties.fluid import Fluid
from mrjt.properties.refprop.flash import Equilibrium, RawFlash, flash, split, verify
from mrjt.properties.refprop.notices import mixture_notices, second_liquid_notices
from mrjt.properties.refprop.phase_check import PhaseCheck
from mrjt.properties.refprop.response import Part
from mrjt.properties.refprop.session import Session
from mrjt.properties.refprop.stagnation import with_stagnation_enthalpy
from mrjt.properties.saturation import along_saturation, saturated_state
from mrjt.properties.state import GAS_ABOVE, Kind, Phase, State
from mrjt.properties.transport import PhaseViscosity
from mrjt.results.notices import Notice

_SUPERCRITICAL = 999  # REFPROP's quality for a phase that it calls neither liquid nor vapour
_ON_BOUNDARY = 0.1  # J/kg; a state this near saturation may be flashed to either side


class _Seed(NamedTuple):
    equilibrium: Equilibrium
    notes: dict[int, str]
    """REFPROP's warnings, by their code."""
    borrowed: tuple[Kind, ...]
    """The phases whose viscosity is mrjt's own."""


class RefpropFluid(Fluid):
    """A vapour, a liquid or both. REFPROP never finds a second liquid."""

    backend = "refprop"

    def __init__(self, session: Session) -> None:
        super().__init__(session.mixture, list(mixture_notices(session)))
        self.backend_version = session.library.version
        self._session, self._phase_check = session, PhaseCheck(session)
        self._is_pure = len(self.mixture.components) == 1
        self._thermal_codes: set[int] = set()  # of the warnings already passed on

    def at_temperature(
        self, pressure: float, temperature: float, near: State | None = None
    ) -> State:
        return self._phase_check.judged(
            lambda: self._at_temperature(pressure, temperature),
            lambda: self._phase_check.own.at_temperature(pressure, temperature),
        )

    def at_quality(self, pressure: float, quality: float) -> State:
        return self._phase_check.judged(
            lambda: self._at_quality(pressure, quality),
            lambda: self._phase_check.own.at_quality(pressure, quality),
        )

    def at_saturation(self, temperature: float, quality: float) -> State | None:
        """The state of this temperature and quality; None if mrjt's own solver has none either."""
        try:
            start = saturated_state(self._phase_check.own, temperature, quality).pressure
        except NoSolutionError:
            return along_saturation(self, temperature, quality)
        found = along_saturation(self, temperature, quality, start)
        if found is None:
            raise self._phase_check.missed(
                f"It gives {self.mixture} no quality of {quality:g} at {temperature:.5g} K."
            )
        return found

    def at_enthalpy(
        self, pressure: float, enthalpy: float, mass_flux: float = 0.0, near: Sequence[State] = ()
    ) -> State:
        session, starts = self._session, [_seed(state).equilibrium for state in near]
        return self._phase_check.judged(
            lambda: self._state(
                with_stagnation_enthalpy(session, pressure, enthalpy, mass_flux, starts)
            ),
            lambda: self._phase_check.own_at_enthalpy(pressure, enthalpy, mass_flux),
        )

    def _at_temperature(self, pressure: float, temperature: float) -> State:
        boiling = math.inf
        if self._is_pure:
            with suppress(MrjtError):  # it does not boil at this pressure
                boiling = split(self._session, "PQ", pressure, 0.0).temperature
        if abs(temperature / boiling - 1) < 1e-6:
            raise InputError(
                f"{self.mixture} boils at {temperature:.6g} K and {pressure:.6g} Pa, so these do "
                "not fix its state. Give a quality instead."
            )
        state = self._state(flash(self._session, "PT", pressure, temperature))
        return replace(state, temperature=temperature)

    def _at_quality(self, pressure: float, quality: float) -> State:
        @cache
        def state_at(molar: float) -> State:
            return self._state(flash(self._session, "PQ", pressure, molar))

        def excess(molar: float) -> float:
            # The ends need no flash, which is as well: a dissolved gas may leave no bubble point.
            return (molar if molar in (0, 1) else state_at(molar).quality) - quality

        same_by_mole = self._is_pure or quality in (0, 1)
        tolerance = 1e-7 * min(quality, 1 - quality)
        state = state_at(quality if same_by_mole else find_root(excess, 0.0, 1.0, tolerance))
        vapor, liquid = state.phases
        phases = replace(vapor, mass_share=quality), replace(liquid, mass_share=1 - quality)
        return replace(state, phases=phases)

    def boundary(
        self, above: State, below: State, enthalpy: float, mass_flux: float
    ) -> tuple[State, State] | None:
        try:
            return self._saturation(above, below, enthalpy, mass_flux)
        except MrjtError:  # as above the highest pressure at which the fluid boils
            return None

    def saturations(self, state: State) -> list[float]:
        return self._phase_check.own.saturations(state)

    def notices_for(self, states: Sequence[State]) -> list[Notice]:
        seeds = [_seed(state) for state in states]
        notes = {code: text for seed in seeds for code, text in seed.notes.items()}
        warnings = [Notice("refprop-warning", f"REFPROP warns: {text}") for text in notes.values()]
        if kinds := sorted({kind for seed in seeds for kind in seed.borrowed}):
            text = (
                f"REFPROP has no viscosity for the {' and the '.join(kinds)} at some of these "
                "states; mrjt's own method stands in there."
            )
            warnings.append(Notice("borrowed-viscosity", text))
            warnings += self._own_viscosity.warnings
        return (
            warnings
            + second_liquid_notices(self._phase_check.own, states)
            + super().notices_for(states)
        )

    def _molar_thermal(
        self, temperature: float, density: float, fractions: Sequence[float]
    ) -> tuple[float, float | None]:
        session, where = self._session, (temperature, density, fractions)
        conductivity = math.nan
        with session.turn() as notes:
            (capacity,) = session.phase(["CP"], *where)
            with suppress(MrjtError):
                (conductivity,) = session.phase(["TCX"], *where)
        for code, text in notes.items():
            if code not in self._thermal_codes:
                self._thermal_codes.add(code)
                self._thermal_notices[Notice("refprop-warning", f"REFPROP warns: {text}")] = None
        return capacity, conductivity

    def _saturation(
        self, above: State, below: State, enthalpy: float, mass_flux: float
    ) -> tuple[State, State] | None:
        """Where the path meets the bubble or dew line, found by REFPROP's quickest flashes."""
        single = min(above, below, key=lambda state: len(state.phases))
        quality, molar_mass = single.quality, self._session.molar_mass

        @cache
        def saturated(pressure: float) -> RawFlash:
            return split(self._session, "PQ", pressure, quality)

        def surplus(pressure: float) -> float:
            edge = saturated(pressure)
            speed = mass_flux / (edge.density * molar_mass)
            return enthalpy - edge.enthalpy / molar_mass - speed**2 / 2

        pressure = _crossing(surplus, above, below)
        if pressure is None:
            pressure = min(above.pressure, below.pressure, key=lambda p: abs(surplus(p)))
        if abs(surplus(pressure)) > _ON_BOUNDARY:
            return None
        edge = saturated(pressure)
        whole = Part(1.0, edge.density, self.mixture.fractions)
        both = self._state(verify(self._session, edge))
        alone = self._state(verify(self._session, edge._replace(parts=(whole,))))
        return (alone, both) if single is above else (both, alone)

    def _kinds(self, found: RawFlash) -> tuple[Kind, ...]:
        if len(found.parts) == 2:
            return "vapor", "liquid"
        if found.quality != _SUPERCRITICAL:
            return ("liquid" if found.quality <= 0 else "vapor",)
        return ("vapor" if self._is_gas(found) else "liquid",)

    def _is_gas(self, supercritical: RawFlash) -> bool:
        if self._reduced(supercritical.parts[0]) <= 1:
            return True
        pressure, temperature = supercritical.pressure, supercritical.temperature
        if self._is_pure:
            return temperature >= GAS_ABOVE * self.mixture.components[0].critical_temperature
        # REFPROP only estimates a mixture's critical point, and a liquid may lie well beyond that.
        return self._phase_check.is_gas(pressure, temperature)

    def _reduced(self, part: Part) -> float:
        pairs = zip(self.mixture.components, part.fractions, strict=True)
        return part.density * sum(x / c.critical_density for c, x in pairs)

    def _state(self, equilibrium: Equilibrium) -> State:
        session, found = self._session, equilibrium.split
        phases, borrowed = [], []
        with session.turn() as notes:
            for kind, part in zip(self._kinds(found), found.parts, strict=True):
                where = found.temperature, part.density, part.fractions
                (molar_mass,) = session.phase(["M"], *where)
                viscosity = 0.0
                with suppress(MrjtError):
                    (viscosity,) = session.phase(["VIS"], *where)
                if viscosity <= 0:
                    viscosity = self._own_viscosity(*where)
                    borrowed.append(kind)
                fractions = dict(zip(self.mixture.mole_fractions, part.fractions, strict=True))
                density, mass = part.density * molar_mass, part.share * molar_mass
                reduced = self._reduced(part)
                phases.append(Phase(kind, part.share, mass, fractions, density, viscosity, reduced))
        total = sum(phase.mass_share for phase in phases)
        return State(
            found.pressure,
            found.temperature,
            found.enthalpy / session.molar_mass,
            found.entropy / session.molar_mass,
            equilibrium.sound_speed,
            tuple(replace(phase, mass_share=phase.mass_share / total) for phase in phases),
            _Seed(equilibrium, notes | found.notes, tuple(borrowed)),
        )

    @cached_property
    def _own_viscosity(self) -> PhaseViscosity:
        return PhaseViscosity(self.mixture.components)


def _seed(state: State) -> _Seed:
    assert isinstance(state.seed, _Seed)
    return state.seed


def _crossing(function: Callable[[float], float], above: State, below: State) -> float | None:
    """The pressure between two states at which `function` changes sign, if it does."""
    if function(above.pressure) * function(below.pressure) >= 0:
        return None
    return find_root(function, below.pressure, above.pressure, 1e-8 * below.pressure)
