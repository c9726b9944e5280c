"""Turn roots, exponentials, logarithms and unspecified functions into variables, so that the rest is rational.

Arguments are brought to a normal form first, so exp(a + b) and exp(a)*exp(b) become the same polynomial. Two
kernels that are equal for a deeper reason stay apart, which can cost a proof but never makes a false one.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp

from .polynomials import Poly, Ratio, coefficients, factor, remainder
from .ring import Ring, symbols_of, to_rational
from .signs import ANY, NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, RELATIONS, ZERO, evident_sign, relation

UNSPECIFIED = (sp.core.function.AppliedUndef, sp.Derivative, sp.Subs)
_LARGEST_POWER = 12


class Abbreviation(sp.Function):
    """A polynomial in its arguments that is too long to write out unless `doit` asks for it."""

    def at_balls(self, *arguments: Any) -> Any:
        raise NotImplementedError


class Kernels:
    """The kernels met so far, with what is known of them."""

    def __init__(self, signs: Mapping[sp.Symbol, int] | None = None) -> None:
        self.signs = dict(signs or {})
        self.meaning: dict[sp.Symbol, sp.Expr] = {}
        self.algebraic: set[sp.Symbol] = set()  # Kernels that their facts define exactly.
        self.facts: list[sp.Basic] = []  # Together they say that every flattened expression is defined and real.
        self.axioms: list[sp.Basic] = []  # Bounds on transcendental kernels, worth giving only to a solver.
        self._symbols: dict[object, sp.Symbol] = {}
        self._flat: dict[sp.Expr, sp.Expr] = {}

    def scratch(self) -> Kernels:
        """A copy that knows the same kernels and collects its own facts."""
        copy = Kernels(self.signs)
        copy.meaning, copy._symbols = dict(self.meaning), dict(self._symbols)
        return copy

    def restore(self, expression: sp.Expr) -> sp.Expr:
        if not self.meaning:
            return expression
        return regrouped(expression.xreplace(self.meaning))

    def flatten(self, e: sp.Expr) -> sp.Expr:
        if e.is_Symbol or e.is_Rational:
            return e
        if e not in self._flat:
            self._flat[e] = self._flatten(e)
        return self._flat[e]

    def _flatten(self, e: sp.Expr) -> sp.Expr:
        if e.is_Add or e.is_Mul:
            parts = tuple(self.flatten(a) for a in e.args)
            return e if parts == e.args else e.func(*parts)
        if e.is_Pow and e.exp.is_Integer:
            return self._integer_power(self.flatten(e.base), int(e.exp))
        if e.is_Pow:
            return self._power(e.base, e.exp)
        if isinstance(e, sp.exp) or e is sp.E:
            return self._exponential(e.args[0] if e.args else sp.S.One)
        if isinstance(e, sp.log):
            return self._logarithm(e.args[0])
        if isinstance(e, Abbreviation):
            return self.flatten(e.doit())
        if isinstance(e, sp.Abs):
            return self._root(self.flatten(e.args[0]) ** 2, 2)
        if isinstance(e, sp.Min | sp.Max):
            first, rest = e.args[0], e.func(*e.args[1:])
            gap = self._root(self.flatten(first - rest) ** 2, 2)
            return (self.flatten(first + rest) + (gap if isinstance(e, sp.Max) else -gap)) / 2
        if e in (sp.zoo, sp.nan, sp.oo, -sp.oo):
            raise ZeroDivisionError("an expression is undefined")
        return self._kernel(e, e, POSITIVE if e is sp.pi else ANY)[0]

    def _kernel(self, key: object, meaning: sp.Expr, sign: int) -> tuple[sp.Symbol, bool]:
        if key in self._symbols:
            return self._symbols[key], False
        symbol = self._symbols[key] = sp.Dummy(f"k{len(self._symbols)}")
        self.meaning[symbol], self.signs[symbol] = self.restore(meaning), sign
        return symbol, True

    def _require(self, flat: sp.Expr, mask: int) -> None:
        if evident_sign(flat, self.signs) & ~mask and (fact := relation(flat, mask)) not in self.facts:
            self.facts.append(fact)

    def _integer_power(self, flat: sp.Expr, exponent: int) -> sp.Expr:
        if exponent < 0:
            if flat == 0:
                raise ZeroDivisionError("a denominator is identically zero")
            self._require(flat, NONZERO)
        return flat**exponent

    def _split(self, base: sp.Expr) -> list[tuple[sp.Expr, int]]:
        """The base as a product of powers of non-negative factors, given that it is non-negative itself."""
        flat = self.flatten(base)
        ring = Ring(symbols_of(flat))
        value = ring.ratio(flat)
        if not value:
            return [(sp.S.Zero, 1)]
        (top, above), (bottom, below) = factor(value.num), factor(value.den)
        content = to_rational(top / bottom)
        parts, rest = [], sp.sign(content)
        all_nonnegative = not any(evident_sign(ring.expanded(p), self.signs) & NEGATIVE for p, _ in [*above, *below])
        for p, k in [*above, *((p, -k) for p, k in below)]:
            piece = ring.expanded(p)
            if evident_sign(piece, self.signs) == POSITIVE or (all_nonnegative and content > 0):
                parts.append((piece, k))
            else:
                rest *= piece**k
        if max(abs(content.p), content.q) < 10**9:
            parts += [(sp.Integer(prime), k) for prime, k in sp.factorrat(abs(content)).items() if prime != 1]
        else:
            rest *= abs(content)
        if rest == 1:
            return parts
        top, bottom = sp.fraction(rest)
        return [*parts, (top * bottom, -1) if top in (1, -1) and bottom != 1 else (rest, 1)]

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        result = sp.S.One
        for piece, k in self._split(base):
            inner, scale = self.meaning[piece].as_base_exp() if piece in self.meaning else (None, 1)
            if inner is sp.E:
                result *= self._exponential(scale * k * exponent)
            elif inner is not None and scale != 1:
                result *= self._power(inner, scale * k * exponent)
            else:
                for term in sp.Add.make_args(sp.expand(k * exponent)):
                    result *= self._simple_power(piece, term)
        return result

    def _simple_power(self, flat: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        multiple, unit = _multiple(exponent)
        if unit == 1 or multiple == 0:
            return self._integer_power(flat, multiple)
        if unit.is_Rational and unit.p == 1 and unit.q <= _LARGEST_POWER:
            return self._integer_power(self._root(flat, unit.q), multiple)
        strict = evident_sign(flat, self.signs) == POSITIVE
        symbol, new = self._kernel((flat, unit), flat**unit, POSITIVE if strict else NONNEGATIVE)
        if new:
            self._require(flat, NONNEGATIVE)
            growth = (flat - 1) * self.flatten(unit)
            same_side = sp.Or(*(relation(symbol, m, 1) & relation(growth, m) for m in (NEGATIVE, ZERO, POSITIVE)))
            self.axioms.append(relation(flat, ZERO) | (relation(symbol, POSITIVE) & same_side))
        return self._integer_power(symbol, multiple)

    def _root(self, flat: sp.Expr, order: int) -> sp.Expr:
        strict = evident_sign(flat, self.signs) == POSITIVE
        symbol, new = self._kernel((flat, order), sp.root(flat, order), POSITIVE if strict else NONNEGATIVE)
        if new:
            self.algebraic.add(symbol)
            self.facts.append(relation(symbol**order, ZERO, flat))
        return symbol

    def _exponential(self, argument: sp.Expr) -> sp.Expr:
        result = sp.S.One
        for term in sp.Add.make_args(sp.expand(argument, power_exp=False, log=False)):
            logarithm = next((f for f in sp.Mul.make_args(term) if isinstance(f, sp.log)), None)
            if logarithm is not None:
                self._require(self.flatten(logarithm.args[0]), POSITIVE)
                result *= self._power(logarithm.args[0], term / logarithm)
            elif term != 0:
                multiple, unit = _multiple(term) if not term.is_Rational or abs(term.p) <= _LARGEST_POWER else (1, term)
                symbol, new = self._kernel(("exp", unit), sp.exp(unit), POSITIVE)
                if new:
                    u = self.flatten(unit)
                    if evident_sign(u, self.signs) == POSITIVE:
                        self.facts.append(relation(symbol, POSITIVE, 1))
                    between = relation(symbol, POSITIVE, 1 + u) & relation(symbol * (1 - u), NEGATIVE, 1)
                    self.axioms.append(between | (relation(u, ZERO) & relation(symbol, ZERO, 1)))
                result *= symbol**multiple
        return result

    def _logarithm(self, argument: sp.Expr) -> sp.Expr:
        result = sp.S.Zero
        for piece, k in self._split(argument):
            if piece == 0:
                raise ZeroDivisionError("a logarithm of zero")
            self._require(piece, POSITIVE)
            inner, scale = self.meaning[piece].as_base_exp() if piece in self.meaning else (piece, 1)
            if inner is sp.E or scale != 1:
                result += k * self.flatten(scale) * (1 if inner is sp.E else self._logarithm(inner))
                continue
            symbol, new = self._kernel(("log", piece), sp.log(piece), POSITIVE if piece.is_Integer else ANY)
            if new:
                between = relation(symbol, NEGATIVE, piece - 1) & relation(symbol * piece, POSITIVE, piece - 1)
                self.axioms.append(between | (relation(piece, ZERO, 1) & relation(symbol, ZERO)))
                for key, other in self._symbols.items():
                    if isinstance(key, tuple) and key[0] == "log" and other != symbol:
                        order = (
                            relation(symbol, m, other) & relation(piece, m, key[1]) for m in (NEGATIVE, ZERO, POSITIVE)
                        )
                        self.axioms.append(sp.Or(*order))
            result += k * symbol
        return result


def regrouped(expression: sp.Expr) -> sp.Expr:
    return expression.replace(lambda e: e.is_Add or e.is_Mul, _regrouped)


def _regrouped(e: sp.Expr) -> sp.Expr:
    """Undo the splitting of logarithms and powers: log(a) - log(b) is log(a/b), and a**r/b**r is (a/b)**r."""
    groups: dict[sp.Expr, list[tuple[sp.Expr, sp.Expr]]] = {}
    for part in e.args if e.is_Add or e.is_Mul else ():
        if e.is_Add:
            scale, inner = part.as_independent(sp.log, as_Add=False)
            base = inner.args[0] if isinstance(inner, sp.log) else None
        else:
            base, scale = part.args if part.is_Pow and not part.exp.is_Rational else (None, None)
        if base is not None:
            negative = scale.could_extract_minus_sign()
            groups.setdefault(-scale if negative else scale, []).append((part, 1 / base if negative else base))
    for scale, members in groups.items():
        if len(members) > 1:
            product = sp.Mul(*(base for _, base in members))
            joined = scale * sp.log(product) if e.is_Add else product**scale
            return _regrouped(e.func(joined, *(part for part in e.args if part not in dict(members))))
    return e


def _multiple(term: sp.Expr) -> tuple[int, sp.Expr]:
    """A small integer n and a unit u with term = n*u."""
    coefficient, rest = term.as_coeff_Mul(rational=True)
    if abs(coefficient.p) <= _LARGEST_POWER or (rest == 1 and coefficient.q <= _LARGEST_POWER):
        return int(coefficient.p), rest / coefficient.q
    return (1 if coefficient > 0 else -1), abs(coefficient) * rest


def normal_form(expression: sp.Expr, signs: Mapping[sp.Symbol, int] | None = None) -> sp.Expr:
    """The expression as a product of irreducible factors. Raises ZeroDivisionError if it is nowhere defined."""
    if expression.is_Rational or expression.is_Symbol:
        return expression
    kernels = Kernels(signs)
    flat = kernels.flatten(expression)
    ring = Ring(symbols_of(flat, *kernels.facts))
    value = ring.ratio(flat)
    for fact in reversed(kernels.facts):
        if fact.rel_op == "==":
            value = _modulo(value, ring.ratio(fact.lhs - fact.rhs).num, ring.index[fact.lhs.base])
    return kernels.restore(ring.factored(value))


def _modulo(value: Ratio, divisor: Poly, root: int) -> Ratio:
    """The value with high powers of a root replaced by its radicand."""
    (top, m), (bottom, n) = (remainder(p, divisor, root) for p in (value.num, value.den))
    return Ratio(top, bottom) * Ratio(coefficients(divisor, root)[-1]) ** (n - m)


def numerator(expression: sp.Expr, signs: Mapping[sp.Symbol, int] | None = None) -> sp.Expr:
    return sp.fraction(normal_form(expression, signs))[0]


def coefficients_in(expression: sp.Expr, variable: sp.Symbol) -> list[sp.Expr] | None:
    """The factored coefficients, highest first, or None if the expression is no polynomial in the variable."""
    kernels = Kernels()
    flat = kernels.flatten(expression)
    ring = Ring([variable, *symbols_of(flat)])
    value = ring.ratio(flat)
    hidden = [ring.index[k] for k, meaning in kernels.meaning.items() if k in ring.index and meaning.has(variable)]
    if value.den.degrees()[0] > 0 or value.variables() & set(hidden):
        return None
    return [kernels.restore(ring.factored(Ratio(c, value.den))) for c in reversed(coefficients(value.num, 0))]


def substitute(expression: sp.Basic, values: Mapping[sp.Basic, sp.Expr]) -> sp.Basic:
    """Simultaneous substitution that is quick, right inside derivatives, and leaves relations undecided."""
    if expression.is_Relational:
        sides = (substitute(side, values) for side in expression.args)
        return relation(next(sides), RELATIONS[expression.rel_op], next(sides))
    if isinstance(expression, sp.logic.boolalg.BooleanFunction):
        return expression.func(*(substitute(part, values) for part in expression.args))
    if expression.is_Matrix:
        return expression.applyfunc(lambda entry: substitute(entry, values))
    done = dict(values)

    def put(e: sp.Basic) -> sp.Basic:
        # Formulas share their parts, so each is visited once.
        if e not in done:
            if isinstance(e, sp.Derivative | sp.Subs):
                done[e] = _derivative_at(e, values)
            else:
                parts = [put(a) for a in e.args]
                done[e] = e if all(new is old for new, old in zip(parts, e.args)) else e.func(*parts)
        return done[e]

    return sp.S(put(expression))


def _derivative_at(derivative: sp.Expr, values: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
    """A derivative at a point, in one form for each point so that equal ones are one kernel."""
    inner, at = derivative, {}
    if isinstance(derivative, sp.Subs):
        inner, at = derivative.expr, dict(zip(derivative.variables, derivative.point))
    if not (isinstance(inner, sp.Derivative) and isinstance(inner.expr, sp.core.function.AppliedUndef)):
        return derivative.subs(values, simultaneous=True)
    arguments = inner.expr.args
    point = [argument.xreplace(at).xreplace(values) for argument in arguments]
    orders = dict(inner.variable_count)
    return derivative_of(inner.expr.func, [orders.get(argument, 0) for argument in arguments], point)


def derivative_of(function: sp.FunctionClass, orders: list[int], point: list[sp.Expr]) -> sp.Expr:
    """A partial derivative of an unspecified function, evaluated at a point."""
    plain = all(p.is_Symbol for p in point) and len(set(point)) == len(point)
    slots = point if plain else [sp.Symbol(f"xi_{i + 1}") for i in range(len(point))]
    result = sp.Derivative(function(*slots), *((slot, k) for slot, k in zip(slots, orders) if k))
    return result if plain else sp.Subs(result, slots, point)
