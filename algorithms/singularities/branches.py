"""From the examination of a balance to the branch that users see."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from math import prod

from cas_core import DiffPoly, VerificationError, factor, primitive_part, root_relations

from ..equation import Equation
from ..results import counted
from .charts import Chart, GeneralChart, KruskalChart
from .expansion import Expansion
from .frozen import generators_of
from .requirements import requirements
from .results import PainleveBranch
from .truncation import general_expansion, has_truncation, pole_order, truncation
from .verdict import Defect, Examination

# With a general g, the default stops after a coefficient with more terms than this.
_SMALL = 5


def branch_of(
    examination: Examination,
    equation: Equation,
    nonzero: Collection[DiffPoly],
    *,
    kruskal: bool,
    terms: int | None,
) -> PainleveBranch:
    """Everything about one balance, with ``terms`` coefficients or as many as are small."""
    balance, fields = examination.balance, equation.fields
    names, offset = balance.system.names, balance.system.offset
    general = not kruskal and bool(names.along) and GeneralChart.covers(balance)
    last = max(
        pole_order(balance), examination.resonances.last if not examination.local_defect else 0
    )
    expansion = None
    if general or has_truncation(balance):
        expansion = general_expansion(balance, pole_order(balance), examination.resonances.integer)
    truncated = truncation(expansion) if expansion and has_truncation(balance) else None
    conditions = list(examination.expansion.conditions) if not examination.local_defect else []
    if not general:
        expansion = examination.expansion if balance.powers else None
    if expansion:
        _extend(expansion, last if terms is None else terms - 1, general and terms is None)
        if general and not examination.local_defect:
            _compare(expansion, examination.expansion)
    chart = expansion.chart if expansion else KruskalChart(balance)
    levels = expansion.levels[:terms] if expansion else [list(map(chart.thaw, balance.leading))]
    labels = {u: [names.coefficient(u, k) for k in range(len(levels))] for u in fields}
    coefficients = {u: [chart.shown(level[j]) for level in levels] for j, u in enumerate(fields)}
    exponents = [chart.shown(chart.thaw(exponent)) for exponent in balance.exponents]
    resonances, relations = examination.resonances.written(chart)
    resonances = list(map(chart.shown, resonances))
    relations = [
        *map(chart.shown, (*chart.relations, *relations)),
        *root_relations([*exponents, *levels[0]]),
    ]
    kruskal_chart = examination.expansion.chart if conditions else chart
    if conditions and general:
        relations += map(kruskal_chart.shown, kruskal_chart.relations)
    requires = requirements((condition for _, condition in conditions), equation.ring, nonzero)
    free = [*chart.free_leading, *(expansion.free if expansion else ())]
    if general and not examination.local_defect:
        free += examination.expansion.free
    return PainleveBranch(
        passes=not examination.defect,
        reason=_reason(examination, exponents, resonances, requires),
        principal=examination.is_principal,
        manifold=chart.manifold,
        exponents=dict(zip(fields, exponents, strict=True)),
        leading={u: values[0] for u, values in coefficients.items()},
        resonances=tuple(resonances),
        compatibility=tuple(_tidy(kruskal_chart, condition) for _, condition in conditions),
        compatibility_at=tuple(level for level, _ in conditions),
        requires=tuple(requires),
        coefficients={u: tuple(values) for u, values in coefficients.items()},
        names={u: tuple(values) for u, values in labels.items()},
        free=tuple(dict.fromkeys(free)),
        relations=tuple(relations),
        offset={fields[0]: offset} if offset else {},
        logarithmic=tuple(fields[j] for j in balance.ansatz.logarithmic if balance.leading[j]),
        truncation=truncated,
    )


def _extend(expansion: Expansion, last: int, while_small: bool) -> None:
    while len(expansion.levels) <= last and not (while_small and expansion.size > _SMALL):
        expansion.advance()


def _compare(general: Expansion, kruskal: Expansion) -> None:
    """The two charts are equivalent, so they must first fail at the same resonance."""
    first = [
        next((level for level, _ in expansion.conditions if level < len(general.levels)), None)
        for expansion in (general, kruskal)
    ]
    if first[0] != first[1]:
        raise VerificationError("the general and Kruskal's manifold give different verdicts")


def _tidy(chart: Chart, condition: DiffPoly) -> DiffPoly:
    """A condition without its denominator and the roots that multiply it."""
    roots = {root.name for root in condition.ring.roots}
    factors = factor(condition.numerator)[1]
    kept = (base**k for base, k in factors if not roots.issuperset(base.generators()))
    return primitive_part(chart.shown(prod(kept, start=condition.ring.one)))


def _reason(
    examination: Examination,
    exponents: Sequence[DiffPoly],
    resonances: Sequence[DiffPoly],
    requires: Sequence[DiffPoly],
) -> str:
    match examination.defect:
        case Defect.LOGARITHM:
            return "the leading term is a logarithm (the derivative of the field may do better)"
        case Defect.EXPONENT:
            return _not_integer("exponent", exponents, examination)
        case Defect.RESONANCE:
            return _not_integer("resonance", resonances, examination)
        case Defect.REPEATED:
            level = examination.deficient[0]
            return (
                f"the resonance {level} has fewer arbitrary coefficients than its multiplicity "
                f"{examination.resonances.integer[level]}, so the series needs logarithms"
            )
        case Defect.INCOMPATIBLE:
            return _incompatibility(
                [level for level, _ in examination.expansion.conditions], requires
            )
    negative = examination.resonances.negative
    if not examination.resonances.last:
        holds = "the resonances are integers, and none is positive"
    else:
        holds = "the resonances are integers and the compatibility conditions hold"
    return f"{holds}; {_joined(negative)} cannot be tested by this series" if negative else holds


def _joined(values: Iterable[object]) -> str:
    return ", ".join(map(str, dict.fromkeys(values)))


def _not_integer(noun: str, values: Sequence[DiffPoly], examination: Examination) -> str:
    numbers = ((value, value.as_fraction()) for value in values)
    value = next(value for value, number in numbers if number is None or number.denominator > 1)
    used = generators_of(value)
    if used & {*examination.balance.free} & {*examination.balance.frozen.exponents}:
        return f"the {noun} {value} is arbitrary, so it need not be an integer"
    given = examination.balance.system.ring.parameters
    generic = "in general " if not value.is_constant() or used & {*given} else ""
    return f"the {noun} {value} is {generic}not an integer"


def _incompatibility(levels: Sequence[int], requires: Sequence[DiffPoly]) -> str:
    count = counted(len(levels), "compatibility condition").partition(" ")[2]
    where = f"resonance{'s' if len(set(levels)) > 1 else ''} {_joined(levels)}"
    if requires == [1]:
        return f"the {count} at {where} cannot hold for arbitrary data"
    needs = " and ".join(f"{value} = 0" for value in requires)
    return f"the {count} at {where} {'hold' if len(levels) > 1 else 'holds'} only if {needs}"
