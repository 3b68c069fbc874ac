import random
from itertools import product

import pytest

from benchmarks.generate import perfect_packing
from spectrum_planner import Scenario, solve
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.packing.packer import Packer
from spectrum_planner.algorithms.packing.state import Rules
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.conflicts import plain_conflict
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import slots_used
from tests.support.brute_force import least_slots
from tests.support.scenarios import ask, links, on_line, spans

EVERY_SET_OF_RULES = [Rules(*on) for on in product((False, True), repeat=len(Rules._fields))]
# No link carries more than 4, and yet 5 slots are needed.
TIGHT = [(0, 1, 2), (0, 2, 2), (1, 3, 1), (1, 4, 1), (2, 3, 1), (2, 4, 1), (3, 5, 2), (4, 5, 2)]


def required(rows, slots, **settings):
    requests = [ask(start, end, slots=width, required=True) for start, end, width in rows]
    return on_line(slots, *requests, sites=range(8), **settings)


def random_case(seed):
    rng = random.Random(seed)
    if seed % 2:
        return required(
            [(*ends, rng.randint(1, 3)) for ends in spans(rng, 5, 7)],
            10,
            guard_slots=int(seed % 4 == 1),
        )
    routes = [[(start + hop) % 5 for hop in range(rng.randint(3, 4))] for start in rng.choices(range(5), k=5)]
    requests = [
        ask(route[0], route[-1], route=route, slots=rng.randint(1, 2), required=True) for route in routes
    ]
    return Scenario(links=links(*((site, (site + 1) % 5) for site in range(5))), slots=9, requests=requests)


def assert_least(scenario, least):
    problem = build_problem(scenario)
    for rules in EVERY_SET_OF_RULES:
        short = problem.narrowed(least - 1 if least else scenario.slots)
        assert (
            len(short.active) < len(problem.active)
            or Packer(short, Budget(), rules).run(1e8, Budget()).impossible
        )
        if least:
            packed = Packer(problem.narrowed(least), Budget(), rules).run(1e8, Budget()).allocation
            area = sum(
                (given.width + problem.guard) * len(problem.option(at, given).links)
                for at, given in packed.items()
            )
            assert len(packed) == len(scenario.requests) and slots_used(packed) == least
            assert sum(mask.bit_count() for mask in Spectrum(problem, packed).busy) == area


@pytest.mark.parametrize("seed", range(30))
def test_every_set_of_rules_agrees_with_brute_force(seed):
    assert_least(random_case(seed), least_slots(random_case(seed)))


def test_a_load_that_fits_every_link_may_not_pack():
    assert plain_conflict(build_problem(required(TIGHT, 4))) is None
    assert least_slots(required(TIGHT, 6)) == 5
    assert_least(required(TIGHT, 6), 5)


def test_packs_a_band_with_no_slot_to_spare():
    scenario = perfect_packing(1, links=30, count=50, slots=128)
    assert solve(scenario).served == len(scenario.requests)
