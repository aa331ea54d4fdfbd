"""Workers of a Dask distributed cluster. Jobs carry their files, so no disk is shared."""

import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from fem import progress
from fem.errors import DamfemError, InputError
from fem.study.job import Job, Outcomes, Pool
from fem.version import __version__

if TYPE_CHECKING:
    from fem.study.bench import Bench

CONNECT_SECONDS = 10.0
WORKERLESS_SECONDS = 60.0
_ROLL_CALL_SECONDS = 0.5
_MOST_BENCHES = 4  # on a worker: a study that is killed cannot clear its own
_LIBRARIES = ("numpy", "scipy", "scikit-fem", "gmsh")

# On a worker: the bench of each study. The limit on BLAS threads is the whole process's, so jobs take turns.
_benches: "dict[str, Bench]" = {}
_turn = threading.Lock()


@contextmanager
def cluster_pool(address: str, told: list[str]) -> Iterator[Pool]:
    """Connect to a scheduler. What is worth a warning about its workers is added to `told`."""
    try:
        import distributed
    except ImportError:
        raise DamfemError("a scheduler needs Dask distributed: pip install 'damfem[cluster]'") from None
    dask: Any = distributed
    progress.step("Connecting to the scheduler")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", category=dask.versions.VersionMismatchWarning)  # ours says what matters
            client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"scheduler = {address!r}: should be an address such as tcp://host:8786 ({error})") from None
    except (OSError, RuntimeError):
        raise DamfemError(
            f"{address}: no Dask scheduler answered within {CONNECT_SECONDS:g} s; check the address, and that "
            "`dask scheduler` is running"
        ) from None
    pool = _Cluster(client, address, told)
    try:
        yield pool
    finally:
        pool.close()


class _Cluster:
    """Each job is pinned to a worker, since the scheduler cannot know which one holds its model."""

    def __init__(self, client: Any, address: str, told: list[str]) -> None:
        self._client, self._address, self._told, self._study = client, address, told, uuid.uuid4().hex
        self._workers: list[str] = []  # their addresses
        self._futures: dict[str, Any] = {}
        self._ended: queue.Queue[Any] = queue.Queue()
        self._called, self._seen = -_ROLL_CALL_SECONDS, time.monotonic()

    def workers(self) -> list[str]:
        if time.monotonic() - self._called >= _ROLL_CALL_SECONDS:
            self._call_roll()
        if self._workers:
            self._seen = time.monotonic()
        elif time.monotonic() - self._seen > WORKERLESS_SECONDS:
            raise DamfemError(
                f"{self._address}: the scheduler has had no workers for {WORKERLESS_SECONDS:g} s; start some with "
                f"`dask worker {self._address} --nthreads 1`"
            )
        else:
            progress.step("Waiting for the scheduler to have workers")
        return list(self._workers)

    def submit(self, worker: str, job: Job) -> None:
        with self._connected():
            # As bytes, the job passes through a scheduler that has no damfem.
            task, key = _task(), f"damfem-{uuid.uuid4().hex}"
            future = self._client.submit(task, self._study, pickle.dumps(job), key=key, workers=[worker])
        self._futures[worker] = future
        future.add_done_callback(self._ended.put)

    def finished(self) -> Iterator[tuple[str, Outcomes | None]]:
        with suppress(queue.Empty):
            self._ended.get(timeout=_ROLL_CALL_SECONDS)
        for worker, future in list(self._futures.items()):
            if worker not in self._workers:
                outcomes = None
            elif future.done():
                try:
                    outcomes = future.result(timeout=CONNECT_SECONDS)
                except Exception:  # a job raises nothing of its own, so the worker or the way to it is lost
                    outcomes, self._called = None, -_ROLL_CALL_SECONDS
            else:
                continue
            self._futures.pop(worker).release()
            yield worker, outcomes

    def close(self) -> None:
        with suppress(Exception):
            idle = [worker for worker in self._workers if worker not in self._futures]
            if idle and self._client.status == "running":
                self._client.run(_clear, self._study, workers=idle, on_error="ignore", callback_timeout=5)
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise DamfemError(f"{self._address}: the connection to the scheduler was lost ({error})") from None

    def _call_roll(self) -> None:
        with self._connected():
            threads = self._client.nthreads(callback_timeout=3 * CONNECT_SECONDS)
        self._called = time.monotonic()
        self._workers = [worker for worker in self._workers if worker in threads]
        if not (new := [worker for worker in threads if worker not in self._workers]):
            return
        with self._connected():
            answers = self._client.run(_probe(), _LIBRARIES, workers=new, on_error="return")
        for worker, answer in answers.items():
            if isinstance(answer, OSError):
                continue  # it is dying, or will be asked again
            self._check(worker, answer, threads[worker])
            self._workers.append(worker)

    def _check(self, worker: str, theirs: dict[str, str] | BaseException, threads: int) -> None:
        if isinstance(theirs, BaseException) or theirs["damfem"] != __version__:
            has = f"cannot load damfem ({theirs})" if isinstance(theirs, BaseException) else f"has {theirs['damfem']}"
            raise DamfemError(
                f"the worker at {worker} {has}; every worker needs damfem {__version__}, and this version of Python"
            )
        told = [
            f"A worker has {name} {theirs[name]} and this machine {version(name)}, so their results may differ."
            for name in _LIBRARIES
            if theirs[name] != version(name)
        ]
        if threads > 1:
            told.append("A worker solves one run at a time, whatever its threads; start one per core, --nthreads 1.")
        self._told += [text for text in told if text not in self._told]


# Dask sends a nested function as code, and any other as a name that the scheduler would have to import.
def _probe() -> Callable[[tuple[str, ...]], dict[str, str]]:
    def versions(libraries: tuple[str, ...]) -> dict[str, str]:
        from importlib.metadata import version

        from fem.version import __version__

        return {"damfem": __version__} | {name: version(name) for name in libraries}

    return versions


def _task() -> Callable[[str, bytes], Any]:
    def solve(study: str, job: bytes) -> Any:
        from fem.study.cluster import solve_on_worker

        return solve_on_worker(study, job)

    return solve


def solve_on_worker(study: str, job: bytes) -> Outcomes | None:
    from distributed import get_worker

    from fem.study.bench import Bench

    with _turn:
        _benches[study] = _benches.pop(study) if study in _benches else Bench(get_worker().local_directory)
        for stale in list(_benches)[:-_MOST_BENCHES]:
            _clear(stale)
        return _benches[study].solve(pickle.loads(job))


def _clear(study: str) -> None:
    if bench := _benches.pop(study, None):
        bench.close()
