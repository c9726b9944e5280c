"""Checks on a declared model, so that everything after them can trust it."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from ..algebra.kernels import UNSPECIFIED
from ..algebra.signs import conjuncts
from ..errors import MAX_DEGREE, MAX_NESTING, MAX_STATES, InputError
from ..notation import ascii_name

_FUNCTIONS = (sp.exp, sp.log, sp.Piecewise, sp.Abs, sp.Heaviside, sp.sign, sp.sin, sp.cos, sp.tanh, sp.atan)


def exact(value: Any, what: str) -> sp.Expr:
    """A number or an expression, with each decimal as the rational that it spells."""
    if isinstance(value, sp.Basic) and not isinstance(value, sp.Expr) or isinstance(value, bool):
        raise InputError(f"{what} must be an expression, not {value}. For an equation, give its right-hand side.")
    if isinstance(value, sp.Expr):
        _check_nesting(value, what)
        return value.xreplace({f: _decimal(f) for f in value.atoms(sp.Float)})
    if isinstance(value, numbers.Rational):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal) and math.isfinite(value):
        return sp.Rational(Fraction(str(value)))
    hint = " To read text, use Model.from_text or Model.from_latex." if isinstance(value, str) else ""
    raise InputError(f"{what} must be a SymPy expression or a finite number, not {value!r}.{hint}")


def _decimal(number: sp.Float) -> sp.Expr:
    return sp.Rational(Fraction(repr(float(number)) if number._prec <= 53 else str(number)))


def _check_nesting(expression: sp.Basic, what: str) -> None:
    level = {expression}
    for _ in range(3 * MAX_NESTING):
        level = {a for e in level for a in e.args}
    if level:
        raise InputError(f"{what} is nested more than {MAX_NESTING} deep. Write it with fewer brackets.")


def _degree(e: sp.Basic) -> int:
    if e.is_Pow and e.exp.is_Rational:
        return math.ceil(abs(e.exp)) * _degree(e.base)
    parts = [_degree(a) for a in e.args]
    return int(e.is_Symbol) or (sum(parts) if e.is_Mul else max(parts, default=0))


def checked_rhs(rhs: Any) -> dict[sp.Symbol, sp.Expr]:
    if not isinstance(rhs, Mapping) or not rhs:
        raise InputError("A model is a dict from each state to its rate, such as Model({x: r*x*(1 - x/K)}).")
    if len(rhs) > MAX_STATES:
        raise InputError(f"The model has {len(rhs)} states, and the limit is {MAX_STATES}. Analyse a part of it.")
    result = {}
    for state, rate in rhs.items():
        if not isinstance(state, sp.Symbol):
            raise InputError(f"The state {state!r} is not a SymPy symbol. Declare it as x = sympy.Symbol('x').")
        what = f"The rate of {state}"
        result[state] = rate = exact(rate, what)
        if rate.has(sp.I):
            raise InputError(f"{what} holds SymPy's imaginary unit. Declare your own I with I = sympy.Symbol('I').")
        if rate.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            raise InputError(f"{what} divides by zero or is infinite. Check its denominators and parameter values.")
        if _degree(rate) > MAX_DEGREE:
            raise InputError(f"{what} has a degree above the limit of {MAX_DEGREE}. Use a symbolic exponent.")
        for call in rate.atoms(sp.Function, sp.Integral, sp.Sum, sp.Derivative):
            if not isinstance(call, (*_FUNCTIONS, *UNSPECIFIED)) or (call.is_Derivative and not call.expr.is_Function):
                raise InputError(
                    f"{what} uses {call.func}, which is not supported. "
                    "Use rational functions, exp, log, powers and cases."
                )
    return result


def checked_conditions(conditions: Any) -> tuple[sp.Basic, ...]:
    result: list[sp.Basic] = []
    for condition in conditions if isinstance(conditions, list | tuple | set) else [conditions]:
        if condition is True or condition is sp.true:
            continue
        if not (isinstance(condition, sp.And | sp.Or | sp.Not | sp.Rel)):
            raise InputError(
                f"An assumption must be a SymPy relation such as e < 1 or Eq(a, b), not {condition!r}. "
                "A symbol declared positive makes SymPy evaluate a relation before it gets here."
            )
        result += conjuncts(condition.xreplace({f: _decimal(f) for f in condition.atoms(sp.Float)}))
    return tuple(result)


def check_names(symbols: Iterable[sp.Symbol]) -> None:
    seen: dict[str, sp.Symbol] = {}
    for symbol in symbols:
        if seen.setdefault(ascii_name(symbol.name), symbol) != symbol:
            raise InputError(f"Two different symbols are named {symbol}. Declare it once, with one set of assumptions.")
