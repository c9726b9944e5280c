"""Certified roots of equations that are not polynomial, by Krawczyk's interval Newton method.

If the Krawczyk image of a box lies strictly inside it, the box holds exactly one root.
"""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Sequence
from operator import add, mul
from typing import Any

import sympy as sp
from flint import arb, arb_mat, ctx, fmpq
from mpmath import iv

from .. import budget
from .reals import Enclosed, Undefined, ball, midpoint, sign

WINDOW = 2**24  # One equation is searched exhaustively between -WINDOW and WINDOW, but for a gap around zero.
_MOST_BOXES = 5000


class _System:
    def __init__(self, equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> None:
        self.equations, self.unknowns = tuple(equations), tuple(unknowns)
        self.jacobian = [[e.diff(u) for u in unknowns] for e in equations]

    def at(self, e: sp.Expr, box: Sequence[arb]) -> arb:
        try:
            return ball(e, dict(zip(self.unknowns, box)))
        except Undefined:
            return arb("nan")

    def image(self, box: Sequence[arb]) -> list[arb]:
        centre = [x.mid() for x in box]
        slope = arb_mat([[self.at(e, box) for e in row] for row in self.jacobian])
        try:
            inverse = slope.mid().inv().mid()
        except ZeroDivisionError:
            return [arb("nan")] * len(box)
        residual = arb_mat([[self.at(e, centre)] for e in self.equations])
        identity = arb_mat([[int(i == j) for j in range(len(box))] for i in range(len(box))])
        step = (identity - inverse * slope) * arb_mat([[x - c] for x, c in zip(box, centre)]) - inverse * residual
        return [c + step[i, 0] for i, c in enumerate(centre)]

    def isolates(self, box: Sequence[arb]) -> bool:
        return all(new.is_finite() and old.contains_interior(new) for old, new in zip(box, self.image(box)))

    def contract(self, box: Sequence[arb]) -> list[arb]:
        result = list(box)
        for _ in range(200):
            image = self.image(result)
            if not all(x.is_finite() for x in image) or not sum(x.rad() for x in image) < sum(x.rad() for x in result):
                break
            result = image
        return result


class IsolatedRoot(Enclosed):
    """One coordinate of the only root that a system has in a box."""

    is_zero = None

    def __new__(cls, system: _System, box: tuple[arb, ...], index: int) -> IsolatedRoot:
        self = sp.AtomicExpr.__new__(cls)
        self.system, self.box, self.index, self.balls = system, box, index, {}
        return self

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.system.equations, tuple(midpoint(x) for x in self.box), self.index

    def enclosure(self) -> arb:
        if ctx.prec not in self.balls:
            self.balls[ctx.prec] = self.system.contract(self.box)[self.index]
        return self.balls[ctx.prec]

    def closed_form(self) -> sp.Expr:
        return self.evalf(30)


def roots_on_line(equation: sp.Expr, unknown: sp.Symbol, negative_too: bool) -> tuple[list[sp.Expr], bool]:
    """The simple roots with a size between 1/WINDOW and WINDOW, and whether there is certainly no other there."""
    system = _System([equation], [unknown])
    edges = [fmpq(2) ** k for k in range(-24, 25)]
    pending = deque(zip(edges, edges[1:]))
    pending += [(-b, -a) for a, b in pending] if negative_too else []
    found: list[IsolatedRoot] = []
    complete = True
    with ctx.workprec(128):
        for _ in range(_MOST_BOXES):
            if not pending:
                break
            budget.checkpoint()
            low, high = pending.popleft()
            centre, radius = arb((low + high) / 2), arb((high - low) / 2)
            box = arb(centre, radius)
            slope = system.at(system.jacobian[0][0], [box])
            mean_value = system.at(equation, [centre]) + slope * (box - centre)
            if (
                abs(mean_value) > 0
                or avoids_zero(equation, unknown, float(low), float(high))
                or _undefined(equation, {unknown: box})
            ):
                continue
            wider = arb(centre, radius * 1.25)  # So that a root on an edge is inside some box.
            if system.isolates([wider]):
                root = IsolatedRoot(system, (wider,), 0)
                if not any(known.box[0].contains(root.enclosure()) for known in found):
                    found.append(root)
            elif high - low < abs(high) / 2**40:
                complete = False
            else:
                pending += [(low, (low + high) / 2), ((low + high) / 2, high)]
        return sorted(found, key=lambda root: float(root.enclosure())), complete and not pending


def _range(e: sp.Expr, unknown: sp.Symbol, box: Any) -> Any:
    if e.is_Rational or e is sp.E:
        return iv.exp(1) if e is sp.E else iv.mpf(e.p) / e.q
    if e == unknown:
        return box
    first, *others = (_range(a, unknown, box) for a in e.args)
    if e.is_Pow:
        return first ** int(e.exp) if e.exp.is_Integer else iv.exp(others[0] * iv.log(first))
    for other in others:
        first = {sp.Add: add, sp.Mul: mul}[e.func](first, other)
    return first if others else {sp.exp: iv.exp, sp.log: iv.log}[e.func](first)


def avoids_zero(e: sp.Expr, unknown: sp.Symbol, low: float, high: float) -> bool:
    """True only if there is no root between the two. Intervals by their ends stay sharp where balls are too wide."""
    try:
        value = _range(e, unknown, iv.mpf([low, high]))
        return isinstance(value, iv.mpf) and bool(value.a > 0 or value.b < 0)
    except (KeyError, ValueError, ZeroDivisionError):
        return False


def no_root_near_zero(equation: sp.Expr, unknown: sp.Symbol) -> bool:
    """True only if there is no root in (0, 1/WINDOW]: the first derivative that is not zero at 0 keeps its sign."""
    gap = {unknown: arb(fmpq(1, 2 * WINDOW), fmpq(1, 2 * WINDOW))}
    try:
        for _ in range(4):
            if abs(ball(equation, gap)) > 0:
                return True
            if sign(equation, {unknown: sp.S.Zero}) != 0:
                return False
            equation = equation.diff(unknown)
    except Undefined:
        pass
    return False


def _undefined(e: sp.Expr, values: dict[sp.Expr, arb]) -> bool:
    try:
        ball(e, values)
    except Undefined:
        return True
    return False


def some_roots(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[list[sp.Expr]]:
    """Positive roots of a square system, found from many starts. Each is certain, but there may be others."""
    import numpy as np
    from scipy.optimize import root

    system, generator = _System(equations, unknowns), random.Random(0)
    function = sp.lambdify([list(unknowns)], list(equations), "numpy", dummify=True)
    boxes: list[tuple[arb, ...]] = []
    with np.errstate(all="ignore"), ctx.workprec(128):
        for _ in range(200):
            budget.checkpoint()
            found = root(lambda logs: function(np.exp(logs)), [generator.uniform(-5, 5) for _ in unknowns], tol=1e-13)
            box = tuple(arb(float(x), float(x) * 1e-8) for x in np.exp(np.clip(found.x, -60, 60)))
            new = not any(all(a.overlaps(b) for a, b in zip(box, known)) for known in boxes)
            if new and system.isolates(box):
                boxes.append(box)
    boxes.sort(key=lambda box: [float(x) for x in box])
    return [[IsolatedRoot(system, box, i) for i in range(len(box))] for box in boxes]
