import os
import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import fem
from fem import memory, parallel, progress
from fem.pipeline import threads


def blas_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


@pytest.mark.parametrize(
    ("name", "changes"),
    [("koyna", {"mesh.size": 20, "analysis.run": "static"}), ("tank", {"analysis.run": "pressure"})],
)
def test_a_run_has_one_blas_thread_and_gives_the_others_back(name, changes, tmp_path):
    seen = set()
    with threads.limited_threads():
        pass  # every BLAS is loaded now
    with threadpool_limits(2), progress.listening(lambda *_: seen.update(blas_threads())):
        before = blas_threads()
        fem.run(fem.load_case(name, changes), tmp_path / "out", report=False)
        assert blas_threads() == before
    assert seen <= {1} and bool(seen) == bool(before)


@pytest.mark.parametrize(("asked", "cores", "allowed"), [(1, 8, 1), (2, 8, 2), (2, 1, 1)])
def test_parallel_work_stays_within_the_users_limit_and_the_cores(monkeypatch, asked, cores, allowed):
    monkeypatch.setattr(threads, "usable_cores", lambda: cores)
    with threads.limited_threads():
        if not blas_threads():
            pytest.skip("this BLAS cannot be limited")
    with threadpool_limits(asked), threads.limited_threads(), threads.limited_threads():
        assert parallel.allowed_threads() == allowed


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/job/step", {"job/step/cpu.max": "max 100000", "job/cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("3:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
        ("3:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 6),
    ],
)
def test_the_cores_are_those_of_the_affinity_and_the_quota(tmp_path, monkeypatch, group, files, cores):
    for name, text in {"self/cgroup": group, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_PROC", tmp_path)
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    monkeypatch.setattr(threads, "_least_quota", threads._least_quota.__wrapped__)
    assert threads.usable_cores() == cores


def test_pieces_run_side_by_side_and_come_back_in_order():
    both_at_work = threading.Barrier(2, timeout=30)

    def square(number):
        both_at_work.wait()
        return number**2

    with parallel.allowing(2):
        assert list(parallel.in_parallel(square, range(6))) == [0, 1, 4, 9, 16, 25]
        with pytest.raises(ZeroDivisionError):
            list(parallel.in_parallel(lambda number: 1 / number, [1, 0]))
