"""Global behaviour in the plane: Dulac's criterion and the Poincare-Bendixson theorem."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, product

import sympy as sp

from ..algebra.kernels import coefficients_in, normal_form, substitute
from ..algebra.region import QUICK, Decision, Region, every
from ..algebra.signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, relation
from .bounds import ultimate_bound
from .equilibria import equilibria
from .equilibrium import Equilibrium
from .field import VectorField, jacobian, remembered
from .kinds import spectral_property
from .regimes import is_piecewise
from .singular import poles


@dataclass(frozen=True)
class Dulac:
    """If `decision` holds, the divergence of multiplier * field keeps one sign, so no cycle lies in the open
    quadrant.
    """

    multiplier: sp.Expr
    divergence: sp.Expr
    decision: Decision


def check_dulac(field: VectorField, multiplier: sp.Expr, given: sp.Basic = sp.true, effort: float = 1.0) -> Dulac:
    divergence = normal_form(sp.Add(*((multiplier * f).diff(x) for x, f in field.rhs.items())), field.signs)
    region = field.interior.where(given)
    exponents = sorted((p.exp for p in multiplier.atoms(sp.Pow)), key=sp.default_sort_key)
    below = [*poles(field), *(sp.fraction(normal_form(e, field.signs))[1] for e in (multiplier, *exponents))]
    smooth = every(region.prove(relation(p, NONZERO), effort, tidy=True) for p in below)
    # The quadrant is connected, so a divergence that never vanishes has one sign for each choice of parameters.
    decision = every([smooth, region.prove(relation(divergence, NONZERO), effort, tidy=effort >= 1)])
    if smooth and not decision:
        samples = (dict(zip(field.states, point)) for point in ((1, 1), (2, 3), (5, sp.S.Half)))
        varies = sp.Or(
            *(relation(substitute(divergence, {x: sp.S(v) for x, v in at.items()}), NONZERO) for at in samples)
        )
        weak = (
            every(region.prove(c, effort) for c in (relation(divergence, mask | ZERO), varies))
            for mask in (NEGATIVE, POSITIVE)
        )
        decision = next(filter(None, weak), decision)
    return Dulac(multiplier, divergence, decision)


def find_dulac(field: VectorField, given: sp.Basic = sp.true) -> Dulac | None:
    """A multiplier x**a * y**b, perhaps times a denominator of the field."""
    if len(field.states) != 2 or is_piecewise(field):
        return None
    x, y = field.states
    powers = [(0, 0)] if ANY in (field.signs[x], field.signs[y]) else list(product((-1, 0, -2), repeat=2))
    scales = dict.fromkeys(
        [
            sp.S.One,
            *(
                sp.fraction(normal_form(f, field.signs))[1].as_independent(x, y, as_Add=False)[1]
                for f in field.rhs.values()
            ),
        ]
    )
    plain = (scale * x**a * y**b for scale in scales for a, b in powers)
    fitted = (_fitted(field, scale, *pair) for scale in scales for pair in ((x, y), (y, x)) if len(powers) > 1)
    checks = (check_dulac(field, m, given, QUICK / 2) for m in chain(plain, fitted) if m is not None)
    return next((found for found in checks if found.decision), None)


def _fitted(field: VectorField, scale: sp.Expr, prey: sp.Symbol, predator: sp.Symbol) -> sp.Expr | None:
    """For Gause models, the predator's power that makes the divergence extreme on its nullcline, as Hsu chose it."""
    growth = normal_form(scale * field.rhs[predator] / predator)
    rest = normal_form(prey * (scale * field.rhs[prey] / prey).diff(prey))
    terms = coefficients_in(growth, prey)
    if growth.has(predator) or rest.has(predator) or terms is None or len(terms) != 2:
        return None
    power = normal_form(-substitute(rest.diff(prey), {prey: -terms[1] / terms[0]}) / terms[0])
    return None if power.has(sp.nan, sp.zoo) else scale * predator ** (power - 1) / prey


@remembered
def dulac_function(field: VectorField) -> Dulac | None:
    return find_dulac(field)


def _is_dissipative(e: Equilibrium, region: Region) -> bool:
    """Whether the field is planar and smooth on the closed quadrant, keeps its axes, and has bounded orbits."""
    field = e.field
    if len(field.states) != 2 or e.regime is not sp.true or field.constraints or poles(field):
        return False
    if not all(f.is_rational_function(*field.states) and f.xreplace({x: sp.S.Zero}) == 0 for x, f in field.rhs.items()):
        return False
    bound = ultimate_bound(field)
    return bound is not None and bool(region.prove(bound.condition, 2 * QUICK))


def excludes_the_other(e: Equilibrium, region: Region) -> bool:
    """Whether, on the region, every orbit with the one species of `e` present tends to `e`.

    With no equilibrium inside the quadrant there is no cycle and no loop of orbits, so by the Poincare-Bendixson
    theorem each orbit tends to an equilibrium. Every other one lacks that species, which grows near it.
    """
    field = e.field
    present = [x for x, value in e.coordinates.items() if value != 0]
    if len(present) != 1 or not _is_dissipative(e, region):
        return False
    (x,), rest = present, [relation(f, ZERO) for f in field.rhs.values()]
    others = Region(region.signs | {y: field.signs[y] for y in field.states}, [*region.conditions, *rest], field.states)
    same = sp.And(*(relation(y, ZERO, value) for y, value in e.coordinates.items()))
    invaded = relation(x, ZERO) & relation(field.rhs[x].diff(x), POSITIVE)
    return bool(others.prove(same | invaded, 4 * QUICK))


def is_trapped(e: Equilibrium, region: Region) -> bool:
    """Whether, on the region, every positive orbit ends in a compact part of the open quadrant, with `e` the only
    rest point there.

    The axes are invariant and orbits are bounded. No equilibrium on an axis attracts an interior orbit, and each is
    hyperbolic, so by the Butler-McGehee lemma no limit set touches an axis.
    """
    field, solved = e.field, equilibria(e.field)
    if not solved.complete or e.unknowns or 0 in e.coordinates.values() or not _is_dissipative(e, region):
        return False
    if not region.prove(sp.And(*solved.assumptions), 2 * QUICK):
        return False
    for other in (other for other in solved if other is not e):
        if other.unknowns or other.polynomial_exists.has(*other.solution.unknowns, *field.stars.values()):
            return False
        present = region.where(other.polynomial_exists) if not e.is_numeric else region
        if 0 not in other.coordinates.values():
            if not present.is_empty(2 * QUICK):
                return False
            continue
        diagonal = [substitute(jacobian(field)[i, i], other.point) for i in range(2)]
        invades = sp.Or(*(relation(d, POSITIVE) for d, x in zip(diagonal, field.states) if other.point[x] == 0))
        if not present.prove(invades & relation(diagonal[0] * diagonal[1], NONZERO), 2 * QUICK):
            return False
    return True


def cycle_condition(e: Equilibrium) -> sp.Basic | None:
    """A condition under which the Poincare-Bendixson theorem gives a periodic orbit around `e`: that it is a source."""
    if len(e.field.states) != 2 or e.dimension or not e.differentiable:
        return None
    source = spectral_property(e.linearisation, "source").yes
    region = e.region.where(source)
    return source if region.is_empty(QUICK).holds is False and is_trapped(e, region) else None
