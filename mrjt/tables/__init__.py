"""Any table as people save it: text, workbooks, LabVIEW and TDMS files.

`read_columns` gives a long log as typed columns, and `read_cells` a short table as it was written.
Both find the format, the encoding and the header in the same way.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
