"""Which upgrades to buy, judged by the load on each band of each link. No slots are assigned here.

`demands` restates the requests as loads, and `band_lp` routes those at a price for each band of each link.
`load_model` judges a purchase by that, and `purchase_search` looks for a good one. `bound` limits what any purchase can
achieve, with inequalities from the LP's prices and from the cuts of `cut_search`.
"""
