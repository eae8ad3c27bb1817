"""The fast path finds exactly what the general path finds, on random equations."""

from contextlib import suppress

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import integrability as ig
from cas_core.spans import echelon_basis
from integrability.scaling import Candidates, scaled_system
from integrability.search.ansatz import Ansatz
from integrability.search.defects import cosymmetry_defect, over_any_ring
from integrability.search.peeling import Peeling

# Each ? takes a random coefficient. With small ones, integrable cases do come up.
FAMILIES = [
    ("u_t = ? u_3x + ? u u_x + ? u^2 u_x + ? u_x + ?", 6),
    ("u_t = u_3x + ? u u_xx + ? u_x^2 + ? u^2 u_x + ? u^4", 6),
    ("u_t = u_xx + ? u u_x + ? u^3 + ? u", 5),
    ("u_t = u_4x + ? u u_xx + ? u_x^2 + ? u^3", 9),
    ("u_t = u_5x + ? u u_3x + ? u_x u_xx + ? u^2 u_x + ? u_3x", 10),
    ("u_t = u_5x + ? u_x u_3x + ? u_xx^2 + ? u^2 u_3x + ? u u_x u_xx + ? u_x^3", 6),
    ("u_t = u_xx + ? u^2 v + ? u v^2; v_t = -v_xx + ? u v^2 + ? u^2 v", 4),
    ("u_t = u_xx + ? u u_x + ? v_x; v_t = -v_xx + ? u v_x + ? u_x v", 5),
    ("u_t = 2 u_3x + ? u u_x + ? v v_x; v_t = -v_3x + ? u v_x + ? u_x v", 8),
    ("u_t = u_3x + ? u u_x + ? v v_x; v_t = v_3x + ? u v_x + ? u_x v", 7),
    ("u_t = u_3x + ? u v u_x + ? u^2 v_x; v_t = v_3x + ? u v v_x + ? v^2 u_x", 4),
]


@st.composite
def equations(draw):
    text, rank = draw(st.sampled_from(FAMILIES))
    while "?" in text:
        choices = ["1", "1", "(-1)", "2", "(-2)", "3", "6", "a"] + ["0"] * (text[6] != "?")
        text = text.replace("?", draw(st.sampled_from(choices)), 1)
    return ig.Equation(text), rank


@settings(max_examples=120)
@given(equations(), st.sampled_from([ig.conservation_laws, ig.symmetries]))
def test_both_paths_agree(drawn, search):
    equation, rank = drawn
    automatic = search(equation, max_rank=rank)
    assert list(automatic) == list(search(equation, max_rank=rank, method="general"))
    with suppress(ig.UnsupportedError):
        assert automatic == search(equation, max_rank=rank, method="fast")


@settings(max_examples=40)
@given(equations(), st.integers(0, 2))
def test_both_paths_agree_on_cosymmetries(drawn, below):
    scaled = scaled_system(drawn[0])
    candidates, system, rank = Candidates(scaled), scaled.evolution, drawn[1] - below
    ranks = [rank - scaled.weights[field] for field in system.fields]
    peeled = Peeling(candidates).cosymmetries(ranks)
    assume(peeled is not None)
    monomials = [candidates.monomials(rank) for rank in ranks]
    defect = over_any_ring(cosymmetry_defect, system)
    general = Ansatz(system.ring, monomials, defect, scaled.weighted).solve()
    bases = (peeled, general)
    first, second = (echelon_basis(basis.vectors, split=scaled.weighted) for basis in bases)
    assert first == second


@pytest.mark.parametrize("name", ["gardner", "burgers", "akns", "hirota_satsuma", "nls"])
def test_the_fast_path_applies(name):
    assert ig.symmetries(name, method="fast") and ig.conservation_laws(name, method="fast")


@pytest.mark.parametrize("name", ["boussinesq", "harry_dym", "zakharov_kuznetsov"])
def test_the_fast_path_says_where_it_does_not_apply(name):
    with pytest.raises(ig.UnsupportedError, match="fast path"):
        ig.symmetries(name, method="fast")
