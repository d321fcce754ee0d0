"""One mixture's use of the library, which every mixture and thread in the process shares.

The library holds one set of fluids for the whole process. mrjt locks it and reloads as needed, so
mixtures and threads are safe together. Other code may call REFPROP between calls to mrjt if it
names its fluids again each time. It must not do so from another thread at the same time, and any
flag that it sets, such as GERG-2008, applies to mrjt too.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations

from mrjt.errors import (
    BackendUnavailableError,
    ConvergenceError,
    MrjtError,
    NoSolutionError,
    OutOfRangeError,
)
from mrjt.properties.coolprop_library import coolprop
from mrjt.properties.mixture import Mixture
from mrjt.properties.refprop.library import LOCK, Library, Reply

_MOST_COMPONENTS = 20
_ABOVE_CRITICAL = 141  # REFPROP's error for a saturation pressure that is too high
_DILUTE = 1e-3  # mol/m3


class Session:
    """Asks the library about one mixture. Every question belongs inside `with session.turn()`."""

    def __init__(self, library: Library, mixture: Mixture) -> None:
        self.library, self.mixture = library, mixture
        self._fluids = _file_names(mixture)
        self._splines_help = len(mixture.components) > 1
        pairs = zip(mixture.components, mixture.fractions, strict=True)
        self._warm = sum(x * component.critical_temperature for component, x in pairs)
        self._notes: dict[int, str] = {}
        with LOCK:
            self.molar_mass = self._load()
            self.estimated_pairs = [
                f"{a.label}/{b.label}"
                for (i, a), (j, b) in combinations(enumerate(mixture.components), 2)
                if library.is_estimated(i, j)
            ]
        self.load_warning = library.load_warnings.get(self._fluids, "")

    @contextmanager
    def turn(self) -> Iterator[dict[int, str]]:
        """Hold the library, with these fluids in it. Yields REFPROP's warnings, by their code."""
        library = self.library
        with LOCK:
            if library.splined not in (None, self.mixture):
                library.drop_splines()
            # The molar mass shows whether code outside mrjt has loaded fluids of its own.
            if library.loaded != self._fluids or not math.isclose(
                self._weigh("").values[0], self.molar_mass
            ):
                self._load()
            self._notes = {}
            yield self._notes

    def flash(self, inputs: str, outputs: Sequence[str], first: float, second: float) -> Reply:
        """The whole mixture at two inputs, in the order of their letters."""
        request = "", inputs, outputs, first, second, self.mixture.fractions
        return self._checked(self.library.call(*request), outputs)

    def phase(
        self, outputs: Sequence[str], temperature: float, density: float, fractions: Sequence[float]
    ) -> list[float]:
        """Properties of one phase, with no flash. "F", the fugacities, may come last."""
        reply = self.library.call("", "TD&", outputs, temperature, density, fractions)
        names = [*outputs, *(["F"] * (len(fractions) - 1) if outputs[-1] == "F" else [])]
        return self._checked(reply, names).values

    def build_splines(self) -> bool:
        """Trace the saturation curve, which takes seconds. True if a flash is worth a new try."""
        library = self.library
        if not self._splines_help or library.splined is not None:
            return False
        reply = self._weigh("", build_splines=True)
        self._splines_help = reply.code <= 0
        if self._splines_help:
            library.splined = self.mixture
        else:
            library.drop_splines()
        return self._splines_help

    def _load(self) -> float:
        if self.library.splined is not None:
            self.library.drop_splines()
        reply = self._weigh(self._fluids)
        if reply.code > 0 or not reply.values[0] > 0:
            raise BackendUnavailableError(
                f"REFPROP cannot load {self.mixture}: {reply.message.rstrip('.')}. It needs a "
                "fluid file for each component, and mixing parameters for each pair."
            )
        if reply.code < 0:
            self.library.load_warnings[self._fluids] = reply.message
        return reply.values[0]

    def _weigh(self, fluids: str, build_splines: bool = False) -> Reply:
        """The cheapest question: the molar mass, at a state that every equation covers."""
        gas = self._warm, _DILUTE, self.mixture.fractions
        return self.library.call(fluids, "TD&", ["M"], *gas, build_splines)

    def _checked(self, reply: Reply, names: Sequence[str]) -> Reply:
        """The reply, cut to these values, if it has no error and holds them all."""
        if reply.code > 0:
            raise self._error(reply)
        values = reply.values[: len(names)]
        for name, value in zip(names, values, strict=True):
            if math.isnan(value):
                raise ConvergenceError(
                    f"REFPROP gives no value of {name} for {self.mixture}. {reply.message}".strip()
                )
        if reply.code < 0:
            self._notes.setdefault(reply.code, reply.message)
        return reply._replace(values=values)

    def _error(self, reply: Reply) -> MrjtError:
        said = f"REFPROP finds no such state of {self.mixture}: {reply.message.rstrip('.')}."
        if reply.code == _ABOVE_CRITICAL:
            return NoSolutionError(f"{said} Give a temperature instead.")
        if reply.code < 100 or "below triple" in said or "out of range" in said:
            return OutOfRangeError(said)
        return ConvergenceError(f"{said} The coolprop backend may find one.")


def _file_names(mixture: Mixture) -> str:
    """The components' fluid files. A blend goes as its components too, so it needs no .MIX file."""
    if len(mixture.components) > _MOST_COMPONENTS:
        raise BackendUnavailableError(
            f"REFPROP takes at most {_MOST_COMPONENTS} components. Leave out the smallest."
        )
    names = [coolprop.get_fluid_param_string(c.name, "REFPROP_name") for c in mixture.components]
    if "N/A" in names:
        label = mixture.components[names.index("N/A")].label
        raise BackendUnavailableError(
            f"No REFPROP fluid file is known for {label}; only the coolprop backend has it."
        )
    return ";".join(names)
