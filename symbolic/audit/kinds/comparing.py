"""What many kinds of claim share: comparing values, and judging an implication."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ...algebra import reals
from ...algebra.conditions import shortened
from ...algebra.region import QUICK, Decision, Region, SinglePoint, every
from ...algebra.signs import NONZERO, ZERO, conjuncts, relation
from ...wording import Message
from ..case import Case
from ..precision import Decimals
from ..sites import Site
from ..verdicts import REFUTED, VERIFIED, Verdict, left_open, proved, refuted, undecided, verified, worst

Pair = tuple[Any, sp.Expr, sp.Expr]  # A label, the stated value, and the derived one in placeholders.


def compare(
    case: Case, site: Site, region: Region, pairs: Sequence[Pair], decimals: Decimals, derived: Any = None
) -> tuple[Verdict, list[Any]]:
    """The verdict on all pairs being equal, and the labels of those that are not."""
    decisions, rounded = [], False
    for _, stated, true in pairs:
        exact = decimals.value(stated)
        number = stated.has(*decimals.literals) and (
            isinstance(region, SinglePoint) or not site.written_out(site.fill(exact - true)).free_symbols
        )
        if number and not region.prove(site.fill(relation(exact, ZERO, true))):
            rounded = True
            decisions.append(case.prove(site, region, decimals.agrees(stated, true)))
        else:
            decisions.append(case.equal(site, region, exact, true))
    decision, wrong = every(decisions), [pair for pair, d in zip(pairs, decisions) if d.holds is False]
    if decision.holds is False:
        label, stated, true = wrong[0]
        values = [case.value_at(site, e, decision.witness) for e in (decimals.value(stated), true)]
        values = [float(v) if rounded and v is not sp.nan else v for v in values]
        decision = Decision(False) if isinstance(region, SinglePoint) else decision
        what = (
            label
            if isinstance(label, Message)
            else Message("the_entry", entry=label)
            if label
            else Message("the_formula")
        )
        verdict = refuted(
            "differs",
            decision.witness,
            derived,
            "numeric" if rounded else "exact",
            what=what,
            stated=values[0],
            true=values[1],
        )
        return verdict, [label for label, _, _ in wrong]
    if decision and rounded:
        return verified("by_rounding", derived, "numeric"), []
    return proved(decision, derived) if decision else left_open(decision, derived), []


def over_sites(case: Case, judge: Callable[[Site, Region], Verdict], smooth: bool = False) -> Verdict:
    verdicts = []
    for site, region in case.sites(smooth):
        verdicts.append(judge(site, region))
        if (
            case.claim.at is not None
            and site.rest.holds is False
            and not any(n.key == "not_at_rest" for n in case.notes)
        ):
            case.notes.append(Message("not_at_rest"))
    # Rounded numbers describe one equilibrium, so if `at` fits several it is unclear which was meant.
    if {VERIFIED, REFUTED} <= {v.verdict for v in verdicts} and any(v.basis == "numeric" for v in verdicts):
        return undecided("several_points")
    return worst(verdicts)


def implication(
    case: Case,
    site: Site,
    region: Region,
    statement: sp.Basic,
    explain: Callable[[Decision], Verdict],
    derived: Any = None,
) -> Verdict:
    """Judge that the statement holds on the region or, under `iff`, exactly where that condition does."""
    condition = case.conditions("iff")
    case.exact_condition = lambda: shortened(site.fill(statement), site.region, 2 * QUICK)
    forward = case.prove(site, region.where(site.fill(condition)), statement)
    if forward.holds is False:
        return explain(forward)
    backward = case.prove(site, region.where(site.fill(statement)), condition) if case.claim.iff else forward
    if backward.holds is False:
        return refuted("not_necessary" if not forward else "only_sufficient", backward.witness, derived)
    decision = every([forward, backward])
    return proved(decision, derived) if decision else left_open(decision, derived)


def failing_relation(statement: sp.Basic, site: Site, decision: Decision) -> sp.Basic:
    parts = [
        p for p in conjuncts(statement) if p.is_Relational and reals.holds(site.fill(p), decision.witness) is False
    ]
    return parts[0] if parts else relation(sp.S.Zero, NONZERO)
