"""From the unknowns of the search to the constants of the formula that is shown."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from cas_core import DiffPoly, Ring, sqrt
from cas_core.algebraic import roots_needed
from cas_core.polynomial import common_ring

from ..radicals import radical_parts
from .ansatz import Ansatz
from .families import WaveFamily, occurs
from .methods import ELLIPTIC


def normal_form(family: WaveFamily, ansatz: Ansatz) -> WaveFamily:
    """The family with the coefficients of F^i G^j, a value for k, and d² in place of g."""
    symbols, ring = ansatz.symbols, ansatz.constants
    if ansatz.method == "cosh":
        family = _with_free_d(family, ansatz)
    family = _with_wave_number(family, ansatz)
    for name, (i, j) in ansatz.powers.items():
        if i + j and (value := family.values[name]):
            scale = _scale(family, ansatz) ** (i + j)
            family = replace(family, values={**family.values, name: value * scale})
            if name in family.free and not (family.relations or occurs(name, scale)):
                family = family.substitute({name: ring(name) / scale})
    values = dict(family.values)
    square = values.pop(symbols.kk)
    if ansatz.method == "cosh":
        values[symbols.g] = 1 + values[symbols.g] * square
    return _with_fewest_roots(replace(family, values=values), ring)


def _scale(family: WaveFamily, ansatz: Ansatz) -> DiffPoly:
    """W/F."""
    k = family.values[ansatz.symbols.k]
    if ansatz.method in ELLIPTIC:
        ring = common_ring(list(family.values.values()))
        return k * sqrt(ring(family.values[ansatz.symbols.m]))
    return k * k if ansatz.method == "cosh" else k


def _with_free_d(family: WaveFamily, ansatz: Ansatz) -> WaveFamily:
    """Let d be free if g is, or if g can take the place of an amplitude."""
    symbols = ansatz.symbols
    amplitudes = [name for name in family.free if any(ansatz.powers.get(name, ()))]
    if symbols.g not in family.free and not family.relations:
        exchanges = (family.exchanged(n, symbols.g, family.values[symbols.g]) for n in amplitudes)
        family = next(filter(None, exchanges), family)
    square = family.values[symbols.kk]
    tied = (square, *family.relations.values())
    if symbols.g not in family.free or any(occurs(symbols.g, value) for value in tied):
        return family
    return family.renamed(symbols.g, symbols.d, (ansatz.constants(symbols.d) ** 2 - 1) / square)


def _with_wave_number(family: WaveFamily, ansatz: Ansatz) -> WaveFamily:
    """Add k, as a free name if it is one or can take the place of one."""
    symbols = ansatz.symbols
    k = ansatz.constants(symbols.k)
    if symbols.kk in family.free:
        family = family.renamed(symbols.kk, symbols.k, k**2)
    else:
        root = sqrt(common_ring(list(family.values.values()))(family.values[symbols.kk]))
        names = [
            name
            for name in family.free
            if name in ansatz.unknowns
            and not any(occurs(name, relation) for relation in family.relations.values())
        ]
        exchanges = (family.exchanged(name, symbols.k, root) for name in names if name != symbols.m)
        if exchanged := next(filter(None, exchanges), None):
            family = exchanged
        else:
            k = root
    return replace(family, values={**family.values, symbols.k: k})


def _with_fewest_roots(family: WaveFamily, ground: Ring) -> WaveFamily:
    """Write each product of square roots as one, so that I sqrt(−β) becomes sqrt(β).

    The products that occur get new generators with the same squares, which changes no equation
    between the values. Nested roots, and those of the equation itself, stay as they are.
    """
    everything = [*family.values.values(), *family.relations.values()]
    ring = common_ring([ground.zero, *everything])
    values = {name: ring(value) for name, value in family.values.items()}
    roots = {root for value in values.values() for root in roots_needed(value)}
    nested = any(roots_needed(ring.from_terms(root.power)) for root in roots)
    if nested or any(map(roots_needed, family.relations.values())):
        return replace(family, values=values)
    products = {part for value in values.values() for part, _ in radical_parts(value)}
    fixed = [ring(root.name) for root in ground.roots]
    target = Ring(parameters=ring.parameters, roots=ground.roots)
    images = {ring.one: target.one}
    for part in (*fixed, *sorted(products, key=lambda p: (len(p.generators()), str(p)))):
        if part not in images:
            new = target(part) if part in fixed else sqrt(target(part * part))
            target = target.join(new.ring)
            for old, image in list(images.items()):
                ((combined, size),) = radical_parts(old * part)
                images[combined] = image * new / target(size)
    return replace(family, values=_mapped(values, images, target))


def _mapped(
    values: Mapping[str, DiffPoly], images: Mapping[DiffPoly, DiffPoly], ring: Ring
) -> dict[str, DiffPoly]:
    return {
        name: ring.sum(ring(images[part]) * ring(size) for part, size in radical_parts(value))
        for name, value in values.items()
    }
