"""Contraction joints: their places and blocks against geometry, the cut mesh, and what is refused."""

from math import radians

import numpy as np
import pytest
from bodies import CONCRETE, CYLINDER, GRAVITY, ROCK, body_case
from mesh_checks import checked

import fem
from fem.errors import InputError
from fem.mesh.build import build_mesh
from fem.mesh.core.split import split
from fem.mesh.core.topology import boundary_facets, connected_parts, facet_normals, is_among, signed_volumes
from fem.mesh.solid.joints import check_joints, cut_along_joints
from fem.physics.space import Space

DOUBLY_CURVED = {"elevation": [0, 25, 50], "radius": [30, 50, 70], "thickness": [10, 7, 3], "crown": [0, -4, 0]}
STEPPED = {"profile": [[-50, 50], [-20, 20], [-20, 0], [10, 0], [40, 50]]}

WALL = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 6, 10, 10}; Box(2) = {0, 0, 10, 6, 10, 10}; Box(3) = {0, 0, 20, 6, 10, 10};
Box(4) = {0, 10, 0, 6, 10, 10}; Box(5) = {0, 10, 10, 6, 10, 10}; Box(6) = {0, 10, 20, 6, 10, 10};
Coherence;
Physical Volume("dam") = {1:6};
Physical Surface("base") = Surface In BoundingBox{-1, -1, -1, 7, 1, 31};
Physical Surface("J1") = Surface In BoundingBox{-1, -1, 9, 7, 21, 11};
Physical Surface("both") = Surface In BoundingBox{-1, -1, 9, 7, 21, 11};
Physical Surface("both") += Surface In BoundingBox{-1, -1, 19, 7, 21, 21};
Physical Surface("short") = Surface In BoundingBox{-1, 9, 9, 7, 21, 11};
Physical Surface("lift") = Surface In BoundingBox{-1, 9, -1, 7, 11, 31};
Physical Surface("end") = Surface In BoundingBox{-1, -1, -1, 7, 21, 1};
"""


def jointed(shape, **changes):
    mesh = checked(build_mesh(body_case(shape, **changes)))
    check_joints(mesh, "joints")
    assert len(boundary_facets(mesh.cells_of("dam"))) == len(_outside(mesh))
    return mesh


def _outside(mesh):
    """The named faces and the crest: a crack between two blocks would be neither."""
    facets = boundary_facets(mesh.cells_of("dam"))
    is_crest = np.isclose(mesh.points[facets, 1], 50).all(axis=1)
    return facets[is_crest | is_among(facets, mesh.facets("base", "upstream", "downstream", "symmetry"))]


def block_volumes(mesh):
    cut = cut_along_joints(mesh)
    volumes = Space(cut.mesh.points, cut.mesh.cells_of("dam")).basis.dx.sum(axis=1)
    return [volumes[rows].sum() for rows in cut.blocks]


def wall(tmp_path, joints):
    (tmp_path / "wall.geo").write_text(WALL)
    dam = {**CONCRETE, "mesh": str(tmp_path / "wall.geo"), "groups": {"joints": joints}}
    return build_mesh(fem.load_case({"dam": dam, "reservoir": {"depth": 17}, "mesh": {"size": 8}}))


@pytest.mark.parametrize(
    ("joints", "angles"), [(3, [-25, 0, 25]), (4, [-30, -10, 10, 30]), ([20, "-35 deg"], [-35, 20])]
)
def test_joints_part_a_cylinder_into_sectors(joints, angles):
    mesh = jointed(CYLINDER, dam__arch__joints=joints, reservoir__model="westergaard")
    for facets, angle in zip(mesh.joints.values(), angles, strict=True):
        x, _, z = mesh.points[np.unique(facets)].T
        assert np.degrees(np.arctan2(z, 60 - x)) == pytest.approx(angle, abs=1e-9)
    sectors = np.radians(np.diff([-50, *angles, 50])) / 2 * (60**2 - 52**2) * 50
    assert block_volumes(mesh) == pytest.approx(sectors, rel=1e-4)


@pytest.mark.parametrize("water_side", ["left", "right"])
def test_the_joints_of_a_doubly_curved_arch_are_plumb_and_radial(water_side):
    shape = {"arch": {**DOUBLY_CURVED, "angle": [50, 95, 108], "joints": 8}, "water_side": water_side}
    mesh = jointed(shape, reservoir__model="none")
    for facets, angle in zip(mesh.joints.values(), range(-42, 43, 12), strict=True):
        trace = np.intersect1d(facets[:, :3], mesh.facets("upstream"))
        assert mesh.points[trace, 2] == pytest.approx(70 * np.sin(radians(angle)), abs=0.15)
        on_crest = np.unique(facets[mesh.points[facets, 1] == 50])
        x, _, z = mesh.points[on_crest].T
        assert np.degrees(np.arctan2(z, 70 - np.abs(x))) == pytest.approx(angle)


@pytest.mark.parametrize("z", [-44, -20.05, -20, -19.9, 10, 36.4])
def test_a_joint_may_meet_a_corner_or_a_wall_of_the_canyon_or_the_waterline(z):
    arch = {"elevation": [0, 50], "radius": 90, "thickness": 8, "joints": [np.degrees(np.arcsin(z / 90))]}
    mesh = jointed({"arch": arch, "canyon": STEPPED}, reservoir__model="none")
    assert len(block_volumes(mesh)) == 2


def test_stations_part_a_gravity_dam_with_its_zones_and_gallery():
    zone = {"name": "low", "outline": [[-9, -9], [99, -9], [99, 20], [-9, 20]]}
    shape = {**GRAVITY, "zone": [zone], "openings": [[[5, 5], [9, 5], [9, 9], [5, 9]]]}
    mesh = checked(build_mesh(body_case(shape, dam__canyon__joints=[-40, 0, 20.05], reservoir__model="none")))
    for facets, z in zip(mesh.joints.values(), [-40, 0, 20], strict=True):
        assert mesh.points[facets, 2] == pytest.approx(z)
    assert block_volumes(mesh)[2] == pytest.approx(20 * (24 * 50 - 16))
    cut = cut_along_joints(mesh).mesh
    assert cut.points[cut.cells_of("zone:low"), 1].max() == pytest.approx(20)


@pytest.mark.parametrize(("joints", "held"), [(3, 3), ([-1000, 500], (-10, 5))])
def test_a_drawings_unit_applies_to_stations_and_not_to_a_count(joints, held):
    shape = {"outline": [[0, 0], [4000, 0], [0, 5000]], "canyon": {"width": 6000, "joints": joints}}
    case = body_case({**shape, "length_unit": "cm"})
    assert case.dam.canyon.joints == held
    assert fem.load_case(case, {"mesh.size": 9}).dam.canyon.joints == held
    arch = body_case({"arch": {**CYLINDER["arch"], "joints": [10]}, "length_unit": "yd"}, reservoir__depth=9)
    assert fem.load_case(arch, {"mesh.size": 9}).dam.arch.joints == (10,)


def test_the_cut_parts_every_node_of_a_joint_but_those_on_the_rock():
    whole = jointed(CYLINDER, dam__arch__joints=2, foundation=ROCK, mesh__size=25)
    for mesh in (whole, split(whole)):
        cut = cut_along_joints(mesh)
        cells = cut.mesh.cells_of("dam")
        assert (cut.source[cells] == mesh.cells_of("dam")).all()
        assert connected_parts(cells).max() == 2
        assert (cut.mesh.cells_of("rock") == mesh.cells_of("rock")).all()
        checked(cut.mesh)
        for number, (name, joint) in enumerate(cut.joints.items()):
            first, second = joint.pairs.T
            assert set(cut.source[first]) == set(mesh.joints[name].ravel()) - set(mesh.facets("base").ravel())
            assert (cut.source[joint.facets[0]] == cut.source[joint.facets[1]]).all()
            assert np.isin(first, cells[cut.blocks[number]]).all()
            assert np.isin(second, cells[cut.blocks[number + 1]]).all()
            assert (facet_normals(cut.mesh.points, joint.facets[0])[:, 2] > 0.9).all()


def test_with_parted_feet_no_two_blocks_share_a_node():
    mesh = jointed(CYLINDER, dam__arch__joints=2, mesh__size=25)
    cut = cut_along_joints(mesh, parted_feet=True)
    assert (cut.source[cut.mesh.cells] == mesh.cells_of("dam")).all()
    assert sum(len(np.unique(cut.mesh.cells[rows])) for rows in cut.blocks) == len(np.unique(cut.mesh.cells))


def test_no_joints_leave_the_mesh_as_it_is():
    plain = build_mesh(body_case(CYLINDER, reservoir__model="none"))
    for joints in (0, []):
        mesh = build_mesh(body_case(CYLINDER, dam__arch__joints=joints, reservoir__model="none"))
        assert np.array_equal(mesh.points, plain.points)
        assert not mesh.joints


def test_a_users_surfaces_are_joints(tmp_path):
    assert list(wall(tmp_path, "J1").joints) == ["J1"]
    mesh = wall(tmp_path, "both")
    assert list(mesh.joints) == ["both.1", "both.2"]
    cut = cut_along_joints(mesh)
    volumes = signed_volumes(cut.mesh.points, cut.mesh.cells)
    assert [volumes[rows].sum() for rows in cut.blocks] == pytest.approx([1200] * 3)


@pytest.mark.parametrize(
    ("joints", "cause"),
    [
        ("short", "does not part the dam"),
        ("lift", "does not stand on the rock"),
        ("end", "concrete on both sides"),
        (["J1", "both"], "overlap"),
        ("J2", "J2"),
    ],
)
def test_a_users_bad_joint_is_refused_with_its_cause(tmp_path, joints, cause):
    with pytest.raises(InputError, match=f"(?s)dam.groups.joints.*{cause}"):
        wall(tmp_path, joints)


@pytest.mark.parametrize(
    ("shape", "changes", "cause"),
    [
        (CYLINDER, {"dam__arch__joints": [55]}, "55° is outside the dam, whose crest runs from -50° to 50°"),
        (CYLINDER, {"dam__arch__joints": [10, 10]}, "between 10° and 10°"),
        (CYLINDER, {"dam__arch__joints": 2.5}, "whole number"),
        (CYLINDER, {"dam__arch__joints": True}, "whole number"),
        (CYLINDER, {"dam__arch__joints": 1000}, "at most"),
        (CYLINDER, {"dam__groups__joints": "J1"}, "belongs to a `mesh`"),
        (GRAVITY, {"dam__canyon__joints": [60]}, "60 m is outside the dam"),
        ({"arch": {**DOUBLY_CURVED}, "canyon": {"width": 30, "joints": 2}}, {}, "those of an arch"),
    ],
)
def test_bad_joints_are_refused_with_their_cause(shape, changes, cause):
    with pytest.raises(InputError, match=cause):
        build_mesh(body_case(shape, **changes))
