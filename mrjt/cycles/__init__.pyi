from .cooler import CoolerResult as CoolerResult
