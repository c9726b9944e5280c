"""Exact real numbers: their signs, and the real roots of polynomials in them.

A sign is read from Arb's ball arithmetic whenever the ball excludes zero. Only a number that may be zero pays for
the exact test, which finds its minimal polynomial by resultants.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from .. import budget
from .kernels import Abbreviation, normal_form
from .polynomials import Poly, coefficients, resultant, variables
from .ring import Ring, ordered, symbols_of, to_fmpq, to_rational
from .signs import RELATIONS, mask_of

Values = Mapping[sp.Expr, sp.Expr]
_PRECISIONS = (96, 400, 1600)
_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")


class Undefined(ArithmeticError):
    """The expression has no real value at this point."""


class _Inexact(Exception):
    pass


class Enclosed(sp.AtomicExpr):
    """An irrational real number that is known by enclosures, as tight as they are asked for."""

    is_real = True
    is_number = True
    is_zero: bool | None = False

    def enclosure(self) -> arb:
        raise NotImplementedError

    def closed_form(self) -> sp.Expr:
        return self

    def __getstate__(self) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        return str(self.closed_form())

    def _eval_evalf(self, prec: int) -> sp.Float:
        with ctx.workprec(prec + 20):
            return sp.Float(sp.Rational(*midpoint(self.enclosure())), precision=prec)


class Root(Enclosed):
    """The real root of an irreducible integer polynomial at an index, counted from the least."""

    def __new__(cls, coefficients: tuple[int, ...], index: int) -> Root:
        self = sp.AtomicExpr.__new__(cls)
        self.coefficients, self.index, self.balls = coefficients, index, {}
        return self

    def __getnewargs__(self) -> tuple[tuple[int, ...], int]:
        return self.coefficients, self.index

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.coefficients, self.index

    def enclosure(self) -> arb:
        if ctx.prec not in self.balls:
            self.balls[ctx.prec] = _isolate(fmpz_poly(list(self.coefficients)))[self.index]
        return self.balls[ctx.prec]

    def closed_form(self) -> sp.Expr:
        if len(self.coefficients) == 3:
            c, b, a = map(sp.Integer, self.coefficients)
            return (-b + (2 * self.index - 1) * sp.sqrt(b * b - 4 * a * c)) / (2 * a)
        return sp.CRootOf(sp.Poly(self.coefficients[::-1], sp.Symbol("x")), self.index)


class Quotient(Enclosed):
    """A rational expression in other constants, kept whole because SymPy would study it at every step."""

    is_zero = None

    def __new__(cls, expression: sp.Expr, values: tuple[tuple[sp.Expr, sp.Expr], ...]) -> Quotient:
        self = sp.AtomicExpr.__new__(cls)
        self.expression, self.values = expression, values
        return self

    @staticmethod
    def of(expression: sp.Expr, values: Values) -> sp.Expr:
        used = tuple((s, values[s]) for s in ordered(expression.free_symbols))
        if any(not isinstance(value, Root | Quotient) for _, value in used):
            return expression.xreplace(values)
        return Quotient(expression, used) if used else expression

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self._hashable_content()

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.expression, self.values

    def enclosure(self) -> arb:
        return ball(self.expression, dict(self.values))

    def closed_form(self) -> sp.Expr:
        return closed_form(algebraic(self, {}))


def closed_form(expression: sp.Expr) -> sp.Expr:
    """The expression with its roots written as SymPy writes them."""
    return expression.xreplace({r: r.closed_form() for r in expression.atoms(Enclosed)})


def midpoint(ball: arb) -> tuple[int, int]:
    mantissa, exponent = map(int, ball.mid().man_exp())
    return (mantissa << exponent, 1) if exponent >= 0 else (mantissa, 1 << -exponent)


def _isolate(p: fmpz_poly) -> list[arb]:
    # Arb returns the real roots first, in order, with an imaginary part of exactly zero.
    return [root.real for root, _ in p.complex_roots() if root.imag.is_zero()]


def univariate_roots(p: fmpq_poly) -> list[sp.Expr]:
    """The distinct real roots of a non-zero polynomial over the rationals, in no particular order."""
    budget.checkpoint()
    roots: list[sp.Expr] = []
    for irreducible, _ in p.numer().factor()[1]:
        integers = tuple(int(c) for c in irreducible.coeffs())
        if len(integers) == 2:
            roots.append(sp.Rational(-integers[0], integers[1]))
            continue
        with ctx.workprec(_PRECISIONS[0]):
            for index, ball in enumerate(_isolate(irreducible)):
                roots.append(Root(integers, index))
                roots[-1].balls[ctx.prec] = ball
    return roots


def _exactly(e: sp.Expr, values: Values) -> fmpq:
    if e in values:
        return _exactly(values[e], {})
    if e.is_Rational:
        return to_fmpq(e)
    if e.is_Add or e.is_Mul:
        result, *others = (_exactly(a, values) for a in e.args)
        for other in others:
            result = result + other if e.is_Add else result * other
        return result
    if e.is_Pow and e.exp.is_Integer:
        base = _exactly(e.base, values)
        if base == 0 and e.exp < 0:
            raise Undefined
        return base ** int(e.exp)
    if isinstance(e, Abbreviation):
        return to_fmpq(e.func(*(to_rational(_exactly(a, values)) for a in e.args)))
    raise _Inexact


def ball(e: sp.Expr, values: Mapping[sp.Expr, Any]) -> arb:
    """An enclosure at the working precision. It is not finite where the expression may be undefined."""
    if e in values:
        return values[e] if isinstance(values[e], arb) else ball(values[e], {})
    if e.is_Rational:
        return arb(to_fmpq(e))
    if isinstance(e, Enclosed):
        return e.enclosure()
    if isinstance(e, sp.CRootOf):
        return _as_root(e).enclosure()
    if e in (sp.E, sp.pi):
        return arb(1).exp() if e is sp.E else arb.pi()
    if e in (sp.I, sp.zoo, sp.nan):
        raise Undefined
    if e.is_Pow:
        return _power(e, values)
    if isinstance(e, Abbreviation):
        return e.at_balls(*(ball(a, values) for a in e.args))
    parts = [ball(a, values) for a in e.args] if e.is_Add or e.is_Mul or type(e).__name__ in _OPERATIONS else []
    if not parts:
        raise _Inexact
    result = parts[0]
    for part in parts[1:]:
        result = _OPERATIONS[type(e).__name__](result, part)
    if isinstance(e, sp.log) and result <= 0:
        raise Undefined
    return result if len(parts) > 1 else _OPERATIONS[type(e).__name__](result)


_OPERATIONS: dict[str, Any] = {
    **{name: getattr(arb, name) for name in _FUNCTIONS},
    **{"Add": arb.__add__, "Mul": arb.__mul__, "Abs": abs, "Min": arb.min, "Max": arb.max},
}


def _power(e: sp.Pow, values: Mapping[sp.Expr, Any]) -> arb:
    base = ball(e.base, values)
    if e.exp.is_Integer:
        if base.is_zero() and e.exp < 0:
            raise Undefined
        result = arb(1)
        if base.contains(0):  # Arb's own power of such a ball is not a number.
            for _ in range(abs(int(e.exp))):
                result *= base
            return result if e.exp > 0 else 1 / result
        return base ** int(e.exp)
    exponent = ball(e.exp, values)
    if base < 0 and not (exponent.is_integer()):
        raise Undefined
    if base.is_zero():
        if not exponent > 0:
            raise Undefined
        return base
    return base**exponent


def _as_root(e: sp.CRootOf) -> Root:
    return Root(tuple(int(c) for c in reversed(e.poly.all_coeffs())), e.index)


def _leaves(e: sp.Expr) -> set[sp.Expr]:
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
        return {leaf for a in e.args for leaf in _leaves(a)}
    return set() if e.is_Rational else {e}


def _leaf(e: sp.Expr, values: Values) -> sp.Expr:
    if e in values:
        return algebraic(values[e], {})
    if isinstance(e, Root | sp.CRootOf):
        return e if isinstance(e, Root) else _as_root(e)
    if isinstance(e, sp.Abs):
        return algebraic(e.args[0] * (sign(e.args[0], values) or 0), values)
    exponent = to_rational(_exactly(e.exp, values)) if e.is_Pow else None
    if exponent is None or exponent.q > 24:
        raise _Inexact
    base, z = algebraic(e.base, values), sp.Dummy("z")
    if sign(base) == -1 and exponent.q > 1:
        raise Undefined
    roots = real_roots(z**exponent.q - base, z)
    assert roots
    return algebraic(z**exponent.p, {z: roots[-1]})


def _over_roots(e: sp.Expr, values: Values, z: sp.Symbol) -> tuple[Ring, Any, dict[int, Root]]:
    """`e` as a rational function of `z` and of variables that stand for irrational algebraic numbers."""
    while quotients := [leaf for leaf in _leaves(e) if isinstance(values.get(leaf, leaf), Quotient)]:
        # Opening a quotient keeps everything in the field of its root, with no second minimal polynomial.
        quotient, names = values.get(quotients[0], quotients[0]), {}
        for symbol, number in quotient.values:
            names[symbol] = sp.Dummy()
            values = {**values, names[symbol]: number}
        e = e.xreplace({quotients[0]: quotient.expression.xreplace(names)})
    numbers = {leaf: _leaf(leaf, values) for leaf in _leaves(e) - {z}}
    names = {root: sp.Dummy() for root in numbers.values() if not root.is_Rational}
    ring = Ring([z, *ordered(names.values())])
    flat = e.xreplace({leaf: names.get(number, number) for leaf, number in numbers.items()})
    try:
        return ring, ring.ratio(flat), {ring.index[name]: root for root, name in names.items()}
    except (ZeroDivisionError, ValueError):
        raise Undefined from None


def _norm(p: Poly, roots: dict[int, Root]) -> fmpq_poly:
    """A polynomial in variable 0 over the rationals whose roots include those of `p`."""
    for variable, root in roots.items():
        if variable in variables(p):
            generator = p.context().gen(variable)
            minimal = sum((c * generator**k for k, c in enumerate(root.coefficients)), p * 0)
            p = p % minimal
            p = resultant(p, minimal, variable) if variable in variables(p) else p
    return fmpq_poly([0 if c.is_zero() else c.leading_coefficient() for c in coefficients(p, 0)])


def algebraic(e: sp.Expr, values: Values) -> sp.Expr:
    """The value of an algebraic expression, as a Rational or a Root."""
    if isinstance(e, Root):
        return e
    try:
        return to_rational(_exactly(e, values))
    except _Inexact:
        pass
    z = sp.Dummy("z")
    ring, value, roots = _over_roots(e, values, z)
    at = {ring.symbols[i]: root for i, root in roots.items()}
    top, bottom = ring.expanded(value.num), ring.expanded(value.den)
    if not value.den.is_constant() and sign(bottom, at) == 0:
        raise Undefined
    norm = _norm(ring.gen(0) * value.den - value.num, roots)
    if norm.is_zero():  # Numerator and denominator both vanish at a conjugate point.
        return algebraic(algebraic(top, at) / algebraic(bottom, at), {})
    candidates, precision = univariate_roots(norm), _PRECISIONS[0]
    while len(candidates) > 1:
        budget.checkpoint()
        with ctx.workprec(precision):
            enclosure = ball(top, at) / ball(bottom, at)
            candidates = [c for c in candidates if not enclosure.is_finite() or ball(c, {}).overlaps(enclosure)]
        precision *= 2
    return candidates[0]


def sign(e: sp.Expr, values: Values | None = None) -> int | None:
    """-1, 0 or 1; or None for a transcendental number that cannot be told from zero. Raises Undefined."""
    values = values or {}
    try:
        exact = _exactly(e, values)
        return (exact > 0) - (exact < 0)
    except _Inexact:
        pass
    for precision in _PRECISIONS:
        try:
            with ctx.workprec(precision):
                enclosure = ball(e, values)
        except _Inexact:
            return None
        if enclosure > 0 or enclosure < 0 or enclosure.is_zero():
            return (enclosure > 0) - (enclosure < 0)
        if precision == _PRECISIONS[0] and not isinstance(e, Root):
            try:
                return sign(algebraic(e, values))
            except _Inexact:
                pass
    try:
        return 0 if normal_form(e.xreplace(values)) == 0 else None
    except ZeroDivisionError:
        raise Undefined from None


def approximate(e: sp.Expr, values: Values | None = None) -> float:
    """The value, right to the last digits of a float. Raises Undefined."""
    for precision in _PRECISIONS:
        try:
            with ctx.workprec(precision):
                enclosure = ball(e, values or {})
        except _Inexact:
            raise Undefined from None
        if enclosure.is_finite() and (enclosure.is_exact() or enclosure.rel_accuracy_bits() > 55):
            return float(enclosure)
    if sign(e, values) in (0, None):
        return 0.0
    return float(enclosure)


def value_of(e: sp.Expr, values: Values) -> sp.Expr:
    """The value as a constant expression, which is a Rational where that is cheap to see. Raises Undefined."""
    try:
        return to_rational(_exactly(e, values))
    except _Inexact:
        return sp.S.Zero if sign(e, values) == 0 else e.xreplace(values)


def evaluator(expressions: Sequence[sp.Expr]) -> Callable[[Values], list[sp.Expr]]:
    """`value_of` for long expressions at many points. FLINT evaluates them where everything is rational."""
    ring = Ring(symbols_of(*expressions))
    try:
        ratios = [ring.ratio(e) for e in expressions] if ring.symbols else []
    except ValueError:
        ratios = []

    def evaluate(values: Values) -> list[sp.Expr]:
        if not ratios or not all(values[s].is_Rational for s in ring.symbols):
            return [value_of(e, values) for e in expressions]
        numbers = [to_fmpq(values[s]) for s in ring.symbols]
        try:
            return [to_rational(r.num(*numbers) / r.den(*numbers)) for r in ratios]
        except ZeroDivisionError:
            raise Undefined from None

    return evaluate


def real_roots(polynomial: sp.Expr, z: sp.Symbol, values: Values | None = None) -> list[sp.Expr] | None:
    """The distinct real roots in increasing order. None if every number is one, or if they cannot be isolated."""
    values = values or {}
    try:
        _, value, roots = _over_roots(polynomial, values, z)
    except _Inexact:
        return _transcendental_roots(polynomial, z, values)
    norm = _norm(value.num, roots)
    if norm.is_zero():
        return None
    found = univariate_roots(norm)
    if roots:
        found = [root for root in found if sign(polynomial, {**values, z: root}) == 0]
    return sorted(found, key=_order)


def _order(number: sp.Expr) -> fmpq:
    with ctx.workprec(_PRECISIONS[1]):
        return fmpq(*midpoint(ball(number, {})))


def _transcendental_roots(polynomial: sp.Expr, z: sp.Symbol, values: Values) -> list[sp.Expr] | None:
    terms = [c.xreplace(values) for c in sp.Poly(polynomial, z).all_coeffs()]
    if len(terms) > 3 or not sign(terms[0]):
        return None
    if len(terms) < 3:
        return [-c / terms[0] for c in terms[1:]]
    a, b, c = terms
    kind = sign(b * b - 4 * a * c)
    if kind is None:
        return None
    return sorted(
        ((-b + s * sp.sqrt(b * b - 4 * a * c)) / (2 * a) for s in {-1: (), 0: (0,), 1: (-1, 1)}[kind]), key=_order
    )


def holds(condition: sp.Basic, values: Values) -> bool | None:
    """Whether a condition is true at a point, by plain substitution. A relation that is undefined there is false."""
    if condition.is_Relational:
        try:
            difference = sign(sp.Add(condition.lhs, -condition.rhs, evaluate=False), values)
        except Undefined:
            return False
        return None if difference is None else bool(mask_of(difference) & RELATIONS[condition.rel_op])
    if isinstance(condition, sp.Not):
        inner = holds(condition.args[0], values)
        return None if inner is None else not inner
    if isinstance(condition, sp.And | sp.Or):
        decisive, unknown = isinstance(condition, sp.Or), False
        for part in condition.args:
            answer = holds(part, values)
            if answer is decisive:
                return decisive
            unknown |= answer is None
        return None if unknown else not decisive
    return bool(condition)
