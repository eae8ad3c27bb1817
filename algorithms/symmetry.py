"""Generalized symmetries: vector fields G with D_t G = F′[G] on solutions of u_t = F."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar

from cas_core import DiffPoly, VerificationError, frechet_derivative
from cas_core.names import latex_name
from cas_core.spans import echelon_basis

from .arguments import Exact
from .claims import components_of, verdict
from .equation import EquationLike, as_equation
from .evolution import evolution_form
from .reduction import on_solutions
from .results import Block, Formula, Label, Record, Search, Verification, assumptions
from .scaling import Candidates
from .search.ansatz import Ansatz
from .search.defects import over_any_ring, symmetry_defect
from .search.peeling import Peeling
from .search.ranked import Finding, Method, Options, Problem, RankedSearch


class Symmetry(Record):
    """The flow u_τ = ``components[u]``, which commutes with the equation.

    ``rank`` is that of the first field's component. It holds where all ``conditions`` vanish
    and nothing in ``nonzero`` does.
    """

    rank: Fraction
    components: Mapping[str, DiffPoly]
    conditions: tuple[DiffPoly, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()

    def blocks(self) -> Iterator[Block]:
        yield from assumptions(self.conditions, self.nonzero)
        for field, value in self.components.items():
            yield Formula(Label(f"G[{field}]", f"G^{{{latex_name(field)}}}"), value)


class Symmetries(Search[Symmetry]):
    """The symmetries found, by rising rank."""

    key: ClassVar[str] = "symmetries"
    noun: ClassVar[tuple[str, str]] = ("symmetry", "symmetries")

    symmetries: tuple[Symmetry, ...]

    def title(self, number: int, item: Symmetry) -> str:
        return f"Symmetry {number}, rank {item.rank}"


def symmetries(
    equation: EquationLike,
    rank: Exact | None = None,
    max_rank: Exact | None = None,
    *,
    classify: str | Iterable[str] | None = None,
    allow_zero: bool = False,
    explicit: Exact | None = None,
    degree: Exact | None = None,
    max_terms: Exact | None = None,
    method: Method = "auto",
) -> Symmetries:
    """The polynomial symmetries of u_t = F: all G with D_t G = F′[G] on solutions.

    It returns a basis of what is new at ``rank``, or at each rank up to ``max_rank``, or else
    the first few. The options are those of `conservation_laws`.

    >>> (flow,) = symmetries("u_t + 6 u u_x + u_3x = 0", rank=7)
    >>> flow.components["u"]
    u_5x + 10*u*u_3x + 20*u_x*u_xx + 30*u^2*u_x
    """
    equation = as_equation(equation)
    options = Options(rank, max_rank, classify, allow_zero, explicit, degree, max_terms, method)
    search = RankedSearch(equation, evolution_form(equation), options)
    found, notes = [], []
    for finding in search.findings(_problem(search.candidates)):
        symmetry = _checked(finding)
        if all(value.is_constant() for value in finding.vector):
            shifted = ", ".join(field for field, value in symmetry.components.items() if value)
            notes.append(f"A constant shift of {shifted} is a symmetry too, and is left out.")
        else:
            found.append(symmetry)
    return Symmetries(symmetries=tuple(found), **search.outcome(*notes))


def _problem(candidates: Candidates) -> Problem:
    scaled, peeling = candidates.scaled, Peeling(candidates)
    system = scaled.evolution
    shifts = [scaled.weights[field] - scaled.weights[system.fields[0]] for field in system.fields]

    def ansatz(rank: Fraction) -> Ansatz:
        monomials = [candidates.listed(rank + shift) for shift in shifts]
        defect = over_any_ring(symmetry_defect, system)
        return Ansatz(system.ring, monomials, defect, scaled.weighted)

    return Problem(
        shifts,
        Fraction(0),
        lambda rank: candidates.require_few([rank + shift for shift in shifts]),
        ansatz,
        lambda rank: peeling.symmetries([rank + shift for shift in shifts]),
    )


def _checked(finding: Finding) -> Symmetry:
    system = finding.system
    if any(symmetry_defect(system, finding.vector)):
        raise VerificationError(f"a symmetry of rank {finding.rank} fails its defining equation")
    components = {
        field: system.without_auxiliary(value)
        for field, value in zip(system.fields, finding.vector, strict=True)
        if field not in system.auxiliary
    }
    if system.auxiliary:
        # The scale was fixed with the auxiliary components in view.
        components = dict(zip(components, *echelon_basis([[*components.values()]]), strict=True))
    return Symmetry(
        rank=finding.rank,
        components=components,
        conditions=finding.conditions,
        nonzero=finding.nonzero,
    )


def verify_symmetry(equation: EquationLike, symmetry: Any) -> Verification:
    """Whether G is a symmetry of Δ = 0: whether Δ′[G] vanishes on solutions.

    ``symmetry`` is one formula for each field: as text separated by ``;``, a list, a mapping
    from fields, or a `Symmetry`. It may hold time derivatives and the independent variables.

    >>> verify_symmetry("u_t + 6 u u_x + u_3x = 0", "1 - 6 t u_x").holds
    True
    >>> verify_symmetry("u_t + 6 u u_x + u_3x = 0", "1 + 6 t u_x").residual
    12*u_x
    """
    equation = as_equation(equation)
    claimed = symmetry.components if isinstance(symmetry, Symmetry) else symmetry
    reduce = on_solutions(equation)
    components = {field: reduce(value) for field, value in components_of(equation, claimed).items()}
    residuals = {
        f"equation {number}": reduce(frechet_derivative(expression, components))
        for number, expression in enumerate(equation.expressions, 1)
    }
    trivial = not any(components.values())
    return Verification(**verdict(equation, "the flow is a symmetry", residuals, trivial))
