"""Networks in other tools' files: SNDlib, GML, GraphML, node-link JSON and Net2Plan.

`recognition` names a file's format, and that format's reader gives a `graph.Graph` of what the file states.
`importer` makes a scenario of it, with `coordinates`, `lengths` and `demands`. They note every guess.
"""
