"""What the Painlevé test returns, and how it reads."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from cas_core import DiffPoly, Ring
from cas_core.names import latex_name
from cas_core.printing import join_signed

from ..results import Block, Formula, Heading, Label, Note, Record, Result, assumptions, counted
from ..results.blocks import Part

# Longer lists of constraints are left to the JSON document.
_MOST_TERMS_SHOWN = 60

FOLDS = "fails: branch point"
"""The outcome where a solution folds back at a finite value. No branch describes that."""


class Logarithm(Record):
    """The term ``coefficient`` · ∂ log g, with one derivative for each of ``variables``."""

    coefficient: DiffPoly
    variables: tuple[str, ...]


class Truncation(Record):
    """The Laurent series with a general function ``g``, cut off at the constant level.

    ``fields`` solve the equation if their ``background``, the terms without a pole, does and the
    ``constraints`` vanish: an auto-Bäcklund transformation. The constraints are None where they
    would be very long. ``logarithms`` writes the pole of a field by derivatives of log g, where
    that is possible. Algebraic functions in the formulas satisfy the ``relations``.
    """

    g: DiffPoly
    fields: Mapping[str, DiffPoly]
    background: Mapping[str, DiffPoly]
    logarithms: Mapping[str, tuple[Logarithm, ...]]
    constraints: tuple[DiffPoly, ...] | None
    relations: tuple[DiffPoly, ...]

    def blocks(self) -> Iterator[Block]:
        yield Note("Truncated at the constant level, with a general ", self.g, ":")
        for field, value in self.fields.items():
            yield Formula(_symbol(field), value)
            if terms := self.logarithms.get(field):
                yield Formula(_symbol(field), _Logarithms(terms, self.g, self.background[field]))
        yield from assumptions(self.relations)
        lead = "This is a Bäcklund transformation: it gives a solution if "
        background = _listed(self.background.values())
        background += [" is one" if len(self.background) == 1 else " form one"]
        if self.constraints is None:
            yield Note(lead, *background, " and the negative powers of ", self.g, " cancel.")
        elif sum(map(len, self.constraints)) > _MOST_TERMS_SHOWN:
            count = counted(len(self.constraints), "constraint holds", "constraints hold")
            yield Note(lead, *background, f" and {count} (listed with --json).")
        else:
            yield Note(lead, *background, " and" if self.constraints else ".")
            yield from (Formula(constraint, self.g.ring.zero) for constraint in self.constraints)


class PainleveBranch(Record):
    """One dominant balance, u = offset + g**exponent · Σ coefficients[k] g**k for each field.

    ``manifold`` is g: a general function, or Kruskal's x − ψ. ``leading`` holds the first of the
    ``coefficients``, which are printed under their ``names``; those in ``free`` are arbitrary. A
    ``logarithmic`` field starts with leading · log g. ``resonances`` are listed with repeats;
    those with only a name, such as s1, are the roots of the ``resonance_polynomials`` in r.

    ``compatibility`` holds the conditions that are not satisfied identically, in Kruskal's
    coordinates, and ``compatibility_at`` their resonances. They hold for all arbitrary functions
    exactly if ``requires`` vanishes. Algebraic numbers and functions satisfy the ``relations``.

    >>> import integrability as ig
    >>> (branch,) = ig.painleve("u_t + 6 u u_x + u_3x + a(t) u = 0").branches
    >>> branch.exponents, branch.leading, branch.resonances
    ({'u': -2}, {'u': -2*g_x^2}, (-1, 4, 6))
    >>> branch.compatibility_at, branch.requires
    ((6,), (a_t + 2*a^2,))
    """

    passes: bool
    reason: str
    principal: bool
    manifold: DiffPoly
    exponents: Mapping[str, DiffPoly]
    leading: Mapping[str, DiffPoly]
    resonances: tuple[DiffPoly, ...]
    resonance_polynomials: tuple[DiffPoly, ...]
    compatibility: tuple[DiffPoly, ...]
    compatibility_at: tuple[int, ...]
    requires: tuple[DiffPoly, ...]
    coefficients: Mapping[str, tuple[DiffPoly, ...]]
    names: Mapping[str, tuple[str, ...]]
    free: tuple[str, ...]
    relations: tuple[DiffPoly, ...]
    offset: Mapping[str, DiffPoly]
    logarithmic: tuple[str, ...]
    truncation: Truncation | None

    def blocks(self) -> Iterator[Block]:
        yield Note(f"{'Passes' if self.passes else 'Fails'}: {self.reason}.")
        yield Note("Leading behaviour: ", *self._behaviour(), ".")
        yield Note("Resonances: ", *(_listed(self.resonances) or ["none"]), ".")
        for polynomial in self.resonance_polynomials:
            yield Note("The named resonances are the roots of ", polynomial, ".")
        yield Note("Coefficients:" if self._formulas() else "No coefficient is determined.")
        yield from self._formulas()
        if self.free:
            yield Note("Arbitrary: ", *_listed(map(_symbol, self.free)), ".")
        yield from assumptions(self.relations)
        for level, condition in zip(self.compatibility_at, self.compatibility, strict=True):
            yield Note(f"Compatibility condition at resonance {level}:")
            yield Formula(condition, condition.ring.zero)
        if self.truncation:
            yield from self.truncation.blocks()

    def _formulas(self) -> list[Formula]:
        """The coefficients that are not arbitrary, level by level."""
        columns = (zip(names, self.coefficients[u], strict=True) for u, names in self.names.items())
        pairs = (pair for level in zip(*columns, strict=True) for pair in level)
        return [Formula(_symbol(name), value) for name, value in pairs if name not in self.free]

    def _behaviour(self) -> list[Part]:
        return _listed(
            _Behaviour(
                field,
                self.offset.get(field),
                self.names[field][0],
                self.manifold,
                None if field in self.logarithmic else exponent,
            )
            for field, exponent in self.exponents.items()
        )


class ParameterValues(Record):
    """The parameters at which all ``conditions`` vanish and none of ``nonzero``.

    ``values`` solves the conditions. A root without a closed form satisfies ``relations``.
    """

    conditions: tuple[DiffPoly, ...]
    nonzero: tuple[DiffPoly, ...]
    values: Mapping[str, DiffPoly]
    relations: tuple[DiffPoly, ...] = ()

    def blocks(self) -> Iterator[Block]:
        yield from (Formula(_symbol(name), value) for name, value in self.values.items())
        if not self.values:
            yield Note("All other values." if self.nonzero else "All values.")
        yield from assumptions(self.relations, self.nonzero)


class PainleveTest(Result):
    """The verdict of the Painlevé test, with its ``reason`` and all ``branches``.

    It is true exactly when the equation ``passes``, for generic parameters. After a
    classification, ``passes_if`` lists the values of the parameters for which it does.

    >>> import integrability as ig
    >>> test = ig.painleve("fisher")
    >>> test.passes, test.summary()
    (False, 'fails: incompatible at resonance 6')
    """

    passes: bool
    reason: str
    searched: str
    outcome: str
    branches: tuple[PainleveBranch, ...]
    passes_if: tuple[ParameterValues, ...] | None = None

    def __bool__(self) -> bool:
        return self.passes

    def summary(self) -> str:
        return self.outcome

    def blocks(self) -> Iterator[Block]:
        verdict = "passes" if self.passes else "does not pass"
        generic = "" if self.passes_if is None else " for generic parameters"
        yield Note(f"The equation {verdict} the Painlevé test{generic}: {self.reason}.")
        if self.passes_if is not None:
            yield Note(f"It passes in {counted(len(self.passes_if), 'case')}.")
            for number, case in enumerate(self.passes_if, 1):
                yield Heading(f"Case {number}")
                yield from case.blocks()
        for number, branch in enumerate(self.branches, 1):
            yield Heading(f"Branch {number}")
            yield from branch.blocks()


def _symbol(name: str) -> Label:
    return Label(name, latex_name(name))


def _listed(values: Iterable[Part]) -> list[Part]:
    return [part for value in values for part in (", ", value)][1:]


def _bracketed(value: DiffPoly, style: str) -> str:
    text = value.render(style)
    if len(value) == 1:
        return text
    return rf"\left({text}\right)" if style == "latex" else f"({text})"


class _Behaviour(NamedTuple):
    """u ~ u0 g**exponent, or u0 log g without an exponent."""

    field: str
    offset: DiffPoly | None
    coefficient: str
    g: DiffPoly
    exponent: DiffPoly | None

    def render(self, style: str = "text") -> str:
        left = _symbol(self.field).render(style)
        if self.offset is not None:
            left = join_signed([left, (-self.offset).render(style)])
        # x - psi reads better than the canonical -psi + x.
        terms = sorted(self.g.terms(), key=lambda term: -term[1])
        inner = join_signed(self.g.ring.from_terms([term]).render(style) for term in terms)
        g, latex = inner if len(terms) == 1 else f"({inner})", style == "latex"
        if self.exponent is None:
            factor = rf"\log {g}" if latex else f"log({inner})"
        else:
            exponent = self.exponent.render(style)
            factor = f"{g}^{{{exponent}}}" if latex else f"{g}^({exponent})"
        coefficient = _symbol(self.coefficient).render(style)
        return (
            rf"{left} \sim {coefficient}\, {factor}"
            if latex
            else f"{left} ~ {coefficient}*{factor}"
        )


class _Logarithms(NamedTuple):
    """Σ c ∂ log g + background."""

    terms: tuple[Logarithm, ...]
    g: DiffPoly
    background: DiffPoly

    def render(self, style: str = "text") -> str:
        parts = []
        for term in self.terms:
            scale, derivative = _bracketed(term.coefficient, style), self._derivative(term, style)
            times = " " if style == "latex" else "*"
            parts.append(
                scale[:-1] + derivative if scale in ("1", "-1") else scale + times + derivative
            )
        return join_signed([*parts, self.background.render(style)])

    def _derivative(self, term: Logarithm, style: str) -> str:
        g, ring = self.g.render(style), Ring(variables=term.variables)
        listed = ", ".join(ring(variable).render(style) for variable in term.variables)
        subscript = "".join(term.variables)
        return {
            "latex": rf"(\log {g})_{{{subscript}}}",
            "mathematica": f"D[Log[{g}], {listed}]",
            "maple": f"diff(ln({g}), {listed})",
        }.get(style, f"(log {g})_{subscript}")
