"""Why a plan gave one request what it did, and what it would take to give it more.

`explainer` is the way in. `causes` and `choices` say why, in sentences. Each file of `remedies/` finds the best
remedy of one kind, with the one search in `search/`. `applying` makes a plan of a remedy, and has it verified.
`groomed/` does the same for clients and trunks. Nothing here needs compiling, so an answer never waits for
the compiler.
"""
