"""Many tubes at once: a grid of inputs or a table of cases, solved on every core."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
