"""The two ways to write a Laurent series about the manifold g = 0: Kruskal's, and with any g.

A chart is the differential field in which the coefficients of one balance live. A leading
coefficient such as √ψ_t is a function w in it, with its polynomial relation.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from cas_core import DiffPoly, Jet, Ring, Root, coefficients_in, total_derivative
from cas_core.jets import Generator
from cas_core.polynomial import common_ring

from .balances import Balance
from .frozen import renamed, roots_in
from .system import Term, terms_of


class Chart:
    """What both charts share. The ``arbitrary`` coefficients depend on ``arguments``."""

    terms: Sequence[Sequence[Term]]

    def __init__(
        self, balance: Balance, arbitrary: Iterable[str], arguments: Sequence[str], ring: Ring
    ) -> None:
        self.balance, self.names = balance, balance.system.names
        frozen = balance.frozen
        values = [*balance.exponents, *balance.leading, *frozen.algebraic.values()]
        self._frozen_ring = common_ring([frozen.ring.one, *values])
        roots = roots_in(values)
        self._roots = [root for root in roots if frozen.varies(self._frozen_ring(root.name))]
        self._algebraic = [f"{self.names.algebraic_stem}{i + 1}" for i in range(len(self._roots))]
        self.free_leading = [name for name in frozen.leading if name in balance.free]
        self.arbitrary = [*self.free_leading, *arbitrary]
        invented = [*self.arbitrary, *self._algebraic]
        self.ring = ring.extend(
            functions=dict.fromkeys(invented, arguments) if arguments else {},
            parameters=[
                *(n for n in balance.free if n not in invented),
                *(() if arguments else invented),
            ],
            roots=[root for root in roots if root not in self._roots],
        )
        self._renaming: dict[Generator, Generator] = {
            **frozen.originals,
            **{name: self.ring.generator(name) for name in self.arbitrary},
            **{
                root.name: self.ring.generator(name)
                for root, name in zip(self._roots, self._algebraic, strict=True)
            },
        }
        self._slopes: dict[tuple[str, str], DiffPoly] = {}

    def _reserve(self, manifold: str, arguments: Sequence[str], depth: int) -> None:
        """Make room for the usual jets at once: a ring that grows must move its elements."""
        starts = [Jet(name) for name in (manifold, *self.arbitrary)]
        starts += [Jet.of(manifold, {variable: 1}) for variable in arguments[1:]]
        self.ring.reserve(jet.shifted(arguments[0], k) for jet in starts for k in range(depth))

    def thaw(self, value: DiffPoly) -> DiffPoly:
        """A value of the balance's frozen ring, as a function."""
        if (number := value.as_fraction()) is not None:
            return self.ring(number)
        return renamed(self._frozen_ring(value), self._renaming, self.ring)

    def derivative(self, value: DiffPoly, variable: str) -> DiffPoly:
        """The derivative of a coefficient of the series."""
        derivative = value and self._derivative(value, variable)
        if not self._roots:
            return derivative
        slopes = {
            jet: self._slope(jet.field, variable)
            for jet in derivative.jets()
            if jet.order and jet.field in self._algebraic
        }
        return self.reduced(derivative.substitute(slopes))

    def _derivative(self, value: DiffPoly, variable: str) -> DiffPoly:
        return total_derivative(value, variable)

    def _slope(self, name: str, variable: str) -> DiffPoly:
        """The derivative of an algebraic function, from that of its relation."""
        if (name, variable) not in self._slopes:
            root, power = self._relations[name]
            ring, w = self._frozen_ring, Jet.of(name, {variable: 1})
            separant = root.degree * ring(root.name) ** (root.degree - 1)
            separant -= ring.from_terms(root.power).partial(root.name)
            change = self._derivative(power, variable).substitute({w: 0})
            earlier = {
                jet: self._slope(jet.field, variable)
                for jet in change.jets()
                if jet.order and jet.field in self._algebraic
            }
            slope = change.substitute(earlier) * self.thaw(1 / separant)
            self._slopes[name, variable] = self.reduced(slope)
        return self._slopes[name, variable]

    @cached_property
    def _relations(self) -> Mapping[str, tuple[Root, DiffPoly]]:
        """For each algebraic function, its root and the value of its highest power."""
        powers = (self.thaw(self._frozen_ring.from_terms(root.power)) for root in self._roots)
        return dict(zip(self._algebraic, zip(self._roots, powers, strict=True), strict=True))

    @property
    def relations(self) -> list[DiffPoly]:
        """The polynomials that define the algebraic functions."""
        return [
            (self.ring(name) ** root.degree - power).numerator
            for name, (root, power) in self._relations.items()
        ]

    def reduced(self, value: DiffPoly) -> DiffPoly:
        """The normal form modulo the relations."""
        for name in reversed(self._algebraic):
            (root, power), w = self._relations[name], self.ring(name)
            while value.degree(name) >= root.degree:
                value = self.ring.sum(
                    part * power ** (k // root.degree) * w ** (k % root.degree)
                    for k, part in coefficients_in(value, name).items()
                )
        return value

    def normal(self, variable: str) -> DiffPoly | None:
        """The derivative of g, or None if the variable runs along the manifold."""
        raise NotImplementedError

    @property
    def manifold(self) -> DiffPoly:
        """The function g."""
        raise NotImplementedError

    def shown(self, value: DiffPoly) -> DiffPoly:
        """A coefficient as users read it."""
        return value

    def varies_with(self, variable: str) -> bool:
        """Whether the coefficients of the series depend on the variable."""
        return True

    def across(self, coefficient: DiffPoly) -> DiffPoly:
        """The derivative in g of a coefficient of the equation."""
        return self.ring.zero

    def scaled(self, value: DiffPoly, power: int) -> DiffPoly:
        """A value times a power of g_x: coefficients in the two charts differ by these."""
        return value


class KruskalChart(Chart):
    """g = x − ψ, with coefficients that do not depend on x."""

    def __init__(self, balance: Balance, arbitrary: Iterable[str] = ()) -> None:
        system = balance.system
        super().__init__(balance, arbitrary, system.names.along, system.ring)
        self.terms = system.terms
        if system.names.along:
            self._reserve(system.names.position, system.names.along, 4)

    def _derivative(self, value: DiffPoly, variable: str) -> DiffPoly:
        derivative = total_derivative(value, variable)
        if self._depends_on_x:
            derivative += self.ring(self.balance.system.slope(variable)) * self.across(value)
        return derivative

    @cached_property
    def _depends_on_x(self) -> bool:
        return any(self.across(term.coefficient) for terms in self.terms for term in terms)

    def normal(self, variable: str) -> DiffPoly | None:
        return self.ring.one if variable == self.names.x else None

    @cached_property
    def _position(self) -> DiffPoly:
        name = self.names.position
        return (self.ring if self.names.along else self.ring.extend(parameters=[name]))(name)

    @property
    def manifold(self) -> DiffPoly:
        return self.ring(self.names.x) - self._position

    def shown(self, value: DiffPoly) -> DiffPoly:
        return value.substitute({self.names.x: self._position}) if self._depends_on_x else value

    def varies_with(self, variable: str) -> bool:
        return variable != self.names.x

    def across(self, coefficient: DiffPoly) -> DiffPoly:
        return total_derivative(coefficient, self.names.x)


class GeneralChart(Chart):
    """Any g with g_x ≠ 0, with coefficients that depend on all variables."""

    def __init__(self, balance: Balance, arbitrary: Iterable[str] = ()) -> None:
        system, names = balance.system, balance.system.names
        variables = system.ring.variables
        ring = system.ring.extend(functions={names.g: variables})
        super().__init__(balance, arbitrary, variables, ring)
        self.terms = [terms_of(expression) for expression in system.expressions]
        self._reserve(names.g, (names.x, *names.along), 2 - min(0, *balance.orders))
        self._normals = {v: self.ring(Jet.of(names.g, {v: 1})) for v in variables}
        self._from_kruskal: dict[Generator, DiffPoly] = {
            Jet.of(names.position, {v: 1}): -self.scaled(self._normals[v], -1) for v in names.along
        }
        for name, power in zip(balance.frozen.leading, balance.powers or (), strict=True):
            if name in balance.free:
                self._from_kruskal[name] = self.scaled(self.ring(name), power)

    @staticmethod
    def covers(balance: Balance) -> bool:
        """Whether the exponents are integers and the change of coordinates cancels no terms."""
        system = balance.system
        if balance.powers is None or system.offsets:
            return False
        powers = dict(zip(system.fields, balance.powers, strict=True))
        return balance.orders == [
            min(sum(powers[jet.field] - jet.order for jet in term.jets) for term in terms_of(e))
            for e in system.expressions
        ]

    def thaw(self, value: DiffPoly) -> DiffPoly:
        function = super().thaw(value)
        return function if function.is_constant() else function.substitute(self._from_kruskal)

    def normal(self, variable: str) -> DiffPoly | None:
        return self._normals[variable]

    @property
    def manifold(self) -> DiffPoly:
        return self.ring(self.names.g)

    def scaled(self, value: DiffPoly, power: int) -> DiffPoly:
        return value * self._normals[self.names.x] ** power if value else value
