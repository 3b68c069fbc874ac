"""Which routes a request may take, and the one route finder that searches among them.

A `RouteSet` states the rules for a route, and `allowed` makes one from a request. `finder` answers every question
about route sets, with the methods in the other files. Nothing here knows which slots are in use, and nothing needs
compiling. The searches that run inside the compiled solvers read the same route sets, in `algorithms/routing/`.
"""
