"""What `bilinear_forms` returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cas_core import DiffPoly, Ring
from cas_core.hirota_operators import HirotaOperator
from cas_core.names import latex_name
from cas_core.printing import join_signed

from ..results import Block, Formula, Heading, Label, Note, Record, Search


class BilinearTerm(Record):
    """A Hirota ``operator`` applied to a ``pair`` of tau functions."""

    operator: HirotaOperator
    pair: tuple[str, str]


class _Sum:
    def __init__(self, terms: tuple[BilinearTerm, ...], variables: tuple[str, ...]) -> None:
        self.terms, self.variables = terms, variables

    def render(self, style: str = "text") -> str:
        if style in ("mathematica", "maple"):
            # Neither has Hirota's operators, so they are written out.
            ring = Ring([tau for term in self.terms for tau in term.pair], self.variables)
            parts: list[DiffPoly] = [term.operator(*map(ring, term.pair)) for term in self.terms]
            return f"(* {self.render()} *) {sum(parts, ring.zero).render(style)}"
        return join_signed(_applied(term, style) for term in self.terms)


def _applied(term: BilinearTerm, style: str) -> str:
    operator, (first, second) = term.operator.render(style), term.pair
    if len(term.operator.terms) > 1:
        operator = rf"\left({operator}\right)" if style == "latex" else f"({operator})"
    if style == "latex":
        pair = rf"{latex_name(first)} \cdot {latex_name(second)}"
    else:
        pair = f"{first}·{second}"
    if operator in ("1", "-1"):
        return operator[:-1] + pair
    return rf"{operator}\, {pair}" if style == "latex" else f"{operator} {pair}"


class _Substituted(Record):
    """``substitution`` gives each field in the tau functions; ``logarithmic`` says it briefly."""

    substitution: Mapping[str, DiffPoly]
    logarithmic: Mapping[str, str]

    def _substitution_blocks(self) -> Iterator[Block]:
        for field, value in self.substitution.items():
            yield Formula(Label(field, latex_name(field)), value)
        if self.logarithmic:
            yield Note(f"That is, {', '.join(map(' = '.join, self.logarithmic.items()))}.")


class BilinearForm(_Substituted):
    """Bilinear ``equations``, each a sum of terms, and the ``substitution`` for the fields.

    >>> import integrability as ig
    >>> (form,) = ig.bilinear_forms("u_t + 6 u u_x + u_3x = 0")
    >>> form.substitution["u"]
    2*f_xx/f - 2*f_x^2/f^2
    >>> form.equations
    ((BilinearTerm(operator=D_x*D_t + D_x^4, pair=('f', 'f')),),)
    """

    equations: tuple[tuple[BilinearTerm, ...], ...]

    def blocks(self) -> Iterator[Block]:
        yield from self._substitution_blocks()
        variables = tuple(v for value in self.substitution.values() for v in value.ring.variables)
        for terms in self.equations:
            yield Formula(_Sum(terms, variables), Label("0", "0"))


class HomogeneousForm(_Substituted):
    """Homogeneous polynomial ``equations`` in the tau functions, of at most this ``degree``."""

    equations: tuple[DiffPoly, ...]
    degree: int

    def blocks(self) -> Iterator[Block]:
        yield from self._substitution_blocks()
        yield from (Formula(value, Label("0", "0")) for value in self.equations)


class BilinearForms(Search[BilinearForm]):
    """The bilinear ``forms`` of an equation or, where there is none, its ``homogeneous`` ones.

    >>> import integrability as ig
    >>> ig.bilinear_forms("lax5").summary()
    'no bilinear forms; homogeneous of degree 3'
    """

    key = "forms"
    noun = ("bilinear form", "bilinear forms")

    forms: tuple[BilinearForm, ...]
    homogeneous: tuple[HomogeneousForm, ...] = ()

    def summary(self) -> str:
        if not self.homogeneous:
            return super().summary()
        degree = self.homogeneous[0].degree
        instead = f"homogeneous of degree {degree}" if degree > 1 else "linearizable"
        return f"{super().summary()}; {instead}"

    def blocks(self) -> Iterator[Block]:
        yield from super().blocks()
        for number, form in enumerate(self.homogeneous, 1):
            yield Heading(f"Homogeneous form {number}, of degree {form.degree}")
            yield from form.blocks()
