"""Eigenvalues at a point where everything is a number.

How many lie on each side of the imaginary axis is decided exactly, by Routh's table. The printed values come from
Arb's certified root enclosures.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import mpmath
import sympy as sp
from flint import acb, acb_poly, ctx

from ..algebra import hurwitz, reals
from .linearisation import Linearisation


@dataclass(frozen=True)
class Spectrum:
    """The eigenvalues from right to left. The counts are None where a real part could not be told from zero."""

    eigenvalues: list[complex]
    right: int | None
    axis: int | None

    @property
    def stability(self) -> str:
        if self.right is None or self.axis is None:
            return "unstable" if self.eigenvalues[0].real > 1e-30 else "non-hyperbolic"
        return "unstable" if self.right else "non-hyperbolic" if self.axis else "stable"

    @property
    def type(self) -> str:
        if self.axis != 0:
            return "non-hyperbolic"
        if self.right not in (0, len(self.eigenvalues)):
            return "saddle"
        return f"{self.stability} {'focus' if any(z.imag for z in self.eigenvalues) else 'node'}"

    @property
    def is_linear_centre(self) -> bool:
        return len(self.eigenvalues) == self.axis == 2 and self.eigenvalues[0].imag != 0


def spectrum(linear: Linearisation, point: reals.Values) -> Spectrum:
    eigenvalues: list[complex] = []
    right: int | None = 0
    axis: int | None = 0
    for factor in linear.factors:
        roots, counts = located_roots(factor.coefficients, point)
        eigenvalues += roots
        right, axis = (
            (None, None) if counts is None or right is None or axis is None else (right + counts[0], axis + counts[1])
        )
    return Spectrum(sorted(eigenvalues, key=lambda z: (-z.real, -z.imag)), right, axis)


def located_roots(c: Sequence[sp.Expr], point: reals.Values) -> tuple[list[complex], tuple[int, int] | None]:
    """The roots of a monic polynomial, and how many are right of the imaginary axis and on it."""
    roots = _isolated(c, point) if len(c) > 3 else None
    if roots is not None and all(not z.real.contains(0) for z in roots):
        return [_number(z, roots) for z in roots], (sum(z.real > 0 for z in roots), 0)
    table = hurwitz.routh_table(c, partial(reals.sign, values=point))
    values = (
        _small(c, point)
        if len(c) <= 3
        else _repeated(c, point)
        if roots is None
        else [_number(z, roots) for z in roots]
    )
    if table.right is None or table.axis is None:
        return values, None
    values.sort(key=lambda z: abs(z.real))
    return [complex(0, z.imag) if i < table.axis else z for i, z in enumerate(values)], (table.right, table.axis)


def _small(c: Sequence[sp.Expr], point: reals.Values) -> list[complex]:
    if len(c) == 2:
        return [complex(reals.approximate(-c[1], point))]
    discriminant = c[1] ** 2 - 4 * c[2]
    if reals.sign(discriminant, point) == 1:
        return [complex(reals.approximate((-c[1] + s * sp.sqrt(discriminant)) / 2, point)) for s in (1, -1)]
    real, imaginary = reals.approximate(-c[1] / 2, point), abs(reals.approximate(discriminant, point)) ** 0.5 / 2
    return [complex(real, imaginary), complex(real, -imaginary + 0.0)]


def _isolated(c: Sequence[sp.Expr], point: reals.Values) -> list[acb] | None:
    for precision in (200, 1000):
        with ctx.workprec(precision):
            try:
                return acb_poly([reals.ball(a, point) for a in reversed(c)]).roots(tol=1e-25, maxprec=2 * precision)
            except ValueError:
                continue
    return None


def _number(z: acb, roots: list[acb]) -> complex:
    # Roots come in conjugate pairs, so one whose mirror image meets no other enclosure is real.
    real = z.imag.contains(0) and all(w is z for w in roots if w.overlaps(z.conjugate(exact=True)))
    return complex(float(z.real)) if real else complex(z)


def _repeated(c: Sequence[sp.Expr], point: reals.Values) -> list[complex]:
    """Roots that are not simple, as the eigenvalues of the companion matrix in high precision."""
    n = len(c) - 1
    with mpmath.workprec(100 * n), ctx.workprec(100 * n):
        companion = mpmath.zeros(n)
        for k in range(n):
            top, bottom = reals.midpoint(reals.ball(c[k + 1], point))
            companion[0, k] = -mpmath.mpf(top) / bottom
            if k:
                companion[k, k - 1] = 1
        return [complex(mpmath.chop(z, 1e-20)) for z in mpmath.eig(companion, right=False)]
