"""How many solitons can be written down, and checked exactly."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import comb, prod

from cas_core import DiffPoly, Jet, LimitError
from cas_core.algebraic import roots_needed

from ..bilinear.substitutions import tau_degree
from ..families import names_in
from .tau_functions import TauFunctions

MAX_SOLITONS = 40
_MAX_NUMERIC_TERMS = 2**13
_MAX_SYMBOLIC_TERMS = 2**10
_MAX_DENOMINATOR_TERMS = 150_000
_MAX_CONDITION_STEPS = 2_000_000
_MAX_EXPANSION_STEPS = 20_000_000
_MAX_EXPANSION_TERMS = 5_000_000


def _symbols(taus: TauFunctions, wave_numbers: Collection[str]) -> set[str]:
    rates = (rate for mode in taus.modes for rate in mode.rates.values())
    return {name for rate in rates for name in names_in(rate) if name in wave_numbers}


def _refuse(taus: TauFunctions, wave_numbers: Collection[str], reason: str) -> LimitError:
    other = ", or give numeric wave numbers" if _symbols(taus, wave_numbers) else ""
    return LimitError(f"{len(taus.modes)} solitons are too many: {reason}. Ask for fewer{other}")


def require_writable(taus: TauFunctions, wave_numbers: Collection[str]) -> None:
    """Refuse tau functions with too many terms."""
    most = _MAX_SYMBOLIC_TERMS if _symbols(taus, wave_numbers) else _MAX_NUMERIC_TERMS
    terms = (taus.degree + 1) ** len(taus.modes)
    if terms > most and not taus.is_linear:
        reason = f"a tau function would have {terms:,} terms, and the limit is {most:,}"
        raise _refuse(taus, wave_numbers, reason)


def require_checkable(
    taus: TauFunctions,
    equations: Sequence[DiffPoly],
    wave_numbers: Collection[str],
    by_conditions: bool,
) -> None:
    """Refuse, once all pairs of modes have met, a check that would take minutes."""
    count, symbols = len(taus.modes), _symbols(taus, wave_numbers)
    if count <= 2 or taus.is_linear:
        return
    degree, terms = max(map(tau_degree, equations)), (taus.degree + 1) ** count
    if by_conditions:
        alike = len({mode.kind for mode in taus.modes}) < count
        fits = alike or 3**count * _step_cost(taus) <= _MAX_CONDITION_STEPS
    elif symbols:
        order = max(equation.order() for equation in equations)
        size = max(_products(e, terms) for e in equations) * comb(order + count, count)
        fits = size <= _MAX_EXPANSION_TERMS and (taus.degree == 1 or count <= 3)
    else:
        steps = ((degree - 1) * taus.degree + 1) ** count * terms
        fits = steps * _step_cost(taus) <= _MAX_EXPANSION_STEPS
    if not fits or (symbols and count > 3 and not _denominator_fits(taus, max(1, degree // 2))):
        raise _refuse(taus, wave_numbers, "the exact check would be too large")


def _products(equation: DiffPoly, terms: int) -> int:
    """How many products of terms of the tau functions one term of an equation makes."""
    monomial, _ = next(equation.terms())
    taus = [g.field for g, power in monomial if isinstance(g, Jet) for _ in range(power)]
    return prod(comb(terms + taus.count(tau) - 1, terms - 1) for tau in set(taus))


def _step_cost(taus: TauFunctions) -> int:
    """The cost of arithmetic on the constants, where that on rational numbers is 1."""
    constants = list(taus.constants(range(len(taus.modes))))
    roots = {root for constant in constants for root in roots_needed(constant)}
    if any(map(names_in, constants)):
        return 100 << len(roots)
    return 20 << len(roots) if roots else 1


def _denominator_fits(taus: TauFunctions, power: int) -> bool:
    """Whether the common denominator of the interactions stays small."""
    total = None
    for value in taus.interactions.values():
        part = max(value.denominator, value.numerator, key=len)
        for _ in range(power):
            total = part if total is None else total * part
            if len(total) > _MAX_DENOMINATOR_TERMS:
                return False
    return True
