"""Ask a model everything that a report shows. A step that does not finish is named, and the rest go on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import sympy as sp

from ..algebra.ring import size
from ..analysis import bounds, integrals
from ..analysis.bifurcations import thresholds_of
from ..analysis.equilibria import virtual_equilibria
from ..analysis.equilibrium import Equilibrium
from ..analysis.global_behaviour import global_stability
from ..analysis.model import Model
from ..analysis.relations import specialised
from ..budget import OutOfBudget
from ..errors import InputError

T = TypeVar("T")
Progress = Callable[[str], None]
_LONGEST_EXAMINED = 75
_MOST_IN_DETAIL = 16  # With more equilibria than this, only their existence and stability are derived.


@dataclass(frozen=True)
class Request:
    """What is wanted beyond the equilibria and their stability."""

    infected: Sequence[Any] = ()
    harvest: Any = None
    parameter: Any = None
    vary: dict[Any, tuple[sp.Expr, sp.Expr]] = field(default_factory=dict)
    responses: dict[Any, sp.Lambda] = field(default_factory=dict)


@dataclass
class Steps:
    """One equilibrium. A result is None if it does not apply or did not finish."""

    equilibrium: Equilibrium
    exists: sp.Basic | None = None
    stable: sp.Basic | None = None
    results: dict[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.results.get(name)

    @property
    def let(self) -> dict[sp.Symbol, sp.Expr]:
        """The abbreviations of the conditions that were derived."""
        test = vars(self.equilibrium).get("test")
        return self.equilibrium.definitions | (test.names if test else {})


class Derivation:
    def __init__(self, model: Model, request: Request | None = None, progress: Progress = lambda _: None) -> None:
        self.model, self.request, self.progress = model, request or Request(), progress
        self.unfinished: list[tuple[str, str, str]] = []  # The step, the equilibrium's label, and why.
        self.results: dict[str, Any] = {}
        # What the user asked for by name goes first, so that a mistake in it is reported at once.
        if self.request.infected:
            self.results["r0"] = self.attempt(
                "r0", lambda: _with_value(model.next_generation(self.request.infected)), asked=True
            )
            self._collect(hypotheses=lambda: self["r0"].hypotheses if self["r0"] else None)
        if self.request.harvest is not None:
            self.results["yields"] = self.attempt("yields", lambda: model.yields(self.request.harvest), asked=True)
        if len(self.request.vary) == 1:
            ((p, (low, high)),) = self.request.vary.items()
            self.results["scan"] = self.attempt("scan", lambda: model.vary(p, low, high), asked=True)
        elif self.request.vary:
            self.results["map"] = self.attempt("map", lambda: model.parameter_map(self.request.vary), asked=True)
        if self.request.parameter is not None:
            self.results["thresholds"] = self.attempt(
                "thresholds", lambda: model.thresholds(self.request.parameter), asked=True
            )
        progress("equilibria")
        self.equilibria = model.equilibria()
        self.steps = [self._conditions(e) for e in self.equilibria]
        self._collect(singular=model.singular, conserved=model.conserved, switches=model.switches)
        for step in self.steps:
            e = step.equilibrium
            if e.dimension and step.stable is not None:
                self._collect(
                    step,
                    attracting=lambda e=e: e.attracting,
                    in_level_set=lambda e=e: e.stable_in_level_set if self["conserved"] else None,
                )
            if e.is_numeric:
                self._collect(
                    step, spectrum=lambda e=e: e.spectrum, type=lambda e=e: e.type, stability=lambda e=e: e.stability
                )

    def __getitem__(self, name: str) -> Any:
        return self.results.get(name)

    def attempt(
        self,
        name: str,
        compute: Callable[[], T],
        at: Equilibrium | None = None,
        asked: bool = False,
        share: float = 1.0,
    ) -> T | None:
        label = at.label if at else ""
        self.progress(f"{name.replace('_', ' ')} {label}".strip())
        try:
            if asked:  # These divide their work into steps themselves.
                return compute()
            with self.model.step(share):
                return compute()
        except InputError as error:
            if asked:
                raise
            self.unfinished.append((name, label, error.problem))
        except OutOfBudget as error:
            self.unfinished.append((name, label, str(error)))
        except Exception as error:
            self.unfinished.append((name, label, f"the engine failed ({type(error).__name__}: {error})"))
        return None

    def _conditions(self, e: Equilibrium) -> Steps:
        return Steps(
            e, self.attempt("exists", lambda: e.short_exists, e), self.attempt("stable", lambda: e.short_stable, e)
        )

    def failed(self, name: str, at: Equilibrium) -> bool:
        return any(step[:2] == (name, at.label) for step in self.unfinished)

    def _collect(self, step: Steps | None = None, /, share: float = 1.0, **questions: Callable[..., Any]) -> None:
        for name, question in questions.items():
            (step or self).results[name] = self.attempt(name, question, step.equilibrium if step else None, share=share)

    def in_full(self) -> Derivation:
        """Add what only a report shows."""
        model, smooth = self.model, len(self.model.regimes()) == 1
        self._collect(
            share=0.3,
            jacobians=lambda: [(regime.condition, regime.model.jacobian()) for regime in model.regimes()],  # type: ignore[attr-defined]
            virtual=lambda: list(virtual_equilibria(model)),
            faces=lambda: list(bounds.faces(model)),
            bound=model.bound,
            integrals=lambda: [h for h in model.first_integrals() if h not in model.conserved()],
            totals=lambda: list(zip(integrals.total_names(model), model.conserved())),
            reduced=lambda: model.reduced() if model.conserved() else None,
            scaling=model.nondimensionalise,
            nullclines=lambda: (
                {x: model.nullclines(x) for x in model.states} if smooth and len(model.states) <= 3 else None
            ),
            dulac=model.dulac,
            cycles=model.cycles,
        )
        if method := self["r0"]:
            self._collect(share=0.3, backward=lambda: method.backward, sensitivities=lambda: method.sensitivities)
        self.brief = len(self.steps) > _MOST_IN_DETAIL
        for step in self.steps:
            self._linearise(step)
            if not self.brief and step["factors"] is not None:
                self._go_further(step)
        return self

    def _linearise(self, step: Steps) -> None:
        e = step.equilibrium
        self._collect(
            step,
            share=0.3,
            root_cases=lambda: e.root_cases if not e.is_numeric else None,
            differentiable=lambda: e.differentiable,
        )
        if step["differentiable"]:
            self._collect(step, share=0.3, jacobian=lambda: e.short_jacobian, factors=lambda: e.linearisation.factors)
            self._collect(step, share=0.3, test=lambda: None if e.is_numeric or step.stable is None else e.test)

    def _go_further(self, step: Steps) -> None:
        e, model, method = step.equilibrium, self.model, self["r0"]
        modest = sum(size(c) for f in step["factors"] for c in f.coefficients) <= 220 and all(
            f.degree <= 4 for f in step["factors"]
        )
        # The limit is on size and not on time, so that the same input always gives the same report.
        short = (
            sum(size(c) for f in step["factors"] if f.degree > 1 for c in f.coefficients) + sum(map(size, e.equations))
            <= _LONGEST_EXAMINED
        )
        if e.is_numeric:
            self._collect(step, share=0.2, routh=lambda: e.routh_table if 2 < len(model.states) <= 8 else None)
        elif modest and short and not e.dimension:
            self._collect(
                step,
                share=0.2,
                types=lambda: e.short_types,
                descartes=lambda: (
                    e.short_descartes if len(model.states) <= 3 and any(f.degree > 1 for f in step["factors"]) else None
                ),
            )
            if self["thresholds"] is None:
                self._collect(step, share=0.3, thresholds=lambda: list(thresholds_of(e, self.favourite(e))))
        elif not e.dimension:
            step.results["abridged"] = True
        if modest:
            self._collect(
                step, share=0.2, centre=lambda: e.centre_integral, global_stability=lambda: global_stability(e)
            )
        if method and step.exists is not None and step.stable is not None:
            self._collect(
                step,
                share=0.2,
                in_r0=lambda: (
                    method.rewritten(step.exists, model.admissible),
                    method.rewritten(step.stable, e.region),
                ),
            )
        if self.request.responses and step.stable is not None:
            self._collect(step, share=0.3, specialised=lambda: specialised(e, self.request.responses))

    def favourite(self, e: Equilibrium) -> sp.Symbol | None:
        """The harvest, where it moves this equilibrium or its eigenvalues, is the natural bifurcation parameter."""
        harvest = None if self.request.harvest is None else self.model.parameter(self.request.harvest)
        return harvest if harvest is not None and e.charpoly.has(harvest) else None

    @property
    def thresholds(self) -> list[Any]:
        return self["thresholds"] or [found for step in self.steps for found in step["thresholds"] or []]

    @property
    def finished(self) -> bool:
        return self.equilibria.complete and not self.unfinished and (self["scan"] is None or self["scan"].complete)


def _with_value(method: Any) -> Any:
    with method.equilibrium.field.step():
        method.value  # noqa: B018
    return method
