"""Compile kernels before they are needed, by setting each algorithm to work on a tiny problem.

A kernel is compiled for the types of its arguments, which only the code that calls it knows.
`tests/planning/test_precompile.py` fails if a kernel is missing from `parts`.
"""

import time
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product

import numpy as np

from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_core import CompileJob, Compiler, Work
from spectrum_planner.model.rows import SHARED, UNPROTECTED, Link, Request
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import Problem
from spectrum_planner.scenario.scenario import Scenario

_FEATURES = {"free_routing": "free routing", "live": "live channels", "coupled": "protection"}
_GRID = 5  # Sites along a side. There are then too many routes to list.


class NotPrecompiled(Exception):
    """A part could not be compiled, or could not be kept."""


def compile_job_for(problem: Problem) -> CompileJob:
    needs = {"free_routing": problem.free_routing, "live": problem.live, "coupled": problem.is_coupled}
    work = partial(compile_search, {name: True for name, needed in needs.items() if needed})
    return CompileJob("anneal", work, _compile_route_search if problem.free_routing else None)


def parts(every_search: bool = True) -> dict[str, Work]:
    """The work that compiles every kernel, by name, with the slowest first.

    The search with all features can plan anything. Each of the others is a little faster where it applies.
    """
    searches: dict[str, Work] = {}
    for choice in product((True, False) if every_search else (True,), repeat=len(_FEATURES)):
        names = ", ".join(name for name, chosen in zip(_FEATURES.values(), choice) if chosen)
        title = f"the search with {names}" if names else "the plain search"
        searches[title] = partial(compile_search, dict(zip(_FEATURES, choice)))
    return searches | {
        "the search for least spectrum": _compile_eviction,
        "shared protection": _compile_sharing,
        "the prices of slots": _compile_slot_prices,
        "the prices of links": _compile_link_prices,
        "the cuts for upgrades": _compile_cut_search,
        "the packer": _compile_packer,
        "grooming": _compile_grooming,
        "the search for a route with room": _compile_route_search,
    }


def compile_parts(wanted: Mapping[str, Work], processes: int) -> Iterator[str]:
    """Compile parts into the cache, side by side, and yield the name of each that is done."""
    waiting, running = list(wanted), dict[str, Compiler]()
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                name = waiting.pop(0)
                running[name] = Compiler(wanted[name])
            time.sleep(0.02)
            for name in [name for name, compiler in running.items() if not compiler.is_running]:
                if fault := running.pop(name).stop():
                    raise NotPrecompiled(f"Could not compile {name}. {fault}")
                yield name
    finally:
        for compiler in running.values():
            compiler.stop()


def compile_search(features: Mapping[str, bool]) -> None:
    """A feature that is not named may be compiled in or not, so a kernel that is cached already may do."""
    from spectrum_planner.algorithms.search.annealer import Annealer

    Annealer(_line(), None, {}, Budget(), features)


def _compile_eviction() -> None:
    from spectrum_planner.algorithms.eviction.crowded import CrowdedBands

    for problem in (_mesh(), _mesh(protection="1+1")):
        CrowdedBands(problem, np.ones(problem.link_count), {}, Budget())


def _compile_sharing() -> None:
    from spectrum_planner.algorithms.eviction.admission import guide_of, most_value_by_eviction
    from spectrum_planner.algorithms.sharing_lp.bounds import most_value

    problem, relaxed = most_value(_mesh(protection=SHARED), Budget())
    most_value_by_eviction(problem, guide_of(problem, relaxed), {}, 1, Budget())


def _compile_slot_prices() -> None:
    from spectrum_planner.algorithms.slot_lp.solver import SlotSolver

    solver = SlotSolver(_mesh(), Budget())
    solver.iterate()
    solver.price_columns(floor=0.01)


def _compile_link_prices() -> None:
    from spectrum_planner.algorithms.pricing.profit_lp import price_routes

    price_routes(_mesh(), Budget())


def _compile_cut_search() -> None:
    from spectrum_planner.algorithms.upgrades.cut_search import CutSearch
    from spectrum_planner.algorithms.upgrades.resources import Resources

    resources = Resources(problem := _line())
    CutSearch(problem, resources, Budget()).suggested(resources.capacity, 1)


def _compile_packer() -> None:
    from spectrum_planner.algorithms.packing.packer import Packer

    Packer(_line(), Budget())


def _compile_grooming() -> None:
    from spectrum_planner.algorithms.loading.problem import Carrier, Clients, Loading, VirtualLink
    from spectrum_planner.algorithms.loading.search.designer import Designer

    link = VirtualLink(0, 1, True, (Carrier(1, 1.0, 1, 0),))
    Designer(Loading([False, False], [Clients(0, 1, 1)], [link]), Budget())


def _compile_route_search() -> None:
    from spectrum_planner.algorithms.routing.routes_with_room import RoutesWithRoom

    problem = _mesh()
    list(RoutesWithRoom(problem, Budget()).find(problem.active, {}, Spectrum(problem, {})))


def _line() -> Problem:
    return build_problem(Scenario(line=["A", "B"], requests=[Request("any", "A", "B", slots=1)]))


def _mesh(protection: str = UNPROTECTED) -> Problem:
    """More requests across a grid than there is room for."""
    steps = list(product(range(_GRID), range(_GRID - 1)))
    links = [Link(f"{row}.{at}", f"{row}.{at + 1}") for row, at in steps]
    links += [Link(f"{at}.{column}", f"{at + 1}.{column}") for column, at in steps]
    corners = "0.0", f"{_GRID - 1}.{_GRID - 1}"
    requests = [Request(name, *corners, slots=1, protection=protection) for name in "abcde"]
    return build_problem(Scenario(links=links, slots=2, requests=requests))
