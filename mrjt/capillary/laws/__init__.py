"""The laws of friction, viscosity and two-phase gradient by name, and models made of them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
