"""The condition for stability, with everything that always holds proved and dropped."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from .. import budget
from ..algebra import hurwitz, reals
from ..algebra.conditions import shortened, tidied
from ..algebra.kernels import substitute
from ..algebra.region import QUICK
from ..algebra.ring import size
from ..algebra.signs import NONPOSITIVE, POSITIVE, evident_sign, relation
from .linearisation import Block, Factor, Linearisation
from .structure import is_metzler, metzler_minors, stable_by_structure

_EFFORT = 2 * QUICK
_LONG = 90  # A condition longer than this is written with the names of the coefficients.
_LARGEST_DECIDED = 9


@dataclass(frozen=True)
class Criterion:
    """One inequality `quantity` > 0 of a stability test, and what is left of it at this equilibrium.

    `theorem` is eigenvalue, hurwitz, metzler, chain or depletion. `named` is the quantity in the names of the
    coefficients.
    """

    theorem: str
    quantity: sp.Expr
    named: sp.Expr
    condition: sp.Basic
    method: str = ""


@dataclass
class Stability:
    criteria: list[Criterion]
    condition: sp.Basic
    names: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    shortened: bool = True  # False if some criterion was too large to try to prove.


def stability(linear: Linearisation, neutral: int = 0) -> Stability:
    """The condition for all eigenvalues, apart from `neutral` zero ones, to have negative real parts."""
    result = Stability([], sp.true)
    for block in sorted(linear.blocks, key=lambda b: len(b.indices)):
        if not neutral and len(block.indices) > 2 and _by_structure(linear, block, result):
            continue
        for factor in linear.factors_of(block):
            if neutral and factor.coefficients == (1, 0):
                neutral -= 1
            elif any(c.condition is sp.false for c in result.criteria) and factor.degree > 2:
                break
            else:
                _by_hurwitz(linear, factor, result)
    conditions = [c.condition for c in result.criteria]
    short = [c for c in conditions if size(c) <= _LONG and not c.has(*result.names)]
    joint = sp.And(*short)
    if isinstance(joint, sp.And) and len(joint.args) <= 8:
        joint = shortened(joint, linear.region)
    result.condition = sp.And(joint, *(c for c in conditions if c not in short))
    return result


def _by_structure(linear: Linearisation, block: Block, result: Stability) -> bool:
    if theorem := stable_by_structure(block.matrix, linear.region):
        result.criteria.append(Criterion(theorem, sp.S.One, sp.S.One, sp.true, "signs"))
        return True
    if is_metzler(block.matrix, linear.region):
        result.criteria += [_criterion(linear, "metzler", q, q) for q in metzler_minors(block.matrix)]
        return True
    return False


def _by_hurwitz(linear: Linearisation, factor: Factor, result: Stability) -> None:
    if factor.degree == 1:
        result.criteria.append(_criterion(linear, "eigenvalue", factor.coefficients[1], factor.coefficients[1]))
        return
    names = dict(zip(factor.names, factor.coefficients[1:]))
    samples = _Samples(linear, names)
    for named in hurwitz.criteria([sp.S.One, *factor.names]):
        quantity = named.xreplace(names)
        criterion = None
        small = size(quantity) <= 3 * _LONG and (named.is_Symbol or factor.degree <= 4)
        if small or ((named.is_Symbol or factor.degree <= _LARGEST_DECIDED) and not samples.show_both_signs(named)):
            criterion = _criterion(linear, "hurwitz", quantity, named)
        result.shortened &= factor.degree <= _LARGEST_DECIDED
        if criterion is None or size(criterion.condition) > _LONG:
            result.names |= names
            criterion = Criterion("hurwitz", quantity, named, relation(named, POSITIVE))
        result.criteria.append(criterion)
        if criterion.condition is sp.false:
            return


class _Samples:
    """A factor's coefficients at sample points. These spare expanding a determinant that no proof could remove."""

    def __init__(self, linear: Linearisation, names: dict[sp.Symbol, sp.Expr]) -> None:
        self.known: list[dict[sp.Symbol, sp.Expr]] = []
        self.source = self._evaluated(linear, names)

    @staticmethod
    def _evaluated(linear: Linearisation, names: dict[sp.Symbol, sp.Expr]) -> Iterator[dict[sp.Symbol, sp.Expr]]:
        evaluate = reals.evaluator(list(names.values()))
        for count in (0, 150) if sum(map(size, names.values())) > 200 else (0,):
            for point in linear.region.samples(count):
                with contextlib.suppress(reals.Undefined):
                    yield dict(zip(names, evaluate(point)))

    def show_both_signs(self, named: sp.Expr) -> bool:
        seen = {reals.sign(named, values) == 1 for values in self.known}
        while len(seen) < 2 and (values := next(self.source, None)):
            budget.checkpoint()
            self.known.append(values)
            seen.add(reals.sign(named, values) == 1)
        return len(seen) == 2


def _criterion(linear: Linearisation, theorem: str, quantity: sp.Expr, named: sp.Expr) -> Criterion:
    region, statement = linear.region, relation(quantity, POSITIVE)
    if evident_sign(quantity, region.signs) == POSITIVE:
        return Criterion(theorem, quantity, named, sp.true, "signs")
    with budget.step(share=0.25):
        for truth, claim in ((sp.true, statement), (sp.false, relation(quantity, NONPOSITIVE))):
            if decision := region.prove(claim, _EFFORT):
                return Criterion(theorem, quantity, named, truth, decision.method)
        return Criterion(theorem, quantity, named, simplest_form(linear, statement))


def simplest_form(linear: Linearisation, condition: sp.Basic) -> sp.Basic:
    """The condition in the coordinates or, unless that is much longer, in the parameters alone."""
    if size(condition) > 8 * _LONG:
        return condition
    local = shortened(condition, linear.region)
    used = local.free_symbols & linear.explicit.keys()
    if not used or size(local) > _LONG or sum(size(linear.explicit[s]) for s in used) > _LONG:
        return local
    try:
        explicit = tidied(substitute(local, linear.explicit), linear.region.signs)
    except budget.OutOfBudget:
        return local
    if size(explicit) <= 4 * _LONG:
        explicit = shortened(explicit, linear.region)
    return explicit if size(explicit) <= 1.5 * size(local) + 8 else local
