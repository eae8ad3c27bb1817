"""The methods of a report, and what stands in for one that gave no result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from cas_core import InputError, UnsupportedError

from ..bilinear import bilinear_forms
from ..conservation import conservation_laws
from ..equation import Equation
from ..evolution import try_evolution_form
from ..hamiltonian import hamiltonian_structures
from ..lax import lax_pairs
from ..miura import MiuraMaps, miura_maps
from ..multisolitons import solitons
from ..recursion import recursion_operators
from ..results import Block, Note, Record, Result
from ..scaling import weights
from ..singularities import painleve
from ..symmetry import symmetries
from ..waves import traveling_waves

NOT_APPLICABLE = "not applicable"
NOT_REQUESTED = "not requested"
PAST_LIMIT = "past a limit"
OUT_OF_TIME = "out of time"
FAILED = "failed"
INTERRUPTED = "interrupted"


class Omission(Record):
    """Why a method gave no result. It is false, like a search that found nothing.

    ``status`` is ``not applicable``, ``not requested``, ``past a limit``, ``out of time``,
    ``failed`` or ``interrupted``.

    >>> print(Omission(status="out of time", reason="stopped after 30 s"))
    Out of time: stopped after 30 s.
    """

    status: str
    reason: str

    def __bool__(self) -> bool:
        return False

    @property
    def is_unfinished(self) -> bool:
        """Whether the method was asked for, and might have found something."""
        return self.status not in (NOT_APPLICABLE, NOT_REQUESTED)

    def summary(self) -> str:
        """The status."""
        return self.status

    def blocks(self) -> Iterator[Block]:
        yield Note(f"{self.status.capitalize()}: {self.reason.rstrip('.')}.")


def kdv_maps(equation: Equation) -> MiuraMaps:
    """The substitutions into the normal form of KdV, the simplest equation of third order."""
    system = try_evolution_form(equation)
    orders = [value.order() for value in system.flow.values()] if system else []
    if orders != [3] or len(equation.variables) != 2:
        raise UnsupportedError("only for one evolution equation of third order")
    return miura_maps(equation, "u_t + 6*u*u_x + u_3x = 0")


class Row(NamedTuple):
    """A method with its default options.

    Rows of lower ``turn`` start first, since they are cheap or decide the verdict. ``scope`` is
    short for what the method searches, where that is always the same.
    """

    title: str
    method: Callable[[Equation], Result]
    turn: int
    scope: str = ""


_TAU_FUNCTIONS = "tau functions of degree 1 or 2"
ROWS = {
    "weights": Row("Scaling weights", weights, 0),
    "conslaws": Row("Conservation laws", conservation_laws, 0),
    "symmetries": Row("Symmetries", symmetries, 0),
    "painleve": Row("Painlevé test", painleve, 0),
    "recursion": Row("Recursion operator", recursion_operators, 1),
    "hamiltonian": Row("Hamiltonian form", hamiltonian_structures, 3),
    "lax": Row("Lax pair", lax_pairs, 2),
    "kdv_maps": Row("Maps to KdV", kdv_maps, 3),
    "bilinear": Row("Bilinear form", bilinear_forms, 1, "truncated Painlevé expansions"),
    "waves": Row("Travelling waves", traveling_waves, 3),
    "two_solitons": Row("Two solitons", partial(solitons, n=2), 2, _TAU_FUNCTIONS),
    "solitons": Row("Three solitons", partial(solitons, n=3), 2, _TAU_FUNCTIONS),
}


def chosen_rows(methods: str | Iterable[str] | None) -> tuple[str, ...]:
    """The keys that ``methods`` names, in the order in which they start."""
    if methods is None:
        methods = ROWS
    elif isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = str(methods).replace(",", " ").split()
    names = [str(name) for name in methods]
    for name in names or [""]:
        if name not in ROWS:
            raise InputError(f"methods must be some of {', '.join(ROWS)}, not {name[:40]!r}")
    return tuple(sorted((key for key in ROWS if key in names), key=lambda key: ROWS[key].turn))
