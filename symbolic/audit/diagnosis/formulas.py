"""Repairs to a claim's own formulas and conditions. Floating point proposes them, and each is then proved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, islice, product
from typing import Any

import sympy as sp

from ... import budget
from ...algebra import reals
from ...algebra.conditions import shortened
from ...algebra.region import QUICK
from ...algebra.ring import size
from ...analysis.kinds import TYPES
from ...errors import InputError
from ...notation import ascii_name
from ...reading.meaning import parse
from ...reading.tree import Node, to_latex, to_plain
from ...wording import Message, Sentences, either
from ..case import Case, Variation
from ..judging import judge
from ..numeric import FAILURES, Sample
from ..verdicts import Path, Repair, Slot, Verdict
from .edits import ONE, TWO, Edit, Pool, edits, everywhere, weight

MOST_REPAIRS = 3
_MOST_EDITS = 40_000
_MOST_PROOFS = 8


def as_node(expression: sp.Basic) -> Node:
    names = {s: sp.Symbol(ascii_name(s.name)) for s in expression.free_symbols}
    return parse(str(expression.xreplace(names)), latex=False)


def _present_states(case: Case) -> list[sp.Symbol]:
    """The states that the formula may have lost. Nobody writes x* for a coordinate as plain as 0 or K."""
    if case.claim.kind in ("r0", "bifurcation", "equilibrium"):
        return []
    point = case.model.stars if case.claim.at is None else case.coordinates()()
    return [x for x, value in point.items() if value == case.model.stars[x] or size(value) > 2]


def _pool(case: Case, node: Node, derived: sp.Basic | None) -> Pool:
    written = [part for other in case.written.values() for part in other.walk()]
    names = [part for part in written if part.kind == "name" and part.text != "e"]
    marked = {case.scope.marked_state(n.text) for n in names}
    names += [
        Node("name", name) for name, s in case.scope.symbols.items() if s not in marked and s not in case.model.states
    ]
    names += [
        Node("name", ascii_name(x.name) + ("_star" if case.claim.at is not None else ""))
        for x in _present_states(case)
        if x not in marked
    ]
    names = list(dict.fromkeys([*names, *(Node("name", name) for name in case.scope.extra)]))
    try:
        true = list(as_node(derived).walk()) if derived is not None and size(derived) < 120 else []
    except InputError:
        true = []
    sums = [part for part in [*node.walk(), *true] if part.kind == "sum" and 1 < weight(part) <= 6]
    terms = [term for part in [*written, *true] if part.kind == "sum" for term in part.args if weight(term) <= 8]
    # A whole term or factor of the right formula may have been dropped in copying, if it is the lesser part of it.
    longest = max(8, min(14, weight(node)))
    terms += [term for part in true if part.kind == "sum" for term in part.args if weight(term) <= longest]
    sums += [part for part in true if part.kind == "sum" and 1 < weight(part) <= longest]
    pairs = [Node("product", args=pair, operators=("", "")) for pair in combinations_with_replacement(names[:14], 2)]
    return Pool(names, list(dict.fromkeys([*names, TWO, *sums])), list(dict.fromkeys([ONE, *names, *terms, *pairs])))


def _passes(fits: Callable[[Node], bool], node: Node) -> bool:
    try:
        return fits(node)
    except FAILURES:
        return False


def _copies(node: Node) -> list[tuple[Node, int]]:
    """The first copy of each compound part, and how often it occurs."""
    return list(Counter(part for part in node.walk() if part.args).items())


def _candidates(case: Case, slot: Slot) -> list[tuple[Edit, Node]]:
    node = case.written[slot.path]
    pool = _pool(case, node, slot.derived)
    found: list[tuple[Edit, Node]] = []
    # A long formula has too many places for every product of two names, and a very long one for any insertion.
    pool = replace(pool, terms=[t for t in pool.terms if t.kind != "product" or weight(node) < 24 or len(t.args) > 2])
    pool = pool if weight(node) <= 70 else Pool(pool.names, [], [])
    copied = {id(part) for part, count in _copies(node) if count > 1}
    for k, (edit, changed) in enumerate(islice(edits(node, pool), _MOST_EDITS)):
        if k % 256 == 0:
            budget.checkpoint()
        if found and edit.cost > min(e.cost for e, _ in found) + 0.25:
            continue
        if _passes(slot.fits, changed):
            found.append((edit, changed))
        elif id(edit.old) in copied and edit.cost < 1.7 and _passes(slot.fits, repeated := everywhere(node, edit)):
            found.append((edit, repeated))
    # Among equals, the edit to the smallest part that is a whole term reads best.
    return sorted(
        found, key=lambda pair: (pair[0].cost, weight(pair[1]), max(2, weight(pair[0].old)), -weight(pair[0].old))
    )


def _repair(
    case: Case, target: str, message: Message, cost: float, changes: dict[Path, Node], **keys: Any
) -> Repair | None:
    """The repair, if the claim is verified with it."""
    claim = case.claim.model_copy(update={{"if": "if_"}.get(k, k): v for k, v in keys.items()})
    if not judge(case.audit, claim, Variation(changes, trial=True))[0]:
        return None
    text = to_latex if case.audit.latex else to_plain
    for key in {path[0] for path in changes}:
        keys[key] = _rebuilt(
            {path[1:]: text(changes.get(path, node)) for path, node in case.written.items() if path[0] == key}
        )
    return Repair(target, message, cost, changes, keys)


def _rebuilt(parts: dict[Path, str]) -> Any:
    if () in parts:
        return parts[()]
    return [
        _rebuilt({path[1:]: text for path, text in parts.items() if path[0] == i})
        for i in sorted({path[0] for path in parts})
    ]


def _placed(message: Message, path: Path) -> Message:
    return Message("repair_in_entry", entry=(path[1] + 1, path[2] + 1), repair=message) if len(path) == 3 else message


def _formula_repairs(case: Case, verdict: Verdict) -> Iterator[Repair | None]:
    slots = list({slot.path: slot for slot in case.slots if slot.path in case.written}.values())
    wrong = [slot for slot in slots if not _passes(slot.fits, case.written[slot.path])]
    if case.claim.kind == "eigenvalues" and not wrong:
        wrong = slots[-1:]
    options = [_candidates(case, slot)[:MOST_REPAIRS] for slot in wrong[:4]]
    if len(wrong) > 1:  # A slip in one coordinate spoils those that are written in terms of it.
        for slot, found in zip(wrong, options):
            for edit, node in found[:1]:
                others = {s.path: everywhere(case.written[s.path], edit) for s in wrong if edit.old.args}
                changed = {path: new for path, new in others.items() if new != case.written[path]}
                yield _repair(case, "formula", edit.message, edit.cost, changed | {slot.path: node})
    for choice in islice(product(*options), _MOST_PROOFS) if 0 < len(wrong) <= 4 else ():
        placed = [_placed(edit.message, slot.path) for slot, (edit, _) in zip(wrong, choice)]
        messages = list({str(message): message for message in placed}.values())
        message = messages[0] if len(messages) == 1 else Message("repair_several", repairs=Sentences(messages))
        yield _repair(
            case,
            "formula",
            message,
            sum(edit.cost for edit, _ in choice),
            {slot.path: node for slot, (_, node) in zip(wrong, choice)},
        )
    if (
        case.claim.kind == "jacobian"
        and len(wrong) == 1
        and not options[0]
        and wrong[0].derived is not None
        and not case.claim.entry
    ):
        node = replace(as_node(wrong[0].derived), marked=True)
        yield _repair(
            case,
            "formula",
            Message("repair_entry", entry=tuple(verdict.entries[0]), new=node),
            3,
            {wrong[0].path: node},
        )


def _condition_repairs(case: Case) -> Iterator[Repair | None]:
    claim = case.claim
    paths = [
        path for path in case.written if path[0] in ("if", "iff") or (path[0] == "stated" and claim.kind == "relation")
    ]
    for path in paths:
        for edit, node in edits(case.written[path], Pool([], [], [])):
            if edit.slip == "reversed":
                yield _repair(case, "condition", edit.message, edit.cost, {path: node})
    if claim.kind == "stability":
        for word in (w for w in ("centre", *TYPES[:5], "stable", "unstable") if w != claim.stated):
            if repair := _repair(case, "formula", Message("repair_word", word=word), 1.8, {}, stated=word):
                yield repair
                break
    if claim.kind == "roots" and (
        allows := next((n.values["numbers"] for n in case.notes if n.key == "descartes_allows"), None)
    ):
        yield _repair(
            case, "formula", Message("repair_counts", counts=either(allows)), 1.8, {}, stated=[str(k) for k in allows]
        )
    if (
        case.exact_condition is None
        or claim.kind in ("roots", "sign_changes")
        or (exact := case.exact_condition()) is sp.false
        or size(exact) > 120
    ):
        return
    own = [path for path in paths if path[0] == ("iff" if claim.iff else "if")]
    if (
        0
        < len(exact.atoms(sp.Rel))
        <= sum(len(n.operators) for p in own for n in case.written[p].walk() if n.kind == "relation")
    ):
        yield from _edited_conditions(case, exact, own)
    text = to_latex if case.audit.latex else to_plain
    if claim.iff:
        yield _repair(
            case,
            "condition",
            Message("repair_sufficient", exact=exact),
            2,
            {},
            **{"if": [*claim.if_, *claim.iff], "iff": []},
        )
    site = case.all_sites[0]
    missing = (
        shortened(exact, site.region.where(site.fill(case.given & case.conditions("iff"))), 2 * QUICK)
        if claim.kind != "existence"
        else exact
    )
    restated = (
        claim.kind == "relation"
        and not claim.iff
        and size(missing)
        >= size(site.fill(sp.And(*(case.scope.condition(n) for p, n in case.written.items() if p[0] == "stated"))))
    )
    if missing.args and size(missing) <= 40 and not restated:
        key = "iff" if claim.iff else "if"
        longer = [*(claim.iff or claim.if_), text(as_node(missing))]
        yield _repair(case, "condition", Message("repair_hypothesis", missing=missing), 2.1, {}, **{key: longer})


def _edited_conditions(case: Case, exact: sp.Basic, paths: list[Path]) -> Iterator[Repair | None]:
    """Edits that make the stated condition the exact one. Many would merely make it sufficient, and those say
    nothing.
    """
    site = case.all_sites[0]
    region = case.model.admissible if case.claim.kind == "existence" else site.region
    site = replace(site, coordinates=site.point) if case.claim.kind == "existence" else site
    sides = [
        sorted(region.where(side).samples(40), key=lambda p: -len(set(p.values()))) for side in (exact, sp.Not(exact))
    ]
    points = [p for pair in zip(*sides) for p in pair]
    samples = [(Sample(case, site, p), reals.holds(exact, p)) for p in points]
    for path in (p for p in paths if len(samples) > 20 and weight(case.written[p]) <= 30):
        others = [case.written[p] for p in paths if p != path]

        def fits(node: Node, others: list[Node] = others) -> bool:
            misses = (all(s.truth(n) for n in (node, *others)) != truth for s, truth in samples)
            return sum(1 for _ in islice(filter(None, misses), 2)) < 2  # Rounding may misjudge a point on the boundary.

        for edit, node in _candidates(case, Slot(path, fits, exact))[:4]:
            equivalent = (
                case.claim.iff
                or judge(
                    case.audit,
                    case.claim.model_copy(update={"if_": [], "iff": case.claim.if_}),
                    Variation({("iff", *path[1:]): node}),
                )[0]
            )
            if equivalent and (repair := _repair(case, "condition", edit.message, edit.cost, {path: node})):
                yield repair
                return


def repairs(case: Case, verdict: Verdict) -> list[Repair]:
    """The smallest proved repairs, as many as the budget allows."""
    found: list[Repair] = []
    for search in (_formula_repairs(case, verdict), _condition_repairs(case)):
        try:
            with case.model.step(share=0.2):
                for repair in filter(None, search):
                    if repair.description not in (r.description for r in found) and repair.keys not in (
                        r.keys for r in found
                    ):
                        found.append(repair)
                    # All repairs to a formula give it the same value, so one says all there is to say.
                    if len(found) >= MOST_REPAIRS or (repair.changes and repair.target == "formula"):
                        break
        except (budget.OutOfBudget, *FAILURES):
            continue
    found.sort(key=lambda repair: repair.cost)
    return [repair for repair in found if repair.cost <= found[0].cost + 1.2][:MOST_REPAIRS]
