"""Second opinions that share no code with the engine: SymPy's parser, mpmath's roots and NumPy's eigenvalues."""

import re

import mpmath
import numpy as np
import sympy as sp

PREDATION = "x' = r*x*(1 - x/K) - a*x*y\ny' = e*a*x*y - m*y"
ROSENZWEIG = "x' = r*x*(1 - x/K) - a*x*y/(b + x)\ny' = c*x*y/(b + x) - m*y"
SEIR = "S' = Lambda - beta*S*I - mu*S\nE' = beta*S*I - (sigma + mu)*E\nI' = sigma*E - (gamma + mu)*I"
_FUNCTIONS = {"sqrt", "exp", "log", "Eq", "Ne", "Piecewise", "Min", "Max", "Abs", "True", "False", "CRootOf"}


def S(text):
    """A formula in which every name is a plain symbol, E, I and lambda too."""
    names = set(re.findall(r"(?<![\d.])[A-Za-z]\w*", str(text))) - _FUNCTIONS
    masked = re.sub(r"\blambda\b", "lambda__", str(text))
    table = {name.replace("lambda", "lambda__") if name == "lambda" else name: sp.Symbol(name) for name in names}
    return sp.S(sp.parse_expr(masked, table, (*sp.parsing.sympy_parser.T[:5], sp.parsing.sympy_parser.rationalize)))


def same(a, b):
    difference = sp.S(S(a) if isinstance(a, str) else a) - sp.S(S(b) if isinstance(b, str) else b)
    positive = {s: sp.Symbol(s.name, positive=True) for s in difference.free_symbols}
    return sp.cancel(difference) == 0 or sp.simplify(difference.xreplace(positive)) == 0


def rates(model):
    return {str(x): f for x, f in model.rhs.items()}


def has_rates(model, **expected):
    return list(rates(model)) == list(expected) and all(same(f, expected[x]) for x, f in rates(model).items())


def truth(condition, values):
    """A relation between numbers that are not real is false."""
    if condition.is_Relational:
        gap = complex(sp.S((condition.lhs - condition.rhs).xreplace(values)).evalf(50))
        return abs(gap.imag) < 1e-30 and bool(condition.func(0 if abs(gap) < 1e-30 else gap.real, 0))
    return bool(condition.func(*(truth(c, values) for c in condition.args)) if condition.args else condition)


def instances(entry, parameters):
    """The point and stability of each equilibrium that one entry of derive's JSON gives at these values."""
    options = [dict(parameters)]
    for unknown, equation in zip(map(S, entry["unknowns"]), map(S, entry["equations"])):
        extended = []
        for values in options:
            with mpmath.workdps(60):
                terms = [mpmath.mpf(c.evalf(60)) for c in sp.Poly(equation.xreplace(values), unknown).all_coeffs()]
                roots = mpmath.polyroots(terms, maxsteps=500, extraprec=400)
                extended += [values | {unknown: sp.Float(z.real, 60)} for z in roots if abs(z.imag) < 1e-40]
        options = extended
    for values in options:
        for name, formula in entry["let"].items():
            values[S(name)] = S(formula).xreplace(values).evalf(60)
        if truth(S(entry["exists"]), values):
            point = [float(S(v).xreplace(values).evalf(30)) for v in entry["point"].values()]
            yield point, truth(S(entry["stable"]), values)


def eigenvalues(rhs, point):
    jacobian = sp.Matrix(list(rhs.values())).jacobian(list(rhs))
    return np.linalg.eigvals(np.array(jacobian.xreplace(dict(zip(rhs, map(sp.Float, point)))), dtype=float))


def assert_same_equilibria(found, expected):
    def order(pair):
        return [round(v, 7) for v in pair[0]]

    found, expected = sorted(found, key=order), sorted(expected, key=order)
    assert [stable for _, stable in found] == [stable for _, stable in expected]
    np.testing.assert_allclose([p for p, _ in found], [p for p, _ in expected], rtol=1e-7, atol=1e-10)


HOSTILE = r"Müller's β: 50% & x_1 <script>alert(1)</script> \input{x} #1 $ ~ ^"
AUDIT = r"""
[model]
equations = '''
\dot x = rx(1 - x/K) - axy \\
\dot y = eaxy - my
'''

[[claim]]
id = "prey-only"
kind = "equilibrium"
stated = ['K', '0']

[[claim]]
id = "slip"
kind = "jacobian"
at = "prey-only"
stated = [['-r', '-aK'], ['0', 'aK - m']]

[[claim]]
kind = "eigenvalues"
at = "prey-only"
stated = ['-r', 'eaK - m']
"""
