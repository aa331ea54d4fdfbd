"""Studies: one base case over many variants, records and scale levels."""

from fem.study.run import run_study

__all__ = ["run_study"]
