"""A request's lightpaths follow one another, meet only where they may be regenerated, and are as it states."""

from collections.abc import Iterator
from itertools import pairwise

from spectrum_planner.model.places import PROTECTION, ROLES, WORKING, end_to_end
from spectrum_planner.model.rows import OPTICAL, SHARED
from spectrum_planner.verify.case import Served, exceeds
from spectrum_planner.words import quoted


def lightpath_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if not given.lightpaths:
        return
    first, roles = given.lightpaths[0], [path.role for path in given.lightpaths]
    if roles != [WORKING] * max(1, roles.count(WORKING)) + [PROTECTION] * roles.count(PROTECTION):
        yield f"the roles of its lightpaths must be {WORKING} and then {PROTECTION}"
    if (given.route, given.links) != end_to_end(given.in_role(WORKING)):
        yield "its route and links are not those of its working lightpaths"
    if (given.blocks, given.transceiver_mode) != (first.blocks, first.transceiver_mode):
        yield "its blocks or its mode are not those of its first lightpath"
    for number, path in enumerate(given.lightpaths, start=1):
        if not path.blocks or not path.links or len(path.route) != len(path.links) + 1:
            yield f"lightpath {number} needs blocks, and a link between each two sites of its route"
        if path.km is not None and exceeds(abs(path.km - (km := case.km(path.links))), 1e-3 + 1e-9 * km):
            yield f"lightpath {number} is {km:g} km long, reported as {path.km:g}"
    if any(
        one.route[-1:] != other.route[:1] for role in ROLES for one, other in pairwise(given.in_role(role))
    ):
        yield "a lightpath does not start where the one before it ends"
    for site in given.regenerators:
        if request.max_gbps is None or request.protection in (OPTICAL, SHARED):
            yield f"it is regenerated at {quoted(site)}, which takes a request in Gb/s with no protection or 1+1"
        elif site not in case.regenerating:
            yield f"it is regenerated at {quoted(site)}, which does not regenerate"
