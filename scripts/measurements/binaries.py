"""Measured properties of binary mixtures, and the same properties from an equation of state."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

import mrjt
from mrjt.properties.components import GAS_CONSTANT
from mrjt.properties.coolprop.coefficients import equation_of
from mrjt.properties.coolprop.pairs import Interaction, interactions
from mrjt.properties.equation import Root

COLD = 170.0  # K
HIGHEST = 3.5e6  # Pa; a cryocooler's pressures are below this


def read(folder: Path, name: str) -> pd.DataFrame:
    """One of the tables of binary mixtures, with a column `pair`."""
    table = pd.read_csv(folder / f"{name}.csv")
    return table.assign(pair=table.c1 + "/" + table.c2)


def bubble_points(folder: Path) -> pd.DataFrame:
    """Every measured bubble point of a true mixture."""
    may = pd.read_csv(folder / "vle_ch4_may2015.csv")
    labels = may.second_component.map(lambda name: mrjt.load_mixture(name).components[0].label)
    may = may.assign(pair="CH4/" + labels, p_Pa=1e3 * may.p_kPa, x1=may.x_CH4, ref="May 2015")
    tables = read(folder, "vle_jaubert2020"), read(folder, "vle_helium_argon"), may
    table = pd.concat(tables, ignore_index=True)[["pair", "T_K", "p_Pa", "x1", "ref"]]
    return table[(table.x1 > 0) & (table.x1 < 1)]


def interaction(pair: str, stock: bool = False) -> Interaction:
    """The pair that is written like "CH4/C3H8", as mrjt or CoolProp has it."""
    return interactions(mrjt.load_mixture(dict.fromkeys(pair.split("/"), 0.5)), stock)[0]


class Binary:
    """One pair's equation of state. x is the mole fraction of the first component."""

    def __init__(self, pair: Interaction) -> None:
        self.eos = equation_of((pair.first, pair.second), (pair,))

    def phase(self, temperature: float, pressure: float, x: float, dense: bool) -> Root | None:
        return self.eos.root(temperature, pressure, np.clip([x, 1 - x], 1e-14, 1.0), dense)

    def caloric(self, temperature: float, pressure: float, x: float) -> np.ndarray:
        """The liquid's molar enthalpy and heat capacity; NaN if there is no liquid."""
        if (liquid := self.phase(temperature, pressure, x, True)) is None:
            return np.full(2, math.nan)
        phase = self.eos.evaluate(temperature, liquid.density, liquid.fractions)
        return np.array([phase.enthalpy, phase.heat_capacity])

    def ideal(self, temperature: float, pressure: float, x: float) -> np.ndarray:
        """The same for an ideal solution."""
        first, second = (self.caloric(temperature, pressure, end) for end in (1.0, 0.0))
        return x * first + (1 - x) * second

    def excess(self, temperature: float, pressure: float, x: float) -> np.ndarray:
        return self.caloric(temperature, pressure, x) - self.ideal(temperature, pressure, x)

    def bubble_miss(self, temperature: float, pressure: float, x: float) -> float:
        """ln(computed / measured bubble pressure); NaN close to a critical point."""
        trial, y = pressure, None
        for _ in range(100):
            if (liquid := self.phase(temperature, trial, x, True)) is None:
                break
            if y is None:
                y = np.exp(liquid.log_fugacities) / np.exp(liquid.log_fugacities).sum()
            vapor = self.phase(temperature, trial, y[0], False)
            if vapor is None or liquid.reduced_density < 1.2 * vapor.reduced_density:
                break
            amounts = vapor.fractions * np.exp(liquid.log_fugacities - vapor.log_fugacities)
            swelling = trial / GAS_CONSTANT / temperature * (1 / vapor.density - 1 / liquid.density)
            step = math.log(amounts.sum()) / max(swelling, 0.3)
            trial, y = trial * math.exp(np.clip(step, -0.5, 0.5)), amounts / amounts.sum()
            if max(abs(step), abs(y[0] - vapor.fractions[0])) < 1e-8:
                return math.log(trial / pressure)
        return math.nan

    def bubble_errors(self, points: pd.DataFrame) -> np.ndarray:
        """The absolute error of each bubble pressure, in percent."""
        rows = zip(points.T_K, points.p_Pa, points.x1, strict=True)
        return 100 * np.abs(np.expm1([self.bubble_miss(*row) for row in rows]))
