"""Competitive facility location from an Excel workbook."""
