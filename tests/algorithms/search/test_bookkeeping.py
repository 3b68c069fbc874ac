"""The kernel's running state, against the verifier and against a board laid out afresh."""

import math

import numpy as np
import pytest

from spectrum_planner import check
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.search import worker
from spectrum_planner.algorithms.search.catalog import build_catalog, mean_link_price, natural_temperature
from spectrum_planner.algorithms.search.free_routing import routing_for_workers
from spectrum_planner.algorithms.search.moves.loop import anneal
from spectrum_planner.algorithms.search.spares import first_of_shelf
from spectrum_planner.algorithms.search.state import BEST, CURRENT, FEATURES
from spectrum_planner.algorithms.search.teams import Teams
from spectrum_planner.planning.bounding import priced
from spectrum_planner.planning.feasibility.search import fit_required
from spectrum_planner.planning.finishing.assembly import assemble
from spectrum_planner.planning.options import checked_options
from spectrum_planner.problem.arrays import option_arrays, reserved_words
from spectrum_planner.problem.build.builder import build_problem
from tests.support.scenarios import anything, with_rules


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("slots", [20, 64, 257])
@pytest.mark.parametrize("blocks", [1, 3])
@pytest.mark.parametrize("free_routing", [False, True])
def test_random_moves_keep_the_board_true(blocks, slots, seed, free_routing, unlisted_routes):
    scenario = anything(seed, count=2 * slots, slots=slots, mesh=seed % 2, required=0.02, gbps=seed < 4)
    if free_routing:
        scenario = with_rules(seed, count=2 * slots, slots=slots, sites=8, required=0.02)
    problem, relaxed = priced(build_problem(scenario, blocks), Budget())
    assert problem.free_routing == free_routing
    arrays, reserved, start = option_arrays(problem), reserved_words(problem), fit_required(problem, Budget())
    compiled = CompiledGraph(problem, Budget()) if free_routing else None
    catalog = build_catalog(Teams(problem), arrays, relaxed, compiled and compiled.route_set_of, start)
    if free_routing:  # The kernel with every feature is compiled already. The other cases try the plain one.
        catalog = catalog._replace(**dict.fromkeys(FEATURES, True))
    ways, _ = routing_for_workers(
        compiled, relaxed.route_prices, mean_link_price(arrays, relaxed), catalog.tuning, reserved.shape[1]
    )
    everyone = np.ones(len(scenario.requests), dtype=np.bool_)

    def laid_out(held):
        board = worker.new_board(reserved, problem.band, held, first_of_shelf(catalog, 0), seed)
        return worker.reset(catalog, board, reserved, held, everyone)

    board = laid_out(worker.holdings(problem, catalog, start, ways[2].links))
    for heat in (50, 1, 0):
        anneal(catalog, board, ways, 1_500, heat * natural_temperature(arrays), 0.2, math.inf)
        fresh = laid_out(board.held)
        assert (board.busy == fresh.busy).all() and (board.owner == fresh.owner).all()
        for held, score in ((board.held, board.score[CURRENT]), (board.best, board.score[BEST])):
            outcome = Outcome(problem, "search", worker.allocation_of(problem, catalog, held))
            plan = assemble(scenario, outcome, checked_options(max_blocks=blocks), 0)
            assert check(scenario, plan) == []
            assert problem.value(outcome.allocation) == round(score) > 0
            assert max(len(given.blocks) for given in plan.assignments) <= blocks
