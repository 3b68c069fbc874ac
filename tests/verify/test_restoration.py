from dataclasses import replace

import pytest

from spectrum_planner import Scenario, solve
from spectrum_planner.model.places import Block
from spectrum_planner.verify.restoration import restoration_faults
from tests.support.scenarios import ask, links


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, None),
        ({"route": ("A", "B"), "links": ("A-B",)}, "it uses the failed"),
        ({"blocks": (Block(0, 3),)}, "needs transceivers"),
        ({"transceiver_mode": "other"}, "needs transceivers"),
        ({"route": ("A", "C", "B"), "links": ("A-C", "C-B")}, "diverse group"),
    ],
)
def test_a_restoration_is_held_to_the_whole_plan(change, fault):
    requests = [ask("A", end, slots=2, diverse="g") for end in "BC"]
    scenario = Scenario(links=links("AB", "AC", "CB", "AD", "DB"), requests=requests)
    plan = solve(scenario, algorithm="first-fit")
    rerouted = replace(plan.assignments[0], route=("A", "D", "B"), links=("A-D", "D-B"))
    found = restoration_faults(scenario, plan, {"A-B"}, [replace(rerouted, **change)])
    assert bool(found) == bool(fault) and all(fault in each for each in found)
