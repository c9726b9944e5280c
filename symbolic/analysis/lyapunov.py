"""Global stability by a Lyapunov function and LaSalle's invariance principle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from ..algebra.kernels import coefficients_in, normal_form, substitute
from ..algebra.matrices import determinant
from ..algebra.region import Decision, Region, every
from ..algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, evident_sign, relation
from .bounds import faces
from .field import VectorField
from .regimes import is_piecewise
from .singular import poles
from .terms import balancing_weights

_EFFORT = 0.2


@dataclass(frozen=True)
class Lyapunov:
    """A function, its derivative along solutions, and the hypotheses of LaSalle's theorem.

    The domain has the states that are positive at the point positive, and the others non-negative. States in
    `followers` are left out of the function: each decays linearly to what the others dictate.
    """

    function: sp.Expr
    derivative: sp.Expr
    hypotheses: dict[str, Decision]
    followers: tuple[sp.Symbol, ...] = ()

    @property
    def proves_global_stability(self) -> bool:
        return all(self.hypotheses.values())


def followers(field: VectorField) -> list[sp.Symbol]:
    """States that act on no other and lose a fixed share of themselves."""
    return [
        x
        for x, f in field.rhs.items()
        if not any(g.has(x) for y, g in field.rhs.items() if y != x)
        and not (slope := f.diff(x)).has(*field.states)
        and evident_sign(slope, field.signs) == NEGATIVE
        and f.has(*(y for y in field.states if y != x))
    ]


def check_lyapunov(
    field: VectorField, at: Mapping[sp.Symbol, sp.Expr], region: Region, function: sp.Expr, effort: float = 1.0
) -> Lyapunov:
    """Test each hypothesis for the equilibrium `at`, whose symbols range over `region`."""
    passive = tuple(x for x in followers(field) if not function.has(x))
    active = [x for x in field.states if x not in passive]
    signs = {x: ANY if field.signs[x] == ANY else NONNEGATIVE if at[x] == 0 else POSITIVE for x in active}
    domain = Region(region.signs | signs, [*region.conditions, *field.constraints], region.dependent)
    derivative = field.rate_of(function)
    hypotheses = {"decreasing": domain.prove(relation(derivative, NONPOSITIVE), effort, tidy=effort >= 1)}
    if hypotheses["decreasing"]:
        hypotheses["definite"] = _definite(function, active, at, domain, effort)
        hypotheses["proper"] = _proper(function, active, signs, domain)
        hypotheses["invariant"] = _invariant(field, function, signs, domain)
        hypotheses["lasalle"] = _lasalle(field, active, at, domain.where(relation(derivative, ZERO)), effort)
    return Lyapunov(function, derivative, hypotheses, passive)


def _slopes(function: sp.Expr, states: list[sp.Symbol]) -> dict[sp.Symbol, sp.Expr] | None:
    """The partial derivatives, if the function is a sum of functions of one state each."""
    slopes = {x: normal_form(function.diff(x)) for x in states}
    return slopes if all(slope.free_symbols & set(states) <= {x} for x, slope in slopes.items()) else None


def _definite(
    function: sp.Expr, states: list[sp.Symbol], at: Mapping[sp.Symbol, sp.Expr], domain: Region, effort: float
) -> Decision:
    if slopes := _slopes(function, states):
        away = (
            domain.where(relation(x, NONZERO, at[x])).prove(relation(s * (x - at[x]), POSITIVE), effort)
            for x, s in slopes.items()
        )
        if decision := every(away):
            return decision
    elsewhere = domain.where(sp.Or(*(relation(x, NONZERO, at[x]) for x in states)))
    return elsewhere.prove(relation(function, POSITIVE, substitute(function, at)), effort, tidy=True)


def _proper(function: sp.Expr, states: list[sp.Symbol], signs: dict[sp.Symbol, int], domain: Region) -> Decision:
    """That the sublevel sets are bounded, given that the function is definite."""
    unknown = Decision(None, reason="it was not shown that the function grows without bound")
    slopes = _slopes(function, states)
    if slopes is None:
        hessian = sp.hessian(function, states)
        if hessian.has(*states):
            return unknown
        minors = (determinant(hessian[:k, :k]) for k in range(1, len(states) + 1))
        return every(domain.prove(relation(m, POSITIVE), _EFFORT) for m in minors) or unknown
    for x, slope in slopes.items():
        top, bottom = (coefficients_in(part, x) for part in sp.fraction(slope))
        if (
            top is None
            or bottom is None
            or len(top) < len(bottom) - 1
            or not domain.prove(relation(top[0], NONZERO), _EFFORT)
        ):
            return unknown
    return Decision(True, "signs")


def _invariant(field: VectorField, function: sp.Expr, signs: dict[sp.Symbol, int], domain: Region) -> Decision:
    """That solutions stay in the domain, with field and function smooth wherever they can go or tend to."""
    unknown = Decision(None, reason="it was not shown that solutions stay where the field and the function are smooth")
    if is_piecewise(field) or any(
        not p.exp.is_Integer and p.has(*field.states) for f in field.rhs.values() for p in f.atoms(sp.Pow)
    ):
        return unknown
    # A state is kept away from zero if the function is infinite there. Otherwise the closed face must be harmless.
    repelled = [
        x
        for x, sign in signs.items()
        if sign == POSITIVE and (sp.fraction(normal_form(function.diff(x)))[1]).xreplace({x: sp.S.Zero}) == 0
    ]
    closed = Region(
        domain.signs | {x: NONNEGATIVE for x, s in signs.items() if s == POSITIVE and x not in repelled},
        domain.conditions,
    )
    below = [*poles(field), *(sp.fraction(normal_form(function.diff(x)))[1] for x in signs)]
    inward = [face.inward for face in faces(field) if face.state in signs and face.state not in repelled]
    # With an open face that is not repelling, the inequalities must hold up to it for LaSalle's theorem to apply.
    touching = [face for face in faces(field) if signs.get(face.state) == POSITIVE and face.state not in repelled]
    entering = [
        closed.prove(relation(face.rate, POSITIVE), _EFFORT) if face.rate is not None else unknown for face in touching
    ]
    return every([*inward, *entering, *(closed.prove(relation(p, NONZERO), _EFFORT) for p in below)]) or unknown


def _lasalle(
    field: VectorField, states: list[sp.Symbol], at: Mapping[sp.Symbol, sp.Expr], level: Region, effort: float
) -> Decision:
    """That no solution but the point stays where the derivative vanishes. A state pinned there has rate zero."""
    pinned: dict[sp.Symbol, Decision] = {}
    while len(pinned) < len(states):
        new = {
            x: d
            for x in states
            if x not in pinned and (d := level.prove(relation(x, ZERO, at[x]), min(effort, _EFFORT)))
        }
        if not new:
            return Decision(
                None, reason="it was not shown that only the equilibrium stays where the derivative vanishes"
            )
        pinned |= new
        level = level.where(*(c for x in new for c in (relation(x, ZERO, at[x]), relation(field.rhs[x], ZERO))))
    return every(pinned.values())


def _candidates(field: VectorField, at: Mapping[sp.Symbol, sp.Expr]) -> Iterator[sp.Expr]:
    states = [x for x in field.states if x not in followers(field)]
    volterra = [x if at[x] == 0 else x - at[x] - at[x] * sp.log(x / at[x]) for x in states]
    squares = [(x - at[x]) ** 2 / 2 for x in states]
    for parts in [squares] if ANY in map(field.signs.get, states) else [volterra]:
        rates = [part.diff(x) * field.rhs[x] for part, x in zip(parts, states)]
        saturated = [normal_form(w) for w in balancing_weights(rates, field.states, linear_too=True)]
        options = [saturated, [sp.S.One] * len(states)]
        if len(states) == 2 and 0 not in (at[x] for x in states) and parts is volterra:
            x, y = states
            gain, loss = (normal_form((field.rhs[u] / u).diff(v)) for u, v in ((y, x), (x, y)))
            if gain != 0:
                options.insert(1, [sp.S.One, normal_form(substitute(-loss / gain, {x: at[x], y: at[y]}))])
        for weights in dict.fromkeys(map(tuple, options)):
            yield sp.Add(*(w * part for w, part in zip(weights, parts)), evaluate=False)  # One term to each state.


def find_lyapunov(field: VectorField, at: Mapping[sp.Symbol, sp.Expr], region: Region) -> Lyapunov | None:
    """A Volterra-type sum, or a sum of squares for real states, that proves global stability on the region."""
    for function in _candidates(field, at) if not is_piecewise(field) else []:
        if (found := check_lyapunov(field, at, region, function, _EFFORT)).proves_global_stability:
            return found
    return None
