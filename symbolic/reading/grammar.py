"""The structure that LaTeX and plain formulas share: conditions, sums, products and brackets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ..errors import MAX_DIGITS, MAX_FORMULA_TOKENS, MAX_NESTING
from .source import Source
from .tokens import Token
from .tree import Node, to_plain

RELATIONS = ("=", "<", ">", "<=", ">=", "!=")
SIGNS = ("+", "-", r"\pm", r"\mp")
BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}


@dataclass
class Conventions:
    """What a reader must be told, and what it has to say of choices it made.

    `is_call` says whether name(arguments) is a call, not a product. With `tight`, a/bc is a/(bc).
    """

    is_call: Callable[[str, Sequence[Node]], bool] = lambda name, arguments: len(arguments) > 1
    is_name: Callable[[str], bool] = lambda name: False
    tight: bool = True
    ambiguous: bool = False
    warnings: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


class Grammar:
    times: tuple[str, ...] = ("*",)
    conjunctions: tuple[str, ...] = ("and", "&")
    disjunctions: tuple[str, ...] = ("or", "|")

    def __init__(
        self, tokens: Sequence[Token], conventions: Conventions, depth: int = 0, origin: Token | None = None
    ) -> None:
        self.tokens, self.conventions, self.depth = list(tokens), conventions, depth
        self.at = 0
        self.last = tokens[-1] if tokens else origin or Token("", Source(""), 0)
        self._groups: dict[int, tuple[Node, int]] = {}
        if len(tokens) > MAX_FORMULA_TOKENS:
            raise tokens[0].error(f"This formula has more than {MAX_FORMULA_TOKENS} symbols. Name its parts.")

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead].text if self.at + ahead < len(self.tokens) else ""

    @property
    def token(self) -> Token:
        return self.tokens[self.at] if self.at < len(self.tokens) else self.last

    def take(self) -> Token:
        token = self.token
        self.at += 1
        return token

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.token.error(
                f"The formula is nested more than {MAX_NESTING} deep. Write it with fewer brackets or powers."
            )
        yield
        self.depth -= 1

    def whole(self) -> Node:
        """All the tokens, as one formula, condition or list. Closing punctuation is allowed."""
        while self.tokens and self.tokens[-1].text in (".", ",", ";"):
            self.tokens.pop()
        items = self.listed()
        if self.peek():
            closing = self.peek() in BRACKETS.values()
            raise self.token.error(
                f"This {self.peek()} closes nothing. Remove it, or add its partner." if closing else self.unexpected()
            )
        return items[0] if len(items) == 1 else Node("tuple", args=tuple(items), token=items[0].token)

    def unexpected(self) -> str:
        return f"{self.peek()} is not expected here. Check the formula at this place."

    def listed(self) -> list[Node]:
        items = [self.condition()]
        while self.peek() == ",":
            self.take()
            items.append(self.condition())
        return items

    def condition(self) -> Node:
        options = [[self.relation()]]
        while self.peek() in (*self.conjunctions, *self.disjunctions):
            if self.take().text in self.disjunctions:
                options.append([])
            options[-1].append(self.relation())
        parts = [o[0] if len(o) == 1 else Node("and", args=tuple(o), token=o[0].token) for o in options]
        return parts[0] if len(parts) == 1 else Node("or", args=tuple(parts), token=parts[0].token)

    def relation(self) -> Node:
        sides, operators = [self.sum()], []
        while self.peek() in RELATIONS:
            operators.append(self.take().text)
            sides.append(self.sum())
        return (
            Node("relation", args=tuple(sides), operators=tuple(operators), token=sides[0].token)
            if operators
            else sides[0]
        )

    def sign(self) -> str:
        signs = []
        while self.peek() in SIGNS:
            signs.append(self.take().text)
        both = next((s for s in signs if s not in "+-"), None)
        negative = signs.count("-") % 2
        return ({r"\pm": r"\mp", r"\mp": r"\pm"}[both] if negative else both) if both else "-" if negative else "+"

    def sum(self) -> Node:
        first = self.token
        operators, terms = [self.sign()], [self.product()]
        while self.peek() in SIGNS:
            operators.append(self.sign())
            terms.append(self.product())
        return (
            terms[0] if operators == ["+"] else Node("sum", args=tuple(terms), operators=tuple(operators), token=first)
        )

    def signed_factor(self) -> Node:
        if self.peek() not in SIGNS:
            return self.factor()
        first, sign = self.token, self.sign()
        return Node("group", args=(Node("sum", args=(self.factor(),), operators=(sign,), token=first),), token=first)

    def product(self) -> Node:
        operators, factors = [""], [self.factor()]
        while self.peek() in (*self.times, "/") or self.starts_factor():
            operator = "" if self.starts_factor() else "/" if self.take().text == "/" else "*"
            factor = self.signed_factor() if operator else self.factor()
            if not operator and operators[-1] == "/":
                factor, operator = self._after_slash(factors, factor)
            if (
                not operator
                and factors[-1].kind == "number"
                and factor.kind == "fraction"
                and all(a.kind == "number" for a in factor.args)
            ):
                self.conventions.warn(
                    f"{factors[-1].text} before the fraction {to_plain(factor)} is ambiguous. "
                    "It is read as a product, not a mixed number."
                )
            operators.append(operator)
            factors.append(factor)
            if operator == "//":  # The factor has joined the denominator before it.
                del operators[-1], factors[-2]
        node = Node("product", args=tuple(factors), operators=tuple(operators), token=factors[0].token)
        return factors[0] if len(factors) == 1 else node

    def _after_slash(self, factors: list[Node], factor: Node) -> tuple[Node, str]:
        more = [factor]
        while self.starts_factor():
            more.append(self.factor())
        below, rest = to_plain(factors[-1]), "*".join(map(to_plain, more))
        self.conventions.ambiguous = True
        taken = f"/({below}*{rest})" if self.conventions.tight else f"/{below}, times {rest}"
        self.conventions.warn(f"A product after a slash is ambiguous. It is read as {taken}; brackets would settle it.")
        parts = (factors[-1], *more) if self.conventions.tight else tuple(more)
        joined = Node("product", args=parts, operators=("",) * len(parts), token=parts[0].token)
        return (Node("group", args=(joined,), token=joined.token), "//") if self.conventions.tight else (joined, "*")

    def bracketed(self) -> Node:
        """A group or a tuple. It is remembered, because a name before it reads it first to see if it is a call."""
        start = self.at
        if start not in self._groups:
            opening = self.take()
            with self.nested():
                items = self.listed()
            if self.peek() != BRACKETS[opening.text]:
                if self.peek() and self.peek() not in BRACKETS.values():
                    raise self.token.error(self.unexpected())
                raise opening.error(f"This {opening.text} is never closed. Add the missing {BRACKETS[opening.text]}.")
            self._groups[start] = (
                Node("group" if len(items) == 1 else "tuple", args=tuple(items), token=opening),
                self.at + 1,
            )
        node, self.at = self._groups[start]
        return node

    def maybe_call(self, name: Node) -> Node:
        if self.peek() == "(":
            start, group = self.at, self.bracketed()
            if self.conventions.is_call(name.text, group.args):
                return replace(name, kind="call", args=group.args)
            self.at = start
        return name

    def number(self, text: str, token: Token) -> Node:
        digits, _, exponent = text.lower().partition("e")
        if len(digits) > MAX_DIGITS or len(exponent) > 5 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise token.error(f"This number needs more than {MAX_DIGITS} digits. Rescale the model.")
        return Node("number", text, token=token)

    def missing(self) -> Exception:
        if self.peek():
            return self.token.error(self.unexpected())
        return self.last.error(
            f"The formula ends after {self.last.text}. Complete it."
            if self.last.text
            else "The formula is empty. Write one."
        )

    def starts_factor(self) -> bool:
        raise NotImplementedError

    def factor(self) -> Node:
        raise NotImplementedError
