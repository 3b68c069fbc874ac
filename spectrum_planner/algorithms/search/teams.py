"""The kernel sees one lightpath a request, so each further lightpath becomes a request of its own.

The first lightpath is the lead, and has the value. Its options each point to the option of the next lightpath,
and the kernel places and lifts such a team as a whole. Sliding and exchanging need not know of teams.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.routing.route_prices import link_shares
from spectrum_planner.algorithms.search.state import PEER_RECORD, Ties
from spectrum_planner.problem.arrays import OptionArrays, offsets
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.shared_risks import Disjointness


class Teams:
    """`problem` is the split one. It is the `whole` one itself if no option has further lightpaths."""

    def __init__(self, whole: Problem) -> None:
        self._whole, self.problem, self.lead = whole, whole, list(range(len(whole.options)))
        self._rows: dict[tuple[int, bool, int], int] = {}  # By request, role, and place within that role.
        self._secondaries: dict[
            int, list[tuple[int, int]]
        ] = {}  # By option: the row of each leg, and its place there.
        further: list[list[Option]] = []
        for at, (request, option) in enumerate(whole.every_option() if whole.is_coupled else ()):
            for secondary, key in zip(option.sized_secondaries(), _keys(request, option)):
                if key not in self._rows:
                    self._rows[key] = len(self.lead)
                    self.lead.append(request)
                    further.append([])
                own = further[self._rows[key] - len(whole.options)]
                self._secondaries.setdefault(at, []).append((self._rows[key], len(own)))
                own.append(secondary._replace(number=option.number))
        if further:
            leads = whole.mapped(lambda _, option: option._replace(secondaries=())).options
            self.problem = replace(whole, options=[*leads, *map(tuple, further)])

    @property
    def are_tied(self) -> bool:
        return bool(self._rows or self._whole.disjoint_from)

    def split(self, allocation: Allocation) -> Allocation:
        rows = dict(allocation)
        for request, given in allocation.items():
            if given.secondaries:
                rows[request] = given._replace(secondaries=())
                for key, secondary in zip(
                    _keys(request, self._whole.option(request, given)), given.secondaries
                ):
                    rows[self._rows[key]] = secondary._replace(option=given.option)
        return rows

    def joined(self, rows: Allocation) -> Allocation:
        allocation = {request: given for request, given in rows.items() if self.lead[request] == request}
        for request in allocation.keys() & {request for request, *_ in self._rows}:
            keys = _keys(request, self._whole.option(request, allocation[request]._replace(route=None)))
            more = tuple(rows[self._rows[key]]._replace(option=0) for key in keys)
            allocation[request] = allocation[request]._replace(secondaries=more)
        return allocation

    def prices(self, whole: Relaxation | None, arrays: OptionArrays) -> Relaxation | None:
        """The prices of the whole problem, with each option's cost shared out among its lightpaths."""
        if whole is None or not self._secondaries:
            return whole
        costs = arrays.along_routes(
            (link_shares(whole.route_prices) if whole.route_prices else whole.prices) + 1e-12
        )
        usage, padded = np.zeros(len(costs)), arrays.most + self._whole.guard
        shares, costs[: len(whole.costs)], usage[: len(whole.costs)] = costs.copy(), whole.costs, whole.usage
        for team in self._teams(arrays):
            costs[team] = (
                shares[team] * whole.costs[team[0]] * padded[team[0]] / (shares[team] @ padded[team])
            )
        return whole._replace(costs=costs, usage=usage)

    def tie(self, options: np.ndarray, arrays: OptionArrays) -> None:
        """Fill in what the records of the options say about teams. They must have their costs."""
        options["next"], padded = -1, arrays.most + self._whole.guard
        whole = [option for _, option in self._whole.every_option()] if self._whole.is_coupled else []
        options["protecting"][: len(whole)] = [
            sum(len(each.route) for each in option.lightpaths[1:]) for option in whole
        ]
        for team in self._teams(arrays):
            lead, secondaries = team[0], team[1:]
            options["next"][team[:-1]], options["mirrors"][secondaries] = (
                secondaries,
                not whole[lead].secondaries[0].least,
            )
            options["further_cost"][lead] = options["cost"][secondaries] @ padded[secondaries] / padded[lead]

    def ties(self) -> Ties:
        shared_risks = (
            self._whole.finder.shared_risks if self._whole.disjoint_from or self._whole.unlisted else None
        )
        disjoint_from = (
            [
                [
                    (row, disjointness.by_node, (*disjointness.common_ends, -1, -1)[:2])
                    for row, disjointness in self._disjoint_from(request)
                ]
                for request in range(len(self.lead))
            ]
            if shared_risks
            else [[]] * len(self.lead)
        )
        at_risk = (
            [shared_risks.barred_by([link], Disjointness()) for link in range(len(shared_risks.links))]
            if shared_risks
            else []
        )
        return Ties(
            *_grouped(disjoint_from, PEER_RECORD),
            *_grouped(at_risk, np.dtype(np.int32)),
            *_grouped(
                [site.links for site in shared_risks.sites] if shared_risks else [], np.dtype(np.int32)
            ),
            np.array(shared_risks.network.ends if shared_risks else [], dtype=np.int32).reshape(-1, 2),
        )

    def _teams(self, arrays: OptionArrays) -> Iterable[list[int]]:
        return (
            [lead, *(arrays.first_option[row] + place for row, place in secondaries)]
            for lead, secondaries in self._secondaries.items()
        )

    def _disjoint_from(self, row: int) -> list[tuple[int, Disjointness]]:
        """The working lightpaths of a diverse group are rivals. So are two twins, if they may look for routes."""
        request = self.lead[row]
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
    sizes = np.array([len(group) for group in groups], dtype=np.int64)
    return offsets(sizes), np.array([each for group in groups for each in group], dtype=kind)
