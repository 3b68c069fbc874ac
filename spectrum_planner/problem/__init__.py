"""A scenario as whole numbers, which is all that the algorithms see."""
