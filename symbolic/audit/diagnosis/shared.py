"""One slip that explains several refuted claims: an edit to the model, or another value for one parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from ... import budget
from ...algebra import reals
from ...algebra.kernels import substitute
from ...analysis.field import VectorField
from ...analysis.regimes import regimes
from ...wording import Message
from ..case import Case, Variation
from ..judging import judge
from ..kinds.matrices import matrix_nodes
from ..kinds.systems import differences
from ..numeric import FAILURES
from ..precision import with_decimals
from ..verdicts import REFUTED, Repair, Verdict

Judged = tuple[Verdict, Case]
Probe = Callable[[sp.Symbol, sp.Expr], bool]  # Whether adding this to a state's rate could mend a claim.
_MOST_TRIALS = 4
_ON_THE_MODEL = (
    "equilibrium",
    "existence",
    "system",
    "nullcline",
    "jacobian",
    "charpoly",
    "coefficient",
    "eigenvalues",
    "stability",
    "r0",
)


@dataclass
class SharedCause:
    """A change to `model` under which the refuted claims in `mends` are verified, and those in `breaks` no longer
    are.
    """

    target: str
    model: str
    message: Message
    mends: list[str]
    breaks: list[str] = field(default_factory=list)
    variation: Variation = field(default_factory=Variation, repr=False)

    @property
    def repair(self) -> Repair:
        return Repair(self.target, self.message, 2.5 if len(self.mends) < 2 else 0.5)


def _term_edits(model: VectorField) -> Iterator[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """Each state, a term of its rate, and what that term may have been."""
    names = [*model.states, *model.parameters]
    for x, rate in model.rhs.items():
        for term in (t for t in sp.Add.make_args(rate) if not t.has(sp.Piecewise)):
            options = [-term, *(term * s for s in names), *(term / s for s in names if term.has(s)), sp.S.Zero]
            options += [
                term.xreplace({s: other})
                for s in names
                if term.has(s)
                for other in names
                if (other in model.states) == (s in model.states)
            ]
            yield from ((x, term, new) for new in dict.fromkeys(options) if new != term)


def _generic(symbols: Sequence[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    return {s: sp.Rational(29 + 17 * k * k % 53, 41) for k, s in enumerate(symbols)}


def _rates_at(case: Case, values: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    return next(r.model.rhs for r in case.regimes if reals.holds(r.condition, values))


def _probe(case: Case) -> Probe | None:
    """A quick numerical test, from one refuted claim, of a change to one rate."""
    model, kind = case.model, case.claim.kind
    values = _generic([*model.parameters, *model.stars.values(), *model.states, *case.extra])
    slack, point = 1e-9, {x: values[x] for x in model.states}
    if kind == "equilibrium" or case.claim.at is not None:
        written, decimals = with_decimals(case.scope, case.coordinates("stated" if kind == "equilibrium" else "at"))
        point = {x: decimals.value(v).xreplace(values) for x, v in written.items()}
        slack += 30 * max(float(decimals.tolerance(v).xreplace(values)) for v in written.values())
    values |= point
    rates = _rates_at(case, values)

    def number(e: sp.Expr) -> float:
        return reals.approximate(substitute(e, model.fixed), values)

    if kind == "equilibrium" or kind == "system":
        wanted = (
            next(r for c, r in differences(case) if reals.holds(c, values))
            if kind == "system"
            else dict.fromkeys(rates, sp.S.Zero)
        )
        gaps = {x: number(wanted[x] - f) for x, f in rates.items()}
        return lambda x, change: abs(gaps[x]) > slack > abs(number(change) - gaps[x])
    if kind == "jacobian":
        rows = {
            place: number(case.formula(node) - rates[model.states[place[0]]].diff(model.states[place[1]]))
            for place, node in matrix_nodes(case).items()
        }

        def mends_row(x: sp.Symbol, change: sp.Expr) -> bool:
            row = {model.states[j]: gap for (i, j), gap in rows.items() if model.states[i] == x}
            return any(abs(gap) > slack for gap in row.values()) and all(
                abs(number(change.diff(y)) - gap) < slack for y, gap in row.items()
            )

        return mends_row
    return None


def _outcome(judged: Sequence[Judged], variation: Variation, verdict: str) -> list[str]:
    """The ids of the claims that had this verdict and have the opposite one under the variation."""
    opposite = "verified" if verdict == REFUTED else REFUTED
    candidates = [(v, case) for v, case in judged if v.verdict == verdict and "simulation" not in case.rests_on]
    return [v.id for v, case in candidates if judge(case.audit, case.claim, variation)[0].verdict == opposite]


def model_cause(judged: Sequence[Judged]) -> SharedCause | None:
    """The one edit to a term of the model that mends the most claims, if it mends more than it breaks."""
    probes = []
    for verdict, case in judged:
        try:
            probes += [probe] if verdict.verdict == REFUTED and (probe := _probe(case)) else []
        except (*FAILURES, StopIteration):
            continue
    if not probes:
        return None
    case = judged[0][1]
    model, hits = case.audit.models[case.name], []
    for x, old, new in _term_edits(model):
        budget.checkpoint()
        try:
            hits.append((sum(probe(x, new - old) for probe in probes), x, old, new))
        except FAILURES:
            continue
    best = None
    most = max(count for count, *_ in hits)
    for _, x, old, new in [hit for hit in hits if hit[0] == most > 0][:_MOST_TRIALS]:
        if best and len(best.mends) > 1:
            break
        variation = Variation(model=model.derived(model.rhs | {x: model.rhs[x] - old + new}), trial=True)
        mends = _outcome([(v, c) for v, c in judged if c.claim.kind in _ON_THE_MODEL], variation, REFUTED)
        # A claim that only follows from another is no second witness, and one alone is likelier wrong than the model.
        own = [v for v, _ in judged if v.id in mends and v.inherited_from not in mends]
        if len(mends) > (len(best.mends) if best else 0) and (len(own) > 1 or not own[0].repairs):
            breaks = _outcome(judged, variation, "verified")
            if len(breaks) < len(mends) + (len(mends) > 2):
                best = SharedCause(
                    "model", case.name, Message("repair_model", state=x, old=old, new=new), mends, breaks, variation
                )
    return best


def _fitted(case: Case, base: VectorField, p: sp.Symbol) -> float | None:
    """The value of one parameter that brings the rates at a stated point closest to zero, by Gauss-Newton."""
    values = dict(case.scope.settings) | case.coordinates("stated")()
    if case.claim.regime:
        inside = case.model.domain.where(case.scope.condition(case.scope.parse(case.claim.regime)))
        chosen = next(r for r in regimes(base) if inside.prove(substitute(r.condition, case.model.fixed)))
    else:
        chosen = next(r for r in regimes(base) if reals.holds(r.condition, values))
    rates = [f.xreplace({s: v for s, v in values.items() if s != p}) for f in chosen.model.rhs.values()]
    guess = sp.Rational(values[p])
    for _ in range(25):
        residual, slope = (
            [reals.approximate(f, {p: guess}) for f in row] for row in (rates, [f.diff(p) for f in rates])
        )
        step = sum(r * s for r, s in zip(residual, slope)) / sum(s * s for s in slope)
        guess = sp.Rational(float(guess) - step)
        if abs(step) < 1e-9 * abs(guess):
            return float(guess) if max(map(abs, residual)) < 1e-2 else None
    return None


def _interpolated(case: Case, variation: Variation, p: sp.Symbol) -> float | None:
    """The value of one parameter that reproduces the first wrong number of a claim, by the secant method."""

    def gap(value: float) -> float | None:
        outcome = judge(
            case.audit, case.claim, Variation(model=variation.model, values={p: sp.Rational(f"{value:.9g}")})
        )[0]
        if outcome:
            return 0.0
        stated, true = (outcome.message.values.get(key) for key in ("stated", "true"))
        stated, true = (sum(abs(z) for z in v) if isinstance(v, list) else v for v in (stated, true))
        return None if stated is None or true is None else float(true - stated)

    a = float(case.scope.settings[p])
    b, before = 1.1 * a + 0.01 * (a == 0), gap(a)
    for _ in range(7):
        after = gap(b)
        if after is None or before is None or after == before or not b > 0:
            return None
        if after == 0:
            return b
        a, b, before = b, b - after * (b - a) / (after - before), after
    return None


def parameter_cause(group: Sequence[Judged], variation: Variation) -> SharedCause | None:
    """The value, with the fewest digits, of one parameter under which a group of quoted numbers all come out."""
    case = next((c for _, c in group if c.claim.kind == "equilibrium"), group[0][1])
    numbers = sum(
        n.kind == "number" and "." in n.text for _, c in group for node in c.written.values() for n in node.walk()
    )
    for p, old in case.scope.settings.items() if numbers >= 2 else ():
        try:
            value = (
                _fitted(case, variation.model or case.scope.field, p)
                if case.claim.kind == "equilibrium"
                else _interpolated(case, variation, p)
            )
        except (*FAILURES, StopIteration):
            continue
        for text in dict.fromkeys(f"{value:.{digits}g}" for digits in (1, 2, 3)) if value and value > 0 else ():
            # A fitted value must be much rounder than the numbers it explains, or it explains nothing.
            if abs(float(text) / value - 1) < 2e-3 and sp.Rational(text) != old:  # type: ignore[operator]
                trial = Variation(model=variation.model, values={p: sp.Rational(text)})
                if len(mends := _outcome(group, trial, REFUTED)) == len(group):
                    key = "repair_value_too" if variation.model else "repair_value"
                    return SharedCause(
                        "parameters",
                        case.name,
                        Message(key, parameter=p, old=float(old), new=float(text)),
                        mends,
                        [],
                        trial,
                    )
    return None
