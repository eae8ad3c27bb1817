import pickle

import pytest

import integrability as ig
from tests.painleve.equations import CAMASSA_HOLM, COUPLED_KDV, DSW, NLS, PAINLEVE_V


@pytest.mark.parametrize(
    ("equation", "options"),
    [
        ("gardner", {}),
        ("quartic_kdv", {}),
        ("fisher", {"kruskal": True}),
        ("fifth_order_family", {}),
        ("u_t = u_xx + u_x^2", {}),
        (COUPLED_KDV, {"classify": "a"}),
        (CAMASSA_HOLM, {}),
        (PAINLEVE_V, {}),
        (DSW, {}),
        (NLS, {}),
    ],
)
def test_results_survive_saving(equation, options):
    test = ig.painleve(equation, **options)
    assert ig.loads(test.to_json()) == test == pickle.loads(pickle.dumps(test))
    for style in ("text", "latex", "mathematica", "maple"):
        assert "Resonances" in test.render(style)


def test_json_keys(command):
    document = command("painleve", "kdv", "--set", "alpha=6", "--json").json
    (branch,) = document["branches"]
    assert document["passes"] is True
    assert "passes_if" not in document
    assert (branch["exponents"], branch["leading"]) == ({"u": "-2"}, {"u": "-2*g_x**2"})
    assert (branch["resonances"], branch["compatibility"]) == (["-1", "4", "6"], [])


def test_kruskal_flag(command):
    (branch,) = command("painleve", "kdv", "--kruskal", "--json").json["branches"]
    assert branch["coefficients"]["u"][:3] == ["-12/alpha", "0", "psi_t/alpha"]
    assert len(branch["coefficients"]["u"]) == 7


def test_classify_flag(command):
    outcome = command("painleve", COUPLED_KDV, "--classify", "a", "--json")
    (case,) = outcome.json["passes_if"]
    assert (case["conditions"], case["nonzero"]) == (["2*a - 1"], [])
    assert "taken as nonzero" in command("painleve", COUPLED_KDV, "--classify", "a").out


def test_failing_is_not_an_error(command):
    outcome = command("painleve", "bbm")
    assert outcome.status == 0
    assert "does not pass" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["u_xx = 6 u^2; v_xx = 3660 u v"], "resonance 121"),
        (["kdv", "--terms", "1000"], "limited to 100"),
    ],
)
def test_refusals(command, arguments, message):
    outcome = command("painleve", *arguments)
    assert outcome.status == 3
    assert message in outcome.err
