"""Exact points of a cell, drawn from small rationals. They serve as witnesses and never as proofs."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp
from flint import fmpq

from .. import budget
from . import reals
from .cells import Cell, Chart
from .formulas import Formula, evaluate
from .kernels import UNSPECIFIED, Kernels
from .polynomials import Poly, variables
from .ring import Ring, symbols_of, to_rational
from .signs import NEGATIVE, POSITIVE, ZERO, mask_of

Assignment = dict[int, fmpq]

_SIMPLEST = [fmpq(1), fmpq(2), fmpq(1, 2), fmpq(3), fmpq(1, 3), fmpq(4), fmpq(1, 4), fmpq(5), fmpq(10), fmpq(1, 10)]
_WIDE = [
    *_SIMPLEST,
    *(fmpq(*f) for f in [(3, 2), (2, 3), (3, 4), (1, 5), (9, 10), (20, 1), (1, 20), (100, 1), (1, 100)]),
]


class Unresolved(Exception):
    """The points over an assignment could not all be found."""


def has_example(conditions: Sequence[sp.Basic], signs: Mapping[sp.Symbol, int], tries: int = 24) -> bool:
    """Whether the conditions hold together at one of a few positive points. False proves nothing."""
    symbols = symbols_of(*conditions)
    if not all(signs.get(s, POSITIVE) & POSITIVE for s in symbols):
        return False
    generator, choices = random.Random(0), [*map(to_rational, _SIMPLEST)]
    for _ in range(tries):
        budget.checkpoint()
        values = dict(zip(symbols, generator.choices(choices, k=len(symbols))))
        if all(reals.holds(c, values) for c in conditions):
            return True
    return False


@dataclass
class Point:
    """Rational coordinates, and exact constants for those that are irrational."""

    ring: Ring
    rational: Assignment
    other: dict[int, sp.Expr] = field(default_factory=dict)

    def at_rationals(self, p: Poly) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
        return self.ring.expanded(p.subs(self.rational)), {self.ring.symbols[v]: x for v, x in self.other.items()}

    @cached_property
    def padded(self) -> list[fmpq]:
        return [self.rational.get(v, _SIMPLEST[0]) for v in range(self.ring.context.nvars())]

    def value(self, p: Poly) -> fmpq | None:
        used = variables(p)
        if all(v in self.rational for v in used):
            return p(*self.padded)
        rest = p.subs(self.rational)
        return None if not rest.is_constant() else fmpq(0) if rest.is_zero() else rest.leading_coefficient()

    def sign(self, p: Poly) -> int | None:
        value = self.value(p)
        return reals.sign(*self.at_rationals(p)) if value is None else (value > 0) - (value < 0)

    def satisfies(self, formula: Formula) -> bool | None:
        budget.checkpoint()
        try:
            return evaluate(formula, self.sign)
        except reals.Undefined:
            return False

    def having(self, variable: int, value: sp.Expr | fmpq) -> Point:
        if isinstance(value, sp.Rational):
            value = fmpq(int(value.p), int(value.q))
        if isinstance(value, fmpq):
            return Point(self.ring, {**self.rational, variable: value}, self.other)
        return Point(self.ring, self.rational, {**self.other, variable: value})

    def values(self) -> dict[sp.Symbol, sp.Expr]:
        numbers = {v: to_rational(x) for v, x in self.rational.items()} | self.other
        return {s: numbers[v] for v, s in enumerate(self.ring.symbols) if v in numbers}

    def height(self) -> int:
        return sum(x.height_bits() for x in self.rational.values()) + 12 * len(self.other)


class Sampler:
    """Completes values of a cell's free variables to points of the cell."""

    def __init__(self, cell: Cell, ring: Ring, kernels: Kernels) -> None:
        self.cell, self.ring, self.kernels = cell, ring, kernels
        self.computed = {
            ring.index[k]: meaning
            for k, meaning in kernels.meaning.items()
            if k not in kernels.algebraic and not isinstance(meaning, UNSPECIFIED)
        }
        bound = {*cell.solved, *dict(cell.chain), *self.computed}
        # A transcendental kernel that an equation fixes cannot be hit by choosing its arguments.
        self.hopeless = any(v in cell.solved or v in dict(cell.chain) for v in self.computed)
        self.free = [v for v in range(len(ring.symbols)) if v not in bound]

    def assignments(self, count: int, chart: Chart | None = None) -> Iterator[Assignment]:
        """Seeded draws, the simplest first. Every other one is made in the chart, where fewer constraints remain."""
        generator = random.Random(len(self.free))
        usable = chart and chart.changes and all(r.variables() | {v} <= set(self.free) for v, r in chart.changes)
        for n in range(count if self.free and not self.hopeless else 1):
            budget.checkpoint()
            charted = chart if usable and n % 2 and n > 8 else None
            signs = charted.signs if charted else self.cell.signs
            draw = {v: _draw(generator, n, signs[v]) for v in self.free}
            for v, change in reversed(charted.changes if charted else []):
                at = Point(self.ring, draw)
                top, bottom = at.value(change.num), at.value(change.den)
                draw[v] = top / bottom if top is not None and bottom else draw[v]
            yield draw

    def points(self, assignment: Assignment) -> Iterator[Point]:
        """Every point of the cell over these values. Raises Unresolved."""
        if any(not mask_of(x) & self.cell.signs[v] for v, x in assignment.items()):
            return
        if self.hopeless:
            raise Unresolved
        start = Point(self.ring, assignment)
        if not self.cell.chain and not self.computed and start.satisfies(self.cell.constraint) is False:
            return
        for point in self._complete(start):
            verdict = point.satisfies(self.cell.constraint)
            if verdict is None:
                raise Unresolved
            if verdict:
                yield point

    def _complete(self, point: Point) -> Iterator[Point]:
        known = {*point.rational, *point.other}
        try:
            for v, value in self.cell.solved.items():
                if v not in known and v not in self.computed and value.variables() <= known:
                    point = self._with_ratio(point, v, value.num, value.den)
                    known.add(v)
            for v, meaning in self.computed.items():
                if v not in known and {self.ring.index[s] for s in meaning.free_symbols} <= known:
                    values = point.values()
                    if reals.sign(meaning, values) is None:
                        raise Unresolved
                    yield from self._complete(point.having(v, reals.value_of(meaning, values)))
                    return
        except reals.Undefined:
            return
        for v, p in self.cell.chain:
            if v not in known and v not in self.computed and set(variables(p)) - {v} <= known:
                yield from self._over_roots(point, v, p)
                return
        if len(known) < len(self.ring.symbols):
            raise Unresolved
        yield point

    def _over_roots(self, point: Point, v: int, p: Poly) -> Iterator[Point]:
        polynomial, others = point.at_rationals(p)
        roots = reals.real_roots(polynomial, self.ring.symbols[v], others)
        if roots is None:
            raise Unresolved
        for root in roots:
            sign = reals.sign(root)
            if sign is None:
                raise Unresolved
            if mask_of(sign) & self.cell.signs[v]:
                yield from self._complete(point.having(v, root))

    def _with_ratio(self, point: Point, v: int, num: Poly, den: Poly) -> Point:
        top, bottom = point.value(num), point.value(den)
        if top is not None and bottom:
            return point.having(v, top / bottom)
        if point.sign(den) == 0:
            raise reals.Undefined
        (above, others), (below, _) = point.at_rationals(num), point.at_rationals(den)
        return point.having(v, reals.Quotient.of(above / below, others))

    def first(self, assignment: Assignment) -> Point | None:
        try:
            return next(self.points(assignment), None)
        except Unresolved:
            return None

    def simplified(self, point: Point) -> Point:
        """A point of the cell whose numbers are as small as a greedy search can make them."""
        for v in self.free:
            x = point.rational[v]
            rounded = [sp.Rational(int(x.p), int(x.q)).limit_denominator(10**k) for k in range(5)]
            for candidate in [*_SIMPLEST[:7], *(fmpq(int(r.p), int(r.q)) for r in rounded)]:
                if candidate == point.rational[v]:
                    break
                better = self.first({w: candidate if w == v else point.rational[w] for w in self.free})
                if better and better.height() <= point.height():
                    point = better
                    break
        return point


def _draw(generator: random.Random, n: int, sign: int) -> fmpq:
    if n == 0:
        return fmpq(1)
    if sign & ZERO and n > 40 and generator.random() < 0.1:
        return fmpq(0)
    value = generator.choice(_SIMPLEST[:4] if n < 12 else _SIMPLEST if n < 60 or n % 4 < 2 else _WIDE)
    return -value if sign & NEGATIVE and generator.random() < 0.4 else value
