"""All the solutions for one equation: every substitution, background and dispersion law."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, groupby

from cas_core import DiffPoly, InputError, UnsupportedError, nonzero_factors
from cas_core.algebraic import roots_needed

from ..bilinear.backgrounds import State, centre, constant_states, is_state
from ..bilinear.method import NO_POLES, residue_squared
from ..bilinear.substitutions import Substitution, pole_choices
from ..bilinear.truncation import Pole, poles
from ..equation import Equation
from ..families import names_in
from ..solutions.solution import NEVER
from .formulas import soliton
from .perturbation import Obstruction, Perturbation, SingleSolitons
from .request import Request
from .results import Soliton
from .special_values import special_values
from .tau_functions import Mode, TauFunctions


class SolitonSearch:
    """The ``solutions`` of a request, and the ``obstructions`` to everything else that was tried.

    The list is complete, for the forms tried, where nothing in ``assumed`` vanishes.
    """

    def __init__(self, request: Request, equation: Equation) -> None:
        self.request, self.equation = request, equation
        self.solutions: list[Soliton] = []
        self.obstructions: list[Obstruction] = []
        self.undecided: list[str] = []
        self.assumed: list[DiffPoly] = []
        found = poles(equation)
        if not found:
            raise UnsupportedError(NO_POLES)
        expansions = [Perturbation(s, request.wave_numbers) for s in self._substitutions(found)]
        if not expansions:
            raise UnsupportedError("the equation has no constant solution for solitons to ride on")
        singles = [e.single_solitons(request.symbols[0], request.time) for e in expansions]
        families = any(single.modes for single in singles)
        for expansion, single in zip(expansions, singles, strict=True):
            self.obstructions += single.obstructions
            self.assumed += single.assumed
            self.assumed += (image.denominator for image in expansion.substitution.images.values())
            for modes in self._assignments(single) if families else self._isolated(single):
                self._collide(expansion, modes)
        if not (self.solutions or self.obstructions):
            raise UnsupportedError("no expansion in one exponential leads to a solitary wave")
        regular = [solution for solution in self.solutions if solution.real_if != NEVER]
        self.solutions = list(dict.fromkeys(regular or self.solutions))

    def _substitutions(self, found: Sequence[Pole]) -> Iterator[Substitution]:
        equation, given = self.equation, self.request.background
        states = [given] if given else constant_states(equation)
        for choice in pole_choices(found):
            middle = centre(equation) if len(choice) == 2 and not given else None
            if middle is not None:
                yield (centred := Substitution(equation, choice, middle))
                square = residue_squared(centred)
                # Real poles make the centred solutions singular, so those need another level.
                if states == [middle] and square is not None and (square.as_fraction() or 0) >= 0:
                    yield from (Substitution(equation, choice, s) for s in self._free_level())
            yield from (Substitution(equation, choice, s) for s in states if s != middle)

    def _free_level(self) -> Iterator[State]:
        (field,) = self.equation.fields
        name = self.request.names.fresh_name(f"{field}0")
        state = {field: self.equation.ring.extend(parameters=[name])(name)}
        if is_state(self.equation, state):
            yield state

    def _assignments(self, single: SingleSolitons) -> Iterator[list[Mode]]:
        """The ways to share the wave vectors among the dispersion laws."""
        request = self.request
        for _, same in groupby(enumerate(single.modes), key=lambda item: item[1].degree):
            for choice in combinations_with_replacement(same, request.count):
                yield [
                    replace(self._at(mode, vector), kind=(law, i if request.given else None))
                    for i, ((law, mode), vector) in enumerate(
                        zip(choice, request.vectors, strict=True)
                    )
                ]

    def _at(self, mode: Mode, vector: Mapping[str, DiffPoly]) -> Mode:
        symbols = self.request.symbols[0]
        try:
            return mode.substitute({str(symbols[v]): k for v, k in vector.items()})
        except InputError:
            listed = ":".join(map(str, vector.values()))
            raise InputError(f"the frequency or amplitude is infinite at {listed}") from None

    def _isolated(self, single: SingleSolitons) -> Iterator[list[Mode]]:
        """Where no wave number is free: choices among those that remove an obstruction."""
        request, x = self.request, self.request.space[0]
        attempts = [o for o in single.obstructions if o.mode is not None and o.mode.degree == 1]
        if request.given:
            yield from self._assignments(SingleSolitons([o.mode for o in attempts if o.mode]))
            return
        k, modes = request.symbols[0][x], []
        for attempt in attempts:
            assert attempt.mode is not None
            values = [residual.value for residual in attempt.residuals]
            nonzero = [k, *(value.denominator for value in attempt.mode.constants())]
            found = special_values(values, [str(k)], nonzero)
            self.undecided += ["Some isolated wave numbers were not solved for."] * bool(
                found.undecided
            )
            for branch in found.branches:
                mode = attempt.mode.substitute({str(k): branch.values[str(k)]})
                if not any(value.substitute(branch.values) for value in values):
                    modes.append(replace(mode, kind=len(modes)))
        if len(request.space) == 1 or request.count == 1:
            yield from map(list, combinations(_one_of_each(modes, single), request.count))

    def _collide(self, expansion: Perturbation, modes: Sequence[Mode]) -> None:
        for (i, first), (j, second) in combinations(enumerate(modes, 1), 2):
            if _opposite(first, second) and self.request.given and _is_even(expansion.substitution):
                raise InputError(f"wave numbers {i} and {j} are opposite, and so the same soliton")
        outcome = expansion.collide(modes)
        if isinstance(outcome, TauFunctions):
            self.solutions.append(soliton(self.request, expansion.substitution, outcome))
        else:
            self.obstructions.append(outcome)

    def nonzero(self) -> tuple[DiffPoly, ...]:
        """The factors of what was assumed, as far as they concern the parameters alone."""
        own = set(self.request.parameters)
        factors = nonzero_factors(self.assumed)
        return tuple(v for v in factors if names_in(v) <= own and not roots_needed(v))


def _opposite(first: Mode, second: Mode) -> bool:
    return all(rate == -second.rates[v] for v, rate in first.rates.items())


def _is_even(substitution: Substitution) -> bool:
    """Whether multiplying the tau functions by one exponential leaves the fields as they are."""
    jets = [jet for image in substitution.images.values() for jet in image.jets()]
    poles = [jet for jet in jets if jet.field in substitution.denominators]
    return len(substitution.poles) == 2 or all(jet.order > 1 for jet in poles)


def _one_of_each(modes: Sequence[Mode], single: SingleSolitons) -> list[Mode]:
    """Without the second of two opposite modes, where they are the same wave."""
    if not modes or not _is_even(single.obstructions[0].substitution):
        return list(modes)
    return [a for i, a in enumerate(modes) if not any(_opposite(a, b) for b in modes[:i])]
