"""Numerical solutions, with their peaks, switches and end. Nothing here is a proof."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from .. import budget
from ..algebra import reals
from ..algebra.kernels import UNSPECIFIED
from ..algebra.signs import ANY
from ..errors import InputError
from .equilibria import equilibria
from .field import VectorField
from .regimes import regimes, surfaces

BLOW_UP = 1e12  # Relative to the initial values.
_MOST_EVALUATIONS = 250_000
_MOST_FIXED_STEPS = 2_000_000


@dataclass
class Trajectory:
    """A solution. `stop` is empty if it reached its end, else extinction, blow-up or stalled."""

    states: tuple[sp.Symbol, ...]
    times: np.ndarray
    values: np.ndarray  # One row for each state.
    peaks: dict[sp.Symbol, list[tuple[float, float]]] = field(default_factory=dict)
    switches: list[float] = field(default_factory=list)
    stop: str = ""
    lost: sp.Symbol | None = None  # The state that reached zero.
    error: float | None = None  # Of a fixed-step run: its largest distance from the adaptive one.

    def __getitem__(self, state: Any) -> np.ndarray:
        return self.values[[str(x) for x in self.states].index(str(state))]

    @property
    def start(self) -> dict[sp.Symbol, float]:
        return dict(zip(self.states, map(float, self.values[:, 0])))

    @property
    def final(self) -> dict[sp.Symbol, float]:
        return dict(zip(self.states, map(float, self.values[:, -1])))

    @property
    def end(self) -> float:
        return float(self.times[-1])

    def period(self, state: sp.Symbol) -> float | None:
        peaks = self.peaks[state]
        return peaks[-1][0] - peaks[-2][0] if len(peaks) > 1 else None

    @property
    def behaviour(self) -> str:
        """converges, oscillates, grows, leaves (a state reaches zero and would turn negative), or unclear."""
        if self.stop:
            return {"blow-up": "grows", "extinction": "leaves"}.get(self.stop, "unclear")
        quarters = np.array_split(self.values, 4, axis=1)
        scale = float(np.max(np.abs(self.values))) or 1.0
        spans = [float(np.max(np.ptp(part, axis=1))) for part in quarters]
        tops = [float(np.max(np.abs(part))) for part in quarters]
        if spans[3] < 1e-6 * scale or (spans[3] < 1e-3 * scale and spans[3] < 0.3 * spans[2]):
            return "converges"
        heights = [v for _, v in max(self.peaks.values(), key=len, default=[])][-3:]
        if tops[3] > 1.2 * tops[2] > 1.44 * tops[1] or (
            len(heights) == 3 and heights[2] / heights[1] > heights[1] / heights[0] > 1.1
        ):
            return "grows"
        many = max(map(len, self.peaks.values()), default=0) >= 6
        return "oscillates" if many and abs(spans[3] / (spans[2] or 1) - 1) < 0.02 else "unclear"


def numeric_function(model: VectorField, expressions: Any, module: str = "math") -> Callable[..., Any]:
    if model.parameters:
        raise InputError(
            f"A simulation needs a value for {', '.join(map(str, model.parameters))}. Set them with --set or subs."
        )
    if any(f.has(*UNSPECIFIED) for f in model.rhs.values()):
        raise InputError("A simulation needs a formula for each unspecified function. Give them with subs.")
    return sp.lambdify([list(model.states)], expressions, module, dummify=True)


def default_start(model: VectorField) -> dict[sp.Symbol, sp.Expr]:
    """Stored initial values, or else round numbers near the equilibrium with the most species present."""
    found = [e.values for e in equilibria(model) if e.is_numeric]
    if not found:  # A quota can leave no equilibrium. Those without it still give the populations' scale.
        unharvested = model.derived({x: f.as_coeff_Add()[1] for x, f in model.rhs.items()})
        found = [e.values for e in equilibria(unharvested) if e.is_numeric]
    centre = max(found, key=lambda values: sum(v > 0 for v in values.values()), default={})
    scale = max(centre.values(), default=0) or 1
    guess = {x: (0.7 if i % 2 else 1.3) * (centre.get(x) or scale / 10) for i, x in enumerate(model.states)}
    return {x: model.initial.get(x, sp.Rational(f"{guess[x]:.2g}")) for x in model.states}


def default_duration(model: VectorField) -> float:
    """A round time that spans several periods, or the slowest decay, of the linearisations."""
    spectra = [e.spectrum.eigenvalues for e in equilibria(model) if e.is_numeric and e.spectrum]
    rates = [max(abs(z.real) / 12, abs(z.imag) / 60) for z in (spectra[-1] if spectra else []) if abs(z) > 1e-9]
    return float(f"{1 / min(rates):.1g}") if rates else 100.0


def simulate(
    model: VectorField,
    initial: Mapping[Any, Any] | None = None,
    until: float | None = None,
    *,
    step: float | None = None,
    points: int = 2001,
) -> Trajectory:
    """Solve from time 0 with an adaptive solver or, if `step` is given, with classical Runge-Kutta."""
    rates = numeric_function(model, list(model.rhs.values()))
    given = model.assignment(initial or {}, states=True)
    start = given if len(given) == len(model.states) else default_start(model) | given
    first = np.array([reals.approximate(start[x]) for x in model.states])
    until = default_duration(model) if until is None else float(until)
    if not 0 < until < np.inf or (step is not None and not 0 < until / _MOST_FIXED_STEPS <= step <= until):
        raise InputError(
            f"The end time must be positive, and a fixed step must divide it into 1 to {_MOST_FIXED_STEPS} parts."
        )
    for x, value in zip(model.states, first):
        if value < 0 and model.signs[x] != ANY:
            raise InputError(f"The initial value of {x} is negative. Change it, or declare {x} real.")

    def slope(y: np.ndarray) -> np.ndarray:
        try:
            return np.array(rates(y.tolist()), dtype=float)
        except (ArithmeticError, ValueError, TypeError):
            return np.full(len(y), np.nan)

    if not np.isfinite(slope(first)).all():
        raise InputError("The field is undefined at the initial values. Start from another point.")
    with model.step():
        adaptive, dense = _adaptive(model, slope, first, until, points)
        return adaptive if step is None else _runge_kutta(adaptive, dense, slope, step)


def _adaptive(
    model: VectorField, slope: Callable[..., np.ndarray], first: np.ndarray, until: float, points: int
) -> tuple[Trajectory, Any]:
    from scipy.integrate import LSODA, OdeSolution
    from scipy.optimize import brentq

    n, scale = len(first), float(np.max(np.abs(first))) or 1.0
    borders = list(dict.fromkeys(s for regime in regimes(model) for s in surfaces(regime.condition)))
    border = numeric_function(model, borders)
    # A state that cannot reach zero is followed in its logarithm, so that deep troughs keep their precision.
    logs = np.array([y > 0 and _factors_out(model, x) for x, y in zip(model.states, first)])

    def state(z: np.ndarray) -> np.ndarray:
        return np.where(logs, np.exp(np.minimum(np.maximum(z.T, -700), 700)), z.T).T

    def rate(_: float, z: np.ndarray) -> np.ndarray:
        y = state(z)
        return slope(y) / np.where(logs, y, 1.0)

    def watched(z: np.ndarray) -> np.ndarray:
        return np.concatenate([rate(0, z), y := state(z), border(y.tolist())])

    z = np.where(logs, np.log(np.where(logs, first, 1.0)), first)
    solver = LSODA(rate, 0.0, z, until, rtol=1e-10, atol=np.where(logs, 1e-10, 1e-13 * scale))
    result = Trajectory(model.states, np.zeros(1), first[:, None], {x: [] for x in model.states})
    times, pieces, before = [0.0], [], watched(z)
    with np.errstate(all="ignore"):
        while solver.status == "running" and not result.stop:
            budget.checkpoint()
            solver.step()
            after = watched(solver.y)
            if (
                solver.status == "failed"
                or not np.isfinite(after).all()
                or solver.t <= times[-1]
                or solver.nfev > _MOST_EVALUATIONS
            ):
                result.stop = "blow-up" if np.max(np.abs(before[n : 2 * n])) > 1e6 * scale else "stalled"
                break
            piece, end = solver.dense_output(), solver.t
            for k in np.flatnonzero((before > 0) != (after > 0)):
                crossing = lambda t, k=k, piece=piece: watched(piece(t))[k]  # noqa: E731
                t = brentq(crossing, times[-1], solver.t) if crossing(times[-1]) * crossing(solver.t) < 0 else solver.t
                if k < n and before[k] > 1e-9 * (1 if logs[k] else scale):
                    result.peaks[model.states[k]].append((t, float(state(piece(t))[k])))
                elif n <= k < 2 * n and model.signs[model.states[k - n]] != ANY and after[k - n] < -1e-9 * scale:
                    result.stop, result.lost, end = (
                        "extinction",
                        model.states[k - n],
                        min(end, max(t, times[-1] + 1e-300)),
                    )
                elif k >= 2 * n:
                    result.switches.append(t)
            if np.max(np.abs(after[n : 2 * n])) > BLOW_UP * scale:
                result.stop = "blow-up"
            times.append(end)
            pieces.append(piece)
            before = after
    if not pieces:
        return result, lambda t: np.tile(first[:, None], len(t))
    solution = OdeSolution(times, pieces)
    result.times = np.linspace(0, times[-1], points)
    result.values = state(solution(result.times))
    return result, lambda t: state(solution(t))


def _factors_out(model: VectorField, x: sp.Symbol) -> bool:
    return all(not (term / x).xreplace({x: sp.S.Zero}).has(sp.nan, sp.zoo) for term in sp.Add.make_args(model.rhs[x]))


def _runge_kutta(adaptive: Trajectory, dense: Any, slope: Callable[..., np.ndarray], h: float) -> Trajectory:
    rows = [adaptive.values[:, 0]]
    stop = adaptive.stop
    with np.errstate(all="ignore"):
        for _ in range(int(adaptive.times[-1] / h + 1e-9)):
            budget.checkpoint()
            y = rows[-1]
            k1 = slope(y)
            k2 = slope(y + h * k1 / 2)
            k3 = slope(y + h * k2 / 2)
            rows.append(y + h * (k1 + 2 * k2 + 2 * k3 + slope(y + h * k3)) / 6)
            if not np.isfinite(rows[-1]).all():
                stop = "blow-up"
                rows.pop()
                break
    times, values = h * np.arange(len(rows)), np.array(rows).T
    peaks = {
        x: [
            (float(times[k + 1]), float(row[k + 1]))
            for k in np.flatnonzero((row[1:-1] > row[:-2]) & (row[1:-1] >= row[2:]))
        ]
        for x, row in zip(adaptive.states, values)
    }
    error = float(np.max(np.abs(values - dense(times))))
    return Trajectory(adaptive.states, times, values, peaks, adaptive.switches, stop, adaptive.lost, error)
