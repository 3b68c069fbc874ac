"""A scenario as whole numbers, which is all that the algorithms see.

`problem` and `option` define it, and `build/` makes it from a scenario. `live`, `listing` and `line/` derive the
simpler problems that some methods need, and `arrays` lays one out for numpy and the kernels.
"""
