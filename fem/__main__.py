"""`python -m fem`, the same as the `damfem` command."""

from fem.cli import main

if __name__ == "__main__":
    main()
