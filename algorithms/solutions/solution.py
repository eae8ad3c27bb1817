"""An explicit solution, whichever method found it."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from cas_core import DiffPoly, Error
from cas_core.closed_forms import ClosedForm
from cas_core.names import latex_name
from cas_core.parsing import parse_closed_form

from ..results import Block, Formula, Label, Note, Record, assumptions

NEVER = ("False",)
"""The ``real_if`` of a solution that no real values make real and bounded."""


class _Inequality:
    """One entry of ``real_if``, which LaTeX typesets as mathematics if it is that."""

    def __init__(self, text: str) -> None:
        self.text = text

    def render(self, style: str = "text") -> str:
        if style == "latex" and (sides := re.fullmatch(r"([^<>=]+) ([<>]) ([^<>=]+)", self.text)):
            with suppress(Error):
                left, right = (parse_closed_form(sides[i], stored=True) for i in (1, 3))
                return f"{ClosedForm(left).latex()} {sides[2]} {ClosedForm(right).latex()}"
        return Label(self.text).render(style)


class Solution(Record):
    """A formula for each field, explicit in the independent ``variables``.

    It solves its equation for all values of the ``free`` constants and of the parameters at
    which ``conditions`` vanish and nothing in ``nonzero`` does. For real values that also satisfy
    everything in ``real_if``, it is real and bounded. Those are inequalities that SymPy reads, or
    ``False`` for a solution that is always complex or singular.

    >>> kink = Solution(fields={"u": ClosedForm("tanh(k x)")}, variables=("x",), free=("k",))
    >>> print(kink)
      u = tanh(k*x)
    Free: k.
    Real and bounded for all real values.
    """

    fields: Mapping[str, ClosedForm]
    variables: tuple[str, ...]
    free: tuple[str, ...] = ()
    real_if: tuple[str, ...] = ()
    conditions: tuple[DiffPoly, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()

    def formulas(self) -> Iterator[Block]:
        """The blocks that give the fields."""
        for name, form in self.fields.items():
            yield Formula(Label(name, latex_name(name)), form)

    def reality(self) -> Iterator[Block]:
        """The sentence that says when the solution is real and bounded."""
        if self.real_if == NEVER:
            yield Note("Complex or singular.")
            return
        parts: list[str | _Inequality] = []
        for text in self.real_if:
            parts += [" and " if parts else "if ", _Inequality(text)]
        yield Note("Real and bounded ", *(parts or ["for all real values"]), ".")

    def blocks(self) -> Iterator[Block]:
        yield from self.formulas()
        if self.free:
            yield Note(f"Free: {', '.join(self.free)}.")
        yield from assumptions(self.conditions, self.nonzero)
        yield from self.reality()

    def lambdify(
        self, values: Mapping[str, Any] | None = None, /, **more: Any
    ) -> Callable[..., Any]:
        """A vectorised NumPy function of the ``variables``, at these values of the constants."""
        from cas_core.numerics import read_values

        from .numeric import numeric_function

        return numeric_function(self, read_values(values) | read_values(more))

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        values: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> Any:
        """Draw the solution at these values of the constants, into ``path`` if there is one."""
        from ..plots import plot_solution

        return plot_solution(self, path=path, values=values, **options)
