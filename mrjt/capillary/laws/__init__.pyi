from .correlations import CORRELATIONS as CORRELATIONS, PowerLaw as PowerLaw
from .friction import (
    FRICTION_LAWS as FRICTION_LAWS,
    LAMINAR_BELOW as LAMINAR_BELOW,
    TURBULENT_ABOVE as TURBULENT_ABOVE,
    coiled as coiled,
)
from .gradient import GRADIENTS as GRADIENTS, TwoPhase as TwoPhase
from .model import (
    PRESETS as PRESETS,
    Model as Model,
    ModelOptions as ModelOptions,
    build_model as build_model,
)
from .viscosity import VISCOSITIES as VISCOSITIES, title as title
