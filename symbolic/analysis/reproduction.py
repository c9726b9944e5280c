"""The basic reproduction number, by the next-generation matrix of van den Driessche and Watmough."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra import matrices
from ..algebra.conditions import shortened
from ..algebra.kernels import normal_form
from ..algebra.region import QUICK, Decision, Region, every
from ..algebra.ring import size
from ..algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, relation
from ..errors import InputError
from .display import typeset
from .equilibria import equilibria
from .equilibrium import Equilibrium
from .field import VectorField, jacobian
from .kinds import all_left
from .normal_forms import NullSpace, multilinear
from .structure import metzler_minors
from .terms import flows, is_gain


@dataclass(repr=False)
class NextGeneration:
    """F and V at a disease-free equilibrium, in its abbreviations, and what follows from them."""

    equilibrium: Equilibrium
    infected: list[sp.Symbol]
    infections: list[sp.Expr]
    F: sp.ImmutableMatrix
    V: sp.ImmutableMatrix

    @cached_property
    def matrix(self) -> sp.ImmutableMatrix:
        transposed = matrices.solve_linear(self.V.T, self.F.T)
        if transposed is None:
            raise InputError(
                f"Some of {', '.join(map(str, self.infected))} is never left, so V has no inverse. "
                "List the infected states only."
            )
        return sp.ImmutableMatrix(transposed.T)

    @cached_property
    def _factors(self) -> list[list[sp.Expr]]:
        rows = [i for i in range(len(self.infected)) if any(self.matrix[i, :])]
        small = self.matrix.extract(rows, rows)
        factors = [
            f
            for b in (matrices.blocks(small) if rows else [])
            for f in matrices.characteristic_factors(small.extract(b, b))
        ]
        return [f for f in factors if any(f[1:])]

    @cached_property
    def short_value(self) -> sp.Expr | None:
        radii = []
        for f in self._factors:
            if not any(f[1:-1]):
                radii.append(normal_form(-f[-1]) ** sp.Rational(1, len(f) - 1))
            elif len(f) == 3:
                radii.append((normal_form(-f[1]) + sp.sqrt(normal_form(f[1] ** 2 - 4 * f[2]))) / 2)
            else:
                return None
        region = self.equilibrium.region
        radii = list(
            dict.fromkeys(r for r in radii if len(radii) == 1 or not region.prove(relation(r, NONPOSITIVE), QUICK))
        )
        return sp.Max(*radii, evaluate=False) if len(radii) > 1 else radii[0] if radii else sp.S.Zero

    @cached_property
    def value(self) -> sp.Expr | None:
        """The spectral radius of F V^-1, or None if it is a root of `polynomial` with no closed form."""
        if self.short_value is None:
            return None
        value = self.equilibrium.expand(self.short_value)
        return (
            value if value.has(sp.Max) or any(not p.exp.is_Integer for p in value.atoms(sp.Pow)) else normal_form(value)
        )

    @property
    def polynomial(self) -> sp.Expr:
        z = self.equilibrium.variable
        return sp.Mul(*(sp.Add(*(c * z**k for k, c in enumerate(reversed(f)))) for f in self._factors))

    @cached_property
    def hypotheses(self) -> dict[str, Decision]:
        e, field = self.equilibrium, self.equilibrium.field
        region, n = e.region, len(self.infected)
        clear = dict.fromkeys(self.infected, sp.S.Zero)
        healthy = [i for i, x in enumerate(field.states) if x not in clear]
        rest = e.linearisation.matrix.extract(healthy, healthy)
        factors = [
            f
            for b in (matrices.blocks(rest) if healthy else [])
            for f in matrices.characteristic_factors(rest.extract(b, b))
        ]
        neutral = [i for i, f in enumerate(factors) if f == [1, 0]][: e.dimension]

        def all_have(quantities: Sequence[sp.Expr], mask: int, on: Region = region) -> Decision:
            return every(on.prove(relation(q, mask), 4 * QUICK, tidy=True) for q in quantities)

        return {
            "no_inflow": all_have([field.rhs[x].xreplace(clear) for x in self.infected], ZERO, field.domain),
            "f_nonnegative": all_have(list(self.F), NONNEGATIVE),
            "v_m_matrix": every(
                [
                    all_have([self.V[i, j] for i in range(n) for j in range(n) if i != j], NONPOSITIVE),
                    all_have(metzler_minors(-self.V), POSITIVE),
                ]
            ),
            "stable_without": every(
                region.prove(all_left(f).yes, 4 * QUICK, tidy=True) for i, f in enumerate(factors) if i not in neutral
            ),
        }

    @cached_property
    def below_one(self) -> sp.Basic:
        """The condition for the value to be below 1, free of roots: V - F is a regular M-matrix."""
        return sp.And(*(relation(m, POSITIVE) for m in metzler_minors(self.F - self.V)))

    @cached_property
    def sensitivities(self) -> dict[sp.Symbol, sp.Expr]:
        """The normalised index (p/R0) dR0/dp of each parameter that the value depends on."""
        value = self.value
        if value is None or value == 0 or value.has(sp.Max) or self.equilibrium.equations:
            return {}
        powers = [f.as_base_exp() for f in sp.Mul.make_args(value)]
        used = [p for p in self.equilibrium.field.parameters if value.has(p)]
        return {p: normal_form(sp.Add(*(k * p * b.diff(p) / b for b, k in powers))) for p in used}

    @cached_property
    def backward(self) -> sp.Basic | None:
        """The condition for the bifurcation at R0 = 1 to be backward (Castillo-Chavez and Song), or None if it is not
        simple.
        """
        e, field = self.equilibrium, self.equilibrium.field
        if e.dimension or not field.parameters:
            return None
        *proper, last = metzler_minors(self.F - self.V)
        region = e.region.where(relation(last, ZERO), *(relation(m, POSITIVE) for m in proper))
        indices = [field.states.index(x) for x in self.infected]
        null = NullSpace.on(field, e.linearisation.matrix, region, indices)
        if (
            null is None
            or region.is_empty(QUICK)
            or not all(region.prove(relation(null.right[i], NONNEGATIVE), QUICK) for i in indices)
        ):
            return None
        a = null.project(multilinear(field, e.coordinates, null.direction, null.direction))
        return None if region.prove(relation(a, ZERO), QUICK) else shortened(relation(a, POSITIVE), region, 2 * QUICK)

    def rewritten(self, condition: sp.Basic, region: Region) -> sp.Basic:
        """The condition with each inequality that is equivalent to R0 > 1 or R0 < 1 on the region replaced by that."""
        if isinstance(condition, sp.And | sp.Or):
            return condition.func(*(self.rewritten(part, region) for part in condition.args))
        if self.value is None or self.equilibrium.unknowns or not condition.args or size(condition) > 200:
            return condition
        for mask in (POSITIVE, NEGATIVE):
            threshold = relation(self.value, mask, 1)
            if region.prove(~threshold | condition, QUICK) and region.prove(threshold | ~condition, QUICK):
                return relation(self.symbol, mask, 1)
        return condition

    @property
    def symbol(self) -> sp.Symbol:
        return self.equilibrium.field.fresh("R_0")

    def __repr__(self) -> str:
        return f"<NextGeneration at {self.equilibrium.label}: R0 = {self.value}>"

    def _repr_latex_(self) -> str:
        return typeset(
            [
                ("F", "=", self.F),
                ("V", "=", self.V),
                ("R_0", "=", self.value) if self.value is not None else ("0", "=", self.polynomial),
            ]
        )


def _new_infections(field: VectorField, state: sp.Symbol, infected: Sequence[sp.Symbol]) -> sp.Expr:
    """The inflows that are not a plain transfer from another infected state."""
    terms = [
        (part, shape)
        for c, shape in flows(field.rhs[state], field.states)
        for part in (sp.Add.make_args(c) if shape == state else [c])
    ]
    gains = [(c, shape) for c, shape in terms if is_gain(c) and shape.has(*infected)]
    total = sp.S.Zero
    for c, shape in gains:
        # In beta*(N - I)*J the susceptibles are written as what the infected leave over.
        depleted = any(s / shape in infected and not is_gain(k) for k, s in terms)
        if shape not in infected or shape == state or depleted:
            total += c * shape
    return total


def with_carriers(field: VectorField, infected: Sequence[sp.Symbol]) -> list[sp.Symbol]:
    """These states, and those that bring the infection back to them, such as a pathogen in the water."""
    free = [e for e in equilibria(field) if all(e.coordinates[x] == 0 for x in infected)]
    absent = [x for x in field.states if free and all(e.coordinates[x] == 0 for e in free)]
    inflows = [field.rhs[x].xreplace(dict.fromkeys(infected, sp.S.Zero)) for x in infected]
    more = [x for x in absent if any(_starts(f, x, absent) for f in inflows)]
    return with_carriers(field, [x for x in field.states if x in (*infected, *more)]) if more else list(infected)


def _starts(inflow: sp.Expr, state: sp.Symbol, absent: Sequence[sp.Symbol]) -> bool:
    return inflow.xreplace({x: sp.S.Zero for x in absent if x != state}).has(state)


def next_generation(field: VectorField, infected: Sequence[sp.Symbol]) -> list[NextGeneration]:
    """The method at each disease-free equilibrium, the one that a paper would choose first."""
    if not infected or len(set(infected)) < len(infected):
        raise InputError("List each infected state once, as in E,I.")
    if len(whole := with_carriers(field, infected)) > len(infected):
        missing = ", ".join(str(x) for x in whole if x not in infected)
        raise InputError(f"The infection is also carried by {missing}. List {','.join(map(str, whole))} as infected.")
    found = []
    for e in equilibria(field):
        if all(e.coordinates[x] == 0 for x in infected) and e.differentiable:
            infections = [_new_infections(e.field, x, infected) for x in infected]
            indices = [field.states.index(x) for x in infected]
            new = sp.ImmutableMatrix(
                [[normal_form(e.linearisation.at_point(f.diff(x))) for x in infected] for f in infections]
            )
            block = jacobian(e.field).extract(indices, indices).applyfunc(e.linearisation.at_point)
            found.append(NextGeneration(e, list(infected), infections, new, (new - block).applyfunc(normal_form)))
    if not found:
        raise InputError(
            f"No equilibrium with a Jacobian has {' = '.join(map(str, infected))} = 0. "
            "Check the list of infected states."
        )
    return sorted(
        found,
        key=lambda g: (
            not any(g.F),
            not any(g.equilibrium.coordinates.values()),
            g.equilibrium.short_stable is sp.false,
        ),
    )
