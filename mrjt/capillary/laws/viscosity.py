"""Two-phase viscosities for the homogeneous model.

Each takes the quality `x` (the vapour's mass fraction), the viscosities `mu_l` and `mu_g` in
Pa s, and the specific volumes `v_l` and `v_g` in m3/kg, and returns Pa s. Each gives `mu_l` at
`x = 0` and `mu_g` at `x = 1`. They are Eqs. 12 to 16 of Parmar and Atrey (2020).
"""

from collections.abc import Callable

from mrjt.numerics import Array


def mcadams(x: Array, mu_l: Array, mu_g: Array, v_l: Array, v_g: Array) -> Array:
    """`1 / mu = x / mu_g + (1 - x) / mu_l`. McAdams, Woods and Bryan (1942)."""
    return 1 / (x / mu_g + (1 - x) / mu_l)


def cicchitti(x: Array, mu_l: Array, mu_g: Array, v_l: Array, v_g: Array) -> Array:
    """`mu = x mu_g + (1 - x) mu_l`. Cicchitti et al. (1960)."""
    return x * mu_g + (1 - x) * mu_l


def dukler(x: Array, mu_l: Array, mu_g: Array, v_l: Array, v_g: Array) -> Array:
    """`mu = a mu_g + (1 - a) mu_l`, with void fraction a. Dukler, Wicks and Cleveland (1964)."""
    void = void_fraction(x, v_l, v_g)
    return void * mu_g + (1 - void) * mu_l


def beattie_whalley(x: Array, mu_l: Array, mu_g: Array, v_l: Array, v_g: Array) -> Array:
    """`mu = a mu_g + (1 - a) (1 + 2.5 a) mu_l`, with void fraction a. Beattie and Whalley."""
    void = void_fraction(x, v_l, v_g)
    return void * mu_g + (1 - void) * (1 + 2.5 * void) * mu_l


def lin(x: Array, mu_l: Array, mu_g: Array, v_l: Array, v_g: Array) -> Array:
    """`mu = mu_l mu_g / (mu_g + x^1.4 (mu_l - mu_g))`. Lin et al. (1991), from R12 capillaries."""
    return mu_l * mu_g / (mu_g + x**1.4 * (mu_l - mu_g))


def void_fraction(x: Array, v_l: Array, v_g: Array) -> Array:
    """The vapour's volume fraction when both phases move at one speed."""
    return x * v_g / (x * v_g + (1 - x) * v_l)


VISCOSITIES: dict[str, Callable[[Array, Array, Array, Array, Array], Array]] = {
    "mcadams": mcadams,
    "cicchitti": cicchitti,
    "dukler": dukler,
    "beattie-whalley": beattie_whalley,
    "lin": lin,
}


def title(name: str) -> str:
    """A model's name as it is written in a sentence."""
    return name.title().replace("Mcadams", "McAdams")
