"""Phase equilibrium for any number of phases, over a single-phase equation of state.

The compiled algorithms:

- `newton`: Newton's method on the whole equilibrium, under any two conditions.
- `stability`: would another phase lower the Gibbs energy?
- `descent`: the least Gibbs energy of a set of phases, at a given temperature and pressure.
- `linear`: the small linear algebra that these need.

The decisions, in Python:

- `point`: the unknowns, the conditions, and a converged solution.
- `system`: one mixture, the test of an equilibrium, and the reasons why there may be none.
- `growth`: the loop that adds phases until an equilibrium is stable.

The strategies, which all end in the same stability test:

- `flash`: at a given temperature and pressure, from a neighbour or from nothing.
- `continuation`: the quick way along a path, from a state that is already known.
- `search`: the sure way to an enthalpy or a quality, by flashes at trial temperatures.
- `quality`: along a line of one quality, to where it turns back or ends at a critical point.

Near a critical point the stability test resolves 1e-12 RT, because a split that gains almost
nothing still moves the enthalpy by some J/kg.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
