"""Whether a closed form solves an equation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from sys import float_info
from typing import Any

from cas_core import DiffPoly, InputError, UnsupportedError
from cas_core.closed_forms import ClosedForm
from cas_core.names import latex_name
from cas_core.numerics import as_steps, read_values, resolved
from cas_core.ring import as_fraction
from cas_core.transcendental.sampling import Sampler
from cas_core.transcendental.steps import Steps, needed

from .. import progress
from ..equation import Equation, EquationLike, as_equation
from ..results import Block, Check, Formula, FrozenMap, Label, Note
from .claims import Claim, read_claim
from .constraints import solve_conditions
from .residuals import DIGITS, Residuals, Sample

# Operations on balls that one survey of many points may take.
_SURVEY_COST = 200_000
_SEARCH_ATTEMPTS = 12


class Size(float):
    """A magnitude to three digits. JSON holds it as text, like every other number."""

    @staticmethod
    def of(ball: Any) -> Size:
        """The size of a positive ball, kept within the range of floats."""
        return Size(f"{min(max(float(ball), float_info.min), 1e308):.3g}")

    def __repr__(self) -> str:
        return f"{self:.3g}"

    def to_data(self, write: Callable[[DiffPoly], str]) -> str:
        return repr(self)

    @staticmethod
    def from_data(data: Any, read: Callable[[Any], DiffPoly]) -> Size:
        try:
            return Size(data)
        except ValueError:
            raise InputError("a saved residual must be a number") from None


class SolutionCheck(Check):
    """The verdict on the claim that ``fields`` solve the equation, at ``values`` of constants.

    ``exact`` tells whether the verdict is proved; if not, it rests on numerics at sample points.
    ``residual`` is 0 for a solution. Otherwise it is the largest absolute value found for the
    left side of an equation, at ``point``, where the largest term has the size ``scale``.
    """

    exact: bool
    residual: Size
    fields: Mapping[str, ClosedForm]
    values: Mapping[str, ClosedForm] = FrozenMap()
    scale: Size | None = None
    point: Mapping[str, str] = FrozenMap()
    evidence: str

    def blocks(self) -> Iterator[Block]:
        yield Note("Claim:")
        for name, form in {**self.fields, **self.values}.items():
            yield Formula(Label(name, latex_name(name)), form)
        yield Note(f"The claim {'holds' if self.holds else 'is false'}. {self.evidence}")


def verify_solution(
    equation: EquationLike, solution: Any, *, values: Mapping[Any, Any] | None = None
) -> SolutionCheck:
    """Whether ``solution`` satisfies the equation identically in its variables and constants.

    The solution is text such as ``u = k tanh(θ); θ = k x``, a bare formula, a mapping from
    fields to formulas, SymPy or SymEngine expressions, or a `Solution`. ``values`` sets constants
    of the formula and parameters of the equation. The other constants are real and arbitrary.

    >>> check = verify_solution("u_t + 6 u u_x + u_3x = 0", "2 k^2 sech(k x - 4 k^3 t)^2")
    >>> check.holds, check.exact, check.residual
    (True, True, 0)
    >>> verify_solution("u_t + 6 u u_x + u_3x = 0", "2 sech(x - t)^2").holds
    False
    """
    equation = as_equation(equation)
    return check_claim(equation, read_claim(equation, solution), read_values(values))


def check_claim(
    equation: Equation, claim: Claim, values: Mapping[str, ClosedForm]
) -> SolutionCheck:
    """The verdict of `verify_solution` on what has been read."""
    if twice := sorted(claim.values.keys() & values.keys()):
        raise InputError(f"{twice[0]} is given twice")
    claim = claim._replace(values={**claim.values, **values})
    residuals = _substituted(equation, claim)
    notes = [
        f"{bar} is taken as given: whether it is the conjugate of {name} is not checked."
        for name, bar in equation.conjugates.items()
        if bar in claim.fields
    ]
    notes += [f"The constants are bound by {condition} = 0." for condition in claim.conditions]
    shown = {"fields": claim.fields, "values": claim.values, "notes": tuple(notes)}
    return SolutionCheck(equation=equation, **{**shown, **_Decision(residuals).verdict()})


def _substituted(equation: Equation, claim: Claim) -> Residuals:
    steps = Steps()
    fields, values = as_steps(steps, claim.fields), as_steps(steps, claim.values)
    occurring = {name for step in (*fields.values(), *values.values()) for name in step.names}
    if functions := sorted(occurring.intersection(equation.ring.functions)):
        raise UnsupportedError(f"the formula holds the arbitrary function {functions[0]}: set it")
    constants = sorted({*occurring, *equation.parameters} - {*equation.variables})
    for name, value in values.items():
        if name not in constants:
            known = f"the constants are {', '.join(constants)}" if constants else "there are none"
            raise InputError(f"cannot set {name}: it is not a constant of the problem; {known}")
        if not value.names.isdisjoint((*equation.variables, *equation.fields)):
            raise InputError(f"the value of {name} must be constant")
    values = resolved(steps, values | solve_conditions(steps, claim.conditions, values))
    fields = {name: steps.with_values(step, values) for name, step in fields.items()}
    for name, bar in equation.conjugates.items():
        if bar not in fields:
            fields[bar] = steps.conjugate(fields[name])
    return Residuals(equation, steps, fields, values)


class _Decision:
    """A ball that excludes zero refutes the claim, and an exact cancellation proves it."""

    def __init__(self, residuals: Residuals) -> None:
        self.residuals = residuals
        self.sampler = Sampler(residuals.results, residuals.variables)
        self.count = max(2, min(16, _SURVEY_COST // (residuals.cost + 1)))
        self.conjugates = any(step.kind == "conj" for step in needed(residuals.results))

    def verdict(self) -> dict[str, Any]:
        """The attributes of the `SolutionCheck`."""
        first = self._first_samples()
        if failure := _failure(first):
            return self._refuted(failure)
        progress.announce("cancelling the residual exactly")
        # Negating I conjugates a root only if its radicand is not negative.
        provable = self.sampler.is_real or not self.conjugates
        if provable and self.residuals.vanish() is not None:
            return self._proved([])
        progress.announce("evaluating the residual at high precision")
        points = [self._samples(self.sampler.point(12)) for _ in range(self.count)]
        if failure := _failure([sample for samples in points for sample in samples]):
            return self._refuted(failure)
        signs = {name: first[0].point[name] for name in self.sampler.under_radicals}
        if provable and signs and (positive := self.residuals.vanish(signs)) is not None:
            return self._proved(positive)
        return self._supported([samples for samples in points if samples])

    def _first_samples(self) -> list[Sample]:
        for _ in range(_SEARCH_ATTEMPTS):
            if samples := self.residuals.at(self.sampler.point(2), 256):
                return samples
        raise InputError(
            "the formula has no finite value at any point tried: "
            "it divides by zero, or its values are too large"
        )

    def _samples(self, point: Any) -> list[Sample]:
        """The residuals, at a precision that shows whether they cancel, if any does."""
        for factor in (1, 4, 16):
            samples = self.residuals.at(point, min(self.residuals.bits * factor, 50_000))
            if samples and all(s.is_nonzero or s.is_negligible for s in samples):
                return samples
        # All the terms may vanish, as they do for a constant in disguise.
        return (
            samples
            if all(s.is_nonzero or s.size * 10 ** (10 * DIGITS) < 1 for s in samples)
            else []
        )

    def _proved(self, positive: list[DiffPoly]) -> dict[str, Any]:
        evidence = "The residual cancels exactly"
        if positive:
            evidence += f" where {' and '.join(f'{value} > 0' for value in positive)}"
        elif self.conjugates and self.sampler.under_radicals:
            evidence += ", for real constants that make no radicand negative"
        if self.sampler.has_branch_points:
            evidence += ", wherever the formula is smooth"
        return {"holds": True, "exact": True, "residual": Size(0), "evidence": f"{evidence}."}

    def _supported(self, points: list[list[Sample]]) -> dict[str, Any]:
        if len(points) < 2:
            raise UnsupportedError(
                "cannot decide: the residual neither cancels exactly nor can be evaluated "
                "accurately; try values for the constants"
            )
        evidence = (
            f"This is a numerical check, not a proof: the residual vanishes to {DIGITS} digits "
            f"at {len(points)} random points"
        )
        negative = self.sampler.negative
        if signs := [f"{n} {'<' if n in negative else '>'} 0" for n in self.sampler.under_radicals]:
            evidence += f", with {', '.join(signs)}"
        return {"holds": True, "exact": False, "residual": Size(0), "evidence": f"{evidence}."}

    def _refuted(self, failure: Sample) -> dict[str, Any]:
        """The verdict, with the largest residual found along the wave."""
        constants = {name: failure.point[name] for name in self.sampler.constants}
        points = (self.sampler.point(2, constants) for _ in range(4 * self.count - 4))
        others = [s for point in points for s in self.residuals.at(point, self.residuals.bits)]
        worst = _failure([failure, *others]) or failure
        names = (*self.residuals.variables, *self.sampler.constants)
        point = {name: _decimal(as_fraction(worst.point[name])) for name in names}
        size, scale = Size.of(worst.size), Size.of(worst.scale)
        which = f" of equation {worst.equation + 1}" if self.residuals.is_system else ""
        where = ", ".join(f"{name} = {value}" for name, value in point.items())
        evidence = (
            f"The residual{which} has size {_written(worst.size)} at {where}, "
            f"where the largest term has size {_written(worst.scale)}."
        )
        found = {"residual": size, "scale": scale, "point": point, "evidence": evidence}
        return {"holds": False, "exact": True, **found}


def _failure(samples: list[Sample]) -> Sample | None:
    return max((s for s in samples if s.is_nonzero), key=lambda s: s.size.mid(), default=None)


def _written(ball: Any) -> str:
    """Three digits of a size, which may lie outside the range of floats."""
    text: str = ball.mid().str(3, radius=False)
    return text if len(text) < 20 else "over 1e308" if ball > 1 else "under 1e-308"


def _decimal(number: Fraction) -> str:
    """A terminating decimal, in full."""
    places = next(n for n in range(1000) if 10**n % number.denominator == 0)
    whole, part = divmod(abs(number.numerator) * 10**places // number.denominator, 10**places)
    return f"{'-' * (number < 0)}{whole}" + (f".{part:0{places}}" if places else "")
