"""Plain formulas, as typed or as SymPy prints them. A run of letters is one name."""

from __future__ import annotations

import re
from dataclasses import replace

from .grammar import Grammar
from .tree import FUNCTIONS, Node

_ALIASES = {"ln": "log", "Min": "min", "Max": "max", "Abs": "abs", "Exp": "exp", "Log": "log", "Sqrt": "sqrt"}
_RELATIONS = {"Eq": "=", "Ne": "!="}


class PlainGrammar(Grammar):
    def starts_factor(self) -> bool:
        return self.peek() not in ("and", "or") and bool(re.match(r"[A-Za-z_0-9(\[{]|\.\d", self.peek()))

    def unexpected(self) -> str:
        if self.peek() == "\\":
            return 'This looks like LaTeX, but plain text was expected. Use a .tex file, or syntax = "latex".'
        return super().unexpected()

    def factor(self) -> Node:
        base = self._primary()
        if self.peek() != "^":
            return base
        self.take()
        with self.nested():
            return Node("power", args=(base, self.signed_factor()), token=base.token)

    def _primary(self) -> Node:
        if not self.starts_factor():
            raise self.missing()
        if self.peek() in "([{":
            return self.bracketed()
        previous = self.tokens[self.at - 1].text if self.at else ""
        token = self.take()
        if re.match(r"[\d.]", token.text):
            if re.match(r"[\d.]", previous):
                raise token.error("Two numbers follow each other. Put an operator between them.")
            return self.number(token.text, token)
        if derivative := self._time_derivative(token.text):
            return replace(derivative, token=token)
        name = token.text
        while self.peek() in ("'", "''") or (self.peek(), self.peek(1)) == ("^", "*"):
            name += "_star" if self.peek() == "^" else "_prime" * len(self.peek())
            self.at += 2 if self.peek() == "^" else 1
        node = Node("name", name, token=token)
        return self._built_in(node) or self.maybe_call(node)

    def _time_derivative(self, word: str) -> Node | None:
        """dx/dt, d x/dt, dx(t)/dt, d(x)/dt or d/dt x."""
        ahead = " ".join(self.peek(k) for k in range(8))
        time = r"/ d ?(t|tau)\b"
        patterns = (
            [rf"(\w+) (?:\( \w+ \) )?{time}", rf"\( (\w+) \) {time}"] if word == "d" else [rf"()(?:\( \w+ \) )?{time}"]
        )
        if word == "d" and (match := re.match(rf"{time} (?:(\w+)|\( (\w+) \))", ahead)):
            operand, variable = match[2] or match[3], match[1]
        elif word[0] == "d" and (match := next(filter(None, (re.match(p, ahead) for p in patterns)), None)):
            operand, variable = match[1] or word[1:], match[2]
        else:
            if (
                re.fullmatch(r"d\d?", word)
                and re.match(r"(\^ \w+ )?\w+ / dt ?(\^|\d)", ahead)
                or re.match(r"d\d\w+", word)
                and ahead.startswith("/ dt")
            ):
                raise self.tokens[self.at - 1].error(
                    "Higher and fractional derivatives are not supported. Write a first-order system."
                )
            return None
        self.at += len(match[0].split())
        return Node("derivative", variable, (Node("name", operand, token=self.last),), ("1",))

    def _built_in(self, node: Node) -> Node | None:
        name = _ALIASES.get(node.text, node.text)
        if name == "True":
            return replace(node, kind="and", text="")
        if self.peek() != "(" or name not in (*FUNCTIONS, *_RELATIONS, "Piecewise", "diff", "pow", "Matrix"):
            return None
        args = self.bracketed().args
        if name in FUNCTIONS:
            return replace(node, kind="call", text=name, args=args)
        if name == "Matrix" and len(args) == 1:
            return args[0]
        if name == "Piecewise" and all(a.kind == "tuple" and len(a.args) == 2 for a in args):
            return replace(node, kind="cases", text="", args=args)
        if len(args) != 2 or name in ("Piecewise", "Matrix") or (name == "diff" and args[1].kind != "name"):
            raise node.error(f"The arguments of {name} are not as SymPy takes them. Check them.")
        if name == "diff":
            return replace(node, kind="derivative", text=args[1].text, args=args[:1], operators=("1",))
        return replace(
            node,
            kind="power" if name == "pow" else "relation",
            text="",
            args=args,
            operators=() if name == "pow" else (_RELATIONS[name],),
        )
