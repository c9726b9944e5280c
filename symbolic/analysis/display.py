"""Typeset mathematics for notebooks."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from ..notation import latex_name


def latex(expression: sp.Basic) -> str:
    if expression in (sp.true, sp.false):
        return r"\text{always}" if expression else r"\text{never}"
    return sp.latex(expression, symbol_names={s: latex_name(s.name) for s in expression.free_symbols})


def typeset(rows: Iterable[tuple[str, str, sp.Basic]]) -> str:
    lines = (f"{left} &{sign} {latex(right)}" for left, sign, right in rows)
    return r"$\displaystyle \begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"
