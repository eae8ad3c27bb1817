"""The parameter values at which solitons exist.

Each obstruction, and each factor that the search assumed not to vanish, gives conditions on the
parameters. The search runs again on every solution of those, until the parameters are used up.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cas_core import DiffPoly, InputError, UnsupportedError, nonzero_factors
from cas_core.polynomial import common_ring

from ..families import names_in
from ..progress import announce
from .request import Request
from .results import Soliton
from .search import SolitonSearch
from .special_values import coefficients_of_waves, special_values


class _Case(NamedTuple):
    values: Mapping[str, DiffPoly]
    conditions: tuple[DiffPoly, ...]
    nonzero: tuple[DiffPoly, ...]


class Classification:
    """The ``solutions`` at all values of ``names``, starting from the ``generic`` search.

    That is None where the method does not cover the equation with generic parameters.
    """

    def __init__(
        self,
        request: Request,
        generic: SolitonSearch | None,
        names: Sequence[str],
        allow_zero: bool,
    ) -> None:
        self.request, self.names = request, names
        self.required = [] if allow_zero else [request.equation.ring(name) for name in names]
        self.undecided: list[str] = []
        self._seen: list[Mapping[str, DiffPoly]] = []
        self._found: list[tuple[_Case, Soliton]] = []
        self._explore(_Case({}, (), ()), generic)
        self._found.sort(key=lambda item: (len(item[0].values), list(map(str, item[0].conditions))))
        self.solutions = [found for case, found in self._found if not self._is_covered(case, found)]

    def _explore(self, case: _Case, search: SolitonSearch | None) -> None:
        self.undecided += search.undecided if search else []
        for solution in search.solutions if search else []:
            conditions = (*case.conditions, *solution.conditions)
            nonzero = nonzero_factors([*case.nonzero, *solution.nonzero])
            self._found.append((case, replace(solution, conditions=conditions, nonzero=nonzero)))
        exceptions = list(self._exceptions(search)) if search else []
        if not (self.required or (search and search.solutions)):
            # Dropping a term can bring other Painlevé branches.
            exceptions += ([self.request.equation.ring(name)] for name in self.names)
        for vanishing in exceptions:
            for special in self._cases(case, vanishing):
                self._search(special)

    def _exceptions(self, search: SolitonSearch) -> Iterator[list[DiffPoly]]:
        """Sets of constants whose vanishing could change the answer."""
        divisors = [value for solution in search.solutions for value in solution.nonzero]
        # A solution in which some field stands still does not settle the question.
        # Nor does an envelope that needs special wave numbers.
        moves = any(_moving(solution) == set(solution.fields) for solution in search.solutions)
        if not moves or any(obstruction.paired for obstruction in search.obstructions):
            divisors += search.nonzero()
            for obstruction in search.obstructions:
                yield [residual.value for residual in obstruction.residuals]
                divisors += (residual.value.denominator for residual in obstruction.residuals)
        yield from ([value] for value in nonzero_factors(divisors))

    def _cases(self, case: _Case, vanishing: list[DiffPoly]) -> Iterator[_Case]:
        moving = {name for v in vanishing for name in names_in(v)} - set(self.request.parameters)
        equations = [c for value in vanishing for c in coefficients_of_waves(value, moving)]
        if any(names_in(value).isdisjoint(self.names) for value in equations):
            return
        found = special_values([*case.conditions, *equations], self.names, self.required)
        if found.undecided:
            self.undecided.append("Some conditions on the parameters passed the work limit.")
        for branch in found.branches:
            values = {name: branch.values[name] for name in self.names if name in branch.values}
            if len(values) > len(case.values) and values not in self._seen:
                self._seen.append(values)
                yield _Case(values, branch.conditions, branch.nonzero)

    def _search(self, case: _Case) -> None:
        where = ", ".join(f"{name} = {value}" for name, value in case.values.items())
        announce(f"the case {where}")
        equation = self.request.equation
        if any(not e.denominator.substitute(case.values) for e in equation.expressions):
            return
        expressions = [e.substitute(case.values) for e in equation.expressions]
        roots = common_ring(expressions).roots
        special = equation.with_expressions(expressions, equation.ring.extend(roots=roots))
        search = None
        try:
            search = SolitonSearch(self.request, special)
        except (InputError, UnsupportedError) as error:
            self.undecided.append(f"Where {where}: {error}.")
        self._explore(case, search)

    def _is_covered(self, case: _Case, special: Soliton) -> bool:
        """Whether a solution on a larger set of parameter values holds in this case too."""
        return any(
            len(other.values) < len(case.values)
            and _moving(special) <= _moving(solution)
            and not (special.is_complex and len(special.free) > len(solution.free))
            and not any(value.substitute(case.values) for value in other.conditions)
            and all(value.substitute(case.values) for value in solution.nonzero)
            for other, solution in self._found
        )


def _moving(solution: Soliton) -> set[str]:
    """The fields that are not constant."""
    return {u for u, form in solution.fields.items() if set(form.names) & set(solution.variables)}
