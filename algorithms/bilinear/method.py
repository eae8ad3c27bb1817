"""From the Painlevé branches to checked bilinear forms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from cas_core import (
    DiffPoly,
    Jet,
    Ring,
    UnsupportedError,
    collect,
    nonzero_factors,
    sqrt,
    substitute_fields,
)
from cas_core.algebraic import roots_needed
from cas_core.hirota_operators import HirotaOperator
from cas_core.printing import join_signed

from ..equation import Equation, EquationLike, as_equation
from ..families import names_in
from .backgrounds import centre, constant_states
from .results import BilinearForm, BilinearForms, BilinearTerm, HomogeneousForm
from .scope import require_autonomous, required_poles
from .search import Bilinear, bilinear_system, confirm, confirm_homogeneous, expanded
from .substitutions import Substitution, axes, pole_choices, tau_degree
from .truncation import Pole

_GENERIC = "The parameters are generic: special values, given with --set, may have a form."


def bilinear_forms(equation: EquationLike) -> BilinearForms:
    """Substitutions u = Λ ln f, Λ ln(f/g) or g/f that make the equation bilinear.

    Λ is the linear operator that the truncated Painlevé expansion gives. The result is integrated
    where possible and matched to Hirota operators acting on pairs of tau functions. Where no match
    exists, the homogeneous equations of higher degree are returned instead.

    >>> import integrability as ig
    >>> print(ig.bilinear_forms("sawada_kotera")[0])
      u = 6*f_xx/f - 6*f_x^2/f^2
    That is, u = 6*(ln f)_xx.
      (D_x*D_t + D_x^6) f·f = 0
    """
    equation = as_equation(equation)
    require_autonomous(equation)
    substitutions = list(_substitutions(equation, required_poles(equation)))
    if not substitutions:
        raise UnsupportedError("the equation has no constant solution")
    forms = [form for substitution in substitutions for form in _forms(substitution)]
    homogeneous = [] if forms else sorted(map(_homogeneous, substitutions), key=_simplicity)
    values = [value for form in (*forms, *homogeneous) for value in form.substitution.values()]
    operators = [term.operator for form in forms for terms in form.equations for term in terms]
    values += [value for operator in operators for value in operator.terms.values()]
    divisors = nonzero_factors(
        [
            *(value.denominator for value in values),
            *(residue for s in substitutions for residue in s.residues()),
        ]
    )
    return BilinearForms(
        equation=equation,
        forms=tuple(forms),
        homogeneous=tuple(homogeneous),
        nonzero=tuple(equation.ring(value) for value in divisors if _is_parameter(value, equation)),
        notes=(_GENERIC,) if equation.parameters and not forms else (),
        searched="substitutions from the truncated Painlevé expansion, with one or two poles",
    )


def _is_parameter(value: DiffPoly, equation: Equation) -> bool:
    return (
        value.is_constant() and not roots_needed(value) and names_in(value) <= equation.ring.names
    )


def _simplicity(form: HomogeneousForm) -> tuple[int, int]:
    return form.degree, sum(map(len, form.equations))


def _substitutions(equation: Equation, found: Sequence[Pole]) -> Iterator[Substitution]:
    states = constant_states(equation)[:1]
    for choice in pole_choices(found):
        middle = centre(equation) if len(choice) == 2 else None
        for state in [middle] if middle else states:
            yield Substitution(equation, choice, state)


def _forms(substitution: Substitution) -> Iterator[BilinearForm]:
    system = bilinear_system(substitution)
    if system is None:
        return
    square = residue_squared(substitution)
    if square is not None and all(_parity(equation) is not None for equation in system):
        number = square.as_fraction()
        if number is None or number < 0:
            yield _real_form(substitution, system, sqrt(-4 * square))
        if number is not None and number < 0:
            return
    yield _checked(substitution, substitution.formulas(), _brief(substitution), system)


def residue_squared(substitution: Substitution) -> DiffPoly | None:
    """c² for a substitution of the form u = b + c (ln(f/g))_x, if it is free of roots."""
    if len(substitution.poles) != 2 or len(substitution.images) != 1:
        return None
    (operator,) = substitution.poles[0].operators.values()
    if list(operator) != [((axes(substitution.equation)[0][0], 1),)]:
        return None
    (residue,) = operator.values()
    return (
        None if roots_needed(residue**2) else Ring(parameters=residue.ring.parameters)(residue**2)
    )


def _parity(equation: Bilinear) -> int | None:
    parities = {Jet("", j).order % 2 for operator in equation.values() for j in operator.terms}
    return parities.pop() if len(parities) == 1 else None


def _real_form(
    substitution: Substitution, system: Sequence[Bilinear], scale: DiffPoly
) -> BilinearForm:
    """The form in the real and imaginary parts of two conjugate tau functions g ± i f."""
    (f, g), ((field, level),) = substitution.taus, substitution.background.items()
    x = axes(substitution.equation)[0][0]
    ring = substitution.equation.ring.extend(fields=[f, g]).join(scale.ring)
    slope = HirotaOperator({((x, 1),): 1})(ring(f), ring(g)) / (ring(f) ** 2 + ring(g) ** 2)
    turned = [
        equation if _parity(equation) else dict.fromkeys([(f, f), (g, g)], equation[f, g])
        for equation in system
    ]
    brief = _sum([(scale, f"(arctan({f}/{g}))_{x}"), (level, "")])
    return _checked(substitution, {field: ring(scale) * slope + level}, {field: brief}, turned)


def _checked(
    substitution: Substitution,
    formulas: Mapping[str, DiffPoly],
    brief: Mapping[str, str],
    system: Sequence[Bilinear],
) -> BilinearForm:
    residuals = [
        substitute_fields(substitution.equation.ring.extend(fields=substitution.taus)(e), formulas)
        for e in substitution.equation.expressions
    ]
    premises = [expanded(equation, substitution) for equation in system]
    confirm(premises, substitution.taus, [residual.numerator for residual in residuals])
    return BilinearForm(
        substitution=formulas,
        logarithmic=brief,
        equations=tuple(
            tuple(BilinearTerm(operator=operator, pair=pair) for pair, operator in equation.items())
            for equation in system
        ),
    )


def _homogeneous(substitution: Substitution) -> HomogeneousForm:
    confirm_homogeneous(substitution)
    return HomogeneousForm(
        substitution=substitution.formulas(),
        logarithmic=_brief(substitution),
        equations=substitution.homogeneous,
        degree=max(map(tau_degree, substitution.homogeneous)),
    )


def _brief(substitution: Substitution) -> dict[str, str]:
    """The fields that hold logarithms, written with them."""

    def word(jet: Jet) -> str:
        return f"(ln {jet.field})_{jet.subscript}"

    return {
        field: _sum(
            [
                (c, "".join(word(jet) for jet, _ in monomial if isinstance(jet, Jet)))
                for monomial, c in collect(image).items()
            ]
        )
        for field, image in substitution.images.items()
        if image.jets() and field not in substitution.poles[0].quotients
    }


def _sum(terms: Sequence[tuple[DiffPoly, str]]) -> str:
    def product(coefficient: DiffPoly, word: str) -> str:
        text = f"({coefficient})" if word and len(coefficient) > 1 else str(coefficient)
        if not word:
            return text
        return text[:-1] + word if text in ("1", "-1") else f"{text}*{word}"

    return join_signed(product(coefficient, word) for coefficient, word in terms if coefficient)
