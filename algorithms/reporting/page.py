"""The report as one HTML page, with no script and nothing to fetch."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from .. import __version__
from ..results import Heading, Result
from ..results.mathml import html_block, html_words
from .pictures import Picture
from .results import Report, grounds, requested, row_blocks, table_row
from .rows import ROWS, Omission

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
:root { color-scheme: light dark; --ink: #1c2128; --paper: #fff; --faint: #59636e;
  --rule: #d8dde3; --panel: #f5f7f9; --link: #0b5cad; --good: #1a7f45; --doubt: #a85d00; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e2e7ed; --paper: #14181d; --faint: #9ba6b2; --rule: #343c46; --panel: #1d232a;
    --link: #7db7f5; --good: #56c288; --doubt: #e5a853; } }
body { margin: 0 auto; max-width: 56rem; padding: 1.5rem 1rem 3rem; color: var(--ink);
  background: var(--paper); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0 0 .5rem; }
h2 { font-size: 1.3rem; margin: 2.5rem 0 .6rem; padding-bottom: .2rem;
  border-bottom: 1px solid var(--rule); }
h2 a { float: right; font-size: .85rem; font-weight: 400; line-height: 2.4; }
h3 { font-size: 1rem; margin: 1.5rem 0 .3rem; }
p { margin: .4rem 0; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.12em; }
.formula { padding: .2rem 0 .2rem 3rem; text-indent: -2rem; overflow: auto hidden; }
.formula math { math-style: normal; text-indent: 0; padding: .2em 0; }
mtd { math-style: normal; padding: .25em .5em; }
.overline { border-top: 1px solid; padding-top: .1em; }
table { width: 100%; border-collapse: collapse; margin: 1rem 0; font-size: .92rem; }
th, td { text-align: left; vertical-align: top; padding: .22rem .8rem .22rem 0;
  border-bottom: 1px solid var(--rule); }
tbody th { font-weight: 500; white-space: nowrap; }
thead th:nth-child(2) { width: 42%; }
td:last-child, .omitted td, footer { color: var(--faint); }
.verdict { margin: 1rem 0; padding: .6rem 1rem; background: var(--panel);
  border-left: 4px solid var(--faint); }
.verdict.integrable { border-color: var(--good); }
.verdict.evidence-against, .verdict.mixed-evidence { border-color: var(--doubt); }
.verdict p { font-size: .92rem; margin: .2rem 0; }
.verdict p:first-child { font-size: 1.05rem; font-weight: 600; }
figure { margin: 1rem 0; }
img { max-width: 100%; border-radius: 4px; background: #fff; }
footer { margin-top: 3rem; font-size: .85rem; }
@media (max-width: 36rem) {
  thead { display: none; }
  tr, tbody th, td { display: block; border: 0; padding: 0; }
  tr { padding: .35rem 0; border-bottom: 1px solid var(--rule); }
  .formula { padding-left: 1rem; text-indent: -1rem; font-size: .92rem; } }
@media print { h2 a { display: none; } figure, .formula { break-inside: avoid; } }
"""


def html_page(report: Report, pictures: Mapping[str, Sequence[Picture]]) -> str:
    """The page, with each picture under the heading of its solution."""
    rows = requested(report)
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>Integrability report: {escape(report.equation.render()[:120])}</title>",
        f"<style>{_STYLE}</style>\n</head>\n<body>",
        '<h1 id="summary">Integrability report</h1>',
        *map(html_block, report.equation.blocks()),
        *_table(rows),
        *_verdict(report),
        *(line for key, row in rows.items() for line in _section(key, row, pictures.get(key, ()))),
        f"<footer>Computed by integrability {__version__}, in exact arithmetic.</footer>",
        "</body>\n</html>\n",
    ]
    # Character references read the same in every encoding that a terminal or a pipe may have.
    return "\n".join(lines).encode("ascii", "xmlcharrefreplace").decode()


def _table(rows: Mapping[str, Result | Omission]) -> Iterator[str]:
    yield "<table>\n<thead><tr><th>Test</th><th>Found</th><th>Searched</th></tr></thead>\n<tbody>"
    for key, row in rows.items():
        title, found, searched = map(html_words, table_row(key, row))
        opening = '<tr class="omitted">' if isinstance(row, Omission) else "<tr>"
        link = f'<a href="#{key}">{title}</a>'
        yield f'{opening}<th scope="row">{link}</th><td>{found}</td><td>{searched}</td></tr>'
    yield "</tbody>\n</table>"


def _verdict(report: Report) -> Iterator[str]:
    yield f'<div class="verdict {escape(report.conclusion.replace(" ", "-"))}">'
    yield f"<p>{html_words(report.verdict)}</p>"
    for label, found in grounds(report).items():
        yield f"<p><b>{label}:</b> {html_words('; '.join(found))}.</p>"
    yield from (f"<p>{html_words(note)}</p>" for note in report.notes)
    yield "</div>"


def _section(key: str, row: Result | Omission, pictures: Sequence[Picture]) -> Iterator[str]:
    yield f'<section id="{key}">\n<h2>{ROWS[key].title} <a href="#summary">Summary</a></h2>'
    images, number = dict(pictures), 0
    for block in row_blocks(row):
        yield html_block(block)
        if isinstance(block, Heading):
            # Each solution opens with one heading.
            number += 1
            if number in images:
                yield _figure(images[number], block.text)
    yield "</section>"


def _figure(image: bytes, title: str) -> str:
    source = f"data:image/png;base64,{b64encode(image).decode()}"
    return f'<figure><img alt="Plot: {escape(title)}" src="{source}"></figure>'
