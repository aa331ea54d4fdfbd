"""What the stability check found, in plain sentences."""

import math
from collections.abc import Iterator

from fem.design.slip import Sliding
from fem.design.stability import StabilityCheck

LOADINGS = {"usual": "usual loads", "pseudo_static": "pseudo-static loads", "spectrum": "the spectrum's peak forces"}


def stability_findings(check: StabilityCheck) -> Iterator[str]:
    """One sentence for the base under usual loads, and one for each reported plane under the record."""
    factor, crack = check.usual.sliding_factor[0], check.usual.cracked_length[0]
    pushed = f"has a sliding factor of {factor:.2f}" if math.isfinite(factor) else "carries no shear"
    yield f"Under usual loads the base {pushed} and {f'cracks over {crack:.3g} m' if crack else 'does not crack'}."
    for cut, sliding in zip(check.reported, check.dynamic, strict=False):
        yield _under_record(_plane(check, cut), sliding)


def stability_warnings(check: StabilityCheck) -> Iterator[str]:
    """Each way in which a block is not in equilibrium, at the level where it is worst, reported or not."""
    for name, state in check.loadings.items():
        # A spectrum's forces last an instant, so a factor under 1 there means movement, not failure.
        if name == "spectrum" and check.dynamic:
            continue
        passing = " These forces last an instant; a history gives the slip." if name == "spectrum" else ""
        for kind, factors in (("sliding", state.sliding_factor), ("overturning", state.overturning_factor)):
            cut = int(factors.argmin())
            if factors[cut] < 1:
                yield (
                    f"Under {LOADINGS[name]} the {kind} factor of {_plane(check, cut)} is {factors[cut]:.2f}, "
                    f"below 1.{passing}"
                )
    if check.usual.cracked_length.any():
        cut = int(check.usual.cracked_length.argmax())
        through = ", right through" if math.isinf(check.usual.compression[cut]) else ""
        yield (
            f"Under usual loads tension passes the strength of {_plane(check, cut)}, which cracks over "
            f"{check.usual.cracked_length[cut]:.3g} m{through}. The finite elements leave that crack out."
        )


def _plane(check: StabilityCheck, cut: int) -> str:
    return f"the joint at {check.heights[cut]:.4g} m" if cut else "the base"


def _under_record(plane: str, sliding: Sliding) -> str:
    if math.isinf(sliding.least_factor):
        return f"Under the record {plane} carries no shear."
    least = (
        f"Under the record the sliding factor of {plane} falls to {sliding.least_factor:.2f} at {sliding.time:.2f} s"
    )
    if math.isinf(sliding.slip):
        return f"{least}; once it slides, friction cannot hold it against the static loads."
    if sliding.least_factor >= 1:
        return f"{least}; it does not slide."
    return f"{least}; it slips about {abs(sliding.slip) * 1e3:,.1f} mm {'up' if sliding.slip < 0 else 'down'}stream."
