"""The type of an equilibrium (saddle, node, focus, ...) as conditions on its characteristic polynomial.

Up to cubic factors each type has an exact condition. Beyond that, a thin set of degenerate cases lies between the
condition that implies a type and the condition that excludes it, so both are kept.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra import hurwitz
from ..algebra.signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, relation
from .linearisation import Linearisation
from .structure import is_metzler, metzler_minors, stable_by_structure

TYPES = ("stable node", "stable focus", "unstable node", "unstable focus", "saddle", "non-hyperbolic")


@dataclass(frozen=True)
class Property:
    """`yes` implies the property, and `no` implies its opposite."""

    yes: sp.Basic
    no: sp.Basic

    def __and__(self, other: Property) -> Property:
        return Property(self.yes & other.yes, self.no | other.no)

    def __or__(self, other: Property) -> Property:
        return ~(~self & ~other)

    def __invert__(self) -> Property:
        return Property(self.no, self.yes)


def _exactly(condition: sp.Basic) -> Property:
    return Property(condition, sp.Not(condition))


def _all(properties: Iterable[Property]) -> Property:
    parts = list(properties)
    return Property(sp.And(*(p.yes for p in parts)), sp.Or(*(p.no for p in parts)))


def _mirrored(c: Sequence[sp.Expr]) -> list[sp.Expr]:
    return [(-1) ** k * a for k, a in enumerate(c)]


def all_left(c: Sequence[sp.Expr]) -> Property:
    return _exactly(sp.And(*(relation(q, POSITIVE) for q in hurwitz.criteria(c))))


def _none_right(c: Sequence[sp.Expr]) -> Property:
    # By continuity, with no root on the right every coefficient and Hurwitz determinant is at least zero.
    quantities = [*c[1:], *(q for q in hurwitz.criteria(c) if q not in c)]
    some_right = sp.Or(*(relation(q, NEGATIVE) for q in quantities))
    return _exactly(sp.Not(some_right)) if len(c) <= 4 else Property(all_left(c).yes, some_right)


def _hyperbolic(c: Sequence[sp.Expr]) -> Property:
    n, regular = len(c) - 1, relation(c[-1], NONZERO)
    if n == 1:
        return _exactly(regular)
    no_pair = relation(hurwitz.determinant(c, n - 1), NONZERO)
    if n <= 3:
        return _exactly(regular & (no_pair | relation(c[2], NEGATIVE)))
    return Property(regular & no_pair, relation(c[-1], ZERO))


def discriminant(c: Sequence[sp.Expr]) -> sp.Expr:
    """Of a monic polynomial up to a cubic. It is non-negative if and only if all roots are real."""
    if len(c) < 4:
        return c[1] ** 2 - 4 * c[2] if len(c) == 3 else sp.S.One
    _, p, q, r = c
    return 18 * p * q * r - 4 * p**3 * r + p**2 * q**2 - 4 * q**3 - 27 * r**2


def _all_real(c: Sequence[sp.Expr]) -> Property:
    n = len(c) - 1
    if n <= 3:
        return _exactly(relation(discriminant(c), NONNEGATIVE))
    newton = (k * (n - k) * c[k] ** 2 - (k + 1) * (n - k + 1) * c[k - 1] * c[k + 1] for k in range(1, n))
    return Property(sp.false, sp.Or(*(relation(gap, NEGATIVE) for gap in newton)))


def _sink(linear: Linearisation) -> tuple[Property, Property]:
    """That all eigenvalues lie on the left, and that none lies on the right."""
    left, none_right = [], []
    for block in linear.blocks:
        if len(block.indices) > 2 and stable_by_structure(block.matrix, linear.region):
            continue
        if len(block.indices) > 3 and is_metzler(block.matrix, linear.region):
            minors = metzler_minors(block.matrix)
            left.append(_exactly(sp.And(*(relation(m, POSITIVE) for m in minors))))
            closed = sp.And(*(relation(m, POSITIVE) for m in minors[:-1]), relation(minors[-1], NONNEGATIVE))
            none_right.append(Property(closed, sp.Or(*(relation(m, NEGATIVE) for m in minors))))
        else:
            left += [all_left(f.coefficients) for f in linear.factors_of(block)]
            none_right += [_none_right(f.coefficients) for f in linear.factors_of(block)]
    return _all(left), _all(none_right)


def spectral_property(linear: Linearisation, name: str) -> Property:
    """One of TYPES, or sink, source, growing, node, focus, saddle focus, hyperbolic or linear centre."""
    if name in ("sink", "growing"):
        return _sink(linear)[0] if name == "sink" else ~_sink(linear)[1]
    factors = [f.coefficients for f in linear.factors]

    def of(other: str) -> Property:
        return spectral_property(linear, other)

    if name == "source":
        return _all(all_left(_mirrored(c)) for c in factors)
    if name in ("hyperbolic", "non-hyperbolic"):
        hyperbolic = _all(map(_hyperbolic, factors))
        return hyperbolic if name == "hyperbolic" else ~hyperbolic
    if name == "linear centre":
        c = linear.coefficients
        return _exactly(relation(c[1], ZERO) & relation(c[2], POSITIVE) if len(c) == 3 else sp.false)
    if name == "saddle":
        if len(linear.field.states) == 2:
            return _exactly(relation(linear.coefficients[2], NEGATIVE))
        return of("hyperbolic") & ~of("sink") & ~of("source")
    *side, shape = name.split()
    real = _all(map(_all_real, factors))
    sides = {"stable": "sink", "unstable": "source", "saddle": "saddle"}
    return (of(sides[side[0]]) if side else of("sink") | of("source")) & (real if shape == "node" else ~real)
