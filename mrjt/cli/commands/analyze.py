"""`mrjt analyze`, which is `mrjt compare` under the name that suits one run."""

from functools import wraps
from typing import Any

from mrjt.cli.commands import compare


@wraps(compare.command, assigned=("__annotations__",))
def command(**arguments: Any) -> None:
    """Check a run's points, and score the two-phase models on them."""
    compare.command(**arguments)
