from .continuation import boundary as boundary
from .flash import with_temperature as with_temperature
from .point import adiabatic_slope as adiabatic_slope, given_energy as given_energy
from .search import with_energy as with_energy, with_quality as with_quality
from .system import Equilibrium as Equilibrium, System as System
