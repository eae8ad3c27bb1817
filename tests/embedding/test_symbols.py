"""SymEngine and SymPy expressions go in, and come out in the caller's own symbols."""

import pickle

import pytest
import symengine
import sympy
from sympy.core.function import AppliedUndef

import integrability as ig
from cas_core.conversion import to_sympy
from tests.embedding.samples import SAMPLES, formulas_in, sample


class Caller:
    """Writes equations in symbols with assumptions, and functions that take time first."""

    def __init__(self):
        self.own = {}

    def __call__(self, text):
        equation = ig.Equation(text)
        ring = equation.ring
        names = {name: sympy.Symbol(name, real=True) for name in ring.variables + ring.parameters}
        self.own |= names
        images = {sympy.Symbol(name): symbol for name, symbol in names.items()}
        for name in (*ring.fields, *ring.functions):
            arguments = [names[v] for v in ring.functions.get(name, ring.variables)[::-1]]
            self.own[name] = sympy.Function(name)(*arguments)
        for name, bar in equation.conjugates.items():
            self.own[bar] = sympy.conjugate(self.own[name])
        for jet in (jet for side in equation.expressions for jet in side.jets()):
            steps = [(names[variable], count) for variable, count in jet.derivatives]
            function = self.own[jet.field]
            images[sympy.Symbol(str(jet))] = function.diff(*steps) if steps else function
        written = equation.expressions[: len(ring.fields) - len(equation.conjugates)]
        return [to_sympy(side, plain=True).xreplace(images) for side in written]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_formula_comes_back_in_the_callers_symbols(name):
    caller = Caller()
    result = SAMPLES[name](caller)
    assert result == sample(name) == ig.loads(result.to_json())
    copy = pickle.loads(pickle.dumps(result))
    for place, formula in dict(formulas_in(copy)).items():
        expression = formula.to_sympy()
        for symbol in expression.free_symbols:
            assert caller.own.get(symbol.name, symbol) == symbol, place
        for function in expression.atoms(AppliedUndef):
            assert caller.own.get(function.name, function) == function, place


@pytest.fixture(params=[sympy, symengine], ids=lambda library: library.__name__)
def odd(request):
    """KdV in names that the library must spell otherwise."""
    library = request.param
    x, t, a = library.Symbol("ξ"), library.Symbol("t"), library.Symbol("a'")
    u = library.Function("η")(t, x)
    return library, u, x, t, a, u.diff(t) + a * u * u.diff(x) + u.diff(x, x, x)


def converted(formula, library):
    return getattr(formula, f"to_{library.__name__}")()


def test_a_law_is_conserved_in_the_callers_own_calculus(odd):
    library, u, x, t, _, kdv = odd
    (law,) = ig.conservation_laws(kdv, rank=4)
    density, (flux,) = converted(law.density, library), law.flux.values()
    assert (density.diff(t) + converted(flux, library).diff(x) - 2 * u * kdv).expand() == 0
    assert ig.verify_density(kdv, density, converted(flux, library)).holds


@pytest.mark.parametrize(
    "method", [lambda e: ig.traveling_waves(e, method="sech"), lambda e: ig.solitons(e, 1)]
)
def test_a_solution_comes_out_and_goes_back_in(odd, method):
    library, u, x, t, a, kdv = odd
    (form,) = method(kdv)[0].fields.values()
    wave = converted(form, library)
    assert {x, t, a} <= wave.free_symbols
    assert ig.verify_solution(kdv, wave).holds and ig.verify_solution(kdv, {u: wave}).holds
    assert not ig.verify_solution(kdv, 2 * wave).holds
    assert converted(form.diff(x), library) != 0
    assert a not in converted(form.substitute({a: 6}), library).free_symbols


def test_setting_a_parameter_keeps_the_other_symbols(odd):
    library, u, x, _, a, kdv = odd
    for equation in (ig.Equation(kdv, values={a: 6}), ig.Equation(ig.Equation(kdv), values={a: 6})):
        (found,) = ig.symmetries(equation, rank=5)
        (component,) = found.components.values()
        assert converted(component, library) == u.diff(x, x, x) + 6 * u * u.diff(x)
        assert ig.verify_symmetry(equation, u.diff(x, x, x) + a * u * u.diff(x)).holds


def test_symbols_name_the_options(odd):
    library, u, x, t, a, kdv = odd
    assert ig.weights(ig.Equation(kdv, weights={u: 1})).summary().startswith("eta: 1")
    fifth = kdv + u.diff(x, x, x, x, x)
    assert len(ig.conservation_laws(fifth, rank=4, classify=[a])) == 1
    assert len(ig.conservation_laws(fifth, rank=4, classify=a)) == 1
    wave = 12 / a * library.sech(x - 4 * t) ** 2
    assert ig.verify_solution(kdv, wave, values={a: 3}).holds


def test_constants_that_the_caller_brings_come_back():
    k, x, t = sympy.symbols("k x t", positive=True)
    kdv = "u_t + 6 u u_x + u_3x = 0"
    wave = 2 * k**2 * sympy.sech(k * x - 4 * k**3 * t) ** 2
    assert ig.verify_solution(kdv, wave).fields["u"].to_sympy() == wave
    assert k in ig.solitons(kdv, 1, wave_numbers=[k])[0].fields["u"].to_sympy().free_symbols


def test_a_function_can_be_set():
    x, t = sympy.symbols("x t")
    u, a = sympy.Function("u")(x, t), sympy.Function("a")(t)
    equation = ig.Equation(u.diff(t) + u * u.diff(x) + u.diff(x, 3) + a * u, values={a: 1 / t})
    assert ig.verify_density(equation, t * u).holds
    assert ig.verify_solution(equation, 1 / t).holds


def test_a_carried_solution_is_in_the_callers_symbols():
    x, t = sympy.symbols("x t", real=True)
    u, w = sympy.Function("u")(x, t), sympy.Function("w")(x, t)
    source = w.diff(t) - w.diff(x, 3) - 3 * w.diff(x) ** 2
    target = u.diff(t) - u.diff(x, 3) - 6 * u * u.diff(x)
    (slope,) = ig.miura_maps(source, target)
    assert slope.carry(2 / x).fields["u"].to_sympy() == -2 / x**2
    assert ig.verify_map(source, target, {u: w.diff(x)}).holds
