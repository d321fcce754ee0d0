"""Whole machines: the cooler, its best mixture, and the operating point with a compressor."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
