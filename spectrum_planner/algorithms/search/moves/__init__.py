"""The compiled moves of the search, one a file. `loop` draws a move, and keeps or undoes it."""
