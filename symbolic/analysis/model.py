"""The questions that can be asked of a model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

import sympy as sp

from ..algebra.region import Decision
from ..errors import InputError
from . import (
    bifurcations,
    bounds,
    continuation,
    global_behaviour,
    harvesting,
    integrals,
    planar,
    regimes,
    relations,
    scaling,
)
from .display import latex, typeset
from .equilibria import Equilibria, equilibria
from .field import VectorField, jacobian
from .regimes import Regime, Switch
from .reproduction import NextGeneration, next_generation
from .singular import SingularSet, singular_sets
from .stability import simplest_form
from .validation import exact

if TYPE_CHECKING:
    from .maps import ParameterMap
    from .simulation import Trajectory


class Model(VectorField):
    """A system of autonomous differential equations. A state or parameter can be given by its symbol or its name."""

    def jacobian(self) -> sp.ImmutableMatrix:
        parts = regimes.regimes(self)
        if len(parts) == 1:
            return jacobian(parts[0].model)

        def entry(i: int, j: int) -> sp.Expr:
            pieces = [(jacobian(part.model)[i, j], part.condition) for part in parts]
            return pieces[0][0] if len({value for value, _ in pieces}) == 1 else sp.Piecewise(*pieces, evaluate=False)

        return sp.ImmutableMatrix(len(self.states), len(self.states), entry)

    def equilibria(self) -> Equilibria:
        """Every admissible equilibrium, those with the most zero coordinates first."""
        return equilibria(self)

    def singular(self) -> list[SingularSet]:
        """The admissible points at which the field is undefined."""
        return singular_sets(self)

    def regimes(self) -> list[Regime]:
        return regimes.regimes(self)

    def switches(self) -> list[Switch]:
        return regimes.switches(self)

    def nullclines(self, state: Any) -> list[sp.Eq]:
        if regimes.is_piecewise(self):
            raise InputError("A piecewise model has nullclines in each regime. Ask the models in regimes().")
        with self.step():
            return relations.nullclines(self, self.state(state))

    def conserved(self) -> list[sp.Expr]:
        """A basis of the conserved totals."""
        return integrals.conserved_totals(self)

    def reduced(self) -> Self:
        """The model on a level set of its conserved totals, which become parameters."""
        return integrals.reduced(self)  # type: ignore[return-value]

    def first_integrals(self) -> list[sp.Expr]:
        return integrals.first_integrals(self)

    def stays_nonnegative(self) -> Decision:
        """Whether the non-negative orthant is invariant."""
        return bounds.orthant_invariance(self)

    def bound(self) -> bounds.Bound | None:
        """A weighted total w with w' + eta*w <= M, if one is found."""
        return bounds.ultimate_bound(self)

    def nondimensionalise(self) -> scaling.Rescaling | None:
        return scaling.nondimensionalisation(self)

    def rescaling_to(
        self, target: VectorField, parameters: Mapping[Any, Any] | None = None
    ) -> scaling.Rescaling | None:
        """Scales of the states and of time that turn this model into `target`, if there are any."""
        with self.step():
            return scaling.find_rescaling(self, target, target.assignment(parameters or {}))

    def simulate(
        self, initial: Mapping[Any, Any] | None = None, until: float | None = None, *, step: float | None = None
    ) -> Trajectory:
        """A numerical solution, by an adaptive solver or, with `step`, by classical Runge-Kutta."""
        from .simulation import simulate

        return simulate(self.subs(self.values), initial, until, step=step)

    def thresholds(self, parameter: Any = None) -> list[bifurcations.Threshold]:
        """The symbolic conditions for each local bifurcation."""
        return bifurcations.thresholds(self, None if parameter is None else self.parameter(parameter))

    def vary(self, parameter: Any, low: Any, high: Any) -> continuation.Scan:
        """Every local bifurcation as the one remaining parameter goes from `low` to `high`."""
        return continuation.scan(self, self.parameter(parameter), exact(low, "The range"), exact(high, "The range"))

    def parameter_map(self, ranges: Mapping[Any, tuple[Any, Any]]) -> ParameterMap:
        """Which equilibria exist and are stable over the ranges of the two remaining parameters."""
        from .maps import parameter_map

        return parameter_map(
            self, {self.parameter(p): (exact(a, "The range"), exact(b, "The range")) for p, (a, b) in ranges.items()}
        )

    def next_generation(self, infected: Iterable[Any]) -> NextGeneration:
        """F, V and the basic reproduction number at the disease-free equilibrium."""
        names = infected.replace(",", " ").split() if isinstance(infected, str) else infected
        with self.step():
            return next_generation(self, [self.state(x) for x in names])[0]

    def global_stability(self) -> list[global_behaviour.GlobalStability]:
        """The equilibria for which a proof of global stability is found."""
        return [found for e in self.equilibria() if (found := global_behaviour.global_stability(e))]

    def dulac(self) -> planar.Dulac | None:
        """A Dulac function that rules out cycles, if one is found."""
        return planar.dulac_function(self)

    def cycles(self) -> dict[str, sp.Basic]:
        """By equilibrium label, a condition under which a periodic orbit around it is proved."""
        with self.step():
            found = ((e, planar.cycle_condition(e)) for e in self.equilibria())
            return {e.label: e.expand(simplest_form(e.linearisation, c)) for e, c in found if c is not None}

    def yields(self, parameter: Any) -> list[harvesting.Yield]:
        """The sustainable yield at each equilibrium, with `parameter` as the effort or the quota."""
        return harvesting.yields(self, self.parameter(parameter))

    def __repr__(self) -> str:
        equations = ", ".join(f"{x}: {f}" for x, f in self.rhs.items())
        return f"Model({{{equations}}}" + (f", assume={list(self.assumptions)})" if self.assumptions else ")")

    def _repr_latex_(self) -> str:
        rows = [(rf"\frac{{d{{{latex(x)}}}}}{{dt}}", "=", f) for x, f in self.rhs.items()]
        return typeset(rows + [(r"\text{assuming}", ":", c) for c in self.assumptions])
