"""Every local bifurcation as one parameter crosses a range.

The parameter is made an unknown, and the equilibrium equations are solved exactly together with a vanishing
determinant or Hurwitz determinant. No step is taken along a branch, so no bifurcation is stepped over.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from .. import budget
from ..algebra import reals
from ..algebra.kernels import substitute
from ..algebra.points import isolated_solutions
from ..algebra.region import Region, SinglePoint, Witness
from ..algebra.signs import ANY, NONNEGATIVE, NONPOSITIVE, POSITIVE, relation
from ..algebra.systems import at_values
from ..errors import InputError
from ..wording import Message
from .bifurcations import hopf_quantities
from .display import markdown
from .equilibria import equilibria
from .field import VectorField
from .linearisation import Linearisation, NoJacobian
from .normal_forms import hopf_coefficients, planar_lyapunov, sotomayor
from .regimes import regimes, surfaces
from .spectrum import located_roots, spectrum

KINDS = ("hopf", "fold", "transcritical", "pitchfork")


@dataclass(frozen=True)
class Bifurcation:
    """`kind` is one of KINDS, or else degenerate, or border for an equilibrium that meets a switch."""

    kind: str
    exact: sp.Expr
    value: float
    point: dict[sp.Symbol, float]
    criticality: str | None = None
    frequency: float | None = None
    lyapunov: float | None = None


@dataclass
class Scan:
    """The bifurcations in a range, in order. `other` has the non-hyperbolic points that are of none of the four
    kinds.
    """

    model: VectorField = field(repr=False)
    parameter: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    bifurcations: list[Bifurcation] = field(default_factory=list)
    other: list[Bifurcation] = field(default_factory=list)
    complete: bool = True
    neutral: bool = False  # Some branch is non-hyperbolic all along, and was not examined further.

    def _repr_markdown_(self) -> str:
        lines = [f"| {markdown(self.parameter)} | bifurcation | equilibrium |", "|---|---|---|"]
        for found in sorted(self.bifurcations + self.other, key=lambda found: found.value):
            kind = found.kind + (f" ({found.criticality})" if found.criticality else "")
            value = markdown(found.exact) if found.exact.is_Rational else f"{found.value:.6g}"
            point = ", ".join(f"{markdown(state)} = {x:.6g}" for state, x in found.point.items())
            lines.append(f"| {value} | {kind} | {point} |")
        parts = ["\n".join(lines) if self.bifurcations or self.other else markdown(Message("scan_empty"))]
        if not self.complete:
            parts.append(markdown(Message("scan_unfinished")))
        if self.neutral:
            parts.append(markdown(Message("scan_neutral")))
        return "\n\n".join(parts)


def scan(model: VectorField, parameter: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Scan:
    if others := [str(p) for p in model.parameters if p != parameter]:
        raise InputError(f"To vary {parameter}, every other parameter needs a value. Set {', '.join(others)}.")
    if not (low.is_Rational and high.is_Rational and low < high):
        raise InputError(f"The range of {parameter} must be two numbers, the lower first, as in {parameter}=1:12.")
    result = Scan(model, parameter, low, high)
    found: list[Bifurcation] = []
    for regime in regimes(model):
        smooth = regime.confined
        solved = equilibria(smooth)
        result.complete &= solved.complete
        patterns = {tuple(x for x in model.states if e.coordinates[x] == 0) for e in solved}
        for zero in sorted(patterns | ({()} if low <= 0 else set()), key=lambda z: (-len(z), str(z))):
            try:
                with model.step():
                    found += _on_face(smooth, result, zero, surfaces(regime.condition))
            except (budget.OutOfBudget, NoJacobian):
                result.complete = False
    for b in sorted(found, key=lambda b: (b.value, b.kind != "border")):
        if not any(b.value == c.value and b.point == c.point for c in [*result.bifurcations, *result.other]):
            (result.bifurcations if b.kind in KINDS else result.other).append(b)
    return result


def _on_face(
    model: VectorField, result: Scan, zero: tuple[sp.Symbol, ...], borders: list[sp.Expr]
) -> Iterator[Bifurcation]:
    p = result.parameter
    at = {x: sp.S.Zero if x in zero else star for x, star in model.stars.items()}
    signs = {at[x]: model.signs[x] for x in model.states if x not in zero} | {p: POSITIVE if result.low > 0 else ANY}
    rates = [at_values(f, at, model.signs) for f in model.rhs.values()]
    inside = sp.And(
        relation(p, NONNEGATIVE, result.low),
        relation(p, NONPOSITIVE, result.high),
        *(substitute(c, at) for c in model.assumptions),
    )
    linear = Linearisation(model, at, Region(signs), at_rest=False)
    tests = [("border", substitute(border, at)) for border in borders]
    for factor in dict.fromkeys(f.coefficients for f in linear.factors):
        tests += [("zero", factor[-1]), *([("pair", hopf_quantities(factor)[0])] if len(factor) > 2 else [])]
    for test, quantity in tests:
        points, families, complete = isolated_solutions([*rates, quantity], signs, inside)
        result.complete &= complete
        result.neutral |= test != "border" and any(_is_neutral(linear, family.values, test) for family in families)
        for point in points:
            exact = reals.closed_form(point[p])
            values = {x: reals.approximate(value, point) for x, value in at.items()}
            details = ("border",) if test == "border" else _classified(model, linear, point, p)
            if details:
                yield Bifurcation(details[0], exact, reals.approximate(point[p]), values, *details[1:])


def _is_neutral(linear: Linearisation, values: dict[sp.Symbol, sp.Expr], test: str) -> bool:
    if test == "zero" or len(linear.field.states) > 2:
        return True
    return not linear.region.prove(relation(substitute(linear.coefficients[2], values), NONPOSITIVE), 0.05)


def _classified(model: VectorField, linear: Linearisation, point: Witness, p: sp.Symbol) -> tuple | None:
    eigenvalues = spectrum(linear, point)
    if eigenvalues.axis == 0:
        return None  # A neutral saddle: two real eigenvalues that sum to zero.
    if eigenvalues.axis == 1:
        kind = sotomayor(model, linear.coordinates, linear.matrix, SinglePoint(point), p)
        return kind.kind, kind.criticality
    hopf = hopf_point(model, linear, point, p)
    return ("hopf", *hopf) if hopf else ("degenerate",)


def hopf_point(
    model: VectorField, linear: Linearisation, point: Witness, parameter: sp.Symbol | None
) -> tuple[str, float, float] | None:
    """The criticality, frequency and first Lyapunov coefficient, if just one simple pair lies on the imaginary axis.

    With a parameter, the pair must also cross the axis at a non-zero speed.
    """
    if spectrum(linear, point).axis != 2 or any(reals.sign(f.coefficients[-1], point) == 0 for f in linear.factors):
        return None
    factor = next(f.coefficients for f in linear.factors if (located_roots(f.coefficients, point)[1] or (0, 0))[1])
    frequency = sp.sqrt(factor[2] if len(factor) <= 4 else hopf_quantities(factor)[1])
    lyapunov, speed = hopf_coefficients(model, linear.coordinates, point, frequency, parameter)
    if parameter is not None and not abs(speed) > 0:
        return None
    sign = 1 if lyapunov > 0 else -1 if lyapunov < 0 else 0
    if not sign and len(model.states) == 2:
        sign = reals.sign(planar_lyapunov(model, linear.coordinates, linear.matrix), point) or 0
    return (
        ("degenerate", "subcritical", "supercritical")[sign],
        reals.approximate(frequency, point),
        float(lyapunov) if sign else 0.0,
    )
