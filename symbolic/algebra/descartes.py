"""Descartes' rule of signs: the positive roots number the sign changes, less an even number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product

import sympy as sp

from .signs import NEGATIVE, POSITIVE, ZERO, relation

_MOST_OPEN_SIGNS = 4


class SignCase(sp.Tuple):
    """A condition on the coefficients, and the numbers of positive and negative roots that it allows.

    Roots are counted with multiplicity.
    """

    @property
    def condition(self) -> sp.Basic:
        return self.args[0]

    @property
    def positive(self) -> sp.FiniteSet:
        return self.args[1]

    @property
    def negative(self) -> sp.FiniteSet:
        return self.args[2]

    @property
    def pattern(self) -> str:
        """The signs of the coefficients, highest power first."""
        return "(" + ",".join({1: "+", -1: "-", 0: "0"}[s] for s in self.args[3]) + ")"


def sign_changes(signs: Sequence[int]) -> int:
    present = [s for s in signs if s != ZERO]
    return sum(a != b for a, b in zip(present, present[1:]))


def allowed(signs: Sequence[int]) -> set[int]:
    return set(range(sign_changes(signs), -1, -2))


def reflected(signs: Sequence[int]) -> list[int]:
    """The signs of the coefficients of p(-z), up to an overall sign."""
    return [s if i % 2 == 0 or s == ZERO else NEGATIVE + POSITIVE - s for i, s in enumerate(signs)]


def sign_cases(
    coefficients: Sequence[sp.Expr],
    sign_of: Callable[[sp.Expr], int],
    possible: Callable[[sp.Basic], bool] = lambda _: True,
) -> sp.Tuple:
    """One case for each pattern of strict signs that `sign_of` and `possible` leave open.

    With too many patterns to list, there is one case that allows whatever any pattern allows.
    """
    known = [sign_of(c) for c in coefficients]
    options = [[s for s in (POSITIVE, NEGATIVE) if mask & s] or [ZERO] for mask in known]
    if sum(len(o) > 1 for o in options) > _MOST_OPEN_SIGNS:
        counts = sp.FiniteSet(*range(len(coefficients)))
        return sp.Tuple(SignCase(sp.true, counts, counts, sp.Tuple()))
    result = []
    for signs in product(*options):
        condition = sp.And(*(relation(c, s) for c, s, mask in zip(coefficients, signs, known) if s != mask))
        if condition is sp.true or possible(condition):
            pattern = sp.Tuple(*({POSITIVE: 1, NEGATIVE: -1, ZERO: 0}[s] for s in signs))
            result.append(
                SignCase(condition, sp.FiniteSet(*allowed(signs)), sp.FiniteSet(*allowed(reflected(signs))), pattern)
            )
    return sp.Tuple(*result)
