from .columns import display as display, varied_inputs as varied_inputs
from .journal import Journal as Journal
from .plan import make_plan as make_plan
from .ranges import parse_values as parse_values
from .run import SweepInterrupted as SweepInterrupted, run_plan as run_plan, sweep as sweep
from .table import read_table as read_table
