"""Small scenarios with upgrades, and their right answers."""

from dataclasses import replace
from itertools import pairwise

import pytest

from spectrum_planner import (
    InputError,
    InputWarning,
    RequiredNotServed,
    Scenario,
    check,
    load_plan,
    save,
    solve,
)
from spectrum_planner.algorithms.exact.solver import Solved
from spectrum_planner.algorithms.runtime.budget import NotCompiled
from spectrum_planner.formats.purchases_table import purchases_csv
from spectrum_planner.planning.upgrades import net_profit
from tests.support.scenarios import ask, c_and_l

ALGORITHMS = ["auto", "search", "exact", "first-fit"]


def l_band_for_sale(sites, cost, count=2, **columns):
    """A line with bands of 4 slots, and requests of 4 from end to end. Each link's L band is an upgrade."""
    names = [f"{one}-{other}" for one, other in pairwise(sites)]
    return Scenario(
        line=list(sites),
        bands=c_and_l(4),
        upgrades=[{"id": f"L {name}", "links": [name], "band": "L", "cost": cost} for name in names],
        requests=[ask(sites[0], sites[-1], id=f"r{at}", slots=4, **columns) for at in range(count)],
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("sites", "cost", "bought", "profit"),
    [("AB", 3, ("L A-B",), 5), ("AB", 4, (), 4), ("AB", 5, (), 4), ("ABC", 1, ("L A-B", "L B-C"), 6)],
)
def test_an_upgrade_is_bought_only_if_it_pays(sites, cost, bought, profit, algorithm):
    plan = solve(l_band_for_sale(sites, cost), algorithm=algorithm)
    assert (plan.upgrades, plan.profit, plan.cost) == (bought, profit, cost * len(bought))
    assert plan.optimal or algorithm == "first-fit"


def test_the_least_cost_carries_everything_or_says_that_no_purchase_would():
    plan = solve(l_band_for_sale("AB", 5), objective="cost")
    assert (plan.cost, plan.cost_bound, plan.optimal, plan.served) == (5, 5, True, 2)
    with pytest.raises(RequiredNotServed, match="even with every upgrade"):
        solve(l_band_for_sale("AB", 5, count=3), objective="cost")


def test_an_upgrade_is_not_charged_twice_in_the_bound_when_cp_sat_leaves_a_gap(monkeypatch):
    monkeypatch.setattr(net_profit, "solve_with_upgrades", lambda *_: Solved(bound=-1))
    plan = solve(l_band_for_sale("ABC", 1), objective="cost")
    assert (plan.cost, plan.cost_bound) == (2, 2)


def test_with_no_time_to_search_the_purchase_is_the_greedy_one(monkeypatch):
    def interrupted(*_):
        raise NotCompiled

    monkeypatch.setattr(net_profit._Run, "_search", interrupted)
    monkeypatch.setattr(net_profit, "without_needless", lambda problem, allocation, budget: allocation)
    costs = {"dear": 9, "cheap": 2, "middling": 5}
    scenario = Scenario(
        links=[ask("A", "B", id=name) for name in (*costs, "lit")],
        slots=4,
        upgrades=[{"id": name, "links": [name], "cost": cost} for name, cost in costs.items()],
        requests=[ask("A", "B", id=name, slots=2) for name in "wxyz"],
    )
    assert solve(scenario, objective="cost", algorithm="search").upgrades == ("cheap",)


def test_with_no_stated_profit_all_is_carried_whatever_it_costs():
    modes = [{"name": "100G", "gbps": 100, "slots": 4, "reach_km": 900}]
    requests = [ask("A", "B", id=name, gbps=100) for name in "xy"]
    scenario = l_band_for_sale("AB", 5_000).replace(
        links=[ask("A", "B", km=1)], modes=modes, requests=requests
    )
    plan = solve(scenario)
    assert (plan.served, plan.cost, plan.carries_most, plan.optimal) == (2, 5_000, True, True)


@pytest.mark.filterwarnings("ignore:nothing is live")
def test_what_an_earlier_plan_owned_is_free_in_every_later_one():
    scenario = l_band_for_sale("ABC", 1)
    second = solve(scenario, start=(first := solve(scenario)))
    assert (second.upgrades, second.earlier_upgrades, second.cost, second.profit) == (
        (),
        first.upgrades,
        0,
        8,
    )
    emptied = solve(scenario.replace(requests=[]), start=second)
    assert solve(scenario, start=emptied).earlier_upgrades == first.upgrades
    assert "did not own" in check(scenario, second, start=solve(scenario.replace(requests=[])))[-1]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            {"upgrades": ("L A-B",), "cost": 1, "profit": 7, "bound": 7},
            'the band "L" of the link "B-C" is dark',
        ),
        ({"upgrades": ("L A-B", "L B-C", "other")}, 'no upgrade "other"'),
        ({"earlier_upgrades": ("L A-B",)}, "listed twice"),
        ({"cost": 0}, "cost is 2"),
    ],
)
def test_the_verifier_refuses_dark_spectrum_and_false_accounts(change, fault):
    scenario = l_band_for_sale("ABC", 1)
    (found,) = check(scenario, replace(solve(scenario), **change))
    assert fault in found


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_purchases_are_saved_with_the_plan(tmp_path, suffix):
    scenario = l_band_for_sale("ABC", 1)
    for plan in (first := solve(scenario), solve(scenario, start=first)):
        save(plan, tmp_path / f"plan{suffix}")
        opened = load_plan(tmp_path / f"plan{suffix}", scenario)
        assert (opened.upgrades, opened.earlier_upgrades, opened.profit) == (
            plan.upgrades,
            plan.earlier_upgrades,
            plan.profit,
        )


def test_an_edited_table_is_held_to_the_purchases_beside_it(tmp_path):
    scenario = l_band_for_sale("AB", 3)
    save(plan := solve(scenario), table := tmp_path / "assignments.csv")
    with pytest.warns(InputWarning, match='taken to buy "L A-B"'):
        assert load_plan(table, scenario).profit == 5
    (tmp_path / "purchases.csv").write_bytes(purchases_csv(replace(plan, upgrades=())))
    assert "is dark" in check(scenario, load_plan(table, scenario))[0]


@pytest.mark.parametrize(
    "options",
    [{"algorithm": name} for name in ("paging-fba", "flow-fba", "proper-fsap", "fair-hub")]
    + [{"objective": "fair"}],
)
def test_the_algorithms_of_the_papers_refuse_upgrades_by_name(options):
    with pytest.raises(InputError, match="does not take upgrades"):
        solve(l_band_for_sale("AB", 3), **options)
