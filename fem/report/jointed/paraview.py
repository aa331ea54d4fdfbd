"""A 3D dam whose joints open, for ParaView: its body in one file, and its joints as triangles in another.

`joint` counts the joints from 1, in the order of nonlinear-joints.csv.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from fem.arrays import Array
from fem.progress import step
from fem.recovery.principal import principal_stresses
from fem.report.common.vtu import write_collection, write_vtu
from fem.report.dam.paraview import envelope_data
from fem.report.jointed.readings import JointReading, joint_readings
from fem.report.nonlinear.readings import is_shaken
from fem.results.analyses import DamSolution
from fem.results.body import STRESS_NAMES
from fem.results.nonlinear import Frames, Nonlinear

FIELDS = "nonlinear.vtu"
JOINTS = "nonlinear-joints.vtu"
SERIES = "nonlinear-series"
JOINT_SERIES = "nonlinear-joints-series"


def write_jointed_fields(result: DamSolution, folder: Path) -> None:
    """The static state, the envelopes and the states at the peaks; the joints; and any time series.

    Of a dam that cannot stand, there is only the displacement with which it begins to go.
    """
    nonlinear, body = result.nonlinear, result.body
    assert nonlinear is not None and nonlinear.solid is not None
    frames, solid = nonlinear.frames, nonlinear.solid
    if not nonlinear.stands_at_rest:
        write_vtu(folder / FIELDS, body.points, body.cells, {"mechanism": frames.displacement[0]})
        return

    data = {"singular": body.singular, **_state("static", frames, 0), **envelope_data("static", solid.static_envelope)}
    if is_shaken(nonlinear):
        data |= envelope_data("nonlinear", solid.envelope)
        for name, time in solid.instants.items():
            data |= _state(f"at_{name}_peak_total", frames, int(np.abs(frames.time - time).argmin()))
    write_vtu(folder / FIELDS, body.points, body.cells, data, cell_data={"zone": body.zone})

    joints = joint_readings(nonlinear)
    at_points = {
        "static_opening": [joint.static_openings for joint in joints],
        "greatest_opening": [joint.response.openings for joint in joints],
        "greatest_slip": [joint.slips for joint in joints],
        "greatest_bearing": [joint.bearing for joint in joints],
    }
    _write_joints(folder / JOINTS, joints, {name: np.concatenate(values) for name, values in at_points.items()})
    if result.case.report.time_series and is_shaken(nonlinear):
        _write_series(result, nonlinear, joints, folder)


def _write_series(result: DamSolution, nonlinear: Nonlinear, joints: Sequence[JointReading], folder: Path) -> None:
    """Each frame of the body and of the joints, with the two .pvd files that play them."""
    frames = nonlinear.frames
    files = [f"step-{index:05d}.vtu" for index in range(len(frames.time))]
    for series in (SERIES, JOINT_SERIES):
        (folder / series).mkdir()
        write_collection(
            folder / f"{series}.pvd", zip(frames.time, (f"{series}/{each}" for each in files), strict=True)
        )
    for index, file in enumerate(files):
        step("Writing the nonlinear series", index / len(files))
        write_vtu(folder / SERIES / file, result.body.points, result.body.cells, _state("total", frames, index))
        _write_joints(folder / JOINT_SERIES / file, joints, {"opening": frames.openings[index]})


def _state(prefix: str, frames: Frames, index: int) -> dict[str, Array]:
    stress = frames.stress[index]
    largest, smallest = principal_stresses(stress)
    fields = {"displacement": frames.displacement[index], "tension": largest, "compression": smallest}
    fields |= dict(zip(STRESS_NAMES[3], stress.T, strict=True))
    return {f"{prefix}_{name}": values for name, values in fields.items()}


def _write_joints(path: Path, joints: Sequence[JointReading], point_data: Mapping[str, Array]) -> None:
    points, facets, numbers = [], [], []
    first_point = 0
    for number, joint in enumerate(joints, 1):
        response = joint.response
        assert response.facets is not None
        points.append(response.points)
        facets.append(first_point + response.facets)
        numbers.append(np.full(len(response.facets), number))
        first_point += len(response.points)
    write_vtu(path, np.concatenate(points), np.concatenate(facets), point_data, {"joint": np.concatenate(numbers)})
