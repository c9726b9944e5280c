"""The points that a claim speaks of, each with the region of parameters over which it is judged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ..algebra import reals
from ..algebra.kernels import UNSPECIFIED, normal_form, substitute
from ..algebra.region import Decision, Region, SinglePoint, every
from ..algebra.ring import size
from ..algebra.signs import ANY, NONZERO, POSITIVE, ZERO, relation
from ..algebra.systems import at_values
from ..analysis.equilibria import equilibria
from ..analysis.equilibrium import Equilibrium
from ..analysis.field import VectorField
from ..analysis.linearisation import Linearisation, NoJacobian
from ..analysis.regimes import Regime, surfaces
from ..analysis.singular import limit_on_face, poles
from ..errors import InputError
from . import placeholders


@dataclass
class Site:
    """A point of a smooth field. With no `at` it is a general point, whose coordinates are the states.

    `rest` says whether it is an equilibrium on all of the region. At a `singular` point the field is only a limit.
    """

    field: VectorField
    coordinates: dict[sp.Symbol, sp.Expr]
    region: Region
    rest: Decision = Decision(None)
    explicit: dict[sp.Symbol, sp.Expr] | None = None
    regime: sp.Basic = sp.true
    singular: bool = False
    equilibrium: Equilibrium | None = None
    premise: sp.ImmutableMatrix | None = None  # A matrix to take for the Jacobian, to test the paper's own next step.

    @cached_property
    def linear(self) -> Linearisation:
        if self.singular and self.premise is None:
            raise NoJacobian
        if self.equilibrium is not None and self.premise is None:
            return self.equilibrium.linearisation
        result = Linearisation(self.field, self.coordinates, self.region, self.explicit, bool(self.rest))
        if self.premise is not None:
            vars(result).update(plain=self.premise, relative=self.premise, matrix=self.premise)
        return result

    @cached_property
    def smooth(self) -> Site:
        """The site off the switches, where its regime's derivatives are those of the whole field."""
        borders = [
            relation(substitute(s, self.coordinates), NONZERO)
            for s in surfaces(self.regime)
            if s.has(*self.field.states)
        ]
        return replace(self, region=self.region.where(*borders)) if borders else self

    def fill(self, statement: sp.Basic) -> sp.Basic:
        """The statement at this point, with its placeholders derived. Raises NoJacobian and ZeroDivisionError."""
        rates = {call: self.field.rate_of(call.args[0]) for call in statement.atoms(placeholders.RATE)}
        while rates:
            inner = {call: value for call, value in rates.items() if not call.args[0].has(placeholders.RATE)}
            statement = substitute(statement, inner)
            rates = {call: self.field.rate_of(call.args[0]) for call in statement.atoms(placeholders.RATE)}
        values = {x: value for x, value in self.coordinates.items() if x != value}
        for symbol in statement.free_symbols:
            if place := placeholders.indices(symbol):
                values[symbol] = self.linear.matrix[place] if len(place) == 2 else self.linear.coefficients[place[0]]
        return _at(statement, values, self.field)

    def written_out(self, expression: sp.Basic) -> sp.Basic:
        return substitute(expression, self.explicit or {})

    @property
    def point(self) -> dict[sp.Symbol, sp.Expr]:
        return {x: self.written_out(value) for x, value in self.coordinates.items()}


def _at(statement: sp.Basic, values: dict[sp.Symbol, sp.Expr], field: VectorField) -> sp.Basic:
    if isinstance(statement, sp.Expr):
        return at_values(statement, values, field.signs)
    if statement.is_Relational and not statement.has(sp.Derivative):
        return substitute(statement.func(*(_at(side, values, field) for side in statement.args), evaluate=False), {})
    return (
        statement.func(*(_at(part, values, field) for part in statement.args))
        if isinstance(statement, sp.And | sp.Or | sp.Not)
        else substitute(statement, values)
    )


def is_numeric(field: VectorField) -> bool:
    return not field.parameters and not any(f.has(*UNSPECIFIED) for f in field.rhs.values())


def general_site(regime: Regime, extra: Sequence[sp.Symbol]) -> Site:
    field = regime.model
    region = Region(field.signs | dict.fromkeys(extra, POSITIVE), [*field.assumptions, regime.condition], field.states)
    return Site(field, {x: x for x in field.states}, region, regime=regime.condition)


def resolved(field: VectorField, written: Sequence[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """The coordinates with their references to one another worked out. An unknown one stays its starred symbol."""
    stars = field.stars
    values = {stars[x]: substitute(v, stars) for x, v in zip(field.states, written)}
    for _ in stars:
        known = {s: v for s, v in values.items() if v != s}
        values = {s: substitute(v, known) if v.free_symbols & known.keys() else v for s, v in values.items()}
    if any(v.free_symbols & {s for s, w in values.items() if w != s} for v in values.values()):
        raise InputError(
            "The coordinates are given in terms of each other, in a circle. Leave one as an unknown, such as x^*."
        )
    return {x: values[stars[x]] for x in field.states}


def residuals(field: VectorField, point: dict[sp.Symbol, sp.Expr]) -> tuple[list[sp.Expr | None], bool]:
    """The rates at a point, and whether they are limits. A limit is nan if it does not exist and None if it is not
    known.
    """
    try:
        if all(normal_form(substitute(pole, point), field.signs) != 0 for pole in poles(field)):
            return [at_values(f, point, field.signs) for f in field.rhs.values()], False
    except ZeroDivisionError:
        pass
    zero = [x for x, value in point.items() if value == 0]
    limits = [limit_on_face(field, f, zero) if zero else None for f in field.rhs.values()]
    at = [None if limit is None else substitute(limit, point) for limit in limits]
    return [sp.nan if value is not None and value.has(sp.zoo, sp.nan) else value for value in at], True


def sites_at(regime: Regime, point: dict[sp.Symbol, sp.Expr], extra: Sequence[sp.Symbol]) -> list[Site]:
    """The sites for a point whose unknown coordinates are starred symbols. Its non-zero coordinates are positive."""
    field, stars = regime.model, regime.model.stars
    unknown = [x for x in field.states if point[x] == stars[x]]
    if unknown and is_numeric(field) and not extra and (found := _enumerated(regime, point)) is not None:
        return found
    coordinates = {x: v if size(v) <= 3 and not v.has(*stars.values()) else stars[x] for x, v in point.items()}
    explicit = {stars[x]: v for x, v in point.items() if v != coordinates[x]}
    signs = {stars[x]: ANY if field.signs[x] == ANY else POSITIVE for x in field.states if coordinates[x] == stars[x]}
    conditions = [substitute(c, coordinates) for c in (*field.assumptions, regime.condition)]
    conditions += [
        relation(v, POSITIVE) for x, v in coordinates.items() if v != 0 and v not in signs and field.signs[x] != ANY
    ]
    conditions += [relation(star, ZERO, v) for star, v in explicit.items()]
    region = Region(field.parameter_signs | signs | dict.fromkeys(extra, POSITIVE), conditions, signs)
    rates, singular = residuals(field, coordinates)
    if any(rate is None or rate is sp.nan for rate in rates):
        return [
            Site(
                field,
                coordinates,
                region,
                Decision(None, reason="the field has no known limit here"),
                explicit,
                regime.condition,
                True,
            )
        ]
    equations = [relation(rate, ZERO) for rate in rates]
    rest = Decision(True, "identity") if unknown else every(region.prove(equation) for equation in equations)
    if rest:
        region = region.where(*equations)
    if is_numeric(field) and not extra and not unknown:
        region = SinglePoint(
            {star: explicit[star] for star in signs}, [*conditions, *(relation(s, m) for s, m in signs.items())]
        )
    return [Site(field, coordinates, region, rest, explicit, regime.condition, singular)]


def site_of(equilibrium: Equilibrium, regime: sp.Basic = sp.true) -> Site:
    region = equilibrium.region.where(substitute(regime, equilibrium.coordinates))
    return Site(
        equilibrium.field,
        equilibrium.coordinates,
        region,
        Decision(True, "identity"),
        {},
        regime,
        equilibrium=equilibrium,
    )


def _enumerated(regime: Regime, point: dict[sp.Symbol, sp.Expr]) -> list[Site] | None:
    field, solved = regime.model, equilibria(regime.model)
    if not solved.complete or not all(e.is_numeric for e in solved):
        return None
    wanted = [
        relation(field.stars[x], POSITIVE if field.signs[x] != ANY else ANY)
        if v == field.stars[x]
        else relation(field.stars[x], ZERO, v)
        for x, v in point.items()
    ]
    return [site_of(e, regime.condition) for e in solved if reals.holds(sp.And(*wanted), e.numbers or {})]
