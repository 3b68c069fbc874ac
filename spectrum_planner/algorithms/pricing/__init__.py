"""The link LP over every route, by column generation: its prices, its routes, and the bounds that they prove.

`profit_lp` and `congestion_lp` are the ways in. Both drive a `master_lp`, which keeps a `pool` of routes, solves the
LP over those by an `augmented_lagrangian`, prices new routes in, and adds the cuts that `odd_sets` finds.
`unlisted_pricing` prices the options that are too many to list, with the help of `borders` and `regenerator_bound`.
`in_haste` does without the master LP, where there is no time for one.
"""
