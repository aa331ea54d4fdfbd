"""The small arch with its joints free, against CalculiX's contact and against stepping every unknown."""

from fem.pipeline.dam.solve import solve_dam
from fem.results.nonlinear import Nonlinear
from fem.validation.comparison import Outcome, Row, comparison
from fem.validation.jointed.small_arch import CASES, DURATION, peak_values, small_arch, static_values
from fem.validation.nonlinear.linear_limit import ENERGY_TOLERANCE
from fem.validation.references.peers import peer_rows, peer_source


@comparison("Arch joints in winter", "cross-check", peer_source("arch-winter-keys"))
def arch_joints_in_winter() -> Outcome:
    """An arch 100 m high with four joints takes its weight, and then 60 m of water and a fall of 10 K. CalculiX has
    the same mesh, with face-to-face penalty contact in the joints, equations for the shear keys, and gap elements
    under a base that lifts, for which the mesh is finer. The rock is rigid but in the last case. σyy is on the crown
    at 60 m."""
    return Outcome(
        arch_rows("winter-keys", "keys")
        + arch_rows("winter-lifting", "keys, base lifts")
        + arch_rows("winter-on-rock", "keys, massless rock")
    )


@comparison("Arch joints that slide in winter", "cross-check", peer_source("arch-winter-friction"))
def arch_joints_sliding() -> Outcome:
    """The arch of `arch-joints-in-winter`, with 80 m of water, and 35° of friction in place of its keys. The
    sway depends on the path of the load, which CalculiX follows in 128 increments, with node-to-face contact. On
    the base that lifts, each block has its own nodes along the foot of its joints."""
    return Outcome(
        arch_rows("winter-friction", "friction") + arch_rows("winter-friction-lifting", "friction, base lifts")
    )


@comparison("Arch joints in an earthquake", "cross-check", peer_source("arch-shaken-keys"))
def arch_joints_shaken() -> Outcome:
    """An arch 100 m high with four joints has shear keys and Rayleigh damping. It takes 1.5 s of the Koyna record at
    1.5 times its strength, in three directions. CalculiX steps the same mesh implicitly, with gap elements between the
    nodes. Sway and stress are the dynamic parts, the latter on the crown at 60 m."""
    return Outcome(arch_rows("shaken-keys", "keys"))


@comparison("An arch of cantilevers on a base that lifts", "cross-check", peer_source("arch-shaken-cantilevers"))
def arch_cantilevers_lifting() -> Outcome:
    """The arches of `arch-joints-in-winter` and `arch-joints-shaken`, whose weight acts on free-standing blocks, and
    whose base then carries no tension. CalculiX stands the blocks in a run of their own, and that sets the clearances
    of its gap elements and keys."""
    return Outcome(arch_rows("winter-cantilevers", "winter") + arch_rows("shaken-cantilevers", "earthquake"))


@comparison(
    "Arch joints with friction or water", "cross-check", "Every unknown stepped by scripts/peers/joints_in_full.py"
)
def arch_joints_in_full() -> Outcome:
    """The arch of `arch-joints-shaken`, in the earthquakes that CalculiX cannot step: with 35° of friction; and with
    keys and 90 m of compressible water in a closed reservoir, on massless rock. The last is also built as
    cantilevers on a base that lifts, like `arch-joints`. Then its winter with friction and 60 m of water, in 128
    increments. The reference shares damfem's linear matrices, but has no reduced basis, and its own
    integration in time and solution of the contact."""
    return Outcome(
        arch_rows("shaken-friction", "friction")
        + arch_rows("shaken-in-water", "keys, water and rock")
        + arch_rows("shaken-cantilevers-in-water", "cantilevers, base lifts, water and rock")
        + arch_rows("winter-friction-low", "winter, friction")
    )


@comparison(
    "Blocks without keys on a base that lifts",
    "cross-check",
    "Every unknown stepped by scripts/peers/joints_in_full.py",
)
def arch_loose_blocks() -> Outcome:
    """The arch of `arch-joints-shaken`, built as cantilevers, with 35° of friction and a base that carries no tension.
    Each block can lift without its neighbours. The reference is that of `arch-joints-in-full`."""
    return Outcome(arch_rows("shaken-friction-lifting", "friction, base lifts"))


def compared_values(nonlinear: Nonlinear) -> dict[str, float]:
    """Those of an earthquake if there was one, and otherwise those at rest. The peers stop where the record ends."""
    shaking = nonlinear.time < DURATION + 1e-6
    openings = {name: float(joint.opening_history[shaking].max()) for name, joint in nonlinear.joints.items()}
    if len(nonlinear.time) == 1:
        return static_values(nonlinear.static_probes, openings)
    probes = {name: {key: series[shaking] for key, series in probe.items()} for name, probe in nonlinear.probes.items()}
    return peak_values(probes, openings)


def arch_rows(name: str, label: str) -> list[Row]:
    """One of the small arch's `CASES` against its peer."""
    case = small_arch(CASES[name])
    nonlinear = solve_dam(case).nonlinear
    assert nonlinear is not None
    rows = peer_rows(f"arch-{name}", label, compared_values(nonlinear))
    if case.motion:
        rows.append(Row(f"{label}: imbalance of energy", 0.0, nonlinear.energy.error, ENERGY_TOLERANCE, scale=1.0))
    return rows
