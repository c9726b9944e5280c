"""Tokens of LaTeX and of plain text, each with its place in the source."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..notation import GREEK
from .source import Source


class Token(NamedTuple):
    text: str
    source: Source
    offset: int

    def error(self, problem: str) -> InputError:
        return self.source.error(problem, self.offset)

    def saying(self, text: str) -> Token:
        return Token(text, self.source, self.offset)


_SYMBOLS = {
    "−": "-",
    "–": "-",
    "‐": "-",
    "‑": "-",
    "—": "-",
    "·": "*",
    "⋅": "*",
    "∙": "*",
    "•": "*",
    "×": "*",
    "∗": "*",
    "÷": "/",
    "⁄": "/",
    "∕": "/",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "′": "'",
    "’": "'",
    "‘": "'",
    "´": "'",
    "″": "''",
    "≡": "=",
    "≈": "=",
    "≔": "=",
}
_LATEX_SYMBOLS = {
    "∂": r"\partial",
    "∞": r"\infty",
    "√": r"\sqrt",
    "∇": r"\nabla",
    "±": r"\pm",
    "∈": r"\in",
    "·": r"\cdot",
    "⋅": r"\cdot",
    "×": r"\cdot",
}
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢᵣᵤᵥ", "0123456789aeoxhklmnpstiruv"))
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ", "0123456789-n"))
_SCRIPTS = f"[{''.join(_SUBSCRIPTS)}]+|[{''.join(_SUPERSCRIPTS)}]+"

_LATEX = re.compile(
    rf"\\(?:begin|end)\s*\{{[^{{}}]*\}}|\\[A-Za-z]+|\\.|%[^\n]*|#\d|[<>!:]=|=:|{_SCRIPTS}|\S", re.DOTALL
)
_PLAIN = re.compile(
    rf"(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?|[{''.join(_SUPERSCRIPTS)}]+|\*\*|[<>!=:]=|&&|\|\||\S", re.ASCII
)
_WORD = re.compile(rf"[^\W\d{''.join(_SUPERSCRIPTS)}](?:_\{{[\w,]+\}}|[^\W{''.join(_SUPERSCRIPTS)}])*")


def _plain_letter(c: str) -> str:
    """A bold or italic mathematical letter, as pasted from a PDF, as the plain one."""
    return c if c in GREEK or ord(c) < 0x2100 else unicodedata.normalize("NFKC", c)


def latex_tokens(source: Source, start: int = 0, end: int | None = None, comments: bool = True) -> list[Token]:
    tokens = []
    text = source.text[start:end] if comments else source.text[start:end].replace("%", " ")
    for match in _LATEX.finditer(text):
        word, at = match[0], start + match.start()
        if word[0] in _SUBSCRIPTS or word[0] in _SUPERSCRIPTS:
            words = [
                "_" if word[0] in _SUBSCRIPTS else "^",
                "{",
                *({**_SUBSCRIPTS, **_SUPERSCRIPTS}[c] for c in word),
                "}",
            ]
        elif word[0] == "\\":
            words = [r"\ " if word[1:].isspace() else re.sub(r"[\s*]", "", word) if "{" in word[1:-1] else word]
        elif word[0] == "%":
            words = []
        else:
            word = _plain_letter(word) if len(word) == 1 else word
            words = ["\\" + GREEK[word] if word in GREEK else _LATEX_SYMBOLS.get(word) or _SYMBOLS.get(word, word)]
        tokens += [Token(w, source, at) for w in words]
    return tokens


def plain_tokens(source: Source, start: int = 0, end: int | None = None) -> list[Token]:
    return [
        Token(text, source, offset) for text, offset in _plain(source, start, len(source.text) if end is None else end)
    ]


def _plain(source: Source, at: int, end: int) -> Iterator[tuple[str, int]]:
    text = source.text
    while at < end:
        if text[at].isspace():
            at += 1
            continue
        match = _WORD.match(text, at, end) or _PLAIN.match(text, at, end)
        assert match
        word = match[0]
        if match.re is _WORD:
            dotted = len(word) == 1 and unicodedata.normalize("NFD", word)[1:] == "\u0307"
            yield _plain_name(source, unicodedata.normalize("NFD", word)[0] if dotted else word, at), at
            yield from [("'", at)] if dotted else []
        elif word[0] in _SUPERSCRIPTS:
            digits = "".join(_SUPERSCRIPTS[c] for c in word)
            yield from ((part, at) for part in ["^", "(", *re.findall(r"\d+|\D", digits), ")"])
        else:
            other = {
                "**": "^",
                "==": "=",
                ":=": "=",
                "&&": "&",
                "||": "|",
                "\u0307": "'",
                "√": "sqrt",
                "±": r"\pm",
                "∂": "d",
            }
            yield other.get(word) or _SYMBOLS.get(word, word.replace("−", "-")), at
        at = match.end()


def _plain_name(source: Source, word: str, at: int) -> str:
    name = re.sub(f"_?([{''.join(_SUBSCRIPTS)}]+)", lambda m: "_" + "".join(_SUBSCRIPTS[c] for c in m[1]), word)
    name = (
        "".join(GREEK.get(c, c) for c in map(_plain_letter, name)).replace(",", "_").replace("{", "").replace("}", "")
    )
    if not name.isascii():
        hint = (
            "The file is not UTF-8, so its letters are uncertain; save it as UTF-8."
            if source.legacy
            else "Use Latin or Greek letters."
        )
        raise source.error(f"The name {word} has a letter that is not known here. {hint}", at)
    return name


def group_end(tokens: Sequence[Token], start: int, opening: str = "{", closing: str = "}") -> int:
    """The index just past the bracket that closes the one at `start`."""
    depth = 0
    for i in range(start, len(tokens)):
        depth += (tokens[i].text == opening) - (tokens[i].text == closing)
        if depth == 0:
            return i + 1
    raise tokens[start].error(f"This {opening} is never closed. Add the missing {closing}.")


def argument(tokens: Sequence[Token], start: int) -> tuple[list[Token], int]:
    """A TeX argument, which is a group or one token, and the index past it."""
    if start >= len(tokens):
        raise tokens[-1].error(f"{tokens[-1].text} lacks an argument. Add one in braces.")
    if tokens[start].text != "{":
        return [tokens[start]], start + 1
    end = group_end(tokens, start)
    return list(tokens[start + 1 : end - 1]), end


def spelled(tokens: Sequence[Token]) -> str:
    return "".join(token.text for token in tokens)
