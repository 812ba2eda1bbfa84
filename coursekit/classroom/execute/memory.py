"""Measure the memory that a hand-in's processes use together."""

from collections.abc import Collection
from contextlib import suppress

import psutil


def exceeds_memory(processes: Collection[psutil.Process], limit: float) -> bool:
    """Return whether the processes use more than `limit` bytes, with shared memory counted once.

    A sum of resident sizes (RSS) counts a shared page once for each process. It is quick to find,
    so it serves as an upper bound, and the largest RSS as a lower one.
    """
    resident = {}
    for process in processes:
        with suppress(psutil.Error):  # it may have ended
            if process.is_running():
                resident[process] = process.memory_info().rss
    if sum(resident.values()) <= limit:
        return False
    if max(resident.values()) > limit:
        return True
    return sum(_own_share(process, rss) for process, rss in resident.items()) > limit


def _own_share(process: psutil.Process, rss: int) -> int:
    """Return the bytes to charge to one process, by the best measure that the system gives.

    PSS, which only Linux has, divides each shared page among its users. USS leaves it out.
    """
    try:
        memory = process.memory_full_info()
    except psutil.AccessDenied:
        return rss
    except psutil.NoSuchProcess:
        return 0
    return getattr(memory, "pss", getattr(memory, "uss", rss))
