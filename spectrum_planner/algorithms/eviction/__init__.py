"""The eviction search, which fits every request of a problem with free routing in as narrow a band as it can.

`evictor` is the way in. `state` has the arrays, `insertion` finds where a request costs least, and `moves` puts it
there and evicts whoever is in the way.
"""
