"""Blocks without keys on a base that lifts: each can leave the rock, and none passes into the rock or its neighbour."""

from dataclasses import replace

import numpy as np
import pytest
from bodies import body_case
from decks import bricks

import fem
from fem.analysis.jointed.blocks import blocks_of
from fem.analysis.jointed.findings import openings_of
from fem.analysis.jointed.footing import Footing
from fem.analysis.jointed.statics import closed_states
from fem.cli import run
from fem.constants import GRAVITY
from fem.mesh.build import build_mesh
from fem.pipeline.dam.solve import build_model
from fem.results.thrust import CONTACTS

LOOSE = {"base_tensile_strength": 0, "joint_friction_angle": 35}
FLOORS = {
    "level": [[-60, 50], [-30, 0], [30, 0], [60, 50]],
    "at the corners": [[-70, 50], [-10, 0], [10, 0], [70, 50]],
    "gentle": [[-60, 50], [-30, 0], [30, 8], [60, 50]],
    "steep": [[-60, 50], [-30, 0], [60, 50]],
    "in a notch": [[-60, 50], [-10, 0], [60, 50]],
    "on a ridge": [[-60, 50], [-30, 0], [-10, 10], [10, 0], [60, 50]],
}


def wall(thickness, floor):
    outline = [[0, 0], [thickness, 0], [thickness, 50], [0, 50]]
    return {"outline": outline, "canyon": {"profile": FLOORS[floor], "joints": [-10, 10]}}


def blocks_on(shape, **changes):
    return blocks_of(build_model(body_case(shape, nonlinear=LOOSE, reservoir__depth=0, **changes)))


def check_any_movement_is_as_reported_and_overlaps_nowhere(blocks):
    """Each coordinate alone, since every movement that the law allows is a sum of those."""
    space = blocks.static.structure.space
    moved = blocks.static.jumps.toarray().reshape(space.size, 3, -1)
    base, *joints = blocks.interfaces
    lift = np.einsum("nd,ndc->cn", base.side.normals, moved[base.side.nodes])
    assert lift.min() > -1e-9
    assert openings_of(base, np.eye(blocks.size)) == pytest.approx(lift, abs=0.01)
    for joint in joints:
        twins = blocks.grouted_nodes[joint.side.nodes, None] == blocks.grouted_nodes
        twins[np.arange(len(twins)), joint.side.nodes] = False
        opening = (moved[joint.side.nodes, 2] - moved[twins.argmax(axis=1), 2]).T
        assert opening.min() > -1e-9
        assert openings_of(joint, np.eye(blocks.size)) == pytest.approx(opening, abs=1e-9)


@pytest.mark.parametrize("floor", FLOORS)
def test_feet_part_without_overlapping(floor):
    check_any_movement_is_as_reported_and_overlaps_nowhere(blocks_on(wall(10, floor), mesh__size=30))


def on_a_ledge(tmp_path, ledge):
    """One block has rock under its whole width, and the other only under its far half."""

    def place(u, v, w):
        return 10 * u, 30 * v, 40 * w

    def nodes(is_chosen):
        return bricks(place, (1, 2, 4), is_base=is_chosen).partition("*Nset, nset=base")[2]

    def is_base(u, v, w):
        return v == 0 and not 0.25 < abs(w - ledge) < 0.5

    deck = bricks(place, (1, 2, 4), is_base=is_base) + "*Nset, nset=joint" + nodes(lambda u, v, w: w == 0.5)
    (tmp_path / "wall.inp").write_text(deck)
    return {"mesh": str(tmp_path / "wall.inp"), "groups": {"joints": "joint"}}


@pytest.mark.parametrize("ledge", [0, 1], ids=["first", "second"])
def test_a_joint_may_run_along_the_edge_of_the_base(tmp_path, ledge):
    check_any_movement_is_as_reported_and_overlaps_nowhere(blocks_on(on_a_ledge(tmp_path, ledge), mesh__size=None))


@pytest.mark.parametrize(("over_least", "topples"), [(0.97, True), (1.03, False)])
def test_the_tallest_block_topples_alone_once_the_water_passes_the_moment_of_its_weight(over_least, topples):
    least = np.sqrt(1000 * 44**3 / 6 / (2400 * 50 / 2))
    cold = {"dam__thermal_expansion": 1e-5, "loads__temperature": -20, "analysis__run": "nonlinear"}
    result = fem.run(body_case(wall(over_least * least, "at the corners"), nonlinear=LOOSE, mesh__size=12, **cold))
    assert (result.nonlinear.failure is not None) == topples


def smooth_wall(offset, depth, **changes):
    """20 m high and 6 m thick, with its joints so far up the banks. A free block tips under 17.31 m of water."""
    valley = {"profile": [[-25, 20], [-10, 0], [10, 0], [25, 20]], "joints": [-10 - offset, 10 + offset]}
    shape = {"outline": [[0, 0], [6, 0], [6, 20], [0, 20]], "canyon": valley}
    keys = {"reservoir__depth": depth, "reservoir__model": "none", "mesh__size": 6, "analysis__run": "nonlinear"}
    keys |= {"nonlinear": LOOSE | {"joint_friction_angle": 0}, "loads__construction": "cantilevers"}
    return fem.run(body_case(shape, **(keys | changes)))


def codes(result):
    return {warning.code for warning in result.warnings}


def test_a_block_that_a_sliver_of_bank_holds_down_is_told():
    assert smooth_wall(0, 18).nonlinear.failure.level == 0
    assert "held-down-by-keyed-base" in codes(smooth_wall(0.3, 18)) & codes(smooth_wall(0.3, 17.2))
    assert "held-down-by-keyed-base" not in codes(smooth_wall(0.3, 15)) | codes(smooth_wall(0, 17))


@pytest.mark.parametrize(("depth", "is_told"), [(18, True), (15, False)])
def test_so_is_one_whose_downstream_face_is_named_only_above_the_rock(monkeypatch, depth, is_told):
    def with_a_short_face(*arguments):
        mesh = build_mesh(*arguments)
        face = mesh.facets("downstream")
        above = face[~np.isin(face, mesh.facets("base")).any(axis=1)]
        return replace(mesh, boundaries=mesh.boundaries | {"downstream": above})

    monkeypatch.setattr("fem.pipeline.dam.solve.build_mesh", with_a_short_face)
    assert ("held-down-by-keyed-base" in codes(smooth_wall(0.3, depth))) == is_told


@pytest.mark.parametrize(("peak", "is_told"), [(0.1, False), (0.6, True), (-0.6, True)])
def test_so_is_one_that_an_earthquake_would_tip_either_way(peak, is_told):
    push = {"acceleration": peak * np.sin(np.linspace(0, np.pi, 60)), "dt": 0.01, "units": "g"}  # it tips at 0.3 g
    result = smooth_wall(0.3, 0, motion={"horizontal": push}, mesh__size=10)
    assert ("held-down-by-keyed-base" in codes(result)) == is_told


def test_the_floor_carries_the_loads_of_its_own_block_between_smooth_joints():
    result = smooth_wall(0, 16, loads__temperature=-8, dam__thermal_expansion=1e-5)
    floor = result.thrusts["nonlinear_static"].resultants[CONTACTS.index("floor"), :2, 0]
    assert floor == pytest.approx([1000 * GRAVITY * 16**2 / 2 * 20, -2400 * GRAVITY * 6 * 20 * 20], rel=1e-3)


def test_a_bond_that_has_begun_to_break_is_told():
    def with_bond(strength):
        return codes(smooth_wall(0, 17, nonlinear__base_tensile_strength=strength))

    assert "base-bond-breaking" in with_bond(0.1e6)
    assert "base-bond-breaking" not in with_bond(5e6) | with_bond(0)


def test_a_bend_in_the_base_is_singular_only_if_the_base_lifts():
    def is_singular(nonlinear):
        shape = wall(40, "level")
        body = build_model(body_case(shape, nonlinear=nonlinear, analysis__run="nonlinear")).recovery.body
        return body.singular[np.linalg.norm(body.points - [20, 0, 30], axis=1).argmin()]

    assert is_singular({"base_tensile_strength": 0}) and not is_singular({})


@pytest.mark.parametrize("ledge", [0, 1], ids=["first", "second"])
def test_the_rock_carries_the_weight_where_a_joint_runs_along_the_edge_of_the_base(tmp_path, ledge):
    model = build_model(body_case(on_a_ledge(tmp_path, ledge), nonlinear=LOOSE, reservoir__depth=0, mesh__size=None))
    blocks = blocks_of(model)
    on_rock = Footing(blocks).at_rest(*np.sum(closed_states(model, blocks), axis=0))
    assert on_rock.sum(axis=0) == pytest.approx([0, -2400 * GRAVITY * 10 * 30 * 40, 0], abs=1)


def test_the_command_does_not_let_a_held_block_pass_in_silence(capsys):
    run._say_verdict(smooth_wall(0.3, 18, criteria={"usual": {"opening": "5 mm"}}))
    verdict, _, reservation, *_ = capsys.readouterr().out.splitlines()
    assert verdict.startswith("Verdict: PASS") and "held-down-by-keyed-base" in reservation
