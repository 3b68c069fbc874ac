"""Grooming: decide the trunks and the clients that ride them, and have the planner place the trunks as requests.

`planner` lists the steps. `problem/` states the scenario as network loading. `fitting` searches for trunks until
`placing` finds room for them, and `assembly` writes the plan. `proof` bounds every plan, and `verdicts` words
the result.
"""
