"""Progress of a long command."""

import sys

from tqdm import tqdm


def progress_bar(total: int, description: str, unit: str) -> tqdm:
    """A progress bar on stderr, which updates rarely when that is a log file."""
    interval = 0.2 if sys.stderr.isatty() else 5
    return tqdm(total=total, desc=description, unit=unit, mininterval=interval)
