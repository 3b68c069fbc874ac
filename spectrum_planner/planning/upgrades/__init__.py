"""Plan a problem that has upgrades.

`net_profit` has the steps. `greedy` makes a first plan. `choosing` finds a purchase, and `refitting` moves a plan onto
the spectrum that it lights. `giving_back` drops each upgrade that a plan can do without, and pays for the rest.
"""
