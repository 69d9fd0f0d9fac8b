"""Open a user's file and decode it, in the one place where that happens."""

import codecs
import os
import re
from pathlib import Path
from typing import TypeAlias

import charset_normalizer

PathLike: TypeAlias = str | os.PathLike[str]
MAX_FILE_BYTES = 100_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike) -> bytes:
    """The file's content. A missing, empty or oversized file is a ``ValueError``."""
    file = Path(path)
    if not file.is_file():
        raise ValueError(f"{file} is not a file")
    size = file.stat().st_size
    if size > MAX_FILE_BYTES:
        raise ValueError(
            f"{file.name} has {size / 1e6:.0f} MB, and the limit is {MAX_FILE_BYTES / 1e6:.0f} MB; "
            "cut it down first, to the rows of one region, window or operator"
        )
    if size == 0:
        raise ValueError(f"{file.name} is empty")
    return file.read_bytes()


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, with plain line ends, and the name of the encoding that was used."""
    encoding = encoding or _detect(content, name)
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError) as error:
        raise ValueError(f"{name} cannot be read with encoding {encoding}: {error}") from None
    if "\0" in text:
        raise ValueError(f"{name} is not a text file; if it is compressed, unpack it first")
    return re.sub("\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a")), encoding


def _detect(content: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8"
    # Statistical detectors misjudge short Western text, where accents stand alone or in pairs.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content):
        return "cp1252"
    guess = charset_normalizer.from_bytes(content).best()
    if guess is None:
        raise ValueError(f"{name} is not text in a known encoding; save it as UTF-8")
    return guess.encoding
