"""The remedy `upgrade`, and the other remedies beside dark spectrum."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from spectrum_planner import Scenario, check, explain, solve
from spectrum_planner.findings.service import is_partial
from spectrum_planner.report.route_strips import route_strips
from spectrum_planner.scenario.scenario import with_parts
from spectrum_planner.scenario.upgrades import as_built, cost_of
from tests.planning.test_upgrade_cases import l_band_for_sale
from tests.study.explain.test_against_brute_force import figures
from tests.support.remedies import BestRemedies, crowded
from tests.support.scenarios import ask


def remedy_of(explanation, kind):
    return next(each for each in explanation.remedies if each.kind == kind)


def test_it_is_net_of_what_it_buys_and_its_plan_owns_that():
    scenario = l_band_for_sale("ABC", 3)
    plan = solve(scenario, algorithm="first-fit")
    found = explain(scenario, plan, "r1")
    remedy = remedy_of(found, "upgrade")
    assert (remedy.ids, remedy.profit, remedy.proved) == (("L A-B", "L B-C"), -2, True)
    assert remedy.text.startswith('Buy "L A-B" and "L B-C" for 6.')
    assert (remedy.plan.upgrades, remedy.plan.cost, remedy.plan.bound) == (remedy.ids, 6, plan.bound)
    assert [each.kind for each in found.remedies] == ["drop", "upgrade"]
    assert remedy_of(found, "drop").plan.upgrades == ()


def test_a_request_with_only_dark_routes_is_told_so():
    scenario = Scenario(
        line=list("ABC"),
        slots=4,
        upgrades=[{"id": "build", "links": "B-C", "cost": 9}],
        requests=[ask("A", "C", id="far", slots=2)],
    )
    found = explain(scenario, solve(scenario, algorithm="first-fit"), "far")
    assert "only on spectrum that is dark" in found.sentences[1]
    assert [(each.kind, each.ids, each.profit) for each in found.remedies] == [("upgrade", ("build",), -7)]


def test_the_strips_tell_dark_from_free():
    bands = [
        {"name": "C", "low_thz": 191.3, "high_thz": 191.35},
        {"name": "X", "low_thz": 191.35, "high_thz": 191.4},
    ]
    upgrades = [{"links": "A-B", "band": "X", "cost": 9}]
    requests = [ask("A", "B", id=name, slots=3) for name in "xy"]
    scenario = Scenario(line=["A", "B"], bands=bands, upgrades=upgrades, requests=requests)
    plan = solve(scenario, algorithm="first-fit")
    rows, key = route_strips(scenario, plan, explain(scenario, plan, "y"))
    assert rows[2][1] == "XXX.~~~~" and "~ dark" in key


def test_on_a_live_network_what_was_owned_stays_free():
    first = solve(l_band_for_sale("ABC", 1), algorithm="first-fit")
    offers = l_band_for_sale("ABC", 1).upgrades
    links = [ask("A", "B"), ask("B", "C"), ask("A", "C", id="new")]
    scenario = l_band_for_sale("ABC", 1, count=3).replace(
        links=links, upgrades=[*offers, {"id": "new", "links": "new", "cost": 9}]
    )
    plan = solve(scenario, start=first, algorithm="first-fit")
    applied = remedy_of(explain(scenario, plan, "r2", start=first), "upgrade").plan
    assert (applied.upgrades, applied.earlier_upgrades, applied.cost) == (("new",), first.upgrades, 9)
    assert check(scenario, applied, first) == []


def test_a_client_gets_a_new_trunk_on_what_is_bought():
    scenario = l_band_for_sale("AB", 500).replace(
        links=[ask("A", "B", km=1)],
        groom=True,
        modes=[{"name": "100G", "gbps": 100, "slots": 4, "reach_km": 900}],
        requests=[ask("A", "B", id=name, gbps=100, profit=profit) for name, profit in (("x", 2), ("y", 1))],
    )
    remedy = remedy_of(explain(scenario, solve(scenario, algorithm="first-fit"), "y"), "upgrade")
    assert (remedy.profit, remedy.plan.upgrades, len(remedy.plan.trunks)) == (-400, ("L A-B",), 2)


def with_offers(seed):
    """A crowded scenario with some upgrades, and a plan that owns the first of them."""
    rng, (plain, model) = random.Random(seed), crowded(seed)
    links = [link for link in plain.links if not link.bands]
    offers = [
        {
            "id": f"u{at}",
            "links": [link.id for link in rng.sample(links, min(len(links), rng.choice((1, 2))))],
            "band": rng.choice([None, *(band.name for band in plain.bands)]),
            "cost": rng.randrange(5),
        }
        for at in range(4 * bool(links))
    ]
    scenario = plain.replace(
        upgrades=offers, requests=[replace(each, required=False) for each in plain.requests]
    )
    owned = tuple(each.id for each in scenario.upgrades[:1])
    plan = solve(as_built(scenario, owned), mode=model.mode, algorithm="first-fit")
    profit = plan.profit - float(cost_of(scenario, owned))
    return scenario, replace(plan, upgrades=owned, profit=profit, cost=None, optimal=False)


def by_brute_force(scenario, plan, name, bought=()):
    built = as_built(scenario, plan.owned.union(bought))
    return BestRemedies(with_parts(built, reserved=tuple(hold.row for hold in built.holds)), plan, name)


@pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")
@pytest.mark.parametrize("seed", range(6))
def test_it_is_the_cheapest_and_no_other_remedy_uses_dark_spectrum(seed):
    scenario, plan = with_offers(seed)
    offers = [each.id for each in scenario.upgrades[1:]]
    purchases = [each for count in range(len(offers)) for each in combinations(offers, count + 1)]
    for request, given in zip(scenario.requests, plan.assignments):
        brute = by_brute_force(scenario, plan, request.id)
        if (given.blocks and not is_partial(scenario, request, given)) or brute.free_spots():
            continue
        enough = (each for each in purchases if by_brute_force(scenario, plan, request.id, each).free_spots())
        best = {"drop": brute.drop(), "split": brute.split(), "relax": brute.relax()}
        best["upgrade"] = min((cost_of(scenario, each) for each in enough), default=None)
        remedies = explain(scenario, plan, request.id).remedies
        found = {
            each.kind: cost_of(scenario, each.ids) if each.kind == "upgrade" else figures(plan, each)
            for each in remedies
        }
        assert {kind: found.get(kind) for kind in best} == best, request.id
        for remedy in remedies:
            assert check(remedy.scenario, remedy.plan) == [] and remedy.plan.owned >= plan.owned
            assert remedy.plan.profit - plan.profit == pytest.approx(remedy.profit)
