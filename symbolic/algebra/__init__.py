"""Polynomials, elimination, real roots and inequalities. This layer knows no differential equations."""
