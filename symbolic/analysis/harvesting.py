"""The sustainable yield of a harvest, its maximum, and the levels at which species are lost."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import shortened
from ..algebra.kernels import normal_form, substitute
from ..algebra.region import QUICK, Region
from ..algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, relation
from ..errors import InputError
from .equilibria import equilibria
from .equilibrium import Equilibrium
from .field import VectorField, per_capacity
from .relations import eliminate, solved_for


@dataclass(frozen=True)
class Yield:
    """The harvest at one equilibrium, as a function of `parameter`.

    `best` is the level with the greatest yield, `maximum`, under `condition`. If the maximum is not `attained`, the
    yield rises until the equilibrium is lost. `losses` gives the level at which each state reaches zero, and
    `collapse` those at which the equilibrium meets another and both vanish.
    """

    equilibrium: Equilibrium
    parameter: sp.Symbol
    value: sp.Expr
    losses: dict[sp.Symbol, list[sp.Expr]]
    collapse: list[sp.Expr]
    best: sp.Expr | None = None
    maximum: sp.Expr | None = None
    condition: sp.Basic = sp.true
    attained: bool = True


def removal(field: VectorField, parameter: sp.Symbol) -> sp.Expr:
    """What the parameter takes from all states together: the field without it, less the field with it."""
    taken = sp.Add(*(f.xreplace({parameter: sp.S.Zero}) - f for f in field.rhs.values()))
    return sp.S.Zero if taken.has(sp.nan, sp.zoo) else normal_form(taken, field.signs)


def yields(field: VectorField, parameter: sp.Symbol) -> list[Yield]:
    found = [e for e in equilibria(field) if not e.dimension]
    if found and all(removal(e.field, parameter) == 0 for e in found):
        raise InputError(
            f"{parameter} removes nothing from the model, so it is no harvest. Name the effort or the quota."
        )
    with field.step():
        results = [(e, substitute(removal(e.field, parameter), e.coordinates)) for e in found]
        return [_yield(e, parameter, taken) for e, taken in results if taken != 0]


def _levels(e: Equilibrium, quantity: sp.Expr, p: sp.Symbol, closure: Region) -> list[sp.Expr]:
    eliminated = eliminate(quantity, e) if e.solution.unknowns else e.expand(quantity)
    values = solved_for(eliminated, p, e.field.signs) if eliminated is not None else []
    on = closure.where(relation(quantity, ZERO))
    return [
        per_capacity(v) for v in dict.fromkeys(values) if on.where(relation(p, ZERO, v)).is_empty(QUICK).holds is False
    ]


def _yield(e: Equilibrium, p: sp.Symbol, taken: sp.Expr) -> Yield:
    field, solution = e.field, e.solution
    stars = dict.fromkeys(field.stars.values(), NONNEGATIVE)
    branch = [relation(s, ZERO, v) for s, v in solution.values.items() if s != v] + [
        relation(q, ZERO) for q in solution.equations
    ]
    if e.root:
        branch.append(relation(e.root.side * (2 * e.root.a * e.root.unknown + e.root.b), NONNEGATIVE))
    closure = Region(field.parameter_signs | stars, [*field.admissible.conditions, *branch], stars)
    losses = {
        x: levels
        for x, star in field.stars.items()
        if e.coordinates[x] != 0 and (levels := _levels(e, star, p, closure))
    }
    collapse = (
        _levels(e, solution.equations[0].diff(solution.unknowns[0]), p, closure) if len(solution.equations) == 1 else []
    )
    value = e.expand(taken)
    value = value if solution.unknowns else per_capacity(normal_form(value, field.signs))
    plain = Yield(e, p, value, losses, collapse)
    if value.free_symbols & set(e.unknowns):
        return plain
    slope = normal_form(value.diff(p), field.signs)
    for level in solved_for(slope, p, field.signs):
        # The maximum is global if the yield rises below this level and falls above it.
        if e.region.where(relation(p, NONZERO, level)).prove(relation(slope * (p - level), NEGATIVE), 2 * QUICK):
            condition = shortened(
                substitute(e.polynomial_exists, {p: level}) & relation(level, POSITIVE), field.admissible
            )
            if condition is not sp.false:
                return Yield(
                    e,
                    p,
                    value,
                    losses,
                    collapse,
                    per_capacity(level),
                    normal_form(value.xreplace({p: level})),
                    condition,
                )
    if e.region.prove(relation(slope, POSITIVE), 2 * QUICK):
        for level in [*collapse, *(v for levels in losses.values() for v in levels)]:
            if e.region.prove(relation(p, NONPOSITIVE, level), 2 * QUICK):
                # The bound is the supremum wherever the branch reaches it with no coordinate negative.
                limit = (
                    [relation(substitute(v, {p: level}), NONNEGATIVE) for v in e.point.values()]
                    if not e.unknowns
                    else None
                )
                if limit is None:
                    continue
                condition = shortened(sp.And(*limit, relation(level, POSITIVE)), field.admissible)
                attained = e.region.prove(relation(p, NONZERO, level), QUICK).holds is False
                return Yield(
                    e, p, value, losses, collapse, level, normal_form(value.xreplace({p: level})), condition, attained
                )
    return plain
