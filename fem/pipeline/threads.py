"""How many threads a run takes.

BLAS gets one. Its threads meet after every product and spin while they wait, so one that shares its core with another
program holds up all the others, and a run takes over ten times as long. The cores go to `fem.parallel` instead.
"""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

from fem import parallel
from fem.memory import cgroup_folders


@contextmanager
def limited_threads() -> Iterator[None]:
    """One BLAS thread in the block, and for parallel work as many as BLAS had, within the usable cores.

    So OMP_NUM_THREADS, its kin and a caller's `threadpoolctl` limits are all ceilings.
    """
    if parallel.allowed_threads() is not None:  # inside another such block
        yield
        return
    blas = _blas()
    ceilings = [library["num_threads"] for library in blas.info()] or [1]
    threads = min(ceilings)
    if threads > 1:
        threads = min(threads, usable_cores())
    with blas.limit(limits=1), parallel.allowing(threads):
        yield


def usable_cores() -> int:
    """The cores that this process may run on, within the quota of its container or job."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    return math.ceil(min(cores, _least_quota()))


@cache
def _least_quota() -> float:
    """Of this process's control group and those above it. They are read once, since that takes a millisecond."""
    return min(map(_quota, cgroup_folders("cpu")), default=math.inf)


def _quota(group: Path) -> float:
    """The cores' worth of time that a control group may use, from the files of version 2 or of version 1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or a quota of "max"
            quota, period = " ".join((group / name).read_text() for name in names).split()
            if int(quota) > 0:
                return int(quota) / int(period)
    return math.inf


@cache
def _blas() -> Any:
    """The BLAS libraries. Finding them takes as long as a small solve."""
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded to be found)

    return ThreadpoolController().select(user_api="blas")
