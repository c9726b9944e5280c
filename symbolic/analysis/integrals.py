"""First integrals: conserved totals, and integrals of Lotka-Volterra, separable and polynomial form.

Each is a combination of candidate functions with weights in the parameters. The weights solve a linear system that
makes the derivative along solutions vanish identically, so finding an integral also proves it.
"""

from __future__ import annotations

from itertools import combinations

import sympy as sp

from .. import budget
from ..algebra.kernels import normal_form
from ..algebra.matrices import linear_relations
from ..algebra.region import QUICK, Region
from ..algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONZERO, ZERO, evident_sign, relation
from .field import VectorField, remembered
from .regimes import regimes


def _combinations(field: VectorField, candidates: list[sp.Expr]) -> list[sp.Expr]:
    columns = [[regime.model.rate_of(h) for regime in regimes(field)] for h in candidates]
    result = []
    for weights in linear_relations(columns, field.states):
        first = next(w for w in weights if w != 0)
        sign = -1 if evident_sign(first, field.signs) == NEGATIVE else 1
        result.append(sp.Add(*(sign * w * h for w, h in zip(weights, candidates))))
    return result


@remembered
def conserved_totals(field: VectorField) -> list[sp.Expr]:
    """A basis of the linear first integrals, with non-negative weights where adding two of them gives that."""
    totals = _combinations(field, list(field.states))

    def mixed(total: sp.Expr) -> int:
        return sum(evident_sign(total.diff(x), field.signs) == NEGATIVE for x in field.states)

    for i, j in ((i, j) for i in range(len(totals)) for j in range(len(totals)) if i != j):
        totals[i] = min(totals[i], totals[i] + totals[j], totals[j] - totals[i], key=mixed)
    return totals


def _factors_in(expression: sp.Expr, x: sp.Symbol, states: tuple[sp.Symbol, ...]) -> list[sp.Expr]:
    bases = (f.as_base_exp()[0] for f in sp.Mul.make_args(expression))
    return [b for b in bases if b.free_symbols & set(states) == {x} and b.is_polynomial(x)]


@remembered
def first_integrals(field: VectorField) -> list[sp.Expr]:
    """The integrals found, the conserved totals first. An empty list does not prove that there is none."""
    states, totals = field.states, conserved_totals(field)
    if len(regimes(field)) > 1 or len(states) == 1 or len(totals) >= len(states) - 1:
        return totals
    rates = [normal_form(f, field.signs) for f in field.rhs.values()]
    candidates = [*states, *(sp.log(x) for x in states)]
    if len(states) == 2:
        factors = dict.fromkeys(f for rate in rates for x in states for f in _factors_in(rate, x, states))
        candidates += [sp.log(f) for f in factors if f not in states]
        candidates += [*(1 / f for f in factors), *(x**k for x in states for k in (2, 3, 4))]
        candidates += [states[0] ** i * states[1] ** j for i, j in ((1, 1), (2, 1), (1, 2))]
    elif len(states) <= 4:
        candidates += [x**2 for x in states] + [x * y for x, y in combinations(states, 2) if not totals]
    try:
        with budget.step(share=0.3):
            found = [h for h in _combinations(field, candidates) if not _is_linear(h, states)]
            return totals + (found or _separable(field, rates))
    except budget.OutOfBudget:
        return totals


def _is_linear(h: sp.Expr, states: tuple[sp.Symbol, ...]) -> bool:
    return not any(h.diff(x).has(*states) for x in states)


def _separable(field: VectorField, rates: list[sp.Expr]) -> list[sp.Expr]:
    """For x' = f(x) g(y) and y' = h(x) k(y): the integral of h/f less that of g/k, left as integrals."""
    if len(rates) != 2 or 0 in rates:
        return []
    x, y = field.states
    (f, g), (h, k) = (rate.as_independent(y, as_Add=False) for rate in rates)
    return [] if g.has(x) or k.has(x) else [sp.Integral(h / f, x) - sp.Integral(g / k, y)]


def regular_integral(field: VectorField, coordinates: dict[sp.Symbol, sp.Expr], region: Region) -> sp.Expr | None:
    """A first integral that is analytic and not constant near the point, for everything in the region.

    Such a point is not asymptotically stable, and in the plane a linear centre is then a true centre.
    """
    for h in first_integrals(field):
        slopes = [normal_form(h.diff(x), field.signs) for x in field.states]
        poles = [p.base for slope in slopes for p in slope.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)]
        poles += [call.args[0] for slope in slopes for call in slope.atoms(sp.log)]
        scales = [slope.as_independent(*field.states, as_Add=False) for slope in slopes if slope != 0]
        if any(slope.atoms(sp.core.function.AppliedUndef) for slope in slopes):
            continue
        # A slope is not the zero function if its constant factor and some coefficient of each other factor are not.
        varies = sp.Or(*(relation(scale * _a_coefficient(shape, field), NONZERO) for scale, shape in scales))
        analytic = sp.And(*(relation(p.xreplace(coordinates), NONZERO) for p in poles))
        if region.prove(analytic & varies, 4 * QUICK):
            return h
    return None


def _a_coefficient(shape: sp.Expr, field: VectorField) -> sp.Expr:
    top = sp.fraction(shape)[0]
    if not top.is_polynomial(*field.states):
        return top.xreplace({x: sp.Rational(2 + i, 7) for i, x in enumerate(field.states)})
    return min(sp.Poly(top, *field.states).coeffs(), key=lambda c: c.count_ops())


@remembered
def reduced(field: VectorField) -> VectorField:
    """The field on a level set of its conserved totals. Each total is a new parameter, and replaces one state."""
    result = field
    for k, total in enumerate(conserved_totals(field), 1):
        total = total.xreplace(result.memo.get("eliminated", {}))
        weights = {x: w for x in result.states if (w := normal_form(total.diff(x))) != 0}
        x = next((x for x in reversed(weights) if not evident_sign(weights[x], field.signs) & ZERO), None)
        if x is None or len(result.states) == 1:
            break
        name = total_names(field)[k - 1]
        value = normal_form(x - (total - name) / weights[x])
        previous = result
        inside = [relation(value, NONNEGATIVE)] if field.signs[x] == NONNEGATIVE else []
        rhs = {y: f.xreplace({x: value}) for y, f in result.rhs.items() if y != x}
        result = result.derived(rhs, [*(c.xreplace({x: value}) for c in result.assumptions), *inside])
        result.memo["eliminated"] = {
            y: v.xreplace({x: value}) for y, v in previous.memo.get("eliminated", {}).items()
        } | {x: value}
        if name in result.signs and evident_sign(conserved_totals(field)[k - 1], field.signs) & NEGATIVE:
            result.signs[name] = ANY
    return result


def total_names(field: VectorField) -> list[sp.Symbol]:
    count = len(conserved_totals(field))
    if count == 1:
        return [field.fresh("N" if "N" not in field.names else "N_total")]
    return [field.fresh(f"N_{k + 1}") for k in range(count)]
