"""Jet calculus in plain SymPy, on the strings of the JSON output. It shares no library code."""

import re

import sympy as sp

FUNCTIONS = {"sqrt": sp.sqrt, "I": sp.I}


def read(value):
    """An ``expr`` string, or a ring element by way of one, with every name a symbol."""
    text = value if isinstance(value, str) else value.render("python")
    names = {name: sp.Symbol(name) for name in re.findall(r"[A-Za-z]\w*", text)}
    return sp.sympify(text, locals=names | FUNCTIONS)


def is_zero(expression):
    expanded = sp.expand(expression)
    return expanded == 0 or sp.expand(sp.numer(sp.together(expanded))) == 0


def proportional(first, second):
    """Whether the quotient is a nonzero number or a function of the symbols in neither jet."""
    ratio = sp.cancel(sp.expand(first) / sp.expand(second))
    return ratio != 0 and not any(re.match(r"[uvwh](_|$|bar)", s.name) for s in ratio.free_symbols)


class Jets:
    """Total derivatives on symbols named like ``u_3xy``."""

    def __init__(self, fields):
        self.fields = list(fields)

    def parts(self, symbol):
        """The field of a jet and its derivatives, one letter each; None for other symbols."""
        field, _, subscript = symbol.name.partition("_")
        if field not in self.fields:
            return None
        steps = re.findall(r"(\d*)([a-z])", subscript)
        return field, "".join(letter * int(count or 1) for count, letter in steps)

    def jet(self, field, letters):
        counts = [(v, letters.count(v)) for v in sorted(set(letters), key=lambda v: (v == "t", v))]
        subscript = "".join(v * k if k < 3 else f"{k}{v}" for v, k in counts)
        return sp.Symbol(f"{field}_{subscript}" if subscript else field)

    def jets(self, expression):
        found = ((s, self.parts(s)) for s in sorted(expression.free_symbols, key=str))
        return [(s, *parts) for s, parts in found if parts]

    def d(self, expression, letters):
        expression = sp.sympify(expression)
        for v in letters:
            chain = (
                expression.diff(s) * self.jet(field, old + v)
                for s, field, old in self.jets(expression)
            )
            expression = sp.expand(expression.diff(sp.Symbol(v)) + sp.Add(*chain))
        return expression

    def euler(self, expression, field):
        return sp.expand(
            sp.Add(
                *(
                    (-1) ** len(letters) * self.d(expression.diff(s), letters)
                    for s, name, letters in self.jets(expression)
                    if name == field
                )
            )
        )

    def frechet(self, expression, direction):
        parts = (
            expression.diff(s) * self.d(direction[field], letters)
            for s, field, letters in self.jets(expression)
        )
        return sp.expand(sp.Add(*parts))


class Solutions(Jets):
    """Jets on the solutions of a system, solved for the jets ``leading`` (by default u_t)."""

    def __init__(self, equation, leading=None):
        """``equation`` is an `Equation`: only its printed form and field names are used."""
        super().__init__(equation.fields)
        self.expressions = [read(part.partition("=")[0]) for part in str(equation).split(";")]
        tops = [sp.Symbol(name) for name in leading or [f"{f}_t" for f in self.fields]]
        (self.solved,) = sp.solve(self.expressions, tops, dict=True)

    def reduce(self, expression):
        """Eliminate the leading jets and their derivatives."""
        while True:
            images = {}
            for s, field, letters in self.jets(expression):
                for top, value in self.solved.items():
                    name, needed = self.parts(top)
                    if name == field and all(letters.count(v) >= needed.count(v) for v in needed):
                        rest = letters
                        for v in needed:
                            rest = rest.replace(v, "", 1)
                        images[s] = self.d(value, rest)
            if not images:
                return expression
            expression = sp.expand(expression.xreplace(images))

    def conserves(self, law):
        total = self.d(read(law.density), "t")
        total += sp.Add(*(self.d(read(value), v) for v, value in law.flux.items()))
        return is_zero(self.reduce(total))

    def admits(self, symmetry):
        direction = {field: read(value) for field, value in symmetry.components.items()}
        return all(is_zero(self.reduce(self.frechet(e, direction))) for e in self.expressions)
