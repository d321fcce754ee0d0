"""The coefficients of a mixture's equation, from CoolProp's descriptions, as named arrays.

Every residual term but one kind is a product `n A(tau) B(delta)`, and both factors have the form

    ln F(x) = power ln x - weight x^order - bell (x - centre)^2 - slope x

In Gao's terms `1 / (bell (x - centre)^2 + offset)` stands in place of the bell. Many terms have a
factor in common, so each factor is listed, and later evaluated, only once.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrjt.errors import BackendUnavailableError
from mrjt.properties.components import Component

Description = Mapping[str, Any]
"""A group of terms of one type, in the form of CoolProp's JSON."""

POWER, LOGARITHM, EINSTEIN = range(3)
"""The ideal-gas terms `n tau^t`, `n tau^t ln tau` and `n ln(c + d exp(t tau))`."""


def _record(*names: str, whole: Sequence[str] = ()) -> np.dtype[Any]:
    return np.dtype([*((name, np.int64) for name in whole), *((name, float) for name in names)])


_CONSTANTS = (
    "molar_mass", "critical_temperature", "critical_pressure", "critical_density",
    "acentric_factor", "triple_temperature",
)  # fmt: skip
_FLUID = _record(*_CONSTANTS, "gas_constant", "ideal_temperature", "ideal_density")
_PAIR = np.dtype([("i", np.int64), ("j", np.int64), ("skew", float, 2), ("cross", float, 2)])
_TERM = _record("n", whole=("owner", "tau", "delta"))
_CRITICAL = _record("n", "a", "b", "beta", "A", "B", "C", "D", whole=["owner"])
_IDEAL = _record("n", "t", "c", "d", whole=("owner", "kind"))


class Factor(NamedTuple):
    """A function of tau or of delta, as above."""

    power: float
    weight: float = 0.0
    order: float = 0.0
    bell: float = 0.0
    centre: float = 0.0
    slope: float = 0.0
    offset: float = 0.0


_FACTOR = _record(*Factor._fields)


class Tables(NamedTuple):
    """All that compiled code needs. A term's `owner` is a row of `pairs`."""

    fluids: NDArray[Any]
    pairs: NDArray[Any]
    """Each fluid with itself, then each pair, with `reducing`'s constants for T and for v."""
    terms: NDArray[Any]
    tau_factors: NDArray[Any]
    delta_factors: NDArray[Any]
    critical_terms: NDArray[Any]
    ideal_terms: NDArray[Any]


def build_tables(
    fluids: Sequence[tuple[Component, Description]],
    pairs: Sequence[tuple[int, int, Sequence[float], Description | None]],
) -> Tables:
    """The tables of these fluids, each with CoolProp's description of it, and of these pairs.

    A pair is two indices, its beta_t, gamma_t, beta_v, gamma_v and F, and its departure function.
    """
    scales = [(c.reducing_temperature, 1 / c.reducing_density) for c, _ in fluids]
    rows: list[tuple[Any, ...]] = [(i, i, (1, 1), scale) for i, scale in enumerate(scales)]
    equations = [description["EOS"][0] for _, description in fluids]
    groups = [(i, 1.0, group) for i, eos in enumerate(equations) for group in eos["alphar"]]
    for i, j, (beta_t, gamma_t, beta_v, gamma_v, weight), function in pairs:
        (t_i, v_i), (t_j, v_j) = scales[i], scales[j]
        temperature = 2 * beta_t * gamma_t * math.sqrt(t_i * t_j)
        volume = 2 * beta_v * gamma_v * (math.cbrt(v_i) + math.cbrt(v_j)) ** 3 / 8
        groups += [(len(rows), weight, function)] if function else []
        rows.append((i, j, (beta_t**2, beta_v**2), (temperature, volume)))

    taus: dict[Factor, int] = {}
    deltas: dict[Factor, int] = {}
    terms, critical = [], []
    for owner, weight, group in groups:
        for index, term in enumerate(_rows(group)):
            if group["type"].endswith("NonAnalytic"):
                critical.append((owner, *(term[name] for name in (_CRITICAL.names or ())[1:])))
                continue
            n, tau, delta = _factors(group, index, term)
            places = taus.setdefault(tau, len(taus)), deltas.setdefault(delta, len(deltas))
            terms.append((owner, *places, weight * n))
    ideal = [
        (owner, *term)
        for owner, eos in enumerate(equations)
        for group in eos["alpha0"]
        for term in _ideal_terms(group)
    ]
    return Tables(
        np.array([_constants(*fluid) for fluid in fluids], _FLUID),
        np.array(rows, _PAIR),
        np.array(terms, _TERM),
        np.array(list(taus), _FACTOR),
        np.array(list(deltas), _FACTOR),
        np.array(critical, _CRITICAL),
        np.array(ideal, _IDEAL),
    )


def _constants(component: Component, description: Description) -> tuple[float, ...]:
    scales = description["STATES"]["critical"]
    own = description["EOS"][0]["gas_constant"], scales["T"], scales["rhomolar"]
    return *(getattr(component, name) for name in _CONSTANTS), *own


def _rows(group: Description) -> Iterator[dict[str, float]]:
    """The coefficients of each term of a group."""
    columns = {k: v for k, v in group.items() if isinstance(v, list) and k != "aliases"}
    for values in zip(*columns.values(), strict=True):
        yield dict(zip(columns, values, strict=True))


def _factors(
    group: Description, index: int, c: Mapping[str, float]
) -> tuple[float, Factor, Factor]:
    """One residual term, as its coefficient and its factors in tau and in delta."""

    def damped(power: float, order: float, weight: float = 1.0) -> Factor:
        return Factor(power, weight, order) if order > 0 else Factor(power)

    kind, n, t, d = group["type"].removeprefix("ResidualHelmholtz"), c["n"], c["t"], c["d"]
    if kind in ("GERG-2008", "Gaussian+Exponential") and index < group["Npower"]:
        kind = "Power"
    match kind:
        case "Power" | "Exponential" | "Lemmon2005":
            return n, damped(t, c.get("m", 0)), damped(d, c.get("l", 0), c.get("g", 1))
        case "DoubleExponential":
            return n, damped(t, c["lt"], c["gt"]), damped(d, c["ld"], c["gd"])
        case "Gaussian" | "Gaussian+Exponential":
            tau = Factor(t, bell=c["beta"], centre=c["gamma"])
            return n, tau, Factor(d, bell=c["eta"], centre=c["epsilon"])
        case "GaoB":
            tau = Factor(t, bell=c["beta"], centre=c["gamma"], offset=c["b"])
            return n, tau, Factor(d, bell=-c["eta"], centre=c["epsilon"])
        case "GERG-2008":
            delta = Factor(d, bell=c["eta"], centre=c["epsilon"], slope=c["beta"])
            return n * math.exp(c["beta"] * c["gamma"]), Factor(t), delta
    raise _unknown(group)


def _ideal_terms(group: Description) -> Iterator[tuple[int, float, float, float, float]]:
    """The kind, n, t, c and d of each ideal-gas term of a group."""
    match group["type"].removeprefix("IdealGasHelmholtz"):
        case "Lead" | "EnthalpyEntropyOffset":
            yield from ((POWER, group[name], t, 0, 0) for t, name in enumerate(("a1", "a2")))
        case "LogTau":
            yield LOGARITHM, group["a"], 0, 0, 0
        case "Power":
            yield from ((POWER, c["n"], c["t"], 0, 0) for c in _rows(group))
        case "PlanckEinstein":
            yield from ((EINSTEIN, c["n"], -c["t"], 1, -1) for c in _rows(group))
        case "PlanckEinsteinFunctionT":
            yield from ((EINSTEIN, c["n"], -c["v"] / group["Tcrit"], 1, -1) for c in _rows(group))
        case "PlanckEinsteinGeneralized":
            yield from ((EINSTEIN, c["n"], c["t"], c["c"], c["d"]) for c in _rows(group))
        case "CP0Constant":
            yield from _integrated(group["cp_over_R"], 0, group)
        case "CP0PolyT":
            yield from (term for c in _rows(group) for term in _integrated(c["c"], c["t"], group))
        case "CP0AlyLee":
            constant, sinh, sinh_scale, cosh, cosh_scale = group["c"]
            yield from _integrated(constant, 0, group)
            yield from [(EINSTEIN, sinh, -2 * sinh_scale / group["Tc"], 1, -1)] * (sinh != 0)
            yield from [(EINSTEIN, -cosh, -2 * cosh_scale / group["Tc"], 1, 1)] * (cosh != 0)
        case _:
            raise _unknown(group)


def _integrated(
    c: float, t: float, group: Description
) -> Iterator[tuple[int, float, float, float, float]]:
    """The Helmholtz energy of a heat capacity `c_p / R = c T^t`, counted from T0."""
    critical, origin = group["Tc"], group["T0"]
    tau = critical / origin
    if t == 0:
        parts = (LOGARITHM, c, 0.0), (POWER, -c / tau, 1), (POWER, c * (1 - math.log(tau)), 0)
    elif t == -1:
        n = c / critical
        parts = (LOGARITHM, -n, 1), (POWER, n * (1 + math.log(tau)), 1), (POWER, -n * tau, 0)
    else:
        n = c * origin**t
        first = POWER, -c * critical**t / (t * (t + 1)), -t
        parts = first, (POWER, -n / (tau * (t + 1)), 1), (POWER, n / t, 0)
    yield from ((kind, n, t, 0, 0) for kind, n, t in parts)


def _unknown(group: Description) -> BackendUnavailableError:
    return BackendUnavailableError(
        f"This version of CoolProp has a term of type {group['type']}, which mrjt cannot evaluate "
        "in a mixture. Please report this."
    )
