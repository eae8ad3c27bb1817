"""Differential rings: which names are fields, variables, parameters and algebraic numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from .errors import InputError
from .jets import Generator, Jet, Monomial, variable_key
from .layout import Layout, raw_sum
from .polynomial import DiffPoly, Operand, Rational


def natural_key(name: str) -> tuple[tuple[str, int, str], ...]:
    """Sort ``c2`` before ``c10``."""
    return tuple((text, len(digits), digits) for text, digits in re.findall(r"(\D*)(\d*)", name))


@dataclass(frozen=True)
class Root:
    """An algebraic constant s with s**degree = power.

    ``power`` holds the terms of a polynomial in parameters, earlier roots and lower powers of
    s. The relation must be irreducible. `sqrt` and `adjoin_root` build roots.

    >>> from cas_core import sqrt
    >>> (root,) = sqrt(Ring()(2)).ring.roots
    >>> root.name, root.degree, root.is_radical
    ('sqrt(2)', 2, True)
    """

    name: str
    degree: int
    power: tuple[tuple[Monomial, fmpq], ...]

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def is_radical(self) -> bool:
        """Whether the name is a closed form. Any other root needs its relation stated."""
        return self.name == "I" or not self.name.isidentifier()


class Ring:
    """Rational functions of the jets of ``fields``, over Q(``parameters``) extended by ``roots``.

    There is a total derivative for each of ``variables``. ``functions`` maps each arbitrary
    coefficient function to the variables it depends on. Jets are added as they are needed.
    Calling a ring converts a number, a name, a jet or another ring's element.

    ``originals`` maps names to the SymPy or SymEngine symbols and functions they came from, so
    that results convert back to those. It passes to extensions and plays no part in equality.

    >>> ring = Ring(fields=["u"], variables=["x", "t"], parameters=["alpha"])
    >>> ring("alpha") * ring("u") * ring.jet("u", x=1)
    alpha*u*u_x
    """

    def __init__(
        self,
        fields: Iterable[str] = (),
        variables: Iterable[str] = (),
        parameters: Iterable[str] = (),
        functions: Mapping[str, Iterable[str]] | None = None,
        roots: Iterable[Root] = (),
        originals: Mapping[str, Any] | None = None,
    ) -> None:
        self.fields = tuple(dict.fromkeys(fields))
        self.variables = tuple(sorted(set(variables), key=variable_key))
        self.parameters = tuple(sorted(set(parameters), key=natural_key))
        self.functions: Mapping[str, tuple[str, ...]] = {
            name: tuple(sorted(set(arguments), key=variable_key))
            for name, arguments in (functions or {}).items()
        }
        self.roots = tuple(dict.fromkeys(roots))
        self.originals: Mapping[str, Any] = dict(originals or {})
        dependent = (*self.fields, *self.functions)
        names = [*dependent, *self.variables, *self.parameters, *(r.name for r in self.roots)]
        self.names = frozenset(names)
        if len(self.names) < len(names):
            raise InputError(f"the name {Counter(names).most_common(1)[0][0]} has two roles")
        self._precedence = {name: -i for i, name in enumerate(dependent)}
        self._key = (
            self.fields,
            self.variables,
            self.parameters,
            tuple(self.functions.items()),
            self.roots,
        )
        # Only ever replaced by a larger one, and each operation reads it once: safe in threads.
        self._layout = Layout(self, ())

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Ring) and self._key == other._key)

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        names = self.fields, self.variables, self.parameters, self.functions
        return Ring, (*names, self.roots, self.originals)

    def __repr__(self) -> str:
        return (
            f"Ring(fields={self.fields}, variables={self.variables}, parameters={self.parameters})"
        )

    def jet_key(self, jet: Jet) -> tuple[Any, ...]:
        """The ranking of jets: fields above functions, then by order, then the earlier field."""
        orders = tuple(jet.order_in(variable) for variable in self.variables)
        return jet.field not in self.functions, sum(orders), orders, self._precedence[jet.field]

    def depends_on(self, name: str, variable: str) -> bool:
        """Whether the field or function ``name`` depends on ``variable``."""
        return variable in self.functions.get(name, self.variables)

    def extend(
        self,
        *,
        fields: Iterable[str] = (),
        variables: Iterable[str] = (),
        parameters: Iterable[str] = (),
        functions: Mapping[str, Iterable[str]] | None = None,
        roots: Iterable[Root] = (),
        originals: Mapping[str, Any] | None = None,
    ) -> Ring:
        """A new ring with further names.

        It starts with no jets. With no arguments it is an equal ring for scratch work, which
        keeps a large computation from slowing down later small ones.
        """
        return Ring(
            (*self.fields, *fields),
            (*self.variables, *variables),
            (*self.parameters, *parameters),
            {**self.functions, **(functions or {})},
            (*self.roots, *roots),
            {**(originals or {}), **self.originals},
        )

    def join(self, other: Ring) -> Ring:
        """The smallest ring that holds the elements of both."""
        if self.contains(other):
            return self._with_originals_of(other)
        if other.contains(self):
            return other._with_originals_of(self)
        from .algebraic import with_roots_of

        joined = self.extend(
            fields=other.fields,
            variables=other.variables,
            parameters=other.parameters,
            functions=other.functions,
            originals=other.originals,
        )
        return with_roots_of(joined, other)

    def _with_originals_of(self, other: Ring) -> Ring:
        if other.originals.keys() <= self.originals.keys():
            return self
        return self.extend(originals=other.originals)

    def contains(self, other: Ring) -> bool:
        """Whether every name of ``other`` is here, in the same role."""
        return self == other or (
            self._has_jets_of(other)
            and set(other.parameters) <= set(self.parameters)
            and set(other.roots) <= set(self.roots)
        )

    def _has_jets_of(self, other: Ring) -> bool:
        return (
            set(other.fields) <= set(self.fields)
            and set(other.variables) <= set(self.variables)
            and other.functions.items() <= self.functions.items()
        )

    def fresh_names(self, stem: str, count: int) -> list[str]:
        """``stem1``, ``stem2``, … with the stem repeated until none is a name of this ring."""
        while not self.names.isdisjoint(names := [f"{stem}{i + 1}" for i in range(count)]):
            stem += stem[-1]
        return names

    def fresh_name(self, name: str) -> str:
        """``name`` if this ring does not use it, else a numbered variant."""
        return self.fresh_names(name, 1)[0] if name in self.names else name

    def reserve(self, jets: Iterable[Jet]) -> None:
        """Make room for these jets at once, which spares conversions in a long computation."""
        self._layout_with(jets)

    def _layout_with(self, jets: Iterable[Jet]) -> Layout:
        layout = self._layout
        missing = {jet for jet in jets if jet not in layout.position}
        if missing:
            for jet in missing:
                if jet.field not in self._precedence or not all(
                    count > 0 and self.depends_on(jet.field, name)
                    for name, count in jet.derivatives
                ):
                    raise InputError(f"{jet} is not in {self}")
            layout = self._layout = Layout(self, missing.union(layout.jets))
        return layout

    def generator(self, name: Generator) -> Generator:
        """The generator a name stands for: the name of a field is its jet of order 0."""
        if isinstance(name, Jet):
            return name
        return Jet(name) if name in self._precedence else name

    @property
    def zero(self) -> DiffPoly:
        """The element 0."""
        return self(0)

    @property
    def one(self) -> DiffPoly:
        """The element 1."""
        return self(1)

    def jet(self, field: str, /, **orders: int) -> DiffPoly:
        """A derivative of a field or function: ``ring.jet("u", x=2)`` is u_xx."""
        return self(Jet.of(field, orders))

    def __call__(self, value: Operand | Generator) -> DiffPoly:
        if isinstance(value, DiffPoly):
            return self._convert(value)
        if isinstance(value, Jet | str):
            generator = self.generator(value)
            layout = self._layout_with([generator] if isinstance(generator, Jet) else [])
            if generator not in layout.position:
                raise InputError(f"{generator} is not in {self}")
            return DiffPoly(layout, layout.context.gen(layout.position[generator]))
        layout = self._layout
        return DiffPoly(layout, layout.context.constant(as_fmpq(value)))

    def _convert(self, value: DiffPoly) -> DiffPoly:
        if value.ring is self:
            return value
        if not set(value.ring.roots) <= set(self.roots):
            from .algebraic import rewrite_roots

            value = rewrite_roots(value, self)
        used = value.generators()
        layout = self._layout_with(g for g in used if isinstance(g, Jet))
        for generator in used:
            if generator not in layout.position:
                raise InputError(f"{generator} is not in {self}")
        source, raw, divisor = value._data
        if divisor is None:
            return DiffPoly(layout, layout.adopt(raw, source))
        return DiffPoly._monic(layout, layout.adopt(raw, source), layout.adopt(divisor, source))

    def from_terms(self, terms: Iterable[tuple[Monomial, Rational]]) -> DiffPoly:
        """The sum of the given terms: the inverse of `DiffPoly.terms`."""
        listed = [(monomial, as_fmpq(number)) for monomial, number in terms]
        used = {generator for monomial, _ in listed for generator, _ in monomial}
        layout = self._layout_with(g for g in used if isinstance(g, Jet))
        raw = layout.build(listed)
        return DiffPoly(layout, layout.reduce(raw) if self.roots else raw)

    def monomial(self, monomial: Monomial) -> DiffPoly:
        """One monomial as an element."""
        return self.from_terms([(monomial, 1)])

    def sum(self, values: Iterable[DiffPoly]) -> DiffPoly:
        """The sum of many elements, in time close to linear in their total size."""
        parts = list(values)
        layout = parts[0]._data[0] if parts else self._layout
        data = [part._data for part in parts]
        if all(place is layout and divisor is None for place, _, divisor in data):
            return DiffPoly(layout, raw_sum([raw for _, raw, _ in data], layout.zero))
        while len(parts) > 1:
            odd = parts[-1:] if len(parts) % 2 else []
            parts = [a + b for a, b in zip(parts[::2], parts[1::2], strict=False)] + odd
        return parts[0]


def as_fmpq(value: Rational) -> fmpq:
    """An exact number as a FLINT rational. Floats are refused."""
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    raise InputError(f"{value!r} is not an exact number: use an integer or a Fraction")


def as_fraction(value: fmpq) -> Fraction:
    """A FLINT rational as a standard one."""
    return Fraction(int(value.p), int(value.q))
