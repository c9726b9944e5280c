"""Plant slips in right results, and count how many are refuted and how many first repairs undo them.

    python -m benchmarks.mutations [SEED]

The slips are made on SymPy's own trees and printed by SymPy, so they share nothing with the engine's repair search.
"""

import multiprocessing
import random
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from symbolic import Model, check
from symbolic.notation import latex_name
from symbolic.reading.grammar import Conventions
from symbolic.reading.meaning import Meaning, parse

from . import standard

SLIPS = ("sign", "lost factor", "extra factor", "lost term", "extra term", "exponent", "name", "upturned", "entry")
CONDITIONS = ("reversed inequality", "missing hypothesis")
LONGEST = 45  # Operations in a formula, about what a paper prints on one line.


@dataclass
class Result:
    """A right claim, as a flat list of formulas, with the values of its symbols at some points where it applies."""

    kind: str
    formulas: list[sp.Expr]
    at: list[sp.Expr] | None
    samples: list[dict[sp.Symbol, sp.Expr]]

    def judged(self, model: Model, formulas: list[sp.Expr]) -> Any:
        texts, n = [*map(latex, formulas)], len(model.states)
        rows = [texts[i : i + n] for i in range(0, len(texts), n)]
        keys = {} if self.at is None else {"at": [*map(latex, self.at)]}
        if self.kind == "charpoly":
            keys["variable"] = latex(model.eigenvariable)
        return check(model, self.kind, {"jacobian": rows, "charpoly": texts[0]}.get(self.kind, texts), **keys)

    def differs(self, a: sp.Expr, b: sp.Expr) -> bool:
        """By plain substitution, and also up to the sign that a polynomial may have."""
        signs = (1, -1) if self.kind == "charpoly" else (1,)
        gaps = [[(a - sign * b).xreplace(at).evalf() for at in self.samples] for sign in signs]
        return all(any(gap.is_real and abs(gap) > 1e-9 for gap in row) for row in gaps)


def latex(e: sp.Basic) -> str:
    return sp.latex(e, symbol_names={s: latex_name(s.name) for s in e.free_symbols})


def read(text: str) -> sp.Expr:
    conventions = Conventions(is_name=lambda name: name == "e")
    return Meaning(True, conventions).expression(parse(text, True, conventions))


def results(model: Model, generator: random.Random) -> Iterator[Result]:
    def generic(symbols: Any) -> dict[sp.Symbol, sp.Expr]:
        return {s: sp.Rational(generator.randint(20, 400), 97) for s in symbols}

    yield Result("jacobian", list(model.jacobian()), None, [generic(model.signs) for _ in range(3)])
    for e in (e for e in model.equilibria() if not e.unknowns and not e.root and e.differentiable):
        samples = [generic([*model.parameters, e.variable]) for _ in range(3)]
        samples = [at | {model.stars[x]: v.xreplace(at) for x, v in e.point.items()} for at in samples]
        at = list(e.coordinates.values())
        yield Result("equilibrium", list(e.point.values()), None, samples)
        yield Result("jacobian", list(e.short_jacobian), at, samples)
        yield Result("charpoly", [e.linearisation.charpoly], at, samples)
        if all(f.degree == 1 for f in e.linearisation.factors):
            yield Result("eigenvalues", [f.roots[0] for f in e.linearisation.factors], at, samples)


def slipped(part: sp.Expr, slip: str, names: list[sp.Symbol], generator: random.Random) -> sp.Expr | None:
    """One part of a formula with the slip made in it, or None if this part cannot have such a slip."""
    piece, name = generator.choice(part.args or [part]), generator.choice(names)
    if slip == "sign":
        return part - 2 * piece if part.is_Add else None
    if slip == "lost factor":
        return part / piece if part.is_Mul and not piece.is_Number and not piece.is_Pow else None
    if slip == "extra factor":
        return part * name if part.is_Mul else None
    if slip in ("lost term", "extra term"):
        return None if not part.is_Add else part - piece if slip == "lost term" else part + name
    if slip == "exponent":
        return part.base ** (part.exp - sp.sign(part.exp)) if part.is_Pow and abs(part.exp) > 1 else None
    if slip == "name":
        return name if part in names else None
    return 1 / part if part.is_Mul and 1 not in sp.fraction(part) else None


def mutated(e: sp.Expr, slip: str, names: list[sp.Symbol], generator: random.Random) -> sp.Expr | None:
    """The formula with a slip at one place, reached by a random walk down its tree."""
    if e.args and generator.random() < 0.6:
        k = 0 if e.is_Pow else generator.randrange(len(e.args))
        part = mutated(e.args[k], slip, names, generator)
        return None if part is None else e.func(*e.args[:k], part, *e.args[k + 1 :])
    return slipped(e, slip, names, generator)


def planted(pool: list[Result], slip: str, model: Model, generator: random.Random) -> tuple[Result, int, Any] | None:
    for _ in range(400):
        result = generator.choice(pool)
        k = generator.randrange(len(result.formulas))
        right = result.formulas[k]
        if slip == "entry":
            wrong = generator.choice(result.formulas) if result.kind == "jacobian" else None
        else:
            wrong = mutated(right, slip, list(model.parameters), generator)
        # A coordinate that becomes zero may give another equilibrium, and a polynomial needs its variable.
        if wrong is not None and not wrong.has(sp.zoo, sp.nan) and (wrong != 0 or slip == "entry"):
            if result.differs(right, wrong) and wrong.has(model.eigenvariable) == right.has(model.eigenvariable):
                return result, k, wrong
    return None


def undone(verdict: Any, formulas: list[sp.Expr]) -> bool:
    stated = verdict.repairs[0].keys.get("stated") if verdict.repairs else None
    if stated is None:
        return False
    signs = (1, -1) if verdict.claim.kind == "charpoly" else (1,)
    pairs = [(read(text), right) for text, right in zip(sp.flatten([stated]), formulas)]
    return any(all(sp.cancel(new - sign * right) == 0 for new, right in pairs) for sign in signs)


def condition_trials(model: Model, generator: random.Random) -> Iterator[tuple[str, Any, bool]]:
    """For one equilibrium whose stability is a plain conjunction: the verdicts on the right and the slipped claims."""
    options = [
        (e, parts)
        for e in model.equilibria()
        if not e.unknowns and not e.root and e.differentiable and e.stable.args and sp.count_ops(e.stable) <= LONGEST
        if all(part.is_Relational for part in sp.And.make_args(e.stable))
        if (parts := sorted(sp.And.make_args(e.stable), key=str))
    ]
    for e, parts in generator.sample(options, min(1, len(options))):
        first, *others = parts
        judged = partial(check, model, "stability", "stable", at=[*map(latex, e.point.values())])
        yield "unaltered", judged(if_=[*map(latex, parts)]), False
        for slip, conditions in zip(CONDITIONS, ([first.func(first.rhs, first.lhs), *others], others)):
            verdict = judged(if_=[*map(latex, conditions)])
            key = verdict.repairs[0].message.key if verdict.repairs else ""
            # A reversed inequality that contradicts the others claims nothing.
            if verdict.message.key != "vacuous":
                yield slip, verdict, key == ("repair_reversed" if slip == CONDITIONS[0] else "repair_hypothesis")


def trials(name: str, seed: int = 0) -> list[tuple[str, str, bool, str]]:
    """For each claim: what was done to it, the verdict, whether the first repair undid the slip, and a description."""
    model, generator = standard.model(name), random.Random(f"{name} {seed}")
    pool = [r for r in results(model, generator) if max(map(sp.count_ops, r.formulas)) <= LONGEST]
    found = []
    for result in generator.sample(pool, min(4, len(pool))):
        rewrite = generator.choice([sp.expand, sp.factor, sp.together])
        found.append(("unaltered", result.judged(model, result.formulas), False))
        found.append(("rewritten", result.judged(model, [*map(rewrite, result.formulas)]), False))
    for slip in SLIPS:
        if case := planted(pool, slip, model, generator):
            result, k, wrong = case
            verdict = result.judged(model, [*result.formulas[:k], wrong, *result.formulas[k + 1 :]])
            verdict.planted = f"{result.formulas[k]} became {wrong}"
            found.append((slip, verdict, undone(verdict, result.formulas)))
    return [
        (slip, v.verdict, mended, f"{name}, {v.claim.kind}: {getattr(v, 'planted', v.claim.if_)}. {v.repairs or v}")
        for slip, v, mended in [*found, *condition_trials(model, generator)]
    ]


def main(seed: int) -> None:
    with multiprocessing.Pool() as pool:
        rows = [row for found in pool.starmap(trials, [(name, seed) for name in standard.WRITTEN], 1) for row in found]
    counts = Counter((slip, outcome) for slip, verdict, mended, _ in rows for outcome in ("all", verdict, mended))
    print("| change | claims | verified | refuted | first repair undoes it |\n|---|--:|--:|--:|--:|")
    for slip in ("unaltered", "rewritten", *SLIPS, *CONDITIONS):
        mended = "" if slip in ("unaltered", "rewritten") else counts[slip, True]
        print(f"| {slip} | {counts[slip, 'all']} | {counts[slip, 'verified']} | {counts[slip, 'refuted']} | {mended} |")
    slips = [row for row in rows if row[0] in (*SLIPS, *CONDITIONS)]
    refuted, mended = sum(row[1] == "refuted" for row in slips), sum(row[2] for row in slips)
    print(
        f"\nOf {len(slips)} slips, {refuted} are refuted and {mended} undone ({mended / len(slips):.1%}). The misses:"
    )
    for row in (row for row in rows if (not row[2] if row in slips else row[1] != "verified")):
        print(f"- {row[0]}, {row[1]}: {row[3]}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 0)
