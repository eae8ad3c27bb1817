"""Whether each balance, and so the equation, passes the test."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

from cas_core import DiffPoly, LimitError

from ..progress import announce
from .balances import Balance
from .charts import KruskalChart
from .conjugates import conjugating_root
from .expansion import MAX_LEVEL, Expansion, arbitrary_names
from .matrices import eliminate
from .resonances import Resonances
from .survey import survey
from .system import System


class Defect(Enum):
    """Why a balance fails."""

    LOGARITHM = auto()
    EXPONENT = auto()
    RESONANCE = auto()
    REPEATED = auto()
    INCOMPATIBLE = auto()


class Examination:
    """The test of one balance, in Kruskal's coordinates. Each step runs when it is needed."""

    def __init__(self, balance: Balance, earlier: Sequence[Examination]) -> None:
        self.balance, self.resonances = balance, Resonances(balance)
        self._earlier = tuple(earlier)
        self._divisors: list[DiffPoly] = []

    @cached_property
    def deficient(self) -> list[int]:
        """The resonances with fewer arbitrary coefficients than their multiplicity."""
        found = []
        for level, count in self.resonances.integer.items():
            if level == 0:
                arbitrary = len(self.balance.free)
            elif count == 1:
                continue
            else:
                elimination = eliminate(self.balance.matrix_at(level))
                self._divisors += elimination.divisors
                arbitrary = len(elimination.conditions)
            if arbitrary < count:
                found.append(level)
        return found

    @cached_property
    def local_defect(self) -> Defect | None:
        """A failure that shows without the recursion."""
        if self.balance.ansatz.logarithmic:
            return Defect.LOGARITHM
        if self.balance.powers is None:
            return Defect.EXPONENT
        if not self.resonances.are_integers:
            return Defect.RESONANCE
        return Defect.REPEATED if self.deficient else None

    @cached_property
    def expansion(self) -> Expansion:
        """The series up to the last resonance, or as far as it takes to see a defect."""
        last = self.resonances.last
        if last > MAX_LEVEL and not self.local_defect:
            raise LimitError(f"the resonance {last} is beyond the limit of {MAX_LEVEL}")
        names = arbitrary_names(self.balance, self.resonances.integer)
        expansion = Expansion(KruskalChart(self.balance, names))
        if not self.local_defect:
            announce(f"Laurent series up to the resonance {last}")
            while len(expansion.levels) <= last and not expansion.conditions:
                expansion.advance()
            self._divisors += expansion.divisors
        return expansion

    @cached_property
    def passing_conjugate(self) -> tuple[Examination, str] | None:
        """An earlier balance that passes and differs only by the sign of a root, and the root."""
        for other in self._earlier:
            if (root := conjugating_root(self.balance, other.balance)) and not other.defect:
                return other, root
        return None

    @property
    def defect(self) -> Defect | None:
        """The first thing that goes wrong, if anything does."""
        if self.passing_conjugate:
            return None
        return self.local_defect or (Defect.INCOMPATIBLE if self.expansion.conditions else None)

    @property
    def is_principal(self) -> bool:
        """Whether the series holds an arbitrary function for every resonance."""
        return not self.local_defect and not self.resonances.negative

    def assumptions(self) -> Iterator[DiffPoly]:
        """The frozen values that must not vanish for the findings so far."""
        yield from self.balance.nonzero
        yield self.resonances.top
        yield from (value for value in self._divisors if value.as_fraction() is None)


class Verdict:
    """The test of every balance of a system."""

    def __init__(self, system: System) -> None:
        announce("dominant balances")
        self.system, self.survey = system, survey(system)
        self.examinations: list[Examination] = []
        for balance in self.survey.balances:
            self.examinations.append(Examination(balance, self.examinations))

    @property
    def cheapest_first(self) -> list[Examination]:
        """The examinations, by the length of their series."""
        return sorted(self.examinations, key=lambda examination: examination.resonances.last)

    @property
    def has_pole(self) -> bool:
        """Whether some balance has a negative integer exponent."""
        return any(min(balance.powers or [0]) < 0 for balance in self.survey.balances)

    @cached_property
    def passes(self) -> bool:
        """Nothing folds, no balance fails or is unsolved, one is a pole, and one is principal."""
        tested = self.cheapest_first
        return (
            self.has_pole
            and not self.survey.folds
            and not self.survey.unsolved
            and not any(examination.local_defect for examination in tested)
            and any(examination.is_principal for examination in tested)
            and not any(examination.defect for examination in tested)
        )

    def assumptions(self) -> Iterable[DiffPoly]:
        """What must not vanish for the list of balances and the findings so far."""
        for frozen, value in self.survey.nonzero:
            yield from frozen.factors(value)
        for fold in self.survey.folds:
            yield from fold.nonzero
        for examination in self.examinations:
            for value in examination.assumptions():
                yield from examination.balance.frozen.factors(value)
