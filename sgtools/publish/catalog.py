"""The book's notebooks and the parameters that they declare."""

import ast
import csv
import difflib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import nbformat
import yaml

from sgtools.publish import given

_PACKAGE = Path(__file__).resolve().parents[1]
#: Whether this is an installed copy, which carries the sources, rather than a checkout.
INSTALLED = (_PACKAGE / "_sources").is_dir()
SOURCES = _PACKAGE / "_sources" if INSTALLED else _PACKAGE.parent


@dataclass(frozen=True)
class Parameter:
    """One line of a ``parameters`` cell. Its default fixes its type."""

    name: str
    default: Any
    meaning: str

    @property
    def is_file(self) -> bool:
        """Whether the value is the path of an input file."""
        return self.name.endswith("_file")

    def convert(self, value: object) -> Any:
        """``value`` in this parameter's type."""
        if self.is_file:
            return str(given.file(self.name, value) or "")
        match self.default:
            case bool():
                return given.flag(self.name, value)
            case int():
                return given.count(self.name, value, at_least=0)
            case float():
                return given.number(self.name, value)
            case [int(), *_]:
                return given.counts(self.name, value, at_least=0)
            case [float(), *_]:
                return given.numbers(self.name, value)
            case list():
                return given.texts(self.name, value)
        return given.text(self.name, value)


@dataclass(frozen=True)
class Section:
    """One notebook, at ``book/CHAPTER/NAME.ipynb``."""

    path: Path

    @property
    def chapter(self) -> str:
        """The name of the folder."""
        return self.path.parent.name

    @property
    def name(self) -> str:
        """The name of the file, without its ending."""
        return self.path.stem

    @property
    def page(self) -> str:
        """The page's path in the site, without its ending."""
        return f"book/{self.chapter}/{self.name}"

    def read(self) -> nbformat.NotebookNode:
        """A fresh copy of the notebook."""
        return nbformat.read(self.path, as_version=4)

    def unexecuted(self) -> nbformat.NotebookNode:
        """A fresh copy without its outputs."""
        notebook = self.read()
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        return notebook

    @cached_property
    def _opening_cells(self) -> tuple[str, str]:
        """The sources of the ``parameters`` cell and of the cell that validates it."""
        cells = [cell for cell in self.read().cells if cell.cell_type == "code"]
        for cell, following in pairwise(cells):
            if "parameters" in cell.metadata.get("tags", []):
                return cell.source, following.source
        return "", ""

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The declared parameters, by name."""
        source = self._opening_cells[0]
        found = {}
        for node in ast.parse(source).body:
            if isinstance(node, ast.Assign):
                name = ast.unparse(node.targets[0])
                meaning = source.splitlines()[node.lineno - 1].partition("  # ")[2]
                found[name] = Parameter(name, ast.literal_eval(node.value), meaning)
        return found

    def own(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of ``values`` that this notebook declares."""
        return {name: values[name] for name in self.parameters if name in values}

    def validate(self, values: Mapping[str, Any]) -> None:
        """Run the notebook's own validation cell, so that a bad value stops a run at once."""
        exec(self._opening_cells[1], self.own(values))


@dataclass(frozen=True)
class Target:
    """What one run executes: a chapter, or one section of it."""

    name: str
    sections: tuple[Section, ...]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters of all sections. A name means the same throughout a chapter."""
        return {name: p for section in self.sections for name, p in section.parameters.items()}

    def require_known(self, names: Iterable[object]) -> None:
        """Refuse a name that no section declares."""
        for name in names:
            if name not in self.parameters:
                hint = _nearest(str(name), self.parameters)
                raise ValueError(f"{self.name} has no parameter {name!r}{hint}")

    def validate(self, values: Mapping[str, Any]) -> None:
        """Run the validation cell of every section on resolved ``values``."""
        for section in self.sections:
            section.validate(values)

    def resolve(self, values: Mapping[str, object]) -> dict[str, Any]:
        """A typed value for every parameter: the given one, or else the default."""
        self.require_known(values)
        return {
            name: parameter.convert(values.get(name, parameter.default))
            for name, parameter in self.parameters.items()
        }


def sections(sources: Path = SOURCES) -> list[Section]:
    """Every notebook of the book, in the order of its table of contents."""
    contents = yaml.safe_load((sources / "_toc.yml").read_text(encoding="utf-8"))
    paths = (sources / f"{file}.ipynb" for file in listed_files(contents))
    return [Section(path) for path in paths if path.is_file()]


def targets(sources: Path = SOURCES) -> dict[str, Target]:
    """Everything that can be run, by ``CHAPTER`` and by ``CHAPTER/SECTION``."""
    notebooks, found = sections(sources), {}
    for section in notebooks:
        siblings = tuple(other for other in notebooks if other.chapter == section.chapter)
        found[section.chapter] = Target(section.chapter, siblings)
        if len(siblings) > 1:
            name = f"{section.chapter}/{section.name}"
            found[name] = Target(name, (section,))
    return found


def target(name: str, sources: Path = SOURCES) -> Target:
    """The chapter or section called ``name``, in which ``-`` may stand for ``_``."""
    known = targets(sources)
    key = name.strip("/").replace("-", "_")
    if key not in known:
        raise ValueError(f"there is no chapter {name!r}{_nearest(name, known)}")
    return known[key]


def stored_table(path: str) -> list[dict[str, str]]:
    """The rows of a CSV file that is kept under ``book``."""
    with (SOURCES / "book" / path).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def listed_files(entry: Any) -> Iterator[str]:
    """The pages that a table of contents lists below its root."""
    if isinstance(entry, dict):
        if "file" in entry:
            yield entry["file"]
        entry = list(entry.values())
    if isinstance(entry, list):
        for child in entry:
            yield from listed_files(child)


def _nearest(name: str, known: Iterable[str]) -> str:
    matches = difflib.get_close_matches(name, list(known), n=1, cutoff=0)
    return f"; did you mean {matches[0]!r}? `sgtools run` lists them all" if matches else ""
