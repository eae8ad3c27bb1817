"""Reading operators and matrices of them from the parser's syntax tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest

from ..errors import Error, InputError, LimitError, UnsupportedError
from ..parsing import Node, Tree, fold, parse_tree, walk
from ..parsing.guards import Guard
from ..parsing.limits import MAX_EXPONENT
from ..parsing.settings import Value
from ..parsing.sizes import derivative_terms
from ..polynomial import DiffPoly
from ..ring import Ring
from .matrix import OperatorMatrix
from .scalar import Operator, common_variable

_MAX_NONLOCAL_TERMS = 100
_MAX_ENTRIES = 10**4
_MAX_TERMS_OF_A_DEGREE = 300
# What one call into FLINT costs, in the units of the guard.
_CALL = 5 * 10**4


def parse_operator(
    text: str,
    ring: Ring,
    *,
    variable: str | None = None,
    values: Mapping[str, Value] | None = None,
    conjugates: Mapping[str, str] | None = None,
) -> Operator:
    """Read an operator. Products are compositions, so ``D_x u`` is u D_x + u_x.

    ``variable`` is the one that D may carry; by default any one of the ring. ``values`` and
    ``conjugates`` are as in `parse_expression`. Fields may stand in denominators.

    >>> parse_operator("D_x^2 + 2/3 alpha u + 1/3 alpha u_x D_x^-1", Ring(["u"], ["x"]))
    D_x^2 + 2*alpha*u/3 + alpha*u_x/3*D_x^-1
    """
    matrix = parse_operator_matrix(
        text, ring, variable=variable, values=values, conjugates=conjugates
    )
    if matrix.shape != (1, 1):
        raise InputError("expected one operator, not a matrix")
    return matrix[0][0]


def parse_operator_matrix(
    text: str,
    ring: Ring,
    *,
    variable: str | None = None,
    values: Mapping[str, Value] | None = None,
    conjugates: Mapping[str, str] | None = None,
) -> OperatorMatrix:
    """Read ``[[a, b], [c, d]]`` with entries as in `parse_operator`, or a single entry.

    >>> parse_operator_matrix("[[0, D], [D, D u]]", Ring(["u"], ["x"]))
    [[0, D_x], [D_x, u*D_x + u_x]]
    """
    tree = parse_tree(
        text, ring, operators=True, values=values, conjugates=conjugates, rational=True
    )
    reader = _Reader(tree, variable)
    matrix = OperatorMatrix([reader.read(entry) for entry in row] for row in _rows(tree))
    return matrix.map_coefficients(tree.ring)


def _rows(tree: Tree) -> list[Sequence[Node]]:
    root = tree.root
    if root.kind != "list" or len(root.children) == 1:
        return [[root]]
    if len(root.children) ** 2 > _MAX_ENTRIES:
        raise tree.error(root, f"a matrix may have {_MAX_ENTRIES:,} entries at most", LimitError)
    for row in root.children:
        if row.kind != "list" or len(row.children) != len(root.children[0].children):
            raise tree.error(row, "write a matrix as rows of one length: [[a, b], [c, d]]")
    return [row.children for row in root.children]


def _foresee_power(order: int, exponent: int) -> None:
    """In (D^n + u)^k, j of the factors give u, and the others differentiate their product."""
    for j in range(1, exponent if order > 0 else 0):
        if derivative_terms([j], order * (exponent - j))[-1] > _MAX_TERMS_OF_A_DEGREE:
            raise LimitError(
                "this power is too large to expand within the limit of a million terms"
            )


class _Reader:
    """Evaluates the parts that hold a D; the parser evaluates the others."""

    def __init__(self, tree: Tree, variable: str | None) -> None:
        self.tree, self.guard = tree, Guard()
        nodes = list(walk(tree.root))
        self.holders: set[Node] = set()
        for node in reversed(nodes):
            if node.kind == "operator" or not self.holders.isdisjoint(node.children):
                self.holders.add(node)
        known = tree.ring.variables
        named = (
            name for n in nodes if n.kind == "operator" for name, _ in n.value if name in known
        )
        self.variable = variable or next(named, known[0] if known else "x")

    def read(self, root: Node) -> Operator:
        return fold(root, self._combine, self._children)

    def _children(self, node: Node) -> Sequence[Node]:
        if node not in self.holders:
            return ()
        return node.children[:1] if node.kind == "power" else node.children

    def _combine(self, node: Node, parts: list[Operator]) -> Operator:
        if node not in self.holders:
            return Operator([self.tree.evaluate(node)], (), self.variable)
        exponent = self.tree.evaluate(node.children[1]) if node.kind == "power" else None
        try:
            result = (
                self._value(node, parts) if exponent is None else self._power(parts[0], exponent)
            )
            return self._admitted(result)
        except Error as error:
            raise self.tree.error(node, str(error), type(error)) from None

    def _value(self, node: Node, parts: list[Operator]) -> Operator:
        if node.kind == "operator":
            return self._derivative(node)
        if node.kind == "negative":
            return -parts[0]
        if node.kind == "reciprocal":
            return self._power(parts[0], self.tree.ring(-1))
        if node.kind == "sum" or (node.kind == "list" and len(parts) == 1):
            return self._sum(parts)
        if node.kind == "product":
            result = parts[-1]
            for part in reversed(parts[:-1]):
                result = self._product(part, result)
            return result
        if node.kind == "list":
            raise InputError("a matrix must stand alone, with factors written into its entries")
        raise InputError("an operator can only be added, composed and raised to a whole power")

    def _derivative(self, node: Node) -> Operator:
        ring = self.tree.ring
        for name, _ in node.value:
            if name != self.variable and name.isidentifier():
                kind = UnsupportedError if name in ring.variables else InputError
                raise kind(f"this operator is in D_{self.variable}, so it cannot hold D_{name}")
        if self.variable not in ring.variables:
            raise InputError(f"{self.variable} is not among the independent variables")
        order = sum(count for _, count in node.value) if node.value else 1
        self.guard.check_order(order)
        return Operator([*[ring.zero] * order, ring.one], (), self.variable)

    def _sum(self, parts: list[Operator]) -> Operator:
        columns = zip_longest(*(part.local for part in parts))
        local = [self.guard.sum([c for c in column if c is not None]) for column in columns]
        terms = [term for part in parts for term in part.nonlocal_terms]
        self._admit_terms(terms)
        return Operator(local, terms, common_variable(parts))

    def _admit_terms(self, terms: Sequence[tuple[DiffPoly, DiffPoly]]) -> None:
        if len(terms) > _MAX_NONLOCAL_TERMS:
            raise LimitError(f"this has more than {_MAX_NONLOCAL_TERMS} non-local terms")
        for factors in zip(*terms, strict=True):
            self.guard.spend(_CALL * len(terms) * sum(map(len, factors)) // 10)
            self.guard.sum(factors)

    def _admitted(self, operator: Operator) -> Operator:
        self.guard.check_order(operator.order)
        self.guard.spend(_CALL + 100 * len(operator.local))
        self._admit_terms(operator.nonlocal_terms)
        return operator

    def _product(self, left: Operator, right: Operator) -> Operator:
        """The guard first forms the derivatives and products that composition takes."""
        guard, step = self.guard, ((self.variable, 1),)
        guard.check_order(left.order + right.order)
        order = max(left.order, right.order if left.nonlocal_terms else 0)
        factors = [c for c in left.coefficients() if c]
        for value in filter(None, right.coefficients()):
            for _, b in left.nonlocal_terms:
                guard.derivative(guard.product([b, value]), ((self.variable, max(order, 1)),))
            guard.derivative(value, ((self.variable, max(order, 0)),))
            products = []
            for k in range(order + 1):
                guard.spend(_CALL * len(factors))
                products += [guard.product([factor, value]) for factor in factors]
                if k == order or not (value := guard.derivative(value, step)):
                    break
            if products:
                guard.sum(products)
        return self._admitted(left * right)

    def _power(self, base: Operator, value: DiffPoly) -> Operator:
        number = value.as_fraction()
        if number is None or number.denominator != 1:
            raise InputError("the exponent of an operator must be a whole number")
        if abs(number) > MAX_EXPONENT:
            raise LimitError(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        self.guard.check_order(abs(int(number)) * base.order)
        if number < 0:
            base = self._inverse(base)
        elif any(c.jets() for c in base.local):
            _foresee_power(base.order, int(number))
        result = Operator([self.tree.ring.one], (), self.variable)
        for _ in range(abs(int(number))):
            result = self._product(base, result)
        return result

    def _inverse(self, base: Operator) -> Operator:
        if not base or base.nonlocal_terms or any(base.local[:-1]):
            return base**-1
        result = Operator([self.guard.reciprocal(base.local[-1])], (), self.variable)
        for _ in range(base.order):
            result = self._product(Operator((), [(self.tree.ring.one, 1)], self.variable), result)
        return result
