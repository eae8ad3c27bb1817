import pytest
import sympy as sp

import integrability as ig
from tests.oracle import is_zero, read
from tests.painleve.equations import COUPLED_KDV, HENON_HEILES, LORENZ


def cases(equation, classify, **options):
    test = ig.painleve(equation, classify=classify, **options)
    for case in test.passes_if:
        values = {sp.Symbol(name): read(value) for name, value in case.values.items()}
        assert all(is_zero(read(condition).subs(values)) for condition in case.conditions)
    return sorted(", ".join(f"{k} = {v}" for k, v in c.values.items()) for c in test.passes_if)


def test_coupled_kdv():
    assert cases(COUPLED_KDV, "a") == ["a = 1/2"]


def test_fifth_order_family_has_sawada_kotera_kaup_kupershmidt_and_lax():
    assert cases("fifth_order_family", "a,b,c") == [
        "a = 3*c^2/10, b = 2*c",
        "a = c^2/5, b = 5*c/2",
        "a = c^2/5, b = c",
    ]
    assert not ig.painleve("fifth_order_family", classify="a,b,c").undecided


def test_lorenz_cases_of_segur():
    assert cases(LORENZ, "s,r,b") == ["s = 1, r = 1/9, b = 2"]
    assert cases(LORENZ, "s,r,b", allow_zero=True) == [
        "s = 1, r = 1/9, b = 2",
        "s = 1/2, r = 0, b = 1",
        "s = 1/3, b = 0",
    ]


def test_henon_heiles():
    assert cases(HENON_HEILES, "A,B,c,d") == ["A = B, c = -d", "c = -6*d"]


def test_irrational_values():
    assert cases("u_tt + a u_t + u + u^3", "a") == ["a = -3*sqrt(2)/2", "a = 3*sqrt(2)/2"]


def test_values_at_which_the_balance_changes():
    assert cases("u_t + u u_x - a u_xx + b u_3x", "a,b") == []
    assert cases("u_t + u u_x - a u_xx + b u_3x", "a,b", allow_zero=True) == ["a = 0", "b = 0"]


def test_a_family_that_passes_leaves_out_its_linear_member():
    test = ig.painleve("gardner", classify="alpha,beta", allow_zero=True)
    found = [(list(map(str, c.conditions)), list(map(str, c.nonzero))) for c in test.passes_if]
    assert found == [([], ["beta"]), (["beta"], ["alpha"])]


def test_unbounded_resonances_are_reported():
    test = ig.painleve("u_3x = 2 u u_xx - 3 u_x^2 + a (6 u_x - u^2)^2", classify="a")
    values = {read(case.values["a"]) for case in test.passes_if}
    # Chazy's class XII has a = 4/(36 - n²).
    assert {sp.Rational(4, 36 - n**2) for n in (2, 3, 4, 5, 7, 8)} <= values
    assert all(sp.sqrt(36 - 4 / a).is_integer for a in values)
    assert "only the integers" in test.undecided[0]


@pytest.mark.parametrize("options", [{"classify": "c"}, {"terms": 0}, {"terms": "many"}])
def test_bad_options(options):
    with pytest.raises(ig.InputError):
        ig.painleve("gardner", **options)
