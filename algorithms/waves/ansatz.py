"""The algebraic system for the coefficients of one method."""

from __future__ import annotations

from collections.abc import Mapping

from cas_core import DiffPoly, Jet, Ring, collect, derivation, substitute_fields

from .methods import ELLIPTIC, Powers, Rules, basis, remainder, scaled_rules
from .reduction import WaveReduction


class Symbols:
    """The names that all methods use for one equation."""

    def __init__(self, reduction: WaveReduction) -> None:
        fresh = reduction.names.fresh
        self.k, self.m, self.d = fresh("k"), fresh("m"), fresh("d")
        self.theta, self.delta = fresh("theta"), fresh("delta")
        self.kk, self.g, self.w, self.h = fresh("K"), fresh("G"), fresh("W"), fresh("H")
        self.stems = {profile: reduction.names.stem() for profile in reduction.profiles}


class Ansatz:
    """Each profile as Σ a W^i H^j up to its degree. ``terms`` names the coefficients."""

    def __init__(
        self, method: str, reduction: WaveReduction, symbols: Symbols, degrees: Mapping[str, int]
    ) -> None:
        self.method, self.reduction, self.symbols = method, reduction, symbols
        self.terms: dict[str, dict[Powers, str]] = {
            u: {powers: f"{stem}{n}" for n, powers in enumerate(basis(method, degrees[u]))}
            for u, stem in symbols.stems.items()
        }
        self.shape = symbols.m if method in ELLIPTIC else symbols.g if method == "cosh" else None
        self.powers = {name: p for terms in self.terms.values() for p, name in terms.items()}
        odd = 0 if method in ("tanh", "sn") else 1
        self.odd_in_phase = {name for name, powers in self.powers.items() if powers[odd] % 2}
        moving = sorted(self.powers, key=lambda name: -sum(self.powers[name]))
        self.backgrounds = [terms[0, 0] for terms in self.terms.values()]
        # Later unknowns stay free where there is a choice: the background before the speed.
        self.unknowns = [
            *([symbols.g] if method == "cosh" else []),
            *(name for name in moving if name not in self.backgrounds),
            *reduction.unknowns,
            *self.backgrounds,
            symbols.kk,
            *([symbols.m] if method in ELLIPTIC else []),
        ]
        given = reduction.equation.ring
        self.constants = Ring(
            parameters=[*given.parameters, *self.unknowns, symbols.k, symbols.d],
            roots=given.roots,
        )

    def equations(self) -> list[DiffPoly]:
        """The coefficient of each W^i H^j in each equation."""
        symbols = self.symbols
        ring = self.constants.extend(parameters=[symbols.w, symbols.h])
        w, h = ring(symbols.w), ring(symbols.h)
        rules = scaled_rules(self.method, w, h, ring(symbols.kk), ring(self.shape or 0))
        return list(map(self.constants, self.residuals(self._polynomials(w, h), rules)))

    def residuals(self, profiles: Mapping[str, DiffPoly], rules: Rules) -> list[DiffPoly]:
        """What must vanish for these polynomials in W and H to solve the equations."""
        symbols, odes = self.symbols, self.reduction.odes
        ring = self.reduction.ring.extend(parameters=rules.first.ring.parameters)
        relation = ring(symbols.h) ** 2 - ring(rules.square)
        steps = {symbols.w: ring(rules.first), symbols.h: ring(rules.second)}
        images = {}
        for profile, polynomial in profiles.items():
            jet, value = Jet(profile), ring(polynomial)
            for _ in range(max((ode.order() for ode in odes), default=0) + 1):
                images[jet] = value
                value = remainder(derivation(value, steps), symbols.h, relation)
                jet = jet.shifted(self.reduction.lead)
        residuals = (remainder(ring(o).substitute(images), symbols.h, relation) for o in odes)
        return [part for r in residuals for part in collect(r, [symbols.w, symbols.h]).values()]

    def _polynomials(self, w: DiffPoly, h: DiffPoly) -> dict[str, DiffPoly]:
        ring = w.ring
        return {
            profile: ring.sum(ring(name) * w**i * h**j for (i, j), name in terms.items())
            for profile, terms in self.terms.items()
        }

    def has_any_profile(self, values: Mapping[str, DiffPoly]) -> bool:
        """Whether these coefficients give a solution whatever functions W and H are."""
        if values[self.symbols.kk] != self.constants(self.symbols.kk):
            return False
        w, h = self.symbols.w, self.symbols.h
        ring = self.reduction.ring.extend(fields=[w, h], parameters=self.constants.parameters)
        profiles = self._polynomials(ring(w), ring(h))
        odes = (substitute_fields(ring(ode), profiles) for ode in self.reduction.odes)
        parts = (part for ode in odes for part in collect(ode).values())
        return not any(part.substitute(values) for part in parts)
