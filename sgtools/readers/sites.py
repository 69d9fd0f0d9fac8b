"""Read a list of antennas into distinct sites, in metres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from sgtools._arguments import Floats, real, require_room
from sgtools.geometry.pattern import Pattern
from sgtools.geometry.windows import Window
from sgtools.readers import frames, site_table
from sgtools.readers.site_windows import plan_window
from sgtools.readers.table import Skipped
from sgtools.readers.text import PathLike

#: Antennas closer than this many metres are taken to be on one mast.
MERGE_WITHIN = 5.0


@dataclass(frozen=True, eq=False)
class Sites:
    """What :func:`read_sites` found. Every row of the file is accounted for:

    ``rows = len(sites) + filtered + len(skipped) + merged + outside``.

    Attributes
    ----------
    points : array of shape (n, 2)
        The distinct sites in the window, in metres.
    crs : str
        The projection of ``points``.
    rows, filtered, merged, outside : int
        The data rows; those that ``where`` left out; those that joined another row's site; and
        the sites outside the window.
    skipped : tuple
        A ``(line, reason)`` pair for each row without a usable position.
    notes : tuple of str
        What was assumed or done on the way.

    Examples
    --------
    >>> _ = open("sites.csv", "w").write("x;y\\n0;0\\n900;0\\n0;700\\n0;701\\n?;?\\n")
    >>> sites = sg.read_sites("sites.csv", crs="metres")
    >>> isinstance(sites, sg.Sites), len(sites), sites.merged, sites.skipped[0].line
    (True, 3, 1, 6)
    """

    points: Floats
    crs: str
    rows: int
    filtered: int
    skipped: tuple[Skipped, ...]
    merged: int
    outside: int
    notes: tuple[str, ...]
    window_description: str
    _window: Window | ValueError

    def __len__(self) -> int:
        return len(self.points)

    @property
    def window(self) -> Window:
        """The window that was asked for, or else the sites' convex hull, slightly grown."""
        if isinstance(self._window, ValueError):
            raise self._window
        return self._window

    def pattern(self, unit: float = 1.0) -> Pattern:
        """The sites in their window, with lengths in ``unit`` metres: 1000 gives km."""
        return Pattern(self.points / unit, self.window.scaled(1 / unit))


def read_sites(
    path: PathLike,
    crs: str | int | None = None,
    where: Mapping[str, object] | Sequence[str] | str | None = None,
    *,
    window: PathLike | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    merge_within: float = MERGE_WITHIN,
    pool: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Sites:
    """Read sites from CSV, TSV, xlsx or GeoJSON, and project them to local metres.

    Parameters
    ----------
    crs : str or int, optional
        What x and y columns are in: a code such as ``"EPSG:2154"``, or ``"metres"`` or ``"km"``.
        Latitudes and longitudes need none. A projection that distorts is replaced.
    where : dict or list, optional
        Keep only these rows: ``{"operator": "A", "band": [800, 900]}`` or ``["operator=A"]``.
    window : str, optional
        ``"square:A,B,SIDE"``, ``"disc:A,B,RADIUS"`` or a polygon file. ``A,B`` is the centre as
        latitude and longitude, or x and y; without it the centre is the median site. Sizes are
        in metres, or end in ``km``.
    columns : dict, optional
        The names of the ``lat`` and ``lon``, ``x`` and ``y``, ``latlon`` or ``lonlat`` columns.
        A list of names gives degrees, minutes, seconds and hemisphere.
    merge_within : float
        Rows within this many metres of each other are one site.
    pool : bool
        Allow several operators, which is otherwise an error.
    sheet, encoding : str, optional
        For a workbook with several tables, and for text in an unusual encoding.

    Examples
    --------
    >>> _ = open("sites.csv", "w").write("op,lat,lon\\nA,50.60,5.5\\nA,50.61,5.5\\nB,50.7,5.6\\n")
    >>> first, second = sg.read_sites("sites.csv", where={"op": "A"}).points
    >>> round(float(np.hypot(*(first - second))))
    1112
    """
    distance = real("merge_within", merge_within, at_least=0)
    notes: list[str] = []
    given = None if crs is None else frames.checked_crs(crs)
    table, layout, given = site_table.load(path, given, columns, sheet, encoding, notes)
    filters = _filters(where)
    rows = site_table.matching_rows(table, filters)
    coordinates, source, skipped = site_table.positions(table, rows, layout, given)
    if not pool:
        # A footer or a repeated header has no position, and is not one more operator.
        unusable = {skip.line for skip in skipped}
        site_table.require_one_operator(
            table, [row for row in rows if row[0] not in unusable], filters
        )
    plan = plan_window(None if window is None else str(window), coordinates, source)
    frame = frames.local_frame(source, plan.anchor)
    points = _merged(frame.project(coordinates), distance)
    region: Window | ValueError
    try:
        region = plan.build(frame.project(plan.anchor))
    except ValueError as error:
        if window is not None:
            raise
        # Two or three sites can still be read; only a use of their window is an error.
        region = error
    inside = points if isinstance(region, ValueError) else points[region.contains(points)]
    if frame.target != source and source not in frames.LOCAL_UNITS:
        notes.append(f"Coordinates in {source} were projected to local metres.")
    if (
        len(inside)
        and (error_share := frames.distortion(frame.target, inside)) > frames.MOST_DISTORTION
    ):
        notes.append(
            f"The sites span so much of the Earth that distances err by {error_share:.1%}."
        )
    return Sites(
        points=inside,
        crs=frame.target,
        rows=len(table.rows),
        filtered=len(table.rows) - len(rows),
        skipped=tuple(skipped),
        merged=len(coordinates) - len(points),
        outside=len(points) - len(inside),
        notes=tuple(notes),
        window_description=plan.description,
        _window=region,
    )


def _filters(where: Mapping[str, object] | Sequence[str] | str | None) -> Mapping[str, object]:
    if isinstance(where, Mapping):
        return where
    filters: dict[str, list[str]] = {}
    for condition in [where] if isinstance(where, str) else where or []:
        column, equals, value = condition.partition("=")
        if not equals:
            raise ValueError(f"where must be written COLUMN=VALUE, got {condition!r}")
        filters.setdefault(column.strip(), []).append(value.strip())
    return filters


def _merged(points: Floats, distance: float) -> Floats:
    """The mean position of each chain of points that are within ``distance`` of the next."""
    distinct, first_row = np.unique(points, axis=0, return_index=True)
    distinct = distinct[np.argsort(first_row)]
    tree = KDTree(distinct)
    require_room(tree.count_neighbors(tree, distance), 2, "pairs within merge_within")
    pairs = tree.query_pairs(distance, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(distinct),) * 2)
    site = connected_components(links, directed=False)[1]
    sums = np.column_stack([np.bincount(site, column) for column in distinct.T])
    return sums / np.bincount(site)[:, None]
