"""The committed notebooks, as sources and as evidence."""

import re
import subprocess
import sys
from collections import Counter

import pytest

from sgtools.publish import catalog, ledger
from sgtools.publish.pages import is_solution
from sgtools.publish.records import record_of, records

SECTIONS = catalog.sections()
CHAPTERS = [target for name, target in catalog.targets().items() if "/" not in name]
each_section = pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.page)
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)


def test_every_notebook_is_in_the_table_of_contents():
    found = set((catalog.SOURCES / "book").glob("*/*.ipynb"))
    assert found == {section.path for section in SECTIONS}


@each_section
def test_outputs_are_stored_and_clean(section):
    cells = [cell for cell in section.read().cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        if re.search(r"^(\w+ = )?(check|show|verdict)\.", cell.source, re.MULTILINE):
            assert cell.outputs, f"a cell has no outputs; run `make refresh`:\n{cell.source}"
        assert all(map(record_of, cell.outputs)), "an output is a stray print or warning"
        assert set(cell.metadata) <= {"tags"}


@each_section
def test_each_figure_has_a_caption_and_alt_text(section):
    figures = list(records(section.read(), "figure"))
    assert figures and all(len(each["caption"]) > 20 and len(each["alt"]) > 20 for each in figures)


@each_section
def test_defaults_are_explained_and_valid(section):
    assert "seed" in section.parameters
    assert all(parameter.meaning for parameter in section.parameters.values())
    section.validate(catalog.Target(section.name, (section,)).resolve({}))


@each_section
def test_a_handout_needs_no_name_from_a_solution(section, tmp_path):

    kept = [c.source for c in section.read().cells if c.cell_type == "code" and not is_solution(c)]
    (tmp_path / "handout.py").write_text("\n".join(kept), encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821", tmp_path]
    assert subprocess.run(command).returncode == 0


@each_chapter
def test_sections_agree_on_parameters_and_not_on_file_names(chapter):
    for section in chapter.sections:
        assert section.parameters.items() <= chapter.parameters.items()
    for kind in ("figure", "table"):
        names = Counter(r["name"] for s in chapter.sections for r in records(s.read(), kind))
        assert max(names.values()) == 1


@each_chapter
def test_a_chapter_has_goals_sliders_and_solved_exercises(chapter):
    cells = [cell for section in chapter.sections for cell in section.read().cells]
    opening = chapter.sections[0].path.with_name("index.md")
    assert "Goals and prerequisites" in (
        opening.read_text("utf-8") if opening.exists() else cells[0].source
    )
    assert any("chart" in figure for figure in records({"cells": cells}, "figure"))
    exercises = [index for index, cell in enumerate(cells) if ":class: exercise" in cell.source]
    assert len(exercises) >= 5 and all(is_solution(cells[index + 1]) for index in exercises)


def test_every_result_has_a_verdict():
    notebooks = {section.page: section.read() for section in SECTIONS}
    entries = ledger.collect(notebooks, catalog.SOURCES / "book" / "results.csv")
    assert len(entries) == 106
    assert [entry["id"] for entry in entries if entry["verdict"] == "open"] == []
