import random

import pytest

from spectrum_planner.algorithms.fair.shares import max_min_shares


@pytest.mark.parametrize("seed", range(50))
def test_shares_are_in_max_min_equilibrium(seed):
    rng = random.Random(seed)
    routes = {request: rng.sample(range(6), rng.randint(1, 3)) for request in range(10)}
    caps, room = {request: rng.randint(1, 8) for request in routes}, [rng.randint(0, 15) for _ in range(6)]
    shares = max_min_shares(routes, caps, room)
    on = [[shares[request][0] for request in routes if link in routes[request]] for link in range(6)]
    assert all(sum(each) <= slots for each, slots in zip(on, room))
    for request, (share, link) in shares.items():
        if link is None:
            assert share == caps[request]
        else:
            assert (
                link in routes[request]
                and sum(on[link]) == room[link]
                and share == max(on[link]) <= caps[request]
            )
