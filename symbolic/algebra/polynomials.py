"""Operations on FLINT's multivariate polynomials, each within the budget.

Products are refused from their size before they start. The time of a factorisation, gcd or resultant cannot be
foreseen, so large ones go to the worker process, which can be stopped.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

from flint import fmpq

from .. import budget
from . import remote

Poly: TypeAlias = Any  # flint.fmpq_mpoly
Factors: TypeAlias = list[tuple[Poly, int]]

_LOCAL_TERMS = 2500
_LOCAL_DEGREE = 100
_factored: dict[tuple[int, str], tuple[fmpq, Factors]] = {}


def _is_large(*operands: Poly) -> bool:
    return any(len(p) > _LOCAL_TERMS or (len(p) > 1 and p.total_degree() > _LOCAL_DEGREE) for p in operands)


def _remotely(method: str, operands: list[Poly], *arguments: int) -> Any:
    return remote.call("polynomial", method, operands[0].context().nvars(), [p.to_dict() for p in operands], *arguments)


def _too_large() -> budget.OutOfBudget:
    return budget.OutOfBudget(f"a polynomial outgrew the budget of {budget.current().terms} terms")


def multiply(p: Poly, q: Poly) -> Poly:
    work = len(p) * len(q)
    if work < 100:
        return p * q
    budget.checkpoint()
    limit = budget.current().terms
    if work > 10 * limit:
        dense = math.prod(int(a) + int(b) + 1 for a, b in zip(p.degrees(), q.degrees()))
        if dense > 50 * limit or work > 500 * limit:
            raise _too_large()
    result = p * q
    if len(result) > limit:
        raise _too_large()
    return result


def power(p: Poly, exponent: int) -> Poly:
    if len(p) <= 1 or exponent <= 1:
        return p**exponent
    half = power(p, exponent // 2)
    square = multiply(half, half)
    return multiply(square, p) if exponent % 2 else square


def factor(p: Poly) -> tuple[fmpq, Factors]:
    """The content and the irreducible factors, each primitive with a positive leading coefficient."""
    budget.checkpoint()
    if len(p) <= 40 and not _is_large(p):
        # The same small polynomials come up in branch after branch, and printing one is quicker than factoring it.
        key = p.context().nvars(), str(p)
        if (known := _factored.get(key)) is None:
            if len(_factored) > 20_000:
                _factored.clear()
            known = _factored[key] = p.factor()
        return known
    if (linear := next((v for v, d in enumerate(p.degrees()) if d == 1), None)) is not None:
        return _factor_linear(p, linear)
    if not _is_large(p):
        return p.factor()
    content, factors = _remotely("factor", [p])
    return content, [(p.context().from_dict(terms), multiplicity) for terms, multiplicity in factors]


def _factor_linear(p: Poly, variable: int) -> tuple[fmpq, Factors]:
    """Rid of its content, a polynomial of degree one is irreducible. FLINT would take a gcd for every variable."""
    common = gcd(p.derivative(variable), p.subs({variable: 0}))
    content, factors = factor(common)
    rest = p / common
    numbers = rest.coeffs()
    scale = fmpq(math.gcd(*(int(c.p) for c in numbers)), math.lcm(*(int(c.q) for c in numbers)))
    scale = scale if numbers[0] > 0 else -scale
    return content * scale, [*factors, (rest / scale, 1)]


def gcd(p: Poly, q: Poly) -> Poly:
    if min(len(p), len(q)) > 8 and _is_large(p, q):
        return p.context().from_dict(_remotely("gcd", [p, q]))
    return p.gcd(q)


def resultant(p: Poly, q: Poly, variable: int) -> Poly:
    budget.checkpoint()
    order = degree(p, variable) + degree(q, variable)
    if order * (len(p) + len(q)) < 120 or (order <= 12 and len(set(variables(p)) | set(variables(q))) <= 2):
        return p.resultant(q, variable)
    result = p.context().from_dict(_remotely("resultant", [p, q], variable))
    if len(result) > budget.current().terms:
        raise _too_large()
    return result


def degree(p: Poly, variable: int) -> int:
    return int(p.degrees()[variable])


def variables(p: Poly) -> list[int]:
    return [i for i, d in enumerate(p.degrees()) if d > 0]


def coefficients(p: Poly, variable: int) -> list[Poly]:
    """The coefficients of `p` in one variable, lowest power first."""
    generator = p.context().gen(variable)
    result = []
    while True:
        result.append(p.subs({variable: 0}))
        p = p - result[-1]
        if p.is_zero():
            return result
        p = p / generator


def remainder(p: Poly, divisor: Poly, variable: int) -> tuple[Poly, int]:
    """The pseudo-remainder r and the k for which initial**k * p = r modulo `divisor`."""
    lower = coefficients(divisor, variable)
    initial = lower.pop()
    row = coefficients(p, variable)
    steps = 0
    while len(row) > len(lower):
        leading = row.pop()
        if not leading.is_zero():
            steps += 1
            row = [multiply(c, initial) for c in row]
            for i, c in enumerate(lower, len(row) - len(lower)):
                row[i] -= multiply(leading, c)
    generator = p.context().gen(variable)
    return sum((c * generator**i for i, c in enumerate(row)), p * 0), steps


def reduces_to_zero(p: Poly, chain: Iterable[tuple[int, Poly]]) -> bool:
    """True only if `p` vanishes on every zero of the triangular chain at which no initial vanishes."""
    for variable, divisor in reversed(list(chain)):
        if not p.is_zero() and degree(p, variable) >= degree(divisor, variable):
            p = remainder(p, divisor, variable)[0]
    return bool(p.is_zero())


class Ratio:
    """A rational function in lowest terms."""

    __slots__ = ("den", "num")

    def __init__(self, num: Poly, den: Poly | None = None) -> None:
        if den is None:
            den = num.context().constant(1)
        elif den.is_zero():
            raise ZeroDivisionError("a denominator is identically zero")
        elif not den.is_one():
            common = gcd(num, den)
            if not common.is_one():
                num, den = num / common, den / common
            scale = den.leading_coefficient()
            if scale != 1:
                num, den = num / scale, den / scale
        self.num, self.den = num, den

    def __add__(self, other: Ratio) -> Ratio:
        if self.den == other.den:
            return Ratio(self.num + other.num, self.den)
        common = gcd(self.den, other.den)
        left, right = self.den / common, other.den / common
        return Ratio(multiply(self.num, right) + multiply(other.num, left), multiply(left, other.den))

    def __neg__(self) -> Ratio:
        return Ratio(-self.num, self.den)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(multiply(self.num, other.num), multiply(self.den, other.den))

    def __truediv__(self, other: Ratio) -> Ratio:
        return Ratio(multiply(self.num, other.den), multiply(self.den, other.num))

    def __pow__(self, exponent: int) -> Ratio:
        top, bottom = (self.num, self.den) if exponent >= 0 else (self.den, self.num)
        return Ratio(power(top, abs(exponent)), power(bottom, abs(exponent)))

    def __len__(self) -> int:
        return len(self.num) + len(self.den)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def variables(self) -> set[int]:
        return {*variables(self.num), *variables(self.den)}

    def derivative(self, variable: int) -> Ratio:
        top = multiply(self.num.derivative(variable), self.den) - multiply(self.num, self.den.derivative(variable))
        return Ratio(top, multiply(self.den, self.den))

    def substitute(self, values: dict[int, Ratio]) -> Ratio:
        """Substitute in the order given. Raises ZeroDivisionError on a pole."""
        result, present = self, self.variables()
        for variable, value in values.items():
            if variable in present:
                top, m = substitute(result.num, variable, value)
                bottom, n = substitute(result.den, variable, value)
                scale = power(value.den, abs(m - n))
                result = Ratio(top, multiply(bottom, scale)) if m >= n else Ratio(multiply(top, scale), bottom)
                present = result.variables()
        return result


def substitute(p: Poly, variable: int, value: Ratio) -> tuple[Poly, int]:
    """The q and k with p(value) = q / value.den**k, by Horner's rule."""
    if value.num.is_zero():
        return p.subs({variable: 0}), 0
    *lower, result = coefficients(p, variable)
    scale = p.context().constant(1)
    for c in reversed(lower):
        scale = multiply(scale, value.den)
        result = multiply(result, value.num) + multiply(c, scale)
    return result, len(lower)
