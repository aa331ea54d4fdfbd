"""Quadratic meshes and their nodal fields as VTK XML files, for ParaView.

meshio writes the same format, but importing it takes several times as long as this module takes to write a run.
"""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

import numpy as np

from fem.arrays import Array, Indices

_CELL_TYPES = {6: 22, 10: 24}  # by nodes: VTK_QUADRATIC_TRIANGLE, VTK_QUADRATIC_TETRA
_NUMBER_TYPES = {"<f8": "Float64", "<f4": "Float32", "<i4": "Int32", "|u1": "UInt8"}
_OPENING = '<?xml version="1.0"?>\n<VTKFile type="{}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n'


def write_vtu(
    path: Path,
    points: Array,
    cells: Indices,
    point_data: Mapping[str, Array],
    cell_data: Mapping[str, Array] | None = None,
) -> None:
    """Write one mesh. Points and vectors in 2D get a third component of zero, which ParaView's filters expect."""
    count, nodes = cells.shape
    parts = [
        _OPENING.format("UnstructuredGrid"),
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{count}">\n<Points>\n',
        _array("points", points, "<f8"),
        "</Points>\n<Cells>\n",
        _array("connectivity", cells.ravel(), "<i4"),
        _array("offsets", nodes * np.arange(1, count + 1), "<i4"),
        _array("types", np.full(count, _CELL_TYPES[nodes]), "|u1"),
        "</Cells>\n",
    ]
    for tag, data in (("PointData", point_data), ("CellData", cell_data or {})):
        arrays = [_array(name, values, "<f4" if values.dtype.kind == "f" else "<i4") for name, values in data.items()]
        parts += [f"<{tag}>\n", *arrays, f"</{tag}>\n"]
    with path.open("w", encoding="utf-8") as file:
        file.writelines([*parts, "</Piece></UnstructuredGrid>\n</VTKFile>\n"])


def write_collection(path: Path, steps: Iterable[tuple[float, str]]) -> None:
    """Write the .pvd file that plays these (time, file) pairs."""
    lines = "".join(f'<DataSet timestep="{time:.9g}" file="{escape(name)}"/>\n' for time, name in steps)
    path.write_text(f"{_OPENING.format('Collection')}<Collection>\n{lines}</Collection>\n</VTKFile>\n", "utf-8")


def _array(name: str, values: Array, number_type: str) -> str:
    if values.shape[1:] == (2,):
        values = np.pad(values, ((0, 0), (0, 1)))
    data = values.astype(number_type).tobytes()
    text = b64encode(len(data).to_bytes(8, "little") + data).decode()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    attributes = f'type="{_NUMBER_TYPES[number_type]}" Name="{escape(name)}"{components}'
    return f'<DataArray {attributes} format="binary">{text}</DataArray>\n'
