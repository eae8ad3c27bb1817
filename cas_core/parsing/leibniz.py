"""Derivatives written in front: ∂_x^3 u, D_x u, ∂³u/∂x³ and du/dt.

Each becomes one ``operator`` token, which the grammar applies to the factor after it.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from ..errors import UnsupportedError
from ..names import GREEK
from .source import Source
from .tree import Node, Orders

_OPERAND_STARTS = frozenset(("name", "(", "[", "{", "|", "call", "frac", "accent", "partial"))
_JOINED = re.compile("([A-Za-z][0-9]*(d[A-Za-z])*)?")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def with_operators(
    source: Source, tokens: list[Node], names: Collection[str], standalone: bool
) -> list[Node]:
    """The tokens with these notations replaced, where ``names`` does not claim their letters.

    With ``standalone``, ``D``, ``D_x`` and ``∂_x`` are operators in their own right, and any
    exponent is left to the grammar.
    """
    if not any(sign in source.text for sign in ("∂", "d", "D", "partial")):
        return tokens
    return _Rewriter(source, tokens, names, standalone).run()


class _Rewriter:
    def __init__(
        self, source: Source, tokens: list[Node], names: Collection[str], standalone: bool
    ) -> None:
        self.source, self.standalone = source, standalone
        self.names = {name for name in names if name != "d"}
        self.count = len(tokens)
        self.tokens = [*tokens, *[Node("end", len(source.text), len(source.text))] * 8]
        self.partners: dict[int, int] = {}
        opened = []
        for i, token in enumerate(tokens):
            if token.kind in _CLOSING:
                opened.append(i)
            elif token.kind in (")", "]", "}") and opened:
                self.partners[opened.pop()] = i
        # Tokens to leave out once the numerator has been copied: start -> (end, replacement).
        self.skips: dict[int, tuple[int, list[Node]]] = {}
        capitals = [i for i, t in enumerate(tokens) if t.kind == "name" and t.value == "D"]
        self.capital_is_operator = standalone or (
            "D" not in names
            and all(
                tokens[i + 1 : i + 2]
                and tokens[i + 1].kind == "subscript"
                and self.tokens[self.exponent(i + 2)[1]].kind in _OPERAND_STARTS
                for i in capitals
            )
        )

    def run(self) -> list[Node]:
        result: list[Node] = []
        i = 0
        while i < self.count:
            token = self.tokens[i]
            found = self.skips.get(i)
            if found is None and token.kind in ("frac", "partial", "name"):
                found = self.subscripted(i) or self.quotient(i)
                if found is None and token.kind == "partial":
                    message = "∂ needs a variable, as in ∂_x u or ∂u/∂x"
                    raise self.source.error(token, message)
            if found is None:
                result.append(token)
                i += 1
            else:
                i = found[0]
                result += found[1]
        return result

    def exponent(self, i: int) -> tuple[int, int]:
        """The whole exponent written at ``i``, or 1, and the position after it."""
        kinds = [token.kind for token in self.tokens[i : i + 5]]
        for shape in ("^ number", "^ - number", "^ { number }", "^ { - number }", "^ ( number )"):
            parts = shape.split()
            if kinds[: len(parts)] == parts:
                number = self.tokens[i + parts.index("number")].value
                if number.q == 1:
                    return int(number.p) * (-1 if "-" in parts else 1), i + len(parts)
        return 1, i

    def subscripted(self, i: int) -> tuple[int, list[Node]] | None:
        """``∂_x^3``, ``∂^3_x`` or ``D_x^3``."""
        token = self.tokens[i]
        if token.kind != "partial" and not (token.value == "D" and self.capital_is_operator):
            return None
        if self.standalone and self.tokens[i + 1].kind == "subscript":
            last = self.tokens[i + 1]
            return i + 2, [Node("operator", token.start, last.end, last.value)]
        power, j = self.exponent(i + 1)
        if self.tokens[j].kind != "subscript":
            if self.standalone:
                return i + 1, [Node("operator", token.start, token.end, (("x", 1),))]
            return None
        orders = self.tokens[j].value
        power, after = self.exponent(j + 1) if j == i + 1 else (power, j + 1)
        # In ∂^2_{xx} the exponent repeats the total order.
        factor = 1 if power == sum(count for _, count in orders) else power
        operator = Node("operator", token.start, self.tokens[after - 1].end)
        if power < 0:
            message = f"{self.source.quote(operator)} is nonlocal: name it as a further field"
            raise self.source.error(operator, message, UnsupportedError)
        operator.value = tuple((name, count * factor) for name, count in orders if factor)
        return after, [operator]

    def differential(self, i: int) -> tuple[str, str] | None:
        """The sign ∂ or d at ``i``, and the letters joined to it as in ``dx``."""
        token = self.tokens[i]
        if token.kind == "partial":
            return "∂", ""
        if token.kind != "name" or token.value[0] != "d" or token.value in self.names:
            return None
        joined = token.value[1:]
        return ("d", joined) if joined in GREEK or _JOINED.fullmatch(joined) else None

    def denominator(self, i: int, sign: str, order: int) -> tuple[Orders, int] | None:
        """``∂x^2 ∂t`` up to the given total order, and the position after it."""
        counts: dict[str, int] = {}
        while sum(counts.values()) < order and (found := self.differential(i)):
            variable = found[1]
            if not variable and self.tokens[i + 1].kind == "name":
                i += 1
                variable = self.tokens[i].value
            if found[0] != sign or not variable:
                return None
            *earlier, variable = variable.split("d") if found[1][1:2] == "d" else [variable]
            power, i = self.exponent(i + 1)
            if power < 1 or not variable or not all(earlier):
                return None
            for name, count in (*((name, 1) for name in earlier), (variable, power)):
                counts[name] = counts.get(name, 0) + count
        return (tuple(counts.items()), i) if sum(counts.values()) == order > 0 else None

    def quotient(self, i: int) -> tuple[int, list[Node]] | None:
        r"""``\frac{∂^2 u}{∂x^2}`` or ``∂^2u/∂x^2``, also with nothing after the first ∂."""
        tokens = self.tokens
        is_fraction = tokens[i].kind == "frac"
        head = i + 2 if is_fraction else i
        found = self.differential(head)
        if found is None or (is_fraction and i + 1 not in self.partners):
            return None
        sign, joined = found
        order, operand = (1, head + 1) if joined else self.exponent(head + 1)
        if is_fraction:
            middle = self.partners[i + 1]
            below = middle + 2 if tokens[middle + 1].kind == "{" else None
        else:
            middle = operand if joined else self.after_operand(operand)
            below = middle + 1 if tokens[middle].kind == "/" else None
        read = None if below is None else self.denominator(below, sign, order)
        if read is None or (is_fraction and tokens[read[1]].kind != "}"):
            return None
        orders, after = read[0], read[1] + is_fraction
        start, end = tokens[i].start, tokens[after - 1].end
        operator = Node("operator", start, end, orders)
        if operand == middle and not joined:
            return after, [operator]
        self.skips[middle] = after, [Node(")", end, end), Node("}", end, end)]
        opening = [Node("{", start, start), operator, Node("(", start, start)]
        if joined:
            opening.append(Node("name", tokens[head].start + 1, tokens[head].end, joined))
        return operand, opening

    def after_operand(self, i: int) -> int:
        """The position after a name or a bracket, with its subscript and arguments."""
        if self.tokens[i].kind == "name":
            i += 2 if self.tokens[i + 1].kind == "subscript" else 1
        return self.partners[i] + 1 if i in self.partners else i
