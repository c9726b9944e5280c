"""Solve equations given as SymPy expressions, which may hold roots, exponentials, logarithms and powers.

The kernels are treated as further unknowns of a polynomial system. On each of its branches they are tied to their
arguments again: a kernel with a known value is inverted, and whatever cannot be inverted stays as an equation.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from .. import budget
from .elimination import Branch, decompose
from .kernels import Kernels, coefficients_in, normal_form, regrouped, substitute
from .polynomials import Poly, factor
from .ring import Ring, symbols_of
from .signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, ZERO, coefficient_sign, evident_sign, relation


@dataclass
class Solution:
    """Symbols as `values` of the remaining `unknowns`, which satisfy `equations` and `conditions`.

    Equation k leads in unknown k; any further unknowns are free. The values of the symbols in `nonzero` cannot
    vanish, because that case belongs to another solution.
    """

    values: dict[sp.Symbol, sp.Expr]
    unknowns: list[sp.Symbol]
    equations: list[sp.Expr]
    conditions: list[sp.Basic] = field(default_factory=list)
    nonzero: set[sp.Symbol] = field(default_factory=set)
    signs: dict[sp.Symbol, int] = field(default_factory=dict)  # Of unknowns that stand for roots of others.
    polynomial: bool = True


@dataclass
class Solutions:
    """Every solution, where nothing in `generic` vanishes, but for those of the `unfinished` systems."""

    found: list[Solution] = field(default_factory=list)
    generic: list[sp.Expr] = field(default_factory=list)
    unfinished: list[list[sp.Expr]] = field(default_factory=list)
    reason: str = ""


def solve(
    equations: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    signs: Mapping[sp.Symbol, int],
    last: Collection[sp.Symbol] = (),
) -> Solutions:
    """The solutions with the given signs at which every equation is defined. Those in `last` are eliminated last."""
    result = Solutions()
    try:
        for solution in _System(equations, unknowns, signs, (), result).solutions(last):
            result.found.append(solution)
    except budget.OutOfBudget as error:
        result.unfinished, result.reason = [list(equations)], str(error)
    return result


def at_values(expression: sp.Expr, values: Mapping[sp.Symbol, sp.Expr], signs: Mapping[sp.Symbol, int]) -> sp.Expr:
    """Substitution that takes 0**r as 0 for positive r. Raises ZeroDivisionError where the result is undefined."""
    vanishing = {
        power: sp.S.Zero
        for power in expression.atoms(sp.Pow)
        if not power.exp.is_Rational and evident_sign(power.exp, signs) == POSITIVE and power.base.xreplace(values) == 0
    }
    for power in expression.atoms(sp.Pow):
        if power not in vanishing and power.exp.could_extract_minus_sign() and substitute(power.base, values) == 0:
            raise ZeroDivisionError
    result = substitute(expression, {**values, **vanishing})
    if result.has(sp.zoo, sp.nan) or any(p.base == 0 for p in result.atoms(sp.Pow)):
        raise ZeroDivisionError
    return result


class _System:
    def __init__(
        self,
        equations: Sequence[sp.Expr],
        unknowns: Sequence[sp.Symbol],
        signs: Mapping[sp.Symbol, int],
        nonzero: Sequence[sp.Expr],
        result: Solutions,
        depth: int = 0,
    ) -> None:
        self.unknowns, self.result, self.depth = list(unknowns), result, depth
        self.kernels = kernels = Kernels(signs)
        self.flat, self.forbidden = [kernels.flatten(e) for e in equations], [kernels.flatten(e) for e in nonzero]
        varying = [k for k, meaning in kernels.meaning.items() if meaning.has(*unknowns)] if unknowns else []
        self.linked = [k for k in varying if k not in kernels.algebraic]
        if self.linked:  # Roots are then inverted like the rest.
            self.linked = varying
        self.radicals = [k for k in varying if k not in self.linked]
        self.conditions = []
        for fact in kernels.facts:
            if fact.rel_op == "==" and fact.lhs.has(*self.radicals):
                self.flat.append(fact.lhs - fact.rhs)
            elif fact.rel_op in ("!=", ">") and fact.rhs == 0:
                self.forbidden.append(fact.lhs)
            if fact.rel_op != "==":
                self.conditions.append(fact)
        self.ring = Ring([*unknowns, *varying, *symbols_of(*self.flat, *self.forbidden), *kernels.meaning])
        self.signs = [kernels.signs.get(s, ANY) for s in self.ring.symbols] or [ANY]

    def solutions(self, last: Collection[sp.Symbol] = ()) -> Iterator[Solution]:
        ring, kernels = self.ring, self.kernels
        arguments = set(symbols_of(*(kernels.meaning[k] for k in self.linked)))
        levels = [4 * (s in arguments) + 2 * (s in self.linked + self.radicals) + (s in last) for s in ring.symbols]
        count = len(self.unknowns) + len(self.linked) + len(self.radicals)
        polynomials, nonzero = ([ring.ratio(e).num for e in group] for group in (self.flat, self.forbidden))
        with budget.step(share=0.7):
            parts = decompose(polynomials, nonzero, range(count), self.signs, levels.__getitem__)
        for p in parts.generic:
            self._assume(kernels.restore(ring.compact(p)))
        self.result.reason = parts.reason or self.result.reason
        for branch in parts.unfinished:
            # Zero coordinates and the model's own equations say more than half-eliminated ones.
            zero = {ring.symbols[v]: sp.S.Zero for v, value in branch.solved.items() if not value}
            rest = [kernels.restore(e.xreplace(zero)) for e in self.flat]
            if (system := [*map(kernels.restore, zero), *(e for e in rest if e != 0)]) not in self.result.unfinished:
                self.result.unfinished.append(system)
        for branch in parts.branches:
            yield from self._link(branch) if self.linked else [self._solution(branch)]

    def _assume(self, expression: sp.Expr) -> None:
        if self.kernels.meaning and normal_form(expression, self.kernels.signs) == 0:
            self.result.unfinished.append([*map(self.kernels.restore, self.flat)])
            self.result.reason = "the roots among the parameters are related to one another"
        elif expression.free_symbols and expression not in self.result.generic:
            self.result.generic.append(expression)

    def _never_zero(self, p: Poly, branch: Branch) -> bool:
        if p.is_zero():
            return False
        if not coefficient_sign(p, self.signs) & ZERO:
            return True
        return all(f in branch.nonzero or not coefficient_sign(f, self.signs) & ZERO for f, _ in factor(p)[1])

    def _solution(self, branch: Branch) -> Solution:
        ring = self.ring
        names = {k: sp.Symbol(f"root_{i + 1}") for i, k in enumerate(self.radicals)}
        meaning = {**self.kernels.meaning, **names}
        every = [*self.unknowns, *self.radicals]

        def restore(e: sp.Expr) -> sp.Expr:
            return regrouped(e.xreplace(meaning)) if meaning else e

        values = {s: restore(ring.factored(branch.solved[i])) for i, s in enumerate(every) if i in branch.solved}
        leading = [ring.symbols[v] for v, _ in branch.chain]
        left = [names.get(s, s) for s in [*leading, *(s for s in every if s not in values and s not in leading)]]
        conditions = [substitute(c, meaning) for c in self.conditions]
        conditions += [relation(values.get(k, names[k]), NONNEGATIVE) for k in self.radicals]
        at = {names.get(s, s): value for s, value in values.items()}
        return Solution(
            {s: values.get(s, s) for s in self.unknowns},
            left,
            [restore(ring.compact(p)) for _, p in branch.chain],
            [substitute(c, at) for c in conditions],
            {
                s
                for i, s in enumerate(self.unknowns)
                if self._never_zero(branch.solved[i].num if i in branch.solved else ring.gen(i), branch)
            },
            {name: NONNEGATIVE for name in names.values() if name in left},
        )

    def _link(self, branch: Branch) -> Iterator[Solution]:
        ring, restore, signs = self.ring, self.kernels.restore, self.kernels.signs
        pending = [(restore(ring.symbols[v]), restore(ring.factored(value))) for v, value in branch.solved.items()]
        equations = [restore(ring.compact(p)) for _, p in branch.chain]
        conditions = [substitute(c, self.kernels.meaning) for c in self.conditions]
        nonzero = [restore(ring.compact(p)) for p in branch.nonzero]
        values: dict[sp.Symbol, sp.Expr] = {}
        progress = False
        try:
            for left, right in sorted(pending, key=lambda pair: pair[1].has(*self.unknowns)):
                left, right = (at_values(side, values, signs) for side in (left, right))
                if left in self.unknowns and not right.has(left):
                    values = {s: at_values(v, {left: right}, signs) for s, v in values.items()} | {left: right}
                elif not right.has(*self.unknowns) and (inverse := _inverted(left, right, self.unknowns, signs)):
                    equations.append(inverse[0])
                    conditions.append(inverse[1])
                    progress = True
                else:
                    equations.append(left - right)
            equations, nonzero = ([at_values(e, values, signs) for e in group] for group in (equations, nonzero))
            conditions = [
                c.func(*(at_values(side, values, signs) for side in c.args), evaluate=False) if c.args else c
                for c in conditions
            ]
            rest = [u for u in self.unknowns if u not in values]
            if sp.false in conditions or any(normal_form(e, signs) == 0 for e in nonzero):
                return
            if (progress or values) and self.depth < 2 * len(self.unknowns) + 4:
                inner = list(_System(equations, rest, signs, nonzero, self.result, self.depth + 1).solutions())
            else:
                inner = list(self._implicit(equations, rest, nonzero))
        except ZeroDivisionError:
            return
        for solution in inner:
            try:
                outer = {s: normal_form(at_values(v, solution.values, signs), signs) for s, v in values.items()}
            except ZeroDivisionError:
                continue
            solution.conditions += [substitute(c, solution.values) for c in conditions]
            solution.values = {s: {**solution.values, **outer}[s] for s in self.unknowns}
            for i, s in enumerate(self.unknowns):
                if self._never_zero(branch.solved[i].num if i in branch.solved else ring.gen(i), branch):
                    solution.nonzero.add(s)
            yield solution

    def _implicit(
        self, equations: list[sp.Expr], unknowns: list[sp.Symbol], nonzero: list[sp.Expr]
    ) -> Iterator[Solution]:
        signs = self.kernels.signs
        equations = [e for e in (sp.fraction(normal_form(e, signs))[0] for e in equations) if e != 0]
        for i, equation in enumerate(equations):
            for kernel in (self.kernels.meaning[k] for k in self.linked):
                if (options := _kernel_values(equation, kernel, unknowns)) and self.depth < 8:
                    for value, real in options:
                        if inverse := _inverted(kernel, value, unknowns, signs):
                            others = [*equations[:i], inverse[0], *equations[i + 1 :]]
                            for solution in _System(others, unknowns, signs, nonzero, self.result, 8).solutions():
                                solution.conditions += [real, inverse[1]]
                                yield solution
                    return
        equations.sort(key=lambda e: len(e.free_symbols & set(unknowns)))
        order = [*dict.fromkeys([*(u for e in equations for u in unknowns if e.has(u)), *unknowns])]
        conditions = [relation(e, NONZERO) for e in nonzero]
        yield Solution({u: u for u in unknowns}, order, equations, conditions, polynomial=False)


def _kernel_values(equation: sp.Expr, kernel: sp.Expr, unknowns: list[sp.Symbol]) -> list[tuple[sp.Expr, sp.Basic]]:
    """The values of an invertible kernel that solve a binomial or quadratic in it, each with the condition that it is
    real.
    """
    z = sp.Dummy()
    terms = coefficients_in(equation.subs(kernel, z), z)
    if not terms or len(terms) < 2 or any(c.has(*unknowns) for c in terms) or not _inverted(kernel, z, unknowns, {}):
        return []
    if not any(terms[1:-1]) and not isinstance(kernel, sp.log):
        value = normal_form(-terms[-1] / terms[0])
        return [(sp.Pow(value, sp.Rational(1, len(terms) - 1), evaluate=False), relation(value, NONNEGATIVE))]
    if len(terms) != 3:
        return []
    a, b, c = terms
    discriminant = normal_form(b * b - 4 * a * c)
    return [
        ((-b + s * sp.sqrt(discriminant)) / (2 * a), relation(discriminant, m))
        for s, m in ((1, NONNEGATIVE), (-1, POSITIVE))
    ]


def _inverted(
    kernel: sp.Expr, value: sp.Expr, unknowns: Sequence[sp.Symbol], signs: Mapping[sp.Symbol, int]
) -> tuple[sp.Expr, sp.Basic] | None:
    """An equation and a condition that together say kernel = value, with the kernel's function undone."""
    if isinstance(kernel, sp.log):
        return kernel.args[0] - sp.exp(value), sp.true
    if not (isinstance(kernel, sp.exp) or (kernel.is_Pow and not kernel.exp.is_Integer)):
        return None
    base, exponent = kernel.as_base_exp()
    if value == 0 and not exponent.has(*unknowns) and evident_sign(exponent, signs) == POSITIVE:
        return base, sp.true
    if not evident_sign(value, signs) & POSITIVE:
        return sp.S.One, sp.false
    if not exponent.has(*unknowns):
        return base - value ** (1 / exponent), relation(value, POSITIVE)
    if not base.has(*unknowns):
        logarithm = value.exp * sp.log(value.base) if value.is_Pow and not value.exp.is_Integer else sp.log(value)
        return exponent * sp.log(base) - logarithm, relation(value, POSITIVE)
    return None
