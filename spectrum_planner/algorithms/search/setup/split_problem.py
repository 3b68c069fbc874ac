"""The kernel sees one lightpath a request, so each secondary lightpath becomes a request of its own, called a row.

The primary lightpath has the value. Each of its options points to the option of the next lightpath, and the kernel
places and removes such a chain as a whole. Sliding and exchanging need not know of chains.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.routing.route_prices import link_shares
from spectrum_planner.algorithms.search.state import CONFLICT_RECORD, Conflicts
from spectrum_planner.problem.arrays import OptionArrays, offsets
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.shared_risks import Disjointness


class SplitProblem:
    """`problem` is the split one. It is the `whole` one itself if no option has secondary lightpaths."""

    def __init__(self, whole: Problem) -> None:
        self._whole, self.problem, self.primary = whole, whole, list(range(len(whole.options)))
        self._rows: dict[tuple[int, bool, int], int] = {}  # By request, role, and place within that role.
        # By option: the row of each secondary lightpath, and its place among that row's options.
        self._secondaries: dict[int, list[tuple[int, int]]] = {}
        further: list[list[Option]] = []
        for at, (request, option) in enumerate(whole.every_option() if whole.is_coupled else ()):
            for secondary, key in zip(option.sized_secondaries(), _keys(request, option)):
                if key not in self._rows:
                    self._rows[key] = len(self.primary)
                    self.primary.append(request)
                    further.append([])
                own = further[self._rows[key] - len(whole.options)]
                self._secondaries.setdefault(at, []).append((self._rows[key], len(own)))
                own.append(secondary._replace(number=option.number))
        if further:
            primaries = whole.mapped(lambda _, option: option._replace(secondaries=())).options
            self.problem = replace(whole, options=[*primaries, *map(tuple, further)])

    @property
    def is_coupled(self) -> bool:
        return bool(self._rows or self._whole.disjoint_from)

    def split(self, allocation: Allocation) -> Allocation:
        rows = dict(allocation)
        for request, given in allocation.items():
            if given.secondaries:
                rows[request] = given._replace(secondaries=())
                keys = _keys(request, self._whole.option(request, given))
                for key, secondary in zip(keys, given.secondaries):
                    rows[self._rows[key]] = secondary._replace(option=given.option)
        return rows

    def joined(self, rows: Allocation) -> Allocation:
        allocation = {request: given for request, given in rows.items() if self.primary[request] == request}
        for request in allocation.keys() & {request for request, *_ in self._rows}:
            keys = _keys(request, self._whole.option(request, allocation[request]._replace(route=None)))
            more = tuple(rows[self._rows[key]]._replace(option=0) for key in keys)
            allocation[request] = allocation[request]._replace(secondaries=more)
        return allocation

    def prices(self, whole: Relaxation | None, arrays: OptionArrays) -> Relaxation | None:
        """The prices of the whole problem, with each option's cost shared out among its lightpaths."""
        if whole is None or not self._secondaries:
            return whole
        link_prices = link_shares(whole.route_prices) if whole.route_prices else whole.prices
        costs = arrays.along_routes(link_prices + 1e-12)
        usage, padded = np.zeros(len(costs)), arrays.most + self._whole.guard
        shares, costs[: len(whole.costs)], usage[: len(whole.costs)] = costs.copy(), whole.costs, whole.usage
        for chain in self.chains(arrays):
            first = chain[0]
            costs[chain] = (
                shares[chain] * whole.costs[first] * padded[first] / (shares[chain] @ padded[chain])
            )
        return whole._replace(costs=costs, usage=usage)

    def link_chains(self, options: np.ndarray, arrays: OptionArrays) -> None:
        """Fill in what the records of the options say about chains. They must have their costs."""
        options["next"], padded = -1, arrays.most + self._whole.guard
        whole = [option for _, option in self._whole.every_option()] if self._whole.is_coupled else []
        options["protecting"][: len(whole)] = [
            sum(len(each.route) for each in option.lightpaths[1:]) for option in whole
        ]
        for chain in self.chains(arrays):
            primary, secondaries = chain[0], chain[1:]
            options["next"][chain[:-1]] = secondaries
            options["same_width"][secondaries] = not whole[primary].secondaries[0].least
            options["secondary_cost"][primary] = (
                options["cost"][secondaries] @ padded[secondaries] / padded[primary]
            )

    def conflicts(self) -> Conflicts:
        """Which rows must avoid each other's routes, and the links that this bars."""
        disjoint_from: list[list[object]] = [[] for _ in self.primary]
        at_risk, at_site, ends = [], [], []
        if self._whole.disjoint_from or self._whole.unlisted:
            for row, own in enumerate(disjoint_from):
                for other, disjointness in self.disjoint_from(row):
                    own.append((other, disjointness.by_node, (*disjointness.common_ends, -1, -1)[:2]))
            risks = self._whole.finder.shared_risks
            at_risk = [risks.barred_by([link], Disjointness()) for link in range(len(risks.links))]
            at_site, ends = [site.links for site in risks.sites], list(risks.network.ends)
        return Conflicts(
            *_grouped(disjoint_from, CONFLICT_RECORD),
            *_grouped(at_risk, np.dtype(np.int32)),
            *_grouped(at_site, np.dtype(np.int32)),
            np.array(ends, dtype=np.int32).reshape(-1, 2),
        )

    def chains(self, arrays: OptionArrays) -> Iterable[list[int]]:
        """For each option with secondary lightpaths: its number in `arrays`, and then theirs."""
        return (
            [primary, *(arrays.first_option[row] + place for row, place in secondaries)]
            for primary, secondaries in self._secondaries.items()
        )

    def disjoint_from(self, row: int) -> list[tuple[int, Disjointness]]:
        """The rows whose routes this one must avoid.

        A protection lightpath that may be rerouted avoids its working one. A working lightpath avoids those of its
        diverse groups.
        """
        request = self.primary[row]
        if row == self._rows.get((request, True, 0)) and request in self._whole.unlisted:
            return [(request, self._whole.unlisted[request].disjointness)]
        if request not in self._whole.disjoint_from or row not in self._working(request):
            return []
        return [
            (its, disjointness)
            for other, disjointness in self._whole.disjoint_from[request].items()
            for its in self._working(other)
        ]

    def _working(self, request: int) -> list[int]:
        rows = [request]
        while (key := (request, False, len(rows) - 1)) in self._rows:
            rows.append(self._rows[key])
        return rows


def _keys(request: int, option: Option) -> list[tuple[int, bool, int]]:
    roles = [secondary.lightpaths[0].protects for secondary in option.secondaries]
    return [(request, role, roles[:at].count(role)) for at, role in enumerate(roles)]


def _grouped(groups: Sequence[Collection[object]], kind: np.dtype) -> tuple[np.ndarray, np.ndarray]:
    record = np.array([len(group) for group in groups], dtype=np.int64)
    return offsets(record), np.array([each for group in groups for each in group], dtype=kind)
