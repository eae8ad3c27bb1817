"""What the recursion method returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import ClassVar

from cas_core import DiffPoly
from cas_core.names import latex_name
from cas_core.operators import OperatorMatrix

from ..results import Block, Formula, Label, Note, Record, Search, Verification

_HEREDITY = {
    True: "The operator is hereditary.",
    False: "The operator is not hereditary.",
    None: "Whether the operator is hereditary is undecided.",
}


def matrix_blocks(name: str, matrix: OperatorMatrix) -> Iterator[Block]:
    """One formula for each entry, since the entries are too long to share a line."""
    for i, row in enumerate(matrix, 1):
        for j, entry in enumerate(row, 1):
            indexed = Label(f"{name}[{i},{j}]", f"{name}_{{{i},{j}}}")
            yield Formula(indexed if len(matrix) > 1 else Label(name, name), entry)


def _vector_blocks(name: str, latex: str, components: Mapping[str, DiffPoly]) -> Iterator[Block]:
    for field, value in components.items():
        indexed = Label(f"{name}[{field}]", f"{latex}^{{{latex_name(field)}}}")
        yield Formula(indexed if len(components) > 1 else Label(name, latex), value)


class Flow(Record):
    """The symmetry R^``steps`` applied to ``seed``, which is u_x or u_t."""

    seed: str
    steps: int
    rank: Fraction
    order: int
    components: Mapping[str, DiffPoly]


class RecursionOperator(Record):
    """An operator R with R_t + [R, F′] = 0, which takes symmetries to symmetries.

    ``hierarchy`` holds the symmetries it was seen to generate. ``raises_order`` says that two
    steps from u_x or u_t gave local symmetries, and raised the order in every component.
    ``hereditary`` is None if undecided. ``lower_flow`` is a nonlinear equation of lower order
    with the same operator; if ``lower_flow_steps`` is k, then R^k takes it to the given one,
    up to a factor and lower symmetries.

    >>> import integrability as ig
    >>> (found,) = ig.recursion_operators("lax5")
    >>> found.matrix, found.proves_integrability, found.lower_flow["u"]
    (D_x^2 + 4*u + 2*u_x*D_x^-1, True, u_3x + 6*u*u_x)
    """

    rank: Fraction
    matrix: OperatorMatrix
    hereditary: bool | None
    raises_order: bool
    hierarchy: tuple[Flow, ...]
    lower_flow: Mapping[str, DiffPoly] | None = None
    lower_flow_steps: int | None = None

    @property
    def proves_integrability(self) -> bool:
        """Whether it is hereditary and generates local symmetries of rising order."""
        return bool(self.hereditary) and self.raises_order

    def blocks(self) -> Iterator[Block]:
        yield from matrix_blocks("R", self.matrix)
        verb = "generates" if self.raises_order else "was not seen to generate"
        rising = "rising order" + (" in every component" if len(self.matrix) > 1 else "")
        yield Note(f"{_HEREDITY[self.hereditary]} It {verb} local symmetries of {rising}.")
        for number, flow in enumerate(self.hierarchy, 1):
            power = "R" if flow.steps == 1 else f"R^{flow.steps}"
            yield Note(f"{power} applied to {flow.seed}, of rank {flow.rank}, order {flow.order}:")
            yield from _vector_blocks(f"G{number}", f"G_{{{number}}}", flow.components)
        if self.lower_flow is not None:
            steps = self.lower_flow_steps
            how = (
                f", {steps} step{'s' * (steps > 1)} of R above"
                if steps
                else ", in the hierarchy of"
            )
            yield Note(f"The equation is a higher flow{how} the one with the right side")
            yield from _vector_blocks("K", "K", self.lower_flow)


class RecursionOperators(Search[RecursionOperator]):
    """The recursion operators that were found, lowest rank first. ``max_rank`` was reached.

    Rows and columns follow ``fields``. ``min_rank`` is set if only that rank was asked for.

    >>> import integrability as ig
    >>> ig.recursion_operators("ito5").summary()
    'none up to rank 6'
    """

    key: ClassVar[str] = "operators"
    noun: ClassVar[tuple[str, str]] = ("recursion operator", "recursion operators")

    fields: tuple[str, ...]
    operators: tuple[RecursionOperator, ...]
    max_rank: Fraction
    min_rank: Fraction | None = None

    def summary(self) -> str:
        if not self.operators:
            scope = "none up to" if self.min_rank is None else "nothing new at"
            return f"{scope} rank {self.max_rank}"
        first = self.operators[0]
        found = f"{super().summary()} of rank {first.rank}"
        if self.operators[-1].rank != first.rank:
            found += f" to {self.operators[-1].rank}"
        return found + (", hereditary" if all(item.hereditary for item in self.operators) else "")

    def title(self, number: int, item: RecursionOperator) -> str:
        return f"{super().title(number, item)}, rank {item.rank}"


class RecursionCheck(Verification):
    """The verdict on a claimed recursion operator. ``hereditary`` is None if not determined.

    >>> import integrability as ig
    >>> check = ig.verify_recursion("burgers", "D_x + u + u_x D_x^-1")
    >>> check.holds, check.hereditary
    (True, True)
    """

    matrix: OperatorMatrix
    hereditary: bool | None = None

    def blocks(self) -> Iterator[Block]:
        yield Note("Operator:")
        yield from matrix_blocks("R", self.matrix)
        yield from super().blocks()
        if self.holds and not self.trivial:
            yield Note(_HEREDITY[self.hereditary])
