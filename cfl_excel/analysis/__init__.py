"""Comparisons and scenarios, built on the solvers."""
