"""The [dam] table: the shape of the dam and its concrete."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from fem.case.body import Arch, Canyon
from fem.case.polygon import check_openings, clean_polygon
from fem.case.table import Density, File, Number, Point, Stress, Table, UnitWeight, beside_case
from fem.constants import GRAVITY
from fem.text import read_points
from fem.units import to_si

Polygon = Annotated[tuple[Point, ...], AfterValidator(clean_polygon)]
Names = str | tuple[str, ...]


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
        if isinstance(data, dict) and data.get("unit_weight") is not None:
            if data.get("density") is not None:
                raise ValueError("give `density` or `unit_weight`, not both")
            try:
                density = to_si(data["unit_weight"], "N/m^3") / GRAVITY
            except ValueError:
                return data  # the field's own check reports it, under its own key
            return {**data, "density": density, "unit_weight": None}
        return data

    def require(self, *keys: str) -> None:
        if missing := [f"`{key}`" for key in keys if getattr(self, key) is None]:
            raise ValueError(f"{' and '.join(missing)} must be given")


class Zone(Material):
    """A part of the dam in other concrete. A key left out takes the dam's value; a later zone covers an earlier."""

    name: str = Field(min_length=1)
    """The zone's name."""
    outline: Polygon | None = None
    """A polygon; the zone is the part of the dam inside it."""
    group: str | None = None
    """With `dam.mesh`: the group of elements that is this zone."""
    tensile_strength: Stress | None = Field(None, gt=0)
    """Tensile strength, Pa."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if (self.outline is None) == (self.group is None):
            raise ValueError(f"zone {self.name!r} needs either `outline` or `group`")
        return self


class Groups(Table):
    """What the groups of a mesh file are called, where not by these keys' own names. Each is a name or a list."""

    dam: Names | None = None
    """The dam's elements."""
    base: Names | None = None
    """The dam's contact with the rock."""
    upstream: Names | None = None
    """The upstream face; found from the shape if there is no such group."""
    downstream: Names | None = None
    """The downstream face; found from the shape if there is no such group."""
    water: Names | None = None
    """The water's elements; the water is built if there is no such group, or with `[]`."""
    wet_face: Names | None = None
    """Where water and dam meet; found from the shared nodes if there is no such group."""


class Dam(Material):
    """The dam. Its shape is one of `outline`, `arch` and `mesh`."""

    outline: Polygon | None = None
    """The section's corners as `[x, y]`, in either direction, or the name of a CSV file of them."""
    mesh: File | None = None
    """A Gmsh `.geo` or `.msh` file, or an Abaqus `.inp` file."""
    groups: Groups = Groups()
    arch: Arch | None = None
    canyon: Canyon | None = None
    length_unit: str | None = None
    """The unit of the mesh or CSV file, and of bare lengths in `outline`, `base`, `openings`, `arch`, `canyon` and
    zones' outlines."""
    water_side: Literal["left", "right"] = "left"
    """The side of the drawing on which the reservoir lies. A positive horizontal record acts downstream either way."""
    base: tuple[Point, Point] | None = None
    """The heel and the toe, two points on the outline; needed only where the base is stepped or keyed."""
    openings: tuple[Polygon, ...] = ()
    """Galleries and other holes, each a polygon inside the outline."""
    zone: tuple[Zone, ...] = ()
    plane: Literal["stress", "strain"] = "stress"
    """The 2D idealisation, of the rock too."""
    tensile_strength: Stress | None = Field(None, gt=0)
    """Tensile strength, Pa, against which peak tension is reported."""

    @model_validator(mode="before")
    @classmethod
    def _geometry_in_metres(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        data, unit = dict(data), data.get("length_unit")
        if unit is not None:
            metres = to_si(f"1 {unit}", "m")
            data |= {key: _scaled(data[key], metres) for key in ("outline", "base", "openings") if key in data}
            if isinstance(data.get("zone"), list | tuple):
                data["zone"] = [
                    {**zone, "outline": _scaled(zone.get("outline"), metres)} if isinstance(zone, dict) else zone
                    for zone in data["zone"]
                ]
            for table in ("arch", "canyon"):
                if isinstance(data.get(table), dict):
                    data[table] = {k: v if k == "angle" else _scaled(v, metres) for k, v in data[table].items()}
            if data.get("mesh") is None:
                data["length_unit"] = None  # spent: the case now holds metres, and must load again unchanged
        if isinstance(data.get("outline"), str):
            data["outline"] = read_points(beside_case(data["outline"], info), unit)
        return data

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        self.require("youngs_modulus", "poisson_ratio", "density")
        if sum(shape is not None for shape in (self.outline, self.mesh, self.arch)) != 1:
            raise ValueError("give exactly one of `outline`, `arch` and `mesh`")
        if self.mesh and self.canyon:
            raise ValueError("`canyon` belongs to an `outline` or an `arch`; a `mesh` has its own shape")
        if self.arch and (self.arch.angle is None) == (self.canyon is None):
            raise ValueError("an arch ends at `arch.angle` or on the walls of `canyon`: give one of the two")
        if self.arch and (self.zone or (self.canyon and self.canyon.sides == "sliding")):
            raise ValueError('`zone` and `canyon.sides = "sliding"` are not supported with `arch`')
        if len({zone.name for zone in self.zone}) < len(self.zone):
            raise ValueError("two zones have the same name")
        if self.outline:
            check_openings(self.outline, self.openings)
        elif self.openings or self.base:
            raise ValueError("`openings` and `base` belong to an `outline`")
        if any((zone.group is None) != (self.mesh is None) for zone in self.zone):
            raise ValueError("a zone takes `group` with `dam.mesh`, and `outline` otherwise")
        return self

    @property
    def downstream(self) -> int:
        """The sign of x that points downstream."""
        return 1 if self.water_side == "left" else -1


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list | tuple):
        return [_scaled(item, factor) for item in value]
    if isinstance(value, str):
        try:
            return float(value) * factor
        except ValueError:
            return value  # it has a unit of its own, or names a file
    return value * factor if isinstance(value, int | float) and not isinstance(value, bool) else value
