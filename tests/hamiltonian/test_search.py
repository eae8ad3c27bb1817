import pickle
from functools import cache

import pytest

import integrability as ig
from cas_core.operators import parse_operator_matrix
from tests.operators.series import is_invariant, model, negated

search = cache(ig.hamiltonian_structures)
COUNTS = {
    **dict.fromkeys(["mkdv", "gardner", "boussinesq", "potential_kdv"], 2),
    "u_t + 6 u u_x + 6 u^2 u_x + u_3x = 0": 2,
    **dict.fromkeys(["kdv", "akns", "nls"], 3),
    **dict.fromkeys(["quartic_kdv", "kawahara", "ito5", "sawada_kotera", "hirota_satsuma"], 1),
    **dict.fromkeys(["burgers", "kuramoto_sivashinsky", "fisher", "ibragimov_shabat"], 0),
}


def gives_the_flow(series, flow, structure):
    """Whether u_t = J δH/δu, with each D_x⁻¹ found by the homotopy formula."""

    def integral(value):
        total = series.ring.zero
        for i, k in series.used(value):
            inner = value.diff(series.jets[i][k])
            for j in range(k):
                total += series.jets[i][j] * (-1) ** (k - 1 - j) * series.dx(inner, k - 1 - j)
        count = sum(map(len, series.jets))
        result = series.ring({m: c / sum(m[:count]) for m, c in total.items()})
        assert series.dx(result) == value
        return result

    density = series.read(structure.hamiltonian)
    gradient = [series.euler(density, i) for i in range(len(flow))]
    for row, rate in zip(structure.matrix, flow, strict=True):
        under = {}
        for entry, g in zip(row, gradient, strict=True):
            data = entry.to_data(series.read)
            rate -= sum(c * series.dx(g, k) for k, c in enumerate(data["local"]))
            for a, b in data["nonlocal"]:
                for monomial, c in a.items():
                    under[monomial] = under.get(monomial, 0) + b * g * c
        if rate != sum(series.ring({m: 1}) * integral(value) for m, value in under.items()):
            return False
    return True


@pytest.mark.parametrize(("equation", "count"), COUNTS.items())
def test_structures(equation, count):
    found = search(equation)
    assert len(found) == count and not found.undecided
    assert found.bi_hamiltonian == (count > 1) and len(found.compatible) == count * (count - 1) / 2
    numeric = ig.Equation(found.equation, values=dict.fromkeys(found.equation.parameters, 3))
    series, flow = model(numeric)
    for item in search(numeric):
        assert gives_the_flow(series, flow, item)
        assert is_invariant(numeric, item.matrix, "cosymmetry", "symmetry")
        for i, row in enumerate(item.matrix):
            for j, entry in enumerate(row):
                assert series.adjoint(series.expand(entry)) == negated(
                    series.expand(item.matrix[j][i])
                )
    for item in search(numeric).symplectic:
        assert is_invariant(numeric, item.matrix, "symmetry", "cosymmetry")


@pytest.mark.parametrize(
    ("equation", "position", "operator", "density"),
    [
        ("kdv", 0, "D", "u_x^2/2 - alpha u^3/6"),
        ("kdv", 1, "D^3 + alpha/3 (u D + D u)", "-u^2/2"),
        ("mkdv", 1, "D^3 + 2/3 beta D u D^-1 u D", "-u^2/2"),
        ("gardner", 1, "D^3 + alpha/3 (u D + D u) + 2/3 beta D u D^-1 u D", "-u^2/2"),
        ("akns", 0, "[[0, 1], [-1, 0]]", "u^2 v^2 - u_x v_x"),
        ("boussinesq", 0, "[[0, D], [D, 0]]", "v^2/2 - u_x^2/6 + 4 u^3/9"),
        ("sawada_kotera", 0, "D^3 + 2 (u D + D u)", "u_x^2/2 - u^3/6"),
    ],
)
def test_published_structures(equation, position, operator, density):
    found = search(equation)
    assert found[position].matrix == parse_operator_matrix(operator, found.equation.ring)
    assert found[position].hamiltonian == found.equation.expression(density)


def test_negative_powers():
    found = search("harry_dym")
    expected = [parse_operator_matrix(t, found.equation.ring) for t in ("u^2 D u^2", "u^3 D^3 u^3")]
    assert [item.matrix for item in found] == expected and found.bi_hamiltonian
    assert found[1].hamiltonian == -1 / found.equation.ring("u")


def test_the_symplectic_operator_completes_the_recursion_operator():
    found = search("sawada_kotera")
    recursion = ig.recursion_operators("sawada_kotera", steps=0)[0].matrix
    assert found[0].matrix * found.symplectic[0].matrix == recursion


def test_a_translation_has_many_structures():
    found = ig.hamiltonian_structures("u_t = u_x", max_rank=4)
    assert len(found) > 2
    for item in found:
        assert ig.verify_hamiltonian("u_t = u_x", item.matrix, hamiltonian=item.hamiltonian)


def test_max_rank():
    found = ig.hamiltonian_structures("kdv", max_rank=3)
    assert [item.rank for item in found] == [1, 3]
    assert [item.rank for item in found.symplectic] == [-1, 1, 3]


def test_names_do_not_collide():
    found = search("f1_t + c1 f1 f1_y + d1 f1_3y = 0")
    assert len(found) == 3 and found.bi_hamiltonian and found[0].matrix.variable == "y"


@pytest.mark.parametrize("equation", ["kdv", "nls", "harry_dym", "burgers", "boussinesq_scalar"])
def test_results_reload(equation):
    found = search(equation)
    assert ig.loads(found.to_json()) == found == pickle.loads(pickle.dumps(found))


def test_command(command):
    first = command("hamiltonian", "mkdv", "--set", "beta=6", "--json").json["structures"][0]
    assert first["matrix"] == [[{"local": ["0", "1"], "nonlocal": []}]]
    assert first["hamiltonian"] == "u_x**2/2 - u**4/2"
    assert "Found no Hamiltonian structures" in command("hamiltonian", "burgers").out
    assert command("hamiltonian", "kdv", "--max-rank", "100000").status == 3
