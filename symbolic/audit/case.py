"""One claim being judged: its model, its formulas, its sites, and the evidence gathered."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from ..algebra import reals
from ..algebra.kernels import substitute
from ..algebra.region import QUICK, Decision, Region, SinglePoint, Witness
from ..algebra.signs import ANY, ZERO, conjuncts, relation
from ..analysis.equilibria import equilibria
from ..analysis.field import VectorField
from ..analysis.regimes import Regime, regimes
from ..errors import InputError, suggestion
from ..reading.tree import Node
from ..wording import Message
from .audit import Audit
from .precision import with_decimals
from .schema import Claim
from .sites import Site, general_site, is_numeric, resolved, site_of, sites_at
from .verdicts import Evidence, Path, Slot


class Vacuous(Exception):
    """The claim's hypotheses can never hold."""


@dataclass(frozen=True)
class Variation:
    """How a claim is to be judged otherwise than as written, in the search for its cause or its repair."""

    changes: Mapping[Path, Node] = field(default_factory=dict)
    model: VectorField | None = None
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    premise: Callable[[Site], sp.ImmutableMatrix] | None = None
    tight: bool = True
    trial: bool = False  # Only the verdict is wanted, not what would be shown beside it.


class Case:
    def __init__(self, audit: Audit, claim: Claim, variation: Variation | None = None) -> None:
        self.audit, self.claim, self.variation = audit, claim, variation or Variation()
        self.anchor = audit.claim(claim.at) if isinstance(claim.at, str) and not re.search(r"[,(]", claim.at) else None
        if self.anchor and self.anchor.kind != "equilibrium":
            raise InputError(
                f"{claim.at} is a claim of kind {self.anchor.kind}. The key at takes the id of an equilibrium claim."
            )
        anchor = self.anchor or claim
        self.name = audit.model_name(claim.model or anchor.model)
        self.settings = [*anchor.set, *claim.set]
        self.scope = scope = audit.scope(self.name, self.settings, {**anchor.let, **claim.let})
        scope.conventions.tight = self.variation.tight
        scope.settings |= self.variation.values
        scope.slack = 20 if self.variation.premise else 1  # A premise that is itself rounded magnifies its error.
        scope.entries += [claim.entries] if claim.entries else []
        self.extra = [scope.declare(name) for name in dict.fromkeys([*anchor.symbols, *claim.symbols])]
        base = self.variation.model or scope.field
        self.model = base.subs({p: v for p, v in scope.settings.items() if p in base.signs})
        scope.marks = {x: x for x in self.model.states} if claim.at is not None else None
        self.written: dict[Path, Node] = {}
        self.evidence: list[Evidence] = []
        self.problems: list[str] = []
        self.rests_on: set[str] = set()
        self.notes: list[Message] = []
        self.slots: list[Slot] = []
        self.exact_condition: Callable[[], sp.Basic] | None = None

    def node(self, *path: Any, text: str | None = None) -> Node:
        """The formula at a path of the claim, as written or as a repair would have it."""
        if path not in self.written:
            if text is None:
                value = getattr(self.claim, "if_" if path[0] == "if" else path[0])
                for key in path[1:]:
                    value = value[key]
                text = value
            if not isinstance(text, str):
                raise InputError(f"{path[0]} must be one formula here, not a list.")
            try:
                self.written[path] = self.variation.changes.get(path) or self.scope.parse(text)
            except InputError as error:
                raise InputError(f"In {describe_path(path)}, column {error.column}: {error.problem}") from None
        return self.written[path]

    def nodes(self, key: str, value: Any = None) -> list[Node]:
        """The formulas of a key that holds a list, or one formula that lists them."""
        value = getattr(self.claim, key) if value is None else value
        if isinstance(value, list):
            return [self.node(key, i, text=text) for i, text in enumerate(value)]
        whole = self.scope.parse(value).bare
        whole = (
            whole.args[-1].bare
            if whole.kind == "relation" and whole.args[-1].bare.kind in ("tuple", "matrix")
            else whole
        )
        parts = (
            [cell for row in whole.args for cell in row.args]
            if whole.kind == "matrix"
            else whole.args
            if whole.kind == "tuple"
            else [whole]
        )
        return [
            self.written.setdefault((key, i), self.variation.changes.get((key, i), part))
            for i, part in enumerate(parts)
        ]

    def formula(self, node: Node) -> sp.Expr:
        """The value that a formula states. It may be named, as in A = ..., or be set to zero."""
        return self.scope.expression(value_part(node))

    def word(self, options: Iterable[str], key: str = "stated") -> str:
        options, text = list(options), getattr(self.claim, key)
        word = " ".join(text.lower().split()) if isinstance(text, str) else str(text)
        if word not in options and (word or key != "stated"):
            raise InputError(
                f"{key} cannot be {text} in a claim of kind {self.claim.kind}. {suggestion(word, options)}"
            )
        return word or options[0]

    def conditions(self, key: str) -> sp.Basic:
        texts = self.claim.if_ if key == "if" else self.claim.iff
        return sp.And(*(self.scope.condition(self.node(key, i)) for i in range(len(texts))))

    @cached_property
    def given(self) -> sp.Basic:
        inherited = [self.scope.condition(self.scope.parse(text)) for text in (self.anchor.if_ if self.anchor else [])]
        return sp.And(self.conditions("if"), *inherited)

    @cached_property
    def regimes(self) -> list[Regime]:
        """Every regime, or the one that the claim names, whose formulas are then taken beyond its borders."""
        text = self.claim.regime or (self.anchor.regime if self.anchor else "")
        if not text:
            return regimes(self.model)
        inside = self.model.domain.where(self.scope.condition(self.node("regime", text=text)))
        found = [r for r in regimes(self.model) if inside.prove(r.condition, 4 * QUICK)]
        if len(found) != 1:
            raise InputError(
                f"{text} does not pick one regime. The regimes are: "
                f"{'; '.join(str(r.condition) for r in regimes(self.model))}."
            )
        return [Regime(sp.true, found[0].model)]

    def coordinates(self, key: str = "at") -> Callable[[], dict[sp.Symbol, sp.Expr]]:
        value = self.anchor.stated if self.anchor and key == "at" else None
        nodes = self.nodes(key, value)
        if len(nodes) != len(self.model.states):
            raise InputError(
                f"The point has {len(nodes)} coordinates, and the states are "
                f"{', '.join(map(str, self.model.states))}. Give one for each."
            )

        def read() -> dict[sp.Symbol, sp.Expr]:
            outer, self.scope.marks = self.scope.marks, self.model.stars
            try:
                return resolved(self.model, [self.formula(node) for node in nodes])
            finally:
                self.scope.marks = outer

        return read

    def rounded_matches(self, key: str = "at") -> list[Site] | None:
        """For a point in decimals, with every parameter set, the equilibria that it rounds. Else None."""
        point, decimals = with_decimals(self.scope, self.coordinates(key))
        if (
            not decimals.literals
            or not is_numeric(self.model)
            or any(decimals.value(v).free_symbols for v in point.values())
        ):
            return None
        close = sp.And(*(decimals.agrees(v, self.model.stars[x]) for x, v in point.items()))
        found = [(e, r) for r in self.regimes for e in equilibria(r.model) if e.numbers is not None]
        return [
            site_of(e, r.condition)
            for e, r in found
            if reals.holds(close & substitute(r.condition, e.coordinates), e.numbers or {})
        ]

    @cached_property
    def all_sites(self) -> list[Site]:
        if self.claim.at is None:
            found = [general_site(regime, self.extra) for regime in self.regimes]
        else:
            found = self.rounded_matches() or self.sites_at(self.coordinates()())
        premise = self.variation.premise
        return [replace(site, premise=premise(site)) for site in found] if premise else found

    def sites_at(self, point: dict[sp.Symbol, sp.Expr]) -> list[Site]:
        found: list[Site] = []
        for regime in self.regimes:
            key = ("sites", regime.condition, tuple(point.values()), tuple(self.extra))
            if key not in regime.model.memo:
                regime.model.memo[key] = sites_at(regime, point, self.extra)
            found += regime.model.memo[key]
        return found

    def sites(self, smooth: bool = False) -> Iterator[tuple[Site, Region]]:
        """Each site with its region under the claim's `if`. Raises Vacuous if there is none."""
        any_left = False
        for site in (s.smooth if smooth else s for s in self.all_sites):
            region = site.region.where(site.fill(self.given))
            if not region.is_empty(4 * QUICK):
                any_left = True
                yield site, region
        if not any_left:
            raise Vacuous

    def prove(self, site: Site, region: Region, statement: sp.Basic, filled: sp.Basic | None = None) -> Decision:
        """Decide a statement in placeholders, and keep what the recheck script needs."""
        decision = region.prove(site.fill(statement) if filled is None else filled, tidy=True)
        self.record(site, region, statement, decision)
        return decision

    def record(self, site: Site, region: Region, statement: sp.Basic, decision: Decision) -> None:
        self.problems += decision.problems
        identity = all(isinstance(part, sp.Eq) for part in conjuncts(statement))
        numeric = isinstance(region, SinglePoint)
        pivots = region.pivots() if decision and identity else None
        if decision.holds is None or statement is sp.true:
            return
        if site.singular or (decision and pivots is None and not numeric):
            self.rests_on.add(decision.method if decision.method in ("z3", "signs") else "engine")
            return
        witness = (
            region.point if isinstance(region, SinglePoint) else decision.witness if decision.holds is False else None
        )
        signs = [relation(s, mask) for s, mask in region.signs.items() if mask != ANY]
        hypotheses = (
            (*signs, *region.conditions)
            if witness is not None
            else tuple(c for c in region.conditions if isinstance(c, sp.Eq))
        )
        self.evidence.append(
            Evidence(
                site.field,
                site.coordinates,
                hypotheses,
                statement,
                bool(decision),
                witness,
                tuple(pivots or ()),
                bool(site.rest),
            )
        )

    def equal(self, site: Site, region: Region, stated: sp.Expr, derived: sp.Expr) -> Decision:
        return self.prove(site, region, relation(stated, ZERO, derived))

    def value_at(self, site: Site, expression: sp.Expr, witness: Witness) -> sp.Expr | float:
        """A value to show beside a witness: exact if that is short."""
        try:
            filled = site.fill(expression)
            value = reals.value_of(filled, witness)
            return value if value.is_Rational and len(str(value)) < 12 else reals.approximate(filled, witness)
        except (reals.Undefined, ZeroDivisionError):
            return sp.nan


def value_part(node: Node) -> Node:
    if node.kind == "relation" and set(node.operators) == {"="}:
        return node.args[0] if node.args[-1] == Node("number", "0") and node.args[0].kind != "name" else node.args[-1]
    return node


def describe_path(path: Sequence[Any]) -> str:
    return path[0] + "".join(f"[{part + 1 if isinstance(part, int) else part}]" for part in path[1:])
