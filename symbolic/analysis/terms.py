"""A rate as a sum of flows, each a constant times a shape in the states."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from ..algebra.kernels import normal_form
from ..algebra.signs import NEGATIVE, POSITIVE, evident_sign


def flows(rate: sp.Expr, states: Sequence[sp.Symbol]) -> list[tuple[sp.Expr, sp.Expr]]:
    """The (constant, shape) pairs, with products distributed over sums that hold a state and no others."""
    result = []
    for term in sp.Add.make_args(rate):
        factors = sp.Mul.make_args(term)
        total = next((f for f in factors if f.is_Add and f.has(*states)), None)
        if total is None:
            result.append(term.as_independent(*states, as_Add=False))
        else:
            rest = sp.Mul(*(f for f in factors if f is not total))
            result += [flow for part in total.args for flow in flows(rest * part, states)]
    return [(constant, shape) for constant, shape in result if constant != 0]


def is_gain(constant: sp.Expr) -> bool:
    """Whether a flow's constant is meant to be positive. A share such as 1 - p is, and so is a sum of rates."""
    positive = True
    for factor in sp.Mul.make_args(constant):
        base, exponent = factor.as_base_exp()
        terms = sp.Add.make_args(base)
        deciding = [t for t in terms if t.is_Rational] or terms
        if all(t.as_coeff_Mul()[0] < 0 for t in deciding) and exponent.is_odd:
            positive = not positive
    return positive


def by_shape(rate: sp.Expr, states: Sequence[sp.Symbol]) -> dict[sp.Expr, sp.Expr]:
    result: dict[sp.Expr, sp.Expr] = {}
    for constant, shape in flows(rate, states):
        result[shape] = result.get(shape, 0) + constant
    return {shape: constant for shape, constant in result.items() if constant != 0}


def has_total(rates: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether some rate is divided by a sum of several states."""
    bases = (p.base for f in rates.values() for p in f.atoms(sp.Pow) if p.exp.is_negative)
    return any(len(base.free_symbols & rates.keys()) > 1 for base in bases)


def invaders(rates: Mapping[sp.Symbol, sp.Expr]) -> list[sp.Symbol]:
    """The states that drive an interaction and have no inflow of their own, such as the infectious."""
    tables = {x: by_shape(rate, list(rates)) for x, rate in rates.items()}
    factors = {f for table in tables.values() for shape in table if shape.is_Mul for f in shape.args}
    return [x for x in rates if x in factors and sp.S.One not in tables[x]]


def with_balances(rates: Mapping[sp.Symbol, sp.Expr], signs: Mapping[sp.Symbol, int]) -> list[sp.Expr]:
    """Equations with the same zeros as the rates, where a rate gives way to a linear sum that it is part of.

    This is the step of adding the equations, by which an infection term with a total below it cancels. A rate that
    has its own state as a factor is kept, since splitting on that factor is better still.
    """
    states = list(rates)
    tables = {x: by_shape(rate, states) for x, rate in rates.items()}
    result = dict(rates)
    pivots: list[tuple[sp.Expr, dict[sp.Expr, sp.Expr]]] = []
    for x in sorted(states, key=lambda x: (not all(shape.has(x) for shape in tables[x]), -states.index(x))):
        row = tables[x]
        for shape, pivot in pivots:
            if scale := row.get(shape, 0) / pivot[shape]:
                combined = {s: normal_form(sp.S(row.get(s, 0) - scale * pivot.get(s, 0))) for s in row | pivot}
                row = {s: c for s, c in combined.items() if c != 0}
        curved = [shape for shape in row if shape != 1 and shape not in states]
        if not curved and not all(shape.has(x) for shape in tables[x]):
            result[x] = sp.Add(*(c * shape for shape, c in row.items()))
        pivots += [(shape, row) for shape in curved if evident_sign(row[shape], signs) in (POSITIVE, NEGATIVE)][:1]
    return list(result.values())


def balancing_weights(rates: Sequence[sp.Expr], states: Sequence[sp.Symbol], linear_too: bool = False) -> list[sp.Expr]:
    """Positive weights under which flows that leave one rate and enter another cancel, as far as a tree of them can."""
    tables = [by_shape(rate, states) for rate in rates]
    shapes = sorted(
        {s for table in tables for s in table if s != 1 and (linear_too or s not in states)}, key=sp.default_sort_key
    )
    shapes.sort(key=lambda s: s in states)
    links = [
        (i, j, -tables[i][shape] / tables[j][shape])
        for shape in shapes
        for i in range(len(rates))
        for j in range(len(rates))
        if shape in tables[i] and shape in tables[j]
        and is_gain(tables[i][shape]) != is_gain(tables[j][shape])
    ]  # fmt: skip
    weights: dict[int, sp.Expr] = {}
    while len(weights) < len(rates):
        link = next(((i, j, ratio) for i, j, ratio in links if i in weights and j not in weights), None)
        if link:
            weights[link[1]] = weights[link[0]] * link[2]
        else:
            weights[next(i for i in range(len(rates)) if i not in weights)] = sp.S.One
    return [weights[i] for i in range(len(rates))]
