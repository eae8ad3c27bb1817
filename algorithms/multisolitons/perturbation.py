"""Hirota's expansion in powers of the exponentials, order by order.

It runs on the bilinear form where there is one. Otherwise it runs on the homogeneous equation,
which is the simplified method of Hereman and Göktaş.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from cas_core import DiffPoly, Ring, UnsupportedError, substitute_fields
from cas_core.closed_forms import ClosedForm

from ..bilinear.search import bilinear_system, confirm, confirm_homogeneous, expanded
from ..bilinear.substitutions import Substitution
from ..families import names_in
from ..progress import announce
from .limits import require_checkable, require_writable
from .residuals import Residual, expansion, hirota_conditions
from .tau_functions import Interaction, Mode, TauFunctions

_NONLINEAR = (
    "the expansion in exponentials needs a nonlinear equation to be solved for an amplitude, "
    "which is not covered: try waves for single solitary waves, or bilinear for the tau equations"
)


@dataclass(frozen=True)
class Obstruction:
    """The ``residuals`` that no choice of coefficients removes, all on one number of solitons.

    If the modes are ``paired``, the two in each pair make one soliton. Where the residuals are in
    names of the modes, ``written`` is the first in the caller's wave numbers, with a ``note``.
    """

    residuals: Sequence[Residual]
    paired: bool = False
    written: ClosedForm | None = None
    note: str = ""

    @property
    def solitons(self) -> int:
        """The number of solitons at which the expansion fails."""
        present = (i for i, power in enumerate(self.residuals[0].powers) if power)
        return len({i // 2 if self.paired else i for i in present})


class Perturbation:
    """The expansion for one substitution. The ``wave_numbers`` are the names that stay symbols."""

    def __init__(self, substitution: Substitution, wave_numbers: Collection[str]) -> None:
        self.substitution, self.wave_numbers = substitution, frozenset(wave_numbers)
        self.ring = substitution.ring.extend(parameters=wave_numbers)
        self.bilinear = bilinear_system(substitution)
        if self.bilinear is None:
            confirm_homogeneous(substitution)
            self.equations = substitution.homogeneous
        else:
            self.equations = tuple(expanded(equation, substitution) for equation in self.bilinear)
            own = (substitution.ring(e) for e in substitution.equation.expressions)
            claims = [substitute_fields(expression, substitution.images) for expression in own]
            premises = [substitution.in_logarithms(equation) for equation in self.equations]
            confirm(premises, substitution.taus, claims)

    def sums(self, modes: Sequence[Mode]) -> TauFunctions:
        """The tau functions of these modes, as yet without interactions."""
        return TauFunctions(self.substitution.denominators, self.substitution.numerators, modes)

    def collide(self, taus: TauFunctions) -> Obstruction | None:
        """Fill in the interactions of all the modes, and check the result."""
        count = len(taus.modes)
        # What is not integrable fails by the third soliton, and is told so for any number.
        for few in range(2, min(count, 4 if taus.degree == 1 else 3)):
            if obstruction := self._interact_all(taus, few, 2) or self.check(taus, few):
                return obstruction
        require_writable(taus, self.wave_numbers)
        if obstruction := self._interact_all(taus, count, 2):
            return obstruction
        self.require_checkable(taus)
        largest = count if taus.degree > 1 else 2
        return self._interact_all(taus, count, largest) or self.check(taus, count)

    def _interact_all(self, taus: TauFunctions, count: int, largest: int) -> Obstruction | None:
        """Add what is missing for the groups, up to the ``largest`` size, of the first modes."""
        for size in range(2, largest + 1):
            for group in combinations(range(count), size):
                keys = taus.new_interactions(group)
                if keys[0] not in taus.interactions and (left := self.interact(taus, group, keys)):
                    return Obstruction(left)
        return None

    def interact(
        self, taus: TauFunctions, group: tuple[int, ...], keys: Sequence[Interaction]
    ) -> list[Residual]:
        """Find these coefficients from the terms with all modes of a group; return what is left."""
        names = self.ring.fresh_names("unknown", len(keys))
        ring = taus.modes[0].constants()[0].ring.extend(parameters=names)
        taus.interactions.update(zip(keys, map(ring, names), strict=True))
        highest = 1 if len(group) > 2 else None
        residuals = expansion(
            self.equations,
            taus,
            group,
            self.wave_numbers,
            highest=highest,
            wanted=lambda powers: all(0 < powers[i] <= (highest or powers[i]) for i in group),
        )
        values, left = settle(residuals, names, to_the_end=False)
        taus.interactions.update((key, values[name]) for key, name in zip(keys, names, strict=True))
        return left

    def _has_conditions(self, taus: TauFunctions) -> bool:
        """Whether Hirota's N-soliton conditions apply, and are shorter than the expansion."""
        product_form = taus.degree == 1 and not taus.numerators
        return self.bilinear is not None and product_form and not taus.is_linear

    def require_checkable(self, taus: TauFunctions) -> None:
        """Refuse tau functions whose `check` would take minutes."""
        require_checkable(taus, self.equations, self.wave_numbers, self._has_conditions(taus))

    def check(self, taus: TauFunctions, count: int) -> Obstruction | None:
        """The first failure among the first ``count`` modes."""
        announce(f"checking {count} exponentials")
        if self.bilinear is not None and self._has_conditions(taus):
            residuals = hirota_conditions(self.bilinear, taus, count, self.wave_numbers)
        else:
            residuals = expansion(self.equations, taus, range(count), self.wave_numbers)
        first = next(residuals, None)
        return Obstruction([first]) if first else None


def settle(
    residuals: Iterable[Residual], unknowns: Sequence[str], *, to_the_end: bool = True
) -> tuple[dict[str, DiffPoly], list[Residual]]:
    """Let each residual in turn fix an unknown in which it is linear; the others are left.

    Nonlinear residuals wait until the end. An unknown that nothing fixes is 0.
    Unless ``to_the_end``, it stops once all are fixed.
    """
    values: dict[str, DiffPoly] = {}
    left, nonlinear = [], []
    for powers, residual in residuals:
        residual = residual.substitute(values)
        present = [name for name in unknowns if name in names_in(residual)]
        linear = [
            name
            for name in present
            if residual.degree(name) == 1 and names_in(residual.partial(name)).isdisjoint(unknowns)
        ]
        if linear:
            step = {linear[0]: -residual.substitute({linear[0]: 0}) / residual.partial(linear[0])}
            values = {name: value.substitute(step) for name, value in values.items()} | step
        elif present:
            nonlinear.append(Residual(powers, residual))
        elif residual:
            left.append(Residual(powers, residual))
        if not to_the_end and (left or len(values) == len(unknowns)):
            break
    for powers, residual in nonlinear:
        residual = residual.substitute(values)
        if not names_in(residual).isdisjoint(unknowns):
            raise UnsupportedError(_NONLINEAR)
        left += [Residual(powers, residual)] * bool(residual)
    zeros = {name: Ring().zero for name in unknowns if name not in values}
    return {name: value.substitute(zeros) for name, value in values.items()} | zeros, left
