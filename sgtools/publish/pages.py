"""HTML for what cells show, and self-contained pages that need no network."""

import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode, v4
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from sgtools.publish.records import Record, record_of, rounded

STATIC = Path(__file__).parent / "static"
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader([Path(__file__).parent / "templates", STATIC]),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, **context: Any) -> str:
    """Fill a template. Every value is escaped unless the template marks it safe."""
    return _TEMPLATES.get_template(template).render(rounded=rounded, **context)


def anchor(result: str) -> str:
    """The HTML id of a result's verdict."""
    return result.replace("/", "-")


def output_html(output: Mapping[str, Any], image: str | None = None) -> str:
    """One cell output as HTML. ``image`` is the address of its picture, if it is not inlined."""
    data = output.get("data", {})
    record: Record = record_of(output) or {"kind": "plain"}
    if record["kind"] == "table":
        return data["text/html"]
    if image is None and "image/png" in data:
        image = f"data:image/png;base64,{data['image/png'].strip()}"
    return render(
        "output.html",
        record=record,
        text=output.get("text") or data.get("text/plain", ""),
        image=image,
        chart=json.dumps(record.get("chart")),
        anchor=anchor(record.get("id", "")),
    ).strip()


def is_solution(cell: NotebookNode) -> bool:
    """Whether the cell belongs to the solution of an exercise."""
    return "solution" in cell.metadata.get("tags", [])


def with_folded_solutions(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    """The cells, with each run of solution cells inside a closed ``<details>`` element."""
    folded, inside = [], False
    for cell in [*cells, v4.new_markdown_cell("")]:
        if is_solution(cell) != inside:
            inside = not inside
            tag = '<details class="sg-solution"><summary>Solution</summary>'
            folded.append(v4.new_markdown_cell(tag if inside else "</details>"))
        folded.append(cell)
    return folded[:-1]


def notebook_page(title: str, notebooks: Iterable[NotebookNode], parameters: str) -> str:
    """Executed notebooks as one page, with its pictures, scripts and math inside it."""
    markdown = _markdown()
    cells = [cell for notebook in notebooks for cell in with_folded_solutions(notebook.cells)]
    parts = [
        markdown.render(cell.source) if cell.cell_type == "markdown" else _code_html(cell)
        for cell in cells
    ]
    spec = find_spec("sphinx-mathjax-offline")
    assert spec is not None and spec.origin is not None
    mathjax = Path(spec.origin).parent / "static" / "mathjax" / "tex-svg-full.js"
    return render(
        "run.html",
        title=title,
        parameters=parameters,
        body="\n".join(parts),
        code_style=HtmlFormatter().get_style_defs(".highlight"),
        mathjax=mathjax.read_text(encoding="utf-8"),
    )


def _code_html(cell: NotebookNode) -> str:
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    if "hide-input" in cell.metadata.get("tags", []):
        code = f"<details><summary>Code</summary>{code}</details>"
    return "\n".join([code, *map(output_html, cell.outputs)])


def _markdown() -> MarkdownIt:
    """The part of MyST that the chapters use: math, tables and admonitions."""

    def math(tex: str, options: Mapping[str, Any]) -> str:
        return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"

    def admonition(_: Any, tokens: Sequence[Any], index: int, *rest: Any) -> str:
        title = tokens[index].info.partition("}")[2]
        option, _, body = tokens[index].content.partition("\n")
        return (
            f'<div class="admonition {escape(option.removeprefix(":class: "))}">'
            f'<p class="admonition-title">{parser.renderInline(title)}</p>'
            f"{parser.render(body)}</div>"
        )

    def link(renderer: Any, tokens: Sequence[Any], index: int, *rest: Any) -> str:
        # The book's other pages are not in a run folder.
        if not tokens[index].attrs["href"].startswith("http"):
            return "<a>"
        return renderer.renderToken(tokens, index, *rest)

    parser = MarkdownIt().enable("table").use(colon_fence_plugin)
    parser.use(dollarmath_plugin, renderer=math)
    parser.add_render_rule("colon_fence", admonition)
    parser.add_render_rule("link_open", link)
    return parser
