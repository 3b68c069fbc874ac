"""The most that an unlisted option could gain, against what listed ones do gain."""

import numpy as np
import pytest

from spectrum_planner import Scenario
from spectrum_planner.algorithms.pricing.unlisted_pricing import UnlistedPricing
from spectrum_planner.algorithms.routing.route_prices import route_prices_of
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.build.builder import build_problem
from tests.support.scenarios import ask, links

pytestmark = pytest.mark.usefixtures("unlisted_options")
NETWORK = ("AB", "BD", "AC", "CD", "BE", "EC")


def protected_across(regenerators):
    modes = [
        {"name": "far", "gbps": 100, "slots": 3, "reach_km": 250, "cost": 5},
        {"name": "near", "gbps": 100, "slots": 2, "reach_km": 150, "cost": 3},
    ]
    scenario = Scenario(
        sites=[{"name": name, "regenerate": name in regenerators} for name in "ABCDE"],
        links=links(*NETWORK, km=100),
        modes=modes,
        requests=[ask("A", "D", gbps=100, profit=10, protection="1+1")],
    )
    return build_problem(scenario)


@pytest.mark.parametrize("regenerators", ["B", "BC", "BCE", "E"])
def test_a_pair_of_chains_pays_no_more_for_the_borders_than_its_lightpaths_do(regenerators):
    problem, rng = protected_across(regenerators), np.random.default_rng(0)
    groups = ("B", "C", "AB", "BE", "BDE")
    cuts = np.array([[(one in group) != (other in group) for one, other in NETWORK] for group in groups])
    pricing, options = UnlistedPricing(problem, Budget()), problem.unlisted[0].varied()
    for _ in range(20):
        link_prices, cut_prices = rng.uniform(0.01, 1, len(NETWORK)), rng.choice([0.0, 20.0], len(cuts))

        def cost(lightpath, link_prices=link_prices, cut_prices=cut_prices):
            route = list(lightpath.links)
            return lightpath.most * (link_prices[route].sum() + cuts[:, route].sum(axis=1) // 2 @ cut_prices)

        best = max(each.cap - sum(map(cost, (each, *each.sized_secondaries()))) for each in options)
        route_prices = route_prices_of(link_prices, cuts, cut_prices)
        (limit,), _ = pricing.price(route_prices, cuts, cut_prices, np.zeros(1))
        assert best <= limit + 1e-9
