"""Step 4: the profit and distance sheets, matched to the names on the lists."""
