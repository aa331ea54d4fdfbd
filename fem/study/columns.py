"""The columns of a study's table: what each is called, and in what it is measured."""

from typing import NamedTuple

from fem.study.study import Study


class Column(NamedTuple):
    role: str  # index | grid | random | record | level | status | measure | output | note
    unit: str = ""
    title: str = ""
    part: str = ""  # total | dynamic | static
    kind: str = ""  # of display unit

    def header(self, name: str) -> str:
        notes = ", ".join(filter(None, (self.part, self.unit.replace("^", ""))))
        return f"{name} ({notes})" if notes else name


MEASURES = {
    "period": Column("measure", "s", "Fundamental period"),
    "tension": Column("measure", "Pa", "Tension", "total", "stress"),
    "tension_ratio": Column("measure", "", "Tension over strength"),
    "upstream_tension": Column("measure", "Pa", "Tension on the upstream face", "total", "stress"),
    "downstream_tension": Column("measure", "Pa", "Tension on the downstream face", "total", "stress"),
    "compression": Column("measure", "Pa", "Compression", "total", "stress"),
    "displacement": Column("measure", "m", "Displacement", "dynamic", "displacement"),
    "base_shear": Column("measure", "N/m", "Base shear", "total", "force_per_length"),
    "usual_sliding_factor": Column("measure", "", "Sliding factor under usual loads"),
    "sliding_factor": Column("measure", "", "Sliding factor"),
    "slip": Column("measure", "m", "Slip", "", "displacement"),
    "overstressed_area": Column("measure", "", "Share of the section overstressed"),
    "overstress_duration": Column("measure", "s", "Time above the strength"),
    "linear_suffices": Column("status", "", "Linear analysis suffices"),
}
_KINDS = {"m": "length", "Pa": "stress", "kg/m^3": "density", "N/m^3": "unit_weight", "m/s": "speed"}


def columns_of(study: Study, filled: set[str], analyses: set[str]) -> dict[str, Column]:
    """In the table's order. `filled` names the values that some run has, and `analyses` where they came from."""
    columns = {"run": Column("index")} | ({"sample": Column("index")} if study.random else {})
    for role, variables in (("grid", study.grid), ("random", study.random)):
        for each in variables:
            kind = "modulus" if each.key.endswith("modulus") else _KINDS.get(each.unit, "")
            columns[each.key] = Column(role, each.unit, each.key, kind="acceleration" if "^2" in each.unit else kind)
    if study.suite:
        columns["record"] = Column("record", title="Record")
    levels = study.levels
    sizes = {
        "scale": Column("level", "", "Scale factor"),
        "pga": Column("level", "m/s^2", "Peak ground acceleration", kind="acceleration"),
        "psa": Column("level", "m/s^2", f"Spectral acceleration at {levels.period or 0:g} s", kind="acceleration"),
    }
    columns |= {name: column for name, column in sizes.items() if name in filled}
    columns |= {"status": Column("status"), "analysis": Column("status")}
    columns |= {name: column for name, column in MEASURES.items() if name in filled}
    if "static" in analyses:  # without an earthquake, the displacement is the static one
        part = "static" if len(analyses) == 1 else "dynamic unless the analysis is static"
        columns["displacement"] = columns["displacement"]._replace(part=part)
    columns |= {key: Column("output", title=key) for key in study.file.outputs if key not in columns}
    return columns | {"warnings": Column("note"), "error": Column("note")}
