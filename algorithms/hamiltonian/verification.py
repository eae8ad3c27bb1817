"""Checking a claimed Hamiltonian or symplectic operator."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from cas_core import DiffPoly, InputError, LimitError, UnsupportedError, nonzero_factors
from cas_core.operators import OperatorMatrix
from cas_core.operators.identities import Obstruction, exterior_derivative, schouten_bracket
from cas_core.operators.scalar import split_images

from ..equation import Equation, EquationLike, as_equation
from ..evolution import Evolution
from ..recursion.claims import (
    OperatorLike,
    in_intended_form,
    read_density,
    read_matrix,
    reading_notes,
    require_tractable,
    residual_terms,
)
from ..recursion.invariance import HAMILTONIAN, SYMPLECTIC, Linearization
from ..recursion.spaces import Spaces, operator_scaling
from .functionals import find_hamiltonian, gradient, symplectic_hamiltonian
from .image import image_obstructions
from .results import HamiltonianCheck

Residuals = Iterator[tuple[str, DiffPoly]]

_WITHOUT_DENSITY = (
    "That some H gives the equation is not established: no local Hamiltonian was found. It may be "
    "non-local, hold x or t, or need a constant of integration. --hamiltonian checks a given H."
)


def verify_hamiltonian(
    equation: EquationLike,
    operator: OperatorLike,
    *,
    hamiltonian: Any = None,
    compatible_with: OperatorLike | None = None,
    symplectic: bool = False,
) -> HamiltonianCheck:
    """Whether J is skew-adjoint, obeys the Jacobi identity, and u_t = J δH/δu.

    Without ``hamiltonian``, the flow must preserve J and lie in its image. H is supplied if a local
    one is found; otherwise ``claim`` and ``undecided`` say that only this much is established.
    ``compatible_with`` is a second operator: it and its sum with J must be Hamiltonian too. With
    ``symplectic``, the claim is that the operator is skew and closed, with S u_t = δH/δu.

    >>> J = "D^3 + 2/3 alpha u D + 1/3 alpha u_x"
    >>> check = verify_hamiltonian("kdv", J, compatible_with="D")
    >>> check.holds, check.hamiltonian
    (True, -u^2/2)
    >>> next(iter(verify_hamiltonian("kdv", "D^3 + u^2 D + D u^2").residuals))
    'Jacobi identity of J'
    """
    equation = as_equation(equation)
    if symplectic and compatible_with is not None:
        raise InputError("compatible_with is for Hamiltonian operators, not for symplectic ones")
    claim = _Claim(operator, hamiltonian, compatible_with, bool(symplectic))
    return in_intended_form(equation, partial(_check, equation, claim))


class _Claim(NamedTuple):
    operator: OperatorLike
    hamiltonian: Any
    second: OperatorLike | None
    symplectic: bool


def _check(equation: Equation, claim: _Claim, evolution: Evolution) -> HamiltonianCheck:
    system, symplectic = Linearization(evolution), claim.symplectic
    matrix = read_matrix(claim.operator, equation, evolution)
    read, density = matrix.coefficients(), None
    if claim.hamiltonian is not None:
        read.append(density := read_density(claim.hamiltonian, equation, evolution))
    name, kind = ("S", "symplectic") if symplectic else ("J", "Hamiltonian")
    residuals = dict(_structure(name, matrix, system.fields, symplectic))
    residuals.update(_dynamics(name, matrix, density, system, symplectic))
    unpaired, companion = {}, ""
    if claim.second is not None:
        unpaired["K"] = second = read_matrix(claim.second, equation, evolution)
        read += second.coefficients()
        residuals.update(_structure("K", second, system.fields, False))
        residuals.update(_dynamics("K", second, None, system, False))
        residuals = residuals or dict(_structure("J + K", matrix + second, system.fields, False))
        companion = f", and is compatible with another, K = {second}"
    if density is None and matrix and not residuals:
        if symplectic:
            density = symplectic_hamiltonian(matrix, system)
        else:
            density = _found(matrix, equation, evolution)
    if density is None and not symplectic:
        unpaired = {name: matrix, **unpaired}
    outside, notes, undecided = _images({} if residuals else unpaired, system)
    residuals |= outside
    statement = f"{name} is a {kind} operator of the equation"
    if density is None and matrix and not residuals:
        statement = f"{name} is a {kind} operator that the flow preserves"
        undecided.append(_WITHOUT_DENSITY)
    below = nonzero_factors([*evolution.nonzero, *([density.denominator] if density else [])])
    return HamiltonianCheck(
        equation=equation,
        notes=(*evolution.notes, *notes, *reading_notes(read, evolution)),
        nonzero=tuple(factor for factor in below if factor.is_constant()),
        undecided=tuple(undecided),
        claim=statement + companion,
        holds=not residuals,
        residual=next(iter(residuals.values()), evolution.ring.zero),
        residuals=residuals,
        trivial=not matrix and not residuals,
        matrix=matrix,
        symplectic=symplectic,
        hamiltonian=density,
    )


def _images(
    operators: Mapping[str, OperatorMatrix], system: Linearization
) -> tuple[dict[str, DiffPoly], list[str], list[str]]:
    """The residuals, notes and open cases of the claim that each operator can give the flow."""
    residuals, notes, undecided = {}, [], []
    for name, matrix in operators.items():
        obstructions = image_obstructions(matrix, system.flow)
        if obstructions is None:
            undecided.append(f"Whether the flow lies in the image of {name} was not decided.")
        elif obstructions:
            residuals[f"part of the flow outside the image of {name}"] = obstructions[0]
            notes.append(f"{name} is degenerate: with it, no H gives the equation, local or not.")
    return residuals, notes, undecided


def _structure(
    name: str, matrix: OperatorMatrix, fields: Sequence[str], symplectic: bool
) -> Residuals:
    """What the operator must satisfy whatever the equation."""
    require_tractable(matrix.coefficients(), matrix.variable, matrix.order)
    if symmetric := matrix + matrix.adjoint():
        return residual_terms(f"skew-adjointness, {name} + {name}*", symmetric)
    if symplectic:
        return _named(f"closedness of {name}", exterior_derivative([(1, matrix)], fields), fields)
    return _named(f"Jacobi identity of {name}", schouten_bracket([(1, matrix)], fields), fields)


def _named(identity: str, parts: Sequence[Obstruction], fields: Sequence[str]) -> Residuals:
    for field, integral, coefficient in parts:
        place = f", row of {field}" if len(fields) > 1 else ""
        yield identity + place + (integral and f", coefficient of {integral}"), coefficient


def _dynamics(
    name: str,
    matrix: OperatorMatrix,
    density: DiffPoly | None,
    system: Linearization,
    symplectic: bool,
) -> Residuals:
    """The equation of motion, or without a Hamiltonian the invariance of the operator."""
    if density is None:
        defect = system.defect(matrix, SYMPLECTIC if symplectic else HAMILTONIAN)
        yield from residual_terms(f"invariance of {name}", defect)
        return
    sides = gradient(density, system.fields), system.flow
    source, target = reversed(sides) if symplectic else sides
    require_tractable(source, system.x, matrix.order)
    for field, row, expected in zip(system.fields, matrix, target, strict=True):
        image, left_over = split_images(zip(row, source, strict=True))
        place = f"equation of {field}"
        if image != expected:
            yield place, image - expected
        yield from ((f"{place}, coefficient of D_{system.x}^-1({r})", a) for a, r in left_over)


def _found(matrix: OperatorMatrix, equation: Equation, evolution: Evolution) -> DiffPoly | None:
    """H, if the equation has a scaling under which to look for it."""
    try:
        return find_hamiltonian(matrix, Spaces(operator_scaling(evolution, equation)))
    except (UnsupportedError, LimitError):
        return None
