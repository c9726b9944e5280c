"""Claims about all solutions: positivity, boundedness, global stability and cycles."""

from __future__ import annotations

import sympy as sp

from ...algebra import reals
from ...algebra.kernels import substitute
from ...algebra.region import QUICK, Decision, Region, SinglePoint, every
from ...algebra.signs import ANY, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, relation
from ...algebra.systems import at_values
from ...analysis.bounds import faces, ultimate_bound
from ...analysis.equilibria import equilibria
from ...analysis.equilibrium import Equilibrium
from ...analysis.field import VectorField
from ...analysis.global_behaviour import global_stability
from ...analysis.integrals import regular_integral
from ...analysis.kinds import spectral_property
from ...analysis.lyapunov import check_lyapunov, find_lyapunov
from ...analysis.planar import check_dulac, cycle_condition, find_dulac
from ...analysis.regimes import is_piecewise, regimes
from ...errors import InputError
from ...wording import Message
from ..case import Case, Vacuous
from ..placeholders import RATE
from ..sites import Site, general_site
from ..verdicts import Verdict, left_open, proved, refuted, undecided, verified
from .comparing import over_sites


def _parameters(case: Case) -> Region:
    if case.given.has(*case.model.states):
        raise InputError("The condition for this kind of claim must be in the parameters alone.")
    region = case.model.admissible.where(case.given)
    if region.is_empty(4 * QUICK):
        raise Vacuous
    case.rests_on.add("engine")
    return region


def _assuming(case: Case) -> VectorField:
    return (
        case.model
        if case.given is sp.true
        else case.model.derived(case.model.rhs, [*case.model.assumptions, case.given])
    )


def invariant(case: Case) -> Verdict:
    _parameters(case)
    found = list(faces(case.model, case.given))
    for face in (f for f in found if f.inward.holds is False):
        return refuted(
            "leaves_orthant",
            face.inward.witness,
            state=face.state,
            rate=reals.closed_form(reals.value_of(face.rate, face.inward.witness)),
        )
    decision = every(face.inward for face in found)
    return verified("by_nagumo") if decision else left_open(decision)


def bounded(case: Case) -> Verdict:
    word, region, model = case.word(["bounded", "dissipative"]), _parameters(case), _assuming(case)
    bound = ultimate_bound(model)
    if bound and region.prove(bound.condition) and every(face.inward for face in faces(model)):
        return verified("by_total", total=bound.total, rate=bound.rate, constant=bound.constant)
    for family in (e for e in equilibria(model) if e.dimension and not e.equations):
        for u in family.solution.unknowns if word == "dissipative" else []:
            for point in family.region.samples()[:3]:
                held = [
                    relation(s, ZERO, v)
                    for s, v in point.items()
                    if s != u and s in (*model.parameters, *family.solution.unknowns)
                ]
                if Region(family.region.signs, [*held, relation(u, POSITIVE, point[u])]).prove(
                    family.short_exists, QUICK
                ):
                    return refuted(
                        "unbounded_family", {p: point[p] for p in model.parameters}, family=tuple(family.point.values())
                    )
    for x in model.states:
        # On an invariant axis where the rate stays above a positive multiple of the state, solutions escape.
        others = {y: sp.S.Zero for y in model.states if y != x}
        rates = {y: f.xreplace(others) for y, f in model.rhs.items()}
        slope = sp.cancel(rates.pop(x) / x) if not is_piecewise(model) else sp.nan
        if all(rate == 0 for rate in rates.values()) and not slope.has(sp.nan, sp.zoo, x):
            escape = region.prove(relation(slope, NONPOSITIVE), tidy=True)
            if escape.holds is False:
                return refuted("escapes", escape.witness, state=x, rate=slope * x)
    return undecided("no_total")


def lyapunov(case: Case) -> Verdict:
    """The function is claimed to be a Lyapunov function on the whole domain."""

    def judge(site: Site, region: Region) -> Verdict:
        if not site.rest:
            return undecided("open", reason="the point was not shown to be an equilibrium")
        case.scope.marks = site.field.stars
        function = substitute(
            case.formula(case.node("stated")), {site.field.stars[x]: v for x, v in site.coordinates.items()}
        )
        case.scope.marks = {x: x for x in site.field.states}
        region = _open(site, region)
        found = check_lyapunov(site.field, site.coordinates, region, function)
        general = general_site(regimes(site.field)[0], ())
        case.record(general, region, relation(RATE(function), NONPOSITIVE), found.hypotheses["decreasing"])
        for name, decision in found.hypotheses.items():
            if decision.holds is False:
                rate = reals.approximate(found.derivative, decision.witness) if name == "decreasing" else None
                return refuted("increases" if name == "decreasing" else "not_definite", decision.witness, rate=rate)
        essential = every(found.hypotheses[name] for name in ("decreasing", "definite") if name in found.hypotheses)
        case.notes += [Message("lasalle_holds" if found.proves_global_stability else "lasalle_open")] * bool(essential)
        return proved(essential) if essential else left_open(essential)

    return over_sites(case, judge)


def _open(site: Site, region: Region) -> Region:
    """The region in a form to which the states can be added."""
    if not isinstance(region, SinglePoint):
        return region
    if site.equilibrium:
        return site.equilibrium.open_region
    return Region(dict.fromkeys(region.point, ANY), [relation(s, ZERO, v) for s, v in region.point.items()])


def _rival(site: Site, region: Region, other: Equilibrium) -> Verdict | None:
    """Another equilibrium inside the domain is a solution that does not tend to this one."""
    if other.unknowns or other.root:
        # Its coordinates get names of their own, since the claim's point may have the usual ones.
        model = other.field
        point = {x: sp.S.Zero if v == 0 else sp.Dummy(x.name) for x, v in other.coordinates.items()}
        twins = {v: model.signs[x] & NONZERO for x, v in point.items() if v != 0}
        try:
            rest = [relation(at_values(f, point, model.signs), ZERO) for f in model.rhs.values()]
        except ZeroDivisionError:
            return None
        rest += [substitute(c, point) for c in model.constraints]
        region, effort = Region(region.signs | twins, [*region.conditions, *rest]), 4 * QUICK
    else:
        point, twins, region, effort = other.point, {}, region.where(other.polynomial_exists), 1.0
    apart = sp.Or(*(relation(point[x], NONZERO, v) for x, v in site.coordinates.items()))
    found = region.where(apart).is_empty(effort, tidy=True)
    if found.holds is not False:
        return None
    where = tuple(reals.approximate(v, found.witness) for v in point.values())
    return refuted("another_equilibrium", {s: v for s, v in found.witness.items() if s not in twins}, point=where)


def globally_stable(case: Case, site: Site, region: Region) -> Verdict:
    case.rests_on.add("engine")
    field, condition = site.field, site.fill(case.conditions("iff"))
    under = _open(site, region).where(condition)
    present = [x for x, v in site.coordinates.items() if v != 0]
    for other in (e for e in equilibria(case.model) if all(e.coordinates[x] != 0 for x in present)):
        if (rival := _rival(site, under, other)) is not None:
            return rival
    for witness in under.samples()[:12]:
        numeric = case.model.subs({p: reals.closed_form(v) for p, v in witness.items() if p in case.model.parameters})
        inside = [e for e in equilibria(numeric) if e.is_numeric and all(e.values[x] > 0 for x in present)]
        if len(inside) > 1:
            own = [reals.approximate(v, witness) for v in site.coordinates.values()]
            rival_point = max(
                (tuple(e.values.values()) for e in inside), key=lambda p: sum(abs(a - b) for a, b in zip(p, own))
            )
            return refuted("another_equilibrium", witness, point=rival_point)
    if case.claim.iff and not region.where(sp.Not(spectral_property(site.linear, "growing").yes)).prove(condition):
        return undecided("open", reason="the condition was not shown to be necessary")
    if site.regime is sp.true and (found := find_lyapunov(field, site.coordinates, under)):
        return verified("by_lasalle", found.function, function=found.function)
    for e in equilibria(field):
        same = (
            sp.And(*(relation(e.point[x], ZERO, v) for x, v in site.coordinates.items()))
            if not e.unknowns
            else sp.false
        )
        if (
            under.prove(same, QUICK)
            and (proof := global_stability(e, substitute(case.given & case.conditions("iff"), e.coordinates)))
            and not proof.lyapunov
        ):
            if proof.dulac:
                return verified("by_dulac_and_bendixson", multiplier=proof.dulac.multiplier)
            return verified("by_comparison", limits=proof.limits) if proof.limits else verified("by_exclusion")
    return undecided("no_global_proof")


def _planar(case: Case) -> Region:
    if len(case.model.states) != 2 or is_piecewise(case.model):
        raise InputError("This kind of claim needs a smooth model with two states.")
    return _parameters(case)


def dulac(case: Case) -> Verdict:
    region = _planar(case)
    found = check_dulac(case.model, case.formula(case.node("stated")), case.given)
    case.problems += found.decision.problems
    if found.decision:
        return proved(found.decision, found.divergence)
    if case.model.interior.where(case.given).prove(relation(found.divergence, ZERO)):
        return refuted("divergence_zero", None, found.divergence)
    twins = {x: sp.Dummy(x.name) for x in case.model.states}
    signs = case.model.interior.signs | {twin: case.model.interior.signs[x] for x, twin in twins.items()}
    both = Region(signs, region.conditions).prove(
        relation(found.divergence * substitute(found.divergence, twins), NONNEGATIVE), tidy=True
    )
    if both.holds is False:
        other = tuple(reals.closed_form(both.witness.pop(twin)) for twin in twins.values())
        return refuted("divergence_changes", both.witness, found.divergence, other=other)
    return left_open(
        Decision(None, reason=found.decision.reason or "the divergence vanishes somewhere"), found.divergence
    )


def cycle(case: Case) -> Verdict:
    word, region, model = case.word(["exists", "none"]), _planar(case), _assuming(case)
    if found := find_dulac(model):
        reason = Message("no_cycle", multiplier=found.multiplier)
        return (
            verified("by_structure", reason=reason)
            if word == "none"
            else refuted("by_structure", region.is_empty(tidy=True).witness, reason=reason)
        )
    for e in (e for e in equilibria(model) if not e.unknowns and e.differentiable and 0 not in e.coordinates.values()):
        condition, reason = cycle_condition(e), Message("has_cycle", point=tuple(e.point.values()))
        centre = spectral_property(e.linearisation, "linear centre").yes
        if (
            condition is None
            and (integral := regular_integral(model, e.coordinates, e.region.where(centre))) is not None
        ):
            condition, reason = centre, Message("true_centre", integral=integral)
        if condition is None:
            continue
        if word == "exists" and region.prove(e.polynomial_exists) and e.region.prove(condition):
            return verified("by_structure", reason=reason)
        if word == "none" and (example := e.region.where(condition).is_empty(tidy=True)).holds is False:
            return refuted("by_structure", example.witness, reason=reason)
    for witness in region.samples()[:10] if word == "exists" else []:
        numeric = model.subs({p: reals.closed_form(v) for p, v in witness.items()})
        solved = equilibria(numeric)
        if (
            solved.complete
            and all(e.is_numeric and (0 in e.values.values() or e.type == "saddle") for e in solved)
            and ANY not in model.signs.values()
        ):
            return refuted("by_structure", witness, reason=Message("nothing_to_circle"))
        if found := find_dulac(numeric):
            return refuted("by_structure", witness, reason=Message("no_cycle", multiplier=found.multiplier))
    return undecided("no_global_proof")
