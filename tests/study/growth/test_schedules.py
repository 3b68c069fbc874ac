"""Small studies, and their right answers."""

from fractions import Fraction
from itertools import takewhile

import pytest

from spectrum_planner import Scenario, solve
from spectrum_planner.report.growth.pdf import growth_blocks
from spectrum_planner.report.pdf.blocks import heading
from spectrum_planner.study.growth import period_planner
from tests.support.growth import check_study, grown
from tests.support.scenarios import ask, on_line

MODES = [{"name": "100G", "gbps": 100, "slots": 2, "reach_km": 900, "cost": 5}]


def small_or_large_band(large_cost=15):
    """The band holds one request. For 10 a second fits, and for `large_cost` two more."""
    edges = {"C": (193.0, 193.05), "S": (194.0, 194.05), "L": (190.0, 190.1)}
    return Scenario(
        line=["A", "B"],
        bands=[{"name": name, "low_thz": low, "high_thz": high} for name, (low, high) in edges.items()],
        upgrades=[
            {"id": "small", "links": ["A-B"], "band": "S", "cost": 10},
            {"id": "large", "links": ["A-B"], "band": "L", "cost": large_cost},
        ],
        requests=[ask("A", "B", id=f"r{period}", slots=4, period=period) for period in (1, 2, 3)],
    )


def in_gbps(*requests, **settings):
    return Scenario(links=[ask("A", "B", km=100)], modes=MODES, requests=list(requests), **settings)


def bought(schedule):
    return [each.plan.upgrades for each in schedule]


def left_out(schedule):
    return [[given.id for given in each.unserved] for each in schedule]


def test_it_does_not_buy_what_a_later_purchase_makes_needless():
    growth = grown(small_or_large_band())
    assert (growth.schedule.cost, growth.period_by_period.cost, growth.is_optimal) == (15, 25, True)
    assert bought(growth.schedule) == [(), ("large",), ()]
    assert (growth.runs_out.number, growth.runs_out_on, growth.falls_short) == (2, ["A-B"], None)
    assert [each.fills["A-B"] for each in growth.schedule] == pytest.approx([1, 2 / 3, 1])


def test_a_high_discount_makes_it_pay_to_buy_small_first():
    growth = grown(small_or_large_band(30), discount=1)
    assert bought(growth.schedule) == [(), ("small",), ("large",)]
    assert growth.schedule.cost == Fraction(10, 2) + Fraction(30, 4)


def test_a_live_network_keeps_its_channels_and_its_upgrades():
    scenario = small_or_large_band()
    start = solve(scenario.replace(requests=scenario.requests[:2]), objective="cost")
    growth = grown(scenario, start)
    assert [given.change for given in growth.schedule[0].plan.assignments] == ["kept", "kept"]
    assert (bought(growth.schedule), growth.bound) == ([(), (), ("large",)], None)


def test_a_transceiver_is_bought_once_and_used_again():
    first, second = ask("A", "B", id="x", gbps=200, until=1), ask("A", "B", id="y", gbps=300, period=2)
    schedule = grown(in_gbps(first, ask("A", "B", id="stays", gbps=100), second)).schedule
    assert [each.cost for each in schedule] == [30, 10]
    assert schedule[1].orders == {("A", "100G"): 1, ("B", "100G"): 1}


def test_a_request_that_leaves_does_not_keep_it_from_looking_ahead():
    """One trunk of 200 Gb/s, lit at once, is cheaper than one of 100 in each period."""
    clients = [ask("A", "B", id=f"c{at}", gbps=100, period=at) for at in (1, 2)]
    scenario = Scenario(
        links=[ask("A", "B", km=100), ask("B", "C", km=100)],
        modes=[*MODES, {"name": "200G", "gbps": 200, "slots": 3, "reach_km": 900, "cost": 6}],
        requests=[*clients, ask("B", "C", id="leaves", gbps=100, until=1)],
        groom=True,
    )
    growth = grown(scenario)
    assert (growth.schedule.cost, growth.period_by_period.cost, growth.bound.cost) == (22, 30, 20)


def test_page_one_says_what_to_buy():
    growth = grown(small_or_large_band())
    assert "Buy in period 2: large." in str(
        list(takewhile(heading("The periods").__ne__, growth_blocks(growth)))
    )


def test_new_clients_fill_the_live_trunks_first():
    counts = {1: 6, 2: 4, 3: 1}
    clients = [ask("A", "B", id=f"c{at}", gbps=10, count=count, period=at) for at, count in counts.items()]
    assert [each.cost for each in grown(in_gbps(*clients, groom=True)).schedule] == [10, 0, 10]


def test_with_nothing_to_buy_it_names_what_is_left_out_and_goes_on():
    requests = [
        ask("A", "B", id="elastic", min_slots=2, max_slots=8, until=2),
        ask("A", "C", id="dear", slots=4, period=2, profit=5),
        ask("A", "C", id="cheap", slots=4, period=2, profit=0),
    ]
    growth = grown(on_line(8, *requests, sites="ABC"), periods=3)
    assert left_out(growth.schedule)[:2] == [[], ["cheap"]]
    assert (growth.falls_short.number, growth.falls_short.short_links) == (2, ["A-B"])
    assert [each.plan.assignments[0].slots for each in growth.schedule[:2]] == [2, 2]


def test_a_request_out_of_reach_does_not_mean_that_the_spectrum_runs_out():
    scenario = in_gbps(
        ask("A", "B", id="far", gbps=100, max_km=50), ask("A", "B", gbps=100, profit=0, period=2)
    )
    growth = grown(scenario)
    assert (left_out(growth.schedule), growth.schedule.cost, growth.runs_out) == (
        [["far"], ["far"]],
        10,
        None,
    )


@pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")
@pytest.mark.parametrize("seed", [0, 1, 2, 6, 29, 30])
def test_it_never_costs_more_than_period_by_period(seed):
    check_study(seed)


def test_it_resumes_after_ctrl_c_but_never_from_stale_plans(tmp_path, monkeypatch):
    planned, planner_for = [], period_planner.planner_for

    def interrupting_the_third(scenario, progress, threads, start, clock):
        planned.append(scenario)
        clock.interrupted = len(planned) == 3
        return planner_for(scenario, progress, threads, start, clock)

    def plans_made(scenario, **options):
        before, cost = len(planned), grown(scenario, out=tmp_path, **options).schedule.cost
        return len(planned) - before, cost

    monkeypatch.setattr(period_planner, "planner_for", interrupting_the_third)
    with pytest.raises(KeyboardInterrupt):
        grown(small_or_large_band(), out=tmp_path)
    assert len(list(tmp_path.glob("trials/*"))) == 2
    resumed, _ = plans_made(small_or_large_band())
    assert plans_made(small_or_large_band()) == (0, 15)
    assert plans_made(small_or_large_band(16)) == (resumed + 2, 16)
    assert plans_made(small_or_large_band(), max_moves=1)[0] >= 3
