"""What `solitons` returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import prod
from typing import NamedTuple

from cas_core import DiffPoly, factor
from cas_core.closed_forms import ClosedForm
from cas_core.conversion import to_symengine
from cas_core.names import latex_name

from ..radicals import short_constant
from ..results import Block, Formula, Heading, Label, Note, Search
from ..solutions.solution import NEVER, Solution

_WRITTEN_OUT = 2


def _definitions(values: Mapping[str, ClosedForm]) -> Iterator[Block]:
    return (Formula(Label(name, latex_name(name)), value) for name, value in values.items())


class _InTaus(NamedTuple):
    """A field in the tau functions: factored for people, with true derivatives for programs."""

    factored: ClosedForm
    value: DiffPoly

    def render(self, style: str = "text") -> str:
        return (self.value if style in ("mathematica", "maple") else self.factored).render(style)


class Soliton(Solution):
    """An N-soliton solution: ``fields`` has it written out, and the rest shows how it is built.

    ``dispersion`` gives each frequency, ``phases`` each θ = k x − ω t + δ, and ``interactions``
    the coefficients that couple the solitons. ``tau`` gives the tau functions in those names, and
    ``substitution`` the fields in the tau functions, on the constant ``background``. Where the
    equation ``is_complex``, ``real_if`` only says when the solution is bounded.

    >>> import integrability as ig
    >>> (pair,) = ig.solitons("u_t + 6 u u_x + u_3x = 0", 2)
    >>> pair.dispersion["omega1"], pair.interactions["a12"]
    (k1^3, (k1 - k2)^2/(k1 + k2)^2)
    """

    background: Mapping[str, DiffPoly]
    dispersion: Mapping[str, ClosedForm]
    phases: Mapping[str, ClosedForm]
    interactions: Mapping[str, ClosedForm]
    tau: Mapping[str, ClosedForm]
    substitution: Mapping[str, DiffPoly]
    is_complex: bool = False

    def formulas(self) -> Iterator[Block]:
        yield Note("Dispersion law and phases:")
        yield from _definitions({**self.dispersion, **self.phases})
        if self.interactions:
            yield Note("Interaction coefficients:")
            yield from _definitions(self.interactions)
        yield Note("Tau functions:" if len(self.tau) > 1 else "Tau function:")
        yield from _definitions(self.tau)
        yield Note("Solution:")
        for field, value in self.substitution.items():
            yield Formula(Label(field, latex_name(field)), _InTaus(self._in_taus(field), value))
        if len(self.phases) <= _WRITTEN_OUT:
            yield Note("Written out:")
            yield from super().formulas()

    def reality(self) -> Iterator[Block]:
        if self.is_complex and self.real_if != NEVER:
            when = f"if {' and '.join(self.real_if)}" if self.real_if else "for all real values"
            yield Note(f"Complex, and bounded {when}.")
        else:
            yield from super().reality()

    def _in_taus(self, field: str) -> ClosedForm:
        """The substitution as its background plus a product of factors."""
        level = self.background[field]
        unit, factors = factor(self.substitution[field] - level)
        scale = prod((base**power for base, power in factors if base.is_constant()), start=unit)
        powers = (to_symengine(b, plain=True) ** n for b, n in factors if not b.is_constant())
        return ClosedForm(short_constant(level) + prod(powers, start=short_constant(scale)))


class Solitons(Search[Soliton]):
    """The ``solutions`` with ``n`` solitons or, where there is none, the ``obstruction``.

    That is the first coefficient that the expansion cannot remove. It appears with ``fails_at``
    solitons.

    >>> import integrability as ig
    >>> ig.solitons("two_solitons_only", 3).summary()
    'no 3-soliton solution: the 3-soliton condition fails'
    """

    key = "solutions"
    noun = ("solution", "solutions")

    n: int
    solutions: tuple[Soliton, ...]
    obstruction: ClosedForm | None = None
    fails_at: int | None = None

    def summary(self) -> str:
        if self.solutions:
            return f"{super().summary()} with {self.n} soliton{'s' * (self.n > 1)}"
        why = f": the {self.fails_at}-soliton condition fails" if self.fails_at else ""
        return f"no {self.n}-soliton solution{why}"

    def blocks(self) -> Iterator[Block]:
        yield from super().blocks()
        if self.obstruction is not None:
            yield Heading("Obstruction")
            yield Note(f"The {self.fails_at}-soliton condition is that this vanishes:")
            yield Formula("obstruction", self.obstruction)
