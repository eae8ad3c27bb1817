"""SymPy and SymEngine expressions as syntax trees, so that they are read by the same rules as text.

Neither library is imported: their classes are told apart by name.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from ..errors import Error, InputError, LimitError, UnsupportedError
from ..names import GREEK
from ..ring import Ring
from .limits import MAX_EXPONENT, MAX_GENERATORS, MAX_TERMS
from .source import Source, shortened
from .spelling import GREEK_LETTERS
from .statements import read
from .tokens import Vocabulary
from .tree import Node, differentiated, fold

_KINDS = {"Add": "sum", "Mul": "product", "Pow": "power", "Equality": "equation"}
_FUNCTIONS = {"conjugate": "conj", "Abs": "abs"}
_CONSTANTS = {"Pi": "pi", "Exp1": "E"}
_NOT_FINITE = ("NaN", "Infinity", "NegativeInfinity", "ComplexInfinity")
_LONGEST_QUOTE = 60


def is_foreign(value: object) -> bool:
    """Whether a value belongs to SymPy or SymEngine."""
    modules = (str(cls.__module__).partition(".")[0] for cls in type(value).__mro__)
    return any(module in ("sympy", "symengine") for module in modules)


def is_applied(value: Any) -> bool:
    """Whether an expression is an undefined function with its arguments, such as u(x, t)."""
    return any(cls.__name__ in ("AppliedUndef", "FunctionSymbol") for cls in type(value).__mro__)


def own_name(value: Any) -> str:
    """What the caller calls a symbol or an undefined function."""
    if is_applied(value):
        return str(value.get_name() if hasattr(value, "get_name") else value.func.__name__)
    return str(getattr(value, "name", value))


class ForeignSource(Source):
    """Converts expressions to trees. A node's ``start`` numbers the expression it came from."""

    is_text = False

    def __init__(self, ring: Ring | None = None) -> None:
        super().__init__("")
        self.ring = ring or Ring()
        self.expressions: list[Any] = []
        self.names = {own_name(value): name for name, value in self.ring.originals.items()}
        self._seen: dict[object, str] = {}

    def quote(self, node: Node) -> str:
        pending, count = [self.expressions[node.start]], 0
        while pending and count < _LONGEST_QUOTE:
            part = pending.pop()
            # Python refuses to print an integer of thousands of digits.
            count += 1 + sum(int(getattr(part, side, 0)).bit_length() for side in "pq") // 64
            pending.extend(getattr(part, "args", ()))
        if count >= _LONGEST_QUOTE:
            return "a long expression"
        return shortened(str(self.expressions[node.start]))

    def error(self, node: Node, message: str, kind: type[Error] = InputError) -> Error:
        written = self.quote(node)
        return kind(message if written in message else f"{message} (in {written})")

    def trees(self, expressions: Iterable[Any]) -> list[Node]:
        """One tree for each expression."""
        roots = [self._pending(expression) for expression in expressions]
        pending, symbols = roots[::-1], []
        while pending:
            node = pending.pop()
            self._expand(node)
            pending.extend(reversed([child for child in node.children if child.kind == "pending"]))
            if node.kind == "symbol":
                symbols.append(node)
        self._name_symbols(symbols)
        return [fold(root, self._finish) for root in roots]

    def _pending(self, expression: Any) -> Node:
        if len(self.expressions) >= MAX_TERMS:
            raise LimitError("the expression has more than a million parts")
        self.expressions.append(expression)
        return Node("pending", len(self.expressions) - 1, len(self.expressions))

    def _become(self, node: Node, kind: str, value: Any = None, parts: Iterable[Any] = ()) -> None:
        node.kind, node.value = kind, value
        node.children = [self._pending(part) for part in parts]

    def _expand(self, node: Node) -> None:
        expression = self.expressions[node.start]
        name = type(expression).__name__
        if isinstance(expression, bool) or name.startswith("Boolean"):
            raise InputError(f"an equation has evaluated to {expression}: pass lhs - rhs instead")
        if isinstance(expression, int | Fraction):
            self._become(node, "number", fmpq(expression.numerator, expression.denominator))
        elif not is_foreign(expression) or not hasattr(expression, "args"):
            raise InputError(f"expected a SymPy or SymEngine expression, not {name}")
        elif isinstance(expression, type):
            raise InputError(f"the function {expression} needs its arguments, as in u(x, t)")
        elif is_applied(expression):
            self._become(node, "applied", self._name(expression), expression.args)
        elif name in ("Symbol", "Dummy", "PySymbol", *_CONSTANTS):
            self._become(node, "symbol")
        elif name == "Pow" and type(expression.args[0]).__name__ == "Exp1":
            self._become(node, "function", "exp", expression.args[1:])
        elif name in _KINDS:
            self._become(node, _KINDS[name], None, expression.args)
        elif name == "Derivative":
            self._become(node, "steps", None, _derivative_parts(expression))
        elif name == "ImaginaryUnit":
            self._become(node, "name", "I")
        elif name in _NOT_FINITE:
            raise InputError(f"division by zero: the expression holds {expression}")
        elif getattr(expression, "is_Number", False) or name.startswith("Complex"):
            self._number(node, expression)
        elif getattr(expression, "is_Function", False):
            self._become(node, "function", _FUNCTIONS.get(name, name), expression.args)
        else:
            raise self.error(node, f"{self.quote(node)} is not polynomial", UnsupportedError)

    def _number(self, node: Node, number: Any) -> None:
        if type(number).__name__.startswith("Complex"):
            self._become(node, "complex", None, (number.real_part(), number.imaginary_part()))
        elif number.is_Rational:
            self._become(node, "number", fmpq(fmpz(int(number.p)), fmpz(int(number.q))))
        else:
            # A double stands for the shortest decimal that gives it: 0.1 is 1/10.
            is_double = type(number)(float(number)) == number
            digits = repr(float(number)) if is_double else str(number)
            exponent = digits.partition("e")[2]
            if not digits[-1].isdigit() or abs(int(exponent or 0)) > MAX_EXPONENT:
                raise InputError(f"the number {shortened(digits)} is out of range")
            self._become(node, "number", fmpq(*Fraction(digits).as_integer_ratio()))

    def _name_symbols(self, symbols: list[Node]) -> None:
        """A symbol u_x is a derivative if u is a field, or if no function is there to be one."""
        functions = {name for name, value in self.originals.items() if is_applied(value)}
        fields = {*self.ring.fields, *self.ring.functions, *functions}
        vocabulary = Vocabulary(variables=self.ring.variables)
        jets: dict[str, Node | None] = {}
        for node in symbols:
            symbol = self.expressions[node.start]
            written = own_name(symbol)
            if written not in jets:
                parts = re.fullmatch(r"([A-Za-z][A-Za-z0-9]*(?:_[0-9]+)?)_[0-9]*[a-z]\w*", written)
                is_jet = (
                    parts and written not in self.ring.names and (parts[1] in fields or not fields)
                )
                jets[written] = read(Source(written), vocabulary).statements[0] if is_jet else None
            jet = jets[written]
            if jet is None or jet.kind != "derivative":
                node.kind, node.value = "name", self._name(symbol)
                continue
            field = jet.children[0].value
            node.kind, node.value = "derivative", jet.value
            node.children = [Node("name", node.start, node.end, field)]
            self.originals[written] = symbol
        for jet in filter(None, jets.values()):
            if jet.kind == "derivative" and not fields:
                field = jet.children[0].value
                self.originals.setdefault(field, type(self.expressions[symbols[0].start])(field))

    def _name(self, value: Any) -> str:
        """The name under which a symbol or function enters the ring."""
        written, class_name = own_name(value), type(value).__name__
        key = (written,) if is_applied(value) else value
        if key in self._seen:
            return self._seen[key]
        name = self.names.get(written) if class_name != "Dummy" else None
        if name in self.originals and class_name not in _CONSTANTS:
            raise InputError(
                f"two different objects are both called {written}: "
                "check that they have the same assumptions"
            )
        if name is None or name in self.originals:
            name = Ring(parameters={"I", *self.originals, *self.ring.originals}).fresh_name(
                _identifier(written, is_applied(value))
            )
            self.names.setdefault(written, name)
        self._seen[key], self.originals[name] = name, value
        if len(self.originals) > MAX_GENERATORS:
            raise LimitError(f"the input has more than {MAX_GENERATORS:,} different names")
        return name

    def _finish(self, node: Node, parts: list[Node]) -> Node:
        start, end = node.start, node.end
        if node.kind == "complex":
            imaginary = Node("product", start, end, None, (Node("name", start, end, "I"), parts[1]))
            return Node("sum", start, end, None, (parts[0], imaginary))
        if node.kind == "steps":
            result = parts[0]
            for variable, count in zip(parts[1::2], parts[2::2], strict=True):
                if variable.kind != "name" or count.kind != "number":
                    raise self.error(
                        node, f"{self.quote(node)} is not polynomial", UnsupportedError
                    )
                result = differentiated(result, ((variable.value, int(count.value.p)),), start, end)
            return result
        node.children = parts
        return node


def _derivative_parts(derivative: Any) -> Sequence[Any]:
    """The operand, then each variable followed by its count."""
    steps = getattr(derivative, "variable_count", None) or [(v, 1) for v in derivative.args[1:]]
    return [derivative.args[0], *(part for step in steps for part in step)]


def _identifier(written: str, is_function: bool) -> str:
    """A name that the parser reads back, as close to the caller's as it can be."""
    letters = "".join(GREEK_LETTERS.get(c, c) for c in written)
    stem, _, label = (re.sub("[^A-Za-z0-9]", "", part) for part in letters.partition("_"))
    stem = stem[3:] if stem.startswith("var") and stem[3:] in GREEK and "\\" in written else stem
    stem = stem if stem[:1].isalpha() else "s" + stem
    return f"{stem}_{label}" if label.isdigit() or (label and not is_function) else stem + label


def spelled(name: Any) -> str:
    """Text as it is, or the caller's symbol or function as a name that the parser reads."""
    return _identifier(own_name(name), is_applied(name)) if is_foreign(name) else str(name)


def flattened(expressions: Any) -> list[Any]:
    """An expression, or the entries of a list, tuple or matrix."""
    is_container = isinstance(expressions, list | tuple) or (
        is_foreign(expressions)
        and ("Matrix" in (name := type(expressions).__name__) or name == "Tuple")
    )
    found = list(expressions) if is_container else [expressions]
    if not found:
        raise InputError("the input is empty")
    return found


def ring_names(source: ForeignSource, given: Any) -> list[str]:
    """The ring's names for the caller's symbols, functions or strings."""
    if isinstance(given, str):
        given = re.findall(r"[^\s,]+", given)
    items = given if isinstance(given, Iterable) else [] if given is None else [given]
    written = map(own_name, items)
    return [source.names.get(name) or _identifier(name, False) for name in written]


def ring_values(source: ForeignSource, values: Mapping[Any, Any] | None) -> dict[str, Any]:
    """``values`` under the ring's names."""
    return {ring_names(source, [key])[0]: value for key, value in (values or {}).items()}
