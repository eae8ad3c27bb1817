"""The Painlevé test of one equation in u(x, t), in plain SymPy.

The steps are those of the library: exponent, leading coefficients, resonances, the series about
Kruskal's manifold up to the last resonance, the first coefficients for a general manifold, and
the constraints of the truncated series. The series is substituted once and solved level by level.
"""

import sympy as sp

x, t, z, r, alpha = sp.symbols("x t z r exponent")
g, psi = sp.Function("g")(x, t), sp.Function("psi")(t)


def substituted(equation, series, gradient):
    """The equation at a series in z, which stands for the manifold function."""

    def derivative(value, variable):
        return sp.expand(value.diff(variable) + gradient[variable] * value.diff(z))

    jets = [series]

    def u(order):
        while len(jets) <= order:
            jets.append(derivative(jets[-1], x))
        return jets[order]

    return sp.expand(equation(u, derivative(series, t)))


KRUSKAL = {x: 1, t: -psi.diff(t)}
GENERAL = {x: g.diff(x), t: g.diff(t)}


def exponent_of(equation):
    """The negative integer for which two terms of lowest order balance."""
    terms = sp.Add.make_args(equation(lambda n: z ** (alpha - n), z ** (alpha - 1)))
    orders = {sp.expand(sp.powsimp(term).as_independent(z)[1].as_base_exp()[1]) for term in terms}
    ties = {root for a in orders for b in orders for root in sp.solve(a - b, alpha)}
    for root in sorted(ties):
        values = sorted(order.subs(alpha, root) for order in orders)
        if root.is_integer and root < 0 and values[0] == values[1]:
            return int(root), int(values[0])
    raise ValueError("no balance")


def unknowns(count, arguments):
    return [sp.Function(f"u{k}")(*arguments) for k in range(count)]


def orders(equation, coefficients, exponent, lowest, gradient):
    """The coefficient of each power of z, from the lowest on."""
    series = sum(c * z ** (exponent + k) for k, c in enumerate(coefficients))
    collected = sp.collect(substituted(equation, series, gradient), z, evaluate=False)
    return [collected.get(z**power, sp.S.Zero) for power in range(lowest, len(coefficients))]


def solved(equations, coefficients, leading):
    """The values of the coefficients, and the compatibility conditions."""
    values, conditions = {coefficients[0]: leading}, []
    for unknown, equation in zip(coefficients[1:], equations[1:], strict=False):
        equation = sp.expand(equation.subs(values).doit())
        if slope := equation.coeff(unknown):
            values[unknown] = sp.expand(-equation.subs(unknown, 0) / slope)
        else:
            conditions.append(equation)
    return [values.get(unknown, unknown) for unknown in coefficients], conditions


def painleve(equation, general_terms):
    """For each branch: resonances, whether it passes, general coefficients and constraints.

    ``equation(u, u_t)`` is the left side, where ``u(n)`` is the n-th derivative in x.
    """
    exponent, lowest = exponent_of(equation)
    c, epsilon = sp.symbols("c epsilon")
    dominant = substituted(equation, c * z**exponent, KRUSKAL).coeff(z, lowest)
    perturbed = substituted(equation, c * z**exponent + epsilon * z ** (exponent + r), KRUSKAL)
    indicial = sp.expand(sp.powsimp(sp.expand(perturbed.coeff(epsilon) / z**r))).coeff(z, lowest)
    leading = [root for root in sp.solve(dominant, c) if root]
    resonances = [sorted(sp.solve(indicial.subs(c, root), r)) for root in leading]
    simple = unknowns(max(map(max, resonances)) + 1, [t])
    general = unknowns(general_terms, [x, t])
    simple_orders = orders(equation, simple, exponent, lowest, KRUSKAL)
    general_orders = orders(equation, general, exponent, lowest, GENERAL)
    cut = orders(equation, general[: 1 - exponent], exponent, lowest, GENERAL)[:-lowest]
    branches = []
    for root, found in zip(leading, resonances, strict=True):
        _, conditions = solved(simple_orders, simple[: found[-1] + 1], root)
        values, more = solved(general_orders, general, root * g.diff(x) ** -exponent)
        pole = dict(zip(general[:-exponent], values, strict=False))
        constraints = [sp.expand(value.subs(pole).doit()) for value in cut]
        branches.append((found, not any([*conditions, *more]), values, constraints))
    return branches
