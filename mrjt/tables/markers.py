"""The words and numbers that instruments write in place of a reading that failed."""

import re

import numpy as np
from numpy.typing import NDArray

_WORD = re.compile(r"[-+]?(?:inf(?:inity)?|over(?:load|range)?|under|ovl?d|o\.?l|open)")
_OVERLOAD = 1e30  # SCPI instruments write 9.9E+37, and others the largest 32-bit float
_SMALLEST = 999.0
_UNMISTAKABLE = 999_999.0  # a smaller positive number could be a steady reading
# A display or a register that is full: 7999, 999999999, 3276.7, 65535, 1e10.
_FULL = re.compile(r"[679]9{2,}(\.99?|0*)|3276\.?[678]|6553\.?5|214748364[78]|4294967295|10{9,}")


def is_overload(text: str) -> bool:
    """Whether a cell is a word that instruments write for an input out of range."""
    return bool(_WORD.fullmatch(text.strip().casefold()))


def overloads(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Where the numbers are markers. Makers differ, so the channel's other readings decide.

    A number is a marker if it is spelled like one and no reading comes within half of it.
    """
    marked = (values >= _OVERLOAD) | (values <= -_OVERLOAD)
    for sign, extreme in ((-1, np.fmin), (1, np.fmax)):
        left = values[~marked] if marked.any() else values
        suspects: list[float] = []
        while _is_full(value := sign * float(extreme.reduce(left, initial=0.0))):
            suspects.append(value)
            left = left[left != sign * value]
        alone = sign > 0 and np.isnan(left).all()
        for size in suspects:
            if size > 2 * value and (size >= _UNMISTAKABLE or not alone):
                marked |= values == sign * size
    return marked


def _is_full(size: float) -> bool:
    return size >= _SMALLEST and bool(_FULL.fullmatch(f"{size:.15g}"))
