"""From a problem and a plan to the arrays of the eviction search, and from those arrays back to a plan."""

from functools import reduce
from operator import or_

import numpy as np

from spectrum_planner.algorithms.eviction import state
from spectrum_planner.algorithms.eviction.state import (
    BEST_TOP,
    FEWEST_WAITING,
    TOP,
    WAITING,
    Coupling,
    EvictionData,
    EvictionState,
    Tuning,
)
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.heap import new_heap
from spectrum_planner.algorithms.runtime.random_numbers import new_state
from spectrum_planner.algorithms.search.setup.split_problem import SplitProblem
from spectrum_planner.problem.arrays import closed_words, offsets, option_arrays, reserved_words, slot_words
from spectrum_planner.problem.option import Allocation, Option, Placement
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.shared_risks import Disjointness

_MOST_DRAWS = 3


class Layout:
    def __init__(self, problem: Problem, prices: np.ndarray, budget: Budget) -> None:
        self._whole, self._split = problem, SplitProblem(problem)
        self._lightpaths = lightpaths = self._split.problem  # Each of its requests is one lightpath.
        self._compiled, self._arrays = CompiledGraph(lightpaths, budget), option_arrays(lightpaths)
        self._options = [option for _, option in lightpaths.every_option()]
        self._numbers = [option.number for option in self._options]
        self.graph, self.data = self._compiled.arrays, self._data(prices)

    def new_state(self, start: Allocation, *seeds: int) -> EvictionState:
        problem, sites, lightpaths = self._whole, self._compiled.sites, len(self._lightpaths.options)
        placed, listed = self._split.split(start), int(self._arrays.hops.max())
        longest = max([2 * listed + 12, *(len(given.route or ()) for given in placed.values())])
        reserved = np.unpackbits(reserved_words(problem).view(np.uint8), axis=1, bitorder="little")
        owner = np.where(reserved[:, : problem.band].T, state.RESERVED, state.FREE)
        placements = np.zeros(lightpaths, state.PLACEMENT_RECORD)
        placements["weight"], placements["option"] = self.data.least_cost, self._arrays.first_option[:-1]
        routes = np.zeros((lightpaths, max(listed, min(sites, longest))), np.uint16)
        words = self.data.coupling.failures_of.shape[1]
        waiting = [request for request in problem.active if request not in start]
        pool, counts = np.zeros(len(problem.options), dtype=np.int64), np.zeros(16, dtype=np.int64)
        waits = np.zeros(len(pool), dtype=np.bool_)
        pool[: len(waiting)], waits[waiting] = waiting, True
        counts[WAITING] = counts[FEWEST_WAITING] = len(waiting)
        counts[TOP], counts[BEST_TOP] = problem.band, problem.band + 1
        worker = EvictionState(
            owner=owner.astype(np.int32, order="C"),
            placements=placements,
            routes=routes,
            exposure=np.zeros((lightpaths, words), dtype=np.uint64),
            pool=pool,
            waits=waits,
            counts=counts,
            best_placements=placements.copy(),
            best_routes=routes.copy(),
            random=new_state(*seeds),
            chosen_placements=placements.copy(),
            chosen_routes=routes.copy(),
            surcharges=np.zeros(problem.link_count),
            link_costs=np.zeros(problem.link_count),
            ahead=np.zeros(sites),
            visits=np.zeros(sites, dtype=state.VISIT_RECORD),
            sums=np.zeros((sites + 1, self.graph.sums.shape[1])),
            heap=new_heap(len(self.graph.arcs) + 1),
        )
        for lightpath, given in placed.items():
            self._place(worker, lightpath, given)
        return worker

    def allocation(self, placements: np.ndarray, routes: np.ndarray) -> Allocation:
        """The requests whose lightpaths all have a place."""
        places = placements[["option", "first", "end", "hops"]].tolist()
        following, lightpaths = self.data.options["next"].tolist(), self._arrays.request.tolist()

        def placed(option: int) -> Placement | None:
            _, first, end, hops = places[lightpaths[option]]
            route = (
                tuple(routes[lightpaths[option], :hops].tolist()) if self._options[option].route_set else None
            )
            return Placement(0, ((first, end - first - self._whole.guard),), route) if hops else None

        allocation = {}
        for request in self._whole.active:
            chain = [places[request][0]]
            while following[chain[-1]] >= 0:
                chain.append(following[chain[-1]])
            if len(found := list(filter(None, map(placed, chain)))) == len(chain):
                number = self._numbers[chain[0]]
                allocation[request] = found[0]._replace(option=number, secondaries=tuple(found[1:]))
        return allocation

    def _place(self, worker: EvictionState, lightpath: int, given: Placement) -> None:
        option, (first, slots) = self._lightpaths.option(lightpath, given), given.blocks[0]
        placement, end = worker.placements[lightpath], first + slots + self._whole.guard
        placement["option"] = self._numbers.index(given.option, self._arrays.first_option[lightpath])
        placement["first"], placement["end"], placement["hops"] = first, end, len(option.links)
        worker.routes[lightpath, : len(option.links)] = option.links
        worker.owner[first:end, option.links] = lightpath
        if self.data.coupled:
            worker.exposure[lightpath] = np.bitwise_or.reduce(
                self.data.coupling.failures_of[list(option.route)]
            )

    def _data(self, prices: np.ndarray) -> EvictionData:
        problem, arrays, compiled, tuning = self._lightpaths, self._arrays, self._compiled, Tuning()
        costs = prices + tuning.price_floor
        options, ahead = np.zeros(len(arrays.request), dtype=state.OPTION_RECORD), compiled.distances(costs)
        options["lightpath"], options["next"] = arrays.request, -1
        options["width"], options["route_set"] = arrays.least + problem.guard, compiled.route_set_of
        options["first_link"], options["end_link"] = arrays.first_link[:-1], arrays.first_link[1:]
        options["protecting"] = [len(option.links) - len(option.route) for option in self._options]
        closed, options["closed"], options["off_grid"] = closed_words(problem)
        for chain in self._split.chains(arrays):
            options["next"][chain[:-1]] = chain[1:]
        cheapest, is_free = arrays.along_routes(costs), compiled.route_set_of >= 0
        route_sets = compiled.arrays.route_sets[compiled.route_set_of[is_free]]
        cheapest[is_free] = np.where(
            route_sets["row"] > 0, ahead[route_sets["row"], route_sets["source"]], cheapest[is_free]
        )
        least_cost = np.full(len(problem.options), np.inf)
        np.minimum.at(least_cost, arrays.request, cheapest * options["width"])
        return EvictionData(
            options=options,
            first_option=arrays.first_option,
            requests=np.array(self._split.primary, dtype=np.int64),
            links=arrays.links,
            closed=closed,
            costs=costs,
            ahead=ahead,
            least_cost=np.nan_to_num(least_cost, posinf=0),
            tuning=tuning,
            coupling=self._coupling(),
            coupled=self._split.is_coupled or None,
        )

    def _coupling(self) -> Coupling:
        risks, primary = self._whole.finder.shared_risks, self._split.primary
        ties: list[dict[int, Disjointness]] = [{} for _ in primary]
        for lightpath in range(len(primary) * self._split.is_coupled):
            for other, disjointness in self._split.disjoint_from(lightpath):
                ties[lightpath][other] = ties[other][lightpath] = disjointness
        counted = {each: risks.counted(each) for own in ties for each in own.values()}
        rows = {failures: row for row, failures in enumerate(dict.fromkeys(counted.values()))}
        records = [(other, rows[counted[each]]) for own in ties for other, each in own.items()]
        relevant = reduce(or_, rows, 0)
        words = relevant.bit_length() // 64 + 1
        return Coupling(
            draws=np.array(list(map(_draws, self._whole.options)), dtype=np.int64),
            first_tie=offsets(np.array(list(map(len, ties)))),
            ties=np.array(records, dtype=state.TIE_RECORD),
            counted=slot_words(list(rows), words),
            failures_of=slot_words([failures & relevant for failures in risks.failures_of], words),
        )


def _draws(options: tuple[Option, ...]) -> int:
    """Options that differ only in routes which the search may change count as one."""
    if not any(option.secondaries for option in options):
        return 0
    kinds = {
        tuple(
            (each.route_set or each.links, each.least, each.closed) for each in (option, *option.secondaries)
        )
        for option in options
    }
    return min(len(kinds), _MOST_DRAWS)
