"""Conservation laws through multipliers, for equations that are not evolutionary.

Q is a multiplier of Δ = 0 if Σ Q_k Δ_k is a divergence in space and time for all functions.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import comb

from cas_core import DiffPoly, Jet, Ring, UnsupportedError, VerificationError, nonzero_factors
from cas_core.divergences import divergence_obstruction, inverse_divergence
from cas_core.jets import Monomial, jet_degree
from cas_core.spans import Vector

from ..arguments import Exact, as_count
from ..equation import Equation
from ..progress import announce
from ..reduction import Reduction, on_solutions
from ..scaling.candidates import as_max_terms, products, require_few
from ..search.ansatz import Ansatz, LinearMap
from ..search.classification import Case, Cases, classify
from ..search.novelty import new_vectors
from ..search.ranked import Options, stated_nonzero
from .laws import ConservationLaw, ConservationLaws, split_current

DEFAULT_ORDER = 2
DEFAULT_DEGREE = 3
# Counts the degree in the fields, so that one canonical basis serves every bound on it.
_GRADE = "~grade"


def multiplier_monomials(
    equation: Equation, order: int, degree: int, explicit: int, max_terms: int
) -> list[Monomial]:
    """The candidate terms of a multiplier. Jets that the equation determines are left out."""
    variables = equation.variables
    jet_count = len(equation.fields) * comb(order + len(variables), order)
    require_few(jet_count, min(max_terms, 5000), f"a multiplier of order {order}")
    reduction = Reduction(equation.expressions, equation.fields)
    jets = [
        Jet.of(field, dict(zip(variables, counts, strict=True)))
        for field in equation.fields
        for counts in product(range(order + 1), repeat=len(variables))
        if sum(counts) <= order
    ]
    jets = [jet for jet in jets if not reduction.is_principal(jet)]
    count = comb(len(jets) + degree, len(jets)) * comb(len(variables) + explicit, len(variables))
    require_few(count * len(equation.expressions), max_terms, f"a multiplier of degree {degree}")
    return [m + prefix for m in products(jets, degree) for prefix in products(variables, explicit)]


def multiplier_laws(equation: Equation, options: Options, order: Exact | None) -> ConservationLaws:
    """The laws whose multipliers have bounded order and degree. The rank is the degree plus 1."""
    if "t" not in equation.variables or options.method == "fast":
        raise UnsupportedError(
            "this equation needs multipliers: they need t, and have no fast path"
        )
    rank, max_rank = options.goal()
    order = DEFAULT_ORDER if order is None else as_count(order, "order")
    explicit = as_count(options.explicit or 0, "explicit")
    degree = DEFAULT_DEGREE if options.degree is None else as_count(options.degree, "degree")
    if (top := max_rank if rank is None else rank) is not None:
        degree = int(top) - 1 if options.degree is None else min(degree, int(top) - 1)
    monomials = multiplier_monomials(
        equation, order, max(degree, 0), explicit, as_max_terms(options.max_terms)
    )
    divisors = nonzero_factors(Reduction(equation.expressions, equation.fields).divisors)
    divisors = tuple(divisor for divisor in divisors if divisor.is_constant())
    by = options.classification(equation, divisors)
    laws, assumed = [], list(divisors)
    undecided: list[str] = []
    for size in range(degree + 1):
        if rank not in (None, size + 1):
            continue
        announce(f"multipliers of degree {size}")
        ansatz = _graded_ansatz(equation, monomials, size)
        if by:
            found = classify(ansatz, by)
        else:
            basis = ansatz.solve()
            found = Cases([Case(new_vectors(basis.vectors, [_GRADE]))], basis.nonzero)
        laws += [_law(equation, case, q, size + 1) for case in found.cases for q in case.vectors]
        assumed += found.nonzero
        undecided += found.undecided
    bounds = f", and up to {explicit} in {', '.join(equation.variables)}" if explicit else ""
    return ConservationLaws(
        equation=equation,
        laws=tuple(laws),
        searched=f"multipliers of order up to {order} and degree "
        f"{'up to ' if rank is None else ''}{degree}{bounds}",
        notes=(
            "This is not an evolution system, so the laws come from multipliers. The rank of a "
            "law is one more than the degree of its multiplier.",
            *([by.note()] if by else ()),
        ),
        nonzero=stated_nonzero(equation, assumed, by),
        undecided=tuple(undecided),
    )


def pairing(multiplier: Sequence[DiffPoly], expressions: Iterable[DiffPoly]) -> DiffPoly:
    """Σ Q_k Δ_k."""
    pairs = zip(multiplier, expressions, strict=True)
    return multiplier[0].ring.sum(q * expression for q, expression in pairs)


def _graded_ansatz(equation: Equation, monomials: Sequence[Monomial], size: int) -> Ansatz:
    """Multipliers up to a degree. The grade makes up what a term lacks of it."""
    degrees = map(jet_degree, monomials)
    graded = [
        (*m, (_GRADE, size - degree))
        for m, degree in zip(monomials, degrees, strict=True)
        if degree <= size
    ]

    def over(ring: Ring, _: Collection[Jet]) -> LinearMap:
        expressions = [ring(expression) for expression in equation.expressions]

        def defect(multiplier: Vector) -> Iterable[DiffPoly]:
            plain = [q.substitute({_GRADE: 1}) for q in multiplier]
            return divergence_obstruction(pairing(plain, expressions), equation.variables).values()

        return defect

    ring = equation.ring.extend(parameters=[_GRADE])
    return Ansatz(ring, [graded] * len(equation.expressions), over, [_GRADE])


def _law(equation: Equation, case: Case, graded: Vector, rank: int) -> ConservationLaw:
    multiplier = [q.substitute({_GRADE: 1}) for q in graded]
    expressions = [expression.substitute(case.values) for expression in equation.expressions]
    ring = equation.ring.extend(roots=pairing(multiplier, expressions).ring.roots)
    multiplier = [ring(q) for q in multiplier]
    special = equation.with_expressions(expressions, ring)
    current = inverse_divergence(pairing(multiplier, special.expressions), equation.variables)
    if current is None:
        raise VerificationError(f"{multiplier[0]} is not a multiplier")
    density, flux, scale = split_current(current, "t", on_solutions(special))
    return ConservationLaw(
        rank=Fraction(rank),
        density=density,
        flux=flux,
        multiplier=tuple(q * scale for q in multiplier),
        conditions=case.conditions,
        nonzero=case.nonzero,
    )
