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


K, a, b, c, e, h, p, r, s, u, v, w, x, x_star, y, y_c, y_star, = sp.symbols("K a b c e h p r s u v w x x_star y y_c y_star,")

MODELS = [
    {x: r*x*(1 - x/K) - s*x*y/(a*s*x + 1), y: -c*y**2 + e*s*x*y/(a*s*x + 1) - p*y},
    {x: -a*x*y/(b*x + 1) + x*(1 - x), y: u*x/(b*x + 1) - v*y - w*y**2},
    {x: -a*x*y/(b*x + 1) + x*(1 - x), y: -h*(y - y_c)/(h + y - y_c) + u*x/(b*x + 1) - v*y - w*y**2},
    {x: R(-1, 2)*x*y*1/(5*x + 1) + x*(1 - x), y: 5*x/(5*x + 1) + R(-3, 10)*y**2 + R(-1, 5)*y - 4*(y + R(-1, 5))/(y + R(19, 5))},
    {x: R(-1, 2)*x*y*1/(5*x + 1) + x*(1 - x), y: 5*x/(5*x + 1) + R(-3, 10)*y**2 + R(-1, 5)*y - 4*(y + R(-3, 2))/(y + R(5, 2))},
    {x: R(-1, 2)*x*y*1/(5*x + 1) + x*(1 - x), y: 5*x/(5*x + 1) + R(-3, 10)*y**2 + R(-1, 5)*y},
]

check('rescaling', "verified", 0,
      lambda at: Eq(at.rate(x/K)/r, x*(1 - x/K)/K - s*x*y/(K*r*(a*s*x + 1))))
check('rescaling', "verified", 0,
      lambda at: Eq(at.rate(e*y/K)/r, -c*e*y**2/(K*r) + e**2*s*x*y/(K*r*(a*s*x + 1)) - e*p*y/(K*r)))
check('adds-harvest', "refuted", 1,
      lambda at: Eq(at.rate(y), u*x*y/(b*x + 1) - v*y - w*y**2),
      given=[Ge(x, 0), Ge(y, 0), Gt(a, 0), Gt(b, 0), Gt(h, 0), Gt(u, 0), Gt(v, 0), Gt(w, 0), Gt(y_c, 0), Lt(y, y_c)],
      witness={a: 1, b: 1, h: 1, u: 1, v: 1, w: 1, x: 1, y: 2, y_c: 3})
check('adds-harvest', "refuted", 2,
      lambda at: Eq(at.rate(y), -h*(y - y_c)/(h + y - y_c) + u*x*y/(b*x + 1) - v*y - w*y**2),
      given=[Ge(x, 0), Ge(y, 0), Gt(a, 0), Gt(b, 0), Gt(h, 0), Gt(u, 0), Gt(v, 0), Gt(w, 0), Gt(y_c, 0), Ge(y, y_c)],
      witness={a: 1, b: 1, h: 1, u: 1, v: 1, w: 1, x: 1, y: 2, y_c: 1})
check('nullcline', "verified", 1,
      lambda at: Eq(at.rate(x), 0),
      given=[Eq(y, (-b*x**3 + x**2*(b - 1) + x)/(a*x))],
      solve_for=[y])
check('nullcline', "verified", 2,
      lambda at: Eq(at.rate(x), 0),
      given=[Eq(y, (-b*x**3 + x**2*(b - 1) + x)/(a*x))],
      solve_for=[y])
check('eliminant', "refuted", 2,
      lambda at: Eq(-a**2*u*x**3*(-b*x**3 + x**2*(b - 1) + x*(a*h - a*y_c + 1)) + (b*x + 1)*(a**2*x**2*(-b*h*x**3 + h*x**2*(b - 1) + x*(-a*h*y_c + h)) + a*x*(-b*x**3 + x**2*(b - 1) + x*(a*h - a*y_c + 1))*(-b*v*x**3 + v*x**2*(b - 1) + v*x) + (-b*x**3 + x**2*(b - 1) + x*(a*h - a*y_c + 1))*(b**2*w*x**6 + b**2*w - 2*b*w*x**5 + 2*b*w + w*x**4 - w*x**3*(2*b**2 + 2*b) + w*x**2*(2*b + 2) + w)), 0),
      point={x: x_star, y: y_star},
      given=[Gt(a, 0), Gt(b, 0), Gt(h, 0), Gt(u, 0), Gt(v, 0), Gt(w, 0), Gt(y_c, 0), Gt(x_star, 0), Gt(y_star, 0), Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      witness={a: 1, b: 1, h: 1, u: R(47, 16), v: 1, w: 1, x_star: R(1, 2), y_c: 1, y_star: R(3, 4)},
      equilibrium=True)
check('E0', "verified", 3,
      lambda at: sp.And(Le(x, 0), Le(-x, 0), Le(y + R(-3211, 20000), R(1, 100000)), Le(R(3211, 20000) - y, R(1, 100000))),
      point={x: 0, y: y_star},
      witness={x_star: 0, y_star: sp.Float("0.1605500458504531253322898836193105793740011690175720961957137484560936", 70)},
      equilibrium=True)
check('E0-below-threshold', "verified", 3,
      lambda at: Lt(y, R(1, 5)),
      point={x: 0, y: y_star},
      witness={x_star: 0, y_star: sp.Float("0.1605500458504531253322898836193105793740011690175720961957137484560936", 70)},
      equilibrium=True)
check('jacobian', "verified", 2,
      lambda at: Eq(-a*y/(b*x + 1)**2 - 2*x + 1, at.J[0, 0]))
check('jacobian', "verified", 2,
      lambda at: Eq(-a*x/(b*x + 1), at.J[0, 1]))
check('jacobian', "verified", 2,
      lambda at: Eq(u/(b*x + 1)**2, at.J[1, 0]))
check('jacobian', "verified", 2,
      lambda at: Eq(-h**2/(h + y - y_c)**2 - v - 2*w*y, at.J[1, 1]))
check('a11-first-form', "verified", 2,
      lambda at: Eq(-a*(-b*x*y + y*(b*x + 1))/(b*x + 1)**2 - 2*x + 1, at.J[0, 0]))
check('interior-jacobian', "verified", 2,
      lambda at: Eq(-a*y/(b*x + 1)**2 - 2*x + 1, at.J[0, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('interior-jacobian', "verified", 2,
      lambda at: Eq(-a*x/(b*x + 1), at.J[0, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('interior-jacobian', "verified", 2,
      lambda at: Eq(u/(b*x + 1)**2, at.J[1, 0]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('interior-jacobian', "verified", 2,
      lambda at: Eq(-h**2/(h + y - y_c)**2 - v - 2*w*y, at.J[1, 1]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('characteristic-equation', "verified", 2,
      lambda at: Eq(1, at.c[0]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('characteristic-equation', "verified", 2,
      lambda at: Eq((y**3*(a + 2*w*(b*x + 1)**2) + y**2*(2*a*(h - y_c) + 4*w*(h - y_c)*(b*x + 1)**2 + (b*x + 1)**2*(v + 2*x - 1)) + y*(h - y_c)*(a*(h - y_c) + 2*w*(h - y_c)*(b*x + 1)**2 + 2*(b*x + 1)**2*(v + 2*x - 1)) + (b*x + 1)**2*(h**2*(v + 2*x) + 2*h*y_c*(-v - 2*x + 1) + y_c**2*(v + 2*x - 1)))/((b*x + 1)**2*(h + y - y_c)**2), at.c[1]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('characteristic-equation', "verified", 2,
      lambda at: Eq((a*b*h**2*v*x*y + 2*a*b*h**2*w*x*y**2 + a*b*h**2*x*y + 2*a*b*h*v*x*y**2 - 2*a*b*h*v*x*y*y_c + 4*a*b*h*w*x*y**3 - 4*a*b*h*w*x*y**2*y_c + a*b*v*x*y**3 - 2*a*b*v*x*y**2*y_c + a*b*v*x*y*y_c**2 + 2*a*b*w*x*y**4 - 4*a*b*w*x*y**3*y_c + 2*a*b*w*x*y**2*y_c**2 + a*h**2*u*x + a*h**2*v*y + 2*a*h**2*w*y**2 + a*h**2*y + 2*a*h*u*x*y - 2*a*h*u*x*y_c + 2*a*h*v*y**2 - 2*a*h*v*y*y_c + 4*a*h*w*y**3 - 4*a*h*w*y**2*y_c + a*u*x*y**2 - 2*a*u*x*y*y_c + a*u*x*y_c**2 + a*v*y**3 - 2*a*v*y**2*y_c + a*v*y*y_c**2 + 2*a*w*y**4 - 4*a*w*y**3*y_c + 2*a*w*y**2*y_c**2 + 2*b**3*h**2*v*x**4 - b**3*h**2*v*x**3 + 4*b**3*h**2*w*x**4*y - 2*b**3*h**2*w*x**3*y + 2*b**3*h**2*x**4 - b**3*h**2*x**3 + 4*b**3*h*v*x**4*y - 4*b**3*h*v*x**4*y_c - 2*b**3*h*v*x**3*y + 2*b**3*h*v*x**3*y_c + 8*b**3*h*w*x**4*y**2 - 8*b**3*h*w*x**4*y*y_c - 4*b**3*h*w*x**3*y**2 + 4*b**3*h*w*x**3*y*y_c + 2*b**3*v*x**4*y**2 - 4*b**3*v*x**4*y*y_c + 2*b**3*v*x**4*y_c**2 - b**3*v*x**3*y**2 + 2*b**3*v*x**3*y*y_c - b**3*v*x**3*y_c**2 + 4*b**3*w*x**4*y**3 - 8*b**3*w*x**4*y**2*y_c + 4*b**3*w*x**4*y*y_c**2 - 2*b**3*w*x**3*y**3 + 4*b**3*w*x**3*y**2*y_c - 2*b**3*w*x**3*y*y_c**2 + 6*b**2*h**2*v*x**3 - 3*b**2*h**2*v*x**2 + 12*b**2*h**2*w*x**3*y - 6*b**2*h**2*w*x**2*y + 6*b**2*h**2*x**3 - 3*b**2*h**2*x**2 + 12*b**2*h*v*x**3*y - 12*b**2*h*v*x**3*y_c - 6*b**2*h*v*x**2*y + 6*b**2*h*v*x**2*y_c + 24*b**2*h*w*x**3*y**2 - 24*b**2*h*w*x**3*y*y_c - 12*b**2*h*w*x**2*y**2 + 12*b**2*h*w*x**2*y*y_c + 6*b**2*v*x**3*y**2 - 12*b**2*v*x**3*y*y_c + 6*b**2*v*x**3*y_c**2 - 3*b**2*v*x**2*y**2 + 6*b**2*v*x**2*y*y_c - 3*b**2*v*x**2*y_c**2 + 12*b**2*w*x**3*y**3 - 24*b**2*w*x**3*y**2*y_c + 12*b**2*w*x**3*y*y_c**2 - 6*b**2*w*x**2*y**3 + 12*b**2*w*x**2*y**2*y_c - 6*b**2*w*x**2*y*y_c**2 + 6*b*h**2*v*x**2 - 3*b*h**2*v*x + 12*b*h**2*w*x**2*y - 6*b*h**2*w*x*y + 6*b*h**2*x**2 - 3*b*h**2*x + 12*b*h*v*x**2*y - 12*b*h*v*x**2*y_c - 6*b*h*v*x*y + 6*b*h*v*x*y_c + 24*b*h*w*x**2*y**2 - 24*b*h*w*x**2*y*y_c - 12*b*h*w*x*y**2 + 12*b*h*w*x*y*y_c + 6*b*v*x**2*y**2 - 12*b*v*x**2*y*y_c + 6*b*v*x**2*y_c**2 - 3*b*v*x*y**2 + 6*b*v*x*y*y_c - 3*b*v*x*y_c**2 + 12*b*w*x**2*y**3 - 24*b*w*x**2*y**2*y_c + 12*b*w*x**2*y*y_c**2 - 6*b*w*x*y**3 + 12*b*w*x*y**2*y_c - 6*b*w*x*y*y_c**2 + 2*h**2*v*x - h**2*v + 4*h**2*w*x*y - 2*h**2*w*y + 2*h**2*x - h**2 + 4*h*v*x*y - 4*h*v*x*y_c - 2*h*v*y + 2*h*v*y_c + 8*h*w*x*y**2 - 8*h*w*x*y*y_c - 4*h*w*y**2 + 4*h*w*y*y_c + 2*v*x*y**2 - 4*v*x*y*y_c + 2*v*x*y_c**2 - v*y**2 + 2*v*y*y_c - v*y_c**2 + 4*w*x*y**3 - 8*w*x*y**2*y_c + 4*w*x*y*y_c**2 - 2*w*y**3 + 4*w*y**2*y_c - 2*w*y*y_c**2)/((b*x + 1)**3*(h + y - y_c)**2), at.c[2]),
      point={x: x_star, y: y_star},
      given=[Eq(-a*x_star*y_star/(b*x_star + 1) + x_star*(1 - x_star), 0), Eq(-h*(-y_c + y_star)/(h - y_c + y_star) + u*x_star/(b*x_star + 1) - v*y_star - w*y_star**2, 0)],
      solve_for=[u, y_star],
      equilibrium=True)
check('case1-equilibrium', "refuted", 3,
      lambda at: sp.And(Le(x + R(-3011, 3125), R(1, 100000)), Le(y + R(-849, 2000), R(1, 100000)), Le(R(849, 2000) - y, R(1, 100000)), Le(R(3011, 3125) - x, R(1, 100000))),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("0.7648283810629132606702362431615662034677830262964953279829527109360862", 70), x_star: sp.Float("0.9324632962878367956559829757264050737570515717984291379637233295050469", 70)},
      equilibrium=True)
check('case1-polynomial', "refuted", 3,
      lambda at: sp.And(Le(at.c[1] + R(-36411, 25000), R(1, 100000)), Le(R(36411, 25000) - at.c[1], R(1, 100000))),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("0.7648283810629132606702362431615662034677830262964953279829527109360862", 70), x_star: sp.Float("0.9324632962878367956559829757264050737570515717984291379637233295050469", 70)},
      equilibrium=True)
check('case1-polynomial', "refuted", 3,
      lambda at: sp.And(Le(at.c[2] + R(-49343, 100000), R(1, 100000)), Le(R(49343, 100000) - at.c[2], R(1, 100000))),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("0.7648283810629132606702362431615662034677830262964953279829527109360862", 70), x_star: sp.Float("0.9324632962878367956559829757264050737570515717984291379637233295050469", 70)},
      equilibrium=True)
check('case1-eigenvalues', "refuted", 3,
      lambda at: Eq(at.near(R(-46011, 50000), R(-53621, 100000), R(1, 100000)), 1),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("0.7648283810629132606702362431615662034677830262964953279829527109360862", 70), x_star: sp.Float("0.9324632962878367956559829757264050737570515717984291379637233295050469", 70)},
      equilibrium=True)
check('case1-stable', "verified", 3,
      lambda at: at.has('sink'),
      point={x: x_star, y: y_star},
      given=[Ge(y_star, R(1, 5)), Ne(y_star + R(-1, 5), 0)],
      witness={y_star: sp.Float("0.7648283810629132606702362431615662034677830262964953279829527109360862", 70), x_star: sp.Float("0.9324632962878367956559829757264050737570515717984291379637233295050469", 70)},
      equilibrium=True)
check('case2-equilibrium', "refuted", 4,
      lambda at: sp.And(Le(x + R(-39621, 50000), R(1, 100000)), Le(y + R(-206011, 100000), R(1, 100000)), Le(R(39621, 50000) - x, R(1, 100000)), Le(R(206011, 100000) - y, R(1, 100000))),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("1.422487749120925585074589295319819304999444263069758175398933135235909", 70), x_star: sp.Float("0.8666382164888635023985621727246499955496585507568559896392860368735479", 70)},
      equilibrium=True)
check('case2-polynomial', "refuted", 4,
      lambda at: sp.And(Le(at.c[1] + R(-4569, 2000), R(1, 100000)), Le(R(4569, 2000) - at.c[1], R(1, 100000))),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("1.422487749120925585074589295319819304999444263069758175398933135235909", 70), x_star: sp.Float("0.8666382164888635023985621727246499955496585507568559896392860368735479", 70)},
      equilibrium=True)
check('case2-polynomial', "refuted", 4,
      lambda at: sp.And(Le(at.c[2] + R(-107231, 100000), R(1, 100000)), Le(R(107231, 100000) - at.c[2], R(1, 100000))),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("1.422487749120925585074589295319819304999444263069758175398933135235909", 70), x_star: sp.Float("0.8666382164888635023985621727246499955496585507568559896392860368735479", 70)},
      equilibrium=True)
check('case2-eigenvalues', "refuted", 4,
      lambda at: Eq(at.near(R(-33007, 50000), R(-40609, 25000), R(1, 100000)), 1),
      point={x: x_star, y: y_star},
      witness={y_star: sp.Float("1.422487749120925585074589295319819304999444263069758175398933135235909", 70), x_star: sp.Float("0.8666382164888635023985621727246499955496585507568559896392860368735479", 70)},
      equilibrium=True)
check('case2-stable', "verified", 5,
      lambda at: at.has('sink'),
      point={x: x_star, y: y_star},
      given=[Lt(y_star, R(3, 2)), Ne(y_star + R(-3, 2), 0)],
      witness={y_star: sp.Float("1.347167113850736358105859476395936584278708467692505540267552535701078", 70), x_star: sp.Float("0.8746401675110592282934964051793600782448223425788417753309716835144873", 70)},
      equilibrium=True)

UNCONFIRMED = {
    'harvest-continuous': ("verified", "the engine's own derivation"),
    'harvest-bounded': ("verified", "the engine's sign rules"),
    'interior-exists': ("verified", "the engine's own derivation"),
    'routh-hurwitz': ("verified", "the engine's sign rules"),
    'case1-converges': ("verified", "simulation"),
    'case2-converges': ("verified", "simulation"),
}

finish()
