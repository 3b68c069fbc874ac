"""Protection, diversity, regenerators and cost, against an exact solver over all simple routes."""

import warnings

import pytest

from spectrum_planner import RequiredNotServed, check, load_plan, save, solve
from spectrum_planner.findings.failures import failures
from tests.support.oracle import Oracle, exact, scaled
from tests.support.protected import with_protection

pytestmark = pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")


def agrees(scenario, mode="contiguous"):
    best = exact(scenario, mode)
    if best is None:
        with pytest.raises(RequiredNotServed):
            solve(scenario, mode=mode)
        return
    plan = solve(scenario, mode=mode)
    assert plan.profit == pytest.approx(best) and plan.bound >= best - 1e-9
    assert plan.bound == pytest.approx(best) or not plan.optimal


@pytest.mark.parametrize("seed", range(30))
def test_small_cases_agree_in_profit_and_in_bound(seed):
    scenario = with_protection(seed, required=0.15 * (seed % 2))
    agrees(scenario, "non-contiguous" if seed % 5 == 0 else "contiguous")


@pytest.mark.parametrize("seed", range(30, 45))
def test_so_do_they_when_prices_find_the_routes(unlisted_options, seed):
    agrees(with_protection(seed))


@pytest.mark.parametrize("seed", range(50, 62))
def test_the_search_alone_never_passes_the_optimum_nor_its_bound_falls_under(
    unlisted_options, never_listed, seed
):
    scenario = with_protection(seed)
    plan, best = solve(scenario, algorithm="search"), exact(scenario)
    assert plan.profit - 1e-9 <= best <= plan.bound + 1e-9


@pytest.mark.parametrize("seed", range(100, 160, 20))
def test_the_least_cost_and_the_least_spectrum_agree(seed):
    compared = 0
    for each in range(seed, seed + 20):
        scenario = with_protection(each, count=2, slots=6)
        oracle = Oracle(scenario, serve_all=True, gives_up=False)
        if (best := oracle.most(oracle.measure("cost"))) is None:
            for objective in ("cost", "spectrum"):
                with pytest.raises(RequiredNotServed):
                    solve(scenario, objective=objective)
            continue
        cheapest, narrowest = (solve(scenario, objective=objective) for objective in ("cost", "spectrum"))
        assert cheapest.cost_bound <= cheapest.cost == -best / scaled(1), each
        # It is far quicker for the oracle to refuse one slot less than to find the least.
        used, compared = narrowest.slots_used, compared + 1
        assert narrowest.slots_bound <= used, each
        assert oracle.most(0, oracle.top < used) is None, each
    assert compared >= 3


def test_no_cut_of_a_link_or_a_risk_takes_a_protected_request_down():
    protected_in_all = 0
    for seed in range(200, 212):
        scenario = with_protection(seed, count=8, slots=10, sites=7)
        plan = solve(scenario, algorithm="search")
        protected = {
            each.id
            for each, given in zip(scenario.requests, plan.assignments)
            if each.is_protected and given.blocks
        }
        cuts = {("link", link.id): {link.id} for link in scenario.links}
        for name in ("duct", "bridge"):
            cuts["risk", name] = {link.id for link in scenario.links if name in (link.risks or ())}
        reported = {(each.kind, each.name): each.lost for each in failures(scenario, plan)}
        for cut, down in cuts.items():
            lost = [given.id for given in plan.assignments if given.blocks and not roles_left(given, down)]
            assert protected.isdisjoint(lost) and reported.get(cut, []) == lost
        protected_in_all += len(protected)
    assert protected_in_all >= 8


def roles_left(given, down):
    return {path.role for path in given.paths} - {path.role for path in given.paths if down & set(path.links)}


@pytest.mark.parametrize("seed", range(300, 308))
def test_a_saved_plan_is_live_in_the_next_run_and_never_earns_less(tmp_path, seed):
    scenario = with_protection(seed, count=7, slots=8, sites=6)
    first = solve(scenario.replace(requests=scenario.requests[:4]), algorithm="search")
    with warnings.catch_warnings(action="ignore"):
        save(first, path := tmp_path / f"plan.{('json', 'csv', 'xlsx')[seed % 3]}")
    start = load_plan(path, scenario)
    kept, moved = (solve(scenario, start=start, max_moves=moves) for moves in (0, 2))
    assert check(scenario, moved, start=first) == [] and moved.profit >= kept.profit >= first.profit
    assert all(
        [path.links for path in now.paths] == [path.links for path in before.paths]
        for before, now in zip(first.assignments, kept.assignments)
        if before.blocks
    )
