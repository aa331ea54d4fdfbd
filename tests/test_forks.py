"""Work shared with a copy of the process gives what one process would."""

import os
import signal
import sys
import time

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import fem
from fem import parallel
from fem.forks import on_standby, side_by_side
from fem.physics.rock.foundation import support, supported_stiffness
from fem.pipeline.dam import solve
from fem.pipeline.dam.solve import build_model
from fem.processes import allowing_forks
from fem.report.dam import page

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="no copy is made elsewhere")


@pytest.fixture
def two_cores():
    with allowing_forks(), parallel.allowing(2):
        yield


def meeting(folder, in_copy=os.getpid, in_original=os.getpid):
    """Two pieces that wait for each other, so that each process takes one."""
    original = os.getpid()

    def piece():
        (folder / str(os.getpid())).touch()
        deadline = time.monotonic() + 30
        while len(list(folder.iterdir())) < 2 and time.monotonic() < deadline:
            time.sleep(0.005)
        return in_original() if os.getpid() == original else in_copy()

    return [piece, piece]


def test_both_processes_work_and_the_order_is_kept(two_cores, tmp_path):
    first, second, *rest = side_by_side([*meeting(tmp_path), *(lambda n=n: bytes([n]) * 99_999 for n in range(9))])
    assert first != second
    assert rest == [bytes([n]) * 99_999 for n in range(9)]


def test_a_callers_program_and_a_single_core_are_never_copied(monkeypatch):
    monkeypatch.delattr(os, "fork")
    with parallel.allowing(2):
        assert side_by_side([os.getpid] * 2) == [os.getpid()] * 2
    with allowing_forks(), parallel.allowing(1):
        assert side_by_side([os.getpid] * 2) == [os.getpid()] * 2


def test_one_process_does_it_all_if_no_copy_can_be_made(two_cores, monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert side_by_side([os.getpid] * 2) == [os.getpid()] * 2


@pytest.mark.parametrize(
    "mishap",
    [
        lambda: 1 / 0,
        lambda: os.kill(os.getpid(), signal.SIGKILL),
        lambda: sys.stderr.write("said"),
        lambda: lambda: "cannot be pickled",
    ],
)
def test_a_piece_that_goes_wrong_in_the_copy_is_done_again(two_cores, tmp_path, mishap):
    assert side_by_side(meeting(tmp_path, in_copy=mishap)) == [os.getpid()] * 2


def test_an_interruption_ends_the_copy(two_cores, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        side_by_side(meeting(tmp_path, in_copy=lambda: time.sleep(600), in_original=interrupt))
    (copy,) = {int(path.name) for path in tmp_path.iterdir()} - {os.getpid()}
    with pytest.raises(ProcessLookupError):
        os.kill(copy, 0)


def test_a_copy_on_standby_prepares_and_then_shares_its_work(two_cores, tmp_path):
    prepared = []

    def work(given):
        return prepared, len(given), side_by_side(meeting(tmp_path))

    with on_standby(lambda: prepared.append("ready"), work) as standby:
        in_copy, length, processes = standby.start(bytes(999_999))()
    assert (prepared, in_copy, length) == ([], ["ready"], 999_999)
    assert len({*processes, os.getpid()}) == 3


@pytest.mark.parametrize(
    ("prepare", "given"),
    [(lambda: 1 / 0, bytes(999_999)), (lambda: print("said"), b""), (os.getpid, [bytes(999_999), lambda: "no pickle"])],
    ids=["fails", "prints", "not sent"],
)
def test_a_copy_on_standby_that_goes_wrong_gives_nothing(two_cores, prepare, given):
    with on_standby(prepare, len) as standby:
        assert standby.start(given)() is None


def test_nothing_stands_by_where_no_copy_can_be_made(two_cores, monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    with on_standby(os.getpid, len) as standby:
        assert standby.start(bytes(999_999))() is None
    with parallel.allowing(1), on_standby(os.getpid, len) as standby:
        assert standby.start(b"")() is None


@pytest.mark.parametrize("size", [{}, {"mesh.size": 5}])
def test_a_run_writes_the_same_files_with_a_copy(tmp_path, monkeypatch, size):
    case = fem.load_case("koyna", {**size, "analysis.run": ["static", "accuracy"]})
    fem.run(case, tmp_path / "alone")
    if not size:  # the copy has then solved them all ahead
        monkeypatch.delattr("fem.pipeline.dam.accuracy.companions._companions")
    original, dam_page = os.getpid(), page.dam_page
    monkeypatch.setattr(page, "dam_page", lambda result: os.getpid() != original and dam_page(result))
    with allowing_forks(), parallel.allowing(2):
        fem.run(case, tmp_path / "shared")
    for name in ("summary.json", "report.html"):
        assert (tmp_path / "shared" / name).read_bytes() == (tmp_path / "alone" / name).read_bytes()


def test_water_that_a_copy_has_prepared_gives_the_same_reduction(monkeypatch):
    monkeypatch.setattr("fem.analysis.model._WATER_CELLS_FOR_COPY", 0)
    monkeypatch.setattr("fem.linalg.factor._LARGE", 0)
    case = fem.load_case("arch", {"foundation.model": "rigid", "mesh.size": 40, "analysis.modes": 6})
    alone = build_model(case).reduction
    with allowing_forks(), parallel.allowing(2):
        model = build_model(case)
        assert model.dry_modes.modes == 6
    for name in ("factorise", "lowest_modes"):
        monkeypatch.delattr(f"fem.physics.water.matrices.{name}")
    assert np.array_equal(model.reduction.pressure, alone.pressure)


def test_a_spectrum_that_a_copy_has_combined_is_the_same(monkeypatch):
    case = fem.load_case("koyna", {"mesh.size": 12, "analysis.run": ["spectrum", "history"]})
    alone = fem.run(case)
    original, solve_spectrum = os.getpid(), solve.solve_spectrum
    monkeypatch.setattr(solve, "solve_spectrum", lambda *given: os.getpid() != original and solve_spectrum(*given))
    with allowing_forks(), parallel.allowing(2):
        assert fem.run(case).summary == alone.summary


@pytest.mark.parametrize("rock", [{"foundation.model": "rigid"}, {}])
def test_an_order_that_a_copy_has_found_from_the_mesh_solves_the_stiffness(monkeypatch, rock):
    monkeypatch.setattr("fem.physics.rock.foundation._UNKNOWNS_FOR_COPY", 0)
    monkeypatch.setattr("fem.linalg.factor._LARGE", 0)
    monkeypatch.delattr("fem.linalg.cholesky.dissect")
    model = build_model(fem.load_case("arch", {**rock, "mesh.size": 40, "reservoir.model": "none"}))
    structure, foundation = model.structure, model.case.foundation
    load = structure.mass @ structure.rigid
    with allowing_forks(), parallel.allowing(2):
        shared = support(structure, foundation).flexibility(load)
    assert np.array_equal(shared, support(structure, foundation).flexibility(load))
    supported = supported_stiffness(structure, foundation)
    exact = supported.to_dam @ spsolve(supported.matrix.tocsc(), supported.to_dam.T @ load)
    assert shared == pytest.approx(exact, abs=1e-9 * np.abs(exact).max())
