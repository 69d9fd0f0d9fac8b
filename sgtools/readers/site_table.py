"""From a file to the coordinates of the wanted rows, as the file gives them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from sgtools._arguments import Floats
from sgtools.readers import columns as headers
from sgtools.readers import coordinates, frames, geojson
from sgtools.readers.columns import Layout, listed
from sgtools.readers.table import (
    HeaderTest,
    NoHeader,
    Row,
    Skipped,
    Table,
    delimited_table,
    simplified,
    workbook_table,
)
from sgtools.readers.text import PathLike, decode, read_bytes

#: OpenCelliD's country exports come without this first line.
_OPENCELLID = "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,signal"
_OPENCELLID_ROW = re.compile(r"(GSM|UMTS|LTE|NR|CDMA)(,[-\d.]*){13}\n")


def load(
    path: PathLike,
    crs: str | None,
    columns: Mapping[str, str | Sequence[str]] | None,
    sheet: str | None,
    encoding: str | None,
    notes: list[str],
) -> tuple[Table, Layout, str | None]:
    """The table, its position columns, and its CRS if the user or the file gives one."""
    content, name = read_bytes(path), Path(path).name
    named = headers.named_columns(columns) if columns else None

    def is_header(cells: list[str]) -> bool:
        if named is None:
            return headers.has_position(cells)
        wanted = {simplified(column) for names in named.values() for column in names}
        return wanted <= set(map(simplified, cells))

    try:
        table, declared = _table(content, name, is_header, sheet, encoding, notes)
    except NoHeader as error:
        raise ValueError(
            f"{name} has no {'such' if named else 'recognised'} position columns among "
            f"{listed(error.first)}; name them with --lat and --lon, --x and --y, or --latlon"
        ) from None
    if named is None and declared:
        return table, {"x": [0], "y": [1]}, crs or frames.checked_crs(declared)
    if named is None:
        layout = headers.find_layout(table.header, crs is not None and not frames.in_degrees(crs))
    else:
        layout = {
            role: [headers.column_index(table.header, column) for column in names]
            for role, names in named.items()
        }
    used_columns = listed([table.header[index] for part in layout.values() for index in part])
    notes.append(f"Positions were read from {used_columns}, as {' and '.join(layout)}.")
    if {"radio", "mcc", "cell"} <= set(map(simplified, table.header)):
        notes.append("OpenCelliD positions are estimates for single cells, not surveyed masts.")
    return table, layout, crs


def _table(
    content: bytes,
    name: str,
    is_header: HeaderTest,
    sheet: str | None,
    encoding: str | None,
    notes: list[str],
) -> tuple[Table, str | None]:
    """The table in a file of any format, and for GeoJSON the CRS of its geometry."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{name} is an old .xls workbook; save it as .xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return workbook_table(content, is_header, sheet), None
    text, used = decode(content, name, encoding)
    if encoding is None and not used.startswith("utf"):
        notes.append(f"The file is not Unicode and was read as {used}; see --encoding.")
    if re.match(r'\s*\{\s*"', text) or name.lower().endswith("json"):
        found, declared = geojson.features(text, name)
        return geojson.point_table(found), declared or frames.WGS84
    if _OPENCELLID_ROW.match(text):
        table = delimited_table(f"{_OPENCELLID}\n{text}", is_header)
        return Table(table.header, [(line - 1, cells) for line, cells in table.rows]), None
    return delimited_table(text, is_header), None


def matching_rows(table: Table, where: Mapping[str, object]) -> list[Row]:
    """The rows that pass every filter."""
    rows = table.rows
    for column, wanted in where.items():
        index = headers.column_index(table.header, column)
        values = wanted if isinstance(wanted, list | tuple | set) else [wanted]
        present = Counter(cells[index] for _, cells in rows)
        keys = {cell: _comparable(cell) for cell in present}
        for value in values:
            if _comparable(str(value)) not in keys.values():
                raise ValueError(f"no row has {column} = {value!r}; it holds {_counted(present)}")
        allowed = {_comparable(str(value)) for value in values}
        rows = [row for row in rows if keys[row[1][index]] in allowed]
    return rows


def require_one_operator(table: Table, rows: Sequence[Row], where: Mapping[str, object]) -> None:
    """Refuse rows of several operators, unless a filter asked for them by name."""
    operators = headers.operator_columns(table.header)
    if any(headers.column_index(table.header, column) in operators for column in where):
        return
    for index in operators:
        name, present = (
            table.header[index],
            Counter(cells[index] for _, cells in rows if cells[index]),
        )
        if len(set(map(_comparable, present))) > 1:
            raise ValueError(
                f"the column {name!r} holds several operators: {_counted(present)}; choose one "
                f"with --where '{name}=VALUE', or mix them with --pool"
            )


def positions(
    table: Table, rows: Sequence[Row], layout: Layout, crs: str | None
) -> tuple[Floats, str, list[Skipped]]:
    """The usable rows' coordinates, east first, with their CRS, and the rows that are not."""
    source = crs or frames.WGS84
    planar = "x" in layout and (crs is None or not frames.in_degrees(crs))
    read = _planar_reader(rows, layout) if planar else _angle_reader(layout)
    if "x" not in layout and not frames.in_degrees(source):
        raise ValueError(f"{source} is projected, but the columns hold degrees; leave out --crs")
    found, lines, skipped = [], [], []
    for line, cells in rows:
        try:
            if any(cells[len(table.header) :]):
                raise ValueError("more cells than the header has columns")
            found.append(read(cells))
            lines.append(line)
        except ValueError as error:
            skipped.append(Skipped(line, str(error)))
    points = np.array(found).reshape(-1, 2)
    if planar and crs is None and len(points):
        small = (np.abs(points) <= [360, 90]).all()
        raise ValueError(
            "x and y could be degrees or lengths; give --crs EPSG:4326, --crs km or --crs metres"
            if small
            else "x and y are projected, and the file does not say how; give --crs, such as "
            "EPSG:2154 for Lambert-93, or --crs metres"
        )
    if source not in frames.LOCAL_UNITS and len(points):
        # Databases write 0, 0 for an unknown position.
        bad = ~points.any(axis=1) | ~np.isfinite(
            frames.transformed(points, source, frames.WGS84)
        ).all(axis=1)
        skipped += [
            Skipped(line, "0, 0 or off the Earth") for line in np.array(lines)[bad].tolist()
        ]
        points = points[~bad]
    _require_mostly_usable(len(points), skipped)
    return points, source, sorted(skipped)


def _require_mostly_usable(usable: int, skipped: list[Skipped]) -> None:
    if not usable and not skipped:
        raise ValueError("the file has a header but no rows")
    systematic = [skip for skip in skipped if "empty" not in skip.reason]
    if not usable or len(systematic) > usable:
        reason = Counter(skip.reason for skip in skipped).most_common(1)[0][0]
        line = next(skip.line for skip in skipped if skip.reason == reason)
        raise ValueError(
            f"{len(skipped)} of {len(skipped) + usable} rows have no usable position (line {line}: "
            f"{reason}); if the columns are swapped or projected, name them with --lat and --lon, "
            "--lonlat, or --x, --y and --crs"
        )


def _planar_reader(rows: Iterable[Row], layout: Layout) -> Callable[[list[str]], tuple[float, ...]]:
    both = layout["x"][0], layout["y"][0]
    mark = coordinates.decimal_mark(cells[index] for _, cells in rows for index in both)
    return lambda cells: tuple(coordinates.length(cells[index], mark) for index in both)


def _angle_reader(layout: Layout) -> Callable[[list[str]], tuple[float, ...]]:
    def read(cells: list[str]) -> tuple[float, ...]:
        if any(not cells[part[0]] for part in layout.values()):
            raise ValueError("a coordinate is empty")
        text = {
            role: " ".join(cells[index] or "0" for index in part) for role, part in layout.items()
        }
        if len(text) == 1:
            ((role, pair),) = text.items()
            first, second = coordinates.split_pair(pair)
            east_first = role == "lonlat" or pair.upper().startswith("POINT")
            text = {"lon": first, "lat": second} if east_first else {"lat": first, "lon": second}
        lon, lat = (text["x"], text["y"]) if "x" in text else (text["lon"], text["lat"])
        return coordinates.angle(lon, "lon"), coordinates.angle(lat, "lat")

    return read


def _comparable(cell: str) -> str | float:
    with suppress(ValueError):
        if np.isfinite(number := float(cell.replace(",", "."))):
            return number
    return simplified(cell) + "+" * cell.count("+")


def _counted(present: Counter[str]) -> str:
    shown = ", ".join(f"{value[:40]!r} ({count} rows)" for value, count in present.most_common(8))
    return shown + (f" and {len(present) - 8} more" if len(present) > 8 else "")
