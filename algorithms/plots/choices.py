"""Simple values of the constants at which a solution is real, bounded and not constant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from random import Random

from cas_core import InputError
from cas_core.closed_forms import ClosedForm
from cas_core.transcendental.sampling import sign_patterns

from ..solutions.numeric import Formulas
from .scenes import Scene
from .settings import Settings

_MOST_TRIALS = 100
_WORK = 20_000
_SIZES = [Fraction(n, 4) for n in (1, 2, 3, 4, 6, 8, 12, 24)]


def chosen_scene(
    formulas: Formulas, values: Mapping[str, ClosedForm], names: Sequence[str], settings: Settings
) -> Scene:
    """The scene at ``values``, and at the first values of ``names`` that show a wave."""
    flat, failure = None, None
    most = max(8, min(_MOST_TRIALS, _WORK // formulas.length))
    for trial in islice(_trials(names, formulas), most):
        try:
            scene = Scene(formulas, {**values, **trial}, settings)
        except InputError as error:
            failure = failure or error
            continue
        if not scene.is_flat:
            return scene
        flat = flat or scene
    if flat:
        return flat
    others = f"; other values of {', '.join(names)} were tried in vain" if names else ""
    raise InputError(f"{failure}{others}")


def _trials(names: Sequence[str], formulas: Formulas) -> Iterator[dict[str, ClosedForm]]:
    """Waves on a zero background, then changes of scale and sign, then random values."""
    moduli = formulas.moduli
    first = _first_values(names, moduli)
    signed = [name for name in names if name not in moduli]
    if zero := dict.fromkeys(formulas.backgrounds.intersection(names), Fraction(0)):
        yield {name: ClosedForm(value) for name, value in (first | zero).items()}
    for negative in islice(sign_patterns(signed), 16):
        for scale in (1, Fraction(3, 4), Fraction(1, 4)) if signed else (1,):
            yield {
                name: ClosedForm(
                    value if name in moduli else value * scale * (-1) ** (name in negative)
                )
                for name, value in first.items()
            }
    random = Random(0)
    while names:
        yield {
            name: ClosedForm(
                Fraction(random.randint(1, 9), 10)
                if name in moduli
                else random.choice(_SIZES) * random.choice((1, 1, -1))
            )
            for name in names
        }


def _first_values(names: Sequence[str], moduli: set[str]) -> dict[str, Fraction]:
    """Numbered names differ, and l1, l2, … are not proportional to k1, k2, …."""
    families: dict[str, list[str]] = {}
    for name in names:
        families.setdefault(name.rstrip("0123456789"), []).append(name)
    values, numbered = {}, 0
    for family in families.values():
        for i, name in enumerate(family):
            values[name] = (
                Fraction(9, 10) if name in moduli else (1 + Fraction(i, 2)) * (-1) ** (i * numbered)
            )
        numbered += len(family) > 1
    return values
