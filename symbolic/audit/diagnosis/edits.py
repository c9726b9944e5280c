"""The small slips that people make in formulas, as edits that would undo them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...reading.tree import Node
from ...wording import Message

ONE, TWO = Node("number", "1"), Node("number", "2")
_FLIPPED = {"+": "-", "-": "+", r"\pm": r"\mp", r"\mp": r"\pm"}
_REVERSED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}


@dataclass(frozen=True)
class Edit:
    """Write `new` for `old`. The cost orders edits from the commonest slip to the rarest."""

    slip: str
    cost: float
    old: Node
    new: Node
    part: Node | None = None

    @property
    def message(self) -> Message:
        return Message(f"repair_{self.slip}", old=self.old, new=self.new, part=self.part or self.old)


@dataclass(frozen=True)
class Pool:
    """What may have been lost: names, factors and whole terms."""

    names: Sequence[Node]
    factors: Sequence[Node]
    terms: Sequence[Node]


def weight(node: Node) -> int:
    return sum(part.kind in ("name", "number") for part in node.walk())


def _marked(node: Node) -> Node:
    return Node(node.kind, node.text, node.args, node.operators, node.token, True)


def _product(*factors: Node) -> Node:
    return Node("product", args=factors, operators=("",) * len(factors))


def _without(node: Node, i: int) -> Node:
    args, operators = node.args[:i] + node.args[i + 1 :], node.operators[:i] + node.operators[i + 1 :]
    if node.kind == "product":
        args, operators = ((ONE, *args), ("", *operators)) if operators[0] == "/" else (args, ("", *operators[1:]))
    return args[0] if len(args) == 1 and operators[0] in ("", "+") else replace(node, args=args, operators=operators)


def _own_edits(node: Node, parent: str, pool: Pool) -> Iterator[Edit]:
    kind, args = node.kind, node.args
    if kind == "relation":
        if set(node.operators) & _REVERSED.keys():
            yield Edit(
                "reversed",
                0.9,
                node,
                _marked(replace(node, operators=tuple(_REVERSED.get(o, o) for o in node.operators))),
            )
        return
    if kind in ("group", "and", "or", "tuple", "matrix", "cases"):
        return
    if kind == "sum":
        for i, (operator, term) in enumerate(zip(node.operators, args)):
            flipped = replace(
                node.having(i, _marked(term)),
                operators=(*node.operators[:i], _FLIPPED[operator], *node.operators[i + 1 :]),
            )
            yield Edit("sign", 1, node, flipped, term)
            if len(args) > 1:
                yield Edit("extra_term", 1.6 + weight(term) / 20, node, _marked(_without(node, i)), term)
        if len(args) > 1:
            yield Edit(
                "sign", 1.1, node, _marked(replace(node, operators=tuple(_FLIPPED[o] for o in node.operators))), node
            )
    elif parent in ("", "relation"):
        yield Edit("sign", 1, node, Node("sum", args=(_marked(node),), operators=("-",)), node)
    if kind == "power" and args[1].bare.kind == "number" and args[1].bare.text.isdecimal():
        for k in (int(args[1].bare.text) + d for d in (-1, 1, -2, 2)):
            yield from [Edit("exponent", 1.3, node, node.having(1, _marked(Node("number", str(k)))))] * (k > 1)
    if parent == "exponent":
        return
    if kind == "name":
        yield from (Edit("name", 1.2, node, _marked(other)) for other in pool.names if other != node)
    if kind == "number" and node.text.isdecimal():
        numbers = (k for k in {int(node.text) + d for d in (-2, -1, 1, 2)} | {2 * int(node.text)} if 0 <= k <= 12)
        yield from (Edit("number", 1.4, node, _marked(Node("number", str(k)))) for k in sorted(numbers))
    if kind == "power":
        yield Edit("exponent", 1.3, node, _marked(args[0]))
    if kind == "fraction":
        yield Edit("upturned", 1.4, node, _marked(replace(node, args=args[::-1])))
        yield Edit("extra_factor", 1.5 + weight(args[1]) / 20, node, _marked(args[0]), args[1])
    if kind == "product":
        yield from (
            Edit("extra_factor", 1.5 + weight(f) / 20, node, _marked(_without(node, i)), f) for i, f in enumerate(args)
        )
        if node.operators.count("/") == 1 and node.operators[-1] == "/":
            yield Edit("upturned", 1.4, node, _marked(Node("fraction", args=(args[-1], _without(node, len(args) - 1)))))
    if kind in ("name", "sum") and parent not in ("power", "", "relation") or kind == "name" and parent != "power":
        yield from (Edit("exponent", 1.35, node, _marked(Node("power", args=(node, Node("number", k))))) for k in "23")
    if parent not in ("product", "power") or kind == "call":
        for factor in pool.factors:
            cost = 1.45 + weight(factor) / 10
            yield Edit(
                "lost_factor", cost, node, _marked(factor) if node == ONE else _product(_marked(factor), node), factor
            )
            if parent != "fraction" and factor != node:
                yield Edit("lost_divisor", cost + 0.02, node, Node("fraction", args=(node, _marked(factor))), factor)
    if kind == "name" and parent in ("sum", "fraction", "", "relation"):
        yield Edit("extra_factor", 1.55, node, _marked(ONE), node)
    if kind == "sum" or parent in ("", "relation", "fraction") or (kind == "name" and parent in ("product", "power")):
        start = node if kind == "sum" else Node("sum", args=(node,), operators=("+",))
        for term in pool.terms:
            for sign in "+-":
                longer = Node("sum", "", (*start.args, _marked(term)), (*start.operators, sign))
                yield Edit(
                    "lost_term",
                    1.7 + weight(term) / 10 + 0.2 * (parent in ("product", "power") and kind == "name"),
                    node,
                    longer,
                    Node("sum", args=(term,), operators=(sign,)),
                )


def edits(node: Node, pool: Pool, parent: str = "") -> Iterator[tuple[Edit, Node]]:
    """Every edit of the formula, with the whole formula as it would then read."""
    for edit in _own_edits(node, parent, pool):
        yield edit, edit.new
    for i, part in enumerate(node.args):
        role = (
            parent
            if node.kind == "group"
            else "exponent"
            if node.kind == "power" and i and part.bare.kind == "number"
            else node.kind
        )
        for edit, changed in edits(part, pool, role):
            if edit.part is None and edit.slip in ("name", "number") and node.kind != "group":
                edit = Edit(edit.slip, edit.cost, edit.old, edit.new, node)
            yield edit, node.having(i, changed)


def everywhere(node: Node, edit: Edit) -> Node:
    """The formula with the same edit made wherever it applies, as when a wrong expression was copied."""
    if node.kind == edit.old.kind and node == edit.old:
        return edit.new
    args = tuple(everywhere(part, edit) for part in node.args)
    return (
        node
        if all(a is b for a, b in zip(args, node.args))
        else Node(node.kind, node.text, args, node.operators, node.token)
    )
