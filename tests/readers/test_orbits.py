"""The elements here are made up."""

import numpy as np
import pytest
from sgp4.api import Satrec
from sgp4.exporter import export_omm
from sgp4.io import fix_checksum

import sgtools as sg


def record(number, motion=15.05, day=100.5):
    return [
        fix_checksum(
            f"1 {number:05d}U 25001A   25{day:012.8f}  .00000000  00000-0  10000-3 0  999"
        ),
        fix_checksum(
            f"2 {number:05d}  53.0000 {20 * number:8.4f} 0001000   0.0000  10.0000 {motion:11.8f} "
            "   1"
        ),
    ]


RECORDS = [record(number) for number in (1, 2, 3)]
BARE = [line for pair in RECORDS for line in pair]
NAMED = [
    line
    for name, pair in zip(["1 ODD NAME", "0 SAT-2", "SAT 3"], RECORDS, strict=True)
    for line in (name, *pair)
]


@pytest.fixture
def read(tmp_path):
    def write_and_read(lines, newline="\n", encoding="utf-8", **options):
        path = tmp_path / "orbits.txt"
        path.write_bytes(newline.join(lines).encode(encoding))
        return sg.read_constellation(path, **options)

    return write_and_read


def test_positions_obey_keplers_third_law(read):
    radius = (398_600.4 * (86_400 / (2 * np.pi * 15.05)) ** 2) ** (1 / 3)
    assert np.linalg.norm(read(BARE).points, axis=1) == pytest.approx(radius, abs=10)


@pytest.mark.parametrize("lines", [BARE, NAMED])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "  \n\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_way_of_saving_gives_the_same_sky(read, lines, newline, encoding):
    sky = read(lines, newline, encoding)
    assert sky.skipped == () and np.array_equal(sky.points, read(BARE).points)


@pytest.mark.parametrize("separator", [",", ";"])
def test_omm_csv_matches_the_two_line_form(read, separator):
    rows = [export_omm(Satrec.twoline2rv(*pair), "NAME") for pair in RECORDS]
    lines = [
        separator.join(map(str, cells)) for cells in (rows[0], *(row.values() for row in rows))
    ]
    sky = read([*lines, lines[1][:70]], "\r\n", "utf-8-sig")
    assert sky.points == pytest.approx(read(BARE).points, abs=1e-3)
    assert [(line, reason[:9]) for line, reason in sky.skipped] == [(5, "truncated")]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ([record(4)[0], record(4)[1][:40]], "truncated"),
        (record(4)[:1], "line 2 is missing"),
        (record(4)[1:], "line 1 is missing"),
        ([record(4)[0], record(4)[1].replace("53.0", "54.0")], "checksum"),
        (record(4, motion=17.5), "decayed"),
        (record(1, day=90), "repeats"),
    ],
)
def test_a_bad_record_is_reported_and_the_rest_are_kept(read, bad, reason):
    sky = read([*BARE[:2], *bad, *BARE[2:]])
    assert len(sky) == 3 and len(sky.skipped) == 1
    assert sky.skipped[0].line == 3 and reason in sky.skipped[0].reason


def test_all_objects_move_to_the_instant_asked_for(read):
    now, later = read(BARE), read(BARE, at="2025-04-10T14:47:50+02:00")
    assert f"{now.instant:%F %H:%M}" == "2025-04-10 12:00"
    # Half an orbit later each satellite is on the far side.
    assert later.points == pytest.approx(-now.points, abs=80)


def test_a_file_of_something_else_is_refused(read):
    with pytest.raises(ValueError, match="no usable two-line elements"):
        read(["lat,lon", "1,2"])
