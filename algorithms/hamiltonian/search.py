"""The search for Hamiltonian and symplectic operators."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from cas_core import VerificationError, linear_relations
from cas_core.operators import OperatorMatrix
from cas_core.operators.identities import exterior_derivative, schouten_bracket

from ..arguments import Exact, as_rational
from ..equation import EquationLike, as_equation
from ..potentials import operator_forms
from ..progress import announce
from ..recursion.ansatz import Ansatz, ansatzes
from ..recursion.bases import combination, new_operators
from ..recursion.invariance import HAMILTONIAN, SYMPLECTIC, Kind
from ..recursion.spaces import Spaces, operator_scaling
from .functionals import (
    conserved_gradients,
    gradient,
    highest_density_rank,
    potential,
    symplectic_hamiltonian,
)
from .poisson import Choice, PoissonSystem
from .results import HamiltonianStructure, HamiltonianStructures, SymplecticStructure

# Linear and first-order systems have structures in great number. A default search ends once it
# has this many, and leaves undecided a rank whose quadratic system has more unknowns in J.
_ENOUGH = 6
_MOST_UNKNOWNS = 8


def hamiltonian_structures(
    equation: EquationLike,
    *,
    max_rank: Exact | None = None,
    degree: int | str | None = None,
    max_terms: int | str | None = None,
) -> HamiltonianStructures:
    """The ways to write the equation as u_t = J δH/δu, and its symplectic operators.

    J is weakly non-local, skew-adjoint and obeys the Jacobi identity; H is a conserved density.
    The scaling leaves finitely many ranks for J, and a default search takes them in turn until it
    has six structures or has spent its effort; ``searched`` states the rank reached. Symplectic
    operators are searched until there are two. ``max_rank`` bounds the rank of the first entry
    of both kinds instead. Each pair of structures is tested for compatibility.

    >>> found = hamiltonian_structures("u_t + 6 u u_x + u_3x = 0")
    >>> found[1].matrix, found[1].hamiltonian, found.bi_hamiltonian
    (D_x^3 + 4*u*D_x + 2*u_x, -u^2/2, True)
    """
    equation = as_equation(equation)
    top = None if max_rank is None else as_rational(max_rank, "max_rank")
    spaces = Spaces(operator_scaling(operator_forms(equation)[0], equation), degree, max_terms)
    search = _Search(spaces, top)
    symplectic, structures = search.symplectic(), search.hamiltonian()
    announce("testing compatibility")
    compatible = [
        (i, j)
        for (i, first), (j, second) in combinations(enumerate(structures), 2)
        if not schouten_bracket([(1, first.matrix + second.matrix)], spaces.fields)
    ]
    items: tuple[HamiltonianStructure | SymplecticStructure, ...] = (*structures, *symplectic)
    shown = [c for item in items for c in (*item.matrix.coefficients(), item.hamiltonian) if c]
    reached = search.reached
    return HamiltonianStructures(
        equation=equation,
        notes=spaces.scaled.notes,
        nonzero=spaces.nonzero(shown),
        undecided=tuple(search.undecided),
        searched=f"{spaces.form()}, up to rank {reached[HAMILTONIAN]}, "
        f"symplectic up to rank {reached[SYMPLECTIC]}",
        fields=spaces.fields,
        structures=tuple(structures),
        compatible=tuple(compatible),
        symplectic=tuple(symplectic),
    )


class _Search:
    """``spaces`` may have an auxiliary parameter; results are checked against ``system``."""

    def __init__(self, spaces: Spaces, top: Fraction | None) -> None:
        self.spaces, self.system, self.top = spaces, spaces.original, top
        self.reached: dict[Kind, Fraction] = {}
        self.undecided: list[str] = []

    def _ansatzes(self, kind: Kind, low: Fraction, high: Fraction) -> Iterator[Ansatz]:
        """The levels between two, as far as the bound on the rank or the default effort goes."""
        spaces = self.spaces
        offset = 2 * kind.target * spaces.weights[0]
        if self.top is not None:
            high = self.top - offset if kind is SYMPLECTIC else min(high, self.top - offset)
        self.reached[kind] = min(low, high) + offset
        for ansatz in ansatzes(spaces, kind, low, high, every=self.top is not None):
            self.reached[kind] = ansatz.level + offset
            yield ansatz

    def _skew_basis(self, ansatz: Ansatz) -> list[OperatorMatrix]:
        # The adjoint of an invariant operator of these kinds is invariant too.
        skew = [matrix - matrix.adjoint() for matrix in ansatz.solve()]
        return new_operators(skew, [], self.spaces.ring, self.spaces.scaled.weighted)

    def hamiltonian(self) -> list[HamiltonianStructure]:
        """J has the level W(D_t) − rank H, so the ranks of the densities bound the search."""
        spaces, time = self.spaces, self.spaces.time_weight
        low, high = (
            time - highest_density_rank(spaces),
            time - spaces.lowest_level(HAMILTONIAN.source),
        )
        found: list[HamiltonianStructure] = []
        for ansatz in self._ansatzes(HAMILTONIAN, low, high):
            rank = self.reached[HAMILTONIAN]
            announce(f"Hamiltonian operators of rank {rank}")
            for choice in self._choices(ansatz, rank):
                matrix = choice.matrix.map_coefficients(spaces.restore)
                if new_operators([matrix], [item.matrix for item in found], spaces.ring):
                    found.append(self._checked(choice._replace(matrix=matrix), rank))
            if self.top is None and len(found) >= _ENOUGH:
                break
        return found

    def _choices(self, ansatz: Ansatz, rank: Fraction) -> Iterator[Choice]:
        spaces = self.spaces
        level = spaces.time_weight - ansatz.level
        # The cheaper of J and H comes first: where it is missing, the other is not needed.
        if ansatz.size > spaces.candidates.count(level) and not conserved_gradients(spaces, level):
            return
        operators = self._skew_basis(ansatz)
        gradients = conserved_gradients(spaces, level) if operators else []
        if gradients and self.top is None and len(operators) > _MOST_UNKNOWNS:
            self.undecided.append(
                f"Rank {rank} has {len(operators)} invariant skew operators, too many for a "
                "default search: --max-rank includes it."
            )
        elif gradients:
            problem = PoissonSystem(spaces, operators, gradients)
            yield from problem.choices()
            if not problem.is_decided:
                self.undecided.append(f"There may be further Hamiltonian operators of rank {rank}.")

    def _checked(self, choice: Choice, rank: Fraction) -> HamiltonianStructure:
        fields, matrix = self.system.fields, choice.matrix
        density = potential(tuple(map(self.spaces.restore, choice.gradient)), self.system)
        if matrix + matrix.adjoint() or schouten_bracket([(1, matrix)], fields):
            raise VerificationError(f"the operator {matrix} is not Hamiltonian")
        if matrix(gradient(density, fields)) != self.system.flow:
            raise VerificationError(f"{matrix} and {density} do not give the equation")
        return HamiltonianStructure(
            rank=rank, matrix=matrix, hamiltonian=density, free_constants=choice.free_constants
        )

    def symplectic(self) -> list[SymplecticStructure]:
        """By default, the first entry of S has at most the rank of D_t."""
        spaces = self.spaces
        low = 2 * spaces.lowest_level(SYMPLECTIC.target) - 1
        known: list[OperatorMatrix] = []
        found = []
        for ansatz in self._ansatzes(SYMPLECTIC, low, spaces.time_weight + 2 * spaces.weights[0]):
            rank = self.reached[SYMPLECTIC]
            announce(f"symplectic operators of rank {rank}")
            new = new_operators(self._closed(self._skew_basis(ansatz)), known, spaces.ring)
            known += new
            for matrix in (matrix.map_coefficients(spaces.restore) for matrix in new):
                self.system.require_invariant(matrix, SYMPLECTIC)
                if matrix + matrix.adjoint() or exterior_derivative([(1, matrix)], spaces.fields):
                    raise VerificationError(f"the operator {matrix} is not symplectic")
                density = symplectic_hamiltonian(matrix, self.system)
                found.append(SymplecticStructure(rank=rank, matrix=matrix, hamiltonian=density))
            if self.top is None and len(found) > 1:
                break
        return found

    def _closed(self, operators: list[OperatorMatrix]) -> list[OperatorMatrix]:
        """A basis of the closed combinations."""
        if not operators:
            return []
        spaces = self.spaces
        names = spaces.ring.fresh_names("c", len(operators))
        ring = spaces.ring.extend(parameters=names)
        pencil = list(zip(map(ring, names), operators, strict=True))
        parts = exterior_derivative(pencil, spaces.fields)
        if not parts:
            return operators
        columns = [[part.coefficient.partial(name) for part in parts] for name in names]
        solved = linear_relations(columns, split=spaces.scaled.weighted)
        spaces.pivots += solved.pivots
        return [
            combination((spaces.ring(c), operators[k]) for k, c in vector.items())
            for vector in solved.basis
        ]
