"""SymPy expressions as a paper would set them: gains before losses, parameters before states.

TeX breaks a line at any top-level operator, so brackets are kept out of groups, and a fraction, root or matrix that
is too wide is either opened up or has its parts named.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ..algebra.hurwitz import HurwitzDeterminant
from ..algebra.reals import Enclosed, approximate
from ..notation import LETTER_COMMANDS, latex_name, without_marks
from ..reading.tree import Node, to_latex
from ..wording import number
from .widths import LINE, width

_RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_MOST_SHRUNK = 1.5  # A matrix up to this many times too wide is scaled to fit.
_FUNCTIONS = {
    sp.log: r"\ln",
    sp.Min: r"\min",
    sp.Max: r"\max",
    sp.sin: r"\sin",
    sp.cos: r"\cos",
    sp.tanh: r"\tanh",
    sp.exp: r"\exp",
}


@dataclass
class Typesetter:
    """`mark` is how the paper writes an equilibrium's coordinates: star, substar, hat, bar or tilde."""

    states: Sequence[str] = ()
    mark: str = "star"
    limit: float = LINE
    breakable: bool = True
    variable: sp.Symbol | None = None  # Sums are ordered by its powers.
    named: int = 0
    _where: list[tuple[str, sp.Expr]] | None = field(default=None, repr=False)

    def name(self, name: str) -> str:
        if name.endswith("_star") and self.mark not in ("star", "substar"):
            name = name.removesuffix("star") + self.mark
        return self._marked(latex_name(name))

    def _marked(self, latex: str) -> str:
        return re.sub(r"(?<=[A-Za-z])\^\{\*\}", "_{*}", latex) if self.mark == "substar" else latex

    def brackets(self, inside: str) -> str:
        if not self.breakable:
            return rf"\left({inside}\right)" if re.search(r"\\(d?frac|begin)", inside) else f"({inside})"
        size = "Big" if r"\frac" in inside else "big" if "(" in inside else ""
        return rf"\{size}l({inside}\{size}r)" if size else f"({inside})"

    def with_names(self, value: Any) -> tuple[str, list[str]]:
        """The formula for a display, and the definitions of the parts that were too wide and got names."""
        self._where = []
        try:
            main, definitions = self(value), []
            for name, part in self._where:  # The list grows as definitions name parts of their own.
                definitions.append(f"{name} = {self(part)}")
            return main, definitions
        finally:
            self._where = None

    def _name_for(self, part: sp.Expr) -> str:
        assert self._where is not None
        known = next((name for name, other in self._where if other == part), None)
        if known is None:
            self.named += 1
            self._where.append((known := rf"\mathcal{{Q}}_{{{self.named}}}", part))
        return known

    def __call__(self, e: Any) -> str:
        if isinstance(e, Node):
            return self._written(e)
        if isinstance(e, float | complex | sp.Float | sp.CRootOf | Enclosed):
            text = number(
                e if isinstance(e, float | complex) else float(e) if isinstance(e, sp.Float) else approximate(e)
            )
            return re.sub(r"e([-+])0*(\d+)", lambda m: rf" \cdot 10^{{{m[1].strip('+')}{m[2]}}}", text).replace(
                "i", r"\mathrm{i}"
            )
        if isinstance(e, tuple | sp.Tuple):
            return self.brackets(r",\ \allowbreak ".join(map(self, e)) if self.breakable else r",\ ".join(map(self, e)))
        if isinstance(e, sp.MatrixBase):
            return self._matrix([[self._cell(entry) for entry in row] for row in e.tolist()], e.tolist())
        e = sp.Integer(e) if isinstance(e, int) else e
        if e.is_Symbol:
            return e.name if isinstance(e, _Name) else self.name(e.name)
        if e.is_Add:
            return self._sum(e)
        if e.is_Mul or e.is_Pow or e.is_Rational:
            return self._product(e)
        if e.is_Relational:
            return f"{self(e.lhs)} {_RELATIONS[e.rel_op]} {self(e.rhs)}"
        if isinstance(e, sp.And | sp.Or):
            parts = [self.brackets(self(a)) if isinstance(a, sp.And | sp.Or) else self(a) for a in e.args]
            return self._joined(sorted(parts, key=len), type(e).__name__.lower())
        return self._other(e)

    def _joined(self, parts: Sequence[str], word: str) -> str:
        return (rf"\ \ \text{{{word}}}\penalty0\ \ " if self.breakable else rf"\quad\text{{{word}}}\quad ").join(parts)

    def _other(self, e: sp.Basic) -> str:
        constants = {
            sp.true: r"\text{always}",
            sp.false: r"\text{never}",
            sp.I: r"\mathrm{i}",
            sp.E: r"\mathrm{e}",
            sp.nan: r"\text{undefined}",
            sp.pi: r"\pi",
            sp.oo: r"\infty",
        }
        if e in constants:
            return constants[e]
        if isinstance(e, sp.Not):
            return self(sp.to_nnf(e, simplify=False))
        if isinstance(e, sp.Piecewise):
            rows = [
                f"{self._cell(value)} & " + (r"\text{otherwise}" if c is sp.true else rf"\text{{if }} {self._cell(c)}")
                for value, c in e.args
            ]
            text = r"\begin{cases} " + r" \\[6pt] ".join(rows) + r" \end{cases}"
            opened = (
                self(value) + (r"\ \text{otherwise}" if c is sp.true else rf"\ \text{{if}}\ {self(c)}")
                for value, c in e.args
            )
            return (
                text if width(text) <= self.limit or not self.breakable else self.brackets(r";\penalty0\ ".join(opened))
            )
        if isinstance(e, sp.exp) and width(power := self(e.args[0])) < 12 and r"\frac" not in power:
            return rf"\mathrm{{e}}^{{{power}}}"
        if isinstance(e, HurwitzDeterminant):
            return rf"\Delta_{{{e.args[0]}}}"
        if isinstance(e, sp.Derivative | sp.Subs):
            inner = e.expr if isinstance(e, sp.Subs) else e
            point = (
                [a.xreplace(dict(zip(e.variables, e.point))) for a in inner.expr.args]
                if isinstance(e, sp.Subs)
                else inner.expr.args
            )
            slots = "".join(str(inner.expr.args.index(v) + 1) for v in inner.variables)
            name = self.name(inner.expr.func.__name__)
            return (f"{{{name}}}" + "'" * len(slots) if len(point) == 1 else rf"\partial_{{{slots}}} {name}") + self(
                tuple(point)
            )
        if isinstance(e, sp.Integral):
            return rf"\int {self._factor(e.function)} \, d{self(e.variables[0])}"
        if isinstance(e, sp.Abs):
            return f"|{self(e.args[0])}|"
        name = _FUNCTIONS.get(e.func) or self.name(e.func.__name__)
        bare = e.func is sp.log and e.args[0].is_Atom and (e.args[0].is_Symbol or e.args[0].is_Integer)
        return f"{name} {self(e.args[0])}" if bare else name + self(tuple(e.args))

    def _cell(self, entry: sp.Basic) -> str:
        return Typesetter(self.states, self.mark, 10**6, self.breakable)(entry).replace(r"\frac", r"\dfrac")

    def _matrix(self, cells: list[list[str]], entries: list[list[Any]]) -> str:
        def grid() -> str:
            gap = r" \\[10pt] " if any("frac" in cell for row in cells for cell in row) else r" \\ "
            return r"\begin{pmatrix} " + gap.join(" & ".join(row) for row in cells) + r" \end{pmatrix}"

        places = sorted(
            ((i, j) for i, row in enumerate(cells) for j in range(len(row))), key=lambda p: -width(cells[p[0]][p[1]])
        )
        small = len(cells[0]) <= 10
        for i, j in places if small and self._where is not None and self.breakable else ():
            if width(grid()) > self.limit and width(cells[i][j]) > 4:
                cells[i][j] = self._name_for(entries[i][j])
        if not self.breakable or (small and width(grid()) <= self.limit):
            return grid()
        if small and width(grid()) <= _MOST_SHRUNK * self.limit and self.limit > LINE / 2:
            return rf"\symfit{{{grid()}}}"
        listed = [f"[{i + 1},{j + 1}] = {self(entries[i][j])}" for i, j in sorted(places) if cells[i][j] != "0"]
        return self.brackets(
            r",\penalty0\quad ".join([*listed, r"\text{other entries } 0"] if len(listed) < len(places) else listed)
        )

    def _rank(self, factor: sp.Expr) -> tuple[Any, ...]:
        base = factor.as_base_exp()[0]
        if not base.is_Symbol:
            return (
                0 if base.is_number and base.is_Rational else 1 if base is sp.I else 6 if base.is_Add else 7,
                len(str(base)),
                str(base),
            )
        name = without_marks(base.name)
        if base == self.variable or name in self.states:
            return (8, 0, "") if base == self.variable else (5, self.states.index(name), base.name)
        return (2 if name.split("_")[0] in LETTER_COMMANDS else 3, 0, base.name.lower(), base.name)

    def _sum(self, e: sp.Expr) -> str:
        def order(term: sp.Expr) -> tuple[Any, ...]:
            factors = sp.Mul.make_args(term)
            power = sum(f.as_base_exp()[1] for f in factors if f.as_base_exp()[0] == self.variable)
            states = sum(without_marks(s.name) in self.states for s in term.free_symbols)
            root = any(f.is_Pow and not f.exp.is_Integer for f in factors)
            return (
                -power,
                root,
                term.as_coeff_Mul()[0] < 0,
                states > 0,
                len(term.free_symbols),
                [self._rank(f) for f in sorted(factors, key=self._rank) if not f.is_Number],
            )

        terms = [self(term) for term in sorted(e.args, key=lambda term: tuple(map(_sortable, order(term))))]
        return terms[0] + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in terms[1:])

    def _factor(self, e: sp.Expr) -> str:
        return self.brackets(self(e)) if e.is_Add or (e.is_Number and e < 0) else self(e)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent == 1:
            return self._factor(base)
        text = self(base)
        if exponent == sp.S.Half:
            if width(text) > self.limit / 2 and self._where is not None and self.breakable:
                text = self._name_for(base)
            if width(text) < self.limit - 3 or not self.breakable:
                return rf"\sqrt{{{text}}}"
        plain = base.is_Symbol or (base.is_Integer and base > 0) or isinstance(base, sp.core.function.AppliedUndef)
        text = (f"{{{text}}}" if "^" in text and base.is_Symbol else text) if plain else self.brackets(text)
        top, bottom = sp.fraction(exponent)
        return f"{text}^{{{self(exponent) if bottom == 1 else f'{self._factor(top)}/{self._factor(bottom)}'}}}"

    def _product(self, e: sp.Expr) -> str:
        coefficient, rest = e.as_coeff_Mul()
        top, bottom = (abs(coefficient.p), coefficient.q) if coefficient.is_Rational else (abs(coefficient), 1)
        above: list[tuple[sp.Expr, sp.Expr]] = []
        below: list[tuple[sp.Expr, sp.Expr]] = []
        for factor in sorted((f for f in sp.Mul.make_args(rest) if f != 1), key=self._rank):
            base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
            negative = exponent.as_coeff_Mul()[0] < 0
            (below if negative else above).append((base, -exponent if negative else exponent))

        def side(scale: Any, factors: list[tuple[sp.Expr, sp.Expr]], alone: bool) -> str:
            if alone and scale == 1 and len(factors) == 1 and factors[0][1] == 1:
                return self(factors[0][0])
            parts = [self._power(*factor) for factor in factors]
            digits = str(scale) if isinstance(scale, int) else self(scale)
            parts = ([digits] if scale != 1 or not parts else []) + parts
            text = parts[0]
            for before, part in zip(parts, parts[1:]):
                may_break = self.breakable and width(before) > 8 and width(text + part) > 24
                text += (r" \cdot " if part[0].isdigit() else r"\penalty700 " if may_break else " ") + part
            return text

        sign = "-" if coefficient < 0 else ""
        if bottom == 1 and not below:
            return sign + side(top, above, False)
        for _ in range(len(above) + len(below) + 1):
            numerator, denominator = side(top, above, True), side(bottom, below, True)
            if max(width(numerator), width(denominator)) <= self.limit or not self.breakable:
                return rf"{sign}\frac{{{numerator}}}{{{denominator}}}"
            wide = above if width(numerator) > width(denominator) else below
            sums = [k for k, (base, _) in enumerate(wide) if base.is_Add]
            if self._where is None or not sums:
                break
            k = max(sums, key=lambda k: len(str(wide[k][0])))
            wide[k] = (_Name(self._name_for(wide[k][0])), wide[k][1])
        divisor = self.brackets(side(bottom, below, True)) if below else str(bottom)
        return rf"{sign}{side(top, above, False)} \big/ \allowbreak {divisor}"

    def _written(self, node: Node) -> str:
        """A formula as the paper wrote it, with any changed part boxed."""
        node = _opened(node, self.limit) if self.breakable else node
        if node.kind == "matrix" and self.breakable:
            rows = [list(row.args) for row in node.args]
            where, self._where = self._where, None
            text = self._matrix([[self(cell).replace(r"\frac", r"\dfrac") for cell in row] for row in rows], rows)
            self._where = where
            return text
        text, stack = "", []
        for piece in re.split(r"(\\left\( ?| ?\\right\))", self._marked(to_latex(node, r"\boxed"))):
            if piece.startswith(r"\left("):
                stack.append(text)
                text = ""
            else:
                text = (
                    stack.pop() + self.brackets(text) + r"\penalty700 " * (self.breakable and width(text) > 12)
                    if piece.strip() == r"\right)"
                    else text + piece
                )
        return re.sub(r"\\penalty700 (?=\^)", "", text)


def with_fitted_brackets(latex: str) -> str:
    """Brackets of a fixed size let a line break. Inside a group it cannot, and there they may follow their content."""
    depth, pieces = 0, []
    for piece in re.split(r"(\\[bB]ig[lr]|\\[{}]|[{}])", latex):
        depth += (piece == "{") - (piece == "}")
        sized = depth > 0 and re.fullmatch(r"\\[bB]ig[lr]", piece)
        pieces.append((r"\left" if piece[-1] == "l" else r"\right") if sized else piece)
    return "".join(pieces)


class _Name(sp.Symbol):
    """A part that has been given a name, which is LaTeX already."""


def _sortable(key: Any) -> Any:
    return (
        str(key)
        if isinstance(key, list)
        else bool(key)
        if isinstance(key, sp.logic.boolalg.Boolean)
        else float(key)
        if getattr(key, "is_Number", True)
        else 0.0
    )


def _opened(node: Node, limit: float) -> Node:
    """The formula with each fraction, root or box that is too wide for a line written so that it can break."""
    if width(to_latex(node)) <= limit:
        return node
    args = tuple(_opened(part, limit) for part in node.args)
    groups = tuple(Node("group", args=(part,)) for part in args)
    if node.kind == "fraction":
        return Node("product", args=groups, operators=("", "/"))
    if node.kind == "call" and node.text == "sqrt":
        return Node(
            "power",
            args=(groups[0], Node("product", args=(Node("number", "1"), Node("number", "2")), operators=("", "/"))),
        )
    if node.kind == "call" and args[0].kind == "matrix":
        return Node("call", node.text, args[0].args)
    return Node("tuple" if node.kind == "cases" else node.kind, node.text, args, node.operators)
