import numpy as np
import pytest
from dams import ROCK, small_dam

import fem
from fem.constants import GRAVITY

WATER, CONCRETE = 1000 * GRAVITY, 2400 * GRAVITY
WEDGE = {"dam.outline": [[0, 0], [45, 0], [0, 60]], "reservoir.depth": 60, "analysis.run": ["static"], "probe": []}


def test_a_wedge_far_from_its_base_has_levys_stresses():
    probes = [{"name": "face", "at": [0, 45]}, {"name": "inside", "at": [5, 45]}]
    found = fem.run(small_dam({**WEDGE, "probe": probes, "mesh.size": 2})).static.probes
    slope, z = 0.75, 15
    for name, x in (("face", 0), ("inside", 5)):
        vertical = (CONCRETE / slope - 2 * WATER / slope**3) * x + (WATER / slope**2 - CONCRETE) * z
        expected = [-WATER * z, vertical, WATER * x / slope**2]
        assert [found[name][key] for key in ("sxx", "syy", "sxy")] == pytest.approx(expected, abs=0.01 * WATER * z)
    assert found["face"]["pressure"] == pytest.approx(WATER * z)
    assert "pressure" not in found["inside"]


@pytest.mark.parametrize("foundation", [{}, {"model": "massless", **ROCK}], ids=["rigid", "massless"])
def test_section_forces_are_the_loads_above_each_cut(foundation):
    result = fem.run(small_dam({**WEDGE, "foundation": foundation, "mesh.size": 3}))
    z = 60 - result.body.sections.levels
    weight, thrust = CONCRETE * 0.75 * z**2 / 2, WATER * z**2 / 2
    normal, shear, moment = result.static.fields.section_forces.T
    assert normal == pytest.approx(-weight, rel=1e-5)
    assert shear == pytest.approx(thrust, rel=1e-5)
    assert np.all(np.abs(moment - (thrust * z / 3 - weight * 0.75 * z / 6)) < 1e-4 * thrust * z / 3)


@pytest.mark.parametrize(("thickness", "size"), [(1, 15), (1, 30), (2, 10), (3, 30), (8, 40)])
def test_a_wall_one_element_thick_has_them_too_or_is_warned_of(thickness, size):
    """Near some of its cuts there are fewer nodes than trial loads, and the shear can then be 0.5% out."""
    wall = {"dam.outline": [[0, 0], [thickness, 0], [thickness, 30], [0, 30]], "reservoir.depth": 30, "mesh.size": size}
    result = fem.run(small_dam({**WEDGE, **wall}))
    depth = 30 - result.body.sections.levels
    _, shear, moment = result.static.fields.section_forces.T
    errors = np.abs([(shear - WATER * depth**2 / 2) / shear[0], (moment - WATER * depth**3 / 6) / moment[0]])
    is_warned = "few-elements" in [warning.code for warning in result.warnings]
    assert errors.max() < (0.01 if is_warned else 1e-4)


def test_tailwater_and_silt_add_their_resultants():
    loads = {"tailwater": 12, "silt_depth": 20, "silt_density": 900, "silt_pressure_coefficient": 0.5}
    shape = {**WEDGE, "dam.outline": [[-6, 0], [45, 0], [0, 60]], "mesh.size": 3}
    plain, loaded = (
        fem.run(small_dam({**shape, "loads": table})).static.fields.section_forces[0] for table in ({}, loads)
    )
    silt, tail = 900 * GRAVITY * 20**2 / 2, WATER * 12**2 / 2
    assert (loaded - plain)[:2] == pytest.approx([-0.1 * silt - 0.75 * tail, 0.5 * silt - tail], rel=1e-4)


@pytest.mark.parametrize(
    ("loads", "force", "head"),
    [({"uplift": "linear"}, 60 * 45 / 2, 36), ({"uplift": "drains", "drain_distance": 9}, 42 * 9 + 12 * 36, 18)],
)
def test_uplift_makes_stresses_and_forces_effective(loads, force, head):
    shape = {**WEDGE, "probe": [{"name": "base", "at": [18, 0]}], "mesh.size": 2}
    plain, lifted = (fem.run(small_dam({**shape, "loads": table})).static for table in ({}, loads))
    assert lifted.fields.section_forces[0, 0] - plain.fields.section_forces[0, 0] == pytest.approx(WATER * force)
    assert lifted.uplift[0, 2] > 0
    assert lifted.probes["base"]["syy"] - plain.probes["base"]["syy"] == pytest.approx(WATER * head, rel=1e-3)


def test_zones_keep_their_own_stress_and_an_opening_has_no_weight():
    """Two strips side by side, loaded by their weight, share strain and not stress."""
    block = {"dam.outline": [[0, 0], [4, 0], [4, 60], [0, 60]], "dam.poisson_ratio": 0, "reservoir": None}
    core = {"name": "core", "outline": [[1, -1], [3, -1], [3, 61], [1, 61]], "youngs_modulus": 50e9, "density": 2000}
    probes = [{"name": "skin", "at": [0.99, 30]}, {"name": "core", "at": [1.01, 30]}]
    case = small_dam({**block, "dam.zone": [core], "probe": probes, "mesh.size": 1, "analysis.run": ["static"]})
    found = fem.run(case).static.probes
    mean = -2200 * GRAVITY * 30
    assert [found[name]["syy"] for name in ("skin", "core")] == pytest.approx([mean / 1.5, mean / 0.75], rel=1e-3)

    holed = fem.run(small_dam({**WEDGE, "dam.openings": [[[5, 5], [8, 5], [8, 9], [5, 9]]], "mesh.size": 3}))
    assert holed.static.fields.section_forces[0, 0] == pytest.approx(-CONCRETE * (45 * 30 - 12), rel=1e-6)
    assert len(holed.body.corners) == 5  # the gallery's four and the heel; the toe is too sharp to be singular
    cut = np.abs(holed.body.sections.levels - 7.5).argmin()
    assert holed.body.sections.width[cut] - holed.body.sections.area[cut] == pytest.approx(3)


def test_forces_on_a_sloping_base_are_normal_to_it_and_along_it():
    result = fem.run(small_dam({**WEDGE, "dam.outline": [[0, 0], [45, 5], [0, 60]], "mesh.size": 3}))
    weight, thrust, angle = CONCRETE * 45 * 30, WATER * 60**2 / 2, np.arctan(5 / 45)
    expected = [-weight * np.cos(angle) - thrust * np.sin(angle), thrust * np.cos(angle) - weight * np.sin(angle)]
    assert result.static.fields.section_forces[0] == pytest.approx([*expected, thrust * 17.5 - weight * 7.5], rel=1e-3)


def test_on_flexible_rock_the_toe_is_singular_too():
    result = fem.run(small_dam({**WEDGE, "foundation": {"model": "massless", **ROCK}}))
    assert sorted(result.body.corners.round(6).tolist()) == [[0, 0], [45, 0]]


@pytest.mark.parametrize("size", [2, 8])
def test_water_under_an_overhang_lifts_and_does_not_shear(size):
    outline = [[0, 0], [45, 0], [5, 42], [8, 42], [8, 50], [-4, 50], [-4, 40], [0, 40]]
    result = fem.run(small_dam({**WEDGE, "dam.outline": outline, "reservoir.depth": 48, "mesh.size": size}))
    levels, shear = result.body.sections.levels, result.static.fields.section_forces[:, 1]
    assert shear[levels < 45] == pytest.approx(WATER * (48 - levels[levels < 45]) ** 2 / 2, rel=0.002)
    assert result.static.fields.section_forces[0, 0] == pytest.approx(WATER * 32 - CONCRETE * 1154, rel=1e-5)


def test_a_curved_face_has_the_hydrostatic_shear():
    turn = np.linspace(0, np.pi / 2, 25)
    face = np.column_stack([-12 * np.sin(turn) ** 2, 30 * np.cos(turn) ** 3])[1:]
    outline = [[45, 0], [6, 60], [0, 60], [0, 30], *face.round(9).tolist()]
    result = fem.run(small_dam({**WEDGE, "dam.outline": outline, "mesh.size": 3}))
    expected = WATER * (60 - result.body.sections.levels) ** 2 / 2
    assert result.static.fields.section_forces[:, 1] == pytest.approx(expected, rel=1e-3)


def test_the_face_stress_at_a_change_of_slope_is_that_of_the_flatter_side():
    result = fem.run(fem.load_case("koyna", {"analysis.run": ["static"], "reservoir": None}))
    cuts = result.body.sections
    assert cuts.batter[np.abs(cuts.levels - 66.5).argmin()] == pytest.approx([0, 50.75 / 66.5])


@pytest.mark.parametrize("uplift", ["none", "linear"])
def test_the_stress_along_a_wet_battered_face_is_that_of_the_elements(uplift):
    """Far above the base of a wedge, stress is linear across it and beam theory is exact."""
    wedge = {"dam.outline": [[0, 0], [60, 0], [18, 60]], "loads": {"tailwater": 60, "uplift": uplift}, "mesh.size": 2}
    probes = [{"name": "upstream", "at": [16.2, 54]}, {"name": "downstream", "at": [22.2, 54]}]
    static = (result := fem.run(small_dam({**WEDGE, **wedge, "probe": probes}))).static
    cuts = result.body.sections
    found = cuts.along_faces(static.envelope.face_stresses)[np.abs(cuts.levels - 54).argmin(), :, 0]
    across = WATER * 6 * (uplift == "none")
    readings = [static.probes[probe["name"]] for probe in probes]
    assert found == pytest.approx([reading["sxx"] + reading["syy"] + across for reading in readings], abs=1000)


def test_a_probe_a_hair_outside_reads_the_nearest_point_of_the_face():
    probes = [{"name": f"{x} {y}", "at": [x, y]} for y in np.linspace(5, 59, 12) for x in (0, -0.05)]
    readings = fem.run(small_dam({**WEDGE, "probe": probes})).static.probes
    found = [readings[probe["name"]]["syy"] for probe in probes]
    assert found[1::2] == pytest.approx(found[::2], abs=1)
