"""What the searches for densities and for symmetries share: options, ranks and cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from cas_core import DiffPoly, InputError, UnsupportedError, nonzero_factors
from cas_core.spans import Vector

from ..arguments import Exact, as_parameters, as_rational
from ..equation import Equation
from ..evolution import Evolution
from ..progress import announce
from ..scaling import Candidates, ScaledSystem
from .ansatz import Ansatz, Basis
from .classification import Case, Cases, Classification, classify
from .novelty import new_vectors

Method: TypeAlias = Literal["auto", "fast", "general"]

# Without a rank, a search stops once this many ranks have results, or before its candidates
# pass this number in all. Setting up a rank costs as much as a few candidates.
_FIRST_FEW = 3
_MOST_UNASKED = 1500
_COST_OF_A_RANK = 5


class Options(NamedTuple):
    """The arguments of a search, as the user gave them."""

    rank: Exact | None
    max_rank: Exact | None
    classify: str | Iterable[str] | None
    allow_zero: bool
    explicit: Exact | None
    degree: Exact | None
    max_terms: Exact | None
    method: Method

    def goal(self) -> tuple[Fraction | None, Fraction | None]:
        """The rank and the highest rank. At most one is given."""
        if self.rank is not None and self.max_rank is not None:
            raise InputError("give either a rank or a highest rank, not both")
        return (
            None if self.rank is None else as_rational(self.rank, "rank"),
            None if self.max_rank is None else as_rational(self.max_rank, "max_rank"),
        )

    def classification(
        self, equation: Equation, nonzero: tuple[DiffPoly, ...]
    ) -> Classification | None:
        """The parameters to classify by, if any."""
        names = as_parameters(self.classify, equation.parameters)
        if self.allow_zero and not names:
            raise InputError("allow_zero concerns the parameters named in classify: name some")
        return Classification(names, self.allow_zero, nonzero) if names else None


class Problem(NamedTuple):
    """A defining equation, by the rank of its candidates.

    The rank of each component is larger by its entry in ``shifts``, and the rank that users see
    by ``shift``. ``count`` refuses a rank past the limit.
    ``peel`` is the fast path, which returns None where it does not apply.
    """

    shifts: Sequence[Fraction]
    shift: Fraction
    count: Callable[[Fraction], int]
    ansatz: Callable[[Fraction], Ansatz]
    peel: Callable[[Fraction], Basis | None]


class Finding(NamedTuple):
    """One solution, of ``system``: the user's equation with the values of its case."""

    rank: Fraction
    vector: Vector
    system: Evolution
    conditions: tuple[DiffPoly, ...]
    nonzero: tuple[DiffPoly, ...]


def stated_nonzero(
    equation: Equation, divisors: Iterable[DiffPoly], by: Classification | None
) -> tuple[DiffPoly, ...]:
    """What a search assumes: generic parameters do not vanish, and nor does what it divided by."""
    exempt = by.names if by else ()
    generic = (equation.ring(name) for name in equation.parameters if name not in exempt)
    factors = nonzero_factors([*generic, *dict.fromkeys(divisors)])
    # Each case states for itself that the classified parameters do not vanish.
    return tuple(factor for factor in factors if str(factor) not in exempt)


class RankedSearch:
    """A search through the ranks that the options ask for."""

    def __init__(self, equation: Equation, system: Evolution, options: Options) -> None:
        if options.method not in get_args(Method):
            raise InputError(f"method must be auto, fast or general, not {options.method!r}")
        self.equation, self.method = equation, options.method
        self.rank, self.max_rank = options.goal()
        self.divisors = list(system.nonzero)
        self.by = options.classification(equation, tuple(self.divisors))
        self.scaled = ScaledSystem(system, equation.weights, self.by.names if self.by else ())
        self.candidates = Candidates(
            self.scaled, options.degree, options.max_terms, options.explicit or 0
        )
        self.undecided: list[str] = []
        self.reached = Fraction(0)

    def findings(self, problem: Problem) -> Iterator[Finding]:
        """The new solutions at each rank."""
        fruitful = 0
        for rank in self._ranks(problem):
            self.reached = rank + problem.shift
            announce(f"rank {self.reached}")
            cases, divisors, undecided = self._cases(problem, rank)
            self.divisors += divisors
            self.undecided += [f"Rank {self.reached}: {case}" for case in undecided]
            for case in cases:
                system = self.scaled.original
                system = system.substitute(case.values) if case.values else system
                nonzero = case.nonzero or system.nonzero
                for vector in case.vectors:
                    restored = tuple(map(self.scaled.restore, vector))
                    yield Finding(self.reached, restored, system, case.conditions, nonzero)
            fruitful += self.reached > 0 and any(case.vectors for case in cases)
            if self.rank is None and self.max_rank is None and fruitful == _FIRST_FEW:
                return

    def _ranks(self, problem: Problem) -> Iterator[Fraction]:
        if self.rank is not None:
            problem.count(self.rank - problem.shift)
            yield self.rank - problem.shift
            return
        weights, system = self.scaled.weights, self.scaled.evolution
        if self.max_rank is None:
            order = max(1, *(value.order() for value in system.flow.values()))
            high = 3 * max(abs(weights[field]) for field in system.fields) + 2 * order + 1
        else:
            high = self.max_rank - problem.shift
            # The last rank may be a gap, so the refusal rests on a whole rank that has terms.
            for weight in (weights[field] for field in system.fields):
                problem.count(weight + (high - weight) // 1)
        ranks = sorted(
            {
                rank - shift
                for shift in problem.shifts
                for rank in self.candidates.ranks(None, high + shift)
            }
        )
        if not self.candidates.light and not self.candidates.explicit:
            ranks = [rank for rank in ranks if rank > 0]
        if self.max_rank is not None:
            for rank in ranks:
                problem.count(rank)
            yield from ranks
            return
        spent = 0
        for rank in ranks:
            spent += problem.count(rank) + _COST_OF_A_RANK
            if spent > _MOST_UNASKED and rank != ranks[0]:
                return
            yield rank

    def _cases(self, problem: Problem, rank: Fraction) -> Cases:
        if self.by and self.method != "fast":
            return classify(problem.ansatz(rank), self.by)
        basis = None if self.by or self.method == "general" else problem.peel(rank)
        if basis is None and self.method == "fast":
            raise UnsupportedError(
                "the fast path needs u_t = a u_nx + lower orders with constant a, positive "
                "weights, and neither classification nor explicit variables: use method auto"
            )
        vectors, divisors = basis or problem.ansatz(rank).solve()
        return Cases([Case(new_vectors(vectors, self.scaled.weighted))], divisors)

    def outcome(self, *notes: str) -> dict[str, Any]:
        """The attributes that the result of every search has, once `findings` is exhausted."""
        if self.rank is not None:
            searched = f"rank {self.rank}"
        else:
            searched = f"up to rank {self.reached if self.max_rank is None else self.max_rank}"
        stated = [*self.scaled.notes, *([self.by.note()] if self.by else ()), *notes]
        weighted = [name for name in self.scaled.weighted if name in self.equation.parameters]
        if len(weighted) > 1:
            stated.append(f"Special ratios of {', '.join(weighted)} may give more: see --classify.")
        return {
            "equation": self.equation,
            "searched": searched + self.candidates.bounds,
            "notes": tuple(stated),
            "nonzero": stated_nonzero(self.equation, self.divisors, self.by),
            "undecided": tuple(self.undecided),
        }
