"""The local web page: its server, guards, routes and static files. `interactive` has the logic."""
