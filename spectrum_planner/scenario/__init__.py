"""From rows as users write them to a checked `Scenario`.

`schemas` lists every key and column, and `vocabulary/` has engineers' own words for them. `checks/` has a file
for each table, and `checking` runs them in order. `carriers`, `upgrades` and `movable` derive one scenario from
another: with trunks as requests, as built, and with its channels moved.
"""
