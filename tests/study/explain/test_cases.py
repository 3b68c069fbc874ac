import warnings
from dataclasses import replace
from itertools import pairwise

import pytest

from spectrum_planner import InputError, Scenario, check, explain, solve
from spectrum_planner.model.places import Block
from spectrum_planner.model.plan import Assignment
from spectrum_planner.verify.restating import restated
from tests.support.scenarios import ask, links, on_line

MODES = [{"name": "far", "gbps": 100, "slots": 2, "reach_km": 600}]


def planned(scenario, mode="contiguous", **places):
    """A plan that has each named request at (route, first slot, slots), and serves no other."""
    given = []
    for request in scenario.requests:
        given.append(Assignment(id=request.id))
        if request.id in places:
            route, first, slots = places[request.id]
            hops = [scenario.network.links_between(*hop)[0] for hop in pairwise(route)]
            place = {
                "links": tuple(scenario.links[link].id for link in hops),
                "blocks": (Block(first, slots),),
            }
            given[-1] = restated(scenario, request, Assignment(id=request.id, route=tuple(route), **place))
    empty = solve(scenario.replace(requests=[]), mode=mode, algorithm="first-fit")
    return replace(
        empty, assignments=tuple(given), profit=sum(each.profit for each in given), bound=99, optimal=False
    )


def remedies(scenario, plan, request="r", **options):
    return {each.kind: each for each in explain(scenario, plan, request, **options).remedies}


def slots_of(remedy):
    return [(block.first_slot, block.slots) for block in remedy.blocks]


def in_the_middle(**columns):
    scenario = on_line(8, ask("A", "B", id="a", slots=2, **columns), ask("A", "B", id="r", slots=6))
    return scenario, planned(scenario, a=("AB", 3, 2))


def test_a_channel_in_the_middle_is_moved_dropped_or_split_around():
    scenario, plan = in_the_middle()
    found = remedies(scenario, plan)
    assert [(each.kind, each.ids, each.profit) for each in found.values()] == [
        ("move", ("a",), 6),
        ("drop", ("a",), 4),
        ("split", (), 6),
    ]
    assert slots_of(found["split"]) == [(0, 3), (5, 3)] and found["split"].plan.mode == "non-contiguous"
    assert check(scenario, found["move"].plan, start=plan, max_moves=1) == []


def test_a_locked_channel_is_neither_moved_nor_dropped():
    explanation = explain(*in_the_middle(locked=True), "r")
    assert [each.kind for each in explanation.remedies] == ["split"] and explanation.undecided == ()
    assert '"a" is locked.' in explanation.sentences


def test_a_required_request_may_move_but_is_not_dropped():
    assert list(remedies(*in_the_middle(required=True))) == ["move", "split"]


def test_a_rule_is_eased_no_further_than_needed():
    requests = [ask("A", "B", id="a", slots=4, locked=True), ask("A", "B", id="r", slots=4, max_hops=1)]
    scenario = Scenario(links=links("AB", "BC", "CA"), slots=4, requests=requests)
    ((kind, remedy),) = remedies(scenario, planned(scenario, a=("AB", 0, 4))).items()
    assert (kind, remedy.ids, remedy.links) == ("relax", ("max_hops",), ("C-A", "B-C"))
    assert remedy.scenario.requests[1].max_hops == 2 and remedy.action == "Raise its max_hops from 1 to 2."


def test_a_site_in_the_middle_would_have_to_regenerate():
    scenario = Scenario(
        links=links("AB", "BC", km=500), modes=MODES, requests=[ask("A", "C", id="r", gbps=100)]
    )
    explanation = explain(scenario, planned(scenario), "r")
    (remedy,) = explanation.remedies
    assert (explanation.reason, remedy.kind, remedy.ids) == ("out-of-reach", "regenerate", ("B",))
    assert [site.name for site in remedy.scenario.sites if site.regenerate] == ["B"]
    assert "400 km beyond the reach" in str(explanation)


def test_moves_come_in_an_order_that_can_be_carried_out():
    requests = [
        ask("A", "C", id="a", slots=1),
        ask("B", "C", id="b", slots=1),
        ask("A", "B", id="r", slots=2),
    ]
    scenario = on_line(3, *requests, sites="ABC", reserved=[{"link": "B-C", "first_slot": 0, "slots": 1}])
    # a and b could only swap, and neither can go first.
    assert "move" not in remedies(scenario, planned(scenario, a=("ABC", 1, 1), b=("BC", 2, 1)))
    scenario = scenario.replace(
        slots=4, reserved=[*scenario.reserved, {"link": "A-B", "first_slot": 3, "slots": 1}]
    )
    assert remedies(scenario, planned(scenario, a=("ABC", 1, 1), b=("BC", 2, 1)))["move"].ids == ("b", "a")


def test_a_short_request_gets_all_that_a_remedy_frees():
    scenario = on_line(8, ask("A", "B", id="a", slots=1), ask("A", "B", id="r", max_slots=7))
    plan = planned(scenario, a=("AB", 4, 1), r=("AB", 0, 4))
    explanation = explain(scenario, plan, "r")
    assert (explanation.status, explanation.reason) == ("short", "no-spectrum")
    assert {each.kind: each.assignment.slots for each in explanation.remedies} == {
        "move": 7,
        "drop": 7,
        "split": 7,
    }


def test_a_request_that_fits_needs_no_move():
    scenario = on_line(8, ask("A", "B", id="r", max_slots=6))
    (remedy,) = explain(scenario, planned(scenario), "r").remedies
    assert (remedy.kind, remedy.ids, slots_of(remedy)) == ("move", (), [(0, 6)])


def test_no_remedy_serves_a_request_at_a_loss():
    modes, request = [MODES[0] | {"cost": 60}], ask("A", "B", id="r", gbps=100, profit=1)
    scenario = Scenario(links=links("AB", km=100), modes=modes, requests=[request])
    explanation = explain(scenario, planned(scenario), "r")
    assert (explanation.reason, explanation.remedies) == ("unprofitable", ())
    assert "would cost 20 more than that earns" in str(explanation)


def test_candidate_routing_is_kept_and_named():
    requests = [ask("A", "B", id="a", slots=4, locked=True), ask("A", "B", id="r", slots=4)]
    scenario = Scenario(links=links("AB", "BC", "CA"), slots=4, requests=requests, k_routes=1)
    explanation = explain(scenario, planned(scenario, a=("AB", 0, 4)), "r")
    assert explanation.remedies == () and 'With routing = "any" it would fit on A → C → B' in str(explanation)


def test_a_plan_keeps_its_limit_on_blocks():
    reserved = [{"first_slot": slot, "slots": 1} for slot in (1, 3)]
    scenario = on_line(5, ask("A", "B", id="r", slots=3), reserved=reserved)
    ((kind, remedy),) = remedies(scenario, solve(scenario, max_blocks=2, algorithm="first-fit")).items()
    assert (kind, len(remedy.blocks)) == ("split", 3)


def test_a_bound_is_kept_only_where_it_covers_the_remedy():
    scenario, plan = in_the_middle()
    bounds = {kind: each.plan.bound for kind, each in remedies(scenario, replace(plan, bound=50)).items()}
    assert bounds == {"move": 50, "drop": 50, "split": 8}
    channel = {"id": "c", "link": "A-B", "first_slot": 3, "slots": 2, "movable": True}
    scenario = on_line(8, ask("A", "B", id="r", slots=6), ask("A", "B", slots=7), reserved=[channel])
    plan = solve(scenario, algorithm="first-fit")
    moved = remedies(scenario, replace(plan, bound=6))["move"]
    assert (moved.ids, moved.plan.bound, moved.plan.optimal) == (("c",), 13, False)


class TestOnALiveNetwork:
    scenario, earlier = in_the_middle()
    plan = solve(scenario, start=earlier, algorithm="first-fit")

    @pytest.mark.parametrize("start", [earlier, None])
    def test_a_live_request_that_is_given_up_leaves_the_scenario(self, start):
        remedy = remedies(self.scenario, self.plan, start=start)["drop"]
        assert [each.id for each in remedy.scenario.requests] == ["r"] and remedy.plan.released == ("a",)
        assert check(remedy.scenario, remedy.plan, self.earlier) == []

    def test_a_channel_that_the_plan_moves_still_moves_once(self):
        before = planned(self.scenario, a=("AB", 2, 2))
        first_move = remedies(self.scenario, before)["move"].moves[0]
        move = replace(first_move, new=self.plan.assignments[0].place, make_before_break=False)
        given = (replace(self.plan.assignments[0], change="moved"), self.plan.assignments[1])
        plan = replace(self.plan, assignments=given, moves=(move,), max_moves=1)
        applied = remedies(self.scenario, plan, start=before)["move"].plan
        assert [(each.id, each.old.blocks[0].first_slot) for each in applied.moves] == [("a", 2)]
        assert check(self.scenario, applied, before) == []

    def test_a_live_request_that_must_move_to_widen_is_one_of_the_moves(self):
        narrow = on_line(6, ask("A", "B", id="r", max_slots=3), reserved=[{"first_slot": 1, "slots": 1}])
        earlier = planned(narrow, r=("AB", 0, 1))
        (remedy,) = explain(
            narrow, solve(narrow, start=earlier, algorithm="first-fit"), "r", start=earlier
        ).remedies
        assert (remedy.ids, slots_of(remedy)) == (("r",), [(2, 3)]) and check(
            narrow, remedy.plan, earlier
        ) == []


def test_a_served_request_is_told_why_it_has_its_route_and_mode():
    modes = [*MODES, {"name": "near", "gbps": 100, "slots": 1, "reach_km": 150}]
    reserved = [{"link": "A-B", "first_slot": 0, "slots": 4}]
    request = ask("A", "B", id="r", gbps=100)
    scenario = Scenario(
        links=links("AB", "BC", "CA", km=100), slots=4, modes=modes, requests=[request], reserved=reserved
    )
    explanation = explain(scenario, solve(scenario, algorithm="first-fit"), "r")
    assert (explanation.status, explanation.reason, explanation.remedies) == ("served", None, ())
    assert "A-B has no room for it" in str(explanation)
    assert '"near" would take only 1 slot, but it reaches 150 km of the 200.' in explanation.sentences


def test_a_search_that_is_cut_short_claims_nothing(monkeypatch):
    monkeypatch.setattr("spectrum_planner.study.explain.explainer._STEPS", 0)
    explanation = explain(*in_the_middle(), "r")
    assert explanation.remedies == () and {"move", "drop"} <= set(explanation.undecided)
    assert "empty network" not in str(explanation)


def test_an_unknown_id_gets_the_nearest():
    with warnings.catch_warnings(action="ignore"):
        scenario = on_line(
            8, *(ask("A", "B", id=name, slots=1) for name in ("bank-1", "video", "bank-2", "tv"))
        )
    with pytest.raises(InputError, match=r'no request "bnak-1"\. The nearest ids are "bank-1"'):
        explain(scenario, planned(scenario), "bnak-1")


@pytest.mark.parametrize("protection", ["1+1", "optical"])
def test_protection_that_a_live_request_has_gained_gets_remedies_of_its_own(protection):
    requests = [ask("A", "B", id="r", slots=2), ask("B", "C", id="a", slots=1)]
    before = Scenario(links=links("AB", "BC", "CA"), slots=3, requests=requests)
    earlier = planned(before, r=("AB", 0, 2), a=("BC", 1, 1))
    scenario = before.replace(requests=[requests[0] | {"protection": protection}, requests[1]])
    with warnings.catch_warnings(action="ignore"):
        plan = solve(scenario, start=earlier, algorithm="first-fit")
    for start in (earlier, None):
        explanation = explain(scenario, plan, "r", start=start)
        assert (explanation.status, explanation.reason) == ("short", "unprotected")
        assert [(each.kind, each.ids) for each in explanation.remedies[:2]] == [
            ("move", ("a",)),
            ("drop", ("a",)),
        ]
        for remedy in explanation.remedies:
            assert remedy.assignment.lightpaths[1].links == ("C-A", "B-C")
            assert check(remedy.scenario, remedy.plan, earlier) == []


def test_a_rule_that_displaced_a_live_request_is_eased_without_breaking_what_is_lit():
    before = on_line(4, ask("A", "C", id="r", slots=2), sites="ABC")
    earlier, scenario = (
        planned(before, r=("ABC", 2, 2)),
        before.replace(requests=[replace(before.requests[0], max_hops=1)]),
    )
    with warnings.catch_warnings(action="ignore"):
        plan = solve(scenario, start=earlier, algorithm="first-fit")
    remedy = remedies(scenario, plan, start=earlier)["relax"]
    assert check(remedy.scenario, remedy.plan, earlier) == []


def test_a_full_cut_proves_that_retuning_cannot_help():
    served = [ask("A", "B", id="a", slots=3), ask("A", "B", id="b", slots=3)]
    scenario = Scenario(
        links=links("AB", "BC", "CA"), slots=4, requests=[*served, ask("A", "B", id="r", slots=3)]
    )
    explanation = explain(scenario, planned(scenario, a=("AB", 0, 3), b=("ACB", 0, 3)), "r")
    assert "together have at most 2 slots to spare" in str(explanation) and explanation.undecided == ()


@pytest.mark.filterwarnings("ignore")
def test_gained_protection_that_is_beyond_the_working_mode_says_so():
    request = ask("A", "B", id="r", gbps=100)
    before = Scenario(
        links=links("AB", "BC", "CA", km=100),
        bands=[{"name": "C", "low_thz": 191.3, "high_thz": 191.4}],
        modes=[{"name": "m", "gbps": 100, "slots": 2, "reach_km": 150}],
        requests=[request],
    )
    scenario = before.replace(requests=[request | {"protection": "1+1"}])
    assert explain(scenario, solve(scenario, start=solve(before)), "r").sentences[1] == (
        'The shortest disjoint route is A → C → B (200 km). It must use the mode "m", which reaches 150 km.'
    )
