"""What each method finds, reduced to the counts and verdicts that no change of names may touch."""

import integrability as ig


def _scale(equation):
    weights = ig.weights(equation).weights
    return weights[equation.fields[0]]


def laws(equation):
    return [law.rank for law in ig.conservation_laws(equation, max_rank=6)]


def symmetries(equation):
    # A symmetry has the rank of its first component.
    first = _scale(equation)
    return [found.rank - first for found in ig.symmetries(equation, max_rank=first + 5)]


def painleve(equation):
    test = ig.painleve(equation, kruskal=True)
    branches = [(b.passes, sorted(map(str, b.resonances))) for b in test.branches]
    return test.passes, sorted(branches)


def recursion(equation):
    return [(found.rank, found.hereditary) for found in ig.recursion_operators(equation)]


def hamiltonian(equation):
    found = ig.hamiltonian_structures(equation)
    return len(found), found.bi_hamiltonian, len(found.symplectic)


def lax(equation):
    return sorted((pair.L.order, pair.degenerate) for pair in ig.lax_pairs(equation))


def bilinear(equation):
    return sorted(len(form.equations) for form in ig.bilinear_forms(equation))


def waves(equation):
    return sorted((wave.method, len(wave.free)) for wave in ig.traveling_waves(equation))


def solitons(equation):
    found = ig.solitons(equation, 2)
    return len(found), found.obstruction is None


METHODS = {
    method.__name__: method
    for method in (
        laws,
        symmetries,
        painleve,
        recursion,
        hamiltonian,
        lax,
        bilinear,
        waves,
        solitons,
    )
}


def finding(method, equation):
    """The counts and verdicts, or the fact that the method does not cover the equation."""
    try:
        return METHODS[method](equation)
    except ig.UnsupportedError:
        return "unsupported"
