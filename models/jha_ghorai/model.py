"""Jha and Ghorai: logistic prey under type I and type II predation, with constant harvests."""

from sympy import symbols

from symbolic import Model

x, y, alpha, beta, gamma, delta, K, a, h1, h2 = symbols("x y alpha beta gamma delta K a h_1 h_2")

growth = alpha * x * (1 - x / K)
prey = growth - beta * x * y / (a + x)
predator = -gamma * y + delta * x * y / (a + x)

models = {
    "I": Model({x: growth - beta * x * y, y: -gamma * y + delta * x * y}),
    "II": Model({x: prey, y: predator}),
    "III": Model({x: prey - h1, y: predator}),
    "IV": Model({x: prey, y: predator - h2}),
}
