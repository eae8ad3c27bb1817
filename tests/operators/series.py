"""An independent model of operators: truncated pseudo-differential series in plain SymPy."""

from functools import cache
from math import factorial, prod

import sympy as sp

TOP = 24


class Series:
    """Operators are dictionaries from the power of D_x to its coefficient, down to ``depth``."""

    def __init__(self, fields, parameters=(), depth=-3, imaginary=False):
        suffixes = ["", "_x", "_xx", *(f"_{k}x" for k in range(3, TOP))]
        names = [field + suffix for field in fields for suffix in suffixes]
        self.ring, *gens = sp.ring([*names, *parameters], sp.QQ_I if imaginary else sp.QQ)
        self.jets = [gens[i * TOP : (i + 1) * TOP] for i in range(len(fields))]
        self.names = {str(symbol): symbol for symbol in self.ring.symbols}
        self.depth, self.dx = depth, cache(self._dx)

    def read(self, value):
        text = value if isinstance(value, str) else value.render("python")
        return self.ring(sp.expand(sp.sympify(text, locals=self.names)))

    def used(self, value):
        degrees = value.degrees()
        return [(i // TOP, i % TOP) for i in range(len(self.jets) * TOP) if degrees[i] > 0]

    def _dx(self, value, times=1):
        if times != 1:
            return self.dx(self.dx(value, times - 1)) if times else value
        parts = (value.diff(self.jets[i][k]) * self.jets[i][k + 1] for i, k in self.used(value))
        return sum(parts, self.ring.zero)

    def along(self, value, flow):
        parts = (value.diff(self.jets[i][k]) * self.dx(flow[i], k) for i, k in self.used(value))
        return sum(parts, self.ring.zero)

    def euler(self, value, field):
        orders = [k for i, k in self.used(value) if i == field]
        parts = ((-1) ** k * self.dx(value.diff(self.jets[field][k]), k) for k in orders)
        return sum(parts, self.ring.zero)

    def add(self, *operators):
        total = {}
        for operator in operators:
            for k, c in operator.items():
                total[k] = total.get(k, 0) + c
        return {k: c for k, c in total.items() if c}

    def compose(self, left, right):
        """D^i c = Σ C(i, k) c_kx D^(i−k), for negative i too."""
        return self.add(
            *(
                {i + j - k: a * self.dx(b, k) * (prod(range(i - k + 1, i + 1)) // factorial(k))}
                for i, a in left.items()
                for j, b in right.items()
                for k in range(min(i + j - self.depth, i if i >= 0 else TOP) + 1)
            )
        )

    def adjoint(self, operator):
        one = self.ring.one
        return self.add(
            *(self.compose({k: -one if k % 2 else one}, {0: c}) for k, c in operator.items())
        )

    def expand(self, operator):
        data = operator.to_data(self.read)
        tails = (self.compose({-1: a}, {0: b}) for a, b in data["nonlocal"])
        return self.add(dict(enumerate(data["local"])), *tails)

    def frechet(self, value, field):
        return {k: value.diff(self.jets[i][k]) for i, k in self.used(value) if i == field}

    def defect(self, matrix, flow, source, target):
        """X_t + X A − B X, where A and B are F′ for "symmetry" and −F′* for "cosymmetry"."""
        span = range(len(flow))
        generators = {"symmetry": [[self.frechet(value, j) for j in span] for value in flow]}
        generators["cosymmetry"] = [
            [negated(self.adjoint(generators["symmetry"][j][i])) for j in span] for i in span
        ]
        x = [[self.expand(entry) for entry in row] for row in matrix]
        return [
            self.add(
                {k: self.along(c, flow) for k, c in x[i][j].items()},
                *(self.compose(x[i][k], generators[source][k][j]) for k in span),
                *(self.compose(negated(generators[target][i][k]), x[k][j]) for k in span),
            )
            for i in span
            for j in span
        ]


def negated(operator):
    return {k: -c for k, c in operator.items()}


def above(operator, order):
    """The terms that truncation has not touched."""
    return {k: c for k, c in operator.items() if k >= order}


def model(equation):
    """The series of a first-order system in t, and its right sides."""
    texts = [expression.render("python") for expression in equation.expressions]
    order = max(expression.order() for expression in equation.expressions)
    series = Series(equation.fields, equation.parameters, -2 - order, "I" in "".join(texts))
    rates = [sp.Symbol(f"{field}_t") for field in equation.fields]
    solved = sp.solve([sp.sympify(text, locals=series.names) for text in texts], rates, dict=True)
    return series, [series.ring(sp.expand(solved[0][rate])) for rate in rates]


def is_invariant(equation, matrix, source="symmetry", target="symmetry"):
    """Whether the defining equation holds down to D_x^-2."""
    series, flow = model(equation)
    return not any(above(entry, -2) for entry in series.defect(matrix, flow, source, target))
