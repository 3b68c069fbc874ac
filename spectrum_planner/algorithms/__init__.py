"""The methods: a problem in, an allocation or a bound out. Choosing among them is for `planning/`.

`greedy/`, `search/` and `eviction/` are heuristics. `exact/` and `packing/` can prove their answers. `line/` and
`fair/` hold the algorithms of the two papers. `bounds/` limits what listed options can earn, and `pricing/` does so
over every route. `slot_lp/` prices each slot by itself, and `sharing_lp/` each link under each failure. `upgrades/`
chooses what to buy, and `loading/` designs the trunks for grooming. `routing/` has the compiled route searches, and
`runtime/` what all of them run on.
"""
