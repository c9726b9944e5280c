"""Nullclines, eliminants, and how an equilibrium moves with a parameter."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from ..algebra.conditions import shortened
from ..algebra.kernels import Kernels, coefficients_in, normal_form, substitute
from ..algebra.matrices import solve_linear
from ..algebra.polynomials import resultant
from ..algebra.region import Region
from ..algebra.ring import Ring, symbols_of
from ..algebra.signs import POSITIVE, RELATIONS, ZERO, evident_sign, relation
from ..algebra.systems import at_values
from .equilibrium import Equilibrium
from .field import VectorField, jacobian, per_capacity


def nullclines(field: VectorField, state: sp.Symbol) -> list[sp.Eq]:
    """The surfaces on which the state's rate vanishes, each solved for a state where it is linear in one."""
    top = sp.fraction(normal_form(field.rhs[state], field.signs))[0]
    result = []
    for factor in (f.as_base_exp()[0] for f in sp.Mul.make_args(top)):
        if factor.has(*field.states) and evident_sign(factor, field.signs) & ZERO:
            linear = ((x, c) for x in reversed(field.states) if len(c := coefficients_in(factor, x) or []) == 2)
            solved = [(x, per_capacity(normal_form(-c[1] / c[0], field.signs))) for x, c in linear]
            result.append(sp.Eq(*(solved[0] if solved else (factor, 0)), evaluate=False))
    return result


def eliminate(expression: sp.Expr, equilibrium: Equilibrium) -> sp.Expr | None:
    """A polynomial free of the equilibrium's coordinates that vanishes wherever the expression does there."""
    solution, kernels = equilibrium.solution, Kernels(equilibrium.field.signs)
    if not solution.polynomial or equilibrium.dimension:
        return None
    flat = [kernels.flatten(e) for e in (substitute(expression, solution.values), *solution.equations)]
    ring = Ring([*solution.unknowns, *symbols_of(*flat)])
    p, *chain = (ring.ratio(e).num for e in flat)
    for v, q in reversed(list(enumerate(chain))):
        p = resultant(p, q, v) if p.degrees()[v] > 0 else p
    return kernels.restore(ring.factored(p))


def eliminant(equilibrium: Equilibrium, state: sp.Symbol) -> sp.Expr | None:
    """The polynomial in one state, and the parameters, whose roots include that coordinate."""
    product = eliminate(state - equilibrium.field.stars[state], equilibrium)
    if product is None:
        return None
    factors = [f.as_base_exp()[0] for f in sp.Mul.make_args(product) if f.has(state)]
    terms = coefficients_in(sp.Mul(*factors), state) or []
    return sp.Add(*(c * state**k for k, c in enumerate(reversed(terms))))


def response(
    field: VectorField, coordinates: Mapping[sp.Symbol, sp.Expr], parameter: sp.Symbol
) -> dict[sp.Symbol, sp.Expr] | None:
    """How each coordinate of an equilibrium changes with a parameter, by the implicit function theorem."""
    moving = [i for i, x in enumerate(field.states) if coordinates[x] != 0]
    matrix = jacobian(field).extract(moving, moving).applyfunc(lambda e: at_values(e, coordinates, field.signs))
    push = [-at_values(field.rhs[field.states[i]].diff(parameter), coordinates, field.signs) for i in moving]
    change = solve_linear(matrix, sp.Matrix(push)) if moving else sp.Matrix()
    return (
        None
        if change is None
        else dict.fromkeys(field.states, sp.S.Zero) | {field.states[i]: c for i, c in zip(moving, change)}
    )


def solved_for(expression: sp.Expr, parameter: sp.Symbol, signs: Mapping[sp.Symbol, int]) -> list[sp.Expr]:
    """The values of a parameter at which the expression vanishes, from its linear and quadratic factors."""
    values = []
    for factor in sp.Mul.make_args(sp.fraction(normal_form(expression, signs))[0]):
        terms = coefficients_in(factor.as_base_exp()[0], parameter) or []
        if len(terms) == 2:
            values.append(normal_form(-terms[1] / terms[0], signs))
        elif len(terms) == 3:
            a, b, c = terms
            values += [(-b + side * sp.sqrt(normal_form(b * b - 4 * a * c, signs))) / (2 * a) for side in (-1, 1)]
    return [v for v in values if evident_sign(v, signs) & signs[parameter]]


def specialised(equilibrium: Equilibrium, responses: Mapping[sp.FunctionClass, sp.Lambda]) -> sp.Basic | None:
    """The stability condition, derived for unspecified functions, with formulas put in for them."""
    if equilibrium.short_stable is None:
        return None
    model, at = equilibrium.field.subs(responses), equilibrium.coordinates

    def put(e: sp.Basic) -> sp.Basic:
        if not isinstance(e, sp.Expr):
            return (
                relation(put(e.lhs), RELATIONS[e.rel_op], put(e.rhs))
                if e.is_Relational
                else e.func(*map(put, e.args))
                if e.args
                else e
            )
        for function, formula in responses.items():
            e = e.replace(function, formula)
        return e.doit()

    signs = model.parameter_signs | {s: POSITIVE for s in model.stars.values() if s in at.values()}
    resting = [relation(substitute(f, at), ZERO) for f in model.rhs.values()]
    region = Region(signs, [*model.admissible.conditions, *resting], model.stars.values())
    return shortened(put(substitute(equilibrium.short_stable, equilibrium.test.names)), region)
