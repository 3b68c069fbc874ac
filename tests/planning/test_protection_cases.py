"""Protection, regenerators and cost, on networks whose right answers are known by heart."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from spectrum_planner import InputError, InputWarning, Mode, Scenario, check, save, solve
from spectrum_planner.findings.findings import Findings
from tests.support.scenarios import ask, links, on_line


def why(scenario):
    findings = Findings(scenario, solve(scenario))
    return findings.losses[0].given.reason, findings.why(findings.losses[0])


def protected(source="A", target="B", **columns):
    return ask(source, target, **{"id": "p", "slots": 4, "protection": "1+1", **columns})


def parallel(**columns):
    return [{"source": "A", "target": "B", "id": name, **columns} for name in ("L1", "L2")]


def far(reach=600, regenerate=True, **columns):
    return Scenario(
        links=links("AB", "BC", km=500),
        sites=[{"name": name, "regenerate": regenerate and name == "B"} for name in "ABC"],
        modes=[Mode("100G", 100, 4, reach, cost=1)],
        requests=[ask("A", "C", id="r", gbps=100, **columns)],
    )


def test_the_shortest_route_is_given_up_if_it_has_no_partner():
    trap = [*links("SA", "AB", "BT", km=1), *links("SB", "AT", km=3)]
    (given,) = solve(Scenario(links=trap, requests=[protected("S", "T")])).assignments
    assert {"".join(path.route) for path in given.lightpaths} == {"SAT", "SBT"}
    assert [path.role for path in given.lightpaths] == ["working", "protection"]


def test_two_triangles_that_share_a_site_are_disjoint_by_link_only():
    bowtie = links("AB", "BM", "MA", "MY", "YZ", "ZM")
    assert solve(Scenario(links=bowtie, requests=[protected("A", "Z")])).served == 1
    by_node = Scenario(links=bowtie, requests=[protected("A", "Z", disjoint="node")])
    assert why(by_node) == ("no-disjoint-route", 'Every route needs the site "M"')


def test_a_request_with_no_pair_does_not_stop_the_others():
    scenario = on_line(8, protected(), ask("A", "B", slots=8))
    assert solve(scenario).profit == 8
    assert why(scenario) == ("no-disjoint-route", 'Every route needs the link "A-B"')


def test_links_in_one_duct_do_not_protect_each_other():
    scenario = Scenario(links=parallel(risks="duct"), requests=[protected()])
    assert why(scenario) == ("no-disjoint-route", 'Every route needs the risk "duct"')


def test_optical_protection_needs_the_same_slots_on_both_routes():
    taken = [{"link": "L1", "first_slot": 0, "slots": 4}, {"link": "L2", "first_slot": 4, "slots": 4}]
    apart, optical = (
        solve(Scenario(links=parallel(), slots=8, reserved=taken, requests=[protected(protection=kind)]))
        for kind in ("1+1", "optical")
    )
    assert (apart.profit, optical.assignments[0].reason) == (4, "no-spectrum")


def test_a_diverse_group_takes_disjoint_routes():
    requests = [ask("A", "B", slots=1, diverse="pair") for _ in range(3)]
    plan = solve(Scenario(links=parallel(), requests=requests))
    assert sorted(given.links for given in plan.assignments) == [(), ("L1",), ("L2",)] and plan.optimal


def test_a_regenerator_is_placed_only_where_it_is_needed():
    assert solve(far(regenerate=False)).assignments[0].reason == "out-of-reach"
    regenerated, direct = solve(far()), solve(far(1_200))
    assert ([path.route for path in regenerated.assignments[0].lightpaths], regenerated.profit) == (
        [("A", "B"), ("B", "C")],
        96,
    )
    assert (direct.assignments[0].lightpaths, direct.profit) == ((), 98)


def test_a_request_that_earns_less_than_its_transceivers_is_served_only_for_the_least_cost():
    assert why(far(profit=0.01))[0] == "unprofitable"
    plan = solve(far(profit=0.01), objective="cost")
    assert (plan.cost, plan.cost_bound, plan.optimal) == (4, 4, True)


def test_the_verifier_refuses_a_shared_link_and_a_site_that_does_not_regenerate():
    scenario = Scenario(links=parallel(), requests=[protected()])
    plan = solve(scenario)
    assert "risk" in check(scenario.replace(links=parallel(risks="duct")), plan)[0]
    alone = replace(plan, assignments=(replace(plan.assignments[0], lightpaths=()),))
    assert "protect" in check(scenario, alone)[0]
    assert "regenerat" in check(far(regenerate=False), solve(far()))[0]


@pytest.mark.parametrize(
    "how", [{"objective": "fair"}, {"algorithm": "flow-fba"}, {"algorithm": "proper-fsap"}]
)
def test_what_cannot_plan_a_regenerated_request_refuses_it_by_name(how):
    with pytest.raises(InputError, match=r'does not take .*"r"'):
        solve(far(), **how)


@pytest.mark.parametrize("command", ["plan", "compare"])
def test_the_least_cost_is_reported(cli, command):
    save(far(), "far.toml")
    assert "Least possible" in cli(command, "far.toml", "--objective", "cost").out


def test_the_transceivers_are_counted_by_site_and_mode(cli):
    save(far(), "far.toml")
    assert "Regenerations: 1, at 1 site." in cli("plan", "far.toml").out
    rows = csv.DictReader(Path("reports/far/transceivers.csv").read_text().splitlines())
    assert [(row["site"], row["count"], row["regenerating"]) for row in rows] == [
        ("A", "1", "0"),
        ("B", "2", "2"),
        ("C", "1", "0"),
    ]


def test_failures_lists_every_cut_with_the_worst_first(cli):
    fibres = [*links("AB", risks="duct"), *links("BC", "CA")]
    save(
        Scenario(links=fibres, requests=[protected(), ask("A", "B", id="bare", slots=4, profit=3)]), "s.toml"
    )
    Path("plan.json").write_text(cli("plan", "s.toml", "--json").out)
    found = cli("failures", "s.toml", "plan.json", "--json").json["failures"]
    assert found[0] == {"kind": "site", "name": "A", "lost": ["p", "bare"], "profit": 16}
    assert [(each["name"], each["lost"]) for each in found[2:5]] == [
        ("A-B", ["bare"]),
        ("duct", ["bare"]),
        ("B-C", []),
    ]
    assert "duct" in cli("failures", "s.toml", "plan.json").out and Path("reports/s/failures.png").exists()


def test_a_lone_request_with_no_known_way_is_just_unserved(unlisted_options):
    ring = [*links("AB", km=100), *links("AC", "CB", km=900), *links("AH", "HG", "GA", km=10)]
    scenario = Scenario(
        links=ring,
        sites=[{"name": "H", "regenerate": True}],
        modes=[Mode("100G", 100, 4, 600, cost=1)],
        requests=[ask("A", "B", gbps=100, protection="1+1")],
    )
    assert solve(scenario).assignments[0].reason == "out-of-reach"


def test_a_rule_that_leaves_no_partner_is_named():
    scenario = Scenario(links=links("AB", "AC", "CB", km=100), max_detour=1.5, requests=[protected()])
    assert 'Every route that is allowed by max_detour needs the link "A-B"' in why(scenario)[1]


def test_diverse_requests_with_the_same_ends_give_up_the_shortest_route(unlisted_options, never_listed):
    trap = [*links("SA", "AB", "BT", km=1), *links("SB", "AT", km=3)]
    scenario = Scenario(links=trap, requests=[ask("S", "T", slots=4, diverse="g", count=2)])
    assert {"".join(each.route) for each in solve(scenario, algorithm="search").assignments} == {"SAT", "SBT"}


def test_protection_that_is_no_longer_asked_for_is_released():
    scenario = Scenario(links=parallel(), requests=[protected()])
    with pytest.warns(InputWarning, match='the protection of "p" is no longer asked for'):
        plan = solve(scenario.replace(requests=[protected(protection="none")]), start=solve(scenario))
    assert (plan.assignments[0].change, plan.assignments[0].lightpaths) == ("kept", ())


def test_the_gap_of_the_least_cost_is_about_cost():
    assert solve(far(), objective="cost").gap == 0


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"sites": [{"name": "AA", "regenerate": True}]}, 'no link reaches "AA"'),
        (
            {"links": [*links("AB", risks="Duct 1"), *links("BC", risks="duct-1")]},
            'shares the risk "Duct 1", "duct-1"',
        ),
    ],
)
def test_a_name_that_has_no_effect_gets_a_warning(keys, told):
    with pytest.warns(InputWarning, match=told):
        Scenario(**{"links": links("AB"), "requests": [], **keys})
