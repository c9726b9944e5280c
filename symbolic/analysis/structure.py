"""Stability that follows from the pattern of an irreducible matrix, with no characteristic polynomial.

Hurwitz determinants grow exponentially with the dimension. Food chains and staged epidemics, the models that do get
large, are settled by these three theorems instead.
"""

from __future__ import annotations

import sympy as sp

from ..algebra import matrices
from ..algebra.region import QUICK, Region
from ..algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, relation


def _has(region: Region, quantity: sp.Expr, mask: int) -> bool:
    return bool(region.prove(relation(quantity, mask), QUICK / 2))


def is_metzler(matrix: sp.MatrixBase, region: Region) -> bool:
    """Whether no off-diagonal entry is negative, so that the rightmost eigenvalue is real."""
    return all(_has(region, e, NONNEGATIVE) for (i, j), e in matrix.todok().items() if i != j)


def metzler_minors(matrix: sp.MatrixBase) -> list[sp.Expr]:
    """The leading minors of minus the matrix, which are all positive if and only if a Metzler matrix is stable."""
    rows, ring, kernels = matrices.over_ring(-matrix)
    minor = matrices.leading_minors(rows)
    return [kernels.restore(ring.factored(minor(k + 1))) for k in range(len(rows))]


def stable_by_structure(matrix: sp.MatrixBase, region: Region) -> str | None:
    """The name of a theorem that makes the matrix stable on the whole region, if one applies."""
    return "chain" if _is_damped_chain(matrix, region) else "depletion" if _is_depleted_cycle(matrix, region) else None


def _is_damped_chain(matrix: sp.MatrixBase, region: Region) -> bool:
    """If the links form a tree of (+, -) pairs and no diagonal entry is positive, a weighted sum of squares cannot
    grow.

    LaSalle's principle then gives stability if the damped states force all the others to zero.
    """
    n, entries = matrix.rows, matrix.todok()
    links = [(i, j) for i, j in entries if i != j]
    if len(links) != 2 * (n - 1) or any((j, i) not in entries for i, j in links):
        return False
    if not all(_has(region, entries[i, j] * entries[j, i], NEGATIVE) for i, j in links if i < j):
        return False
    forced = {i for i in range(n) if _has(region, matrix[i, i], NEGATIVE)}
    for _ in range(n):
        for node in sorted(forced):
            free = {j for i, j in links if i == node} - forced
            forced |= free if len(free) == 1 else set()
    return len(forced) == n and all(_has(region, matrix[i, i], NONPOSITIVE) for i in range(n))


def _is_depleted_cycle(matrix: sp.MatrixBase, region: Region) -> bool:
    """A Metzler core with no growing mode is stable once it depletes a resource (Krasnoselskii's argument).

    Take an eigenvalue z with Re z >= 0. Eliminating a resource s multiplies each link that draws on it by
    (z + (1 - p)d)/(z + d), with d = -J[s, s] and 0 < p <= 1, which is less than 1 in modulus. Eliminating a consumer
    that is tied to one state only adds to that state's damping. The moduli of the eigenvector would then give the
    core a growing mode, by the Perron-Frobenius theorem.
    """
    n, entries = matrix.rows, matrix.todok()
    drives = [[i for i in range(n) if i != j and (i, j) in entries] for j in range(n)]
    inputs = [[j for j in range(n) if i != j and (i, j) in entries] for i in range(n)]

    def is_resource(s: int) -> bool:
        e = drives[s][0]
        shares = [
            matrix[s, j] * matrix[e, s] / (matrix[e, j] * matrix[s, s])
            for j in inputs[s]
            if j != e and (e, j) in entries
        ]
        return (
            len(shares) == len(inputs[s])
            and _has(region, matrix[s, s], NEGATIVE)
            and all(_has(region, p, POSITIVE) and _has(region, p - 1, NONPOSITIVE) for p in shares)
        )

    def is_consumer(z: int) -> bool:
        y = drives[z][0]
        return (
            inputs[z] == [y]
            and _has(region, matrix[y, z] * matrix[z, y], NEGATIVE)
            and _has(region, matrix[z, z], NONPOSITIVE)
        )

    ends = [i for i in range(n) if len(drives[i]) == 1]
    resources = [s for s in ends if is_resource(s)]
    consumers = [z for z in ends if z not in resources and is_consumer(z)] if resources else []
    core = [i for i in range(n) if i not in resources + consumers]
    if not resources or any(len({drives[i][0] for i in group}) < len(group) for group in (resources, consumers)):
        return False
    if any(j not in core for i in resources + consumers for j in drives[i] + inputs[i]):
        return False
    inner = matrix.extract(core, core)
    links = [e for (i, j), e in inner.todok().items() if i != j]
    if len(matrices.blocks(inner)) > 1 or not all(_has(region, e, POSITIVE) for e in links):
        return False
    *proper, last = metzler_minors(inner)
    return all(_has(region, minor, POSITIVE) for minor in proper) and _has(region, last, NONNEGATIVE)
