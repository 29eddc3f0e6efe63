"""What this machine, or this process's cgroup, has free. psutil is imported at the first look."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress

_CGROUPS = "/sys/fs/cgroup"
_ADDRESSES_FOR_A_THREAD = 512 << 20  # its stack and its arena take about a quarter of this
_OWN_CGROUPS = "/proc/self/cgroup"


def _words(path: str) -> list[str]:
    with suppress(OSError), open(path, encoding="utf-8") as file:
        return file.read().split()
    return []


def _cgroup_folders(controller: str) -> Iterator[str]:
    """Yield this process's cgroup and its ancestors, in either version. psutil reads neither."""
    for _, controllers, path in (w.split(":", 2) for w in _words(_OWN_CGROUPS) if ":" in w):
        if not controllers or controller in controllers.split(","):
            root = f"{_CGROUPS}/{controller}" if controllers else _CGROUPS
            parts = path.split("/")
            yield from (root + "/".join(parts[: depth + 1]) for depth in range(len(parts)))


def _cgroup_room() -> Iterator[int]:
    for folder in _cgroup_folders("memory"):
        words = _words(f"{folder}/memory.stat")
        stat = dict(zip(words[::2], words[1::2]))
        kinds = "active_file", "inactive_file"  # the system takes both back when it needs to
        cache = sum(int(stat.get(f"total_{kind}", stat.get(kind, 0))) for kind in kinds)
        for limit_file, used_file in (
            ("memory.max", "memory.current"),
            ("memory.high", "memory.current"),
            ("memory.limit_in_bytes", "memory.usage_in_bytes"),
        ):
            for limit, used in zip(*(_words(f"{folder}/{f}") for f in (limit_file, used_file))):
                if limit.isdigit():
                    yield int(limit) - int(used) + cache


def _cgroup_cores() -> Iterator[int]:
    for folder in _cgroup_folders("cpu"):
        files = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
        quota = [word for name in files for word in _words(f"{folder}/{name}")]
        if len(quota) == 2 and quota[0].isdigit():
            yield math.ceil(int(quota[0]) / int(quota[1]))


def resident_memory(process: int | None = None) -> int:
    """Return the bytes that this process, or the one with the given id, holds now."""
    import psutil

    try:
        return int(psutil.Process(process).memory_info().rss)
    except psutil.NoSuchProcess:
        return 0


def return_freed_memory() -> None:
    """Give the system the pages that this process has freed. glibc keeps tens of MB resident."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # musl returns them at once, and has no such call
            ctypes.CDLL(None).malloc_trim(ctypes.c_size_t(0))


def _address_space() -> float:
    """Return the addresses that ``ulimit -v`` leaves free."""
    import psutil

    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            return float(limit - process.memory_info().vms)
    return math.inf


def free_memory() -> int:
    """Return the bytes this process can still take: the least of machine, cgroup and ulimit."""
    import psutil

    return int(max(0, min(psutil.virtual_memory().available, _address_space(), *_cgroup_room())))


def most_threads() -> int:
    """Return how many threads the address space allows, with most of it left for the work."""
    return int(max(1, min(1 + _address_space() / _ADDRESSES_FOR_A_THREAD, 1 << 16)))


def usable_cores() -> int:
    """Return the number of cores this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([cores or 1, *_cgroup_cores()]))
