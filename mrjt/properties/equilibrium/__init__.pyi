from .continuation import boundary as boundary
from .eos import Eos as Eos, Root as Root
from .flash import with_temperature as with_temperature
from .newton import Energy as Energy
from .search import with_energy as with_energy, with_quality as with_quality
from .system import Equilibrium as Equilibrium, System as System
