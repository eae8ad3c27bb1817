"""The report: one result for each method, and the verdict."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from textwrap import shorten, wrap

from ..bilinear import BilinearForms
from ..conservation import ConservationLaws
from ..hamiltonian import HamiltonianStructures
from ..lax import LaxPairs
from ..miura import MiuraMaps
from ..multisolitons import Solitons
from ..recursion import RecursionOperators
from ..results import Block, Heading, Note, Result, Table
from ..results.rendering import render_blocks
from ..scaling import Weights
from ..singularities import PainleveTest
from ..symmetry import Symmetries
from ..waves import TravelingWaves
from .rows import NOT_REQUESTED, ROWS, Omission

_SCREEN_WIDTH = 100
_WIDEST_FINDING = 44


class Report(Result):
    """What each method found for an equation, or an `Omission` that says why it has no result.

    ``verdict`` is a sentence. ``conclusion`` is ``integrable``, ``linear``, ``evidence for``,
    ``evidence against``, ``mixed evidence`` or ``undecided``. It rests on the findings listed in
    ``proof``, ``evidence`` and ``against``; ``not_found`` says how far the empty searches went.
    ``solitons`` has three solitons.

    >>> import integrability as ig
    >>> found = ig.report("fisher", methods="painleve")
    >>> found.conclusion, found.against
    ('evidence against', ('the Painlevé test fails (incompatible at resonance 6)',))
    """

    verdict: str
    conclusion: str
    proof: tuple[str, ...]
    evidence: tuple[str, ...]
    against: tuple[str, ...]
    not_found: tuple[str, ...]
    weights: Weights | Omission
    conslaws: ConservationLaws | Omission
    symmetries: Symmetries | Omission
    painleve: PainleveTest | Omission
    recursion: RecursionOperators | Omission
    hamiltonian: HamiltonianStructures | Omission
    lax: LaxPairs | Omission
    kdv_maps: MiuraMaps | Omission
    bilinear: BilinearForms | Omission
    waves: TravelingWaves | Omission
    two_solitons: Solitons | Omission
    solitons: Solitons | Omission

    def summary(self) -> str:
        return self.conclusion

    def __repr__(self) -> str:
        return f"<Report on {self.equation.render()}: {self.conclusion}>"

    def body(self) -> Iterator[Block]:
        yield Heading("Summary", 1)
        yield self._table()
        yield Heading("Verdict", 1)
        yield from map(Note, verdict_lines(self))
        yield from self._details()

    def _table(self) -> Table:
        rows = [table_row(key, row) for key, row in requested(self).items()]
        return Table(("Test", "Found", "Searched"), rows)

    def _details(self) -> Iterator[Block]:
        for key, row in requested(self).items():
            yield Heading(ROWS[key].title, 1)
            yield from row_blocks(row)

    def overview(self) -> str:
        """The first screen of the text: the equation, the table and the verdict."""
        head, *rest = verdict_lines(self)
        lines = (
            wrap(s, _SCREEN_WIDTH, subsequent_indent="  ") for s in [f"Verdict: {head}", *rest]
        )
        parts = (
            render_blocks(self.equation.blocks()),
            render_blocks([_narrowed(self._table())]),
            "\n".join(line for wrapped in lines for line in wrapped),
        )
        return "\n\n".join(parts)

    def render(self, style: str = "text") -> str:
        if style == "text":
            return f"{self.overview()}\n\n{render_blocks(self._details())}"
        return super().render(style)

    def to_latex(self) -> str:
        """A whole document for pdflatex."""
        from ..results.latex import latex_document

        return latex_document("Integrability report", self._page())

    def to_html(self, *, plots: bool = True) -> str:
        """One page that needs no other file. ``plots`` are drawn if the plot extra is installed."""
        from .page import html_page
        from .pictures import draw_pictures

        return html_page(self, draw_pictures(self) if plots else {})


def requested(report: Report) -> dict[str, Result | Omission]:
    """The rows that were asked for."""
    rows = {key: getattr(report, key) for key in ROWS}
    return {key: row for key, row in rows.items() if getattr(row, "status", "") != NOT_REQUESTED}


def row_blocks(row: Result | Omission) -> Iterable[Block]:
    """The section of one method."""
    if isinstance(row, Weights):
        return (block for block in row.body() if not isinstance(block, Heading))
    return row.blocks() if isinstance(row, Omission) else row.body()


def table_row(key: str, row: Result | Omission) -> tuple[str, str, str]:
    """The test, what it found, and how far it searched or the gist of why it did not."""
    if isinstance(row, Omission):
        return ROWS[key].title, row.status, re.split(r"[:;\n]|, (?:and|so) ", row.reason)[0]
    found = row.summary() + ("; some cases undecided" if row.undecided else "")
    return ROWS[key].title, found, ROWS[key].scope or getattr(row, "searched", "")


def grounds(report: Report) -> dict[str, tuple[str, ...]]:
    """The findings besides the proof, which the verdict names, under their labels."""
    kinds = {
        "Evidence for": report.evidence,
        "Evidence against": report.against,
        "Not found": report.not_found,
    }
    return {label: found for label, found in kinds.items() if found}


def verdict_lines(report: Report) -> list[str]:
    """The verdict, the other findings and the caveats."""
    listed = (f"{label}: {'; '.join(found)}." for label, found in grounds(report).items())
    return [report.verdict, *listed, *report.notes]


def _narrowed(table: Table) -> Table:
    """The table within the screen. A long finding goes on in further rows."""
    rows: list[tuple[str, ...]] = []
    used = sum(min(max(len(row[i]) for row in table.rows), _WIDEST_FINDING) + 2 for i in (0, 1))
    for title, found, searched in table.rows:
        wrapped = wrap(found, _WIDEST_FINDING, subsequent_indent="  ")
        rows += zip_longest([title], wrapped, [_gist(searched, _SCREEN_WIDTH - used)], fillvalue="")
    return Table(table.header, rows)


def _gist(searched: str, width: int) -> str:
    """The clauses that say how far a search went, as far as they fit. Its section has the rest."""
    clauses = re.split(r"(?<=[,;]) ", searched)
    start = next((i for i, clause in enumerate(clauses) if "up to" in clause), 0)
    choices = [clauses, *(clauses[start:end] for end in range(len(clauses), start, -1))]
    texts = [" ".join(choice).rstrip(",;") for choice in choices]
    return next((t for t in texts if len(t) <= width), shorten(texts[-1], width, placeholder="..."))
