"""What the joints of a 3D dam may and may not do, read from the displacements and the forces on the rock."""

import json

import numpy as np
import pytest
from bodies import CYLINDER, ROCK, body_case
from decks import arch, bricks, is_abutment
from scipy.spatial import KDTree

import fem
from fem.constants import GRAVITY
from fem.errors import InputError

JOINTED = {"arch": {**CYLINDER["arch"], "joints": 3}}
TIME = np.arange(0, 0.8, 0.01)


def shaking(peak):
    return {"acceleration": peak * np.sin(2 * np.pi * 5 * TIME) * np.sin(np.pi * TIME / 0.8), "dt": 0.01, "units": "g"}


def jointed(shape=JOINTED, **changes):
    usual = {"analysis__run": "nonlinear", "analysis__modes": 10, "mesh__size": 22, "dam__thermal_expansion": 1e-5}
    return fem.run(body_case(shape, **(usual | changes)))


@pytest.fixture(scope="module", params=["keys", "friction"])
def shaken(request):
    nonlinear = {"base_tensile_strength": 0} | ({"joint_friction_angle": 30} if request.param == "friction" else {})
    motion = {"horizontal": shaking(0.8), "cross": shaking(0.3)}
    return jointed(motion=motion, nonlinear=nonlinear, reservoir__depth=30, report__time_series=True)


def gaps(result):
    """Across each joint in each frame, from the body's own nodes: the opening, and the size of the slip, m."""
    body = result.body
    one, other = KDTree(body.points).query_pairs(1e-9, output_type="ndarray").T
    x, _, z = body.points.T
    angle = np.arctan2(z, 60 - x)
    middle = np.zeros(len(angle))
    middle[body.cells] = angle[body.cells].mean(axis=1, keepdims=True)
    normal = np.sign(middle[other] - middle[one]) * np.array([np.sin(angle), 0 * angle, np.cos(angle)])[:, one]
    jump = result.nonlinear.frames.displacement[:, other] - result.nonlinear.frames.displacement[:, one]
    opening = np.einsum("fpd,dp->fp", jump, normal)
    return opening, np.linalg.norm(jump - opening[:, :, None] * normal.T, axis=2)


def test_the_blocks_part_by_what_is_reported_and_never_overlap(shaken):
    opening, _ = gaps(shaken)
    widest = max(joint.max_opening for name, joint in shaken.nonlinear.joints.items() if name != "base")
    assert widest > 2e-3
    assert opening.max() == pytest.approx(widest, rel=0.02)
    assert opening.min() > -0.005 * widest


def test_the_base_lifts_and_never_sinks_into_rigid_rock(shaken):
    on_floor = shaken.body.points[:, 1] == 0
    on_floor &= np.abs(shaken.body.points[:, 2]) < 35  # clear of the abutments
    rise = shaken.nonlinear.frames.displacement[:, on_floor, 1]
    assert rise.max() > 2e-4
    assert rise.min() > -0.01 * rise.max()
    assert 0 < shaken.nonlinear.base_crack <= 8.1


def test_no_joint_carries_tension(shaken):
    for joint in shaken.nonlinear.joints.values():
        assert np.nanmax(joint.tractions) < 1e3
        assert np.nanmin(joint.tractions) < -1e6


def test_only_joints_without_keys_slide(shaken):
    _, slip = gaps(shaken)
    if shaken.case.nonlinear.joint_friction_angle is None:
        assert slip.max() < 0.005 * shaken.headlines["opening"].value
        assert "slip" not in shaken.headlines
    else:
        assert slip.max() == pytest.approx(shaken.headlines["slip"].value, rel=0.05)
        assert shaken.nonlinear.energy.friction[-1] > 0.01 * shaken.nonlinear.energy.input[-1]


def test_energy_balances_and_the_joints_give_none_back(shaken):
    energy = shaken.nonlinear.energy
    assert energy.error < 1e-3
    for lost in (energy.friction, energy.damping):
        assert np.diff(lost).min() > -1e-5 * energy.input.max()


@pytest.mark.parametrize("construction", ["monolithic", "cantilevers"])
@pytest.mark.parametrize("shear", [{}, {"joint_friction_angle": 30}], ids=["keys", "friction"])
def test_the_static_thrust_still_balances_the_loads_once_the_joints_open(construction, shear):
    cooled = {"loads__temperature": -15, "loads__construction": construction, "reservoir__depth": 20}
    result = jointed(foundation=ROCK, nonlinear={"base_tensile_strength": 0} | shear, mesh__size=30, **cooled)
    opened, closed = (result.thrusts[name].resultants[..., 0] for name in ("nonlinear_static", "static"))
    weight = 2400 * GRAVITY * result.body.volume.sum()
    assert opened.sum(axis=0) == pytest.approx(closed.sum(axis=0), abs=1e-6 * weight)
    assert abs(opened[0, 2]) < 0.5 * abs(closed[0, 2])  # the arches no longer pull on the abutments


def test_very_rough_joints_settle_and_slide_less_than_smoother_ones():
    rings = {"elevation": [0, 40, 80], "radius": [60, 85, 110], "thickness": [15, 11, 5], "crown": [0, -5, -1]}
    valley = [[-75, 80], [-50, 30], [-15, 0], [20, 0], [60, 45], [92, 80]]
    shape = {"arch": rings | {"joints": [-30, -12, 5, 22, 38]}, "canyon": {"profile": valley}}
    loads = {"reservoir__depth": 76, "loads__temperature": -6, "loads__construction": "cantilevers"}

    def slip(angle):
        nonlinear = {"joint_friction_angle": angle, "base_tensile_strength": 0}
        return jointed(shape, nonlinear=nonlinear, reservoir__model="none", **loads).headlines["slip"].value

    assert 0 < slip(75) < slip(45)


def test_grout_holds_up_to_its_strength_and_no_further():
    cooled = {"loads__temperature": -5, "reservoir__depth": 0}
    locked = jointed(nonlinear={"joint_tensile_strength": 20e6}, **cooled).nonlinear.joints["2"]
    needed = np.nanmax(locked.tractions)
    assert locked.max_opening == 0 and needed > 0.5e6

    weaker = jointed(nonlinear={"joint_tensile_strength": needed / 2}, **cooled).nonlinear.joints["2"]
    assert weaker.max_opening > 1e-4 and weaker.broken_fraction > 0.1
    assert np.nanmax(weaker.tractions) <= needed / 2 + 1e3


def test_bonds_that_snap_in_an_earthquake_take_energy_and_leave_it_balanced():
    strengths = {"joint_tensile_strength": 0.5e6, "base_tensile_strength": 1e6, "joint_friction_angle": 35}
    result = jointed(nonlinear=strengths, motion={"horizontal": shaking(0.8)}, reservoir__depth=30, mesh__size=30)
    assert result.nonlinear.energy.fracture[-1] > 0
    assert result.nonlinear.energy.error < 1e-3
    assert "joints-unbalanced" not in [warning.code for warning in result.warnings]


def wall(thickness):
    outline = [[0, 0], [thickness, 0], [thickness, 50], [0, 50]]
    return {"outline": outline, "canyon": {"width": 20, "sides": "sliding"}}


@pytest.mark.parametrize(("over_least", "topples"), [(0.97, True), (1.1, False)])
def test_a_wall_topples_once_the_water_passes_the_moment_of_its_weight(over_least, topples):
    least = np.sqrt(1000 * 44**3 / 6 / (2400 * 50 / 2))
    result = jointed(wall(over_least * least), nonlinear={"base_tensile_strength": 0}, mesh__size=12)
    assert (result.nonlinear.failure is not None) == topples
    assert result.verdict.passed is (False if topples else None)
    assert np.isinf(result.headlines["opening"].value) == topples
    assert np.isnan(result.nonlinear.tension).all() == topples


def test_a_wall_that_topples_at_rest_is_saved_with_no_stress_or_opening(tmp_path):
    result = jointed(wall(10), nonlinear={"base_tensile_strength": 0}, mesh__size=12)
    fem.save(result, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))["nonlinear"]
    assert summary["failure"]["kind"] == "topples"
    assert summary["static"] == summary["static_probes"] == summary["probes"] == {}
    assert summary["base_crack"] is summary["joints"]["base"]["max_opening"] is None

    loaded = fem.load_result(tmp_path)
    assert np.isnan(loaded.nonlinear.solid.static.stress).all() and np.isnan(
        loaded.nonlinear.joints["base"].max_opening
    )
    assert np.linalg.norm(loaded.nonlinear.frames.displacement, axis=2).max() == pytest.approx(1)
    assert loaded.headlines["failure"].place.point[0] == pytest.approx(0)  # the heel


def test_hysteretic_damping_with_open_joints_keeps_the_balance_and_is_near_its_viscous_ratio():
    keys = {"motion": {"horizontal": shaking(0.8)}, "reservoir__depth": 30, "mesh__size": 30}
    hysteretic, viscous = (jointed(damping=each, **keys).nonlinear for each in ({"hysteretic": 0.1}, {"ratio": 0.05}))
    assert hysteretic.energy.error < 1e-3
    assert hysteretic.joints["2"].opening_history[0] == viscous.joints["2"].opening_history[0]
    assert hysteretic.joints["2"].max_opening == pytest.approx(viscous.joints["2"].max_opening, rel=0.1)
    assert viscous.joints["2"].max_opening > 1e-3


def test_a_faint_record_keeps_the_balance_of_energy_and_moves_the_dam_in_proportion():
    keys = {"reservoir__depth": 30, "loads__temperature": -5, "mesh__size": 30}
    faint, fainter = (jointed(motion={"horizontal": shaking(peak)}, **keys) for peak in (5e-4, 5e-5))
    assert faint.nonlinear.energy.error < 0.01 and "joints-unbalanced" not in [each.code for each in faint.warnings]
    sway, less = (np.abs(each.nonlinear.probes["crest"]["ux"]).max() for each in (faint, fainter))
    assert sway == pytest.approx(10 * less, rel=0.005)


def test_a_wall_that_topples_in_an_earthquake_ends_its_history_there():
    push = {"acceleration": -0.6 * np.minimum(np.arange(500) / 20, 1), "dt": 0.01, "units": "g"}
    result = jointed(wall(20), nonlinear={"base_tensile_strength": 0}, motion={"horizontal": push})
    failure = result.nonlinear.failure
    assert (failure.kind, failure.loading) == ("topples", "earthquake")
    assert failure.time == result.nonlinear.time[-1] < 5
    assert result.nonlinear.energy.error < 0.01
    assert result.verdict.passed is False


def deck_with(tmp_path, is_joint):
    nodes = bricks(arch, (2, 3, 4), is_base=is_joint).partition("*Nset, nset=base")[2]
    (tmp_path / "arch.inp").write_text(bricks(arch, (2, 3, 4), is_base=is_abutment) + "*Nset, nset=joints" + nodes)
    return {"mesh": str(tmp_path / "arch.inp"), "groups": {"joints": "joints"}}


def test_one_name_of_a_mesh_file_may_hold_several_joints(tmp_path):
    shape = deck_with(tmp_path, lambda u, v, w: w in (0.25, 0.75))
    result = jointed(shape, mesh__size=None, reservoir__depth=0, loads__temperature=-10)
    first, second = result.nonlinear.joints.values()
    assert list(result.nonlinear.joints) == ["joints.1", "joints.2"]
    assert first.points[:, 2].max() < 0 < second.points[:, 2].min()
    assert first.max_opening == pytest.approx(second.max_opening, rel=0.1) and first.max_opening > 1e-4


def test_joints_that_cross_are_refused(tmp_path):
    shape = deck_with(tmp_path, lambda u, v, w: w == 0.5 or u == 0.5)
    with pytest.raises(InputError, match="a joint meets another"):
        jointed(shape, mesh__size=None, reservoir__depth=0)
