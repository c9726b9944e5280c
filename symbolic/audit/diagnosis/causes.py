"""Check a step against the paper's own previous step, to tell an inherited error from a new one."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from ...algebra.kernels import substitute
from ...notation import ascii_name, latex_name
from ...wording import Message
from ..case import Case, Variation
from ..judging import judge
from ..kinds.matrices import complex_parts, matrix_nodes, monic_coefficients, stated_coefficients, stated_eigenvalues
from ..sites import Site
from ..verdicts import REFUTED, VERIFIED, Verdict

# Each kind is derived from those of a lower rank.
_RANK = {
    "jacobian": 1,
    "charpoly": 2,
    "coefficient": 3,
    "roots": 3,
    "sign_changes": 3,
    "eigenvalues": 3,
    "stability": 4,
}

Judged = tuple[Verdict, Case | None]


def _premise(case: Case) -> Callable[[Site], sp.ImmutableMatrix]:
    """A matrix that has the stated entries, polynomial or eigenvalues."""
    n = len(case.model.states)
    if case.claim.kind == "jacobian":
        entries = {place: case.formula(node) for place, node in matrix_nodes(case).items()}
        return lambda site: sp.ImmutableMatrix(
            n, n, lambda i, j: site.fill(entries[i, j]) if (i, j) in entries else site.linear.matrix[i, j]
        )
    if case.claim.kind == "charpoly":
        terms, decimals = stated_coefficients(case, case.node("stated"))
        terms = [decimals.value(c / terms[0]) for c in terms]
    else:
        terms = [complex_parts(c)[0] for c in monic_coefficients(stated_eigenvalues(case))]
    companion = sp.ImmutableMatrix(
        len(terms) - 1, len(terms) - 1, lambda i, j: -terms[j + 1] if i == 0 else int(i == j + 1)
    )
    return lambda site: companion.applyfunc(site.fill)


def _same_point(a: Case, b: Case) -> bool:
    if a.name != b.name or a.model is not b.model or a.claim.at is None or b.claim.at is None:
        return a.name == b.name and a.claim.at is None and a.claim.kind == "jacobian"
    return a.coordinates()() == b.coordinates()()


def _previous_step(case: Case, earlier: Sequence[Judged]) -> Judged | None:
    rank = _RANK.get(case.claim.kind, 0)
    for verdict, other in reversed(earlier):
        if other is None or verdict.verdict not in (VERIFIED, REFUTED):
            continue
        if case.claim.follows:
            if verdict.id == case.claim.follows:
                return verdict, other
        elif (
            other.claim.kind in ("jacobian", "charpoly", "eigenvalues")
            and _RANK[other.claim.kind] <= rank
            and not other.claim.entry
        ):
            if _same_point(other, case) and (other.claim.kind != case.claim.kind or rank == 1):
                return verdict, other
    return None


def trace(verdict: Verdict, case: Case, earlier: Sequence[Judged]) -> None:
    """Record whether the claim follows from a refuted previous step, and so inherits its error."""
    origin = next((v for v, _ in earlier if case.anchor and v.id == case.anchor.id), None)
    previous = _previous_step(case, earlier)
    if (
        previous
        and previous[0].verdict == REFUTED
        and previous[1]
        and previous[1].claim.kind in ("jacobian", "charpoly", "eigenvalues")
    ):
        matrix, fixed = _premise(previous[1]), case.model.fixed
        outcome = judge(
            case.audit,
            case.claim,
            Variation(premise=lambda site: matrix(site).applyfunc(lambda e: substitute(e, fixed))),
        )[0]
        verdict.follows_previous = {VERIFIED: True, REFUTED: False}.get(outcome.verdict)
        if verdict.follows_previous and verdict.verdict == REFUTED:
            verdict.inherited_from = previous[0].inherited_from or previous[0].id
            verdict.notes.append(
                Message("inherited", step=previous[0].id, root=verdict.inherited_from)
                if previous[0].inherited_from
                else Message("inherited_directly", step=previous[0].id)
            )
        elif verdict.follows_previous is False:
            verdict.notes.append(
                Message("new_error" if verdict.verdict == REFUTED else "right_despite", step=previous[0].id)
            )
    elif previous and previous[0].verdict == REFUTED and verdict.verdict == REFUTED:
        origin = previous[0]  # The file names the step, which is of a kind that cannot be taken as a premise.
    if origin is not None and origin.verdict == verdict.verdict == REFUTED and not verdict.inherited_from:
        if (
            origin.id == case.claim.follows
            or verdict.message.key == "no_equilibrium_there"
            or _holds_at_true_point(case)
        ):
            verdict.inherited_from = origin.inherited_from or origin.id
            verdict.notes.append(Message("rests_on_refuted", step=origin.id))


def _holds_at_true_point(case: Case) -> bool:
    """Whether the claim is right at the true equilibrium with the same zero coordinates, or about the stated point's
    own existence.
    """
    assert case.anchor
    point = case.coordinates()()
    at = ["0" if value == 0 else (latex_name if case.audit.latex else ascii_name)(x.name) for x, value in point.items()]
    moved = case.claim.model_copy(
        update={"at": at, "model": case.name, "set": case.settings, "let": {**case.anchor.let, **case.claim.let}}
    )
    return case.claim.kind == "existence" or bool(judge(case.audit, moved)[0])
