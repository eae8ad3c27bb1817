"""Closed forms as rational functions of generators, in which zero can be recognised.

The exponents of a formula span a lattice. The exponentials of a basis are the generators, and
every exponential, hyperbolic or trigonometric function is a rational function of them. A radical
is the exponential of a fraction of a logarithm, and is bound by its relation. Jacobi functions
follow from those at a basis by the addition theorems, and are bound by sn² + cn² = 1 and
m sn² + dn² = 1. Only true relations are used, so zero here is a proof. The converse may fail.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from math import lcm

from flint import fmpq, fmpq_mat, fmpz

from ..coefficients import factor
from ..errors import LimitError
from ..jets import Monomial
from ..polynomial import DiffPoly
from ..ring import Ring, Root, as_fmpq
from .quotients import Quotient, Quotients
from .steps import JACOBI, Step, as_radical, needed

_EXPONENTIAL = ("exp", "sinh", "cosh")
_LARGEST_MATRIX = 1_000_000
_MOST_GENERATORS = 150
_LARGEST_DEGREE = 100
_LARGEST_MULTIPLE = 8

Triple = tuple[Quotient, Quotient, Quotient]


class Tower:
    """The differential field that ``results`` generate, with their `values` in it.

    With ``signs``, which gives numbers for the constants, the logarithm or root of a product is
    split into those of its factors. Then all is valid only where the polynomials in `positive`
    are positive, as they are at those numbers.

    >>> import symengine
    >>> from .steps import Steps
    >>> x = symengine.Symbol("x")
    >>> step = Steps().read(symengine.sin(2 * x) - 2 * symengine.sin(x) * symengine.cos(x))
    >>> Tower([step], ["x"]).values[step].top
    0
    """

    def __init__(
        self,
        results: Sequence[Step],
        variables: Iterable[str],
        signs: Mapping[str, fmpq] | None = None,
    ) -> None:
        # Generators are named g#0, g#1, …, which no name in a formula can be.
        self.field = Quotients(Ring(parameters=frozenset().union(*(s.names for s in results))))
        self.values: dict[Step, Quotient] = {}
        self.positive: list[DiffPoly] = []
        self._signs = signs or {}
        self._rates = {name: {name: self.field.of(1)} for name in variables}
        self._constants: dict[str, Quotient] = {}
        self._logarithms: list[tuple[Quotient, Quotient]] = []
        self._exponentials: list[tuple[Quotient, Quotient]] = []
        for layer in _layers(needed(results)):
            self._add_exponentials([step for step in layer if step.kind in _EXPONENTIAL])
            self._add_jacobi([step for step in layer if step.kind in JACOBI])
            for step in layer:
                if step not in self.values:
                    self.values[step] = self._value(step)

    def derivative(self, value: Quotient, variable: str) -> Quotient:
        """The partial derivative in an independent variable."""
        return self.field.derivative(value, self._rates[variable])

    def _value(self, step: Step) -> Quotient:
        field, operands = self.field, [self.values[operand] for operand in step.operands]
        match step.kind:
            case "number" | "name":
                return field.of(step.value)
            case "I" | "pi":
                return self._constant(step.kind)
            case "sum":
                return field.sum(operands)
            case "product":
                return field.product(operands)
            case "power":
                return field.power(operands[0], step.value)
            case "conj":
                return operands[1]
            case "root":
                return self._generator([self._negative(c) for c in operands])
        return self._logarithm(operands[0])

    def _negative(self, value: Quotient) -> Quotient:
        return Quotient(-value.top, value.powers)

    def _scaled(self, value: Quotient, number: fmpq | int) -> Quotient:
        return Quotient(value.top * number, value.powers)

    def _constant(self, name: str) -> Quotient:
        if name not in self._constants:
            square = [self.field.of(-1), self.field.of(0)]
            self._constants[name] = self._generator(square if name == "I" else [])
            if name == "pi":
                unit = self._constant("I")
                angle = self.field.product([unit, self._constants[name]])
                self._exponentials.append((self._scaled(angle, fmpq(1, 2)), unit))
        return self._constants[name]

    def _generator(self, lower: Sequence[Quotient] = ()) -> Quotient:
        """A new s, free or with sⁿ = Σ lower[k] sᵏ for n = len(lower)."""
        field, degree = self.field, len(lower)
        if len(field.ring.names) > _MOST_GENERATORS or degree > _LARGEST_DEGREE:
            raise LimitError("too many generators")
        name = f"g#{len(field.ring.names)}"
        if not lower:
            field.ring = field.ring.extend(parameters=[name])
            return field.of(name)
        # The generator is scale·s, whose relation has no denominators.
        scale = field.product(field.fraction(c)[1] for c in lower)
        power: list[tuple[Monomial, fmpq]] = []
        for k, c in enumerate(lower):
            cleared, _ = field.fraction(field.product([c, field.power(scale, degree - k)]))
            power += [(((name, k), *m) if k else m, number) for m, number in cleared.terms()]
        field.ring = field.ring.extend(roots=[Root(name, degree, tuple(power))])
        return field.product([field.of(name), field.power(scale, -1)])

    def _moves(self, value: Quotient, argument: Quotient, slope: Quotient) -> None:
        """Record that the new generator ``value`` has this derivative by ``argument``."""
        field, (name,) = self.field, value.top.generators()
        scale = field.power(Quotient(field.ring.one, value.powers), -1)
        for variable, rates in self._rates.items():
            rate = field.product([scale, slope, self.derivative(argument, variable)])
            rate = field.sum([rate, field.product([value, self.derivative(scale, variable)])])
            if rate.top:
                rates[str(name)] = rate

    def _add_exponentials(self, steps: list[Step]) -> None:
        if not steps:
            return
        field, known = self.field, self._exponentials[::-1]
        steps = sorted(steps, key=lambda step: len(self.values[step.operands[0]].top))
        exponents = [e for e, _ in known] + [self.values[step.operands[0]] for step in steps]
        powers: list[list[Quotient]] = [[] for _ in steps]
        for pivot, row in _coordinates(field, exponents):
            parts, multiples = _whole(row[len(known) :])
            old = known[pivot][1] if pivot < len(known) else None
            if old is not None and parts == 1:
                base = old
            else:
                base = self._generator([] if old is None else [old, *[field.of(0)] * (parts - 1)])
                exponent = self._scaled(exponents[pivot], fmpq(1, parts))
                self._moves(base, exponent, base)
                self._exponentials.append((exponent, base))
            for factors, multiple in zip(powers, multiples, strict=True):
                if multiple:
                    factors.append(field.power(base, multiple))
        for step, factors in zip(steps, powers, strict=True):
            value = field.product(factors)
            if step.kind != "exp":
                other = self._scaled(field.power(value, -1), 1 if step.kind == "cosh" else -1)
                value = self._scaled(field.sum([value, other]), fmpq(1, 2))
            self.values[step] = value

    def _logarithm(self, value: Quotient) -> Quotient:
        """The principal logarithm, with that of each positive factor taken apart."""
        field = self.field
        if not value.top:
            raise LimitError("the logarithm of zero has no generator")
        number, powers = field.factored(value)
        parts = [(field.of(p), n) for p, n in _primes(as_fmpq(number.as_fraction() or 0))]
        for i, exponent in powers.items():
            for base, count in self._positive_factors(field.factors[i]):
                parts.append((field.of(base), count * exponent))
        rest = field.product([value, *(field.power(base, -n) for base, n in parts)])
        terms = [self._scaled(self._simple_logarithm(base), n) for base, n in parts]
        if not field.sum([rest, field.of(1)]).top:
            terms.append(field.product([self._constant("I"), self._constant("pi")]))
        elif field.sum([rest, field.of(-1)]).top:
            terms.append(self._simple_logarithm(rest))
        return field.sum(terms)

    def _positive_factors(self, polynomial: DiffPoly) -> list[tuple[DiffPoly, int]]:
        names = polynomial.generators()
        if not self._signs or max(map(polynomial.degree, names)) > _LARGEST_DEGREE:
            return []
        found = []
        for base, count in factor(polynomial)[1] if len(polynomial) < 1000 else ():
            given = all(name in self._signs for name in base.generators())
            if given and (number := base.substitute(self._signs).as_fraction()):
                found.append((base if number > 0 else -base, count))
                if found[-1][0] not in self.positive:
                    self.positive.append(found[-1][0])
        return found

    def _simple_logarithm(self, value: Quotient) -> Quotient:
        for known, logarithm in self._logarithms:
            if not self.field.sum([known, self._negative(value)]).top:
                return logarithm
        logarithm = self._generator()
        self._moves(logarithm, value, self.field.power(value, -1))
        self._logarithms.append((value, logarithm))
        self._exponentials.append((logarithm, value))
        return logarithm

    def _add_jacobi(self, steps: list[Step]) -> None:
        field = self.field
        for parameter in dict.fromkeys(step.operands[1] for step in steps):
            m, own = self.values[parameter], [s for s in steps if s.operands[1] is parameter]
            arguments = [self.values[step.operands[0]] for step in own]
            triples = [(field.of(0), field.of(1), field.of(1))] * len(own)
            for pivot, row in _coordinates(field, arguments):
                parts, multiples = _whole(row)
                if max(map(abs, multiples)) > _LARGEST_MULTIPLE:
                    raise LimitError("the addition theorems would take too long")
                sn, cn, dn = self._jacobi(self._scaled(arguments[pivot], fmpq(1, parts)), m)
                for i, multiple in enumerate(multiples):
                    shift = (sn if multiple > 0 else self._negative(sn), cn, dn)
                    for _ in range(abs(multiple)):
                        triples[i] = self._added(triples[i], shift, m)
            for step, triple in zip(own, triples, strict=True):
                self.values[step] = triple[JACOBI.index(step.kind)]

    def _jacobi(self, argument: Quotient, m: Quotient) -> Triple:
        field, sn = self.field, self._generator()
        lower = self._negative(field.product([sn, sn]))
        cn, dn = (
            self._generator([field.sum([field.of(1), part]), field.of(0)])
            for part in (lower, field.product([m, lower]))
        )
        self._moves(sn, argument, field.product([cn, dn]))
        self._moves(cn, argument, self._negative(field.product([sn, dn])))
        self._moves(dn, argument, self._negative(field.product([m, sn, cn])))
        return sn, cn, dn

    def _added(self, first: Triple, second: Triple, m: Quotient) -> Triple:
        """The addition theorems."""
        (s, c, d), (t, e, f), field = first, second, self.field
        both = self._negative(field.product([s, t]))
        below = field.sum([field.of(1), field.product([m, both, s, t])])

        def quotient(*terms: list[Quotient]) -> Quotient:
            above = field.sum([field.product(term) for term in terms])
            return field.product([above, field.power(below, -1)])

        return (
            quotient([s, e, f], [t, c, d]),
            quotient([c, e], [both, d, f]),
            quotient([d, f], [m, both, c, e]),
        )


def _layers(steps: list[Step]) -> list[list[Step]]:
    """The steps by how deeply functions are nested in them, with radicals counting for less.

    So the exponentials of one formula meet in one layer, whatever roots their exponents hold.
    """
    depths: dict[Step, tuple[int, int]] = {}
    for step in steps:
        outer, inner = max((depths[operand] for operand in step.operands), default=(0, 0))
        if step.kind == "exp" and as_radical(step.operands[0]):
            inner += 1
        elif step.kind in (*_EXPONENTIAL, *JACOBI):
            outer, inner = outer + 1, 0
        depths[step] = outer, inner
    ordered = sorted(steps, key=depths.__getitem__)
    return [list(layer) for _, layer in groupby(ordered, key=depths.__getitem__)]


def _coordinates(field: Quotients, values: Sequence[Quotient]) -> list[tuple[int, list[fmpq]]]:
    """The earliest values that form a basis over Q, each with its coordinate in every value."""
    columns = [dict(field.ring(top).terms()) for top in field.over_one_denominator(values)[0]]
    monomials = list(dict.fromkeys(monomial for column in columns for monomial in column))
    if len(monomials) * len(columns) > _LARGEST_MATRIX:
        raise LimitError("too many different exponents")
    entries = [column.get(monomial, 0) for monomial in monomials for column in columns]
    reduced, rank = fmpq_mat(len(monomials), len(columns), entries).rref()
    rows = reduced.tolist()[:rank]
    return [(next(i for i, entry in enumerate(row) if entry), row) for row in rows]


def _whole(numbers: Sequence[fmpq]) -> tuple[int, list[int]]:
    """The least common denominator, and the numbers times it."""
    parts = lcm(*(int(number.q) for number in numbers))
    multiples = [int((number * parts).p) for number in numbers]
    if max(parts, *map(abs, multiples)).bit_length() > 256:
        raise LimitError("an exponent is too large")
    return parts, multiples


def _primes(number: fmpq) -> list[tuple[fmpz, int]]:
    """The factors of the absolute value, which are prime unless they are large."""
    return [
        (prime, sign * int(count))
        for whole, sign in ((abs(number.p), 1), (number.q, -1))
        for prime, count in (
            whole.factor() if whole.bit_length() < 100 else whole.factor_smooth(16)
        )
    ]
