"""What can be proved of an equilibrium beyond its neighbourhood."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from ..algebra.kernels import substitute
from ..algebra.region import QUICK
from .comparison import attracting_region
from .equilibrium import Equilibrium
from .lyapunov import Lyapunov, find_lyapunov
from .planar import Dulac, excludes_the_other, find_dulac, is_trapped


@dataclass(frozen=True)
class GlobalStability:
    """Under `condition`, the equilibrium attracts every solution in which its own species are present.

    The proof is by `lyapunov` and LaSalle's principle, by comparison with the linearisation where the relations in
    `limits` hold, or else by the Poincare-Bendixson theorem: with `dulac`, or for a point on an axis because no
    equilibrium lies inside the quadrant.
    """

    equilibrium: Equilibrium
    condition: sp.Basic
    lyapunov: Lyapunov | None = None
    dulac: Dulac | None = None
    limits: list[sp.Basic] | None = None


def global_stability(e: Equilibrium, given: sp.Basic | None = None) -> GlobalStability | None:
    """A proof wherever the equilibrium is locally stable, or where `given` holds, if one is found."""
    with e.field.step():
        if e.dimension or not e.differentiable or e.regime is not sp.true or e.short_stable is sp.false:
            return None
        local = substitute(e.short_stable, e.test.names) if not e.is_numeric else sp.true
        condition = local if given is None else given
        region = e.open_region.where(condition)
        if region.is_empty(QUICK).holds is not False:
            return None
        if found := find_lyapunov(e.field, e.coordinates, region):
            return GlobalStability(e, condition, lyapunov=found)
        if not region.prove(local, QUICK) or (e.is_numeric and e.stability != "stable"):
            return None
        if limits := attracting_region(e.field, e.coordinates, region):
            return GlobalStability(e, condition, limits=limits)
        if len(e.field.states) != 2:
            return None
        if excludes_the_other(e, region):
            return GlobalStability(e, condition)
        if is_trapped(e, region):
            in_parameters = substitute(condition, {e.field.stars[x]: v for x, v in e.point.items()})
            if dulac := find_dulac(e.field, in_parameters & e.polynomial_exists):
                return GlobalStability(e, condition, dulac=dulac)
    return None
