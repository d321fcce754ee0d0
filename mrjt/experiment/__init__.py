"""A rig and its data: from logs to a run file, and from a run to scores and calibrations."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
