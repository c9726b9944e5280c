"""Positivity and boundedness of solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp

from ..algebra.conditions import shortened
from ..algebra.kernels import normal_form, substitute
from ..algebra.region import QUICK, Decision, Region, every
from ..algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, evident_sign, relation
from .field import VectorField, remembered
from .regimes import regimes
from .singular import limit_on_face
from .terms import balancing_weights, by_shape, is_gain

Estimate = Callable[[VectorField, sp.Expr], dict[sp.Expr, sp.Expr]]  # By shape, a function nowhere below a rate.


@dataclass(frozen=True)
class Face:
    """The rate of a state where that state is zero, and whether it is never negative there."""

    state: sp.Symbol
    rate: sp.Expr | None
    inward: Decision


@dataclass(frozen=True)
class Bound:
    """Under `condition`, total' + rate*total <= constant, so in the limit total <= constant/rate."""

    total: sp.Expr
    rate: sp.Symbol
    constant: sp.Expr
    rate_limits: tuple[sp.Expr, ...]  # Any positive rate up to the least of these will do.
    condition: sp.Basic


def faces(field: VectorField, given: sp.Basic = sp.true) -> Iterator[Face]:
    """By Nagumo's theorem the non-negative orthant is invariant if and only if every face is `inward`."""
    for regime in regimes(field):
        model = regime.confined
        for x in (x for x in field.states if field.signs[x] != ANY):
            signs = {s: sign for s, sign in field.signs.items() if s != x}
            region = Region(signs, [substitute(c, {x: sp.S.Zero}) for c in (*model.assumptions, given)])
            if regime.condition is not sp.true and region.is_empty(QUICK):
                continue
            rate = limit_on_face(model, model.rhs[x], [x])
            if rate is None or rate.has(sp.nan):
                yield Face(x, None, Decision(None, reason="the rate has no known limit on this face"))
            else:
                yield Face(x, rate, region.prove(relation(rate, NONNEGATIVE), 0.2, tidy=True))


@remembered
def orthant_invariance(field: VectorField) -> Decision:
    return every(face.inward for face in faces(field)).exported()


@remembered
def ultimate_bound(field: VectorField) -> Bound | None:
    """A weighted sum of all the states that obeys a linear differential inequality, if one is found."""
    if ANY in (field.signs[x] for x in field.states):
        return None
    found: list[Bound] = []
    for estimate, regime in product((_as_it_is, _majorant), regimes(field)):
        rates = list(regime.model.rhs.values())
        balanced = balancing_weights(rates, field.states)
        options = [balanced, [sp.S.One] * len(rates), _cautious_weights(regime.model)]
        for weights in dict.fromkeys(map(tuple, [*options, _discounted(regime.model, balanced)])):
            tidied = [normal_form(w, field.signs) for w in weights]
            if all(field.admissible.sign(w) == POSITIVE for w in tidied):
                found += filter(None, [_bound(field, regime.model, tidied, estimate)])
                if found and found[-1].condition is sp.true:
                    return found[-1]
    return next(iter(found), None)


def _cautious_weights(field: VectorField) -> list[sp.Expr]:
    """Weights small enough that each consumer gains no more than any one of its sources loses."""
    tables = [by_shape(rate, field.states) for rate in field.rhs.values()]
    weights: list[sp.Expr] = []
    for j, table in enumerate(tables):
        gains = [s for s, c in table.items() if s != 1 and s not in field.states and is_gain(c)]
        ratios = [
            -table[s] / (weights[i] * tables[i][s])
            for s in gains
            for i in range(j)
            if not is_gain(tables[i].get(s, sp.S.One))
        ]
        weights.append(1 / sp.Add(*ratios) if ratios else sp.S.One)
    return weights


def _discounted(field: VectorField, balanced: list[sp.Expr]) -> list[sp.Expr]:
    """Weights under which a product that costs its source nothing, such as free virus, takes half its source's loss."""
    states, weights = field.states, dict(zip(field.states, balanced))
    for x, rate in field.rhs.items():
        gains = {s: c for s, c in by_shape(rate, states).items() if is_gain(c)}
        if gains and all(s in states and s != x for s in gains):
            others = sp.Add(*(w * y for y, w in weights.items() if y != x))
            net = _as_it_is(field, field.rate_of(others))
            losses = {s: -sp.S(net.get(s, 0)) for s in gains}
            spare = (sp.expand(losses[s] - weights[x] * c) for s, c in gains.items())
            free = any(evident_sign(e, field.signs) != POSITIVE for e in spare)
            if free and all(evident_sign(loss, field.signs) == POSITIVE for loss in losses.values()):
                weights[x] = 1 / sp.Add(*(2 * c / losses[s] for s, c in gains.items()))
    return list(weights.values())


def _bound(field: VectorField, model: VectorField, weights: list[sp.Expr], estimate: Estimate) -> Bound | None:
    states, admissible = field.states, field.admissible
    total, eta = sp.Add(*(w * x for w, x in zip(weights, states))), field.fresh("eta")
    table = estimate(field, model.rate_of(total))
    conditions = []
    for shape, c in list(table.items()):
        if shape == 1 or shape in states or admissible.prove(relation(c, NONPOSITIVE), QUICK):
            continue
        if (ceiling := _ceiling(field, shape)) and evident_sign(c, field.signs) == POSITIVE:
            table[ceiling[1]] = table.get(ceiling[1], 0) + c * ceiling[0]
        elif admissible.prove(relation(c, POSITIVE), QUICK):
            return None
        else:
            conditions.append(relation(c, NONPOSITIVE))
    constant, squares, limits = table.get(sp.S.One, sp.S.Zero), sp.S.Zero, []
    for x, w in zip(states, weights):
        growth, crowding = sp.S(table.get(x, 0)), -sp.S(table.get(x**2, 0))
        if evident_sign(crowding, field.signs) == POSITIVE and evident_sign(growth, field.signs) != NEGATIVE:
            constant += (growth + eta * w) ** 2 / (4 * crowding)
            squares += crowding * (x - (growth + eta * w) / (2 * crowding)) ** 2
        elif growth == 0 and evident_sign(crowding, field.signs) != POSITIVE:
            return None
        else:
            limits.append(normal_form(-growth / w, field.signs))
            conditions.append(relation(limits[-1], POSITIVE))
    condition = shortened(sp.And(*conditions), admissible)
    if condition is sp.false:
        return None
    # The construction only proposes. What is left after completing the squares is proved non-negative in each regime.
    given = [condition, *(relation(eta, NONPOSITIVE, limit) for limit in limits)]
    for regime in regimes(field):
        region = Region(field.signs | {eta: POSITIVE}, [*regime.confined.assumptions, *given])
        slack = by_shape(
            constant
            - sp.Add(*(c * shape for shape, c in estimate(field, regime.model.rate_of(total)).items()))
            - eta * total
            - squares.replace(lambda e: e.is_Pow and e.exp == 2 and e.has(*states), sp.expand),
            states,
        )
        parts = [relation(c * shape, NONNEGATIVE) for shape, c in slack.items()]
        whole = relation(sp.Add(*(c * shape for shape, c in slack.items())), NONNEGATIVE)
        if not (all(region.prove(part, QUICK) for part in parts) or region.prove(whole, 4 * QUICK)):
            return None
    return Bound(total, eta, constant, tuple(dict.fromkeys(limits)), condition)


def _as_it_is(field: VectorField, rate: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    return {shape: normal_form(c, field.signs) for shape, c in by_shape(rate, field.states).items()}


def _majorant(field: VectorField, rate: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """An estimate in which Allee, Smith, Gompertz and Leslie-Gower growth look logistic or linear."""
    states, terms = field.states, []
    for shape, c in by_shape(rate, states).items():
        own = [x for x in states if shape.has(x)]
        top, bottom = sp.fraction(shape)
        if len(own) == 1 and isinstance(log := shape / own[0], sp.log):
            # log(u) <= u - 1, and -log(u) <= 1/u - 1.
            power = {POSITIVE: 1, NEGATIVE: -1}.get(evident_sign(c, field.signs))
            shape = shape if power is None else power * own[0] * (log.args[0] ** power - 1)
        elif len(own) == 1 and bottom != 1 and top.is_polynomial(*own) and bottom.is_polynomial(*own):
            if sp.degree(top, *own) > sp.degree(bottom, *own):
                quotient, remainder = sp.div(top, bottom, *own)
                shape = quotient + remainder / bottom
        terms.append(c * shape)
    table = _as_it_is(field, sp.Add(*terms))
    for shape, x in product(list(table), states):
        capacity, c, growth = x**2 / shape, -table.get(shape, sp.S.Zero), sp.S(table.get(x, 0))
        if capacity.has(*states) and not capacity.has(x) and capacity.is_polynomial(*states):
            if evident_sign(c, field.signs) == POSITIVE and not evident_sign(capacity, field.signs) & NEGATIVE:
                # Leslie-Gower crowding lies below its tangent: -c*x^2/u <= -2*g*x + g^2*u/c.
                tangent = c * shape - 2 * growth * x + growth**2 * capacity / c
                table = _as_it_is(field, sp.Add(tangent, *(k * s for s, k in table.items())))
    for x in states:
        d, c = -sp.S(table.get(x**3, 0)), sp.S(table.get(x**2, 0))
        if evident_sign(d, field.signs) == POSITIVE and evident_sign(c, field.signs) != NEGATIVE:
            # For any q, the two sides of c*x^2 - d*x^3 <= (c + q)^2*x/(4*d) - q*x^2 differ by x times a square.
            # The first choices keep the formula's units right.
            gains = sp.Add(*(t for t in sp.Add.make_args(sp.expand(c)) if is_gain(t)))
            mean = sp.powdenest(sp.sqrt(d * table.get(x, 0)), force=True)
            q = next(q for q in (c, gains, mean, d) if evident_sign(q, field.signs) == POSITIVE)
            table[x], table[x**2] = normal_form(table.get(x, 0) + (c + q) ** 2 / (4 * d), field.signs), -q
            del table[x**3]
    return {shape: c for shape, c in table.items() if c != 0}


def _ceiling(field: VectorField, shape: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """A constant c and a unit u, 1 or a state, with shape <= c*u, for a saturating shape such as x*y/(a + y)."""
    for unit in (sp.S.One, *(x for x in field.states if shape.has(x))):
        ratio = shape / unit
        inside = [x for x in field.states if ratio.has(x)]
        for x in inside:
            others = dict.fromkeys(inside, sp.S.Zero)
            for candidate in (ratio.xreplace(others), normal_form(ratio.xreplace({x: 1 / x})).xreplace(others)):
                usable = not candidate.has(sp.nan, sp.zoo) and evident_sign(candidate, field.signs) == POSITIVE
                if usable and field.domain.prove(relation(ratio, NONPOSITIVE, candidate), QUICK):
                    return candidate, unit
    return None
