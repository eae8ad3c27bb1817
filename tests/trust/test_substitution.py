"""Computing with symbolic parameters and then substituting agrees with substituting first."""

from fractions import Fraction

import pytest

import integrability as ig

FAMILIES = {
    "u_t + a u u_x + b u^2 u_x + u_3x": [(2, -3), (0, 1), (1, 0)],
    "u_t + a u^2 u_x + b u_x u_xx + 5 u u_3x + u_5x": [(5, 5), (Fraction(15, 2), 10), (1, 7)],
    "u_t = a u_3x + 3 u u_x - b v v_x; v_t = -v_3x - 3 u v_x": [(Fraction(1, 2), 6), (2, 1)],
    "u_t + u u_x + a u_xx + b u_3x": [(0, 1), (1, 0), (3, -2)],
}
GARDNER, KDV = next(iter(FAMILIES)), "u_t + a u u_x + b u_3x"


def at(value, values):
    return value.substitute({name: v for name, v in values.items() if name in value.ring.names})


def admitted(text, generic):
    """The special equations at which the stated assumptions hold."""
    points = [dict(zip("ab", point, strict=True)) for point in FAMILIES.get(text, [(2, -3)])]
    points = [values for values in points if all(at(factor, values) for factor in generic.nonzero)]
    assert points
    return [(values, ig.Equation(text, values=values)) for values in points]


@pytest.mark.parametrize("text", FAMILIES)
def test_conservation_laws(text):
    generic = ig.conservation_laws(text, max_rank=6)
    for values, special in admitted(text, generic):
        assert len(ig.conservation_laws(special, max_rank=6)) == len(generic)
        for law in generic:
            check = ig.verify_density(special, at(law.density, values), at(law.flux["x"], values))
            assert check.holds and not check.trivial


@pytest.mark.parametrize("text", FAMILIES)
def test_symmetries(text):
    generic = ig.symmetries(text, max_rank=9)
    for _, special in admitted(text, generic):
        assert len(ig.symmetries(special, max_rank=9)) == len(generic)
        assert all(ig.verify_symmetry(special, found).holds for found in generic)


@pytest.mark.parametrize("text", [GARDNER, "u_t + u u_x + a u_xx + b u_3x"])
@pytest.mark.parametrize("method", [ig.recursion_operators, ig.hamiltonian_structures])
def test_operators(method, text):
    generic = method(text)
    for values, special in admitted(text, generic):
        assert len(method(special)) == len(generic)
        verify = ig.verify_recursion if method is ig.recursion_operators else ig.verify_hamiltonian
        for found in generic:
            assert verify(special, found.matrix.map_coefficients(lambda c, v=values: at(c, v)))


def test_painleve_coefficients():
    (generic,) = (test := ig.painleve(KDV, kruskal=True)).branches
    for values, special in admitted(KDV, test):
        (branch,) = ig.painleve(special, kruskal=True).branches
        assert branch.coefficients["u"] == tuple(at(c, values) for c in generic.coefficients["u"])
        assert branch.passes and branch.resonances == generic.resonances


def test_lax_pairs_bilinear_forms_and_maps():
    ((values, special),) = admitted(KDV, pairs := ig.lax_pairs(KDV, order=2))
    assert [p.L.map_coefficients(lambda c: at(c, values)) for p in pairs] == [
        p.L for p in ig.lax_pairs(special, order=2)
    ]
    ((generic,), (form,)) = ig.bilinear_forms(KDV), ig.bilinear_forms(special)
    assert at(generic.substitution["u"], values) == form.substitution["u"]
    maps = ig.miura_maps("w_t + w_x^2 + b w_3x", KDV)
    source = ig.Equation(maps.equation, values={"b": values["b"]})
    assert len(ig.miura_maps(source, special)) == len(maps) > 0
    assert all(ig.verify_map(source, special, found) for found in maps)


@pytest.mark.parametrize("method", [ig.traveling_waves, lambda e: ig.solitons(e, 2)])
def test_solutions(method):
    ((_, special),) = admitted(KDV, generic := method(KDV))
    assert len(method(special)) == len(generic) > 0
    assert all(ig.verify_solution(special, solution).holds for solution in generic)
