"""Solves cases on this machine's cores, with loky's workers if there is enough to do."""

import time
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from multiprocessing import Pipe

from mrjt.properties.coolprop import library_pairs
from mrjt.sweeps import worker
from mrjt.sweeps.executors import solve_on_executor
from mrjt.sweeps.solve import Outcome, Task, solve

_WORTH_STARTING = 3.0  # s of work that repay the start of fresh interpreters
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


def solve_on_cores(tasks: Sequence[Task], workers: int | None) -> Generator[Outcome, None, None]:
    """The outcomes as they are finished. This process begins alone, and sees how long they take."""
    import loky

    waiting, workers = deque(tasks), workers or loky.cpu_count()
    times: list[float] = []
    while waiting:
        started = time.monotonic()
        yield solve(waiting.popleft())
        times = [*times[-4:], time.monotonic() - started]  # the first ones also load libraries
        if workers > 1 and len(times) > 1 and min(times) * len(waiting) > _WORTH_STARTING:
            yield from _on_workers(waiting, min(workers, len(waiting)))
            workers = 1


def _on_workers(waiting: deque[Task], workers: int) -> Generator[Outcome, None, None]:
    """Takes cases from `waiting`, and leaves there any that the workers cannot solve."""
    import loky

    components = {task.arguments["mixture"].components for task in waiting}
    lifeline, held = Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(
        workers, initializer=worker.start, initargs=(lifeline,), env=_ONE_THREAD
    )
    try:
        theirs = pool.submit(library_pairs, components)
        while waiting and not theirs.done():
            yield solve(waiting.popleft())
        if waiting and not theirs.exception() and theirs.result() != library_pairs(components):
            warnings.warn(
                "This program has changed CoolProp's binary pairs, which a new process would not "
                "see, so the sweep ran on one core. Give them under [pairs] in a mixture file.",
                stacklevel=2,
            )
            return
        tasks = [waiting.popleft() for _ in range(len(waiting))]
        yield from solve_on_executor(tasks, pool, waiting.extend)
        if waiting:
            warnings.warn("A worker was lost, so its cases are solved here.", stacklevel=2)
    finally:
        pool.shutdown(kill_workers=True)
        held.close()
        lifeline.close()
