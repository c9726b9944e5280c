"""Yusrianto, Toaha and Kasbawati: a type II predator that is harvested above a threshold."""

from sympy import Piecewise, symbols

from symbolic import Model

x, y, r, K, s, a, e, p, c, b, d, u, v, w, h, y_c = symbols("x y r K s a e p c b d u v w h y_c")

intake = s * x / (1 + s * a * x)
prey = r * x * (1 - x / K) - y * intake
scaled_prey = x * (1 - x) - a * x * y / (1 + b * x)
harvest = Piecewise((0, y < y_c), (h * (y - y_c) / (h + (y - y_c)), True))

models = {
    "1": Model({x: prey, y: e * y * intake - p * y}),
    "2": Model({x: scaled_prey, y: y * (b * x / (1 + b * x) - d) - harvest}),
    "4": Model({x: prey, y: e * y * intake - p * y - c * y**2}),
    "5": Model({x: scaled_prey, y: u * x * y / (1 + b * x) - v * y - w * y**2}),
    "6": Model({x: scaled_prey, y: u * x / (1 + b * x) - v * y - w * y**2 - harvest}),
    "6-intended": Model({x: scaled_prey, y: u * x * y / (1 + b * x) - v * y - w * y**2 - harvest}),
}
