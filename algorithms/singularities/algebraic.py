"""A function of the independent variables that is given by a polynomial equation."""

from __future__ import annotations

from cas_core import DiffPoly, Jet, coefficients_in, total_derivative


class AlgebraicFunction:
    """The function ``name`` at which the irreducible ``polynomial`` vanishes."""

    def __init__(self, name: str, polynomial: DiffPoly) -> None:
        self.jet, self.polynomial, self.value = Jet(name), polynomial, polynomial.ring(name)
        self._derivatives: dict[Jet, DiffPoly] = {}

    def without_derivatives(self, value: DiffPoly) -> DiffPoly:
        """A value with the derivatives of the function written by the function itself."""
        jets = (jet for jet in value.jets() if jet.order and jet.field == self.jet.field)
        return value.substitute({jet: self._derivative(jet) for jet in jets})

    def _derivative(self, jet: Jet) -> DiffPoly:
        if jet not in self._derivatives:
            variable = jet.derivatives[0][0]
            if jet.order == 1:
                rest = total_derivative(self.polynomial, variable).substitute({jet: 0})
                found = -rest / self.polynomial.partial(self.jet)
            else:
                lower = self._derivative(jet.shifted(variable, -1))
                found = self.without_derivatives(total_derivative(lower, variable))
            self._derivatives[jet] = found
        return self._derivatives[jet]

    def remainder(self, value: DiffPoly) -> DiffPoly:
        """A nonzero multiple of a polynomial, of lower degree in the function than its equation."""
        degree = self.polynomial.degree(self.jet)
        top = coefficients_in(self.polynomial, self.jet)[degree]
        while (highest := value.degree(self.jet)) >= degree:
            leading = coefficients_in(value, self.jet)[highest] * self.value ** (highest - degree)
            value = top * value - leading * self.polynomial
        return value
