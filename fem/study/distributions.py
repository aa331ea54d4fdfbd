"""Probability distributions of a case's keys, and seeded draws from them."""

import math
import random
from bisect import bisect_right
from itertools import accumulate
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fem.case.table import Number, Table

_Positive = Annotated[Number, Field(gt=0)]
_LEAST_KEPT = 1e-6  # of a truncated distribution

WITH_UNITS = ("min", "max", "mean", "median", "mode", "std")
_FORMS: dict[str, list[tuple[str, ...]]] = {
    "uniform": [("min", "max")],
    "loguniform": [("min", "max")],
    "triangular": [("min", "mode", "max")],
    "normal": [("mean", "std"), ("mean", "cov")],
    "lognormal": [("median", "dispersion"), ("mean", "std"), ("mean", "cov")],
    "choice": [("values",)],
}
_OPTIONAL = {"normal": {"min", "max"}, "lognormal": {"min", "max"}, "choice": {"weights"}}


class Distribution(Table):
    """How one key is drawn. Values are in the key's own unit."""

    distribution: Literal["uniform", "loguniform", "triangular", "normal", "lognormal", "choice"]
    """Its family."""
    min: Number | None = None
    """The least value; a normal or lognormal distribution is truncated here."""
    max: Number | None = None
    """The greatest value, likewise."""
    mean: Number | None = None
    """The mean, before truncation."""
    median: _Positive | None = None
    """The median, before truncation."""
    mode: Number | None = None
    """The peak of a triangular distribution."""
    std: _Positive | None = None
    """The standard deviation of the value."""
    cov: Annotated[Number, Field(gt=0, le=3)] | None = None
    """The standard deviation over the mean: 15% is 0.15."""
    dispersion: Annotated[Number, Field(gt=0, le=3)] | None = None
    """The standard deviation of the value's natural logarithm."""
    values: tuple[Any, ...] | None = Field(None, min_length=1)
    """The values to choose among."""
    weights: tuple[_Positive, ...] | None = None
    """Their relative likelihoods. Default: equal."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        kind = self.distribution
        given = set(self.model_dump(exclude_none=True)) - {"distribution"}
        optional = _OPTIONAL.get(kind, set())
        if given - optional not in map(set, _FORMS[kind]):
            forms = ", or ".join(" and ".join(form) for form in _FORMS[kind])
            also = f", and optionally {' and '.join(sorted(optional))}" if optional else ""
            raise ValueError(f'"{kind}" takes {forms}{also}; it has {", ".join(sorted(given)) or "none"}')
        if self.weights is not None and len(self.weights) != len(self.values or ()):
            raise ValueError("`weights` should be as many as `values`")
        low, high = self._bounds
        if low >= high:
            raise ValueError(f"min = {low:g} should be below max = {high:g}")
        if self.mode is not None and not low <= self.mode <= high:
            raise ValueError(f"mode = {self.mode:g} should lie between min and max")
        if kind == "loguniform" and low <= 0:
            raise ValueError(f"min = {low:g} should be above zero")
        if self.mean is not None and self.mean <= 0 and (kind == "lognormal" or self.cov):
            raise ValueError(f"mean = {self.mean:g} should be above zero")
        if kind in ("normal", "lognormal") and self._kept[1] - self._kept[0] < _LEAST_KEPT:
            raise ValueError("min and max leave next to none of the distribution; check their units")
        return self

    def quantile(self, share: float) -> Any:
        """The value below which this share of the distribution lies."""
        low, high = self._bounds
        if self.values:
            edges = list(accumulate(self.weights or [1.0] * len(self.values)))
            return self.values[bisect_right(edges[:-1], share * edges[-1])]
        if self.distribution == "uniform":
            return low + share * (high - low)
        if self.distribution == "loguniform":
            return low * (high / low) ** share
        if self.mode is not None:
            if share * (high - low) < self.mode - low:
                return low + math.sqrt(share * (high - low) * (self.mode - low))
            return high - math.sqrt((1 - share) * (high - low) * (high - self.mode))
        start, end = self._kept
        value = self._normal.inv_cdf(min(max(start + share * (end - start), 1e-16), 1 - 1e-16))
        return min(max(math.exp(value) if self.distribution == "lognormal" else value, low), high)

    @property
    def _bounds(self) -> tuple[float, float]:
        return -math.inf if self.min is None else self.min, math.inf if self.max is None else self.max

    @property
    def _normal(self) -> NormalDist:
        """The distribution of the value or, if lognormal, of its logarithm."""
        if self.median and self.dispersion:
            return NormalDist(math.log(self.median), self.dispersion)
        mean = self.mean or 0.0
        std = self.std or mean * (self.cov or 0.0)
        if self.distribution == "normal":
            return NormalDist(mean, std)
        sigma = math.sqrt(math.log1p(min(std / mean, 1e100) ** 2))
        return NormalDist(math.log(mean) - sigma**2 / 2, max(sigma, 1e-300))

    @property
    def _kept(self) -> tuple[float, float]:
        """The shares of the untruncated distribution below `min` and below `max`."""
        low, high = self._bounds
        if self.distribution == "lognormal":
            low, high = (math.log(bound) if bound > 0 else -math.inf for bound in (low, high))
        return self._normal.cdf(low), self._normal.cdf(high)


def draw(distribution: Distribution, key: str, seed: int, count: int, latin: bool = False) -> list[Any]:
    """Each key has a stream of its own, so another key leaves the draws of the rest as they were.

    Only `random()` is used, whose sequence Python promises to keep. Numbers keep the nine digits that the table
    shows, so that a row can be run again exactly.
    """
    stream = random.Random(f"{seed} {key}")
    shares = [stream.random() for _ in range(count)]
    if latin:
        strata = sorted(range(count), key=lambda _: stream.random())
        shares = [(stratum + share) / count for stratum, share in zip(strata, shares, strict=True)]
    values = [distribution.quantile(share) for share in shares]
    return values if distribution.values else [float(f"{value:.9g}") for value in values]
