"""Determinants, characteristic polynomials and null spaces over rational functions.

Determinants expand by minors and remember each one. That needs no division, and on the sparse matrices of
compartment models it visits few minors.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from .. import budget
from .kernels import Kernels
from .polynomials import Poly, Ratio, coefficients, factor, gcd, multiply
from .ring import Ring, symbols_of


def _cleared(row: Sequence[Ratio]) -> tuple[list[Poly], Poly]:
    common = row[0].den
    for entry in row[1:]:
        common = multiply(common, entry.den / gcd(common, entry.den))
    return [multiply(entry.num, common / entry.den) for entry in row], common


def leading_minors(rows: Sequence[Sequence[Ratio]]) -> Callable[[int], Ratio]:
    """The function that gives the leading principal minor of each order."""
    cleared, scales = zip(*map(_cleared, rows))
    one = scales[0].context().constant(1)
    levels: list[dict[int, Poly]] = [{0: one}]  # By order: the minors of the top rows, keyed by their set of columns.

    def minor(order: int) -> Ratio:
        while len(levels) <= order:
            row = cleared[len(levels) - 1]
            level: dict[int, Poly] = {}
            # A column with nothing below this row must have been used by now.
            spent = sum(1 << j for j in range(len(levels)) if all(r[j].is_zero() for r in cleared[len(levels) :]))
            for columns, value in levels[-1].items():
                budget.checkpoint()
                for j, entry in enumerate(row):
                    key = columns | 1 << j
                    if key != columns and not entry.is_zero() and key & spent == spent:
                        term = multiply(value, entry)
                        level[key] = level.get(key, one * 0) + (-term if (columns >> j).bit_count() % 2 else term)
            if sum(map(len, level.values())) > 20 * budget.current().terms:
                raise budget.OutOfBudget(f"a determinant outgrew the budget of {budget.current().terms} terms")
            levels.append({columns: value for columns, value in level.items() if not value.is_zero()})
        scale = one
        for s in scales[:order]:
            scale = multiply(scale, s)
        return Ratio(levels[order].get((1 << order) - 1, one * 0), scale)

    return minor


def over_ring(matrix: sp.MatrixBase, *first: sp.Symbol) -> tuple[list[list[Ratio]], Ring, Kernels]:
    kernels = Kernels()
    flat = [[kernels.flatten(entry) for entry in row] for row in matrix.tolist()]
    ring = Ring([*first, *symbols_of(*(entry for row in flat for entry in row))])
    return [[ring.ratio(entry) for entry in row] for row in flat], ring, kernels


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    rows, ring, kernels = over_ring(matrix)
    return kernels.restore(ring.factored(leading_minors(rows)(len(rows))))


def blocks(matrix: sp.MatrixBase) -> list[list[int]]:
    """The index sets of the diagonal blocks of the matrix's block triangular form."""
    indices = list(range(matrix.rows))
    edges = [(i, j) for (i, j) in matrix.todok() if i != j]
    return sorted(sorted(block) for block in sp.utilities.iterables.strongly_connected_components((indices, edges)))


def characteristic_factors(matrix: sp.MatrixBase) -> list[list[sp.Expr]]:
    """The monic irreducible factors of det(z - matrix), with repeats, as coefficients from the highest power down."""
    if matrix.rows == 1:
        return [[sp.S.One, -matrix[0, 0]]]
    rows, ring, kernels = over_ring(matrix, sp.Dummy("z"))
    z, zero = Ratio(ring.gen(0)), ring.constant(0)
    shifted = [[(z if i == j else zero) - entry for j, entry in enumerate(row)] for i, row in enumerate(rows)]
    result = []
    for p, multiplicity in factor(leading_minors(shifted)(len(rows)).num)[1]:
        terms = coefficients(p, 0)[::-1]
        if len(terms) > 1:
            result += [[kernels.restore(ring.factored(Ratio(c, terms[0]))) for c in terms]] * multiplicity
    return sorted(result, key=len)


def echelon(rows: list[list[Ratio]]) -> dict[int, list[Ratio]]:
    """The reduced row echelon form for generic values, as rows keyed by their pivot column."""
    pivots: dict[int, list[Ratio]] = {}
    for row in rows:
        budget.checkpoint()
        for column, pivot in pivots.items():
            if row[column]:
                row = [a - row[column] * b if b else a for a, b in zip(row, pivot)]
        lead = next((j for j, entry in enumerate(row) if entry), None)
        if lead is not None:
            row = [entry / row[lead] for entry in row]
            for column, pivot in pivots.items():
                if pivot[lead]:
                    pivots[column] = [a - pivot[lead] * b if b else a for a, b in zip(pivot, row)]
            pivots[lead] = row
        if len(pivots) == len(row):
            break
    return pivots


def null_space(rows: list[list[Ratio]], columns: int, ring: Ring) -> list[list[Ratio]]:
    pivots = echelon(rows)
    return [
        [-pivots[j][free] if j in pivots else ring.constant(int(j == free)) for j in range(columns)]
        for free in range(columns)
        if free not in pivots
    ]


def solve_linear(matrix: sp.MatrixBase, right: sp.MatrixBase) -> sp.Matrix | None:
    """The X with matrix * X = right for generic values, or None if the matrix is singular."""
    rows, ring, kernels = over_ring(sp.Matrix.hstack(matrix, right))
    pivots = echelon(rows)
    if sorted(pivots) != list(range(matrix.rows)):
        return None
    return sp.Matrix(
        [[kernels.restore(ring.factored(e)) for e in pivots[i][matrix.rows :]] for i in range(matrix.rows)]
    )


def linear_relations(columns: Sequence[Sequence[sp.Expr]], variables: Sequence[sp.Symbol]) -> list[list[sp.Expr]]:
    """A basis of the weights w, free of `variables`, for which the sum of w[j]*columns[j] is identically zero."""
    rows, ring, kernels = over_ring(sp.Matrix(columns).T, *variables)
    varying = [i for i, s in enumerate(ring.symbols) if s in variables or kernels.restore(s).has(*variables)]
    equations: dict[tuple[int, tuple[int, ...]], list[dict]] = {}
    for i, row in enumerate(rows):
        for j, p in enumerate(_cleared(row)[0]):
            for monomial, c in p.terms():
                key = (i, tuple(monomial[v] for v in varying))
                rest = tuple(0 if v in varying else k for v, k in enumerate(monomial))
                equations.setdefault(key, [{} for _ in columns])[j][rest] = c
    system = [[Ratio(ring.context.from_dict(terms)) for terms in row] for row in equations.values()]
    system.sort(key=lambda row: sum(map(bool, row)))
    basis = null_space(system, len(columns), ring)
    return [[kernels.restore(ring.factored(w)) for w in _cleared(weights)[0]] for weights in basis]
