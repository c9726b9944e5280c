"""Written formulas in floating point. This only screens candidate repairs; each survivor is then proved."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cached_property

import sympy as sp

from ..algebra import reals
from ..algebra.region import Region, SinglePoint, Witness
from ..analysis.linearisation import NoJacobian
from ..errors import InputError
from ..reading.tree import Node
from .case import Case, value_part
from .sites import Site

FAILURES = (ArithmeticError, ValueError, TypeError, InputError, NoJacobian)
_FUNCTIONS: dict[str, Callable[[complex], complex]] = {
    "exp": cmath.exp,
    "log": cmath.log,
    "sqrt": cmath.sqrt,
    "abs": abs,
}
_COMPARE = {
    "<": float.__lt__,
    ">": float.__gt__,
    "<=": float.__le__,
    ">=": float.__ge__,
    "=": math.isclose,
    "!=": float.__ne__,
}


class Sample:
    """One point of a site, at which written formulas are evaluated."""

    def __init__(self, case: Case, site: Site, point: Witness, bound: dict[str, sp.Expr] | None = None) -> None:
        self.case, self.site, self.point, self.bound = case, site, point, bound or {}
        self._leaves: dict[Node, complex] = {}
        self._values: dict[int, tuple[Node, complex]] = {}

    def of(self, expression: sp.Expr) -> complex:
        filled = self.site.fill(expression)
        try:
            return reals.approximate(filled, self.point)
        except reals.Undefined:
            return complex(reals.closed_form(filled.xreplace(self.point)).evalf())

    def __call__(self, node: Node) -> complex:
        # An edit shares most of its parts with the formula that it changes, so values are kept by identity.
        known = self._values.get(id(node))
        if known is None:
            known = self._values[id(node)] = node, self._evaluate(node)
        return known[1]

    def _evaluate(self, node: Node) -> complex:
        kind, args = node.kind, node.args
        if kind == "number":
            return float(node.text)
        if kind == "group":
            return self(args[0])
        if kind == "sum":
            return sum(-self(a) if o in ("-", r"\mp") else self(a) for o, a in zip(node.operators, args))
        if kind in ("product", "fraction"):
            result: complex = 1.0
            for operator, a in zip(node.operators or ("", "/"), args):
                result = result / self(a) if operator == "/" else result * self(a)
            return result
        if kind == "power":
            exponential = args[0] == Node("name", "e") and not self.case.scope.conventions.is_name("e")
            return cmath.exp(self(args[1])) if exponential else self(args[0]) ** self(args[1])
        if kind == "call" and node.text in _FUNCTIONS:
            return _FUNCTIONS[node.text](self(args[0]))
        if node not in self._leaves:
            with self.case.scope.binding(self.bound):
                self._leaves[node] = self.of(self.case.scope.expression(node))
        return self._leaves[node]

    def truth(self, node: Node) -> bool:
        node = node.bare
        if node.kind != "relation":
            return (any if node.kind == "or" else all)(self.truth(part) for part in node.args)
        values = [complex(self(side)) for side in node.args]
        return not any(v.imag for v in values) and all(
            _COMPARE[o](a.real, b.real) for a, o, b in zip(values, node.operators, values[1:])
        )


def close(a: complex, b: complex) -> bool:
    return abs(a - b) <= 1e-9 * (abs(a) + abs(b)) + 1e-13


class Screen:
    """Generic points of a region, drawn only if a repair is sought."""

    def __init__(
        self, case: Case, site: Site, region: Region, variable: sp.Symbol | None = None, name: str = ""
    ) -> None:
        self.case, self.site, self.region, self.variable, self.name = case, site, region, variable, name

    @cached_property
    def samples(self) -> list[Sample]:
        points = self.region.samples(40)
        # Small rationals repeat, so those with the most distinct values tell formulas apart best.
        points = sorted(points, key=lambda p: -len(set(p.values()) - {1, 0}))[:5] * (
            3 if isinstance(self.region, SinglePoint) else 1
        )
        if self.variable is None:
            return [Sample(self.case, self.site, point) for point in points]
        return [
            Sample(self.case, self.site, p | {self.variable: sp.Rational(7 + 4 * k, 11)}, {self.name: self.variable})
            for k, p in enumerate(points)
        ]

    def equal_to(self, *targets: sp.Expr) -> Callable[[Node], bool]:
        """The test that a formula has the value of one of the targets at every sample."""
        wanted: list[Sequence[complex]] = []

        def fits(node: Node) -> bool:
            if not wanted:
                wanted.extend([sample.of(target) for sample in self.samples] for target in targets)
            part = value_part(node)
            first = self.samples[0](part)
            return any(
                close(first, row[0]) and all(close(s(part), v) for s, v in zip(self.samples, row)) for row in wanted
            )

        return lambda node: bool(self.samples) and fits(node)

    def root_of(self, coefficients: Sequence[sp.Expr]) -> Callable[[Node], bool]:
        """The test that a formula is a root of this polynomial at every sample."""
        rows: list[list[complex]] = []

        def fits(node: Node) -> bool:
            if not rows:
                rows.extend([sample.of(c) for c in reversed(coefficients)] for sample in self.samples)
            terms = ([c * s(value_part(node)) ** k for k, c in enumerate(row)] for s, row in zip(self.samples, rows))
            return bool(rows) and all(abs(sum(row)) <= 1e-10 * sum(map(abs, row)) for row in terms)

        return fits

    def balanced(self, node: Node) -> bool:
        """The test that an equation holds at every sample."""
        return bool(self.samples) and all(
            close(s(a), s(b)) for s in self.samples for a, b in zip(node.args, node.args[1:])
        )
