"""The Sphinx extension that turns the notebooks' records into figures, ledger and errata."""

import base64
import json
import re
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config

from sgtools.publish import catalog, ledger, pages, parameter_files
from sgtools.publish.records import record_of, records

#: Written beside the sources by ``sgtools build``: the seconds that each page took to execute.
RUN_TIMES = "run-times.json"
_PLACEHOLDER = re.compile(r"<!-- generated: ([\w-]+) -->")


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    app.connect("config-inited", _add_static_files)
    app.connect("source-read", _rewrite_source)
    app.connect("env-get-outdated", lambda app, env, *_: env.found_docs)
    app.connect("build-finished", _write_ledger)
    app.connect("build-finished", _drop_font_preloads)
    app.add_css_file("book.css")
    app.add_js_file("sliders.js", loading_method="defer")
    return {"parallel_read_safe": False}


def _add_static_files(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(pages.STATIC))


@cache
def _book(sources: Path) -> dict[str, Any]:
    """Everything that the generated pages show."""
    notebooks = {section.page: section.read() for section in catalog.sections(sources)}
    entries = ledger.collect(notebooks, sources / "book" / "results.csv")
    chapters: dict[str, list[Any]] = {}
    for entry in entries:
        chapters.setdefault(entry["id"].partition("/")[0], []).append(entry)
    times = sources / RUN_TIMES
    benchmark = sources / "book" / "reference" / "benchmark.json"
    return {
        "entries": entries,
        "chapters": chapters,
        "verdicts": ledger.VERDICTS,
        "totals": {name: Counter(e["verdict"] for e in rows) for name, rows in chapters.items()},
        "checks": {page: len(list(records(nb, "check"))) for page, nb in notebooks.items()},
        "seconds": json.loads(times.read_text()) if times.exists() else {},
        "versions": parameter_files.versions(),
        "benchmark": json.loads(benchmark.read_text("utf-8")) if benchmark.exists() else None,
    }


def _rewrite_source(app: Sphinx, page: str, source: list[str]) -> None:
    if str(app.env.doc2path(page)).endswith(".ipynb"):
        source[0] = _with_rendered_outputs(Path(app.outdir), page, source[0])
    else:
        book = _book(Path(app.srcdir))
        source[0] = _PLACEHOLDER.sub(lambda m: pages.render(f"{m[1]}.md", **book), source[0])


def _with_rendered_outputs(site: Path, page: str, text: str) -> str:
    notebook = nbformat.reads(text, as_version=4)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if record := record_of(output):
                image = None
                if "image/png" in output.data:
                    image = f"figures/{record['name']}.png"
                    file = (site / page).parent / image
                    file.parent.mkdir(parents=True, exist_ok=True)
                    file.write_bytes(base64.b64decode(output.data["image/png"]))
                output.data, output.metadata = {"text/html": pages.output_html(output, image)}, {}
    download = (
        f'<p class="sg-download"><a href="../../_sources/{page}.ipynb" download>'
        "Download this page as a notebook</a></p>"
    )
    title, _, opening = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{title}\n\n{download}\n{opening}"
    notebook.cells = pages.with_folded_solutions(notebook.cells)
    return nbformat.writes(notebook)


def _write_ledger(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        text = json.dumps(_book(Path(app.srcdir))["entries"], indent=1, ensure_ascii=False)
        Path(app.outdir, "ledger.json").write_text(text + "\n", encoding="utf-8")


def _drop_font_preloads(app: Sphinx, error: Exception | None) -> None:
    """The theme preloads its icon fonts as cross-origin, which fails for a page on disk."""
    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(re.sub(r'<link rel="preload" as="font"[^>]*>', "", text), encoding="utf-8")
