"""Find the table in a delimited text file or a workbook, as people really save them."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from sgtools.readers.text import MAX_FILE_BYTES

Row: TypeAlias = tuple[int, list[str]]
HeaderTest: TypeAlias = Callable[[list[str]], bool]
_SEPARATORS = ("\t", ";", "|", ",", " ")
_ROWS_SEARCHED = 50


class Skipped(NamedTuple):
    """A record that could not be used: where it starts in the file, and why."""

    line: int
    reason: str


@dataclass(frozen=True)
class Table:
    """A header, and the non-empty rows below it with their line numbers."""

    header: list[str]
    rows: list[Row]


class NoHeader(ValueError):
    """No row passed the header test. ``first`` is the most likely header."""

    def __init__(self, first: Sequence[str]) -> None:
        super().__init__("no header row was recognised")
        self.first = list(first)


def simplified(name: str) -> str:
    """A name in lower case without accents, its words joined by single spaces."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def delimited_table(text: str, is_header: HeaderTest) -> Table:
    """The table whose header passes ``is_header``, under the first separator that yields one."""
    widest: list[str] = []
    lone_column = None
    for separator in _SEPARATORS:
        for line, cells in islice(_split(text, separator, strict=False), _ROWS_SEARCHED):
            if is_header(cells):
                if len(cells) > 1 and (separator != " " or lone_column is None):
                    return _below(cells, _split(text, separator, strict=True, after=line))
                lone_column = lone_column or (line, cells, separator)
            elif len(cells) > len(widest) and separator != " ":
                widest = cells
    if lone_column is None:
        raise NoHeader(widest)
    line, cells, separator = lone_column
    return _below(cells, _split(text, separator, strict=True, after=line))


def workbook_table(content: bytes, is_header: HeaderTest, sheet: str | None) -> Table:
    """The table of an xlsx workbook, from the named sheet or from the only one that has it."""
    from openpyxl import load_workbook  # slow to import, and few files need it

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > MAX_FILE_BYTES:
            raise ValueError(
                f"the workbook unpacks to {unpacked / 1e6:.0f} MB, and the limit is "
                f"{MAX_FILE_BYTES / 1e6:.0f} MB; cut it down to one region, or save it as CSV"
            )
        workbook = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError("the file is a zip archive but not a readable xlsx workbook") from None
    if sheet is not None and sheet not in workbook.sheetnames:
        raise ValueError(f"sheet must be one of {workbook.sheetnames}, got {sheet!r}")
    tables, widest = {}, list[str]()
    for page in workbook.worksheets if sheet is None else [workbook[sheet]]:
        # Some writers state a wrong size, and a read-only sheet would trust it and lose rows.
        page.reset_dimensions()
        rows = _filled(
            (line, ["" if cell is None else str(cell) for cell in cells])
            for line, cells in enumerate(page.iter_rows(values_only=True), start=1)
        )
        for _, cells in islice(rows, _ROWS_SEARCHED):
            if is_header(cells):
                tables[page.title] = _below(cells, rows)
                break
            widest = max(widest, cells, key=len)
    if len(tables) > 1:
        raise ValueError(f"the sheets {list(tables)} all hold sites; choose one with --sheet")
    if not tables:
        raise NoHeader(widest)
    return next(iter(tables.values()))


def _split(text: str, separator: str, *, strict: bool, after: int = 0) -> Iterator[Row]:
    def numbered() -> Iterator[Row]:
        lines = islice(io.StringIO(text), after, None)
        trimmed = (line.rstrip(" \n") + "\n" for line in lines)
        reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=strict)
        start = after + 1
        try:
            for cells in reader:
                yield after + reader.line_num, cells
                start = after + reader.line_num + 1
        except csv.Error as error:
            if strict:
                raise ValueError(f"line {start} has a stray or unclosed quote ({error})") from None

    return _filled(numbered())


def _filled(rows: Iterator[Row]) -> Iterator[Row]:
    for line, cells in rows:
        stripped = [cell.strip() for cell in cells]
        if any(stripped):
            yield line, stripped


def _below(header: list[str], rows: Iterator[Row]) -> Table:
    padded = [(number, cells + [""] * (len(header) - len(cells))) for number, cells in rows]
    return Table(header, padded)
