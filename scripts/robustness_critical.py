"""Ask seeded random questions close to critical points, and check each answer and each refusal.

    python scripts/robustness_critical.py                  # 5,000 questions, on all cores
    python scripts/robustness_critical.py --only 17 4211   # just these, in full

A tube's path is aimed at the critical point of a pure fluid or a mixture. Its length gets the
checks of `robustness.py`, and must not jump by 0.5 % between neighbouring inlet temperatures unless
the inlet crosses a phase boundary. Its flow, bore and outlet must come back from that length. A
saturation state lies near a critical point, over a dissolved gas, or at the inlet of one of the
designs of `robustness.py`, which often has two liquids. It must be a stable equilibrium next to its
neighbour's, and if it is refused, flashes along the whole isobar or isotherm must not find it. The
exit status is 1 if any question does not end well, or takes more than 100 times the median of its
kind.
"""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import robustness
from robustness import Outcome, faults_of_refusal, faults_of_result, faults_of_state
from scipy.optimize import brentq

import mrjt
from mrjt.errors import OutOfRangeError
from mrjt.properties import Fluid, open_fluid
from mrjt.properties.coolprop.coefficients import equation_of
from mrjt.properties.coolprop.pairs import interactions
from mrjt.properties.saturation import saturated_state

PURE = ["CO2", "N2", "Ar", "CH4", "C2H6", "C3H8", "R134a", "R32", "R23", "R14", "Ne", "He", "O2"]
BLENDS = [
    *robustness.CLOSE_BOILERS,
    *map(list, robustness.AZEOTROPES),
    ["CH4", "C2H6"],
    ["CH4", "C3H8"],
    ["CO2", "N2"],
    ["N2", "CH4", "C2H6"],
    robustness.CLASSIC,
]
GASES = ["He", "Ne", "N2", "Ar"]
SOLVENTS = ["CH4", "C2H6", "C3H8", "iC4H10", "R134a", "R1234yf", "R218"]
KINDS = [
    "pure length",
    "pure length",
    "mixed length",
    "pure inverse",
    "mixed inverse",
    "pure saturation",
    "mixed saturation",
    "mixed saturation",
    "cold saturation",
    "dissolved gas",
]
INVERSES = {
    "mass_flow": mrjt.predict_flow,
    "diameter": mrjt.predict_diameter,
    "outlet_pressure": mrjt.predict_pressure,
}
SLOWEST = 100  # medians
JUMP = 5e-3  # of a length, with ten bores added

Arguments = dict[str, Any]


class Place(NamedTuple):
    pressure: float
    temperature: float


class Saturation(NamedTuple):
    """A state that was asked for, with what `faults_of_state` needs."""

    mixture: mrjt.Mixture
    state: mrjt.State


def critical_point(mixture: mrjt.Mixture) -> Place | None:
    """By Heidemann and Khalil's method: where the cubic form vanishes on the spinodal."""
    components, z = mixture.components, np.array(mixture.fractions)
    if len(z) == 1:
        return Place(components[0].critical_pressure, components[0].critical_temperature)
    eos = equation_of(components, interactions(mixture))
    warmest = max(c.critical_temperature for c in components)

    def softest(temperature: float, densities: np.ndarray) -> tuple[float, np.ndarray]:
        phase = eos.evaluate(temperature, densities.sum(), densities / densities.sum())
        scales = np.sqrt(densities)
        values, vectors = np.linalg.eigh(phase.fugacity_slopes[:, 1:] * scales[:, None] / scales)
        direction = vectors[:, 0] * scales
        return values[0], direction * np.sign(direction[eos.critical_temperatures.argmax()])

    def spinodal(density: float) -> float:
        steps = np.geomspace(1.1 * warmest, 0.25 * warmest, 40)
        cold = next((t for t in steps if softest(t, density * z)[0] < 0), math.nan)
        return brentq(lambda t: softest(t, density * z)[0], cold, 1.05 * cold)

    def cubic(density: float) -> float:
        temperature = spinodal(density)
        nudge = 1e-3 * softest(temperature, density * z)[1]
        return softest(temperature, density * z + nudge)[0]

    unit = 1 / (z @ [1 / c.critical_density for c in components])
    with suppress(ValueError):
        density = brentq(cubic, 0.75 * unit, 1.6 * unit, rtol=1e-6)
        return Place(eos.evaluate(spinodal(density), density, z).pressure, spinodal(density))
    return None


def draw_fluid(random: np.random.Generator, is_pure: bool) -> tuple[dict[str, float], Place]:
    """A fluid that has a critical point, and that point."""
    for _ in range(50):
        names = [str(random.choice(PURE))] if is_pure else BLENDS[random.integers(len(BLENDS))]
        amounts = random.dirichlet(np.ones(len(names)))
        if random.random() < 0.2:
            amounts[1:] *= 10 ** random.uniform(-4, -1)
        mixture = dict(zip(names, (amounts / amounts.sum()).tolist(), strict=True))
        critical = critical_point(mrjt.load_mixture(mixture))
        if critical and 0 < critical.pressure < 2e7:
            return mixture, critical
    raise RuntimeError("No fluid with a critical point was drawn.")


def offset(random: np.random.Generator, least: float, most: float) -> float:
    """A small number of either sign, as likely in each decade."""
    return float(random.choice([-1, 1]) * math.exp(random.uniform(*np.log([least, most]))))


def draw_tube(random: np.random.Generator, is_pure: bool) -> Arguments:
    """The arguments of `predict_length`, for a path that passes close by the critical point."""
    mixture, critical = draw_fluid(random, is_pure)
    fluid = fluid_of(mixture)
    near = fluid.at_temperature(1.02 * critical.pressure, 1.003 * critical.temperature)
    head = critical.pressure / near.density
    speed = random.uniform(0.1, 0.9) * math.sqrt(head)
    enthalpy = near.enthalpy + speed**2 / 2 + head * offset(random, 1e-2, 2.0)
    pressure = critical.pressure * (1 + abs(offset(random, 0.05, 1.5)) + speed**2 / head / 2)
    diameter = random.uniform(0.4e-3, 2e-3)
    return {
        "mixture": mixture,
        "inlet_pressure": pressure,
        "inlet_temperature": fluid.at_enthalpy(pressure, enthalpy).temperature,
        "outlet_pressure": critical.pressure * random.uniform(0.15, 1.02),
        "mass_flow": near.density * speed * math.pi * diameter**2 / 4,
        "diameter": diameter,
        "flow_model": "separated" if random.random() < 0.25 else "homogeneous",
        "backend": "coolprop",
    }


def draw_saturation(random: np.random.Generator, kind: str) -> Arguments:
    """A mixture, a quality, and a pressure or a temperature."""
    quality = float(random.choice([0.0, 1.0, random.random()]))
    if kind == "dissolved gas":
        gas, solvent = str(random.choice(GASES)), str(random.choice(SOLVENTS))
        amount = 10 ** random.uniform(-3, -1)
        mixture, quality = {gas: amount, solvent: 1 - amount}, random.choice([0.0, quality / 20])
        (liquid,) = mrjt.load_mixture(solvent).components
        temperature = liquid.critical_temperature * random.uniform(0.55, 1.0)
        place = Place(liquid.critical_pressure * 10 ** random.uniform(-1, 0.5), temperature)
    elif kind == "cold saturation":
        design = robustness.design(int(random.integers(robustness.FIRST_COLD, 2**31)))
        mixture = design["mixture"]
        place = Place(design["inlet_pressure"], design["inlet_temperature"])
    else:
        mixture, critical = draw_fluid(random, kind == "pure saturation")
        least = 1e-7 if kind == "pure saturation" else 1e-4
        place = Place(
            critical.pressure * (1 + offset(random, least, 0.2)),
            critical.temperature * (1 + offset(random, least, 0.06)),
        )
    given = str(random.choice(Place._fields))
    return {"mixture": mixture, "quality": float(quality), given: getattr(place, given)}


@cache
def question(number: int) -> tuple[str, Arguments]:
    """The kind and the arguments of one seed's question."""
    random, kind = np.random.default_rng(number), KINDS[number % len(KINDS)]
    if kind.endswith(("length", "inverse")):
        return kind, draw_tube(random, kind.startswith("pure"))
    return kind, draw_saturation(random, kind)


def fluid_of(mixture: dict[str, float]) -> Fluid:
    return open_fluid(mrjt.load_mixture(mixture), "coolprop")


def faults_of_neighbours(arguments: Arguments, result: mrjt.TubeResult) -> Iterator[str]:
    """A jump of the length close by, unless the inlet crosses a phase boundary there."""

    @cache
    def tube(temperature: float) -> tuple[float, int]:
        try:
            found = mrjt.predict_length(**arguments | {"inlet_temperature": temperature})
        except mrjt.FlowTooLargeError:
            return math.log(10 * result.diameter), len(result.inlet.phases)
        return math.log(found.length + 10 * result.diameter), len(found.inlet.phases)

    # A smooth curve straightens as its span is halved, and a jump does not.
    middle, span = result.inlet.temperature, 1e-3 * result.inlet.temperature
    for _ in range(16):
        colder, here, warmer = (tube(middle + side * span) for side in (-1, 0, 1))
        if abs(colder[0] - 2 * here[0] + warmer[0]) < JUMP:
            return
        span /= 2
        middle += span if abs(warmer[0] - here[0]) > abs(colder[0] - here[0]) else -span
    if colder[1] == warmer[1]:
        yield f"the length jumps by {warmer[0] - colder[0]:.1%} at {middle:.6f} K"


def faults_of_length(arguments: Arguments, result: mrjt.TubeResult, seed: int) -> Iterator[str]:
    """Whatever is wrong with a length. Slipping phases have an energy balance of their own."""
    slips = arguments["flow_model"] == "separated"
    yield from (f for f in faults_of_result(result, seed) if not (slips and f == "energy balance"))
    yield from faults_of_neighbours(arguments, result)


def faults_of_inverse(known: mrjt.TubeResult, found: mrjt.TubeResult) -> Iterator[str]:
    """The answer must be the tube that the length came from."""
    if not math.isclose(found.mass_flow, known.mass_flow, rel_tol=1e-3):
        yield f"the flow comes back as {found.mass_flow / known.mass_flow:.5f} of itself"
    if not math.isclose(found.diameter, known.diameter, rel_tol=1e-3):
        yield f"the bore comes back as {found.diameter / known.diameter:.5f} of itself"
    # Close to the choke, the exit's pressure hardly moves the length.
    if not math.isclose(found.exit.pressure, known.exit.pressure, rel_tol=0.03):
        yield f"the exit comes back at {found.exit.pressure / known.exit.pressure:.5f} of itself"


def saturation(arguments: Arguments) -> Saturation:
    fluid, quality = fluid_of(arguments["mixture"]), arguments["quality"]
    if "pressure" in arguments:
        return Saturation(fluid.mixture, fluid.at_quality(arguments["pressure"], quality))
    return Saturation(fluid.mixture, saturated_state(fluid, arguments["temperature"], quality))


def faults_of_saturation(arguments: Arguments, found: Saturation, seed: int) -> Iterator[str]:
    """It must be the equilibrium asked for, and lie close to that of a neighbouring question."""
    state, given = found.state, "pressure" if "pressure" in arguments else "temperature"
    yield from faults_of_state(state, found, seed)
    if not math.isclose(getattr(state, given), arguments[given], rel_tol=1e-8):
        yield f"another {given}"
    if len(set(state.kinds)) < 2 or state.quality != arguments["quality"]:
        yield "another quality"
    with suppress(mrjt.NoSolutionError):
        other = saturation(arguments | {given: arguments[given] * (1 - 1e-6)}).state
        if abs(other.pressure / state.pressure * other.temperature / state.temperature - 1) > 2e-3:
            yield f"its neighbour lies at {other.describe()}, not {state.describe()}"


def faults_of_denial(arguments: Arguments) -> Iterator[str]:
    """A state of this quality that plain flashes find, though it was refused."""
    fluid, quality = fluid_of(arguments["mixture"]), arguments["quality"]
    critical, components = critical_point(fluid.mixture), fluid.mixture.components
    free = "temperature" if "pressure" in arguments else "pressure"
    (given,) = set(Place._fields) - {free}
    if critical and len(components) == 1:
        if arguments[given] < getattr(critical, given):
            yield "refused below the critical point"
        return

    def flash(value: float) -> mrjt.State | None:
        with suppress(OutOfRangeError):
            return fluid.at_temperature(**{given: arguments[given], free: value})
        return None

    def is_drier(state: mrjt.State) -> bool:
        return state.quality > quality or state.quality == 1

    warmest = max(c.critical_temperature for c in components)
    ends = (0.15 * warmest, 1.1 * warmest) if free == "temperature" else (1.0, 6.9e7)
    values = np.geomspace(*ends, 50).tolist()
    if critical:
        nearby = np.geomspace(1e-4, 0.2, 20)
        values += (getattr(critical, free) * (1 + np.concatenate([nearby, -nearby]))).tolist()
    for a, b in pairwise(filter(None, map(flash, sorted(values)))):
        if is_drier(a) == is_drier(b):
            continue
        for _ in range(24):
            middle = flash(math.sqrt(getattr(a, free) * getattr(b, free)))
            if middle:
                a, b = (middle, b) if is_drier(middle) == is_drier(a) else (a, middle)
        # A phase that merely changes its name makes the quality leap, with no state in between.
        densities = [[phase.density for phase in s.phases] for s in (a, b)]
        is_renamed = len(a.phases) == len(b.phases) and a.kinds != b.kinds
        if is_renamed and np.allclose(*map(sorted, densities), rtol=1e-3):
            continue
        if any(len(set(s.kinds)) == 2 and abs(s.quality - quality) < 0.01 for s in (a, b)):
            yield f"refused, though it lies at {a.describe()}"


def task(number: int) -> tuple[Callable[[], Any], Callable[[Any], Iterator[str]]]:
    """What to solve for this seed, and how to check its result."""
    kind, arguments = question(number)
    if "quality" in arguments:
        return lambda: saturation(arguments), lambda r: faults_of_saturation(arguments, r, number)
    if kind.endswith("inverse"):
        with suppress(mrjt.NoSolutionError):  # which is then checked as a length's
            known = mrjt.predict_length(**arguments)
            unknown = list(INVERSES)[number // len(KINDS) % len(INVERSES)]
            others = {name: value for name, value in arguments.items() if name != unknown}
            others["length"] = known.length
            return lambda: INVERSES[unknown](**others), lambda r: faults_of_inverse(known, r)
    return (
        lambda: mrjt.predict_length(**arguments),
        lambda result: faults_of_length(arguments, result, number),
    )


def run(number: int) -> Outcome:
    """Solve and check one question."""
    robustness.warm_up()
    seconds = 0.0
    try:
        arguments, (solve, check) = question(number)[1], task(number)
        fluid_of(arguments["mixture"])  # loading a fluid is not part of any question's time
        start = time.process_time()
        try:
            end, detail, faults = "result", "", check(solve())
        except mrjt.NoSolutionError as refusal:
            end, detail = "refusal", type(refusal).__name__
            is_tube = "quality" not in arguments
            faults = (
                faults_of_refusal(refusal, arguments) if is_tube else faults_of_denial(arguments)
            )
        seconds = time.process_time() - start
        fault = "; ".join(faults)
        if fault:
            end, detail = "wrong", fault
    except Exception as error:
        end = "error" if isinstance(error, mrjt.MrjtError) else "crash"
        detail = f"{type(error).__name__}: {error}"
    return Outcome(number, end, detail, seconds)


def main() -> int:
    outcomes = robustness.survey(robustness.options_of(__doc__), run, question)
    status = 0
    for kind in dict.fromkeys(KINDS):
        own = [o for o in outcomes if KINDS[o.number % len(KINDS)] == kind]
        if own:
            print(f"\n{kind}")
            status |= robustness.report(own, SLOWEST)
    return status


if __name__ == "__main__":
    sys.exit(main())
