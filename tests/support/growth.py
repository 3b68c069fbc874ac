"""Hold `grow` to its promises on tiny random studies: python -m tests.support.growth FIRST END."""

import random
import sys
import warnings
from dataclasses import replace

from spectrum_planner import RequiredNotServed, Scenario, check, solve
from spectrum_planner.findings.growth import as_checked, schedule_of
from spectrum_planner.planning.options import checked_options
from spectrum_planner.study.growth.grow import Outlook, grow
from spectrum_planner.study.growth.timeline import scenarios_by_period
from spectrum_planner.verify.earlier import Earlier
from tests.support.mixed import FIRST_UPGRADED, mixed
from tests.support.scenarios import ask, c_and_l


def grown(scenario, start=None, out=None, max_moves=0, **outlook):
    options = checked_options(objective="cost", max_moves=max_moves, start=start)
    return grow(scenario, Outlook(**outlook), options, start, out)


def ring_with_upgrades(rng):
    pairs = ["AB", "BC", "CA"]
    upgrades = [{"links": ["-".join(pair)], "band": "L", "cost": rng.randint(2, 9)} for pair in pairs]
    upgrades.append({"links": ["second"], "cost": rng.randint(5, 12)})
    return Scenario(
        links=[*(ask(*pair) for pair in pairs), ask("A", "B", id="second")],
        bands=c_and_l(4),
        upgrades=upgrades,
        requests=[ask(*rng.choice([*pairs, "AB"]), slots=rng.randint(2, 4)) for _ in range(6)],
    )


def groomed_ring(rng):
    ring = ring_with_upgrades(rng)
    modes = [
        {"name": "100G", "gbps": 100, "slots": 3, "cost": 2, "reach_km": 900},
        {"name": "200G", "gbps": 200, "slots": 4, "cost": 3, "reach_km": 150},
    ]
    clients = [
        ask(
            each.source,
            each.target,
            gbps=rng.choice((40, 100)),
            protection=rng.choice(("none", "none", "1+1")),
        )
        for each in ring.requests
    ]
    return ring.replace(
        links=[replace(each, km=100) for each in ring.links],
        sites=[{"name": "B", "switch": True}],
        modes=modes,
        requests=clients,
        groom=True,
        switch_cost=0.01,
    )


def check_study(seed):
    """Every third study mixes all features. Returns the study."""
    rng = random.Random(seed)
    scenario = (ring_with_upgrades, groomed_ring, lambda _: mixed(FIRST_UPGRADED + seed).scenario)[seed % 3](
        rng
    )
    firsts = [1 + at % 3 for at in range(len(scenario.requests))]
    requests = [
        replace(each, period=first, until=rng.choice([None, None, None, first]))
        for each, first in zip(scenario.requests, firsts)
    ]
    scenario, max_moves, discount = scenario.replace(requests=requests), rng.choice((0, 0, 1)), seed % 2 / 10
    growth, before = grown(scenario, max_moves=max_moves, discount=discount), None
    for period in growth.schedule:
        saved = Scenario(
            **{key: value for key, value in period.scenario.to_dict().items() if key != "format"}
        )
        assert check(as_checked(saved, period.plan), period.plan, before, max_moves) == []
        before = period.plan
    assert not growth.bound or growth.bound.cost <= growth.schedule.cost
    scenarios, plans = scenarios_by_period(scenario, None, 0, 0), []
    try:
        for each in scenarios.values():
            plans.append(
                solve(each, objective="cost", start=plans[-1] if plans else None, max_moves=max_moves)
            )
    except RequiredNotServed:
        return growth
    assert growth.schedule.carries_all
    assert (
        growth.schedule.cost
        <= schedule_of(scenarios, plans, Earlier(), discount).cost
        == growth.period_by_period.cost
    )
    return growth


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for seed in range(*map(int, sys.argv[1:])):
        found = check_study(seed)
        costs = (float(each.cost) for each in (found.schedule, found.period_by_period))
        print(seed, *costs, "all" if found.schedule.carries_all else "short", flush=True)
