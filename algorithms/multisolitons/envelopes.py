"""Envelope solitons, as of the nonlinear Schrödinger equation.

With u = g/f and v = h/f, a soliton is a bound pair of plane waves, one in g and one in h. N of
them make 2N modes. A set of modes occurs in f if it has as many of each sort, and in g or h if it
has one more of that sort. Its coefficient is the product of the interactions of its pairs.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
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
    imaginary_unit,
    nonzero_factors,
)
from cas_core.closed_forms import ClosedForm
from cas_core.parsing import conjugate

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


def envelope_solitons(
    request: Request, perturbation: Perturbation, plane_waves: Sequence[Mode]
) -> Soliton | Obstruction:
    """The solution made of pairs of the two plane waves."""
    if len(request.space) > 1:
        raise UnsupportedError("envelope solitons are covered in one space variable only")
    count, substitution = 2 * min(request.count, _MAX_ENVELOPES), perturbation.substitution
    names = request.names.fresh_names("mode", count)
    ring, k = (
        Ring(parameters=[*request.names.parameters, *names]),
        str(request.symbols[0][request.space[0]]),
    )
    modes = [
        replace(plane_waves[i % 2].substitute({k: ring(names[i])}), kind=i % 2)
        for i in range(count)
    ]
    taus = _PairedSums(substitution.denominators, substitution.numerators, modes)
    if obstruction := _collide(Perturbation(substitution, names), taus):
        return replace(obstruction, paired=True)
    if request.count > _MAX_ENVELOPES:
        raise LimitError(
            f"{request.count} envelope solitons are too many: the limit is {_MAX_ENVELOPES}"
        )
    numbers = _pairs(
        request, [vector[request.space[0]] for vector in request.vectors], "l", request.given
    )
    phases = _pairs(request, request.phases, "phi", request.phases_given)
    return _at_wave_numbers(
        request,
        soliton(request, substitution, taus, phases),
        taus,
        dict(zip(names, numbers, strict=True)),
        phases,
    )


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


def _at_wave_numbers(
    request: Request,
    generic: Soliton,
    taus: TauFunctions,
    numbers: Mapping[str, DiffPoly],
    phases: Sequence[DiffPoly],
) -> Soliton:
    """The solution with the caller's wave numbers in place of those of the modes."""
    divisors = [value.substitute(numbers) for value in generic.nonzero]
    if not all(divisors):
        raise InputError("an interaction coefficient is infinite at these wave numbers")

    def moved(forms: Mapping[str, ClosedForm]) -> dict[str, ClosedForm]:
        return {name: _substituted(form, numbers, request) for name, form in forms.items()}

    return replace(
        generic,
        fields=moved(generic.fields),
        dispersion=moved(generic.dispersion),
        phases=moved(generic.phases),
        interactions=moved(generic.interactions),
        free=free_names(request, [*numbers.values(), *phases]),
        nonzero=tuple(value for value in nonzero_factors(divisors) if names_in(value)),
        real_if=_bounded_if(request, taus, numbers),
        is_complex=bool(request.equation.conjugates),
    )


def _substituted(form: ClosedForm, numbers: Mapping[str, DiffPoly], request: Request) -> ClosedForm:
    """Sums of wave numbers are gathered, so that k + i l and k − i l add up to 2 k."""
    images = {Symbol(name): value.to_symengine() for name, value in numbers.items()}
    expression = form.to_symengine()
    sums = [s for s in expression.atoms(Add) if set(s.free_symbols) <= set(images)]
    images |= {total: total.xreplace(images).expand() for total in sums}
    return ClosedForm(expression.xreplace(images), request.equation.ring)


def _bounded_if(
    request: Request, taus: TauFunctions, numbers: Mapping[str, DiffPoly]
) -> tuple[str, ...]:
    """The two waves of a soliton must attract, and grow alike, or one field is unbounded."""
    pairs = [(i, i + 1) for i in range(0, len(taus.modes), 2)]
    attract = regularity([], (taus.interactions[Interaction(p)].substitute(numbers) for p in pairs))
    if request.equation.conjugates or attract == NEVER:
        return attract
    first, second = list(numbers)[:2]
    if (
        taus.modes[0].substitute({first: Ring(parameters=[second])(second)}).rates
        != taus.modes[1].rates
    ):
        return NEVER
    values = [value.render("python") for value in numbers.values()]
    return (
        *attract,
        *(f"{values[i]} {sign} {values[j]}" for i, j in pairs for sign in ("<=", ">=")),
    )
