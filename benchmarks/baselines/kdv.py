"""Undetermined coefficients for u_t = -6 u u_x - u_3x in SymPy, two ways.

`by_expr` is what a SymPy user writes, and `by_polys` is the best of SymPy: sparse polynomial rings
and a sparse null space. Each returns the number of candidates and of solutions. Neither finds a
flux or checks its answer.
"""

import sympy as sp
from sympy.polys.matrices import DomainMatrix


def partitions(total, largest):
    if total == 0:
        yield ()
    for part in range(min(total, largest), 1, -1):
        for rest in partitions(total - part, part):
            yield (part, *rest)


def candidates(kind, rank):
    """Each candidate as its derivative orders, highest first; densities modulo D_x."""
    every = [tuple(p - 2 for p in parts) for parts in partitions(rank, rank)]
    if kind == "symmetry":
        return every
    return [m for m in every if m[0] == 0 or (len(m) > 1 and m[0] == m[1])]


def defect(kind, g, u, flow, diff, order, tidy):
    def dx(f):
        return tidy(sum((diff(f, u[k]) * u[k + 1] for k in range(order(f) + 1)), 0 * u[0]))

    def flow_at(k):
        while len(flow) <= k:
            flow.append(dx(flow[-1]))
        return flow[k]

    dt = tidy(sum((diff(g, u[k]) * flow_at(k) for k in range(order(g) + 1)), 0 * u[0]))
    if kind == "symmetry":
        gx = dx(g)
        return tidy(dt + 6 * u[1] * g + 6 * u[0] * gx + dx(dx(gx)))
    euler = 0 * u[0]
    for k in range(order(dt), -1, -1):
        euler = diff(dt, u[k]) - dx(euler)
    return tidy(euler)


def by_expr(kind, rank):
    u = sp.symbols(f"u0:{2 * rank + 8}")
    index = {s: k for k, s in enumerate(u)}
    basis = candidates(kind, rank)
    c = sp.symbols(f"c0:{len(basis)}")
    g = sp.Add(*(ci * sp.Mul(*(u[k] for k in m)) for ci, m in zip(c, basis, strict=True)))

    def order(f):
        return max((index.get(s, -1) for s in f.free_symbols), default=-1)

    e = defect(kind, g, u, [-6 * u[0] * u[1] - u[3]], sp.diff, order, sp.expand)
    rows = {}
    for term in sp.Add.make_args(e):
        coeff, mono = term.as_independent(*u, as_Add=False)
        rows[mono] = rows.get(mono, 0) + coeff
    (solution,) = sp.linsolve(list(rows.values()), c)
    return len(basis), len(solution.free_symbols)


def by_polys(kind, rank):
    _, *u = sp.ring(f"u0:{rank + 6}", sp.QQ)
    basis = candidates(kind, rank)

    def order(f):
        return max((k for k, d in enumerate(f.degrees()) if d > 0), default=-1)

    flow, rows = [-6 * u[0] * u[1] - u[3]], {}
    for j, m in enumerate(basis):
        g = u[0] ** 0
        for k in m:
            g *= u[k]
        for mono, coeff in defect(
            kind, g, u, flow, lambda f, v: f.diff(v), order, lambda f: f
        ).items():
            rows.setdefault(mono, {})[j] = coeff
    matrix = DomainMatrix(dict(enumerate(rows.values())), (len(rows), len(basis)), sp.QQ)
    return len(basis), matrix.nullspace().shape[0]
