"""Sampled pictures of parameter space: the branches over one parameter, and the regions over two."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from .. import budget
from ..algebra.kernels import substitute
from ..errors import InputError
from .bifurcations import hopf_quantities
from .continuation import Scan
from .equilibria import equilibria
from .field import VectorField
from .regimes import surfaces
from .relations import eliminate
from .simulation import default_duration, simulate

Signature = tuple[
    tuple[tuple[sp.Symbol, ...], str], ...
]  # For each equilibrium: the states present, and its stability.


@dataclass
class Diagram:
    """Pieces of branches, each of one stability, and the simulated range of any cycle."""

    branches: list[tuple[bool, np.ndarray, np.ndarray]] = field(default_factory=list)  # Stable, parameter, states.
    cycles: list[tuple[float, np.ndarray, np.ndarray]] = field(default_factory=list)  # Parameter, least, greatest.


def diagram(scan: Scan, resolution: int = 90) -> Diagram:
    low, high = float(scan.low), float(scan.high)
    cuts = sorted({low, high, *(b.value for b in [*scan.bifurcations, *scan.other])})
    result = Diagram()
    for a, b in zip(cuts, cuts[1:]):
        count = max(8, int(resolution * (b - a) / (high - low)))
        # Chebyshev spacing follows the square-root shape of a branch near a fold.
        values = a + (b - a) * (1 - np.cos(np.pi * (np.arange(count) + 0.1) / (count - 0.8))) / 2
        pieces: dict[tuple[Any, ...], list[tuple[float, list[float]]]] = {}
        for k, value in enumerate(values):
            model = scan.model.subs({scan.parameter: sp.Rational(f"{value:.9g}")})
            found = sorted((e for e in equilibria(model) if e.is_numeric), key=lambda e: list(e.values.values()))
            kinds = [(tuple(v > 0 for v in e.values.values()), e.stability == "stable") for e in found]
            for i, (e, kind) in enumerate(zip(found, kinds)):
                pieces.setdefault((kind, kinds[:i].count(kind), kinds.count(kind)), []).append(
                    (value, list(e.values.values()))
                )
            spirals = [e for e in found if e.spectrum and e.spectrum.eigenvalues[0].imag and e.stability == "unstable"]
            if spirals and k % max(1, count // 12) == 0:
                result.cycles += _cycle(model, value, {x: 1.05 * v for x, v in spirals[-1].values.items()})
        for ((_, stable), *_), points in pieces.items():
            result.branches.append((stable, np.array([v for v, _ in points]), np.array([y for _, y in points]).T))
    return result


def _cycle(
    model: VectorField, value: float, start: dict[sp.Symbol, float]
) -> list[tuple[float, np.ndarray, np.ndarray]]:
    try:
        run = simulate(model, start, 6 * default_duration(model), points=4001)
    except budget.OutOfBudget:
        return []
    tail = run.values[:, -1000:]
    return [(value, tail.min(axis=1), tail.max(axis=1))] if run.behaviour == "oscillates" else []


@dataclass
class ParameterMap:
    """`regions[i, j]` indexes `signatures` at (x[j], y[i]), or is -1. The regions meet on the zeros of `boundaries`."""

    parameters: tuple[sp.Symbol, ...]
    x: np.ndarray
    y: np.ndarray
    regions: np.ndarray
    signatures: list[Signature]
    boundaries: list[sp.Expr]

    def on_grid(self, boundary: sp.Expr) -> np.ndarray:
        with np.errstate(all="ignore"):
            return (
                sp.lambdify(self.parameters, boundary, "numpy", dummify=True)(*np.meshgrid(self.x, self.y))
                + 0.0 * self.regions
            )


def boundaries(model: VectorField) -> list[sp.Expr]:
    """Polynomials in the parameters, off whose zeros no equilibrium appears, disappears or changes stability."""
    solved = equilibria(model)
    found = [a.lhs for a in solved.assumptions]
    for e in solved:
        if e.dimension or not e.differentiable:
            continue
        quantities = [*e.coordinates.values(), *(substitute(s, e.coordinates) for s in surfaces(e.regime))]
        for factor in (f.coefficients for f in e.linearisation.factors):
            quantities += [factor[-1], *(hopf_quantities(factor)[:1] if len(factor) > 2 else [])]
        for quantity in (q for q in quantities if q.free_symbols):
            eliminated = eliminate(quantity, e) if e.solution.unknowns else e.expand(quantity)
            if eliminated is None:
                raise InputError(
                    "A map needs equilibria that are algebraic or in closed form. Vary one parameter instead."
                )
            found.append(eliminated)
    factors = {f.as_base_exp()[0] for e in found for f in sp.Mul.make_args(e)}
    return sorted((f for f in factors if f.free_symbols), key=sp.default_sort_key)


def parameter_map(
    model: VectorField, ranges: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]], resolution: int = 300
) -> ParameterMap:
    """The derived curves cut the plane into regions, and the model is solved exactly at one point of each."""
    from scipy import ndimage

    if others := [str(p) for p in model.parameters if p not in ranges]:
        raise InputError(f"For a map, every other parameter needs a value. Set {', '.join(others)}.")
    if len(ranges) != 2 or not all(low < high for low, high in ranges.values()):
        raise InputError("A map needs two parameters, each with a range that has its lower end first.")
    x, y = (
        float(low) + float(high - low) * (np.arange(resolution) + 0.5) / resolution for low, high in ranges.values()
    )
    with model.step():
        curves = boundaries(model)
    result = ParameterMap(tuple(ranges), x, y, np.full((resolution, resolution), -1), [], curves)
    sides = np.array([np.nan_to_num(np.sign(result.on_grid(b))) for b in curves] or [result.regions]).reshape(
        -1, resolution**2
    )
    cells = np.unique(sides, axis=1, return_inverse=True)[1].reshape(resolution, resolution)
    for cell in range(cells.max() + 1):
        labels, count = ndimage.label(cells == cell, np.ones((3, 3)))
        for part in (labels == k for k in range(1, count + 1)):
            i, j = np.unravel_index(np.argmax(ndimage.distance_transform_cdt(np.pad(part, 1))[1:-1, 1:-1]), part.shape)
            try:
                solved = equilibria(model.subs({p: float(f"{v:.9g}") for p, v in zip(ranges, (x[j], y[i]))}))
            except InputError:  # The point breaks an assumption.
                continue
            present = [(tuple(s for s, v in e.values.items() if v != 0), e.stability) for e in solved if e.is_numeric]
            signature = tuple(sorted(present, key=lambda pair: (len(pair[0]), str(pair))))
            if signature not in result.signatures:
                result.signatures.append(signature)
            result.regions[part] = result.signatures.index(signature)
    return result
