"""A scenario as whole numbers, which is all that the algorithms see.

`problem` and `option` define it, and `build/` makes it from a scenario. `unlisted` stands for the options that are
too many to list. `live`, `listing`, `dedicated`, `upgrades` and `line/` derive the simpler problems that some
methods need, and `arrays` lays one out for numpy and the kernels.
"""
