"""Conservation laws: densities with their fluxes."""

from .checking import DensityCheck, verify_density
from .finding import conservation_laws
from .laws import ConservationLaw, ConservationLaws

__all__ = [
    "ConservationLaw",
    "ConservationLaws",
    "DensityCheck",
    "conservation_laws",
    "verify_density",
]
