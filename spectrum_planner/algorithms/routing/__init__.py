"""Routes that nobody listed in advance, found by compiled code as they are needed.

`graph` lays the network out for the kernels. `finder` gives the cheapest route at any prices, and
`search` the best route through the spectrum that is still free.
"""
