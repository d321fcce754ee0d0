from .compressor import Compressor as Compressor
from .cycle import (
    Conditions as Conditions,
    Cycle as Cycle,
    cold_end as cold_end,
    solve_cycle as solve_cycle,
)
from .exchanger import Passage as Passage
from .recuperator import Recuperator as Recuperator, Section as Section
