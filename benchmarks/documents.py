"""Count the claims in models/ that `symbolic init` recovers from the papers' own text.

    python -m benchmarks.documents [FOLDER]

A claim is recovered if a draft has its kind and the same stated formulas. The papers lie outside the repository.
"""

import sys
from pathlib import Path
from typing import Any

import sympy as sp

from symbolic import InputError
from symbolic.audit.audit import load_audit, papers
from symbolic.audit.case import value_part
from symbolic.audit.drafting import draft_audit
from symbolic.notation import spelling_key, without_marks
from symbolic.reading.grammar import Conventions
from symbolic.reading.meaning import Meaning, parse

DEFAULT = Path(__file__).parent.parent.parent / "shared/papers"
DRAFTED = ("equilibrium", "jacobian", "charpoly", "eigenvalues", "r0")
MISREAD = {"k": "K", "Y": "gamma", "Upsilon": "gamma"}  # Faults of the scans, which models/ mends and a draft keeps.


def number(name: str) -> sp.Float:
    return sp.Float(sum(MISREAD.get(name, name).encode()) / 97)


def values(stated: Any) -> frozenset[float] | None:
    """The sizes of the stated formulas, with a fixed number for each name."""
    found = set()
    for text in sp.flatten([stated]):
        for sign in (1, -1):
            meaning = Meaning(True, Conventions())
            meaning.plus_minus = sign
            try:
                node = value_part(parse(text)).bare
                cells = [cell for row in node.args for cell in row.args] if node.kind == "matrix" else [node]
                for e in map(meaning.expression, cells):
                    at = {s: number(spelling_key(without_marks(s.name))) for s in e.free_symbols}
                    found.add(round(abs(complex(e.xreplace(at))), 9))
            except (InputError, TypeError):
                return None
    return frozenset(found)


def main(folder: Path) -> None:
    if not folder.is_dir():
        print(f"There is no {folder}, so no audit was drafted.")
        return
    print(
        "| paper | systems read | drafts | claims | of a kind that is drafted | recovered |\n|---|--:|--:|--:|--:|--:|"
    )
    for name, path in papers().items():
        draft, claims = draft_audit(folder / f"{name}.md"), load_audit(path).claims
        drafts = [(keys["kind"], values(keys["stated"])) for _, keys in draft.claims]
        wanted = [(claim.kind, values(claim.stated)) for claim in claims if claim.kind in DRAFTED]
        recovered = sum(min(wanted.count(key), drafts.count(key)) for key in set(wanted) if key[1] is not None)
        systems = f"{sum(not s.problem for s in draft.systems)} of {len(draft.systems)}"
        print(f"| {name} | {systems} | {len(drafts)} | {len(claims)} | {len(wanted)} | {recovered} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else DEFAULT)
