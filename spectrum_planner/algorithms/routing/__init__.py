"""The compiled searches for routes that nobody listed in advance.

`graph_arrays` and `receiver` lay the routing graph and the route sets out for the kernels. `cheapest` finds the
cheapest routes at any `route_prices`. `first_fit_search` finds the cheapest on which a block still fits, and
`routes_with_room` asks it about many requests from Python. Both searches keep partial routes as `labels`.
"""
