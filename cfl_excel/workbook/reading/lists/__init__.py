"""Step 3: the tables to settings, sites, DCs, customers, phases and scenarios."""
