"""Substituting a JSON solution into its equation with SymPy and mpmath alone."""

import random
import re

import mpmath
import sympy

FUNCTIONS = {"exp", "sqrt", "I", "False"}


def read(text):
    """An ``expr`` of a JSON document, with every name a symbol."""
    names = set(re.findall(r"[A-Za-z]\w*", text)) - FUNCTIONS
    return sympy.sympify(text, {name: sympy.Symbol(name) for name in names})


def function(text, values, variables):
    """The formula as an mpmath function of the variables."""
    formula = read(text).xreplace({sympy.Symbol(name): v for name, v in values.items()})
    return sympy.lambdify(sympy.symbols(variables), formula, "mpmath", cse=True)


def orders(subscript, variables):
    counts = dict.fromkeys(variables, 0)
    for count, variable in re.findall(r"(\d*)([a-z])", subscript):
        counts[variable] += int(count or 1)
    return list(counts.values())


def generic_values(document, solution, **fixed):
    """Unremarkable values of all constants, which satisfy the solution's conditions."""
    draw = random.Random(5)
    names = [*document["equation_reading"]["parameters"], *solution["free"]]
    values = {name: sympy.Rational(draw.randint(20, 90), 101) for name in names}
    values |= {name: sympy.S(value) for name, value in fixed.items()}
    if conditions := [read(text) for text in solution["conditions"]]:
        symbols = sorted(set().union(*(c.free_symbols for c in conditions)), key=str)
        unknowns = symbols[: len(conditions)]
        known = {s: values[s.name] for s in symbols if s not in unknowns}
        roots = sympy.solve([c.xreplace(known) for c in conditions], unknowns, dict=True)
        values |= {s.name: value for s, value in roots[0].items()}
    return values


def relative_residual(document, solution, **fixed):
    """The largest residual of an equation over its largest term, at a point near the collision."""
    values = generic_values(document, solution, **fixed)
    variables = solution["variables"]
    with mpmath.workdps(60):
        point = [mpmath.mpf(3 + 2 * i) / 23 for i in range(len(variables))]
        fields = {u: function(text, values, variables) for u, text in solution["fields"].items()}
        assert any(
            abs(mpmath.diff(u, point, orders(variables[0], variables))) > 1e-20
            for u in fields.values()
        )
        worst = 0
        for side in document["equation"].split(";"):
            equation = sympy.expand(read(side.replace("= 0", "")))
            numbers = {}
            for symbol in equation.free_symbols:
                field, _, subscript = symbol.name.partition("_")
                if field in fields:
                    numbers[symbol] = mpmath.diff(
                        fields[field], point, orders(subscript, variables)
                    )
                else:
                    numbers[symbol] = values[symbol.name]
            terms = [sympy.N(t.xreplace(numbers), 60) for t in sympy.Add.make_args(equation)]
            size = max(abs(complex(term)) for term in terms)
            worst = max(worst, abs(complex(sympy.expand(sum(terms)))) / size if size else 0)
    return worst


def assert_solves(result, **fixed):
    document = result if isinstance(result, dict) else result.to_dict()
    assert document["solutions"]
    for solution in document["solutions"]:
        assert relative_residual(document, solution, **fixed) < 1e-40
