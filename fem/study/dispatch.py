"""Which worker gets which job: each works along a stretch of neighbours, and an idle one takes part of another's."""

import time
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import takewhile
from statistics import median

from fem.study.job import Job, Outcomes, Pool

_ATTEMPTS = 3  # of a job whose worker dies: the job may be what kills it


class Stretches:
    """The jobs not yet begun. A worker builds a model once for all of that model's jobs in its stretch."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self._unclaimed = deque(jobs)
        self._stretches: defaultdict[str, deque[Job]] = defaultdict(deque)
        self._last: dict[str, Job] = {}
        self._begun: dict[str, tuple[float, bool]] = {}
        self._seconds: dict[bool, deque[float]] = {True: deque(maxlen=9), False: deque(maxlen=9)}  # by model at hand

    def take(self, worker: str) -> Job | None:
        if not self._stretches[worker]:
            self._stretches[worker], self._unclaimed = self._unclaimed or self._share(worker), deque()
        if not self._stretches[worker]:
            return None
        job = self._stretches[worker].popleft()
        self._begun[worker] = time.monotonic(), self._has_model(worker, job)
        self._last[worker] = job
        return job

    def end(self, worker: str) -> None:
        began, had_model = self._begun.pop(worker)
        self._seconds[had_model].append(time.monotonic() - began)

    def release(self, worker: str, again: Job | None = None) -> None:
        """Take back the stretch of a worker that is gone, with the job that it lost."""
        self._unclaimed += [*([again] if again else []), *self._stretches.pop(worker, ())]

    def _has_model(self, worker: str, job: Job) -> bool:
        return worker in self._last and self._last[worker].lineage == job.lineage

    def _share(self, worker: str) -> deque[Job]:
        """About the far half of the longest stretch, cut where neighbours have least in common."""
        owner, jobs = max(self._stretches.items(), key=lambda item: len(item[1]))
        if not jobs:
            return deque()
        warm, cold = self._seconds[True], self._seconds[False]
        builds = self._has_model(owner, jobs[-1]) and not self._has_model(worker, jobs[-1])
        if builds and warm and cold and len(jobs) * median(warm) < median(cold):
            return deque()  # the owner will be done before another could build the model
        line, middle = [self._last[owner], *jobs], len(jobs) // 2
        places = range(middle // 2, middle + (len(jobs) + 3) // 4)
        cut = min(places, key=lambda place: (_kinship(line[place], line[place + 1]), abs(place - middle)))
        self._stretches[owner] = deque(line[1 : cut + 1])
        return deque(line[cut + 1 :])


def _kinship(one: Job, other: Job) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one.lineage, other.lineage, strict=True))))


def dispatch(jobs: Sequence[Job], pool: Pool) -> Iterator[Outcomes]:
    """The outcomes of every job, as they come."""
    stretches, left = Stretches(jobs), len(jobs)
    busy: dict[str, Job] = {}
    sent: defaultdict[str, set[str]] = defaultdict(set)  # the files of each known worker
    losses: Counter[int] = Counter()
    while left:
        workers = pool.workers()
        for gone in sent.keys() - set(workers) - busy.keys():
            stretches.release(gone)
            del sent[gone]
        for worker in workers:
            if worker not in busy and (job := stretches.take(worker)):
                busy[worker] = job
                pool.submit(worker, job.without(sent[worker]))
                sent[worker] |= {bundle.path for bundle in job.files.values()}
        for worker, outcomes in pool.finished():
            job = busy.pop(worker)
            if outcomes is not None:
                stretches.end(worker)
            else:
                losses[id(job)] += 1
                del sent[worker]
                stretches.release(worker, job if losses[id(job)] < _ATTEMPTS else None)
                if losses[id(job)] < _ATTEMPTS:
                    continue
                outcomes = job.failed(
                    f"{_ATTEMPTS} workers in turn died on this run, perhaps for want of memory; try fewer workers or "
                    "a larger mesh.size"
                )
            left -= 1
            yield outcomes
