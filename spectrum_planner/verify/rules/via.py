"""A working route passes the sites and links of its request's `via`, in their order."""

from collections.abc import Iterator
from itertools import zip_longest

from spectrum_planner.verify.case import Served
from spectrum_planner.words import quoted


def via_faults(served: Served) -> Iterator[str]:
    case, request, given = served
    if not request.via:
        return
    # A name that is both a site and a link means the site.
    links = [None if name in case.ways_out else name for name in given.links]
    passed = [name for step in zip_longest(given.route, links) for name in step]
    ahead = passed
    for name in request.via:
        if name not in ahead:
            how = (
                "passes {} out of the order of its via"
                if name in passed
                else "misses {}, which is in its via"
            )
            yield "its route " + how.format(quoted(name))
            return
        ahead = ahead[ahead.index(name) + 1 :]
