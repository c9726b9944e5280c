"""Piecewise fields: the smooth field of each regime, and what happens across each switch."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from ..algebra.kernels import normal_form
from ..algebra.region import every
from ..algebra.signs import RELATIONS, ZERO, relation
from ..errors import InputError
from .field import VectorField, jacobian, remembered

_SWITCHING = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.Heaviside, sp.sign)
_MOST_REGIMES = 64


@dataclass(frozen=True)
class Regime:
    """Where `condition` holds, the field is that of `model`, whose formulas are taken to hold everywhere."""

    condition: sp.Basic
    model: VectorField

    @property
    def confined(self) -> VectorField:
        """The smooth field on its own regime only."""
        key = ("confined", self.condition)
        if key not in self.model.memo:
            self.model.memo[key] = self.model.derived(self.model.rhs, [*self.model.assumptions, self.condition])
        return self.model if self.condition is sp.true else self.model.memo[key]


@dataclass(frozen=True)
class Switch:
    """The boundary `surface` = 0 between two regimes. None means that the question was not decided."""

    surface: sp.Expr
    regimes: tuple[Regime, Regime]
    continuous: bool | None
    smooth: bool | None
    jump: sp.ImmutableMatrix  # Of the field if it is not continuous, else of the Jacobian.


def is_piecewise(field: VectorField) -> bool:
    return any(f.has(*_SWITCHING) for f in field.rhs.values())


def _pieces(e: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
    if isinstance(e, sp.Piecewise):
        return [tuple(pair) for pair in e.args]
    u = e.args[0]
    if isinstance(e, sp.Min | sp.Max):
        rest = e.func(*e.args[1:])
        return [(u, relation(u, RELATIONS["<=" if isinstance(e, sp.Min) else ">="], rest)), (rest, sp.true)]
    above, below = relation(u, RELATIONS[">"]), relation(u, RELATIONS["<"])
    if isinstance(e, sp.Abs):
        return [(-u, below), (u, sp.true)]
    low, middle = (sp.S.Zero, e.args[1]) if isinstance(e, sp.Heaviside) else (sp.S.NegativeOne, sp.S.Zero)
    return [(low, below), (sp.S.One, above), (middle, sp.true)]


@remembered
def regimes(field: VectorField) -> list[Regime]:
    """The regimes that can occur. A smooth field has one, whose condition is true."""
    if not is_piecewise(field):
        return [Regime(sp.true, field)]
    done, pending = [], [(sp.true, sp.Tuple(*field.rhs.values()))]
    while pending:
        condition, rates = pending.pop(0)
        innermost = [e for e in rates.atoms(*_SWITCHING) if not any(a.has(*_SWITCHING) for a in e.args)]
        if not innermost:
            done.append(Regime(condition, _with_parameters(field, dict(zip(field.states, rates)))))
            continue
        choice = min(innermost, key=sp.default_sort_key)
        for value, own in _pieces(choice):
            own = sp.to_nnf(own, simplify=False)
            if not field.domain.where(condition, own).is_empty(0.1):
                pending.append((condition & own, rates.xreplace({choice: value})))
            condition &= sp.to_nnf(~own, simplify=False)
        if not field.domain.where(condition).is_empty(0.1):
            raise InputError(
                f"The cases of {choice} leave out {condition}. Add a case for it, or end with 'otherwise'."
            )
        if len(done) + len(pending) > _MOST_REGIMES:
            raise InputError(f"The model has more than {_MOST_REGIMES} regimes. Analyse them separately.")
    return done


def _with_parameters(field: VectorField, rhs: dict[sp.Symbol, sp.Expr]) -> VectorField:
    model = field.derived(rhs)
    model.parameters, model.signs = field.parameters, dict(field.signs)
    return model


def closure(condition: sp.Basic) -> sp.Basic:
    if condition.is_Relational:
        return relation(condition.lhs, RELATIONS[condition.rel_op] | ZERO, condition.rhs)
    return condition.func(*map(closure, condition.args)) if condition.args else condition


def surfaces(condition: sp.Basic) -> list[sp.Expr]:
    return sorted({r.lhs - r.rhs for r in condition.atoms(sp.Rel)}, key=sp.default_sort_key)


@remembered
def switches(field: VectorField) -> list[Switch]:
    result = []
    for a, b in combinations(regimes(field), 2):
        shared = [s for s in surfaces(a.condition) if s.has(*field.states) and {s, -s} & set(surfaces(b.condition))]
        border = field.domain.where(closure(a.condition), closure(b.condition))
        crossed = [s for s in shared if border.prove(relation(s, ZERO))]
        if len(crossed) != 1 or border.is_empty(0.1):
            continue
        jump = sp.Matrix([b.model.rhs[x] - a.model.rhs[x] for x in field.states])
        continuous = smooth = every(border.prove(relation(entry, ZERO)) for entry in jump).holds
        if continuous:
            jump = jacobian(b.model) - jacobian(a.model)
            smooth = every(border.prove(relation(entry, ZERO)) for entry in jump).holds
        linear = next((x for x in field.states if crossed[0].diff(x).is_Rational and crossed[0].diff(x) != 0), None)
        on_switch = {linear: linear - crossed[0] / crossed[0].diff(linear)} if linear else {}
        jump = jump.xreplace(on_switch).applyfunc(lambda e: e if e.has(sp.zoo, sp.nan) else normal_form(e))
        result.append(Switch(crossed[0], (a, b), continuous, smooth, sp.ImmutableMatrix(jump)))
    return result
