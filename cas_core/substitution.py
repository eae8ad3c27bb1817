"""Replacing generators by values, and fields by expressions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from .coefficients import raw_coefficients
from .derivatives import Prolongation
from .errors import InputError
from .jets import Generator
from .layout import Layout, Raw, raw_sum
from .polynomial import DiffPoly, Operand, aligned


def substitute(value: DiffPoly, values: Mapping[Any, Operand]) -> DiffPoly:
    """Replace generators all at once. Radicals follow the parameters under them."""
    ring = value.ring
    images = {
        ring.generator(key): image if isinstance(image, DiffPoly) else ring(image)
        for key, image in values.items()
    }
    if ring.roots:
        from .algebraic import moved_roots

        images.update(moved_roots(value, images))
    used: list[Generator] = [g for g in value.generators() if g in images]
    if not used:
        return value
    (layout, raw, divisor), *data = aligned([value, *(images[g] for g in used)])
    replacements = [(layout.position[g], a, b) for g, (_, a, b) in zip(used, data, strict=True)]
    result = _evaluate(layout, raw, replacements)
    if divisor is None:
        return result
    below = _evaluate(layout, divisor, replacements)
    if not below:
        raise InputError(f"division by zero: the substitution makes {value.denominator} vanish")
    return result / below


def _evaluate(
    layout: Layout, raw: Raw, replacements: list[tuple[int, Raw, Raw | None]]
) -> DiffPoly:
    numbers: dict[str | int, fmpq] = {
        i: top.leading_coefficient() if top else fmpq(0)
        for i, top, bottom in replacements
        if bottom is None and top.is_constant()
    }
    raw = raw.subs(numbers) if numbers else raw
    degrees = raw.degrees()
    rest = [item for item in replacements if item[0] not in numbers and degrees[item[0]] > 0]
    # Each value a/b of a generator of degree d enters as a**k * b**(d - k), over b**d.
    powers: dict[tuple[int, int], Raw] = {}

    def expand(part: Raw, depth: int) -> Raw:
        if depth == len(rest):
            return part
        i, top, bottom = rest[depth]
        summands = []
        for k, coefficient in raw_coefficients(layout, part, i).items():
            if (i, k) not in powers:
                powers[i, k] = top**k if bottom is None else top**k * bottom ** (degrees[i] - k)
            summands.append(expand(coefficient, depth + 1) * powers[i, k])
        return raw_sum(summands, layout.zero)

    divisor = layout.one
    for i, _, bottom in rest:
        if bottom is not None:
            divisor = divisor * bottom ** degrees[i]
    total = expand(raw, 0)
    total = layout.reduce(total) if layout.ring.roots else total
    return DiffPoly._cancelled(layout, total, None if divisor.is_one() else divisor)


def substitute_fields(value: DiffPoly, images: Mapping[str, DiffPoly]) -> DiffPoly:
    """Replace each named field or function, and each of its jets by that total derivative.

    >>> from cas_core import Ring
    >>> ring = Ring(["u", "v"], ["x"])
    >>> substitute_fields(ring.jet("u", x=1), {"u": ring("v") ** 2})
    2*v*v_x
    """
    prolongation = Prolongation(images)
    return substitute(
        value, {jet: prolongation[jet] for jet in value.jets() if jet.field in images}
    )
