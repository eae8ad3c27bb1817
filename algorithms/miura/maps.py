"""What the search for maps returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from cas_core import DiffPoly
from cas_core.names import latex_name
from cas_core.operators import Operator, OperatorMatrix

from ..equation import Equation
from ..results import Block, Formula, Label, Note, Record, Search, assumptions

if TYPE_CHECKING:
    from .carrying import CarriedSolution

    LinkingOperator: TypeAlias = Operator | OperatorMatrix
else:

    class LinkingOperator:
        """Reads a saved operator, which is a matrix unless both equations are scalar."""

        @staticmethod
        def from_data(data: Any, read: Callable[[Any], DiffPoly]) -> Operator | OperatorMatrix:
            return (OperatorMatrix if isinstance(data, list) else Operator).from_data(data, read)


class MiuraMap(Record):
    """The ``fields`` and ``variables`` of the target, in terms of those of the source.

    It takes solutions to solutions for all values of the ``free`` constants at which nothing in
    ``nonzero`` vanishes; ``conditions`` define any roots without a closed form. The left sides of
    the target, with the map put in, are ``operator`` applied to those of the source. That is a
    matrix for systems, and None where it would take more than derivatives in x.

    >>> import integrability as ig
    >>> (slope,) = ig.miura_maps("w_t = w_3x + 3 w_x^2", "u_t = u_3x + 6 u u_x")
    >>> slope.fields, slope.operator
    ({'u': w_x}, D_x)
    """

    fields: Mapping[str, DiffPoly]
    variables: Mapping[str, DiffPoly]
    free: tuple[str, ...]
    operator: LinkingOperator | None
    conditions: tuple[DiffPoly, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()
    source: Equation
    target: Equation

    def carry(self, solution: Any) -> CarriedSolution:
        """The solution of the target that a solution of the source maps to. Both are checked.

        ``solution`` is anything that `verify_solution` reads.

        >>> import integrability as ig
        >>> (slope,) = ig.miura_maps("w_t = w_3x + 3 w_x^2", "u_t = u_3x + 6 u u_x")
        >>> slope.carry("w = 2/x").fields
        {'u': -2/x^2}
        """
        from .carrying import carried

        return carried(self, solution)

    def __repr__(self) -> str:
        shown = ("fields", "variables", "free", "operator")
        return f"MiuraMap({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def blocks(self) -> Iterator[Block]:
        moved = {
            name: value
            for name, value in self.variables.items()
            if name not in self.source.variables or value != self.source.ring(name)
        }
        shown = {**self.fields, **(self.variables if moved else {})}
        labels = _labels(shown, self.source, [*self.target.ring.names, *self.free])
        for name, value in shown.items():
            yield Formula(Label(labels[name], latex_name(labels[name])), value)
        if renamed := [name for name in shown if labels[name] != name]:
            verb = "is" if len(renamed) == 1 else "are"
            new = ", ".join(labels[name] for name in renamed)
            yield Note(f"Here {new} {verb} the target's {', '.join(renamed)}.")
        if self.free:
            yield Note(f"Free: {', '.join(self.free)}.")
        yield from assumptions(self.conditions, self.nonzero)
        if self.operator is not None:
            yield Note("The target's left side is this operator applied to the source's:")
            yield Formula("operator", self.operator)


def _labels(names: Iterable[str], source: Equation, others: Iterable[str]) -> dict[str, str]:
    """Names for the fields and variables of the target that the source does not use."""
    taken, labels = {*source.ring.names, *others, "D", "I"}, {}
    for name in names:
        label = name
        if name in source.ring.names:
            label = name.capitalize()
            while label in taken:
                label += "1"
        taken.add(label)
        labels[name] = label
    return labels


class MiuraMaps(Search[MiuraMap]):
    """The maps from the solutions of ``equation`` to those of ``target``, simplest first.

    >>> import integrability as ig
    >>> ig.miura_maps("mkdv", "kdv").summary()
    '2 maps'
    """

    key = "maps"
    noun = ("map", "maps")

    target: Equation
    maps: tuple[MiuraMap, ...]

    def body(self) -> Iterator[Block]:
        yield from target_blocks(self.target)
        yield from super().body()


def target_blocks(target: Equation) -> Iterator[Block]:
    """The target as it was understood."""
    _, *rest = target.blocks()
    yield Note("Target:")
    yield from rest
