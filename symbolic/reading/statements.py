"""Cut a display into its separate statements: equations, initial conditions, definitions and ranges."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..errors import InputError
from .grammar import RELATIONS, SIGNS, Conventions
from .latex import CASES, MATRICES
from .meaning import parse_tokens
from .tokens import Token, argument, group_end, spelled
from .tree import Node

_WITH_ARGUMENT = ("array", "alignat", "alignedat", "numcases", "subnumcases", "IEEEeqnarray", "empheq")
_OPERATORS = (*SIGNS, "*", "/", r"\cdot", "=", "(", "[")
_COMPARISONS = (*RELATIONS, r"\in")


@dataclass
class Statement:
    """`display` numbers the display that holds it, and `position` counts the prose before it."""

    tokens: list[Token]
    latex: bool = True
    display: int = 0
    position: int = 0
    inline: bool = False
    label: str = ""

    @property
    def line(self) -> int:
        return self.tokens[0].source.line(self.tokens[0].offset)

    @property
    def text(self) -> str:
        if not self.latex:
            return " ".join(t.text for t in self.tokens)
        return re.sub(
            r"(\\[A-Za-z]+) (?![A-Za-z])", r"\1", "".join(t.text + " " * (t.text[0] == "\\") for t in self.tokens)
        ).strip()

    @cached_property
    def sides(self) -> list[list[Token]]:
        """The parts between its equals signs."""
        parts: list[list[Token]] = [[]]
        for token, depth in zip(self.tokens, depths(self.tokens)):
            if token.text == "=" and depth <= 0:
                parts.append([])
            else:
                parts[-1].append(token)
        return parts

    @cached_property
    def left(self) -> Node | None:
        """The left side of an equation, with every name(...) taken as a call, or None."""
        if len(self.sides) < 2 or not self.sides[0] or len(self.sides[0]) > 200:
            return None
        try:
            return parse_tokens(
                self.sides[0],
                self.latex,
                Conventions(lambda name, args: all(a.kind != "sum" for a in args) or len(self.sides[0]) < 9),
            ).bare
        except InputError:
            return None


def depths(tokens: Sequence[Token]) -> Iterator[int]:
    """The number of brackets and environments open before each token."""
    depth = 0
    for token in tokens:
        yield depth
        opens = token.text in ("(", "[", "{", r"\{") or token.text.startswith(r"\begin")
        depth += opens - (token.text in (")", "]", "}", r"\}") or token.text.startswith(r"\end"))


def _rows(tokens: Sequence[Token]) -> list[list[Token]]:
    """The rows of a display. Environments and braces that only arrange the rows are dropped."""
    rows: list[list[Token]] = [[]]
    i = 0
    while i < len(tokens):
        token, row = tokens[i], rows[-1]
        name = token.text[token.text.find("{") + 1 : -1]
        content = [t.text for t in row if t.text not in ("&", r"\quad")]
        if token.text.startswith(r"\begin") and name in (*CASES, *MATRICES):
            end = group_end(tokens, i, token.text, rf"\end{{{name}}}")
            inside = [t.text for t in tokens[i + 1 : end - 1]]
            after = next((t.text for t in tokens[end:] if t.text not in (")", "]")), "")
            is_value = "=" in content or "=" not in inside or after == "="
            if is_value:
                block = list(tokens[i:end])
                if name == "array" and content[-1:] == [r"\{"]:  # Cases built by hand from a brace and an array.
                    row.pop()
                    block = [
                        token.saying(r"\begin{cases}"),
                        *tokens[argument(tokens, i + 1)[1] : end - 1],
                        token.saying(r"\end{cases}"),
                    ]
                row += block
                i = end
                continue
        i += 1
        if token.text.startswith((r"\begin", r"\end")) or token.text == "\\\\":
            if token.text.startswith(r"\begin"):
                i = group_end(tokens, i, "[", "]") if spelled(tokens[i : i + 1]) == "[" and name != "cases" else i
                i = argument(tokens, i)[1] if name in _WITH_ARGUMENT else i
                if "=" not in content:  # A name or a brace in front of the whole system.
                    row.clear()
            rows.append([])
        elif token.text == "{":
            end = group_end(tokens, i - 1)
            if any(t.text.startswith(r"\begin") for t in tokens[i : i + 1]) and not content:
                rows += _rows(tokens[i : end - 1])
            else:
                row += tokens[i - 1 : end]
            i = end
        elif token.text not in (r"\left.", r"\right.") and not (
            token.text in (r"\{", r"\}") and not content and _unmatched(tokens, i - 1)
        ):
            row.append(token)
    return rows


def _unmatched(tokens: Sequence[Token], i: int) -> bool:
    texts = [t.text for t in tokens]
    return texts[i] == r"\}" or texts.count(r"\{") > texts.count(r"\}")


def _without_number(row: list[Token]) -> tuple[list[Token], str]:
    """The row without an equation number typed after it, and that number."""
    starts = [i for i, t in enumerate(row) if t.text in (r"\quad", r"\dots", r"\ldots", r"\cdots", r"\eqno", "&")]
    for i in starts[-4:]:
        if match := re.fullmatch(
            r"(?:\\quad|\\[lc]?dots|\\eqno|&|\.|\\text\{)*\((\d[\w.]*|[A-Z]\d*)\)\}?[.,]?", spelled(row[i:])
        ):
            return row[:i], match[1]
    return row, ""


def _compares(tokens: Sequence[Token]) -> bool:
    return any(t.text in _COMPARISONS and depth <= 0 for t, depth in zip(tokens, depths(tokens)))


def _trimmed(tokens: list[Token]) -> list[Token]:
    tokens = [t for t, depth in zip(tokens, _environment_depths(tokens)) if depth or t.text not in ("&", r"\quad")]
    while tokens and tokens[-1].text in (",", ".", ";"):
        tokens.pop()
    return tokens


def _environment_depths(tokens: Sequence[Token]) -> Iterator[int]:
    depth = 0
    for token in tokens:
        depth += token.text.startswith(r"\begin") - token.text.startswith(r"\end")
        yield depth


def _pieces(row: list[Token]) -> list[list[Token]]:
    """Statements that share a row. They are parted by punctuation, wide space, words or a column break."""
    chunks: list[tuple[bool, list[Token]]] = [(False, [])]  # Whether a firm separator comes before, and the tokens.
    level, i = list(depths(row)), 0
    while i < len(row):
        token, end = row[i], i + 1
        words = token.text == r"\text" and level[i] <= 0 and _is_prose(row, i)
        if words:
            end = argument(row, i + 1)[1]
        if words or (
            level[i] <= 0
            and token.text in (",", ";", "&", r"\quad", r"\Rightarrow", r"\implies", r"\iff", r"\therefore", r"\forall")
        ):
            chunks.append((token.text not in ("&", r"\quad"), []))
        else:
            chunks[-1][1].append(token)
        i = end
    pieces: list[list[Token]] = [[]]
    firm = False
    for k, (separated, chunk) in enumerate(chunks):
        firm |= separated
        if not chunk:
            continue
        current = pieces[-1]
        following = next((c for _, c in chunks[k + 1 :] if c), [])
        opens = _compares(chunk) or (bool(following) and following[0].text in _COMPARISONS)
        continues = not current or current[-1].text in _OPERATORS or chunk[0].text in _COMPARISONS
        if current and firm and not _compares(current) and not continues:
            current.append(chunk[0].saying(","))  # A list, as in a, b > 0.
        elif (
            not continues
            and (firm or (opens and _compares(current) and chunk[0].text not in SIGNS))
            and (opens or chunk[0].text not in SIGNS)
        ):
            pieces.append([])
        pieces[-1] += chunk
        firm = False
    return pieces


def _is_prose(row: list[Token], i: int) -> bool:
    inside, end = argument(row, i + 1)
    word = spelled(inside).lower()
    spaced = bool(inside) and " " in row[i].source.text[inside[0].offset : inside[-1].offset]
    common = re.fullmatch(r"\W*(and|where|with|for|if|or|when|here|then|so|i\.e\.)?\W*|\(.*\)", word)
    before = row[i - 1].text if i else ""
    return before not in ("_", "^") and (
        spaced or bool(common) or word.endswith(":") or (end == len(row) and before in (r"\quad", "&"))
    )


def split_display(tokens: Sequence[Token]) -> list[tuple[list[Token], str]]:
    """The statements of one display, each with the equation number typed after it."""
    joined: list[tuple[list[Token], str]] = []
    for row in _rows(tokens):
        row, label = _without_number(row)
        content = _trimmed(list(row))
        previous = _trimmed(list(joined[-1][0])) if joined else []
        unfinished = bool(previous) and (
            previous[-1].text in _OPERATORS or (content and content[0].text in (*SIGNS, "=", r"\cdot"))
        )
        first_piece = _pieces(row)[0]
        if joined and (
            not content
            or content[0].text == "="
            or (not _compares(first_piece) and (unfinished or not _is_ended(joined[-1][0])))
        ):
            repeated = (
                bool(content)
                and previous[-1:]
                and previous[-1].text == content[0].text
                and content[0].text in (*SIGNS, r"\cdot", "=")
            )
            if repeated:  # An operator is often printed on both sides of a line break.
                row = row[[t.text for t in row].index(content[0].text) + 1 :]
            joined[-1] = (joined[-1][0] + row, label or joined[-1][1])
        elif content:
            joined.append((row, label))
    return [(trimmed, label) for row, label in joined for piece in _pieces(row) if (trimmed := _trimmed(piece))]


def _is_ended(row: list[Token]) -> bool:
    return next((t.text for t in reversed(row) if t.text not in ("&", r"\quad")), "") in (",", ".", ";")
