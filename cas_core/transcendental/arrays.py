"""Steps as a vectorised NumPy function."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb

from ..errors import InputError
from . import scaled
from .balls import evaluate, precision
from .scaled import Scaled
from .steps import JACOBI, Step, needed

# Points are taken in batches, so that about this many numbers are held at a time.
_WORKING_SET = 2**19
_CONSTANT_BITS = 512
_ROUNDING = 1e-8


class ArrayFunction:
    """The function of ``arguments`` that a step computes. They are given by position or by name.

    Constants are worked out once, at high precision. The result is real if it is so up to
    rounding, even when intermediate values are complex. Each row of `phases` holds the
    coefficients of the arguments, and the constant, in a linear θ whose exp(θ) the formula uses.

    >>> import symengine
    >>> from .steps import Steps
    >>> f = ArrayFunction(Steps().read(symengine.tanh(2 * symengine.Symbol("x"))), ["x"])
    >>> f([-1e4, 0, 1e4]), f.phases.real
    (array([-1.,  0.,  1.]), array([[2., 0.]]))
    """

    def __init__(self, result: Step, arguments: Sequence[str]) -> None:
        self.arguments, self._result = tuple(arguments), result
        self._constants: dict[Step, Scaled] = {}
        self._complements: dict[Step, Any] = {}
        self._linear: dict[Step, Any] = {}
        self._monomials: dict[Step, tuple[Any, Any]] = {}
        self._sums: dict[Step, tuple[Any, Any]] = {}
        steps = needed([result])
        with np.errstate(all="ignore"):
            self._read_constants(steps)
            for step in steps:
                self._recognise(step)
            self.phases = self._phases(steps)
        ready = {*self._constants, *self._linear, *self._sums}
        self._steps = needed([result], ready.__contains__)
        self.cost = 4 * len(self._steps) + sum(len(weights) for weights, _ in self._sums.values())
        """About how many numbers are worked out for each point."""
        self._batch = max(32, _WORKING_SET // self.cost)
        probed = self._values(self._probes())
        probed = probed[np.isfinite(probed)]
        self._size = float(np.median(np.abs(probed))) if probed.size else 0.0
        self.is_real = self._looks_real(probed)

    def __call__(self, *positional: Any, **named: Any) -> Any:
        given = dict(zip(self.arguments, positional, strict=False), **named)
        if len(positional) + len(named) != len(self.arguments) or {*given} != {*self.arguments}:
            raise InputError(f"the function takes the arguments ({', '.join(self.arguments)})")
        try:
            arrays = np.broadcast_arrays(*(np.asarray(given[a]) + 0.0 for a in self.arguments), 1.0)
            points = np.array(
                [a.ravel() if a.dtype.kind == "c" else a.ravel().astype(float) for a in arrays]
            )
        except (TypeError, ValueError) as error:
            raise InputError(f"the arguments must be numbers that broadcast: {error}") from None
        values = self._values(points)
        if self.is_real and self._looks_real(values):
            values = values.real
        return values.reshape(arrays[-1].shape)[()]

    def _looks_real(self, values: Any) -> bool:
        return not np.any(np.abs(values.imag) > _ROUNDING * (np.abs(values.real) + self._size))

    def _read_constants(self, steps: list[Step]) -> None:
        with precision(_CONSTANT_BITS):
            balls = evaluate((step for step in steps if not step.names), {})
            used = {operand for step in steps if step.names for operand in step.operands}
            for step in balls.keys() & {*used, self._result}:
                self._constants[step] = _scaled(balls[step])
            for step in steps:
                if step.kind in JACOBI and (m := step.operands[1]) in balls:
                    self._complements[m] = _scaled(1 - balls[m]).plain()

    def _recognise(self, step: Step) -> None:
        """Note what is linear in the arguments, and what is a sum of exponentials of that."""
        linear, monomials, operands = self._linear, self._monomials, step.operands
        unit = np.eye(len(self.arguments) + 1)
        if (constant := self._constants.get(step)) is not None:
            linear[step] = unit[-1] * constant.plain()
            monomials[step] = constant.mantissa, unit[-1] * constant.exponent
        elif not step.names:
            return
        elif step.kind == "name":
            linear[step] = unit[self.arguments.index(step.value)]
        elif step.kind == "exp" and operands[0] in linear:
            monomials[step] = 1.0, linear[operands[0]]
        elif step.kind == "sum" and all(operand in linear for operand in operands):
            linear[step] = sum(linear[operand] for operand in operands)
        elif step.kind == "sum" and all(operand in monomials for operand in operands):
            if terms := [monomials[o] for o in operands if monomials[o][0]]:
                self._sums[step] = np.array([w for w, _ in terms]), np.array([f for _, f in terms])
        elif step.kind == "product":
            self._recognise_product(step)

    def _recognise_product(self, step: Step) -> None:
        moving = [operand for operand in step.operands if operand.names]
        if len(moving) == 1 and moving[0] in self._linear:
            factors = [self._constants[o] for o in step.operands if not o.names]
            self._linear[step] = self._linear[moving[0]] * scaled.multiply(factors).plain()
        elif all(operand in self._monomials for operand in moving):
            weights, forms = zip(*(self._monomials[o] for o in step.operands), strict=True)
            self._monomials[step] = np.prod(weights), sum(forms)

    def _phases(self, steps: list[Step]) -> Any:
        found = []
        for step in steps:
            if step.names and step.operands and step.operands[0] in self._linear:
                form = self._linear[step.operands[0]]
                if step.kind in ("exp", "sinh", "cosh"):
                    found.append(form)
                elif step.kind in JACOBI and (m := step.operands[1]) in self._complements:
                    quarter = scaled.quarter_period(1 - self._complements[m], self._complements[m])
                    found.append(form * 0.5j * np.pi / abs(quarter))
        rows = np.array(found, complex).reshape(-1, len(self.arguments) + 1)
        return np.unique(rows[np.isfinite(rows).all(axis=1)], axis=0)

    def _probes(self) -> Any:
        """Seeded points, half of them moved to where a phase is small."""
        random = np.random.default_rng(0)
        points = np.vstack([random.uniform(-3, 3, (len(self.arguments), 64)), np.ones(64)])
        steep = self.phases.real[np.abs(self.phases.real[:, :-1]).sum(axis=1) > 1e-100]
        for j, form in enumerate(random.choice(steep, 32) if len(steep) else ()):
            excess = form @ points[:, j] - random.uniform(-3, 3)
            points[:-1, j] -= form[:-1] * excess / (form[:-1] @ form[:-1])
        return points

    def _values(self, points: Any) -> Any:
        starts = range(0, max(1, points.shape[1]), self._batch)
        with np.errstate(all="ignore"):
            return np.concatenate([self._run(points[:, i : i + self._batch]) for i in starts])

    def _run(self, points: Any) -> Any:
        values: dict[Step, Scaled] = {}
        for step in self._steps:
            if step in self._constants:
                values[step] = self._constants[step]
            elif step in self._linear:
                values[step] = Scaled(self._linear[step] @ points)
            elif step in self._sums:
                values[step] = scaled.exponential_sum(*self._sums[step], points)
            else:
                values[step] = self._apply(step, [values[operand] for operand in step.operands])
        return np.broadcast_to(values[self._result].plain(), points.shape[1:])

    def _apply(self, step: Step, operands: list[Scaled]) -> Scaled:
        first = operands[0]
        match step.kind:
            case "sum":
                return scaled.add(operands)
            case "product":
                return scaled.multiply(operands)
            case "power":
                return scaled.power(first, step.value)
            case "log":
                return scaled.log(first)
            case "conj":
                return Scaled(np.conjugate(first.mantissa), first.exponent)
            case "exp":
                return scaled.exp(first.plain())
            case "sinh" | "cosh":
                return scaled.hyperbolic(first.plain(), odd=step.kind == "sinh")
        m = operands[1].plain()
        complement = self._complements.get(step.operands[1], 1 - m)
        return Scaled(scaled.jacobi(first.plain(), m, complement)[JACOBI.index(step.kind)])


def _scaled(ball: Any) -> Scaled:
    if not ball.is_finite():
        raise InputError("division by zero: a constant in the formula has no finite value")
    ball = acb(*(0 if part.contains(0) else part for part in (ball.real, ball.imag)))
    exponent = 0.0 if ball.is_zero() else float(abs(ball).log())
    exponent = exponent if abs(exponent) > 30 else 0.0
    number = complex(ball / acb(exponent).exp())
    return Scaled(np.complex128(number) if number.imag else np.float64(number.real), exponent)
