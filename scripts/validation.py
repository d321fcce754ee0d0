"""Write the second part of docs/validation.md: mrjt beside other people's calculations.

python scripts/validation.py
"""

import csv
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from CoolProp.CoolProp import PropsSI

import mrjt

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "validation.md"
SECOND_PART = "## Other people's calculations"
THIRD_PART = "## Further checks"  # no script writes the page from here on
BARS = 8, 10, 12, 14, 16
MISS = 5.0  # percent; a larger deviation is set in bold
BLEND = "fatouh-60"


class Figure(NamedTuple):
    what: str
    theirs: float
    ours: float


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["---:"] * (len(heads) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, rule, *rows))


def deviation(ours: float, theirs: float) -> str:
    percent = 100 * (ours / theirs - 1)
    text = f"{percent:+.1f} %"
    return f"**{text}**" if abs(percent) > MISS else text


def comparison(figures: Iterable[Figure], source: str = "Published") -> str:
    rows = (
        (f.what, f"{f.theirs:g}", f"{f.ours:#.4g}", deviation(f.ours, f.theirs)) for f in figures
    )
    return table(("Figure", source, "mrjt", "Deviation"), rows)


@cache
def points() -> dict[str, dict[str, str]]:
    """Parmar and Atrey's 19 points, with the results of an independent calculation."""
    with (ROOT / "tests" / "data" / "reference_lengths.csv").open() as file:
        return {row["table.row"]: row for row in csv.DictReader(file)}


@cache
def point(label: str, **options: Any) -> mrjt.TubeResult:
    row = points()[label]
    measured = float(row["inlet_temperature_K"])
    return mrjt.predict_length(
        mixture=row["mixture"],
        inlet_pressure=float(row["inlet_pressure_MPa"]) * 1e6,
        outlet_pressure=float(row["outlet_pressure_MPa"]) * 1e6,
        mass_flow=float(row["mass_flow_kg_h"]) / 3600,
        diameter=1.14e-3,
        **{"inlet_temperature": measured, "backend": "coolprop"} | options,
    )


def parmar_atrey() -> Iterator[Figure]:
    published = {"3.5": 0.4431, "4.1": 0.4835, "3.9": 0.4801, "4.7": 0.6318}
    for label, blasius in published.items():
        result = point(label, preset="parmar-atrey")
        what = f"Point {label} at {result.inlet_temperature:.0f} K"
        yield Figure(f"{what} (m)", blasius, result.length)


def independent() -> str:
    misses = []
    for label, row in points().items():
        if label in ("3.11", "4.8"):
            continue
        default = point(label, backend="coolprop-stock")
        plain = point(label, backend="coolprop-stock", friction="blasius", entrance_loss="none")
        quality = default.inlet_quality - float(row["inlet_quality"])
        outlet = default.isenthalpic_outlet_temperature
        outlet -= float(row["isenthalpic_outlet_temperature_K"])
        percent = max(
            100 * abs(length / float(row[f"{kind}_{name}"]) - 1)
            for kind, result in (("default", default), ("plain", plain))
            for name, length in result.length_by_viscosity.items()
        )
        misses.append((abs(quality), abs(outlet), percent))
    quality, outlet, percent = map(max, zip(*misses, strict=True))
    return (
        f"{quality:.2g} in inlet quality, {outlet:.2g} K in outlet\n"
        f"temperature and {percent:.2g} % in length"
    )


def fatouh_case(bar: float, bore: float, roughness: float = 0.003, **inlet: Any) -> dict[str, Any]:
    return {
        "inlet_pressure": bar * 1e5,
        "outlet_pressure": 0.3e5,
        "diameter": bore * 1e-3,
        "roughness": roughness * bore * 1e-3,
        "preset": "fatouh",
        "backend": "coolprop",
    } | (inlet or {"subcooling": 10})


@cache
def fatouh(
    bar: float, mixture: str = BLEND, flow: float = 2, bore: float = 0.8, **more: Any
) -> mrjt.TubeResult:
    case = fatouh_case(bar, bore, **more)
    return mrjt.predict_length(mixture=mixture, mass_flow=flow / 3600, **case)


def standard_flow(mixture: str, bar: float) -> float:
    return 3600 * mrjt.predict_flow(mixture=mixture, length=3.3, **fatouh_case(bar, 0.8)).mass_flow


def fatouh_figures() -> Iterator[Figure]:
    for bar, length, pressure in ((8, 5.26, 1.25), (12, 7.99, 1.5), (16, 10.65, 1.65)):
        yield Figure(f"{bar} bar: choked length (m)", length, fatouh(bar).length)
        yield Figure(f"{bar} bar: choke pressure (bar)", pressure, fatouh(bar).exit_pressure / 1e5)
    for fluid, standard in {"R12": 5.508, "R134a": 5.326, BLEND: 3.472}.items():
        yield Figure(f"{fluid}: standard flow (kg/h)", standard, standard_flow(fluid, 14))
    yield Figure("Length at 1.5 over that at 2.5 kg/h", 1.621, ratio({"flow": 1.5}, {"flow": 2.5}))
    yield Figure("Length in 0.8 over that in 0.6 mm", 3.1, ratio({"bore": 0.8}, {"bore": 0.6}))


def ratio(changed: dict[str, Any], base: dict[str, Any]) -> float:
    means = [fmean(fatouh(bar, **case).length for bar in BARS) for case in (changed, base)]
    return means[0] / means[1]


def gulati_gupta() -> str:
    def length(friction: str) -> str:
        high, low = (PropsSI("P", "T", kelvin, "Q", 0, "R22") for kelvin in (313.15, 278.15))
        result = mrjt.predict_length(
            mixture="R22",
            inlet_pressure=high,
            quality=0,
            outlet_pressure=low,
            mass_flow=0.01,
            diameter=1.8e-3,
            preset="gulati-gupta",
            friction=friction,
            backend="coolprop",
        )
        return f"{result.length:.3f}{', choked' if result.choked else ''}"

    return "{}, {} and {}".format(*map(length, ("stoecker", "pate", "hopkins")))


def against_ashrae() -> str:
    rows = []
    tubes = (("R134a", 14, 0.8, 3.3), ("R22", 18, 1.5, 1.0), ("R410A", 26, 1.2, 1.5))
    inlets = {"10 K subcooled": {"subcooling": 10}, "quality 0.1": {"quality": 0.1}}
    for (fluid, bar, bore, length), (what, inlet) in product(tubes, inlets.items()):
        case = {"mixture": fluid, "inlet_pressure": bar * 1e5, "outlet_pressure": 1e5}
        case |= {"diameter": bore * 1e-3, "length": length, "backend": "coolprop", **inlet}
        ashrae, separated, homogeneous = (
            3600 * mrjt.predict_flow(**case, **model).mass_flow
            for model in ({"correlation": "ashrae"}, {"preset": "corberan"}, {})
        )
        what = f"{fluid}, {what}"
        rows.append(
            (what, f"{ashrae:#.4g}", deviation(separated, ashrae), deviation(homogeneous, ashrae))
        )
    return table(("Case", "ASHRAE (kg/h)", "`corberan`", "`default`"), rows)


def page() -> str:
    return f"""{SECOND_PART}

These check the arithmetic and not the physics. A deviation of more than {MISS:g} % is in bold,
and nothing in mrjt is adjusted toward any of these figures.

### Parmar and Atrey

The lengths of their Table 6, with Blasius's friction, are **not reproduced** by the `parmar-atrey`
preset. [A later section](#the-published-data) gives the reasons.

{comparison(parmar_atrey())}

An independent calculation of their points on CoolProp's own pairs does agree with
`--backend coolprop-stock`, within {independent()}.
Points 3.11 and 4.8 are left out: there those pairs split the liquid falsely, and that calculation
kept it whole.

### Fatouh

His case is propane, n-butane and isobutane at 60, 20 and 20 % by mass, at 2 kg/h in 0.8 mm and 10 K
subcooled, with properties from SUPERTRAPP. The standard flows are through 3.3 m at 14 bar. All are
computed with `--preset fatouh --roughness 2.4um`, his relative roughness of 0.003; the preset alone
passes about 3 % more. The last two figures disagree with his own Eq. 21, which gives 2.64 and 4.37.

{comparison(fatouh_figures())}

### Gulati and Gupta

They give only plots, for saturated liquid that expands from 40 to 5 °C at 10 g/s in a bore of 1.8
mm. For R22, Stoecker's, Pate's and Hopkins's laws give {gulati_gupta()} m here, and 3.98, 4.40 and
3.49 m in an independent calculation.

### The ASHRAE correlation

These are choked flows: R134a from 14 bar in 3.3 m of 0.8 mm, R22 from 18 bar in 1 m of 1.5 mm, and
R410A from 26 bar in 1.5 m of 1.2 mm. The correlation is a fit to measurements on these three
fluids, and includes the delayed flashing that both flow models leave out. With a two-phase inlet it
is confirmed only for R134a; for the others it is 11 to 38 % above a second published fit, and mrjt
warns of that.

{against_ashrae()}
"""


if __name__ == "__main__":
    stored = PAGE.read_text("utf-8")
    first, third = stored[: stored.index(SECOND_PART)], stored[stored.index(THIRD_PART) :]
    PAGE.write_text(f"{first}{page()}\n{third}", encoding="utf-8")
