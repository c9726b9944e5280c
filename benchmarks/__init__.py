"""Measurements. `make bench` runs them all, and docs/performance.md gives the figures."""
