from dataclasses import replace

import pytest

from spectrum_planner import check, save, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.planning.options import checked_options
from spectrum_planner.report.comparison import comparison_figures, price_range
from spectrum_planner.study.compare import exchanged
from tests.support.scenarios import MODES, ask, on_line

# First fit serves the first request, and the best plan the second.
TWO_FOR_ONE_PLACE = on_line(4, ask("A", "B", slots=4), ask("A", "B", slots=4, profit=2))
# Only a split request gets round the reserved slot.
HOLED = on_line(5, ask("A", "B", max_slots=4), reserved=[{"first_slot": 2, "slots": 1}])


def after_exchange(scenario, *algorithms, asked="auto"):
    plans = [solve(scenario, mode=mode, algorithm=each) for mode, each in zip(MODES, algorithms)]
    plans = [
        replace(plan, bound=plan.bound + 4, optimal=False) if plan.algorithm == "first-fit" else plan
        for plan in plans
    ]
    plans = exchanged(scenario, None, [checked_options(mode, algorithm=asked) for mode in MODES], plans)
    assert [(plan.mode, check(scenario, plan)) for plan in plans] == [(mode, []) for mode in MODES]
    return plans


@pytest.mark.parametrize("algorithms", [("first-fit", "exact"), ("exact", "first-fit")])
def test_each_side_takes_the_others_better_plan(algorithms):
    contiguous, split = after_exchange(TWO_FOR_ONE_PLACE, *algorithms)
    assert (contiguous.profit, split.profit, contiguous.bound, contiguous.optimal) == (8, 8, 8, True)


def test_a_named_algorithm_keeps_its_own_plan():
    assert after_exchange(TWO_FOR_ONE_PLACE, "first-fit", "exact", asked="first-fit")[0].profit == 4


def test_a_split_plan_is_not_taken_as_contiguous():
    plans = after_exchange(HOLED, "exact", "exact")
    assert [plan.profit for plan in plans] == [2, 4] and price_range(*plans) == (2, 2)


def test_the_price_is_a_range_that_is_rounded_outwards():
    contiguous, split = (solve(HOLED, mode=mode) for mode in MODES)
    compared = [Findings(HOLED, replace(contiguous, bound=3)), Findings(HOLED, replace(split, bound=4.5))]
    assert comparison_figures(compared)[0][:2] == ("Price of contiguity", "25.00% to 55.56%")


@pytest.mark.parametrize(("objective", "price"), [("profit", "50.00%"), ("spectrum", "0 slots")])
def test_the_command_gives_the_price_for_each_objective(cli, objective, price):
    save(HOLED, "s.toml")
    result = cli("compare", "s.toml", "--objective", objective, "--json").json
    if objective == "profit":
        assert (result["price_of_contiguity"], result["price_of_contiguity_range"]) == (0.5, [0.5, 0.5])
    compared = [Findings(HOLED, solve(HOLED, mode=mode, objective=objective)) for mode in MODES]
    assert comparison_figures(compared)[0][1] == price
