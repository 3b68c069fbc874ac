"""From rows as users write them to a checked `Scenario`.

`schemas` lists every key and column. Each table has a file for the checks that span its cells, and
`checking` runs them in order.
"""
