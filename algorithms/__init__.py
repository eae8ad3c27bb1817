"""Exact, fast integrability tests and wave solutions for polynomial nonlinear PDEs.

>>> import integrability as ig
>>> (law,) = ig.conservation_laws("u_t + 6 u u_x + u_3x = 0", rank=4)
>>> law.density, law.flux["x"]
(u^2, 2*u*u_xx - u_x^2 + 4*u^3)
"""

from typing import TYPE_CHECKING

from cas_core.exports import on_first_use

__version__ = "0.1.0"

__all__ = [
    "BilinearForm",
    "BilinearForms",
    "CarriedSolution",
    "CarriedSolutions",
    "ClosedForm",
    "ConservationLaw",
    "ConservationLaws",
    "DensityCheck",
    "DiffPoly",
    "Equation",
    "Error",
    "HamiltonianCheck",
    "HamiltonianStructure",
    "HamiltonianStructures",
    "InputError",
    "LaxPair",
    "LaxPairs",
    "LimitError",
    "MiuraMap",
    "MiuraMaps",
    "Omission",
    "Operator",
    "OperatorMatrix",
    "PainleveBranch",
    "PainleveTest",
    "RecursionCheck",
    "RecursionOperator",
    "RecursionOperators",
    "Report",
    "Result",
    "Screened",
    "Soliton",
    "Solitons",
    "Solution",
    "SolutionCheck",
    "Symmetries",
    "Symmetry",
    "TravelingWave",
    "TravelingWaves",
    "UnsupportedError",
    "Verification",
    "VerificationError",
    "Weights",
    "batch",
    "bilinear_forms",
    "catalogue",
    "conservation_laws",
    "hamiltonian_structures",
    "lax_pairs",
    "load",
    "loads",
    "miura_maps",
    "painleve",
    "recursion_operators",
    "report",
    "solitons",
    "symmetries",
    "traveling_waves",
    "verify_density",
    "verify_hamiltonian",
    "verify_lax",
    "verify_map",
    "verify_recursion",
    "verify_solution",
    "verify_symmetry",
    "weights",
]

_HOMES = {
    "cas_core": [
        "ClosedForm",
        "DiffPoly",
        "Error",
        "InputError",
        "LimitError",
        "Operator",
        "OperatorMatrix",
        "UnsupportedError",
        "VerificationError",
    ],
    ".equation": ["Equation"],
    ".named_equations": ["catalogue"],
    ".results": ["Result", "Verification"],
    ".results.storage": ["load", "loads"],
    ".scaling": ["Weights", "weights"],
    ".conservation": [
        "ConservationLaw",
        "ConservationLaws",
        "DensityCheck",
        "conservation_laws",
        "verify_density",
    ],
    ".symmetry": ["Symmetries", "Symmetry", "symmetries", "verify_symmetry"],
    ".singularities": ["PainleveBranch", "PainleveTest", "painleve"],
    ".recursion": [
        "RecursionCheck",
        "RecursionOperator",
        "RecursionOperators",
        "recursion_operators",
        "verify_recursion",
    ],
    ".hamiltonian": [
        "HamiltonianCheck",
        "HamiltonianStructure",
        "HamiltonianStructures",
        "hamiltonian_structures",
        "verify_hamiltonian",
    ],
    ".lax": ["LaxPair", "LaxPairs", "lax_pairs", "verify_lax"],
    ".miura": ["MiuraMap", "MiuraMaps", "miura_maps", "verify_map"],
    ".miura.carrying": ["CarriedSolution", "CarriedSolutions"],
    ".waves": ["TravelingWave", "TravelingWaves", "traveling_waves"],
    ".solutions": ["Solution", "SolutionCheck", "verify_solution"],
    ".bilinear": ["BilinearForm", "BilinearForms", "bilinear_forms"],
    ".multisolitons": ["Soliton", "Solitons", "solitons"],
    ".reporting": ["Omission", "Report", "report"],
    ".screening": ["Screened", "batch"],
}

if TYPE_CHECKING:
    from cas_core import (
        ClosedForm,
        DiffPoly,
        Error,
        InputError,
        LimitError,
        Operator,
        OperatorMatrix,
        UnsupportedError,
        VerificationError,
    )

    from .bilinear import BilinearForm, BilinearForms, bilinear_forms
    from .conservation import (
        ConservationLaw,
        ConservationLaws,
        DensityCheck,
        conservation_laws,
        verify_density,
    )
    from .equation import Equation
    from .hamiltonian import (
        HamiltonianCheck,
        HamiltonianStructure,
        HamiltonianStructures,
        hamiltonian_structures,
        verify_hamiltonian,
    )
    from .lax import LaxPair, LaxPairs, lax_pairs, verify_lax
    from .miura import MiuraMap, MiuraMaps, miura_maps, verify_map
    from .miura.carrying import CarriedSolution, CarriedSolutions
    from .multisolitons import Soliton, Solitons, solitons
    from .named_equations import catalogue
    from .recursion import (
        RecursionCheck,
        RecursionOperator,
        RecursionOperators,
        recursion_operators,
        verify_recursion,
    )
    from .reporting import Omission, Report, report
    from .results import Result, Verification
    from .results.storage import load, loads
    from .scaling import Weights, weights
    from .screening import Screened, batch
    from .singularities import PainleveBranch, PainleveTest, painleve
    from .solutions import Solution, SolutionCheck, verify_solution
    from .symmetry import Symmetries, Symmetry, symmetries, verify_symmetry
    from .waves import TravelingWave, TravelingWaves, traveling_waves
else:
    __getattr__ = on_first_use(__name__, _HOMES)

    def __dir__():
        return [*__all__, "__version__"]
