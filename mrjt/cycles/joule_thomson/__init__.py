"""The Joule-Thomson cooler: one solve of its cycle, one set of checks, and the commands on them.

`Machine.of` reads a file or a dictionary into checked SI values, and `overridden` lays a function's
options over them. Then:

1. `cycle.Conditions.of` takes the pressures and temperatures, and names any that the command lacks.
2. `cycle.Cycle` sets two `Stream`s in `Counterflow`, and finds the pinch, the cooling and the
   states. Every command solves the cycle here.
3. `recuperator.Recuperator.settle` gives the cycle its flow and its approach: the one that was
   stated, or the one that a UA or a length allows. A geometry adds the drops of both sides.
4. `checks.cycle_notices` makes the one set of checks, with either kind of `Compressor`.

`cooler` takes those steps once, and `optimize` takes the second for each mixture. `ClosedLoop`
repeats them at trial pressures until the tube passes the compressor's flow, which is `balance`.
`March` repeats that at falling temperatures, which is `cooldown`. If the machine has cold volumes
or oil, `HeldLoop` also varies the circulating mixture until the `Inventory` adds up to the charge.
`design` sizes each part at one design point, and then marches down. `remedies` runs any of these
again on changed machines.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
