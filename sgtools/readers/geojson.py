"""Read points and polygons from GeoJSON."""

import json
from typing import Any

from sgtools.readers.table import Row, Table

#: The columns of :func:`point_table` that hold the geometry.
GEOMETRY_COLUMNS = ("geometry x", "geometry y")


def features(text: str, name: str) -> tuple[list[dict[str, Any]], str | None]:
    """The file's features, and the CRS that it declares, if any."""
    try:
        content = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{name} is not valid JSON: {error}") from None
    try:
        declared = (content.get("crs") or {}).get("properties", {}).get("name")
        found = content["features"] if content["type"] == "FeatureCollection" else [content]
        found = [item if "coordinates" not in item else {"geometry": item} for item in found]
        return [
            {key: dict(item.get(key) or {}) for key in ("geometry", "properties")} for item in found
        ], declared
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError(f"{name} is JSON but not GeoJSON with a list of features") from None


def point_table(found: list[dict[str, Any]]) -> Table:
    """One row for each point, numbered by its feature. Other geometries become unusable rows."""
    names = list(dict.fromkeys(key for feature in found for key in feature["properties"]))
    rows: list[Row] = []
    for number, feature in enumerate(found, start=1):
        kind, coordinates = (feature["geometry"].get(key) for key in ("type", "coordinates"))
        values = [feature["properties"].get(key) for key in names]
        cells = ["" if value is None else str(value) for value in values]
        many = kind == "MultiPoint" and isinstance(coordinates, list) and coordinates
        for point in many or [coordinates]:
            usable = kind in ("Point", "MultiPoint") and isinstance(point, list) and len(point) >= 2
            position = [str(value) for value in point[:2]] if usable else [str(kind or "")] * 2
            rows.append((number, position + cells))
    return Table([*GEOMETRY_COLUMNS, *names], rows)


def outline(found: list[dict[str, Any]], name: str) -> list[list[float]]:
    """The vertices of the file's one polygon."""
    try:
        polygons: list[Any] = []
        for geometry in (feature["geometry"] for feature in found):
            if geometry.get("type") in ("Polygon", "MultiPolygon"):
                parts = geometry["coordinates"]
                polygons += [parts] if geometry["type"] == "Polygon" else parts
        rings = [
            [[float(x), float(y)] for x, y, *_ in ring] for rings in polygons for ring in rings
        ]
    except (KeyError, TypeError, ValueError):
        raise ValueError(f"{name} holds a polygon whose coordinates cannot be read") from None
    if len(rings) != 1:
        raise ValueError(f"{name} must hold one polygon without holes, and has {len(rings)} rings")
    return rings[0]
