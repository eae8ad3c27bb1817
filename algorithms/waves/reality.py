"""When a wave is real: conditions on the signs of its radicands."""

from __future__ import annotations

import re
from collections.abc import Iterable
from math import prod

from cas_core import DiffPoly, factor
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import ClosedForm
from cas_core.coefficients import is_number

from ..radicals import radical_parts, shortest
from ..solutions.solution import NEVER


class Signs:
    """A conjunction of strict inequalities between real constants.

    ``modulus`` names a constant that lies between 0 and 1. Each inequality is kept as a set of
    irreducible factors and the sign of their product.
    """

    def __init__(self, modulus: str | None) -> None:
        self.modulus = modulus
        self.possible = True
        self._products: dict[frozenset[DiffPoly], int] = {}
        self._wordings: dict[frozenset[DiffPoly], str] = {}

    def require_real(self, values: Iterable[DiffPoly]) -> None:
        """Ask that every term of these values be real."""
        for part in {part for value in values for part, _ in radical_parts(value)}:
            if part != 1:
                self.require_positive(part * part)

    def require_positive(self, value: DiffPoly, wording: str | None = None) -> None:
        """Ask that a value be positive. ``wording`` says so in a better way."""
        self.require_real([value])
        unit, factors = factor(value)
        sign = 1 if (unit.as_fraction() or 0) > 0 else -1
        odd = [base for base, power in factors if power % 2 and not roots_needed(base)]
        # Factors with roots are real only together.
        rest = prod(base**power for base, power in factors if roots_needed(base))
        if isinstance(rest, DiffPoly):
            odd.append(rest)
        bases = frozenset(odd)
        if self._products.setdefault(bases, sign) != sign:
            self.possible = False
        if wording:
            self._wordings[bases] = wording

    def conditions(self) -> tuple[str, ...]:
        """The inequalities as text that SymPy reads, without what the others imply."""
        known: dict[DiffPoly, int] = {}
        pending = dict(self._products)
        while self.possible:
            products, pending = pending, {}
            for bases, sign in products.items():
                signs = {base: self._sign(base, known) for base in bases}
                rest = frozenset(base for base in bases if not signs[base])
                sign *= prod(filter(None, signs.values()))
                if pending.setdefault(rest, sign) != sign or (not rest and sign < 0):
                    return NEVER
            pending.pop(frozenset(), None)
            single = [
                (str(b), b, s) for bases, s in pending.items() if len(bases) == 1 for b in bases
            ]
            if not single:
                stated = {frozenset([base]): sign for base, sign in known.items()} | pending
                texts = [self._text(bases, sign) for bases, sign in stated.items()]
                interval = [
                    f"{self.modulus} {side} {end}"
                    for side, end in ((">", 0), ("<", 1))
                    if self.modulus and not any(self._is_bound(text, side) for text in texts)
                ]
                return (*sorted(texts, key=lambda text: (len(text), text)), *interval)
            _, base, sign = min(single, key=lambda item: (len(item[1]), item[0]))
            known[base] = sign
        return NEVER

    def _is_bound(self, text: str, side: str) -> bool:
        """Whether an inequality already bounds the modulus on this side, within (0, 1)."""
        found = re.fullmatch(rf"{self.modulus} {side} (\d+)/(\d+)", text)
        return found is not None and int(found[1]) < int(found[2])

    def _sign(self, base: DiffPoly, known: dict[DiffPoly, int]) -> int:
        """The sign that a polynomial has almost everywhere, or 0 if that is not plain."""
        if base in known:
            return known[base]
        if is_number(base):
            return 1 if complex(base.to_symengine().n()).real > 0 else -1
        if roots_needed(base):
            return int(base == base.ring(base.generators()[0]))
        ring = base.ring
        # These images run through exactly the values that are allowed.
        images = {
            str(name): sign * name**2
            for name, sign in known.items()
            if len(name) == 1 and not roots_needed(name)
        }
        if self.modulus:
            images[self.modulus] = 1 / (1 + ring(self.modulus) ** 2)
        terms = list(base.substitute(images).terms())
        if any(power % 2 for monomial, _ in terms for _, power in monomial):
            return 0
        signs = {1 if number > 0 else -1 for _, number in terms}
        return signs.pop() if len(signs) == 1 else 0

    def _text(self, bases: frozenset[DiffPoly], sign: int) -> str:
        if bases in self._wordings:
            return self._wordings[bases]
        side = prod(bases, start=next(iter(bases)).ring.one)
        other = side.ring.zero
        if len(bases) == 1 or len(side) == 2:
            other -= sum(number for monomial, number in side.terms() if not monomial)
            side += other
        if 2 * sum(number < 0 for _, number in side.terms()) > len(side):
            side, other, sign = -side, -other, -sign
        if len(side) == 1 and not roots_needed(side):
            size = next(side.terms())[1]
            side, other = side / size, other / size
        left, right = (ClosedForm(shortest(part)).render("python") for part in (side, other))
        return f"{left} {'>' if sign > 0 else '<'} {right}"
