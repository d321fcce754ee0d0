"""Design and test capillary tubes for mixed-refrigerant Joule-Thomson cryocoolers.

Everything here takes and returns SI units. The public interface is listed in `__init__.pyi`. Each
name is loaded when it is first used, because CoolProp alone takes seconds to import.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
