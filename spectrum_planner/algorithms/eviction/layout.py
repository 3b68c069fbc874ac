"""From a problem and a plan to the arrays of the eviction search, and from those arrays back to a plan."""

from collections.abc import Hashable, Sequence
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
    Sharing,
    Tuning,
)
from spectrum_planner.algorithms.greedy.occupancy import runs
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
_MOST_SHARERS = 12  # Of one slot, unless the first plan has more.


class Layout:
    def __init__(
        self, problem: Problem, prices: np.ndarray, budget: Budget, tuning: Tuning | None = None
    ) -> None:
        self._whole, self._split = problem, SplitProblem(problem)
        self._lightpaths = lightpaths = self._split.problem  # Each of its requests is one lightpath.
        self._compiled, self._arrays = CompiledGraph(lightpaths, budget), option_arrays(lightpaths)
        self._options = [option for _, option in lightpaths.every_option()]
        self._numbers = [option.number for option in self._options]
        self._held = [
            (each, run)
            for each in problem.shared_reserved or ()
            for run in runs(each.slots & (1 << problem.band) - 1)
        ] * problem.has_sharing
        # What calls on each lightpath that is shared, when it is on its first option. The reserved ones come last.
        self._called_by = [own[0].called_by if own else None for own in lightpaths.options]
        self._called_by += [each.called_by for each, _ in self._held]
        self.graph, self.data = self._compiled.arrays, self._data(prices, tuning)

    def new_state(self, start: Allocation, *seeds: int) -> EvictionState:
        problem, sites, lightpaths = self._whole, self._compiled.sites, len(self._called_by)
        placed, listed = self._split.split(start), int(self._arrays.hops.max())
        longest = max([2 * listed + 12, *(len(given.route or ()) for given in placed.values())])
        reserved = np.unpackbits(reserved_words(problem).view(np.uint8), axis=1, bitorder="little")
        owner = np.where(reserved[:, : problem.band].T, state.RESERVED, state.FREE)
        placements = np.zeros(lightpaths, state.PLACEMENT_RECORD)
        placements["weight"], movable = np.inf, placements[: len(self.data.requests)]
        movable["weight"], movable["option"] = self.data.first_weights, self._arrays.first_option[:-1]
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
            sharers=np.zeros((*owner.T.shape, 1 + self._most_sharers(start)), dtype=np.int32),
            placements=placements,
            routes=routes,
            exposure=np.zeros((lightpaths, words), dtype=np.uint64),
            called_by=slot_words(
                [each.failures & self._relevant if each else 0 for each in self._called_by], words
            ),
            end_option=self._arrays.first_option[1 : len(pool) + 1].copy(),
            pool=pool,
            waits=waits,
            counts=counts,
            best_placements=placements.copy(),
            best_routes=routes.copy(),
            random=new_state(*seeds),
            chosen_placements=placements.copy(),
            chosen_routes=routes.copy(),
            surcharges=np.zeros(problem.link_count),
            costs=self.data.costs[0].copy(),
            overlap_costs=np.zeros(lightpaths),
            slot_prices=np.zeros(problem.link_count),
            link_costs=np.zeros(problem.link_count),
            ahead=np.zeros(sites),
            visits=np.zeros(sites, dtype=state.VISIT_RECORD),
            sums=np.zeros((sites + 1, self.graph.sums.shape[1])),
            heap=new_heap(len(self.graph.arcs) + 1),
        )
        for lightpath, (held, (first, slots)) in enumerate(self._held, len(self.data.requests)):
            placements[lightpath]["first"], placements[lightpath]["end"] = first, first + slots
            _share(worker, lightpath, held.links)
        for request, given in start.items():
            self._place(worker, request, given)
        return worker

    def distances(self, costs: np.ndarray) -> np.ndarray:
        return np.array([self._compiled.distances(each) for each in costs])

    def prices_of_options(self) -> np.ndarray:
        """Roughly what each option's lightpath and those after it cost on their listed routes."""
        options, data = self.data.options, self.data
        part = np.where(data.sharing.is_shared[options["lightpath"]], data.tuning.shared_weight, 1)
        prices = self._arrays.along_routes(data.costs[0]) * options["width"] * part
        for first, *further in self._split.chains(self._arrays):
            prices[first] += prices[further].sum()
        return prices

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

    def _place(self, worker: EvictionState, request: int, given: Placement) -> None:
        option = self._whole.option(request, given)
        own = range(*self._arrays.first_option[request : request + 2])
        at = next(
            at for at in own if (self._numbers[at], self._options[at].least) == (given.option, given.width)
        )
        for each, its in zip((option, *option.secondaries), (given, *given.secondaries)):
            lightpath, ((first, slots),), links = self._arrays.request[at], its.blocks, list(each.links)
            placement, end = worker.placements[lightpath], first + slots + self._whole.guard
            placement["option"] = at
            placement["first"] = first
            placement["end"] = end
            placement["hops"] = len(links)
            worker.routes[lightpath, : len(links)] = links
            if each.called_by:
                worker.called_by[lightpath] = slot_words(
                    [each.called_by.failures & self._relevant], worker.called_by.shape[1]
                )
                _share(worker, lightpath, links)
            else:
                worker.owner[first:end, links] = lightpath
            if self.data.coupled:
                worker.exposure[lightpath] = np.bitwise_or.reduce(
                    self.data.coupling.failures_of[list(each.route)]
                )
            at = self.data.options["next"][at]

    def _data(self, prices: np.ndarray, tuning: Tuning | None) -> EvictionData:
        problem, arrays, compiled = self._lightpaths, self._arrays, self._compiled
        is_protected = any(option.lightpaths[0].protects for option in self._options)
        tuning = tuning or (state.FOR_PROTECTION if is_protected else Tuning())
        costs, band_of = np.atleast_2d(prices + tuning.price_floor), np.zeros(problem.band, dtype=np.int64)
        for band, slots in enumerate(problem.bands if len(costs) > 1 else ()):
            band_of[(slots & -slots).bit_length() - 1 : slots.bit_length()] = band
        options = np.zeros(len(arrays.request), dtype=state.OPTION_RECORD)
        ahead = self.distances(costs)
        options["lightpath"], options["next"] = arrays.request, -1
        options["width"], options["route_set"] = arrays.least + problem.guard, compiled.route_set_of
        options["first_link"], options["end_link"] = arrays.first_link[:-1], arrays.first_link[1:]
        options["protecting"] = [len(option.links) - len(option.route) for option in self._options]
        closed, options["closed"], options["off_grid"] = closed_words(problem)
        for chain in self._split.chains(arrays):
            options["next"][chain[:-1]] = chain[1:]
        cheapest = np.min([arrays.along_routes(each) for each in costs], axis=0)
        is_free = compiled.route_set_of >= 0
        route_sets = compiled.arrays.route_sets[compiled.route_set_of[is_free]]
        cheapest[is_free] = np.where(
            route_sets["row"] > 0,
            ahead.min(axis=0)[route_sets["row"], route_sets["source"]],
            cheapest[is_free],
        )
        least_cost = np.full(len(problem.options), np.inf)
        np.minimum.at(least_cost, arrays.request, cheapest * options["width"])
        least_cost, coupling = np.nan_to_num(least_cost, posinf=0), self._coupling()
        sharing = self._sharing(coupling.failures_of.shape[1])
        is_shared = sharing.is_shared[: len(least_cost)]
        following = arrays.request[options["next"]]
        options["shared_protection"] = np.where((options["next"] >= 0) & is_shared[following], following, -1)
        return EvictionData(
            options=options,
            first_option=arrays.first_option,
            requests=np.array(self._split.primary, dtype=np.int64),
            links=arrays.links,
            closed=closed,
            band_of=band_of,
            costs=costs,
            ahead=ahead,
            least_cost=least_cost * np.where(is_shared, tuning.shared_price, 1),
            first_weights=least_cost * np.where(is_shared, tuning.shared_weight, 1),
            tuning=tuning,
            coupling=coupling,
            sharing=sharing,
            coupled=self._split.is_coupled or self._whole.has_sharing or None,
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
        relevant = self._relevant = reduce(
            or_, (*rows, *(each.counted for each in self._called_by if each)), 0
        )
        words = relevant.bit_length() // 64 + 1
        return Coupling(
            draws=np.array(list(map(_draws, self._whole.options)), dtype=np.int64),
            first_tie=offsets(np.array(list(map(len, ties)))),
            ties=np.array(records, dtype=state.TIE_RECORD),
            counted=slot_words(list(rows), words),
            failures_of=slot_words([failures & relevant for failures in risks.failures_of], words),
        )

    def _sharing(self, words: int) -> Sharing:
        is_shared = np.array([bool(each) for each in self._called_by], dtype=np.bool_)
        return Sharing(
            is_shared=is_shared,
            lightpaths=np.flatnonzero(is_shared),
            counted=slot_words([each.counted if each else 0 for each in self._called_by], words),
            ends=slot_words([each.ends & self._relevant if each else 0 for each in self._called_by], words),
        )

    def _most_sharers(self, start: Allocation) -> int:
        if not self._whole.has_sharing:
            return 0
        counts = np.zeros((self._whole.link_count, self._whole.band), dtype=np.int64)
        for held, (first, slots) in self._held:
            counts[list(held.links), first : first + slots] += 1
        for request, given in start.items():
            option = self._whole.option(request, given)
            for each, its in zip((option, *option.secondaries), (given, *given.secondaries)):
                ((first, slots),) = its.blocks
                counts[list(each.links), first : first + slots + self._whole.guard] += 1
        return max(_MOST_SHARERS, int(counts.max()))


def _share(worker: EvictionState, lightpath: int, links: Sequence[int]) -> None:
    placement = worker.placements[lightpath]
    slots = np.arange(placement["first"], placement["end"])
    for link in links:
        worker.sharers[link, slots, 0] += 1
        worker.sharers[link, slots, worker.sharers[link, slots, 0]] = lightpath
        worker.owner[slots, link] = state.SHARED


def kind_of(option: Option) -> Hashable:
    """Equal for options that differ only in width, and in routes which the search may change."""
    return tuple(
        (each.route_set or each.links, each.lightpaths[0].mode) for each in (option, *option.secondaries)
    )


def _draws(options: tuple[Option, ...]) -> int:
    has_several = any(option.secondaries for option in options)
    return min(len(set(map(kind_of, options))), _MOST_DRAWS) if has_several else 0
