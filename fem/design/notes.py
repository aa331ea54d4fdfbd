"""What the checks say beside their numbers."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Notes:
    """Sentences gathered while the checks run."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def assume(self, *sentences: str) -> None:
        self.assumptions.extend(sentences)

    def warn(self, *sentences: str) -> None:
        self.warnings.extend(sentences)
