"""Taking polynomials apart: coefficients, contents and factors."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from flint import fmpq, fmpz

from .errors import InputError
from .jets import Generator, Monomial
from .layout import Layout, Raw, raw_support
from .polynomial import DiffPoly, aligned


def raw_coefficients(layout: Layout, raw: Raw, position: int) -> dict[int, Raw]:
    """The nonzero coefficients of the powers of one generator."""
    found: dict[int, Raw] = {}
    pending = [(0, raw)] if raw else []
    while pending:
        offset, part = pending.pop()
        degree = int(part.degrees()[position])
        if degree == 0:
            found[offset] = part
            continue
        half = (degree + 1) // 2
        high, low = divmod(part, layout.context.gen(position) ** half)
        pending.append((offset + half, high))
        if low:
            pending.append((offset, low))
    return found


def _require_numerator_only(value: DiffPoly, generators: Collection[Generator]) -> None:
    for generator in value.denominator.generators():
        if generator in generators:
            raise InputError(f"cannot collect powers of {generator}: it is in the denominator")


def coefficients_in(value: DiffPoly, generator: Generator) -> dict[int, DiffPoly]:
    """The nonzero c_k with value = Σ c_k generator**k, by rising k.

    >>> from cas_core import Ring
    >>> ring = Ring(parameters=["a", "z"])
    >>> coefficients_in(ring("a") * ring("z") ** 2 + 3, "z")
    {0: 3, 2: a}
    """
    generator = value.ring.generator(generator)
    _require_numerator_only(value, [generator])
    layout, raw, divisor = value._data
    if generator not in layout.position:
        return {0: value} if value else {}
    parts = raw_coefficients(layout, raw, layout.position[generator])
    return {k: DiffPoly._cancelled(layout, parts[k], divisor) for k in sorted(parts)}


def collect(
    value: DiffPoly, generators: Iterable[Generator] | None = None
) -> dict[Monomial, DiffPoly]:
    """The coefficient of each monomial in ``generators``, leading monomial first.

    By default these are the jets and independent variables, so the coefficients are constants:
    the value vanishes identically exactly when they all do.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"], ["a", "b"])
    >>> list(collect((ring("a") + 1) * ring("u") ** 2 - ring("b")).values())
    [a + 1, -b]
    """
    layout, raw, divisor = value._data
    if generators is None:
        chosen = set(layout.generators[: layout.first_constant])
    else:
        chosen = {layout.ring.generator(generator) for generator in generators}
    _require_numerator_only(value, chosen)
    parts: dict[Monomial, Raw] = {(): raw} if raw else {}
    for i in raw_support(raw):
        if (generator := layout.generators[i]) in chosen:
            parts = {
                (*monomial, (generator, k)) if k else monomial: part
                for monomial, whole in parts.items()
                for k, part in reversed(raw_coefficients(layout, whole, i).items())
            }
    return {m: DiffPoly._cancelled(layout, part, divisor) for m, part in parts.items()}


def leading_coefficient(value: DiffPoly) -> DiffPoly:
    """The constant that multiplies the leading monomial in the jets and variables.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"], ["a"])
    >>> leading_coefficient((ring("a") + 2) * ring.jet("u", x=1) + ring("u") ** 5)
    a + 2
    """
    layout, raw, divisor = value._data
    if raw:
        exponents = list(raw.monomial(0)[: layout.first_constant])
        exponents += [0] * (len(layout.generators) - len(exponents))
        # No other monomial is a multiple of the lexicographically leading one.
        raw = raw // layout.context.term(exp_vec=exponents)
    return DiffPoly._cancelled(layout, raw, divisor)


def rational_content(raw: Raw) -> fmpq:
    """The rational number, signed like the leading term, that leaves coprime integers."""
    top, bottom = fmpz(0), fmpz(1)
    for number in raw.coeffs():
        top, bottom = top.gcd(number.p), bottom.lcm(number.q)
    return fmpq(-top if raw.leading_coefficient() < 0 else top, bottom) if raw else fmpq(1)


def primitive_part(value: DiffPoly) -> DiffPoly:
    """The numerator scaled to coprime integer coefficients and a positive leading term.

    >>> from cas_core import Ring
    >>> a = Ring(parameters=["a"])("a")
    >>> primitive_part(2 - 4 * a / 3)
    2*a - 3
    """
    layout, raw, _ = value._data
    return DiffPoly(layout, raw / rational_content(raw))


def gcd(first: DiffPoly, second: DiffPoly) -> DiffPoly:
    """The monic greatest common divisor of two numerators; roots count as indeterminates.

    >>> from cas_core import Ring
    >>> a = Ring(parameters=["a"])("a")
    >>> gcd(a**2 - 1, 2 * a + 2)
    a + 1
    """
    (layout, a, _), (_, b, _) = aligned([first, second])
    return DiffPoly(layout, a.gcd(b))


def common_denominator(values: Iterable[DiffPoly], start: DiffPoly) -> DiffPoly:
    """The least common multiple of the polynomial ``start`` and the denominators."""
    for value in values:
        if value._data[2] is not None:
            start = start * (value.denominator / gcd(start, value.denominator))
    return start


def factor(value: DiffPoly) -> tuple[DiffPoly, list[tuple[DiffPoly, int]]]:
    """A rational number and primitive irreducible factors over Q, with their exponents.

    Factors of the denominator have negative exponents. Roots count as indeterminates.

    >>> from cas_core import Ring
    >>> a = Ring(parameters=["a"])("a")
    >>> factor((2 * a**2 - 2) / a)
    (2, [(a, -1), (a + 1, 1), (a - 1, 1)])
    """
    layout, raw, divisor = value._data
    unit, factors = fmpq(1), []
    for part, sign in ((raw, 1), (layout.one if divisor is None else divisor, -1)):
        number, found = part.factor()
        for base, exponent in found:
            content = rational_content(base)
            number *= content ** int(exponent)
            factors.append((DiffPoly(layout, base / content), sign * int(exponent)))
        unit *= number**sign
    if len(factors) > 1:
        factors.sort(key=lambda item: _simplicity(item[0]))
    return layout.ring(unit), factors


def nonzero_factors(values: Iterable[DiffPoly]) -> tuple[DiffPoly, ...]:
    """The distinct irreducible factors of numerators and denominators, simplest first.

    This is the canonical way to say that all the values are finite and nonzero. Factors that
    hold no parameter, variable or jet are left out, and a square root counts as its radicand.

    >>> from cas_core import Ring
    >>> a = Ring(parameters=["a"])("a")
    >>> nonzero_factors([3 * a**2, a / (1 - a)])
    (a, a - 1)
    """
    found: dict[str, DiffPoly] = {}
    pending = list(values)
    while pending:
        value = pending.pop()
        roots = {root.name: root for root in value.ring.roots}
        for base, _ in factor(value)[1] if value.as_fraction() is None else ():
            used = base.generators()
            if len(base) == 1 and (root := roots.get(str(used[0]))) and root.is_radical:
                pending.append(value.ring.from_terms(root.power))
            elif not is_number(base):
                found[str(base)] = base
    return tuple(sorted(found.values(), key=_simplicity))


def is_number(value: DiffPoly) -> bool:
    """Whether the value is rational or algebraic: no parameter occurs, even under a root."""
    numeric: set[Generator] = set()
    for root in value.ring.roots:
        inside = {generator for monomial, _ in root.power for generator, _ in monomial}
        if inside <= {*numeric, root.name}:
            numeric.add(root.name)
    return numeric.issuperset(value.generators())


def _simplicity(value: DiffPoly) -> tuple[int, int, str]:
    return len(value), int(value._data[1].total_degree()), str(value)
