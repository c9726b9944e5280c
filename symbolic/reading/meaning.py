"""The SymPy expression that a written formula stands for.

The arithmetic of a LaTeX formula goes through latex2sympy2-extended. Used bare, that library takes gamma for Euler's
constant and I for the imaginary unit, so it is handed one level of the formula at a time with every operand masked.
The few shapes that result are cached, and deep nesting never reaches its parser.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp

from ..algebra.signs import RELATIONS, relation
from ..errors import MAX_DEGREE, MAX_DIGITS
from .grammar import Conventions
from .latex import LatexGrammar
from .macros import Macros, without_layout
from .plain import PlainGrammar
from .source import Source, clean
from .tokens import Token, latex_tokens, plain_tokens
from .tree import Node

_FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    "exp": sp.exp,
    "log": sp.log,
    "sqrt": sp.sqrt,
    "abs": sp.Abs,
    "sin": sp.sin,
    "cos": sp.cos,
    "tanh": sp.tanh,
}
_TALLEST_TOWER = 3
_LONGEST_MASKED = 12  # Longer sums and products need no grammar, and would only fill the cache.


def parse_tokens(tokens: Sequence[Token], latex: bool, conventions: Conventions) -> Node:
    return (LatexGrammar if latex else PlainGrammar)(tokens, conventions).whole()


def parse(text: str, latex: bool = True, conventions: Conventions | None = None, macros: Macros | None = None) -> Node:
    """One formula, with or without its dollar signs."""
    source = Source(clean(text))
    if not latex:
        return parse_tokens(plain_tokens(source), False, conventions or Conventions())
    tokens = latex_tokens(source)
    if "%" in source.text.replace(r"\%", "").rsplit("\n", 1)[-1]:
        raise source.error(
            "In LaTeX, % starts a comment and would cut this formula short. Remove it.", source.text.rindex("%")
        )
    tokens = without_layout((macros or _default_macros()).expand(tokens))
    return parse_tokens(
        [t for t in tokens if t.text not in ("$", r"\[", r"\]", r"\(", r"\)")], True, conventions or Conventions()
    )


@cache
def _default_macros() -> Macros:
    return Macros()


@cache
def _shape(masked: str) -> sp.Expr:
    from latex2sympy2_extended.latex2sympy2 import latex2sympy

    return latex2sympy(masked, normalization_config=None)


def _through_library(operators: Sequence[str], operands: Sequence[sp.Expr]) -> sp.Expr:
    masks = [rf"\variable{{v{i}}}" for i in range(len(operands))]
    masked = "".join(f"^{{{mask}}}" if operator == "^" else operator + mask for operator, mask in zip(operators, masks))
    return _shape(masked.lstrip("+")).xreplace({sp.Symbol(f"v{i}"): operand for i, operand in enumerate(operands)})


class Meaning:
    """Builds expressions. A subclass says what names, calls and derivatives stand for."""

    def __init__(self, latex: bool, conventions: Conventions) -> None:
        self.latex, self.conventions = latex, conventions
        self.plus_minus = 0  # The sign that \pm takes; 0 where it is not allowed.
        self._tower = 0

    def name(self, node: Node) -> sp.Expr:
        return sp.Symbol(node.text)

    def call(self, node: Node) -> sp.Expr:
        return sp.Function(node.text)(*map(self.expression, node.args))

    def derivative(self, node: Node) -> sp.Expr:
        raise node.error("A derivative is not expected here. Write it out.")

    def number(self, node: Node) -> sp.Expr:
        return sp.Rational(Fraction(node.text))

    def expression(self, node: Node) -> sp.Expr:
        if node.kind in ("relation", "and", "or", "tuple", "matrix"):
            what = "A list or matrix" if node.kind in ("tuple", "matrix") else "A relation"
            raise node.error(f"{what} stands where one formula is expected. Give the formula alone.")
        result = getattr(self, f"_{node.kind}" if hasattr(self, f"_{node.kind}") else node.kind)(node)
        if result in (sp.zoo, sp.nan):
            raise node.error("This divides by zero. Check the denominator.")
        return result

    def condition(self, node: Node) -> sp.Basic:
        node = node.bare
        if node.kind in ("and", "or", "tuple"):
            return (sp.Or if node.kind == "or" else sp.And)(*map(self.condition, node.args))
        if node.kind != "relation":
            raise node.error("A condition is expected here. Compare two formulas, as in a < b.")
        sides = [self.expression(side) for side in node.args]
        if any(side.has(sp.I) for side in sides):
            raise node.error("This compares a number that is not real. Check its roots and logarithms.")
        return sp.And(
            *(relation(a, RELATIONS["==" if o == "=" else o], b) for a, o, b in zip(sides, node.operators, sides[1:]))
        )

    def _group(self, node: Node) -> sp.Expr:
        return self.expression(node.args[0])

    def _sum(self, node: Node) -> sp.Expr:
        if not self.plus_minus and not set(node.operators) <= {"+", "-"}:
            raise node.error("A plus-or-minus sign stands for two values. Give one of them.")
        signs = [{"+": 1, "-": -1, r"\pm": self.plus_minus, r"\mp": -self.plus_minus}[o] for o in node.operators]
        terms = [self.expression(term) for term in node.args]
        if self.latex and len(terms) <= _LONGEST_MASKED:
            return _through_library(["+" if s > 0 else "-" for s in signs], terms)
        return sp.Add(*(s * term for s, term in zip(signs, terms)))

    def _product(self, node: Node) -> sp.Expr:
        return self._quotient(node, node.operators)

    def _fraction(self, node: Node) -> sp.Expr:
        return self._quotient(node, ("", "/"))

    def _quotient(self, node: Node, operators: Sequence[str]) -> sp.Expr:
        factors = [self.expression(factor) for factor in node.args]
        if any(o == "/" and f == 0 for o, f in zip(operators, factors)):
            raise node.error("This divides by zero. Check the denominator.")
        if self.latex and len(factors) <= _LONGEST_MASKED:
            return _through_library(["", *("/" if o == "/" else r"\cdot" for o in operators[1:])], factors)
        return sp.Mul(*(1 / f if o == "/" else f for o, f in zip(operators, factors)))

    def _power(self, node: Node) -> sp.Expr:
        self._tower += 1
        try:
            if self._tower > _TALLEST_TOWER:
                raise node.error(f"This tower of powers is more than {_TALLEST_TOWER} high. Simplify it.")
            exponent = self.expression(node.args[1])
        finally:
            self._tower -= 1
        if node.args[0] == Node("name", "e"):
            if not self.conventions.is_name("e"):
                self.conventions.warn("e to a power is read as the exponential function.")
                return self._exponential(node, exponent)
            if not exponent.is_Integer:
                self.conventions.warn(
                    "e is a name of the model, so e to a power is not read as the exponential function. "
                    "Write exp for that."
                )
        base = self.expression(node.args[0])
        constant = max((abs(t) for t in sp.Add.make_args(exponent) if t.is_Rational), default=0)
        digits = max((max(abs(n.p), n.q).bit_length() for n in base.atoms(sp.Rational)), default=0) * 0.3
        degree = (
            max((abs(p.exp) for p in base.atoms(sp.Pow) if p.exp.is_Rational), default=1) if base.free_symbols else 0
        )
        if constant * digits > 2 * MAX_DIGITS or constant * degree > MAX_DEGREE:
            raise node.error(
                "This power, or tower of powers, is too large: "
                f"the limits are degree {MAX_DEGREE} and {MAX_DIGITS} digits. Rescale it."
            )
        return _through_library(["", "^"], [base, exponent]) if self.latex else base**exponent

    def _exponential(self, node: Node, exponent: sp.Expr) -> sp.Expr:
        if any(abs(n) > 10**6 for n in exponent.atoms(sp.Rational)) and exponent.has(sp.log):
            raise node.error("This power is too large. Rescale it.")
        return sp.exp(exponent)

    def _call(self, node: Node) -> sp.Expr:
        if node.text in ("min", "max"):
            return (sp.Min if node.text == "min" else sp.Max)(*map(self.expression, node.args), evaluate=False)
        if node.text not in _FUNCTIONS:
            return self.call(node)
        if len(node.args) != 1:
            raise node.error(f"{node.text} takes one argument. Remove the others.")
        value = self.expression(node.args[0])
        return self._exponential(node, value) if node.text == "exp" else _FUNCTIONS[node.text](value)

    def _cases(self, node: Node) -> sp.Expr:
        pieces: list[Any] = [(self.expression(row.args[0]), self.condition(row.args[1])) for row in node.args]
        if not pieces:
            raise node.error("These cases are empty. Add one.")
        return sp.Piecewise(*pieces, evaluate=False)
