"""Figures, tables and the HTML report. Nothing here computes any physics."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
