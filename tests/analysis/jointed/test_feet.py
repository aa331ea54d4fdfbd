"""Blocks without keys on a base that lifts: each can leave the rock, and none passes into the rock or its neighbour."""

import numpy as np
import pytest
from bodies import body_case
from decks import bricks

import fem
from fem.analysis.jointed.blocks import blocks_of
from fem.analysis.jointed.findings import openings_of
from fem.pipeline.dam.solve import build_model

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


@pytest.mark.parametrize("ledge", [0, 1], ids=["first", "second"])
def test_a_joint_may_run_along_the_edge_of_the_base(tmp_path, ledge):
    """One block has rock under its whole width, and the other only under its far half."""

    def place(u, v, w):
        return 10 * u, 30 * v, 40 * w

    def nodes(is_chosen):
        return bricks(place, (1, 2, 4), is_base=is_chosen).partition("*Nset, nset=base")[2]

    def is_base(u, v, w):
        return v == 0 and not 0.25 < abs(w - ledge) < 0.5

    deck = bricks(place, (1, 2, 4), is_base=is_base) + "*Nset, nset=joint" + nodes(lambda u, v, w: w == 0.5)
    (tmp_path / "wall.inp").write_text(deck)
    shape = {"mesh": str(tmp_path / "wall.inp"), "groups": {"joints": "joint"}}
    check_any_movement_is_as_reported_and_overlaps_nowhere(blocks_on(shape, mesh__size=None))


@pytest.mark.parametrize(("over_least", "topples"), [(0.97, True), (1.03, False)])
def test_the_tallest_block_topples_alone_once_the_water_passes_the_moment_of_its_weight(over_least, topples):
    least = np.sqrt(1000 * 44**3 / 6 / (2400 * 50 / 2))
    cold = {"dam__thermal_expansion": 1e-5, "loads__temperature": -20, "analysis__run": "nonlinear"}
    result = fem.run(body_case(wall(over_least * least, "at the corners"), nonlinear=LOOSE, mesh__size=12, **cold))
    assert (result.nonlinear.failure is not None) == topples
