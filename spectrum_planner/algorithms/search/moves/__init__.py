"""The compiled moves of the search. `loop` draws one, and keeps or undoes it.

A move is a `ruin`, an `exchange` or a `slide`, followed by `recreate`. Each feature has a ruin of its own:
`clear_live`, `clear_coupled` and `clear_route`. All ruins remove requests through `windows`.
"""
