"""Claims about the number of positive or negative roots of a polynomial, and its changes of sign."""

from __future__ import annotations

from itertools import product

import sympy as sp

from ...algebra import descartes, reals
from ...algebra.kernels import coefficients_in
from ...algebra.region import Decision, Region
from ...algebra.signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, relation
from ...analysis.kinds import discriminant
from ...analysis.spectrum import located_roots
from ...errors import InputError
from ...wording import Message, either
from .. import placeholders
from ..case import Case
from ..sites import Site
from ..verdicts import Verdict, left_open, refuted
from .comparing import implication
from .counting import stated_counts
from .matrices import linear_claim, variable_of


def _terms(case: Case) -> list[sp.Expr]:
    if not case.claim.of:
        return [sp.S.One, *(placeholders.coefficient(k + 1) for k in range(len(case.model.states)))]
    name, z = variable_of(case)
    with case.scope.binding({name: z}):
        terms = coefficients_in(case.formula(case.node("of")), z)
    if terms is None or len(terms) < 2:
        raise InputError(
            f"The formula under of is not a polynomial in {name}. Set the key variable to the name that it uses."
        )
    return terms


def roots(case: Case) -> Verdict:
    allowed, written = set(stated_counts(case)), _terms(case)
    terms = [(-1) ** k * c for k, c in enumerate(written)] if case.claim.sign == "negative" else written
    changes_only, degree = case.claim.kind == "sign_changes", len(terms) - 1

    def judge(site: Site, region: Region) -> Verdict:
        region = region.where(site.fill(relation(terms[0], NONZERO)))
        options = [[s for s in (POSITIVE, ZERO, NEGATIVE) if region.sign(site.fill(c)) & s] for c in terms]
        if sum(len(o) > 1 for o in options) > 5:
            return left_open(Decision(None, reason="too many coefficients can change sign"))
        real = relation(discriminant([c / terms[0] for c in terms]), NONNEGATIVE) if degree <= 3 else None
        cases = []
        for signs in product(*options):
            these = sp.And(*(relation(c, s) for c, s, o in zip(terms, signs, options) if len(o) > 1))
            changes = descartes.sign_changes(signs)
            if changes_only or changes < 2 or real is None:
                cases.append(
                    these if ({changes} if changes_only else descartes.allowed(signs)) <= allowed else sp.false
                )
            else:  # With only real roots the rule is exact. Otherwise one pair is complex.
                cases += [
                    these & real if changes in allowed else sp.false,
                    these & sp.Not(real) if changes - 2 in allowed else sp.false,
                ]
        seen = sorted({k for signs in product(*options) for k in descartes.allowed(signs)}, reverse=True)
        case.notes += [] if changes_only else [Message("descartes_allows", counts=either(seen), numbers=seen)]

        def explain(decision: Decision) -> Verdict:
            values = [reals.value_of(site.fill(c), decision.witness) for c in written]
            if changes_only:
                return refuted("signs_are", decision.witness, coefficients=[reals.approximate(v) for v in values])
            found = located_roots([v / values[0] for v in values], {})[0]
            count = sum(not z.imag and (z.real > 0 if case.claim.sign == "positive" else z.real < 0) for z in found)
            if real is None and (
                count in allowed or len({round(z.real, 9) + 1j * round(z.imag, 9) for z in found}) < degree
            ):
                return left_open(Decision(None, reason="Descartes' rule leaves the number open"))
            return refuted("roots_are", decision.witness, roots=found)

        if real is None and case.claim.iff and not changes_only:
            raise InputError("Above degree three, a count of roots is judged under if, not iff.")
        return implication(case, site, region, sp.Or(*cases), explain)

    return linear_claim(case, judge)
