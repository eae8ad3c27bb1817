"""Documents of format 1 open in every release. These files are never written again."""

import json
from pathlib import Path

import pytest

import integrability as ig
from cas_core.printing import STYLES

SAVED = Path(__file__).parent / "saved" / "format1"

# A value from each file: the way to it, and how it prints.
VALUES = {
    "weights": (lambda r: r["alpha"], "1"),
    "laws": (lambda r: r[0].flux["x"], "u_xx + beta*u^3/3 + alpha*u^2/2"),
    "laws_classified": (lambda r: r[0].rank, "6"),
    "laws_complex": (lambda r: r[0].density, "u*ubar"),
    "laws_auxiliary": (lambda r: r[0].density, "u_t"),
    "laws_multipliers": (lambda r: r[0].multiplier, "(1,)"),
    "laws_plane": (lambda r: r[0].flux["y"], "u*u_xy - u_x*u_y"),
    "laws_named_root": (lambda r: r[0].conditions, "(r1 - a, r1^3 - r1 - 3)"),
    "symmetries": (lambda r: r[1].components["u"], "u_3x + alpha*u*u_x"),
    "symmetries_radicals": (lambda r: r[-1].conditions[0].degree("a"), "1"),
    "painleve": (lambda r: r.branches[0].resonances, "(-1, 3, 4)"),
    "painleve_classified": (lambda r: (r.passes, r.passes_if), "(False, ())"),
    "painleve_function": (lambda r: r.branches[0].requires, "(a_t + 2*a^2,)"),
    "painleve_complex": (lambda r: r.branches[0].resonances, "(-1, 0, 3, 4)"),
    "painleve_named_root": (lambda r: r.branches[0].leading["w"], "r1"),
    "recursion": (lambda r: r[0].matrix, "D_x^2 + 2*alpha*u/3 + alpha*u_x/3*D_x^-1"),
    "recursion_complex": (lambda r: r[0].matrix[0][1], "2*u*D_x^-1*u"),
    "hamiltonian": (lambda r: (r[0].matrix, r[1].hamiltonian), "(D_x, -u^2/2)"),
    "hamiltonian_auxiliary": (lambda r: r[0].matrix.shape, "(2, 2)"),
    "lax": (lambda r: r[0].L, "D_x^2 + alpha*u/6"),
    "miura": (lambda r: r[0].fields["u"], "6*v_x/alpha - 6*v^2/alpha"),
    "miura_carried": (lambda r: r[1].fields["u"].substitute({"x": 0, "t": 0}), "-1"),
    "bilinear": (lambda r: r[1].equations[1][0].operator, "D_x^2"),
    "bilinear_complex": (lambda r: r[0].substitution["u"], "g/f"),
    "waves": (lambda r: sorted({wave.method for wave in r})[:2], "['cn', 'cosh']"),
    "waves_classified": (lambda r: r[0].real_if, "('a < 0',)"),
    "waves_fifth_order": (lambda r: r[0].method, "sech"),
    "solitons": (lambda r: r[0].interactions["a12"], "(k1 - k2)^2/(k1 + k2)^2"),
    "solitons_complex": (lambda r: r[0].tau["g"], "exp(theta1)"),
    "solitons_obstructed": (lambda r: (r.fails_at, r.obstruction.names), "(3, ('k1', 'k2', 'k3'))"),
    "verify_density": (lambda r: r.flux["x"], "2*u*u_xx - u_x^2 + 2*alpha*u^3/3"),
    "verify_symmetry": (lambda r: r.residual, "-2*alpha*u_x*u_xx"),
    "verify_recursion": (lambda r: (r.holds, r.hereditary), "(True, True)"),
    "verify_hamiltonian": (lambda r: r.hamiltonian, "-u^2/2"),
    "verify_lax": (lambda r: r.residual, "12*u_x"),
    "verify_map": (lambda r: r.holds, "False"),
    "verify_solution": (lambda r: r.fields["u"], "12*sech(x - 4*t)^2/alpha"),
    "verify_solution_false": (lambda r: (r.holds, r.residual > 0), "(False, True)"),
    "report": (lambda r: (r.painleve.passes, r.lax.status), "(True, 'not requested')"),
}


def keys_in(data, place=""):
    entries = enumerate(data) if isinstance(data, list) else data.items()
    for key, entry in entries:
        yield f"{place}/{key}"
        if isinstance(entry, list | dict) and key != "declarations":
            yield from keys_in(entry, f"{place}/{key}")


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_a_stored_document_opens_whole(path):
    result, (value, printed) = ig.load(path), VALUES[path.stem]
    assert str(value(result)) == printed
    assert set(keys_in(json.loads(path.read_text()))) <= set(keys_in(result.to_dict()))
    assert all(result.render(style) for style in STYLES)


def test_every_kind_has_a_stored_document():
    public = (getattr(ig, name) for name in ig.__all__)
    kinds = {c.__name__ for c in public if isinstance(c, type) and issubclass(c, ig.Result)}
    stored = {json.loads((SAVED / f"{name}.json").read_text())["kind"] for name in VALUES}
    assert kinds - stored == {"Result"}
