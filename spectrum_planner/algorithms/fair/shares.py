"""Max-min fair shares on fixed routes.

Problem: each request has a route and a cap, and each link has a capacity. Share that fairly, in
fractions of a slot if need be.

Method: raise all shares together. Freeze a request when it reaches its cap, or a link on its route fills.

Guarantee: `max_min_shares` is exact: no share can rise without lowering one that is no larger.
`fill_evenly`, which gives whole widths in the same spirit, has no guarantee.

Cost: O(h log h) operations on fractions, where h counts the links of all the routes.

Source: the classic method for max-min fairness, which Kleinberg, Rabani and Tardos (FOCS 1999) take as
their starting point.

Example: requests 0 and 1 halve link 0, and request 2 reaches its cap on link 1. Each share comes with
the link that holds it back.

>>> shares = max_min_shares(routes={0: [0], 1: [0, 1], 2: [1]}, caps={0: 9, 1: 9, 2: 4}, capacity=[5, 8])
>>> sorted(shares.items())
[(0, (Fraction(5, 2), 0)), (1, (Fraction(5, 2), 0)), (2, (Fraction(4, 1), None))]
"""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from spectrum_planner.problem.line.intervals import Widths
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem

Shares = dict[int, tuple[Fraction, int | None]]


def max_min_shares(
    routes: Mapping[int, Sequence[int]], caps: Mapping[int, int], capacity: Sequence[int]
) -> Shares:
    """Each request's exact share, and the link that holds it back, or None if it has all it can use."""
    crossing: dict[int, set[int]] = defaultdict(set)
    for request, links in routes.items():
        for link in links:
            crossing[link].add(request)
    left = {link: Fraction(max(0, capacity[link])) for link in crossing}
    # A link's level only rises as others freeze below it, so an entry that is out of date is just requeued.
    levels = [(left[link] / len(crossing[link]), link) for link in crossing]
    heapq.heapify(levels)
    by_cap = sorted(routes, key=lambda request: -caps[request])
    shares: Shares = {}

    def freeze(requests: list[int], share: Fraction, limit: int | None) -> None:
        frozen: dict[int, int] = defaultdict(int)
        for request in requests:
            shares[request] = share, limit
            for link in routes[request]:
                crossing[link].remove(request)
                frozen[link] += 1
        for link, count in frozen.items():
            left[link] -= share * count

    while levels:
        level, link = levels[0]
        if by_cap and caps[by_cap[-1]] <= level:
            cap, capped = caps[by_cap[-1]], []
            while by_cap and caps[by_cap[-1]] == cap:
                capped.append(by_cap.pop())
            freeze([request for request in capped if request not in shares], Fraction(cap), None)
        elif not crossing[link]:
            heapq.heappop(levels)
        elif (now := left[link] / len(crossing[link])) > level:
            heapq.heapreplace(levels, (now, link))
        else:
            freeze(list(crossing[link]), level, link)
    return shares


def fair_shares(problem: Problem, chosen: Mapping[int, Option]) -> Shares:
    """The max-min fair share of each request on its `chosen` option, and the link that holds it back.

    Reserved spectrum and a guard for each request are set aside first.
    """
    capacity = list(problem.free_slots)
    for option in chosen.values():
        for link in option.links:
            capacity[link] -= problem.guard
    routes = {request: option.links for request, option in chosen.items()}
    return max_min_shares(routes, {request: option.most for request, option in chosen.items()}, capacity)


def fill_evenly(problem: Problem, chosen: Mapping[int, Option]) -> Widths:
    """Whole widths for the `chosen` options, as even as a greedy pass makes them.

    All start at their least width. The narrowest then takes one more carrier, for as long as its links
    have room.
    """
    capacity, widths = list(problem.free_slots), {request: option.least for request, option in chosen.items()}
    for option in chosen.values():
        for link in option.links:
            capacity[link] -= option.least + problem.guard
    queue = [(option.least, len(option.links), request) for request, option in chosen.items()]
    heapq.heapify(queue)
    while queue:
        width, hops, request = heapq.heappop(queue)
        option = chosen[request]
        if width < option.most and all(capacity[link] >= option.step for link in option.links):
            for link in option.links:
                capacity[link] -= option.step
            widths[request] += option.step
            heapq.heappush(queue, (widths[request], hops, request))
    return widths
