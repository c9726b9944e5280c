"""The coefficients that decide the kind and direction of a local bifurcation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import factorial
from typing import Any

import sympy as sp
from flint import acb, acb_mat, arb, ctx

from ..algebra import matrices, reals
from ..algebra.kernels import normal_form
from ..algebra.region import QUICK, Region
from ..algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, relation
from ..algebra.systems import at_values
from .field import VectorField

Coordinates = Mapping[sp.Symbol, sp.Expr]


def multilinear(field: VectorField, at: Coordinates, *directions: Coordinates) -> sp.Matrix:
    """The derivative of the field along each direction in turn. A direction may move a parameter too."""
    rates = list(field.rhs.values())
    constants: dict[sp.Symbol, sp.Expr] = {}
    for direction in directions:
        names = {s: sp.Dummy() for s, value in direction.items() if value != 0}
        constants |= {name: direction[s] for s, name in names.items()}
        rates = [sp.Add(*(name * f.diff(s) for s, name in names.items() if f.has(s))) for f in rates]
    return sp.Matrix([at_values(f, at, field.signs).xreplace(constants) for f in rates])


@dataclass(frozen=True)
class Sotomayor:
    """With null vectors v and w, w.v = 1: w.F_p, w.D2F(v, v), the eigenvalue's speed, and the cubic coefficient."""

    kind: str  # fold, transcritical, pitchfork, or degenerate if none of their conditions was proved.
    criticality: str | None = None
    quantities: tuple[sp.Expr, ...] = ()


class NullSpace:
    """The null vectors of a singular Jacobian, from a bordered matrix that is regular on the region."""

    def __init__(self, field: VectorField, matrix: sp.MatrixBase, row: int, column: int) -> None:
        n, self.states = matrix.rows, field.states
        self.bordered = sp.Matrix.vstack(matrix.row_join(sp.eye(n)[:, row]), sp.eye(n + 1)[column, :])
        last = sp.eye(n + 1)[:, n]
        self.right, self.left = (self._solve(m, last) for m in (self.bordered, self.bordered.T))

    @classmethod
    def on(
        cls, field: VectorField, matrix: sp.MatrixBase, region: Region, among: Sequence[int] = ()
    ) -> NullSpace | None:
        indices = list(among) or range(matrix.rows)
        for i, j in sorted(product(indices, repeat=2), key=lambda pair: pair[0] != pair[1])[:40]:
            minor = matrices.determinant(matrix.minor_submatrix(i, j)) if matrix.rows > 1 else sp.S.One
            if minor != 0 and region.prove(relation(minor, NONZERO), QUICK):
                return cls(field, matrix, i, j)
        return None

    def _solve(self, matrix: sp.MatrixBase, right: sp.MatrixBase) -> sp.Matrix:
        solution = matrices.solve_linear(matrix, right)
        assert solution is not None
        return solution[:-1, :]

    def preimage(self, vector: sp.MatrixBase) -> dict[sp.Symbol, sp.Expr]:
        """A direction u with J u = -vector, for a vector in the range of J."""
        return dict(zip(self.states, self._solve(self.bordered, (-vector).col_join(sp.zeros(1)))))

    @property
    def direction(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.states, self.right))

    def project(self, vector: sp.MatrixBase) -> sp.Expr:
        return normal_form(self.left.dot(vector) / self.left.dot(self.right))


def sotomayor(
    field: VectorField, at: Coordinates, matrix: sp.MatrixBase, region: Region, parameter: sp.Symbol
) -> Sotomayor:
    """Classify a simple zero eigenvalue on a region where the Jacobian `matrix` is singular."""

    def always(quantity: sp.Expr, mask: int) -> bool:
        return bool(region.prove(relation(quantity, mask), 2 * QUICK))

    null = NullSpace.on(field, matrix, region)
    if null is None or not always(null.left.dot(null.right), NONZERO):
        return Sotomayor("degenerate")
    v, push = null.direction, multilinear(field, at, {parameter: sp.S.One})
    curvature = multilinear(field, at, v, v)
    forcing, a = null.project(push), null.project(curvature)
    if not always(forcing, ZERO):
        return Sotomayor("fold" if always(forcing * a, NONZERO) else "degenerate", None, (forcing, a))
    # The equilibrium may move with the parameter, so derivatives in the parameter are taken along its branch.
    branch = null.preimage(push) | {parameter: sp.S.One}
    b, c = (null.project(multilinear(field, at, branch, other)) for other in (v, branch))
    if not always(a, ZERO):
        crossing = always(a, NONZERO) and always(b * b - a * c, POSITIVE)
        return Sotomayor("transcritical" if crossing else "degenerate", None, (sp.S.Zero, a, b))
    d = null.project(multilinear(field, at, v, v, v) + 3 * multilinear(field, at, v, null.preimage(curvature)))
    criticality = "supercritical" if always(d, NEGATIVE) else "subcritical" if always(d, POSITIVE) else None
    return Sotomayor("pitchfork" if always(b * d, NONZERO) else "degenerate", criticality, (sp.S.Zero, sp.S.Zero, b, d))


def planar_lyapunov(field: VectorField, at: Coordinates, matrix: sp.MatrixBase) -> sp.Expr:
    """A positive multiple of the first Lyapunov coefficient, where the trace vanishes (Andronov's formula)."""
    x, y = field.states

    def taylor(rate: sp.Expr) -> dict[str, sp.Expr]:
        orders = [(i, j) for i in range(4) for j in range(4) if 2 <= i + j <= 3]
        return {
            f"{i}{j}": at_values(rate.diff(x, i, y, j), at, field.signs) / (factorial(i) * factorial(j))
            for i, j in orders
        }

    p, q = map(taylor, field.rhs.values())
    a, b, c = -matrix[1, 1] if matrix[1, 1] == 0 else matrix[0, 0], matrix[0, 1], matrix[1, 0]
    quadratic = (
        a * c * (p["11"] ** 2 + p["11"] * q["02"] + p["02"] * q["11"])
        + a * b * (q["11"] ** 2 + p["20"] * q["11"] + p["11"] * q["20"])
        + c**2 * (p["11"] * p["02"] + 2 * p["02"] * q["02"])
        - 2 * a * c * (q["02"] ** 2 - p["20"] * p["02"])
        - 2 * a * b * (p["20"] ** 2 - q["20"] * q["02"])
        - b**2 * (2 * p["20"] * q["20"] + q["11"] * q["20"])
        + (b * c - 2 * a**2) * (q["11"] * q["02"] - p["11"] * p["20"])
    )
    cubic = 3 * (c * q["03"] - b * p["30"]) + 2 * a * (p["21"] + q["12"]) + c * p["12"] - b * q["21"]
    return -(quadratic - (a**2 + b * c) * cubic) / (4 * b)


def hopf_coefficients(
    field: VectorField, at: Coordinates, point: reals.Values, frequency: sp.Expr, parameter: sp.Symbol | None
) -> tuple[arb, arb]:
    """Enclosures of the first Lyapunov coefficient, by Kuznetsov's formula with |q| = 1, and of the crossing speed."""
    states, n = field.states, len(field.states)
    slots = [{x: sp.Dummy() for x in states} for _ in range(3)]

    def form(*directions: Coordinates) -> list[list[tuple[tuple[int, ...], arb]]]:
        names = [s for direction in directions for s in direction.values() if s.is_Symbol]
        rows = multilinear(field, at, *directions)
        tables = [sp.Poly(row, *names).terms() if names and row != 0 else [((), row)] for row in rows]
        return [
            [(tuple(k % n for k, e in enumerate(m) if e), reals.ball(c, point)) for m, c in table] for table in tables
        ]

    def apply(table: Any, *vectors: acb_mat) -> acb_mat:
        def term(indices: tuple[int, ...], c: arb) -> acb:
            value = acb(c)
            for vector, k in zip(vectors, indices):
                value *= vector[k, 0]
            return value

        return acb_mat([[sum((term(*entry) for entry in row), acb(0))] for row in table])

    with ctx.workprec(400):
        linear, second, third = (form(*slots[:k]) for k in (1, 2, 3))
        identity = acb_mat([[int(i == j) for j in range(n)] for i in range(n)])
        matrix = acb_mat(
            [[sum((c for indices, c in row if indices == (j,)), arb(0)) for j in range(n)] for row in linear]
        )
        omega = reals.ball(frequency, point)
        q, p = _eigenvectors(matrix - identity * acb(0, omega))
        conjugate = q.conjugate()
        total = (
            apply(third, q, q, conjugate)
            - apply(second, q, matrix.solve(apply(second, q, conjugate))) * 2
            + apply(second, conjugate, (identity * acb(0, 2 * omega) - matrix).solve(apply(second, q, q)))
        )
        speed = arb("nan")
        if parameter is not None:
            drift = -matrix.solve(apply(form({parameter: sp.S.One})))
            speed = (p * (apply(form({parameter: sp.S.One}, slots[0]), q) + apply(second, drift, q)))[0, 0].real
        return (p * total)[0, 0].real / (2 * omega), speed


def _eigenvectors(singular: acb_mat) -> tuple[acb_mat, acb_mat]:
    """A unit right null vector q and the left one p with p q = 1, of a matrix with a simple zero eigenvalue."""
    n = singular.nrows()
    last = acb_mat([[int(i == n)] for i in range(n + 1)])
    for i, j in product(range(n), repeat=2):
        rows = [[*row, int(k == i)] for k, row in enumerate(singular.tolist())]
        bordered = acb_mat([*rows, [int(k == j) for k in range(n + 1)]])
        if abs(bordered.det()) > 0:
            right, left = (acb_mat(m.solve(last).tolist()[:n]) for m in (bordered, bordered.transpose()))
            q = right * (1 / (right.conjugate().transpose() * right)[0, 0].real.sqrt())
            return q, left.transpose() * (1 / (left.transpose() * q)[0, 0])
    raise ZeroDivisionError("the eigenvalue is not simple")
