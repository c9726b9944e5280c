"""Drawings of results that are already computed. Each takes Matplotlib axes, or makes some, and returns them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from ..analysis.continuation import Scan
from ..analysis.maps import ParameterMap, diagram
from ..analysis.model import Model
from ..analysis.regimes import surfaces
from ..analysis.simulation import Trajectory, numeric_function
from ..errors import InputError
from ..notation import latex_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours. Line styles and marker shapes repeat what they say, for print in grey.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"]
_STYLES = ["-", "--", "-.", ":"]
_MARKERS = {
    "stable node": ("s", "k"),
    "stable focus": ("o", "k"),
    "unstable node": ("s", "w"),
    "unstable focus": ("o", "w"),
    "saddle": ("X", "w"),
    "centre": ("D", "w"),
}
_FILLS = ["#cfe3f2", "#f7d9c4", "#c9ebdf", "#f0d9e7", "#fbecc4", "#e2e2e2", "#d9d4f0", "#e4edc0"]


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _label(symbol: sp.Symbol) -> str:
    return f"${latex_name(symbol.name)}$"


def _legend(ax: Axes, columns: int = 3) -> None:
    handles, labels = ax.get_legend_handles_labels()
    unique = dict(zip(labels, handles))
    if unique:
        ax.legend(
            unique.values(),
            unique,
            loc="lower left",
            bbox_to_anchor=(0, 1.02),
            ncols=columns,
            frameon=False,
            fontsize="small",
            borderaxespad=0,
            columnspacing=1,
            handletextpad=0.4,
        )


def time_series(trajectory: Trajectory, ax: Axes | None = None) -> Axes:
    ax = _axes(ax)
    for k, (x, row) in enumerate(zip(trajectory.states, trajectory.values)):
        ax.plot(trajectory.times, row, _STYLES[k % 4], color=_COLOURS[k % 7], lw=1.1, label=_label(x))
    for time in trajectory.switches[:40]:
        ax.axvline(time, color="0.6", lw=0.5, ls=":", label="switch")
    ax.set(xlabel="$t$", xlim=(0, trajectory.times[-1] or 1))
    _legend(ax, 6)
    return ax


def phase_portrait(model: Model, trajectory: Trajectory | None = None, ax: Axes | None = None) -> Axes:
    """Flow, nullclines, switching lines and equilibria of a planar model. Of a larger one, the orbit's first two
    states.
    """
    if len(model.states) < 2:
        raise InputError("A phase portrait needs two states. Draw a time series instead.")
    model, ax = model.subs(model.values), _axes(ax)
    rates = numeric_function(model, list(model.rhs.values()), "numpy")
    found = [e for e in model.equilibria() if e.is_numeric]
    points = np.array(
        [list(e.values.values())[:2] for e in found]
        + (trajectory.values[:2].T.tolist() if trajectory else [])
        + [[0, 0]]
    )
    span = np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
    low, high = np.where(points.min(axis=0) < 0, points.min(axis=0) - 0.2 * span, 0), points.max(axis=0) + 0.2 * span
    if len(model.states) == 2:
        grid = np.meshgrid(*(np.linspace(a + (b - a) * 1e-4, b, 160) for a, b in zip(low, high)))
        borders = list(dict.fromkeys(s for regime in model.regimes() for s in surfaces(regime.condition)))
        with np.errstate(all="ignore"):
            u, v, *switches = (
                np.ma.masked_invalid(f + 0 * grid[0])
                for f in [*rates(grid), *numeric_function(model, borders, "numpy")(grid)]
            )
        _flow(ax, grid, u / (high - low)[0], v / (high - low)[1])
        curves = [
            (f, _COLOURS[k], "-" if k == 0 else "--", rf"$\dot{{{latex_name(x.name)}}} = 0$")
            for k, (x, f) in enumerate(zip(model.states, (u, v)))
        ]
        for values, colour, style, label in curves + [(s, "0.3", ":", "switch") for s in switches]:
            if values.min() < 0 < values.max():
                ax.contour(*grid, values, [0], colors=colour, linestyles=style, linewidths=1)
                ax.plot([], [], style, color=colour, lw=1, label=label)
    if trajectory is not None:
        ax.plot(*trajectory.values[:2], color="0.1", lw=0.7)
        ax.plot(*trajectory.values[:2, 0], ".", color="0.1", ms=5, label="start")
    for e in found:
        shape, face = _MARKERS.get(e.type, ("^", "0.7"))
        ax.plot(
            *list(e.values.values())[:2], shape, mfc=face, mec="k", ms=6, mew=0.8, clip_on=False, zorder=5, label=e.type
        )
    ax.set(
        xlabel=_label(model.states[0]), ylabel=_label(model.states[1]), xlim=(low[0], high[0]), ylim=(low[1], high[1])
    )
    _legend(ax)
    return ax


def _flow(ax: Axes, grid: Any, u: Any, v: Any) -> None:
    every = (slice(6, None, 12),) * 2
    speed = np.ma.masked_equal(np.hypot(u, v), 0)
    ax.quiver(
        grid[0][every],
        grid[1][every],
        (u / speed)[every],
        (v / speed)[every],
        color="0.72",
        pivot="mid",
        scale=24,
        width=0.004,
    )


def bifurcation_diagram(scan: Scan, state: Any = None, ax: Axes | None = None) -> Axes:
    ax, x = _axes(ax), scan.model.states[0] if state is None else scan.model.state(state)
    i, key = scan.model.states.index(x), ("diagram", scan.low, scan.high)
    if key not in scan.model.memo:
        scan.model.memo[key] = diagram(scan)
    picture = scan.model.memo[key]
    for stable, values, states in picture.branches:
        ax.plot(
            values,
            states[i],
            "-" if stable else "--",
            color=_COLOURS[not stable],
            lw=1.5 if stable else 1,
            label="stable" if stable else "unstable",
        )
    for value, least, greatest in picture.cycles:
        ax.plot([value] * 2, [least[i], greatest[i]], ".", color=_COLOURS[2], ms=4, label="cycle (simulated)")
    for b in [*scan.bifurcations, *scan.other]:
        shape = {"hopf": "o", "fold": "s", "transcritical": "D", "pitchfork": "^"}.get(b.kind, "P")
        ax.plot(b.value, b.point[x], shape, mfc="w", mec="k", ms=5, zorder=5, label=b.kind.replace("hopf", "Hopf"))
    ax.set(xlabel=_label(scan.parameter), ylabel=_label(x), xlim=(float(scan.low), float(scan.high)))
    _legend(ax)
    return ax


def region_map(found: ParameterMap, ax: Axes | None = None) -> Axes:
    """The regions by number, as in `found.signatures` counted from 1, with the derived curves that separate them."""
    from scipy import ndimage

    ax = _axes(ax)
    for k in range(len(found.signatures)):
        inside = found.regions == k
        ax.contourf(found.x, found.y, inside, [0.5, 1.5], colors=_FILLS[k % len(_FILLS)])
        i, j = np.unravel_index(np.argmax(ndimage.distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]), inside.shape)
        ax.text(found.x[j], found.y[i], str(k + 1), ha="center", va="center")
    edge = ndimage.maximum_filter(found.regions, 5) != ndimage.minimum_filter(found.regions, 5)
    for boundary in found.boundaries:
        values = np.ma.masked_where(~edge, found.on_grid(boundary))
        if values.count() and values.min() < 0 < values.max():
            ax.contour(found.x, found.y, values, [0], colors="k", linewidths=1, linestyles="-")
    ax.set(xlabel=_label(found.parameters[0]), ylabel=_label(found.parameters[1]))
    return ax
