"""The one kind of warning: a sentence that also carries its code, its severity and its quantities."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, Self, SupportsFloat, TypeAlias

from fem.units import display_units

Severity: TypeAlias = Literal["note", "caution", "serious"]
"""`note`: no result is in doubt. `caution`: a result may be off, so check. `serious`: a result cannot be relied on as
it stands, or the dam fails a check."""

_NUMBER = re.compile(r"[-−]?\d[\d.,]*(e[-+]?\d+)?")


@dataclass(frozen=True)
class Quantity:
    """A value in SI that a page can show in its reader's units.

    Parameters
    ----------
    value : float or tuple of float
        The value, or the coordinates of a point.
    kind : str
        A key of `fem.units.display_units`, such as "length" or "stress".
    system : {"SI", "US", "kgf"}
        The units in which it is written.
    """

    value: float | tuple[float, ...]
    kind: str
    system: str = "SI"

    @classmethod
    def place(cls, point: Iterable[SupportsFloat]) -> Self:
        """A point, from its coordinates in m."""
        return cls(tuple(float(coordinate) for coordinate in point), "length")

    def __format__(self, specification: str) -> str:
        unit = display_units(self.system)[self.kind]
        specification = specification or "g"
        if isinstance(self.value, tuple):
            coordinates = (format(coordinate * unit.factor + 0.0, specification) for coordinate in self.value)
            return f"({', '.join(coordinates)}) {unit.label}"
        return f"{self.value * unit.factor:{specification}} {unit.label}"


Value: TypeAlias = Quantity | float | int | str


class Sentence(str):
    """Words whose quantities a page can show in its reader's units. As a string, they are in SI.

    It takes a template and values as a `RunWarning` does, and may itself be one of those values.
    """

    template: str
    values: Mapping[str, Value]

    def __new__(cls, template: str, /, **values: object) -> Self:
        plain = {name: _plain(value) for name, value in values.items()}
        sentence = super().__new__(cls, template.format(**plain))
        sentence.template = template
        sentence.values = plain
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_dict, (self.to_dict(),)

    def in_units(self, system: str) -> str:
        """The sentence with its quantities in the system "SI", "US" or "kgf"."""
        shown = dict(self.values)
        for name, value in self.values.items():
            if isinstance(value, Quantity):
                shown[name] = Quantity(value.value, value.kind, system)
            elif isinstance(value, Sentence):
                shown[name] = value.in_units(system)
        return self.template.format(**shown)

    def to_dict(self) -> dict[str, Any]:
        """The template and the values, for JSON."""
        values: dict[str, Any] = dict(self.values)
        for name, value in self.values.items():
            if isinstance(value, Quantity):
                size = list(value.value) if isinstance(value.value, tuple) else value.value
                values[name] = {"value": size, "kind": value.kind}
            elif isinstance(value, Sentence):
                values[name] = Sentence.to_dict(value)
        return {"template": self.template, "values": values}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        """The sentence that `to_dict` wrote."""
        return cls(saved["template"], **_restored(saved["values"]))


def in_units(text: str, system: str) -> str:
    """A `Sentence` in the system "SI", "US" or "kgf"; any other text as it is."""
    return text.in_units(system) if isinstance(text, Sentence) else text


class RunWarning(Sentence):
    """What a user must be told before trusting a result. As a string, it is the sentence in SI.

    Parameters
    ----------
    code : str
        Names the kind of warning, such as "cavitation". Programs test it, so it never changes; the wording may.
    severity : {"note", "caution", "serious"}
        How much it matters.
    template : str
        The sentence, with a `{name}` or `{name:format}` for each value. It is fixed text: whatever comes from the
        user goes in as a value, where a brace does no harm.
    **values
        A `Quantity` for whatever has a unit that differs between systems; it brings its own unit into the sentence.
        Times, frequencies, counts, names, and the SI values of a case's keys are plain numbers or text.

    Examples
    --------
    >>> warning = RunWarning("long-crack", "serious", "It cracks over {length:.3g}.", length=Quantity(3.6, "length"))
    >>> str(warning), warning.in_units("US")
    ('It cracks over 3.6 m.', 'It cracks over 11.8 ft.')
    """

    code: str
    severity: Severity

    def __new__(cls, code: str, severity: Severity, template: str, /, **values: object) -> Self:
        warning = super().__new__(cls, template, **values)
        warning.code = code
        warning.severity = severity
        return warning

    def to_dict(self) -> dict[str, Any]:
        """The warning as plain values for JSON. A quantity is its `value` in SI and its `kind`."""
        return {"code": self.code, "severity": self.severity, **super().to_dict()}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        """The warning that `to_dict` wrote."""
        return cls(saved["code"], saved["severity"], saved["template"], **_restored(saved["values"]))

    @classmethod
    def unclassified(cls, sentence: str) -> Self:
        """A warning of which only the sentence was saved, as in format 1."""
        return cls("unclassified", "caution", "{sentence}", sentence=sentence)


def wording_of(warning: RunWarning) -> tuple[str, str]:
    """What warnings that differ only in their numbers have in common: the code, and the rest of the sentence."""
    return warning.code, _NUMBER.sub("", warning)


def led_by(warning: RunWarning, lead: str, **values: object) -> RunWarning:
    """The warning, with its code, severity and quantities, after some opening words. Those are a template too."""
    saved = warning.to_dict()
    saved["template"] = lead + saved["template"]
    saved["values"] |= values
    return RunWarning.from_dict(saved)


def _restored(saved: Mapping[str, Any]) -> dict[str, Value]:
    values = dict(saved)
    for name, value in saved.items():
        if isinstance(value, Mapping):
            values[name] = Sentence.from_dict(value) if "template" in value else Quantity(value["value"], value["kind"])
    return values


def _plain(value: object) -> Value:
    """Python's own numbers and text, in place of NumPy's numbers or a path."""
    if type(value) is Sentence:
        return value
    if isinstance(value, Quantity):
        if isinstance(value.value, tuple | list):
            return Quantity(tuple(float(coordinate) for coordinate in value.value), value.kind)
        return Quantity(float(value.value), value.kind)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    return str(value)


def is_serious(warning: str) -> bool:
    """Whether a warning belongs on the first screen."""
    return isinstance(warning, RunWarning) and warning.severity == "serious"
