"""The earthquake of a case: [motion] and [spectrum]."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictInt, model_validator

from fem.case.table import Acceleration, File, Frequency, Number, Table, Time, listed
from fem.units import factor

Direction = Literal["horizontal", "vertical", "cross"]
DIRECTIONS: tuple[Direction, ...] = ("horizontal", "vertical", "cross")  # the axes x, y and z
BuiltIn = Literal["koyna"]


def _acceleration_unit(unit: str) -> str:
    factor(unit, "m/s^2")
    return unit


def _distinct(directions: tuple[Direction, ...]) -> tuple[Direction, ...]:
    if not directions:
        raise ValueError('should name at least one direction, such as ["horizontal"]')
    return tuple(direction for direction in DIRECTIONS if direction in directions)


AccelerationUnit = Annotated[str, AfterValidator(_acceleration_unit)]
Directions = Annotated[tuple[Direction, ...], BeforeValidator(listed), AfterValidator(_distinct)]
Factor = Annotated[Number, Field(ge=-1e6, le=1e6)]
DampingRatio = Annotated[Number, Field(ge=0, lt=1)]


class Processing(Table):
    """What is done to a record before it is scaled, in this order. A component's own value wins over [motion]'s."""

    trim: tuple[Annotated[Time, Field(ge=0)], Time] | None = None
    """Keep only this part, [start, end] in seconds from the first sample. The start becomes time zero."""
    high_pass: Annotated[Frequency, Field(gt=0)] | None = None
    """Remove what is slower than this, in Hz, with a zero-phase Butterworth filter."""
    low_pass: Annotated[Frequency, Field(gt=0)] | None = None
    """Remove what is faster than this, in Hz, with a zero-phase Butterworth filter."""
    baseline: Literal["none", "mean", "linear", "quadratic"] | None = None
    """Subtract a baseline: "mean" brings the final velocity to zero, "linear" the final displacement too, and
    "quadratic" also the mean displacement."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.trim and self.trim[1] <= self.trim[0]:
            raise ValueError(f"trim = {list(self.trim)} should be [start, end], with the end after the start")
        if self.high_pass and self.low_pass and self.high_pass >= self.low_pass:
            raise ValueError(f"high_pass = {self.high_pass:g} Hz should be below low_pass = {self.low_pass:g} Hz")
        return self


class Component(Processing):
    """The ground's acceleration along one axis. With neither `file` nor `record` it adjusts [motion]'s record."""

    file: File | None = None
    """The accelerogram, in any format that `damfem record` reads."""
    record: BuiltIn | None = None
    """A built-in record, in place of `file`."""
    column: StrictInt | str | None = None
    """The column or channel of a file that has several: its name, or its number from 1 (a time column counts).
    "all" reads a table row by row as one record."""
    units: AccelerationUnit | None = None
    """The file's unit of acceleration, such as "g" or "cm/s^2", if the file does not state it."""
    dt: Annotated[Time, Field(gt=0)] | None = None
    """The file's time step, s, if the file does not state it."""
    pga: Annotated[Acceleration, Field(gt=0)] | None = None
    """Scale the record to this peak acceleration, such as "0.3 g"."""
    psa: Annotated[Acceleration, Field(gt=0)] | None = None
    """Scale the record to this pseudo-spectral acceleration at `psa_period`."""
    psa_period: Annotated[Time, Field(gt=0)] | None = None
    """The period at which `psa` is met, s."""
    psa_damping: DampingRatio = 0.05
    """The damping ratio at which `psa` is met."""
    scale: Factor = 1.0
    """A factor on the record, applied after `pga` or `psa`. A negative one reverses it."""
    flip: bool = False
    """Reverse the record's sign."""

    @model_validator(mode="before")
    @classmethod
    def _from_file_name(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str | Path) else value

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        if self.file and self.record:
            raise ValueError("give file or record, not both")
        if self.pga and self.psa:
            raise ValueError("give pga or psa, not both")
        if (self.psa is None) != (self.psa_period is None):
            raise ValueError("psa and psa_period go together: give both")
        return self


class Motion(Processing):
    """The free-field acceleration of the ground."""

    record: BuiltIn | None = None
    """A built-in record, with all its components. It is set aside, whole, once any component names a `file`."""
    horizontal: Component | None = None
    """Along the stream (x), positive downstream."""
    vertical: Component | None = None
    """Positive up (y)."""
    cross: Component | None = None
    """Across the valley (z), for 3D models."""
    directions: Directions | None = None
    """Use only these components, such as ["horizontal"]. By default all are used."""
    scale: Factor = 1.0
    """A factor on every component, on top of its own scaling."""

    @property
    def components(self) -> dict[Direction, Component]:
        """The components in use, each naming its own file or built-in record."""
        given = {direction: part for direction in DIRECTIONS if (part := getattr(self, direction))}
        if self.record and not any(part.file for part in given.values()):
            given = dict.fromkeys(DIRECTIONS[:2], Component()) | given
            given = {key: part.model_copy(update={"record": part.record or self.record}) for key, part in given.items()}
        return {key: part for key, part in given.items() if key in (self.directions or DIRECTIONS)}

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        components = self.components
        for direction, part in components.items():
            if not (part.file or part.record):
                hint = f', or record = "{self.record}" to pair that earthquake with your file' if self.record else ""
                raise ValueError(f"{direction} names no record: give it a file{hint}")
        if missing := [direction for direction in self.directions or () if direction not in components]:
            raise ValueError(f'directions includes "{missing[0]}", which has no record')
        if not components:
            raise ValueError('needs record = "koyna", or a component such as horizontal = { file = "record.AT2" }')
        return self


_SOURCE_KEYS = {"table": ("file",), "is1893": ("zone_factor", "soil"), "ec8": ("pga", "ground")}


class Spectrum(Table):
    """The spectrum of a response-spectrum analysis, and how its modes are combined."""

    source: Literal["record", "table", "is1893", "ec8"] = "record"
    """The spectrum of [motion], a table in `file`, IS 1893:2016, or Eurocode 8 (2004)."""
    directions: Directions | None = None
    """The directions shaken. By default, each that has a record; for a table or a code, the horizontal alone."""
    combination: Literal["cqc", "srss"] = "cqc"
    """The rule that combines the modes."""
    missing_mass: bool = True
    """Add the static response of the mass that the computed modes leave out."""
    scale: Annotated[Number, Field(gt=0)] = 1.0
    """A factor on the spectrum."""
    vertical_ratio: Annotated[Number, Field(gt=0)] = 2 / 3
    """Table and codes: the vertical spectrum over the horizontal, when `directions` includes "vertical"."""
    file: File | None = None
    """Table: a text file of periods (or frequencies, headed Hz) and pseudo-accelerations."""
    column: StrictInt | str | None = None
    """Table: the column of accelerations if there are several, by name or by number from 1."""
    units: AccelerationUnit | None = None
    """Table: the unit of acceleration, if the file does not state it."""
    damping: DampingRatio | None = None
    """Table: the damping ratio it was drawn for. If given, it is corrected to each mode's; if not, used as it is."""
    zone_factor: Annotated[Number, Field(gt=0, le=2)] | None = None
    """IS 1893: Z. The spectrum is (Z/2)·(I/R)·Sa/g."""
    soil: Literal["rock", "medium", "soft"] | None = None
    """IS 1893: the kind of ground."""
    reduction: Annotated[Number, Field(gt=0)] = 1.0
    """IS 1893: the response reduction factor R."""
    importance: Annotated[Number, Field(gt=0)] = 1.0
    """Both codes: the importance factor."""
    pga: Annotated[Acceleration, Field(gt=0)] | None = None
    """Eurocode 8: the reference peak acceleration on ground A, such as "0.25 g"."""
    ground: Literal["A", "B", "C", "D", "E"] | None = None
    """Eurocode 8: the ground type."""
    type: Literal[1, 2] = 1
    """Eurocode 8: the spectrum's type; 2 is for small earthquakes."""

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if missing := [key for key in _SOURCE_KEYS.get(self.source, ()) if getattr(self, key) is None]:
            raise ValueError(f'source = "{self.source}" needs {" and ".join(missing)}')
        if "source" not in self.model_fields_set:
            for source, keys in _SOURCE_KEYS.items():
                if given := [key for key in keys if getattr(self, key) is not None]:
                    raise ValueError(f'{given[0]} is given but source is not: add source = "{source}"')
        return self
