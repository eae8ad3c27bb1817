"""What the Hamiltonian method returns."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import ClassVar

from cas_core import DiffPoly
from cas_core.operators import OperatorMatrix

from ..recursion.results import matrix_blocks
from ..results import Block, Formula, Heading, Label, Note, Record, Search, Verification, counted

_H = Label("H", "H")


class HamiltonianStructure(Record):
    """A skew operator J that obeys the Jacobi identity, and a density H with u_t = J δH/δu.

    ``rank`` is that of the first entry of J. If ``free_constants`` is not 0, J is the simplest
    member of a family with that many constants.

    >>> import integrability as ig
    >>> first = ig.hamiltonian_structures("u_t + 6 u u_x + u_3x = 0")[0]
    >>> first.matrix, first.hamiltonian
    (D_x, u_x^2/2 - u^3)
    """

    rank: Fraction
    matrix: OperatorMatrix
    hamiltonian: DiffPoly
    free_constants: int = 0

    def blocks(self) -> Iterator[Block]:
        yield from matrix_blocks("J", self.matrix)
        yield Formula(_H, self.hamiltonian)
        if self.free_constants:
            constants = counted(self.free_constants, "free constant")
            yield Note(f"This is the simplest member of a family with {constants}.")


class SymplecticStructure(Record):
    """A closed skew operator S that the flow preserves. If S u_t is local, it is δH/δu."""

    rank: Fraction
    matrix: OperatorMatrix
    hamiltonian: DiffPoly | None = None

    def blocks(self) -> Iterator[Block]:
        yield from matrix_blocks("S", self.matrix)
        if self.hamiltonian is not None:
            yield Formula(_H, self.hamiltonian)


class HamiltonianStructures(Search[HamiltonianStructure]):
    """The Hamiltonian structures that were found, lowest rank first, and the ``symplectic`` ones.

    ``compatible`` lists the pairs of positions, from 0, whose sum obeys the Jacobi identity too.
    Rows and columns follow ``fields``.

    >>> import integrability as ig
    >>> found = ig.hamiltonian_structures("kdv")
    >>> found.bi_hamiltonian, found.compatible[0]
    (True, (0, 1))
    """

    key: ClassVar[str] = "structures"
    noun: ClassVar[tuple[str, str]] = ("Hamiltonian structure", "Hamiltonian structures")

    fields: tuple[str, ...]
    structures: tuple[HamiltonianStructure, ...]
    compatible: tuple[tuple[int, int], ...]
    symplectic: tuple[SymplecticStructure, ...]

    @property
    def bi_hamiltonian(self) -> bool:
        """Whether two of the structures are compatible."""
        return bool(self.compatible)

    def summary(self) -> str:
        return super().summary() + (", bi-Hamiltonian" if self.compatible else "")

    def title(self, number: int, item: HamiltonianStructure) -> str:
        return f"{super().title(number, item)}, rank {item.rank}"

    def blocks(self) -> Iterator[Block]:
        yield from super().blocks()
        if len(self) > 1:
            pairs = ", ".join(f"{i + 1} and {j + 1}" for i, j in self.compatible)
            yield Heading("Compatibility")
            yield Note(f"Compatible pairs: {pairs or 'none'}.")
        for number, item in enumerate(self.symplectic, 1):
            yield Heading(f"Symplectic operator {number}, rank {item.rank}")
            yield from item.blocks()


class HamiltonianCheck(Verification):
    """The verdict on a claimed Hamiltonian or symplectic operator, with H as given or as found.

    >>> import integrability as ig
    >>> ig.verify_hamiltonian("u_t + 6 u u_x + u_3x = 0", "D_x").hamiltonian
    u_x^2/2 - u^3
    """

    matrix: OperatorMatrix
    symplectic: bool = False
    hamiltonian: DiffPoly | None = None

    def blocks(self) -> Iterator[Block]:
        yield Note("Operator:")
        yield from matrix_blocks("S" if self.symplectic else "J", self.matrix)
        if self.hamiltonian is not None:
            yield Formula(_H, self.hamiltonian)
        yield from super().blocks()
