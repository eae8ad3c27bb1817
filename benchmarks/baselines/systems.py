"""The ``sympy.polys`` baseline of `kdv`, for systems, parameters and two space variables."""

from itertools import product

import sympy as sp
from sympy.polys.matrices import DomainMatrix


class System:
    """u_t = ``flow[u]``, written with names such as ``u_xxy``. All weights are whole numbers.

    ``weights`` covers the fields and the weighted parameters. Other ``parameters`` stay symbolic.
    """

    def __init__(self, flow, weights, space="x", parameters=()):
        self.texts, self.weights, self.space, self.parameters = flow, weights, space, parameters

    def _start(self, rank):
        orders = [c for c in product(range(rank + 7), repeat=len(self.space)) if sum(c) < rank + 7]
        self.jets = [(f, c) for c in sorted(orders, key=sum) for f in self.texts]
        self.weighted = [name for name in self.weights if name not in self.texts]
        names = [
            f"{f}_{''.join(v * k for v, k in zip(self.space, c, strict=True))}".rstrip("_")
            for f, c in self.jets
        ]
        names += [*self.weighted, *self.parameters]
        self.ring, *self.gens = sp.ring(names, sp.QQ)
        self.index = {jet: i for i, jet in enumerate(self.jets)}
        symbols = {name: sp.Symbol(name) for name in names}
        self.flow = {f: self.ring(sp.sympify(text, symbols)) for f, text in self.texts.items()}
        self.flows = {}

    def _used(self, f):
        return [i for i, d in enumerate(f.degrees()[: len(self.jets)]) if d > 0]

    def _moved(self, jet, axis, step):
        return jet[0], tuple(k + step * (i == axis) for i, k in enumerate(jet[1]))

    def _total(self, f, axis):
        after = (self.gens[self.index[self._moved(self.jets[i], axis, 1)]] for i in self._used(f))
        pairs = zip(self._used(f), after, strict=True)
        return sum((f.diff(self.gens[i]) * gen for i, gen in pairs), self.ring.zero)

    def _prolonged(self, known, start, jet):
        if jet not in known:
            axis = next((i for i, k in enumerate(jet[1]) if k), None)
            if axis is None:
                return start[jet[0]]
            lower = self._prolonged(known, start, self._moved(jet, axis, -1))
            known[jet] = self._total(lower, axis)
        return known[jet]

    def _along(self, f, known, start):
        parts = (
            f.diff(self.gens[i]) * self._prolonged(known, start, self.jets[i])
            for i in self._used(f)
        )
        return sum(parts, self.ring.zero)

    def _monomials(self, rank):
        """Each monomial as the indices of its factors, highest first."""
        weights = [self.weights[f] + sum(c) for f, c in self.jets]
        weights += [self.weights[name] for name in self.weighted]

        def below(total, top):
            if total == 0:
                yield ()
            for i in range(top, -1, -1):
                if weights[i] <= total:
                    yield from ((i, *rest) for rest in below(total - weights[i], i))

        return list(below(rank, len(weights) - 1))

    def _product(self, monomial):
        value = self.ring.one
        for i in monomial:
            value *= self.gens[i]
        return value

    def _nullity(self, columns):
        """The dimension of the null space of the columns, each a list of polynomials."""
        cut = len(self.gens) - len(self.parameters)
        domain = sp.QQ[tuple(map(sp.Symbol, self.parameters))] if self.parameters else sp.QQ
        rows = {}
        for j, column in enumerate(columns):
            for k, value in enumerate(column):
                for monomial, number in value.items():
                    entry = domain.ring({monomial[cut:]: number}) if self.parameters else number
                    row = rows.setdefault((k, monomial[:cut]), {})
                    row[j] = row[j] + entry if j in row else entry
        matrix = DomainMatrix(dict(enumerate(rows.values())), (len(rows), len(columns)), domain)
        # SymPy's own choice of a fraction-free method swells badly on some of these matrices.
        reduced, pivots = matrix.to_field().rref(method="GJ")
        return reduced.nullspace_from_rref(pivots).shape[0]

    def symmetries(self, rank):
        """The number of independent symmetries, weighted parameters' multiples included."""
        self._start(rank)
        first, columns = self.weights[next(iter(self.texts))], []
        for field in self.texts:
            for monomial in self._monomials(rank + self.weights[field] - first):
                g = dict.fromkeys(self.texts, self.ring.zero) | {field: self._product(monomial)}
                known = {}
                columns.append(
                    [
                        self._along(g[f], self.flows, self.flow) - self._along(flow, known, g)
                        for f, flow in self.flow.items()
                    ]
                )
        return self._nullity(columns)
