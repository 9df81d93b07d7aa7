"""The layout of the input workbook. It drives the template, the reader and the reference page."""
