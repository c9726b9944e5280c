"""A verdict arranged for the page: what was stated, beside what was derived."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..audit.audit import Audit
from ..audit.verdicts import Path, Repair, Verdict
from ..errors import InputError
from ..reading.tree import Node
from ..wording import Message, Sentences


@dataclass
class Entry:
    number: int
    verdict: Verdict
    audit: Audit

    @property
    def model(self) -> Any:
        return self.audit.models.get(self.verdict.model)

    def written(self, key: str, changes: dict[Path, Node] | None = None) -> list[Node]:
        """The formulas under a key. A point or a matrix is one formula."""
        parts = {
            path[1:]: (changes or {}).get(path, node) for path, node in self.verdict.written.items() if path[0] == key
        }
        if parts and all(len(path) == 2 for path in parts):
            rows = [
                tuple(node for path, node in parts.items() if path[0] == i)
                for i in dict.fromkeys(path[0] for path in parts)
            ]
            return [Node("matrix", args=tuple(Node("tuple", args=row) for row in rows))]
        if key in ("variables", "parameters"):
            scope = self.audit.scope(self.verdict.model)
            return [
                Node("relation", args=(scope.head(path[0]), node), operators=("=",)) for path, node in parts.items()
            ]
        is_point = key == "at" or (key == "stated" and self.verdict.claim.kind in ("equilibrium", "system"))
        return [Node("tuple", args=tuple(parts.values()))] if parts and is_point else list(parts.values())

    def repaired(self, repair: Repair) -> list[Node]:
        """The formulas, or the entries of a matrix, that a repair changes, with the changed parts marked."""
        if self.verdict.claim.kind == "jacobian" and all(len(path) == 3 for path in repair.changes):
            return [
                Node("relation", args=(Node("name", f"J_{i + 1}_{j + 1}"), node), operators=("=",))
                for (_, i, j), node in repair.changes.items()
            ]
        keys = dict.fromkeys(path[0] for path in repair.changes)
        return [node for key in keys for node in self.written(key, repair.changes)]

    @property
    def is_equation(self) -> bool:
        return all(set(node.bare.operators) == {"="} for node in self.written("stated"))

    @property
    def derived(self) -> list[Any]:
        value = self.verdict.derived
        if value is None or (value is sp.true and self.verdict):
            return []
        if isinstance(value, dict):
            return [sp.Eq(*item, evaluate=False) for item in value.items()]
        return value if isinstance(value, list) else [value]

    @property
    def variable(self) -> sp.Symbol | None:
        """The symbol whose powers order the derived polynomial."""
        if self.verdict.claim.kind not in ("charpoly", "polynomial", "eigenvalues") or not isinstance(
            self.verdict.derived, sp.Expr
        ):
            return None
        own = set(self.model.parameters) | set(self.model.stars.values())
        return min(self.verdict.derived.free_symbols - own, key=str, default=None)

    @property
    def abbreviations(self) -> list[Node]:
        return [Node("relation", args=pair, operators=("=",)) for pair in self.verdict.abbreviations]

    @property
    def raw(self) -> str:
        """The claim's own text, for when it could not be read."""
        return str(self.verdict.claim.stated)[:400]

    def name(self, text: str) -> Node | str:
        try:
            return self.audit.scope(self.verdict.model).head(text)
        except (InputError, KeyError):
            return text

    def reasons(self, entries: Mapping[str, Entry], link: Callable[[Entry], Any]) -> Sentences:
        """The verdict's reasons, with each claim that they name as a link."""

        def linked(message: Message) -> Message:
            return Message(
                message.key, **{k: link(entries[v]) if k in ("step", "root") else v for k, v in message.values.items()}
            )

        return Sentences(map(linked, self.verdict.reasons))
