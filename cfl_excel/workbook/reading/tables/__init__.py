"""Step 2: a sheet to its headings and named rows, without totals, remarks or units."""
