"""Envelope solitons, as of the nonlinear Schrödinger equation.

With u = g/f and v = h/f, a soliton is a bound pair of plane waves, one in g and one in h. N of
them make 2N modes. A set of modes occurs in f if it has as many of each sort, and in g or h if it
has one more of that sort. Its coefficient is the product of the interactions of its pairs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import prod
from typing import Any

from symengine import Add, Symbol

from cas_core import (
    DiffPoly,
    InputError,
    LimitError,
    Ring,
    UnsupportedError,
    coefficients_in,
    imaginary_unit,
    nonzero_factors,
)
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import ClosedForm
from cas_core.parsing import conjugate
from cas_core.solver import solve

from ..bilinear.substitutions import Substitution
from ..families import names_in
from ..solutions.solution import NEVER
from .formulas import free_names, soliton
from .perturbation import Obstruction, Perturbation
from .regularity import regularity
from .request import Request
from .results import Soliton
from .tau_functions import Index, Interaction, Mode, TauFunctions

_MAX_ENVELOPES = 3


class _PairedSums(TauFunctions):
    """The modes belong to the first and to the second numerator in turn."""

    def coefficients(
        self,
        tau: str,
        indices: Sequence[Index],
        amplitude: Callable[[DiffPoly], Any],
        interaction: Callable[[Interaction], Any],
    ) -> dict[Index, Any]:
        excess = dict(zip(self.names, (0, 1, -1), strict=True))[tau]
        found = dict.fromkeys(indices, 0)
        for m in indices:
            if sum(m[::2]) - sum(m[1::2]) == excess:
                pairs = combinations([i for i, power in enumerate(m) if power], 2)
                found[m] = prod(interaction(Interaction(pair)) for pair in pairs)
        return found


class Envelopes:
    """The solutions made of pairs of the two ``plane_waves``."""

    def __init__(
        self, request: Request, substitution: Substitution, plane_waves: Sequence[Mode]
    ) -> None:
        if len(request.space) > 1:
            raise UnsupportedError("envelope solitons are covered in one space variable only")
        self.request, self.substitution, self.plane_waves = request, substitution, plane_waves
        own = [vector[request.space[0]] for vector in request.vectors]
        self.numbers = _pairs(request, own, "l", request.given)
        self.phases = _pairs(request, request.phases, "phi", request.phases_given)
        self.partners = request.names.fresh_names("l", request.count)
        self.count = 2 * min(request.count, _MAX_ENVELOPES)

    def outcomes(self) -> Iterator[Soliton | Obstruction]:
        """With free wave numbers or, failing that, with special ones."""
        # One name for each mode keeps the arithmetic rational, and modes of one sort alike.
        names = self.request.names.fresh_names("mode", self.count)
        ring = Ring(parameters=[*self.request.names.parameters, *names])
        taus = self._sums([ring(name) for name in names], alike=True)
        images = dict(zip(names, self.numbers, strict=False))
        obstruction = _collide(Perturbation(self.substitution, names), taus)
        if obstruction is None:
            yield self._written(taus, self.numbers, images)
        elif self.request.given:
            yield from self._at(self.numbers)
        else:
            values = [residual.value for residual in obstruction.residuals]
            written = _substituted(ClosedForm(values[0]), images, self.request)
            obstruction = self._explained(replace(obstruction, written=written), self.numbers)
            yield obstruction
            if obstruction.solitons == 1:
                for numbers in self._loci([value.substitute(images) for value in values]):
                    yield from self._at(numbers)

    def _sums(self, numbers: Sequence[DiffPoly], *, alike: bool) -> TauFunctions:
        k = str(self.request.symbols[0][self.request.space[0]])
        try:
            modes = [
                replace(self.plane_waves[i % 2].substitute({k: number}), kind=i % 2 if alike else i)
                for i, number in enumerate(numbers[: self.count])
            ]
        except InputError:
            raise InputError("a frequency is infinite at these wave numbers") from None
        return _PairedSums(self.substitution.denominators, self.substitution.numerators, modes)

    def _at(self, numbers: Sequence[DiffPoly]) -> Iterator[Soliton | Obstruction]:
        """The expansion at these very wave numbers."""
        taus = self._sums(numbers, alike=False)
        symbols = {*self.request.wave_numbers, *self.partners}
        if obstruction := _collide(Perturbation(self.substitution, symbols), taus):
            yield self._explained(obstruction, numbers)
        elif all(_bonds(taus)):
            yield self._written(taus, numbers, {})

    def _loci(self, equations: list[DiffPoly]) -> Iterator[list[DiffPoly]]:
        """The wave numbers that solve the equations of one soliton, each l rational in its k."""
        symbols = [vector[self.request.space[0]] for vector in self.request.symbols]
        if self.request.equation.conjugates:
            equations = [part for e in equations for part in coefficients_in(e, "I").values()]
        width = self.numbers[0] + self.numbers[1]
        for branch in solve(equations, self.partners[:1], nonzero=[width]).branches:
            for value in (v for v in branch.values.values() if not roots_needed(v)):
                ring = Ring(parameters=value.ring.parameters)
                partners = (ring(value).substitute({str(symbols[0]): k}) for k in symbols)
                images = dict(zip(self.partners, partners, strict=True))
                yield [number.substitute(images) for number in self.numbers]

    def _explained(self, obstruction: Obstruction, numbers: Sequence[DiffPoly]) -> Obstruction:
        """The obstruction with a note on the wave numbers in it."""
        obstruction = replace(obstruction, paired=True)
        forms = [ClosedForm(number.to_symengine()) for number in numbers]
        pairs = (f"{forms[i]} and {forms[i + 1]}" for i in range(0, self.count, 2))
        note = f"The wave numbers of the envelopes are {'; '.join(pairs)}."
        if numbers is not self.numbers and obstruction.solitons > 1:
            note += " Single solitons exist there, but not for general wave numbers."
        elif not self.request.given and obstruction.solitons == 1:
            note += " A soliton may exist at those for which the obstruction vanishes."
        return replace(obstruction, note=note)

    def _written(
        self, taus: TauFunctions, numbers: Sequence[DiffPoly], images: Mapping[str, DiffPoly]
    ) -> Soliton:
        """The solution with the wave ``numbers``, which ``images`` puts for the modes' names."""
        request = self.request
        if request.count > _MAX_ENVELOPES:
            raise LimitError(
                f"{request.count} envelope solitons are too many: the limit is {_MAX_ENVELOPES}"
            )
        generic = soliton(request, self.substitution, taus, self.phases)
        divisors = [value.substitute(images) for value in generic.nonzero]
        if not all(divisors):
            raise InputError("an interaction coefficient is infinite at these wave numbers")

        def moved(forms: Mapping[str, ClosedForm]) -> dict[str, ClosedForm]:
            return {name: _substituted(form, images, request) for name, form in forms.items()}

        return replace(
            generic,
            fields=moved(generic.fields),
            dispersion=moved(generic.dispersion),
            phases=moved(generic.phases),
            interactions=moved(generic.interactions),
            free=free_names(request, [*numbers, *self.phases]),
            nonzero=tuple(value for value in nonzero_factors(divisors) if names_in(value)),
            real_if=self._bounded_if([bond.substitute(images) for bond in _bonds(taus)], numbers),
            is_complex=bool(request.equation.conjugates),
        )

    def _bounded_if(self, bonds: list[DiffPoly], numbers: Sequence[DiffPoly]) -> tuple[str, ...]:
        """The two waves of a soliton must attract, and grow alike, or one field is unbounded."""
        attract = regularity([], bonds)
        if self.request.equation.conjugates or attract == NEVER:
            return attract
        if self.plane_waves[0].rates != self.plane_waves[1].rates:
            return NEVER
        texts = [value.render("python") for value in numbers]
        pairs = [(a, b) for a, b in zip(texts[::2], texts[1::2], strict=True) if a != b]
        return (*attract, *(f"{a} {sign} {b}" for a, b in pairs for sign in ("<=", ">=")))


def _bonds(taus: TauFunctions) -> list[DiffPoly]:
    """The interaction of the two modes of each soliton."""
    return [taus.interactions[Interaction((i, i + 1))] for i in range(0, len(taus.modes), 2)]


def _collide(perturbation: Perturbation, taus: TauFunctions) -> Obstruction | None:
    """Two modes of different sorts meet in f; two of one sort need a third to be seen."""
    for count in range(2, len(taus.modes) + 1, 2):
        pairs = [
            p for p in combinations(range(count), 2) if Interaction(p) not in taus.interactions
        ]
        for i, j in sorted(pairs, key=lambda pair: (pair[0] - pair[1]) % 2 == 0):
            group = (i, j) if (i - j) % 2 else tuple(sorted((i, j, i ^ 1)))
            if left := perturbation.interact(taus, group, [Interaction((i, j))]):
                return Obstruction(left)
        if obstruction := perturbation.check(taus, count):
            return obstruction
    return None


def _pairs(request: Request, values: Sequence[DiffPoly], stem: str, given: bool) -> list[DiffPoly]:
    """Each value with its partner: its conjugate for complex fields, and otherwise a new name."""
    names = request.names.fresh_names(stem, len(values))
    others = map(Ring(parameters=names), names)
    pairs = []
    for value, other in zip(values, others, strict=True):
        if not request.equation.conjugates:
            pairs += [value, other]
        else:
            whole = value if given else value + imaginary_unit(other.ring) * other
            pairs += [whole, conjugate(whole, {})]
    return pairs


def _substituted(form: ClosedForm, numbers: Mapping[str, DiffPoly], request: Request) -> ClosedForm:
    """Sums of wave numbers are gathered, so that k + i l and k − i l add up to 2 k."""
    images = {Symbol(name): value.to_symengine() for name, value in numbers.items()}
    expression = form.to_symengine()
    sums = [s for s in expression.atoms(Add) if set(s.free_symbols) <= set(images)]
    images |= {total: total.xreplace(images).expand() for total in sums}
    return ClosedForm(expression.xreplace(images), request.equation.ring)
