"""The LP with a row for each slot of each link. Unlike the link LP, it sees whether free slots line up along a route.

`solver` is the way in, and `state` has its arrays. `blocks` finds the best block on a listed route, and `shares` solves
the LP over those routes. `route_pricing` looks at every other route, and `dive` turns the solution into a plan.
"""
