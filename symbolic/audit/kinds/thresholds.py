"""Claims about bifurcations, the basic reproduction number and the yield of a harvest."""

from __future__ import annotations

import sympy as sp

from ...algebra import reals
from ...algebra.kernels import normal_form, substitute
from ...algebra.region import QUICK, Region, SinglePoint, Witness, every
from ...algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, relation
from ...analysis.bifurcations import thresholds
from ...analysis.continuation import KINDS, Bifurcation, scan
from ...analysis.field import VectorField
from ...analysis.harvesting import yields
from ...analysis.kinds import spectral_property
from ...analysis.reproduction import next_generation
from ...analysis.structure import metzler_minors
from ...errors import InputError
from ...wording import Message
from ..case import Case, Vacuous
from ..numeric import Screen
from ..precision import with_decimals
from ..sites import Site, site_of
from ..verdicts import Slot, Verdict, left_open, refuted, undecided, verified, worst
from .comparing import compare


def _free_parameter(case: Case) -> tuple[sp.Symbol, VectorField]:
    """The claim's parameter, and the model with every value set but that one."""
    p = case.scope.own(case.claim.parameter)
    case.scope.settings.pop(p, None)
    case.rests_on.add("engine")
    return p, (case.variation.model or case.scope.field).subs(case.scope.settings)


def bifurcation(case: Case) -> Verdict:
    text = str(case.claim.stated).lower()
    kind = "fold" if text in ("saddle-node", "saddle node") else case.word(KINDS)
    p, model = _free_parameter(case)
    written, decimals = with_decimals(case.scope, lambda: case.formula(case.node("value")))
    value, criticality = decimals.value(written), case.claim.criticality
    if value.has(p, *model.states):
        raise InputError(
            f"value must be free of {p} and of the states. Solve for {p}, or use a claim of kind relation."
        )

    def at(witness: Witness) -> tuple[list[Bifurcation], list[Bifurcation], bool]:
        """The bifurcations near the stated value, those at it, and whether none can be missing."""
        centre = reals.approximate(value, witness)
        ends = (centre / 100, centre * 100) if centre > 0 else (centre - 1 - abs(centre), centre + 1 + abs(centre))
        found = scan(
            model.subs({s: reals.closed_form(v) for s, v in witness.items() if s in model.parameters and s != p}),
            p,
            *(sp.Rational(f"{e:.3g}") for e in ends),
        )
        tolerance = reals.approximate(decimals.tolerance(written), witness) if len(model.parameters) == 1 else 0
        near = [*found.bifurcations, *found.other]
        return (
            near,
            [b for b in near if abs(b.value - centre) <= tolerance + 1e-13 * abs(centre)],
            found.complete and not found.neutral,
        )

    def judge(witness: Witness) -> Verdict:
        near, here, complete = at(witness)
        same = [b for b in here if b.kind == kind]
        if any(criticality in ("", b.criticality) for b in same):
            exact = any(reals.sign(b.exact - substitute(value, witness)) == 0 for b in same if not b.exact.is_Float)
            return verified(
                "by_isolation" if exact else "by_rounding",
                same[0].exact if exact else same[0].value,
                "exact" if exact else "numeric",
            )
        if not complete or any(b.kind == "degenerate" or b.criticality == "degenerate" for b in here):
            return undecided("open", reason="the point is degenerate, or not every bifurcation was found")
        listed = [
            Message("bifurcation_at", kind=f"{b.criticality or ''} {b.kind}".strip(), parameter=p, value=b.value)
            for b in near
        ]
        return refuted(
            "other_bifurcations" if near else "no_bifurcation",
            {s: v for s, v in witness.items() if s in model.parameters and s != p},
            found=listed,
        )

    if model.parameters == (p,):
        return judge({})
    found = thresholds(model, p)
    derived = [relation(p, ZERO, v) for t in found if t.kind == kind for v in t.values] or None
    for t in (t for t in found if t.kind == kind and criticality in ("", t.criticality)):
        on = t.region.where(case.given)
        if (
            on.is_empty(QUICK).holds is False
            and any(on.prove(relation(value, ZERO, v)) for v in t.values)
            and (kind != "hopf" or t.transversal is sp.true)
        ):
            others = [f.coefficients for f in t.equilibrium.linearisation.factors]
            if (
                kind != "hopf"
                or len(others) == 1
                or on.prove(sp.And(*(relation(c[-1], NONZERO) for c in others)), QUICK)
            ):
                case.notes += [Message("provided", condition=t.side)] * (t.side is not sp.true)
                return verified("by_hopf" if kind == "hopf" else "by_sotomayor", derived)
    # A fair witness is one at which such a bifurcation does occur, or at which the stated value gives another.
    regions = [t.region for t in found if t.kind == kind] or [t.region for t in found] or [model.admissible]
    for region in regions:
        region = region.where(case.given, relation(value, model.signs[p]))
        case.slots.append(Slot(("value",), Screen(case, Site(model, {}, region), region).equal_to(p)))
        for witness in sorted(region.samples(40), key=lambda w: -len(set(w.values())))[:3]:
            if (
                all(v.is_Rational for s, v in witness.items() if s in model.parameters and s != p)
                and (verdict := judge(witness)).verdict == "refuted"
            ):
                verdict.derived = derived
                return verdict
    return undecided("open", derived, reason="no symbolic condition matched, and no sample contradicts it")


def reproduction_number(case: Case) -> Verdict:
    infected = [case.scope.own(name, states=True) for name in case.claim.infected]
    options = next_generation(case.model, infected)
    if case.claim.at is not None:
        point = case.coordinates()()
        options = [
            g
            for g in options
            if all(
                v == case.model.stars[x]
                and g.equilibrium.coordinates[x] != 0
                or g.equilibrium.dimension
                and v != 0
                or normal_form(g.equilibrium.point[x] - v) == 0
                for x, v in point.items()
            )
        ]
        if not options:
            raise InputError("at is not a disease-free equilibrium. Correct it, or leave it out.")
    method, e = options[0], options[0].equilibrium
    case.scope.marks = {x: x for x in case.model.states}
    site = site_of(e)
    pinned = (
        [relation(e.coordinates[x], ZERO, v) for x, v in point.items() if e.dimension]
        if case.claim.at is not None
        else []
    )
    region = (
        Region(e.region.signs | dict.fromkeys(case.extra, POSITIVE), e.region.conditions, e.region.dependent)
        if case.extra
        else e.region
    ).where(site.fill(case.given), *pinned)
    if region.is_empty(QUICK):
        raise Vacuous
    written, decimals = with_decimals(case.scope, lambda: case.formula(case.node("stated")))
    stated, value = site.fill(decimals.value(written)), method.short_value
    case.rests_on.add("engine")
    if broken := [name for name, decision in method.hypotheses.items() if not decision and name != "stable_without"]:
        invades = region.where(relation(stated, NEGATIVE, 1), spectral_property(site.linear, "growing").yes).is_empty(
            tidy=True
        )
        if invades.holds is False and method.hypotheses["stable_without"]:
            return refuted("unstable_below_one", invades.witness, value=case.value_at(site, stated, invades.witness))
        return undecided("method_fails", method.value, hypotheses=[Message(f"hypothesis_{name}") for name in broken])
    if value is not None:
        case.slots.append(Slot(("stated",), Screen(case, site, region).equal_to(value, value**2), method.value))
        powers = [compare(case, site, region, [("", written, value**k)], decimals, method.value)[0] for k in (1, 2, 3)]
        case.evidence.clear()
        for k, verdict in enumerate(powers, 1):
            if verdict:
                return verdict if k == 1 else verified("power_of_r0", method.value, verdict.basis, power=k)
        if isinstance(region, SinglePoint):
            return powers[0]
    above = sp.Or(*(relation(m, NEGATIVE) for m in metzler_minors(method.F - method.V)))
    sides = every(
        region.where(true).prove(relation(stated, mask, 1), tidy=True)
        for true, mask in ((method.below_one, NEGATIVE), (above, POSITIVE))
    )
    if sides.holds is False:
        true = case.value_at(site, value, sides.witness) if value is not None else Message("other_side")
        return refuted(
            "other_threshold", sides.witness, method.value, stated=case.value_at(site, stated, sides.witness), true=true
        )
    return verified("same_threshold", method.value) if sides else left_open(sides, method.value)


def harvest(case: Case) -> Verdict:
    what = case.word(["yield", "best", "maximum", "loss"], "of")
    p, model = _free_parameter(case)
    found = yields(model, p)
    if case.claim.at is not None:
        pattern = case.coordinates()()
        found = [y for y in found if all((v == 0) == (y.equilibrium.coordinates[x] == 0) for x, v in pattern.items())]
    found = [y for y in found if y.equilibrium.short_stable is not sp.false] or found
    if len(found) != 1:
        raise InputError(f"{len(found)} equilibria give a yield here. Pick one with the key at.")
    case.scope.marks = {x: x for x in model.states}
    result, site = found[0], site_of(found[0].equilibrium)
    written, decimals = with_decimals(case.scope, lambda: case.formula(case.node("stated")))
    lost = (
        result.losses.get(case.scope.own(case.claim.state, states=True), [])
        if case.claim.state
        else [v for vs in result.losses.values() for v in vs]
    )
    targets = {
        "yield": [result.value],
        "best": [result.best],
        "maximum": [result.maximum],
        "loss": lost or result.collapse,
    }[what]
    if not targets or targets[0] is None:
        return undecided("open", reason="no closed form was found for it")
    region = site.region.where(site.fill(case.given), result.condition if what in ("best", "maximum") else sp.true)
    region = SinglePoint({}) if not any(e.free_symbols for e in [decimals.value(written), *targets]) else region
    case.slots.append(Slot(("stated",), Screen(case, site, region).equal_to(*targets)))
    case.notes += [Message("provided", condition=result.condition)] * (
        what in ("best", "maximum") and result.condition is not sp.true
    )
    verdicts = [compare(case, site, region, [("", written, target)], decimals, target)[0] for target in targets]
    case.evidence.clear()
    return next(filter(None, verdicts), worst(verdicts))
