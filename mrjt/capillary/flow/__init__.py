"""The flow through one tube: its expansion path, its entrance, its length and its choke.

`predict_length` checks its arguments and builds a `Case`: a `Fluid` from `open_fluid`, the inlet
`State` and a `Model`. A `Tracer` flashes the fluid at falling pressures and fits panels to the
expansion path, up to the outlet or the choke. A `Tube` lays that path along a bore and integrates
the length with the model's laws, so every other law costs no further flash. `build_result` adds the
warnings. The other three questions search for the input at which the length is the given one. If
the case has a `Joint`, a `March` takes the flow along it, between two adiabatic `Tube`s.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
