"""LaTeX formulas, read as TeX sets them. Each letter is a name, and neighbours multiply."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ..notation import ACCENTS, LETTER_COMMANDS
from .grammar import BRACKETS, Grammar
from .tokens import Token, argument, group_end, spelled
from .tree import FUNCTIONS, Node, to_plain

MATRICES = ("pmatrix", "bmatrix", "matrix", "array", "smallmatrix", "Bmatrix", "vmatrix")
CASES = ("cases", "dcases")
_FONTS = (r"\mathrm", r"\mathit", r"\mathsf", r"\mathtt", r"\text", r"\operatorname", r"\mathcal")
_MARKS = {
    "*": "star",
    r"\prime": "prime",
    "'": "prime",
    r"\dagger": "dagger",
    "+": "plus",
    "-": "minus",
    r"\circ": "circ",
}
_LABELS = re.compile(r"0|\\infty|\(\d\)|\\?(max|min)|in|out|tot|eff|opt|crit|eq|\\(text|mathrm)\{[A-Za-z]+\}")
_NOT_OURS = {
    r"\nabla": "Diffusion and other spatial terms are not supported. Give the system without them.",
    r"\int": "Integrals, as in distributed delays, are not supported. Write the delay as a chain of stages.",
    r"\sum": "Indexed sums are not read. Write the terms out.",
    r"\prod": "Indexed products are not read. Write the factors out.",
    r"\ddot": "Higher derivatives are not supported. Write a first-order system.",
    **dict.fromkeys([r"\dots", r"\ldots", r"\cdots", r"\vdots"], "An ellipsis is not read. Write the terms out."),
}
_STOPS = {
    "",
    ",",
    ";",
    ".",
    "&",
    "\\\\",
    "/",
    "*",
    r"\cdot",
    "^",
    "_",
    "!",
    ":",
    r"\over",
    r"\quad",
    r"\land",
    r"\lor",
    r"\in",
}
_STOPS |= {"+", "-", r"\pm", r"\mp", "=", "<", ">", "<=", ">=", "!=", *BRACKETS.values()}
_JOINERS = {"and": r"\land", "or": r"\lor"}


def is_letter(text: str) -> bool:
    return (len(text) == 1 and text.isascii() and text.isalpha()) or (text[:1] == "\\" and text[1:] in LETTER_COMMANDS)


class LatexGrammar(Grammar):
    times = ("*", r"\cdot")
    conjunctions, disjunctions = (r"\land",), (r"\lor",)
    bars = 0

    def whole(self) -> Node:
        kept, i = [], 0
        while i < len(self.tokens):
            token, i = self.tokens[i], i + 1
            word = re.match(r"\{(and|or)\}", spelled(self.tokens[i : i + 5])) if token.text == r"\text" else None
            if word:
                kept += [token.saying(_JOINERS[word[1]])]
                i += len(word[0])
            elif token.text not in (r"\quad", r"\left.", r"\right."):
                kept.append(token)
        self.tokens = [
            t
            for t, after in zip(kept, [*kept[1:], None])
            if not (t.text == "," and after and after.text in _JOINERS.values())
        ]
        if (over := self._over()) is not None:
            return self._fraction(self.tokens[:over], self.tokens[over + 1 :], self.tokens[over])
        return super().whole()

    def _over(self) -> int | None:
        depth = 0
        for i, token in enumerate(self.tokens):
            depth += (token.text == "{") - (token.text == "}")
            if depth == 0 and token.text == r"\over":
                return i
        return None

    def inner(self, tokens: Sequence[Token], origin: Token) -> Node:
        with self.nested():
            return LatexGrammar(tokens, self.conventions, self.depth, origin).whole()

    def argument(self) -> list[Token]:
        tokens, self.at = argument(self.tokens, self.at)
        if len(tokens) == 1 and tokens[0].text in _FONTS and self.peek() == "{":
            end = group_end(self.tokens, self.at)
            tokens, self.at = tokens + self.tokens[self.at : end], end
        return tokens

    def unexpected(self) -> str:
        if self.peek() in _NOT_OURS:
            return _NOT_OURS[self.peek()]
        if re.fullmatch(r"\\[A-Za-z]+", self.peek()) and self.peek() not in _STOPS:
            return f"The command {self.peek()} is not known. Define it with \\newcommand, or write it out."
        return super().unexpected()

    def starts_factor(self) -> bool:
        if self.peek() == ".":
            return self.peek(1).isdecimal() and not self.tokens[self.at - 1].text.isalnum()
        return (
            self.peek() not in _STOPS and not (self.peek() == "|" and self.bars) and not self.peek().startswith(r"\end")
        )

    def factor(self) -> Node:
        if self.peek() == "." and self.peek(1).isdecimal() or self.peek().isdecimal():
            base = self._number()
        elif not self.starts_factor():
            raise self.missing()
        elif is_letter(self.peek()) or self.peek() in _FONTS or self.peek()[1:] in ACCENTS:
            return self._named()
        else:
            base = self._primary()
        if self.peek() == "_":
            raise self.token.error("A subscript belongs on a name. Check the braces before it.")
        return self._raised(base)

    def _raised(self, base: Node) -> Node:
        if self.peek() != "^":
            return base
        caret = self.take()
        node = Node("power", args=(base, self.inner(self.argument(), caret)), token=base.token)
        if self.peek() == "^":
            raise self.token.error("This is a double superscript. Put braces around the power that comes first.")
        return node

    def _number(self) -> Node:
        first, text = self.token, ""
        while self.peek().isdecimal() or (self.peek() == "." and "." not in text and self.peek(1).isdecimal()):
            text += self.take().text
            if re.match(r"\{,\}\d{3}(?!\d)", spelled(self.tokens[self.at : self.at + 7])) and text != "0":
                self.at += 3
        if not text.isascii():
            raise first.error("This digit is not known. Use 0 to 9.")
        if written := re.match(r"[eE][-+]?\d+", first.source.text[first.offset + len(text) :][:8]):
            self.conventions.warn(
                f"{text}{written[0]} is read as TeX sets it, with a name {written[0][0]}. "
                f"For a power of ten write \\cdot 10^{{...}}."
            )
        return self.number(text, first)

    def _primary(self) -> Node:
        token = self.token
        if token.text == "{":
            node = self.inner(self.argument(), token)
            if node.kind == "name" and self.peek() in ("_", "'", "^", "("):
                return self._scripts(node)
            return Node("group", args=(node,), token=token) if node.kind in ("sum", "product") else node
        if token.text in BRACKETS:
            node = self.bracketed()
            return node.args[0] if node.kind == "group" and node.args[0].kind == "matrix" else node
        if token.text == "|":
            self.take()
            self.bars += 1
            with self.nested():
                inside = self.sum()
            self.bars -= 1
            if self.take().text != "|" or self.at > len(self.tokens):
                raise token.error("This | is never closed. Add the missing |.")
            return Node("call", "abs", (inside,), token=token)
        reader = {
            r"\frac": self._frac,
            r"\sqrt": self._root,
            r"\dot": self._dot,
            r"\dv": self._dv,
            r"\partial": self._partial,
        }.get(token.text)
        if token.text.startswith(r"\begin"):
            reader = self._environment
        elif token.text[1:] in (*FUNCTIONS, "det") and token.text != r"\sqrt":
            reader = self._function
        if reader is None:
            raise self.missing()
        return reader(self.take())

    def _frac(self, token: Token) -> Node:
        return self._fraction(self.argument(), self.argument(), token)

    def _fraction(self, top: list[Token], bottom: list[Token], token: Token) -> Node:
        above, below = _differential(top), _differential(bottom)
        if above is not None and below and (is_letter(below[0].text) or below[0].text[1:] in ACCENTS):
            order = "1"
            if spelled(above[:1]) == "^" and "^" in spelled(below):
                exponent, end = argument(above, 1)
                order, above, below = spelled(exponent), above[end:], below[: [t.text for t in below].index("^")]
            variable = self.inner(below, token)
            if variable.kind == "name" and spelled(above[:1]) not in ("_", "^", "+", "-"):
                operand = self.inner(above, token) if above else self._operand()
                return Node("derivative", variable.text, (operand,), (order,), token)
        return Node("fraction", args=(self.inner(top, token), self.inner(bottom, token)), token=token)

    def _operand(self) -> Node:
        with self.nested():
            return self.factor()

    def _dot(self, token: Token) -> Node:
        operand = self.inner(self.argument(), token)
        return Node("derivative", "", (self._scripts(operand) if operand.kind == "name" else operand,), ("1",), token)

    def _dv(self, token: Token) -> Node:
        order = to_plain(self.bracketed().bare) if self.peek() == "[" else "1"
        first = self.inner(self.argument(), token)
        operand, variable = (
            (first, self.inner(self.argument(), token)) if self.peek() == "{" else (self._operand(), first)
        )
        return Node("derivative", to_plain(variable), (operand,), (order,), token)

    def _partial(self, token: Token) -> Node:
        if self.take().text != "_":
            raise token.error(r"A \partial must stand in a fraction or carry a subscript. Check the derivative.")
        return Node("derivative", spelled(self.argument()).strip("\\"), (self._operand(),), ("1",), token)

    def _root(self, token: Token) -> Node:
        order = self.bracketed().bare if self.peek() == "[" else None
        radicand = self.bracketed().bare if self.peek() == "(" else self.inner(self.argument(), token)
        if order is None:
            return Node("call", "sqrt", (radicand,), token=token)
        return Node("power", args=(radicand, Node("fraction", args=(Node("number", "1"), order))), token=token)

    def _function(self, token: Token) -> Node:
        scripts = {}
        while self.peek() in ("^", "_"):
            mark = self.take()
            scripts[mark.text] = self.inner(self.argument(), mark)
        if self.peek() in ("(", "[", r"\{"):
            arguments = self.bracketed().args
        else:
            braced, factors = self.peek() == "{", [self._operand()]
            while not braced and is_letter(self.peek()):
                factors.append(self._operand())
                self.conventions.warn(
                    f"The argument of {token.text} has no brackets. It is read as {'*'.join(map(to_plain, factors))}."
                )
            arguments = (
                Node("product", args=tuple(factors), operators=("",) * len(factors))
                if len(factors) > 1
                else factors[0].bare,
            )
            arguments = arguments[0].args if arguments[0].kind == "tuple" else arguments
        node = Node("call", token.text.strip("\\"), arguments, token=token)
        if "_" in scripts:
            if node.text != "log":
                raise token.error(f"A subscript on {token.text} is not read. List its arguments in brackets.")
            node = Node("fraction", args=(node, replace(node, args=(scripts["_"],))), token=token)
        return Node("power", args=(node, scripts["^"]), token=token) if "^" in scripts else node

    def _named(self) -> Node:
        token = self.take()
        if (
            slash := re.match(
                r"(\\?[A-Za-z]+?(?:_\w|_\{\w+\})?)(\(t\))?/d(t|\\tau)", spelled(self.tokens[self.at : self.at + 14])
            )
            if token.text == "d"
            else None
        ):
            end = next(i for i in range(self.at, len(self.tokens)) if self.tokens[i].text == "/")
            operand, self.at = self.inner(self.tokens[self.at : end], token), end + 3
            return Node("derivative", slash[3].strip("\\"), (operand,), ("1",), token)
        if is_letter(token.text):
            return self._scripts(Node("name", token.text.strip("\\"), token=token))
        inside = self.argument()
        if token.text[1:] in ACCENTS:
            with self.nested():
                node = self.inner(inside, token)
            if node.kind != "name":
                raise token.error(f"{token.text} is read only over one name. Check its braces.")
            return self._scripts(replace(node, token=token), ACCENTS[token.text[1:]])
        word = spelled(inside)
        if word.lower() in (*FUNCTIONS, "ln", "det", "tr", "trace"):
            return self._raised(
                self._function(token.saying({"ln": "log", "trace": "tr"}.get(word.lower(), word.lower())))
            )
        if word == "e" and self.peek() == "^":
            return Node("call", "exp", (self._raised(Node("name", "e")).args[1],), token=token)
        if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", word):
            return self._scripts(Node("name", word, token=token), "cal" if token.text == r"\mathcal" else "")
        if token.text == r"\text":
            raise token.error("Words are not read inside a formula. Move them out of it.")
        node = self.inner(inside, token)
        return self._scripts(node) if node.kind == "name" else self._raised(Node("group", args=(node,), token=token))

    def _scripts(self, node: Node, accent: str = "") -> Node:
        """A name with its subscript and marks, then perhaps its arguments and a power."""
        base, *old = node.text.split("_")
        marks = [part for part in old if part in (*ACCENTS.values(), *_MARKS.values(), "cal")] + (
            [accent] if accent else []
        )
        below, exponent = [part for part in old if part not in marks], None
        while self.peek() in ("_", "^", "'", "''"):
            mark = self.take()
            if mark.text[0] == "'":
                marks += ["prime"] * len(mark.text)
            elif mark.text == "_":
                script = self.argument()
                marks += ["star"] if spelled(script) == "*" else []
                below += [] if spelled(script) == "*" else _subscript(script, mark)
            elif exponent is not None:
                raise mark.error("This is a double superscript. Put braces around the power that comes first.")
            else:
                script = self._marks(self.argument(), marks, "_".join([base, *below]))
                exponent = self.inner(script, mark) if script else None
        node = self.maybe_call(replace(node, text="_".join([base, *below, *marks])))
        return Node("power", args=(node, exponent), token=node.token) if exponent else self._raised(node)

    def _marks(self, script: list[Token], marks: list[str], name: str) -> list[Token]:
        """Move what is part of the name from a superscript to `marks`, and return what is an exponent."""
        if not script:
            raise self.token.error("This superscript is empty. Fill it or remove it.")
        word = spelled(script)
        label = "sup" + re.sub(r"\\text|\\mathrm|\W", "", word)
        if (_LABELS.fullmatch(word) and name != "e") or (
            word.isalnum() and self.conventions.is_name(f"{name}_{label}")
        ):
            marks.append(label)
            return []
        while script and script[0].text in _MARKS and (script[0].text not in "+-" or len(script) == 1):
            marks.append(_MARKS[script.pop(0).text])
        if marks and spelled(script[:1]) == "^":
            script = argument(script, 1)[0]
        return script

    def _environment(self, token: Token) -> Node:
        name = token.text[7:-1]
        if name not in (*MATRICES, *CASES):
            raise token.error(f"The environment {name} is not read inside a formula. Use cases or pmatrix.")
        end = group_end(self.tokens, self.at - 1, token.text, rf"\end{{{name}}}")
        if name == "array":
            self.argument()
        rows, self.at = _cells(self.tokens[self.at : end - 1]), end
        if name in CASES:
            return Node("cases", args=tuple(self._case(row, token) for row in rows), token=token)
        if len({len(row) for row in rows}) != 1:
            raise token.error("The rows of this matrix differ in length. Check its & signs.")
        matrix = Node(
            "matrix",
            args=tuple(Node("tuple", args=tuple(self.inner(cell, token) for cell in row)) for row in rows),
            token=token,
        )
        return Node("call", "det", (matrix,), token=token) if name == "vmatrix" else matrix

    def _case(self, row: list[list[Token]], token: Token) -> Node:
        tokens = [t for cell in row for t in [*cell, token.saying("&")]]
        cut = next(i for i, t in enumerate(tokens) if t.text in ("&", r"\text") or (t.text == "," and len(row) == 1))
        value, condition, i = tokens[:cut], [], cut + (tokens[cut].text == ",")
        while i < len(tokens):
            words, end = argument(tokens, i + 1) if tokens[i].text == r"\text" else ([], i + 1)
            if spelled(words) in _JOINERS or not (words or tokens[i].text == "&"):
                condition += tokens[i:end]
            elif any(t.text == "$" for t in words):
                condition += [
                    t for k, t in enumerate(words) if t.text != "$" and sum(w.text == "$" for w in words[:k]) % 2
                ]
            i = end
        condition = condition[2:] if spelled(condition[:2]) == "if" else condition
        otherwise = re.fullmatch(r"(otherwise|else)?[.,]?", spelled(condition))
        return Node(
            "tuple",
            args=(self.inner(value, token), Node("and", token=token) if otherwise else self.inner(condition, token)),
        )


def _differential(tokens: list[Token]) -> list[Token] | None:
    """What follows a leading d, or None if there is none."""
    texts = [t.text for t in tokens]
    if texts[:1] in (["d"], [r"\partial"]):
        return tokens[1:]
    start = int(bool(texts) and texts[0] in _FONTS)
    if texts[start : start + 2] == ["{", "d"] and (end := group_end(tokens, start)):
        return tokens[start + 2 : end - 1] + tokens[end:]
    return tokens[2:] if start and texts[1:2] == ["d"] else None


def _subscript(tokens: list[Token], mark: Token) -> list[str]:
    words = {
        ",": "_",
        "_": "_",
        "+": "plus",
        "-": "minus",
        "{": "",
        "}": "",
        "(": "",
        ")": "",
        "*": "_star",
        **dict.fromkeys(_FONTS, ""),
    }
    known = LETTER_COMMANDS | {"max", "min", "infty"}
    text = "".join(
        words.get(t.text, t.text[1:] if t.text[0] == "\\" and t.text[1:] in known else t.text) for t in tokens
    )
    if not re.fullmatch(r"\w*[A-Za-z0-9]\w*", text, re.ASCII):
        raise mark.error("This subscript is not read. Use letters, digits and commas in it.")
    return [part for part in text.split("_") if part]


def _cells(tokens: Sequence[Token]) -> list[list[list[Token]]]:
    rows: list[list[list[Token]]] = [[[]]]
    depth = 0
    for token in tokens:
        depth += (token.text == "{" or token.text.startswith(r"\begin")) - (
            token.text == "}" or token.text.startswith(r"\end")
        )
        if depth == 0 and token.text == "\\\\":
            rows.append([[]])
        elif depth == 0 and token.text == "&":
            rows[-1].append([])
        else:
            rows[-1][-1].append(token)
    return [row for row in rows if any(row)]
