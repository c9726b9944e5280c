"""Claims about the stability and type of an equilibrium.

Eigenvalues settle these only at hyperbolic points. So a claim is refuted only by a hyperbolic witness or by a reason
that goes beyond the linearisation, and one that fails just where an eigenvalue lies on the axis stays undecided.
"""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from ...algebra import reals
from ...algebra.kernels import substitute
from ...algebra.region import QUICK, Decision, Region, SinglePoint, Witness, every
from ...algebra.signs import ZERO, conjuncts, relation
from ...analysis.continuation import hopf_point
from ...analysis.equilibria import equilibria
from ...analysis.integrals import regular_integral
from ...analysis.kinds import TYPES, Property, spectral_property
from ...analysis.linearisation import Linearisation, NoJacobian
from ...analysis.singular import limit_on_face
from ...analysis.spectrum import spectrum
from ...analysis.stability import simplest_form
from ...analysis.stability import stability as stability_test
from ...errors import InputError, suggestion
from ...wording import Message
from ..case import Case, Variation
from ..placeholders import RATE, has_property
from ..sites import Site, residuals
from ..verdicts import Verdict, left_open, proved, refuted, undecided, verified
from .comparing import over_sites
from .global_claims import globally_stable

_LINEAR = ("hyperbolic", "non-hyperbolic", "linear centre", "linearly stable")
WORDS = (
    "stable",
    "unstable",
    "not stable",
    "globally stable",
    "centre",
    "node",
    "focus",
    "source",
    "saddle focus",
    *TYPES,
    *_LINEAR,
)
_SPELLINGS = {
    "center": "centre",
    "spiral": "focus",
    "sink": "stable",
    "nonhyperbolic": "non-hyperbolic",
    "saddle-focus": "saddle focus",
    "attracting": "stable",
    "neutrally stable": "centre",
    "neutral centre": "centre",
    "stable stable": "stable",
    "unstable saddle": "saddle",
    "focus stable": "stable focus",
    "focus source": "unstable focus",
    "unstable source": "source",
}
_PROPERTIES = {
    "stable": "sink",
    "linearly stable": "sink",
    "unstable": "growing",
    "not stable": "growing",
    "centre": "linear centre",
}


def stated_word(case: Case) -> str:
    word = re.sub(r"\b(an?|locally|asymptotically|point)\b", " ", str(case.claim.stated).lower())
    word = " ".join(_SPELLINGS.get(part, part) for part in word.split())
    if (word := _SPELLINGS.get(word, word)) not in WORDS:
        raise InputError(f"{case.claim.stated} is not a kind of stability that is known. {suggestion(word, WORDS)}")
    return word


def stability(case: Case) -> Verdict:
    word = stated_word(case)
    case.conditions("iff")

    def judge(site: Site, region: Region) -> Verdict:
        if not site.rest and site.premise is None and (moving := _not_at_rest(case, site, region)) is not None:
            return moving
        try:
            if word == "globally stable":
                local = _local(case, site, region, "stable")
                return local if local.verdict == "refuted" else globally_stable(case, site, region)
            return _local(case, site, region, word)
        except NoJacobian:
            return _without_jacobian(case, site, region, word)

    verdict = over_sites(case, judge, smooth=True)
    case.notes = [note for note in case.notes if note.key != "not_at_rest"]
    return verdict


def _not_at_rest(case: Case, site: Site, region: Region) -> Verdict | None:
    rates, _ = residuals(site.field, site.coordinates)
    if any(rate is None or rate is sp.nan for rate in rates):
        return undecided("no_limit")
    under = region.where(site.fill(case.conditions("iff")))
    decision = every(
        case.prove(site, under, relation(RATE(x), ZERO), relation(r, ZERO)) for x, r in zip(site.field.states, rates)
    )
    return (
        None
        if decision
        else refuted("no_equilibrium_there", decision.witness)
        if decision.holds is False
        else left_open(decision)
    )


def _exact_condition(linear: Linearisation, name: str, prop: Property) -> sp.Basic:
    if name != "sink":
        return simplest_form(linear, prop.yes)
    test = stability_test(linear)
    return substitute(test.condition, test.names)


def _shown(key: str, linear: Linearisation, witness: Witness, derived: sp.Basic | None, **values: Any) -> Verdict:
    found = spectrum(linear, witness)
    return refuted(
        key,
        None if isinstance(linear.region, SinglePoint) else witness,
        derived,
        eigenvalues=found.eigenvalues,
        type=Message(found.type.replace(" ", "_")),
        **values,
    )


def _local(case: Case, site: Site, region: Region, word: str) -> Verdict:
    linear, name = site.linear, _PROPERTIES.get(word, word)
    prop, symbol = spectral_property(linear, name), has_property(name)
    condition = site.fill(case.conditions("iff"))
    under = region.where(condition)
    # The exact condition for a node or a focus is long and costly, and is left to the derivation.
    # That for a centre does not follow from the eigenvalues.
    wanted = case.variation == Variation() and word.split()[-1] not in ("node", "focus", "centre")
    derived = _exact_condition(linear, name, prop) if wanted else None
    case.exact_condition = None if derived is None else lambda: derived
    forward = under.prove(prop.yes)
    if forward:
        case.record(site, under, symbol, forward)
    else:
        # What rules the property out for certain: instability for `stable`, a sink for `unstable`, else a hyperbolic
        # point.
        opposite = {"stable": "growing", "unstable": "sink", "not stable": "sink"}.get(word)
        certain = spectral_property(linear, opposite).yes if opposite else prop.no
        if not opposite and word not in _LINEAR:
            certain &= spectral_property(linear, "hyperbolic").yes
        clear = under.prove(sp.Not(certain), tidy=True)
        if clear.holds is False:
            case.record(site, under, symbol, clear)
            return _shown("other_type", linear, clear.witness, derived)
        if forward.holds is None or clear.holds is None:
            return left_open(forward if forward.holds is None else clear, derived)
        if (beyond := _marginal(case, site, under.where(sp.Not(prop.yes)), word, derived)) is not None:
            return beyond
        forward = Decision(True, "signs")
    if word == "centre":
        integral = regular_integral(site.field, site.coordinates, under)
        if integral is None:
            for witness in under.samples()[:4]:
                if focus := _weak_focus(site, witness):
                    case.rests_on.add("engine")
                    case.evidence.clear()
                    return _shown("beyond_linear", linear, witness, derived, reason=focus)
            return undecided("linear_centre_only", derived)
        case.notes.append(Message("true_centre", integral=integral))
    backward = forward
    if case.claim.iff:
        backward = case.prove(site, region.where(prop.yes), case.conditions("iff"))
        if backward.holds is False:
            return _shown("type_without_condition", linear, backward.witness, derived)
        gap = (
            region.where(sp.Not(prop.yes), sp.Not(prop.no)).prove(condition)
            if prop.no != sp.Not(prop.yes)
            else backward
        )
        backward = every(
            [backward, gap if gap.holds is not False else Decision(None, reason="degenerate cases were not settled")]
        )
    decision = every([forward, backward])
    return proved(decision, derived) if decision else left_open(decision, derived)


def _obstacle(site: Site, region: Region) -> Message | None:
    """Why the point cannot attract its neighbours anywhere on the region, though no eigenvalue says so."""
    if site.premise is not None:
        return None
    at = {site.field.stars[x]: value for x, value in site.coordinates.items()}
    for family in (e for e in equilibria(site.field) if e.dimension and not e.equations):
        on_it = sp.And(*(relation(at[s], ZERO, substitute(v, at)) for s, v in family.solution.values.items()))
        nearby = family.short_exists
        plain = all(c.args[0] in at and c.args[1] == 0 for c in conjuncts(nearby) if c.args)
        if region.prove(on_it if plain else on_it & substitute(nearby, at), 4 * QUICK):
            return Message("not_isolated", family=tuple(family.point.values()))
    integral = None if site.singular else regular_integral(site.field, site.coordinates, region)
    if integral is None:
        return None
    centre = region.prove(spectral_property(site.linear, "linear centre").yes, 4 * QUICK)
    return Message("true_centre" if centre else "has_integral", integral=integral)


def _weak_focus(site: Site, witness: Witness) -> Message | None:
    """At a planar linear centre, a first Lyapunov coefficient that is not zero decides what the eigenvalues do not."""
    if site.premise is not None or len(site.field.states) != 2 or not spectrum(site.linear, witness).is_linear_centre:
        return None
    criticality, _, coefficient = hopf_point(site.field, site.linear, witness, None) or ("degenerate", 0, 0)
    side = Message("attracts" if criticality == "supercritical" else "repels")
    return None if criticality == "degenerate" else Message("weak_focus", coefficient=coefficient, side=side)


def _marginal(case: Case, site: Site, margin: Region, word: str, derived: sp.Basic | None) -> Verdict | None:
    """The verdict where the claim fails to follow only at non-hyperbolic points. None if it holds there too."""
    witness = margin.is_empty(tidy=True).witness
    if (focus := _weak_focus(site, witness)) is not None:
        attracting = focus.values["side"].key == "attracts"
        true = (
            {"stable", "stable focus", "focus"} if attracting else {"unstable", "not stable", "unstable focus", "focus"}
        )
        if word not in true:
            case.rests_on.add("engine")
            return _shown("beyond_linear", site.linear, witness, derived, reason=focus)
        if isinstance(margin, SinglePoint):
            case.notes.append(focus)
            case.rests_on.add("engine")
            return None
    if word == "not stable" and (obstacle := _obstacle(site, margin)):
        case.notes.append(obstacle)
        case.rests_on.add("engine")
        return None
    here = margin.where(*(relation(s, ZERO, reals.closed_form(v)) for s, v in witness.items() if v.is_Rational))
    obstacle = _obstacle(site, margin) or _obstacle(site, here)
    attracts = word in ("stable", "stable node", "stable focus")
    excludes = obstacle and (
        attracts
        or (obstacle.key == "true_centre" and word != "not stable")
        or (obstacle.key == "not_isolated" and word not in ("unstable", "not stable"))
    )
    if excludes:
        case.record(site, margin, has_property(_PROPERTIES.get(word, word)), Decision(False, witness=witness))
        return _shown("beyond_linear", site.linear, witness, derived, reason=obstacle)
    shown = _shown("other_type", site.linear, witness, derived).message.values
    return undecided("marginal", derived, place=shown["place"], eigenvalues=shown["eigenvalues"])


def _without_jacobian(case: Case, site: Site, region: Region, word: str) -> Verdict:
    """At a singular point, instability can still be shown on a face of the orthant on which the field is smooth."""
    case.rests_on.add("engine")
    field, under = site.field, region.where(site.fill(case.conditions("iff")))
    reason = _obstacle(site, under) if word != "unstable" else None
    for x in (x for x, value in site.coordinates.items() if value == 0 and reason is None and len(field.states) > 1):
        rates = {y: limit_on_face(field, f, [x]) for y, f in field.rhs.items()}
        if rates.pop(x) != 0 or any(rate is None or rate.has(sp.nan) for rate in rates.values()):
            continue
        try:
            face = Linearisation(field.derived(rates, ()), {y: site.coordinates[y] for y in rates}, under)
            if under.prove(spectral_property(face, "growing").yes):
                reason = Message("unstable_face", state=x, matrix=face.matrix)
        except NoJacobian:
            continue
    if reason is None or (case.claim.iff and word in ("unstable", "not stable")):
        return undecided("no_linearisation")
    if word in ("unstable", "not stable"):
        return verified("by_structure", reason=reason)
    if "stable" in word.split():
        return refuted("by_structure", under.is_empty(tidy=True).witness, reason=reason)
    return undecided("no_linearisation")
