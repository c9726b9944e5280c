"""That a point is an equilibrium, and when it exists."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import sympy as sp

from ...algebra import reals
from ...algebra.conditions import shortened
from ...algebra.kernels import normal_form, substitute
from ...algebra.region import QUICK, Region, every
from ...algebra.signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, ZERO, relation
from ...analysis.equilibria import equilibria
from ...analysis.equilibrium import Equilibrium
from ...analysis.regimes import Regime, regimes
from ...reading.tree import Node
from ...wording import Message
from ..case import Case, Vacuous
from ..numeric import Screen
from ..placeholders import RATE
from ..precision import with_decimals
from ..sites import Site, residuals, site_of
from ..verdicts import Slot, Verdict, left_open, proved, refuted, undecided, verified, worst
from .counting import judge_count


def _stated_site(case: Case, regime: Regime, point: dict[sp.Symbol, sp.Expr]) -> Site:
    """The point with no demand that it exists. Coordinates that are left free are positive."""
    field = regime.model
    free = {s: ANY if field.signs[x] == ANY else POSITIVE for x, s in field.stars.items() if point[x] == s}
    conditions = [*field.admissible.conditions, substitute(case.given & regime.condition, point)]
    return Site(field, point, Region(field.parameter_signs | free | dict.fromkeys(case.extra, POSITIVE), conditions))


def _signs(site: Site, strict: bool) -> sp.Basic:
    field = site.field
    parts = (
        relation(v, POSITIVE if strict else NONNEGATIVE)
        for x, v in site.coordinates.items()
        if v != 0 and field.signs[x] != ANY
    )
    return sp.And(*parts, *(substitute(c, site.coordinates) for c in field.constraints))


def equilibrium(case: Case) -> Verdict:
    case.scope.marks = {x: x for x in case.model.states}
    read = case.coordinates("stated")
    point, stars = read(), case.model.stars
    marked = {
        case.scope.marked_state(n.bare.text)
        for n in case.nodes("stated")
        if n.bare.kind == "name" and n.bare.text not in case.scope.let
    }
    if any(point[x] == stars[x] and x in marked for x in point):
        return _of_this_form(case, point)
    sites = [_stated_site(case, regime, point) for regime in case.regimes]
    sites = [site for site in sites if not site.region.is_empty(4 * QUICK)]
    exact = worst([_at_rest(case, site) for site in sites]) if sites else None
    if not exact and (matches := case.rounded_matches("stated")) is not None:
        case.evidence.clear()
        case.slots.clear()
        return _rounded(case, matches, exact)
    if exact is None:
        raise Vacuous
    return exact


def _of_this_form(case: Case, point: dict[sp.Symbol, sp.Expr]) -> Verdict:
    """Some coordinates are left as x*: the others must follow from them, wherever an equilibrium has this form."""
    stars = case.model.stars
    loose = case.sites_at({x: v if v == 0 else stars[x] for x, v in point.items()})
    formulas = [(x, v) for x, v in point.items() if v not in (0, stars[x])]
    verdicts = []
    for site in loose:
        region = site.region.where(site.fill(case.given))
        empty = region.is_empty(tidy=True)
        if empty.holds is False and not formulas:
            return verified(
                "some_equilibrium",
                witness=empty.exported().witness
                or {x: reals.approximate(v, empty.witness) for x, v in site.coordinates.items()},
            )
        for x, value in formulas if empty.holds is False else []:
            decision = case.equal(site, region, x, substitute(value, {s: y for y, s in stars.items()}))
            verdicts.append(
                proved(decision)
                if decision
                else left_open(decision)
                if decision.holds is None
                else refuted("coordinate_differs", decision.witness, state=x)
            )
            case.slots += [Slot(("stated", case.model.states.index(x)), Screen(case, site, region).equal_to(x))] * (
                decision.holds is False
            )
        verdicts += [left_open(empty)] * (empty.holds is None)
    return worst(verdicts) if verdicts else refuted("no_such_equilibrium")


def _closest(site: Site) -> list[Equilibrium]:
    """The true equilibria that have the same zero coordinates as the point."""
    return [
        e
        for e in equilibria(site.field)
        if all((e.coordinates[x] == 0) == (v == 0) for x, v in site.coordinates.items())
    ]


def _fits_any(tests: list[Callable[[Node], bool]], node: Node) -> bool:
    return any(fits(node) for fits in tests)


def _at_rest(case: Case, site: Site) -> Verdict:
    field = site.field
    rates, site.singular = residuals(field, site.coordinates)
    if any(rate is sp.nan for rate in rates):
        return refuted("pole")
    if any(rate is None for rate in rates):
        return undecided("no_limit")
    admissible = site.region.where(_signs(site, True))
    never = admissible.is_empty(4 * QUICK)
    region = site.region if never else admissible
    decisions = [
        case.prove(site, region, relation(RATE(x), ZERO), relation(rate, ZERO)) for x, rate in zip(field.states, rates)
    ]
    decision = every(decisions)
    if decision.holds is False:
        k = decisions.index(decision)
        closed = [e for e in _closest(site) if not e.unknowns]
        for i, x in enumerate(field.states):
            tests = [Screen(case, site_of(e), e.region).equal_to(x) for e in closed]
            case.slots.append(Slot(("stated", i), partial(_fits_any, tests), sp.Tuple(*(e.point[x] for e in closed))))
        derived = [tuple(e.point.values()) for e in closed] or None
        return refuted(
            "moves",
            decision.witness,
            derived,
            state=field.states[k],
            rate=case.value_at(site, rates[k], decision.witness),
        )
    if decision and never and site.region.where(_signs(site, False)).is_empty(4 * QUICK):
        return undecided("never_admissible")
    case.notes += [Message("by_continuity")] * (site.singular and bool(decision))
    return proved(decision) if decision else left_open(decision)


def _rounded(case: Case, matches: list[Site], exact: Verdict | None) -> Verdict:
    point, decimals = with_decimals(case.scope, case.coordinates("stated"))
    close = sp.And(*(decimals.agrees(v, x) for x, v in point.items()))
    solved = [(regime, equilibria(regime.model)) for regime in case.regimes]
    others = [site_of(e, r.condition) for r, found in solved for e in found if e.is_numeric]
    others = [s for s in others if not s.region.is_empty()]

    def distance(site: Site) -> float:
        values = site.equilibrium.values if site.equilibrium else {}
        return float(sum(abs(v - reals.approximate(decimals.value(point[x]))) for x, v in values.items()))

    site = min(matches or others, default=None, key=distance)
    if not matches and not all(found.complete and all(e.is_numeric for e in found) for _, found in solved):
        return undecided("incomplete_list")
    if site is None or site.equilibrium is None:
        return refuted("no_equilibrium_at_all")
    case.prove(site, site.region, close)
    values = tuple(site.equilibrium.values.values())
    if case.claim.regime:
        own = next(r.condition for r in regimes(case.model) if r.model is site.field)
        inside = reals.holds(substitute(own, site.coordinates), site.equilibrium.numbers or {})
        actual = [
            tuple(e.values.values())
            for e in equilibria(case.model)
            if e.is_numeric and all((v == 0) == (e.values[x] == 0) for x, v in site.equilibrium.values.items())
        ]
        case.notes += [Message("outside_regime", regime=own)] * (inside is False) + [
            Message("actual_equilibria", points=actual)
        ] * (inside is False and bool(actual))
    return (
        verified("by_rounding", values, "numeric")
        if matches
        else refuted("not_near", None, values, "numeric", nearest=values)
    )


def existence(case: Case) -> Verdict:
    word = case.word(["exists", "positive", "absent"])
    if case.rounded_matches():
        return verified("by_rounding", basis="numeric") if word != "absent" else refuted("present", basis="numeric")
    point, stars = case.coordinates()(), case.model.stars
    if any(v == stars[x] for x, v in point.items()):
        return judge_count(case, point, (lambda k: k == 0) if word == "absent" else (lambda k: k > 0))
    sites = [_stated_site(case, regime, point) for regime in case.regimes]
    verdicts = [_exists(case, site, word) for site in sites if not site.region.is_empty(4 * QUICK)]
    if not verdicts:
        raise Vacuous
    return worst(verdicts)


def _exists(case: Case, site: Site, word: str) -> Verdict:
    point, condition = site.coordinates, substitute(case.conditions("iff"), site.coordinates)
    rates, site.singular = residuals(site.field, point)
    if any(rate is None or rate is sp.nan for rate in rates):
        return undecided("no_limit")
    powers = sorted(
        {p for v in point.values() for p in v.atoms(sp.Pow)}, key=lambda p: (p.count_ops(), sp.default_sort_key(p))
    )
    defined = [
        relation(p.base, NONZERO if p.exp.is_Integer else NONNEGATIVE)
        for p in powers
        if not (p.exp.is_Integer and p.exp > 0)
    ]
    defined += [relation(call.args[0], POSITIVE) for v in point.values() for call in v.atoms(sp.log)]
    resting = sp.And(*(relation(rate, ZERO) for rate in rates if normal_form(rate, site.field.signs) != 0))
    present = sp.And(*defined, _signs(site, True), resting)
    derived = shortened(present, site.field.admissible)
    case.exact_condition = None if word == "absent" else lambda: derived
    # Where a coordinate is exactly zero the point merges with another. Papers count that either way, and so does this.
    under, steps = site.region.where(condition), [*defined, _signs(site, word == "positive"), resting]
    if word == "absent":
        forward = under.where(present).is_empty(tidy=True)
        backward = (
            every(site.region.where(sp.Not(condition)).prove(step, tidy=True) for step in steps)
            if case.claim.iff
            else forward
        )
        case.rests_on.add("engine")
    else:
        forward = every(case.prove(site, under, step) for step in steps)
        backward = case.prove(site, site.region.where(present), condition) if case.claim.iff else forward
    if forward.holds is False:
        shown = tuple(case.value_at(site, v, forward.witness) for v in point.values())
        key = (
            "present"
            if word == "absent"
            else "not_real"
            if sp.nan in shown
            else "inadmissible"
            if reals.holds(resting, forward.witness)
            else "moves_somewhere"
        )
        return refuted(key, forward.witness, derived, point=shown)
    if backward.holds is False:
        return refuted("only_sufficient" if forward else "not_necessary", backward.witness, derived)
    decision = every([forward, backward])
    return proved(decision, derived) if decision else left_open(decision, derived)
