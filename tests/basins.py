"""Small basins for the tests."""

import fem


def case(run=None, analysis=None, tables=None, **basin):
    """A basin one metre deep, unless it says otherwise."""
    analysis = {**({"run": run} if run else {}), **(analysis or {})}
    return fem.load_case({"basin": {"depth": 1, **basin}, "analysis": analysis, **(tables or {})})


def solved(run=("pressure",), analysis=None, tables=None, **basin):
    return fem.run(case(list(run), analysis, tables, **basin))
