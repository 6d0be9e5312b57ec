"""Spread calls of kernels, which release the GIL, over threads."""

import os
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ucorr._common.checks import check_integer

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def count_workers(workers: Any) -> int:
    """The number of threads that a `workers` argument asks for; -1 is every usable core."""
    if check_integer("workers", workers, -1, 4_096) == 0:
        raise ValueError("workers must be a positive number, or -1 for every core, not 0")
    if workers > 0:
        return int(workers)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_threads(
    function: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int
) -> list[Outcome]:
    if workers == 1 or len(tasks) == 1:
        return [function(task) for task in tasks]
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(function, tasks))
    finally:
        pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the queue
