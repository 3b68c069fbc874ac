import random
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import accumulate, combinations, product

import pytest

from spectrum_planner.scenario.leaves import Leaf
from spectrum_planner.study.homing import home
from tests.support.fair_flows import fairest_fractional


def random_leaves(seed, caps):
    rng = random.Random(seed)
    return [
        Leaf(str(at), tuple(rng.sample("PQRS", rng.choice((1, 2, 2, 3)))), rng.choice(caps))
        for at in range(7)
    ]


@pytest.mark.parametrize("seed", range(40))
def test_without_caps_it_is_the_fairest(seed):
    leaves = random_leaves(seed, [None])
    every = (
        sorted(Fraction(12, Counter(hubs)[hub]) for hub in hubs)
        for hubs in product(*(leaf.hubs for leaf in leaves))
    )
    homing = home(leaves, 12)
    assert sorted(each.share for each in homing.assignments) == max(every) and homing.optimal


@pytest.mark.parametrize("seed", range(40))
def test_with_caps_it_is_in_equilibrium_and_within_half_of_the_ideal(seed):
    leaves = random_leaves(seed, [1, 2, 5, 9, 12])
    homed = home(leaves, 12).assignments

    def most_for(group):
        cuts = (set(hubs) for size in range(5) for hubs in combinations("PQRS", size))
        return min(
            12 * len(cut) + sum(leaves[at].max_slots for at in group if not cut >= set(leaves[at].hubs))
            for cut in cuts
        )

    ideal = fairest_fractional(7, most_for)
    assert sorted(each.fractional_share for each in homed) == ideal
    assert all(
        2 * ours >= best
        for ours, best in zip(accumulate(sorted(each.share for each in homed)), accumulate(ideal))
    )
    at_hub = defaultdict(list)
    for each in homed:
        at_hub[each.hub].append(each.share)
    for leaf, each in zip(leaves, homed):
        assert each.share == leaf.max_slots or (
            sum(at_hub[each.hub]) == 12 and each.share == max(at_hub[each.hub])
        )
        assert abs(each.slots - each.share) < 1
