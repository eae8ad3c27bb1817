"""A finite check that proves the N-soliton formula for every N, by induction on N.

Let H be homogeneous in each tau function, and let those be Σ_S Π_{i∈S} p(k_i) E_i Π_{i<j} a_ij
with a_ij = a(k_i, k_j). Write C_n(k_1, …, k_n) for the coefficient of E_1 ⋯ E_n in H. It has degree
1 in each a_ij, so its poles are no worse than theirs.

If a(k, k) = 0, two modes with equal wave numbers merge into one, so every coefficient of H is some
C_n with repeated arguments. It is enough, then, that all C_n vanish. Suppose the lower ones do.

- At a simple pole of a_12, let the two modes act as one of wave number k_1 + k_2. Then the residue
  of C_n is a multiple of C_(n−1).
- At a double pole on k_1 + k_2 = 0, let the two modes act as none, and let H be blind to a common
  exponential factor. Then both singular coefficients are multiples of C_(n−2).
- If a mode with k = 0 acts as none, C_n at k_1 = 0 is a multiple of C_(n−1).

So C_n is a polynomial. Where ω and p are polynomials and a is bounded at infinity, its degree in
each k_i is at most some M that does not depend on n. It is zero if it vanishes on the grid
{0, 1, …, M}^n, and its values there are 0 or coefficients of the one solution with k = 1, 2, …, M.
Where p is constant, M even bounds the total degree, and the points with Σ k_i ≤ M suffice.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product, starmap

from cas_core import DiffPoly, Jet, LimitError, derivation, factor
from cas_core.algebraic import roots_needed
from cas_core.jets import Monomial

from ..families import names_in
from ..radicals import under_root
from .perturbation import Perturbation
from .residuals import expansion
from .tau_functions import Index, Interaction, Mode, TauFunctions

_MAX_DEGREE = 12


class PairLaw:
    """A ``mode`` of wave number k, and its interaction a(k, k′) with one of wave number k′.

    ``names`` are those of k, k′ and a third wave number.
    """

    def __init__(self, mode: Mode, interaction: DiffPoly, names: Sequence[str]) -> None:
        self.mode, self.interaction, self.names = mode, interaction, names
        self.ring = interaction.ring.extend(parameters=names)

    def mode_at(self, k: DiffPoly) -> Mode:
        """The mode of this wave number."""
        return self.mode.substitute({self.names[0]: k})

    def between(self, k: DiffPoly, other: DiffPoly) -> DiffPoly:
        """a(k, other)."""
        return self.interaction.substitute({self.names[0]: k, self.names[1]: other})

    def sums(self, denominators: tuple[str, ...], numbers: Sequence[DiffPoly]) -> TauFunctions:
        """The tau functions with these wave numbers."""
        modes = [replace(self.mode_at(k), kind=i) for i, k in enumerate(numbers)]
        pairs = combinations(range(len(numbers)), 2)
        interactions = {Interaction((i, j)): self.between(numbers[i], numbers[j]) for i, j in pairs}
        return TauFunctions(denominators, (), modes, interactions)

    def holds_for_all(self, perturbation: Perturbation) -> bool:
        """Whether the argument above proves the formula for every number of solitons."""
        equations, name = perturbation.equations, self.names[0]
        if not self._is_polynomial(equations):
            return False
        weights = {v: max(0, rate.degree(name)) for v, rate in self.mode.rates.items()}
        growth = max(p.degree(name) for p in self.mode.amplitudes.values())
        bound = growth + max(_weight(m, weights) for e in equations for m, _ in e.terms())
        grid = [self.ring(number) for number in range(1, bound + 1)]
        if bound > _MAX_DEGREE or not all(starmap(self._is_finite, product(grid, repeat=2))):
            return False
        witness = self.sums(perturbation.substitution.denominators, grid)
        if growth:
            try:
                perturbation.require_checkable(witness)
            except LimitError:
                return False
            return not perturbation.check(witness, bound)
        low = _LowSums(witness.denominators, (), witness.modes, witness.interactions)
        return not any(expansion(equations, low, range(bound), (), wanted=_is_low))

    def _is_finite(self, k: DiffPoly, other: DiffPoly) -> bool:
        point = {self.names[0]: k, self.names[1]: other}
        return bool(self.interaction.denominator.substitute(point))

    def _is_polynomial(self, equations: Sequence[DiffPoly]) -> bool:
        """The hypotheses that make C_n a polynomial of bounded degree, which vanishes at k = 0."""
        name, (k, other, _) = self.names[0], map(self.ring, self.names)
        a, zero, constants = self.ring(self.interaction), self.ring.zero, self.mode.constants()
        # Stretching both wave numbers shows the total degree.
        stretched = self.between(k * self.ring(self.names[2]), other * self.ring(self.names[2]))
        return (
            not any(name in names_in(c.denominator) or under_root(c, name) for c in constants)
            and not roots_needed(a)
            and a == self.between(other, k)
            and a.degree(name) <= a.denominator.degree(name)
            and stretched.degree(self.names[2]) <= stretched.denominator.degree(self.names[2])
            and self._is_finite(k, k)
            and not self.between(k, k)
            and self._is_finite(zero, other)
            and self.between(zero, other) == 1
            and not any(self.mode_at(zero).rates.values())
            and all(self._pole_cancels(q, -n, equations) for q, n in factor(a)[1] if n < 0)
        )

    def _pole_cancels(self, pole: DiffPoly, order: int, equations: Sequence[DiffPoly]) -> bool:
        """Whether, on this factor of the denominator, two modes act as one or as none."""
        if names_in(pole).isdisjoint(self.names):
            return True
        k, other, third = map(self.ring, self.names)
        first, second, merged = self.mode, self.mode_at(other), self.mode_at(k + other)
        gaps = [first.rates[v] + second.rates[v] - rate for v, rate in merged.rates.items()]
        together = self.between(k, third) * self.between(other, third)
        gaps.append(together - self.between(k + other, third))
        # The pair must weigh the same, against the merged mode, in every tau function.
        weights = [
            (first.amplitudes[slot] * second.amplitudes[slot], p if order == 1 else self.ring.one)
            for slot, p in merged.amplitudes.items()
        ]
        gaps += [a * q - b * p for (a, p), (b, q) in combinations(weights, 2)]
        if order == 1:
            regular = not any(_divides(pole, p) for _, p in weights)
        else:
            regular = order == 2 and pole == k + other and all(map(_is_gauge_invariant, equations))
        both = set(self.names[:2]) <= names_in(pole)
        return both and regular and all(_divides(pole, gap) for gap in gaps)


def _weight(monomial: Monomial, weights: Mapping[str, int]) -> int:
    """The degree in the wave numbers that the derivatives of one term bring."""
    jets = ((jet, power) for jet, power in monomial if isinstance(jet, Jet))
    return sum(power * weights[v] * count for jet, power in jets for v, count in jet.derivatives)


def _is_low(powers: Index) -> bool:
    """Whether Σ k ≤ M, among the modes with k = 1, …, M."""
    return sum(k * power for k, power in enumerate(powers, 1)) <= len(powers)


class _LowSums(TauFunctions):
    """Just the terms that reach the points with Σ k ≤ M."""

    def indices(self, group: Sequence[int], highest: int | None = None) -> list[Index]:
        found: list[Index] = [(0,) * len(self.modes)]
        for i in group:
            found += filter(_is_low, [(*m[:i], 1, *m[i + 1 :]) for m in found])
        return found


def _divides(pole: DiffPoly, value: DiffPoly) -> bool:
    """Whether the value vanishes wherever the irreducible ``pole`` does."""
    return not value or any(base == pole and power > 0 for base, power in factor(value)[1])


def _is_gauge_invariant(equation: DiffPoly) -> bool:
    """Whether multiplying all tau functions by exp(ε v) only rescales it, for each variable v."""
    ring = equation.ring

    def lowered(variable: str) -> Mapping[Jet, DiffPoly]:
        jets = (jet for jet in equation.jets() if jet.order_in(variable))
        return {jet: jet.order_in(variable) * ring(jet.shifted(variable, -1)) for jet in jets}

    return not any(derivation(equation, lowered(variable)) for variable in ring.variables)
