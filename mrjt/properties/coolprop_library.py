"""The one place where CoolProp is imported."""

from mrjt import quick_start

with quick_start.importing():
    import CoolProp
    import CoolProp.CoolProp as coolprop

__all__ = ["VERSION", "complete", "coolprop"]

VERSION: str = CoolProp.__version__


def complete(name: str) -> None:
    """After a quick start, build this fluid in full."""
    if quick_start.is_enabled():
        coolprop.set_config_bool(coolprop.OVERWRITE_FLUIDS, True)
        coolprop.add_fluids_as_JSON("HEOS", coolprop.get_fluid_param_string(name, "JSON"))
