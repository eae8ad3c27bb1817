"""What the solver returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..polynomial import DiffPoly
from ..ring import Ring


@dataclass(frozen=True)
class Branch:
    """One irreducible family of solutions.

    ``values`` gives the solved unknowns and classified parameters in terms of the ``free``
    unknowns and the remaining parameters. They solve the system wherever none of ``nonzero``
    vanishes. ``conditions`` are the polynomials in the parameters that vanish on the branch.
    The values belong to ``ring``: that of the equations, with any roots the branch needs.

    >>> from cas_core.solver import solve
    >>> ring = Ring(["u"], ["x"], ["p", "q"])
    >>> (branch,) = solve([ring("p") * ring("q") - 1], ["p", "q"]).branches
    >>> branch.values, branch.free, branch.nonzero
    ({'p': 1/q}, ('q',), (q,))
    >>> branch.apply(ring("p") * ring.jet("u", x=1))
    u_x/q
    """

    values: Mapping[str, DiffPoly] = field(hash=False)
    free: tuple[str, ...]
    conditions: tuple[DiffPoly, ...]
    nonzero: tuple[DiffPoly, ...]
    ring: Ring = field(repr=False)

    def apply(self, value: DiffPoly) -> DiffPoly:
        """``value`` with the solved names replaced by their values."""
        return value.substitute(self.values)


@dataclass(frozen=True)
class Undecided:
    """A case left open at the work limit: all ``equations`` vanish and none of ``nonzero``.

    >>> from cas_core.solver import solve
    >>> p = Ring(parameters=["p"])("p")
    >>> solve([p**2 - 1], ["p"], max_work=0).undecided
    (Undecided(equations=(p^2 - 1,), nonzero=()),)
    """

    equations: tuple[DiffPoly, ...]
    nonzero: tuple[DiffPoly, ...]


@dataclass(frozen=True)
class Solutions:
    """The solution set: the union of the ``branches`` and of the ``undecided`` cases.

    It is complete for all values of the generic parameters at which none of ``nonzero``
    vanishes.

    >>> from cas_core.solver import solve
    >>> ring = Ring(parameters=["a", "p"])
    >>> solve([ring("p"), ring("p") + ring("a") - 1], ["p"])
    Solutions(branches=(), undecided=(), nonzero=(a - 1,))
    """

    branches: tuple[Branch, ...]
    undecided: tuple[Undecided, ...]
    nonzero: tuple[DiffPoly, ...]
