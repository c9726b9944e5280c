"""A verdict, and the evidence that it carries."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ..algebra.reals import approximate
from ..algebra.region import Decision, Witness
from ..analysis.display import markdown
from ..analysis.field import VectorField
from ..reading.tree import Node
from ..wording import Message, Sentences, plain
from .schema import Claim

VERIFIED, REFUTED, UNDECIDED, UNREADABLE = VERDICTS = ("verified", "refuted", "undecided", "unreadable")

Path = tuple[Any, ...]  # Where a formula stands in a claim, such as ("stated", 2, 1).


@dataclass(frozen=True)
class Evidence:
    """One fact for the recheck script: `statement`, in placeholders, has the value `holds` at `point`.

    That is so at the `witness` if there is one, and otherwise identically, once `hypotheses` are solved for `pivots`.
    """

    field: VectorField
    point: dict[sp.Symbol, sp.Expr]
    hypotheses: tuple[sp.Basic, ...]
    statement: sp.Basic
    holds: bool
    witness: Witness | None = None
    pivots: tuple[sp.Symbol, ...] = ()
    at_rest: bool = False


@dataclass(frozen=True)
class Slot:
    """A formula of a refuted claim, with a quick numerical test of whether another in its place could be right."""

    path: Path
    fits: Callable[[Node], bool]
    derived: sp.Expr | None = None


@dataclass(frozen=True, repr=False)
class Repair:
    """A change that was proved to make the claim true. `target` is formula, condition, model or parameters."""

    target: str
    message: Message
    cost: float = 0.0
    changes: dict[Path, Node] = field(default_factory=dict)
    keys: dict[str, Any] = field(default_factory=dict)  # The claim's corrected keys, as an audit file would have them.

    @property
    def description(self) -> str:
        return str(self.message)

    def __repr__(self) -> str:
        return f"<Repair: {self.description}>"


@dataclass(repr=False)
class Verdict:
    """`basis` is exact or numeric. `entries` are the wrong entries of a matrix, as [row, column] from 1."""

    verdict: str
    message: Message
    basis: str = "exact"
    derived: Any = None
    witness: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    entries: list[list[int]] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    repairs: list[Repair] = field(default_factory=list)
    claim: Claim = field(default_factory=lambda: Claim(kind=""))
    model: str = ""
    variants: list[Verdict] = field(default_factory=list)  # The same claim under the models of `also`.
    inherited_from: str = ""
    follows_previous: bool | None = None
    rests_on: set[str] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)
    evidence: list[Evidence] = field(default_factory=list)
    written: dict[Path, Node] = field(default_factory=dict)
    abbreviations: list[tuple[Node, Node]] = field(default_factory=list)
    settings: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def reasons(self) -> Sentences:
        return Sentences([self.message, *self.notes])

    @property
    def explanation(self) -> str:
        return plain(self.reasons)

    def __bool__(self) -> bool:
        return self.verdict == VERIFIED

    def __repr__(self) -> str:
        return f"<{self.id} {self.verdict}: {self.explanation}>"

    def _repr_markdown_(self) -> str:
        return f"**{self.verdict}** {markdown(self.reasons)}"


def verified(key: str, /, derived: Any = None, basis: str = "exact", **values: Any) -> Verdict:
    return Verdict(VERIFIED, Message(key, **values), basis, derived)


def refuted(
    key: str, /, witness: Witness | None = None, derived: Any = None, basis: str = "exact", **values: Any
) -> Verdict:
    shown = Decision(False, witness=witness or {}).exported().witness
    brief = {s: v if len(str(v)) < 16 else approximate(witness[s]) for s, v in shown.items() if witness}
    place = Message("at_witness", witness=brief) if shown else Message("at_values")
    return Verdict(REFUTED, Message(key, place=place, **values), basis, derived, shown)


def undecided(key: str, /, derived: Any = None, **values: Any) -> Verdict:
    return Verdict(UNDECIDED, Message(key, **values), derived=derived)


def proved(decision: Decision, derived: Any = None) -> Verdict:
    return verified(f"by_{decision.method}", derived)


def left_open(decision: Decision, derived: Any = None) -> Verdict:
    key = "open_after_sampling" if decision.samples else "open"
    return undecided(key, derived, reason=decision.reason or "no method applies", samples=decision.samples)


def worst(verdicts: Sequence[Verdict]) -> Verdict:
    """The verdict on all of several cases together."""
    return min(
        verdicts,
        key=lambda v: (
            [REFUTED, UNREADABLE, UNDECIDED, VERIFIED].index(v.verdict),
            v.basis == "exact",
            v.message.key != "by_z3",
        ),
    )
