"""Run independent tasks in this process or in several. Results come back in the order of the tasks."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any, TypeVar

from finance.errors import FirmbidError

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Out = TypeVar("Out")

Progress = Callable[[str, int, int], None]
"""Called with what is being done, the tasks finished and their total."""

_shared: Any = None  # in a worker: what all of its tasks have in common


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker(shared: Any) -> None:
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what an interrupt means
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _call(function: Callable[[Any, Any], Any], task: Any) -> Any:
    return function(_shared, task)


@dataclass(frozen=True)
class Runner:
    workers: int = 1
    progress: Progress | None = None

    def alone(self) -> "Runner":
        """For work so small that starting processes would take longer."""
        return Runner(1, self.progress)

    def map(
        self, function: Callable[[Shared, Task], Out], shared: Shared, tasks: Sequence[Task], label: str
    ) -> Iterator[Out]:
        """Yield `function(shared, task)` for each task. `shared` is sent to each worker once."""
        workers = min(self.workers, len(tasks))
        results = (
            (function(shared, task) for task in tasks)
            if workers <= 1
            else _in_processes(function, shared, tasks, workers)
        )
        if self.progress:
            self.progress(label, 0, len(tasks))
        for done, result in enumerate(results, start=1):
            if self.progress:
                self.progress(label, done, len(tasks))
            yield result


def _in_processes(
    function: Callable[[Shared, Task], Out], shared: Shared, tasks: Sequence[Task], workers: int
) -> Iterator[Out]:
    pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(shared,))
    pending: deque[Future[Out]] = deque()
    try:
        for task in tasks:
            pending.append(pool.submit(_call, function, task))
            if len(pending) >= 4 * workers:  # so that finished results do not pile up
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        raise FirmbidError("A worker process died, perhaps for lack of memory. Try fewer --workers.") from None
    finally:
        pool.shutdown(cancel_futures=True)
