"""Global stability of a disease-free point by comparison with its linearisation.

A limit set consists of whole, bounded orbits. If z' <= Mz along such an orbit, with M Metzler and stable, then z <= 0
on it. That lemma first caps the present states, and then puts the absent ones at zero. Unlike a Volterra sum, it copes
with waning immunity.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

import sympy as sp

from ..algebra.kernels import normal_form, substitute
from ..algebra.region import QUICK, Region
from ..algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, evident_sign, relation
from .bounds import orthant_invariance
from .field import VectorField, jacobian
from .singular import poles
from .terms import by_shape, is_gain

Point = Mapping[sp.Symbol, sp.Expr]


def attracting_region(field: VectorField, at: Point, region: Region) -> list[sp.Basic] | None:
    """Relations that hold in the limit and under which every solution tends to `at`, or None if none are found.

    The caller has proved that `at` is an equilibrium, and linearly stable throughout `region`.
    """
    states = field.states
    absent, present = [x for x in states if at[x] == 0], [x for x in states if at[x] != 0]
    rational = all(f.is_rational_function(*states) for f in field.rhs.values())
    if not (absent and present and rational) or field.constraints or ANY in map(field.signs.get, states):
        return None
    face = [substitute(field.rhs[x], dict.fromkeys(absent, sp.S.Zero)) for x in present]
    if not all(_is_affine(f, states) for f in face) or not all(_repels(field, p) for p in poles(field)):
        return None
    domain = Region(region.signs | dict.fromkeys(states, NONNEGATIVE), region.conditions, region.dependent)
    caps = dict(_capped_totals(field, at, domain))
    if not _all_bounded(field, {x for total in caps for x in total.free_symbols}, domain):
        return None
    facts = list(caps.values())
    if _below_linearisation(field, at, present, domain):
        facts += [relation(x, NONPOSITIVE, at[x]) for x in present]
    if orthant_invariance(field) and _below_linearisation(field, at, absent, domain.where(*facts)):
        return list(dict.fromkeys(facts))
    return None


def _is_affine(rate: sp.Expr, states: Sequence[sp.Symbol]) -> bool:
    return not rate.has(sp.nan, sp.zoo) and all(s == 1 or s in states for s in by_shape(normal_form(rate), states))


def _repels(field: VectorField, pole: sp.Expr) -> bool:
    """Whether the denominator is a total of states that grows when it is small, so that no orbit nears its zero."""
    members = [x for x in field.states if pole.has(x)]
    rate = normal_form(field.rate_of(pole))
    if pole != sp.Add(*members) or not _is_affine(rate, field.states):
        return False
    table = {sp.S.One: sp.S.Zero} | by_shape(rate, field.states)
    return all(s in members or evident_sign(c, field.signs) == POSITIVE for s, c in table.items())


def _capped_totals(field: VectorField, at: Point, domain: Region) -> Iterator[tuple[sp.Expr, sp.Basic]]:
    """Each population with an inflow whose total ends up no larger than it is at the point."""
    tables = {x: by_shape(f, field.states) for x, f in field.rhs.items()}
    for source in (x for x in field.states if sp.S.One in tables[x]):
        members, net = [source], dict(tables[source])

        def is_fed(x: sp.Symbol, net: dict[sp.Expr, sp.Expr] = net) -> bool:
            gains = [(s, c) for s, c in tables[x].items() if s != 1 and s in net and is_gain(c)]
            return any(domain.prove(relation(net[s] + c, NONPOSITIVE), QUICK) for s, c in gains)

        while (x := next((x for x in field.states if x not in members and is_fed(x)), None)) is not None:
            members.append(x)
            net |= {s: net.get(s, 0) + c for s, c in tables[x].items()}
        total, inflow = sp.Add(*members), net[sp.S.One]
        level = normal_form(substitute(total, at))
        excess = normal_form(level * field.rate_of(total) + inflow * (total - level))
        claims = [relation(inflow, POSITIVE), relation(level, POSITIVE), relation(excess, NONPOSITIVE)]
        if all(domain.prove(claim, QUICK) for claim in claims):
            yield total, relation(total, ZERO if excess == 0 else NONPOSITIVE, level)


def _all_bounded(field: VectorField, bounded: set[sp.Symbol], domain: Region) -> bool:
    """Whether each other state, such as a pathogen in the water, decays and is fed only by bounded ones."""

    def follows(x: sp.Symbol) -> bool:
        table = by_shape(field.rhs[x], field.states)
        losses = (c * s for s, c in table.items() if not s.free_symbols & set(field.states) <= bounded)
        claims = [relation(sp.S(table.get(x, 0)), NEGATIVE), *(relation(loss, NONPOSITIVE) for loss in losses)]
        return all(domain.prove(claim, QUICK) for claim in claims)

    while (x := next((x for x in field.states if x not in bounded and follows(x)), None)) is not None:
        bounded = bounded | {x}
    return bounded >= set(field.states)


def _below_linearisation(field: VectorField, at: Point, block: list[sp.Symbol], domain: Region) -> bool:
    """Whether this diagonal block of the Jacobian is Metzler, and its states grow no faster than it has them grow."""
    index = field.states.index
    slope = {(x, y): substitute(jacobian(field)[index(x), index(y)], at) for x in block for y in block}
    claims = [relation(slope[pair], NONNEGATIVE) for pair in permutations(block, 2)]
    claims += [relation(field.rhs[x], NONPOSITIVE, sp.Add(*(slope[x, y] * (y - at[y]) for y in block))) for x in block]
    return all(domain.prove(claim, 2 * QUICK) for claim in claims)
