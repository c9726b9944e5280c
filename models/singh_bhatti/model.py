"""Singh and Bhatti: a type II predator whose prey is harvested in proportion to its size."""

from sympy import Function, symbols

from symbolic import Model

u, v, a, b, h, m, alpha, lam = symbols("u v a b h m alpha lambda")
f, g = Function("f"), Function("g")

intake = lam * u / (1 + h * lam * u)

models = {
    # The simulations include the unharvested case.
    "1": Model({u: a * u - intake * v - alpha * u, v: b * intake * v - m * v}, assume=[alpha >= 0]),
    "4": Model({u: a * u - f(u) * v - alpha * u, v: g(u) * v - m * v}, assume=[alpha >= 0]),
}
