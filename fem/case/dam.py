"""The [dam] table: the shape of the dam and its concrete."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, TypeAdapter, ValidationInfo, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from fem.case.axes import Axes
from fem.case.body import Arch, Canyon
from fem.case.height import refuse_impossible_height
from fem.case.polygon import check_openings, clean_polygon
from fem.case.sampled import Sampled
from fem.case.shape_files import Layers, OutlineFile, read_shape_files
from fem.case.table import Count, Density, Expansion, File, ForcePerLength, Number, Point, Stress, Table, UnitWeight
from fem.constants import GRAVITY
from fem.units import to_si

_LEAST_SAMPLED = 8  # points of an outline that was taken at even steps

Polygon = Annotated[tuple[Point, ...], AfterValidator(clean_polygon)]
STRENGTH_KEYS = ("tensile_strength", "dynamic_tensile_strength", "compressive_strength", "fracture_energy")

Names = str | tuple[str, ...]


@cache
def _points_reader() -> TypeAdapter[tuple[Point, ...]]:
    """It is built when first needed, and once: a study validates its dam for every run."""
    return TypeAdapter(tuple[Point, ...])


class Material(Table):
    """An isotropic elastic solid."""

    youngs_modulus: Stress | None = Field(None, gt=0)
    """Young's modulus, Pa."""
    poisson_ratio: Number | None = Field(None, ge=0, lt=0.5)
    """Poisson's ratio."""
    density: Density | None = Field(None, gt=0)
    """Mass density, kg/m³."""
    unit_weight: UnitWeight | None = Field(None, gt=0, exclude=True)
    """Weight per volume, N/m³, in place of `density`."""

    @model_validator(mode="before")
    @classmethod
    def _weight_to_density(cls, data: Any) -> Any:
        if not isinstance(data, dict) or data.get("unit_weight") is None:
            return data
        if data.get("density") is not None:
            raise ValueError("give `density` or `unit_weight`, not both")
        try:
            density = to_si(data["unit_weight"], "N/m^3") / GRAVITY
        except ValueError:
            return data  # the field's own check reports it, under its own key
        return {**data, "density": density, "unit_weight": None}

    def require(self, *keys: str) -> None:
        """Raise ValueError unless all these keys are given."""
        missing = [f"`{key}`" for key in keys if getattr(self, key) is None]
        if missing:
            raise ValueError(f"{' and '.join(missing)} must be given")


class Zone(Material):
    """A part of the dam in other concrete. A key left out takes the dam's value; a later zone covers an earlier."""

    name: str = Field(min_length=1)
    """The zone's name."""
    outline: Polygon | None = None
    """A polygon, or a table file of its corners; the zone is the part of the dam inside it."""
    layer: str | None = None
    """With a DXF drawing in `dam.outline`: the layer whose one loop is this zone's outline."""
    group: str | None = None
    """With `dam.mesh`: the group of elements that is this zone."""
    tensile_strength: Stress | None = Field(None, gt=0)
    """Tensile strength, Pa."""
    dynamic_modulus: Stress | None = Field(None, gt=0)
    """Young's modulus in an earthquake, Pa. Default: the zone's static one, times the dam's dynamic over static."""
    dynamic_tensile_strength: Stress | None = Field(None, gt=0)
    """Tensile strength in an earthquake, Pa. Default: the zone's own `tensile_strength`; without that, the dam's
    strength in an earthquake."""
    compressive_strength: Stress | None = Field(None, gt=0)
    """Compressive strength, as a size, Pa."""
    fracture_energy: ForcePerLength | None = Field(None, gt=0)
    """The work that opens a unit area of crack, N/m. It needs `dam.fracture_energy`."""
    thermal_expansion: Expansion | None = Field(None, ge=0)
    """Coefficient of linear thermal expansion, 1/K."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.layer is not None:  # once it is read, its loop is the outline
            raise ValueError(f"zone {self.name!r}: `layer` stands in place of `outline`, with a DXF `dam.outline`")
        if (self.outline is None) == (self.group is None):
            raise ValueError(f"zone {self.name!r} needs either `outline` or `group`")
        return self


class Groups(Table):
    """What the groups of a mesh file are called, where not by these keys' own names. Each is a name or a list."""

    dam: Names | None = None
    """The dam's elements."""
    base: Names | None = None
    """The dam's contact with the rock, or the rock's elements."""
    upstream: Names | None = None
    """The upstream face; found from the shape if there is no such group."""
    downstream: Names | None = None
    """The downstream face; found from the shape if there is no such group."""
    water: Names | None = None
    """The water's elements; the water is built if there is no such group, or with `[]`."""
    wet_face: Names | None = None
    """Where water and dam meet; found from the shared nodes if there is no such group."""
    joints: Names | None = None
    """The contraction joints, as surfaces inside a solid dam. There are none unless they are named here."""


class Dam(Material):
    """The dam. Its shape is one of `outline`, `arch` and `mesh`."""

    outline: Polygon | None = None
    """The section's corners as `[x, y]`, in either direction; a CSV file or workbook of them; or a DXF drawing."""
    sheet: Count | str | None = None
    """The workbook's sheet that holds the outline, by name or number."""
    layers: Layers | None = None
    mesh: File | None = None
    """A Gmsh `.geo` or `.msh` file, or an Abaqus `.inp` file."""
    groups: Groups = Groups()
    axes: Axes | None = None
    arch: Arch | None = None
    canyon: Canyon | None = None
    length_unit: str | None = None
    """The unit of the mesh, drawing or table file, and of bare lengths in `outline`, `base`, `openings`, `arch`,
    `canyon` and zones' outlines."""
    water_side: Literal["left", "right"] = "left"
    """The side of the drawing on which the reservoir lies. A positive horizontal record acts downstream either way."""
    base: tuple[Point, Point] | None = None
    """The heel and the toe, two points on the outline; needed only where the base is stepped or keyed."""
    openings: tuple[Polygon, ...] = ()
    """Galleries and other holes, each a polygon inside the outline, or a table file of its corners. They are added to
    those of a DXF drawing; `[]` leaves those out too."""
    zone: tuple[Zone, ...] = ()
    plane: Literal["stress", "strain"] = "stress"
    """The 2D idealisation, of the rock too."""
    tensile_strength: Stress | None = Field(None, gt=0)
    """Tensile strength, Pa, against which peak tension is reported."""
    dynamic_modulus: Stress | None = Field(None, gt=0)
    """Young's modulus in an earthquake, Pa. Default: `youngs_modulus`."""
    dynamic_tensile_strength: Stress | None = Field(None, gt=0)
    """Tensile strength in an earthquake, Pa. Default: `tensile_strength`."""
    compressive_strength: Stress | None = Field(None, gt=0)
    """Compressive strength, as a size, Pa."""
    fracture_energy: ForcePerLength | None = Field(None, gt=0)
    """The work that opens a unit area of crack, N/m. With it, the concrete cracks in the `nonlinear` analysis."""
    thermal_expansion: Expansion | None = Field(None, ge=0)
    """Coefficient of linear thermal expansion, 1/K. `loads.temperature` needs it."""

    _outline_file: OutlineFile = PrivateAttr(default=OutlineFile())
    _sampled: Sampled = PrivateAttr(default=Sampled())

    @model_validator(mode="wrap")
    @classmethod
    def _geometry_in_metres(cls, data: Any, validate: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(data, dict):
            return validate(data)
        data = dict(data)
        unit = data.get("length_unit")
        if unit is not None:
            data |= _scaled_geometry(data, metres_per_unit=to_si(f"1 {unit}", "m"))
            if data.get("mesh") is None:
                data["length_unit"] = None  # the case holds metres from here on, and must load again unchanged
        outline_file = read_shape_files(data, unit, info)

        dam = validate(data)
        dam._outline_file = outline_file
        if dam.outline is not None and len(data["outline"]) >= _LEAST_SAMPLED:
            dam._sampled = Sampled.of(_points_reader().validate_python(data["outline"]))
        if dam.height is not None:
            refuse_impossible_height(dam.height, unit, "its shape")
        return dam

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self.require("youngs_modulus", "poisson_ratio", "density")
        self._check_shape()
        self._check_keys_of_files()
        self._check_zones_and_openings()
        return self

    def _check_shape(self) -> None:
        shapes = [shape for shape in (self.outline, self.mesh, self.arch) if shape is not None]
        if len(shapes) != 1:
            raise ValueError("give exactly one of `outline`, `arch` and `mesh`")
        if self.mesh and self.canyon:
            raise ValueError("`canyon` belongs to an `outline` or an `arch`; a `mesh` has its own shape")
        if self.arch is None:
            return
        if (self.arch.angle is None) == (self.canyon is None):
            raise ValueError("an arch ends at `arch.angle` or on the walls of `canyon`: give one of the two")
        if self.canyon is not None and self.canyon.joints is not None:
            raise ValueError("`canyon.joints` are a gravity dam's; those of an arch are `arch.joints`")
        has_sliding_sides = self.canyon is not None and self.canyon.sides == "sliding"
        if self.zone or has_sliding_sides:
            raise ValueError('`zone` and `canyon.sides = "sliding"` are not supported with `arch`')

    def _check_keys_of_files(self) -> None:
        """`layers` and `sheet` are taken away as their file is read, so any that are left have no file."""
        if self.layers is not None:
            raise ValueError("`layers` belongs to an `outline` that names a DXF drawing")
        if self.sheet is not None:
            raise ValueError("`sheet` belongs to an `outline` that names a workbook")
        if self.groups.joints and self.mesh is None:
            raise ValueError("`groups.joints` belongs to a `mesh`; other dams take `arch.joints` or `canyon.joints`")
        if self.axes is None:
            return
        if self.mesh is None:
            raise ValueError("`axes` belongs to a `mesh`; any other shape has y up, and `water_side` places its water")
        if self.water_side == "right" and self.axes.downstream not in (None, "-x"):
            raise ValueError(
                f'`axes.downstream` = "{self.axes.downstream}" already says where the water is: remove `water_side`'
            )

    def _check_zones_and_openings(self) -> None:
        zone_names = {zone.name for zone in self.zone}
        if len(zone_names) < len(self.zone):
            raise ValueError("two zones have the same name")
        if self.outline:
            check_openings(self.outline, self.openings)
        elif self.openings or self.base:
            raise ValueError("`openings` and `base` belong to an `outline`")
        for zone in self.zone:
            if (zone.group is None) != (self.mesh is None):
                raise ValueError("a zone takes `group` with `dam.mesh`, and `outline` otherwise")

    def without_strengths(self) -> str:
        """The table as JSON, less the strengths and the thermal expansion, on which no matrix depends."""
        keys = {*STRENGTH_KEYS, "thermal_expansion"}
        left_out: Any = dict.fromkeys(keys, True) | {"zone": {"__all__": keys}}
        return self.model_dump_json(exclude=left_out)

    @property
    def outline_file(self) -> OutlineFile:
        """What is remembered of the drawing or workbook that gave the outline."""
        return self._outline_file

    @property
    def sampled(self) -> Sampled:
        """What is remembered of an outline whose points pass by a corner."""
        return self._sampled

    @property
    def height(self) -> float | None:
        """From the lowest point to the crest, m; None for a dam in a mesh file."""
        elevations = self.arch.elevation if self.arch else [y for _, y in self.outline or ()]
        return max(elevations) - min(elevations) if elevations else None

    @property
    def has_joints(self) -> bool:
        """Whether it has contraction joints."""
        return any(table is not None and table.joints for table in (self.arch, self.canyon, self.groups))

    @property
    def downstream(self) -> int:
        """The sign of x that points downstream."""
        return 1 if self.water_side == "left" else -1


def _scaled_geometry(dam: dict[str, Any], metres_per_unit: float) -> dict[str, Any]:
    """The keys of an unvalidated [dam] table that hold lengths, with their bare numbers in metres."""
    geometry: dict[str, Any] = {}
    for key in ("outline", "base", "openings"):
        if key in dam:
            geometry[key] = _scaled(dam[key], metres_per_unit)

    if isinstance(dam.get("zone"), list | tuple):
        geometry["zone"] = []
        for zone in dam["zone"]:
            if isinstance(zone, dict):
                zone = {**zone, "outline": _scaled(zone.get("outline"), metres_per_unit)}
            geometry["zone"].append(zone)

    for table in ("arch", "canyon"):
        if isinstance(dam.get(table), dict):
            geometry[table] = dict(dam[table])
            for key, value in dam[table].items():
                is_list_of_stations = table == "canyon" and isinstance(value, list | tuple)
                if key != "angle" and (key != "joints" or is_list_of_stations):
                    geometry[table][key] = _scaled(value, metres_per_unit)
    return geometry


def _scaled(value: Any, metres_per_unit: float) -> Any:
    """A length, or nested lists of them, with each bare number in metres. Anything else is left for validation."""
    if isinstance(value, list | tuple):
        return [_scaled(item, metres_per_unit) for item in value]
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return value
    if not isinstance(value, str):
        return value * metres_per_unit
    try:
        return float(value) * metres_per_unit
    except ValueError:
        return value  # it has a unit of its own, or names a file
