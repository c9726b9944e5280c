"""Messages whose wording lives in templates/messages.toml, so that each format can typeset their formulas."""

from __future__ import annotations

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any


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


def number(value: float | complex) -> str:
    if isinstance(value, complex) and value.imag:
        real = f"{value.real:.6g} {'+' if value.imag > 0 else '-'} " if value.real else "-" * (value.imag < 0)
        return f"{real}{abs(value.imag):.6g}i"
    return f"{value.real + 0.0:.6g}"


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
    if getattr(value, "is_Matrix", False):
        return str(value.tolist())
    if type(value).__name__ in ("And", "Or"):
        parts = (f"({plain(a)})" if type(a).__name__ in ("And", "Or") else plain(a) for a in value.args)
        return f" {type(value).__name__.lower()} ".join(parts)
    if getattr(value, "is_Relational", False):
        return f"{value.lhs} {value.rel_op.replace('==', '=')} {value.rhs}"
    return {"BooleanTrue": "always", "BooleanFalse": "never"}.get(type(value).__name__) or str(value)
