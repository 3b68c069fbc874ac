import pytest

from spectrum_planner import InputError, Scenario, solve
from spectrum_planner.report.restoration.chart import worst_failures
from spectrum_planner.report.restoration.tables import without_a_route
from tests.support.restoration import in_this_process, restored
from tests.support.scenarios import ask, links

FAR = {"name": "far", "gbps": 100, "slots": 1, "reach_km": 250, "cost": 5}


def triangle(*requests, **settings):
    return Scenario(links=links("AB", "AC", "CB", km=100), requests=requests, **{"slots": 4} | settings)


def after(name, scenario, plan=None):
    return next(each.restoration for each in restored(scenario, plan).each if each.failure.name == name)


def routes(restoration):
    return {given.id: "".join(given.route) for given in restoration.restored}


def test_a_cut_link_is_gone_round_but_a_failed_end_is_not():
    scenario = triangle(ask("A", "B", id="r1", slots=4))
    cut, site = after("A-B", scenario), after("A", scenario)
    assert (routes(cut), cut.profit, cut.bound) == ({"r1": "ACB"}, 4, 4)
    assert (site.restored, site.bound, site.fates[0].after.reason) == ([], 0, "ends-there")


def test_what_stays_lit_is_not_moved_and_its_link_is_named():
    cut = after("A-B", triangle(ask("A", "B", id="r1", slots=4), ask("A", "C", id="r2", slots=4)))
    assert (cut.restored, cut.bound, cut.is_optimal, cut.blocked_by) == ([], 0, True, ["A-C"])


def test_the_chart_starts_with_what_stays_down_however_little_it_earns():
    requests = [ask("A", "B", slots=2, profit=9), ask("C", "B", slots=2, max_hops=1)]
    assert [each.failure.name for each, _ in worst_failures(restored(triangle(*requests)))[:2]] == [
        "C-B",
        "A-B",
    ]


def test_a_link_is_named_where_the_free_slots_do_not_line_up():
    reserved = [{"link": "A-C", "first_slot": 0, "slots": 1}, {"link": "C-B", "first_slot": 2, "slots": 2}]
    assert after("A-B", triangle(ask("A", "B", slots=2), reserved=reserved)).blocked_by == ["C-B"]


@pytest.mark.parametrize(
    ("columns", "settings", "is_back"),
    [
        ({"route": "A|B", "required": True, "locked": True}, {}, True),
        ({"via": ["A-B"]}, {}, True),
        ({}, {"k_routes": 1}, True),
        ({"max_hops": 1, "required": True}, {}, False),
        ({"avoid": ["C"]}, {}, False),
        ({}, {"max_detour": 1.5}, False),
    ],
)
def test_it_keeps_its_rules_but_for_a_pin_and_via(columns, settings, is_back):
    assert bool(after("A-B", triangle(ask("A", "B", slots=4, **columns), **settings)).restored) == is_back


def test_it_stays_apart_from_its_diverse_group():
    pair = (ask("A", end, slots=1, diverse="g") for end in "BC")
    cut = after("A-B", triangle(*pair))
    assert (cut.restored, cut.fates[0].after.reason) == ([], "no-disjoint-route")
    assert without_a_route(cut) == ["1 with no diverse route"]


def test_its_group_is_not_blamed_where_no_route_is_left_anyway():
    pair = (ask("A", end, slots=1, diverse="g", max_hops=1) for end in "BC")
    assert without_a_route(after("A-B", triangle(*pair))) == ["1 with no route"]


def test_a_part_earns_its_share_net_of_the_transceivers():
    request = ask("A", "B", max_gbps=300, profit=1)
    reserved = [{"link": "A-C", "first_slot": 0, "slots": 2}]
    cut = after("A-B", triangle(request, modes=[FAR], reserved=reserved))
    assert (cut.fates[0].before.profit, cut.gbps, cut.profit, cut.bound) == (270, 200, 180, 180)
    assert cut.blocked_by == ["A-C"]


def test_with_no_stated_profit_it_carries_the_most_whatever_that_costs():
    cut = after("A-B", triangle(ask("A", "B", gbps=200), modes=[FAR | {"cost": 500}]))
    assert (cut.gbps, cut.carried_bound, cut.profit, cut.bound) == (200, 200, 0, 0)


def test_it_gains_no_mode_and_no_regenerator():
    modes = [FAR | {"name": "near", "reach_km": 150, "cost": 1}, FAR]
    scenario = triangle(ask("A", "B", gbps=100), modes=modes, sites=[{"name": "C", "regenerate": True}])
    assert after("A-B", scenario).fates[0].after.reason == "out-of-reach"


def test_it_is_regenerated_again_at_its_own_site_and_at_no_other():
    scenario = Scenario(
        links=[*links("AR", "RB", km=200), *links("AX", "XR", km=110), *links("AY", "YB", km=240)],
        sites=[{"name": name, "regenerate": True} for name in "RY"],
        modes=[FAR],
        requests=[ask("A", "B", gbps=100, via=["R"])],
    )
    plan = solve(scenario)
    assert routes(after("A-R", scenario, plan)) == {"1": "AXRB"}
    assert (after("R-B", scenario, plan).restored, after("R", scenario, plan).bound) == ([], 0)


def test_a_request_that_lost_both_routes_comes_back_on_one():
    bow_tie = [*links("AM", "AM", "MB", "MB", km=10), *links("AB", km=200)]
    request = ask("A", "B", gbps=100, profit=1, protection="1+1")
    site = after("M", Scenario(links=bow_tie, modes=[FAR], requests=[request]))
    assert (routes(site), site.profit, site.fates[0].before.profit) == ({"1": "AB"}, 80, 80)


@pytest.mark.parametrize("movable", [False, True])
def test_only_a_movable_channel_gives_up_its_spectrum(movable):
    channel = {"id": "old", "route": "C|A|B", "first_slot": 0, "slots": 3, "movable": movable}
    others = [{"link": "C-B", "first_slot": 3, "slots": 1}]
    assert (
        bool(after("A-B", triangle(ask("A", "B", slots=1), reserved=[channel, *others])).restored) == movable
    )


def test_the_spectrum_of_a_dark_backup_is_held():
    requests = [ask("A", "B", id="plain", slots=2), ask("A", "C", slots=2, protection="shared", route="A|C")]
    scenario = Scenario(links=links("AB", "AC", "CB", "AD", "DC"), requests=requests, slots=2)
    plan = solve(scenario)
    assert plan.assignments[1].lightpaths[1].route == ("A", "D", "C")
    cut = after("A-B", scenario, plan)
    assert (cut.restored, cut.bound) == ([], 0)


def test_a_request_whose_shared_backup_another_has_taken_is_rerouted():
    network = [*links("AM", "AM", "MB", "MB", "AB", km=10), *links("AX", "XB", km=500)]
    requests = [
        ask("A", "B", id=name, slots=1, profit=profit, protection="shared", links=own)
        for name, profit, own in (("dear", 2, "A-M|M-B"), ("cheap", 1, "A-M-2|M-B-2"))
    ]
    scenario = Scenario(links=network, requests=requests, slots=1)
    assert routes(after("M", scenario, solve(scenario))) == {"cheap": "AXB"}


def test_like_failures_are_solved_once():
    def counting(work, jobs, *_):
        sent.extend(jobs)
        return in_this_process(work, jobs)

    sent, network = [], [*links("AB", risks="duct"), *links("AC", "CB")]
    with pytest.warns(match="no other link shares"):
        found = restored(Scenario(links=network, requests=[ask("A", "B", slots=1)]), runner=counting)
    assert len(sent) == 1
    assert [each.failure.name for each in found.each if each.restoration.restored] == ["A-B", "duct"]


@pytest.mark.parametrize(
    ("stop", "error"),
    [(KeyboardInterrupt(), "the run was interrupted"), (InputError("lost"), "the scheduler was lost")],
)
def test_what_is_done_is_kept_when_the_run_stops(stop, error):
    def stopping(work, jobs, *_):
        yield next(in_this_process(work, jobs))
        raise stop

    found = restored(triangle(ask("A", "B", slots=2), ask("A", "C", slots=1)), runner=stopping)
    cuts = {each.failure.name: each for each in found.each}
    assert cuts["A-B"].restoration.profit == 2
    assert (cuts["A-C"].restoration, cuts["A-C"].error) == (None, error)
