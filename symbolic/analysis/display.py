"""Typeset mathematics for notebooks."""

from __future__ import annotations

import re
from collections.abc import Iterable

import sympy as sp

from ..notation import latex_name
from ..wording import Message, Sentences, plain


def latex(expression: sp.Basic) -> str:
    if expression in (sp.true, sp.false):
        return r"\text{always}" if expression else r"\text{never}"
    return sp.latex(expression, symbol_names={s: latex_name(s.name) for s in expression.free_symbols})


def typeset(rows: Iterable[tuple[str, str, sp.Basic]]) -> str:
    lines = (f"{left} &{sign} {latex(right)}" for left, sign, right in rows)
    return r"$\displaystyle \begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"


def markdown(value: object) -> str:
    """A message with its formulas typeset and its text escaped."""
    if isinstance(value, Message):
        return value.render(markdown, markdown)
    if isinstance(value, dict):
        return ", ".join(f"{markdown(k)} = {markdown(v)}" for k, v in value.items())
    if isinstance(value, list | Sentences):
        return (", " if isinstance(value, list) else " ").join(map(markdown, value))
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return f"${latex(value)}$"
    return re.sub(r"[\\`*_\[\]<>$&#|]", lambda c: f"&#{ord(c[0])};", plain(value))
