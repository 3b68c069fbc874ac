"""The eviction search, which fits every request of a problem that roams, in as narrow a band as it can.

`evictor` is the way in. `state` has the arrays, `bidding` finds where a request does least harm, and
`moves` puts it there.
"""
