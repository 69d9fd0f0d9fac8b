"""Tables as CSV, in which text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """A UTF-8 CSV file that a spreadsheet opens without running any of it."""
    stream = io.StringIO(newline="")
    csv.writer(stream).writerows([_inert(cell) for cell in row] for row in (header, *rows))
    return stream.getvalue().encode()


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write :func:`csv_bytes` to ``path``."""
    path.write_bytes(csv_bytes(header, rows))


def _inert(cell: object) -> object:
    starts_formula = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if starts_formula else cell
