"""Boolean combinations of polynomial sign conditions, kept factored and in negation normal form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from .polynomials import Factors, Poly, Ratio, factor, variables
from .ring import Ring, size
from .signs import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    RELATIONS,
    ZERO,
    coefficient_sign,
    mask_of,
    opposite,
    raised,
    relation,
    times,
)


@dataclass(frozen=True)
class Atom:
    """The product of the factors has one of the signs in `mask`."""

    factors: Factors
    mask: int


@dataclass(frozen=True)
class Junction:
    """All of the parts hold, or else any of them."""

    every: bool
    parts: tuple[Formula, ...]


Formula: TypeAlias = Atom | Junction | bool


def _join(every: bool, formulas: Iterable[Formula]) -> Formula:
    parts: list[Formula] = []
    for formula in formulas:
        if formula is (not every):
            return not every
        for part in formula.parts if isinstance(formula, Junction) and formula.every == every else [formula]:
            if part is not every and part not in parts:
                parts.append(part)
    return Junction(every, tuple(parts)) if len(parts) > 1 else parts[0] if parts else every


def all_of(formulas: Iterable[Formula]) -> Formula:
    return _join(True, formulas)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return _join(False, formulas)


def negation(formula: Formula) -> Formula:
    if isinstance(formula, Atom):
        return Atom(formula.factors, ANY & ~formula.mask)
    if isinstance(formula, Junction):
        return Junction(not formula.every, tuple(negation(part) for part in formula.parts))
    return not formula


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    if isinstance(formula, Junction) and formula.every:
        return formula.parts
    return () if formula is True else (formula,)


def atoms(formula: Formula) -> Iterator[Atom]:
    if isinstance(formula, Atom):
        yield formula
    elif isinstance(formula, Junction):
        for part in formula.parts:
            yield from atoms(part)


def transform(formula: Formula, change: Callable[[Atom], Formula]) -> Formula:
    if isinstance(formula, Junction):
        return _join(formula.every, (transform(part, change) for part in formula.parts))
    return change(formula) if isinstance(formula, Atom) else formula


def from_sympy(condition: sp.Basic, convert: Callable[[sp.Expr], Ratio]) -> Formula:
    """The formula for a condition, wherever its denominators do not vanish."""
    if condition.is_Relational:
        value = convert(condition.lhs) - convert(condition.rhs)
        return Atom([(value.num, 1), (value.den, 1)], RELATIONS[condition.rel_op])
    if isinstance(condition, sp.Not):
        return negation(from_sympy(condition.args[0], convert))
    if isinstance(condition, sp.And | sp.Or):
        return _join(isinstance(condition, sp.And), (from_sympy(part, convert) for part in condition.args))
    return bool(condition)


def _reduced(factors: Factors, mask: int, sign_of: Callable[[Poly], int]) -> Formula:
    """The atom without the factors whose sign is known, or its truth value if that follows."""
    kept: Factors = []
    possible = POSITIVE
    for p, k in factors:
        sign = raised(sign_of(p), k)
        if sign == NEGATIVE:
            mask = opposite(mask)
        elif sign != POSITIVE:
            possible = times(possible, sign)
            twin = next((i for i, (q, _) in enumerate(kept) if q == p), None)
            if twin is None:
                kept.append((p, 2 - k % 2))
            else:
                kept[twin] = (p, 2 - (kept[twin][1] + k) % 2)
    if not possible & mask or not possible & ~mask:
        return bool(possible & mask)
    if possible & ZERO and mask & possible in (ZERO, possible & NONZERO):
        # Only vanishing matters, so each factor can be asked alone.
        vanishes = any_of(Atom([(p, 1)], ZERO) for p, _ in kept if sign_of(p) & ZERO)
        return vanishes if mask & ZERO else negation(vanishes)
    return Atom(kept, mask)


def factored(atom: Atom, signs: Sequence[int]) -> Formula:
    """The atom over irreducible factors, less those whose coefficients show their sign."""
    factors: Factors = []
    mask = atom.mask
    for p, k in atom.factors:
        if coefficient_sign(p, signs) in (NEGATIVE, ZERO, POSITIVE):
            factors.append((p, k))
            continue
        content, parts = factor(p)
        mask = opposite(mask) if content < 0 and k % 2 else mask
        factors += [(q, k * j) for q, j in parts]
    return _reduced(factors, mask, lambda p: coefficient_sign(p, signs))


def substituted(formula: Formula, values: dict[int, Ratio], signs: Sequence[int]) -> Formula:
    """The factored formula after substitution, wherever the values are defined."""

    def change(atom: Atom) -> Formula:
        images = [(Ratio(p).substitute(values), k) for p, k in atom.factors]
        return factored(Atom([(p, k) for image, k in images for p in (image.num, image.den)], atom.mask), signs)

    return transform(formula, change)


def propagated(formula: Formula, signs: Sequence[int]) -> Formula:
    """An equivalent factored formula, in which what one conjunct says of a factor is used in all the others."""
    facts: list[tuple[Poly, int]] = []

    def sign_of(p: Poly) -> int:
        return next((mask for q, mask in facts if q == p), 0) or coefficient_sign(p, signs)

    def learn(p: Poly, mask: int) -> bool:
        mask &= sign_of(p)
        facts[:] = [*((q, m) for q, m in facts if q != p), (p, mask)]
        return bool(mask)

    rest = list(conjuncts(formula))
    while True:
        others = []
        for part in rest:
            if not (isinstance(part, Atom) and len(part.factors) == 1 and part.factors[0][1] == 1):
                others.append(part)
            elif not learn(part.factors[0][0], part.mask):
                return False
        simpler = all_of(transform(part, lambda a: _reduced(a.factors, a.mask, sign_of)) for part in others)
        rest = list(conjuncts(simpler))
        if rest == others:
            return all_of([*(Atom([(p, 1)], mask) for p, mask in facts), simpler])


def cases(formula: Formula, signs: Sequence[int], limit: int = 24) -> list[Formula]:
    """Formulas whose union is `formula`, each a conjunction of atoms as far as `limit` cases allow."""
    done: list[Formula] = []
    pending = [formula]
    while pending:
        current = propagated(pending.pop(), signs)
        parts = conjuncts(current)
        choice = min((p for p in parts if isinstance(p, Junction)), key=lambda p: len(p.parts), default=None)
        if choice and len(done) + len(pending) + len(choice.parts) <= limit:
            others = [p for p in parts if p is not choice]
            pending += [all_of([*others, option]) for option in reversed(choice.parts)]
        elif current is not False:
            done.append(current)
    return done


def evaluate(formula: Formula, sign_of: Callable[[Poly], int | None]) -> bool | None:
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Atom):
        total = 1
        for p, k in formula.factors:
            sign = sign_of(p)
            if sign is None:
                return None
            total *= sign**k
        return bool(mask_of(total) & formula.mask)
    unknown = False
    for part in formula.parts:
        answer = evaluate(part, sign_of)
        if answer is (not formula.every):
            return answer
        unknown |= answer is None
    return None if unknown else formula.every


def to_sympy(formula: Formula, ring: Ring, restore: Callable[[sp.Expr], sp.Expr]) -> sp.Basic:
    """The condition as a paper writes it, with gains on the left and losses on the right."""
    if isinstance(formula, bool):
        return sp.S(formula)
    if isinstance(formula, Junction):
        return (sp.And if formula.every else sp.Or)(*(to_sympy(part, ring, restore) for part in formula.parts))
    mask, factors = formula.mask, list(formula.factors)
    odd = next((i for i, (_, k) in enumerate(factors) if k % 2), None)
    if odd is not None and mask & NONZERO == NEGATIVE and min(factors[odd][0].coeffs()) < 0:
        factors[odd], mask = (-factors[odd][0], 1), opposite(mask)
    if len(factors) > 1 or odd is None:
        return relation(restore(sp.Mul(*(ring.compact(p) ** k for p, k in factors))), mask)
    left, right = (restore(side) for side in _balanced(factors[0][0], ring))
    return relation(right, opposite(mask), left) if left.is_Rational else relation(left, mask, right)


def _balanced(p: Poly, ring: Ring) -> tuple[sp.Expr, sp.Expr]:
    """Two short sides whose difference is `p`."""

    def sides(q: Poly) -> tuple[sp.Expr, sp.Expr]:
        terms = sp.Add.make_args(ring.compact(q))
        gains = [t for t in terms if t.as_coeff_Mul()[0] > 0]
        return sp.Add(*gains), sp.Add(*(-t for t in terms if t not in gains))

    if len(p) > 120:
        return sides(p)
    gains = ring.context.from_dict({m: c for m, c in p.terms() if c > 0})
    options = [(ring.factored(gains), ring.factored(gains - p)), sides(p), sides(-p)[::-1]]
    best = min(options, key=_length)
    for v in variables(p) if 3 < len(p) <= 8 else ():
        # The terms with one variable against those without it, as in e + h*m > K*a*h*(e - h*m).
        without = p.subs({v: 0})
        for left in (without, p - without):
            if min(left.coeffs(), default=0) > 0 and max((left - p).coeffs(), default=0) > 0:
                pair = ring.factored(left), ring.factored(left - p)
                best = pair if _length(pair) < _length(best) - 1 else best
    return best


def _length(sides: tuple[sp.Expr, sp.Expr]) -> int:
    return size(sides[0]) + size(sides[1]) + 4 * (0 in sides)
