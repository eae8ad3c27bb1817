"""The series, substituted into the equation in plain SymPy."""

import pytest
import sympy as sp

import integrability as ig
from integrability.singularities.truncation import leading_behaviours
from tests.oracle import Jets, is_zero, read
from tests.painleve.equations import DSW, NLS

x, t, z = sp.symbols("x t z")


def test_gardner_expansion_of_hereman_and_goktas():
    test = ig.painleve("gardner")
    alpha, beta, g_x, g_t, g_xx, g_3x = sp.symbols("alpha beta g_x g_t g_xx g_3x")
    root = -sp.sqrt(-6 * beta) / beta  # √(−6/β) for β < 0
    top = 4 * beta * g_x * g_t - alpha**2 * g_x**2 - 6 * beta * g_xx**2 + 4 * beta * g_x * g_3x
    for sign, branch in zip((-1, 1), test.branches, strict=True):
        expected = [
            sign * root * g_x,
            -alpha / (2 * beta) - sign * root * g_xx / (2 * g_x),
            sign * top / (4 * beta * sp.sqrt(-6 * beta) * g_x**3),
            *sp.symbols("u3 u4"),
        ]
        found = map(read, branch.coefficients["u"])
        assert all(sp.simplify(a - b) == 0 for a, b in zip(found, expected, strict=True))
        assert (branch.resonances, branch.free) == ((-1, 3, 4), ("u3", "u4"))
    assert list(map(str, test.nonzero)) == ["beta"]


def with_functions(value, functions):
    """A printed value with explicit functions in place of the named ones and their jets."""
    expression = read(value)
    images = {
        symbol: functions[name].diff(*map(sp.Symbol, letters)) if letters else functions[name]
        for symbol, name, letters in Jets(functions).jets(expression)
    }
    return expression.xreplace(images)


def residuals(equation, fields):
    return [with_functions(expression, fields) for expression in equation.expressions]


def order_on_a_line(expression, g):
    """The order of the zero or pole at x = 1 on the line t = 1, which lies on g = 0."""
    assert g.subs({x: 1, t: 1}) == 0
    above, below = sp.fraction(sp.together(expression.subs(t, 1).subs(x, 1 + z)))
    above, below = (sp.Poly(sp.expand(part), z) for part in (above, below))
    return sp.oo if above.is_zero else above.monoms()[-1][0] - below.monoms()[-1][0]


@pytest.mark.parametrize(
    ("equation", "kruskal", "terms", "lowest"),
    [
        ("u_t + 6 u u_x + u_3x", False, 4, [-5]),
        ("burgers", False, 4, [-3]),
        ("u_t + 6 u u_x + u_3x + u/(2 t)", True, 8, [-5]),
        ("u_t - x u_x/t + 6 u u_x/t + u_3x/t^3", True, 7, [-5]),
        ("sawada_kotera", True, 11, [-7]),
        (NLS, True, 5, [-3, -3]),
        (DSW, True, 5, [-3, -4]),
    ],
)
def test_series_solves_the_equation_to_its_order(equation, kruskal, terms, lowest):
    test = ig.painleve(equation, kruskal=kruskal, terms=terms)
    branch = test.branches[0]
    functions = {name: k + t + (0 if kruskal else x) for k, name in enumerate(branch.free)}
    # With this ψ, the algebraic function w1 = √(−ψ_t) is t.
    functions |= {"psi": (4 - t**3) / 3, "w1": t, "g": x**2 + t - 2}
    assert all(is_zero(with_functions(r, functions)) for r in branch.relations)
    g = with_functions(branch.manifold, functions)
    fields = {
        u: sum(
            with_functions(c, functions) * g ** (read(branch.exponents[u]) + k)
            for k, c in enumerate(coefficients)
        )
        for u, coefficients in branch.coefficients.items()
    }
    assert all(len(coefficients) == terms for coefficients in branch.coefficients.values())
    for residual, order in zip(residuals(test.equation, fields), lowest, strict=True):
        assert order_on_a_line(residual, g) >= order + terms


@pytest.mark.parametrize(
    ("equation", "g"), [("u_t + 6 u u_x + u_3x", 1 + sp.exp(x - t)), ("burgers", x**2 + 2 * t)]
)
def test_backlund_transformation_gives_a_solution(equation, g):
    test = ig.painleve(equation)
    truncation = test.branches[0].truncation
    name = str(truncation.background["u"])

    def outcome(level):
        functions = {"g": g, name: sp.sympify(level)}
        u = with_functions(truncation.fields["u"], functions)
        constraints = [with_functions(c, functions) for c in truncation.constraints]
        return all(map(is_zero, constraints)), all(map(is_zero, residuals(test.equation, {"u": u})))

    assert outcome(0) == (True, True)
    assert outcome(1) == (False, False)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("kdv", {"u": {"xx": "12/alpha"}}),
        ("burgers", {"u": {"x": "1"}}),
        ("kuramoto_sivashinsky", {"u": {"xxx": "60", "x": "60*a/19"}}),
        ("boussinesq", {"u": {"xx": "3/2"}, "v": {"xt": "3/2"}}),
        (DSW, {"u": {"xx": "3"}}),
        ("akns", {}),
    ],
)
def test_logarithmic_substitution(equation, expected):
    logarithms = ig.painleve(equation).branches[0].truncation.logarithms
    assert expected == {
        u: {"".join(term.variables): str(term.coefficient) for term in terms}
        for u, terms in logarithms.items()
    }


def test_leading_behaviours_list_every_pole():
    poles = leading_behaviours(ig.Equation("sawada_kotera"))
    assert [list(pole.logarithms["u"].values()) for pole in poles] == [[6], [12]]
    assert leading_behaviours(ig.Equation("quartic_kdv")) == []


def test_general_manifold_meets_the_same_obstruction():
    (branch,) = ig.painleve("fisher", terms=7).branches
    assert (len(branch.coefficients["u"]), branch.compatibility_at) == (7, (6,))
