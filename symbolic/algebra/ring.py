"""The bridge between SymPy's expressions and FLINT's polynomials."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from .. import budget
from .polynomials import Poly, Ratio, coefficients, factor, variables


def ordered(symbols: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    """A fixed order, so that no result depends on hashing."""
    return sorted(set(symbols), key=lambda s: (s.name, getattr(s, "dummy_index", 0)))


def symbols_of(*expressions: sp.Basic) -> list[sp.Symbol]:
    return ordered(s for e in expressions for s in e.free_symbols)


def to_fmpq(number: sp.Rational) -> fmpq:
    return fmpq(int(number.p), int(number.q))


def to_rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


@lru_cache(maxsize=100_000)
def size(expression: sp.Basic) -> int:
    """About how many symbols a reader sees."""
    if expression.is_Rational:
        return 0 if abs(expression) == 1 else 1
    if expression.is_Atom:
        return 1
    return sum(size(a) for a in expression.args) + (len(expression.args) - 1) * (
        expression.is_Add or expression.is_Boolean
    )


class Ring:
    """Rational functions of some symbols. A variable is a symbol's position."""

    def __init__(self, symbols: Iterable[sp.Symbol]) -> None:
        self.symbols = list(dict.fromkeys(symbols))
        self.index = {s: i for i, s in enumerate(self.symbols)}
        self.context = fmpq_mpoly_ctx.get(("v", max(1, len(self.symbols))), "lex")
        self._ratios: dict[sp.Expr, Ratio] = {}
        self._compact: dict[str, sp.Expr] = {}

    def gen(self, variable: int) -> Poly:
        return self.context.gen(variable)

    def constant(self, value: int | fmpq) -> Ratio:
        return Ratio(self.context.constant(value))

    def ratio(self, expression: sp.Expr) -> Ratio:
        """A rational expression in normal form, so that it is zero if and only if its numerator is."""
        known = self._ratios.get(expression)
        if known is None:
            known = self._ratios[expression] = self._convert(expression)
        return known

    def _convert(self, e: sp.Expr) -> Ratio:
        if e.is_Symbol:
            return Ratio(self.gen(self.index[e]))
        if e.is_Rational:
            return self.constant(to_fmpq(e))
        if e.is_Pow and e.exp.is_Integer:
            return self.ratio(e.base) ** int(e.exp)
        if not (e.is_Add or e.is_Mul):
            raise ValueError(f"{e} is not a rational expression")
        budget.checkpoint()
        result, *others = (self.ratio(a) for a in e.args)
        for other in others:
            result = result + other if e.is_Add else result * other
        return result

    def expanded(self, p: Poly) -> sp.Expr:
        used = variables(p)
        terms = []
        for count, (monomial, c) in enumerate(p.terms()):
            if count % 256 == 255:
                budget.checkpoint()
            powers = (self.symbols[i] ** int(monomial[i]) for i in used if monomial[i])
            terms.append(sp.Mul(to_rational(c), *powers))
        return sp.Add(*terms)

    def factored(self, value: Ratio | Poly) -> sp.Expr:
        """A product of irreducible factors, each written compactly."""
        value = value if isinstance(value, Ratio) else Ratio(value)
        if not value:
            return sp.S.Zero
        top, above = factor(value.num)
        bottom, below = factor(value.den)
        content, factors = top / bottom, [*above, *((p, -k) for p, k in below)]
        if content < 0:
            # A difference absorbs the minus sign: b - a reads better than -(a - b).
            for i, (p, k) in enumerate(factors):
                if k % 2 and min(p.coeffs()) < 0:
                    factors[i], content = (-p, k), -content
                    break
        return sp.Mul(to_rational(content), *(self.compact(p) ** k for p, k in factors))

    def compact(self, p: Poly) -> sp.Expr:
        """A short way to write an irreducible polynomial, such as a product of gains minus a product of losses."""
        if len(p) <= 2:
            return self.expanded(p)
        key = str(p)
        if key not in self._compact:
            parts = min(self._groupings(p), key=_length, default=None)
            if parts is None or _length(parts) >= _expanded_length(p):
                self._compact[key] = self.expanded(p)
            else:
                self._compact[key] = sp.Add(*(self._signed(part) for part in parts))
        return self._compact[key]

    def _signed(self, p: Poly) -> sp.Expr:
        if max(p.coeffs()) >= 0:
            return self.factored(p)
        return -self.factored(-p)

    def _groupings(self, p: Poly) -> Iterable[list[Poly]]:
        used = variables(p)
        if len(p) > 600 or (len(p) > 5 and len(used) > 8 and _is_determinant(p, used)):
            return
        gains = self.context.from_dict({m: c for m, c in p.terms() if c > 0})
        if not gains.is_zero() and gains != p:
            yield [gains, p - gains]
        if len(p) <= 120:
            commonest = sorted(used, key=lambda v: len(p.subs({v: 0})))
            for v in commonest[: 8 if len(p) <= 12 else 4]:
                yield [c * self.gen(v) ** k for k, c in enumerate(coefficients(p, v)) if not c.is_zero()]


def _is_determinant(p: Poly, used: list[int]) -> bool:
    """Whether it looks like a dense determinant, which no grouping shortens."""
    order = round(len(used) ** 0.5)
    return len(p) == math.factorial(order) and len(used) == order**2


def _expanded_length(p: Poly) -> int:
    text = str(p)  # FLINT's own printing is much quicker than visiting the monomials.
    return len(p) + text.count("v")


def _length(parts: list[Poly]) -> int:
    return sum(1 + sum(_expanded_length(f) - (len(f) == 1) for f, _ in factor(part)[1]) for part in parts)
