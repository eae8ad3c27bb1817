"""Published conservation laws and symmetries, and substitution in SymPy."""

import pytest

import integrability as ig
from tests.known import KNOWN, having
from tests.oracle import Jets, Solutions, is_zero, proportional, read

# Hereman and Göktaş (2024), for u_t + alpha u u_x + beta u^2 u_x + u_3x = 0.
GARDNER_LAWS = [
    ("u", "alpha*u**2/2 + beta*u**3/3 + u_xx"),
    ("u**2", "2*alpha*u**3/3 + beta*u**4/2 - u_x**2 + 2*u*u_xx"),
    (
        "alpha*u**3 + beta*u**4/2 - 3*u_x**2",
        "3*alpha**2*u**4/4 + alpha*beta*u**5 + beta**2*u**6/3 - 6*alpha*u*u_x**2"
        " - 6*beta*u**2*u_x**2 + 3*alpha*u**2*u_xx + 2*beta*u**3*u_xx + 3*u_xx**2 - 6*u_x*u_3x",
    ),
]
GARDNER_SYMMETRIES = [
    "u_x",
    "alpha*u*u_x + beta*u**2*u_x + u_3x",
    "u_5x + 5*(alpha*u + beta*u**2)*u_3x/3 + 10*alpha*u_x*u_xx/3 + 20*beta*u*u_x*u_xx/3"
    " + 5*beta*u_x**3/3 + 5*alpha**2*u**2*u_x/6 + 5*alpha*beta*u**3*u_x/3 + 5*beta**2*u**4*u_x/6",
]


def test_the_laws_of_gardner():
    for law, (density, flux) in zip(ig.conservation_laws("gardner"), GARDNER_LAWS, strict=True):
        assert proportional(read(law.density), read(density))
        assert is_zero(read(law.density) * read(flux) - read(law.flux["x"]) * read(density))


def test_the_symmetries_of_gardner():
    for found, expected in zip(ig.symmetries("gardner"), GARDNER_SYMMETRIES, strict=True):
        assert is_zero(read(found.components["u"]) - read(expected))


def test_the_fifth_order_flow_has_gardner_as_a_symmetry():
    (found,) = ig.symmetries(f"u_t = {GARDNER_SYMMETRIES[2]}", rank=4)
    assert is_zero(read(found.components["u"]) - read(GARDNER_SYMMETRIES[1]))


@pytest.mark.parametrize("name", having("max_rank"))
def test_known_ranks(name):
    entry = KNOWN[name]
    equation = ig.Equation(entry["equation"])
    laws = ig.conservation_laws(equation, max_rank=entry["max_rank"])
    symmetries = ig.symmetries(equation, max_rank=entry["max_rank"])
    assert [str(law.rank) for law in laws] == entry["density_ranks"]
    assert [str(symmetry.rank) for symmetry in symmetries] == entry["symmetry_ranks"]
    solutions = Solutions(equation)
    assert all(map(solutions.conserves, laws[:3])) and all(map(solutions.admits, symmetries[:3]))
    assert all(
        any(Jets(equation.fields).euler(read(law.density), f) for f in equation.fields)
        for law in laws[:3]
    )
    assert (
        list(ig.conservation_laws(equation, max_rank=entry["max_rank"], method="general")) == laws
    )
    assert list(ig.symmetries(equation, max_rank=entry["max_rank"], method="general")) == symmetries


def test_the_oracle_rejects_a_misprint():
    (law,) = ig.conservation_laws("kdv", rank=4)
    wrong = ig.ConservationLaw(rank=law.rank, density=law.density, flux={"x": -law.flux["x"]})
    assert not Solutions(ig.Equation("kdv")).conserves(wrong)


def test_term_counts_at_high_rank():
    (law,) = ig.conservation_laws("kdv", rank=30)
    (symmetry,) = ig.symmetries("kdv", rank=31)
    assert (len(law.density), len(law.flux["x"]), len(symmetry.components["u"])) == (192, 684, 1238)


def test_numeric_coefficients_need_no_parameter_from_the_user():
    numeric = ig.conservation_laws("u_t + 6 u u_x + 6 u^2 u_x + u_3x", max_rank=6)
    symbolic = ig.conservation_laws("gardner", max_rank=6)
    values = {"alpha": 6, "beta": 6}
    assert [law.density for law in numeric] == [law.density.substitute(values) for law in symbolic]
    assert "aux" not in numeric.to_json()


def test_weight_zero_is_searched_under_a_degree_bound():
    found = ig.symmetries("potential_mkdv", max_rank=7)
    assert [symmetry.rank for symmetry in found] == [1, 3, 5, 7]
    assert "degree up to 4 in u" in found.searched and "constant shift" in str(found)
    # Every function of u is a density of this equation, so the bound is what limits them.
    hopf = ig.Equation("u_t = u u_x", weights={"u": 0})
    assert [len(ig.conservation_laws(hopf, rank=0, degree=d)) for d in (2, 6)] == [2, 6]


def test_two_weighted_parameters():
    equation = ig.Equation("u_t + a u u_x + b u^2 u_x + u^3 u_x + u_3x")
    laws = ig.conservation_laws(equation, max_rank=6)
    assert [str(law.rank) for law in laws] == ["2/3", "4/3", "10/3"]
    assert all(map(Solutions(equation).conserves, laws)) and "Special ratios" in str(laws)


def test_parameters_in_denominators():
    equation = ig.Equation("c u_t + u u_x/(a - 1) + u_3x")
    laws = ig.conservation_laws(equation, max_rank=8)
    assert len(laws) == 4 and all(map(Solutions(equation).conserves, laws))
    assert {"a - 1", "c"} <= set(map(str, laws.nonzero))


def test_a_source_term_goes_into_the_flux():
    equation = ig.Equation("u_t = u_xx + 2 u u_x + 1")
    (law,) = ig.conservation_laws(equation, max_rank=3)
    assert Solutions(equation).conserves(law)


def test_finding_nothing_is_a_result(command):
    status, out, _ = command("conslaws", "kdv", "--rank", "7/2")
    assert status == 0 and "Found no conservation laws. Searched: rank 7/2." in out
