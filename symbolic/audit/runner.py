"""Judge every claim of an audit, then look for causes and repairs."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ..analysis.display import markdown
from ..budget import OutOfBudget
from ..wording import Message
from .audit import Audit
from .case import Case, Variation
from .diagnosis import causes, formulas
from .diagnosis.shared import SharedCause, model_cause, parameter_cause
from .judging import judge
from .numeric import FAILURES
from .schema import line_of
from .verdicts import REFUTED, UNDECIDED, UNREADABLE, VERDICTS, VERIFIED, Verdict

Progress = Callable[[str], None]


@dataclass(repr=False)
class Findings:
    """The verdicts in the order of the file, and the slips that explain several of them at once."""

    audit: Audit
    claims: list[Verdict]
    causes: list[SharedCause] = field(default_factory=list)

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __getitem__(self, key: str | int) -> Verdict:
        return self.claims[key] if isinstance(key, int) else {v.id: v for v in self.claims}[key]

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(v.verdict for v in self.claims)
        return {name: found[name] for name in VERDICTS}

    @property
    def shared_causes(self) -> list[SharedCause]:
        return [cause for cause in self.causes if len(cause.mends) > 1]

    @property
    def root_causes(self) -> list[Verdict]:
        """The refuted claims that neither inherit their error nor are explained by a shared cause."""
        shared = {name for cause in self.shared_causes for name in cause.mends}
        return [v for v in self.claims if v.verdict == REFUTED and not v.inherited_from and v.id not in shared]

    @property
    def exit_code(self) -> int:
        return 1 if self.counts[REFUTED] else 0 if self.counts[VERIFIED] == len(self.claims) else 3

    def __repr__(self) -> str:
        return f"<Findings: {', '.join(f'{n} {name}' for name, n in self.counts.items() if n) or 'no claims'}>"

    def _repr_markdown_(self) -> str:
        rows = (f"| {markdown(v.id)} | **{v.verdict}** | {markdown(v.reasons)} |" for v in self.claims)
        return "\n".join(["| claim | verdict | evidence |", "|---|---|---|", *rows])


@contextlib.contextmanager
def _optional(case: Case) -> Iterator[None]:
    """A diagnosis only adds to a verdict, so one that fails or runs out of time is left out."""
    with contextlib.suppress(OutOfBudget, KeyError, IndexError, *FAILURES), case.model.step():
        yield


def run_audit(audit: Audit, diagnose: bool = True, progress: Progress = lambda _: None) -> Findings:
    judged: list[tuple[Verdict, Case | None]] = []
    for k, claim in enumerate(audit.claims):
        progress(f"claim {k + 1} of {len(audit.claims)}: {claim.id}")
        verdict, case = judge(audit, claim)
        if verdict.verdict == UNREADABLE and audit.source.file:
            verdict.notes.append(Message("on_line", line=line_of(audit.source, "claim", k)))
        verdict.variants = [judge(audit, claim.model_copy(update={"model": name}))[0] for name in claim.also]
        if case and diagnose and verdict.verdict in (VERIFIED, REFUTED):
            with _optional(case):
                causes.trace(verdict, case, judged)
            if verdict.verdict == REFUTED:
                verdict.repairs = formulas.repairs(case, verdict)
        judged.append((verdict, case))
    findings = Findings(audit, [verdict for verdict, _ in judged])
    for name in audit.models if diagnose else ():
        progress(f"looking for shared causes in {name}")
        findings.causes += _shared([(v, c) for v, c in judged if c and c.name == name and not v.claim.draft])
    for cause in findings.causes:
        for verdict in (v for v in findings if v.id in cause.mends):
            verdict.repairs = sorted([*verdict.repairs, cause.repair], key=lambda repair: repair.cost)
    for verdict in (v for v in findings if v.claim.draft and v.verdict == REFUTED):
        verdict.verdict, verdict.message = UNDECIDED, Message("draft", reason=verdict.message)
        verdict.witness, verdict.evidence, verdict.entries = {}, [], []
    return findings


def _shared(judged: list[tuple[Verdict, Case]]) -> list[SharedCause]:
    found: list[SharedCause] = []
    if not any(v.verdict == REFUTED for v, _ in judged):
        return found
    with _optional(judged[0][1]):
        found += filter(None, [model_cause(judged)])
    groups: dict[int, list[tuple[Verdict, Case]]] = {}
    for verdict, case in judged:
        mended = any(verdict.id in cause.mends for cause in found)
        if (
            verdict.verdict == REFUTED
            and verdict.basis == "numeric"
            and not mended
            and "simulation" not in case.rests_on
        ):
            groups.setdefault(id(case.model), []).append((verdict, case))
    variations = [Variation(), *(cause.variation for cause in found)]
    for group in groups.values():
        with _optional(group[0][1]):
            found += (
                [cause] if (cause := next(filter(None, (parameter_cause(group, v) for v in variations)), None)) else []
            )
    return found
