"""One file for each kind of remedy. Each has a function from a `Situation` and an `Effort` to an `Attempt`.

A new kind is a new file, and a row of `KINDS` in `explainer`.
"""
