"""Plan period after period, each live from the one before, for the least total cost.

`grow` is the way in. `timeline` says which requests each period wants. `look_ahead` makes several schedules and keeps
the best. It has each period planned by `period_planner`, which `saved_plans` lets resume. `restating` turns a plan that
was made at other prices, or for a later period, into a plan of this one.
"""
