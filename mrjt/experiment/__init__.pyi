from .analysis import Analysis as Analysis
from .run import Point as Point, Run as Run
from .starter import BLANK as BLANK, write_starter as write_starter
from .store import read_run as read_run
