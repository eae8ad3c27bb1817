"""A finite check that proves the N-soliton formula for every N, by induction on N.

Let H be a homogeneous equation, and let the tau functions be Σ_S Π_{i∈S} p(k_i) E_i Π_{i<j} a_ij
with a_ij = a(k_i, k_j). Write C_n(k_1, …, k_n) for the coefficient of E_1 ⋯ E_n in H.

If a(k, k) = 0, two modes with equal wave numbers merge into one, so every coefficient of H is some
C_n with repeated arguments. It is enough, then, that all C_n vanish. Suppose the lower ones do.

- At a simple pole of a_12, let the two modes act as one of wave number k_1 + k_2. Then the residue
  of C_n is a multiple of C_(n−1).
- At a double pole on k_1 + k_2 = 0, let the two modes act as none, and let H be blind to a common
  exponential factor. Then both singular coefficients are multiples of C_(n−2).
- If a mode with k = 0 acts as none, C_n at k_1 = 0 is a multiple of C_(n−1).

So C_n is a polynomial. Where ω and p are polynomials and a is bounded at infinity, its degree in
each k_i is at most some M that does not depend on n. It is zero if it vanishes on the grid
{0, 1, …, M}^n, and its values there are coefficients of the one solution with k = 1, 2, …, M.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product

from cas_core import DiffPoly, Jet, derivation, factor
from cas_core.algebraic import roots_needed

from ..families import names_in
from .tau_functions import Interaction, Mode, TauFunctions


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

    def witness(self, equations: Sequence[DiffPoly]) -> list[DiffPoly] | None:
        """The wave numbers 1, …, M whose solution proves all others, if the hypotheses hold."""
        name, (k, other, _) = self.names[0], map(self.ring, self.names)
        a, constants = self.ring(self.interaction), self.mode.constants()
        if any(name in names_in(c.denominator) or _has_root_in(c, name) for c in constants):
            return None
        if not (
            not roots_needed(a)
            and a == self.between(other, k)
            and a.degree(name) <= a.denominator.degree(name)
            and all(self._pole_cancels(q, -n, equations) for q, n in factor(a)[1] if n < 0)
        ):
            return None
        jets = {jet for equation in equations for jet in equation.jets()}
        weights = {v: max(0, rate.degree(name)) for v, rate in self.mode.rates.items()}
        degree = max(sum(weights[v] * count for v, count in jet.derivatives) for jet in jets)
        degree += max(p.degree(name) for p in self.mode.amplitudes.values())
        grid = [self.ring(number) for number in range(1, degree + 1)]
        zero = self.ring.zero
        points = [(zero, other), (k, k), *product(grid, repeat=2)]
        if not all(
            a.denominator.substitute(dict(zip(self.names, p, strict=False))) for p in points
        ):
            return None
        silent = not any(self.mode_at(zero).rates.values()) and self.between(zero, other) == 1
        return grid if silent and not self.between(k, k) else None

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


def _has_root_in(value: DiffPoly, name: str) -> bool:
    return any(name in names_in(value.ring(root.name)) for root in roots_needed(value))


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
