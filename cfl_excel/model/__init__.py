"""The problem, its rules and its results. Depends on NumPy alone."""
