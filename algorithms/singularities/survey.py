"""The search for every way in which a solution can be singular, and what it leaves open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cas_core import DiffPoly, Jet
from cas_core.solver import solve

from .balances import Ansatz, Balance, integers
from .folds import Crossing, Fold
from .frozen import Frozen
from .newton import cells
from .offsets import Offsets, about_any_value
from .system import System


@dataclass
class Survey:
    """The balances and folds. None is missing where ``nonzero`` holds, but for the open cases.

    ``dependent`` are the exponents at which the dominant terms do not determine a recursion, and
    ``unsolved`` those at which the solver gave up. ``unexamined`` are factors of the separant,
    or 0 if it vanishes identically.
    """

    balances: list[Balance] = field(default_factory=list)
    folds: list[Fold] = field(default_factory=list)
    nonzero: list[tuple[Frozen, DiffPoly]] = field(default_factory=list)
    dependent: list[Sequence[DiffPoly]] = field(default_factory=list)
    unsolved: list[Sequence[DiffPoly]] = field(default_factory=list)
    unexamined: list[DiffPoly] = field(default_factory=list)

    @property
    def is_complete(self) -> bool:
        """Whether no case is open."""
        return not (self.dependent or self.unsolved or self.unexamined)


def survey(system: System, *, finite: bool = True) -> Survey:
    """Every singularity of a system, poles first. Without ``finite``, no field has an offset."""
    found = Survey()
    if system.is_linear:
        return found
    _add_balances(system, found)
    if finite:
        _add_zeros_of_separant(system, found)
        _add_steepening(system, found)
    distinct = {
        (str(b.system.offsets), b.system.algebraic, *map(str, _behaviour(b))): b
        for b in found.balances
    }.values()
    general = (b for b in distinct if not any(map(b.is_special_case_of, distinct)))
    found.balances = sorted(general, key=_presentation_order)
    return found


def _behaviour(balance: Balance) -> tuple[object, ...]:
    return balance.exponents, balance.leading, balance.ansatz.logarithmic


def _add_balances(system: System, found: Survey) -> None:
    frozen = Frozen(system)
    for cell in cells(system.diagrams(), positive=map(system.fields.index, system.offsets)):
        _examine(Ansatz(system, frozen, cell), found)


def _add_zeros_of_separant(system: System, found: Survey) -> None:
    factors = system.critical_factors()
    if not factors:
        found.unexamined += [system.ring.zero] * (factors is None)
        return
    offsets = Offsets(system, factors)
    found.unexamined += offsets.skipped
    for moved, bases in offsets.systems:
        about = Survey()
        _add_balances(moved, about)
        found.balances += about.balances
        found.nonzero += about.nonzero
        found.unsolved += about.unsolved
        field, *others = moved.offsets
        if about.dependent or (not others and _is_unexplained(moved, field, about)):
            found.unexamined += bases
    mixed = [base for base in offsets.remaining if str(base) not in system.fields]
    zeros = (base for base in offsets.remaining if base not in mixed)
    found.unexamined += (base for base in zeros if _is_unexplained(system, str(base), found))
    if mixed and not (crossing := Crossing(system)).is_removable():
        for base in mixed:
            if fold := crossing.fold(base):
                found.folds.append(fold)
            else:
                found.unexamined.append(base)


def _is_unexplained(system: System, field: str, found: Survey) -> bool:
    """Whether the zeros of a field are singular, though it vanishes in no balance.

    They are if some term vanishes less than those with highest derivatives, as in u u_xx = 1.
    """
    j = system.fields.index(field)
    exponents = (b.exponents[j].as_fraction() for b in found.balances if b.system is system)
    if any(exponent is None or exponent > 0 for exponent in exponents):
        return False
    for terms in system.terms:
        degrees = [sum(jet.field == field for jet in term.jets) for term in terms]
        pairs = zip(degrees, terms, strict=True)
        leading = [d for d, term in pairs if not set(term.jets).isdisjoint(system.highest)]
        if min(degrees) < min(leading, default=0):
            return True
    return False


def _add_steepening(system: System, found: Survey) -> None:
    """Branch points about an arbitrary value. With integer exponents, there is nothing new."""
    for moved in about_any_value(system):
        about, (j,) = Survey(), map(system.fields.index, moved.offsets)
        _add_balances(moved, about)
        known = {str(balance.exponents) for balance in found.balances}
        for balance in about.balances:
            if integers([balance.exponents[j]]) is None and str(balance.exponents) not in known:
                found.balances.append(balance)
        found.unsolved += about.unsolved


def _presentation_order(balance: Balance) -> tuple[bool, list[tuple[bool, int]]]:
    """Poles first, and of those the mildest."""
    powers = balance.powers or []
    return not powers, [(power >= 0, abs(power)) for power in sorted(powers)]


def _is_regular(system: System, exponents: Sequence[DiffPoly]) -> bool:
    powers = integers(exponents)
    return powers is not None and system.is_regular(powers)


def _examine(ansatz: Ansatz, found: Survey) -> None:
    system, frozen = ansatz.system, ansatz.frozen
    regular = _is_regular(system, ansatz.exponents)
    if any(jet.order > jet.order_in(system.names.x) for jet in ansatz.jets):
        # The leading coefficients would solve differential equations along the manifold.
        if not regular:
            found.dependent.append(ansatz.exponents)
        return
    if not regular:
        for balance in _solutions(ansatz, frozen.leading, found):
            if not _is_regular(system, balance.exponents):
                if balance.determinant and balance.powers and system.algebraic:
                    # No chart has an algebraic function of x among its coefficients.
                    found.dependent.append(balance.exponents)
                elif balance.determinant:
                    found.balances.append(balance)
                elif not balance.is_vacuous():
                    found.dependent.append(balance.exponents)
    constant = [j for j, exponent in enumerate(ansatz.exponents) if not exponent]
    hidden = [j for j in constant if Jet(system.fields[j]) not in ansatz.jets]
    powers = [name for j, name in enumerate(frozen.leading) if j not in hidden]
    for j in hidden:
        with_logarithms = Ansatz(system, frozen, ansatz.cell, hidden)
        solutions = _solutions(with_logarithms, [*powers, frozen.leading[j]], found)
        found.balances += (balance for balance in solutions if balance.determinant)


def _solutions(ansatz: Ansatz, nonzero: Sequence[str], found: Survey) -> Iterator[Balance]:
    may_vanish = set(ansatz.unknowns).difference(nonzero)
    if any(len(e) == 1 and may_vanish.isdisjoint(e.generators()) for e in ansatz.equations):
        return
    solved = solve(ansatz.equations, ansatz.unknowns, nonzero=map(ansatz.frozen.ring, nonzero))
    found.nonzero += ((ansatz.frozen, value) for value in solved.nonzero)
    if solved.undecided:
        found.unsolved.append(ansatz.exponents)
    balances = (Balance(ansatz, branch, solved.nonzero) for branch in solved.branches)
    yield from filter(Balance.lies_in_cell, balances)
