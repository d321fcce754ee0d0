from .compiler import compiled as compiled, compiling as compiling
from .density import (
    DENSE as DENSE,
    DILUTE as DILUTE,
    Root as Root,
    density_root as density_root,
    follow as follow,
    is_real as is_real,
    isobaric as isobaric,
    log_vapor_pressures as log_vapor_pressures,
)
from .eos import Eos as Eos
from .phase import evaluate as evaluate
from .tables import Tables as Tables, build_tables as build_tables
