"""The value of a syntax tree in a ring."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ..algebraic import imaginary_unit, roots_needed
from ..errors import Error, InputError, LimitError, UnsupportedError
from ..jets import Generator, Jet
from ..polynomial import DiffPoly
from ..ring import Ring
from .guards import Guard, too_many_generators
from .limits import MAX_EXPONENT, MAX_GENERATORS
from .screening import order_error
from .source import Source, shortened
from .tree import Node, fold, unbracketed, walk


def conjugate(value: DiffPoly, conjugates: Mapping[str, str]) -> DiffPoly:
    """The complex conjugate: I changes sign, and each field trades places with its conjugate.

    Everything else is taken to be real.

    >>> from cas_core.parsing import parse_system
    >>> system = parse_system("I u_t + |u|^2 u")
    >>> conjugate(system.equations[0], system.conjugates)
    -I*ubar_t + u*ubar^2
    """
    ring = value.ring
    partner = {**conjugates, **{bar: field for field, bar in conjugates.items()}}
    moved = {j: Jet(partner[j.field], j.derivatives) for j in value.jets() if j.field in partner}
    ring.reserve(moved.values())
    images: dict[Generator, DiffPoly] = {jet: ring(image) for jet, image in moved.items()}
    for root in roots_needed(value):
        if root.name == "I":
            images["I"] = -ring("I")
        elif ring.from_terms(root.power).degree("I") > 0:
            raise UnsupportedError(f"cannot conjugate {root.name}: write it as a + I b")
    return value.substitute(images)


class Evaluator:
    """Evaluates trees of one source. ``ring`` grows by the square roots that they contain."""

    def __init__(
        self,
        source: Source,
        ring: Ring,
        *,
        values: Mapping[str, DiffPoly] | None = None,
        conjugates: Mapping[str, str] | None = None,
        rational: bool = False,
    ) -> None:
        self.source, self.ring, self.rational = source, ring, rational
        self.values = dict(values or {})
        self.conjugates = conjugates or {}
        self.guard = Guard(len(source.text), stored=source.stored)
        self._known: dict[object, DiffPoly] = {}

    def reserve(self, roots: Iterable[Node]) -> None:
        """Make room for all the jets that are written out, and refuse orders past the limit."""
        jets, seen = set(), set()
        for node in (node for root in roots for node in walk(root)):
            if node.kind == "derivative":
                head = node.children[0]
                key = head.kind, head.value, node.value
            elif node.kind in ("name", "applied"):
                key = "name", node.value, ()
            else:
                continue
            if key not in seen:
                seen.add(key)
                if node.kind == "derivative":
                    self._check_derivative(node)
                if jet := self._jet(node):
                    jets.add(jet)
        if len(jets) + len(self.ring.names) > MAX_GENERATORS:
            raise too_many_generators()
        self.ring.reserve(jets)

    def _check_derivative(self, node: Node) -> None:
        if sum(count for _, count in node.value) > self.guard.max_order:
            raise order_error(self.source, node)
        for variable, _ in node.value:
            if variable not in self.ring.variables:
                listed = ", ".join(self.ring.variables) or "none"
                message = f"{variable} is not among the independent variables ({listed})"
                raise self.source.error(node, message)

    def _jet(self, node: Node) -> Jet | None:
        """The jet that a node is, if it is one."""
        head, orders = (node.children[0], node.value) if node.kind == "derivative" else (node, ())
        if head.kind not in ("name", "applied") or isinstance(self.ring.generator(head.value), str):
            return None
        if not all(self.ring.depends_on(head.value, variable) for variable, _ in orders):
            return None
        return Jet.of(head.value, dict(orders)) if orders else Jet(head.value)

    def __call__(self, root: Node) -> DiffPoly:
        return fold(root, self._combine, self._children)

    def _children(self, node: Node) -> Sequence[Node]:
        if node.kind in ("power", "function") and self._spelling(node) in self._known:
            return ()
        if node.kind == "applied" or (node.kind == "derivative" and self._is_leaf(node)):
            return ()
        if node.kind == "power" and _is_modulus(base := unbracketed(node.children[0])):
            return base.children[0], node.children[1]
        if node.kind == "function" and node.value not in ("sqrt", "conj"):
            return ()
        if node.kind == "equation":
            return node.children
        for child in node.children:
            if child.kind == "equation":
                raise self.source.error(child, "an equation cannot be part of an expression")
        return node.children

    def _spelling(self, node: Node) -> tuple[str, str] | None:
        """The key under which a short power or root is remembered: long sums repeat them."""
        if self.source.is_text and node.end - node.start < 40:
            return " " + node.kind, self.source.text[node.start : node.end]
        return None

    def _is_leaf(self, derivative: Node) -> bool:
        head = derivative.children[0]
        if head.kind not in ("name", "applied"):
            return False
        return (head.value, derivative.value) in self._known or self._jet(derivative) is not None

    def _combine(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        key = self._spelling(node) if node.kind in ("power", "function") else None
        if key and not parts and key in self._known:
            return self._known[key]
        try:
            value: DiffPoly = getattr(self, "_" + node.kind)(node, parts)
        except Error as error:
            raise self.source.error(node, str(error), type(error)) from None
        if key:
            self._known[key] = value
        return value

    def _number(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        return self.ring(node.value)

    def _name(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        name = node.value
        if name not in self._known:
            if name in self.values:
                self._known[name] = self._adopted(self.values[name])
            elif name in ("I", "i") and name not in self.ring.names:
                self._known[name] = self._adopted(imaginary_unit(self.ring))
            else:
                self._known[name] = self.ring(name)
        return self._known[name]

    _applied = _name

    def _adopted(self, value: DiffPoly) -> DiffPoly:
        """A value whose ring may have further roots, which this one then takes on."""
        ring = self.ring.join(value.ring)
        if ring is not self.ring:
            ring.reserve(self.ring._layout.jets)
            self.ring, self._known = ring, {}
        return ring(value)

    def _operator(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        raise InputError(f"expected an expression, not the operator {self.source.quote(node)}")

    def _list(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        if len(parts) > 1:
            raise InputError("expected one expression, not a list")
        return parts[0]

    def _equation(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        return self.guard.sum([parts[0], -parts[1]])

    def _sum(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        return parts[0] if len(parts) == 1 else self.guard.sum(parts)

    def _negative(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        return -parts[0]

    def _product(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        return self.guard.product(parts)

    def _reciprocal(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        self._check_divisor(node, parts[0])
        return self.guard.reciprocal(parts[0])

    def _check_divisor(self, node: Node, divisor: DiffPoly) -> None:
        if not divisor:
            chosen = sorted({n.value for n in walk(node) if n.kind == "name"} & set(self.values))
            settings = ", ".join(f"{name} = {shortened(str(self.values[name]))}" for name in chosen)
            raise InputError("division by zero" + (settings and f" when {settings}"))
        if not self.rational and self._has_field(divisor):
            raise UnsupportedError(
                f"{self.source.quote(node)} has a field in a denominator, so it is not "
                "polynomial: multiply through, or change variables"
            )

    def _has_field(self, value: DiffPoly) -> bool:
        return any(jet.field in self.ring.fields for jet in value.jets())

    def _power(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        base, exponent = parts[0], parts[1].as_fraction()
        if exponent is None:
            advice = "give the exponent a value (--set)" if parts[1].is_constant() else ""
            raise self._not_polynomial(node, advice)
        if abs(exponent) > MAX_EXPONENT:
            raise LimitError(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        if _is_modulus(unbracketed(node.children[0])):
            if exponent % 2:
                raise self._not_polynomial(node, "only even powers of an absolute value are")
            base, exponent = self.guard.product([base, self._conjugate(base)]), exponent / 2
        return self._raised(node, base, exponent)

    def _raised(self, node: Node, base: DiffPoly, exponent: Fraction) -> DiffPoly:
        if exponent.denominator > 1:
            if not base.is_constant():
                raise self._not_polynomial(node)
            if exponent.denominator > 2:
                written = self.source.quote(node)
                raise UnsupportedError(f"{written} is no square root: use a parameter for it")
            base = self._adopted(self.guard.square_root(self.ring(base)))
        if exponent < 0:
            self._check_divisor(node, base)
        if not base and not exponent:
            raise InputError("0^0 has no value")
        return self.guard.power(base, exponent.numerator)

    def _function(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        if node.value == "sqrt":
            return self._raised(node, parts[0], Fraction(1, 2))
        if node.value == "conj":
            return self._conjugate(parts[0])
        if node.value == "abs":
            raise self._not_polynomial(node, "only even powers of an absolute value are")
        names = {n.value for n in walk(node) if n.kind in ("name", "applied")}
        if not names.isdisjoint(self.ring.fields):
            raise self._not_polynomial(node)
        is_constant = names.isdisjoint([*self.ring.variables, *self.ring.functions])
        stand_in = "a parameter" if is_constant else "a given function such as a(t)"
        raise self._not_polynomial(node, f"use {stand_in} in its place")

    def _conjugate(self, value: DiffPoly) -> DiffPoly:
        self.guard.spend(len(value) * 2000 * (len(value.jets()) + 1))
        if len(value.jets()) > MAX_GENERATORS // 10:
            raise too_many_generators()
        return conjugate(value, self.conjugates)

    def _not_polynomial(self, node: Node, advice: str = "") -> UnsupportedError:
        message = f"{self.source.quote(node)} is not polynomial"
        return UnsupportedError(message + (advice and f": {advice}"))

    def _derivative(self, node: Node, parts: list[DiffPoly]) -> DiffPoly:
        if parts:
            return self.guard.derivative(self.ring(parts[0]), node.value)
        key = node.children[0].value, node.value
        if key not in self._known:
            self._known[key] = self.ring(Jet.of(key[0], dict(node.value)))
        return self._known[key]


def _is_modulus(node: Node) -> bool:
    return node.kind == "function" and node.value == "abs"
