"""From a scenario to a problem.

`builder` is the way in. `modes` says which mode lights which route, and `valuation` what each width is worth.
`request_options` makes a request's options from those. For a protected or regenerated request, `route_choice` picks
the routes and `multi_lightpath` puts lightpaths on them. `masks` marks the slots that cannot be used.
`obstacles` says in words why a request has no option.
"""
