"""What the names in a claim stand for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache

import sympy as sp

from ..algebra.kernels import derivative_of, substitute
from ..algebra.matrices import determinant
from ..analysis.field import VectorField
from ..errors import InputError, nearest
from ..notation import ascii_name, spelling_key, without_marks
from ..reading.grammar import Conventions
from ..reading.macros import Macros
from ..reading.meaning import Meaning, parse
from ..reading.tree import Node, to_plain
from . import placeholders


@lru_cache(maxsize=4096)
def _head(text: str, latex: bool, macros: Macros | None) -> Node:
    # A bare key such as beta or b_11 is one name in either syntax.
    whole = re.fullmatch(r"[A-Za-z]\w*", text)
    node = parse(text, latex and not whole, Conventions(lambda name, args: True), macros).bare
    if node.kind not in ("name", "call") or any(a.kind != "name" for a in node.args):
        raise InputError(f"{text} is not a name. Write one name, or a function such as f(u).")
    return node


class Scope(Meaning):
    """In order: the paper's abbreviations, the model's own names, marked states such as x*, and Jacobian entries."""

    def __init__(
        self, field: VectorField, latex: bool, let: Mapping[str, str] | None = None, macros: Macros | None = None
    ) -> None:
        super().__init__(latex, Conventions(self._is_call, self._is_name))
        self.field, self.macros = field, macros
        self.symbols = {ascii_name(s.name): s for s in field.signs}
        self.functions = {
            f.name: f.func for rate in field.rhs.values() for f in rate.atoms(sp.core.function.AppliedUndef)
        }
        self.settings: dict[sp.Symbol, sp.Expr] = {}
        self.responses: dict[sp.FunctionClass, sp.Lambda] = {}
        self.extra: dict[str, sp.Symbol] = {}
        self.marks: dict[sp.Symbol, sp.Symbol] | None = (
            None  # What x* stands for, by state. None where it stands for nothing.
        )
        self.entries = ["J"]
        self.decimals: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]] | None = (
            None  # While set, collects value and last place.
        )
        self.slack = 1  # How many units of the last digit a number may be off.
        self.used: dict[str, tuple[Node, Node]] = {}
        self.let: dict[str, tuple[Node, str]] = {}
        self._bound: dict[str, sp.Expr] = {}
        self._open: list[str] = []
        self._steps = 0
        for key, formula in (let or {}).items():
            head = self.head(key)
            self.let[head.text] = (head, formula)

    def head(self, text: str) -> Node:
        """A name, or a function with its arguments, as written on the left of a definition."""
        return _head(text, self.latex, self.macros)

    def parse(self, text: str) -> Node:
        return parse(text, self.latex, self.conventions, self.macros)

    def read(self, text: str) -> sp.Expr:
        return self.expression(self.parse(text))

    def own(self, text: str, states: bool = False) -> sp.Symbol:
        """The model's parameter, or state, of this name."""
        name = self.head(text).text
        return self.field.state(name) if states else self.field.parameter(name)

    def declare(self, text: str) -> sp.Symbol:
        name = self.head(text).text
        if self._find(name, self.symbols):
            raise InputError(f"{name} is already a name of the model. Choose another.")
        return self.extra.setdefault(name, sp.Symbol(name))

    @contextmanager
    def binding(self, values: Mapping[str, sp.Expr]) -> Iterator[None]:
        outer, self._bound = self._bound, {**self._bound, **values}
        try:
            yield
        finally:
            self._bound = outer

    @staticmethod
    def _find(name: str, known: Mapping[str, object]) -> str | None:
        if name in known:
            return name
        wanted = spelling_key(name).replace("_cal", "")
        matches = [k for k in known if spelling_key(k).replace("_cal", "") == wanted]
        return matches[0] if len(matches) == 1 else None

    def _is_name(self, name: str) -> bool:
        return name in self.symbols or name in self.let or name in self.extra

    def _is_call(self, name: str, arguments: Sequence[Node]) -> bool:
        base = re.sub("(_prime)+$", "", name)
        timed = [to_plain(a) for a in arguments] == ["t"] and "t" not in self.extra and "t" not in self.symbols
        return (
            len(arguments) > 1
            or timed
            or base in self.functions
            or name in ("tr", "det")
            or (base in self.let and self.let[base][0].kind == "call")
        )

    def number(self, node: Node) -> sp.Expr:
        value = super().number(node)
        digits, _, exponent = node.text.lower().partition("e")
        if self.decimals is None or ("." not in digits and not exponent) or self._open:
            return value
        symbol = sp.Dummy(real=True)
        self.decimals[symbol] = (
            value,
            self.slack * sp.Integer(10) ** (int(exponent or 0) - len(digits.partition(".")[2])),
        )
        return symbol

    def name(self, node: Node) -> sp.Expr:
        name = node.text
        if name in self._bound:
            return self._bound[name]
        if key := (name if name in self.let else None if name in self.symbols else self._find(name, self.let)):
            return self._abbreviation(node, key, None)
        if key := self._find(name, self.symbols):
            return self.settings.get(self.symbols[key], self.symbols[key])
        if key := self._find(name, self.extra):
            return self.extra[key]
        if (state := self.marked_state(name)) is not None:
            if self.marks is not None:
                return self.marks[state]
            if name.endswith("_prime"):
                return placeholders.RATE(state)
            raise node.error(f"{name} is a coordinate of an equilibrium, but the claim names none. Add the key at.")
        n = len(self.field.states)
        if (match := re.fullmatch(r"([A-Za-z]+)_?([1-9])_?([1-9])|([A-Za-z]+)_(\d+)_(\d+)", name)) and (
            match[1] or match[4]
        ) in self.entries:
            i, j = int(match[2] or match[5]), int(match[3] or match[6])
            if min(i, j) > 0 and max(i, j) <= n:
                return placeholders.entry(i - 1, j - 1)
        if (key := self._find(name, self.functions)) and len(
            calls := {c for f in self.field.rhs.values() for c in f.atoms(self.functions[key])}
        ) == 1:
            return calls.pop()
        if self.plus_minus and name in ("i", "I" if not self.latex else "i"):
            return sp.I
        if name == "pi":
            self.conventions.warn("pi is no name of the model, so it is read as the number.")
            return sp.pi
        raise self.unknown(node)

    def unknown(self, node: Node) -> InputError:
        match = nearest(node.text, [*self.symbols, *self.let, *self.extra, *self._bound, *self.functions])
        return node.error(
            f"Nothing defines {node.text}. "
            + (f"Did you mean {match}? If not, define" if match else "Define")
            + " it under let."
        )

    def marked_state(self, name: str) -> sp.Symbol | None:
        key = self._find(without_marks(name), self.symbols) if without_marks(name) != name else None
        return self.symbols[key] if key and self.symbols[key] in self.field.rhs else None

    def _abbreviation(self, node: Node, key: str, arguments: Sequence[sp.Expr] | None) -> sp.Expr:
        head, formula = self.let[key]
        self._steps += 1
        if key in self.symbols:
            raise node.error(
                f"{key} is both a name of the model and an abbreviation. Rename the abbreviation, or use set."
            )
        if key in self._open or self._steps > 5000 or len(self._open) > 30:
            raise node.error(
                f"{key} is defined in terms of itself, or the abbreviations expand too far. Break the circle."
            )
        if arguments is not None and len(arguments) != len(head.args):
            raise node.error(f"{key} is defined with {len(head.args)} arguments. Give it as many.")
        self._open.append(key)
        try:
            body = self.parse(formula)
            self.used[key] = head, body
            with self.binding(dict(zip((a.text for a in head.args), arguments or ()))):
                return self.expression(body)
        except InputError as error:
            raise InputError(f"In the definition of {key}: {error}") if len(self._open) == 1 else error from None
        finally:
            self._open.pop()

    def call(self, node: Node) -> sp.Expr:
        base, n = re.sub("(_prime)+$", "", node.text), len(self.field.states)
        if node.text in ("tr", "det") and node.args[0].bare.kind == "matrix":
            matrix = self.matrix(node.args[0])
            if not matrix.is_square:
                raise node.error("This matrix is not square. Check its rows.")
            return (
                matrix.trace()
                if node.text == "tr"
                else matrix.det("berkowitz")
                if self.decimals is not None
                else determinant(matrix)
            )
        if node.text in ("tr", "det"):
            return -placeholders.coefficient(1) if node.text == "tr" else (-1) ** n * placeholders.coefficient(n)
        if (
            [to_plain(a) for a in node.args] == ["t"]
            and "t" not in self.extra
            and not (base in self.let and self.let[base][0].args)
        ):
            return self.name(Node("name", node.text, token=node.token))
        arguments, order = [self.expression(a) for a in node.args], node.text.count("_prime")
        if node.text in self.let:
            return self._abbreviation(node, node.text, arguments)
        if base not in self.let and base not in self.functions:
            raise self.unknown(node)
        if base in self.functions and (function := self.functions[base]) not in self.responses:
            return derivative_of(function, [order], arguments) if order else function(*arguments)
        slots = [sp.Dummy() for _ in arguments]
        body = (
            self._abbreviation(node, base, slots) if base in self.let else self.responses[self.functions[base]](*slots)
        )
        return substitute(body.diff(slots[0], order), dict(zip(slots, arguments)))

    def derivative(self, node: Node) -> sp.Expr:
        if node.operators != ("1",):
            raise node.error("Only first derivatives are read. Nest them for a higher one.")
        if node.text in ("", "t", "tau") and not self._is_name(node.text):
            return placeholders.RATE(self.expression(node.args[0]))
        key = self._find(node.text, self.symbols)
        variable = self.symbols[key] if key else self.name(Node("name", node.text, token=node.token))
        if not variable.is_Symbol:
            raise node.error(f"{node.text} is not a variable. Differentiate by a state or a parameter.")
        held = self.settings.pop(variable, None)  # A value is put in only after differentiating.
        try:
            operand = self.expression(node.args[0])
        finally:
            self.settings |= {} if held is None else {variable: held}
        if operand in self.field.rhs and variable in self.field.rhs and operand != variable:
            return placeholders.RATE(operand) / placeholders.RATE(variable)
        if (self.marks is not None and variable not in self.field.rhs and operand.has(*self.field.states)) or any(
            map(placeholders.indices, operand.free_symbols)
        ):
            raise node.error("A derivative along the equilibrium is ambiguous here. Use a claim of kind monotone.")
        return substitute(operand.diff(variable), {} if held is None else {variable: held})

    def matrix(self, node: Node) -> sp.Matrix:
        return sp.Matrix([[self.expression(cell) for cell in row.args] for row in node.bare.args])
