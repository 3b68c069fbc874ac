from collections import Counter

import pytest

from spectrum_planner import InputError, InputWarning, solve
from spectrum_planner.study.growth.timeline import scenarios_by_period
from tests.support.scenarios import ask, on_line


def rows(*columns):
    return on_line(
        99, *(ask("A", "B", id=name, slots=1, **each) for name, each in zip("abcdefghij", columns))
    )


def wanted(scenario, periods=None, growth=0, seed=0):
    by_period = scenarios_by_period(scenario, periods, growth, seed)
    return {number: [each.id for each in own.requests] for number, own in by_period.items()}


def test_years_start_at_the_earliest_and_an_empty_cell_means_that():
    scenario = rows({}, {"period": 2027, "until": 2028}, {"period": "2029", "until": "-"})
    assert wanted(scenario) == {2027: ["a", "b"], 2028: ["a", "b"], 2029: ["a", "c"]}
    with pytest.warns(InputWarning, match='left out: "c"'):
        assert list(wanted(scenario, periods=2)) == [2027, 2028]


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ([{"period": 3, "until": 2}], "row 1, until: 2 is before its period, 3"),
        ([{"period": 2027}, {"period": 2}], '"b", period: 2 is not a year'),
        ([{"period": 2027}, {"until": 3}], "before the first year"),
        ([{"until": 2028}], "no request has a year as its period"),
        ([{"period": 202}], "over the limit of 100"),
    ],
)
def test_periods_that_make_no_sense_are_refused(columns, fault):
    with pytest.raises(InputError, match=fault):
        wanted(rows(*columns))


def test_a_column_of_notes_called_period_stays_notes():
    with pytest.warns(InputWarning, match="not used"):
        assert not rows({"Period": "24 months"}, {"Period": "Q3"}).has_periods


def test_plan_takes_all_periods_together_and_says_so():
    plan = solve(rows({"until": 1}, {"period": 2}))
    assert plan.served == 2 and "Use grow" in plan.notes[-1]


def test_growth_copies_every_row_in_turn_and_repeats_with_its_seed():
    scenario = rows(*[{}] * 10)
    grown = wanted(scenario, 5, 0.3)
    assert [len(set(ids)) for ids in grown.values()] == [10, 13, 17, 22, 29]
    assert set(Counter(name[0] for name in grown[5]).values()) == {2, 3}
    assert grown == wanted(scenario, 5, 0.3) != wanted(scenario, 5, 0.3, seed=1)
