"""The check after the earthquake, against free bodies worked by hand on a rectangular dam."""

import math

import pytest
from made_up_damage import DENSITY, DEPTH, HEIGHT, STRENGTH, WIDTH, crack, joint, stand_in, wall

import fem
from fem.constants import GRAVITY

WATER = 1000 * GRAVITY
CONCRETE = DENSITY * GRAVITY
CLOSE = 3e-3  # a crack's mouth falls between two points of the face's quadrature


def surfaces(monkeypatch, changes=None, **damage):
    stand_in(monkeypatch, **damage)
    return fem.run(wall(changes)).design.post_earthquake.surfaces


def on_crack(monkeypatch, *cracks, changes=None, **damage):
    found = [each for each in surfaces(monkeypatch, changes, cracks=cracks, **damage) if "path" in each.place.name]
    return min(found, key=lambda each: each.sliding_factor)


def factor_on_slope(upstream, downstream, friction=45):
    """The wedge above a straight crack from face to face, with uplift that falls to nothing."""
    slope = math.atan2(downstream - upstream, WIDTH)
    weight = CONCRETE * WIDTH * (HEIGHT - (upstream + downstream) / 2)
    thrust = WATER * (DEPTH - upstream) ** 2 / 2
    uplift = WATER * (DEPTH - upstream) / 2 * WIDTH / math.cos(slope)
    normal = weight * math.cos(slope) + thrust * math.sin(slope) - uplift
    shear = thrust * math.cos(slope) - weight * math.sin(slope)
    return normal * math.tan(math.radians(friction)) / abs(shear)


@pytest.mark.parametrize(("upstream", "downstream"), [(12, 12), (15, 9), (9, 10), (12, 20)])
def test_a_through_crack_is_checked_on_its_own_slope(monkeypatch, upstream, downstream):
    surface = on_crack(monkeypatch, crack((0, upstream), (WIDTH, downstream)))
    assert surface.sliding_factor == pytest.approx(factor_on_slope(upstream, downstream), rel=CLOSE)
    assert surface.inclination == pytest.approx(math.degrees(math.atan2(downstream - upstream, WIDTH)))
    assert surface.cracked_fraction == pytest.approx(1)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("upstream", "downstream"), [(9, 11), (20, 19), (15, 9)])
def test_no_factor_is_above_that_of_the_level_plane_through_a_mouth(monkeypatch, upstream, downstream, side):
    outline = [[side * x, y] for x, y in wall().dam.outline]
    changes = {"dam.outline": outline, "dam.water_side": "left" if side == 1 else "right"}
    joints = {"base": joint(toe=side * WIDTH)}
    found = surfaces(monkeypatch, changes, cracks=(crack((0, upstream), (side * WIDTH, downstream)),), joints=joints)
    ends = ((upstream, downstream), (upstream, upstream), (downstream, downstream))
    least = min(factor_on_slope(*pair) for pair in ends)
    assert min(each.sliding_factor for each in found if each.kind == "crack") == pytest.approx(least, rel=CLOSE)


def test_the_level_plane_is_cracked_as_far_as_the_crack_reaches(monkeypatch):
    rising = crack((0, 12), (8, 15), ends=("upstream", "concrete"))
    level = next(each for each in surfaces(monkeypatch, cracks=(rising,)) if "level" in each.place.name)
    flat = on_crack(monkeypatch, crack((0, 12), (8, 12), ends=("upstream", "concrete")))
    assert level.sliding_factor == pytest.approx(flat.sliding_factor, rel=0.02)


def test_a_sealed_toe_keeps_the_full_pressure_in_a_through_crack(monkeypatch):
    changes = {"stability.through_crack_uplift": "full"}
    surface = on_crack(monkeypatch, crack((0, 12), (WIDTH, 12)), changes=changes)
    assert surface.uplift == pytest.approx(WATER * (DEPTH - 12) * WIDTH, rel=CLOSE)


def test_overturning_is_about_the_downstream_mouth(monkeypatch):
    head = DEPTH - 12
    restoring = CONCRETE * WIDTH * (HEIGHT - 12) * WIDTH / 2
    overturning = WATER * head**3 / 6 + WATER * head * WIDTH / 2 * (2 * WIDTH / 3)
    surface = on_crack(monkeypatch, crack((0, 12), (WIDTH, 12)))
    assert surface.overturning_factor == pytest.approx(restoring / overturning, rel=CLOSE)


def test_a_dam_drawn_the_other_way_and_high_up_is_the_same(monkeypatch):
    outline = [[100 - x, 500 + y] for x, y in wall().dam.outline]
    changes = {"dam.outline": outline, "dam.water_side": "right"}
    reversed_crack = crack((100 - WIDTH, 509), (100, 515), ends=("downstream", "upstream"))
    surface = on_crack(monkeypatch, reversed_crack, changes=changes)
    assert surface.sliding_factor == pytest.approx(factor_on_slope(15, 9), rel=CLOSE)


def test_residual_friction_acts_on_a_crack(monkeypatch):
    changes = {"stability.residual_friction_angle": 30}
    surface = on_crack(monkeypatch, crack((0, 15), (WIDTH, 9)), changes=changes)
    assert surface.sliding_factor == pytest.approx(factor_on_slope(15, 9, friction=30), rel=CLOSE)


def test_a_crack_that_stops_short_is_full_and_leaves_cohesion(monkeypatch):
    head, length = DEPTH - 12, 8
    uplift = WATER * head * (length + (WIDTH - length) / 2)
    resistance = CONCRETE * WIDTH * (HEIGHT - 12) - uplift + STRENGTH * (WIDTH - length)
    surface = on_crack(monkeypatch, crack((0, 12), (length, 12), ends=("upstream", "concrete")))
    assert surface.uplift == pytest.approx(uplift, rel=CLOSE)
    assert surface.sliding_factor == pytest.approx(resistance / (WATER * head**2 / 2), rel=CLOSE)


def test_cracks_that_meet_are_one_surface(monkeypatch):
    first = crack((0, 15), (12, 11.4), ends=("upstream", "concrete"))
    second = crack((WIDTH, 9), (10.3, 11.91), ends=("downstream", "crack"))
    branch = crack((6, 13.2), (7, 8), ends=("crack", "concrete"))
    surface = on_crack(monkeypatch, first, second, branch)
    assert surface.sliding_factor == pytest.approx(factor_on_slope(15, 9), rel=CLOSE)


def test_the_ligament_between_two_tips_is_all_that_holds(monkeypatch):
    first = crack((0, 12), (9, 12), ends=("upstream", "concrete"))
    second = crack((WIDTH, 13), (11, 13), ends=("downstream", "concrete"))
    surface = on_crack(monkeypatch, first, second)
    assert surface.cracked_fraction == pytest.approx(0.9, abs=0.01)


def test_a_ligament_that_leads_to_a_through_crack_keeps_no_water_out(monkeypatch):
    cracks = (crack((0, 12), (WIDTH, 12)), crack((0, 16), (1, 16), ends=("upstream", "concrete")))
    through, stepped = (each for each in surfaces(monkeypatch, cracks=cracks) if "path" in each.place.name)
    assert stepped.uplift == pytest.approx(through.uplift, rel=0.1)
    bond = stepped.sliding_factor * stepped.shear - stepped.normal_force
    assert bond == pytest.approx(STRENGTH * math.hypot(1, 4), rel=0.01)  # the ligament's whole length


def test_a_crack_may_go_on_along_the_broken_base(monkeypatch):
    rising = crack((10, 0), (WIDTH, 2), ends=("joint", "downstream"))
    surface = on_crack(monkeypatch, rising, joints={"base": joint(broken=10.1)})
    assert surface.path[[0, -1]].ravel() == pytest.approx([0, 0, WIDTH, 2], abs=1e-6)
    assert surface.cracked_fraction == pytest.approx(1)


def test_zones_galleries_and_anchors_are_in_the_block(monkeypatch):
    changes = {
        "dam.zone": [{"name": "top", "outline": [[0, 25], [WIDTH, 25], [WIDTH, 30], [0, 30]], "density": 2000}],
        "dam.openings": [[[4, 15], [7, 15], [7, 19], [4, 19]]],
        "anchor": [{"head": [3, 30], "tip": [3, -10], "force": 1e6}, {"head": [9, 30], "tip": [9, 20], "force": 2e6}],
    }
    weight = GRAVITY * (DENSITY * (13 * WIDTH - 12) + 2000 * 5 * WIDTH)
    surface = on_crack(monkeypatch, crack((0, 12), (WIDTH, 12)), changes=changes)
    assert surface.normal_force + surface.uplift == pytest.approx(weight + 1e6, rel=1e-5)


def test_the_base_and_a_joint_lose_their_cohesion_where_they_broke(monkeypatch):
    tables = [
        {"level": 0, "friction_angle": 40, "cohesion": 3e5, "tensile_strength": 3e6},
        {"level": 18, "name": "lift", "friction_angle": 50, "cohesion": 1e6},
    ]
    changes = {"joint": tables, "stability.residual_friction_angle": 35, "dam.fracture_energy": None}
    base, lift = surfaces(monkeypatch, changes, joints={"base": joint(broken=2.1), "lift": joint(18, broken=21)})
    friction = math.tan(math.radians(35))
    length = 2.25  # half way to the first point that holds
    normal = CONCRETE * WIDTH * HEIGHT - WATER * DEPTH * (length + (WIDTH - length) / 2)
    assert base.sliding_factor == pytest.approx((normal * friction + 3e5 * (WIDTH - length)) / (WATER * DEPTH**2 / 2))
    assert lift.sliding_factor == pytest.approx(factor_on_slope(18, 18, friction=35))


def test_a_locked_base_is_not_checked(monkeypatch):
    changes = {"joint": [{"level": 18, "friction_angle": 50}], "dam.fracture_energy": None}
    assert [each.kind for each in surfaces(monkeypatch, changes, joints={"base": joint(), "a": joint(18)})] == ["joint"]


def test_a_level_crack_is_the_same_as_a_joint_under_every_load(monkeypatch):
    """The two are worked out apart: by polygons, and by the strips of the stability check."""
    changes = {
        "dam.outline": [[0, 0], [40, 0], [40, 6], [37, 6], [37, 3], [28, 3], [6, 25], [8, 30], [-2, 30], [0, 26]],
        "loads": {"tailwater": 14, "silt_depth": 16, "ice": 1e5},
        "joint": [{"level": 11, "friction_angle": 45}],
    }
    joints = {"base": joint(toe=40), "lift": joint(11, broken=21)}
    _, lift, path = surfaces(monkeypatch, changes, cracks=(crack((0, 11), (20, 11)),), joints=joints)
    for name in ("normal_force", "shear", "uplift", "sliding_factor", "overturning_factor", "resultant"):
        assert getattr(path, name) == pytest.approx(getattr(lift, name), rel=1e-4)
