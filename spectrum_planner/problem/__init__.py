"""A scenario as whole numbers, which is all that the algorithms see.

Routes and transceiver modes become each request's options, and profits become exact integers. A new
feature belongs here as data in the options, so that the solvers need no branch for it.
"""
