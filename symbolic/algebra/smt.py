"""Real inequalities as SMT-LIB problems for Z3's nlsat, a complete procedure that is bounded here by a step count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz_mat

from .. import budget
from . import remote
from .formulas import Atom, Formula, atoms
from .polynomials import Poly, variables
from .signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO

_OPERATORS = {POSITIVE: ">", NONNEGATIVE: ">=", NEGATIVE: "<", NONPOSITIVE: "<=", ZERO: "=", NONZERO: "distinct"}
_LARGEST_PROBLEM = 20_000


@dataclass(frozen=True)
class Answer:
    status: str  # sat, unsat or unknown
    problem: str = ""
    model: dict[int, fmpq] | None = None


def solve(formula: Formula, signs: Sequence[int], names: Sequence[str], effort: float = 1.0) -> Answer:
    polynomials = [p for atom in atoms(formula) for p, _ in atom.factors]
    if sum(map(len, polynomials)) > _LARGEST_PROBLEM * min(effort, 1) ** 2 + 80:
        return Answer("unknown")
    used = sorted({v for p in polynomials for v in variables(p)})
    units = _scalable(polynomials, [v for v in used if signs[v] == POSITIVE])
    lines = ["(set-logic QF_NRA)"]
    for v in used:
        name = "".join(c if c.isprintable() else " " for c in names[v])
        if v in units:
            lines.append(f"(define-fun v{v} () Real 1.0) ; {name}, which a rescaling sets to 1")
            continue
        lines.append(f"(declare-const v{v} Real) ; {name}")
        if signs[v] in _OPERATORS:
            lines.append(f"(assert ({_OPERATORS[signs[v]]} v{v} 0))")
    problem = "\n".join([*lines, f"(assert {_formula(formula)})", "(check-sat)", ""])
    limits = budget.current()
    try:
        status, values = remote.call(
            "satisfy", problem, int(limits.solver_steps * effort), seconds=limits.seconds * effort / 2
        )
    except budget.OutOfBudget:
        return Answer("unknown", problem)
    model = {int(name[1:]): fmpq(value) for name, value in values.items()} | dict.fromkeys(units, fmpq(1))
    return Answer(status, problem, model)


def _scalable(polynomials: list[Poly], positive: list[int]) -> list[int]:
    """Variables that can be set to 1, because scaling the positive variables keeps the sign of every polynomial."""
    rows: set[tuple[int, ...]] = set()
    for p in polynomials:
        first, *others = ([int(m[v]) for v in positive] for m in p.monoms())
        rows.update(tuple(a - b for a, b in zip(first, other)) for other in others)
    if not rows or not positive:
        return positive
    echelon, _, rank = fmpz_mat(sorted(rows)).rref()
    pivots = {next(j for j in range(len(positive)) if echelon[i, j] != 0) for i in range(rank)}
    return [v for j, v in enumerate(positive) if j not in pivots]


def _formula(formula: Formula) -> str:
    if isinstance(formula, bool):
        return str(formula).lower()
    if isinstance(formula, Atom):
        factors = [_polynomial(p) for p, k in formula.factors for _ in range(k)]
        return f"({_OPERATORS[formula.mask]} {_apply('*', factors)} 0)"
    return f"({'and' if formula.every else 'or'}\n  " + "\n  ".join(map(_formula, formula.parts)) + ")"


def _polynomial(p: Poly) -> str:
    terms = []
    for monomial, c in p.terms():
        number = f"{abs(c.p)}" if c.q == 1 else f"(/ {abs(c.p)} {c.q})"
        powers = [f"v{v}" for v, k in enumerate(monomial) for _ in range(k)]
        terms.append(_apply("*", ([] if c == 1 and powers else [number if c > 0 else f"(- {number})"]) + powers))
    return _apply("+", terms or ["0"])


def _apply(operator: str, operands: list[str]) -> str:
    return operands[0] if len(operands) == 1 else f"({operator} {' '.join(operands)})"
