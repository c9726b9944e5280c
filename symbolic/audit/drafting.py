"""Recognise what a paper's formulas may claim. Every guess is marked as a draft, which can refute nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..analysis.model import Model
from ..analysis.reproduction import with_carriers
from ..analysis.terms import invaders
from ..budget import Budget, OutOfBudget
from ..errors import InputError
from ..notation import ascii_name, latex_name, without_marks
from ..reading.documents import System, systems_in
from ..reading.files import DOCUMENTS, systems_in_document, systems_in_file
from ..reading.grammar import Conventions
from ..reading.markup import find_mathematics
from ..reading.meaning import parse_tokens
from ..reading.source import read_source
from ..reading.statements import Statement
from ..reading.tree import FUNCTIONS, Node, to_latex
from .audit import audit_of
from .case import Variation
from .diagnosis.formulas import as_node
from .judging import judge
from .schema import checked_claim
from .verdicts import UNREADABLE, VERIFIED

_NEARBY = 60  # Letters of prose between formulas that belong to one list.
_MOST_READINGS = 20
_QUICK = Budget(seconds=3, samples=100, solver_steps=100_000)


@dataclass
class Draft:
    """Each claim, set and abbreviation comes with the place of its formula in the source."""

    source: str
    title: str
    systems: list[System]
    claims: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    sets: list[tuple[str, str, dict[str, str]]] = field(default_factory=list)
    figures: list[dict[str, Any]] = field(default_factory=list)
    let: dict[str, tuple[str, str]] = field(default_factory=dict)
    unplaced: list[tuple[str, str]] = field(default_factory=list)


@dataclass
class _Formula:
    statement: Statement
    sides: list[Node]
    used: bool = False

    @property
    def place(self) -> str:
        file = self.statement.tokens[0].source.file
        return f"{Path(file).name}, line {self.statement.line}"

    @property
    def name(self) -> str:
        return self.sides[0].text if len(self.sides) > 1 and self.sides[0].kind == "name" else ""

    @property
    def value(self) -> Node:
        """Its last side, less a remark on its sign or a closing = 0."""
        last = (
            self.sides[-2]
            if len(self.sides) > 1 + bool(self.name) and self.sides[-1] == Node("number", "0")
            else self.sides[-1]
        )
        return last.args[0] if last.kind == "relation" and self.name else last


def _parsed(statement: Statement) -> _Formula:
    try:
        return _Formula(statement, [parse_tokens(side, True, Conventions()).bare for side in statement.sides if side])
    except InputError:
        return _Formula(statement, [])


def _infected(model: Model) -> list[str]:
    """The states that go by the usual letters, or else those that drive an interaction, with any other carriers."""
    seeds = [x for x in model.states if x.name[0] in "EILA"] or invaders(model.rhs)
    try:
        return [latex_name(x.name) for x in with_carriers(model, seeds)] if seeds else []
    except OutOfBudget:
        return []


class _Drafter:
    def __init__(self, draft: Draft, statements: Sequence[Statement]) -> None:
        self.draft = draft
        self.models = {s.name: s.model.derived(s.model.rhs) for s in draft.systems if not s.problem}
        for model in self.models.values():
            model.budget = _QUICK
        self.audit = audit_of(self.models)
        self.start = {s.name: s.statements[0].position for s in draft.systems if s.name in self.models}
        own = {id(statement) for s in draft.systems for statement in s.statements}
        self.formulas = [_parsed(s) for s in statements if id(s) not in own]
        self.readable = [f for f in self.formulas if f.sides]
        self.points: list[tuple[str, Any]] = []  # The model and the value of `at`, the latest last.
        self.values: dict[str, str] = {}

    def run(self) -> None:
        recognisers = (
            self.parameter_set,
            self.coordinates,
            self.eigenvalues,
            self.reproduction_number,
            self.matrix,
            self.polynomial,
            self.point,
        )
        for i, formula in enumerate(self.readable):
            for recognise in recognisers:
                if not formula.used:
                    recognise(formula, self.run_from(i))
        self.figures()
        for formula in self.formulas:
            if not formula.used and formula.sides and self.is_abbreviation(formula):
                self.draft.let[latex_name(formula.name)] = formula.place, to_latex(formula.value)
            elif not formula.used and (
                len(formula.statement.sides) > 1 or not formula.statement.inline or len(formula.statement.tokens) > 4
            ):
                self.draft.unplaced.append((formula.place, formula.statement.text))

    def figures(self) -> None:
        """A figure for each set that gives all of a model's parameters, from the initial values beside the model."""
        for _, key, values in self.draft.sets:
            for system in (s for s in self.draft.systems if s.name in self.models):
                if {latex_name(p.name) for p in system.model.parameters} == set(values):
                    start = {latex_name(x.name): str(v) for x, v in system.model.initial.items()}
                    self.draft.figures.append(
                        {"model": system.name, "set": key} | ({"initial": start} if start else {})
                    )

    def run_from(self, i: int) -> list[_Formula]:
        """The formula and those that follow it closely."""
        run = [self.readable[i]]
        for formula in self.readable[i + 1 : i + 40]:
            if formula.statement.position - run[-1].statement.position > _NEARBY:
                break
            run.append(formula)
        return run

    def names(self, model: Model) -> set[str]:
        return {ascii_name(s.name) for s in model.signs}

    def is_abbreviation(self, formula: _Formula) -> bool:
        known = {name for model in self.models.values() for name in self.names(model)}
        names = {without_marks(name) for name in formula.value.names()} - set(FUNCTIONS)
        single = [f.name for f in self.readable].count(formula.name) == 1 and formula.value.kind not in (
            "tuple",
            "matrix",
            "relation",
        )
        return (
            bool(formula.name and names)
            and single
            and names <= known
            and without_marks(formula.name) not in known
            and formula.name != "lambda"
        )

    def candidates(self, formula: _Formula) -> list[str]:
        """The models, the latest one before the formula first."""
        position = formula.statement.position
        return sorted(self.models, key=lambda name: (self.start[name] > position, abs(position - self.start[name])))

    def definitions(self, nodes: Sequence[Node], model: Model, near: _Formula) -> dict[str, _Formula] | None:
        """The nearest definition of each name that is not the model's, or None if one has none."""
        known = {*self.names(model), *FUNCTIONS, "lambda", "det", "i"}
        found: dict[str, _Formula] = {}
        pending = [name for node in nodes for name in sorted(node.names())]
        while pending:
            name = pending.pop()
            if without_marks(name) not in known and name not in found:
                options = [
                    f
                    for f in self.readable
                    if f.name == name and f.value.kind not in ("tuple", "matrix", "relation") and f is not near
                ]
                if not options:
                    return None
                found[name] = min(options, key=lambda f: abs(f.statement.position - near.statement.position))
                pending += sorted(found[name].value.names())
        return found

    def by_regime(self, keys: dict[str, Any]) -> list[dict[str, Any]]:
        conditions = [regime.condition for regime in self.models[keys["model"]].regimes() if regime.condition.args]
        return [keys, *({**keys, "regime": to_latex(as_node(c))} for c in conditions if keys["kind"] != "r0")]

    def propose(
        self, formulas: Sequence[_Formula], nodes: Sequence[Node], readings: Iterator[dict[str, Any]]
    ) -> dict[str, Any] | None:
        """Draft the first reading that is verified, or else the first that can be judged at all."""
        best: tuple[dict[str, Any], dict[str, _Formula]] | None = None
        numeric = any(part.kind == "number" and "." in part.text for node in nodes for part in node.walk())
        trials = 0
        for keys in (variant for reading in readings for variant in self.by_regime(reading)):
            model = self.models[keys["model"]]
            needed = self.definitions(nodes, model, formulas[0])
            if needed is None or (trials := trials + 1) > _MOST_READINGS:
                continue
            keys |= {"let": {latex_name(name): to_latex(f.value) for name, f in needed.items()}} if needed else {}
            values = {latex_name(p): v for p, v in self.values.items() if p in self.names(model)}
            keys |= {"set": values} if numeric and values else {}
            verdict = judge(self.audit, checked_claim(keys), Variation(trial=True))[0].verdict
            if verdict == VERIFIED or (best is None and verdict != UNREADABLE):
                best = keys, needed
            if verdict == VERIFIED:
                break
        if best is None:
            return None
        for formula in [*formulas, *best[1].values()]:
            formula.used = True
        if all(best[0] != keys for _, keys in self.draft.claims):
            self.draft.claims.append((formulas[0].place, best[0]))
        return best[0]

    def at_points(self, formula: _Formula, general: bool = False, **keys: Any) -> Iterator[dict[str, Any]]:
        """Readings of a claim at each point that it may concern: one that it names, the latest, then the others."""
        named = next(
            ([to_latex(a) for a in side.args] for side in formula.sides if side.kind == "call" and len(side.args) > 1),
            None,
        )
        for name in self.candidates(formula):
            model = self.models[name]
            states = [latex_name(x.name) for x in model.states]
            stars = [latex_name(f"{ascii_name(x.name)}_star") for x in model.states]
            known = [at for owner, at in reversed(self.points) if owner == name]
            bodies = [
                formula.value,
                *(f.value for f in (self.definitions([formula.value], model, formula) or {}).values()),
            ]
            marked = any(without_marks(name) != name for body in bodies for name in body.names())
            unnamed = any(body.names() & {x.name for x in model.states} for body in bodies) and not marked
            options = [None if named == states else named] if named and len(named) == len(states) else []
            options += [None] * (general and unnamed) + ([stars, *known] if marked or unnamed else [*known, stars])
            for k, at in enumerate(options):
                if at not in options[:k]:
                    yield {"model": name, **keys, **({} if at is None else {"at": at})}

    def remember(self, keys: dict[str, Any] | None, key: str = "at") -> None:
        if keys and key in keys and not any("." in text for text in keys[key]):
            self.points.append((keys["model"], keys[key]))

    def parameter_set(self, formula: _Formula, run: list[_Formula]) -> None:
        parameters = {ascii_name(p.name) for model in self.models.values() for p in model.parameters}
        values: dict[str, str] = {}
        members = []
        for f in run:
            names = [side.text for side in f.sides[:-1] if side.kind == "name" and side.text in parameters]
            if not names or f.sides[-1].names() or f.sides[-1].kind in ("tuple", "relation") or names[0] in values:
                break
            values |= dict.fromkeys(names, to_latex(f.sides[-1]))
            members.append(f)
        if values and (len(values) > 1 or self.values):
            self.values |= values
            for f in members:
                f.used = True
            written = {latex_name(p): v for p, v in values.items()}
            if len(values) > 1 and all(written != known for *_, known in self.draft.sets):
                self.draft.sets.append((formula.place, f"set{len(self.draft.sets) + 1}", written))

    def coordinates(self, formula: _Formula, run: list[_Formula]) -> None:
        """x* = ..., y* = ..., one after the other. One coordinate may be left, if the others are written in it."""
        for name in self.candidates(formula) if formula.name else ():
            states = [ascii_name(x.name) for x in self.models[name].states]
            given = {without_marks(f.name): f for f in run[: len(states)]}
            values = {x: f.value for x, f in given.items()}
            if sorted(given) != sorted(states) and len(states) > 2:
                given = {without_marks(f.name): f for f in run[: len(states) - 1] if f.name != without_marks(f.name)}
                marked = {n for f in given.values() for n in f.value.names() if n != without_marks(n)}
                values = {without_marks(n): Node("name", n) for n in sorted(marked) if without_marks(n) in states}
                values = values | {x: f.value for x, f in given.items()} if len(given) == len(states) - 1 else {}
            if sorted(values) == sorted(states) and any(node.names() for node in values.values()):
                nodes = [values[x] for x in states]
                same = (
                    other for other in self.candidates(formula) if self.models[other].states == self.models[name].states
                )
                readings = (
                    {"model": other, "kind": "equilibrium", "stated": [*map(to_latex, nodes)]} for other in same
                )
                return self.remember(self.propose(list(given.values()), nodes, readings), "stated")

    def point(self, formula: _Formula, _: list[_Formula]) -> None:
        last = formula.sides[-1]
        if (
            last.kind == "call"
            and last.text[0] in "JV"
            and (name := self.candidates(formula)[0])
            and len(last.args) == len(self.models[name].states)
        ):
            self.points.append((name, [*map(to_latex, last.args)]))
        listed = last.args if last.kind == "tuple" and any(a.kind in ("tuple", "call") for a in last.args) else [last]
        for node in (
            n for n in listed if len(n.args) > 1 and (n.kind == "tuple" or (n.kind == "call" and n.text[0] in "EPS"))
        ):
            fitting = [name for name in self.candidates(formula) if len(self.models[name].states) == len(node.args)]
            bare = node.kind == "tuple" and node.args[0].token is node.token  # A list with no brackets of its own.
            if (
                not bare
                and not all(a.kind == "name" for a in node.args)
                and "relation" not in (a.kind for a in node.args)
            ):
                readings = (
                    {"model": name, "kind": "equilibrium", "stated": [*map(to_latex, node.args)]} for name in fitting
                )
                self.remember(self.propose([formula], node.args, readings), "stated")

    def matrix(self, formula: _Formula, _: list[_Formula]) -> None:
        for node in (
            n
            for side in formula.sides
            for n in ([side, *side.args] if side.kind == "product" else [side])
            if n.kind == "matrix"
        ):
            if (
                len(node.args) == len(node.args[0].args) > 1
                and "lambda" not in node.names()
                or any("lambda" in self.names(m) for m in self.models.values())
            ):
                rows = [[to_latex(cell) for cell in row.args] for row in node.args]
                self.remember(
                    self.propose([formula], [node], self.at_points(formula, True, kind="jacobian", stated=rows))
                )

    def polynomial(self, formula: _Formula, _: list[_Formula]) -> None:
        node = formula.value
        if (
            "lambda" in node.names()
            and node.kind in ("sum", "product", "call", "power")
            and not formula.name
            and sum(n.text == "lambda" for n in node.walk()) > 1
        ):
            self.remember(
                self.propose(
                    [formula], [node], self.at_points(formula, kind="charpoly", stated=to_latex(node) + " = 0")
                )
            )

    def eigenvalues(self, formula: _Formula, run: list[_Formula]) -> None:
        members = []
        for f in run:
            if not re.fullmatch(r"lambda(_\d+)*", f.name) or any(f.name in self.names(m) for m in self.models.values()):
                break
            members.append(f)
        nodes = [part for f in members for part in (f.value.args if f.value.kind == "tuple" else [f.value])]
        count = sum(2 if r"\pm" in to_latex(node) else 1 for node in nodes)
        readings = (
            r
            for r in self.at_points(formula, kind="eigenvalues", stated=[*map(to_latex, nodes)])
            if len(self.models[r["model"]].states) == count
        )
        if nodes:
            self.propose(members, nodes, readings)

    def reproduction_number(self, formula: _Formula, _: list[_Formula]) -> None:
        if re.fullmatch(r"R_0(_cal)?", formula.name) and formula.value.names():
            guesses = {name: _infected(self.models[name]) for name in self.candidates(formula)}
            readings = (
                {"model": name, "kind": "r0", "infected": infected, "stated": to_latex(formula.value)}
                for name, infected in guesses.items()
                if infected
            )
            self.propose([formula], [formula.value], readings)


def draft_audit(path: Path) -> Draft:
    if path.suffix.lower() not in DOCUMENTS:
        systems, mathematics = systems_in_file(path), None
    else:
        source = read_source(path)
        mathematics = find_mathematics(source, path.suffix.lower())
        systems = systems_in(mathematics) or systems_in_document(source, path.suffix.lower())
    if all(s.problem for s in systems):
        raise systems[0].problem.in_file(str(path))  # type: ignore[union-attr]
    draft = Draft(path.name, (mathematics and mathematics.title) or path.stem, systems)
    if mathematics:
        _Drafter(draft, sorted([*mathematics.statements, *mathematics.fragments], key=lambda s: s.display)).run()
    return draft
