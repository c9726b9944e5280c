"""Claims that are checked by simulation. Their verdicts are numerical evidence, and say so."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from ...algebra import reals
from ...analysis.equilibria import equilibria
from ...analysis.field import VectorField
from ...errors import InputError
from ...reading.tree import to_plain
from ...wording import Message
from ..case import Case, value_part
from ..precision import last_place
from ..scope import Scope
from ..verdicts import Verdict, refuted, undecided, verified

if TYPE_CHECKING:
    from ...analysis.simulation import Trajectory

MEASURES = ("peak", "peak time", "period", "mean", "final")


def run(
    model: VectorField, scope: Scope, initial: Mapping[str, str], until: str, step: str = "", stretch: int = 1
) -> Trajectory:
    """The simulation that an audit file describes. Those that several claims share are made once."""
    from ...analysis.simulation import default_duration, simulate

    def number(text: str) -> float:
        value = scope.read(text)
        if value.free_symbols:
            raise InputError(f"{text} is not a number. Give a value for each name in it.")
        return reals.approximate(value)

    start = {scope.own(name, states=True): number(text) for name, text in initial.items()}
    key = ("run", tuple(start.items()), until or stretch, step)
    if key not in model.memo:
        if model.parameters:
            raise InputError(
                f"A simulation needs a value for {', '.join(map(str, model.parameters))}. Add them under set."
            )
        model.memo[key] = simulate(
            model,
            start,
            number(until) if until else stretch * default_duration(model),
            step=number(step) if step else None,
        )
    return model.memo[key]


def _run(case: Case, model: VectorField | None = None, stretch: int = 1) -> Trajectory:
    claim = case.claim
    result = run(model or case.model, case.scope, claim.initial, claim.until, claim.step, stretch)
    case.rests_on.add("simulation")
    if len(claim.initial) < len(result.states) and model is None:
        case.notes = [Message("chosen_start", start=result.start)]
    return result


def _measured(trajectory: Trajectory, measure: str, x: sp.Symbol, which: int = 0) -> Sequence[float]:
    if measure in ("mean", "final"):
        return [float(trajectory[x].mean() if measure == "mean" else trajectory[x][-1])]
    peaks = trajectory.peaks[x][which - 1 : which] if which and measure != "period" else trajectory.peaks[x]
    times = [t for t, _ in peaks]
    if measure == "peak":
        return [max(value for _, value in peaks)] if times else []
    return times if measure == "peak time" else [b - a for a, b in zip(times, times[1:])][-1:]


def _against(case: Case) -> VectorField:
    return case.audit.model(case.name, [*case.settings, *case.claim.versus])


def number(case: Case) -> Verdict:
    measure, x = case.word(MEASURES, "of"), case.scope.own(case.claim.state, states=True)
    values = _measured(_run(case), measure, x, case.claim.peak)
    if case.claim.versus:
        values = [
            100 * (new / old - 1)
            for new, old in zip(values, _measured(_run(case, _against(case)), measure, x, case.claim.peak))
            if old
        ]
    if not values:
        return undecided("not_observed", measure=measure)
    wrong, nearest = [], []
    for node in case.nodes("stated"):
        literals = [n.text for n in value_part(node).walk() if n.kind == "number"]
        if len(literals) != 1 or value_part(node).names():
            raise InputError(f"{to_plain(node)} is not a plain number. Give it with the digits that are printed.")
        stated = float(case.formula(node))
        nearest.append(min(values, key=lambda v: abs(v - stated)))
        wrong += [(stated, nearest[-1])] * (abs(nearest[-1] - stated) > last_place(literals[0]))
    if len(case.claim.initial) < len(case.model.states) and wrong:
        return undecided("depends_on_start", nearest)
    if wrong:
        return refuted(
            "simulated_differs", None, nearest, "numeric", stated=[w[0] for w in wrong], true=[w[1] for w in wrong]
        )
    return verified("by_simulation", nearest, "numeric")


def trend(case: Case) -> Verdict:
    word, measure = case.word(["rises", "falls"]), case.word(MEASURES, "of")
    x, other = case.scope.own(case.claim.state, states=True), _against(case)
    own = _run(case)
    start = {str(y): repr(float(v)) for y, v in zip(own.states, own.values[:, 0])}
    baseline = run(other, Scope(other, False), start, case.claim.until or repr(float(own.times[-1])), case.claim.step)
    new, old = (_measured(trajectory, measure, x)[:1] for trajectory in (own, baseline))
    if not new or not old or abs(new[0] - old[0]) < 1e-6 * abs(old[0]):
        return undecided("not_observed", measure=measure)
    if (new[0] > old[0]) == (word == "rises"):
        return verified("simulated_change", basis="numeric", measure=measure, old=old[0], new=new[0])
    if len(case.claim.initial) < len(own.states):
        return undecided("depends_on_start", [old[0], new[0]])
    return refuted("simulated_change", basis="numeric", measure=measure, old=old[0], new=new[0])


def behaviour(case: Case) -> Verdict:
    word = case.word(["converges", "oscillates", "grows"])
    solved = equilibria(case.model)
    if word == "converges" and solved.complete and not solved and not case.model.parameters:
        case.rests_on.add("engine")
        return refuted("nothing_to_converge_to")
    trajectory = _run(case)
    for stretch in (4, 16) if not case.claim.until else ():
        trajectory = trajectory if trajectory.behaviour != "unclear" else _run(case, stretch=stretch)
    seen = Message(
        f"solution_{trajectory.behaviour}",
        time=float(trajectory.times[-1]),
        end=tuple(map(float, trajectory.values[:, -1])),
    )
    if trajectory.behaviour == word == "converges" and case.claim.at is not None:
        ends = [
            [reals.approximate(v, point) for v in site.coordinates.values()]
            for site, region in case.sites()
            for point in region.samples()[:1]
        ]
        scale = float(abs(trajectory.values).max())
        if not any(abs(trajectory.values[:, -1] - end).max() < 5e-3 * scale for end in ends):
            word = "converges elsewhere"
    if trajectory.behaviour == word:
        return verified("by_behaviour", basis="numeric", seen=seen)
    if trajectory.behaviour == "unclear":
        return undecided("by_behaviour", seen=seen)
    if len(case.claim.initial) < len(case.model.states) and not (
        word.startswith("converges") and all(e.is_numeric and e.stability == "unstable" for e in solved)
    ):
        return undecided("other_start_may_differ", seen=seen)
    return refuted("by_behaviour", basis="numeric", seen=seen)
