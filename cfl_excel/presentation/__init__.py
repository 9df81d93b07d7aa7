"""A result as tables and plain sentences. Sheets, report, terminal and JSON all draw on these."""
