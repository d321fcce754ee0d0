"""Adiabatic flow through a capillary tube.

The questions that users ask, and their results, are at this level. `flow` solves the tube, `laws`
holds the correlations that it uses, and `charting` serves the rating charts.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
