"""The restricted master LP: a pool of options, and the rows that have been found to matter.

A row is a link under one failure. Its load is that of every dedicated lightpath on the link, and of the shared ones
that this failure calls on. Each link also has a row for no failure. Those come first, and are always there.
A row's key is its place in a table of [1 + failure, link].
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.pricing.augmented_lagrangian import (
    ENTRY_RECORD,
    SIZES,
    Columns,
    Rows,
    shift_shares,
)
from spectrum_planner.algorithms.routing.graph_arrays import relative_lengths
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call
from spectrum_planner.problem.arrays import offsets, spread
from spectrum_planner.problem.listing import with_options, with_routes
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.shared_risks import each_failure

_NEW_ROWS_A_LINK = 3
_NEARLY_FULL = 0.97  # A row joins once its load is this share of its capacity.
_SLACK = 0.85  # It leaves when its load is under this share.
_DEAR = 1.05  # An idle option leaves the pool if it costs this much more than its request's cheapest.
_IN_USE = 0.01  # Slots.


class Column(NamedTuple):
    request: int
    option: Option
    is_given: bool  # Whether it is one of the problem's own options.
    links: np.ndarray  # Those of its dedicated lightpaths,
    weights: np.ndarray  # and its load on each, for a slot of its first lightpath.
    keys: np.ndarray  # The rows that its shared lightpath loads.
    sizes: np.ndarray  # [0] has its widths with their guard, and [1] their values.


class SharingMaster:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget, self._random = problem, budget, np.random.default_rng(0)
        risks, links = problem.finder.shared_risks, problem.link_count
        self._shape, self._lengths = (1 + len(risks.failures), links), relative_lengths(problem.finder.graph)
        # A link that shares a risk never fails worse than that risk does.
        self._redundant = sum(
            1 << link for link in {link for risk in risks.risks.values() for link in risk.links}
        )
        self._required = np.isin(np.arange(len(problem.options)), list(problem.required))
        self._reserved_in = cache(self._reserved_slots)
        self.keys, self.prices = np.arange(links), np.zeros(links)
        self.columns = [self._column(*each, True) for each in problem.every_option()]
        self._shares = np.zeros((len(self.columns), SIZES))
        self._index()

    def iterate(self, capacity: np.ndarray, penalty: float, floor: float) -> None:
        """Let each request shift to its best column once. The prices are then the `multipliers` above 0."""
        penalties, active = np.full(len(capacity), penalty), np.unique(self.requests)
        multipliers = self.prices + penalty * (self.load - capacity)
        rows = Rows(multipliers, self.load, penalties, self._floors(floor), 0 * penalties)
        call(shift_shares, (self._pool, rows, self._random.permutation(active)), self._budget)
        self.multipliers, self.prices = multipliers, np.maximum(multipliers, 0)

    def price_table(self, floor: float) -> np.ndarray:
        """[1 + failure, link]. `floor` is added for a link of the mean length, so that the shorter route wins."""
        table = np.zeros(self._shape)
        table.flat[self.keys] = self.prices + self._floors(floor)
        return table

    def reserved_below(self, band: int, keys: np.ndarray) -> np.ndarray:
        """How many of the lowest slots of each of these rows are reserved."""
        low = (1 << band) - 1
        return np.array([(self._reserved_in(key) & low).bit_count() for key in keys.tolist()], dtype=float)

    def costs(self, table: np.ndarray) -> np.ndarray:
        """What a slot of each column costs at these prices."""
        dedicated = table.sum(axis=0)[self._links] * self._weights
        count = len(self.columns)
        return np.bincount(self._link_columns, dedicated, count) + np.bincount(
            self._key_columns, table.flat[self._keys], count
        )

    @property
    def usage(self) -> np.ndarray:
        return (self._shares * self.widths).sum(axis=1)

    @property
    def value(self) -> float:
        return float((self._shares * self.values).sum())

    def renew(self, found: Iterable[tuple[int, Option]], table: np.ndarray, band: float) -> None:
        """Add these options, and the rows that are nearly full in this band. Drop what is idle."""
        self._renew_rows(band)
        costs, cheapest = self.costs(table), np.full(len(self._required), np.inf)
        np.minimum.at(cheapest, self.requests, costs)
        kept = np.flatnonzero(
            self.is_given | self._shares.any(axis=1) | (costs <= _DEAR * cheapest[self.requests])
        )
        columns = [self.columns[at] for at in kept.tolist()]
        known = {(each.request, each.option.identity) for each in columns}
        new = {(request, option.identity): option for request, option in found}
        columns += [self._column(key[0], option, False) for key, option in new.items() if key not in known]
        shares = np.concatenate((self._shares[kept], np.zeros((len(columns) - len(kept), SIZES))))
        order = np.argsort([each.request for each in columns], kind="stable")
        self.columns, self._shares = [columns[at] for at in order.tolist()], shares[order]
        self._index()

    def listed(self, table: np.ndarray) -> tuple[Problem, np.ndarray, np.ndarray]:
        """The problem with the options that the solution uses, and each option's cost and usage.

        Under free routing, a request's most used option comes first.
        """
        problem, routes, options = self._problem, defaultdict(list), defaultdict(list)
        figures: dict[object, tuple[float, float]] = {}
        for (request, option, is_given, *_), cost, used in zip(self.columns, self.costs(table), self.usage):
            figures.setdefault((request, option.identity), (cost, used))
            if used > _IN_USE and not is_given:
                if option.is_single and option.route_set:
                    routes[request, option.number].append(option.route)
                else:
                    options[request].append(option)
        if problem.free_routing:
            problem = with_options(with_routes(problem, routes), options)
            most_used_first = [
                tuple(
                    sorted(own, key=lambda each: (bool(each.lit_blocks), -figures[request, each.identity][1]))
                )
                for request, own in enumerate(problem.options)
            ]
            problem = replace(problem, options=most_used_first)
        pairs = np.array([figures[request, option.identity] for request, option in problem.every_option()])
        costs, usage = pairs.reshape(-1, 2).T.copy()
        return problem, costs, usage

    def loads(self) -> np.ndarray:
        """[1 + failure, link]: the load of every row, also of those that the LP lacks."""
        usage, (failures, links) = self.usage, self._shape
        shared = np.bincount(self._keys, usage[self._key_columns], failures * links).reshape(self._shape)
        return shared + np.bincount(self._links, usage[self._link_columns] * self._weights, links)

    def _renew_rows(self, band: float) -> None:
        loads, links = self.loads(), np.arange(self._shape[1])
        full = (loads + self.reserved_below(int(band), links)) / band
        kept = (self.prices > 0) | (full.flat[self.keys] > _SLACK) | (self.keys < len(links))
        full[loads <= loads[0]] = 0
        full.flat[self.keys] = 0
        fullest = np.argsort(-full, axis=0, kind="stable")[:_NEW_ROWS_A_LINK]
        new = (fullest * len(links) + links)[full[fullest, links] > _NEARLY_FULL]
        self.keys = np.concatenate((self.keys[kept], new))
        self.prices = np.concatenate((self.prices[kept], np.zeros(len(new))))

    def _reserved_slots(self, key: int) -> int:
        problem, (row, link) = self._problem, divmod(key, self._shape[1])
        if not row or not problem.shared_reserved:
            return problem.reserved[link]
        called = (
            each.slots
            for each in problem.shared_reserved
            if each.called_by.calls >> row - 1 & 1 and link in each.links
        )
        return reduce(or_, called, problem.never_shared[link])

    def _floors(self, floor: float) -> np.ndarray:
        return np.pad(floor * self._lengths, (0, len(self.keys) - len(self._lengths)))

    def _column(self, request: int, option: Option, is_given: bool) -> Column:
        guard, links, weights, keys = self._problem.guard, list[int](), list[float](), list[int]()
        for each in (option, *option.sized_secondaries()):
            if each.called_by:
                failures = each_failure(each.called_by.calls & ~self._redundant)
                keys += [(1 + failure) * self._shape[1] + link for failure in failures for link in each.links]
            else:
                links += each.links
                weights += [(each.most + guard) / (option.most + guard)] * len(each.links)
        widths = sorted(
            {option.least, max(option.least, option.most - option.step), option.most}, reverse=True
        )
        sizes = np.zeros((2, SIZES))
        sizes[:, : len(widths)] = [each + guard for each in widths], list(map(option.value, widths))
        return Column(
            request, option, is_given, np.array(links, int), np.array(weights), np.array(keys, int), sizes
        )

    def _index(self) -> None:
        """Lay the pool out for the kernel, and work the loads out afresh."""
        requests, _, is_given, links, weights, keys, sizes = zip(*self.columns)
        self.requests = np.array(requests)
        self.is_given = np.array(is_given)
        numbers = np.arange(len(requests))
        self._links, self._weights, self._keys = map(np.concatenate, (links, weights, keys))
        self._link_columns = np.repeat(numbers, list(map(len, links)))
        self._key_columns = np.repeat(numbers, list(map(len, keys)))
        self.widths, self.values = np.array(sizes).transpose(1, 0, 2).copy()
        row_links = self.keys % self._shape[1]
        rows_by_link = offsets(np.bincount(row_links)), np.argsort(row_links, kind="stable")
        at, rows = spread(*rows_by_link, self._links)
        row_of = np.full(self._shape, -1).ravel()
        row_of[self.keys] = np.arange(len(self.keys))
        present = np.flatnonzero(row_of[self._keys] >= 0)
        columns = np.concatenate((self._link_columns[at], self._key_columns[present]))
        entries = np.ones(len(columns), dtype=ENTRY_RECORD)
        entries["row"] = np.concatenate((rows, row_of[self._keys[present]]))
        entries["times"][: len(at)] = self._weights[at]
        self._pool = Columns(
            first_route=offsets(np.bincount(self.requests, minlength=len(self._required))),
            required=self._required,
            first_entry=offsets(np.bincount(columns, minlength=len(numbers))),
            entries=entries[np.argsort(columns, kind="stable")],
            widths=self.widths,
            values=self.values,
            shares=self._shares,
        )
        self.load = self.loads().flat[self.keys]
