"""The bound on a purchase, against the oracle."""

import random
from itertools import combinations

import numpy as np
import pytest

from spectrum_planner import Scenario
from spectrum_planner.algorithms.pricing.augmented_lagrangian import shift_shares
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.numba_internals import loaded_signatures
from spectrum_planner.algorithms.upgrades import band_lp, cut_search
from spectrum_planner.algorithms.upgrades.bound import PurchaseBound
from spectrum_planner.algorithms.upgrades.cut_search import CutSearch
from spectrum_planner.algorithms.upgrades.load_model import LoadModel
from spectrum_planner.algorithms.upgrades.resources import Resources
from spectrum_planner.problem.build.builder import build_problem
from tests.support.oracle import exact
from tests.support.scenarios import ask, c_and_l


def outgrown(seed):
    """A small mesh with more traffic than its C band holds. One link is for sale as a whole."""
    rng = random.Random(seed)
    pairs = ["AB", "BC", "CD", "DA", *rng.sample(list(combinations("ABCD", 2)), 1)]
    upgrades = [{"links": [f"L{at}"], "band": "L", "cost": rng.randint(1, 9)} for at in range(5)]
    return Scenario(
        links=[ask(*pair, id=f"L{at}") for at, pair in enumerate(pairs)],
        bands=[
            {"name": name, "low_thz": low, "high_thz": low + 0.0375}
            for name, low in (("C", 191.35), ("L", 191.3))
        ],
        upgrades=[*upgrades, {"links": ["L4"], "cost": rng.randint(3, 12)}],
        requests=[ask(*rng.sample("ABCD", 2), slots=rng.randint(1, 2), profit=3) for _ in range(8)],
    )


def bound_of(scenario, objective):
    problem = build_problem(scenario, objective=objective)
    bound = PurchaseBound(problem, problem.everything, Budget())
    bound.tighten(8, Budget())
    return float(problem.profit(bound.bound))


@pytest.mark.parametrize("objective", ["profit", "cost"])
def test_the_bound_is_true_and_mostly_exact(objective):
    sign, scenarios = 1 if objective == "profit" else -1, [outgrown(seed) for seed in range(6)]
    slack = [bound_of(each, objective) - sign * exact(each, objective=objective) for each in scenarios]
    assert min(slack) == 0
    assert slack.count(0) >= 3


def test_a_band_is_needed_along_the_whole_route():
    """The link B–C alone is overloaded, but its L band is of no use without that of A–B or C–D."""
    requests = [ask("A", "C", slots=4), ask("B", "D", slots=4)]
    upgrades = [{"links": [link], "band": "L", "cost": 1} for link in ("A-B", "B-C", "C-D")]
    scenario = Scenario(line=list("ABCD"), bands=c_and_l(4), upgrades=upgrades, requests=requests)
    assert bound_of(scenario, "cost") == -2
    problem = build_problem(scenario, objective="cost")
    lit = np.array([1, 1, 1, 0, 1, 0], dtype=float)
    best, *_ = CutSearch(problem, Resources(problem), Budget()).suggested(lit, 50)
    assert best.tolist() == [False, True, False, True, False, True]


def test_the_kernels_are_loaded_before_the_second_thread_needs_them_even_with_no_time(monkeypatch):
    called = set()
    for module in (band_lp, cut_search):
        monkeypatch.setattr(module, "call", lambda kernel, *_: called.add(kernel))
    PurchaseBound(build_problem(outgrown(0), objective="cost"), 0, Budget(deadline=0))
    assert called == {shift_shares, cut_search.find_cuts}


def test_steering_compiles_no_second_kernel():
    model = LoadModel(build_problem(outgrown(0), objective="cost"), Budget())
    routed = model.routed(model.empty.bought, model.empty, 1)
    model.steering(routed.bought, routed)
    assert len(loaded_signatures(shift_shares)) == 1
