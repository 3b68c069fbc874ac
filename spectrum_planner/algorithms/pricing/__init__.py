"""The link LP over every route: its prices, the routes that they ask for, and the bounds that they prove.

`route_lp` is the way in. It keeps a `pool` of routes, lets `trading` solve the LP over those, asks the
route finder for better ones, and adds the cuts that `odd_sets` finds.
"""
