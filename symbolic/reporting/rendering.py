"""Fill the templates. Every value that a template prints is typeset or escaped here, according to its type."""

from __future__ import annotations

import base64
import html
import re
import shutil
import textwrap
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import sympy as sp
from markupsafe import Markup

from ..algebra.ring import size
from ..algebra.signs import NONNEGATIVE, POSITIVE
from ..errors import InputError
from ..notation import ascii_name
from ..reading.tree import Node
from ..wording import Message, Sentences, either, plain, resource
from .escaping import latex_text, printable
from .typesetting import Typesetter, with_fitted_brackets
from .widths import LINE, width

LONGEST_PRINTED = 900  # In symbols. A longer formula is left to the JSON, and the report says so.


def _environment(folders: Sequence[Path], **options: Any) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, resource("templates")]),
        block_start_string="<%",
        block_end_string="%>",
        comment_start_string="<#",
        comment_end_string="#>",
        variable_start_string="<<",
        variable_end_string=">>",
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        **options,
    )


def _extent(value: Any) -> int:
    if isinstance(value, tuple | list | sp.MatrixBase):
        return sum(map(_extent, value))
    return size(value) if isinstance(value, sp.Basic) else 0


def decimal(value: Any) -> Any:
    """A parameter's value as it was typed, if that was a short decimal."""
    short = (
        isinstance(value, sp.Rational)
        and value.q > 1
        and 10**9 % value.q == 0
        and len(str(float(value)).strip("0.-")) <= 6
    )
    return float(value) if short else value


_HELPERS = {
    "size": _extent,
    "decimals": lambda table: {key: decimal(value) for key, value in table.items()},
    "message": Message,
    "either": either,
    "positive": lambda quantity: sp.Gt(quantity, 0, evaluate=False),
    "with_sign": lambda model, mask: [s for s, sign in model.signs.items() if sign == mask],
    "POSITIVE": POSITIVE,
    "NONNEGATIVE": NONNEGATIVE,
    "ALWAYS": sp.true,
    "NEVER": sp.false,
    "zip": zip,
    "tuple": tuple,
    "abs": abs,
}


class Page:
    """One document in LaTeX or HTML. It numbers the equations, and knows whose states are being written."""

    def __init__(self, kind: str, templates: Sequence[Path] = (), mark: str = "star") -> None:
        self.kind, self.typesetter, self.equations = kind, Typesetter(mark=mark, breakable=kind == "latex"), 0
        self.environment = _environment(templates, autoescape=True, finalize=self.value)
        self.environment.filters |= {"size": _extent}
        self.environment.tests["all_true"] = all
        self.environment.globals |= {
            **_HELPERS,
            "page": self,
            "m": self.trusted,
            "base64": lambda data: base64.b64encode(data).decode(),
        }

    def render(self, name: str, **values: Any) -> str:
        try:
            self.environment.globals["f"] = self.environment.get_template(f"{self.kind}/elements.j2").module
            text = self.environment.get_template(f"{self.kind}/{name}.j2").render(**values)
        except jinja2.TemplateSyntaxError as error:
            raise InputError(
                f"{error.message}. Correct the template.", file=error.filename or "", line=error.lineno
            ) from None
        except jinja2.TemplateError as error:
            raise InputError(f"A template failed: {error.message}. Compare it with the one that it replaces.") from None
        text = re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text))
        # In the shared templates a blank line ends a paragraph, as in LaTeX.
        return (
            text
            if self.kind == "latex"
            else re.sub(
                r"\n\n(?!</?(?:h\d|div|section|table|ul|li|figure|details|article|p|nav|main|script|body|html)\b)",
                "\n<p>",
                text,
            )
        )

    def about(self, model: Any) -> str:
        self.typesetter.states = [ascii_name(x.name) for x in model.states]
        return ""

    def text(self, text: str) -> str:
        return latex_text(printable(text)) if self.kind == "latex" else html.escape(printable(text))

    def trusted(self, latex: str) -> Markup:
        """Inline mathematics from the templates themselves or from the typesetter, never from a user."""
        if self.kind == "latex":
            return Markup(f"${with_fitted_brackets(latex)}$")
        return Markup(f'<span class="math" data-latex="{html.escape(latex)}">{_mathml(latex, "inline")}</span>')

    def value(self, value: Any) -> Markup:
        if isinstance(value, Markup):
            return value
        if isinstance(value, Message):
            return Markup(value.render(self.text, self.value))
        if isinstance(value, dict):
            names: dict[str, list[str]] = {}
            for key, item in value.items():
                names.setdefault(self.typesetter(item), []).append(self.typesetter(key))
            return Markup(", ".join(self.trusted(" = ".join([*keys, item])) for item, keys in names.items()))
        if isinstance(value, list | Sentences):
            return Markup((", " if isinstance(value, list) else " ").join(map(self.value, value)))
        if _extent(value) > LONGEST_PRINTED:
            return self.value(Message("too_long", symbols=_extent(value)))
        if isinstance(value, sp.Basic | sp.MatrixBase | Node | float | complex | tuple):
            return self.trusted(self.typesetter(value))
        return Markup(self.text("" if value is None else str(value)))

    def narrow(self, value: Any, share: float) -> Markup:
        """A value for a table cell that takes this share of the line."""
        self.typesetter.limit = LINE * share
        try:
            return self.value(value)
        finally:
            self.typesetter.limit = LINE

    def formula(self, *parts: Any, variable: sp.Symbol | None = None) -> dict[str, Any]:
        """A display made of trusted LaTeX strings and values: its `lines`, the first the formula and then any
        definitions.
        """
        self.typesetter.variable = variable
        pieces: list[str] = []
        definitions: list[str] = []
        for part in parts:
            if _extent(part) > LONGEST_PRINTED * (4 if isinstance(part, sp.MatrixBase) else 1):
                part = rf"\text{{{Message('too_long', symbols=_extent(part))}}}"
            self.typesetter.limit = LINE - min(20.0, width(" ".join(pieces)))
            main, more = (part, []) if isinstance(part, str) else self.typesetter.with_names(part)
            pieces.append(main)
            definitions += more
        self.typesetter.variable, self.typesetter.limit = None, LINE
        lines = [" ".join(pieces), *definitions]
        return {
            "lines": [
                Markup(with_fitted_brackets(line) if self.kind == "latex" else _mathml(line, "block")) for line in lines
            ],
            "sources": lines,
        }

    def number(self) -> int:
        self.equations += 1
        return self.equations

    def ordered(self, polynomial: sp.Expr, variable: sp.Symbol) -> str:
        return str(self.formula(polynomial, variable=variable)["sources"][0])

    def latex(self, value: Any) -> str:
        return self.typesetter(value)


@cache
def _mathml(latex: str, display: str) -> str:
    from latex2mathml.converter import convert

    markup = convert(re.sub(r"\\\\\[\d+pt\]", r"\\\\", latex).replace(r"\dfrac", r"\frac"), display=display)
    return markup.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


def render_text(name: str, **values: Any) -> str:
    """A template whose output is code or data, with nothing escaped for it."""
    environment = _environment([], autoescape=False)
    return environment.get_template(name).render(**values)


def render_terminal(name: str, **values: Any) -> str:
    def value(item: Any) -> str:
        text = str(Message("too_long", symbols=_extent(item))) if _extent(item) > LONGEST_PRINTED else plain(item)
        return printable(text).replace("\n", " ")

    environment = _environment([], autoescape=False, finalize=value)
    environment.globals |= _HELPERS
    columns = min(shutil.get_terminal_size((110, 24)).columns, 140)
    lines = environment.get_template(f"terminal/{name}.j2").render(**values).rstrip().split("\n")
    indents = (" " * (len(line) - len(line.lstrip()) + 4) for line in lines)
    return "\n".join(
        textwrap.fill(line, max(columns, 40), subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        for line, indent in zip(lines, indents)
    )
