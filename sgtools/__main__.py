"""Lets ``python -m sgtools`` stand for the ``sgtools`` command."""

import sys

from sgtools.cli import main

if __name__ == "__main__":
    sys.exit(main())
