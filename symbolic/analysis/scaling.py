"""Changes of variables: checking one, finding one, and proposing the one with the fewest parameters."""

from __future__ import annotations

import random
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from ..algebra.kernels import Kernels, normal_form, substitute
from ..algebra.ring import Ring, symbols_of
from ..algebra.signs import POSITIVE, evident_sign
from ..algebra.systems import solve
from ..notation import ascii_name
from .field import VectorField, remembered
from .regimes import regimes
from .terms import by_shape


@dataclass(frozen=True)
class Rescaling:
    """The states and parameters of `model`, each as a formula in the original ones. New time is `time` times old
    time.
    """

    model: VectorField
    variables: dict[sp.Symbol, sp.Expr]
    parameters: dict[sp.Symbol, sp.Expr]
    time: sp.Expr

    def rates(self, source: VectorField) -> list[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
        """Each new state, the rate that the change gives it, and the rate in `model`, both in the original symbols."""
        meaning = {**self.variables, **self.parameters}
        return [
            (u, source.rate_of(self.variables[u]) / self.time, substitute(g, meaning))
            for u, g in self.model.rhs.items()
        ]

    def term_factors(self, source: VectorField) -> list[tuple[sp.Symbol, sp.Expr, sp.Expr | None]]:
        """Each state and term of `model`, with the factor that would make that term right: 1 if it is, None if none
        would.
        """
        meaning, result = {**self.variables, **self.parameters}, []
        for u, derived, _ in self.rates(source):
            actual = [c * shape for shape, c in by_shape(derived, source.states).items()]
            pieces = [c * shape for c, shape in _pieces(derived, source)]
            for term in (c * shape for c, shape in _pieces(self.model.rhs[u], self.model)):
                image = substitute(term, meaning)
                ratios = [
                    r
                    for piece in [*pieces, *actual]
                    if not (r := normal_form(piece / image, source.signs)).has(*source.states)
                ]
                ratios = [r for r in ratios if evident_sign(r, source.signs) == POSITIVE] or ratios
                result.append((u, term, min(ratios, key=lambda r: (r != 1, r.count_ops()), default=None)))
        return result


def _pieces(rate: sp.Expr, field: VectorField) -> list[tuple[sp.Expr, sp.Expr]]:
    return [
        (part, shape)
        for shape, c in by_shape(rate, field.states).items()
        for part in sp.Add.make_args(sp.expand_mul(c))
    ]


def find_rescaling(
    source: VectorField, target: VectorField, parameters: Mapping[sp.Symbol, sp.Expr] | None = None
) -> Rescaling | None:
    """Positive scales of the states, taken in order, and of time that turn `source` into `target`.

    Target parameters that `parameters` leaves out are found too.
    """
    if len(source.states) != len(target.states) or len(regimes(source)) + len(regimes(target)) > 2:
        return None
    given = dict(parameters or {})
    scales, time = [sp.Dummy(f"scale_{i}") for i in range(len(source.states))], sp.Dummy("time")
    open_parameters = {p: sp.Dummy(p.name) for p in target.parameters if p not in given}
    trial = Rescaling(
        target, {u: x * c for u, x, c in zip(target.states, source.states, scales)}, given | open_parameters, time
    )
    equations = [e for _, derived, stated in trial.rates(source) for e in _coefficients(derived - stated, source)]
    unknowns = [*scales, time, *open_parameters.values()]
    signs = source.parameter_signs | dict.fromkeys(unknowns, POSITIVE)
    for solution in solve(equations, unknowns, signs).found:
        roots = {u: _positive_root(e, u, signs) for u, e in zip(solution.unknowns, solution.equations)}
        if None in roots.values():
            continue
        free = {
            u: next((p for p, d in open_parameters.items() if d == u and p in source.parameters), sp.S.One)
            for u in solution.unknowns
            if u not in roots
        }
        values = {
            u: normal_form(v.xreplace(roots).xreplace(roots).xreplace(free), signs) for u, v in solution.values.items()
        }
        variables, found = ({s: v.xreplace(values) for s, v in d.items()} for d in (trial.variables, trial.parameters))
        result = Rescaling(target, variables, found, values[time])
        if all(normal_form(a - b, signs) == 0 for _, a, b in result.rates(source)) and 0 not in values.values():
            return result
    return None


def _positive_root(equation: sp.Expr, unknown: sp.Symbol, signs: Mapping[sp.Symbol, int]) -> sp.Expr | None:
    terms = sp.Poly(equation, unknown).terms()
    if (
        len(terms) != 2
        or terms[1][0] != (0,)
        or evident_sign(ratio := normal_form(-terms[1][1] / terms[0][1]), signs) != POSITIVE
    ):
        return None
    return ratio ** sp.Rational(1, terms[0][0][0])


def _coefficients(difference: sp.Expr, field: VectorField) -> list[sp.Expr]:
    kernels = Kernels(field.signs)
    flat = kernels.flatten(difference)
    varying = [*field.states, *(k for k, meaning in kernels.meaning.items() if meaning.has(*field.states))]
    ring, groups = Ring([*varying, *symbols_of(flat)]), {}  # type: ignore[var-annotated]
    for monomial, c in ring.ratio(flat).num.terms():
        groups.setdefault(monomial[: len(varying)], {})[(0,) * len(varying) + monomial[len(varying) :]] = c
    return [kernels.restore(ring.expanded(ring.context.from_dict(terms))) for terms in groups.values()]


def _dimension(e: sp.Basic, units: dict[sp.Symbol, sp.Matrix], constraints: list[sp.Matrix]) -> sp.Matrix:
    """How `e` scales, as a combination of how its symbols do. What must scale alike is added to `constraints`."""
    zero = 0 * next(iter(units.values()))
    if not e.free_symbols or e.is_Symbol:
        return units.get(e, zero)
    if isinstance(e, sp.Piecewise):
        for _, condition in e.args:
            _dimension(condition, units, constraints)
        e = sp.Tuple(*(value for value, _ in e.args))
    parts = [_dimension(a, units, constraints) for a in e.args if a != 0]
    if e.is_Mul:
        return sum(parts, zero)
    if e.is_Pow and e.exp.is_Rational:
        return e.exp * parts[0]
    if e.is_Add or e.is_Relational or isinstance(e, sp.Tuple | sp.Min | sp.Max | sp.Abs):
        constraints += [part - parts[0] for part in parts[1:]]
        return parts[0] if not e.is_Relational else zero
    constraints += parts
    return zero


@remembered
def nondimensionalisation(field: VectorField) -> Rescaling | None:
    """The scaling that removes as many parameters as the field's scaling symmetries allow, or None if they allow
    none.
    """
    time = sp.Dummy("t")
    symbols = [*field.states, time, *field.parameters]
    units = {s: sp.eye(len(symbols)).row(i) for i, s in enumerate(symbols)}
    constraints: list[sp.Matrix] = []
    for x, f in field.rhs.items():
        if f != 0:
            constraints.append(_dimension(f, units, constraints) + units[time] - units[x])
    for condition in field.assumptions:
        _dimension(condition, units, constraints)
    if not constraints:
        return None
    symmetries = sp.Matrix.vstack(*constraints).to_DM().to_field().nullspace().to_Matrix()
    first = len(field.states) + 1
    usable = [i for i in range(first, len(symbols)) if field.signs[symbols[i]] == POSITIVE]
    generator, options = random.Random(0), []
    for _ in range(60 if len(symbols) < 25 and symmetries.rows else 1):
        order = [*generator.sample(usable, len(usable)), *(i for i in range(len(symbols)) if i not in usable)]
        echelon, pivots = symmetries[:, order].to_DM().to_field().rref()
        rows = echelon.to_Matrix()
        scale = {
            symbols[i]: sp.Mul(*(symbols[order[p]] ** rows[r, k] for r, p in enumerate(pivots) if p < len(usable)))
            for k, i in enumerate(order)
        }
        powers = [f.as_base_exp()[1] for s in symbols for f in sp.Mul.make_args(scale[s]) if f != 1]
        cost = (
            sum(not p.is_Integer for p in powers),
            sum(scale[s].count_ops() for s in symbols[:first]),
            sum(map(abs, powers)),
        )
        options.append((cost, scale))
    scale = min(options, key=lambda option: option[0])[1]
    removed = [p for p in field.parameters if scale[p] == p]
    if not removed:
        return None
    names = {
        s: s if scale[s] == 1 else field.fresh(f"{ascii_name(s.name)}_tilde") for s in field.signs if s not in removed
    }
    change = names | dict.fromkeys(removed, sp.S.One)
    model = field.derived(
        {names[x]: substitute(f, change) for x, f in field.rhs.items()},
        [substitute(c, change) for c in field.assumptions],
    )
    model.signs |= {new: field.signs[s] for s, new in names.items() if new in model.signs}
    definitions = {new: s / scale[s] for s, new in names.items()}
    parameters = {p: definitions[p] for p in model.parameters}
    return Rescaling(model, {u: definitions[u] for u in model.states}, parameters, 1 / scale[time])
