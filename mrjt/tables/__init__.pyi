from .headings import bare_unit as bare_unit, same_unit as same_unit, tidy as tidy
from .reader import read_cells as read_cells, read_columns as read_columns
from .table import Column as Column, Table as Table
