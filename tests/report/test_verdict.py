"""The verdict separates proof from evidence, and both from a search that found nothing."""

import pytest

import integrability as ig
from integrability.reporting import Omission
from integrability.reporting.rows import ROWS
from integrability.reporting.survey import omission_for
from integrability.reporting.verdict import judge


def verdict(source, methods, **omitted):
    equation = ig.Equation(source)
    rows = {key: Omission(status=status, reason="") for key, status in omitted.items()}
    for key in methods.split():
        try:
            rows[key] = ROWS[key].method(equation)
        except ig.UnsupportedError as error:
            rows[key] = omission_for(error)
    return judge(equation, rows)


@pytest.mark.parametrize(
    "source, methods, conclusion",
    [
        ("kdv", "recursion", "integrable"),
        ("kdv", "lax", "integrable"),
        ("kdv", "symmetries painleve hamiltonian solitons kdv_maps", "evidence for"),
        ("kdv", "weights conslaws waves two_solitons bilinear", "undecided"),
        ("kp", "painleve recursion lax solitons", "evidence for"),
        ("burgers", "lax", "undecided"),
        ("burgers", "solitons", "undecided"),
        ("burgers", "recursion", "integrable"),
        ("quartic_kdv", "symmetries recursion kdv_maps", "undecided"),
        ("fisher", "painleve", "evidence against"),
        ("two_solitons_only", "two_solitons solitons", "evidence against"),
        ("ibragimov_shabat", "symmetries painleve", "mixed evidence"),
        ("painleve1", "painleve lax", "evidence for"),
        ("u_t = u_3x", "symmetries recursion hamiltonian", "linear"),
        ("u_t = a(t) u_xx + x v + 1; v_t = u_x", "painleve", "linear"),
        # KdV beside an equation that is not integrable.
        ("u_t = u_3x + 6 u u_x; v_t = v_3x + v^4 v_x", "symmetries recursion", "undecided"),
    ],
)
def test_conclusions(source, methods, conclusion):
    found = verdict(source, methods)
    assert found["conclusion"] == conclusion
    assert bool(found["proof"]) == (conclusion == "integrable")
    assert "not integrable" not in str(found).lower()


def test_a_failed_painleve_test_does_not_outweigh_a_proof():
    found = verdict("potential_mkdv", "painleve recursion")
    assert found["conclusion"] == "integrable" and found["against"]
    assert "do not weaken the proof" in found["notes"][0]


def test_a_linearizable_equation_is_called_so():
    assert "C-integrability" in verdict("burgers", "bilinear")["evidence"][0]
    # A Cole–Hopf substitution gives only the Burgers reduction of this system.
    assert not verdict("broer_kaup", "bilinear")["evidence"]


def test_weak_evidence_and_missing_searches_are_pointed_out():
    weak, unsearched = verdict("camassa_holm", "painleve recursion lax")["notes"]
    assert "weak evidence" in weak and "No search for a proof" in unsearched
    assert "weak evidence" not in str(verdict("fisher", "painleve"))


def test_solitons_of_a_subsystem_are_no_evidence():
    assert not verdict("u_t = u_3x + 6 u u_x; v_t = v_xx + v^3", "solitons")["evidence"]


def test_a_family_is_judged_for_generic_values_only():
    found = verdict("fifth_order_family", "painleve recursion")
    assert "for generic a, b, c" in found["verdict"]
    assert found["not_found"] == ["no recursion operator that generates a hierarchy, up to rank 6"]
    assert any("--classify" in note for note in found["notes"])


def test_unfinished_tests_are_named():
    found = verdict("kdv", "weights", lax="out of time", waves="not requested")
    assert found["verdict"].endswith("These tests did not finish: Lax pair.")
    assert not found["not_found"]
