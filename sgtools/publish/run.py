"""``sgtools run``: execute a chapter with the user's parameters and keep all that it makes."""

import sys
from collections.abc import Mapping
from pathlib import Path

import nbformat

from sgtools.publish import catalog, parameter_files
from sgtools.publish.execute import execute_all
from sgtools.publish.folders import results_folder
from sgtools.publish.pages import notebook_page


def run_chapter(
    target: catalog.Target,
    overrides: Mapping[str, object],
    out: Path,
    parameter_file: Path | None = None,
) -> Path:
    """Run ``target`` into the folder ``out``, and return the path of its HTML page."""
    stored, about = parameter_files.load(parameter_file) if parameter_file else ({}, {})
    values = target.resolve(_for_target(stored, target) | dict(overrides))
    target.validate(values)
    for change in parameter_files.differences(about, target, values):
        print(f"Note: {change}, so the numbers may differ.", file=sys.stderr)
    record = parameter_files.dump(target, values)
    names = ["index.html", "figures", "tables", parameter_files.FILE_NAME]
    with results_folder(out, names + [s.path.name for s in target.sections]) as folder:
        jobs = {section.name: (section.read(), section.own(values)) for section in target.sections}
        notebooks, _ = execute_all(jobs, folder)
        for name, notebook in notebooks.items():
            nbformat.write(notebook, folder / f"{name}.ipynb")
        (folder / parameter_files.FILE_NAME).write_text(record, encoding="utf-8")
        page = notebook_page(target.name, notebooks.values(), record)
        (folder / "index.html").write_text(page, encoding="utf-8")
    return out / "index.html"


def _for_target(stored: Mapping[str, object], target: catalog.Target) -> dict[str, object]:
    """Let a whole chapter's file serve one section, by dropping the other sections' names."""
    first = target.sections[0]
    chapter = catalog.target(first.chapter, first.path.parents[2])
    chapter.require_known(stored)
    return {name: value for name, value in stored.items() if name in target.parameters}


def listing() -> str:
    """Every chapter and section, with its parameters, their defaults and their meanings."""
    lines = []
    for name, target in catalog.targets().items():
        if len(target.sections) > 1:
            lines += [f"{name}  (runs all {len(target.sections)} sections below)", ""]
            continue
        settings = {f"{p.name} = {p.default!r}": p.meaning for p in target.parameters.values()}
        width = max(map(len, settings), default=0)
        lines += [name, *(f"  {text:<{width}}  {why}" for text, why in settings.items()), ""]
    return "\n".join([*lines, "Example: sgtools run satellites -p samples 1e4 --out my-run"])
