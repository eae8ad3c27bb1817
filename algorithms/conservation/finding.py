"""The search for conservation laws."""

from __future__ import annotations

from collections.abc import Iterable

from cas_core import InputError

from ..arguments import Exact
from ..equation import EquationLike, as_equation
from ..evolution import evolution_form, try_evolution_form
from ..search.ranked import Method, Options, RankedSearch
from .densities import density_problem
from .laws import ConservationLaws, law_of
from .multipliers import multiplier_laws


def conservation_laws(
    equation: EquationLike,
    rank: Exact | None = None,
    max_rank: Exact | None = None,
    *,
    classify: str | Iterable[str] | None = None,
    allow_zero: bool = False,
    explicit: Exact | None = None,
    degree: Exact | None = None,
    order: Exact | None = None,
    max_terms: Exact | None = None,
    method: Method = "auto",
) -> ConservationLaws:
    """The polynomial conservation laws D_t ρ + Σ D_i J_i = 0, with ρ modulo divergences.

    It returns a basis of what is new at ``rank``, or at each rank up to ``max_rank``, or else
    the first few. ``classify`` names parameters whose special values are wanted too; they are
    nonzero unless ``allow_zero``. ``explicit`` is the highest degree in the independent
    variables: 0, or 1 for an equation like KP that is solved for a u_yy. ``degree`` is that
    in the jets of weight zero or less. An equation that is not evolutionary is searched for
    multipliers up to ``order`` and ``degree``. ``method`` forces the ``"fast"`` or the
    ``"general"`` path, which find the same laws.

    >>> [law.density for law in conservation_laws("u_t + 6 u u_x + u_3x = 0")]
    [u, u^2, u_x^2 - 2*u^3]
    """
    equation = as_equation(equation)
    options = Options(rank, max_rank, classify, allow_zero, explicit, degree, max_terms, method)
    system = try_evolution_form(equation)
    if system is None and len(equation.variables) > 1:
        return multiplier_laws(equation, options, order)
    system = system or evolution_form(equation)
    if order is not None:
        raise InputError("order bounds multipliers, which an evolution system does not need")
    if explicit is None and system.auxiliary and "t" in system.space:
        # Of higher order in a space variable, as KP is, even the law of mass has x in its flux.
        options = options._replace(explicit=1)
    search = RankedSearch(equation, system, options)
    laws = tuple(map(law_of, search.findings(density_problem(search.candidates))))
    notes = []
    if "t" in system.space:
        notes.append(f"Density and flux are swapped back: flux[{system.time}] was the density.")
    if system.auxiliary and not search.candidates.explicit:
        notes.append("Laws of such equations often hold the variables too: try --explicit 1.")
    return ConservationLaws(laws=laws, **search.outcome(*notes))
