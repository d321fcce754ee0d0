"""Fit the alkane pairs of mrjt/properties/coolprop/alkanes.py, and score them on held-out data.

    python scripts/fit_alkanes.py FOLDER [PAIR ...]

FOLDER holds the measurements that validate_measurements.py lists. Each pair is fitted, by least
squares, to its bubble points, and to its cold excess enthalpies and heat capacities. Three more
kinds of residual hold it where nothing was measured: GERG-2008's own warm densities and fugacities,
an ideal solution's heat capacity, and a liquid that does not split. Methane with a pentane is also
held to the trend from propane to the butanes, in its cold fugacity and density.

The data fix a pair's properties but not each of its 15 numbers, which can be traded against each
other, so rounding decides where a search stops. Every fit starts afresh. If the shipped numbers
then have the same misfit, to within SAME, they are printed in place of the fresh ones, and no
result moves for nothing. Both misfits go to standard error.

Each pair is also fitted five more times, each without a fifth of its isotherms, and scored on the
bubble points that were left out.
"""

import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from measurements.binaries import COLD, HIGHEST, Binary, bubble_points, interaction, read
from scipy.optimize import least_squares

from mrjt.properties.coolprop import alkanes
from mrjt.properties.coolprop.pairs import Interaction

FOLDS = 5
SAME = 0.001  # of the misfit
LOST = 30.0  # the residual of a phase that has no root
FRACTIONS = np.array([0.1, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.94])
EXPONENTS = np.array([alkanes.DENSITY_EXPONENTS, alkanes.TEMPERATURE_EXPONENTS])
SCALES = np.array([*[0.01] * 4, *(2.8 ** -EXPONENTS[0] * 3.0 ** -EXPONENTS[1])])  # in a cold liquid
SPREADS = np.array([0.03] * 4 + [1.0] * len(alkanes.GENERALISED))


class Plan(NamedTuple):
    trusted_from: float
    """The temperature from which GERG-2008's fugacities are kept, in K."""
    start: tuple[float, ...] | None = None
    """Five values for the nine-term function, fitted to the warm liquids of GERG-2008 or EOS-LNG.

    They are the pair to beat, and their fugacities are kept loosely from 130 K.
    """
    follows_trend: bool = False
    """Whether this is methane with a pentane.

    Both start from GERG-2008's values for n-pentane, and keep the warm densities that those give.
    Its gamma_v for isopentane, 1.34, is far off the trend, and makes the liquid swell on mixing.
    """


PLANS = {
    "CH4/C3H8": Plan(170),
    "CH4/iC4H10": Plan(200, (0.983051, 1.158244, 1.015782, 1.047306, 0.332219)),
    "CH4/nC4H10": Plan(200, (0.984866, 1.181910, 1.017468, 1.049981, 0.433177)),
    "C2H6/C3H8": Plan(170, (0.996245, 1.015946, 0.997697, 1.002775, 0.069346)),
    "CH4/iC5H12": Plan(280, follows_trend=True),
    "CH4/nC5H12": Plan(280, follows_trend=True),
    "C2H6/iC5H12": Plan(280),
}


def mixing(binary: Binary) -> np.ndarray:
    """For cold liquids, ln of methane's activity coefficient and of density over the ideal one."""
    rows = []
    for t in (95, 110, 125, 140, 160):
        light, heavy = (binary.phase(t, 3e6, x, True) for x in (1.0, 0.0))
        for x in (0.02, *FRACTIONS):
            liquid = binary.phase(t, 3e6, x, True)
            if liquid is None:
                rows.append((np.nan, np.nan))
                continue
            activity = liquid.log_fugacities[0] - light.log_fugacities[0] - np.log(x)
            volume = x / light.density + (1 - x) / heavy.density
            rows.append((activity, np.log(liquid.density * volume)))
    return np.array(rows)


class Fit:
    """The least-squares problem of one pair."""

    def __init__(self, pair: str, folder: Path) -> None:
        self.stock, self.plan = interaction(pair, stock=True), PLANS[pair]
        self.start = self.stock
        if self.plan.start:
            self.start = Interaction(*self.stock[:2], *self.plan.start, alkanes.GENERALISED)
        self.trend = None
        if self.plan.follows_trend:
            self.start = Interaction(*self.stock[:2], *interaction("CH4/nC5H12", stock=True).values)
            lighter = "CH4/C3H8", "CH4/iC4H10", "CH4/nC4H10"
            propane, *butanes = (mixing(Binary(interaction(name))) for name in lighter)
            self.trend = 2 * np.mean(butanes, axis=0) - propane
        self.anchors = list(self._anchors())
        self.enthalpies, self.heat_capacities = (
            read(folder, f"excess_{name}_jaubert2020").query("pair == @pair and T_K < 150")
            for name, pair in (("enthalpy", pair), ("cp", pair))
        )

    def solve(self, bubbles: pd.DataFrame) -> Interaction:
        first, bubbles = self._first(), self._usable(bubbles)

        def residuals(steps: np.ndarray) -> np.ndarray:
            return self._residuals(first + steps * SCALES, bubbles)

        def slopes(steps: np.ndarray) -> np.ndarray:
            centre = residuals(steps)
            moved = np.array([residuals(steps + 1e-4 * row) for row in np.eye(len(steps))])
            return np.where(abs(moved - centre) < 1, moved - centre, 0).T / 1e-4

        best = least_squares(residuals, 0 * first, slopes, loss="soft_l1", f_scale=2, ftol=1e-4)
        return self._pair(first + best.x * SCALES)

    def misfit(self, pair: Interaction, bubbles: pd.DataFrame) -> float:
        """What `solve` makes least."""
        unknowns = np.array([*pair.values[:4], *(pair.departure * n for n in pair.function)])
        return 4 * np.sum(np.hypot(1, self._residuals(unknowns, self._usable(bubbles)) / 2) - 1)

    def _first(self) -> np.ndarray:
        weight = self.start.departure if self.plan.start else 0.0
        return np.array([*self.start.values[:4], *(weight * n for n in alkanes.GENERALISED)])

    def _usable(self, bubbles: pd.DataFrame) -> pd.DataFrame:
        bubbles = bubbles[np.isfinite(Binary(self.stock).bubble_errors(bubbles))]
        return bubbles[bubbles.p_Pa < 2 * HIGHEST]

    def _residuals(self, unknowns: np.ndarray, bubbles: pd.DataFrame) -> np.ndarray:
        binary = Binary(self._pair(unknowns))
        moved = (unknowns - self._first()) / SPREADS
        return np.nan_to_num(
            [*self._measured(binary, bubbles), *self._held(binary), *moved], nan=LOST
        )

    def _pair(self, unknowns: np.ndarray) -> Interaction:
        """F stays GERG-2008's, so that a user's own weight means what it does there."""
        weight = self.stock.departure or 1.0
        coefficients = tuple((unknowns[4:] / weight).tolist())
        return Interaction(*self.stock[:2], *unknowns[:4].tolist(), weight, coefficients)

    def _anchors(self) -> Iterator[tuple]:
        """States to keep, with the tolerance of their density and of their fugacities."""
        temperatures = 110, 130, 150, 170, 200, 240, 280, 330, 400
        for t, p, x in product(temperatures, (1e6, 5e6, 2e7), (0.1, 0.35, 0.6, 0.8, 0.93)):
            warm = t >= self.plan.trusted_from
            measured_liquid = p == 5e6 and (t >= 130 or x >= 0.8) and self.stock.departure
            if not (warm or measured_liquid):
                continue
            binary = Binary(self.stock if warm else self.start)
            roots = filter(None, (binary.phase(t, p, x, dense) for dense in (True, False)))
            root = min(roots, key=lambda r: r.fractions @ r.log_fugacities, default=None)
            if root and not 0.4 < root.reduced_density < 1.7:
                tolerance = 0.015 if warm else 0.03 if self.plan.start and t >= 130 else np.inf
                if self.plan.follows_trend:
                    like = Binary(self.start).phase(t, p, x, root.dense) or root
                    root = root._replace(density=like.density)
                yield t, p, root, tolerance

    def _measured(self, binary: Binary, bubbles: pd.DataFrame) -> Iterator[float]:
        for row in bubbles.itertuples():
            miss = np.nan_to_num(binary.bubble_miss(row.T_K, row.p_Pa, row.x1), nan=0.05)
            yield miss / (0.01 if row.T_K <= COLD else 0.02)
        for row in self.enthalpies.itertuples():
            yield (binary.excess(row.T_K, row.p_Pa, row.z1)[0] - row.hE_J_mol) / 10
        for row in self.heat_capacities.itertuples():
            yield (binary.excess(row.T_K, row.p_Pa, row.z1)[1] - row.cpE_J_mol_K) / 0.5

    def _held(self, binary: Binary) -> Iterator[float]:
        for t, p, old, tolerance in self.anchors:
            if (new := binary.phase(t, p, old.fractions[0], old.dense)) is None:
                yield from [LOST] * 3
                continue
            yield np.log(new.density / old.density) / 0.002
            yield from (new.log_fugacities - old.log_fugacities) * old.fractions**0.5 / tolerance
        for t in (80, 90, 100, 115, 130, 150):
            ratios = [binary.caloric(t, 2e6, x)[1] / binary.ideal(t, 2e6, x)[1] for x in FRACTIONS]
            yield from (np.array(ratios) - 1) / (0.01 if 90 <= t <= 130 else 0.03)
            liquids = [binary.phase(t, 2e6, x, True) for x in FRACTIONS]
            potentials = [np.subtract(*x.log_fugacities) if x else np.nan for x in liquids]
            # The curvature of the Gibbs energy: 1 in an ideal solution, and 0 where it splits.
            curvatures = np.diff(potentials) / np.diff(np.log(FRACTIONS / (1 - FRACTIONS)))
            yield from np.maximum(0.15 - curvatures, 0) / 0.01
        if self.trend is not None:
            yield from ((mixing(binary) - self.trend) / (0.05, 0.003)).ravel()


def report(pair: str, folder: Path) -> None:
    fit, points = Fit(pair, folder), bubble_points(folder).query("pair == @pair")
    best, shipped = fit.solve(points), interaction(pair)
    fresh, kept = fit.misfit(best, points), fit.misfit(shipped, points)
    print(f"{pair}: misfit {fresh:.3f}, and as shipped {kept:.3f}", file=sys.stderr)
    if abs(kept / fresh - 1) < SAME:
        best = shipped
    numbers = [float(f"{n:.9g}") for n in best.function]
    print(f"    {tuple(pair.split('/'))}: Correction(".replace("'", '"'))
    print(f"        {sum(fit.stock.values):.7f}, {tuple(round(x, 7) for x in best.values)},")
    print(f"        ({str(numbers[:6])[1:-1]},\n         {str(numbers[6:])[1:-1]}),\n    ),")
    isotherms = points.T_K.round().rank(method="dense").to_numpy()
    if len(set(isotherms)) < FOLDS:
        return
    held_out = np.empty(len(points))
    for fold in range(FOLDS):
        out = isotherms % FOLDS == fold
        held_out[out] = Binary(fit.solve(points[~out])).bubble_errors(points[out])
    pairs = {"CoolProp": fit.stock, "nine terms": fit.start, "fitted": best}
    errors = pd.DataFrame({k: Binary(p).bubble_errors(points) for k, p in pairs.items()})
    errors = errors.assign(held_out=held_out, cold=points.T_K.to_numpy() <= COLD)
    errors = errors[points.p_Pa.to_numpy() <= HIGHEST].dropna()
    print(pair, errors.groupby("cold").mean().round(1), sep="\n", file=sys.stderr)


if __name__ == "__main__":
    for name in sys.argv[2:] or PLANS:
        report(name, Path(sys.argv[1]))
