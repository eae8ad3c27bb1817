"""The entry point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from cas_core import UnsupportedError, root_relations
from cas_core.closed_forms import ClosedForm

from ..arguments import as_parameters
from ..bilinear.scope import require_autonomous
from ..equation import Equation, EquationLike, as_equation
from .classification import Classification
from .perturbation import Obstruction
from .request import Request
from .results import Soliton, Solitons
from .search import SolitonSearch


def solitons(
    equation: EquationLike,
    n: int | str,
    *,
    wave_numbers: str | Iterable[Any] | None = None,
    phases: str | Iterable[Any] | None = None,
    background: Any = None,
    classify: str | Iterable[str] | None = None,
    allow_zero: bool = False,
) -> Solitons:
    """Solutions whose tau functions are polynomials in n exponentials exp(k x − ω t + δ).

    The tau functions are those of `bilinear_forms`. ``wave_numbers`` and ``phases`` list n numbers
    or names; in several space variables a wave number may be a tuple. By default they are k1, …
    and delta1, …, but numeric wave numbers get the phases 0. ``background`` is the constant far
    away, or a mapping of fields to constants. ``classify`` names parameters on which to find the
    conditions; they are nonzero unless ``allow_zero``.

    >>> import integrability as ig
    >>> (pair,) = ig.solitons("u_t + 6 u u_x + u_3x = 0", 2, wave_numbers=[1, 2])
    >>> pair.tau["f"]
    exp(theta1) + exp(theta2) + exp(theta1 + theta2)/9 + 1
    >>> pair.fields["u"].substitute({"x": 0, "t": 0})
    153/98
    """
    equation = as_equation(equation)
    require_autonomous(equation)
    names = as_parameters(classify, equation.parameters)
    request = Request(equation, n, wave_numbers, phases, background)
    try:
        search = SolitonSearch(request, request.equation)
    except UnsupportedError as error:
        special = Classification(request, None, names, True) if names and allow_zero else None
        if special is None or not special.solutions:
            raise
        undecided = (f"For generic values: {error}.", *special.undecided)
        return _result(equation, request, special.solutions, undecided)
    solutions, undecided, nonzero = search.solutions, tuple(search.undecided), search.nonzero()
    if names:
        cases = Classification(request, search, names, allow_zero)
        solutions, undecided = cases.solutions, tuple(cases.undecided)
        own = (value for value in nonzero if set(names).isdisjoint(value.generators()))
        nonzero = (*cases.required, *own)
    # The attempt that got furthest tells most.
    worst = None if solutions else max(search.obstructions, key=lambda found: found.solitons)
    notes = ["Solitary waves of this form exist only at isolated wave numbers."] * search.isolated
    return replace(
        _result(equation, request, solutions, undecided),
        obstruction=(worst.written or ClosedForm(worst.residuals[0].value)) if worst else None,
        fails_at=worst.solitons if worst else None,
        notes=(*notes, *(_notes(worst) if worst else ())),
        nonzero=tuple(map(equation.ring, nonzero)),
    )


def _result(
    equation: Equation, request: Request, solutions: Sequence[Soliton], undecided: Sequence[str]
) -> Solitons:
    return Solitons(
        equation=equation,
        n=request.count,
        solutions=tuple(solutions),
        undecided=tuple(dict.fromkeys(undecided)),
        searched="tau functions of degree 1 or 2 in each exponential",
    )


def _notes(obstruction: Obstruction) -> Iterator[str]:
    if obstruction.note:
        yield obstruction.note
    for relation in root_relations([obstruction.residuals[0].value]):
        yield f"In the obstruction, {relation} = 0."
