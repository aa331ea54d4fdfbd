"""Workers on this machine.

Each is a new interpreter that runs `fem.study.serve`. Unlike those of `multiprocessing`, it neither imports the
caller's script nor inherits its threads, and it ends by itself when the pipe from a killed study closes.
"""

import math
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from fem.errors import DamfemError
from fem.study.job import Job, Outcomes, Pool

READY = "ready"

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_MOST_FALSE_STARTS = 3  # in a row, for each worker


def usable_cores() -> int:
    """The cores that this process may run on, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


@contextmanager
def local_pool(size: int) -> Iterator[Pool]:
    with tempfile.TemporaryDirectory(prefix="damfem-", ignore_cleanup_errors=True) as scratch:
        pool = _Processes(size, Path(scratch))
        try:
            yield pool
        finally:
            pool.close()


class _Processes:
    def __init__(self, size: int, scratch: Path) -> None:
        self._size, self._scratch, self._names = size, scratch, map(str, count(1))
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._ready: list[str] = []
        self._busy: set[str] = set()
        self._false_starts = 0
        self._news: queue.Queue[tuple[str, Outcomes | str | None]] = queue.Queue()

    def workers(self) -> list[str]:
        while len(self._processes) < self._size:
            self._start(next(self._names))
        return list(self._ready)

    def submit(self, worker: str, job: Job) -> None:
        self._busy.add(worker)
        pipe = self._processes[worker].stdin
        assert pipe is not None
        with suppress(OSError):  # its listener tells of its death
            pipe.write(pickle.dumps(job))
            pipe.flush()

    def finished(self) -> Iterator[tuple[str, Outcomes | None]]:
        try:
            worker, message = self._news.get(timeout=0.5)  # Windows cannot interrupt an endless wait
        except queue.Empty:
            return
        if isinstance(message, str):
            self._ready.append(worker)
            self._false_starts = 0
            return
        if message is None:
            self._bury(worker)
        if worker in self._busy:
            self._busy.remove(worker)
            yield worker, message

    def close(self) -> None:
        for process in self._processes.values():
            _stop(process)

    def _start(self, name: str) -> None:
        paths = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])])
        with (self._scratch / f"{name}.log").open("wb") as log:
            process = self._processes[name] = subprocess.Popen(
                [sys.executable, "-P", "-m", "fem.study.serve", str(self._scratch)],
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": paths},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
            )
        threading.Thread(target=self._listen, args=(name, process), daemon=True).start()

    def _listen(self, name: str, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdout is not None
        with suppress(Exception), process.stdout as pipe:
            while (line := pipe.readline()) and line.strip() != READY.encode():
                pass  # whatever the interpreter's start-up printed
            if line:
                self._news.put((name, READY))
                while (outcomes := pickle.load(pipe)) is not None:
                    self._news.put((name, outcomes))
        self._news.put((name, None))

    def _bury(self, worker: str) -> None:
        process = self._processes.pop(worker)
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)  # it closes its pipe before it has written why
        _stop(process)
        if worker in self._ready:
            self._ready.remove(worker)
            return
        self._false_starts += 1
        if self._false_starts >= _MOST_FALSE_STARTS * self._size:
            last = (self._scratch / f"{worker}.log").read_text(errors="replace").strip().rpartition("\n")[2]
            raise DamfemError(
                f"worker processes do not start ({last or f'status {process.returncode}'}); "
                "with one worker (--workers 1) none is needed"
            )


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    assert process.stdin is not None
    with suppress(OSError):
        process.stdin.close()
