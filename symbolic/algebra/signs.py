"""Signs that can be read off. A set of possible signs is a bit mask, and `ANY` means unknown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from .polynomials import Poly, Ratio

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NONNEGATIVE, NONPOSITIVE, NONZERO, ANY = ZERO | POSITIVE, ZERO | NEGATIVE, NEGATIVE | POSITIVE, 7

RELATIONS = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE, "==": ZERO, "!=": NONZERO}
_OPERATORS = {mask: operator for operator, mask in RELATIONS.items()}


def mask_of(number: object) -> int:
    return POSITIVE if number > 0 else NEGATIVE if number < 0 else ZERO  # type: ignore[operator]


def opposite(mask: int) -> int:
    """The signs of -x."""
    return (mask & ZERO) | (POSITIVE if mask & NEGATIVE else 0) | (NEGATIVE if mask & POSITIVE else 0)


def times(a: int, b: int) -> int:
    """The signs of x*y."""
    return (b if a & POSITIVE else 0) | (opposite(b) if a & NEGATIVE else 0) | (a & ZERO)


def raised(mask: int, exponent: int) -> int:
    return mask if exponent % 2 else (mask & ZERO) | (POSITIVE if mask & NONZERO else 0)


def relation(left: sp.Expr, mask: int, right: sp.Expr | int = 0) -> sp.Basic:
    """The statement that left - right has one of these signs, built without SymPy's slow attempt to decide it."""
    left, right = sp.S(left), sp.S(right)
    if mask in (0, ANY):
        return sp.S(mask == ANY)
    if left.is_Rational and right.is_Rational:
        return sp.S(bool(mask_of(left - right) & mask))
    return sp.Rel(left, right, _OPERATORS[mask], evaluate=False)


def conjuncts(condition: sp.Basic) -> tuple[sp.Basic, ...]:
    """The parts of a conjunction in a fixed order. SymPy's `make_args` gives a set, whose order varies by run."""
    return condition.args if isinstance(condition, sp.And) else (sp.S(condition),)


def coefficient_sign(p: Poly, signs: Sequence[int]) -> int:
    """The signs that `p` can take, judged from its coefficients and the signs of its variables."""
    if p.is_zero():
        return ZERO
    coefficients = p.coeffs()
    positive = coefficients[0] > 0
    if any((c > 0) != positive for c in coefficients):
        return ANY
    weak = [i for i, d in enumerate(p.degrees()) if d and signs[i] != POSITIVE]
    real = [i for i in weak if signs[i] & NEGATIVE]
    if real and any(monomial[i] % 2 for monomial in p.monoms() for i in real):
        return ANY
    may_vanish = weak and p.subs(dict.fromkeys(weak, 0)).is_zero()
    return (POSITIVE if positive else NEGATIVE) | (ZERO if may_vanish else 0)


def ratio_sign(value: Ratio, signs: Sequence[int]) -> int:
    """The signs that a rational function can take where it is defined."""
    return times(coefficient_sign(value.num, signs), coefficient_sign(value.den, signs) & NONZERO)


def evident_sign(e: sp.Expr, signs: Mapping[sp.Symbol, int]) -> int:
    """The signs that an expression can take where it is defined, judged without expanding it."""
    if e.is_Rational:
        return mask_of(e.p)
    if e.is_Symbol:
        return signs.get(e, ANY)
    if isinstance(e, sp.exp) or e in (sp.E, sp.pi):
        return POSITIVE
    if e.is_Pow:
        base = evident_sign(e.base, signs)
        result = raised(base, int(e.exp)) if e.exp.is_Integer else (base & ZERO) | POSITIVE
        return (result & NONZERO or ANY) if e.exp.is_Rational and e.exp < 0 else result
    parts = [evident_sign(a, signs) for a in e.args] if e.is_Add or e.is_Mul else []
    if e.is_Mul:
        result = POSITIVE
        for part in parts:
            result = times(result, part)
        return result
    for strict, other in ((POSITIVE, NEGATIVE), (NEGATIVE, POSITIVE)):
        if parts and not any(part & other for part in parts):
            return strict if strict in parts else strict | ZERO
    return ANY
