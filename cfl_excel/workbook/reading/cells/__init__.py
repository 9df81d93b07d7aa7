"""Step 1: one cell to a text or a number, and the log of what there is to say about it."""
