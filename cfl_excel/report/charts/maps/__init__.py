"""Maps. `basemap` and what it builds on know only places, and `network_map` adds a result."""
