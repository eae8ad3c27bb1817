"""From the examination of a balance to the branch that users see."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from math import prod

from cas_core import DiffPoly, VerificationError, factor, primitive_part, root_relations
from cas_core.coefficients import is_number

from ..equation import Equation
from .balances import integers
from .charts import Chart, GeneralChart, KruskalChart
from .expansion import Expansion
from .frozen import generators_of
from .requirements import requirements
from .results import PainleveBranch
from .truncation import general_expansion, pole_order, truncation
from .verdict import Defect, Examination

# Beyond the constant level, a series with a general g stops after a coefficient with more terms
# than the first number. The search for further failing resonances stops at the second.
_SMALL, _LARGE = 5, 100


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
    names = balance.system.names
    conditions = _conditions(examination)
    general = None
    if GeneralChart.covers(balance):
        general = general_expansion(balance, pole_order(balance), examination.resonances.integer)
    truncated = truncation(general) if general and pole_order(balance) else None
    chart, levels, free = _series(
        examination, None if kruskal or not names.along else general, terms
    )
    exponents = [chart.shown(chart.thaw(exponent)) for exponent in balance.exponents]
    resonances, polynomials = examination.resonances.written(chart)
    offsets = _offsets(chart)
    free += (names.offset for value in offsets.values() if str(value) == names.offset)
    # An algebraic offset is a function of x too, so its relation is not taken on the manifold.
    relations = (
        chart.relations if balance.system.algebraic else [*map(chart.shown, chart.relations)]
    )
    relations += root_relations([*exponents, *levels[0], *offsets.values()])
    if conditions:
        relations += map(examination.expansion.chart.shown, examination.expansion.chart.relations)
    requires = requirements((condition for _, condition in conditions), equation.ring, nonzero)
    return PainleveBranch(
        passes=not examination.defect,
        reason=_reason(examination, exponents, resonances, requires),
        principal=examination.is_principal,
        manifold=chart.manifold,
        exponents=dict(zip(fields, exponents, strict=True)),
        leading=dict(zip(fields, levels[0], strict=True)),
        resonances=tuple(resonances),
        resonance_polynomials=tuple(polynomials),
        compatibility=tuple(_tidy(examination.expansion.chart, c) for _, c in conditions),
        compatibility_at=tuple(level for level, _ in conditions),
        requires=tuple(requires),
        coefficients=dict(zip(fields, zip(*levels, strict=True), strict=True)),
        names={u: tuple(names.coefficient(u, k) for k in range(len(levels))) for u in fields},
        free=tuple(dict.fromkeys(free)),
        relations=tuple({str(r): r for r in relations}.values()),
        offset=offsets,
        logarithmic=tuple(fields[j] for j in balance.ansatz.logarithmic if balance.leading[j]),
        truncation=truncated,
    )


def _offsets(chart: Chart) -> dict[str, DiffPoly]:
    system, roots = chart.balance.system, chart.balance.frozen.algebraic.values()
    if not roots:
        return dict(system.offsets)
    (function,) = map(chart.thaw, roots)
    return {u: function if str(c) == system.names.offset else c for u, c in system.offsets.items()}


def _conditions(examination: Examination) -> list[tuple[int, DiffPoly]]:
    """The compatibility conditions that fail: the first one, and those that follow cheaply."""
    if examination.defect is not Defect.INCOMPATIBLE:
        return []
    examination.expansion.reach(examination.resonances.last, largest=_LARGE)
    return list(examination.expansion.conditions)


def _series(
    examination: Examination, general: Expansion | None, terms: int | None
) -> tuple[Chart, list[list[DiffPoly]], list[str]]:
    """The chart and the coefficients to show, and the names of the arbitrary ones."""
    balance = examination.balance
    if balance.powers is None:
        chart = KruskalChart(balance)
        leading = [chart.shown(chart.thaw(c)) for c in balance.leading]
        return chart, [leading], [*chart.free_leading]
    expansion = general or examination.expansion
    if terms:
        expansion.reach(terms - 1)
    elif examination.local_defect:
        expansion.reach(pole_order(balance))
    elif general:
        general.reach(examination.resonances.last, largest=_SMALL)
    free = [*expansion.chart.free_leading, *expansion.free]
    if general and not examination.local_defect:
        _compare(general, examination.expansion)
        free += examination.expansion.free
    levels = [list(map(expansion.chart.shown, level)) for level in expansion.levels[:terms]]
    return expansion.chart, levels, free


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
    value = next(value for value in values if integers([value]) is None)
    balance = examination.balance
    if not generators_of(value).isdisjoint(balance.frozen.exponents):
        return f"the {noun} {value} is arbitrary, so it need not be an integer"
    deciding = examination.resonances.rest if noun == "resonance" else [value]
    fixed = is_number(value) or all(map(is_number, deciding))
    return f"the {noun} {value} is {'' if fixed else 'in general '}not an integer"


def _incompatibility(levels: Sequence[int], requires: Sequence[DiffPoly]) -> str:
    count = f"compatibility condition{'s' if len(levels) > 1 else ''}"
    where = f"resonance{'s' if len(set(levels)) > 1 else ''} {_joined(levels)}"
    if any(value == 1 for value in requires):
        return f"the {count} at {where} cannot hold for arbitrary data"
    needs = " and ".join(f"{value} = 0" for value in requires)
    return f"the {count} at {where} {'hold' if len(levels) > 1 else 'holds'} only if {needs}"
