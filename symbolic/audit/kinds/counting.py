"""How many equilibria of a given form there are."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import sympy as sp

from ...algebra import reals
from ...algebra.kernels import coefficients_in, normal_form, substitute
from ...algebra.region import QUICK, Decision, Region, Witness, every
from ...algebra.signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, relation
from ...analysis.equilibria import equilibria
from ...analysis.equilibrium import Equilibrium
from ...analysis.field import VectorField
from ...analysis.relations import solved_for
from ...errors import InputError
from ..case import Case, Vacuous
from ..sites import is_numeric
from ..verdicts import Evidence, Verdict, left_open, refuted, verified

Pattern = dict[sp.Symbol, sp.Expr] | None
_MANY = 10**6  # The count of a family.


def stated_counts(case: Case) -> list[int]:
    stated = case.claim.stated if isinstance(case.claim.stated, list) else [case.claim.stated]
    if not stated or not all(isinstance(k, str) and k.isdecimal() and len(k) < 6 for k in stated):
        raise InputError("stated must be a whole number here, or a list of the possible ones, such as [2, 0].")
    return [int(str(k)) for k in stated]


def count(case: Case) -> Verdict:
    allowed = stated_counts(case)
    return judge_count(case, None if case.claim.at is None else case.coordinates()(), allowed.__contains__)


def _fits(e: Equilibrium, pattern: Pattern) -> sp.Basic:
    """The condition for an equilibrium to have the pattern, in its own coordinates."""
    stars = e.field.stars
    at = {stars[x]: v for x, v in e.coordinates.items()}
    free = {x: ANY if e.field.signs[x] == ANY else POSITIVE for x in stars}
    parts = [
        relation(at[stars[x]], free[x]) if v == stars[x] else relation(at[stars[x]], ZERO, substitute(v, at))
        for x, v in (pattern or {}).items()
    ]
    return sp.And(*parts)


def _matching(model: VectorField, pattern: Pattern, values: Witness) -> list[Equilibrium] | None:
    """The equilibria and families of the pattern at these values, or None if they are not all known."""
    numeric = model.subs({p: reals.closed_form(v) for p, v in values.items() if p in model.parameters})
    solved = equilibria(numeric)
    if not is_numeric(numeric) or not solved.complete:
        return None
    pattern = pattern and {x: substitute(v, numeric.fixed) for x, v in pattern.items()}
    empty = [(e, e.region.where(_fits(e, pattern)).is_empty().holds) for e in solved]
    return None if any(answer is None for _, answer in empty) else [e for e, answer in empty if not answer]


def _number(found: list[Equilibrium]) -> int:
    return _MANY if any(e.dimension for e in found) else len(found)


def judge_count(case: Case, pattern: Pattern, accepts: Callable[[int], bool]) -> Verdict:
    model = case.regimes[0].model if len(case.regimes) == 1 else case.model
    condition = case.conditions("iff")
    if case.given.has(*model.states) or condition.has(*model.states):
        raise InputError("The condition for a count must be in the parameters alone. Write the coordinates out.")
    region = model.admissible.where(case.given)
    if region.is_empty(4 * QUICK):
        raise Vacuous

    def counterexample(values: Witness) -> Verdict | None:
        found, expected = _matching(model, pattern, values), reals.holds(condition, values)
        if found is None or expected is None or accepts(_number(found)) == expected or not (expected or case.claim.iff):
            return None
        if family := next((e for e in found if e.dimension), None):
            return refuted("count_is_infinite", values, family=tuple(family.point.values()))
        statement = relation(sp.Function("at.count")(*(pattern or {}).values()), NONZERO, len(found))
        hypotheses = (*region.conditions, condition if expected else sp.Not(condition))
        case.evidence.append(Evidence(model, {}, hypotheses, statement, False, values))
        return refuted("count_is", values, sp.Integer(len(found)), count=len(found))

    decision = (
        _prove(model, pattern, accepts, case.given, condition if case.claim.iff else None, 2)
        if model.parameters
        else Decision(None)
    )
    if not model.parameters and (found := _matching(model, pattern, {})) is not None:
        decision = Decision(accepts(_number(found)) == bool(reals.holds(condition, {})), "evaluation")
    if decision:
        case.problems += decision.problems
        case.rests_on.add("z3" if decision.problems else "engine")
        return verified("by_counting")
    candidates = [decision.witness] if decision.holds is False else []
    candidates += region.samples(60)[::2]
    for values in candidates:
        if (verdict := counterexample(values)) is not None:
            return verdict
    return left_open(Decision(None, reason=decision.reason, samples=len(candidates)))


def _prove(
    model: VectorField,
    pattern: Pattern,
    accepts: Callable[[int], bool],
    given: sp.Basic,
    iff: sp.Basic | None,
    depth: int,
) -> Decision:
    """Decide on the generic answer, and then afresh wherever one of its assumptions fails."""
    solved, region = equilibria(model), model.admissible.where(given)
    unknown = Decision(None, reason="the equilibria have no closed form, and their number was not proved")
    generic = region.where(*solved.assumptions)
    present = []
    for e in solved:
        fits = _fits(e, pattern)
        if e.region.where(fits, given).is_empty(4 * QUICK):
            continue
        exists = _presence(e, fits, generic)
        if exists is None or not solved.complete:
            return unknown
        present.append(exists)
    if len(present) > 8:
        return unknown
    subsets = (
        set(chosen) for k in range(len(present) + 1) if accepts(k) for chosen in combinations(range(len(present)), k)
    )
    statement = sp.Or(
        *(sp.And(*(c if i in chosen else sp.Not(c) for i, c in enumerate(present))) for chosen in subsets)
    )
    decisions = [
        generic.prove(statement if iff is None else (statement & iff) | (sp.Not(statement) & sp.Not(iff)), tidy=True)
    ]
    for assumption in solved.assumptions if decisions[0] else []:
        if not region.prove(assumption, 4 * QUICK):
            decisions.append(
                _on_exception(model, pattern, accepts, given, iff, assumption.lhs, depth) if depth else unknown
            )
    return every(decisions) if solved.complete else unknown


def _on_exception(
    model: VectorField,
    pattern: Pattern,
    accepts: Callable[[int], bool],
    given: sp.Basic,
    iff: sp.Basic | None,
    zero: sp.Expr,
    depth: int,
) -> Decision:
    for p in model.parameters:
        terms = coefficients_in(zero, p) or []
        if len(terms) == 2 and model.admissible.prove(relation(terms[0], NONZERO), QUICK):
            value = {p: normal_form(-terms[1] / terms[0])}
            try:
                inside = substitute(given, value) & relation(value[p], model.signs[p])
                special = model.subs(value)
                decision = _prove(
                    special,
                    pattern and {x: substitute(v, value) for x, v in pattern.items()},
                    accepts,
                    inside,
                    iff if iff is None else substitute(iff, value),
                    depth - 1,
                )
            except (InputError, ZeroDivisionError):
                continue
            return (
                decision
                if decision.holds is not False
                else Decision(False, witness=decision.witness | {p: reals.value_of(value[p], decision.witness)})
            )
    return Decision(None, reason=f"the case {zero} = 0 was not settled")


def _presence(e: Equilibrium, fits: sp.Basic, region: Region) -> sp.Basic | None:
    """The condition in the parameters for `e` to give one equilibrium of the pattern, if it never gives more."""
    if e.dimension:
        return None
    own = sp.true if e.region.prove(fits, QUICK) else substitute(fits, e.solution.values)
    if not e.unknowns or e.is_numeric:
        exists = e.polynomial_exists & (e.root.without_root(own) if e.root else own)
        return None if exists.has(*e.field.stars.values()) else exists
    if len(e.unknowns) > 1:
        return None
    u, twin, (equation,) = e.solution.unknowns[0], sp.Dummy("other"), e.solution.equations
    inside = e.short_exists & own
    root = inside & relation(equation, ZERO)
    pair = Region(
        region.signs | {u: ANY, twin: ANY}, [*region.conditions, root, substitute(root, {u: twin})], [u, twin]
    )
    if not pair.prove(relation(u, ZERO, twin), 8 * QUICK):
        return None
    # With at most one root, a change of sign between two admissible ends gives exactly one.
    ends = [
        v for c in inside.atoms(sp.Rel) for v in solved_for(c.lhs - c.rhs, u, region.signs | {u: ANY}) if not v.has(u)
    ]
    leading = (coefficients_in(equation, u) or [sp.S.Zero])[0]
    for low, high in ((a, b) for a in ends for b in [*ends, None] if a != b):
        between = relation(u, POSITIVE, low) & (sp.true if high is None else relation(u, NEGATIVE, high))
        span = Region(region.signs | {u: ANY}, [*region.conditions, between])
        crossing = relation(
            equation.xreplace({u: low}) * (leading if high is None else equation.xreplace({u: high})), NEGATIVE
        )
        crossing &= sp.true if high is None else relation(low, NEGATIVE, high)
        alone = Region(span.signs, [*region.conditions, root], [u])
        if equation.is_polynomial(u) and span.prove(inside, 4 * QUICK) and alone.prove(crossing, 8 * QUICK):
            return crossing
    return None
