"""Identities and inequalities, nullclines, eliminants, monotonicity and first integrals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import sympy as sp

from ...algebra.kernels import normal_form, substitute
from ...algebra.region import QUICK, Decision, Region, SinglePoint
from ...algebra.ring import size
from ...algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, relation
from ...analysis.equilibria import equilibria
from ...analysis.integrals import first_integrals
from ...analysis.relations import eliminant, nullclines, response
from ...errors import InputError
from ...reading.tree import Node
from ..case import Case, value_part
from ..numeric import Sample, Screen, close
from ..placeholders import RATE
from ..precision import Decimals, with_decimals
from ..sites import Site
from ..verdicts import Slot, Verdict, left_open, proved, refuted, undecided, verified
from .comparing import compare, failing_relation, implication, over_sites
from .matrices import linear_claim


def relation_claim(case: Case) -> Verdict:
    nodes = [case.node("stated")] if isinstance(case.claim.stated, str) else case.nodes("stated")
    statement = sp.And(*map(case.scope.condition, nodes))
    first = nodes[0].bare
    equation = len(nodes) == 1 and first.kind == "relation" and set(first.operators) == {"="} and not case.claim.iff
    path = ("stated",) if isinstance(case.claim.stated, str) else ("stated", 0)

    def judge(site: Site, region: Region) -> Verdict:
        if not equation:
            return implication(case, site, region, statement, lambda decision: _fails(case, site, statement, decision))
        *others, last = first.args
        # Only a number that stands alone on the right is a rounded result; others are data.
        quoted = all(n.kind in ("number", "sum") and len(n.args) < 2 for n in last.walk())
        stated, decimals = (
            with_decimals(case.scope, lambda: case.scope.expression(last))
            if quoted
            else (case.scope.expression(last), Decimals({}))
        )
        sides = [case.scope.expression(side) for side in others]
        if not any(site.fill(side).free_symbols for side in [*sides, decimals.value(stated)]) and not isinstance(
            region, SinglePoint
        ):
            region = SinglePoint({})
        derived = site.fill(sides[0])
        derived = (
            case.value_at(site, sides[0], region.point)
            if isinstance(region, SinglePoint)
            else normal_form(derived)
            if size(derived) < 300
            else None
        )
        case.slots.append(Slot(path, Screen(case, site, region).balanced))
        return compare(case, site, region, [("", stated, side) for side in sides], decimals, derived)[0]

    uses_jacobian = any(s.name.startswith("at.") for s in (statement & case.given).free_symbols)
    return linear_claim(case, judge) if uses_jacobian else over_sites(case, judge)


def _fails(case: Case, site: Site, statement: sp.Basic, decision: Decision) -> Verdict:
    broken = failing_relation(statement, site, decision)
    if not broken.args:
        return refuted("fails", decision.witness)
    left, right = (case.value_at(site, side, decision.witness) for side in broken.args)
    return refuted("sides_are", decision.witness, left=left, right=right)


def nullcline(case: Case) -> Verdict:
    state, node = case.scope.own(case.claim.state, states=True), case.node("stated")
    curve = case.scope.condition(node)
    if not isinstance(curve, sp.Eq):
        raise InputError("A nullcline is one equation. Write it as y = ..., in the states.")

    def judge(site: Site, region: Region) -> Verdict:
        on, derived = region.where(curve), nullclines(site.field, state)
        if on.is_empty(4 * QUICK):
            return undecided("empty_curve", derived)
        decision = case.prove(site, on, relation(RATE(state), ZERO))
        if decision.holds is False:
            screens = [Screen(case, site, region.where(true)) for true in derived]
            case.slots.append(Slot(("stated",), lambda node: any(screen.balanced(node) for screen in screens)))
            return refuted(
                "moves", decision.witness, derived, state=state, rate=case.value_at(site, RATE(state), decision.witness)
            )
        return proved(decision, derived) if decision else left_open(decision, derived)

    return over_sites(case, judge)


def polynomial(case: Case) -> Verdict:
    node = case.node("stated")
    sides = [
        case.scope.expression(side)
        for side in (node.args if node.kind == "relation" and node.operators == ("=",) else [node])
    ]
    stated = sides[0] - sp.Add(*sides[1:])
    states = [x for x in case.model.states if stated.has(x)]

    def judge(site: Site, region: Region) -> Verdict:
        same = [
            e
            for e in equilibria(site.field)
            if all((e.coordinates[x] == 0) == (v == 0) for x, v in site.coordinates.items())
        ]
        true = eliminant(same[-1], states[0]) if same and len(states) == 1 else None
        decision = case.equal(site, region, stated, sp.S.Zero)
        if decision.holds is False:
            screen = Screen(case, site, region)
            case.slots.append(
                Slot(("stated",), screen.balanced if node.kind == "relation" and sides[1] != 0 else _vanishes(screen))
            )
            return refuted(
                "does_not_vanish", decision.witness, true, value=case.value_at(site, stated, decision.witness)
            )
        return proved(decision, true) if decision else left_open(decision, true)

    return over_sites(case, judge)


def _vanishes(screen: Screen) -> Callable[[Node], bool]:
    return lambda node: bool(screen.samples) and all(abs(sample(value_part(node))) < 1e-9 for sample in screen.samples)


def monotone(case: Case) -> Verdict:
    word, p = case.word(["rises", "falls", "independent", "depends"]), case.scope.own(case.claim.parameter)
    if p not in case.model.parameters:
        raise InputError(f"{p} has a value here, so nothing can vary with it. Take it out of set.")
    quantity = case.formula(case.node("of"))

    def judge(site: Site, region: Region) -> Verdict:
        filled = site.written_out(site.fill(quantity))
        slope = filled.diff(p)
        if moving := [x for x, star in site.field.stars.items() if filled.has(star)]:
            motion = response(site.field, site.coordinates, p)
            if motion is None:
                return undecided("not_isolated_branch")
            slope += sp.Add(*(filled.diff(site.field.stars[x]) * motion[x] for x in moving))
            case.rests_on.add("engine")
        slope = normal_form(slope, site.field.signs)
        mask = {"rises": POSITIVE, "falls": NEGATIVE}.get(word, ZERO)
        written = slope if moving else sp.Derivative(filled, p)
        decision = case.prove(site, region, relation(written, mask), relation(slope, mask))
        if (
            decision.holds is False
            and mask != ZERO
            and case.value_at(site, slope, decision.witness) == 0
            and not region.prove(relation(slope, ZERO))
        ):
            # A slope that only touches zero does not stop a quantity from rising.
            case.evidence.pop()
            decision = case.prove(site, region, relation(written, mask | ZERO), relation(slope, mask | ZERO))
        if decision.holds is None:
            return left_open(decision, slope)
        if word == "depends":
            case.evidence[:] = [
                replace(fact, statement=sp.Not(fact.statement), holds=not fact.holds) for fact in case.evidence
            ]
            case.rests_on |= {"engine"} if decision else set()
            return (
                refuted("slope_is_zero", None, slope, parameter=p)
                if decision
                else verified("slope_not_zero", slope, witness=decision.exported().witness)
            )
        return (
            proved(decision, slope)
            if decision
            else refuted(
                "slope_is", decision.witness, slope, parameter=p, value=case.value_at(site, slope, decision.witness)
            )
        )

    return over_sites(case, judge)


class _Drift:
    """The test that a formula keeps its value over a short step along the flow."""

    def __init__(self, screen: Screen) -> None:
        self.screen = screen

    @cached_property
    def steps(self) -> list[tuple[Sample, Sample]]:
        def moved(s: Sample, h: sp.Rational) -> Sample:
            return Sample(
                s.case,
                s.site,
                s.point | {x: s.point[x] + h * substitute(f, s.point) for x, f in s.site.field.rhs.items()},
            )

        return [(moved(s, sp.Rational(1, 10**5)), moved(s, sp.Rational(-1, 10**5))) for s in self.screen.samples]

    def __call__(self, node: Node) -> bool:
        sides = node.args if node.kind == "relation" else (node, Node("number", "0"))
        return bool(self.steps) and all(
            close(a(sides[0]) + b(sides[1]) + 1, b(sides[0]) + a(sides[1]) + 1) for a, b in self.steps
        )


def first_integral(case: Case) -> Verdict:
    node = case.node("stated")
    named = (
        node.kind == "relation"
        and node.args[0].kind in ("name", "call")
        and not case.scope.conventions.is_name(node.args[0].text)
    )
    sides = [
        case.scope.expression(side)
        for side in (node.args[-1:] if named else node.args if node.kind == "relation" else [node])
    ]
    function = sides[0] - sp.Add(*sides[1:2])
    if not function.has(*case.model.states):
        return undecided("constant_integral")

    def judge(site: Site, region: Region) -> Verdict:
        derived = first_integrals(site.field) or None
        region = region.where(*(relation(x, NONZERO) for x in site.field.states))
        decision = case.equal(site, region, RATE(function), sp.S.Zero)
        if decision.holds is False and len(sides) == 2 and case.extra:
            # An equation with a constant in it may describe the orbits without its sides differing by an integral.
            case.evidence.pop()
            orbit = region.where(relation(function, ZERO))
            start = {s: x for s in case.extra for x in site.field.states if s.name == f"{x.name}_0"}
            if start and normal_form(substitute(function, start), region.signs) == 0:
                region = region.where(*(relation(s, ZERO, x) for s, x in start.items()))
                drift = substitute(site.fill(RATE(function)), start)
                orbit = region if region.prove(relation(drift, ZERO)).holds is False else orbit
            decision = case.equal(site, orbit, RATE(function), sp.S.Zero)
        if decision.holds is False:
            case.slots += [] if named else [Slot(("stated",), _Drift(Screen(case, site, region)))]
            return refuted(
                "drifts", decision.witness, derived, rate=case.value_at(site, RATE(function), decision.witness)
            )
        return proved(decision, derived) if decision else left_open(decision, derived)

    return over_sites(case, judge)
