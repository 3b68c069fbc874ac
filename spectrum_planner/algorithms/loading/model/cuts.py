"""Rounded cut inequalities: the traffic that leaves a set of sites needs whole trunks that leave it.

Say that the traffic is D, and that it leaves a rest r when divided by some capacity c. A trunk of capacity a then
counts for ⌊a/c⌋ + min(1, (a mod c)/r), and ⌈D/c⌉ are needed. Traffic that is left out counts for 1/r a unit. This is
mixed-integer rounding of the cut's capacity.
"""

from collections.abc import Iterator

import numpy as np

from spectrum_planner.algorithms.loading.model.capacity import Capacity
from spectrum_planner.algorithms.loading.model.flows import Flows
from spectrum_planner.algorithms.loading.model.program import Program
from spectrum_planner.algorithms.loading.problem import Loading
from spectrum_planner.model.rows import PROTECTION_STRENGTH

_EVERY_SET_UP_TO = 12  # Sites.
_MOST_WORK = 3e7  # Products in one round of growing sets.
_VIOLATED = 0.02


class Cuts:
    """For the clients with at least some strength of protection, and the trunks that they may ride."""

    def __init__(
        self, program: Program, loading: Loading, flows: Flows, capacity: Capacity, strength: int
    ) -> None:
        self._program, self._sites = program, len(loading.switches)
        self._is_directed = not any(link.is_two_way for link in loading.links)
        self._demand, trunks, left_out = np.zeros((self._sites, self._sites)), [], []
        for kind, terms in zip(loading.clients, flows.left_out):
            if PROTECTION_STRENGTH[kind.protection] >= strength:
                self._demand[kind.source, kind.target] += kind.rate * kind.number
                left_out += [(column, kind.source, kind.target, unit) for column, unit in terms]
        for link, bought in zip(loading.links, capacity.trunks):
            for column, carrier, _ in bought if PROTECTION_STRENGTH[link.protection] >= strength else ():
                if link.trunk:
                    self._demand[link.source, link.target] -= carrier.capacity
                else:
                    trunks.append((column, link.source, link.target, carrier.capacity))
        # Each has a column, its two sites, and its capacity or rate.
        self._trunks, self._left_out = (
            np.array(each, np.int64).reshape(-1, 4).T for each in (trunks, left_out)
        )
        self._capacities = np.unique(self._trunks[3])

    def add_violated(self, values: np.ndarray, most: int) -> int:
        """Add up to so many cuts that these values break, and return how many."""
        if not len(self._capacities):
            return 0
        found: dict[tuple[bytes, int], float] = {}
        between = self._between(values)
        for sets, violations in self._search(between):
            for at, divisor in zip(*np.nonzero(violations > _VIOLATED)):
                inside = sets[at] if self._is_directed or not sets[at, 0] else ~sets[at]
                # A cut around few sites has few columns, which keeps the program quick.
                size = min(inside.sum(), self._sites - inside.sum())
                found[inside.tobytes(), divisor] = violations[at, divisor] / np.sqrt(size)
        for inside, divisor in (chosen := sorted(found, key=found.__getitem__, reverse=True)[:most]):
            self._add(np.frombuffer(inside, bool), int(self._capacities[divisor]))
        return len(chosen)

    def _between(self, values: np.ndarray) -> np.ndarray:
        """For each two sites: the demand, the rate that is left out, and the trunks of each capacity."""
        between = np.zeros((2 + len(self._capacities), self._sites, self._sites))
        between[0] = self._demand
        columns, sources, targets, units = self._left_out
        np.add.at(between[1], (sources, targets), values[columns] * units)
        columns, sources, targets, sizes = self._trunks
        np.add.at(between, (2 + np.searchsorted(self._capacities, sizes), sources, targets), values[columns])
        return between if self._is_directed else between + between.transpose(0, 2, 1)

    def _search(self, between: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Sets with their violations: all of a small network, and else those that grow greedily from each site."""
        sites = self._sites
        if sites <= _EVERY_SET_UP_TO:
            sets = (np.arange(1, 2**sites - 1)[:, None] >> np.arange(sites) & 1).astype(bool)
            yield sets, self._violations(_leaving(between, sets))
            return
        for matrices, turn in [(between, False), (between.transpose(0, 2, 1), True)][: 1 + self._is_directed]:
            sets = np.eye(sites, dtype=bool)
            for _ in range(int(max(1, min(sites // 2, _MOST_WORK / (sites**3 * len(between)))))):
                leaving = _leaving(matrices, sets)
                yield sets ^ turn, self._violations(leaving)
                # What leaves each set once each further site has joined it.
                grown = leaving[:, :, None] + ~sets @ matrices.transpose(0, 2, 1) - sets @ matrices
                merit = self._violations(grown.reshape(len(between), -1)).max(axis=1).reshape(sites, sites)
                sets = sets.copy()
                sets[np.arange(sites), np.where(sets, -np.inf, merit).argmax(axis=1)] = True

    def _violations(self, leaving: np.ndarray) -> np.ndarray:
        """For each set and each capacity as the divisor, by how many trunks the cut is broken."""
        demand, divisors = np.rint(leaving[0])[:, None], self._capacities[None, :]
        rest = (demand - 1) % divisors + 1
        counted = leaving[1][:, None] / rest
        for capacity, trunks in zip(self._capacities, leaving[2:]):
            counted = counted + trunks[:, None] * _counts_for(capacity, divisors, rest)
        return np.where(demand > 0, np.ceil(demand / divisors) - counted, -1e9)

    def _add(self, inside: np.ndarray, divisor: int) -> None:
        crosses = inside[:, None] & ~inside[None, :]
        crosses = crosses if self._is_directed else crosses | crosses.T
        demand = round(self._demand[crosses].sum())
        rest = (demand - 1) % divisor + 1
        trunks, left_out = (each[:, crosses[each[1], each[2]]] for each in (self._trunks, self._left_out))
        terms = [
            *zip(trunks[0].tolist(), _counts_for(trunks[3], divisor, rest).tolist()),
            *zip(left_out[0].tolist(), (left_out[3] / rest).tolist()),
        ]
        self._program.row(terms, lower=-(-demand // divisor))


def _leaving(between: np.ndarray, sets: np.ndarray) -> np.ndarray:
    return ((sets @ between) * ~sets).sum(axis=2)


def _counts_for(capacity: np.ndarray, divisor: np.ndarray | int, rest: np.ndarray | int) -> np.ndarray:
    return capacity // divisor + np.minimum(1, capacity % divisor / rest)
