"""Bounds on single plans, worked out for many plans at once.

Arrays here start with an axis for the plans. They are in single precision, which doubles the speed.
"""
