import pickle

import pytest

from spectrum_planner import Request, Scenario, load, save
from tests.support.scenarios import TRANSCEIVERS, ask, links

CASES = [
    ({"requests": [ask("A", "B", slots=1, count=2)]}, False),
    ({"requests": [Request("r", "A", "B", slots=1)]}, False),
    ({"traffic": {"A": {"B": 100}}}, False),
    ({"requests": [ask("A", "B", slots=1, count=2, profit=1)]}, True),
    ({"requests": [Request("r", "A", "B", slots=1, profit=1)]}, True),
    ({"requests": [ask("A", "B", slots=1), ask("A", "B", slots=1, profit=2)]}, True),
    ({"traffic": {"A": {"B": 100}}, "requests": [ask("A", "B", slots=1, profit=1)]}, True),
]


@pytest.mark.parametrize(("tables", "stated"), CASES)
def test_whether_a_profit_is_stated_survives_every_copy(tables, stated, tmp_path):
    scenario = Scenario(links=links("AB", km=1), modes=TRANSCEIVERS, **tables)
    copies = [
        scenario,
        scenario.replace(requests=scenario.requests[:1]),
        pickle.loads(pickle.dumps(scenario)),
    ]
    for name in ("s.json", "s.toml", "s.xlsx"):
        save(scenario, tmp_path / name)
        copies.append(load(tmp_path / name))
    assert {(each.states_profit, each.requests[0].profit) for each in copies} == {(stated, 1)}
