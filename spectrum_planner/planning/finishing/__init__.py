"""What follows solving, whatever the objective.

`steps` improves the outcome in ways that cost no profit, and attaches its bound and notes. `assembly` then writes it as
a plan, `money` adds that up, and `reasons` says why requests were left out.
"""
