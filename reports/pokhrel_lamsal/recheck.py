"""Recheck the verdicts of this report with SymPy alone:  python recheck.py

Each check states a claim, and this script differentiates the model itself to test it. A refuted claim must be false
at its witness, and a verified one must be true, identically unless every parameter is a number. The claims that
need more than that are listed at the end. The exit code is 1 if a check fails or verdicts.json says otherwise.
"""

import json
import sys
from functools import partial
from pathlib import Path

import sympy as sp

R, DIGITS, TINY = sp.Rational, 60, 1e-25
Eq, Ne, Lt, Le, Gt, Ge = (partial(sp.Rel, rop=op, evaluate=False) for op in ("==", "!=", "<", "<=", ">", ">="))
results, skipped = {}, {}


def number(e, values):
    """The value to many digits. Derivatives of unspecified functions are put in before their arguments."""
    e = sp.S(e).xreplace({k: v for k, v in values.items() if not k.is_Symbol})
    z = complex(e.xreplace({k: sp.N(v, DIGITS) for k, v in values.items()}).evalf(DIGITS))
    return complex(*(0 if abs(part) < TINY else part for part in (z.real, z.imag)))


def truth(statement, value):
    """Whether a statement holds, given the function that evaluates a difference."""
    if isinstance(statement, sp.Rel):
        gap = value(statement.lhs - statement.rhs)
        return gap.imag == 0 and bool(sp.Rel(gap.real, 0, statement.rel_op)) if gap else statement.rel_op in ("==", "<=", ">=")
    parts = [truth(part, value) for part in statement.args]
    return statement.func(*parts) == sp.true if parts else bool(statement)


class At:
    """What the model gives at a point: the Jacobian J, the characteristic coefficients c, and so on."""

    def __init__(self, model, point, values):
        self.model, self.point, self.values = model, point, values
        self.J = sp.Matrix(list(model.values())).jacobian(list(model))

    def put(self, e):
        return sp.S(e).subs(self.point, simultaneous=True).doit()

    def rate(self, e):
        return sum(sp.diff(e, x) * f for x, f in self.model.items())

    @property
    def c(self):
        # The Faddeev-LeVerrier recursion, which needs no simplification.
        c, m = [sp.S.One], 0 * self.J
        for k in range(1, self.J.rows + 1):
            m = self.J * (m + c[-1] * sp.eye(self.J.rows))
            c.append(-m.trace() / k)
        return c

    def eigenvalues(self):
        from mpmath import eig, matrix, workdps

        functions = {k: v for k, v in self.values.items() if not k.is_Symbol}
        entries = self.J.applyfunc(lambda e: self.put(e).xreplace(functions).xreplace(self.values).evalf(4 * DIGITS))
        with workdps(4 * DIGITS):
            return [complex(*(0 if abs(p) < 1e-14 else float(p) for p in (z.real, z.imag))) for z in eig(matrix(entries.tolist()))[0]]

    def has(self, name):
        roots = self.eigenvalues()
        sink, source, hyperbolic = all(z.real < 0 for z in roots), all(z.real > 0 for z in roots), all(z.real for z in roots)
        real = not any(z.imag for z in roots)
        words = {"sink": sink, "stable": sink, "source": source, "unstable": source, "growing": any(z.real > 0 for z in roots),
                 "hyperbolic": hyperbolic, "non-hyperbolic": not hyperbolic, "saddle": hyperbolic and not sink and not source,
                 "node": real and (sink or source), "focus": not real and hyperbolic and (sink or source or "saddle" in name),
                 "linear": len(roots) == 2, "centre": not real and not any(z.real for z in roots)}
        return sp.S(all(words[word] for word in name.split()))

    def near(self, *stated):
        *stated, tolerance = (number(self.put(e), self.values) for e in stated)
        gaps = [min(max(abs((z - w).real), abs((z - w).imag)) for w in b) for a, b in ((stated, self.eigenvalues()), (self.eigenvalues(), stated)) for z in a]
        return int(max(gaps) <= tolerance.real)

    def count(self, *pattern):
        """The equilibria whose coordinates are positive where the pattern has a name, and else as in the pattern."""
        fixed = {x: sp.S(v).subs(self.values) for x, v in zip(self.model, pattern) if not str(v).endswith("_star")}
        free = [x for x in self.model if x not in fixed]
        rates = [f.subs(self.values).subs(fixed) for f in self.model.values()]
        found = sp.solve([sp.numer(sp.together(f)) for f in rates], free, dict=True)
        found = [s for s in found if all(number(sp.denom(sp.together(f)), s) for f in rates)]
        return sum(all(number(s[x], {}).imag == 0 and number(s[x], {}).real >= (TINY if pattern else 0) for x in free) for s in found)


def vanishes(e):
    """Whether an expression is identically zero for positive symbols."""
    e = e.xreplace({s: sp.Symbol(s.name, positive=True) for s in e.free_symbols})
    return sp.cancel(sp.together(e)) == 0 or sp.simplify(sp.expand(e, force=True)) == 0


def solved(given, unknowns):
    """For each way to solve the equations for these symbols, or values of functions: the test that e is not zero."""
    def masked(e):
        calls = e.atoms(sp.Subs, sp.Derivative, sp.core.function.AppliedUndef)
        return e.xreplace({call: sp.Symbol(str(call.doit())) for call in calls})

    gaps = [sp.together(masked(g.lhs - g.rhs)) for g in given]
    found = [{}]
    if unknowns:
        found = sp.solve([*map(sp.numer, gaps)], [*map(masked, unknowns)], dict=True, simplify=False, check=False)
    found = [s for s in found if 0 not in s.values() and all(sp.cancel(sp.denom(gap).subs(s)) != 0 for gap in gaps)]
    return [lambda e, s=s: int(not vanishes(masked(e).subs(s))) for s in found]


def check(name, verdict, model, claim, point={}, given=(), witness=None, solve_for=(), equilibrium=False):
    at = At(MODELS[model], point, witness)
    rest = [Eq(f, 0) for f in at.model.values()] if equilibrium else []
    solutions = solved(given, solve_for) if witness is None else [lambda e: number(e, witness)]
    if not solutions:
        skipped[name] = verdict, "equations that SymPy did not solve"
        return
    values = [lambda e, value=value: value(at.put(e)) for value in solutions]
    agrees = all(all(truth(g, v) for g in [*given, *rest]) and truth(claim(at), v) == (verdict == "verified") for v in values)
    results[name] = verdict if agrees and results.get(name, verdict) == verdict else "FAILED"


def finish():
    UNCONFIRMED.update(skipped)
    listed = Path(__file__).with_name("verdicts.json")
    reported = {c["id"]: c["verdict"] for c in json.loads(listed.read_text())["claims"]} if listed.exists() else {}
    known = {name: verdict for name, (verdict, _) in UNCONFIRMED.items()} | results
    decided = [name for name, verdict in reported.items() if verdict in ("verified", "refuted")]
    failed = sorted(name for name in {*known, *decided} if known.get(name, "FAILED") == "FAILED" or reported.get(name, known[name]) != known[name])
    for name, (verdict, reason) in UNCONFIRMED.items():
        print(f"{name!a}: {verdict}, {'in part' if name in results else 'not'} rechecked here; it rests on {reason}")
    for name in failed:
        print(f"FAILED: {name!a}")
    print(f"{len(set(results) - set(failed))} confirmed, {len(failed)} failed")
    sys.exit(bool(failed))


E, alpha, beta, c, delta, gamma, mu, x, x_0, x_star, y, y_0, y_star, = sp.symbols("E alpha beta c delta gamma mu x x_0 x_star y y_0 y_star,")

MODELS = [
    {x: -E*x + alpha*x - gamma*x*y, y: -E*y - beta*y + delta*x*y},
]

check('adds-harvest', "verified", 0,
      lambda at: Eq(at.rate(x), -E*x + alpha*x - gamma*x*y))
check('adds-harvest', "verified", 0,
      lambda at: Eq(at.rate(y), -E*y - beta*y + delta*x*y))
check('slope', "verified", 0,
      lambda at: Eq(y*(-E - beta + delta*x)/(x*(-E + alpha - gamma*y)), at.rate(y)/at.rate(x)))
check('integral', "verified", 0,
      lambda at: Eq(at.rate(-c - delta*x - gamma*y + (-E + alpha)*sp.log(y) + (E + beta)*sp.log(x)), 0))
check('constant', "verified", 0,
      lambda at: Eq(-gamma*y_0 + (-E + alpha)*sp.log(y_0), -gamma*y_0 + (-E + alpha)*sp.log(y_0)))
check('orbit', "verified", 0,
      lambda at: Eq(at.rate(-delta*(x - x_0) - gamma*(y - y_0) + (-E + alpha)*sp.log(y/y_0) + (E + beta)*sp.log(x/x_0)), 0))
check('orbit-exponential', "refuted", 0,
      lambda at: Eq(at.rate(sp.Pow(x, E + beta)*sp.Pow(x_0, -E - beta) - sp.Pow(y, E - alpha)*sp.Pow(y_0, -E + alpha)*sp.exp(gamma*y)*sp.exp(-gamma*y_0)), 0),
      given=[Ge(x, 0), Ge(y, 0), Gt(E, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_0, 0), Gt(y_0, 0), Ne(x, 0), Ne(y, 0), Eq(x_0, x), Eq(y_0, y)],
      witness={E: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, x: 1, x_0: 1, y: 1, y_0: 1})
check('F', "verified", 0,
      lambda at: Eq(0, sp.Pow(x, -E - beta)*sp.Pow(x, E + beta)*sp.exp(delta*x) - sp.exp(delta*x)))
check('F-derivative', "verified", 0,
      lambda at: Eq(-delta*sp.exp(delta*x) + mu*sp.Pow(x, E + beta - 1)*(E + beta), -delta*sp.exp(delta*x) + mu*sp.Pow(x, E + beta)*(E + beta)/x))
check('critical-mu', "verified", 0,
      lambda at: Eq(0, sp.Pow(delta, E + beta)*sp.Pow((E + beta)/delta, E + beta)*sp.Pow(E + beta, -E - beta)*sp.exp(E + beta) - sp.exp(E + beta)))
check('critical-mu', "verified", 0,
      lambda at: Eq(0, delta*sp.Pow(delta, E + beta)*sp.Pow((E + beta)/delta, E + beta)*sp.Pow(E + beta, -E - beta)*sp.exp(E + beta) - delta*sp.exp(E + beta)))
check('rates', "verified", 0,
      lambda at: sp.And(Eq(at.rate(x), x*(-E + alpha - gamma*y)), Eq(at.rate(y), y*(-E - beta + delta*x)), Eq(x*(-E + alpha - gamma*y), -E*x + alpha*x - gamma*x*y), Eq(y*(-E - beta + delta*x), -E*y - beta*y + delta*x*y)))
check('origin', "verified", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: 0, y: 0})
check('origin', "verified", 0,
      lambda at: Eq(at.rate(y), 0),
      point={x: 0, y: 0})
check('interior', "verified", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: (E + beta)/delta, y: (-E + alpha)/gamma})
check('interior', "verified", 0,
      lambda at: Eq(at.rate(y), 0),
      point={x: (E + beta)/delta, y: (-E + alpha)/gamma})
check('prey-only', "refuted", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: (E + beta)/delta, y: 0},
      given=[Gt(E, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt((E + beta)/delta, 0)],
      witness={E: 1, alpha: 2, beta: 1, delta: 1, gamma: 1})
check('predator-only', "refuted", 0,
      lambda at: Eq(at.rate(y), 0),
      point={x: 0, y: (-E + alpha)/gamma},
      given=[Gt(E, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt((-E + alpha)/gamma, 0)],
      witness={E: 1, alpha: 2, beta: 1, delta: 1, gamma: 1})
check('jacobian', "verified", 0,
      lambda at: Eq(-E + alpha - gamma*y, at.J[0, 0]))
check('jacobian', "verified", 0,
      lambda at: Eq(-gamma*x, at.J[0, 1]))
check('jacobian', "verified", 0,
      lambda at: Eq(delta*y, at.J[1, 0]))
check('jacobian', "verified", 0,
      lambda at: Eq(-E - beta + delta*x, at.J[1, 1]))
check('origin-polynomial', "verified", 0,
      lambda at: Eq(1, at.c[0]),
      point={x: 0, y: 0},
      equilibrium=True)
check('origin-polynomial', "verified", 0,
      lambda at: Eq(2*E - alpha + beta, at.c[1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('origin-polynomial', "verified", 0,
      lambda at: Eq((E - alpha)*(E + beta), at.c[2]),
      point={x: 0, y: 0},
      equilibrium=True)
check('origin-eigenvalues', "verified", 0,
      lambda at: Eq(2*E - alpha + beta, at.c[1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('origin-eigenvalues', "verified", 0,
      lambda at: Eq(-(-E - beta)*(E - alpha), at.c[2]),
      point={x: 0, y: 0},
      equilibrium=True)
check('prey-only-polynomial', "verified", 0,
      lambda at: Eq(1, at.c[0]),
      point={x: x_star, y: 0},
      given=[Eq(x_star, (E + beta)/delta)],
      solve_for=[x_star])
check('prey-only-polynomial', "verified", 0,
      lambda at: Eq(E - alpha, at.c[1]),
      point={x: x_star, y: 0},
      given=[Eq(x_star, (E + beta)/delta)],
      solve_for=[x_star])
check('prey-only-polynomial', "verified", 0,
      lambda at: Eq(0, at.c[2]),
      point={x: x_star, y: 0},
      given=[Eq(x_star, (E + beta)/delta)],
      solve_for=[x_star])
check('prey-only-eigenvalues', "verified", 0,
      lambda at: Eq(E - alpha, at.c[1]),
      point={x: x_star, y: 0},
      given=[Eq(x_star, (E + beta)/delta)],
      solve_for=[x_star])
check('prey-only-eigenvalues', "verified", 0,
      lambda at: Eq(0, at.c[2]),
      point={x: x_star, y: 0},
      given=[Eq(x_star, (E + beta)/delta)],
      solve_for=[x_star])
check('prey-only-unstable', "refuted", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: x_star, y: 0},
      given=[Gt(E, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Eq(x_star, (E + beta)/delta), Gt(alpha, E)],
      witness={E: 1, alpha: 2, beta: 1, delta: 1, gamma: 1, x_star: 2})
check('interior-polynomial', "verified", 0,
      lambda at: Eq(1, at.c[0]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, (E + beta)/delta), Eq(y_star, (-E + alpha)/gamma), Eq(-E*x_star + alpha*x_star - gamma*x_star*y_star, 0), Eq(-E*y_star - beta*y_star + delta*x_star*y_star, 0)],
      solve_for=[alpha, x_star],
      equilibrium=True)
check('interior-polynomial', "verified", 0,
      lambda at: Eq(0, at.c[1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, (E + beta)/delta), Eq(y_star, (-E + alpha)/gamma), Eq(-E*x_star + alpha*x_star - gamma*x_star*y_star, 0), Eq(-E*y_star - beta*y_star + delta*x_star*y_star, 0)],
      solve_for=[alpha, x_star],
      equilibrium=True)
check('interior-polynomial', "verified", 0,
      lambda at: Eq((-E + alpha)*(E + beta), at.c[2]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, (E + beta)/delta), Eq(y_star, (-E + alpha)/gamma), Eq(-E*x_star + alpha*x_star - gamma*x_star*y_star, 0), Eq(-E*y_star - beta*y_star + delta*x_star*y_star, 0)],
      solve_for=[alpha, x_star],
      equilibrium=True)
check('interior-eigenvalues', "verified", 0,
      lambda at: Eq(0, at.c[1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, (E + beta)/delta), Eq(y_star, (-E + alpha)/gamma), Eq(-E*x_star + alpha*x_star - gamma*x_star*y_star, 0), Eq(-E*y_star - beta*y_star + delta*x_star*y_star, 0)],
      solve_for=[alpha, x_star],
      equilibrium=True)
check('interior-eigenvalues', "verified", 0,
      lambda at: Eq((-E + alpha)*(E + beta), at.c[2]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, (E + beta)/delta), Eq(y_star, (-E + alpha)/gamma), Eq(-E*x_star + alpha*x_star - gamma*x_star*y_star, 0), Eq(-E*y_star - beta*y_star + delta*x_star*y_star, 0)],
      solve_for=[alpha, x_star],
      equilibrium=True)
check('interior-stable', "refuted", 0,
      lambda at: at.has('sink'),
      point={x: x_star, y: y_star},
      given=[Gt(E, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, (E + beta)/delta), Eq(y_star, (-E + alpha)/gamma), Eq(-E*x_star + alpha*x_star - gamma*x_star*y_star, 0), Eq(-E*y_star - beta*y_star + delta*x_star*y_star, 0), Gt(alpha, E)],
      witness={E: 1, alpha: 2, beta: 1, delta: 1, gamma: 1, x_star: 2, y_star: 1},
      equilibrium=True)

UNCONFIRMED = {
    'family': ("verified", "the engine's own derivation"),
    'origin-semi-stable': ("verified", "the engine's sign rules"),
    'interior-periodic': ("verified", "the engine's sign rules"),
    'low-periodic': ("verified", "simulation"),
    'low-prey-peak': ("verified", "simulation"),
    'low-predator-peak': ("verified", "simulation"),
    'prey-period': ("verified", "simulation"),
    'predator-period': ("verified", "simulation"),
    'prey-peak-times': ("verified", "simulation"),
    'prey-fifth-peak': ("refuted", "simulation"),
    'predator-peak-times': ("verified", "simulation"),
    'predator-second-peak': ("refuted", "simulation"),
    'middle-periodic': ("verified", "simulation"),
    'middle-prey-peak': ("verified", "simulation"),
    'middle-predator-peak': ("verified", "simulation"),
    'high-periodic': ("verified", "simulation"),
    'high-prey-peak': ("verified", "simulation"),
    'high-predator-peak': ("verified", "simulation"),
    'middle-prey-change': ("refuted", "simulation"),
    'middle-prey-change-of-rounded-peaks': ("verified", "the engine's own derivation"),
    'middle-predator-change': ("refuted", "simulation"),
    'middle-predator-change-of-rounded-peaks': ("verified", "the engine's own derivation"),
    'high-prey-change': ("refuted", "simulation"),
    'high-prey-change-of-rounded-peaks': ("verified", "the engine's own derivation"),
    'high-predator-change': ("refuted", "simulation"),
    'high-predator-change-of-rounded-peaks': ("verified", "the engine's own derivation"),
    'prey-rises-with-effort': ("verified", "the engine's sign rules"),
    'predator-falls-with-effort': ("verified", "the engine's sign rules"),
}

finish()
