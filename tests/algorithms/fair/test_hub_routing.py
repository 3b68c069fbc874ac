import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import networkx as nx
import pytest

from spectrum_planner.algorithms.fair.hub_routing import binary_routing
from tests.support.fair_flows import fairest_fractional


def random_case(seed, sites, terminals):
    rng = random.Random(seed)
    links = [(rng.randrange(site), site) for site in range(1, sites)]
    links += rng.sample(list(combinations(range(sites), 2)), rng.randint(0, sites // 2 + 1))
    return links, rng.choices(range(1, sites), k=terminals)


def paths_to(links, terminal):
    graph = nx.MultiGraph((*ends, link, {}) for link, ends in enumerate(links))
    return [[link for _, _, link in path] for path in nx.all_simple_edge_paths(graph, 0, terminal)]


def max_flow(links, terminals):
    graph = nx.Graph()
    for ends, count in Counter([*links, *((terminal, "sink") for terminal in terminals)]).items():
        graph.add_edge(*ends, capacity=count)
    return nx.maximum_flow_value(graph, 0, "sink")


def load_of(routed):
    load = Counter()
    for path, share in routed:
        load.update(dict.fromkeys(path, share))
    return load


@pytest.mark.parametrize("seed", range(60))
def test_keeps_every_guarantee(seed):
    links, terminals = random_case(seed, sites=6, terminals=6)
    routed = binary_routing(links, 0, terminals)
    shares, load = sorted(share for _, share in routed), load_of(routed)
    assert max(load.values()) <= 1
    assert all(share.numerator == 1 and share.denominator.bit_count() == 1 for share in shares)
    assert sum(shares) == max_flow(links, terminals)
    most = cache(lambda sites: max_flow(links, sites))
    ideal = fairest_fractional(6, lambda group: most(tuple(sorted(terminals[each] for each in group))))
    assert all(2 * share >= fractional for share, fractional in zip(shares, ideal))
    for terminal, (path, share) in zip(terminals, routed):
        site = 0
        for link in path:
            assert site in links[link]
            site = sum(links[link]) - site
        assert site == terminal
        # No route would give it over twice as much at the cost of only those with over twice as much.
        smaller = load_of(each for each in routed if each.share <= 2 * share)
        smaller.subtract(dict.fromkeys(path, share))
        assert all(
            1 - max(smaller[link] for link in other) <= 2 * share for other in paths_to(links, terminal)
        )


@pytest.mark.parametrize("seed", range(40))
def test_is_the_fairest_binary_routing(seed):
    links, terminals = random_case(seed, sites=4, terminals=4)
    found = sorted(share for _, share in binary_routing(links, 0, terminals))
    sizes = product([Fraction(1, parts) for parts in (1, 2, 4)], repeat=4)
    for shares in (shares for shares in sizes if sorted(shares) > found):
        for paths in product(*(paths_to(links, terminal) for terminal in terminals)):
            assert max(load_of(zip(paths, shares)).values()) > 1
    assert min(found) >= Fraction(1, 4)
