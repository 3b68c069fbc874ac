from importlib import import_module

import pytest

from benchmarks import peers
from benchmarks.__main__ import SUITES
from tests.support.brute_force import most_profit
from tests.support.scenarios import anything


def test_the_peers_solve_the_same_problem():
    scenario = anything(7, mesh=True)
    assert peers.slot_milp(scenario, 30) == peers.cp_sat(scenario, 30) == most_profit(scenario)
    assert peers.sorted_first_fit(scenario) <= most_profit(scenario)


@pytest.mark.parametrize("suite", SUITES)
def test_every_suite_can_be_started(suite):
    assert callable(import_module(f"benchmarks.{suite}").run)
