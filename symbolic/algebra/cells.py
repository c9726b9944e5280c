"""Pieces of a region, each parametrised by as few variables as its equations allow.

An equilibrium's equations are usually linear in some parameter even when they are of high degree in the states.
Solving for such a parameter leaves a cell with no equations at all, on which an identity is a normal form, an
inequality is often plain from its coefficients, and witnesses are small rationals.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from .. import budget
from .elimination import Branch, decompose
from .formulas import Atom, Formula, all_of, cases, conjuncts, propagated, substituted, transform
from .polynomials import Poly, Ratio, coefficients, degree, reduces_to_zero, variables
from .signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, coefficient_sign, opposite

_CHART_TERMS = 3000


@dataclass
class Cell:
    """The points at which `constraint` and `chain` hold, with the `solved` variables given by the others."""

    signs: list[int]
    reluctance: list[int]
    constraint: Formula = True
    solved: dict[int, Ratio] = field(default_factory=dict)
    chain: list[tuple[int, Poly]] = field(default_factory=list)
    unsolved: bool = False  # The budget ran out, and equations are left in the constraint.

    def restrict(self, formula: Formula) -> Formula:
        result = substituted(formula, self.solved, self.signs)
        return transform(result, self._modulo_chain) if self.chain else result

    def _modulo_chain(self, atom: Atom) -> Formula:
        vanishes = any(reduces_to_zero(p, self.chain) for p, _ in atom.factors)
        return bool(atom.mask & ZERO) if vanishes else atom

    def refine(self, formula: Formula, depth: int = 3) -> Iterator[Cell]:
        """Cells whose union is the part of this one where `formula` holds."""
        yield from self._cases(all_of([self.constraint, self.restrict(formula)]), depth)

    def _cases(self, formula: Formula, depth: int) -> Iterator[Cell]:
        for case in cases(formula, self.signs):
            cell = replace(self, constraint=case, signs=_sharpened(self.signs, case))
            parts = conjuncts(case)
            equations = [a for a in parts if isinstance(a, Atom) and a.mask == ZERO and len(a.factors) == 1]
            if cell.signs != self.signs and not equations:
                yield from cell._cases(substituted(case, {}, cell.signs), depth)
            elif equations and depth:
                yield from cell._solve(equations, all_of(p for p in parts if p not in equations), depth - 1)
            else:
                yield cell

    def _solve(self, equations: list[Atom], rest: Formula, depth: int) -> Iterator[Cell]:
        nonzero = [p for a in conjuncts(rest) if isinstance(a, Atom) and not a.mask & ZERO for p, _ in a.factors]
        polynomials = [a.factors[0][0] for a in equations] + [p for _, p in self.chain]
        with budget.step(share=0.25):
            found = decompose(
                polynomials, nonzero, range(len(self.signs)), self.signs, self.reluctance.__getitem__, True
            )
        if found.unfinished:
            yield replace(self, unsolved=True)
            return
        for branch in found.branches:
            yield from self._on(branch, rest, depth)

    def _on(self, branch: Branch, rest: Formula, depth: int) -> Iterator[Cell]:
        try:
            solved = {v: value.substitute(branch.solved) for v, value in self.solved.items()} | branch.solved
        except ZeroDivisionError:  # No denominator vanishes on this cell, so the branch lies outside it.
            return
        cell = Cell(self.signs, self.reluctance, True, solved, branch.chain)
        admissible = [Atom([(r.num, 1), (r.den, 1)], self.signs[v]) for v, r in branch.solved.items()]
        defined = [Atom([(p, 1)], NONZERO) for p in branch.nonzero]
        yield from cell._cases(cell.restrict(all_of([rest, *admissible, *defined])), depth)


def _sharpened(signs: list[int], case: Formula) -> list[int]:
    result = list(signs)
    for part in conjuncts(case):
        if isinstance(part, Atom) and len(part.factors) == 1 and part.mask in (POSITIVE, NONNEGATIVE):
            p, k = part.factors[0]
            if len(p) == 1 and k == 1:
                result[variables(p)[0]] &= part.mask
    return result


@dataclass
class Chart:
    """A cell's inequalities after changes of variables that absorb some of them.

    Given c*v > b with b and c positive, v = b/c + s for a positive s; given c*v < b, v = b/(c*(1 + s)). The slack s
    takes over the variable v. What remains is often false by its coefficients, which is a proof that a person
    can follow, and otherwise is easier to sample.
    """

    constraint: Formula
    signs: list[int]
    changes: list[tuple[int, Ratio]] = field(default_factory=list)


def chart(cell: Cell) -> Chart:
    result = Chart(cell.constraint, list(cell.signs))
    fixed = {v for v, _ in cell.chain} | {v for v, level in enumerate(cell.reluctance) if level >= 4}
    for _ in range(2 * len(cell.signs)):
        change = min(_slacks(result, fixed), key=lambda c: c[0], default=None)
        if change is None:
            break
        _, atom, v, value = change
        rest = all_of(part for part in conjuncts(result.constraint) if part is not atom)
        signs = [*result.signs[:v], POSITIVE | (atom.mask & ZERO), *result.signs[v + 1 :]]
        try:
            with budget.step(share=0.1):
                constraint = propagated(substituted(rest, {v: value}, signs), signs)
        except budget.OutOfBudget:
            break
        result = Chart(constraint, signs, [*result.changes, (v, value)])
    return result


def _slacks(current: Chart, fixed: set[int]) -> Iterator[tuple[tuple[int, ...], Atom, int, Ratio]]:
    parts = [part for part in conjuncts(current.constraint) if isinstance(part, Atom)]
    if sum(len(p) for atom in parts for p, _ in atom.factors) > _CHART_TERMS:
        return
    for atom in parts:
        if len(atom.factors) > 1 or atom.factors[0][1] != 1 or atom.mask & NONZERO not in (NEGATIVE, POSITIVE):
            continue
        p = atom.factors[0][0] if atom.mask & POSITIVE else -atom.factors[0][0]
        for v in variables(p):
            if degree(p, v) != 1 or v in fixed or current.signs[v] & NEGATIVE:
                continue
            constant, initial = coefficients(p, v)
            slope = coefficient_sign(initial, current.signs)
            if slope not in (POSITIVE, NEGATIVE) or coefficient_sign(constant, current.signs) != opposite(slope):
                continue
            slack = p.context().gen(v)
            if slope == POSITIVE:
                yield (len(p), 0, len(initial), v), atom, v, Ratio(initial * slack - constant, initial)
            elif current.signs[v] == POSITIVE:
                yield (len(p), 1, len(initial), v), atom, v, Ratio(-constant, initial * (1 + slack))
