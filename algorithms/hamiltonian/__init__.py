"""Hamiltonian and symplectic structures."""

from .results import HamiltonianCheck, HamiltonianStructure, HamiltonianStructures
from .search import hamiltonian_structures
from .verification import verify_hamiltonian

__all__ = [
    "HamiltonianCheck",
    "HamiltonianStructure",
    "HamiltonianStructures",
    "hamiltonian_structures",
    "verify_hamiltonian",
]
