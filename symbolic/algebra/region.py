"""Deciding statements over a region given by equations and inequalities.

The methods are tried in the order in which a reader can follow them: a normal form, coefficient signs, a search
among small rationals, and last Z3. A witness is returned only after plain substitution has confirmed it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, islice

import sympy as sp
from flint import fmpq

from .. import budget
from . import formulas, reals, smt
from .cells import Cell, chart
from .formulas import Atom, Formula, all_of
from .kernels import UNSPECIFIED, Kernels
from .ring import Ring, ordered, symbols_of
from .sampling import Point, Sampler, Unresolved
from .signs import ANY, NEGATIVE, POSITIVE, ZERO, conjuncts, evident_sign, mask_of, relation

METHODS = ("identity", "signs", "evaluation", "z3")  # From the plainest proof to the least.
QUICK = 0.05  # The effort spent on a question whose answer only shortens a formula.

Witness = dict[sp.Expr, sp.Expr]


@dataclass(frozen=True)
class Decision:
    """True with the method of proof, False with a witness, or None with the reason."""

    holds: bool | None
    method: str = ""
    witness: Witness = field(default_factory=dict)
    problems: tuple[str, ...] = ()  # The SMT-LIB problems that Z3 found unsatisfiable.
    reason: str = ""
    samples: int = 0

    def __bool__(self) -> bool:
        return self.holds is True

    def __repr__(self) -> str:
        if self.holds is None:
            return f"<Decision: undecided{self.reason and ', '}{self.reason}>"
        place = ", ".join(f"{symbol} = {value}" for symbol, value in self.witness.items())
        return f"<Decision: true, by {self.method}>" if self else f"<Decision: false{place and ' at '}{place}>"

    def exported(self) -> Decision:
        """The decision with its witness in SymPy's own numbers."""
        return replace(self, witness={s: reals.closed_form(x) for s, x in self.witness.items()})


def every(decisions: Iterable[Decision]) -> Decision:
    """The decision that all of them hold. It stops at the first witness."""
    result = Decision(True, METHODS[0])
    for decision in decisions:
        if decision.holds is False:
            return decision
        if result and decision:
            method = max(result.method, decision.method, key=METHODS.index)
            result = Decision(True, method, problems=result.problems + decision.problems)
        elif result:
            result = decision
    return result


class Region:
    """The real points with the given signs at which all `conditions` hold and are defined.

    `dependent` symbols, such as an equilibrium's coordinates, are the first to be solved for. `mentions` are
    expressions that must be defined too.
    """

    def __init__(
        self,
        signs: Mapping[sp.Symbol, int],
        conditions: Iterable[sp.Basic] = (),
        dependent: Iterable[sp.Symbol] = (),
        mentions: Iterable[sp.Expr] = (),
    ) -> None:
        self.signs = dict(signs)
        self.conditions = tuple(c for condition in conditions for c in conjuncts(condition) if c is not sp.true)
        self.dependent, self.mentions = tuple(dependent), tuple(mentions)
        self._decisions: dict[tuple[sp.Basic, float], Decision] = {}
        self._solved: tuple[int, list[Cell]] | None = None
        self._drawn: list[Point] = []
        self._source: Iterator[Point] | None = None
        self._extensions: dict[tuple[sp.Expr, ...], Region] = {}

    def where(self, *conditions: sp.Basic) -> Region:
        if all(c is sp.true for c in conditions):
            return self
        return Region(self.signs, [*self.conditions, *conditions], self.dependent, self.mentions)

    def _extended(self, *expressions: sp.Expr) -> Region:
        """The region, with variables for whatever symbols and kernels the expressions bring."""
        kernels, ring = self._space
        new = [s for s in symbols_of(*expressions) if s not in ring.index]
        for e in expressions:
            trial = kernels.scratch()
            trial.flatten(e)
            if len(trial.meaning) > len(kernels.meaning):
                new.append(e)
        if not new:
            return self
        if tuple(new) not in self._extensions:
            self._extensions[tuple(new)] = Region(self.signs, self.conditions, self.dependent, [*self.mentions, *new])
        return self._extensions[tuple(new)]

    @cached_property
    def _space(self) -> tuple[Kernels, Ring]:
        kernels = Kernels(self.signs)
        expressions = [*self.mentions, *(side for c in self.conditions for side in sides(c))]
        for e in expressions:
            kernels.flatten(e)
        return kernels, Ring([*ordered([*self.signs, *symbols_of(*expressions)]), *kernels.meaning])

    def _formula(self, condition: sp.Basic) -> Formula:
        """The condition, with the demand that it is defined."""
        kernels, ring = self._space
        scratch = kernels.scratch()
        result = formulas.from_sympy(condition, lambda e: ring.ratio(scratch.flatten(e)))
        return all_of([result, *(formulas.from_sympy(fact, ring.ratio) for fact in scratch.facts)])

    @property
    def _cells(self) -> list[Cell]:
        # Equations that a small budget left unsolved are tried again under a larger one.
        terms = budget.current().terms
        if self._solved is None or (self._solved[0] < terms and any(cell.unsolved for cell in self._solved[1])):
            self._solved = terms, self._decompose()
        return self._solved[1]

    def _decompose(self) -> list[Cell]:
        kernels, ring = self._space
        computed = [
            m for k, m in kernels.meaning.items() if k not in kernels.algebraic and not isinstance(m, UNSPECIFIED)
        ]
        arguments = set(symbols_of(*computed))

        def reluctance(s: sp.Symbol) -> int:
            return 4 if kernels.meaning.get(s) in computed else 2 * (s in arguments) + (s not in self.dependent)

        whole = Cell(
            [kernels.signs.get(s, ANY) for s in ring.symbols] or [ANY], [*map(reluctance, ring.symbols)] or [0]
        )
        facts = (formulas.from_sympy(fact, ring.ratio) for fact in kernels.facts)
        return list(whole.refine(all_of([*facts, *map(self._formula, self.conditions)])))

    def pivots(self) -> list[sp.Expr] | None:
        """Symbols for which the region's equations can be solved rationally, in one piece, or None."""
        kernels, ring = self._space
        if len(self._cells) != 1 or self._cells[0].chain:
            return None
        solved = [kernels.meaning.get(ring.symbols[v], ring.symbols[v]) for v in self._cells[0].solved]
        return solved if all(s.is_Symbol or isinstance(s, UNSPECIFIED) for s in solved) else None

    def _sampler(self, cell: Cell) -> Sampler:
        return Sampler(cell, self._space[1], self._space[0])

    @property
    def _samples(self) -> Iterator[Point]:
        """A fixed sequence of points, each drawn when it is first needed."""
        if self._source is None:
            self._source = (
                point for cell in self._cells for point in islice(self._draw(cell, 150), 8 if cell.chain else 24)
            )
        yield from list(self._drawn)
        while (point := next(self._source, None)) is not None:
            self._drawn.append(point)
            yield point

    def _draw(self, cell: Cell, count: int) -> Iterator[Point]:
        sampler = self._sampler(cell)
        for assignment in sampler.assignments(count, chart(cell)):
            try:
                yield from sampler.points(assignment)
            except Unresolved:
                continue

    def samples(self, count: int = 0) -> list[Witness]:
        """Some exact points of the region, always the same ones."""
        try:
            points = (
                list(self._samples)
                if not count
                else [p for c in self._cells for p in islice(self._draw(c, 8 * count), count)]
            )
            return [self._witness(point) for point in points]
        except (budget.OutOfBudget, ZeroDivisionError):
            return []

    def _witness(self, point: Point) -> Witness:
        meaning = self._space[0].meaning
        values = {meaning.get(s, s): x for s, x in point.values().items()}
        return {key: x for key, x in values.items() if key.is_Symbol or isinstance(key, UNSPECIFIED)}

    def prove(self, statement: sp.Basic, effort: float = 1.0, tidy: bool = False) -> Decision:
        """Whether the statement holds at every point of the region at which it is defined.

        With `tidy`, a witness is reduced to small numbers.
        """
        if statement is sp.true:
            return Decision(True, METHODS[0])
        if tidy or (statement, effort) not in self._decisions:
            try:
                limits = budget.current()
                room = min(1.0, effort if effort > QUICK else effort / 5)
                with budget.step(replace(limits, terms=max(1, int(limits.terms * room)))):
                    decision = self._extended(*sides(statement))._prove(statement, effort, tidy)
            except budget.OutOfBudget as error:
                decision = Decision(None, reason=str(error))
                decision = self._by_substitution(statement, decision) if effort >= 1 else decision
            except ZeroDivisionError:
                decision = Decision(None, reason="a formula divides by zero everywhere")
            self._decisions[statement, effort] = decision
        return self._decisions[statement, effort]

    def _by_substitution(self, statement: sp.Basic, unsettled: Decision) -> Decision:
        """A statement that is too large to expand can still be evaluated at points."""
        count = 0
        with suppress(budget.OutOfBudget, ZeroDivisionError):
            region = self._extended(*sides(statement))
            for cell in region._cells:
                for point in region._draw(cell, budget.current().samples // 5):
                    if (witness := region._confirmed(point, statement)) is not None:
                        return Decision(False, witness=witness)
                    count += 1
        return replace(unsettled, samples=count)

    def is_empty(self, effort: float = 1.0, tidy: bool = False) -> Decision:
        return self.prove(sp.false, effort, tidy)

    def sign(self, expression: sp.Expr, effort: float = QUICK) -> int:
        """The signs that the expression was not proved to avoid."""
        mask = evident_sign(expression, self.signs)
        if mask in (NEGATIVE, ZERO, POSITIVE):
            return mask
        for candidate in (POSITIVE, NEGATIVE, ZERO, POSITIVE | ZERO, NEGATIVE | ZERO):
            if self.prove(relation(expression, candidate), effort):
                return candidate
        return mask

    def _prove(self, statement: sp.Basic, effort: float, tidy: bool) -> Decision:
        failure = self._formula(sp.Not(statement, evaluate=False))
        method = "identity" if all(r.rel_op == "==" for r in statement.atoms(sp.Rel)) else "signs"
        kernels, ring = self._space
        # Solving the region's equations can hide signs that are plain as the statement stands.
        if formulas.propagated(failure, [kernels.signs.get(s, ANY) for s in ring.symbols] or [ANY]) is False:
            return Decision(True, method)
        if not tidy and (statement is not sp.false or self._drawn):
            for point in self._samples:
                if point.satisfies(failure) and (witness := self._confirmed(point, statement)) is not None:
                    return Decision(False, witness=witness)
        pieces = [piece for cell in self._cells for piece in cell.refine(failure)]
        cheap: list[Decision] = []
        for cell in pieces:
            cheap.append(self._search(cell, statement, effort, tidy))
            if cheap[-1].holds is False:
                return cheap[-1]
        solved = (d if d else self._solve(cell, statement, effort, d) for cell, d in zip(pieces, cheap))
        return every(solved) if pieces else Decision(True, method)

    def _search(self, cell: Cell, statement: sp.Basic, effort: float, tidy: bool) -> Decision:
        """Show by signs that the cell of counterexamples is empty, or find a point of it."""
        sampler = self._sampler(cell)
        view = chart(cell)
        if view.constraint is False:
            return Decision(True, "signs")
        count = max(40, int(budget.current().samples * effort / (8 if cell.chain or sampler.computed else 1)))
        exhaustive = not sampler.free
        found: list[tuple[int, int, Witness]] = []
        for k, assignment in enumerate(sampler.assignments(count, view)):
            try:
                for point in sampler.points(assignment):
                    exhaustive, point = False, sampler.simplified(point) if tidy else point
                    if (witness := self._confirmed(point, statement)) is not None:
                        found.append((point.height(), k, witness))
                        break
            except Unresolved:
                exhaustive = False
            # A witness with large numbers is kept while a few more draws look for a plainer one.
            if found and (not tidy or found[-1][0] <= 3 * len(cell.signs) or len(found) >= 5 or k > found[0][1] + 200):
                break
        if found:
            return Decision(False, witness=min(found, key=lambda f: f[:2])[2])
        return Decision(True, "evaluation") if exhaustive else Decision(None, samples=count)

    def _solve(self, cell: Cell, statement: sp.Basic, effort: float, search: Decision) -> Decision:
        kernels, ring = self._space
        axioms = [cell.restrict(formulas.from_sympy(axiom, ring.ratio)) for axiom in kernels.axioms]
        problem = all_of([cell.constraint, *(Atom([(p, 1)], ZERO) for _, p in cell.chain), *axioms])
        answer = smt.solve(problem, cell.signs, [str(kernels.restore(s)) for s in ring.symbols], effort)
        if answer.status == "unsat":
            return Decision(True, "z3", problems=(answer.problem,))
        if answer.status == "sat" and answer.model is not None:
            sampler = self._sampler(cell)
            point = sampler.first({v: answer.model.get(v, fmpq(1)) for v in sampler.free})
            if point and (witness := self._confirmed(sampler.simplified(point), statement)) is not None:
                return Decision(False, witness=witness)
            return replace(search, reason="the solver's candidate was not a counterexample on substitution")
        return replace(search, reason="the solver's budget ran out")

    def _confirmed(self, point: Point, statement: sp.Basic) -> Witness | None:
        """The point, if substitution into the original formulas shows that it is admissible and a counterexample."""
        witness = self._witness(point)
        try:
            signs = {s: reals.sign(x) for s, x in witness.items()}
            if any(sign is None or not mask_of(sign) & self.signs.get(s, ANY) for s, sign in signs.items()):
                return None
            for e in [*self.mentions, *sides(statement)]:
                reals.sign(e, witness)
        except reals.Undefined:
            return None
        admissible = all(reals.holds(c, witness) for c in self.conditions) and _single_valued(witness)
        return witness if admissible and reals.holds(statement, witness) is False else None


class SinglePoint(Region):
    """A region of one known point, where substitution decides everything."""

    def __init__(self, point: Witness, conditions: Iterable[sp.Basic] = ()) -> None:
        super().__init__({}, conditions)
        self.point = point

    def where(self, *conditions: sp.Basic) -> Region:
        return SinglePoint(self.point, [*self.conditions, *conditions])

    def pivots(self) -> None:
        return None

    def samples(self, count: int = 0) -> list[Witness]:
        return [self.point] if all(reals.holds(c, self.point) for c in self.conditions) else []

    def prove(self, statement: sp.Basic, effort: float = 1.0, tidy: bool = False) -> Decision:
        inside, truth = reals.holds(sp.And(*self.conditions), self.point), reals.holds(statement, self.point)
        if inside is False or truth:
            return Decision(True, "evaluation")
        if inside and truth is False:
            return Decision(False, witness=self.point)
        return Decision(None, reason="a transcendental number could not be told from zero")


def sides(condition: sp.Basic) -> list[sp.Expr]:
    """The expressions that a condition compares."""
    return list(condition.args) if condition.is_Relational else [e for part in condition.args for e in sides(part)]


def _single_valued(witness: Witness) -> bool:
    """Whether the values given to unspecified functions agree wherever their arguments do."""
    numbers = {s: x for s, x in witness.items() if s.is_Symbol}
    calls = [(key.subs(numbers), x) for key, x in witness.items() if not key.is_Symbol]
    return all(x == y for (a, x), (b, y) in combinations(calls, 2) if a == b)
