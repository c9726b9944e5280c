"""Find every admissible equilibrium of a field."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

import sympy as sp

from .. import budget
from ..algebra import reals
from ..algebra.conditions import shortened
from ..algebra.kernels import UNSPECIFIED, coefficients_in, substitute
from ..algebra.points import real_points
from ..algebra.region import QUICK
from ..algebra.sampling import has_example
from ..algebra.signs import NEGATIVE, NONZERO, ZERO, evident_sign, relation
from ..algebra.systems import Solution, solve
from .display import typeset
from .equilibrium import Equilibrium
from .field import VectorField, remembered
from .quadratics import QuadraticRoot
from .regimes import closure, is_piecewise, regimes, surfaces
from .terms import has_total, invaders, with_balances


class Equilibria(list[Equilibrium]):
    """A list of equilibria. If it is `complete`, there is no other wherever the `assumptions` hold.

    Otherwise `unfinished` has the equations, each equal to zero, of those that may be missing, and `reason` says why.
    """

    def __init__(self, found: Iterable[Equilibrium] = ()) -> None:
        super().__init__(found)
        self.assumptions: list[sp.Basic] = []
        self.unfinished: list[list[sp.Expr]] = []
        self.reason = ""

    @property
    def complete(self) -> bool:
        return not self.unfinished

    def _repr_latex_(self) -> str:
        rows = [(e.label, "=", sp.Tuple(*e.point.values())) for e in self]
        rows += [("0", "=", equation) for equation in dict.fromkeys(q for e in self for q in e.equations)]
        return typeset(rows + [(r"\text{not solved}", ":", sp.Tuple(*system)) for system in self.unfinished])


@remembered
def equilibria(field: VectorField) -> Equilibria:
    result = _piecewise(field) if is_piecewise(field) else _smooth(field)
    for k, equilibrium in enumerate(result):
        equilibrium.label = f"E_{k}" if k < 10 else f"E_{{{k}}}"
    return result


def _smooth(field: VectorField) -> Equilibria:
    stars = field.stars
    signs = field.parameter_signs | {star: field.signs[x] for x, star in stars.items()}
    equalities = [c.lhs - c.rhs for c in field.assumptions if isinstance(c, sp.Eq) and c in field.constraints]
    # With standard incidence, papers add the equations and solve for the infectious last. That keeps formulas short.
    rates, last = list(field.rhs.values()), []
    if has_total(field.rhs):
        rates, last = with_balances(field.rhs, field.signs), [stars[x] for x in invaders(field.rhs)]
    solutions = solve([substitute(f, stars) for f in [*rates, *equalities]], list(stars.values()), signs, last)
    result = Equilibria()
    result.unfinished = [
        [substitute(e, {s: x for x, s in stars.items()}) for e in system] for system in solutions.unfinished
    ]
    result.reason = solutions.reason

    def zeros(solution: Solution) -> tuple[bool, ...]:
        return tuple(solution.values[star] == 0 for star in stars.values())

    patterns = Counter(map(zeros, solutions.found))
    numeric = not field.parameters and not any(f.has(*UNSPECIFIED) for f in field.rhs.values())
    for solution in sorted(solutions.found, key=lambda s: (-sum(zeros(s)), zeros(s))):
        alone = patterns[zeros(solution)] == 1
        try:
            if numeric and len(solution.unknowns) == len(solution.equations):
                result += _numeric(field, solution, result)
            else:
                result += [e for e in _symbolic(field, solution, alone) if not _never_exists(e)]
        except budget.OutOfBudget as error:
            result.unfinished.append([*solution.equations, *(s - v for s, v in solution.values.items() if s != v)])
            result.reason = str(error)
    for generic in solutions.generic:
        if not field.admissible.conditions or not field.admissible.prove(relation(generic, NONZERO), QUICK):
            result.assumptions.append(relation(generic, NONZERO))
            if field.admissible.conditions and field.admissible.prove(relation(generic, ZERO), QUICK):
                result.unfinished.append(list(field.rhs.values()))
                result.reason = f"the assumptions force {generic} = 0; substitute that into the model"
    return result


def _never_exists(equilibrium: Equilibrium) -> bool:
    condition, field = equilibrium.admissibility, equilibrium.field
    if condition is sp.false:
        return True
    # One example is far cheaper than the equilibrium's region.
    if not equilibrium.solution.unknowns and has_example([condition, *field.admissible.conditions], field.signs):
        return False
    return bool(equilibrium.region.is_empty(2 * QUICK))


def _symbolic(field: VectorField, solution: Solution, alone: bool) -> list[Equilibrium]:
    if solution.polynomial and len(solution.unknowns) == len(solution.equations) == 1:
        terms = coefficients_in(solution.equations[0], solution.unknowns[0])
        if terms is not None and len(terms) == 3:
            a, b, c = (-t for t in terms) if evident_sign(terms[0], field.signs) == NEGATIVE else terms
            return [
                Equilibrium(field, solution, QuadraticRoot(solution.unknowns[0], a, b, c, side), alone=alone)
                for side in (-1, 1)
            ]
    return [Equilibrium(field, solution, alone=alone)]


def _numeric(field: VectorField, solution: Solution, result: Equilibria) -> list[Equilibrium]:
    generic = _symbolic(field, solution, False)
    condition = generic[0].admissibility
    points, complete = real_points(solution, condition, {star: field.signs[x] for x, star in field.stars.items()})
    found = []
    for point in points:
        root = next((e.root for e in generic if e.root and reals.holds(e.root.selector, point)), None)
        found.append(Equilibrium(field, solution, root, point))
    if not complete:
        result.unfinished.append([*solution.equations, *(s - v for s, v in solution.values.items() if s != v)])
        result.reason = "it was not proved that these equations have no other root"
    return found


def _piecewise(field: VectorField) -> Equilibria:
    result = Equilibria()
    for regime in regimes(field):
        part = _smooth(regime.confined)
        for equilibrium in part:
            equilibrium.regime = regime.condition
            _mark_switch(field, equilibrium)
        result += part
        result.assumptions += [a for a in part.assumptions if a not in result.assumptions]
        result.unfinished += part.unfinished
        result.reason = part.reason or result.reason
    return result


def _mark_switch(field: VectorField, equilibrium: Equilibrium) -> None:
    """Note whether the point always lies on a switch, and whether the regimes that meet there disagree at it."""
    at, region = equilibrium.coordinates, equilibrium.region
    borders = [s for s in surfaces(equilibrium.regime) if s.has(*field.states)]
    equilibrium.on_switch = any(region.prove(relation(substitute(s, at), ZERO), QUICK) for s in borders)
    for other in regimes(field) if equilibrium.on_switch else []:
        if not region.where(substitute(closure(other.condition), at)).is_empty(QUICK):
            gaps = sp.Matrix([other.model.rhs[x] - equilibrium.field.rhs[x] for x in field.states])
            same = (relation(substitute(gap, at), ZERO) for gap in [*gaps, *gaps.jacobian(field.states)])
            equilibrium.kinked |= not region.prove(sp.And(*same), QUICK)


def virtual_equilibria(field: VectorField) -> Iterator[tuple[sp.Basic, Equilibrium, sp.Basic]]:
    """Each regime's condition, an equilibrium of its formulas, and the condition for that to lie outside the regime."""
    for regime in regimes(field) if is_piecewise(field) else []:
        for equilibrium in equilibria(regime.model):
            outside = shortened(substitute(sp.Not(regime.condition), equilibrium.coordinates), equilibrium.region)
            if outside is not sp.false:
                yield regime.condition, equilibrium, outside
