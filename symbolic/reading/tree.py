"""A formula as it was written, before anything is simplified, and its way back to text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import InputError
from ..notation import latex_name
from .tokens import Token

FUNCTIONS = ("exp", "log", "sqrt", "min", "max", "abs", "sin", "cos", "tanh")
_LATEX_OPERATORS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "*": r"\cdot", "": ""}


@dataclass(frozen=True)
class Node:
    """What `text`, `args` and `operators` hold depends on the kind.

    number, name: the text. sum, product: one operator before each argument. relation: one between each two.
    fraction, power, group, and, or, tuple, matrix (of tuples), cases (of value and condition): the arguments.
    call: the function's name and its arguments. derivative: the variable, the operand, and the order as an operator.
    """

    kind: str
    text: str = ""
    args: tuple[Node, ...] = ()
    operators: tuple[str, ...] = ()
    token: Token | None = field(default=None, compare=False, repr=False)
    marked: bool = field(default=False, compare=False)

    def error(self, problem: str) -> InputError:
        return self.token.error(problem) if self.token else InputError(problem)

    def __str__(self) -> str:
        return to_plain(self)

    def walk(self) -> Iterator[Node]:
        yield self
        for part in self.args:
            yield from part.walk()

    def names(self) -> set[str]:
        return {node.text for node in self.walk() if node.kind in ("name", "call")}

    def having(self, index: int, part: Node) -> Node:
        return Node(
            self.kind,
            self.text,
            (*self.args[:index], part, *self.args[index + 1 :]),
            self.operators,
            self.token,
            self.marked,
        )

    @property
    def bare(self) -> Node:
        return self.args[0].bare if self.kind == "group" else self


def _wrapped(node: Node, *loose: str) -> Node:
    return Node("group", args=(node,)) if node.kind in loose else node


def to_latex(node: Node, mark: str = "") -> str:
    """LaTeX made only of commands that the reader knows. Marked parts become the argument of the command `mark`."""
    text = _latex(node, mark)
    return f"{mark}{{{text}}}" if node.marked and mark else text


def _latex(node: Node, mark: str) -> str:
    kind = node.kind
    if kind == "name":
        return latex_name(node.text)
    if kind == "number":
        digits, _, exponent = node.text.lower().partition("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
    args = [_wrapped(a, "sum") for a in node.args] if kind in ("sum", "product") else node.args
    parts = [to_latex(a, mark) for a in args]
    if kind in ("sum", "product"):
        pieces = []
        for i, (operator, part) in enumerate(zip(node.operators, parts)):
            operator = "*" if i and not operator and (part[0].isdigit() or node.operators[i - 1] == "/") else operator
            sign = "" if i == 0 and operator == "+" else _LATEX_OPERATORS.get(operator, operator)
            pieces += [sign, part] if sign else [part]
        return " ".join(pieces)
    if kind == "relation":
        return parts[0] + "".join(f" {_LATEX_OPERATORS.get(o, o)} {part}" for o, part in zip(node.operators, parts[1:]))
    if kind == "power":
        base = to_latex(_wrapped(node.args[0], "sum", "product", "fraction", "power"), mark)
        base = f"{{{base}}}" if "^" in base and node.args[0].kind in ("name", "number") else base
        return f"{base}^{{{to_latex(node.args[1].bare, mark)}}}"
    if kind == "call":
        if node.text in ("sqrt", "abs"):
            return rf"\sqrt{{{parts[0]}}}" if node.text == "sqrt" else rf"\left| {parts[0]} \right|"
        if node.text == "det" and node.args[0].kind == "matrix":
            return parts[0].replace("pmatrix", "vmatrix")
        name = (
            "\\" + node.text
            if node.text in (*FUNCTIONS, "det")
            else r"\operatorname{tr}"
            if node.text == "tr"
            else latex_name(node.text)
        )
        return rf"{name}\left( {', '.join(parts)} \right)"
    if kind == "derivative":
        operand, d = (
            to_latex(_wrapped(node.args[0], "sum"), mark),
            "d" if node.text in ("t", "tau") or node.args[0].kind == "name" else r"\partial",
        )
        return rf"\frac{{{d} {operand}}}{{{d} {latex_name(node.text)}}}" if node.text else rf"\dot{{{operand}}}"
    if kind in ("matrix", "cases"):
        rows = r" \\ ".join(" & ".join(to_latex(cell, mark) for cell in row.args) for row in node.args)
        environment = "pmatrix" if kind == "matrix" else "cases"
        return rf"\begin{{{environment}}} {rows} \end{{{environment}}}"
    if kind == "fraction":
        return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
    if kind in ("and", "or"):
        return rf" \text{{ {kind} }} ".join(parts) or r"\text{otherwise}"
    return rf"\left( {', '.join(parts)} \right)"


def to_plain(node: Node) -> str:
    kind = node.kind
    if kind in ("name", "number"):
        return node.text
    if kind == "sum":
        terms = [to_plain(_wrapped(a, "sum")) for a in node.args]
        return (
            ("" if node.operators[0] == "+" else node.operators[0])
            + terms[0]
            + "".join(f" {o} {t}" for o, t in zip(node.operators[1:], terms[1:])).replace(r"\pm", "±")
        )
    if kind == "product":
        factors = (
            _wrapped(a, "sum", *(("product", "fraction") if o == "/" else ()))
            for o, a in zip(node.operators, node.args)
        )
        return "".join(("/" if o == "/" else "*") + to_plain(a) for o, a in zip(node.operators, factors))[1:]
    if kind in ("fraction", "power"):
        left = _wrapped(node.args[0], "sum", *(("product", "fraction", "power") if kind == "power" else ()))
        return (
            to_plain(left)
            + ("/" if kind == "fraction" else "**")
            + to_plain(_wrapped(node.args[1], "sum", "product", "fraction"))
        )
    parts = [to_plain(a) for a in node.args]
    if kind == "relation":
        return parts[0] + "".join(f" {o} {part}" for o, part in zip(node.operators, parts[1:]))
    if kind in ("and", "or"):
        return f" {kind} ".join(parts) or "True"
    if kind == "derivative":
        return f"diff({parts[0]}, {node.text or 't'})"
    return f"{'Piecewise' if kind == 'cases' else node.text}({', '.join(parts)})"
