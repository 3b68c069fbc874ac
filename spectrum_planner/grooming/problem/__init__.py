"""A scenario as network loading.

`situation` has what is live and what is still to decide. `kinds` groups the clients, and states their rules as
`traits` of virtual links. `virtual_links` makes those: `candidates` for the search, and `every_link` for the bound.
`anchors` settles the routes of ungroomed requests that clients must keep apart from. `fibres` counts the free slots.
"""
