"""Run seeded random designs, and check each answer without mrjt's own solver.

    python scripts/robustness.py                  # 5,000 designs, on all cores
    python scripts/robustness.py --only 17 4211   # just these, in full

Each design ends as a result, a physical refusal or a named error. A result is
checked on CoolProp's single-phase equation alone: material and energy balances, equal fugacities
and pressures, no phase of lower Gibbs energy, and a cold start that agrees with the continuation
at three places along the tube. A refusal is checked too. The exit status is 1 if any
design does not end well, or takes more than 300 times the median. `robustness_critical.py` does the
same for tubes, inverse questions and saturation states close to critical points.

Some components are at trace level. Among the cases are near-critical, azeotropic and nearly pure
ones, and cold ones with neon, helium, argon and the fluorocarbons.
"""

import argparse
import math
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import Any, NamedTuple

import CoolProp.CoolProp as coolprop
import numpy as np
from coolprop_reference import coolprop_state

import mrjt
from mrjt.properties import open_fluid
from mrjt.properties.coolprop.pairs import interactions

CLASSIC = ["N2", "CH4", "C2H6", "C3H8", "iC4H10"]
HYDROCARBONS = ["CH4", "C2H4", "C2H6", "C3H8", "iC4H10", "nC4H10", "iC5H12", "nC5H12"]
FAMILIES = [
    CLASSIC,
    ["N2", *HYDROCARBONS],
    ["He", "Ne", "N2", "Ar", "Kr", *HYDROCARBONS],
    ["Ne", "N2", "Ar", "Kr", "R14", "R23", "R218", "R134a"],
]
AZEOTROPES = [
    {"R32": 0.70, "R125": 0.30},
    {"R125": 0.41, "R143a": 0.59},
    {"R23": 0.56, "R116": 0.44},
    {"CO2": 0.67, "C2H6": 0.33},
    {"C3H8": 0.65, "R134a": 0.35},
]
CLOSE_BOILERS = [["N2", "Ar"], ["C2H6", "C3H8"], ["C2H4", "C2H6"], ["N2", "CH4"], ["R14", "R23"]]
COLD_FAMILIES = [
    ["He", "Ne", "N2", "Ar", "CH4", "C2H6", "C3H8", "iC4H10"],
    ["N2", "Ar", "R14", "R23", "R218"],
    ["He", "Ne", "N2", "Ar", "R14", "R116", "R23", "R218"],
]
KINDS = ["plain"] * 5 + ["trace"] * 2 + ["nearly pure", "azeotropic", "near-critical"]
GAS_CONSTANT = 8.314462618
FIRST_COLD = 10_000  # from this seed on, a fifth of the designs are cold ones
SLOWEST = 300  # medians
TRIALS = 16


class Outcome(NamedTuple):
    number: int
    end: str  # result, refusal, error, wrong or crash
    detail: str
    seconds: float


def design(number: int) -> dict[str, Any]:
    """The arguments of `predict_length` for one seed."""
    random = np.random.default_rng(number)
    kind = KINDS[number % len(KINDS)]
    if number >= FIRST_COLD and number % len(KINDS) < 2:
        kind = "cold"
    temperature = random.uniform(80, 320)
    pressure = math.exp(random.uniform(math.log(0.3e6), math.log(4e6)))
    family = FAMILIES[random.integers(len(FAMILIES))]
    if kind == "cold":
        family, temperature = COLD_FAMILIES[random.integers(3)], random.uniform(75, 170)
    count = min(random.integers(2, 8), len(family))
    names = random.choice(family, count, replace=False).tolist()
    amounts = random.dirichlet(np.full(count, 2.0))
    if kind == "trace":
        amounts[: random.integers(1, count)] *= 10 ** random.uniform(-7, -3)
    elif kind == "nearly pure":
        amounts[1:] *= 10 ** random.uniform(-6, -2)
    elif kind == "azeotropic":
        pair = AZEOTROPES[random.integers(len(AZEOTROPES))]
        names, amounts = list(pair), np.array(list(pair.values())) * random.normal(1, 0.03, 2)
        temperature = random.uniform(220, 320)
    elif kind == "near-critical":
        names = CLOSE_BOILERS[random.integers(len(CLOSE_BOILERS))]
        amounts = random.dirichlet([1, 1])
        fluids = mrjt.load_mixture(dict(zip(names, amounts, strict=True))).components
        temperature = amounts @ [c.critical_temperature for c in fluids] * random.normal(1, 0.02)
        pressure = amounts @ [c.critical_pressure for c in fluids] * random.normal(1.02, 0.06)
    diameter = random.uniform(0.4e-3, 2e-3)
    mass_flux = pressure * 10 ** random.uniform(-3.6, -2.5)
    return {
        "mixture": dict(zip(names, (amounts / amounts.sum()).tolist(), strict=True)),
        "inlet_pressure": float(pressure),
        "inlet_temperature": float(temperature),
        "outlet_pressure": float(pressure / random.uniform(1.5, 15)),
        "mass_flow": float(mass_flux * math.pi * diameter**2 / 4),
        "diameter": diameter,
        "backend": "coolprop",
    }


class Equation:
    """CoolProp's equation for one phase, with a plain search for its density."""

    def __init__(self, mixture: mrjt.Mixture) -> None:
        self.state = coolprop_state(mixture.components, interactions(mixture))

    def phase(self, phase: mrjt.Phase, temperature: float) -> Any:
        self.state.set_mole_fractions(list(phase.mole_fractions.values()))
        self.state.update(coolprop.DmassT_INPUTS, phase.density, temperature)
        return self.state

    def log_fugacities(
        self, fractions: np.ndarray, temperature: float, pressure: float, dense: bool
    ) -> np.ndarray | None:
        """On the outermost root of one side, reached without crossing a turn of the isotherm."""
        state = self.state
        state.set_mole_fractions(fractions.tolist())
        reducing, cold = state.rhomolar_reducing(), state.T_reducing() / temperature
        ideal = pressure / (GAS_CONSTANT * temperature)
        density = reducing * min(1.4 + cold, 3.7) if dense else min(ideal, 0.01 * reducing)
        last_slope = math.inf
        for _ in range(60):
            state.update(coolprop.DmolarT_INPUTS, density, temperature)
            slope = state.first_partial_deriv(coolprop.iP, coolprop.iDmolar, coolprop.iT)
            step = (pressure - state.p()) / slope
            inward = (step < 0) == dense
            if not slope > 0 or (cold > 1 and inward and slope > 1.001 * last_slope):
                return None
            if abs(step) < 1e-9 * density:
                return np.log(state.fugacities())
            reach = 0.15 * reducing if dense else min(0.15 * reducing, density)
            density += max(-reach, -density / 2, min(reach, step))
            last_slope = slope if inward else math.inf
        return None


def faults_of_state(state: mrjt.State, result: Any, seed: int) -> Iterator[str]:
    """Whatever keeps `state` from being the stable equilibrium of the result's mixture."""
    mixture = result.mixture
    equation, temperature = Equation(mixture), state.temperature
    fractions = np.array([list(phase.mole_fractions.values()) for phase in state.phases])
    shares = np.array([phase.mole_share for phase in state.phases])
    if np.abs(shares @ fractions / mixture.fractions - 1).max() > 1e-6 or shares.min() < 0:
        yield "material balance"
    planes, enthalpy = [], 0.0
    for phase in state.phases:
        single = equation.phase(phase, temperature)
        planes.append(np.log(single.fugacities()))
        enthalpy += phase.mass_share * single.hmass()
        if abs(single.p() - state.pressure) > 1e-6 * single.rhomolar() * GAS_CONSTANT * temperature:
            yield "equal pressures"
        thinnest = 1e-6 if temperature > 5 else 5e-7  # helium's vapour
        if not thinnest < phase.viscosity < math.inf:
            yield "viscosity"
    if np.ptp(planes, axis=0).max() > 1e-6:
        yield "equal fugacities"
    if abs(enthalpy - state.enthalpy) > 0.01:
        yield "enthalpy"
    for distance, trial in trial_phases(equation, state, planes[0], seed):
        if distance < -1e-5:
            yield f"lower Gibbs energy, by {-distance:.2g} RT, at {trial.round(3)}"
            break


def trial_phases(
    equation: Equation, state: mrjt.State, plane: np.ndarray, seed: int
) -> Iterator[tuple[float, np.ndarray]]:
    """Local minima of the tangent-plane distance, from random and from nearly pure starts."""
    count = len(plane)
    starts = np.random.default_rng(seed).dirichlet(np.full(count, 0.7), TRIALS)
    sides = [(start, True) for start in [*starts, *np.eye(count) + 1e-4]]
    for start, dense in [*sides, (np.exp(plane - plane.max()), False)]:
        trial, least = (start + 1e-12) / (start + 1e-12).sum(), None
        for _ in range(25):
            found = equation.log_fugacities(trial, state.temperature, state.pressure, dense)
            if found is None:
                break
            distance = float(trial @ (found - plane))
            if least and distance > least[0] - 1e-6:
                break
            least = distance, trial
            trial = trial * np.exp(np.clip(plane - found, -50, 50)) + 1e-100
            trial /= trial.sum()
        if least:
            yield least


def faults_of_result(result: mrjt.TubeResult, seed: int) -> Iterator[str]:
    """Whatever is wrong with a design."""
    end = result.exit
    for where, state in (("inlet", result.inlet), ("exit", end)):
        yield from (f"{where}: {f}" for f in faults_of_state(state, result, seed))
    speed = result.mass_flow / (math.pi * result.diameter**2 / 4) / end.density
    if abs(end.enthalpy + speed**2 / 2 - result.inlet.enthalpy) > 0.05:
        yield "energy balance"
    if not (np.isfinite(result.profile.to_numpy()).all() and result.length > 0):
        yield "a number is not finite"
    if np.diff(result.profile.position_m).min() < -1e-6 * result.length:
        yield "the tube runs backwards"
    states, (first, *others) = result.states, result.mixture.components
    for state in (states[len(states) // 3], states[2 * len(states) // 3], end):
        if not others:  # its temperature and density fix a pure fluid, boiling or not
            place = "T", state.temperature, "D", state.density, first.name
            pressure, enthalpy = coolprop.PropsSI(["P", "H"], *place)
            if abs(pressure / state.pressure - 1) > 1e-6 or abs(enthalpy - state.enthalpy) > 0.5:
                yield f"CoolProp has another pressure or enthalpy at {state.describe()}"
            continue
        # A nearly pure fluid boils within a hair of temperature, so look on both sides of it.
        colder, warmer = (
            mrjt.state(
                mixture=result.mixture,
                pressure=state.pressure,
                temperature=state.temperature * (1 + side * 1e-7),
                backend="coolprop",
            ).enthalpy
            for side in (-1, 1)
        )
        if not colder - 0.5 < state.enthalpy < warmer + 0.5:
            difference = (colder + warmer) / 2 - state.enthalpy
            yield f"a cold start at {state.describe()} differs by {difference:.3g} J/kg"


def faults_of_refusal(refusal: mrjt.NoSolutionError, arguments: dict[str, Any]) -> Iterator[str]:
    """A flow that is too large must have a largest that works; else something must be frozen."""
    if isinstance(refusal, mrjt.FlowTooLargeError):
        largest = refusal.largest_mass_flow
        result = mrjt.predict_length(**arguments | {"mass_flow": 0.9999 * largest})
        if largest > arguments["mass_flow"] or result.length > 2 * result.diameter:
            yield f"the largest flow leaves a tube of {result.length:.3g} m"
    else:
        components = mrjt.load_mixture(arguments["mixture"]).components
        limit = re.search(r"([\d.]+) K", str(refusal))
        if not limit or float(limit[1]) > max(c.triple_temperature for c in components):
            yield f"refused, though nothing can freeze: {refusal}"


@cache
def warm_up() -> None:
    """Load the solver and every fluid, which is not part of any design's time."""
    for name in {name for family in (*FAMILIES, *COLD_FAMILIES, *AZEOTROPES) for name in family}:
        open_fluid(mrjt.load_mixture({name: 0.5, "O2": 0.5}), "coolprop").at_temperature(1e4, 400)


def run(number: int) -> Outcome:
    """Solve and check one design."""
    arguments = design(number)
    warm_up()
    start = time.process_time()
    try:
        try:
            result = mrjt.predict_length(**arguments)
            end, detail, faults = "result", "", faults_of_result(result, number)
        except mrjt.NoSolutionError as refusal:
            too_large = isinstance(refusal, mrjt.FlowTooLargeError)
            if not too_large and "freeze" not in str(refusal):
                raise  # the equation's own limit, and no law of physics
            end, detail = "refusal", "flow too large" if too_large else "freezes"
            faults = faults_of_refusal(refusal, arguments)
        seconds = time.process_time() - start
        if fault := "; ".join(faults):
            end, detail = "wrong", fault
    except Exception as error:
        end = "error" if isinstance(error, mrjt.MrjtError) else "crash"
        detail, seconds = f"{type(error).__name__}: {error}", time.process_time() - start
    return Outcome(number, end, detail, seconds)


def options_of(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description.partition("\n")[0])
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--first", type=int, default=FIRST_COLD, help="the first seed")
    parser.add_argument("--only", type=int, nargs="+", metavar="SEED")
    parser.add_argument("--workers", type=int)
    return parser.parse_args()


def survey(
    options: argparse.Namespace, run: Callable[[int], Outcome], inputs: Callable[[int], object]
) -> list[Outcome]:
    """The outcome of each seed. Those that do not end well are printed with their inputs."""
    numbers = options.only or range(options.first, options.first + options.count)
    outcomes = []
    with ProcessPoolExecutor(options.workers) as pool:
        for outcome in pool.map(run, numbers, chunksize=10):
            outcomes.append(outcome)
            if options.only or outcome.end not in ("result", "refusal"):
                print(*outcome[:3], inputs(outcome.number), sep="\n  ", flush=True)
            if len(outcomes) % 500 == 0:
                print(f"{len(outcomes)} of {len(numbers)}", file=sys.stderr)
    return outcomes


def report(outcomes: list[Outcome], limit: float) -> int:
    """Print the counts and times. Gives 1 unless all end well, within `limit` medians."""
    ends = Counter(outcome.end for outcome in outcomes)
    well = (ends["result"] + ends["refusal"]) / len(outcomes)
    slowest = max(outcomes, key=lambda outcome: outcome.seconds)
    print(
        ", ".join(f"{end}: {ends[end]}" for end in ("result", "refusal", "error", "wrong", "crash"))
    )
    print("refusals:", dict(Counter(o.detail for o in outcomes if o.end == "refusal")))
    median = np.median([outcome.seconds for outcome in outcomes])
    print(
        f"median {1e3 * median:.1f} ms, slowest {slowest.seconds / median:.0f} times that", end=""
    )
    print(f" (seed {slowest.number})")
    return int(well < 1 or slowest.seconds > limit * median)


if __name__ == "__main__":
    sys.exit(report(survey(options_of(__doc__), run, design), SLOWEST))
