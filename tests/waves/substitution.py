"""Checking a saved wave with SymPy and mpmath alone."""

import random
import re

import mpmath
import sympy

FUNCTIONS = {"sqrt", "exp", "tanh", "sech", "cosh", "sinh", "I", "False"}
JACOBI = sympy.symbols("sn cn dn", cls=sympy.Function)
NUMERIC = {name: lambda z, m, name=name: mpmath.ellipfun(name, z, m=m) for name in map(str, JACOBI)}


def read(text):
    """An ``expr`` of the JSON format, with every name declared a symbol."""
    names = set(re.findall(r"[A-Za-z_]\w*", text)) - FUNCTIONS
    table = {name: sympy.Symbol(name) for name in names} | {str(f): f for f in JACOBI}
    return sympy.sympify(text, locals=table)


def evaluate(expression, values):
    symbols = sorted(expression.free_symbols, key=str)
    function = sympy.lambdify(symbols, expression, [NUMERIC, "mpmath"])
    return lambda **more: function(*({**values, **more}[str(s)] for s in symbols))


def sample(document, wave, seed):
    """Random real values for the constants, moved onto the conditions if there are any."""
    generator, reading = random.Random(seed), document["equation_reading"]
    values = {
        name: mpmath.mpf(generator.uniform(0.2, 0.9) * generator.choice([1, -1, 3, -3]))
        for name in (*reading["parameters"], *wave["free"], *reading["variables"])
    }
    for modulus in (text.split()[0] for text in wave["real_if"] if re.fullmatch(r"m\d* < 1", text)):
        values[modulus] = mpmath.mpf(generator.uniform(0.1, 0.9))
    conditions = [read(text) for text in wave["conditions"]]
    conditions.sort(key=lambda condition: len(condition.free_symbols))
    if conditions:
        used = set()
        for condition in conditions:
            open_ = sorted(condition.free_symbols - used, key=str)
            open_ = [symbol for symbol in open_ if condition.is_polynomial(symbol)]
            unknown = min(open_, key=lambda symbol: sympy.degree(condition, symbol))
            used |= condition.free_symbols
            coefficients = [
                evaluate(c, values)() for c in sympy.Poly(condition, unknown).all_coeffs()
            ]
            roots = mpmath.polyroots(coefficients, maxsteps=500, extraprec=500)
            values[str(unknown)] = min(roots, key=lambda root: abs(mpmath.im(root)))
    return values


def orders(subscript, variables):
    counts = dict.fromkeys(variables, 0)
    for count, variable in re.findall(r"(\d*)([A-Za-z])", subscript):
        counts[variable] += int(count or 1)
    return tuple(counts.values())


@mpmath.workdps(40)
def relative_residual(document, wave, seed=0):
    """The largest residual of an equation at a random point, relative to its largest term."""
    values, variables = sample(document, wave, seed), document["equation_reading"]["variables"]
    fields = {name: evaluate(read(text), values) for name, text in wave["fields"].items()}
    point, worst = [values[v] for v in variables], 0
    for side in document["equation"].split(";"):
        equation, jets = read(side.strip().removesuffix("= 0")), {}
        for name in map(str, equation.free_symbols):
            field, _, subscript = name.partition("_")
            if field in fields:

                def profile(*at, function=fields[field]):
                    return function(**dict(zip(variables, at, strict=True)))

                jets[name] = mpmath.diff(profile, point, orders(subscript, variables))
        terms = [evaluate(term, values | jets)() for term in sympy.Add.make_args(equation)]
        worst = max(worst, abs(sum(terms)) / (max(map(abs, terms)) + mpmath.mpf(10) ** -15))
    return worst


def claims_real(wave, values):
    """Whether ``real_if`` holds at these values."""
    numbers = {sympy.Symbol(name): sympy.sympify(value) for name, value in values.items()}
    try:
        return all(bool(sympy.sympify(read(text)).subs(numbers)) for text in wave["real_if"])
    except TypeError:  # A side of an inequality is complex.
        return False


def is_real_and_bounded(document, wave, values):
    """Whether the fields are real along a line, and no denominator changes sign on it."""
    variables = document["equation_reading"]["variables"]
    lead = "x" if "x" in variables else variables[0]
    phase = evaluate(read(next(iter(wave["phases"].values()))), values)
    start, rate = phase(**{lead: 0}), phase(**{lead: 1}) - phase(**{lead: 0})
    if abs(mpmath.im(start)) + abs(mpmath.im(rate)) > 1e-9:
        return False
    line = [{lead: (theta - mpmath.re(start)) / mpmath.re(rate)} for theta in (0, 0.7, 30)]
    conjugates = document["equation_reading"]["conjugates"]
    partner = {**conjugates, **{bar: u for u, bar in conjugates.items()}}
    formulas = {name: read(text) for name, text in wave["fields"].items()}
    for name, formula in formulas.items():
        own, other = evaluate(formula, values), evaluate(formulas[partner.get(name, name)], values)
        if any(abs(own(**at) - mpmath.conj(other(**at))) > 1e-9 for at in line):
            return False
        for power in formula.atoms(sympy.Pow):
            if power.exp.is_negative and power.base.has(sympy.cosh):
                below = evaluate(power.base, values)
                if len({mpmath.re(below(**at)) > 0 for at in line}) > 1:
                    return False
    return True
