"""The rules that each feature adds to the search, as hooks that the moves call.

A hook that is marked `only_with` is compiled only for problems that have its feature. For the others it is a constant.
"""
