"""A quick limit on the loss, for any size of network: every client needs room in the transceivers at both its ends."""

from collections import defaultdict
from collections.abc import Sequence

from spectrum_planner.algorithms.loading.problem import Carrier, Loading

_MOST_STEPS = 2_000


def site_limit(loading: Loading, carriers: Sequence[Carrier]) -> float:
    """No new trunk is cheaper than one of these `carriers`. Each of its two sites pays half."""
    unit_cost = min(each.cost / each.capacity for each in carriers)
    required = defaultdict[int, int](int)
    optional = defaultdict[int, float](float)
    spare = defaultdict[int, int](int)
    for link in (each for each in loading.links if each.trunk):
        for site in (link.source, link.target):
            spare[site] += link.carriers[0].capacity
    for kind in loading.clients:
        for site in (kind.source, kind.target):
            required[site] += kind.number * kind.rate * kind.required
            optional[site] += kind.number * min(kind.income, kind.rate * unit_cost) * (not kind.required)
    covers = _covering_costs(carriers, min(_MOST_STEPS, max(required.values())))
    total = 0.0
    for site, rate in required.items():
        lacking = max(0, rate - spare[site])
        whole = covers[lacking] if lacking < len(covers) else 0
        total += max(whole, (rate - spare[site]) * unit_cost + optional[site])
    return total / 2 * (1 - 1e-12)


def _covering_costs(carriers: Sequence[Carrier], most: int) -> list[float]:
    """The least cost of trunks that hold each rate up to `most`."""
    costs = [0.0]
    for rate in range(1, most + 1):
        costs.append(min(each.cost + costs[max(0, rate - each.capacity)] for each in carriers))
    return costs
