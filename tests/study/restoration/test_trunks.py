import pytest

from spectrum_planner import InputError
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.bundle import failures_document
from spectrum_planner.report.restoration.files import restoration_document
from tests.support.groomed import client, laid_out, ring, switched
from tests.support.restoration import restored


def restoration(scenario, plan):
    document = restoration_document(Findings(scenario, plan), restored(scenario, plan))
    return {each["name"]: each for each in document["failures"]}


def test_a_client_is_lost_with_any_of_its_trunks():
    findings = Findings(*switched())
    found = {
        each["name"]: (each["lost"], each["trunks"], each["gbps"])
        for each in failures_document(findings)["failures"]
    }
    assert found["BC"] == (["ac", "cb"], ["T2"], 70)
    assert found["B"] == (["ab", "ac", "cb"], ["T1", "T2"], 130)
    assert found["CD"] == (["own"], [], 100)
    assert next(each.ending for each in findings.failures if each.name == "B") == 2


def test_a_protected_trunk_saves_its_clients_unless_another_of_theirs_is_lost():
    scenario = ring(client("ab", "AB"), client("ac", "AC"))
    plan = laid_out(scenario, {"T1": ("AB", 0, "ADCB", 2), "T2": ("BC", 0)}, {"ab": "T1", "ac": "T1 T2"})
    found = {each.name: (each.lost, each.saved) for each in Findings(scenario, plan).failures}
    assert (found["AB"], found["BC"]) == (([], 2), (["ac"], 1))


def test_trunks_are_rerouted_and_clients_come_back():
    found = restoration(*switched())
    cut = found["AB"]
    assert [(each["id"], "".join(each["route"])) for each in cut["restored_trunks"]] == [("T1", "ADCB")]
    assert [(each["id"], "".join(each["route"])) for each in cut["restored"]] == [
        ("ab", "ADCB"),
        ("ac", "ADCBC"),
    ]
    assert (cut["restored_profit"], cut["restored_bound"], cut["optimal"]) == (96, 96, True)
    assert [each["reason"] for each in found["B"]["unrestored"]] == [
        "ends-there",
        "switches-there",
        "ends-there",
    ]


@pytest.mark.parametrize(
    ("rule", "settings", "is_back"),
    [
        ({"max_km": 400}, {}, True),
        ({"max_km": 399}, {}, False),
        ({"max_hops": 3}, {}, False),
        ({"avoid": ("D",)}, {}, False),
        ({}, {"max_detour": 2}, True),
        ({}, {"max_detour": 1.9}, False),
    ],
)
def test_a_clients_rules_hold_over_its_whole_new_way(rule, settings, is_back):
    scenario = ring(client("ac", "AC", **rule), **settings)
    cut = restoration(scenario, laid_out(scenario, {"T1": ("AB", 0), "T2": ("BC", 0)}, {"ac": "T1 T2"}))["AB"]
    assert (bool(cut["restored"]), cut["optimal"]) == (is_back, True)


def test_the_trunk_with_the_more_valuable_clients_gets_the_room():
    scenario = ring(
        client("big", "AB", 100), client("dear", "AB", 10, profit=20), client("own", "CD", groom=False)
    )
    plan = laid_out(
        scenario, {"T1": ("AB", 0), "T2": ("AB", 2), "own": ("CD", 0)}, {"big": "T1", "dear": "T2"}
    )
    cut = restoration(scenario, plan)["AB"]
    assert cut["restored_profit"] == cut["restored_bound"] == 200
    assert cut["unrestored"] == [{"id": "big", "reason": "no-spectrum", "blocked_by": ["CD"]}]


def test_diverse_clients_are_refused_by_name():
    scenario = ring(client("x", "AB", diverse=("g",)), client("y", "AB", diverse=("g",)))
    plan = laid_out(scenario, {"T1": ("AB", 0), "T2": ("ADCB", 0)}, {"x": "T1", "y": "T2"})
    with pytest.raises(InputError, match='diverse while it reroutes their trunks: "x", "y"'):
        restored(scenario, plan)
