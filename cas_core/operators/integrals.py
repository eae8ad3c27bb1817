"""Iterated integrals, in a normal form that decides identities between non-local expressions.

An expression is Σ c_w I(w) over words w, with local coefficients c_w, I() = 1 and
I(m, …) = D_x⁻¹(m I(…)). The letters m are linearly independent modulo total derivatives, so the
I(w) are linearly independent, and an expression vanishes exactly when all its coefficients do.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from ..derivatives import total_derivative
from ..polynomial import DiffPoly
from .laurent import Powers, integrate, leading_term
from .matrix import OperatorMatrix

Word: TypeAlias = tuple[int, ...]
NonLocal: TypeAlias = dict[Word, DiffPoly]
"""The nonzero coefficient of each word."""


def local(value: DiffPoly) -> NonLocal:
    """A differential polynomial as an expression."""
    return {(): value} if value else {}


def total(parts: Iterable[NonLocal]) -> NonLocal:
    """The sum."""
    return _gathered(item for part in parts for item in part.items())


def scaled(factor: DiffPoly | int, value: NonLocal) -> NonLocal:
    """The product with a local factor."""
    return {word: factor * c for word, c in value.items()} if factor else {}


def product(first: NonLocal, second: NonLocal) -> NonLocal:
    """The product: I(v) I(w) is the sum of I over the shuffles of v and w."""
    pairs = ((v, w, a * b) for v, a in first.items() for w, b in second.items())
    return _gathered((word, c) for v, w, c in pairs for word in _shuffles(v, w))


def _shuffles(first: Word, second: Word) -> Iterator[Word]:
    if not first or not second:
        yield first + second
        return
    yield from (first[:1] + rest for rest in _shuffles(first[1:], second))
    yield from (second[:1] + rest for rest in _shuffles(first, second[1:]))


def _gathered(terms: Iterable[tuple[Word, DiffPoly]]) -> NonLocal:
    groups: dict[Word, list[DiffPoly]] = defaultdict(list)
    for word, c in terms:
        groups[word].append(c)
    return {word: c for word, parts in groups.items() if (c := parts[0].ring.sum(parts))}


class Integrals:
    """The calculus of expressions over one list of ``letters``, which grows as it is needed.

    >>> from cas_core import Ring
    >>> ring, calculus = Ring(["u"], ["x"]), Integrals("x")
    >>> w = calculus.integral(local(ring("u")))
    >>> calculus.integral(scaled(2 * ring("u"), w)) == product(w, w)
    True
    """

    def __init__(self, variable: str) -> None:
        self.variable = variable
        self.letters: list[DiffPoly] = []
        self._leading: dict[Powers, int] = {}

    def derivative(self, value: NonLocal) -> NonLocal:
        """The total derivative."""
        terms = [(word, total_derivative(c, self.variable)) for word, c in value.items()]
        terms += [(word[1:], c * self.letters[word[0]]) for word, c in value.items() if word]
        return _gathered(terms)

    def integral(self, value: NonLocal) -> NonLocal:
        """D⁻¹((h_x + r) I(m, …)) = h I(m, …) − D⁻¹(h m I(…)) + I(r, m, …), longest words first."""
        pending, terms = dict(value), []
        while pending:
            word = max(pending, key=len)
            h, rest = integrate(pending.pop(word), self.variable)
            terms.append((word, h))
            terms += [((letter, *word), c) for letter, c in self._spelled(rest)]
            if word and h:
                pending = total([pending, {word[1:]: -h * self.letters[word[0]]}])
        return _gathered(terms)

    def _spelled(self, rest: DiffPoly) -> Iterator[tuple[int, DiffPoly]]:
        """A remainder as a combination of letters, whose leading monomials are all different."""
        while rest:
            powers, c = leading_term(rest, self.variable)
            letter = self._leading.setdefault(powers, len(self.letters))
            if letter == len(self.letters):
                self.letters.append(rest / c)
            yield letter, c
            rest = rest - c * self.letters[letter]

    def apply(self, matrix: OperatorMatrix, vector: Sequence[NonLocal]) -> list[NonLocal]:
        """The image of a vector under an operator."""
        images: list[list[NonLocal]] = [[] for _ in matrix]
        for column, value in zip(zip(*matrix, strict=True), vector, strict=True):
            derived = [value]
            for _ in range(max(entry.order for entry in column)):
                derived.append(self.derivative(derived[-1]))
            for parts, entry in zip(images, column, strict=True):
                parts += map(scaled, entry.local, derived)
                parts += (
                    scaled(a, self.integral(scaled(b, value))) for a, b in entry.nonlocal_terms
                )
        return [total(parts) for parts in images]

    def describe(self, word: Word) -> str:
        """I(word) as text."""
        opened = "*".join(f"D_{self.variable}^-1(({self.letters[letter]})" for letter in word)
        return opened + ")" * len(word)
