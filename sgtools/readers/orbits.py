"""Read orbital elements and propagate them to one instant with SGP4."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from statistics import median_low

import numpy as np
from sgp4 import omm
from sgp4.api import SGP4_ERRORS, Satrec
from sgp4.conveniences import jday_datetime, sat_epoch_datetime
from sgp4.io import compute_checksum

from sgtools._arguments import Floats, positive
from sgtools.geometry.sight import EARTH_RADIUS
from sgtools.models.shells import Shells
from sgtools.readers.table import NoHeader, Skipped, Table, delimited_table, simplified
from sgtools.readers.text import PathLike, decode, read_bytes

_LINE_LENGTH = 69
_ELEMENT_LINE = re.compile(r"[12] [ \dA-Z][ \d]{0,4}([A-Z ] |[A-Z ]?$)|[12]$")
_OMM_NUMBERS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "BSTAR",
    "MEAN_MOTION_DOT",
    "MEAN_MOTION_DDOT",
)
_OMM_NEEDED = ("EPOCH", "NORAD_CAT_ID", *_OMM_NUMBERS)
#: Fields that the sgp4 loader wants but that do not affect a position.
_OMM_UNUSED = {
    "OBJECT_ID": "",
    "CLASSIFICATION_TYPE": "U",
    "EPHEMERIS_TYPE": "0",
    "ELEMENT_SET_NO": "0",
    "REV_AT_EPOCH": "0",
    "NORAD_CAT_ID": "0",
}

#: A record's line, its catalogue number, and its elements.
_Orbit = tuple[int, str, Satrec]


@dataclass(frozen=True, eq=False)
class Constellation:
    """Real satellites at one instant, as :func:`read_constellation` returns them.

    Attributes
    ----------
    points : array of shape (n, 3)
        Positions in km from the Earth's centre; the third axis points north.
    instant : datetime
        The UTC time of the positions.
    skipped : tuple
        A ``(line, reason)`` pair for each record that was not used.

    Examples
    --------
    >>> from datetime import datetime
    >>> sky = sg.Constellation(np.array([[0, 0, 6921.0], [6925.0, 0, 0]]), datetime(2025, 1, 1), ())
    >>> sky.as_shells().altitudes, sky.as_shells().counts
    ((552.0,), (2,))
    """

    points: Floats
    instant: datetime
    skipped: tuple[Skipped, ...]

    def __len__(self) -> int:
        return len(self.points)

    def as_shells(self, thickness: float = 10.0, earth_radius: float = EARTH_RADIUS) -> Shells:
        """The uniform model with one shell at the mean altitude of each ``thickness`` km."""
        altitudes = np.linalg.norm(self.points, axis=1) - positive("earth_radius", earth_radius)
        layers = np.floor(altitudes / positive("thickness", thickness))
        _, shell, counts = np.unique(layers, return_inverse=True, return_counts=True)
        return Shells(np.bincount(shell, altitudes) / counts, counts, earth_radius)


def read_constellation(path: PathLike, at: datetime | str | None = None) -> Constellation:
    """Read two-line elements, with or without name lines, or CelesTrak's OMM CSV.

    All objects are propagated to ``at`` (UTC unless it names a zone), by default the median
    epoch of the file. Truncated, corrupt, repeated and decayed records are listed in
    ``skipped``. Of several records for one object, the one nearest in time is used.

    Examples
    --------
    >>> _ = open("one.tle", "w").write(
    ...     "1 00001U          25001.00000000  .00000000  00000-0  00000+0 0    01\\n"
    ...     "2 00001  53.0000   0.0000 0001000   0.0000   0.0000 15.05000000    03\\n"
    ... )
    >>> sky = sg.read_constellation("one.tle")
    >>> len(sky), sky.skipped, round(sky.as_shells().altitudes[0])
    (1, (), 559)
    """
    name = Path(path).name
    text, _ = decode(read_bytes(path), name)
    try:
        records = list(_omm_records(delimited_table(text, _is_omm_header)))
    except NoHeader:
        records = list(_two_line_records(text))
    skipped = [record for record in records if isinstance(record, Skipped)]
    orbits = [record for record in records if not isinstance(record, Skipped)]
    if not orbits:
        first = f" (line {skipped[0].line}: {skipped[0].reason})" if skipped else ""
        raise ValueError(f"{name} holds no usable two-line elements or OMM CSV rows{first}")
    epochs = {line: sat_epoch_datetime(orbit).replace(tzinfo=UTC) for line, _, orbit in orbits}
    instant = median_low(epochs.values()) if at is None else _utc(at)
    day, fraction = jday_datetime(instant)
    seen, positions = set(), {}
    for line, number, orbit in sorted(orbits, key=lambda entry: abs(epochs[entry[0]] - instant)):
        error, position, _ = orbit.sgp4(day, fraction)
        if number in seen:
            skipped.append(Skipped(line, "repeats another record's object"))
        elif error or not np.isfinite(position).all():
            cause = SGP4_ERRORS.get(error, "its position is not finite")
            skipped.append(Skipped(line, f"decayed or not propagable: {cause}"))
        else:
            positions[line] = position
        seen.add(number)
    if not positions:
        raise ValueError(f"no object in {name} can be propagated to {instant:%Y-%m-%d}")
    points = np.array([positions[line] for line in sorted(positions)])
    return Constellation(points, instant, tuple(sorted(skipped)))


def _utc(moment: datetime | str) -> datetime:
    if not isinstance(moment, datetime):
        try:
            moment = datetime.fromisoformat(moment)
        except (TypeError, ValueError):
            raise ValueError(f"{moment!r} is not a time like 2025-11-25T12:00:00") from None
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _two_line_records(text: str) -> Iterator[_Orbit | Skipped]:
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, line.replace("\xa0", " ")) for number, line in lines if line[0] != "#"]
    kinds = [line[0] if _ELEMENT_LINE.match(line) else "name" for _, line in lines]
    kinds.append("end")
    for index, (number, line) in enumerate(lines):
        kind, following = kinds[index], kinds[index + 1]
        if kind == "name" and following in ("name", "end"):
            yield Skipped(number, "text with no elements below it")
        elif kind == "2" and kinds[index - 1] != "1":
            yield Skipped(number, "truncated: line 1 is missing")
        elif kind == "1" and following != "2":
            yield Skipped(number, "truncated: line 2 is missing")
        elif kind == "1":
            yield _two_line_record(number, line, lines[index + 1][1])


def _two_line_record(number: int, first: str, second: str) -> _Orbit | Skipped:
    if min(len(first), len(second)) < _LINE_LENGTH:
        return Skipped(number, f"truncated: a line has under {_LINE_LENGTH} characters")
    if first[2:7] != second[2:7]:
        return Skipped(number, "truncated: the two lines belong to different objects")
    if any(line[68] != str(compute_checksum(line)) for line in (first, second)):
        return Skipped(number, "corrupt: a checksum is wrong")
    try:
        orbit = Satrec.twoline2rv(first, second)
        sat_epoch_datetime(orbit)
    except (ValueError, OverflowError):
        return Skipped(number, "corrupt: a field cannot be read")
    return number, first[2:7], orbit


def _field_name(cell: str) -> str:
    return simplified(cell).upper().replace(" ", "_")


def _is_omm_header(cells: list[str]) -> bool:
    return {"EPOCH", "MEAN_MOTION"} <= set(map(_field_name, cells))


def _omm_records(table: Table) -> Iterator[_Orbit | Skipped]:
    names = [_field_name(cell) for cell in table.header]
    if missing := [name for name in _OMM_NEEDED if name not in names]:
        raise ValueError(f"the OMM table lacks the columns {', '.join(missing)}")
    for line, cells in table.rows:
        fields = dict(zip(names, cells, strict=False))
        if not all(fields[name] for name in _OMM_NEEDED):
            yield Skipped(line, "truncated: a field is empty")
            continue
        if any(cells[len(names) :]):
            yield Skipped(line, "corrupt: more fields than the header names")
            continue
        numbers = {name: fields[name].replace(",", ".").replace("−", "-") for name in _OMM_NUMBERS}
        orbit = Satrec()
        try:
            epoch = f"{_utc(fields['EPOCH']):%Y-%m-%dT%H:%M:%S.%f}"
            omm.initialize(orbit, _OMM_UNUSED | numbers | {"EPOCH": epoch})
        except ValueError as error:
            yield Skipped(line, f"corrupt: {error}")
        else:
            yield line, fields["NORAD_CAT_ID"], orbit
