"""Formulas as straight-line programs in a few primitive operations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from math import prod
from typing import Any

import symengine
from flint import fmpq

from ..conversion import to_symengine
from ..errors import InputError, LimitError, UnsupportedError
from ..polynomial import DiffPoly

JACOBI = ("sn", "cn", "dn")

_HALF = fmpq(1, 2)
_MOST_PARTS = 5_000_000


class Step:
    """One operation on the results of earlier steps. Equal steps are the same object.

    ``kind`` is ``number``, ``name``, ``I``, ``pi``, ``sum``, ``product``, ``power`` (to the whole
    number ``value``), ``exp``, ``sinh``, ``cosh``, ``log`` (the principal one), a Jacobi function,
    ``conj`` (of the first operand; the second is the first with I negated), or ``root`` (of the
    monic polynomial with the operands as its lower coefficients).
    """

    __slots__ = ("index", "kind", "names", "operands", "value")

    def __init__(self, index: int, kind: str, operands: tuple[Step, ...], value: Any) -> None:
        self.index, self.kind, self.operands, self.value = index, kind, operands, value
        own = [value] if kind == "name" else []
        self.names: frozenset[str] = frozenset(own).union(*(step.names for step in operands))


def needed(results: Iterable[Step], leaf: Callable[[Step], bool] | None = None) -> list[Step]:
    """The steps that lead to ``results``, each after its operands. A ``leaf`` needs none."""
    found = set(pending := list(results))
    while pending:
        step = pending.pop()
        if leaf is None or not leaf(step):
            pending += (new := set(step.operands) - found)
            found |= new
    return sorted(found, key=lambda step: step.index)


def as_radical(exponent: Step) -> tuple[Step, fmpq] | None:
    """The logarithm and the number, if ``exponent`` is their product."""
    by_kind = {operand.kind: operand for operand in exponent.operands}
    if (
        exponent.kind == "product"
        and len(exponent.operands) == 2
        and {*by_kind} == {"log", "number"}
    ):
        return by_kind["log"], by_kind["number"].value
    return None


def _is_log_of_zero(step: Step) -> bool:
    return step.kind == "log" and step.operands[0].kind == "number" and not step.operands[0].value


class Steps:
    """Builds steps from SymEngine expressions, sharing whatever they have in common.

    >>> steps = Steps()
    >>> [step.kind for step in needed([steps.read(symengine.sech(symengine.Symbol("x")))])]
    ['name', 'cosh', 'power']
    """

    def __init__(self) -> None:
        self._made: dict[tuple[Any, ...], Step] = {}
        self._read: dict[Any, tuple[Step, int]] = {}

    def make(self, kind: str, *operands: Step, value: Any = None) -> Step:
        """The step of this kind."""
        if simpler := self._simplified(kind, operands, value):
            return simpler
        if kind in ("sum", "product"):
            operands = tuple(sorted(operands, key=lambda step: step.index))
        key = kind, operands, (value.p, value.q) if kind == "number" else value
        if key not in self._made:
            self._made[key] = Step(len(self._made), kind, operands, value)
        return self._made[key]

    def _simplified(self, kind: str, operands: tuple[Step, ...], value: Any) -> Step | None:
        """Arithmetic on numbers, and the values at which a general rule would be singular."""
        numbers = [step.value for step in operands if step.kind == "number"]
        if kind in ("sum", "product") and len(operands) == 1:
            return operands[0]
        if kind in ("sum", "product") and len(numbers) == len(operands):
            return self.number(sum(numbers) if kind == "sum" else prod(numbers))
        if kind == "product" and 0 in numbers and not any(_is_log_of_zero(s) for s in operands):
            return self.number(0)
        if kind == "power" and numbers and numbers[0].height_bits() * abs(value) < 100_000:
            if not numbers[0] and value < 0:
                raise InputError("division by zero: a denominator of the formula vanishes")
            return self.number(numbers[0] ** value)
        if kind == "exp" and (radical := as_radical(*operands)) and _is_log_of_zero(radical[0]):
            return self.make("power", self.number(0), value=1 if radical[1] > 0 else -1)
        if kind in JACOBI and operands[1].kind == "number" and operands[1].value in (0, 1):
            names = ("tanh", "sech", "sech") if operands[1].value else ("sin", "cos", "")
            name = names[JACOBI.index(kind)]
            return self._function(name, operands[0]) if name else self.number(1)
        return None

    def number(self, value: int | fmpq) -> Step:
        """A rational number."""
        return self.make("number", value=fmpq(value))

    def times(self, *factors: Step | int | fmpq) -> Step:
        """A product."""
        return self.make("product", *map(self._step, factors))

    def plus(self, *terms: Step | int | fmpq) -> Step:
        """A sum."""
        return self.make("sum", *map(self._step, terms))

    def _step(self, value: Step | int | fmpq) -> Step:
        return value if isinstance(value, Step) else self.number(value)

    def power(self, base: Step, exponent: Step | int | fmpq) -> Step:
        """The principal value of a power."""
        exponent = self._step(exponent)
        if exponent.kind == "number" and exponent.value.q == 1:
            return self.make("power", base, value=int(exponent.value.p))
        return self.make("exp", self.times(exponent, self.make("log", base)))

    def polynomial(self, value: DiffPoly) -> Step:
        """An element of a ring, with each jet as the name that it prints as."""
        return self.read(to_symengine(value, plain=True))

    def conjugate(self, step: Step) -> Step:
        """The complex conjugate, for real values of all names."""
        if not any(part.kind in ("I", "log", "root") for part in needed([step])):
            return step
        unit = self.make("I")
        return self.make("conj", step, self._replaced(step, {unit: self.times(-1, unit)}))

    def with_values(self, step: Step, values: Mapping[str, Step]) -> Step:
        """``step`` with other steps in the place of these names."""
        images = {self.make("name", value=n): values[n] for n in step.names if n in values}
        return self._replaced(step, images) if images else step

    def _replaced(self, step: Step, images: Mapping[Step, Step]) -> Step:
        new = dict(images)
        for part in needed([step], images.__contains__):
            if part not in new:
                operands = (new[operand] for operand in part.operands)
                new[part] = self.make(part.kind, *operands, value=part.value)
        return new[step]

    def read(self, expression: Any) -> Step:
        """The step that computes a SymEngine expression."""
        known = self._read
        pending: list[tuple[Any, tuple[Any, ...] | None]] = [(expression, None)]
        while pending:
            part, arguments = pending.pop()
            if arguments is not None:
                below = [known[argument] for argument in arguments]
                size = 1 + sum(size for _, size in below)
                if size > _MOST_PARTS:
                    raise LimitError("written out, the formula would pass 5 million parts")
                known[part] = self._translate(part, [step for step, _ in below]), size
            elif part not in known:
                arguments = _arguments(part)
                pending.append((part, arguments))
                pending.extend((argument, None) for argument in arguments)
        return known[expression][0]

    def _translate(self, part: Any, operands: list[Step]) -> Step:
        if part.is_Symbol:
            return self.make("name", value=part.name)
        if part.is_Add or part.is_Mul:
            return self.make("sum" if part.is_Add else "product", *operands)
        if part.is_Pow:
            return self.make("exp", *operands) if len(operands) == 1 else self.power(*operands)
        if part.is_Number:
            return self._number(part)
        if part == symengine.E:
            return self.make("exp", self.number(1))
        if part == symengine.pi:
            return self.make("pi")
        named = isinstance(part, symengine.FunctionSymbol)
        name = part.get_name() if named else type(part).__name__
        if name in JACOBI and len(operands) == 2:
            return self.make(name, *operands)
        if len(operands) == 1 and (step := self._function(name.lower(), operands[0])):
            return step
        raise UnsupportedError(
            f"{name} is not covered: a closed form is built from powers and from exponential, "
            "logarithmic, hyperbolic, trigonometric and Jacobi functions"
        )

    def _number(self, number: Any) -> Step:
        if number.is_Rational:
            return self.number(fmpq(*map(int, number.get_num_den())))
        if number in (symengine.zoo, symengine.nan, symengine.oo, -symengine.oo):
            raise InputError("division by zero: the formula has no finite value")
        if hasattr(number, "imaginary_part"):
            real, imaginary = map(self._number, (number.real_part(), number.imaginary_part()))
            return self.plus(real, self.times(imaginary, self.make("I")))
        raise InputError(f"{number} is not an exact number")

    def _function(self, name: str, z: Step) -> Step | None:
        if name in ("sinh", "cosh", "log"):
            return self.make(name, z)
        if name in ("conj", "conjugate"):
            return self.conjugate(z)
        if name == "abs":
            return self.power(self.times(z, self.conjugate(z)), _HALF)
        if name in _RECIPROCALS and (other := self._function(_RECIPROCALS[name], z)):
            return self.power(other, -1)
        if name[0] == "a" and name[1:] in _RECIPROCALS:
            return self._inverse(_RECIPROCALS[name[1:]], self.power(z, -1))
        if name[0] == "a":
            return self._inverse(name[1:], z)
        if name == "tanh":
            return self.times(self.make("sinh", z), self.power(self.make("cosh", z), -1))
        unit = self.make("I")
        if name in ("sin", "cos", "tan") and (h := self._function(name + "h", self.times(unit, z))):
            return h if name == "cos" else self.times(-1, unit, h)
        return None

    def _inverse(self, name: str, z: Step) -> Step | None:
        """The principal inverse of a function, by its logarithm."""
        if name == "sinh":
            root = self.power(self.plus(1, self.power(z, 2)), _HALF)
            return self.make("log", self.plus(z, root))
        if name == "cosh":
            roots = (self.power(self.plus(z, sign), _HALF) for sign in (1, -1))
            return self.make("log", self.plus(z, self.times(*roots)))
        if name == "tanh":
            above, below = (self.make("log", self.plus(1, w)) for w in (z, self.times(-1, z)))
            return self.plus(self.times(_HALF, above), self.times(-_HALF, below))
        if name == "cos" and (sine := self._inverse("sin", z)):
            return self.plus(self.times(_HALF, self.make("pi")), self.times(-1, sine))
        unit = self.make("I")
        if name in ("sin", "tan") and (h := self._inverse(name + "h", self.times(unit, z))):
            return self.times(-1, unit, h)
        return None


_RECIPROCALS = {
    "sech": "cosh",
    "csch": "sinh",
    "coth": "tanh",
    "sec": "cos",
    "csc": "sin",
    "cot": "tan",
}


def _arguments(part: Any) -> tuple[Any, ...]:
    arguments = () if part.is_Number else tuple(part.args)
    return arguments[1:] if part.is_Pow and arguments[0] == symengine.E else arguments
