"""From tokens to trees.

Each bracket is parsed when it closes, and then counts as a single token, so deep nesting costs
no recursion. From loosest to tightest: ``=``, sums, products and quotients from left to right,
signs and operators in front, powers, subscripts.
"""

from __future__ import annotations

from collections.abc import Collection

from ..errors import LimitError
from .calls import function_call, indexed_derivative
from .limits import MAX_NESTING
from .screening import nesting_error
from .source import Source
from .spelling import GREEK_LETTERS, JACOBI
from .tree import PRIME, Node, differentiated, unbracketed

_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_FACTOR_STARTS = frozenset(("number", "name", "group", "call", "frac", "accent", "operator"))
_OPERAND_ENDS = frozenset(("number", "name", "group", "subscript", "prime", "star"))
_WHOLE_NAMES = frozenset(GREEK_LETTERS.values())
_MAX_CHAIN = 30


def _ends_with_jacobi(items: list[Node]) -> bool:
    """Whether a bracket after these holds arguments that ``;`` may separate, as in cn(θ; m)."""
    head = items[-3:-2] if len(items) > 2 and items[-2].kind == "^" else items[-1:]
    return any(item.kind == "call" and item.value in JACOBI for item in head)


class Grammar:
    """Parses one text, and keeps what its reader may want to know about it."""

    def __init__(
        self, source: Source, variables: Collection[str], operators: bool, notes: list[str]
    ) -> None:
        self.source, self.variables, self.operators = source, variables, operators
        self.notes = notes
        # Each name with the bracket that touches it, where the two were read as a product.
        self.touching: list[tuple[Node, Node]] = []
        self.items: list[Node] = []
        self.position = self.chain = 0

    def grouped(self, tokens: list[Node]) -> list[Node]:
        """The tokens outside all brackets, with a parsed ``group`` for each bracket."""
        stack: list[tuple[Node, list[Node]]] = []
        items: list[Node] = []
        for token in tokens:
            kind = token.kind
            closes_bars = (
                kind == "|"
                and bool(stack and items)
                and stack[-1][0].kind == "|"
                and items[-1].kind in _OPERAND_ENDS
            )
            if kind in _CLOSING and not closes_bars:
                stack.append((token, items))
                items = []
                if len(stack) > MAX_NESTING:
                    raise nesting_error(self.source, token)
            elif kind in (")", "]", "}", "|"):
                if not stack:
                    raise self.source.error(token, f"this {kind} closes no bracket")
                opening, outer = stack.pop()
                if _CLOSING[opening.kind] != kind:
                    raise self.source.error(token, f"expected {_CLOSING[opening.kind]} here")
                entries = self.entries(items, token)
                outer.append(Node("group", opening.start, token.end, opening.kind, entries))
                items = outer
            elif kind == ";" and stack and _ends_with_jacobi(stack[-1][1]):
                items.append(Node(",", token.start, token.end))
            elif kind != "\n" or not stack:
                items.append(token)
        if stack:
            raise self.source.error(stack[-1][0], f"this {stack[-1][0].kind} is never closed")
        return items

    def entries(self, items: list[Node], closing: Node) -> list[Node]:
        """The expressions or equations between commas."""
        self.items, self.position = [*items, closing], 0
        found = [self.equation()]
        while self.accept(","):
            found.append(self.equation())
        if self.position < len(items):
            token = self.items[self.position]
            raise self.source.error(token, f"unexpected {self.source.quote(token)}")
        return found

    def accept(self, kind: str) -> bool:
        found = self.items[self.position].kind == kind
        self.position += found
        return found

    def node(self, kind: str, start: int, children: list[Node], value: object = None) -> Node:
        """A node that reaches from ``start`` to the last token read."""
        return Node(kind, start, self.items[self.position - 1].end, value, children)

    def equation(self) -> Node:
        start = self.items[self.position].start
        left = self.sum()
        if self.accept("$"):
            return self.node("list", start, [left, self.sum()])
        if not self.accept("="):
            return left
        result = self.node("equation", start, [left, self.sum()])
        if self.items[self.position].kind == "=":
            message = "an equation has one = sign; separate equations by ; or new lines"
            raise self.source.error(self.items[self.position], message)
        return result

    def sum(self) -> Node:
        start = self.items[self.position].start
        terms = [self.signed_product()]
        while self.items[self.position].kind in ("+", "-"):
            terms.append(self.signed_product())
        return terms[0] if len(terms) == 1 else self.node("sum", start, terms)

    def is_negative(self) -> bool:
        """Read any signs."""
        negative = False
        while (kind := self.items[self.position].kind) in ("+", "-"):
            negative ^= kind == "-"
            self.position += 1
        return negative

    def signed_product(self) -> Node:
        sign = self.items[self.position].start
        negative = self.is_negative()
        start = self.items[self.position].start
        factors = [self.factor()]
        while True:
            token = self.items[self.position]
            if token.kind in ("*", "/"):
                self.position += 1
                factor = self.signed_factor()
                is_divisor = token.kind == "/"
                factors.append(self.node("reciprocal", start, [factor]) if is_divisor else factor)
            elif token.kind in _FACTOR_STARTS:
                self.check_juxtaposition(factors, token)
                factors.append(self.factor())
            else:
                break
        product = factors[0] if len(factors) == 1 else self.node("product", start, factors)
        return self.node("negative", sign, [product]) if negative else product

    def check_juxtaposition(self, factors: list[Node], token: Node) -> None:
        previous, last = self.items[self.position - 1], factors[-1]
        if token.kind == previous.kind == "number":
            raise self.source.error(token, "an operator is missing between two numbers")
        if previous.end != token.start:
            return
        if last.kind == "name" and token.kind == "group" and token.value in "([":
            self.touching.append((last, token))
        if last.kind == "reciprocal" and factors[-2].kind != "number":
            written = self.source.quote(Node("product", last.start, token.end))
            below, beside = self.source.quote(last.children[0]), self.source.quote(token)
            self.notes.append(f"{written} is divided by {below} only, and multiplied by {beside}")

    def signed_factor(self) -> Node:
        start = self.items[self.position].start
        if self.is_negative():
            return self.node("negative", start, [self.factor()])
        return self.factor()

    def factor(self) -> Node:
        first = self.items[self.position]
        result = self.atom()
        while True:
            token = self.items[self.position]
            if token.kind == "^":
                self.position += 1
                exponent = self.exponent()
                if result.kind == "name" and self.is_typeset_call():
                    result = self.applied(result)
                result = self.node("power", first.start, [result, exponent])
            elif token.kind in ("subscript", "prime"):
                self.position += 1
                result = self.subscripted(result, token, first)
            elif token.kind == "star":
                self.position += 1
                result = self.node("function", first.start, [result], "conj")
            else:
                return result

    def subscripted(self, operand: Node, token: Node, first: Node) -> Node:
        if operand.kind == "power" and self.items[self.position - 2] is not first:
            # TeX sets u^2_x and u_x^2 alike.
            base, exponent = operand.children
            if first.kind != "name" or base.kind == "power":
                written, sub = self.source.quote(operand), self.source.quote(token)
                message = f"write ({written}){sub} for the derivative of the power"
                raise self.source.error(token, message)
            base = differentiated(base, token.value, first.start, token.end)
            result = self.node("power", first.start, [base, exponent])
            self.notes.append(f"{self.source.quote(result)} is read as a power of the derivative")
            return result
        if operand.kind in ("number", "operator"):
            raise self.source.error(token, f"{self.source.quote(operand)} cannot carry a subscript")
        orders = token.value
        if operand.kind == "name" and self.has_arguments(token):
            operand = self.applied(operand)
        if operand.kind == "applied" and len(operand.children) == 1:
            variable = operand.children[0].value
            orders = tuple((variable if name == PRIME else name, k) for name, k in orders)
        return differentiated(operand, orders, first.start, self.items[self.position - 1].end)

    def exponent(self) -> Node:
        """What follows ``^``. Towers group from the right."""
        first = self.items[self.position]
        self.descend(first)
        negative = self.is_negative()
        result = self.atom()
        if self.accept("^"):
            result = self.node("power", first.start, [result, self.exponent()])
        self.chain -= 1
        return self.node("negative", first.start, [result]) if negative else result

    def descend(self, token: Node) -> None:
        self.chain += 1
        if self.chain > _MAX_CHAIN:
            message = f"more than {_MAX_CHAIN} exponents or operators are stacked without brackets"
            raise self.source.error(token, message, LimitError)

    def atom(self) -> Node:
        token = self.items[self.position]
        kind = token.kind
        if kind not in _FACTOR_STARTS:
            found = self.source.quote(token)
            raise self.source.error(token, "a term is missing" + (found and f" before {found}"))
        self.position += 1
        if kind == "name":
            return self.applied(token) if self.has_arguments(token) else token
        if kind == "number" or (kind == "operator" and self.operators):
            return token
        if kind == "group":
            return self.bracket(token)
        self.descend(token)
        result: Node = getattr(self, kind)(token)
        self.chain -= 1
        return result

    def bracket(self, group: Node) -> Node:
        entries, inner = group.children, group.children[0]
        if group.value == "|":
            if len(entries) > 1:
                raise self.source.error(group, "an absolute value takes one argument")
            return Node("function", group.start, group.end, "abs", entries)
        if len(entries) > 1 or group.value == "[":
            return Node("list", group.start, group.end, None, entries)
        # The bracket of (uv)_x matters: it keeps uv from being the name of a field.
        is_whole = inner.kind == "name" and (len(inner.value) == 1 or inner.value in _WHOLE_NAMES)
        if is_whole or inner.kind == "applied" or (group.value == "{" and inner.kind == "name"):
            return inner
        return Node(
            "sum", group.start, group.end, None, inner.children if inner.kind == "sum" else entries
        )

    def has_arguments(self, previous: Node) -> bool:
        """Whether the next bracket holds arguments, as in ``a(t)``, rather than a factor."""
        group = self.items[self.position]
        if group.kind != "group" or group.value in "|{":
            return self.is_typeset_call()
        first, *more = group.children
        if more:
            return True
        if first.kind != "name" or self.source.text[previous.end : group.start].isspace():
            return False
        return previous.kind == "prime" or group.value == "[" or first.value in self.variables

    def is_typeset_call(self) -> bool:
        r"""Whether arguments follow as SymPy typesets them: ``u{\left(x,t \right)}``."""
        group = self.items[self.position]
        if group.kind != "group" or not self.source.text.startswith(r"{\left(", group.start):
            return False
        return group.children[0].kind == "list" or group.children[0].value in self.variables

    def take_arguments(self) -> list[Node]:
        """Read a bracket of arguments."""
        group = self.items[self.position]
        self.position += 1
        first, *more = group.children
        is_wrapped = group.value == "{" and first.kind == "list" and not more
        return list(first.children if is_wrapped else group.children)

    def applied(self, name: Node) -> Node:
        arguments = self.take_arguments()
        if (
            name.value == "D"
            and len(arguments) > 1
            and arguments[0].value not in ("x", "y", "z", "t")
        ):
            call = self.node("function", name.start, arguments, "diff")
            return function_call(self.source, call, square=True)
        return self.node("applied", name.start, arguments, name.value)

    def operator(self, token: Node) -> Node:
        if self.items[self.position].kind not in _FACTOR_STARTS:
            written = self.source.quote(token)
            raise self.source.error(token, f"{written} must stand before what it differentiates")
        operand = self.factor()
        return differentiated(operand, token.value, token.start, self.items[self.position - 1].end)

    def frac(self, token: Node) -> Node:
        above, below = self.argument(), self.argument()
        divisor = self.node("reciprocal", token.start, [below])
        return self.node("product", token.start, [above, divisor])

    def argument(self) -> Node:
        """The argument of a LaTeX command."""
        token = self.items[self.position]
        if token.kind == "name":
            self.position += 1
            return token
        return self.atom()

    def accent(self, token: Node) -> Node:
        operand = self.argument()
        if operand.kind == "name" and self.has_arguments(self.items[self.position - 1]):
            operand = self.applied(operand)
        result = self.node("function", token.start, [operand], "conj")
        if token.value == "conj":
            return result
        orders = (("t", 1 if token.value == "dot" else 2),)
        return differentiated(operand, orders, result.start, result.end)

    def call(self, token: Node) -> Node:
        """``sech(x)``, ``sech^2(x)``, ``sin u``, ``diff(u, x)`` and the like."""
        power = self.exponent() if self.accept("^") else None
        group = self.items[self.position]
        if token.value == "diff" and group.kind == "group" and group.children[0].kind == "number":
            first = self.position
            while self.position < first + 3 and self.accept("group"):
                pass
            whole = self.node("function", token.start, [])
            result = indexed_derivative(self.source, whole, self.items[first : self.position])
        else:
            call = self.node("function", token.start, self.arguments(token), token.value)
            result = function_call(self.source, call, square=group.value == "[")
        if power is None:
            return result
        if unbracketed(power).kind != "number":
            raise self.source.error(
                power, "write a power after the bracket, and an inverse as arctan"
            )
        return self.node("power", token.start, [result, power])

    def arguments(self, function: Node) -> list[Node]:
        group = self.items[self.position]
        if group.kind == "group" and group.value != "|":
            if group.value == "[" and self.source.text.startswith(r"\sqrt", function.start):
                raise self.source.error(group, "write this root as a power, such as a^(1/3)")
            return self.take_arguments()
        factors = [self.factor()]
        while function.value != "sqrt" and self.items[self.position].kind in ("name", "number"):
            if self.items[self.position].start != self.items[self.position - 1].end:
                break
            factors.append(self.factor())
        return factors if len(factors) == 1 else [self.node("product", group.start, factors)]
