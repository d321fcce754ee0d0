from .choked import ByCorrelation as ByCorrelation, ByModel as ByModel, Grid as Grid, Size as Size
from .conditions import (
    Condition as Condition,
    Kind as Kind,
    customary as customary,
    listed as listed,
)
from .power_fit import PowerFit as PowerFit, Sample as Sample, fit_power_law as fit_power_law
