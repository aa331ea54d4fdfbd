"""`python -m fem`, the same as the `damfem` command."""

from fem.cli import launch

if __name__ == "__main__":
    launch()
