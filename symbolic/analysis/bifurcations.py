"""Symbolic conditions for the local bifurcations of each equilibrium."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from .. import budget
from ..algebra import hurwitz
from ..algebra.conditions import shortened
from ..algebra.kernels import normal_form, substitute
from ..algebra.region import QUICK, Region
from ..algebra.ring import size
from ..algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, relation
from .display import latex, typeset
from .equilibria import equilibria
from .equilibrium import Equilibrium
from .field import VectorField, per_capacity
from .linearisation import Factor
from .normal_forms import planar_lyapunov, sotomayor
from .relations import eliminate, response, solved_for
from .stability import simplest_form

_READABLE = 160


@dataclass
class Threshold:
    """Where `equation` and `side` hold, `equilibrium` has a bifurcation in `parameter`.

    `kind` is hopf, fold, transcritical, pitchfork, or degenerate where a zero eigenvalue was not classified.
    `values` are the critical values that have a closed form. Formulas use the equilibrium's abbreviations.
    """

    kind: str
    equilibrium: Equilibrium
    parameter: sp.Symbol
    equation: sp.Basic
    side: sp.Basic
    values: list[sp.Expr]
    region: Region = field(repr=False)
    criticality: str | None = None
    frequency: sp.Expr | None = None
    transversal: sp.Basic | None = None  # The condition for the eigenvalues to cross at a non-zero speed.
    # Sotomayor's quantities, or a positive multiple of the Lyapunov coefficient.
    coefficients: tuple[sp.Expr, ...] = ()

    def __repr__(self) -> str:
        side = "" if self.side is sp.true else f" and {self.side}"
        return f"<Threshold: {self.kind} at {self.equilibrium.label}, where {self.equation}{side}>"

    def _repr_latex_(self) -> str:
        name = self.kind + (f" ({self.criticality})" if self.criticality else "")
        rows = [(rf"\text{{{name} at }} {self.equilibrium.label}", ":", sp.And(self.equation, self.side))]
        rows += [(latex(self.parameter), "=", value) for value in self.values]
        return typeset(rows + ([] if self.frequency is None else [(r"\text{frequency}", "=", self.frequency)]))


def hopf_quantities(coefficients: Sequence[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """The last Hurwitz determinant but one, and the square of the frequency where that vanishes."""
    n = len(coefficients) - 1
    minors = [hurwitz.determinant(coefficients, k) if k > 0 else sp.S.One for k in (n - 1, n - 2, n - 3)]
    return minors[0], coefficients[n] * minors[2] / minors[1]


def thresholds(model: VectorField, parameter: sp.Symbol | None = None) -> list[Threshold]:
    """The bifurcations of every isolated equilibrium, in the given parameter or in one that each can be solved for."""
    return [found for e in equilibria(model) for found in thresholds_of(e, parameter)]


def thresholds_of(e: Equilibrium, parameter: sp.Symbol | None = None) -> Iterator[Threshold]:
    with e.field.step():
        if e.dimension or not e.differentiable or not e.field.parameters:
            return
        factors = list(dict.fromkeys(e.linearisation.factors))
    for factor in factors:
        for find in (_zero_eigenvalue, _hopf):
            with e.field.step():
                found = find(e, factor, parameter)
            if found:
                yield found


def _critical(e: Equilibrium, quantity: sp.Expr, side: sp.Basic, parameter: sp.Symbol | None) -> Threshold | None:
    equation = relation(quantity, ZERO)
    region = e.region.where(equation, side)
    if region.is_empty(2 * QUICK) or e.region.prove(equation, QUICK):
        return None
    eliminated = eliminate(quantity, e) if size(quantity) < 4 * _READABLE else None
    if eliminated is None and not e.solution.unknowns:
        eliminated = e.expand(quantity)
    present = (eliminated if eliminated is not None else sp.Tuple(*e.field.parameters)).free_symbols
    options = [p for p in ([parameter] if parameter is not None else e.field.parameters) if p in present]
    if not options:
        return None

    def values(p: sp.Symbol) -> list[sp.Expr]:
        return (
            solved_for(eliminated, p, e.field.signs)
            if eliminated is not None and size(eliminated) < 4 * _READABLE
            else []
        )

    candidates = {p: values(p) for p in options}
    best = min(options, key=lambda p: (not candidates[p], sum(map(size, candidates[p]))))
    possible = [v for v in candidates[best] if not region.where(relation(best, ZERO, v)).is_empty(QUICK)]
    short = simplest_form(e.linearisation, equation)
    return Threshold(
        "", e, best, short, shortened(side, e.region.where(equation)), [*map(per_capacity, possible)], region
    )


def _zero_eigenvalue(e: Equilibrium, factor: Factor, parameter: sp.Symbol | None) -> Threshold | None:
    found = _critical(e, factor.coefficients[-1], sp.true, parameter)
    if found is None:
        return None
    # Where a second eigenvalue vanishes too, the bifurcation is of higher codimension and is left out.
    others = [f.coefficients[-1] for f in e.linearisation.factors if f is not factor] + [factor.coefficients[-2]]
    simple = shortened(sp.And(*(relation(c, NONZERO) for c in others)), found.region)
    found.side &= simple
    found.region = found.region.where(simple)
    if found.region.is_empty(2 * QUICK):
        return None
    kind = sotomayor(e.field, e.coordinates, e.linearisation.matrix, found.region, found.parameter)
    if kind.kind == "degenerate" and len(kind.quantities) in (2, 3):
        generic = shortened(relation(sp.Mul(*(q for q in kind.quantities if q != 0)), NONZERO), found.region)
        if not found.region.where(generic).is_empty(2 * QUICK):  # On an empty region every kind would be proved.
            found.side &= generic
            found.region = found.region.where(generic)
            kind = sotomayor(e.field, e.coordinates, e.linearisation.matrix, found.region, found.parameter)
    found.kind, found.criticality = kind.kind, kind.criticality
    found.coefficients = tuple(e.linearisation.shortest(q) for q in kind.quantities)
    return found


def _hopf(e: Equilibrium, factor: Factor, parameter: sp.Symbol | None) -> Threshold | None:
    if factor.degree < 2 or e.short_stable is sp.true:
        return None
    if factor.degree > 5:
        raise budget.OutOfBudget(
            "the Hurwitz determinants are too large to solve; set all parameters but one and vary that"
        )
    crossing, square = hopf_quantities(factor.coefficients)
    square = factor.coefficients[2] if factor.degree <= 3 else square
    found = _critical(e, crossing, relation(square, POSITIVE) & relation(factor.coefficients[-1], NONZERO), parameter)
    if found is None:
        return None
    found.kind, p = "hopf", found.parameter
    only = (
        {p: found.values[0]}
        if len(found.values) == 1 and not e.solution.unknowns and size(found.values[0]) < 40
        else {}
    )

    def at_threshold(quantity: sp.Expr) -> sp.Expr:
        local = normal_form(quantity, e.field.signs)
        explicit = normal_form(substitute(e.expand(quantity), only), e.field.signs) if only else local
        return explicit if size(explicit) <= size(local) + 15 else local

    found.frequency = sp.sqrt(at_threshold(square))
    motion = response(e.field, e.coordinates, p) if size(crossing) < _READABLE else None
    if motion is not None:
        speed = crossing.diff(p) + sp.Add(*(crossing.diff(star) * motion[x] for x, star in e.field.stars.items()))
        found.transversal = shortened(relation(normal_form(speed), NONZERO), found.region)
        if found.transversal is sp.false:
            return None
    if len(e.field.states) == 2:
        coefficient = at_threshold(planar_lyapunov(e.field, e.coordinates, e.linearisation.matrix))
        sign = found.region.sign(coefficient, 2 * QUICK)
        found.criticality = {NEGATIVE: "supercritical", POSITIVE: "subcritical", ZERO: "degenerate"}.get(sign)
        found.coefficients = (coefficient,) if size(coefficient) <= _READABLE else ()
    return found
