"""One function for each kind of claim. It takes the case and returns the verdict."""

from collections.abc import Callable

from ..case import Case
from ..verdicts import Verdict
from . import counting, dynamics, formulas, global_claims, matrices, points, roots, stability, systems, thresholds

JUDGES: dict[str, Callable[[Case], Verdict]] = {
    "equilibrium": points.equilibrium,
    "existence": points.existence,
    "count": counting.count,
    "jacobian": matrices.jacobian,
    "charpoly": matrices.charpoly,
    "coefficient": matrices.coefficient,
    "eigenvalues": matrices.eigenvalues,
    "stability": stability.stability,
    "relation": formulas.relation_claim,
    "roots": roots.roots,
    "sign_changes": roots.roots,
    "nullcline": formulas.nullcline,
    "polynomial": formulas.polynomial,
    "monotone": formulas.monotone,
    "system": systems.system,
    "rescaling": systems.rescaling,
    "switch": systems.switch,
    "first_integral": formulas.first_integral,
    "invariant": global_claims.invariant,
    "bounded": global_claims.bounded,
    "number": dynamics.number,
    "behaviour": dynamics.behaviour,
    "trend": dynamics.trend,
    "bifurcation": thresholds.bifurcation,
    "r0": thresholds.reproduction_number,
    "lyapunov": global_claims.lyapunov,
    "dulac": global_claims.dulac,
    "cycle": global_claims.cycle,
    "yield": thresholds.harvest,
}
