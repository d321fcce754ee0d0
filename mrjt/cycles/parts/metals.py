"""The heat capacity of the metals of a cold end.

Each is NIST's fit for cryogenic materials (Marquardt, Le and Radebaugh, 2002): a polynomial in
`log10(T)` for `log10(cp)`, from 4 to 300 K. Above that, the value at 300 K is kept.
"""

import math

from numpy.polynomial.polynomial import polyval

_ALUMINIUM = 46.6467, -314.292, 866.662, -1298.3, 1162.27, -637.795, 210.351, -38.3094, 2.96344
_STEEL = 22.0061, -127.5528, 303.647, -381.0098, 274.0328, -112.9212, 24.7593, -2.239153
METALS = {
    "copper": (-1.91844, -0.15973, 8.61013, -18.996, 21.9661, -12.7328, 3.54322, -0.3797),
    "aluminium": _ALUMINIUM,  # 6061
    "aluminum": _ALUMINIUM,
    "stainless-steel": _STEEL,  # 304
    "stainless": _STEEL,
}


def specific_heat(metal: str, temperature: float) -> float:
    """In J/(kg K)."""
    return float(10 ** polyval(math.log10(min(max(temperature, 4.0), 300.0)), METALS[metal]))
