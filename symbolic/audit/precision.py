"""Comparing a printed number with a computed one, to one unit of its last digit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import sympy as sp

from ..algebra.signs import NONPOSITIVE, relation
from .scope import Scope

T = TypeVar("T")


@dataclass(frozen=True)
class Decimals:
    """The decimal literals of some formulas, as symbols with their value and the unit of their last digit."""

    literals: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]]

    def value(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace({symbol: value for symbol, (value, _) in self.literals.items()})

    def tolerance(self, formula: sp.Expr) -> sp.Expr:
        return sp.Add(*(abs(self.value(formula.diff(symbol))) * unit for symbol, (_, unit) in self.literals.items()))

    def agrees(self, formula: sp.Expr, computed: sp.Expr) -> sp.Basic:
        gap, tolerance = computed - self.value(formula), self.tolerance(formula)
        return relation(gap, NONPOSITIVE, tolerance) & relation(-gap, NONPOSITIVE, tolerance)


def with_decimals(scope: Scope, read: Callable[[], T]) -> tuple[T, Decimals]:
    """What `read` builds, with a symbol for each decimal literal."""
    scope.decimals = {}
    try:
        return read(), Decimals(scope.decimals)
    finally:
        scope.decimals = None


def last_place(text: str) -> float:
    """One unit of the last digit of a number as printed, be it an integer or a decimal."""
    digits, _, exponent = text.lower().partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
