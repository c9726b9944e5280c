"""Claims that relate one system to another, and claims about a switch."""

from __future__ import annotations

import sympy as sp

from ...algebra.kernels import normal_form, substitute
from ...algebra.region import QUICK, Region, every
from ...algebra.signs import POSITIVE, ZERO, relation
from ...analysis.field import VectorField
from ...analysis.regimes import regimes, switches
from ...analysis.scaling import Rescaling, find_rescaling
from ...errors import InputError
from ...notation import spelling_key
from ...wording import Message, Sentences
from ..case import Case
from ..placeholders import RATE
from ..sites import Site, general_site
from ..verdicts import Verdict, left_open, proved, refuted, undecided, verified, worst
from .comparing import over_sites


def _other(case: Case, name: str) -> VectorField:
    other = case.audit.model(case.audit.model_name(name))
    if len(other.states) != len(case.model.states):
        raise InputError(
            f"The model {name} has {len(other.states)} states and this one has {len(case.model.states)}. "
            "They cannot be compared."
        )
    return other


def _same_names(case: Case, other: VectorField) -> dict[sp.Symbol, sp.Expr]:
    own = {spelling_key(name): case.scope.settings.get(s, s) for name, s in case.scope.symbols.items()}
    return {s: own.get(spelling_key(s.name), s) for s in other.parameters}


def differences(case: Case) -> list[tuple[sp.Basic, dict[sp.Symbol, sp.Expr]]]:
    """By regime: its condition, and the rates that the base system and the stated terms add up to."""
    base = _other(case, case.claim.base)
    meaning = _same_names(case, base) | dict(zip(base.states, case.model.states))
    terms = (
        [case.formula(node) for node in case.nodes("stated")] if case.claim.stated else [sp.S.Zero] * len(base.states)
    )
    if len(terms) != len(base.states):
        raise InputError(f"Give one added term for each of the {len(base.states)} states, with 0 where there is none.")
    rates = {x: substitute(f, meaning) + term for x, f, term in zip(case.model.states, base.rhs.values(), terms)}
    for function, formula in case.scope.responses.items():
        rates = {x: f.replace(function, formula) for x, f in rates.items()}
    return [(regime.condition, regime.model.rhs) for regime in regimes(case.model.derived(rates))]


def system(case: Case) -> Verdict:
    expected = differences(case)

    def judge(site: Site, region: Region) -> Verdict:
        verdicts = []
        for condition, rates in expected:
            part = region.where(condition)
            for x, rate in rates.items() if not part.is_empty(QUICK) else []:
                decision = case.equal(site, part, RATE(x), rate)
                gap = normal_form(site.field.rhs[x] - rate)
                verdicts.append(
                    proved(decision)
                    if decision
                    else left_open(decision)
                    if decision.holds is None
                    else refuted("other_rate", decision.witness, gap, state=x, gap=gap)
                )
        return worst(verdicts)

    return over_sites(case, judge)


def rescaling(case: Case) -> Verdict:
    claim, source = case.claim, case.model
    target = _other(case, claim.target)
    parameters = {
        target.parameter(case.scope.head(key).text): case.formula(case.node("parameters", key))
        for key in claim.parameters
    }
    if claim.variables:
        variables = {
            target.state(case.scope.head(key).text): case.formula(case.node("variables", key))
            for key in claim.variables
        }
        if missing := [str(u) for u in target.states if u not in variables]:
            raise InputError(f"variables lacks {', '.join(missing)}. Give each new state in terms of the old ones.")
        same = _same_names(case, target)
        if missing := [
            str(p)
            for p in target.parameters
            if p not in parameters and same[p] not in [*source.parameters, *source.fixed.values()]
        ]:
            raise InputError(
                f"parameters lacks {', '.join(missing)}. Give each new parameter in terms of the old ones."
            )
        change = Rescaling(
            target, variables, same | parameters, case.formula(case.node("time")) if claim.time else sp.S.One
        )
    elif found := find_rescaling(source, target, parameters):
        change = found
        case.notes.append(Message("found_scales", variables=found.variables, time=found.time))
    else:
        return undecided("no_scales")
    if len(regimes(source)) + len(regimes(target)) > 2:
        return undecided("piecewise_rescaling")
    site = general_site(regimes(source)[0], case.extra)
    region = Region(source.interior.signs | dict.fromkeys(case.extra, POSITIVE), source.assumptions)
    rates = change.rates(source)
    decisions = [case.equal(site, region, RATE(change.variables[u]) / change.time, stated) for u, _, stated in rates]
    decision = every(decisions)
    derived = change.variables if not claim.variables else None
    if decision.holds is not False:
        return proved(decision, derived) if decision else left_open(decision)
    wrong = [u for (u, _, _), d in zip(rates, decisions) if d.holds is False]
    faults = [(u, term, factor) for u, term, factor in change.term_factors(source) if u in wrong and factor != 1]
    terms = Sentences(
        Message("term_lacks" if factor is not None else "term_unmatched", state=u, term=term, factor=factor)
        for u, term, factor in faults
    )
    verdict = refuted("other_scaled_rate", decision.witness, states=wrong)
    if terms:  # The faulty terms say more than the witness, so they go first.
        case.notes.append(verdict.message)
        verdict.message = Message("by_structure", reason=terms)
    return verdict


def switch(case: Case) -> Verdict:
    word, found = case.word(["continuous", "smooth"]), switches(case.model)
    if not found:
        raise InputError("The model has no switch. This kind of claim needs a piecewise field.")
    case.rests_on.add("engine")
    for border in found:
        answer = border.continuous if word == "continuous" or not border.continuous else border.smooth
        if answer is False:
            return refuted(
                "jumps" if not border.continuous else "kinks", None, border.jump, surface=relation(border.surface, ZERO)
            )
        if answer is None:
            return undecided("open", reason="the two sides could not be compared")
    return verified("sides_agree")
