"""The real points of a solution that has no parameters left."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import sympy as sp

from . import enclosures, reals
from .kernels import substitute
from .region import QUICK, Region, Witness
from .signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, relation
from .systems import Solution, solve


def real_points(solution: Solution, condition: sp.Basic, signs: Mapping[sp.Symbol, int]) -> tuple[list[Witness], bool]:
    """The points that meet a condition on the unknowns, and whether they are certainly all."""
    roots, complete = _tower(solution.unknowns, solution.equations) if solution.polynomial else None, True
    if roots is None:
        roots, complete = _enclosed(solution, condition, signs)
    points = []
    for root in roots:
        admissible = reals.holds(condition, root)
        complete &= admissible is not None
        if admissible:
            points.append({s: reals.Quotient.of(v, root) for s, v in solution.values.items() if s not in root} | root)
    return points, complete


def isolated_solutions(
    equations: Sequence[sp.Expr], signs: Mapping[sp.Symbol, int], condition: sp.Basic = sp.true
) -> tuple[list[Witness], list[Solution], bool]:
    """The isolated solutions in all the symbols of `signs`, the families, and whether nothing can be missing."""
    solutions = solve(equations, list(signs), signs)
    points: list[Witness] = []
    families, complete = [], not solutions.unfinished
    for solution in solutions.found:
        wanted = [substitute(condition, solution.values), *solution.conditions]
        wanted += [
            relation(v, signs[s] & (NONZERO if s in solution.nonzero else ANY)) for s, v in solution.values.items()
        ]
        if len(solution.unknowns) == len(solution.equations):
            found, all_found = real_points(solution, sp.And(*wanted), signs)
            points, complete = points + found, complete and all_found
        elif not Region(signs, [*wanted, *(relation(e, ZERO) for e in solution.equations)]).is_empty(QUICK):
            families.append(solution)
    return points, families, complete


def isolating_interval(solution: Solution, k: int, point: Witness) -> tuple[sp.Expr, sp.Expr]:
    """Short decimals around the k-th unknown of a point, with no other root of its equation between them."""
    u = solution.unknowns[k]
    value, earlier = reals.approximate(point[u]), {s: point[s] for s in solution.unknowns[:k]}
    roots = reals.real_roots(solution.equations[k], u, earlier) if solution.polynomial else None
    gaps = [gap for root in roots or [] if (gap := abs(reals.approximate(root - point[u])))]
    radius = min([(abs(value) or 1) * (1e-3 if roots else 1e-8), *(gap / 4 for gap in gaps)])
    unit = sp.Integer(10) ** math.floor(math.log10(radius))
    centre = sp.floor(sp.Rational(point[u].evalf(60)) / unit)
    return (centre - 1) * unit, (centre + 2) * unit


def _tower(unknowns: list[sp.Symbol], equations: list[sp.Expr]) -> list[Witness] | None:
    points: list[Witness] = [{}]
    for unknown, equation in zip(unknowns, equations):
        extended = []
        for point in points:
            roots = reals.real_roots(equation, unknown, point)
            if roots is None:
                return None
            extended += [point | {unknown: root} for root in roots]
        points = extended
    return points


def _enclosed(solution: Solution, condition: sp.Basic, signs: Mapping[sp.Symbol, int]) -> tuple[list[Witness], bool]:
    unknowns, equations = solution.unknowns, solution.equations
    if not unknowns:
        return [{}], True
    if len(unknowns) > 1:
        return [dict(zip(unknowns, root)) for root in enclosures.some_roots(equations, unknowns)], False
    (u,), (equation,) = unknowns, equations
    real = bool(signs.get(u, NONNEGATIVE) & NEGATIVE)
    roots, complete = enclosures.roots_on_line(equation, u, real)
    for side in (1, -1) if real else (1,):
        f = equation.xreplace({u: side * u})
        half = Region({u: POSITIVE}, [substitute(condition, {u: side * u})])
        near = half.where(relation(u * enclosures.WINDOW, NONPOSITIVE, 1))
        far = half.where(relation(u, NONNEGATIVE, enclosures.WINDOW))
        complete = complete and (
            enclosures.avoids_zero(f, u, enclosures.WINDOW, math.inf)
            or bool(far.prove(relation(f, NONZERO), 4 * QUICK))
        )
        complete = complete and (
            enclosures.avoids_zero(f, u, 0, 1 / enclosures.WINDOW)
            or enclosures.no_root_near_zero(f, u)
            or bool(near.prove(relation(f, NONZERO), 4 * QUICK))
        )
    at_zero = [sp.S.Zero] if reals.holds(relation(equation, ZERO), {u: sp.S.Zero}) else []
    return [{u: root} for root in at_zero + roots], complete
