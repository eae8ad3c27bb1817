"""All the solutions for one equation: every substitution, background and dispersion law."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, product

from cas_core import DiffPoly, InputError, LimitError, UnsupportedError, nonzero_factors
from cas_core.algebraic import roots_needed

from ..bilinear.backgrounds import State, centre, constant_states, is_state
from ..bilinear.method import residue_squared
from ..bilinear.scope import required_poles
from ..bilinear.substitutions import Substitution, pole_choices
from ..bilinear.truncation import Pole
from ..equation import Equation
from ..families import names_in
from ..solutions.solution import NEVER
from .envelopes import Envelopes
from .formulas import soliton
from .induction import PairLaw
from .limits import require_writable
from .perturbation import Obstruction, Perturbation
from .request import Request
from .results import Soliton
from .single import SingleSolitons
from .tau_functions import Interaction, Mode, TauFunctions

_INDUCTION_FROM = 5


class SolitonSearch:
    """The ``solutions`` of a request, and the ``obstructions`` to everything else that was tried.

    The list is complete, for the forms tried, where nothing in ``assumed`` vanishes.
    ``isolated`` tells that single waves exist, but only at special wave numbers.
    """

    def __init__(self, request: Request, equation: Equation) -> None:
        self.request, self.equation = request, equation
        self.solutions: list[Soliton] = []
        self.obstructions: list[Obstruction] = []
        self.undecided: list[str] = []
        self.isolated = False
        self._refusals: list[LimitError | UnsupportedError] = []
        self.assumed: list[DiffPoly] = []
        singles = [
            SingleSolitons(Perturbation(s, request.wave_numbers), request.symbols[0], request.time)
            for s in self._substitutions(required_poles(equation))
        ]
        if not singles:
            raise UnsupportedError("the equation has no constant solution for solitons to ride on")
        if equation.conjugates and not any(map(_has_envelopes, singles)):
            raise UnsupportedError(_no_envelopes(singles))
        has_families = any(single.modes or _has_envelopes(single) for single in singles)
        for single in singles:
            self.obstructions += single.obstructions
            self._refusals += single.refusals
            self._follow(single, has_families)
            self.assumed += single.assumed
            self.assumed += single.substitution.residues()
            self.undecided += ["A dispersion law passed the work limit."] * single.undecided
        if self._refusals and not self.solutions:
            raise self._refusals[0]
        self.undecided += (f"For another kind of soliton, {error}." for error in self._refusals)
        if not (self.solutions or self.obstructions):
            raise UnsupportedError(
                "no expansion in one exponential leads to a solitary wave: try waves"
            )
        regular = [solution for solution in self.solutions if solution.real_if != NEVER]
        self.solutions = regular or self.solutions

    def _follow(self, single: SingleSolitons, has_families: bool) -> None:
        """Combine the single solitons of one substitution."""
        for outcomes in self._outcomes(single, has_families):
            try:
                for outcome in outcomes:
                    if isinstance(outcome, Soliton):
                        self.solutions.append(outcome)
                    elif has_families:
                        self.obstructions.append(outcome)
            except LimitError as error:
                self._refusals.append(error)

    def _outcomes(
        self, single: SingleSolitons, has_families: bool
    ) -> Iterator[Iterable[Soliton | Obstruction]]:
        """For each kind of soliton, what comes of the ways to combine it."""
        if _has_envelopes(single):
            yield Envelopes(self.request, single.substitution, single.plane_waves).outcomes()
        if self.equation.conjugates:
            return
        if not has_families:
            yield (self._collide(single, modes) for modes in self._isolated(single))
        for degree in dict.fromkeys(mode.degree for mode in single.modes):
            laws = [mode for mode in single.modes if mode.degree == degree]
            yield (self._collide(single, modes) for modes in self._assignments(laws))

    def _substitutions(self, found: Sequence[Pole]) -> Iterator[Substitution]:
        equation, given = self.equation, self.request.background
        states = [given] if given else constant_states(equation)[:1]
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

    def _assignments(self, laws: Sequence[Mode]) -> Iterator[list[Mode]]:
        """The ways to share the wave vectors among the dispersion laws."""
        request = self.request

        @cache
        def mode(law: int, i: int) -> Mode:
            kind = law, i if request.given else None
            return replace(self._at(laws[law], request.vectors[i]), kind=kind)

        for choice in combinations_with_replacement(range(len(laws)), request.count):
            yield [mode(law, i) for i, law in enumerate(choice)]

    def _at(self, mode: Mode, vector: Mapping[str, DiffPoly]) -> Mode:
        symbols = self.request.symbols[0]
        try:
            return mode.substitute({str(symbols[v]): k for v, k in vector.items()})
        except InputError:
            listed = ":".join(map(str, vector.values()))
            raise InputError(f"the frequency or amplitude is infinite at {listed}") from None

    def _isolated(self, single: SingleSolitons) -> Iterator[list[Mode]]:
        """Where no wave number is free: the choices among the special ones."""
        request, choices = self.request, list[Sequence[Mode]]()
        if request.given:
            choices += product(*(single.isolated(vector, None) for vector in request.vectors))
        elif len(request.space) == 1 or request.count == 1:
            wave = request.symbols[0]
            modes = single.isolated(wave, str(wave[request.space[0]]))
            if _is_even(single.substitution):
                modes = [
                    a for i, a in enumerate(modes) if not any(_opposite(a, b) for b in modes[:i])
                ]
            self.isolated |= bool(modes)
            choices += combinations(modes, request.count)
        for choice in choices:
            yield [replace(mode, kind=i) for i, mode in enumerate(choice)]

    def _collide(self, single: SingleSolitons, modes: Sequence[Mode]) -> Soliton | Obstruction:
        for (i, first), (j, second) in combinations(enumerate(modes, 1), 2):
            if self.request.given and _opposite(first, second) and _is_even(single.substitution):
                raise InputError(f"wave numbers {i} and {j} are opposite, and so the same soliton")
        taus = self._by_induction(single)
        if taus is None:
            taus = single.perturbation.sums(modes)
            if obstruction := single.perturbation.collide(taus):
                return obstruction
        return soliton(self.request, single.substitution, taus, self.request.phases)

    def _by_induction(self, single: SingleSolitons) -> TauFunctions | None:
        """Many solitons of one dispersion law, if one smaller solution proves them all."""
        request, perturbation, x = self.request, single.perturbation, self.request.space[0]
        if request.count < _INDUCTION_FROM or len(single.modes) != 1 or len(request.space) > 1:
            return None
        mode, names = single.modes[0], [str(vector[x]) for vector in request.symbols[:3]]
        pair = perturbation.sums([replace(self._at(mode, k), kind=0) for k in request.symbols[:2]])
        if mode.degree > 1 or single.numerators or perturbation.collide(pair) or pair.is_linear:
            return None
        law = PairLaw(mode, pair.interactions[Interaction((0, 1))], names)
        if not law.holds_for_all(perturbation):
            return None
        modes = [self._at(mode, vector) for vector in request.vectors]
        require_writable(perturbation.sums(modes), request.wave_numbers)
        try:
            return law.sums(single.poles, [vector[x] for vector in request.vectors])
        except InputError:
            raise InputError(
                "an interaction coefficient is infinite at these wave numbers"
            ) from None

    def nonzero(self) -> tuple[DiffPoly, ...]:
        """The factors of what was assumed, as far as they concern the parameters alone."""
        own = set(self.request.parameters)
        factors = nonzero_factors(self.assumed)
        return tuple(v for v in factors if names_in(v) <= own and not roots_needed(v))


def _has_envelopes(single: SingleSolitons) -> bool:
    """Whether there are two numerators, each with a plane wave of its own."""
    homes = [
        [bool(mode.amplitudes[g, 1]) for g in single.numerators] for mode in single.plane_waves
    ]
    return homes == [[True, False], [False, True]]


def _no_envelopes(singles: Sequence[SingleSolitons]) -> str:
    """Why a complex equation is refused."""
    if any(len(single.plane_waves) > 2 for single in singles):
        return (
            "envelope solitons are covered for one complex field, but here several share a soliton "
            "through its polarization: try waves for single solitons, or bilinear"
        )
    return (
        "complex equations are searched for envelope solitons u = g/f on a zero background, and "
        "this one does not have that form: try waves"
    )


def _opposite(first: Mode, second: Mode) -> bool:
    return all(rate == -second.rates[v] for v, rate in first.rates.items())


def _is_even(substitution: Substitution) -> bool:
    """Whether multiplying the tau functions by one exponential leaves the fields as they are."""
    jets = [jet for image in substitution.images.values() for jet in image.jets()]
    poles = [jet for jet in jets if jet.field in substitution.denominators]
    return len(substitution.poles) == 2 or all(jet.order > 1 for jet in poles)
