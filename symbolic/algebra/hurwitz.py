"""Where a real polynomial's roots lie relative to the imaginary axis. Coefficients run from the highest power down."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import arb, arb_mat, fmpq_mat

from .kernels import Abbreviation, normal_form, substitute
from .matrices import leading_minors, over_ring
from .ring import to_fmpq, to_rational

_LARGEST_EXPANDED = 5


def hurwitz_matrix(coefficients: Sequence[sp.Expr], order: int) -> sp.ImmutableMatrix:
    def entry(i: int, j: int) -> sp.Expr:
        k = 2 * j - i + 1
        return coefficients[k] if 0 <= k < len(coefficients) else sp.S.Zero

    return sp.ImmutableMatrix(order, order, entry)


class HurwitzDeterminant(Abbreviation):
    """HurwitzDeterminant(k, a1, ..., an) is the k-th leading minor of the Hurwitz matrix of a monic polynomial.

    Expanded, it grows exponentially with k. It stays whole until its arguments are numbers, or until `doit`.
    """

    @classmethod
    def eval(cls, order: sp.Integer, *coefficients: sp.Expr) -> sp.Expr | None:
        if all(c.is_Number for c in coefficients):
            exact = [sp.S.One, *(sp.Rational(c) for c in coefficients)]
            return to_rational(
                fmpq_mat([[*map(to_fmpq, row)] for row in hurwitz_matrix(exact, int(order)).tolist()]).det()
            )
        return None

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        numbers = [a.evalf(prec) for a in self.args[1:]]
        return self.func(self.args[0], *numbers).evalf(prec) if all(n.is_Number for n in numbers) else None

    def at_balls(self, *arguments: Any) -> arb:
        slots = sp.symbols(f"a:{len(arguments)}")
        balls = dict(zip(slots, [arb(1), *arguments[1:]]))
        return arb_mat(
            [[balls.get(e, 0) for e in row] for row in hurwitz_matrix(slots, int(self.args[0])).tolist()]
        ).det()

    def doit(self, **hints: object) -> sp.Expr:
        return _expanded([sp.S.One, *self.args[1:]], int(self.args[0]))


def _expanded(coefficients: Sequence[sp.Expr], order: int) -> sp.Expr:
    names = [c if c.is_Rational else sp.Dummy(f"a{i}") for i, c in enumerate(coefficients)]
    rows, ring, _ = over_ring(hurwitz_matrix(names, order))
    return ring.expanded(leading_minors(rows)(order).num).xreplace(dict(zip(names, coefficients)))


def determinant(coefficients: Sequence[sp.Expr], order: int) -> sp.Expr:
    """The Hurwitz determinant of a monic polynomial, written in its coefficients."""
    if order < 2:
        return coefficients[order]
    return (
        _expanded(coefficients, order) if order <= _LARGEST_EXPANDED else HurwitzDeterminant(order, *coefficients[1:])
    )


def spelled_out(condition: sp.Basic, fresh: Callable[[str], sp.Symbol]) -> tuple[sp.Basic, dict[sp.Symbol, sp.Expr]]:
    """The condition with no HurwitzDeterminant, and the abbreviations that this needs.

    A large determinant is the product of the first column of Routh's table, whose entries get names.
    """
    values: dict[sp.Expr, sp.Expr] = {}
    names: dict[sp.Symbol, sp.Expr] = {}
    for call in sorted(condition.atoms(HurwitzDeterminant), key=sp.default_sort_key):
        order, terms = int(call.args[0]), [sp.S.One, *call.args[1:]]
        rows = [terms[::2], terms[1::2]]
        for i in range(2, order + 1) if order > _LARGEST_EXPANDED + 2 else ():
            above, last = [*rows[-2], 0], [*rows[-1], 0]
            row = {
                fresh(f"{terms[1]}_row{i}_{j}"): above[j + 1] - above[0] * last[j + 1] / last[0]
                for j in range(len(rows[-2]) - 1)
            }
            names |= row
            rows.append(list(row))
        values[call] = sp.Mul(*(row[0] for row in rows[1:])) if len(rows) > 2 else call.doit()
    return substitute(condition, values) if values else condition, names


def criteria(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Quantities that are all positive if and only if each root of the monic polynomial has a negative real part.

    This is the Lienard-Chipart form of the Routh-Hurwitz theorem, which needs only every other determinant. If one
    of them is negative, some root has a positive real part.
    """
    n = len(coefficients) - 1
    plain = [coefficients[k] for k in range(1, n + 1) if k == 1 or (n - k) % 2 == 0]
    return plain + [determinant(coefficients, k) for k in range(2, n) if (n - k) % 2]


@dataclass(frozen=True)
class RouthTable:
    """The rows from the highest power down, the singular cases met by row, and the count of roots."""

    rows: list[list[sp.Expr]]
    zero_pivots: list[int]
    zero_rows: list[int]
    right: int | None
    axis: int | None

    @property
    def left(self) -> int | None:
        return None if self.right is None or self.axis is None else len(self.rows) - 1 - self.right - self.axis


def routh_table(coefficients: Sequence[sp.Expr], sign: Callable[[sp.Expr], int | None]) -> RouthTable:
    """Routh's table. `sign` gives -1, 0, 1, or None where it cannot tell, and then the roots are not counted.

    A row of zeros is replaced by the derivative of the row above. A row that only starts with k zeros is multiplied
    by 1 + (-z**2)**k, which is positive on the imaginary axis; unlike the epsilon rule, that is right in every case.
    """
    n = len(coefficients) - 1
    rows, pivots, zero_rows = [list(map(sp.S, coefficients[::2]))], [], []
    for i in range(1, n + 1):
        width = (n - i) // 2 + 1
        if i == 1:
            row = list(map(sp.S, coefficients[1::2]))
        else:
            above, last = [*rows[-2], 0], [*rows[-1], 0]
            row = [normal_form(above[j + 1] - above[0] * last[j + 1] / last[0]) for j in range(width)]
        zeros = next((j for j, entry in enumerate(row) if sign(entry) != 0), width)
        if zeros == width:
            zero_rows.append(i)
            row = [(n - i + 1 - 2 * j) * rows[-1][j] for j in range(width)]
        elif zeros:
            pivots.append(i)
            shifted = row[zeros:] + [0] * zeros
            row = [(b if j >= zeros else 0) + (-1) ** zeros * a for j, (a, b) in enumerate(zip(shifted, row))]
        rows.append(row)
    first = [sign(row[0]) for row in rows]
    if None in first:
        return RouthTable(rows, pivots, zero_rows, None, None)
    changes = [a != b for a, b in zip(first, first[1:])]
    axis = n - zero_rows[0] + 1 - 2 * sum(changes[zero_rows[0] - 1 :]) if zero_rows else 0
    return RouthTable(rows, pivots, zero_rows, sum(changes), axis)
