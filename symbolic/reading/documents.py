"""The systems of differential equations in a document or a plain text."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..analysis.model import Model
from ..errors import InputError
from . import scope
from .assembly import Rate, Surroundings, assemble, defined_name, rate_of
from .grammar import SIGNS
from .markup import Mathematics
from .source import Source
from .statements import Statement, depths
from .tokens import Token, plain_tokens, spelled

_ADJACENT = 25  # Letters of prose between displays that still stand together.
_SENTENCE = 120
_NEAR = 1200
_START = re.compile(r".+\(0\)=[\d.]+")
# Bounds on both sides are a standing assumption. A bound on one side may only open a case.
_RANGE = re.compile(r"-?[\d.]+<=?[\w\\{},]+<=?[\d.]+|[\w\\{},]+\\in[(\[]-?[\d.]+,[\d.]+[)\]]")
_LOOKS_LIKE_A_RATE = re.compile(r"\\dot|\\dv|\\partial|d\s*\}?\s*t\b|'\s*&?\s*=")


@dataclass
class System:
    """One system in a file. Asking for its `model` raises the error that keeps it from being read, if there is one."""

    name: str
    build: Callable[[], Model] = field(repr=False)
    line: int = 0
    label: str = ""
    statements: list[Statement] = field(default_factory=list, repr=False)

    @cached_property
    def model(self) -> Model:
        return self.build()

    @property
    def problem(self) -> InputError | None:
        try:
            self.model  # noqa: B018
        except InputError as error:
            return error
        return None


def _failing(error: InputError) -> Callable[[], Model]:
    def build() -> Model:
        raise error

    return build


@dataclass
class _Group:
    rates: list[Rate]
    refusals: list[tuple[Statement, InputError]]

    @property
    def statements(self) -> list[Statement]:
        return [*(r.statement for r in self.rates), *(s for s, _ in self.refusals)]

    @property
    def states(self) -> set[str]:
        return {rate.state for rate in self.rates}

    def mentions(self, states: set[str]) -> bool:
        texts = [
            re.sub(r"[\\{}]", "", " ".join(t.text for side in r.statement.sides[1:] for t in side)) for r in self.rates
        ]
        return any(
            re.search(rf"(?<!_ )\b{re.escape(state.split('_')[0])}\b", text) for state in states for text in texts
        )


def _unread_rate(statement: Statement) -> InputError | None:
    """The error in the left side of what is plainly meant as an equation for a rate."""
    left = spelled(statement.sides[0])
    meant = re.search(r"\\dot|d\}?t\}|'$", left) and (
        len(statement.sides) > 1 or any(t.text == "=" for t in statement.tokens)
    )
    if not meant or (statement.left is not None and statement.left.kind not in ("matrix", "derivative")):
        return None
    return statement.tokens[0].error(
        "The left side of this equation is not read. Check its brackets, and write one equation for each state."
    )


def _groups(statements: list[Statement]) -> list[_Group]:
    displays: dict[int, _Group] = {}
    for s in statements:
        rate, refusal = rate_of(s), scope.refusal(s)
        refusal = refusal or (None if rate else _unread_rate(s))
        if refusal or rate:
            group = displays.setdefault(s.display, _Group([], []))
            group.refusals += [(s, refusal)] if refusal else []
            group.rates += [rate] if rate and not refusal else []
    states = {state for group in displays.values() for state in group.states}
    groups = [g for g in displays.values() if not g.rates or not all(_is_aside(r, states) for r in g.rates)]

    def gap(i: int) -> int:
        return groups[i + 1].statements[0].position - groups[i].statements[-1].position

    def belong_together(i: int) -> bool:
        a, b = groups[i], groups[i + 1]
        if a.states & b.states:  # A repeated equation, unless the second display begins a system of its own.
            alone = (
                len(a.rates) == len(b.rates) == 1
                and (i + 2 == len(groups) or gap(i + 1) > _ADJACENT)
                or (i + 2 == len(groups) and len(b.rates) == 1)
            )
            return alone and gap(i) == 0
        if a.statements[0].inline != b.statements[0].inline:
            return False
        if not a.rates or not b.rates:
            return gap(i) <= _ADJACENT
        return (
            gap(i) <= _ADJACENT
            or (gap(i) < _NEAR and a.mentions(b.states))
            or (gap(i) < _NEAR / 3 and b.mentions(a.states) and b.mentions(b.states))
        )

    # The closest displays are joined first, so that an equation goes with its nearer neighbour.
    while (i := min(filter(belong_together, range(len(groups) - 1)), key=gap, default=None)) is not None:
        groups[i : i + 2] = [_Group(groups[i].rates + groups[i + 1].rates, groups[i].refusals + groups[i + 1].refusals)]
    main = [g for g in groups if any(r.pure for r in g.rates) and (len(g.rates) > 1 or not g.statements[0].inline)]
    kept: list[_Group] = []
    for group in groups:
        about_another = len(group.states) == 1 and any(
            group.mentions(g.states - group.states) for g in kept if len(g.states) > 1 and not g.states & group.states
        )
        minor = about_another or (group not in main and (group.statements[0].inline or len(group.statements) == 1))
        kept += [] if minor and main else [group]
    return kept


def _is_aside(rate: Rate, states: set[str]) -> bool:
    """Whether it is a condition for an equilibrium, or the slope of an orbit, and not an equation of motion."""
    sides = [spelled(side) for side in rate.statement.sides[1:]]
    return sides[-1] == "0" or rate.time in states or (len(sides) > 1 and sides[0] == rate.state)


def systems_in(mathematics: Mathematics) -> list[System]:
    statements = mathematics.statements
    found: list[System] = []
    for group in _groups(statements):
        own = group.statements
        start, end = min(s.position for s in own), max(s.position for s in own)
        displays = {s.display for s in own}
        others = [s for s in statements if not any(s is o for o in own) and not rate_of(s)]

        def distance(s: Statement, start: int = start, end: int = end) -> int:
            return max(start - s.position, s.position - end, 0)

        beside = [
            s
            for s in others
            if s.display in displays or (not s.inline and distance(s) <= _ADJACENT and defined_name(s))
        ]
        beside = [s for s in beside if s.display in displays or defined_name(s) not in group.states]
        after = [s for s in others if s.display > max(displays) and 0 <= s.position - end <= _SENTENCE]
        beside += [s for s in after if _RANGE.fullmatch(spelled(s.tokens))]
        beside += [s for s in after if _START.fullmatch(spelled(s.tokens)) and s.left and s.left.text in group.states]
        elsewhere = sorted(
            (replace(s, position=distance(s)) for s in others if defined_name(s) and s not in beside),
            key=lambda s: s.position,
        )
        impulse = next((s for s in beside if re.fullmatch(r"t(=|!=).*[A-Za-z].*", spelled(s.tokens))), None)
        error = group.refusals[0][1] if group.refusals else impulse.tokens[0].error(scope.EVENT) if impulse else None

        def build(group: _Group = group, around: Surroundings = Surroundings(beside, elsewhere)) -> Model:  # noqa: B008
            model = assemble(group.rates, around)
            model.warnings += mathematics.warnings
            return model

        labels = list(dict.fromkeys(s.label for s in own if s.label))
        found.append(
            System("", _failing(error) if error else build, own[0].line, labels[0] if labels else "", own + beside)
        )
    found += [
        System("", _failing(error), error.line)
        for text, error in mathematics.broken
        if _LOOKS_LIKE_A_RATE.search(text) or not found
    ]
    return [replace(system, name=str(k)) for k, system in enumerate(found, 1)]


def plain_model(source: Source) -> Model:
    """The one model of a plain text, every line of which must be understood."""
    rates, around = [], Surroundings(strict=True)
    for tokens in _plain_statements(source):
        keyword = tokens[0].text if len(tokens) > 1 and tokens[1].text not in ("=", "'", "(") else ""
        tokens = tokens[1 + (tokens[1].text == ":") :] if keyword in ("assume", "real", "where", "with") else tokens
        if keyword == "real":
            around.real += [t.text for t in tokens if t.text != ","]
            continue
        for statement in (Statement(piece, latex=False) for piece in _comma_separated(tokens)):
            if keyword == "assume":
                around.assume.append(statement)
            elif error := scope.refusal(statement):
                raise error
            elif rate := rate_of(statement):
                rates.append(rate)
            else:
                around.beside.append(statement)
    if not rates:
        first = around.beside[0].tokens[0] if around.beside else Token("", source, 0)
        latex = " This looks like LaTeX; name the file .tex." if "\\" in source.text else ""
        raise first.error(
            f"No differential equation was found. Write one for each state, as in x' = r*x*(1 - x/K).{latex}"
        )
    return assemble(rates, around)


def _plain_statements(source: Source) -> list[list[Token]]:
    statements: list[list[Token]] = []
    for line in re.finditer(r"[^\n]+", source.text):
        code = re.split(r"#|//|^\s*%|\s%", line[0], maxsplit=1)[0].rstrip().removesuffix("\\")
        for part in re.finditer(r"[^;]+", code):
            tokens = plain_tokens(source, line.start() + part.start(), line.start() + part.end())
            last = statements[-1] if statements else []
            unfinished = bool(last) and (last[-1].text in (*SIGNS, "*", "/", "=", "^") or _open_brackets(last))
            if (
                tokens
                and last
                and (unfinished or tokens[0].text in (*SIGNS, "*", "/"))
                and not any(t.text == "=" for t in tokens)
            ):
                last += tokens
            elif tokens:
                statements.append(tokens)
    return statements


def _open_brackets(tokens: list[Token]) -> bool:
    return list(depths([*tokens, tokens[0]]))[-1] > 0


def _comma_separated(tokens: list[Token]) -> list[list[Token]]:
    pieces: list[list[Token]] = [[]]
    for i, (token, depth) in enumerate(zip(tokens, depths(tokens))):
        if token.text == "," and depth <= 0 and any(t.text in ("=", "<", ">", "<=", ">=") for t in pieces[-1]):
            after = tokens[i + 1] if i + 1 < len(tokens) else None
            if (
                after
                and tokens[i - 1].text.isdecimal()
                and after.text[0].isdecimal()
                and after.offset == token.offset + 1
            ):
                raise token.error("This looks like a decimal comma. Write a point, as in 0.5.")
            pieces.append([])
        else:
            pieces[-1].append(token)
    return [piece for piece in pieces if piece]
