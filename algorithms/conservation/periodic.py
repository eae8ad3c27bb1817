"""Refuting a density on one periodic solution, where the equation is not an evolution system.

If the system is L(D) u_t = N(u) with constant coefficients in L, then a finite Fourier sum u has
a finite Fourier sum u_t. The mean of a divergence is zero, so a density whose mean changes on
such data is not conserved, whatever the flux.
"""

from __future__ import annotations

from fractions import Fraction

from cas_core import DiffPoly, Jet, coefficients_in, euler, total_derivative

from ..equation import Equation

_MODES = (-3, -2, -1, 1, 2, 3)


def changes_on_average(equation: Equation, density: DiffPoly) -> bool:
    """Whether the mean of the density provably changes. False means that nothing is known."""
    values = [density, *equation.expressions]
    used = {generator for value in values for generator in value.generators()}
    if equation.ring.functions or density.order("t") > 0 or used & {*equation.variables}:
        return False
    wave = _Wave(equation, density)
    rates: dict[str, DiffPoly] = {}
    for expression in equation.expressions:
        timed = {jet: expression.partial(jet) for jet in expression.jets() if jet.order_in("t")}
        fields = {jet.field for jet in timed}
        linear = all(jet.order_in("t") == 1 and c.is_constant() for jet, c in timed.items())
        if len(fields) != 1 or not linear or not fields.isdisjoint(rates):
            return False
        rate = wave.rate(timed, -expression.substitute(dict.fromkeys(timed, 0)))
        if rate is None:
            return False
        rates[fields.pop()] = rate
    return 0 in wave.modes(wave.evaluated(total_derivative(density, "t"), rates))


class _Wave:
    """Fourier sums in z = exp(κ·x), for one fixed κ, with fixed amplitudes and no mean."""

    def __init__(self, equation: Equation, density: DiffPoly) -> None:
        self.name = density.ring.fresh_name("z")
        self.ring = ring = density.ring.extend(parameters=[self.name])
        self.z = z = ring(self.name)
        space = [variable for variable in equation.variables if variable != "t"]
        self.slopes = {v: Fraction(37 + 4 * i, 101) for i, v in enumerate(space)}
        self.fields = {
            field: ring.sum(z**k * Fraction(k**3 + 5 * i + 29, k + i + 11) for k in _MODES)
            for i, field in enumerate(equation.fields)
        }

    def modes(self, value: DiffPoly) -> dict[int, DiffPoly]:
        shift = value.denominator.degree(self.name)
        return {k - shift: c for k, c in coefficients_in(value * self.z**shift, self.name).items()}

    def _symbol(self, jet: Jet, k: int) -> Fraction:
        """What the derivatives in space do to z**k."""
        factor = Fraction(1)
        for variable, slope in self.slopes.items():
            factor *= (slope * k) ** jet.order_in(variable)
        return factor

    def evaluated(self, value: DiffPoly, rates: dict[str, DiffPoly]) -> DiffPoly:
        def image(jet: Jet) -> DiffPoly:
            modes = self.modes((rates if jet.order_in("t") else self.fields)[jet.field])
            return self.ring.sum(c * self._symbol(jet, k) * self.z**k for k, c in modes.items())

        return self.ring(value).substitute({jet: image(jet) for jet in value.jets()})

    def rate(self, left: dict[Jet, DiffPoly], right: DiffPoly) -> DiffPoly | None:
        """u_t from L(D) u_t = N, if that can be solved at all times."""

        def symbol(k: int) -> DiffPoly:
            return self.ring.sum(self.ring(c) * self._symbol(jet, k) for jet, c in left.items())

        # Where L(0) = 0, the mean of N must vanish whenever the fields have none.
        keeps_zero_mean = all(euler(right, field).is_constant() for field in self.fields)
        modes = self.modes(self.evaluated(right, {}))
        if not (symbol(0) or (keeps_zero_mean and len(self.fields) == 1)):
            return None
        if not all(map(symbol, modes)):
            return None
        return self.ring.sum(c / symbol(k) * self.z**k for k, c in modes.items())
