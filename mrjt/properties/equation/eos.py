"""The equation of state of one set of components, for callers in Python."""

from collections.abc import Sequence

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.components import Component
from mrjt.properties.equation.density import DENSE, DILUTE, Root, density_root, log_vapor_pressures
from mrjt.properties.equation.phase import Properties, evaluate
from mrjt.properties.equation.tables import Tables


class Eos:
    """It holds no state, so threads may use it at once."""

    def __init__(self, components: Sequence[Component], tables: Tables) -> None:
        self.components, self.tables = components, tables
        self.molar_masses = np.array([c.molar_mass for c in components])
        self.critical_temperatures = np.array([c.critical_temperature for c in components])

    def log_vapor_pressures(self, temperature: float) -> Array:
        """Estimates, for starting values."""
        return log_vapor_pressures(self.tables, float(temperature))

    def evaluate(self, temperature: float, density: float, fractions: Array) -> Properties:
        """One phase, whether or not it is stable."""
        return evaluate(self.tables, float(temperature), float(density), np.array(fractions, float))

    def root(
        self, temperature: float, pressure: float, fractions: Array, dense: bool
    ) -> Root | None:
        """The phase of this composition on the dense or the dilute side, if it exists."""
        place = float(temperature), float(pressure), np.maximum(fractions, 1e-100)
        root = density_root(self.tables, *place, DENSE if dense else DILUTE)
        return root if root.density else None
