"""One rule a file. Each yields the faults that it finds, in words, and nothing if the plan keeps it.

A rule looks at the whole plan (a `Case`), or at what one request got (a `Served`).
"""
