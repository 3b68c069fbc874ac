"""Explaining a groomed plan.

`carriers` lets the other remedies work on its carriers, `spare_room` finds a client a place on the trunks that there
are, and `served` says why a client rides its trunks.
"""
