import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from spectrum_planner import Mode, save, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.change_words import change_counts
from spectrum_planner.report.layout import lay_out
from spectrum_planner.report.page.html_map import html_map
from spectrum_planner.report.pdf.equipment_tables import channel_list, trunks
from spectrum_planner.report.summary import key_figures
from spectrum_planner.report.trunk_words import grooming_lines
from spectrum_planner.study.inspection import inspect
from spectrum_planner.verify.earlier import earlier_of
from tests.support.groomed import client, laid_out, ring, switched


def test_clients_are_counted_and_trunks_take_the_spectrum():
    findings = Findings(*switched(client("late", "AB")))
    assert key_figures(findings)[-1] == ("Served", "4 of 5", "4 in full, 0 in part, 1 not at all")
    assert [use.planned for use in findings.links] == [2, 2, 2, 0]
    assert {each.site: each.count for each in findings.transceivers} == {"A": 1, "B": 2, "C": 2, "D": 1}
    assert grooming_lines(findings) == [
        "Trunks: 2 for 3 clients, 85% full. Clients that change trunks: 1, at 1 site."
    ]
    assert trunks(findings)[1]["cells"][-6:] == ["T2", "B → C", "100G", "70 of 100", "70%", "ac*, cb"]
    assert {"T1", "T2", "own"} < set(channel_list(findings)[1]["cells"])


def test_a_plan_that_states_no_ways_is_shown_alike():
    scenario, plan = switched()
    bare = (
        replace(each, route=(), links=(), gbps=None, km=None) if each.trunks else each
        for each in plan.assignments
    )
    assert Findings(scenario, replace(plan, assignments=tuple(bare))).pairs == Findings(scenario, plan).pairs


def test_the_page_leads_from_a_client_to_its_trunks():
    scenario, plan = switched()
    page = html_map(Findings(scenario, plan), lay_out(scenario, [plan])).decode()
    data = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', page, re.S)[1])
    entries = {each["id"]: each for each in data["entries"]}
    assert [data["entries"][at]["id"] for at in entries["ac"]["trunks"]] == ["T1", "T2"]
    assert {data["entries"][box[0]]["id"] for box in data["boxes"]} == {"T1", "T2", "own"}
    assert "40 Gb/s on the trunks T1, T2, changing at B" in entries["ac"]["lines"]
    assert "Trunk, 100G: 70 of 100 Gb/s (70%) for 2 clients" in entries["T2"]["lines"]
    assert "Click one for its spectrum." in page  # A groomed plan has no prices of links.


def test_a_live_plan_counts_requests_and_trunks_apart():
    _, start = switched()
    scenario = ring(client("ab", "AB", 60), client("ac", "AC", 40), client("new", "AD", 100))
    findings = Findings(scenario, solve(scenario, start=start), earlier_of(scenario, start))
    assert change_counts(findings)[:2] == [
        "Requests: 2 kept, 0 widened, 0 moved, 1 new, 2 released.",
        "Trunks: 2 kept, 0 widened, 0 moved, 1 new, 0 released.",
    ]


def test_the_saving_that_is_claimed_can_be_had():
    rates = {"a": 60, "b": 40, "c": 60, "d": 30}
    requests = [client(name, "BA" if name == "b" else "AB", rate) for name, rate in rates.items()]
    scenario = ring(
        *requests, client("said no", "AB", groom=False), client("alone", "CD"), slots=12, groom=False
    )
    (line,) = grooming_lines(Findings(scenario, solve(scenario, objective="cost")))
    assert line == (
        'Grooming could save at least 4 transceivers, which cost 20: "a", "b" and 2 more would fit in 2 of their '
        "4 carriers. Set groom for them."
    )
    laid_out(
        ring(*requests), {"T1": ("AB", 0), "T2": ("AB", 2)}, {"a": "T1", "b": "T1", "c": "T2", "d": "T2"}
    )


def test_inspect_counts_a_client_as_its_share_of_a_trunk():
    found = inspect(ring(client("r", "AB", count=30, profit=0.5), guard_slots=1))
    assert found["unservable"] == [] and not any(each["applies"] for each in found["guarantees"])
    assert found["loads"][0]["asked"] == 3 * 2 + 2
    assert found["bottlenecks"][0]["asked"] == 3 * 3 - 2


@pytest.mark.parametrize(("reach_km", "unservable"), [(150, ["bd"]), (50, ["ac", "bd"])])
def test_inspect_knows_that_a_client_can_change_trunks(reach_km, unservable):
    modes = [Mode("100G", gbps=100, slots=2, reach_km=reach_km), Mode("10G", gbps=10, slots=1, reach_km=999)]
    found = inspect(ring(client("ac", "AC", 20), client("bd", "BD", 20), modes=modes))
    assert [each["id"] for each in found["unservable"]] == unservable


def test_inspect_knows_that_a_shared_client_may_ride_a_regenerated_trunk():
    sites, short = (
        [{"name": name, "regenerate": True, "switch": False} for name in "ABCD"],
        [Mode("100G", gbps=100, slots=2, reach_km=150)],
    )
    scenario = ring(client("r", "AB", protection="shared"), modes=short).replace(sites=sites)
    assert inspect(scenario)["unservable"] == []


def test_plan_writes_tables_that_check_reads(cli):
    save(
        ring(client("r", "AB", 60, count=5, profit=2), client("p", "AC", protection="1+1", profit=9)),
        "ring.toml",
    )
    ran = cli("plan", "ring.toml", "--out", "out")
    assert ran.code == 0 and "Trunks: " in ran.out and "trunks.csv" in ran.out
    assert cli("check", "ring.toml", Path("out", "assignments.csv")).code == 0
