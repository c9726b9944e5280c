"""Messages whose wording lives in templates/messages.toml, so that each format can typeset their formulas."""

from __future__ import annotations

import tomllib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

import sympy as sp


def resource(name: str) -> Path:
    """The `templates` or `models` folder: inside the package when installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


@cache
def _wording() -> dict[str, str]:
    return tomllib.loads((resource("templates") / "messages.toml").read_text(encoding="utf-8"))


class Message:
    def __init__(self, key: str, /, **values: Any) -> None:
        self.key, self.values = key, values

    def render(self, text: Callable[[str], str], value: Callable[[Any], str]) -> str:
        pieces = Formatter().parse(_wording()[self.key])
        return "".join(
            part for literal, name, _, _ in pieces for part in (text(literal), value(self.values[name]) if name else "")
        )

    def __str__(self) -> str:
        return self.render(str, plain)

    def __repr__(self) -> str:
        return repr(str(self))


class Sentences(tuple[Any, ...]):
    """Messages that follow one another, as opposed to a list of items."""


def either(counts: Iterable[int]) -> Message:
    """Possible counts in words, as in "two or none"."""
    first, *rest = sorted(map(int, counts), reverse=True)
    word = Message(f"count_{first}") if first <= 4 else Message("count_n", n=first)
    if len(rest) == first > 2:
        return Message("at_most", count=word)
    return Message("either", first=word, rest=either(rest)) if rest else word


def number(value: float | complex) -> str:
    if isinstance(value, complex) and value.imag:
        real = f"{value.real:.6g} {'+' if value.imag > 0 else '-'} " if value.real else "-" * (value.imag < 0)
        return f"{real}{abs(value.imag):.6g}i"
    return f"{value.real + 0.0:.6g}"


class _GainsFirst(sp.StrPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return sorted(super()._as_ordered_terms(expr, order), key=lambda term: bool(term.as_coeff_Mul()[0] < 0))


def plain(value: Any) -> str:
    """Any value of a message, as it reads in a terminal."""
    if isinstance(value, float | complex):
        return number(value)
    if isinstance(value, dict):
        return ", ".join(f"{plain(k)} = {plain(v)}" for k, v in value.items())
    if isinstance(value, list | Sentences):
        return (" " if isinstance(value, Sentences) else ", ").join(map(plain, value))
    if isinstance(value, tuple):
        return f"({plain(list(value))})"
    if isinstance(value, sp.MatrixBase):
        return f"[{', '.join(f'[{plain(row)}]' for row in value.tolist())}]"
    if isinstance(value, sp.And | sp.Or):
        parts = (f"({plain(a)})" if isinstance(a, sp.And | sp.Or) else plain(a) for a in value.args)
        return f" {type(value).__name__.lower()} ".join(parts)
    if isinstance(value, sp.Rel):
        return f"{plain(value.lhs)} {value.rel_op.replace('==', '=')} {plain(value.rhs)}"
    if isinstance(value, sp.logic.boolalg.BooleanAtom):
        return "always" if value else "never"
    return _GainsFirst().doprint(value) if isinstance(value, sp.Expr) else str(value)
