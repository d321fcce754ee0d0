"""One command from a duty to a machine that has been run on the model."""

from collections.abc import Callable, Iterator, Mapping
from itertools import tee
from typing import Any, Unpack

import mrjt
from mrjt.cycles import Machine, MachineLike
from mrjt.cycles.joule_thomson.by_geometry import SMALL_DROPS
from mrjt.cycles.joule_thomson.cooldown import Descent, fault_codes, faults
from mrjt.cycles.joule_thomson.cooler import circulating
from mrjt.cycles.joule_thomson.design.assumptions import Draft, draft_of, has_mixture
from mrjt.cycles.joule_thomson.design.result import Design
from mrjt.cycles.joule_thomson.design.sizing import Sized, sized
from mrjt.cycles.joule_thomson.fill import fill
from mrjt.cycles.joule_thomson.held_loop import loop_of
from mrjt.cycles.joule_thomson.inventory import Volumes
from mrjt.cycles.joule_thomson.remedies import Adviser
from mrjt.errors import InputError, MrjtError, NoSolutionError
from mrjt.inputs.machines import DesignInputs
from mrjt.inputs.public import public
from mrjt.properties import Fluid, Mixture, open_fluid, pressure_at_density
from mrjt.results.notices import Notice, joined, one_of_each

_FOUND = "charge", "machine.fill_pressure", "tube.length"
_AGREES = 0.01  # between the design point and where the finished machine settles
_COOL_DAY = 0.05  # of the load, by which the coolest day may fall short of it unremarked
_COARSE = 0.5  # the resolution of the coolest day's cool-down, and of those that try a cure
_TRACE = 5e-4  # a mole fraction that is not worth its own cylinder
_SEARCH_SHARE = 0.5  # of the time


@public
def design(
    machine: MachineLike = None,
    *,
    changes: Mapping[str, Any] | None = None,
    progress: Callable[[float], Any] | None = None,
    **inputs: Unpack[DesignInputs],
) -> Design:
    """Design a sealed Joule-Thomson cooler for a duty, and check its start-up.

    The design finds the mixture if none is given, and then the recuperator's length, the
    compressor's displacement if none is given, the capillary tube and the charge. It then cools
    the finished machine down on the coolest and on the warmest day.

    Parameters
    ----------
    machine : str, path, dict or Machine, optional
        A machine file, or a dictionary of its tables. The other arguments override it. It needs
        the cold and the warm temperature, and a load or a compressor. Usual values stand in for
        the rest, and are listed in the result's ``assumed``.

    Returns
    -------
    Design
        The finished machine. A limit that it breaks is a hazard among its ``notices``, with a
        change that was found to cure it.

    Raises
    ------
    InputError
        If the machine has a mistake, or lacks a key that is needed.
    NoSolutionError
        If no mixture, recuperator or tube meets the duty. The message names the cause.

    Notes
    -----
    1. A given mixture is the one that is to circulate. By default, the search for one allows for
       any fraction being 5 % off, and avoids freezing and condensate.
    2. The recuperator is sized for the approach, in the given geometry or in the smallest stock one
       whose pressure drops are small. One that is given by its length, UA or volumes is kept.
    3. A given compressor sets the flow, with a warning if that falls short of the load. Otherwise
       the load sets the displacement, with enough stages to keep the ratio of each below 3 at 1.2
       times the high pressure.
    4. The tube has the given bore, or the stock bore that comes nearest to 2 m. The default model
       is the "cryogenic" preset.
    5. If the warm volumes are not given, the low side is made large enough to take the held liquid
       as gas, and the high side gets a bypass. The charge follows.
    6. The finished machine must settle within 1 % of the design point. It is cooled down on the
       warmest day, and in half as many steps on the coolest.

    If a limit is broken, the design is repeated with a bypass, a buffer volume or more stages, and
    then with either of the last two and a bypass. The first cure is named. A mixture that has
    binary pairs of its own cannot be saved in the machine file.

    Examples
    --------
    >>> import mrjt
    >>> duty = {
    ...     "mixture": "CH4:45,C2H6:20,C3H8:35",
    ...     "cooler": {"cold": "200 K", "warm": "300 K", "load": "20 W"},
    ...     "search": {"coolest": "300 K"},
    ...     "recuperator": {"high_volume": "20 mL", "low_volume": "60 mL"},
    ... }
    >>> design = mrjt.design(duty)
    >>> round(design.cooling)  # W
    20
    >>> design.machine.save("machine.toml")
    """
    given = Machine.of(machine, changes).overridden(inputs, "cooler")
    given.require("design", "cooler.cold", "cooler.warm")
    if not any(k in given for k in ("cooler.load", "cooler.mass_flow", "compressor.displacement")):
        raise InputError("A design needs a cooler.load, or a compressor with its displacement.")
    report, backend = progress or (lambda _: None), inputs.get("backend", "auto")
    draft = draft_of(given.changed(dict.fromkeys(_FOUND)))
    days = _days(draft.machine)
    done = 0.0 if has_mixture(given) else _SEARCH_SHARE
    mixture, of_search = _mixture(draft.machine, backend, lambda share: report(done * share))
    fluid = open_fluid(mixture, backend)
    built = sized(draft, fluid)
    finished, charge = built.draft.machine, _charge(built, fluid)
    _check_balance(built, charge)

    def descend(count: int, day: float) -> Descent:
        def advance(share: float) -> None:
            report(done + (1 - done) * (count + share) / len(days))

        try:
            changed = finished.changed({"cooler.warm": day})
            return Descent(charge, changed, _COARSE if count else 1, advance)
        except NoSolutionError as error:
            raise NoSolutionError(f"The machine cannot start at {day:.4g} K. {error}") from None

    descents = [descend(count, day) for count, day in enumerate(days)]

    def run(change: dict[str, float]) -> Iterator[str]:
        other = sized(Draft(draft.machine.changed(change)), fluid)
        held = _charge(other, fluid)
        _check_balance(other, held)
        for day in days:
            changed = other.draft.machine.changed({"cooler.warm": day})
            yield from fault_codes(held, changed, _COARSE)

    runs: dict[str, Iterator[str]] = {}

    def faults_of(change: dict[str, float], tolerated: set[str]) -> Iterator[str]:
        """A change that is tried for two faults is run once."""
        runs[str(change)], codes = tee(runs.get(str(change)) or _or_failure(run(change)))
        return codes

    adviser = Adviser(finished, built.point.high_pressure, faults_of, is_design=True)
    found = adviser.with_remedies(faults(descents))
    ways = [descent.result(faults([descent])) for descent in descents]
    recipe, volumes = fill(finished, backend=fluid.backend), Volumes.of(finished, "design")
    warnings = one_of_each(
        found,
        _duty_notices(given, built, descents[-1]),
        of_search,
        built.point.warnings,
        *(way.warnings for way in ways),
        recipe.warnings,
        built.draft.notices(),
    )
    spared = "warm-day", "circulating-not-charge"
    return Design(
        **charge.origin,
        machine=finished,
        cycle=built.point,
        inventory=volumes.inventory(built.cycle).masses(mixture),
        fill=recipe,
        cooldown=ways[0],
        coolest_cooldown=ways[-1],
        rest_pressure=pressure_at_density(charge, recipe.mass / volumes.total, days[0])[0],
        assumed=built.draft.assumed,
        warnings=joined([*(n for n in warnings if n.code not in spared), *_unused(given)]),
    )


def _or_failure(codes: Iterator[str]) -> Iterator[str]:
    try:
        yield from codes
    except MrjtError:
        yield "no answer"


def _days(machine: Machine) -> list[float]:
    """The warmest temperature of the room, and then the coolest if that differs."""
    warm, searched = machine["cooler.warm"], machine["search.warm"] or []
    coolest = searched[0] if len(searched) == 2 else machine["search.coolest"]
    if coolest > warm:
        raise InputError(
            f"The coolest day, {coolest:g} K, is warmer than cooler.warm, which is the warmest."
        )
    return list(dict.fromkeys([warm, coolest]))


def _mixture(
    machine: Machine, backend: str, progress: Callable[[float], None]
) -> tuple[Mixture, tuple[Notice, ...]]:
    """What is to circulate. A search allows for the friction of a recuperator yet to be sized."""
    if has_mixture(machine):
        return circulating(machine, "design"), ()
    drop = machine["cooler.pressure_drop"] or SMALL_DROPS[1] * machine["cooler.low_pressure"]
    best = mrjt.optimize(machine, backend=backend, pressure_drop=drop, progress=progress)
    parts = zip(best.mixture.components, best.mixture.fractions, strict=True)
    kept = best.mixture.part([component for component, x in parts if x > _TRACE]).rounded(5)
    return kept, tuple(n for n in best.warnings if n.code == "composition-error")


def _charge(built: Sized, fluid: Fluid) -> Fluid:
    return open_fluid(built.draft.machine.mixture("design"), fluid.backend)


def _check_balance(built: Sized, charge: Fluid) -> None:
    """Refuse a machine that would not settle at its design point."""
    machine, point = built.draft.machine, built.point
    high, cap = point.high_pressure, machine["machine.bypass_pressure"]
    if cap and cap <= high:
        raise InputError(
            f"The bypass opens at {cap / 1e5:.4g} bar, so the high pressure cannot reach "
            f"{high / 1e5:.4g} bar. Set machine.bypass_pressure above that."
        )
    leak = machine["machine.heat_leak"]
    if leak >= machine["cooler.load"]:
        raise NoSolutionError(
            f"The heat leak, {leak:.3g} W, takes all of the {point.load:.3g} W of cooling, so the "
            "machine would never get cold. A load must include the leak."
        )
    settled = loop_of(charge, machine, "design").operating_point()
    reached = settled.cycle.conditions
    pairs = (
        (reached.high_pressure, high),
        (reached.low_pressure, point.low_pressure),
        (settled.cooling, point.load),
    )
    if any(abs(found / (wanted or 1) - 1) > _AGREES for found, wanted in pairs):
        raise NoSolutionError(
            f"The machine would not stay at its design point. It settles at "
            f"{reached.high_pressure / 1e5:.3g} and {reached.low_pressure / 1e5:.3g} bar, with "
            f"{max(settled.cooling, 0):.3g} W, since its tube has a second operating point. The "
            f"tube's inlet is at {point.states['tube_inlet'].describe()}."
        )


def _duty_notices(given: Machine, built: Sized, coolest: Descent) -> Iterator[Notice]:
    load, cooling = given["cooler.load"], built.draft.machine["cooler.load"]
    if load and cooling < (1 - _AGREES) * load:
        yield Notice(
            "short-of-load",
            f"At these pressures the compressor gives {cooling:.3g} W, which is less than the load "
            f"of {load:.3g} W. Without a displacement, the design finds the one for the load.",
        )
    end = coolest.points[-1]
    if not coolest.march.stall and end.cooling < (1 - _COOL_DAY) * min(load or cooling, cooling):
        yield Notice(
            "short-of-load",
            f"In a room at {end.cycle.conditions.warm:.4g} K the machine gives only "
            f"{end.cooling:.3g} W, at a suction of {end.cycle.conditions.low_pressure / 1e5:.3g} "
            "bar. The charge is right for the warmest day.",
        )


def _unused(given: Machine) -> Iterator[Notice]:
    if keys := [key for key in _FOUND if key in given]:
        text = f"A design finds its own tube and charge, so it does not use {' or '.join(keys)}."
        yield Notice("option-not-used", text)
