"""The independent verifier. Every plan passes it before anyone sees it.

It reads only the scenario and the plan, and shares no code with the solvers, so that one mistake
cannot hide in both. `checker` lists the rules, and `rules/` has a file for each.
`earlier` holds an earlier plan to the same rules, to say which of its requests are live, and `live_clients` does
so for its clients. `restoration` has the further rules of a restoration.
"""
