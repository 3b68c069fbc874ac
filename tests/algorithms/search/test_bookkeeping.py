"""The kernel's running state, against the verifier and against a state set up afresh."""

import math

import numpy as np
import pytest

from spectrum_planner import check
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.search.moves.loop import anneal
from spectrum_planner.algorithms.search.setup import worker
from spectrum_planner.algorithms.search.setup.data import (
    build_search_data,
    mean_link_price,
    natural_temperature,
)
from spectrum_planner.algorithms.search.setup.route_search import routing_for_workers
from spectrum_planner.algorithms.search.setup.spares import first_spare_of
from spectrum_planner.algorithms.search.setup.split_problem import SplitProblem
from spectrum_planner.algorithms.search.state import BEST, CURRENT, FEATURES
from spectrum_planner.planning.bounding import priced
from spectrum_planner.planning.feasibility.search import fit_required
from spectrum_planner.planning.finishing.assembly import assemble
from spectrum_planner.planning.options import checked_options
from spectrum_planner.problem.arrays import option_arrays, reserved_words
from spectrum_planner.problem.build.builder import build_problem
from tests.support.scenarios import anything, with_rules


# Each seed is another kind of scenario. The wide bands are slow, and are there for the edges of 64-bit words.
@pytest.mark.parametrize(
    ("slots", "seed"), [*((20, seed) for seed in range(6)), (64, 0), (64, 3), (64, 5), (257, 1), (257, 4)]
)
@pytest.mark.parametrize("blocks", [1, 3])
@pytest.mark.parametrize("free_routing", [False, True])
def test_random_moves_keep_the_state_true(blocks, slots, seed, free_routing, unlisted_routes):
    scenario = anything(seed, count=2 * slots, slots=slots, mesh=seed % 2, required=0.02, gbps=seed < 4)
    if free_routing:
        scenario = with_rules(seed, count=2 * slots, slots=slots, sites=8, required=0.02)
    problem, relaxed = priced(build_problem(scenario, blocks), Budget())
    assert problem.free_routing == free_routing
    arrays, reserved, start = option_arrays(problem), reserved_words(problem), fit_required(problem, Budget())
    compiled = CompiledGraph(problem, Budget()) if free_routing else None
    data = build_search_data(
        SplitProblem(problem), arrays, relaxed, compiled and compiled.route_set_of, start
    )
    if free_routing:  # The kernel with every feature is compiled already. The other cases try the plain one.
        data = data._replace(**dict.fromkeys(FEATURES, True))
    routing, _ = routing_for_workers(
        compiled, relaxed.route_prices, mean_link_price(arrays, relaxed), data.tuning, reserved.shape[1]
    )
    everyone = np.ones(len(scenario.requests), dtype=np.bool_)

    def laid_out(rows):
        state = worker.new_search_state(reserved, problem.band, rows, first_spare_of(data, 0), seed)
        return worker.reset(data, state, reserved, rows, everyone)

    state = laid_out(worker.plan_rows(problem, data, start, routing[2].links))
    for temperature_scale in (50, 1, 0):
        anneal(data, state, routing, 1_500, temperature_scale * natural_temperature(arrays), 0.2, math.inf)
        fresh = laid_out(state.plan)
        assert (state.busy == fresh.busy).all() and (state.owner == fresh.owner).all()
        for rows, score in ((state.plan, state.score[CURRENT]), (state.best, state.score[BEST])):
            outcome = Outcome(problem, "search", worker.allocation_of(problem, data, rows))
            plan = assemble(scenario, outcome, checked_options(max_blocks=blocks), 0)
            assert check(scenario, plan) == []
            assert problem.value(outcome.allocation) == round(score) > 0
            assert max(len(given.blocks) for given in plan.assignments) <= blocks
