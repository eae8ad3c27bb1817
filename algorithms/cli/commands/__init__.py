"""The commands. Each is a module, imported only when it runs.

A module defines ``add_options(parser)`` and ``run(equation, options)``, which returns a result.
One that is not of the form COMMAND EQUATION, or manages its own time, defines
``execute(options)`` in place of ``run``, adds all its options itself and returns the exit status.
The module of ``verify KIND`` is ``verify_KIND``.
"""

COMMANDS = {
    "report": "run every method that applies, and give a verdict",
    "weights": "scaling weights",
    "conslaws": "conservation laws: densities with their fluxes",
    "symmetries": "generalized symmetries",
    "painleve": "the Painlevé test",
    "recursion": "recursion operators",
    "hamiltonian": "Hamiltonian structures",
    "lax": "Lax pairs",
    "miura": "differential substitutions from one equation to another",
    "bilinear": "Hirota bilinear forms",
    "waves": "travelling waves",
    "solitons": "N-soliton solutions",
    "verify": "check a formula",
    "batch": "screen a file of equations in parallel",
    "list": "the catalogue of named equations",
}

CLAIMS = {
    "density": "a conserved density, with or without its flux",
    "symmetry": "a generalized symmetry",
    "recursion": "a recursion operator",
    "hamiltonian": "a Hamiltonian operator",
    "lax": "a Lax pair, of operators or of matrices",
    "map": "a map from one equation to another",
    "solution": "a solution in closed form",
}
