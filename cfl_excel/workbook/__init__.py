"""Workbooks: their layout, reading them, the template and the result sheets."""
