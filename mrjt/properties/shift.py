"""How the composition that circulates differs from the charge.

Part of the charge dissolves in a warm sink, such as the compressor's oil. If that is an ideal
solution, what stays in circulation is in proportion to `charge_i / (1 + H / K_i)`, where K is
Wilson's ratio of vapour to liquid and H, the hold-up, is the one number that describes a machine.
"""

import numpy as np

from mrjt.numerics import Array
from mrjt.properties.mixture import Mixture

_SINK = 1e6, 300.0  # Pa and K


def retention(mixture: Mixture, holdup: float) -> Array:
    """The logarithm of each component's charge over what circulates, but for a constant."""
    pressure, temperature = _SINK
    ratios = [
        c.critical_pressure
        / pressure
        * np.exp(5.373 * (1 + c.acentric_factor) * (1 - c.critical_temperature / temperature))
        for c in mixture.components
    ]
    return np.asarray(np.log1p(holdup / np.array(ratios)))


def shifted(mixture: Mixture, logarithms: Array) -> Mixture:
    """The mixture with each fraction multiplied by the exponential of these, and normalised."""
    amounts = np.array(mixture.fractions) * np.exp(logarithms)
    return mixture.with_fractions((amounts / amounts.sum()).tolist())
