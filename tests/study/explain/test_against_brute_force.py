import pytest

from spectrum_planner import check, explain
from spectrum_planner.findings.service import is_partial
from tests.support.remedies import Oracle, crowded


def figures(plan, remedy):
    """What each kind makes as small as it can."""
    if remedy.kind == "drop":
        return pytest.approx(sum(each.profit for each in plan.assignments if each.id in remedy.ids))
    if remedy.kind == "split":
        return max(len(path.blocks) for path in remedy.assignment.paths)
    return len(remedy.ids)


@pytest.mark.parametrize("seed", range(10))
def test_each_remedy_that_exists_is_found_and_is_the_best(seed):
    scenario, plan = crowded(seed)
    for request, given in zip(scenario.requests, plan.assignments):
        explanation, oracle = explain(scenario, plan, request.id), Oracle(scenario, plan, request.id)
        if given.blocks and not is_partial(scenario, request, given):
            assert (explanation.status, explanation.remedies) == ("served", ())
            continue
        kinds = ("move", "drop", "split", "relax", "regenerate")
        best = {"move": 0} if oracle.free_spots() else {kind: getattr(oracle, kind)() for kind in kinds}
        found = {remedy.kind: figures(plan, remedy) for remedy in explanation.remedies}
        assert found == {kind: each for kind, each in best.items() if each is not None}, request.id
        assert explanation.undecided == ()
        for remedy in explanation.remedies:
            after = remedy.assignment
            assert remedy.proved and check(remedy.scenario, remedy.plan) == []
            assert (after.gbps or after.slots) > (given.gbps or given.slots)
            assert remedy.plan.profit - plan.profit == pytest.approx(remedy.profit)
