"""Reading the formulas that users ask to have verified, and stating the verdict."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from cas_core import DiffPoly, InputError
from cas_core.parsing import canonical_name

from .equation import Equation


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
    if isinstance(claim, Mapping):
        given = {canonical_name(str(getattr(k, "func", k))): value for k, value in claim.items()}
        if set(given) != set(names):
            raise InputError(f"give a component for each of {', '.join(names)}, and for no other")
        claim = [given[name] for name in names]
    parts = claim if isinstance(claim, list | tuple) else [claim]
    if len(parts) != len(names):
        raise InputError(
            f"give one component for each of {', '.join(names)}, separated by ';', not {len(parts)}"
        )
    return {name: equation.expression(part) for name, part in zip(names, parts, strict=True)}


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
