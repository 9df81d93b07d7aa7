"""A whole run: the search for a plan, then its comparisons, risks and scenarios.

`run.py` says which class holds what.
"""
