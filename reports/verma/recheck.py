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


K, P, X, Y, Z, a, alpha, b, beta, c, d, e, gamma, k, q_1, q_2, r, varepsilon_1, varepsilon_2, x, x_star, y, y_star, z, z_star, = sp.symbols("K P X Y Z a alpha b beta c d e gamma k q_1 q_2 r varepsilon_1 varepsilon_2 x x_star y y_star z z_star,")

MODELS = [
    {X: -P*X*Y - X*q_1*varepsilon_1 + X*r*(1 - X/K), Y: P*X*Y - Y*Z*gamma/(Y*beta*gamma + Z), Z: Y*Z*e*gamma/(Y*beta*gamma + Z) - Z*d - Z*q_2*varepsilon_2},
    {x: -k*x*y - q_1*varepsilon_1*x + x*(1 - x), y: -b*y*z/(y + z) + k*x*y, z: c*y*z/(y + z) - z*(a + q_2*varepsilon_2)},
]

check('rescaling', "refuted", 0,
      lambda at: Eq(at.rate(X/K)/r, -P*X*Y/(K*r) - X*q_1*varepsilon_1/K + X*(1 - X/K)/K),
      given=[Gt(X, 0), Gt(Y, 0), Gt(Z, 0), Gt(K, 0), Gt(P, 0), Gt(beta, 0), Gt(d, 0), Gt(e, 0), Gt(gamma, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(r, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0)],
      witness={K: 1, P: 1, X: 1, Y: 1, Z: 1, beta: 1, d: 1, e: 1, gamma: 1, q_1: 1, q_2: 1, r: 2, varepsilon_1: 1, varepsilon_2: 1})
check('rescaling', "refuted", 0,
      lambda at: Eq(at.rate(Z/(K*beta*gamma))/r, -Z*(d/r + q_2*varepsilon_2)/(K*beta*gamma) + Y*Z*e/(K**2*beta**2*gamma*r*(Y/K + Z/(K*beta*gamma)))),
      given=[Gt(X, 0), Gt(Y, 0), Gt(Z, 0), Gt(K, 0), Gt(P, 0), Gt(beta, 0), Gt(d, 0), Gt(e, 0), Gt(gamma, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(r, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0)],
      witness={K: 1, P: 1, X: 1, Y: 1, Z: 1, beta: 1, d: 1, e: 1, gamma: 1, q_1: 1, q_2: 1, r: 2, varepsilon_1: 1, varepsilon_2: 1})
check('proof-derivative', "verified", 1,
      lambda at: Eq(alpha*y - x**2 + x*(alpha - q_1*varepsilon_1 + 1) - y*z*(b - c)/(y + z) - z*(a - alpha + q_2*varepsilon_2), alpha*(x + y + z) + at.rate(x + y + z)))
check('proof-first-bound', "refuted", 1,
      lambda at: Le(alpha*(x + y + z) + at.rate(x + y + z), -x**2 - x*(2*alpha - q_1*varepsilon_1 + 1)),
      given=[Ge(x, 0), Ge(y, 0), Ge(z, 0), Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(alpha, 0), Le(y, x), Gt(b, c), Lt(alpha, a)],
      witness={a: 3, alpha: 1, b: 2, c: 1, k: 1, q_1: 1, q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x: 1, y: 1, z: 1})
check('proof-square', "refuted", 1,
      lambda at: Eq((alpha + R(-1, 2)*q_1*varepsilon_1 + x + R(1, 2))**2, x**2 + x*(2*alpha - q_1*varepsilon_1 + 1) + R(1, 2)*(2*alpha - q_1*varepsilon_1 + 1)**2),
      given=[Ge(x, 0), Ge(y, 0), Ge(z, 0), Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(alpha, 0)],
      witness={a: 1, alpha: 1, b: 1, c: 1, k: 1, q_1: 1, q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x: 1, y: 1, z: 1})
check('proof-second-bound', "refuted", 1,
      lambda at: Le(alpha*(x + y + z) + at.rate(x + y + z), R(1, 2)*(2*alpha - q_1*varepsilon_1 + 1)**2 - (alpha + R(-1, 2)*q_1*varepsilon_1 + x + R(1, 2))**2),
      given=[Ge(x, 0), Ge(y, 0), Ge(z, 0), Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(alpha, 0), Le(y, x), Gt(b, c), Lt(alpha, a)],
      witness={a: 3, alpha: 2, b: 2, c: 1, k: 1, q_1: 1, q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x: 1, y: 1, z: 1})
check('proof-constant', "refuted", 1,
      lambda at: Eq(R(1, 2)*(2*alpha - q_1*varepsilon_1 + 1)**2, (alpha + R(-1, 2)*q_1*varepsilon_1 + R(1, 2))**2),
      given=[Ge(x, 0), Ge(y, 0), Ge(z, 0), Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(alpha, 0)],
      witness={a: 1, alpha: 1, b: 1, c: 1, k: 1, q_1: 1, q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x: 1, y: 1, z: 1})
check('proof-last-bound', "refuted", 1,
      lambda at: Le(alpha*(x + y + z) + at.rate(x + y + z), R(1, 2)*(2*alpha - q_1*varepsilon_1 + 1)**2),
      given=[Ge(x, 0), Ge(y, 0), Ge(z, 0), Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(alpha, 0), Gt(b, c), Lt(alpha, a)],
      witness={a: 4, alpha: 1, b: 3, c: 1, k: 1, q_1: R(1, 3), q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x: 1, y: 4, z: 0})
check('interior-equations', "verified", 1,
      lambda at: sp.And(Eq(-b*z/(y + z) + k*x, 0), Eq(-k*y - q_1*varepsilon_1 - x + 1, 0), Eq(-a + c*y/(y + z) - q_2*varepsilon_2, 0)),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('interior-balance', "verified", 1,
      lambda at: sp.And(Eq(k*x*y, b*y*z/(y + z)), Eq(x*(-q_1*varepsilon_1 - x + 1), k*x*y), Eq(y*z/(y + z), z*(a + q_2*varepsilon_2)/c)),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('E2', "verified", 1,
      lambda at: Eq(at.rate(x), 0),
      point={x: b/k - b*(a + q_2*varepsilon_2)/(c*k), y: (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k, z: (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k})
check('E2', "verified", 1,
      lambda at: Eq(at.rate(y), 0),
      point={x: b/k - b*(a + q_2*varepsilon_2)/(c*k), y: (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k, z: (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k})
check('E2', "verified", 1,
      lambda at: Eq(at.rate(z), 0),
      point={x: b/k - b*(a + q_2*varepsilon_2)/(c*k), y: (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k, z: (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k})
check('jacobian', "verified", 1,
      lambda at: Eq(-k*y - q_1*varepsilon_1 - 2*x + 1, at.J[0, 0]))
check('jacobian', "verified", 1,
      lambda at: Eq(-k*x, at.J[0, 1]))
check('jacobian', "verified", 1,
      lambda at: Eq(0, at.J[0, 2]))
check('jacobian', "verified", 1,
      lambda at: Eq(k*y, at.J[1, 0]))
check('jacobian', "verified", 1,
      lambda at: Eq(-b*z**2/(y + z)**2 + k*x, at.J[1, 1]))
check('jacobian', "verified", 1,
      lambda at: Eq(-b*y**2/(y + z)**2, at.J[1, 2]))
check('jacobian', "verified", 1,
      lambda at: Eq(0, at.J[2, 0]))
check('jacobian', "verified", 1,
      lambda at: Eq(c*z**2/(y + z)**2, at.J[2, 1]))
check('jacobian', "verified", 1,
      lambda at: Eq(-a + c*y**2/(y + z)**2 - q_2*varepsilon_2, at.J[2, 2]))
check('J2', "refuted", 1,
      lambda at: Eq(c*(-q_1*varepsilon_1 + 1 - (a + q_2*varepsilon_2)/c)**2, at.J[2, 1]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(x_star, 0), Gt(y_star, 0), Gt(z_star, 0), Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      witness={a: 1, b: R(3, 5), c: 6, k: 1, q_1: R(1, 10), q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x_star: R(2, 5), y_star: R(1, 2), z_star: 1},
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(-x, at.J[0, 0]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(-k*x, at.J[0, 1]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(0, at.J[0, 2]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(-q_1*varepsilon_1 - x + 1, at.J[1, 0]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(k*x*(a + q_2*varepsilon_2)/c, at.J[1, 1]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(-b*(a + q_2*varepsilon_2)**2/c**2, at.J[1, 2]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(0, at.J[2, 0]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(c*k**2*x**2/b**2, at.J[2, 1]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-in-determinant', "verified", 1,
      lambda at: Eq(-k*x*(a + q_2*varepsilon_2)/b, at.J[2, 2]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('J2-polynomial', "refuted", 1,
      lambda at: Eq(x*(-b*c + k*(a + q_2*varepsilon_2)*(b - c))/(b*c), at.c[1]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(x_star, 0), Gt(y_star, 0), Gt(z_star, 0), Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      witness={a: 1, b: R(3, 5), c: 6, k: 1, q_1: R(1, 10), q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x_star: R(2, 5), y_star: R(1, 2), z_star: 1},
      equilibrium=True)
check('A', "verified", 1,
      lambda at: Eq(x - k*x*(a + q_2*varepsilon_2)/c + k*x*(a + q_2*varepsilon_2)/b, at.c[1]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('A-by-entries', "verified", 1,
      lambda at: Eq(at.J[0, 0] + at.J[1, 1] + at.J[2, 2], -x + k*x*(a + q_2*varepsilon_2)/c - k*x*(a + q_2*varepsilon_2)/b),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('A-positive', "refuted", 1,
      lambda at: Gt(x - k*x*(a + q_2*varepsilon_2)/c + k*x*(a + q_2*varepsilon_2)/b, 0),
      point={x: x_star, y: y_star, z: z_star},
      given=[Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(x_star, 0), Gt(y_star, 0), Gt(z_star, 0), Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0), Gt(c, a + q_2*varepsilon_2)],
      witness={a: 1, b: R(153, 16), c: R(51, 25), k: R(3, 2), q_1: R(1, 8), q_2: 1, varepsilon_1: 1, varepsilon_2: 1, x_star: R(1, 8), y_star: R(1, 2), z_star: R(1, 100)},
      equilibrium=True)
check('B-by-entries', "verified", 1,
      lambda at: Eq(at.J[0, 0]*at.J[1, 1] + at.J[0, 0]*at.J[2, 2] - at.J[0, 1]*at.J[1, 0] + at.J[1, 1]*at.J[2, 2] - at.J[1, 2]*at.J[2, 1], at.c[2]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('B', "verified", 1,
      lambda at: Eq(k*x*(-q_1*varepsilon_1 - x + 1) - k*x**2*(a + q_2*varepsilon_2)/c + k*x**2*(a + q_2*varepsilon_2)/b, at.c[2]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('C-by-entries', "verified", 1,
      lambda at: Eq(-at.J[0, 0]*at.J[1, 1]*at.J[2, 2] + at.J[0, 0]*at.J[1, 2]*at.J[2, 1] + at.J[0, 1]*at.J[1, 0]*at.J[2, 2], at.c[3]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('C', "verified", 1,
      lambda at: Eq(k**2*x**2*(a + q_2*varepsilon_2)*(-q_1*varepsilon_1 - x + 1)/b, at.c[3]),
      point={x: x_star, y: y_star, z: z_star},
      given=[Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0)],
      solve_for=[b, c, x_star],
      equilibrium=True)
check('AB-exceeds-C', "refuted", 1,
      lambda at: Gt((x - k*x*(a + q_2*varepsilon_2)/c + k*x*(a + q_2*varepsilon_2)/b)*(k*x*(-q_1*varepsilon_1 - x + 1) - k*x**2*(a + q_2*varepsilon_2)/c + k*x**2*(a + q_2*varepsilon_2)/b) - k**2*x**2*(a + q_2*varepsilon_2)*(-q_1*varepsilon_1 - x + 1)/b, 0),
      point={x: x_star, y: y_star, z: z_star},
      given=[Gt(a, 0), Gt(b, 0), Gt(c, 0), Gt(k, 0), Gt(q_1, 0), Gt(q_2, 0), Gt(varepsilon_1, 0), Gt(varepsilon_2, 0), Gt(x_star, 0), Gt(y_star, 0), Gt(z_star, 0), Eq(x_star, b/k - b*(a + q_2*varepsilon_2)/(c*k)), Eq(y_star, (-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(z_star, (c/(a + q_2*varepsilon_2) - 1)*(-b/k + b*(a + q_2*varepsilon_2)/(c*k) - q_1*varepsilon_1 + 1)/k), Eq(-k*x_star*y_star - q_1*varepsilon_1*x_star + x_star*(1 - x_star), 0), Eq(-b*y_star*z_star/(y_star + z_star) + k*x_star*y_star, 0), Eq(c*y_star*z_star/(y_star + z_star) - z_star*(a + q_2*varepsilon_2), 0), Gt(k*x_star**2*(a + q_2*varepsilon_2)*(1/c - 1/b)**2 + (k*x_star*(-q_1*varepsilon_1 + 1 - k*(a + q_2*varepsilon_2)/c) + x_star**2*(a + q_2*varepsilon_2)/b)*(-q_1*varepsilon_1 - x_star + 1), x_star**2*(a + q_2*varepsilon_2)/c)],
      witness={a: R(1, 4), b: R(51, 4), c: R(119, 200), k: 1, q_1: 1, q_2: 1, varepsilon_1: R(1, 4), varepsilon_2: R(1, 3), x_star: R(1, 4), y_star: R(1, 2), z_star: R(1, 100)},
      equilibrium=True)

UNCONFIRMED = {
    'proof-last-bound-where-comparable': ("verified", "Z3 (z3/proof-last-bound-where-comparable-1.smt2)"),
    'proof-limit': ("refuted", "the engine's own derivation"),
    'E0': ("verified", "the engine's own derivation"),
    'E1': ("verified", "the engine's own derivation"),
    'no-others': ("refuted", "the engine's own derivation"),
    'E2-exists': ("verified", "the engine's sign rules"),
    'J0': ("refuted", "the engine's own derivation"),
    'J0-polynomial': ("refuted", "the engine's own derivation"),
    'J0-eigenvalues': ("refuted", "the engine's own derivation"),
    'E0-not-stable': ("verified", "the engine's own derivation"),
    'J1': ("refuted", "the engine's own derivation"),
    'J1-polynomial': ("refuted", "the engine's own derivation"),
    'J1-eigenvalues': ("refuted", "the engine's own derivation"),
    'E1-not-stable': ("verified", "the engine's own derivation"),
    'C-positive': ("verified", "the engine's sign rules"),
    'routh-hurwitz': ("verified", "the engine's sign rules"),
}

finish()
