"""The flow through one tube: its expansion path, its entrance, its length and its choke."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
