"""What the search for Lax pairs returns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cas_core import DiffPoly
from cas_core.names import latex_name
from cas_core.operators import Operator
from cas_core.operators.writing import render_matrix

from ..results import Block, Formula, Label, Note, Record, Search, assumptions, counted


class _Matrix(NamedTuple):
    rows: tuple[tuple[DiffPoly, ...], ...]

    def render(self, style: str = "text") -> str:
        return render_matrix([[entry.render(style) for entry in row] for row in self.rows], style)


class LaxPair(Record):
    """Operators with L_t + [L, M] = 0 on solutions, for all values of the ``free`` constants.

    ``X`` and ``T`` are the matrix form: X_t − T_x + [X, T] = 0, for all values of the
    ``spectral_parameter``. A ``degenerate`` pair is no evidence of integrability, and ``reason``
    says why. The pair holds where ``conditions`` vanish and nothing in ``nonzero`` does.

    >>> import integrability as ig
    >>> (pair,) = ig.lax_pairs("u_t + 6 u u_x + u_3x = 0")
    >>> pair.L, pair.M, pair.X
    (D_x^2 + u, -4*D_x^3 - 6*u*D_x - 3*u_x, ((0, 1), (-u + mu, 0)))
    """

    L: Operator
    M: Operator
    free: tuple[str, ...]
    degenerate: bool
    reason: str | None = None
    X: tuple[tuple[DiffPoly, ...], ...]
    T: tuple[tuple[DiffPoly, ...], ...]
    spectral_parameter: str
    conditions: tuple[DiffPoly, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()

    def blocks(self) -> Iterator[Block]:
        yield from assumptions(self.conditions, self.nonzero)
        yield Formula(Label("L", "L"), self.L)
        yield Formula(Label("M", "M"), self.M)
        if self.free:
            yield Note(f"Free: {', '.join(self.free)}.")
        if self.reason:
            yield Note(f"No evidence of integrability: {self.reason}.")
        name = Label(self.spectral_parameter, latex_name(self.spectral_parameter))
        yield Note("Matrix form, with the spectral parameter ", name, ":")
        yield Formula(Label("X", "X"), _Matrix(self.X))
        yield Formula(Label("T", "T"), _Matrix(self.T))


class LaxPairs(Search[LaxPair]):
    """The Lax pairs of an equation: the genuine ones first, and the simplest first among them.

    >>> import integrability as ig
    >>> ig.lax_pairs("burgers").summary()
    'only 1 degenerate pair'
    """

    key = "pairs"
    noun = ("Lax pair", "Lax pairs")

    pairs: tuple[LaxPair, ...]

    def summary(self) -> str:
        orders = sorted({pair.L.order for pair in self if not pair.degenerate})
        degenerate = sum(pair.degenerate for pair in self)
        if not orders:
            return f"only {counted(degenerate, 'degenerate pair')}" if self else "no Lax pairs"
        genuine = counted(len(self) - degenerate, "genuine pair")
        rest = f", and {degenerate} degenerate" if degenerate else ""
        return f"{genuine} of order {' or '.join(map(str, orders))}{rest}"

    def blocks(self) -> Iterator[Block]:
        found, *items = super().blocks()
        yield found
        if self:
            yield Note(
                "On solutions, ",
                Label("L_t + [L, M] = 0", "L_t + [L, M] = 0"),
                " and ",
                Label("X_t - T_x + [X, T] = 0", "X_t - T_x + [X, T] = 0"),
                ".",
            )
        yield from items

    def title(self, number: int, item: LaxPair) -> str:
        return f"Lax pair {number}, of order {item.L.order}" + item.degenerate * ", degenerate"
