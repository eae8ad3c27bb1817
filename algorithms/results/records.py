"""Immutable values with named parts."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar, dataclass_transform

from .blocks import Block
from .rendering import render_blocks, render_display, render_markdown

Value = TypeVar("Value")


class FrozenMap(Mapping[str, Value]):
    """A mapping that cannot change, and so can be hashed.

    >>> FrozenMap({"x": 1}) == {"x": 1}
    True
    """

    def __init__(self, entries: Mapping[str, Value] | Iterable[tuple[str, Value]] = ()) -> None:
        self._entries = dict(entries)

    def __getitem__(self, key: str) -> Value:
        return self._entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def __repr__(self) -> str:
        return repr(self._entries)


def _frozen(value: Any) -> Any:
    if type(value) is dict:
        return FrozenMap({key: _frozen(entry) for key, entry in value.items()})
    return tuple(map(_frozen, value)) if type(value) in (list, tuple) else value


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
class Record:
    """A frozen dataclass with keyword arguments: subclasses only declare their attributes.

    Dictionaries and lists are frozen on the way in. The attribute names are the JSON keys, and
    the annotations tell `integrability.load` what to read. A record that users see defines
    `blocks`, and gets every output style from it.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)

    def __post_init__(self) -> None:
        for name, value in self._attributes().items():
            object.__setattr__(self, name, _frozen(value))

    def _attributes(self) -> dict[str, Any]:
        declared: Any = self
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(declared)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record) or type(other) is not type(self):
            return NotImplemented
        return self._attributes() == other._attributes()

    def __hash__(self) -> int:
        return hash(tuple(self._attributes().values()))

    def __repr__(self) -> str:
        shown = (f"{k}={v!r}" for k, v in self._attributes().items() if v is not None and v != ())
        return f"{type(self).__name__}({', '.join(shown)})"

    def blocks(self) -> Iterable[Block]:
        """The headings, notes and formulas that present this record."""
        return ()

    def _page(self) -> Iterable[Block]:
        return self.blocks()

    def render(self, style: str = "text") -> str:
        """This record as ``text``, ``latex``, ``mathematica`` or ``maple``."""
        return render_blocks(self._page(), style)

    def latex(self) -> str:
        """This record as LaTeX, for the body of a document."""
        return self.render("latex")

    def __str__(self) -> str:
        return self.render() or repr(self)

    def _repr_markdown_(self) -> str:
        return render_markdown(self._page())

    def _repr_latex_(self) -> str:
        return render_display(self._page())
