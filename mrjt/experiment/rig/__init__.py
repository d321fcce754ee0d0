"""rig.toml: the description of a tube, its instruments and the columns that they log."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
