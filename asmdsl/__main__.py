"""`python -m asmdsl` is the `asmdsl` command."""

import sys

from asmdsl.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
