"""One state of a mixture, asked for by a user."""

from dataclasses import dataclass, fields
from typing import Any

from mrjt import checks
from mrjt.properties.backends import open_fluid
from mrjt.properties.library import MixtureLike, load_mixture
from mrjt.properties.mixture import Mixture
from mrjt.properties.state import State


@dataclass(frozen=True, kw_only=True)
class StateResult(State):
    """A state, with the mixture and the backend that it came from."""

    mixture: Mixture
    backend: str
    backend_version: str
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The state as JSON-ready values, with the unit in each key."""
        return {
            **self.summary(),
            "sound_speed_m_s": self.sound_speed,
            "surface_tension_N_m": self.surface_tension,
            "phases": [phase.to_dict() for phase in self.phases],
            "mixture": self.mixture.describe(),
            "backend": self.backend,
            "backend_version": self.backend_version,
            "warnings": list(self.warnings),
        }


def state(
    *,
    mixture: MixtureLike,
    pressure: float,
    temperature: float | None = None,
    quality: float | None = None,
    basis: str = "mole",
    backend: str = "auto",
) -> StateResult:
    """The equilibrium at a pressure and either a temperature or a quality (by mass), in SI units.

    Raises:
        InputError: an argument is malformed, or contradicts another.
        NoSolutionError: no such state exists.
        ConvergenceError: no answer could be verified.
    """
    pressure = checks.positive("pressure", pressure, "Pa")
    checks.exactly_one({"temperature": temperature, "quality": quality})
    fluid = open_fluid(load_mixture(mixture, basis), backend)
    if temperature is not None:
        found = fluid.at_temperature(pressure, checks.positive("temperature", temperature, "K"))
    else:
        found = fluid.at_quality(pressure, checks.share("quality", quality))
    return StateResult(
        **{field.name: getattr(found, field.name) for field in fields(State)},
        mixture=fluid.mixture,
        backend=fluid.backend,
        backend_version=fluid.backend_version,
        warnings=(*fluid.warnings, *fluid.cautions([found])),
    )
