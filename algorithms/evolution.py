"""Evolution systems u_t = F, and the rewriting that brings an equation to that form."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NoReturn

from cas_core import (
    DiffPoly,
    InputError,
    Jet,
    Prolongation,
    Ring,
    UnsupportedError,
    derivation,
    nonzero_factors,
    reduced_echelon_form,
    substitute_fields,
    total_derivative,
)

from .equation import Equation


class Evolution:
    """The system ∂u/∂``time`` = ``flow[u]``, with no ``time`` derivative on the right.

    ``auxiliary`` maps each added field to the user's derivative that it stands for.

    >>> system = evolution_form(Equation("u_tt = u_xx + u^2"))
    >>> system.flow
    {'u': v, 'v': u_xx + u^2}
    """

    def __init__(
        self,
        ring: Ring,
        flow: Mapping[str, DiffPoly],
        time: str = "t",
        auxiliary: Mapping[str, Jet] | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.ring, self.time, self.notes = ring, time, tuple(notes)
        self.flow = {field: ring(value) for field, value in flow.items()}
        self.fields = tuple(flow)
        self.space = tuple(variable for variable in ring.variables if variable != time)
        self.auxiliary = dict(auxiliary or {})
        self._prolongation = Prolongation(self.flow)

    @property
    def x(self) -> str:
        """The one space variable."""
        if len(self.space) != 1:
            raise UnsupportedError(
                "this method covers one space variable and time, not "
                f"{', '.join(self.ring.variables)}; "
                "weights, conslaws, symmetries, painleve, waves, bilinear and solitons apply"
            )
        return self.space[0]

    @property
    def nonzero(self) -> tuple[DiffPoly, ...]:
        """The constants that were divided by."""
        factors = nonzero_factors(value.denominator for value in self.flow.values())
        return tuple(factor for factor in factors if factor.is_constant())

    def with_flow(self, flow: Mapping[str, DiffPoly], ring: Ring) -> Evolution:
        """The same fields under another flow, or in another ring."""
        return Evolution(ring, flow, self.time, self.auxiliary, self.notes)

    def substitute(self, values: Mapping[str, DiffPoly]) -> Evolution:
        """The system with values for some parameters."""
        flow = {field: value.substitute(values) for field, value in self.flow.items()}
        ring = self.ring
        for value in (*flow.values(), *values.values()):
            ring = ring.join(value.ring)
        return self.with_flow(flow, ring)

    def time_derivative(self, value: DiffPoly) -> DiffPoly:
        """D_t on solutions: ∂/∂t + Σ D_J F^u ∂/∂u_J."""
        images: dict[Jet | str, DiffPoly] = {}
        for generator in value.generators():
            if not isinstance(generator, Jet):
                if generator == self.time:
                    images[generator] = self.ring.one
            elif generator.field not in self.flow:
                images[generator] = total_derivative(value.ring(generator), self.time)
            elif generator.order_in(self.time):
                return self.time_derivative(self.reduce(value))
            else:
                images[generator] = self._prolongation[generator]
        return derivation(value, images)

    def reduce(self, value: DiffPoly) -> DiffPoly:
        """The value on solutions: every time derivative of a field is eliminated."""
        images = {}
        for jet in value.jets():
            if jet.field in self.flow and (count := jet.order_in(self.time)):
                image = self._prolongation[jet.shifted(self.time, -count)]
                for _ in range(count - 1):
                    image = self.time_derivative(image)
                images[jet] = image
        return value.substitute(images) if images else value

    def without_auxiliary(self, value: DiffPoly) -> DiffPoly:
        """The value in the user's fields."""
        if not self.auxiliary:
            return value
        return substitute_fields(value, {name: self.ring(j) for name, j in self.auxiliary.items()})


def evolution_form(equation: Equation) -> Evolution:
    """The equation as an evolution system: in t, unless another variable needs fewer fields."""
    return try_evolution_form(equation) or _refuse(equation)


def try_evolution_form(equation: Equation) -> Evolution | None:
    """As `evolution_form`, with None for a well-posed system that has no such form."""
    require_one_equation_per_field(equation)
    if len(equation.variables) < 2:
        return None
    jets = {jet for expression in equation.expressions for jet in expression.jets()}
    tops = {
        variable: {
            field: max((jet.order_in(variable) for jet in jets if jet.field == field), default=0)
            for field in equation.fields
        }
        for variable in equation.variables
    }
    # The variable that needs the fewest auxiliary fields; of equals the later one, and t is last.
    costs = {v: (sum(tops[v].values()), -i) for i, v in enumerate(equation.variables)}
    for time in sorted(costs, key=costs.__getitem__):
        leading = [Jet.of(field, {time: order}) for field, order in tops[time].items()]
        rivals = (j for j in jets if tops[time].get(j.field) == j.order_in(time))
        pure = all(jet.derivatives for jet in leading) and set(rivals) == set(leading)
        if pure and (solved := _solved_for(equation.expressions, leading)):
            return _first_order_system(equation.ring, solved, time)
    return None


def require_one_equation_per_field(equation: Equation) -> None:
    """Refuse a system that leaves a field without an equation, or gives it two."""
    fields, expressions = equation.fields, equation.expressions
    if not all(expressions):
        raise InputError("an equation reduces to 0 = 0")
    timed = [[j for j in e.jets() if j.order_in("t") and j.field in fields] for e in expressions]
    missing = [field for field in fields if all(j.field != field for js in timed for j in js)]
    for field in fields:
        rate = Jet.of(field, t=1)
        pairs = zip(expressions, timed, strict=True)
        count = sum(jets == [rate] and e.partial(rate).is_constant() for e, jets in pairs)
        if count > 1 and (missing or len(expressions) > len(fields)):
            others = f", and {missing[0]} has none" if missing else ""
            raise InputError(f"the field {field} has two equations{others}")
    if len(expressions) < len(fields) and missing:
        raise InputError(
            f"the field {missing[-1]} has no equation: add one, or write {missing[-1]}(x) "
            "if it is a given function"
        )
    if len(expressions) != len(fields):
        raise InputError(
            f"each field needs one equation, but there are {len(expressions)} "
            f"for {', '.join(fields) or 'no field'}"
        )


def _solved_for(expressions: Sequence[DiffPoly], jets: Sequence[Jet]) -> dict[Jet, DiffPoly] | None:
    """The jets in terms of the rest, if they occur linearly with coefficients free of fields."""
    rows = []
    for expression in expressions:
        ring = expression.ring
        row = {i: c for i, jet in enumerate(jets) if (c := expression.partial(jet))}
        if any(jet.field in ring.fields for c in row.values() for jet in c.jets()):
            return None
        rest = expression - ring.sum(c * ring(jets[i]) for i, c in row.items())
        rows.append(row | {len(jets): rest} if rest else row)
    reduced = reduced_echelon_form(rows)
    if [min(row) for row in reduced] != list(range(len(jets))):
        return None
    return {jet: -row.get(len(jets), ring.zero) for jet, row in zip(jets, reduced, strict=True)}


def _first_order_system(ring: Ring, solved: Mapping[Jet, DiffPoly], time: str) -> Evolution:
    notes = [] if time == "t" else [f"Solved as an evolution system in {time}."]
    hidden = [Jet.of(top.field, {time: k}) for top in solved for k in range(1, top.order)]
    if not hidden:
        return Evolution(ring, {top.field: rest for top, rest in solved.items()}, time, None, notes)
    letters = [letter for letter in "vwpqrs" if letter not in ring.names]
    names = letters if len(letters) >= len(hidden) else ring.fresh_names("v", len(hidden))
    auxiliary = dict(zip(names, hidden, strict=False))
    ring = ring.extend(fields=auxiliary)
    name_of = {jet: name for name, jet in auxiliary.items()}

    def renamed(jet: Jet) -> DiffPoly:
        count = jet.order_in(time)
        name = name_of.get(Jet.of(jet.field, {time: count}))
        return ring(jet if name is None else Jet(name, jet.shifted(time, -count).derivatives))

    flow = {}
    for field in ring.fields:
        following = auxiliary.get(field, Jet(field)).shifted(time)
        value = ring(solved.get(following, following))
        flow[field] = value.substitute({jet: renamed(jet) for jet in value.jets()})
    meanings = ", ".join(f"{name} = {jet}" for name, jet in auxiliary.items())
    system = "; ".join(f"{Jet.of(field, {time: 1})} = {value}" for field, value in flow.items())
    notes.append(f"With {meanings}, the system is {system}.")
    return Evolution(ring, flow, time, auxiliary, notes)


def _refuse(equation: Equation) -> NoReturn:
    if len(equation.variables) < 2:
        raise UnsupportedError(
            "this is an ordinary differential equation, and the method needs space and time "
            "(see --vars); weights, painleve, waves and verify solution apply"
        )
    timed = [
        (jet.order_in("t"), jet.order, len(monomial), str(expression.ring.monomial(monomial)))
        for expression in equation.expressions
        for monomial, _ in expression.terms()
        for jet, _ in monomial
        if isinstance(jet, Jet)
    ]
    raise UnsupportedError(
        f"this is not an evolution system in any variable, because of the term {max(timed)[-1]}; "
        "weights, conslaws, painleve, waves, bilinear, solitons, and verify of anything but a "
        "recursion or Hamiltonian operator apply"
    )
