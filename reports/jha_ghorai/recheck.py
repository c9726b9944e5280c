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


K, a, alpha, beta, delta, gamma, h_1, h_2, x, x_star, y, y_star, = sp.symbols("K a alpha beta delta gamma h_1 h_2 x x_star y y_star,")

MODELS = [
    {x: alpha*x*(1 - x/K) - beta*x*y, y: delta*x*y - gamma*y},
    {x: alpha*x*(1 - x/K) - beta*x*y/(a + x), y: delta*x*y/(a + x) - gamma*y},
    {x: alpha*x*(1 - x/K) - beta*x*y/(a + x) - h_1, y: delta*x*y/(a + x) - gamma*y},
    {x: alpha*x*(1 - x/K) - beta*x*y/(a + x), y: delta*x*y/(a + x) - gamma*y - h_2},
    {x: R(-3, 100)*x*y + R(9, 5)*x*(1 + R(-1, 20)*x), y: R(1, 20)*x*y + R(-3, 10)*y},
    {x: R(-3, 5)*x*y*1/(x + 9) + R(9, 5)*x*(1 + R(-1, 10)*x), y: R(9, 10)*x*y*1/(x + 9) + R(-1, 10)*y},
    {x: R(-3, 5)*x*y*1/(x + 8) + R(9, 5)*x*(1 + R(-1, 10)*x), y: R(9, 10)*x*y*1/(x + 8) + R(-1, 10)*y},
]

check('I-origin', "verified", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: 0, y: 0})
check('I-origin', "verified", 0,
      lambda at: Eq(at.rate(y), 0),
      point={x: 0, y: 0})
check('I-prey-only', "verified", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: K, y: 0})
check('I-prey-only', "verified", 0,
      lambda at: Eq(at.rate(y), 0),
      point={x: K, y: 0})
check('I-interior', "verified", 0,
      lambda at: Eq(at.rate(x), 0),
      point={x: gamma/delta, y: alpha*(1 - gamma/(K*delta))/beta})
check('I-interior', "verified", 0,
      lambda at: Eq(at.rate(y), 0),
      point={x: gamma/delta, y: alpha*(1 - gamma/(K*delta))/beta})
check('II-origin', "verified", 1,
      lambda at: Eq(at.rate(x), 0),
      point={x: 0, y: 0})
check('II-origin', "verified", 1,
      lambda at: Eq(at.rate(y), 0),
      point={x: 0, y: 0})
check('II-prey-only', "verified", 1,
      lambda at: Eq(at.rate(x), 0),
      point={x: K, y: 0})
check('II-prey-only', "verified", 1,
      lambda at: Eq(at.rate(y), 0),
      point={x: K, y: 0})
check('II-interior', "verified", 1,
      lambda at: Eq(at.rate(x), 0),
      point={x: a*gamma/(delta - gamma), y: alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta})
check('II-interior', "verified", 1,
      lambda at: Eq(at.rate(y), 0),
      point={x: a*gamma/(delta - gamma), y: alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta})
check('III-prey-only', "refuted", 2,
      lambda at: Eq(at.rate(x), 0),
      point={x: R(1, 2)*K + R(1, 2)*sp.Pow(K**2*alpha**2 - 4*K*alpha*h_1, R(1, 2)), y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(R(1, 2)*K + R(1, 2)*sp.Pow(K**2*alpha**2 - 4*K*alpha*h_1, R(1, 2)), 0)],
      witness={K: 1, a: 1, alpha: 4, beta: 1, delta: 1, gamma: 1, h_1: R(3, 4)})
check('III-one-prey-only', "refuted", 2,
      lambda at: Ne(at.count(x_star, 0), 2),
      given=[sp.true],
      witness={K: 2, a: 1, alpha: 3, beta: 1, delta: 1, gamma: 2, h_1: 1})
check('III-interior', "verified", 2,
      lambda at: Eq(at.rate(x), 0),
      point={x: a*gamma/(delta - gamma), y: alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)})
check('III-interior', "verified", 2,
      lambda at: Eq(at.rate(y), 0),
      point={x: a*gamma/(delta - gamma), y: alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)})
check('IV-predator', "verified", 3,
      lambda at: Eq(alpha*(1 - x/K)*(a + x)/beta, y),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-quadratic', "verified", 3,
      lambda at: Eq(-a*gamma + x*(delta - gamma + a*gamma/K) - beta*h_2/alpha - x**2*(delta - gamma)/K, 0),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-two-roots', "refuted", 3,
      lambda at: Ge(4*K*(a*alpha*gamma + beta*h_2)/(alpha*(-delta + gamma)) + (K*delta - K*gamma + a*gamma)**2/(-delta + gamma)**2, 0),
      given=[Ge(x, 0), Ge(y, 0), Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_2, 0), Gt(delta, gamma), Ne((-delta + gamma)/K, 0)],
      witness={K: 1, a: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, h_2: 1, x: 1, y: 1})
check('I-jacobian', "verified", 0,
      lambda at: Eq(alpha*(1 - 2*x/K) - beta*y, at.J[0, 0]))
check('I-jacobian', "verified", 0,
      lambda at: Eq(-beta*x, at.J[0, 1]))
check('I-jacobian', "verified", 0,
      lambda at: Eq(delta*y, at.J[1, 0]))
check('I-jacobian', "verified", 0,
      lambda at: Eq(delta*x - gamma, at.J[1, 1]))
check('I-origin-polynomial', "verified", 0,
      lambda at: Eq(1, at.c[0]),
      point={x: 0, y: 0},
      equilibrium=True)
check('I-origin-polynomial', "verified", 0,
      lambda at: Eq(-alpha + gamma, at.c[1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('I-origin-polynomial', "verified", 0,
      lambda at: Eq(-alpha*gamma, at.c[2]),
      point={x: 0, y: 0},
      equilibrium=True)
check('I-origin-eigenvalues', "verified", 0,
      lambda at: Eq(-alpha + gamma, at.c[1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('I-origin-eigenvalues', "verified", 0,
      lambda at: Eq(-alpha*gamma, at.c[2]),
      point={x: 0, y: 0},
      equilibrium=True)
check('I-prey-only-jacobian', "verified", 0,
      lambda at: Eq(-alpha, at.J[0, 0]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-jacobian', "verified", 0,
      lambda at: Eq(-K*beta, at.J[0, 1]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-jacobian', "verified", 0,
      lambda at: Eq(0, at.J[1, 0]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-jacobian', "verified", 0,
      lambda at: Eq(K*delta - gamma, at.J[1, 1]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-polynomial', "verified", 0,
      lambda at: Eq(1, at.c[0]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-polynomial', "verified", 0,
      lambda at: Eq(-K*delta + alpha + gamma, at.c[1]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-polynomial', "verified", 0,
      lambda at: Eq(alpha*(-K*delta + gamma), at.c[2]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-eigenvalues', "verified", 0,
      lambda at: Eq(-K*delta + alpha + gamma, at.c[1]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-prey-only-eigenvalues', "verified", 0,
      lambda at: Eq(-alpha*(K*delta - gamma), at.c[2]),
      point={x: K, y: 0},
      equilibrium=True)
check('I-eigenvalue-positive', "refuted", 0,
      lambda at: Gt(K*delta - gamma, 0),
      given=[Ge(x, 0), Ge(y, 0), Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Lt(K, gamma/delta)],
      witness={K: R(1, 2), alpha: 1, beta: 1, delta: 1, gamma: 1, x: 1, y: 1})
check('I-interior-jacobian-first-form', "refuted", 0,
      lambda at: Eq(alpha*(1 - x/K) - beta*y - x/K, at.J[0, 0]),
      point={x: gamma/delta, y: y_star},
      given=[Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(y_star, 0), Gt(gamma/delta, 0), Eq(y_star, alpha*(1 - gamma/(K*delta))/beta), Eq(alpha*gamma*(1 - gamma/(K*delta))/delta - beta*gamma*y_star/delta, 0)],
      witness={K: 1, alpha: 2, beta: 1, delta: 2, gamma: 1, y_star: 1},
      equilibrium=True)
check('I-interior-relations', "verified", 0,
      lambda at: sp.And(Eq(delta*x - gamma, 0), Eq(alpha*(1 - x/K) - beta*y, 0)),
      point={x: gamma/delta, y: y_star},
      given=[Eq(y_star, alpha*(1 - gamma/(K*delta))/beta), Eq(alpha*gamma*(1 - gamma/(K*delta))/delta - beta*gamma*y_star/delta, 0)],
      solve_for=[y_star],
      equilibrium=True)
check('I-interior-jacobian', "refuted", 0,
      lambda at: Eq(-x/K, at.J[0, 0]),
      point={x: gamma/delta, y: y_star},
      given=[Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(y_star, 0), Gt(gamma/delta, 0), Eq(y_star, alpha*(1 - gamma/(K*delta))/beta), Eq(alpha*gamma*(1 - gamma/(K*delta))/delta - beta*gamma*y_star/delta, 0)],
      witness={K: 1, alpha: 2, beta: 1, delta: 2, gamma: 1, y_star: 1},
      equilibrium=True)
check('I-interior-polynomial', "refuted", 0,
      lambda at: Eq(x/K, at.c[1]),
      point={x: gamma/delta, y: y_star},
      given=[Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(y_star, 0), Gt(gamma/delta, 0), Eq(y_star, alpha*(1 - gamma/(K*delta))/beta), Eq(alpha*gamma*(1 - gamma/(K*delta))/delta - beta*gamma*y_star/delta, 0)],
      witness={K: 1, alpha: 2, beta: 1, delta: 2, gamma: 1, y_star: 1},
      equilibrium=True)
check('I-two-negative-roots', "refuted", 0,
      lambda at: Ge(at.c[1]**2 - 4*at.c[2], 0),
      point={x: gamma/delta, y: y_star},
      given=[Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(y_star, 0), Gt(gamma/delta, 0), Eq(y_star, alpha*(1 - gamma/(K*delta))/beta), Eq(alpha*gamma*(1 - gamma/(K*delta))/delta - beta*gamma*y_star/delta, 0)],
      witness={K: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, y_star: R(1, 2)},
      equilibrium=True)
check('I-interior-node', "refuted", 0,
      lambda at: at.has('stable node'),
      point={x: gamma/delta, y: y_star},
      given=[Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(y_star, 0), Gt(gamma/delta, 0), Eq(y_star, alpha*(1 - gamma/(K*delta))/beta), Eq(alpha*gamma*(1 - gamma/(K*delta))/delta - beta*gamma*y_star/delta, 0)],
      witness={K: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, y_star: R(1, 2)},
      equilibrium=True)
check('I-prey-only-stable', "refuted", 0,
      lambda at: at.has('sink'),
      point={x: K, y: 0},
      given=[Gt(K, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0)],
      witness={K: 1, alpha: 1, beta: 1, delta: 2, gamma: 1},
      equilibrium=True)
check('II-jacobian', "verified", 1,
      lambda at: Eq(-a*beta*y/(a + x)**2 + alpha*(1 - 2*x/K), at.J[0, 0]))
check('II-jacobian', "verified", 1,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]))
check('II-jacobian', "verified", 1,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]))
check('II-jacobian', "verified", 1,
      lambda at: Eq(delta*x/(a + x) - gamma, at.J[1, 1]))
check('II-origin-jacobian', "verified", 1,
      lambda at: Eq(alpha, at.J[0, 0]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-jacobian', "verified", 1,
      lambda at: Eq(0, at.J[0, 1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-jacobian', "verified", 1,
      lambda at: Eq(0, at.J[1, 0]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-jacobian', "verified", 1,
      lambda at: Eq(-gamma, at.J[1, 1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-polynomial', "verified", 1,
      lambda at: Eq(1, at.c[0]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-polynomial', "verified", 1,
      lambda at: Eq(-alpha + gamma, at.c[1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-polynomial', "verified", 1,
      lambda at: Eq(-alpha*gamma, at.c[2]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-eigenvalues', "verified", 1,
      lambda at: Eq(-alpha + gamma, at.c[1]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-origin-eigenvalues', "verified", 1,
      lambda at: Eq(-alpha*gamma, at.c[2]),
      point={x: 0, y: 0},
      equilibrium=True)
check('II-prey-only-jacobian', "verified", 1,
      lambda at: Eq(-alpha, at.J[0, 0]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-jacobian', "verified", 1,
      lambda at: Eq(-K*beta/(K + a), at.J[0, 1]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-jacobian', "verified", 1,
      lambda at: Eq(0, at.J[1, 0]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-jacobian', "verified", 1,
      lambda at: Eq(K*delta/(K + a) - gamma, at.J[1, 1]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-polynomial', "verified", 1,
      lambda at: Eq(1, at.c[0]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-polynomial', "verified", 1,
      lambda at: Eq((-K*delta + (K + a)*(alpha + gamma))/(K + a), at.c[1]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-polynomial', "verified", 1,
      lambda at: Eq(alpha*(-K*delta + K*gamma + a*gamma)/(K + a), at.c[2]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-eigenvalues', "verified", 1,
      lambda at: Eq(-K*delta/(K + a) + alpha + gamma, at.c[1]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-eigenvalues', "verified", 1,
      lambda at: Eq(-alpha*(K*delta/(K + a) - gamma), at.c[2]),
      point={x: K, y: 0},
      equilibrium=True)
check('II-prey-only-stable', "refuted", 1,
      lambda at: at.has('sink'),
      point={x: K, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0)],
      witness={K: 1, a: 1, alpha: 1, beta: 1, delta: 2, gamma: R(1, 2)},
      equilibrium=True)
check('II-interior-jacobian-first-form', "refuted", 1,
      lambda at: Eq(a*delta*y/(a + x), at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, x_star: 1, y_star: 1},
      equilibrium=True)
check('II-interior-jacobian', "refuted", 1,
      lambda at: Eq(a*delta*y/(a + x), at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, x_star: 1, y_star: 1},
      equilibrium=True)
check('II-interior-polynomial', "refuted", 1,
      lambda at: Eq(a*beta*delta*x*y/(a + x)**2, at.c[2]),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, x_star: 1, y_star: 1},
      equilibrium=True)
check('II-two-negative-roots', "refuted", 1,
      lambda at: Ge(at.c[1]**2 - 4*at.c[2], 0),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0), Gt(alpha/K, beta*y_star/(a + x_star)**2)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, x_star: 1, y_star: 1},
      equilibrium=True)
check('II-interior-node', "refuted", 1,
      lambda at: at.has('node'),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0), Gt(alpha/K, beta*y_star/(a + x_star)**2)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 2, gamma: 1, x_star: 1, y_star: 1},
      equilibrium=True)
check('III-jacobian', "verified", 2,
      lambda at: Eq(-a*beta*y/(a + x)**2 + alpha*(1 - 2*x/K), at.J[0, 0]))
check('III-jacobian', "verified", 2,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]))
check('III-jacobian', "verified", 2,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]))
check('III-jacobian', "verified", 2,
      lambda at: Eq(delta*x/(a + x) - gamma, at.J[1, 1]))
check('III-prey-only-jacobian-first-form', "verified", 2,
      lambda at: Eq(alpha*(1 - 2*x/K), at.J[0, 0]),
      point={x: x_star, y: 0},
      given=[Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      solve_for=[h_1],
      equilibrium=True)
check('III-prey-only-jacobian-first-form', "verified", 2,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]),
      point={x: x_star, y: 0},
      given=[Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      solve_for=[h_1],
      equilibrium=True)
check('III-prey-only-jacobian-first-form', "verified", 2,
      lambda at: Eq(0, at.J[1, 0]),
      point={x: x_star, y: 0},
      given=[Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      solve_for=[h_1],
      equilibrium=True)
check('III-prey-only-jacobian-first-form', "verified", 2,
      lambda at: Eq(delta*x/(a + x) - gamma, at.J[1, 1]),
      point={x: x_star, y: 0},
      given=[Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      solve_for=[h_1],
      equilibrium=True)
check('III-prey-only-jacobian', "refuted", 2,
      lambda at: Eq(0, at.J[1, 1]),
      point={x: x_star, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, h_1: R(1, 2), x_star: 1},
      equilibrium=True)
check('III-prey-only-polynomial', "refuted", 2,
      lambda at: Eq((K*h_1 - alpha*x**2)/(K*x), at.c[1]),
      point={x: x_star, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, h_1: R(1, 2), x_star: 1},
      equilibrium=True)
check('III-prey-only-polynomial', "refuted", 2,
      lambda at: Eq(0, at.c[2]),
      point={x: x_star, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, h_1: R(3, 8), x_star: R(1, 2)},
      equilibrium=True)
check('III-prey-only-eigenvalues', "refuted", 2,
      lambda at: Eq(h_1/x_star - alpha*x_star/K, at.c[1]),
      point={x: x_star, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, h_1: R(1, 2), x_star: 1},
      equilibrium=True)
check('III-prey-only-eigenvalues', "refuted", 2,
      lambda at: Eq(0, at.c[2]),
      point={x: x_star, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      witness={K: 2, a: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, h_1: R(3, 8), x_star: R(1, 2)},
      equilibrium=True)
check('III-prey-only-unstable', "refuted", 2,
      lambda at: at.has('growing'),
      point={x: x_star, y: 0},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Eq(alpha*x_star*(1 - x_star/K) - h_1, 0)],
      witness={K: 3, a: 1, alpha: 1, beta: 1, delta: 1, gamma: 1, h_1: R(2, 3), x_star: 2},
      equilibrium=True)
check('III-interior-jacobian-first-form', "verified", 2,
      lambda at: Eq(-a*beta*y/(a + x)**2 + alpha*(1 - 2*x/K), at.J[0, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian-first-form', "verified", 2,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian-first-form', "verified", 2,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian-first-form', "verified", 2,
      lambda at: Eq(delta*x/(a + x) - gamma, at.J[1, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian', "verified", 2,
      lambda at: Eq(beta*x*y/(a + x)**2 + h_1/x - alpha*x/K, at.J[0, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian', "verified", 2,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian', "verified", 2,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-jacobian', "verified", 2,
      lambda at: Eq(0, at.J[1, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-polynomial', "verified", 2,
      lambda at: Eq(1, at.c[0]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-polynomial', "verified", 2,
      lambda at: Eq((-K*beta*x**2*y + (a + x)**2*(-K*h_1 + alpha*x**2))/(K*x*(a + x)**2), at.c[1]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-interior-polynomial', "verified", 2,
      lambda at: Eq(a*beta*delta*x*y/(a + x)**3, at.c[2]),
      point={x: x_star, y: y_star},
      given=[Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('III-two-negative-roots', "refuted", 2,
      lambda at: Ge(at.c[1]**2 - 4*at.c[2], 0),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0), Gt(alpha*x_star/K, beta*x_star*y_star/(a + x_star)**2 + h_1/x_star)],
      witness={K: 4, a: 1, alpha: 4, beta: 1, delta: R(3, 2), gamma: 1, h_1: 2, x_star: 2, y_star: 3},
      equilibrium=True)
check('III-interior-node', "refuted", 2,
      lambda at: at.has('node'),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_1, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(x_star, a*gamma/(delta - gamma)), Eq(y_star, alpha*(1 - a*gamma/(K*(delta - gamma)))*(a*gamma/(delta - gamma) + a)/beta - h_1*(delta - gamma)*(a*gamma/(delta - gamma) + a)/(a*beta*gamma)), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star) - h_1, 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star, 0), Gt(alpha*x_star/K, beta*x_star*y_star/(a + x_star)**2 + h_1/x_star)],
      witness={K: 4, a: 1, alpha: 4, beta: 1, delta: R(3, 2), gamma: 1, h_1: 2, x_star: 2, y_star: 3},
      equilibrium=True)
check('IV-jacobian', "verified", 3,
      lambda at: Eq(-a*beta*y/(a + x)**2 + alpha*(1 - 2*x/K), at.J[0, 0]))
check('IV-jacobian', "verified", 3,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]))
check('IV-jacobian', "verified", 3,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]))
check('IV-jacobian', "verified", 3,
      lambda at: Eq(delta*x/(a + x) - gamma, at.J[1, 1]))
check('IV-interior-jacobian-first-form', "verified", 3,
      lambda at: Eq(-a*beta*y/(a + x)**2 + alpha*(1 - 2*x/K), at.J[0, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian-first-form', "verified", 3,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian-first-form', "verified", 3,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian-first-form', "verified", 3,
      lambda at: Eq(delta*x/(a + x) - gamma, at.J[1, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian', "verified", 3,
      lambda at: Eq(beta*x*y/(a + x)**2 - alpha*x/K, at.J[0, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian', "verified", 3,
      lambda at: Eq(-beta*x/(a + x), at.J[0, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian', "verified", 3,
      lambda at: Eq(a*delta*y/(a + x)**2, at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-jacobian', "verified", 3,
      lambda at: Eq(h_2/y, at.J[1, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-polynomial', "verified", 3,
      lambda at: Eq(1, at.c[0]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-polynomial', "verified", 3,
      lambda at: Eq((-K*beta*x*y**2 + (a + x)**2*(-K*h_2 + alpha*x*y))/(K*y*(a + x)**2), at.c[1]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-interior-polynomial', "verified", 3,
      lambda at: Eq(x*(K*beta*y*(a*delta*y + a*h_2 + h_2*x) - alpha*h_2*(a + x)**3)/(K*y*(a + x)**3), at.c[2]),
      point={x: x_star, y: y_star},
      given=[Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0)],
      solve_for=[y_star, delta],
      equilibrium=True)
check('IV-eigenvalue-sign-changes', "refuted", 3,
      lambda at: Gt(at.c[2], 0),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_2, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0), Gt(alpha*x_star/K, beta*x_star*y_star/(a + x_star)**2 + h_2/y_star)],
      witness={K: 4, a: 1, alpha: 2, beta: R(1, 2), delta: R(5, 3), gamma: 1, h_2: 1, x_star: 3, y_star: 4},
      equilibrium=True)
check('IV-two-negative-roots', "refuted", 3,
      lambda at: sp.And(Gt(at.c[2], 0), Ge(at.c[1]**2 - 4*at.c[2], 0)),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_2, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0), Gt(alpha*x_star/K, beta*x_star*y_star/(a + x_star)**2 + h_2/y_star)],
      witness={K: 4, a: 1, alpha: 2, beta: R(1, 2), delta: R(5, 3), gamma: 1, h_2: 1, x_star: 3, y_star: 4},
      equilibrium=True)
check('IV-interior-node', "refuted", 3,
      lambda at: at.has('node'),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_2, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0), Gt(alpha*x_star/K, beta*x_star*y_star/(a + x_star)**2 + h_2/y_star)],
      witness={K: 2, a: 1, alpha: 3, beta: 1, delta: R(8, 3), gamma: 1, h_2: 1, x_star: 1, y_star: 3},
      equilibrium=True)
check('IV-interior-stable', "refuted", 3,
      lambda at: at.has('sink'),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_2, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0), Gt(alpha*x_star/K, beta*x_star*y_star/(a + x_star)**2 + h_2/y_star)],
      witness={K: R(9, 4), a: 1, alpha: 2, beta: R(1, 3), delta: R(9, 4), gamma: 1, h_2: 1, x_star: 2, y_star: 2},
      equilibrium=True)
check('IV-threshold-form', "refuted", 3,
      lambda at: at.has('sink'),
      point={x: x_star, y: y_star},
      given=[Gt(K, 0), Gt(a, 0), Gt(alpha, 0), Gt(beta, 0), Gt(delta, 0), Gt(gamma, 0), Gt(h_2, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(alpha*x_star*(1 - x_star/K) - beta*x_star*y_star/(a + x_star), 0), Eq(delta*x_star*y_star/(a + x_star) - gamma*y_star - h_2, 0), Gt(a, -x_star + sp.Pow(beta*x_star*y_star/(-h_2/y_star + alpha*x_star/K), R(1, 2)))],
      witness={K: R(25, 4), a: 1, alpha: 5, beta: R(1369, 4), delta: R(217, 90), gamma: R(1, 4), h_2: R(1511, 34225), x_star: 4, y_star: R(36, 1369)},
      equilibrium=True)
check('I-example-node', "refuted", 4,
      lambda at: at.has('stable node'),
      point={x: 6, y: 42},
      witness={},
      equilibrium=True)
check('II-threshold-at-9', "refuted", 5,
      lambda at: sp.And(Le(x + R(-1, 3)*sp.Pow(30, R(1, 2))*sp.Pow(y, R(1, 2)) + R(881, 100), R(1, 100)), Le(-x + R(1, 3)*sp.Pow(30, R(1, 2))*sp.Pow(y, R(1, 2)) + R(-881, 100), R(1, 100))),
      point={x: R(9, 8), y: R(17253, 640)},
      witness={},
      equilibrium=True)
check('II-stable-at-9', "verified", 5,
      lambda at: at.has('sink'),
      point={x: R(9, 8), y: R(17253, 640)},
      witness={},
      equilibrium=True)
check('II-threshold-at-8', "refuted", 6,
      lambda at: sp.And(Le(x + R(-1, 3)*sp.Pow(30, R(1, 2))*sp.Pow(y, R(1, 2)) + R(443, 50), R(1, 100)), Le(-x + R(1, 3)*sp.Pow(30, R(1, 2))*sp.Pow(y, R(1, 2)) + R(-443, 50), R(1, 100))),
      point={x: 1, y: R(243, 10)},
      witness={},
      equilibrium=True)
check('II-condition-fails-at-8', "verified", 6,
      lambda at: Le(8, -x + R(1, 3)*sp.Pow(30, R(1, 2))*sp.Pow(y, R(1, 2))),
      point={x: 1, y: R(243, 10)},
      witness={},
      equilibrium=True)

UNCONFIRMED = {
    'II-prey-positive': ("verified", "the engine's sign rules"),
    'III-interior-positive': ("verified", "the engine's sign rules"),
    'IV-sign-changes': ("verified", "the engine's own derivation"),
    'IV-no-negative-sign-changes': ("verified", "the engine's own derivation"),
    'I-origin-saddle': ("verified", "the engine's sign rules"),
    'I-eigenvalue-negative': ("verified", "the engine's sign rules"),
    'I-prey-only-node': ("verified", "the engine's sign rules"),
    'I-sign-changes': ("verified", "the engine's own derivation"),
    'I-interior-stable': ("verified", "the engine's sign rules"),
    'II-origin-unstable': ("verified", "the engine's sign rules"),
    'II-prey-only-node': ("verified", "the engine's sign rules"),
    'II-sign-changes': ("verified", "the engine's own derivation"),
    'II-condition-A': ("verified", "the engine's sign rules"),
    'III-sign-changes': ("verified", "the engine's own derivation"),
    'III-interior-stable': ("verified", "the engine's sign rules"),
    'II-threshold-form': ("verified", "the engine's sign rules"),
    'III-threshold-form': ("verified", "the engine's sign rules"),
    'I-example-converges': ("verified", "simulation"),
    'II-converges-at-9': ("verified", "simulation"),
    'II-periodic-at-8': ("refuted", "the engine's own derivation"),
    'III-example-converges': ("refuted", "the engine's own derivation"),
    'IV-example-converges': ("refuted", "the engine's own derivation"),
}

finish()
