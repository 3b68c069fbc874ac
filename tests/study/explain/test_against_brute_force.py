from dataclasses import replace
from itertools import product

import pytest

from spectrum_planner import RequiredNotServed, check, explain, solve
from spectrum_planner.findings.service import is_partial
from spectrum_planner.report.route_strips import route_strips
from spectrum_planner.study.explain.occupancy import block_limit
from tests.support.mixed import FIRST_SHARED, mixed
from tests.support.oracle import Oracle, scaled
from tests.support.remedies import BestRemedies, crowded


def figures(plan, remedy):
    """What each kind makes as small as it can."""
    if remedy.kind == "drop":
        return pytest.approx(sum(each.profit for each in plan.assignments if each.id in remedy.ids))
    if remedy.kind == "split":
        return max(len(path.blocks) for path in remedy.assignment.paths)
    return len(remedy.ids)


@pytest.mark.parametrize("seed", range(6))
def test_each_remedy_that_exists_is_found_and_is_the_best(seed):
    scenario, plan = crowded(seed)
    for request, given in zip(scenario.requests, plan.assignments):
        explanation, brute = explain(scenario, plan, request.id), BestRemedies(scenario, plan, request.id)
        if given.blocks and not is_partial(scenario, request, given):
            assert (explanation.status, explanation.remedies) == ("served", ())
            continue
        kinds = ("move", "drop", "split", "relax", "regenerate")
        best = {"move": 0} if brute.free_spots() else {kind: getattr(brute, kind)() for kind in kinds}
        found = {remedy.kind: figures(plan, remedy) for remedy in explanation.remedies}
        assert found == {kind: each for kind, each in best.items() if each is not None}, request.id
        assert explanation.undecided == ()
        for remedy in explanation.remedies:
            after = remedy.assignment
            assert remedy.proved and check(remedy.scenario, remedy.plan) == []
            assert (after.gbps or after.slots) > (given.gbps or given.slots)
            assert remedy.plan.profit - plan.profit == pytest.approx(remedy.profit)


@pytest.mark.parametrize("seed", range(4))
def test_with_shared_protection_too_every_remedy_but_a_move_is_the_best(seed):
    scenario, plan = crowded(seed, shares=True)
    for request, given in zip(scenario.requests, plan.assignments):
        if not given.blocks or is_partial(scenario, request, given):
            explanation, brute = explain(scenario, plan, request.id), BestRemedies(scenario, plan, request.id)
            found = {remedy.kind: figures(plan, remedy) for remedy in explanation.remedies}
            assert (found.pop("move", None) == 0) == bool(brute.free_spots()), request.id
            kinds = () if brute.free_spots() else ("drop", "split", "relax", "regenerate")
            assert found == {kind: best for kind in kinds if (best := getattr(brute, kind)()) is not None}


@pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")
@pytest.mark.parametrize("seed", [*range(10), *range(FIRST_SHARED, FIRST_SHARED + 4)])
def test_on_a_live_network_too_a_plan_with_a_remedy_is_valid_and_its_bound_is_true(seed):
    scenario, start, options = mixed(seed)
    try:
        plan = solve(scenario, start=start, **options)
    except RequiredNotServed:
        scenario = scenario.replace(requests=[replace(each, required=False) for each in scenario.requests])
        plan = solve(scenario, start=start, mode=options["mode"], algorithm="first-fit")
    for request, earlier in product(scenario.requests, dict.fromkeys((start, None))):
        explanation = explain(scenario, plan, request.id, start=earlier)
        assert bool(route_strips(scenario, plan, explanation)[0]) == bool(explanation.lightpaths)
        for remedy in explanation.remedies:
            applied = remedy.plan
            assert check(remedy.scenario, applied, earlier) == []
            if applied.bound_covers == "all-routes" and earlier is start:
                lacking = [each.id for each in applied.assignments if each.reason == "unprotected"]
                limits = {"start": start, "max_moves": applied.max_moves or 0, "unprotected": lacking}
                oracle = Oracle(remedy.scenario, block_limit(applied), **limits)
                assert oracle.most(oracle.measure("profit")) <= scaled(applied.bound)
