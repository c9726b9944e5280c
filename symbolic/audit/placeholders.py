"""Symbols that stand for what is derived from the model, such as a Jacobian entry.

A claim is stated in these. The engine and the independent recheck script each fill them in by their own means.
"""

from __future__ import annotations

import re

import sympy as sp

RATE = sp.Function("at.rate")  # The derivative of its argument along solutions.


def entry(i: int, j: int) -> sp.Symbol:
    return sp.Symbol(f"at.J[{i}, {j}]")


def coefficient(k: int) -> sp.Symbol:
    """Of the monic characteristic polynomial, counted from the highest power."""
    return sp.Symbol(f"at.c[{k}]")


def has_property(name: str) -> sp.Symbol:
    return sp.Symbol(f"at.has({name!r})")


def indices(symbol: sp.Symbol) -> tuple[int, ...]:
    """Two for an entry, one for a coefficient, and none for any other symbol."""
    return tuple(map(int, re.findall(r"\d+", symbol.name))) if symbol.name.startswith(("at.J", "at.c")) else ()
