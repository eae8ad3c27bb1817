"""The polynomial systems that undetermined coefficients give, built with the kernel alone."""

from dataclasses import dataclass, field
from functools import partial
from math import comb
from types import SimpleNamespace

from cas_core import Prolongation, Ring, collect, derivation, total_derivative
from cas_core.solver import solve

# Right-hand sides, in terms of the jets u[0], u[1], ... and the parameters p.
FLOWS = {
    "kdv": lambda p, u: [-p.alpha * u[0] * u[1] - u[3]],
    "gardner": lambda p, u: [-(p.alpha * u[0] + p.beta * u[0] ** 2) * u[1] - u[3]],
    "kawahara": lambda p, u: [-u[0] * u[1] - p.a * u[3] - u[5]],
    "kuramoto_sivashinsky": lambda p, u: [-u[0] * u[1] - p.a * u[2] - u[4]],
    "fisher": lambda p, u: [u[2] + u[0] - u[0] ** 2],
    "fifth_order": lambda p, u: [fifth_order(u, p.a, p.b, p.c)],
    "sawada_kotera": lambda p, u: [fifth_order(u, 5, 5, 5)],
    "kaup_kupershmidt": lambda p, u: [fifth_order(u, 20, 25, 10)],
    "hirota_satsuma": lambda p, u, v: [
        u[3] / 2 + 3 * u[0] * u[1] - 6 * v[0] * v[1],
        -v[3] - 3 * u[0] * v[1],
    ],
    "seventh_order": lambda p, u: [
        u[7]
        + u[0] * (p.a * u[5] + p.d * u[0] * u[3] + p.e * u[1] * u[2] + p.g * u[0] ** 2 * u[1])
        + p.b * u[1] * u[4]
        + p.c * u[2] * u[3]
        + p.f * u[1] ** 3
    ],
}
PARAMETERS = ["alpha", "beta", "gamma", "m", *"abcdefg"]


def fifth_order(u, a, b, c):
    return -a * u[0] ** 2 * u[1] - b * u[1] * u[2] - c * u[0] * u[3] - u[5]


@dataclass
class System:
    equations: list
    unknowns: list
    nonzero: list = field(default_factory=list)

    def solve(self, classify=(), **options):
        nonzero = self.nonzero + [self.equations[0].ring(name) for name in classify if name != "m"]
        return solve(self.equations, self.unknowns, nonzero=nonzero, classify=classify, **options)


class Ansatz:
    """Hands out general polynomials of a rank, each with new unknown coefficients."""

    def __init__(self, weights, size):
        self.fields = [name for name in weights if name in ("u", "v")]
        self.ring = Ring(self.fields, ["x"], [*PARAMETERS, *(f"c{i}" for i in range(size))])
        self.weights, self.unknowns = weights, []

    def flow(self, name):
        jets = [[self.ring.jet(f, x=k) for k in range(8)] for f in self.fields]
        parameters = SimpleNamespace(**{name: self.ring(name) for name in PARAMETERS})
        return dict(zip(self.fields, FLOWS[name](parameters, *jets), strict=True))

    def general(self, rank):
        atoms = [(self.ring(n), w) for n, w in self.weights.items() if n not in self.fields]
        for name in self.fields:
            weight = self.weights[name]
            atoms += [(self.ring.jet(name, x=k), weight + k) for k in range(rank - weight + 1)]
        total = self.ring.zero
        for monomial in self._monomials(atoms, rank):
            self.unknowns.append(f"c{len(self.unknowns)}")
            total += self.ring(self.unknowns[-1]) * monomial
        return total

    def _monomials(self, atoms, rank):
        if rank == 0:
            yield self.ring.one
        for i, (atom, weight) in enumerate(atoms):
            if weight <= rank:
                yield from (atom * rest for rest in self._monomials(atoms[i:], rank - weight))

    def system(self, residuals):
        equations = [c for residual in residuals for c in collect(residual).values()]
        return System(equations, self.unknowns[::-1])


def lax_system(name, weights, order, time_order):
    """L_t + [L, M] = 0 for a monic L and a general M. The coefficients of L stay free."""
    ansatz = Ansatz(weights, 70)
    lax = {order - rank: ansatz.general(rank) for rank in range(1, order + 1)}
    lax[order] = ansatz.ring.one
    time = {time_order - rank: ansatz.general(rank) for rank in range(time_order + 1)}
    evolve = Prolongation(ansatz.flow(name))
    residual = {k: evolve(coefficient) for k, coefficient in lax.items()}
    for left, right, sign in ((lax, time, 1), (time, lax, -1)):
        for i, p in left.items():
            for j, q in right.items():
                for n in range(i + 1):
                    term = sign * comb(i, n) * p * total_derivative(q, "x", n)
                    residual[i + j - n] = residual.get(i + j - n, 0) + term
    return ansatz.system(residual.values())


gardner_lax_system = partial(lax_system, "gardner", {"u": 1, "alpha": 1}, 2, 3)


def miura_system():
    """Maps of rank 2 from the Gardner equation to w_t + gamma w w_x + w_3x = 0."""
    ansatz = Ansatz({"u": 1, "alpha": 1}, 4)
    w = ansatz.general(2)
    target = ansatz.ring("gamma") * w * total_derivative(w) + total_derivative(w, "x", 3)
    return ansatz.system([Prolongation(ansatz.flow("gardner"))(w) + target])


def symmetry_system(name, order):
    """Symmetries u_nx + ... of a scalar equation in which u has weight 2."""
    ansatz = Ansatz({"u": 2}, 60)
    flow, symmetry = ansatz.flow(name), ansatz.general(order + 2)
    residual = Prolongation(flow)(symmetry) - Prolongation({"u": symmetry})(flow["u"])
    system = ansatz.system([residual])
    system.equations.append(symmetry.partial(ansatz.ring.jet("u", x=order).jets()[0]) - 1)
    return system


def wave_system(name, degrees, method="tanh"):
    """Waves that are polynomials in F(k x + w t), where F is tanh, sech, cn or sn."""
    names = [[f"{s}{i}" for i in range(n + 1)] for s, n in zip("pq", degrees, strict=False)]
    unknowns = [name for group in names for name in group] + ["w", "k"]
    ring = Ring(parameters=[*unknowns, *PARAMETERS, "F", "G"])
    f, g, k, m = map(ring, "FGkm")
    squares = {
        "tanh": (1 - f**2) ** 2,
        "sech": f**2 * (1 - f**2),
        "cn": (1 - f**2) * (1 - m + m * f**2),
        "sn": (1 - f**2) * (1 - m * f**2),
    }
    slope = {"F": 1 - f**2} if method == "tanh" else {"F": g, "G": squares[method].partial("F") / 2}
    jets = [[ring.sum(ring(c) * f**i for i, c in enumerate(group))] for group in names]
    for tower in jets:
        for _ in range(7):
            tower.append(k * derivation(tower[-1], slope))
    flows = FLOWS[name](SimpleNamespace(**{name: ring(name) for name in PARAMETERS}), *jets)
    equations = []
    for tower, flow in zip(jets, flows, strict=True):
        residual = ring.zero
        for monomial, c in collect(ring("w") * tower[1] / k - flow, ["G"]).items():
            power = dict(monomial).get("G", 0)
            residual += c * squares[method] ** (power // 2) * g ** (power % 2)
        equations += collect(residual, ["F", "G"]).values()
    return System(equations, unknowns, [k, *(ring(group[-1]) for group in names)])
