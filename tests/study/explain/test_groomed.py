from spectrum_planner import Mode, check, explain, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.route_strips import route_strips
from tests.support.groomed import client, laid_out, ring, switched


def remedies(scenario, plan, name, start=None):
    """By kind. Each serves the request in a valid plan, and changes the profit by what it says."""
    found = explain(scenario, plan, name, start=start)
    for each in found.remedies:
        assert check(each.scenario, each.plan, start) == []
        assert next(given for given in each.plan.assignments if given.id == name).is_served
        assert each.plan.profit - plan.profit == each.profit
    return " ".join(found.sentences), {each.kind: each for each in found.remedies}


def test_a_served_client_and_a_trunk():
    scenario, plan = switched()
    found = explain(scenario, plan, "ac")
    assert found.sentences == (
        '"ac" asks for 40 Gb/s from "A" to "C". It rides the trunks "T1" and "T2" over A → B → C (200 km), '
        'changing at "B".',
        '"T1" carries 100 of 100 Gb/s (100%) for 2 clients.',
        '"T2" carries 70 of 100 Gb/s (70%) for 2 clients.',
        "No trunk joins its two ends.",
        "No route that it may take is shorter.",
        "By its rate, its share of the cost of its trunks is 9.71, and changing them costs 4.",
        "One carrier of its own from end to end would cost at least 10.",
    )
    assert route_strips(scenario, plan, found)[1] == ". free   o its own"
    assert '70 of 100 Gb/s (70%) for 2 clients: "ac" and "cb"' in str(explain(scenario, plan, "T2"))


def test_a_client_that_fits_in_spare_room():
    why, found = remedies(*switched(client("late", "BC", 30)), "late")
    assert 'There is room for it on "T2" as the plan stands.' in why
    assert (list(found), found["move"].profit, found["move"].to_dict()["trunks"]) == (["move"], 30, ["T2"])


def test_a_client_gets_a_new_trunk_or_the_room_of_another():
    why, found = remedies(*switched(client("late", "AB", 40, profit=2)), "late")
    assert 'It could ride "T1", but that is full.' in why
    assert (found["move"].profit, found["move"].plan.trunks[0].gbps) == (70, 100)
    assert 'Light the new trunk "T3"' in found["move"].text and not found["move"].proved
    assert (found["drop"].ids, found["drop"].profit) == (("ac",), 80 - 36)


def test_a_client_that_does_not_pay_for_a_trunk():
    why, found = remedies(*switched(client("late", "AD", 4)), "late")
    assert "No trunks that it may ride" in why and "would cost 6 more than that earns" in why and not found


def test_a_rule_keeps_a_client_off_a_trunk_with_room_and_is_eased():
    scenario = ring(
        client("far", "AB"),
        client("late", "AB", 50, max_km=100),
        client("own", "AB", groom=False, locked=True),
        slots=4,
        reserved=[{"link": "AB", "first_slot": 2, "slots": 2}],
    )
    why, found = remedies(
        scenario, laid_out(scenario, {"T1": ("ADCB", 0), "own": ("AB", 0)}, {"far": "T1"}), "late"
    )
    assert 'There is room on "T1", but then its route of 300 km is over its max_km of 100.' in why
    assert list(found) == ["relax"] and found["relax"].scenario.is_client(found["relax"].scenario.requests[1])


def test_a_client_that_needs_two_trunks_is_not_called_hopeless():
    short = [Mode("100G", gbps=100, slots=2, reach_km=150)]
    scenario = ring(client("late", "AC"), modes=short)
    plan = laid_out(scenario, {}, {})
    assert "No such trunk could be lit even on an empty network" in remedies(scenario, plan, "late")[0]
    findings = Findings(scenario, plan)
    assert findings.why(findings.losses[0]) == "No chain of trunks with room was found"


def fragmented(**rules):
    """A trunk lies in the middle of the only link that an ungroomed request may take."""
    scenario = ring(client("a", "AB", 60, **rules), client("own", "AB", 100, groom=False, max_hops=1))
    return scenario, laid_out(scenario, {"T1": ("AB", 1)}, {"a": "T1"})


def test_an_ungroomed_request_meets_a_trunk():
    why, found = remedies(*fragmented(), "own")
    assert 'it meets "T1"' in why
    assert found["move"].ids == ("T1",) and found["move"].proved
    assert found["drop"].action == 'Give up "T1", and so the client "a".' and found["drop"].profit == 90 - 50
    assert "drop" not in remedies(*fragmented(required=True), "own")[1]


def test_a_live_trunk_is_retuned_but_not_given_up():
    scenario, start = fragmented()
    found = remedies(scenario, solve(scenario, start=start), "own", start)[1]
    assert "drop" not in found and [each.change for each in found["move"].plan.trunks] == ["moved"]


def test_an_ungroomed_request_is_diverse_from_a_client():
    scenario = ring(
        client("a", "AB", diverse=("g",)), client("own", "AB", 100, groom=False, diverse=("g",), max_hops=1)
    )
    why, found = remedies(scenario, laid_out(scenario, {"T1": ("AB", 0)}, {"a": "T1"}), "own")
    assert 'It must be diverse from "a"' in why and found["relax"].ids == ("max_hops",)
