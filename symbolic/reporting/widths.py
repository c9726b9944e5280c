"""About how wide a piece of LaTeX mathematics is, in letters. It errs on the wide side."""

from __future__ import annotations

import re
from collections.abc import Iterator

LINE = 64  # The widest piece that is left unbroken on a full line.

_TOKEN = re.compile(r"\\penalty\d+|\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")
_WIDTHS = {
    "+": 2.3,
    "-": 2.3,
    "=": 2.6,
    "<": 2.6,
    ">": 2.6,
    r"\le": 2.6,
    r"\ge": 2.6,
    r"\ne": 2.6,
    r"\quad": 2,
    r"\sqrt": 2,
    r"\exp": 3.4,
    r"\ln": 2,
    "m": 1.6,
    "w": 1.4,
}
_INVISIBLE = re.compile(
    r"\\(left|right|[bB]igg?[lr]|allowbreak|mathit|mathrm|mathcal|text|hat|bar|tilde|boxed|penalty\d+)"
)


def width(latex: str) -> float:
    return _group(iter(_TOKEN.findall(latex)))


def _group(tokens: Iterator[str], single: bool = False) -> float:
    rows = [[0.0]]
    for token in tokens:
        if token == "}" or token.startswith(r"\end"):
            break
        if token == "&":
            rows[-1].append(2.0)
        elif token == "\\\\":
            rows.append([0.0])
        elif token == "{" or token.startswith(r"\begin"):
            rows[-1][-1] += _group(tokens) + 3 * (token != "{")
        elif token in (r"\frac", r"\dfrac"):
            rows[-1][-1] += max(_group(tokens, True), _group(tokens, True)) + 0.6
        elif token in "^_":
            rows[-1][-1] += 0.75 * _group(tokens, True)
        elif not _INVISIBLE.fullmatch(token):
            rows[-1][-1] += _WIDTHS.get(token, 1.55 if token.lstrip("\\")[:1].isupper() else 1.08)
        if single:
            break
    return sum(max(row[j] for row in rows if j < len(row)) for j in range(max(map(len, rows))))
