"""The verdict on one claim. Whatever goes wrong with a claim ends in its own verdict and stops no other."""

from __future__ import annotations

from dataclasses import replace

from .. import budget
from ..algebra.reals import Undefined
from ..analysis.linearisation import NoJacobian
from ..errors import InputError
from ..wording import Message
from .audit import Audit
from .case import Case, Vacuous, Variation
from .kinds import JUDGES
from .schema import Claim
from .verdicts import REFUTED, UNDECIDED, UNREADABLE, Verdict, undecided


def judge(audit: Audit, claim: Claim, variation: Variation | None = None) -> tuple[Verdict, Case | None]:
    case = None
    try:
        case = Case(audit, claim, variation)
        with case.model.step():
            verdict = JUDGES[claim.kind](case)
    except InputError as error:
        problem = error.problem if not error.column else f"Column {error.column}: {error.problem}"
        verdict = Verdict(UNREADABLE, Message("unreadable", problem=problem))
    except Vacuous:
        verdict = undecided("vacuous")
    except NoJacobian:
        verdict = undecided("no_linearisation")
    except budget.OutOfBudget as error:
        verdict = undecided("open", reason=str(error))
    except (ZeroDivisionError, Undefined):
        verdict = undecided("undefined")
    except Exception as error:
        verdict = undecided("internal", error=f"{type(error).__name__}: {error}")
    verdict.claim = claim
    if case is None:
        return verdict, None
    if case.scope.conventions.ambiguous and verdict.verdict == REFUTED and case.variation.tight:
        other = judge(audit, claim, replace(case.variation, tight=False))
        if other[0]:
            return other
    verdict.model, verdict.written, verdict.settings = case.name, case.written, case.scope.settings
    if verdict.verdict == REFUTED:
        _trim_place(verdict, case)
        verdict.witness = {p: v for p, v in case.scope.settings.items() if v.is_Rational} | verdict.witness
    verdict.abbreviations = list(case.scope.used.values())
    verdict.notes += [*case.notes, *(Message("as_read", text=text) for text in case.scope.conventions.warnings)]
    if verdict.verdict not in (UNDECIDED, UNREADABLE):
        # A refutation rests on its counterexample alone, whatever else was proved on the way.
        counterexamples = (
            [e for e in case.evidence if e.witness is not None] if verdict.verdict == REFUTED else case.evidence
        )
        verdict.evidence = (
            [e for e in counterexamples if not e.holds] or counterexamples
            if verdict.verdict == REFUTED
            else counterexamples
        )
        verdict.problems = list(dict.fromkeys(case.problems)) if verdict else []
        verdict.rests_on = case.rests_on - ({"z3", "signs"} if verdict.verdict == REFUTED else set())
    return verdict, case


def _trim_place(verdict: Verdict, case: Case) -> None:
    """Name in the message only the values that matter. The witness itself stays whole."""
    place = verdict.message.values.get("place")
    if (
        case.claim.at is None
        and place
        and "witness" in place.values
        and (fact := next((e for e in case.evidence if not e.holds), None))
    ):
        parts = [fact.statement, *(c for c in fact.hypotheses if len(c.free_symbols) > 1)]
        if "at." not in str(fact.statement):
            used = {s: v for s, v in place.values["witness"].items() if any(part.has(s) for part in parts)}
            verdict.message.values["place"] = Message("at_witness", witness=used) if used else Message("at_values")
