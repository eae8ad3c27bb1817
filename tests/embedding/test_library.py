"""The library as a guest in another program: quiet, light, immutable and safe in threads."""

import dataclasses
import inspect
import subprocess
import sys
import warnings
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import integrability as ig
from tests.embedding.samples import KDV, MKDV, SAMPLES, sample


def records_in(value):
    if dataclasses.is_dataclass(value):
        yield value
        value = tuple(getattr(value, field.name) for field in dataclasses.fields(value))
    assert not isinstance(value, list | dict | set)
    if isinstance(value, Mapping | tuple):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from records_in(part)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_result_is_immutable_and_shows_as_mathematics(name):
    for record in records_in(sample(name)):
        assert record in {record}
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(record, dataclasses.fields(record)[0].name, None)
    for shown in (sample(name)._repr_markdown_(), sample(name)._repr_latex_()):
        assert "$" in shown and shown.count("$") % 2 == 0
        assert shown.count("{") == shown.count("}")


def test_threads_that_share_equations_get_the_same_results_and_print_nothing(capfd):
    shared = {}

    def run(name):
        return SAMPLES[name](lambda text: shared.setdefault(text, ig.Equation(text)))

    names = [name for name in SAMPLES if name not in ("report", "waves") for _ in range(2)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with warnings.catch_warnings(action="error"), ThreadPoolExecutor(8) as pool:
            documents = list(pool.map(lambda name: run(name).to_json(), names))
    finally:
        sys.setswitchinterval(interval)
    assert documents == [sample(name).to_json() for name in names]
    assert capfd.readouterr() == ("", "")


def test_no_public_name_loads_a_heavy_library():
    script = (
        "import sys, integrability as ig\n"
        "for name in ig.__all__: getattr(ig, name)\n"
        "ig.loads(ig.solitons('kdv', 1).to_json()).latex()\n"
        "print(sorted({'sympy', 'scipy', 'matplotlib', 'networkx'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.mark.parametrize(
    ("module", "method", "extra"), [("sympy", "to_sympy", "sympy"), ("numpy", "lambdify", "plot")]
)
def test_a_missing_library_names_its_extra(monkeypatch, module, method, extra):
    formulas = sample("laws")[0].density, sample("solitons")[0].fields["u"]
    monkeypatch.setitem(sys.modules, module, None)
    for formula in formulas:
        with pytest.raises(ig.UnsupportedError, match=rf"integrability\[{extra}\]"):
            getattr(formula, method)()


def test_densities_as_numpy_functions_give_the_invariants_of_a_soliton():
    x = numpy.linspace(-30, 30, 2001)
    u = 2 / numpy.cosh(x) ** 2
    laws = ig.conservation_laws(KDV, max_rank=6)
    densities = [law.density.lambdify(["u", "u_x"])(u, -2 * u * numpy.tanh(x)) for law in laws]
    totals = [density.sum() * (x[1] - x[0]) for density in densities]
    assert totals == pytest.approx([4, 16 / 3, -64 / 5])


VALID_ARGUMENTS = {
    ig.Equation: [KDV],
    ig.weights: [KDV],
    ig.conservation_laws: [KDV, 2, None],
    ig.symmetries: [KDV, 3, None],
    ig.painleve: ["w_x = w^2"],
    ig.recursion_operators: ["burgers"],
    ig.hamiltonian_structures: ["burgers"],
    ig.lax_pairs: [KDV],
    ig.miura_maps: ["burgers", "burgers"],
    ig.bilinear_forms: [KDV],
    ig.traveling_waves: ["burgers"],
    ig.solitons: ["burgers", 1],
    ig.verify_density: [KDV, "u", None],
    ig.verify_symmetry: [KDV, "u_x"],
    ig.verify_recursion: [KDV, "1"],
    ig.verify_hamiltonian: [KDV, "D_x"],
    ig.verify_lax: [KDV, "D_x", "D_x"],
    ig.verify_map: [MKDV, KDV, "u = v"],
    ig.verify_solution: [KDV, "1"],
    ig.report: [KDV],
    ig.load: ["result.json"],
    ig.loads: ["{}"],
}
FLAGS = {"allow_zero", "kruskal", "general", "symplectic", "progress"}
WRONG = [object(), b"u_t", float("nan"), [object()], {object(): object()}, {"?": None}, [[], 1j]]


@pytest.mark.parametrize("function", VALID_ARGUMENTS, ids=lambda function: function.__name__)
def test_an_argument_of_the_wrong_type_gives_the_librarys_error(function):
    signature = inspect.signature(function)
    valid = signature.bind(*VALID_ARGUMENTS[function]).arguments
    for name in signature.parameters.keys() - FLAGS:
        for wrong in WRONG:
            with pytest.raises((ig.InputError, ig.UnsupportedError)):
                function(**valid | {name: wrong})
                pytest.fail(f"{name}={wrong!r} was accepted")


def test_the_methods_of_results_refuse_wrong_types_too():
    soliton, density = sample("solitons")[0], sample("laws")[0].density
    form = soliton.fields["u"]
    for method in (
        density.lambdify,
        soliton.lambdify,
        soliton.render,
        form.lambdify,
        form.substitute,
    ):
        with pytest.raises(ig.InputError):
            method(3)
