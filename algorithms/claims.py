"""Reading the formulas that users ask to have verified, and stating the verdict."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from math import comb
from typing import Any

from cas_core import DiffPoly, InputError, LimitError
from cas_core.jets import jet_degree
from cas_core.parsing import canonical_name, conjugate
from cas_core.parsing.foreign import spelled
from cas_core.parsing.limits import MAX_TERMS
from cas_core.parsing.sizes import derivative_terms

from .equation import Equation

_TOO_LARGE = "the claim is too large to check within the limit of a million terms"


def read_formula(equation: Equation, claim: Any, *, varied: bool = False) -> DiffPoly:
    """One formula of a claim, by `require_checkable` unless the library itself made it."""
    value = equation.expression(claim)
    if not isinstance(claim, DiffPoly):
        require_checkable(equation, [value], varied=varied)
    return value


def require_checkable(
    equation: Equation, values: Iterable[DiffPoly], *, varied: bool = False
) -> None:
    """Refuse, without forming them, derivatives on solutions that pass a million terms.

    ``varied`` values will have their variational derivative taken as well.
    """
    order = max(expression.order() for expression in equation.expressions)
    growth = _degree(equation) - 1
    for value in values:
        for jet in (jet for jet in value.jets() if jet.field in equation.fields):
            steps = jet.order_in("t")
            # Each time derivative either differentiates or raises the degree.
            shapes = [(1 + j * growth, jet.order + (order - 1) * (steps - j)) for j in range(steps)]
            shapes.append((value.degree(jet), order + varied * jet.order))
            if any(derivative_terms([d], max(k, 0))[-1] > MAX_TERMS for d, k in shapes):
                raise LimitError(f"{_TOO_LARGE}, because of {jet}")


def require_insertable(values: Iterable[DiffPoly], equation: Equation) -> None:
    """Refuse values for the fields of an equation whose products there are far too long."""
    degree = _degree(equation)
    if any(comb(len(value) + degree, degree) > 100 * MAX_TERMS for value in values):
        raise LimitError(_TOO_LARGE)


def _degree(equation: Equation) -> int:
    monomials = (monomial for side in equation.expressions for monomial, _ in side.terms())
    return max(map(jet_degree, monomials), default=1)


def components_of(
    equation: Equation, claim: Any, names: Sequence[str] | None = None
) -> dict[str, DiffPoly]:
    """One expression for each of ``names``, which are the fields unless given.

    The claim is a mapping, a list, one expression, or text such as ``a; b`` or ``u = a; v = b``.
    """
    names = equation.fields if names is None else names
    if isinstance(claim, str):
        lines = (line.partition("#")[0] for line in claim.splitlines())
        claim = [part for line in lines for part in re.split(r"(?<!\\);", line) if part.strip()]
        labelled = [re.match(r"\s*(?:\w+\[)?(\\?\w+)\]?\s*[=:](.*)", part) for part in claim]
        if claim and all(labelled):
            pairs = [(match[1], match[2]) for match in labelled if match]
            if len(dict(pairs)) < len(pairs):
                raise InputError("a component is given twice")
            claim = dict(pairs)
    written = [name for name in names if name not in equation.conjugates.values()]
    count = len(claim) if isinstance(claim, Mapping | list | tuple) else 1
    if count == len(written) < len(names):
        # The conjugate equations were added for the user, and so are the conjugate components.
        found = components_of(equation, claim, written)
        for field, bar in equation.conjugates.items():
            found[bar] = conjugate(found[field], equation.conjugates)
        return {name: found[name] for name in names}
    if isinstance(claim, Mapping):
        given = {canonical_name(spelled(k)): value for k, value in claim.items()}
        if set(given) != set(names):
            raise InputError(f"give a component for each of {', '.join(names)}, and for no other")
        claim = [given[name] for name in names]
    parts = claim if isinstance(claim, list | tuple) else [claim]
    if len(parts) != len(names):
        raise InputError(
            f"give one component for each of {', '.join(names)}, separated by ';', not {len(parts)}"
        )
    return {name: read_formula(equation, part) for name, part in zip(names, parts, strict=True)}


def verdict(
    equation: Equation, claim: str, residuals: Mapping[str, DiffPoly], trivial: bool = False
) -> dict[str, Any]:
    """The attributes of a `Verification` whose claim holds if all the residuals vanish."""
    failing = {name: value for name, value in residuals.items() if value}
    return {
        "equation": equation,
        "claim": claim,
        "holds": not failing,
        "residual": next(iter(failing.values()), equation.ring.zero),
        "residuals": failing,
        "trivial": trivial and not failing,
    }
