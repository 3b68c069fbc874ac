import random
from itertools import combinations

import networkx as nx
import pytest

from spectrum_planner.problem.line.intervals import Interval, nested_pair
from tests.support.scenarios import spans


@pytest.mark.parametrize("seed", range(100))
def test_a_line_is_proper_exactly_when_its_overlaps_have_no_claw(seed):
    intervals = [Interval(at, *ends, 1) for at, ends in enumerate(spans(random.Random(seed), 7, 12))]
    overlaps = nx.Graph((a, b) for a, b in combinations(intervals, 2) if a.start < b.end and b.start < a.end)
    triples = (three for each in overlaps for three in combinations(overlaps[each], 3))
    has_claw = any(not overlaps.subgraph(three).edges for three in triples)
    witness = nested_pair(intervals)
    assert bool(witness) == has_claw
    if witness:
        outer, inner = (intervals[request] for request in witness)
        assert outer.start < inner.start and inner.end < outer.end
