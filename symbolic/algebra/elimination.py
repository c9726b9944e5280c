"""Triangular decomposition of polynomial equations by splitting on factors, after Wang.

Population models factor at every step, and most of their equations are linear in some unknown, so this is far
quicker than a Groebner basis. Every division by an initial is paired with the case in which that initial vanishes,
and pseudo-remainders take the place of resultants, so no solution is lost and none is extraneous.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from .. import budget
from .matrices import leading_minors
from .polynomials import Poly, Ratio, coefficients, degree, factor, reduces_to_zero, remainder, substitute, variables
from .signs import ANY, NONNEGATIVE, POSITIVE, ZERO, coefficient_sign, ratio_sign

Equation = list[Poly]  # Irreducible factors, one of which must vanish.


@dataclass
class Branch:
    """The points at which `solved` and `chain` hold and nothing in `nonzero` vanishes.

    The k-th polynomial of the chain involves no unknown that leads a later one, and nothing involves a solved one.
    `equations` is empty unless the budget ran out on this branch.
    """

    equations: list[Equation]
    nonzero: list[Poly]
    solved: dict[int, Ratio] = field(default_factory=dict)
    chain: list[tuple[int, Poly]] = field(default_factory=list)


@dataclass
class Decomposition:
    """Branches that cover every solution with the given signs, wherever nothing in `generic` vanishes."""

    branches: list[Branch] = field(default_factory=list)
    generic: list[Poly] = field(default_factory=list)
    unfinished: list[Branch] = field(default_factory=list)
    reason: str = ""


def decompose(
    equations: Iterable[Poly],
    nonzero: Iterable[Poly],
    unknowns: Iterable[int],
    signs: Sequence[int],
    reluctance: Callable[[int], int] = lambda _: 0,
    parametrise: bool = False,
) -> Decomposition:
    """Solve for `unknowns`; the other variables are generic parameters.

    A variable with a higher `reluctance` is solved for later, or left free. With `parametrise`, pivots are chosen
    to keep the signs of the solved variables evident, not to keep their formulas short.
    """
    return _Solver(set(unknowns), signs, reluctance, parametrise).run(list(equations), list(nonzero))


class _Solver:
    def __init__(self, unknowns: set[int], signs: Sequence[int], reluctance: Callable[[int], int], parametrise: bool):
        self.unknowns, self.signs, self.reluctance, self.parametrise = unknowns, signs, reluctance, parametrise
        self.result = Decomposition()

    def run(self, equations: list[Poly], nonzero: list[Poly]) -> Decomposition:
        start = Branch([], [])
        if not all(self.forbid(start, p) for p in nonzero):
            return self.result
        start.equations = [self.factors(p) for p in equations if not p.is_zero()]
        # Cheap branches go first, so that a budget that runs out leaves the simple solutions finished.
        pending = [start]
        while pending:
            branch = pending.pop()
            try:
                pending += reversed(self.advance(branch))
            except budget.OutOfBudget as error:
                self.result.unfinished.append(branch)
                self.result.reason = str(error)
        return self.result

    def unknowns_in(self, p: Poly) -> list[int]:
        return [v for v in variables(p) if v in self.unknowns]

    def factors(self, p: Poly) -> list[Poly]:
        """The irreducible factors that can vanish."""
        if not coefficient_sign(p, self.signs) & ZERO:
            return []
        return [f for f, _ in factor(p)[1] if coefficient_sign(f, self.signs) & ZERO]

    def simplicity(self, p: Poly) -> tuple[int, int]:
        """The order of a split. In x*f(x), the case x = 0 comes first, so that the other has x > 0."""
        return len(p), variables(p)[0] if len(p) == 1 and not self.parametrise else 0

    def assume(self, p: Poly) -> None:
        if p not in self.result.generic:
            self.result.generic.append(p)

    def forbid(self, branch: Branch, p: Poly) -> bool:
        if p.is_zero():
            return False
        branch.nonzero = branch.nonzero + [f for f in self.factors(p) if f not in branch.nonzero]
        return True

    def signs_in(self, branch: Branch) -> list[int]:
        signs = list(self.signs)
        for p in branch.nonzero:
            if len(p) == 1 and signs[v := variables(p)[0]] == NONNEGATIVE:
                signs[v] = POSITIVE
        return signs

    def advance(self, branch: Branch) -> list[Branch]:
        budget.checkpoint()
        signs = self.signs_in(branch)
        equations: list[Equation] = []
        for equation in branch.equations:
            live = [f for f in equation if f not in branch.nonzero and coefficient_sign(f, signs) & ZERO]
            for f in live:
                if not self.unknowns_in(f):
                    self.assume(f)
            live = sorted((f for f in live if self.unknowns_in(f)), key=self.simplicity)
            if not live:
                return []
            if live not in equations:
                equations.append(live)
        single = [e[0] for e in equations if len(e) == 1]
        equations = [e for e in equations if len(e) == 1 or not any(f in single for f in e)]
        branch = replace(branch, equations=equations)
        if not equations:
            return self.finish(branch)
        for p in single:
            if len(p) == 1:
                return self.eliminate(branch, p, variables(p)[0])
            if coefficient_sign(p, signs) != ANY:  # A sum of terms of one sign vanishes only if each term does.
                terms = [self.factors(p.context().term(exp_vec=m)) for m in p.monoms()]
                return [replace(branch, equations=[e for e in equations if e != [p]] + terms)]
        if len(single) < len(equations):
            return self.split(branch, min((e for e in equations if len(e) > 1), key=lambda e: (len(e[0]), len(e))))
        if (solved := self.by_cramer(branch, single)) is not None:
            return solved
        pivots = [(p, v) for p in single for v in self.unknowns_in(p) if degree(p, v) == 1]
        if pivots:
            p, v = min(pivots, key=lambda pivot: self.cost(branch, signs, *pivot))
            return self.eliminate(branch, p, v)
        return self.reduce(branch, single)

    def by_cramer(self, branch: Branch, system: list[Poly]) -> list[Branch] | None:
        """Solve a dense, square linear system at once, since substitution would build huge common factors."""
        unknowns = sorted({v for p in system for v in self.unknowns_in(p)})
        dense = len(system) == len(unknowns) > 2 and all(
            2 * len(self.unknowns_in(p)) > len(unknowns) + 1 for p in system
        )
        if not dense or self.parametrise or branch.chain:
            return None
        rows = [[Ratio(p.derivative(v)) for v in unknowns] for p in system]
        if any(entry.variables() & self.unknowns for row in rows for entry in row):
            return None
        if not (determinant := leading_minors(rows)(len(rows))):
            return None
        right = [Ratio(-p.subs(dict.fromkeys(unknowns, 0))) for p in system]
        columns = ([[*row[:j], b, *row[j + 1 :]] for row, b in zip(rows, right)] for j in range(len(rows)))
        values = {v: leading_minors(matrix)(len(rows)) / determinant for v, matrix in zip(unknowns, columns)}
        for p in self.factors(determinant.num):
            self.assume(p)
        result = Branch([], [], branch.solved | values)
        return [result] if all(self.forbid(result, Ratio(p).substitute(values).num) for p in branch.nonzero) else []

    def split(self, branch: Branch, equation: Equation) -> list[Branch]:
        others = [e for e in branch.equations if e is not equation]
        return [
            replace(branch, equations=[*others, [f]], nonzero=branch.nonzero + equation[:i])
            for i, f in enumerate(equation)
        ]

    def cost(self, branch: Branch, signs: list[int], p: Poly, v: int) -> tuple[int, ...]:
        constant, initial = coefficients(p, v)
        safe = not coefficient_sign(initial, signs) & ZERO or initial in branch.nonzero or -initial in branch.nonzero
        if self.parametrise:
            evident = self.signs[v] == ANY or ANY not in (coefficient_sign(q, signs) for q in (constant, initial))
            return self.reluctance(v) // 2, not safe, not evident, self.reluctance(v), len(initial), len(p), v
        inside, unknowns = len(self.unknowns_in(initial)), len(self.unknowns_in(p))
        return (
            unknowns > 1,
            inside > 0 and not safe,
            self.reluctance(v),
            inside,
            unknowns,
            not safe,
            len(p),
            len(initial),
            -v,
        )

    def degenerate(self, branch: Branch, p: Poly, v: int) -> tuple[Branch, list[Branch]]:
        """The branch on which the initial of `p` is not zero, and those on which it is."""
        *_, initial = parts = coefficients(p, v)
        tail = p - initial * p.context().gen(v) ** (len(parts) - 1)
        regular = replace(branch)
        self.forbid(regular, initial)
        vanishing = [f for f in self.factors(initial) if f not in branch.nonzero]
        if not vanishing:
            return regular, []
        others = [e for e in branch.equations if e != [p]] + ([] if tail.is_zero() else [self.factors(tail)])
        return regular, [replace(branch, equations=[vanishing, *others])]

    def eliminate(self, branch: Branch, p: Poly, v: int) -> list[Branch]:
        regular, special = self.degenerate(branch, p, v)
        constant, initial = coefficients(p, v)
        value = Ratio(-constant, initial)
        if not ratio_sign(value, self.signs_in(regular)) & self.signs[v]:
            return special
        result = Branch([], [f for f in regular.nonzero if degree(f, v) == 0])
        for f in regular.nonzero:
            if degree(f, v) > 0 and not self.forbid(result, substitute(f, v, value)[0]):
                return special
        # A chain is triangular only in the old variables, so its polynomials become equations again.
        for equation in [*(e for e in branch.equations if e != [p]), *([q] for _, q in branch.chain)]:
            images = [substitute(f, v, value)[0] if degree(f, v) > 0 else f for f in equation]
            if not any(image.is_zero() for image in images):
                parts = [g for f, image in zip(equation, images) for g in ([f] if image is f else self.factors(image))]
                result.equations.append([g for i, g in enumerate(parts) if g not in parts[:i]])
        result.solved = {**branch.solved, v: value}
        return [result, *special]

    def reduce(self, branch: Branch, single: list[Poly]) -> list[Branch]:
        """One step of a pseudo-remainder sequence, or one more polynomial for the chain."""

        def difficulty(v: int) -> tuple[int, ...]:
            degrees = [degree(p, v) for p in single if degree(p, v) > 0]
            return self.reluctance(v), len(degrees) > 1, min(degrees), max(degrees), -v

        v = min({v for p in single for v in self.unknowns_in(p)}, key=difficulty)
        divisor, *others = sorted((p for p in single if degree(p, v) > 0), key=lambda p: (degree(p, v), len(p)))
        regular, special = self.degenerate(branch, divisor, v)
        regular.equations = [[p] for p in single if degree(p, v) <= 0]
        if others:
            remainders = [remainder(p, divisor, v)[0] for p in others]
            regular.equations += [[divisor], *(self.factors(r) for r in remainders if not r.is_zero())]
        else:
            regular.chain = [(v, divisor), *branch.chain]
        return [regular, *special]

    def finish(self, branch: Branch) -> list[Branch]:
        if any(reduces_to_zero(p, branch.chain) for p in branch.nonzero):
            return []
        solved: dict[int, Ratio] = {}
        for v, value in reversed(branch.solved.items()):
            try:
                solved[v] = value.substitute(solved)
            except ZeroDivisionError:  # The denominator cannot vanish with the given signs, so they are broken here.
                return []
        signs = self.signs_in(branch)
        if all(ratio_sign(value, signs) & signs[v] for v, value in solved.items()):
            self.result.branches.append(replace(branch, solved=solved))
        return []
