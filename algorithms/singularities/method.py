"""The Painlevé test, from an equation to its verdict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cas_core import DiffPoly, InputError, LimitError, nonzero_factors, root_relations

from ..arguments import Exact, as_count, as_parameters
from ..equation import Equation, EquationLike, as_equation
from ..results import counted
from .balances import integers
from .branches import branch_of
from .conjugates import conjugated
from .expansion import MAX_LEVEL
from .folds import Fold
from .requirements import is_explicit, is_given
from .results import FOLDS, PainleveBranch, PainleveTest, ParameterValues
from .system import System
from .verdict import Defect, Examination, Verdict

_DEFECTS = {
    Defect.LOGARITHM: "logarithmic leading term",
    Defect.EXPONENT: "non-integer exponent",
    Defect.RESONANCE: "non-integer resonance",
    Defect.REPEATED: "repeated resonance",
}


def painleve(
    equation: EquationLike,
    *,
    kruskal: bool = False,
    terms: Exact | None = None,
    classify: str | Iterable[str] | None = None,
    allow_zero: bool = False,
) -> PainleveTest:
    """Test whether the solutions are single-valued about every movable singular manifold g = 0.

    Each dominant balance u ~ u0 g**α must have integer exponents α and resonances, and a Laurent
    series u = g**α Σ u_k g**k with an arbitrary coefficient for each resonance k ≥ 0. One balance
    must be a pole, and one must have no negative resonance but −1.

    The verdict comes from Kruskal's manifold g = x − ψ, which loses nothing. The coefficients
    are given for a general g while they stay small; ``kruskal`` gives Kruskal's up to the last
    resonance, and ``terms`` sets their number. ``classify`` names parameters, nonzero unless
    ``allow_zero``, and asks for the values with which the equation passes.

    >>> test = painleve("u_t + 6 u u_x + u_3x = 0")
    >>> test.passes, test.branches[0].resonances, test.branches[0].coefficients["u"][:2]
    (True, (-1, 4, 6), (-2*g_x^2, 2*g_xx))
    >>> coupled = "u_t = a (6 u u_x + u_3x) - 2 v v_x; v_t = -3 u v_x - v_3x"
    >>> [case.values for case in painleve(coupled, classify="a").passes_if]
    [{'a': 1/2}]
    """
    equation = as_equation(equation)
    parameters = as_parameters(classify, equation.parameters)
    if allow_zero and not parameters:
        raise InputError("allow_zero concerns the parameters named in classify: name some")
    count = None if terms is None else as_count(terms, "terms", 1)
    if count and count > MAX_LEVEL:
        raise LimitError(f"terms is limited to {MAX_LEVEL}, not {count}")
    verdict = Verdict(System.of(equation))
    defects = [examination.defect for examination in verdict.examinations]
    nonzero = _assumed(verdict, equation)
    described: dict[Examination, PainleveBranch] = {}
    for tested in verdict.examinations:
        if conjugate := tested.passing_conjugate:
            described[tested] = conjugated(described[conjugate[0]], conjugate[1])
        else:
            described[tested] = branch_of(tested, equation, nonzero, kruskal=kruskal, terms=count)
    branches = list(described.values())
    outcome, reason = _conclusion(verdict, branches, defects)
    notes, undecided = list(_notes(verdict, branches)), list(_open_cases(verdict))
    cases = None
    if parameters:
        from .classification import Classification

        found = Classification(equation, parameters, allow_zero)
        cases = tuple(
            ParameterValues(
                conditions=branch.conditions,
                nonzero=excluded,
                values=dict(branch.values),
                relations=root_relations(list(branch.values.values())),
            )
            for branch, excluded in found.families
        )
        taken = "may vanish" if allow_zero else "are taken as nonzero"
        notes.append(f"The classified parameters ({', '.join(parameters)}) {taken}.")
        undecided += found.undecided
    return PainleveTest(
        equation=equation,
        notes=tuple(notes),
        nonzero=nonzero,
        undecided=tuple(undecided),
        passes=verdict.passes,
        reason=reason,
        outcome=outcome,
        searched="all dominant balances"
        if verdict.survey.is_complete
        else "dominant balances, apart from the undecided cases",
        branches=tuple(branches),
        passes_if=cases,
    )


def _assumed(verdict: Verdict, equation: Equation) -> tuple[DiffPoly, ...]:
    """The assumptions that concern the parameters and coefficient functions of the equation."""
    ring = equation.ring
    own = (v for v in verdict.assumptions() if all(is_given(g, ring) for g in v.generators()))
    factors = nonzero_factors([*map(ring, own), *(e.denominator for e in equation.expressions)])
    return tuple(value for value in factors if not is_explicit(value))


def _conclusion(
    verdict: Verdict, branches: Sequence[PainleveBranch], defects: Sequence[Defect | None]
) -> tuple[str, str]:
    """The verdict in a few words, and its reason."""
    for number, (branch, defect) in enumerate(zip(branches, defects, strict=True), 1):
        if defect:
            short = (
                _DEFECTS.get(defect) or f"incompatible at resonance {branch.compatibility_at[0]}"
            )
            return f"fails: {short}", f"in branch {number}, {branch.reason}"
    survey = verdict.survey
    if survey.folds:
        return FOLDS, _folding(survey.folds[0], verdict.system)
    outcome, reason = _without_failure(verdict, len(branches))
    if survey.unexamined:
        reason += ", but the zeros of the separant were not all examined"
    elif branches and survey.dependent:
        reason += ", but some possible balances were not tested"
    return outcome, reason


def _folding(fold: Fold, system: System) -> str:
    names = system.names
    return (
        f"where {fold.factor} = 0, {fold.jet} stays finite but has a movable branch point, "
        f"with a term in ({names.x} - {names.position})^({fold.exponent})"
    )


def _without_failure(verdict: Verdict, count: int) -> tuple[str, str]:
    if verdict.passes:
        found = counted(count, "branch", "branches")
        doubt = "" if verdict.survey.is_complete else ", some cases undecided"
        reason = f"it has {found}, with integer resonances and no logarithms"
        return f"passes ({found}{doubt})", reason
    if verdict.system.is_linear:
        return "does not apply: linear", "it is linear, so it has no movable singularity to test"
    if verdict.survey.unsolved:
        return "undecided", "the equations for some leading coefficients were not solved"
    if not verdict.has_pole and not verdict.survey.is_complete:
        return "undecided", "no dominant balance determines a series with a pole"
    if not count:
        return "no admissible balance", "no dominant balance gives it a singularity of the form g^α"
    if not verdict.has_pole:
        return "no admissible balance", "no dominant balance has a pole"
    return "inconclusive: no principal branch", (
        "no branch fails, but each has a negative resonance besides -1, so none describes the "
        "general solution and the test is inconclusive"
    )


def _notes(verdict: Verdict, branches: Sequence[PainleveBranch]) -> Iterator[str]:
    if not branches and not verdict.survey.folds:
        return
    names, order = verdict.system.names, verdict.system.order
    kruskal = f"{names.x} - {names.position}({', '.join(names.along)}) = 0"
    if not names.along:
        yield f"The movable singularity is at {names.x} = {names.position}."
    elif all(len(branch.manifold) > 1 for branch in branches):
        yield f"The singular manifold is Kruskal's, {kruskal}."
    else:
        yield (
            f"The verdict and the compatibility conditions use Kruskal's manifold {kruskal}, "
            f"which is equivalent to a general one, {names.g} = 0."
        )
    if any(names.x in arguments for arguments in verdict.system.ring.functions.values()):
        yield f"In that form, coefficient functions are taken at {names.x} = {names.position}."
    passing = [branch for branch in branches if branch.passes]
    shown = ((len(b.names[verdict.system.fields[0]]), integers(b.resonances)) for b in passing)
    if any(count <= max(resonances or [0]) for count, resonances in shown):
        yield "Later coefficients are left out: --terms N or --kruskal gives more."
    counts = [len(branch.resonances) for branch in passing if branch.principal]
    if verdict.passes and order and max(counts) < order:
        yield (
            f"No series has all {order} degrees of freedom of the general solution, so the test "
            "says less than usual."
        )


def _open_cases(verdict: Verdict) -> Iterator[str]:
    fields = verdict.system.fields
    for balances, why in (
        (verdict.survey.dependent, "its dominant terms do not determine a series"),
        (verdict.survey.unsolved, "its leading coefficients were not found"),
    ):
        listed = (", ".join(map("{}: {}".format, fields, exponents)) for exponents in balances)
        for exponents in dict.fromkeys(listed):
            yield f"A possible balance with exponents {exponents} is not tested: {why}."
    for factor in dict.fromkeys(map(str, verdict.survey.unexamined)):
        if factor == "0":
            yield "The separant vanishes identically, so finite singularities were not examined."
        else:
            yield f"The separant vanishes where {factor} = 0, and that was not examined in full."
