"""Admissible points at which the field is undefined, and whether it tends to zero there."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import sympy as sp

from .. import budget
from ..algebra.kernels import Kernels, normal_form, substitute
from ..algebra.polynomials import Poly, Ratio
from ..algebra.region import QUICK, Region
from ..algebra.ring import Ring, symbols_of
from ..algebra.signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, coefficient_sign, evident_sign, relation
from ..algebra.systems import solve
from .equilibria import equilibria
from .field import VectorField, remembered
from .regimes import regimes

_MOST_FACES = 40


@dataclass(frozen=True)
class SingularSet:
    """Points, given like an equilibrium, at which the field is undefined.

    `tends_to_zero` is None if that was not decided. For a set with free unknowns, False speaks of its points in
    general; those at which the field does tend to zero have entries of their own.
    """

    point: dict[sp.Symbol, sp.Expr]
    unknowns: tuple[sp.Symbol, ...]
    equations: tuple[sp.Expr, ...]
    exists: sp.Basic
    tends_to_zero: bool | None


def poles(field: VectorField) -> list[sp.Expr]:
    """The factors in the states whose vanishing makes the field undefined."""
    bases = [p.base for f in field.rhs.values() for p in f.atoms(sp.Pow) if p.exp.could_extract_minus_sign()]
    bases += [call.args[0] for f in field.rhs.values() for call in f.atoms(sp.log)]
    factors = {f.as_base_exp()[0] for base in bases for f in sp.Mul.make_args(normal_form(base, field.signs))}
    return sorted(
        (f for f in factors if f.has(*field.states) and evident_sign(f, field.signs) & ZERO), key=sp.default_sort_key
    )


@remembered
def singular_sets(field: VectorField) -> list[SingularSet]:
    return [found for regime in regimes(field) for found in _singular_sets(regime.confined)]


def _singular_sets(field: VectorField) -> Iterator[SingularSet]:
    signs = field.signs
    faces: set[frozenset[sp.Symbol]] = set()
    for pole in poles(field):
        for solution in solve([pole], field.states, signs).found:
            point = solution.values
            if not solution.equations and all(v in (0, x) for x, v in point.items()):
                faces.add(frozenset(x for x, v in point.items() if v == 0))
                continue
            exists = sp.And(
                *(relation(v, field.signs[x]) for x, v in point.items()),
                *(substitute(c, point) for c in field.constraints),
            )
            if not Region(
                signs, [*field.admissible.conditions, exists, *(relation(e, ZERO) for e in solution.equations)]
            ).is_empty(QUICK):
                genuine = any(sp.fraction(normal_form(f, field.signs))[1].has(pole, -pole) for f in field.rhs.values())
                yield SingularSet(
                    point, tuple(solution.unknowns), tuple(solution.equations), exists, False if genuine else None
                )
    if faces:
        faces.add(frozenset(field.states))
    while len(faces) < _MOST_FACES and (more := {a | b for a, b in combinations(faces, 2)} - faces):
        faces |= more
    listed: list[dict[sp.Symbol, sp.Expr]] = []
    for face in sorted(faces, key=lambda f: (-len(f), sorted(map(field.states.index, f)))):
        for found in _on_face(field, [x for x in field.states if x in face]):
            if found.point not in listed:
                listed.append(found.point)
                yield found


def _on_face(field: VectorField, zero: list[sp.Symbol]) -> Iterator[SingularSet]:
    free = [x for x in field.states if x not in zero]
    point = {x: sp.S.Zero if x in zero else x for x in field.states}
    inside = sp.And(
        *(relation(point[x], field.signs[x]) for x in free), *(substitute(c, point) for c in field.constraints)
    )
    if inside is sp.false:
        return
    try:
        with budget.step(share=0.2):
            limits = [limit_on_face(field, f, zero) for f in field.rhs.values()]
            unknowns = tuple(free)
            if all(limit == 0 for limit in limits):
                yield SingularSet(point, unknowns, (), inside, True)
                return
            yield SingularSet(
                point, unknowns, (), inside, False if any(x is not None and x != 0 for x in limits) else None
            )
            if not free or any(x is None or x is sp.nan for x in limits):
                return
            # The limits of the vanished states' rates must be zero as well; they enter as constraints.
            rates = dict(zip(field.states, limits))
            extra = [relation(rates[x], ZERO) for x in zero] + [
                substitute(c, dict.fromkeys(zero, sp.S.Zero)) for c in field.assumptions
            ]
            for e in [] if sp.false in extra else equilibria(field.derived({x: rates[x] for x in free}, extra)):
                yield SingularSet(
                    {x: e.point.get(x, sp.S.Zero) for x in field.states}, e.unknowns, e.equations, e.exists, True
                )
    except budget.OutOfBudget:
        yield SingularSet(point, tuple(free), (), inside, None)


def limit_on_face(field: VectorField, rate: sp.Expr, zero: list[sp.Symbol]) -> sp.Expr | None:
    """The limit as the states in `zero` tend to 0 from inside: nan if there is no finite one, None if not decided."""
    total, pending = sp.S.Zero, []
    for term in sp.Add.make_args(rate):
        direct = term.xreplace(dict.fromkeys(zero, sp.S.Zero))
        below = [p.base for p in term.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)] + [
            c.args[0] for c in term.atoms(sp.log)
        ]
        if direct.has(sp.nan, sp.zoo) or any(b.xreplace(dict.fromkeys(zero, sp.S.Zero)) == 0 for b in below):
            pending.append(term)
        else:
            total += direct
    kernels = Kernels(field.signs)
    flat = kernels.flatten(sp.Add(*pending))
    if any(meaning.has(*zero) for meaning in kernels.meaning.values()):
        limit = _separated_limit(field, sp.Add(*pending), zero)
    else:
        ring = Ring([*zero, *symbols_of(flat)])
        limit = _rational_limit(ring, ring.ratio(flat), len(zero), [kernels.signs.get(s, ANY) for s in ring.symbols])
    return None if limit is None else total + kernels.restore(limit)


def _separated_limit(field: VectorField, rate: sp.Expr, zero: list[sp.Symbol]) -> sp.Expr | None:
    """The limit of a sum of products of functions of one state each."""
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(rate)):
        for x in zero:
            term, own = term.as_independent(x, as_Add=False)
            if own.free_symbols & set(field.states) - {x} or field.signs[x] == ANY:
                return None
            positive = {
                s: sp.Dummy(positive=True) for s in own.free_symbols | {x} if s == x or field.signs[s] == POSITIVE
            }
            limit = sp.limit(own.xreplace(positive), positive[x], 0)
            if limit.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.Limit, sp.AccumBounds):
                return None
            term *= limit.xreplace({d: s for s, d in positive.items()})
        total += term
    return total


def _graded(p: Poly, weights: tuple[int, ...]) -> tuple[int, Poly]:
    """The lowest weighted degree of `p` in its first variables, and the terms of that degree."""
    degrees = {m: sum(w * int(k) for w, k in zip(weights, m)) for m in p.monoms()}
    low = min(degrees.values())
    return low, p.context().from_dict({m: c for m, c in p.terms() if degrees[m] == low})


def _rational_limit(ring: Ring, value: Ratio, count: int, signs: list[int]) -> sp.Expr | None:
    """The limit as the first `count` variables tend to zero."""
    if not value:
        return sp.S.Zero
    limit = None
    # Along x_i = c_i * t**w_i the limit is a ratio of lowest terms. All such curves must agree.
    for weights in product((1, 2, 3), repeat=count) if count <= 4 else [(1,) * count]:
        (above, top), (below, bottom) = _graded(value.num, weights), _graded(value.den, weights)
        along = Ratio(top, bottom) if above == below else ring.constant(0)
        if above < below or any(v < count for v in along.variables()) or (limit is not None and limit - along):
            return sp.nan
        limit = along
    assert limit is not None
    rest = value - limit
    if rest and coefficient_sign(rest.den, signs) == ANY:
        return None
    # Each term above is o(1) times a term below, or times the geometric mean of two.
    solid = [
        m[:count]
        for m in rest.den.monoms()
        if all(signs[v] in (POSITIVE, NEGATIVE, NONZERO) for v, k in enumerate(m) if k and v >= count)
    ]
    means = {tuple(a + b for a, b in zip(m, n)) for m in solid for n in solid}
    for monomial in rest.num.monoms():
        doubled = tuple(2 * k for k in monomial[:count])
        if not any(doubled != mean and all(a >= b for a, b in zip(doubled, mean)) for mean in means):
            return None
    return ring.factored(limit)


def directional_derivative(
    field: VectorField, point: dict[sp.Symbol, sp.Expr], rate: sp.Expr
) -> tuple[sp.Expr, list[sp.Symbol]] | None:
    """The one-sided derivative of a rate along a direction c, and the symbols of c. None if it was not found.

    A differentiable field has one that is linear in c. The result is nan if it is infinite.
    """
    t, direction = sp.Dummy("t"), [field.fresh(f"c_{k + 1}") for k in range(len(field.states))]
    moved = rate.xreplace({x: point[x] + t * c for x, c in zip(field.states, direction)})
    kernels = Kernels(field.signs)
    flat = kernels.flatten(moved)
    if any(meaning.has(t) for meaning in kernels.meaning.values()):
        return None
    ring = Ring([t, *symbols_of(flat)])
    value = ring.ratio(flat)
    try:
        start = value.substitute({0: ring.constant(0)})
        slope = value.derivative(0).substitute({0: ring.constant(0)})
    except ZeroDivisionError:
        return sp.nan, direction
    return (
        sp.nan
        if any(ring.symbols[v] in direction for v in start.variables())
        else kernels.restore(ring.factored(slope))
    ), direction
