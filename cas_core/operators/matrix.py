"""Matrices of operators, and the Fréchet derivative as one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ..errors import InputError, UnsupportedError
from ..jets import Jet
from ..polynomial import DiffPoly, Operand
from ..written import Written
from .scalar import SCALARS, Operator, common_variable, sum_of_images, sum_of_products
from .writing import render_matrix


class OperatorMatrix(Written):
    """An immutable matrix of `Operator` entries, given and indexed row by row.

    It has the arithmetic of its entries, and calling applies it to a vector.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"])
    >>> D = Operator([ring.zero, ring.one])
    >>> A = OperatorMatrix([[D, ring("u")], [0, 1]])
    >>> A.adjoint() * A
    [[-D_x^2, -u*D_x - u_x], [u*D_x, u^2 + 1]]
    >>> A([ring("u"), ring.one])
    (u_x + u, 1)
    """

    __slots__ = ("_rows",)

    def __init__(self, rows: Iterable[Iterable[Operator | Operand]]) -> None:
        listed = [list(row) for row in rows]
        if not listed or not listed[0] or any(len(row) != len(listed[0]) for row in listed):
            raise InputError("the rows of a matrix must be of one length, and not empty")
        operators = [entry for row in listed for entry in row if isinstance(entry, Operator)]
        variable = common_variable(operators) if operators else "x"

        def lifted(entry: Operator | Operand) -> Operator:
            if not isinstance(entry, Operator):
                return Operator([entry], (), variable)
            return entry if entry.variable == variable else Operator(entry.local, (), variable)

        self._rows = tuple(tuple(map(lifted, row)) for row in listed)

    @staticmethod
    def diagonal(entry: Operator | Operand, size: int) -> OperatorMatrix:
        """``entry`` times the identity matrix."""
        return OperatorMatrix([entry if i == j else 0 for j in range(size)] for i in range(size))

    @property
    def rows(self) -> tuple[tuple[Operator, ...], ...]:
        """The entries, row by row."""
        return self._rows

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self._rows), len(self._rows[0])

    @property
    def variable(self) -> str:
        """The x of D_x."""
        return self._rows[0][0].variable

    @property
    def order(self) -> int:
        """The highest order of an entry."""
        return max(entry.order for row in self._rows for entry in row)

    def coefficients(self) -> list[DiffPoly]:
        """The `Operator.coefficients` of all entries."""
        return [c for row in self._rows for entry in row for c in entry.coefficients()]

    def __getitem__(self, row: int) -> tuple[Operator, ...]:
        return self._rows[row]

    def __iter__(self) -> Iterator[tuple[Operator, ...]]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __bool__(self) -> bool:
        return any(entry for row in self._rows for entry in row)

    def _map(self, function: Callable[[Operator], Operator]) -> OperatorMatrix:
        return OperatorMatrix(map(function, row) for row in self._rows)

    def __add__(self, other: OperatorMatrix) -> OperatorMatrix:
        if not isinstance(other, OperatorMatrix):
            return NotImplemented
        if self.shape != other.shape:
            raise InputError(f"cannot add matrices of shapes {self.shape} and {other.shape}")
        rows = zip(self._rows, other._rows, strict=True)
        return OperatorMatrix((a + b for a, b in zip(*pair, strict=True)) for pair in rows)

    def __neg__(self) -> OperatorMatrix:
        return self._map(Operator.__neg__)

    def __sub__(self, other: OperatorMatrix) -> OperatorMatrix:
        return self + -other if isinstance(other, OperatorMatrix) else NotImplemented

    def __mul__(self, other: OperatorMatrix | Operator | Operand) -> OperatorMatrix:
        if isinstance(other, (Operator, *SCALARS)):
            return self._map(lambda entry: entry * other)
        return _products([(self, other)]) if isinstance(other, OperatorMatrix) else NotImplemented

    def __rmul__(self, other: Operator | Operand) -> OperatorMatrix:
        if not isinstance(other, (Operator, *SCALARS)):
            return NotImplemented
        return self._map(lambda entry: other * entry)

    def __pow__(self, exponent: int) -> OperatorMatrix:
        if exponent < 0:
            raise UnsupportedError("a matrix of operators cannot be inverted")
        result = OperatorMatrix.diagonal(self._rows[0][0] ** 0, len(self))
        for _ in range(exponent):
            result = self * result
        return result

    def commutator(self, other: OperatorMatrix) -> OperatorMatrix:
        """[A, B] = A B − B A."""
        return _products([(self, other), (-other, self)])

    def adjoint(self) -> OperatorMatrix:
        """The transpose, with the formal adjoint of each entry."""
        return OperatorMatrix(map(Operator.adjoint, column) for column in zip(*self, strict=True))

    def __call__(self, vector: Sequence[DiffPoly]) -> tuple[DiffPoly, ...]:
        """The image of ``vector``, with no constants of integration. It must be local."""
        if len(vector) != self.shape[1]:
            raise InputError(f"expected a vector of {self.shape[1]} components, not {len(vector)}")
        return tuple(sum_of_images(zip(row, vector, strict=True)) for row in self._rows)

    def map_coefficients(self, function: Callable[[DiffPoly], DiffPoly]) -> OperatorMatrix:
        """The matrix with ``function`` applied to each of its `coefficients`."""
        return self._map(lambda entry: entry.map_coefficients(function))

    def time_derivative(self, derivation: Callable[[DiffPoly], DiffPoly]) -> OperatorMatrix:
        """The `Operator.time_derivative` of each entry."""
        return self._map(lambda entry: entry.time_derivative(derivation))

    def __eq__(self, other: object) -> bool:
        return self._rows == other._rows if isinstance(other, OperatorMatrix) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return OperatorMatrix, (self._rows,)

    def to_data(self, write: Callable[[DiffPoly], str]) -> list[list[dict[str, Any]]]:
        """The JSON form: rows of operators."""
        return [[entry.to_data(write) for entry in row] for row in self._rows]

    @staticmethod
    def from_data(data: Any, read: Callable[[Any], DiffPoly]) -> OperatorMatrix:
        """The matrix that `to_data` wrote."""
        return OperatorMatrix([Operator.from_data(entry, read) for entry in row] for row in data)

    def render(self, style: str = "text") -> str:
        """This matrix in a style of `Operator.render`. One of a single entry is that entry."""
        rows = [[entry.render(style) for entry in row] for row in self._rows]
        return rows[0][0] if self.shape == (1, 1) else render_matrix(rows, style)


def _products(pairs: Sequence[tuple[OperatorMatrix, OperatorMatrix]]) -> OperatorMatrix:
    for left, right in pairs:
        if left.shape[1] != right.shape[0] or len(left) != len(pairs[0][0]):
            raise InputError(f"cannot multiply matrices of shapes {left.shape} and {right.shape}")
    return OperatorMatrix(
        [
            sum_of_products((a[i][k], b[k][j]) for a, b in pairs for k in range(len(b)))
            for j in range(pairs[0][1].shape[1])
        ]
        for i in range(len(pairs[0][0]))
    )


def frechet_operator(
    values: Iterable[DiffPoly], fields: Sequence[str], variable: str = "x"
) -> OperatorMatrix:
    """The Fréchet derivative F′, with entries Σ_k ∂F_i/∂(u_j)_kx D_x^k.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"])
    >>> frechet_operator([ring("u") * ring.jet("u", x=1)], ["u"])
    u*D_x + u_x
    """

    def entry(value: DiffPoly, field: str) -> Operator:
        jets = [jet for jet in value.jets() if jet.field == field]
        for jet in jets:
            if jet.order != jet.order_in(variable):
                raise UnsupportedError(f"{jet} is not a derivative in {variable} alone")
        orders = range(max((jet.order for jet in jets), default=-1) + 1)
        return Operator([value.partial(Jet.of(field, {variable: k})) for k in orders], (), variable)

    return OperatorMatrix([entry(value, field) for field in fields] for value in values)
