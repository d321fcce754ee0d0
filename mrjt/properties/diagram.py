"""Which phases a mixture has, over a range of temperature and pressure."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Unpack

import numpy as np

from mrjt.errors import ConvergenceError, InputError, OutOfRangeError
from mrjt.inputs.declaration import with_defaults
from mrjt.inputs.parameters import DiagramInputs
from mrjt.inputs.public import public
from mrjt.properties.backends import open_fluid
from mrjt.properties.fluid import Fluid
from mrjt.properties.library import load_mixture
from mrjt.properties.state import State
from mrjt.results.notices import joined
from mrjt.results.summaries import MixtureResult

NO_ANSWER = "no answer"

_ISOBARS = 28
_TEMPERATURES = 24  # on each isobar, before its boundaries are closed in on
_PRECISION = 2e-4  # of a boundary's temperature
_REFINEMENTS = 4  # halvings between two isobars whose regions differ


class Isobar(NamedTuple):
    """The regions at one pressure, from cold to warm, and the temperatures that enclose them."""

    pressure: float
    regions: tuple[str, ...]
    edges: tuple[float, ...]


@dataclass(frozen=True, repr=False)
class PhaseDiagram(MixtureResult):
    """The regions of a mixture, such as "vapor + 2 liquids", in temperature and pressure.

    Attributes
    ----------
    isobars : tuple of Isobar
        In order of their ``pressure``, in Pa. Each has its ``regions`` from cold to warm, and the
        temperatures in K that enclose them, as ``edges``.
    mixture : Mixture
        The fluid.
    backend, backend_version : str
        The property library that was used.
    notices : tuple of Notice
        The hazards, doubts and notes. ``warnings`` holds the same.

    Examples
    --------
    >>> import mrjt
    >>> diagram = mrjt.phase_diagram(
    ...     mixture="N2:40,CH4:60", low_pressure="1 bar", high_pressure="2 bar"
    ... )
    >>> [round(edge) for edge in diagram.isobars[0].edges[1:-1]]  # bubble and dew point
    [82, 106]
    """

    isobars: tuple[Isobar, ...]

    def to_dict(self) -> dict[str, Any]:
        """The diagram as JSON-ready values, with the unit in each key.

        Each of `isobars` has `pressure_Pa`, `regions` and `edges_K`.
        """
        isobars = [
            {"pressure_Pa": pressure, "regions": list(regions), "edges_K": list(edges)}
            for pressure, regions, edges in self.isobars
        ]
        return {"isobars": isobars} | super().to_dict()

    def _rows(self) -> dict[str, object]:
        first, last = self.isobars[0], self.isobars[-1]
        return {
            "Pressures": f"{first.pressure / 1e6:.4g} to {last.pressure / 1e6:.4g} MPa",
            "Temperatures": f"{first.edges[0]:.1f} to {first.edges[-1]:.1f} K",
            "Regions": ", ".join(dict.fromkeys(r for line in self.isobars for r in line.regions)),
            "Mixture": self.mixture,
        }


@public
def phase_diagram(
    *, progress: Callable[[float], Any] | None = None, **inputs: Unpack[DiagramInputs]
) -> PhaseDiagram:
    """Map the phases of a mixture between two temperatures and two pressures.

    The temperatures default to a range that holds the whole boiling region. A band can be missed if
    it is narrower than 0.02 % of its temperature, or lies inside another region between two
    samples.

    Returns
    -------
    PhaseDiagram
        The regions on each isobar. `plot_phase_diagram` draws them.

    Raises
    ------
    InputError
        If an argument is malformed, or contradicts another.

    Examples
    --------
    >>> import mrjt
    >>> diagram = mrjt.phase_diagram(
    ...     mixture="N2:40,CH4:60", low_pressure="1 bar", high_pressure="2 bar"
    ... )
    >>> diagram.isobars[0].regions
    ('liquid', 'vapor + liquid', 'vapor')
    """
    given = with_defaults(DiagramInputs, inputs)
    fluid = open_fluid(load_mixture(given.mixture, given.basis), given.backend)
    critical = [component.critical_temperature for component in fluid.mixture.components]
    cold = given.cold or max(0.65 * min(critical), 0.2 * max(critical))
    warm = (
        given.warm or 1.1 * (max(critical) + float(np.dot(critical, fluid.mixture.fractions))) / 2
    )
    if not cold < warm:
        raise InputError(f"The cold end, {cold:.4g} K, must be below the warm end, {warm:.4g} K.")
    low, high = given.low_pressure, given.high_pressure
    if not low < high:
        raise InputError("The low pressure must be below the high pressure.")
    survey = _Survey(fluid, np.geomspace(cold, warm, _TEMPERATURES).tolist())
    isobars = [survey.isobar(low)]
    for index, pressure in enumerate(np.geomspace(low, high, _ISOBARS)[1:].tolist(), 1):
        isobars += survey.up_to(isobars[-1], survey.isobar(pressure), _REFINEMENTS)
        if progress:
            progress((index + 1) / _ISOBARS)
    warnings = joined([*fluid.warnings, *fluid.notices_for(survey.states)])
    return PhaseDiagram(tuple(isobars), **fluid.origin, warnings=warnings)


class _Survey:
    """Finds boundaries by bisection, which needs no knowledge of what lies between."""

    def __init__(self, fluid: Fluid, temperatures: list[float]) -> None:
        self._fluid, self._temperatures = fluid, temperatures
        self.states: list[State] = []

    def isobar(self, pressure: float) -> Isobar:
        samples = [(t, self._region(pressure, t)) for t in self._temperatures]
        changes = [
            c for cold, warm in pairwise(samples) for c in self._changes(pressure, cold, warm)
        ]
        edges, regions = zip(samples[0], *changes, strict=True)
        return Isobar(pressure, regions, (*edges, self._temperatures[-1]))

    def up_to(self, lower: Isobar, upper: Isobar, refinements: int) -> list[Isobar]:
        """`upper`, after more isobars below it wherever the regions change."""
        if lower.regions == upper.regions or not refinements:
            return [upper]
        middle = self.isobar(math.sqrt(lower.pressure * upper.pressure))
        return self.up_to(lower, middle, refinements - 1) + self.up_to(
            middle, upper, refinements - 1
        )

    def _changes(
        self, pressure: float, cold: tuple[float, str], warm: tuple[float, str]
    ) -> Iterator[tuple[float, str]]:
        """Each temperature at which a new region begins, and that region."""
        if cold[1] == warm[1]:
            return
        temperature = (cold[0] + warm[0]) / 2
        coarseness = 20 if NO_ANSWER in (cold[1], warm[1]) else 1  # failures are slow
        if warm[0] - cold[0] < coarseness * _PRECISION * temperature:
            yield temperature, warm[1]
        else:
            middle = temperature, self._region(pressure, temperature)
            yield from self._changes(pressure, cold, middle)
            yield from self._changes(pressure, middle, warm)

    def _region(self, pressure: float, temperature: float) -> str:
        try:
            state = self._fluid.at_temperature(pressure, temperature)
        except InputError:  # a pure fluid, exactly at its boiling point
            return "liquid"
        except (OutOfRangeError, ConvergenceError):
            return NO_ANSWER
        self.states.append(state)
        liquids = state.kinds.count("liquid")
        names = ["vapor"] * ("vapor" in state.kinds)
        names += {0: [], 1: ["liquid"]}.get(liquids, [f"{liquids} liquids"])
        return " + ".join(names)
