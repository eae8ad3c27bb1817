"""The search for travelling waves: reduce, balance, solve, merge, check."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cas_core import DiffPoly, UnsupportedError, nonzero_factors

from ..arguments import as_parameters
from ..equation import EquationLike, as_equation
from ..progress import announce
from ..solutions.solution import NEVER
from .ansatz import Ansatz, Symbols
from .balance import FREE_DEGREE, Balance
from .checking import check
from .families import WaveFamily
from .formulas import Writer
from .merging import classes, generators, sign_symmetries
from .methods import as_methods
from .normal_form import normal_form
from .reduction import WaveReduction
from .results import TravelingWave, TravelingWaves
from .solving import Coefficients

_LONGEST_ASSUMPTION = 12


def traveling_waves(
    equation: EquationLike,
    *,
    method: str | None = None,
    classify: str | Iterable[str] | None = None,
    allow_zero: bool = False,
) -> TravelingWaves:
    """The solutions that are polynomials in one function of θ = k (x + p y + … − c t) + δ.

    ``method`` is ``tanh``, ``sech``, ``sech-tanh``, ``cn``, ``sn``, or ``cosh`` for
    1/(1 + d cosh θ). The default tries all, and shows each wave once. Balancing gives the
    degrees. Waves that exist only for special values of the parameters in ``classify`` are
    found with their conditions; those parameters are nonzero unless ``allow_zero``.

    >>> (wave,) = traveling_waves("u_t + beta u^2 u_x + u_3x = 0", method="sech")
    >>> wave.profiles["u"], wave.real_if
    (sqrt(6)*k*sech(theta)/sqrt(beta), ('beta > 0',))
    """
    methods, equation = as_methods(method), as_equation(equation)
    names = as_parameters(classify, equation.parameters)
    if not equation.variables:
        raise UnsupportedError("a wave needs an independent variable: name one with --vars")
    search = _Search(WaveReduction(equation), names, allow_zero)
    found = [wave for name in methods for wave in search.waves(name)]
    found.sort(key=lambda wave: (wave.real_if == NEVER, wave.any_profile, len(wave.conditions)))
    assumed = nonzero_factors(search.assumed)
    listed = [value for value in assumed if len(value) <= _LONGEST_ASSUMPTION]
    notes = list(search.notes(bool(found)))
    if len(listed) < len(assumed):
        notes.append(
            "The parameters are generic: special values, on polynomials too long to list, "
            "may have more waves. Use --classify to find them."
        )
    return TravelingWaves(
        equation=equation,
        solutions=tuple(found),
        searched=search.searched(methods),
        notes=tuple(notes),
        nonzero=tuple(map(equation.ring, listed)),
        undecided=tuple(search.undecided),
    )


class _Search:
    """What the methods share, and what they assumed or left open."""

    def __init__(self, reduction: WaveReduction, classify: Sequence[str], allow_zero: bool) -> None:
        self.reduction, self.classify, self.allow_zero = reduction, classify, allow_zero
        self.symbols = Symbols(reduction)
        self.balance = Balance(reduction, classify, allow_zero)
        self.flips = sign_symmetries(reduction.equation)
        self.assumed: list[DiffPoly] = list(self.balance.assumed)
        self.undecided: list[str] = []
        self.complete: set[str] = set()
        self.has_any_profile = False

    def waves(self, method: str) -> Iterator[TravelingWave]:
        """The waves of one method that no earlier method has given."""
        if not any(self.balance.degrees.values()):
            return
        announce(f"{method} waves")
        ansatz = Ansatz(method, self.reduction, self.symbols, self.balance.degrees)
        shown = self.has_any_profile
        for members in classes(self._families(ansatz), ansatz, self.flips):
            any_profile = ansatz.has_any_profile(members[0].values)
            self.has_any_profile |= any_profile
            if any_profile and shown:
                continue
            writers = (Writer(normal_form(m, ansatz), ansatz, self.classify) for m in members)
            writer = min(writers, key=Writer.minus_signs)
            check(writer.family, ansatz)
            for wave in filter(self._is_worth_showing, writer.waves()):
                yield replace(wave, any_profile=any_profile)

    def _is_worth_showing(self, wave: TravelingWave) -> bool:
        """A wave that is never real may be no solution, or one already shown."""
        if wave.real_if != NEVER:
            return True
        # A conjugate is one only if the constants are real; sn is cn at a complex phase.
        repeated = wave.method == "sn" and "cn" in self.complete
        return not (repeated or self.reduction.equation.conjugates)

    def _families(self, ansatz: Ansatz) -> list[WaveFamily]:
        found = Coefficients(ansatz, self.classify, self.allow_zero, frozenset(self.complete))
        self.assumed += found.assumed
        if found.complete:
            self.complete.add(ansatz.method)
        else:
            self.undecided.append(
                f"The {ansatz.method} method reached its work limit, so it may have more waves. "
                "Setting parameters makes it easier."
            )
        return found.families

    def searched(self, methods: Sequence[str]) -> str:
        """The forms that were tried."""
        degrees = self.balance.degrees
        if not any(degrees.values()):
            return f"{', '.join(methods)}; no degree up to {self.balance.bound} balances"
        listed = ", ".join(map(str, degrees.values()))
        return f"{', '.join(methods)}, up to degree{'s' * (len(degrees) > 1)} {listed}"

    def notes(self, found: bool) -> Iterator[str]:
        """The choices that were made."""
        if self.classify and not self.allow_zero:
            yield f"Taken to be nonzero: {', '.join(self.classify)}."
        if self.balance.free:
            yield (
                f"Balancing leaves a degree free. It was searched up to {FREE_DEGREE}, "
                "or to its lowest value."
            )
        if found and (flips := generators(self.flips)):
            listed = "; ".join(" and ".join(sorted(flip, key=self._place)) for flip in flips)
            yield f"Waves are listed once for these changes of sign: {listed}."

    def _place(self, name: str) -> int:
        equation = self.reduction.equation
        return (*equation.fields, *equation.variables).index(name)
