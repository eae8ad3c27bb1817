"""Conservation laws: densities with their fluxes."""

from .checking import DensityCheck, verify_density
from .densities import cosymmetry_basis, density_basis
from .finding import conservation_laws
from .laws import ConservationLaw, ConservationLaws

__all__ = [
    "ConservationLaw",
    "ConservationLaws",
    "DensityCheck",
    "conservation_laws",
    "cosymmetry_basis",
    "density_basis",
    "verify_density",
]
