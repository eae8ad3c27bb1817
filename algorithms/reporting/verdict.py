"""Weighing the results: what is proof, what is evidence, and what was only not found."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..bilinear import BilinearForms
from ..equation import Equation
from ..hamiltonian import HamiltonianStructures
from ..lax import LaxPairs
from ..miura import MiuraMaps
from ..multisolitons import Soliton, Solitons
from ..recursion import RecursionOperators
from ..results import Result
from ..singularities.results import FOLDS, PainleveTest
from ..symmetry import Symmetries
from .rows import ROWS, Omission

Rows = Mapping[str, Result | Omission]

_STATEMENTS = {
    "linear": "The equation is linear, so the tests for nonlinear equations say nothing about it",
    "integrable": "Integrable{generic}",
    "evidence for": "There is evidence of integrability{generic}, but no proof",
    "evidence against": "There is evidence against integrability{generic}, but no proof",
    "mixed evidence": "There is evidence both for and against integrability{generic}, but no proof",
    "undecided": "Undecided: these tests gave neither proof nor evidence{generic}",
}


def judge(equation: Equation, rows: Rows) -> dict[str, Any]:
    """The attributes of a report that state its verdict."""
    results = [row for row in rows.values() if isinstance(row, Result)]
    is_linear = _is_linear(equation)
    # A linear equation has recursion operators and symmetries of every order, for no deep reason.
    weighed = [] if is_linear else results
    proof = [ground for result in weighed for ground in _proof(result)]
    evidence = [ground for result in weighed for ground in _evidence(result)]
    against = list(dict.fromkeys(ground for result in weighed for ground in _against(result)))
    conclusion = "linear" if is_linear else _conclusion(proof, evidence, against)
    # Beside a proof, the first few symmetries say nothing about the higher ones.
    searches = [result for result in weighed if not (proof and isinstance(result, Symmetries))]
    unset = ", ".join([*equation.parameters, *equation.ring.functions])
    generic = f" for generic {unset}" if unset else ""
    return {
        "verdict": _STATEMENTS[conclusion].format(generic=generic) + _closing(rows, proof),
        "conclusion": conclusion,
        "proof": proof,
        "evidence": evidence,
        "against": against,
        "not_found": [ground for result in searches for ground in _not_found(result)],
        "notes": [] if is_linear else list(_caveats(equation, results, bool(proof), bool(against))),
    }


def _is_linear(equation: Equation) -> bool:
    fields = equation.fields
    slopes = (
        e.partial(jet) for e in equation.expressions for jet in e.jets() if jet.field in fields
    )
    return not any(jet.field in fields for slope in slopes for jet in slope.jets())


def _conclusion(proof: list[str], evidence: list[str], against: list[str]) -> str:
    if proof:
        return "integrable"
    if evidence:
        return "mixed evidence" if against else "evidence for"
    return "evidence against" if against else "undecided"


def _closing(rows: Rows, proof: list[str]) -> str:
    """The end of the verdict: the proof, or the tests that might still have given one."""
    if proof:
        return f": it has {', and '.join(proof)}."
    unfinished = [
        ROWS[key].title
        for key, row in rows.items()
        if isinstance(row, Omission) and row.is_unfinished
    ]
    return f". These tests did not finish: {', '.join(unfinished)}." if unfinished else "."


def _proof(result: Result) -> Iterator[str]:
    if isinstance(result, RecursionOperators) and any(r.proves_integrability for r in result):
        yield "a hereditary recursion operator that generates a hierarchy"
    if isinstance(result, LaxPairs) and any(not (p.degenerate or p.conditions) for p in result):
        yield "a genuine Lax pair"


def _evidence(result: Result) -> Iterator[str]:
    match result:
        case Symmetries() if order := _higher_order(result):
            yield f"a higher symmetry, of order {order}"
        case PainleveTest(passes=True):
            yield "the Painlevé test passes"
        case RecursionOperators() if not any(_proof(result)) and any(
            r.raises_order for r in result
        ):
            yield "a recursion operator that is not shown to be hereditary"
        case HamiltonianStructures(bi_hamiltonian=True):
            yield "two compatible Hamiltonian structures"
        case MiuraMaps() if any(not u.is_constant() for m in result for u in m.fields.values()):
            yield "a substitution into KdV"
        case BilinearForms() if _is_linearizable(result):
            yield "a substitution that linearizes it (C-integrability)"
        case Solitons() if result.n >= 3 and any(map(_is_elastic, result)):
            yield "a three-soliton solution"


def _higher_order(found: Symmetries) -> int | None:
    """The order of the first symmetry that passes the equation's in every component."""
    own = max(expression.order() for expression in found.equation.expressions)
    orders = ([value.order() for value in each.components.values()] for each in found)
    return next((max(order) for order in orders if min(order) > own), None)


def _is_linearizable(found: BilinearForms) -> bool:
    """For a system, or at a lower order, a linear equation gives only some of the solutions."""
    first, *others = found.equation.expressions
    return not others and any(
        form.degree == 1 and [e.order() for e in form.equations] == [first.order()]
        for form in found.homogeneous
    )


def _is_elastic(solution: Soliton) -> bool:
    """Fronts that merge need no three-soliton condition, and a constant field is not tested."""
    coupled = any(str(value) != "0" for value in solution.interactions.values())
    varies = not any(value.is_constant() for value in solution.substitution.values())
    return coupled and varies and not solution.conditions


def _against(result: Result) -> Iterator[str]:
    if isinstance(result, PainleveTest) and result.outcome.startswith("fails"):
        yield f"the Painlevé test {result.outcome.replace(': ', ' (', 1)})"
    if isinstance(result, Solitons) and not result.undecided and (result.fails_at or 0) > 1:
        yield f"the {result.fails_at}-soliton condition fails"


def _not_found(result: Result) -> Iterator[str]:
    open_cases = ", with cases left undecided" if result.undecided else ""
    match result:
        case Symmetries() if not _higher_order(result):
            yield f"no higher symmetry {result.searched}{open_cases}"
        case RecursionOperators() if not any(r.raises_order for r in result):
            scope = f"up to rank {result.max_rank}{open_cases}"
            yield f"no recursion operator that generates a hierarchy, {scope}"
        case LaxPairs() if not any(_proof(result)):
            yield f"no genuine Lax pair with a {result.searched}{open_cases}"


def _caveats(
    equation: Equation, results: Sequence[Result], is_proved: bool, is_doubted: bool
) -> Iterator[str]:
    if is_doubted and is_proved:
        yield "The failed tests depend on the choice of variables, and do not weaken the proof."
    elif any(map(_has_branch_point, results)):
        yield (
            "A branch point at leading order is weak evidence, since a change of variables may "
            "remove it: the integrable Harry Dym and Camassa–Holm equations have one."
        )
    elif is_doubted:
        yield "The failed tests depend on the choice of variables, which may hide integrability."
    if len(equation.variables) < 2:
        yield "For an ordinary differential equation, only the Painlevé test bears on the verdict."
    elif not any(isinstance(result, RecursionOperators | LaxPairs) for result in results):
        yield "No search for a proof (a recursion operator, a Lax pair) was carried out in full."
    if equation.parameters and not is_proved:
        yield "Special values of the parameters may differ: see --set, and --classify of each test."
    assumed = [str(v) for result in results if any(_proof(result)) for v in result.nonzero]
    if assumed:
        yield f"The proof assumes {', '.join(f'{v} != 0' for v in sorted(set(assumed)))}."


def _has_branch_point(result: Result) -> bool:
    """Whether the Painlevé test fails only by a fractional power or a logarithm in the lead."""
    if not isinstance(result, PainleveTest):
        return False
    if result.outcome == FOLDS:
        return True
    failing = [branch for branch in result.branches if not branch.passes]
    return bool(failing) and all(
        branch.logarithmic
        or any((e.as_fraction() or Fraction(0)).denominator > 1 for e in branch.exponents.values())
        for branch in failing
    )
