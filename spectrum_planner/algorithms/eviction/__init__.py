"""The eviction search, which fits every request of a problem with free routing in as narrow a band as it can.

`evictor` is the way in. `state` has the arrays, and `layout` fills them. `insertion` finds where a lightpath costs
least, `attempts` does so for all of a request's, and `moves` puts them there and evicts whoever is in the way.
`occupancy` keeps track of the slots, and `coupling` keeps routes disjoint. `sharing` lets shared protection
overlap, and `admission` uses the search for the most value where some protection is shared. `crowded` uses it
where most links are nearly full.
"""
