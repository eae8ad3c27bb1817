import pytest
import sympy as sp

import integrability as ig
from tests.known import KNOWN
from tests.oracle import Solutions, is_zero, read

FIFTH = KNOWN["fifth_order_family"]


def point(item, **given):
    """The parameter values that the conditions of a result leave, once some are given."""
    equations = [read(c) for c in item.conditions] + [read(n) - v for n, v in given.items()]
    (solution,) = sp.solve(equations, dict=True)
    return {str(name): str(value) for name, value in solution.items()}


def substituted(item, values):
    numbers = {name: ig.Equation("kdv").expression(value) for name, value in values.items()}
    if isinstance(item, ig.Symmetry):
        components = {f: value.substitute(numbers) for f, value in item.components.items()}
        return ig.Symmetry(rank=item.rank, components=components)
    flux = {x: value.substitute(numbers) for x, value in item.flux.items()}
    return ig.ConservationLaw(rank=item.rank, density=item.density.substitute(numbers), flux=flux)


@pytest.mark.parametrize("rank", FIFTH["density_conditions"])
def test_densities_of_the_fifth_order_family(rank):
    laws = ig.conservation_laws(FIFTH["equation"], rank=rank, classify="a,b,c")
    assert [[read(c) for c in law.conditions] for law in laws] == [
        [read(condition)] for condition in FIFTH["density_conditions"][rank]
    ]
    for law in laws:
        values = point(law, c=3, **{"b" if "a" in str(law.conditions) else "a": 7})
        special = ig.Equation(FIFTH["equation"], values=values)
        assert Solutions(special).conserves(substituted(law, values))


def test_the_three_integrable_fifth_order_equations():
    found = ig.symmetries(FIFTH["equation"], rank=9, classify="a,b,c")
    points = [point(symmetry, c=10) for symmetry in found]
    assert {(p["a"], p["b"]) for p in points} == {("30", "20"), ("20", "10"), ("20", "25")}
    for symmetry, values in zip(found, points, strict=True):
        special = ig.Equation(FIFTH["equation"], values=values)
        assert Solutions(special).admits(substituted(symmetry, values))


def test_the_three_integrable_seventh_order_equations():
    found = ig.symmetries("seventh_order_family", rank=13, classify=list("abcdefg"))
    ratios = {tuple(point(symmetry, g=14)[name] for name in "abcdef") for symmetry in found}
    lax = ("140", "70", "280", "70", "70", "42")
    sawada_kotera = ("224/3", "28", "168", "56", "42", "28")
    kaup_kupershmidt = ("224/3", "70", "252", "56", "84", "49")
    assert ratios == {lax, sawada_kotera, kaup_kupershmidt}


def test_the_coupled_kdv_system(command):
    system = "u_t = a(6 u u_x + u_3x) - 2 v v_x; v_t = -3 u v_x - v_3x"
    document = command("conslaws", system, "--rank", "8", "--classify", "a", "--json").json
    (law,) = document["laws"]
    assert (law["conditions"], law["nonzero"]) == (["2*a - 1"], ["a"])
    assert "taken as nonzero" in " ".join(document["notes"])


def test_zero_is_considered_only_when_allowed():
    damped = "u_t + 6 u u_x + u_3x + a u"
    assert not ig.conservation_laws(damped, rank=4, classify="a")
    (law,) = ig.conservation_laws(damped, rank=4, classify="a", allow_zero=True)
    assert [str(c) for c in law.conditions] == ["a"] and not law.nonzero


def test_a_generic_result_is_not_repeated_in_special_cases():
    family = "u_t + a u u_x + b u^2 u_x + c u^3 u_x + u_3x"
    laws = ig.conservation_laws(family, max_rank=4, classify="a,b,c", allow_zero=True)
    assert [(str(law.rank), law.conditions) for law in laws][:3] == [
        ("2/3", ()),
        ("4/3", ()),
        ("10/3", ()),
    ]
    assert all(law.conditions for law in laws[3:])


def test_a_condition_with_irrational_solutions():
    equation = "u_t + (a^2 - 2) u_x u_xx + u^2 u_x + u_5x"
    laws = ig.conservation_laws(equation, rank=4, classify="a")
    roots = [sp.solve(read(law.conditions[0]))[0] for law in laws]
    assert len(roots) == 2 and is_zero(sum(roots)) and is_zero(roots[0] ** 2 - 2)


def test_classification_in_two_space_variables():
    equation = "u_t + u u_x + u_3x + u_xyy + (a - 3) u_yy"
    (law,) = ig.conservation_laws(equation, rank=4, classify="a")
    assert [str(c) for c in law.conditions] == ["a - 3"] and str(law.density) == "u^2"


def test_classification_of_multipliers():
    b_family = "u_t - u_xxt + (b + 1) u u_x = b u_x u_xx + u u_3x"
    laws = ig.conservation_laws(b_family, rank=2, classify="b")
    # The energy of Camassa-Holm, and (u - u_xx)^(1/b) where that is quadratic.
    assert [(str(*law.conditions), str(law.density)) for law in laws] == [
        ("b - 2", "u_x^2 + u^2"),
        ("2*b - 1", "u_xx^2 + 2*u_x^2 + u^2"),
    ]
