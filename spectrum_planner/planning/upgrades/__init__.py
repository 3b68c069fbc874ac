"""Plan a problem that has upgrades.

`net_profit` has the steps. `choosing` finds a purchase, and `refitting` moves a plan onto the spectrum that it lights.
`giving_back` drops each upgrade that a plan can do without, and pays for the rest.
"""
