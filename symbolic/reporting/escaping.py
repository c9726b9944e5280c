"""Users' text stays text, in LaTeX and in a terminal."""

from __future__ import annotations

import re
import unicodedata

from ..notation import GREEK

_MATH = {
    "<": "<",
    ">": ">",
    "|": "|",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "−": "-",
    "→": r"\to",
    "∞": r"\infty",
    "′": "'",
    "°": r"{}^\circ",
    "≈": r"\approx",
    "∂": r"\partial",
    "∈": r"\in",
    "•": r"\bullet",
    "\\": r"\backslash",
    "{": r"\{",
    "}": r"\}",
    "*": "*",
    "§": r"\mathsection",
    "£": r"\mathsterling",
    "~": r"\sim",
}
_LATEX = {
    **{c: rf"\ensuremath{{{command}}}" for c, command in _MATH.items()},
    **{c: rf"\ensuremath{{\{name}}}" for c, name in GREEK.items()},
    **{c: rf"\ensuremath{{{{}}_{k}}}" for k, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{c: rf"\ensuremath{{{{}}^{k}}}" for k, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{c: f"\\{c}" for c in "%&#"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")),
    **{"_": r"\_\allowbreak{}", "$": r"{\upshape\char36}", "^": r"\^{}", '"': "''", "`": "{}`"},
    **{"[": "{[}", "]": "{]}", "/": r"/\allowbreak{}", "…": r"\dots{}", "-": "-{}", "¿": "?`", "¡": "!`"},
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "«": "``", "»": "''"},
    **{c: rf"\{name}{{}}" for c, name in zip("ßæÆœŒøØłŁı", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"])},
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328", "`'^~=u.\"rHvdcc")
)


def _latex_character(c: str) -> str:
    if c in _LATEX or (c.isascii() and c.isprintable()):
        return _LATEX.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if marks and base in GREEK:
        return _LATEX[base]
    if marks and base.isascii() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = rf"\{_ACCENTS[mark]}{{{base}}}"
        return base
    # pdflatex has no glyph for it, so its code point stands in.
    return rf"{{\scriptsize[U+{ord(c):04X}]}}\allowbreak{{}}"


def latex_text(text: str) -> str:
    text = re.sub(r"\s+", " ", unicodedata.normalize("NFC", text))
    text = re.sub(r'(^|(?<=[ (]))"(?=\S)', "“", text)
    pieces, run = [], 0
    for c in text:
        run = 0 if c == " " else run + 1
        pieces.append(_latex_character(c) + (r"\allowbreak{}" if run > 24 and run % 4 == 0 else ""))
    return "".join(pieces)


def printable(text: str) -> str:
    """The text with control characters spelled out, so that none can drive a terminal."""
    return re.sub(
        r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]", lambda c: ascii(c[0])[1:-1], text
    )
