"""Models, their equilibria, and everything that is derived from them."""
