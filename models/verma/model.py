"""Verma, Badshah, Jain and Kadam: susceptible and infected prey, and a ratio-dependent predator."""

from sympy import symbols

from symbolic import Model

X, Y, Z, r, K, P, gamma, beta, e, d = symbols("X Y Z r K P gamma beta e d")
x, y, z, k, a, b, c = symbols("x y z k a b c")
q1, q2, effort1, effort2 = symbols("q_1 q_2 varepsilon_1 varepsilon_2")

predation = gamma * Y * Z / (Z + gamma * beta * Y)

models = {
    "2.1": Model(
        {
            X: r * X * (1 - X / K) - P * X * Y - q1 * effort1 * X,
            Y: P * X * Y - predation,
            Z: e * predation - d * Z - q2 * effort2 * Z,
        }
    ),
    "2.2": Model(
        {
            x: x * (1 - x) - k * x * y - q1 * effort1 * x,
            y: k * x * y - b * y * z / (z + y),
            z: c * y * z / (z + y) - (a + q2 * effort2) * z,
        }
    ),
}
