"""The operating point of the machine that a file describes."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any, Unpack

from mrjt.cycles import joule_thomson, vapor_compression
from mrjt.cycles.joule_thomson import JouleThomsonBalance
from mrjt.cycles.machine import Machine, MachineLike
from mrjt.errors import InputError
from mrjt.inputs.machines import BalanceInputs
from mrjt.inputs.public import public
from mrjt.properties import open_fluid
from mrjt.results.notices import one_of_each

Balance = JouleThomsonBalance | Any
"""A `JouleThomsonBalance`; but for a machine with no [cooler], a `VaporCompressionBalance`."""


@public
def balance(
    system: MachineLike,
    *,
    changes: Mapping[str, Any] | None = None,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[BalanceInputs],
) -> Balance:
    """Find the operating point at which a compressor and a tube pass the same flow.

    Parameters
    ----------
    system : str, path, dict or Machine
        The machine file of a Joule-Thomson cooler or of a vapour-compression system, or a
        dictionary of its tables. The other arguments override it.

    Returns
    -------
    JouleThomsonBalance or VaporCompressionBalance
        The first if the machine has a ``[cooler]`` table, and otherwise the second.

    Raises
    ------
    InputError
        If the machine has a mistake, or lacks a key that is needed.
    NoSolutionError
        If the system has no operating point, or a cooler cannot reach its cold end.

    Notes
    -----
    A cooler's compressor draws gas at the warm temperature. A recuperator that is given by its UA
    or its length takes the approach that the flow allows. If the first operating point cannot hold
    the cold temperature, a second is sought at a higher pressure, since a machine that cools down
    would stop there. A warning says if the heat leak exceeds the cooling.

    In vapour compression, each heat exchanger's conductance and volume are spread evenly, and the
    void fraction is Zivi's. A zeotropic blend keeps one composition, and takes some ten times as
    long to solve. A flooded evaporator is an answer, with a warning. The ASHRAE correlation jumps
    at a saturated inlet, so use the flow model near there.

    Examples
    --------
    >>> import mrjt
    >>> path = mrjt.example("jt-cooler") / "system.toml"
    >>> point = mrjt.balance(path, changes={"compressor.stages": 2})
    >>> round(point.high_pressure / 1e5)  # bar
    23
    """
    machine = Machine.of(system, changes).overridden(inputs, "cooler", "recuperator")
    is_cooler = "cooler" in machine
    if is_cooler == ("condenser" in machine or "evaporator" in machine):
        raise InputError(
            f"{machine.source or 'The machine'} needs either a [cooler] table, for a Joule-Thomson "
            "cooler, or [condenser] and [evaporator] tables, for vapour compression. `mrjt "
            "example` has one of each."
        )
    fluid = open_fluid(machine.mixture("balance"), inputs.get("backend", "auto"))
    steps, usual = count(1), 6 if is_cooler else 25

    def tick() -> None:
        if progress:  # the number of steps is not known beforehand
            progress(1 - math.exp(-next(steps) / usual))

    solve = joule_thomson.solve if is_cooler else vapor_compression.solve
    result = solve(fluid, machine, tick)
    warnings = one_of_each(machine.notices(), fluid.warnings, result.warnings)
    return replace(result, warnings=warnings)
