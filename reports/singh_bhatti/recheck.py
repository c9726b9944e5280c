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


a, alpha, b, h, lambda_, m, u, u_star, v, v_star, = sp.symbols("a alpha b h lambda_ m u u_star v v_star,")
f = sp.Function("f")
g = sp.Function("g")

MODELS = [
    {u: a*u - alpha*u - lambda_*u*v/(h*lambda_*u + 1), v: b*lambda_*u*v/(h*lambda_*u + 1) - m*v},
    {u: a*u - alpha*u - v*f(u), v: -m*v + v*g(u)},
    {u: a*u - lambda_*u*v/(h*lambda_*u + 1), v: b*lambda_*u*v/(h*lambda_*u + 1) - m*v},
    {u: -u*v/(R(1, 50)*u + 1) + u, v: R(1, 5)*u*v*1/(R(1, 50)*u + 1) - v},
    {u: -u*v/(R(1, 25)*u + 1) + u, v: R(1, 5)*u*v*1/(R(1, 25)*u + 1) - v},
    {u: -u*v/(R(1, 50)*u + 1) + R(1, 5)*u, v: R(1, 5)*u*v*1/(R(1, 50)*u + 1) - v},
]

check('interior', "verified", 0,
      lambda at: Eq(at.rate(u), 0),
      point={u: m/(lambda_*(b - h*m)), v: b*(a - alpha)/(lambda_*(b - h*m))})
check('interior', "verified", 0,
      lambda at: Eq(at.rate(v), 0),
      point={u: m/(lambda_*(b - h*m)), v: b*(a - alpha)/(lambda_*(b - h*m))})
check('prey-free-of-a', "verified", 0,
      lambda at: Eq(sp.diff(m/(lambda_*(b - h*m)), a), 0),
      point={u: u_star, v: v_star},
      given=[Eq(u_star, m/(lambda_*(b - h*m))), Eq(v_star, b*(a - alpha)/(lambda_*(b - h*m))), Eq(a*u_star - alpha*u_star - lambda_*u_star*v_star/(h*lambda_*u_star + 1), 0), Eq(b*lambda_*u_star*v_star/(h*lambda_*u_star + 1) - m*v_star, 0)],
      solve_for=[a, b],
      equilibrium=True)
check('predator-depends-on-a', "verified", 0,
      lambda at: Ne(sp.diff(b*(a - alpha)/(lambda_*(b - h*m)), a), 0),
      point={u: u_star, v: v_star},
      given=[Gt(a, 0), Ge(alpha, 0), Gt(b, 0), Gt(h, 0), Gt(lambda_, 0), Gt(m, 0), Gt(u_star, 0), Gt(v_star, 0), Eq(u_star, m/(lambda_*(b - h*m))), Eq(v_star, b*(a - alpha)/(lambda_*(b - h*m))), Eq(a*u_star - alpha*u_star - lambda_*u_star*v_star/(h*lambda_*u_star + 1), 0), Eq(b*lambda_*u_star*v_star/(h*lambda_*u_star + 1) - m*v_star, 0)],
      witness={a: R(3, 2), alpha: 1, b: 2, h: 1, lambda_: 1, m: 1, u_star: 1, v_star: 1},
      equilibrium=True)
check('prey-depends-on-h', "verified", 0,
      lambda at: Ne(sp.diff(m/(lambda_*(b - h*m)), h), 0),
      point={u: u_star, v: v_star},
      given=[Gt(a, 0), Ge(alpha, 0), Gt(b, 0), Gt(h, 0), Gt(lambda_, 0), Gt(m, 0), Gt(u_star, 0), Gt(v_star, 0), Eq(u_star, m/(lambda_*(b - h*m))), Eq(v_star, b*(a - alpha)/(lambda_*(b - h*m))), Eq(a*u_star - alpha*u_star - lambda_*u_star*v_star/(h*lambda_*u_star + 1), 0), Eq(b*lambda_*u_star*v_star/(h*lambda_*u_star + 1) - m*v_star, 0)],
      witness={a: R(3, 2), alpha: 1, b: 2, h: 1, lambda_: 1, m: 1, u_star: 1, v_star: 1},
      equilibrium=True)
check('predator-depends-on-h', "verified", 0,
      lambda at: Ne(sp.diff(b*(a - alpha)/(lambda_*(b - h*m)), h), 0),
      point={u: u_star, v: v_star},
      given=[Gt(a, 0), Ge(alpha, 0), Gt(b, 0), Gt(h, 0), Gt(lambda_, 0), Gt(m, 0), Gt(u_star, 0), Gt(v_star, 0), Eq(u_star, m/(lambda_*(b - h*m))), Eq(v_star, b*(a - alpha)/(lambda_*(b - h*m))), Eq(a*u_star - alpha*u_star - lambda_*u_star*v_star/(h*lambda_*u_star + 1), 0), Eq(b*lambda_*u_star*v_star/(h*lambda_*u_star + 1) - m*v_star, 0)],
      witness={a: R(3, 2), alpha: 1, b: 2, h: 1, lambda_: 1, m: 1, u_star: 1, v_star: 1},
      equilibrium=True)
check('general-form', "verified", 0,
      lambda at: Eq(at.rate(u), a*u - alpha*u - lambda_*u*v/(h*lambda_*u + 1)))
check('general-form', "verified", 0,
      lambda at: Eq(at.rate(v), b*lambda_*u*v/(h*lambda_*u + 1) - m*v))
check('jacobian', "verified", 1,
      lambda at: Eq(a - alpha - v*sp.diff(f(u), u), at.J[0, 0]),
      point={u: u_star, v: v_star},
      given=[Eq(a*u_star - alpha*u_star - v_star*f(u_star), 0), Eq(-m*v_star + v_star*g(u_star), 0)],
      solve_for=[f(u_star), g(u_star)],
      equilibrium=True)
check('jacobian', "verified", 1,
      lambda at: Eq(-f(u), at.J[0, 1]),
      point={u: u_star, v: v_star},
      given=[Eq(a*u_star - alpha*u_star - v_star*f(u_star), 0), Eq(-m*v_star + v_star*g(u_star), 0)],
      solve_for=[f(u_star), g(u_star)],
      equilibrium=True)
check('jacobian', "verified", 1,
      lambda at: Eq(v*sp.diff(g(u), u), at.J[1, 0]),
      point={u: u_star, v: v_star},
      given=[Eq(a*u_star - alpha*u_star - v_star*f(u_star), 0), Eq(-m*v_star + v_star*g(u_star), 0)],
      solve_for=[f(u_star), g(u_star)],
      equilibrium=True)
check('jacobian', "verified", 1,
      lambda at: Eq(-m + g(u), at.J[1, 1]),
      point={u: u_star, v: v_star},
      given=[Eq(a*u_star - alpha*u_star - v_star*f(u_star), 0), Eq(-m*v_star + v_star*g(u_star), 0)],
      solve_for=[f(u_star), g(u_star)],
      equilibrium=True)
check('response-at-rest', "verified", 1,
      lambda at: Eq(m, g(u)),
      point={u: u_star, v: v_star},
      given=[Eq(a*u_star - alpha*u_star - v_star*f(u_star), 0), Eq(-m*v_star + v_star*g(u_star), 0)],
      solve_for=[f(u_star), g(u_star)],
      equilibrium=True)
check('general-predator', "verified", 1,
      lambda at: Eq(u*(a - alpha)/f(u), v),
      point={u: u_star, v: v_star},
      given=[Eq(a*u_star - alpha*u_star - v_star*f(u_star), 0), Eq(-m*v_star + v_star*g(u_star), 0)],
      solve_for=[f(u_star), g(u_star)],
      equilibrium=True)
check('stable-without-harvest', "refuted", 2,
      lambda at: at.has('sink'),
      point={u: u_star, v: v_star},
      given=[Gt(a, 0), Gt(b, 0), Gt(h, 0), Gt(lambda_, 0), Gt(m, 0), Gt(u_star, 0), Gt(v_star, 0), Eq(u_star, m/(lambda_*(b - h*m))), Eq(v_star, a*b/(lambda_*(b - h*m))), Eq(a*u_star - lambda_*u_star*v_star/(h*lambda_*u_star + 1), 0), Eq(b*lambda_*u_star*v_star/(h*lambda_*u_star + 1) - m*v_star, 0)],
      witness={a: 1, b: 2, h: 1, lambda_: 1, m: 1, u_star: 1, v_star: 2},
      equilibrium=True)
check('stable-in-figure-4.1', "refuted", 3,
      lambda at: at.has('sink'),
      point={u: R(50, 9), v: R(10, 9)},
      witness={},
      equilibrium=True)
check('stable-in-figure-4.3', "refuted", 4,
      lambda at: at.has('sink'),
      point={u: R(25, 4), v: R(5, 4)},
      witness={},
      equilibrium=True)
check('unstable-in-figure-4.2', "verified", 5,
      lambda at: at.has('growing'),
      point={u: R(50, 9), v: R(2, 9)},
      witness={},
      equilibrium=True)

UNCONFIRMED = {
    'prey-falls-with-b': ("verified", "the engine's sign rules"),
    'predator-falls-with-harvest': ("verified", "the engine's sign rules"),
    'conditions-5-6': ("verified", "Z3 (z3/conditions-5-6-1.smt2)"),
    'responses-free-of-v': ("verified", "the engine's own derivation"),
    'condition-7': ("verified", "the engine's sign rules"),
    'unstable-with-harvest': ("verified", "the engine's sign rules"),
    'growth-in-figure-4.1': ("verified", "simulation"),
    'growth-in-figure-4.2': ("verified", "simulation"),
    'growth-in-figure-4.3': ("verified", "simulation"),
    'growth-in-figure-4.4': ("verified", "simulation"),
    'slower-with-harvest': ("verified", "simulation"),
    'fewer-predators-with-harvest': ("verified", "simulation"),
    'fewer-predators-at-longer-handling': ("verified", "simulation"),
    'higher-at-longer-handling': ("verified", "simulation"),
}

finish()
