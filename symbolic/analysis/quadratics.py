"""A root of a quadratic in closed form, and conditions on it without the square root."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra.kernels import Kernels, normal_form
from ..algebra.polynomials import Ratio, coefficients, multiply, remainder
from ..algebra.ring import Ring, size, symbols_of
from ..algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE, RELATIONS, ZERO, relation


@dataclass(frozen=True)
class QuadraticRoot:
    """The root (-b + side*sqrt(b**2 - 4ac))/(2a) of a*unknown**2 + b*unknown + c. Side 1 owns the double root."""

    unknown: sp.Symbol
    a: sp.Expr
    b: sp.Expr
    c: sp.Expr
    side: int

    @cached_property
    def discriminant(self) -> sp.Expr:
        plain = self.b**2 - 4 * self.a * self.c
        return min(normal_form(plain), plain, key=size) if size(plain) < 150 else plain

    @property
    def polynomial(self) -> sp.Expr:
        return self.a * self.unknown**2 + self.b * self.unknown + self.c

    def value(self, discriminant: sp.Expr | None = None) -> sp.Expr:
        return (-self.b + self.side * sp.sqrt(self.discriminant if discriminant is None else discriminant)) / (
            2 * self.a
        )

    @property
    def is_real(self) -> sp.Basic:
        return relation(self.discriminant, NONNEGATIVE if self.side > 0 else POSITIVE)

    @property
    def selector(self) -> sp.Basic:
        """What tells this root from the other, given that the unknown is one of them."""
        return relation(2 * self.a * self.unknown + self.b, NONNEGATIVE if self.side > 0 else NEGATIVE)

    def without_root(self, condition: sp.Basic) -> sp.Basic:
        """The condition in the parameters alone, given that the root is real."""
        if not condition.has(self.unknown):
            return condition
        if not condition.is_Relational:
            return condition.func(*map(self.without_root, condition.args))
        u, v, norm = self._parts(condition.lhs - condition.rhs)

        def positive(u: sp.Expr, v: sp.Expr) -> sp.Basic:
            up, vp = relation(u, POSITIVE), relation(v, POSITIVE)
            return (up & relation(norm, POSITIVE)) | (vp & relation(norm, NEGATIVE)) | (up & vp)

        mask = RELATIONS[condition.rel_op]
        sides = [(POSITIVE, positive(u, v)), (NEGATIVE, positive(-u, -v))]
        if mask & ZERO:
            return sp.And(*(sp.Not(case) for sign, case in sides if not mask & sign))
        return sp.Or(*(case for sign, case in sides if mask & sign))

    def _parts(self, expression: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The u and v for which the expression has the sign of u + v*sqrt(discriminant), and u**2 -
        v**2*discriminant.
        """
        kernels = Kernels()
        flat, quadratic = kernels.flatten(expression), kernels.flatten(self.polynomial)
        ring = Ring([self.unknown, *symbols_of(flat, quadratic)])
        value, divisor = ring.ratio(flat), ring.ratio(quadratic).num
        c, b, a = coefficients(divisor, 0)
        rest, steps = remainder(multiply(value.num, value.den), divisor, 0)
        constant, slope = (*coefficients(rest, 0), rest * 0)[:2]
        scale = a ** ((steps + 1) % 2)
        u, v = multiply(scale, 2 * multiply(a, constant) - multiply(b, slope)), multiply(scale, slope) * self.side
        norm = multiply(u, u) - multiply(multiply(v, v), multiply(b, b) - 4 * multiply(a, c))
        first, second, third = (kernels.restore(ring.factored(Ratio(p))) for p in (u, v, norm))
        return first, second, third
