"""The CoolProp backend: its own flashes for a pure fluid, and mrjt's solver for a mixture."""

from mrjt.properties.coolprop.pairs import library_pairs
from mrjt.properties.coolprop.pure import PureFluid
from mrjt.properties.fluid import Fluid
from mrjt.properties.mixture import Mixture

__all__ = ["library_pairs", "open_coolprop"]


def open_coolprop(mixture: Mixture, backend: str = "coolprop") -> Fluid:
    """`mixture` on CoolProp: with mrjt's corrected pairs, or as "coolprop-stock" with its own."""
    if len(mixture.components) == 1:
        return PureFluid(mixture, backend)
    from mrjt.properties.coolprop.mixed import open_mixed  # only a mixture loads numba

    return open_mixed(mixture, backend)
