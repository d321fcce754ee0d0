from .cooler import CoolerResult as CoolerResult
from .startup import Cooldown as Cooldown
