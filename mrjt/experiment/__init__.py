"""A rig and its data: from logs to a run file, and from a run to scores and calibrations.

`tables.read_columns` finds the format, the encoding and the header, and gives typed columns.
`ingest` extracts the channels that `rig.toml` names, sets all logs on one timeline, checks their
clocks and sensors (`alignment`, `frozen`, `suspects` and `drift`), finds the steady windows and
averages them into a `Run`, which `store` writes as HDF5. `analyze` attaches the uncertainties,
solves each point as a design, and scores the laws. The runs take their systematic errors from one
`SharedErrors`. `report` makes each table of the resulting `Analysis` once, as a `Grid` of rounded
cells, and lists each figure once, as a `Plan`. The page and the files for a paper are both written
from those.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
