"""The ant colonies, as published and as tuned."""
