"""The methods that ours is measured against. Each returns the profit of a contiguous plan."""

import multiprocessing
from typing import Any

import numpy as np

from spectrum_planner import Scenario, solve
from spectrum_planner.algorithms.greedy import first_fit
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.highs import add_columns, maximiser, run
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import candidate_routes

_MOST_ENTRIES = 40_000_000


def _on_candidates(scenario: Scenario) -> Problem:
    return build_problem(scenario, routes=candidate_routes(scenario))


def in_file_order(scenario: Scenario) -> float:
    return solve(scenario, algorithm="first-fit").profit


def sorted_first_fit(scenario: Scenario) -> float:
    problem = _on_candidates(scenario)
    return float(problem.value(first_fit.sorted_first_fit(problem)) * problem.worth)


def cp_sat(scenario: Scenario, seconds: float) -> float:
    return solve(scenario, algorithm="exact", time_limit=seconds).profit


def slot_milp(scenario: Scenario, seconds: float) -> float | None:
    """None if it finds no plan. On a model this large HiGHS overruns its limit by minutes, so it is stopped."""
    context = multiprocessing.get_context("spawn")
    best, built = context.Value("d", 0.0, lock=False), context.Event()
    solver = context.Process(target=_solve_slot_milp, args=(scenario, seconds, best, built))
    solver.start()
    while solver.is_alive() and not built.wait(0.1):
        pass
    solver.join(seconds)
    solver.kill()
    return best.value or None


def _solve_slot_milp(scenario: Scenario, seconds: float, best: Any, built: Any) -> None:
    """A binary for each route, width and first slot, on HiGHS.

    The row of a slot is its load minus that of the slot below, so a block has two entries a link.
    """
    problem, gains, columns, rows, values = _on_candidates(scenario), [], [], [], []
    stride, empty, count = problem.band + 1, Spectrum(problem), 0
    slot_rows = problem.link_count * stride
    for request, option in problem.every_option():
        holes = empty.holes(option._replace(step=1))
        for width in range(option.least, option.most + 1, option.step):
            firsts = np.array(
                [at for first, size in holes for at in range(first, first + size - width + 1)], dtype=int
            )
            starts = (np.array(option.links)[:, None] * stride + firsts).ravel()
            rows.append(
                np.concatenate(
                    (starts, starts + width + problem.guard, np.full(len(firsts), slot_rows + request))
                )
            )
            values.append(np.repeat([1, -1, 1], [len(starts), len(starts), len(firsts)]))
            columns.append(np.tile(np.arange(count, count + len(firsts)), 2 * len(option.links) + 1))
            gains.append(np.full(len(firsts), option.value(width)))
            count += len(firsts)
        if sum(map(len, rows)) > _MOST_ENTRIES:
            return
    least = [float(request in problem.required) for request in range(len(problem.options))]
    model = maximiser(
        np.append(np.zeros(slot_rows), least), np.append(np.zeros(slot_rows), np.ones(len(least)))
    )
    add_columns(model, np.concatenate(gains), np.ones(count), *map(np.concatenate, (columns, rows, values)))
    model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
    slots = np.flatnonzero(np.arange(slot_rows) % stride < problem.band)
    loads = (np.tile(np.arange(len(slots)), 2), np.append(slots, slots + 1), np.repeat([-1, 1], len(slots)))
    add_columns(model, np.zeros(len(slots)), np.ones(len(slots)), *loads)

    def keep(event: Any) -> None:
        best.value = round(event.data_out.objective_function_value) * float(problem.worth)

    model.cbMipImprovingSolution.subscribe(keep)
    model.setOptionValue("presolve", "off")  # It alone takes longer than the limit.
    built.set()
    run(model, Budget(deadline=seconds))
