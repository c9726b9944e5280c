"""Shorten a condition by dropping whatever a region already decides. Each step is proved, so nothing is lost."""

from __future__ import annotations

import sympy as sp

from .. import budget
from . import formulas, reals
from .formulas import Atom, Formula
from .kernels import Kernels
from .polynomials import Poly, variables
from .region import QUICK, Region, sides
from .ring import Ring, size, symbols_of
from .signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, mask_of, opposite, relation

_LARGEST_SHORTENED = 180  # Terms. Beyond this only the signs of coefficients are used.
_LARGEST_GUESSED = 70


class _Polynomials:
    """A condition as a factored polynomial formula, and the way back."""

    def __init__(self, condition: sp.Basic, signs: dict[sp.Symbol, int]) -> None:
        self.kernels = Kernels(signs)
        self._expanded: dict[str, sp.Expr] = {}
        self.ring = Ring(symbols_of(*(self.kernels.flatten(e) for e in sides(condition))))
        self.signs = [self.kernels.signs.get(s, ANY) for s in self.ring.symbols] or [ANY]
        raw = formulas.from_sympy(condition, lambda e: self.ring.ratio(self.kernels.flatten(e)))
        self.formula = formulas.propagated(formulas.substituted(raw, {}, self.signs), self.signs)

    def kernels_in(self, formula: Formula) -> set[int]:
        used = (
            {v for atom in formulas.atoms(formula) for p, _ in atom.factors for v in variables(p)}
            if self.kernels.meaning
            else set()
        )
        return {v for v in used if self.ring.symbols[v] in self.kernels.meaning}

    def question(self, formula: Formula) -> sp.Basic:
        """The condition for a proof, with no time spent on how it reads."""
        if isinstance(formula, formulas.Junction):
            return (sp.And if formula.every else sp.Or)(*map(self.question, formula.parts))
        if isinstance(formula, bool):
            return sp.S(formula)
        return relation(sp.Mul(*(self.expanded(p) ** k for p, k in formula.factors)), formula.mask)

    def expanded(self, p: Poly) -> sp.Expr:
        if (key := str(p)) not in self._expanded:
            self._expanded[key] = self.ring.expanded(p).xreplace(self.kernels.meaning)
        return self._expanded[key]

    def condition(self, formula: Formula) -> sp.Basic:
        return formulas.to_sympy(formula, self.ring, self.kernels.restore)


def tidied(condition: sp.Basic, signs: dict[sp.Symbol, int]) -> sp.Basic:
    """The condition without denominators, and without the factors whose coefficients show their sign."""
    form = _Polynomials(condition, signs)
    return form.condition(form.formula)


def shortened(condition: sp.Basic, region: Region, effort: float = QUICK) -> sp.Basic:
    """A condition that is equivalent on the region, wherever the given one is defined there."""
    if not condition.args:
        return condition
    try:
        with budget.step(share=0.5):
            form = _Polynomials(condition, region.signs)
            terms = sum(len(p) for a in formulas.atoms(form.formula) for p, _ in a.factors)
            if terms > _LARGEST_SHORTENED:
                return condition if terms > 2 * size(condition) else form.condition(form.formula)
            return form.condition(_shorten(form, form.formula, region, effort))
    except budget.OutOfBudget:
        return condition


def _shorten(form: _Polynomials, formula: Formula, region: Region, effort: float) -> Formula:
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Atom):
        return _shorten_atom(form, formula, region, effort)
    # Each part is judged where the others leave the answer open. The longest has the first chance to go.
    join = formulas.all_of if formula.every else formulas.any_of
    whole = join(_shorten(form, part, region, effort) for part in formula.parts)
    if not (isinstance(whole, formulas.Junction) and whole.every == formula.every):
        return whole
    parts = sorted(whole.parts, key=_weight, reverse=True)
    for _ in range(2):
        before = list(parts)
        for i, part in enumerate(parts):
            # That another part is defined must not stand in for this one, which may be what makes it so.
            others = join(p for p in parts[:i] + parts[i + 1 :] if form.kernels_in(p) <= form.kernels_in(part))
            context = others if formula.every else formulas.negation(others)
            if context is False:
                return others
            if context is not True:
                parts[i] = _shorten(form, part, region.where(form.question(context)), effort)
        if all(new is old or isinstance(new, bool) for new, old in zip(parts, before)):
            break
    return join(parts)


def _weight(formula: Formula) -> tuple[int, int]:
    factors = [p for atom in formulas.atoms(formula) for p, _ in atom.factors]
    return len(factors), sum(len(p) * p.total_degree() for p in factors)


def _shorten_atom(form: _Polynomials, atom: Atom, region: Region, effort: float) -> Formula:
    for truth, candidate in ((True, atom), (False, formulas.negation(atom))):
        if region.prove(form.question(candidate), effort):
            return truth
    kept, mask = [], atom.mask
    for p, k in atom.factors if len(atom.factors) > 1 else []:
        known = next((m for m in (POSITIVE, NEGATIVE) if region.prove(form.question(Atom([(p, 1)], m)), effort)), ANY)
        if known == ANY:
            kept.append((p, k))
        elif known == NEGATIVE and k % 2:
            mask = opposite(mask)
    if kept and len(kept) < len(atom.factors):
        atom = Atom(kept, mask)
    if atom.mask == NONZERO:
        for side in (POSITIVE, NEGATIVE):
            if region.prove(form.question(Atom(atom.factors, side | ZERO)), effort):
                return Atom(atom.factors, side)
    return atom


def as_conjunction(condition: sp.Basic, region: Region, effort: float = QUICK) -> sp.Basic | None:
    """An equivalent conjunction of signs of the condition's own factors, if samples suggest one and it is proved."""
    form = _Polynomials(condition, region.signs)
    factors: list[Poly] = []
    for p in (p for atom in formulas.atoms(form.formula) for p, _ in atom.factors):
        if p not in factors:
            factors.append(p)
    if sum(map(len, factors)) > _LARGEST_GUESSED:
        return None
    inside, outside = (region.where(c).samples(30) for c in (condition, sp.Not(condition)))
    expressions = [form.expanded(p) for p in factors]
    candidates = []
    for p, e in zip(factors, expressions):
        seen = {reals.sign(e, point) for point in inside}
        if None not in seen and not {1, -1} <= seen and seen - {0}:
            candidates.append((POSITIVE if 1 in seen else NEGATIVE, p, e))
    if not inside or any(
        all(mask_of(reals.sign(e, point) or 0) & mask for mask, _, e in candidates) for point in outside
    ):
        return None
    necessary, where = [], region.where(condition)
    for mask, p, _ in sorted(candidates, key=lambda c: len(c[1])):
        for option in (form.question(Atom([(p, 1)], m)) for m in (mask, mask | ZERO)):
            decision = where.prove(option, effort)
            if decision.holds is None:
                return None
            if decision:
                necessary.append(option)
                break
    guess = sp.And(*necessary)
    if any(reals.holds(guess, point) for point in outside) or not region.where(guess).prove(condition, effort):
        return None
    return shortened(guess, region, effort)
