import csv
from pathlib import Path

from spectrum_planner import Scenario, save, solve
from tests.support.scenarios import TRANSCEIVERS, ask, links


def test_failures_count_the_gbps_and_name_the_reserved_channels(cli):
    reserved = [
        {"id": "alien", "route": "A|C|B", "first_slot": 40, "slots": 4},
        {"link": "A-C", "center_thz": 193.1, "width_ghz": 50},
        {"id": "supervision", "first_slot": 380, "slots": 4},
    ]
    requests = [ask("A", "B", id="rate", gbps=250, profit=2), ask("A", "B", id="width", slots=4, profit=1)]
    scenario = Scenario(
        links=links("AB", "AC", "CB", km=100), modes=TRANSCEIVERS, reserved=reserved, requests=requests
    )
    save(scenario, "s.toml")
    save(solve(scenario, algorithm="first-fit"), "plan.json")
    found = {each["name"]: each for each in cli("failures", "s.toml", "plan.json", "--json").json["failures"]}
    assert {name: (each["lost"], each["gbps"], each["reserved"]) for name, each in found.items()} == {
        "A": (["rate", "width"], 250, ["alien", "193.1 THz"]),
        "B": (["rate", "width"], 250, ["alien"]),
        "C": ([], 0, ["alien", "193.1 THz"]),
        "A-B": (["rate", "width"], 250, []),
        "A-C": ([], 0, ["alien", "193.1 THz"]),
        "C-B": ([], 0, ["alien"]),
    }
    assert "leaves out the requests that are sized in slots" in cli("failures", "s.toml", "plan.json").out
    first = next(csv.DictReader(Path("reports/s/failures.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (first["gbps"], first["reserved"]) == ("250", "alien|193.1 THz")
