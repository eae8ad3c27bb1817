"""What a search for travelling waves returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import ClassVar

from cas_core.closed_forms import ClosedForm
from cas_core.names import latex_name

from ..results import Block, Formula, Label, Note, Search
from ..solutions.solution import Solution


class TravelingWave(Solution):
    """A family of solutions that depend on one phase θ = k (x + p y + … − c t) + δ.

    ``fields`` is explicit. It equals ``profiles`` with ``phases`` put in: θ, and the phase of
    the carrier of each complex field. ``zero_background`` is the member of a ``cosh`` family
    that vanishes far away. With ``any_profile``, every function of θ would do.

    >>> from integrability import traveling_waves
    >>> (kink,) = traveling_waves("burgers", method="tanh")
    >>> kink.profiles["u"], kink.free
    (k*tanh(theta) + a0, ('k', 'a0', 'delta'))
    """

    method: str
    phases: Mapping[str, ClosedForm]
    profiles: Mapping[str, ClosedForm]
    any_profile: bool = False
    remarks: tuple[str, ...] = ()
    zero_background: Solution | None = None

    def formulas(self) -> Iterator[Block]:
        for name, form in (*self.phases.items(), *self.profiles.items()):
            yield Formula(Label(name, latex_name(name)), form)

    def blocks(self) -> Iterator[Block]:
        yield from super().blocks()
        if self.any_profile:
            yield Note("Any other function of the phase would do as well.")
        yield from map(Note, self.remarks)
        if self.zero_background:
            yield Note("On a zero background:")
            yield from self.zero_background.formulas()
            yield from self.zero_background.reality()


class TravelingWaves(Search[TravelingWave]):
    """The travelling waves of an equation: a sequence, with those that can be real first.

    >>> from integrability import traveling_waves
    >>> [wave.method for wave in traveling_waves("kdv")]
    ['sech', 'cn']
    """

    key: ClassVar[str] = "solutions"
    noun: ClassVar[tuple[str, str]] = ("wave", "waves")

    solutions: tuple[TravelingWave, ...]

    def summary(self) -> str:
        methods = ", ".join(dict.fromkeys(wave.method for wave in self))
        return super().summary() + (f" ({methods})" if methods else "")

    def title(self, number: int, item: TravelingWave) -> str:
        return f"Wave {number} ({item.method})"
