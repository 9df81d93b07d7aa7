"""From grids of cells to a checked Problem.

The steps are `cells`, `tables`, `lists`, `matrices` and `checks`. Each imports only from the steps
before it, and `assembly` runs them in order.
"""
