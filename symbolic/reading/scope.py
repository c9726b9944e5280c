"""What is recognised in order to be refused: the kinds of equation that are not autonomous ODEs."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..errors import InputError
from .statements import Statement
from .tokens import spelled
from .tree import Node, to_plain

DELAY = "Delays are not supported. Set the delay to zero, or write it as a chain of stages."
DIFFUSION = "Diffusion and other spatial terms are not supported. Give the system without them."
NOISE = "Noise (a stochastic equation) is not supported. Give the deterministic part alone."
FRACTIONAL = "Fractional derivatives are not supported. Give the system of order one."
HIGHER = "Higher derivatives are not supported. Write a first-order system, with a new state for each derivative."
MAP = "Maps (discrete time, difference equations) are not supported. Give a system of differential equations."
EVENT = "Events and impulses are not supported. Give the system between them."
TIME = "Explicit time is not supported: the system must be autonomous. Replace the forcing by its mean."

_LEFT_SIDES = [
    (FRACTIONAL, r".*D(_[^^]*)?\^.+|.*\\frac\{d\^\{?\\?[A-Za-z].*"),
    (HIGHER, r".*\\ddot.*|.*''.*|.*\\frac\{(d|\\mathrm\{d\}|\\partial)\^\{?[2-9].*|d\^?[2-9].*/dt.*"),
    (EVENT, r"\\Delta\\?[A-Za-z]+(_.*)?\(t.*|.*\(.*\^\{?\+\}?\)"),
    (MAP, r".*_\{?[a-z](\+|plus)1\}?|.*[(\[][a-z]\+1[)\]]"),
]
_NOISE = re.compile(r"(d|\\mathrm\{d\})[WB](_\w|_\{\w+\})?(\(t\))?(?![A-Za-z\\])")


def refusal(statement: Statement) -> InputError | None:
    """The error for a statement whose left side shows that it defines dynamics of another kind."""
    if len(statement.sides) < 2 or not statement.sides[0] or len(statement.sides[0]) > 60:
        return None
    left, right = spelled(statement.sides[0]), spelled(statement.sides[1])
    for problem, pattern in _LEFT_SIDES:
        if re.fullmatch(pattern, left):
            return statement.tokens[0].error(problem)
    if re.match(r"d|\\mathrm\{d\}", left) and "/" not in left and re.search(r"(d|\{d\})t", right):
        differential = "An equation in differentials is not read. Write it as dx/dt = ..."
        return statement.tokens[0].error(NOISE if _NOISE.search(right) else differential)
    return None


def check_arguments(node: Node, time: str) -> None:
    """Refuse a state's arguments unless they are the time alone."""
    if len(node.args) > 1:
        raise node.error(DIFFUSION)
    argument = node.args[0].bare
    if argument.kind != "name" or argument.text != time:
        raise node.error(
            EVENT
            if re.search("_plus|_minus", to_plain(argument))
            else MAP
            if to_plain(argument) == f"{time} + 1"
            else DELAY
        )


def check_right_side(node: Node, states: Collection[str], partial: bool) -> None:
    for part in node.walk():
        base, _, script = part.text.rpartition("_")
        if part.kind == "name" and base in states and part.text not in states:
            if script in ("xx", "yy", "zz") and partial or script == "xx":
                raise part.error(DIFFUSION)
            if script == "tau" or script.startswith("tminus"):
                raise part.error(DELAY)
        pairs = zip(part.args, part.args[1:]) if part.kind == "product" else ()
        for first, second in pairs:
            if first == Node("name", "Delta") and second.text in states and (partial or part.args[0] is not first):
                raise first.error(DIFFUSION)
            if (
                first == Node("name", "d")
                and second.kind == "call"
                and re.fullmatch(r"[WB](_\w+)?", second.text)
                and second.text not in states
            ):
                raise first.error(NOISE)
        if (
            part.kind in ("name", "call")
            and re.fullmatch(r"dW(_?\w)?|[WB]_t|noise|randn?|laplacian", part.text)
            and part.text not in states
        ):
            raise part.error(DIFFUSION if part.text == "laplacian" else NOISE)
