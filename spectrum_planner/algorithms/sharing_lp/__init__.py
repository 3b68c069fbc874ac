"""The link LP for a problem with shared protection, whose rows are a link under one failure.

`bounds` is the way in. `master` holds the columns and the rows, `pricing` says what each request could gain at their
prices, and `pairs` finds the cheapest working and protection routes.
"""
