"""Pokhrel and Lamsal: the Lotka-Volterra system with both species harvested at one effort."""

from sympy import symbols

from symbolic import Model

x, y, alpha, beta, gamma, delta, E = symbols("x y alpha beta gamma delta E")

prey = alpha * x - gamma * x * y
predator = -beta * y + delta * x * y

models = {
    "1": Model({x: alpha * x}),
    "2": Model({y: -beta * y}),
    "3": Model({x: prey, y: predator}),
    "5": Model({x: prey - E * x, y: predator - E * y}),
}
