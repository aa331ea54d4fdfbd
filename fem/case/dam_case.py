"""A dam's whole case, and the rules that span its tables."""

from itertools import pairwise
from typing import Any, Self

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from fem.case.case import Case
from fem.case.combination import MOST_COMBINATIONS, Combination
from fem.case.criteria import Category, Criteria
from fem.case.dam import Dam
from fem.case.design import DESIGN_ANALYSES, JOINT_TOLERANCE, DesignTables, plane_only
from fem.case.drawing import Drawing
from fem.case.drawn_sets import DrawnSets, in_metres
from fem.case.levels import given_levels, tables_with_heights
from fem.case.nonlinear import NonlinearSettings
from fem.case.point_loads import Anchor, Mass
from fem.case.settings import Analysis, Damping, Probe, lacking_earthquake
from fem.case.site import Foundation, Loads, Reservoir
from fem.case.suite import Suite
from fem.warning import RunWarning


class DamCase(DesignTables, Case):
    """A dam with its water, rock and earthquake."""

    dam: Dam
    reservoir: Reservoir | None = None
    foundation: Foundation = Foundation()
    loads: Loads = Loads()
    damping: Damping = Damping()
    analysis: Analysis = Analysis()
    probe: tuple[Probe, ...] = ()
    mass: tuple[Mass, ...] = ()
    anchor: tuple[Anchor, ...] = ()
    combination: tuple[Combination, ...] = Field(default=(), max_length=MOST_COMBINATIONS)
    criteria: Criteria | None = None
    suite: Suite | None = None
    nonlinear: NonlinearSettings | None = None

    _drawing: Drawing = PrivateAttr(default=Drawing())
    _drawn_sets: DrawnSets = PrivateAttr(default_factory=DrawnSets)

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        for key in given_levels(self):
            if key.height not in getattr(self, key.table).model_fields_set:  # the dam's mesh file is yet to be read
                del data[key.table][key.height]
        return data

    def as_written(self) -> dict[str, Any]:
        data = super().as_written()
        for key in given_levels(self):
            data[key.table].pop(key.height, None)
        self.dam.sampled.write_back(data["dam"])
        self._drawing.write_back(data)
        self.dam.outline_file.write_back(data["dam"])
        self._drawn_sets.write_back(data)
        return data

    def with_heights(self, bottom: float, crest: float) -> Self:
        """A copy in which each elevation has its height above the dam's lowest point. The two y are in m."""
        return self.model_copy(update=tables_with_heights(self, bottom, crest))

    def levels(self) -> tuple[float, ...]:
        """The heights above the dam's lowest point at which the checks need a cut.

        Those of the `[[joint]]` tables of a mesh file are left out, since its lowest point is not known here.
        """
        heights = set(super().levels())
        if self.dam.outline is not None:
            bottom = min(y for _, y in self.dam.outline)
            heights |= {joint.level - bottom for joint in self.joint}
        return tuple(sorted(heights))

    def check_elevations(self, bottom: float, crest: float) -> None:
        """Raise a ValueError for a joint, a drains' outlet or an observed crack not on a dam between these y, in m."""
        tolerance = JOINT_TOLERANCE * (crest - bottom)
        places = [(f"joint.level: {joint.label}", joint.level) for joint in self.joint]
        if self.loads.drain_level is not None:
            places.append((f"loads.drain_level = {self.loads.drain_level:.10g} m", self.loads.drain_level))
        for crack in self.nonlinear.observed if self.nonlinear else ():
            below_crest = [level for level in crack.elevations if level != crest]  # a band may reach it
            places += [(f"nonlinear.observed: y = {level:.10g} m", level) for level in below_crest]
        for place, level in places:
            if bottom - tolerance <= level < crest:
                continue
            fault = f"is below the dam's lowest point, y = {bottom:.10g} m"
            if level >= crest:
                fault = f"is in the air, not below the crest, y = {crest:.10g} m"
            advice = "Give an elevation in the drawing's own y; a bare number is in metres"
            if 0 <= level < crest - bottom:
                advice += f". A height of {level:.10g} m above the lowest point is y = {bottom + level:.10g} m"
            raise ValueError(f"{place} {fault}. {advice}.")

    @property
    def drawing(self) -> Drawing:
        """What is remembered of the units in which the lengths were written."""
        return self._drawing

    def drawing_warnings(self) -> list[RunWarning]:
        """Of what was assumed or left out in reading a drawing, and of bare lengths beside one not in metres."""
        return [*self.dam.outline_file.warnings, *self.dam.sampled.warnings, *self._drawing.warnings()]

    @model_validator(mode="wrap")
    @classmethod
    def _placed_in_its_drawing(cls, data: Any, validate: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        case = validate(data)
        if case is data:
            return case
        case._drawing = Drawing.of(data, case.dam.outline_file.unit_like_metres)
        if case.combination:
            case.__dict__["combination"], case._drawn_sets = in_metres(case.combination, case.dam, data["dam"], info)
        elevations = [y for _, y in case.dam.outline or ()]
        if case.dam.arch:
            elevations += case.dam.arch.elevation
        if elevations:  # those of a mesh file are known once it is read
            case.__dict__.update(tables_with_heights(case, min(elevations), max(elevations)))
            case.check_elevations(min(elevations), max(elevations))
        return case

    @property
    def analyses(self) -> tuple[str, ...]:
        """The analyses to run: those asked for, less any that are left to the combinations with an earthquake."""
        if not self.combination:
            return self.asked_analyses
        tables = [name for name, table in self if table is not None]
        idle = lacking_earthquake(tables, self.spectrum.source if self.spectrum else "record")
        return tuple(name for name in self.asked_analyses if name not in idle)

    @property
    def asked_analyses(self) -> tuple[str, ...]:
        """Those of `analysis.run`, or by default each whose table is given."""
        names: list[str] = list(self.analysis.run or self._default_analyses())
        if "performance" in names and "history" not in names:  # it judges the time history's stresses
            names.append("history")
        if "nonlinear" in names and self.has_records and "history" not in names:  # it is shown beside the linear one
            names.append("history")
        if (
            "nonlinear" in names
            and "stability" not in names
            and self._gives_lifts_a_strength
            and self._base_has_friction
        ):
            names.append("stability")  # it judges the lifts that are no joints
        if self.analysis.tolerance is not None and "accuracy" not in names:
            names.append("accuracy")
        return tuple(names)

    @property
    def has_unchecked_lifts(self) -> bool:
        """Whether [stability] gives the lifts a strength that neither the nonlinear analysis nor its own check has."""
        return "nonlinear" in self.analyses and "stability" not in self.analyses and self._gives_lifts_a_strength

    @property
    def _base_has_friction(self) -> bool:
        """As far as is known before a mesh file is read."""
        bottom = min((y for _, y in self.dam.outline or ()), default=None)
        tables = [self.stability, *(joint for joint in self.joint if joint.level == bottom)]
        return any(table is not None and table.friction_angle is not None for table in tables)

    @property
    def _gives_lifts_a_strength(self) -> bool:
        """Whether [stability] gives one to every level of a section, as its own or as the base's."""
        settings = self.stability
        if settings is None or self.dam.arch is not None or self.dam.canyon is not None:
            return False
        given = (
            settings.friction_angle,
            settings.joint_friction_angle,
            settings.joint_cohesion,
            settings.joint_tensile_strength,
        )
        return any(value is not None for value in given) or bool(settings.cohesion or settings.tensile_strength)

    @property
    def has_dynamic_stresses(self) -> bool:
        """Whether the finite elements are shaken, by a record or a spectrum."""
        return "history" in self.analyses or "spectrum" in self.analyses

    @property
    def is_shaken_nonlinearly(self) -> bool:
        """Whether the nonlinear analysis runs, and has a record."""
        return "nonlinear" in self.analyses and self.has_records

    @property
    def nonlinear_settings(self) -> NonlinearSettings:
        """The [nonlinear] table, or its defaults."""
        return self.nonlinear or NonlinearSettings()

    @property
    def has_separate_blocks(self) -> bool:
        """Whether the blocks between its contraction joints move apart, under their weight or in any analysis."""
        return self.dam.has_joints and (self.loads.construction == "cantilevers" or "nonlinear" in self.analyses)

    @property
    def has_lifting_base(self) -> bool:
        """Whether it has a nonlinear analysis, in which the base can leave the rock."""
        return "nonlinear" in self.analyses and self.nonlinear_settings.base_tensile_strength is not None

    @property
    def cracks_under_records(self) -> bool:
        """Whether the concrete can crack in that analysis."""
        return self.is_shaken_nonlinearly and self.dam.fracture_energy is not None

    @property
    def category(self) -> Category:
        """The category of the case's own loads, by which it is judged if it has no combinations."""
        return "extreme" if self.has_earthquake else "usual"

    def limits(self, category: Category) -> dict[str, float]:
        """What the criteria require in a category, by key and in SI."""
        return self.criteria.limits(category) if self.criteria else {}

    @property
    def has_earthquake(self) -> bool:
        """Whether any analysis shakes the dam, by a record, a spectrum or a seismic coefficient."""
        if self.has_dynamic_stresses:
            return True
        if "stability" not in self.analyses:
            return False
        has_coefficient = self.stability is not None and self.stability.seismic_coefficient is not None
        return has_coefficient or "code" in self.analyses

    @property
    def point_load_keys(self) -> list[str]:
        """The keys that are given of those that act at a point of a section."""
        values = {
            "loads.ice": self.loads.ice,
            "loads.force": self.loads.force,
            "mass": self.mass,
            "anchor": self.anchor,
        }
        return [key for key, value in values.items() if value]

    @property
    def has_records(self) -> bool:
        """Whether it has a [motion] or a [suite]."""
        return self.motion is not None or self.suite is not None

    @property
    def spectrum_is_the_records(self) -> bool:
        """Whether a spectrum analysis would have the same earthquake as the history: the record's own, not scaled."""
        return self.spectrum is None or (self.spectrum.source == "record" and self.spectrum.scale == 1)

    @property
    def uses_records(self) -> bool:
        """Whether it has records, and an analysis that they drive."""
        run = set(self.analyses)
        spectrum_is_of_record = self.spectrum is None or self.spectrum.source == "record"
        by_spectrum = spectrum_is_of_record and bool(run & {"spectrum", "beam", "simplified"})
        return self.has_records and ("history" in run or by_spectrum)

    def _default_analyses(self) -> list[str]:
        names = ["static", "modal"]
        if self.spectrum is not None:
            names.append("spectrum")
        if self.has_records:
            names.append("history")
        if self.nonlinear is not None or self.dam.fracture_energy is not None:
            names.append("nonlinear")
        for name in DESIGN_ANALYSES:
            if getattr(self, name) is not None or (name == "stability" and self.joint):
                names.append(name)
        return names

    @model_validator(mode="before")
    @classmethod
    def _motion_or_suite(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("motion") is not None and data.get("suite") is not None:
            raise ValueError("give [motion] or [suite], not both; a factor on a suite's records is `suite.scale`")
        return data

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        if "history" in self.analyses and not self.has_records:
            raise ValueError("analysis.run: `history` needs a [motion] table")
        if "spectrum" in self.analyses and not self.has_records and self.spectrum is None:
            raise ValueError("analysis.run: `spectrum` needs a [motion] or a [spectrum] table")
        if self.loads.construction == "cantilevers" and not self.dam.has_joints:
            raise ValueError(
                'loads.construction = "cantilevers" needs a 3D dam with contraction joints: give dam.arch.joints, '
                "dam.canyon.joints or dam.groups.joints"
            )
        self._check_design_analyses()
        if "stability" in self.analyses:
            self._check_stability()

        for table, items in (("probe", self.probe), ("joint", self.joint), ("combination", self.combination)):
            names = [item.name for item in items if item.name is not None]
            repeated = {name for name in names if names.count(name) > 1}
            if repeated:
                raise ValueError(f"{table}.name: {min(repeated)!r} is used twice")
        for lower, upper in pairwise(sorted(self.joint, key=lambda joint: joint.level)):
            if lower.level == upper.level:
                raise ValueError(f"joint.level: {upper.label} is the same plane as {lower.label}; give each plane once")
        return self

    def _check_design_analyses(self) -> None:
        """Refuse a design check that lacks something that it needs."""
        asked = [name for name in DESIGN_ANALYSES if name in self.analyses]
        is_3d = self.dam.arch is not None or self.dam.canyon is not None
        if asked and is_3d:
            raise ValueError(plane_only(asked[0]))
        if "code" in asked and self.code is None:
            raise ValueError("analysis.run: `code` needs a [code] table with `basic_coefficient`")
        if "simplified" in asked and not self.has_records and self.spectrum is None:
            raise ValueError("analysis.run: `simplified` needs a [motion] or a [spectrum] table")
        if "performance" in asked and not self.has_records:
            raise ValueError("analysis.run: `performance` needs a [motion] table")
        if "performance" in asked and not (self.dam.tensile_strength or self.dam.dynamic_tensile_strength):
            raise ValueError("analysis.run: `performance` needs `dam.tensile_strength`")

    def _check_stability(self) -> None:
        has_default = self.stability is not None and self.stability.friction_angle is not None
        if not has_default and all(joint.friction_angle is None for joint in self.joint):
            raise ValueError(
                "analysis.run: `stability` needs a [stability] table with `friction_angle`, or a [[joint]] at the "
                "base's level with one"
            )
        if self.stability is None:
            return
        if self.stability.uplift == "drains" and self.loads.drain_distance is None:
            raise ValueError('stability.uplift = "drains" needs `loads.drain_distance`')
        if self.dam.outline is None:
            return

        elevations = [y for _, y in self.dam.outline]
        height = max(elevations) - min(elevations)
        highest_joint = max(self.stability.joints, default=0)
        if highest_joint >= height:
            raise ValueError(
                f"stability.joints: {highest_joint:.10g} m is not below the crest, which is {height:.10g} m over the "
                "dam's lowest point; give a height above that point, not an elevation"
            )
