"""Plan a problem that has upgrades.

`net_profit` chooses a purchase, and plans the plain problem that it leaves. `refitting` moves a plan off spectrum that
a purchase leaves dark. `giving_back` drops each upgrade that a plan can do without, and pays for the rest.
"""
