"""The answers of whole methods: each knows its equation and is one JSON document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, TypeVar, overload

from cas_core import DiffPoly

from ..equation import Equation
from .blocks import Block, Formula, Heading, Note, assumptions, counted
from .records import FrozenMap, Record

Item = TypeVar("Item", bound=Record)


class Result(Record):
    """The answer of one method for one equation.

    ``notes`` say how the equation was rewritten and what was chosen. The answer is that for
    generic parameters, and is valid wherever nothing in ``nonzero`` vanishes. ``undecided`` lists
    the cases that were left open.
    """

    equation: Equation
    notes: tuple[str, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()
    undecided: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        parts = self._attributes()
        rings = [part.ring for part in parts.values() if isinstance(part, Equation)]
        if originals := {k: v for ring in rings[::-1] for k, v in ring.originals.items()}:
            from .originals import WithOriginals

            for name, part in WithOriginals(originals)(FrozenMap(parts)).items():
                object.__setattr__(self, name, part)

    def summary(self) -> str:
        """What was found, in a few words."""
        raise NotImplementedError

    def body(self) -> Iterator[Block]:
        """Everything but the equation."""
        yield from map(Note, self.notes)
        yield from assumptions(nonzero=self.nonzero, lead="Assuming")
        yield from self.blocks()
        if self.undecided:
            yield Heading("Undecided")
            yield from map(Note, self.undecided)

    def _page(self) -> Iterable[Block]:
        return (*self.equation.blocks(), *self.body())

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        from .storage import encode

        return encode(self)

    def to_json(self) -> str:
        """The JSON document, which `integrability.loads` reads back into an equal result."""
        import json

        return json.dumps(self.to_dict(), indent=2)


class Search(Result, Sequence[Item]):
    """A result that is the sequence of what was found. ``searched`` says how far it looked.

    A subclass names the attribute that holds its items in ``key``, and their noun in ``noun``.
    """

    key: ClassVar[str]
    noun: ClassVar[tuple[str, str]]

    searched: str

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        items: tuple[Item, ...] = getattr(self, self.key)
        return items[index]

    def __len__(self) -> int:
        return len(getattr(self, self.key))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple):
            return list(self) == list(other)
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def summary(self) -> str:
        return counted(len(self), *self.noun)

    def blocks(self) -> Iterator[Block]:
        yield Note(f"Found {self.summary()}. Searched: {self.searched}.")
        for number, item in enumerate(self, 1):
            yield Heading(self.title(number, item))
            yield from item.blocks()

    def title(self, number: int, item: Item) -> str:
        """The heading of one item."""
        return f"{self.noun[0][0].upper()}{self.noun[0][1:]} {number}"


class Check(Result):
    """The verdict on a user's claim. It is true exactly when the claim holds."""

    holds: bool

    def __bool__(self) -> bool:
        return self.holds

    def summary(self) -> str:
        return "the claim holds" if self.holds else "the claim is false"


class Verification(Check):
    """The verdict on a polynomial claim.

    ``residuals`` names each part of the defining equation that fails, and ``residual`` is the
    first of them, or 0. A ``trivial`` claim holds whatever the equation.
    """

    claim: str
    residual: DiffPoly
    residuals: Mapping[str, DiffPoly] = FrozenMap()
    trivial: bool = False

    def blocks(self) -> Iterator[Block]:
        verdict = "is false" if not self.holds else "holds, but is trivial" if self.trivial else ""
        yield Note(f"Claim: {self.claim}.")
        yield Note(f"The claim {verdict or 'holds'}.")
        if self.residuals:
            yield Heading("Residual")
            yield from (Formula(name, value) for name, value in self.residuals.items())
