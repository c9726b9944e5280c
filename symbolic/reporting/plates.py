"""The figures of a report, as vector files whose bytes depend on their content alone."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ..analysis.model import Model
from ..audit.audit import Audit
from ..audit.kinds.dynamics import run
from ..budget import OutOfBudget
from ..errors import InputError
from .derivation import Derivation, Request

_STYLE = {
    "font.family": "serif",
    "font.serif": ["cmr10", "DejaVu Serif"],
    "mathtext.fontset": "cm",
    "axes.formatter.use_mathtext": True,
    "font.size": 10,
    "svg.hashsalt": "symbolic",
    "axes.linewidth": 0.6,
}


@dataclass
class Plate:
    """One figure, with the numbers at its parameter values. `chosen` says that the initial values were not given."""

    title: str
    derivation: Derivation
    trajectory: Any = None
    chosen: bool = False
    fixed_step: tuple[float, float] | None = None  # The step of a Runge-Kutta run, and its error.
    files: dict[str, bytes] = field(default_factory=dict)
    problem: str = ""

    def draw(self) -> Plate:
        from . import figures

        model, scan, regions = self.derivation.model, self.derivation["scan"], self.derivation["map"]
        panels = 1 if regions or len(model.states) == 1 else 2
        with _canvas(panels) as axes:
            if scan:
                for x, ax in zip(model.states, axes):
                    figures.bifurcation_diagram(scan, x, ax)
            elif regions:
                figures.region_map(regions, axes[0])
            else:
                figures.time_series(self.trajectory, axes[0])
                for ax in axes[1:]:
                    figures.phase_portrait(model, self.trajectory, ax)
            for kind, metadata in (("pdf", {"CreationDate": None}), ("svg", {"Date": None, "Creator": None})):
                axes[0].figure.savefig(buffer := io.BytesIO(), format=kind, metadata=metadata)
                self.files[kind] = buffer.getvalue()
        return self


@contextmanager
def _canvas(panels: int) -> Iterator[Any]:
    import matplotlib.style
    from matplotlib.figure import Figure

    with matplotlib.style.context(["default", _STYLE]):
        yield Figure((6.3 if panels > 1 else 4.2, 3), layout="constrained").subplots(1, panels, squeeze=False)[0]


def _drawn(plate: Plate, simulate: Any) -> Plate:
    try:
        if not plate.derivation.request.vary:
            simulate()
        elif not (plate.derivation["scan"] or plate.derivation["map"]):
            raise OutOfBudget(plate.derivation.unfinished[0][2])
        return plate.draw()
    except OutOfBudget as error:
        plate.problem = str(error)
        return plate


def plates_of(audit: Audit) -> Iterator[Plate]:
    """The figures that the audit file asks for."""
    for k, figure in enumerate(audit.file.figure):
        with audit.place("figure", k):
            name = audit.model_name(figure.model)
            scope = audit.scope(name, figure.set)
            ranges = {scope.own(p): (scope.read(low), scope.read(high)) for p, (low, high) in figure.vary.items()}
            model = scope.field.subs({p: v for p, v in scope.settings.items() if p not in ranges})
            assert isinstance(model, Model)
            plate = Plate(
                figure.title, Derivation(model, Request(vary=ranges)), chosen=len(figure.initial) < len(model.states)
            )

            def simulate(plate: Plate = plate, figure: Any = figure, scope: Any = scope) -> None:
                plate.trajectory = run(plate.derivation.model, scope, figure.initial, figure.until)
                if figure.step:
                    fixed = run(plate.derivation.model, scope, figure.initial, figure.until, figure.step)
                    plate.fixed_step = float(scope.read(figure.step)), fixed.error or 0.0

            yield _drawn(plate, simulate)


def own_plate(derivation: Derivation) -> Plate | None:
    """The figure that a model gets unasked: its solution if everything is set, or the diagram of what is varied."""
    model = derivation.model
    if not derivation.request.vary and (
        model.parameters or any(f.atoms(sp.core.function.AppliedUndef) for f in model.rhs.values())
    ):
        return None
    plate = Plate("", derivation, chosen=len(model.initial) < len(model.states))
    try:
        return _drawn(plate, lambda: setattr(plate, "trajectory", model.simulate()))
    except InputError as error:
        plate.problem = error.problem
        return plate
