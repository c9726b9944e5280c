"""The Jacobian at a point, shortened by the equilibrium relations, and its characteristic polynomial by blocks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import sympy as sp

from .. import budget
from ..algebra import hurwitz, matrices
from ..algebra.kernels import normal_form, substitute
from ..algebra.region import QUICK, Region
from ..algebra.ring import size
from ..algebra.signs import ANY, POSITIVE, ZERO, evident_sign, relation
from ..algebra.systems import at_values
from .field import VectorField, jacobian, per_capacity, per_capita_slope

_SHORT = 60  # Explicit coordinates longer than this never shorten an entry.


class NoJacobian(ArithmeticError):
    """The field has no continuous derivative at the point."""


@dataclass(frozen=True)
class Factor:
    """A monic factor of the characteristic polynomial, with a name for each coefficient but the first."""

    coefficients: tuple[sp.Expr, ...]
    names: tuple[sp.Symbol, ...]

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def polynomial(self, variable: sp.Symbol) -> sp.Expr:
        return sp.Add(*(c * variable**k for k, c in enumerate(reversed(self.coefficients))))

    def named(self, variable: sp.Symbol) -> sp.Expr:
        return Factor((sp.S.One, *self.names), self.names).polynomial(variable)

    @property
    def roots(self) -> list[sp.Expr]:
        """The roots, if they have a closed form."""
        if self.degree != 2:
            return [per_capacity(normal_form(-self.coefficients[1]))] if self.degree == 1 else []
        return [self.centre - self.radius, self.centre + self.radius]

    @property
    def centre(self) -> sp.Expr:
        """The mean of a quadratic's roots, which lie `radius` to either side of it."""
        return -self.coefficients[1] / 2

    @property
    def radius(self) -> sp.Expr:
        _, b, c = self.coefficients
        if b == 0:
            return sp.sqrt(-c) if c.could_extract_minus_sign() else sp.I * sp.sqrt(c)
        return sp.sqrt(b**2 - 4 * c) / 2


@dataclass(frozen=True)
class Block:
    """A diagonal block of the Jacobian in block triangular form."""

    indices: tuple[int, ...]
    matrix: sp.ImmutableMatrix


class Linearisation:
    """The field to first order at `coordinates`, whose symbols range over `region`.

    `explicit` gives rational formulas for some of those symbols. With `at_rest`, the point is known to be an
    equilibrium, so its equations may be used.
    """

    def __init__(
        self,
        field: VectorField,
        coordinates: Mapping[sp.Symbol, sp.Expr],
        region: Region,
        explicit: Mapping[sp.Symbol, sp.Expr] | None = None,
        at_rest: bool = True,
    ) -> None:
        self.field, self.coordinates, self.region = field, dict(coordinates), region
        self.explicit, self.at_rest = dict(explicit or {}), at_rest
        self._factors: dict[Block, list[Factor]] = {}
        self._letters = self._unused_letters()

    def at_point(self, expression: sp.Expr) -> sp.Expr:
        """An expression in the states, at the point. Raises NoJacobian where it is undefined."""
        zeros = {x: sp.S.Zero for x, value in self.coordinates.items() if value == 0}
        if zeros and any(not p.exp.is_Rational for p in expression.atoms(sp.Pow)):
            expression = sp.powsimp(sp.expand_power_base(expression, force=True), deep=True, combine="exp")
            powers = [p for p in expression.atoms(sp.Pow) if p.base in zeros and not p.exp.is_Rational]
            if not all(self.field.admissible.prove(relation(p.exp, POSITIVE), QUICK) for p in powers):
                raise NoJacobian
            expression = expression.xreplace(dict.fromkeys(powers, sp.S.Zero))
        try:
            return at_values(expression, self.coordinates, self.field.signs)
        except ZeroDivisionError:
            raise NoJacobian from None

    @cached_property
    def plain(self) -> sp.ImmutableMatrix:
        """The Jacobian with the coordinates substituted and nothing else done."""
        return jacobian(self.field).applyfunc(lambda e: e if e.is_Rational else self.at_point(e))

    @cached_property
    def relative(self) -> sp.ImmutableMatrix:
        """The Jacobian with the diagonal in per-capita form: where f = 0, f' is x times the derivative of f/x."""
        result = self.plain.as_mutable()
        for i, x in enumerate(self.field.states):
            if (
                self.at_rest
                and not result[i, i].is_Rational
                and evident_sign(self.coordinates[x], self.region.signs) == POSITIVE
            ):
                entry = self.at_point(per_capita_slope(self.field, x))
                result[i, i] = entry if self._obscurity(entry) <= self._obscurity(result[i, i]) + 2 else result[i, i]
        return result.as_immutable()

    def _obscurity(self, entry: sp.Expr) -> int:
        """An entry's length, and more if it hides its sign or depends on a coordinate."""
        moves = not entry.free_symbols <= set(self.field.parameters)
        return size(entry) + 8 * (evident_sign(entry, self.region.signs) == ANY) + 4 * moves

    @cached_property
    def matrix(self) -> sp.ImmutableMatrix:
        return self.relative.applyfunc(lambda entry: entry if entry.is_Atom else self._shortened(entry))

    def _shortened(self, entry: sp.Expr) -> sp.Expr:
        try:
            best = self.shortest(entry)
        except ZeroDivisionError:
            raise NoJacobian from None
        may_vanish = evident_sign(best, self.region.signs) & ZERO and best.free_symbols - set(self.field.parameters)
        return sp.S.Zero if may_vanish and self.region.prove(relation(best, ZERO), QUICK / 10) else best

    def shortest(self, *forms: sp.Expr) -> sp.Expr:
        """The shortest way found to write a quantity, given in one or more equal forms."""
        best = min(forms, key=size)
        candidates = [best, self._factored(best)] if best.has(sp.Add) else [best]
        used = best.free_symbols & self.explicit.keys()
        if used and sum(size(self.explicit[s]) for s in used) <= _SHORT and size(best) <= 3 * _SHORT:
            candidates.append(self._factored(substitute(best, self.explicit)))
        return self.field.oriented(min(candidates, key=lambda form: size(form) + 4 * self._doubt(form)))

    def _factored(self, quantity: sp.Expr) -> sp.Expr:
        return self.field.as_written(normal_form(quantity, self.region.signs))

    @cached_property
    def blocks(self) -> list[Block]:
        return [Block(tuple(b), self.matrix.extract(b, b)) for b in matrices.blocks(self.matrix)]

    def _unused_letters(self) -> Iterator[str]:
        taken = {name.split("_")[0].rstrip("0123456789") for name in self.field.names}
        yield from (letter for letter in "abcpqABCPQuvwUVW" if letter not in taken)
        yield from (f"coef{k}" for k in count(1))

    def factors_of(self, block: Block) -> list[Factor]:
        if block not in self._factors:
            # Shortening an entry can hide a factor, such as the one from a population's total, or a cancellation.
            rows = list(block.indices)
            forms = [block.matrix, *(m.extract(rows, rows) for m in (self.relative, self.plain) if 2 < len(rows) <= 8)]
            forms = [m for m in dict.fromkeys(forms) if sum(map(size, m)) < 1.6 * sum(map(size, block.matrix)) + 1]
            best = min(
                map(matrices.characteristic_factors, forms),
                key=lambda found: (-len(found), sum(self._doubt(c) * size(c) for f in found for c in f)),
            )
            factors = []
            for coefficients in (split for c in best for split in self._split(c)):
                letter = next(self._letters) if len(coefficients) > 2 else "a"
                names = tuple(sp.Symbol(f"{letter}_{k}") for k in range(1, len(coefficients)))
                factors.append(Factor(tuple(coefficients), names))
            self._factors[block] = factors
        return self._factors[block]

    def _doubt(self, coefficient: sp.Expr) -> int:
        return 1 + (evident_sign(coefficient, self.region.signs) == ANY)

    def _split(self, coefficients: list[sp.Expr]) -> list[list[sp.Expr]]:
        """The factor with its coefficients shortened, and with any root that is zero at the point split off."""
        if len(coefficients) == 2:
            return [coefficients]
        short = [c if size(c) > 5 * _SHORT else self.shortest(c) for c in coefficients]
        for k, c in enumerate(short):
            if 0 < size(c) < 10 * _SHORT and evident_sign(c, self.region.signs) & ZERO:
                short[k] = sp.S.Zero if self.region.prove(relation(c, ZERO), QUICK / 10) else c
        zeros = []
        while len(short) > 2 and short[-1] == 0:
            zeros.append([sp.S.One, short.pop()])
        return [*zeros, short]

    @cached_property
    def factors(self) -> list[Factor]:
        return [factor for block in self.blocks for factor in self.factors_of(block)]

    @cached_property
    def charpoly(self) -> sp.Expr:
        return sp.Mul(*(factor.polynomial(self.field.eigenvariable) for factor in self.factors))

    @cached_property
    def coefficients(self) -> list[sp.Expr]:
        """Of the whole monic characteristic polynomial, highest power first."""
        product = [sp.S.One]
        for factor in self.factors:
            budget.checkpoint()
            terms = list(enumerate(factor.coefficients))
            product = [
                sp.Add(*(c * product[k - i] for i, c in terms if 0 <= k - i < len(product)))
                for k in range(len(product) + factor.degree)
            ]
        return product

    def routh_hurwitz(self) -> list[sp.Expr]:
        return [q for factor in self.factors for q in hurwitz.criteria(factor.coefficients)]
