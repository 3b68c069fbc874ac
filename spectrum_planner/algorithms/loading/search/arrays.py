"""A loading problem as the arrays of the search."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

import numpy as np

from spectrum_planner.algorithms.loading.problem import NO_LIMITS, SUMS, Carrier, Loading, VirtualLink
from spectrum_planner.algorithms.loading.search import state as records
from spectrum_planner.algorithms.loading.search.state import NONE, Network, State
from spectrum_planner.algorithms.runtime.random_numbers import new_state

_NEAR_HUBS, _FAR_HUBS = 8, 20
_MOST_RIDERS, _FEWEST_LEGS = 4_000_000, 4
# Of the smallest amount of money: what breaks ties for fewer trunks, fewer slots and fewer changes.
_FOR_A_TRUNK, _FOR_A_SLOT, _FOR_A_CHANGE = 1e-4, 1e-7, 1e-6
_REQUIRED = 1e4  # A required client is worth so many slots that a fibre lacks. The planner may yet find them.


def rising_links(loading: Loading) -> Iterator[VirtualLink]:
    """Each link with just the carriers that are the cheapest for some load, the smallest first.

    Where spectrum is scarce, it comes again with those that are the narrowest.
    """
    for link in loading.links:
        ladders = [
            _undominated(sorted(link.carriers, key=lambda each: (each.cost, each.slots, -each.capacity)))
        ]
        if loading.fibres:
            ladders.append(
                _undominated(sorted(link.carriers, key=lambda each: (each.slots, each.cost, -each.capacity)))
            )
        yield from (link._replace(carriers=carriers) for carriers in dict.fromkeys(ladders))


def network_of(loading: Loading, links: Sequence[VirtualLink]) -> Network:
    kinds, sites, smallest = loading.clients, len(loading.switches), _smallest_amount(loading)
    words = (
        max(
            each.bit_length()
            for each in (
                1,
                len(loading.fibres) and 1 << len(loading.fibres),
                *(link.traits for link in links),
            )
        )
        // 64
        + 1
    )
    carriers = np.array(
        [
            (each.capacity, each.slots, each.cost + smallest * _tie_break(link, each))
            for link in links
            for each in link.carriers
        ],
        records.CARRIER,
    )
    dearest = float(carriers["cost"].max(initial=smallest * _FOR_A_TRUNK))
    largest = int(carriers["capacity"].max(initial=1))
    change_cost = loading.change_cost + smallest * _FOR_A_CHANGE / largest
    richest = max(each.income / each.rate for each in kinds) * largest
    overflow_cost = 2 * richest + 10 * (dearest + change_cost * largest)
    firsts = [0, *accumulate(each.number for each in kinds)]
    kind_of = np.repeat(np.arange(len(kinds)), np.diff(firsts))
    rows = _kinds(loading, _REQUIRED * overflow_cost)
    distances = np.array(loading.distances, float).reshape(-1, sites)
    switches = np.array(loading.switches, np.bool_)
    _limit_hubs(rows, distances, switches)
    ends = np.concatenate((rows["source"][kind_of], rows["target"][kind_of]))
    arcs, first_arc = _arcs(loading, links)
    return Network(
        kinds=rows,
        kind_of=kind_of,
        barred=_bit_rows((each.barred for each in kinds), words),
        limits=np.array([each.limits for each in kinds], float),
        least_sums=np.array(list(loading.least_sums.values()), float).reshape(-1, sites, 3),
        mates=np.array([firsts[mate] for each in kinds for mate, _ in each.apart], np.int64),
        mate_traits=_bit_rows((traits for each in kinds for _, traits in each.apart), words),
        clients_at=np.argsort(ends, kind="stable") % len(kind_of),
        first_client=np.searchsorted(np.sort(ends), np.arange(sites + 1)),
        carriers=carriers,
        traits=_bit_rows((link.traits for link in links), words),
        sums=np.array([link.sums for link in links], float).reshape(-1, SUMS),
        fibres=np.array([fibre for link in links for fibre in _fibres(loading, link)], np.int64),
        arcs=arcs,
        first_arc=first_arc,
        switches=switches,
        distances=distances,
        change_cost=float(change_cost),
        overflow_cost=float(overflow_cost),
        slot_penalty=float(overflow_cost),
        dearest=dearest,
    )


def empty_state(loading: Loading, links: Sequence[VirtualLink], network: Network, seed: int) -> State:
    clients, sites, legs = len(network.kind_of), len(loading.switches), _most_legs(loading)
    rows = np.zeros(len(links), records.LINK)
    rows["source"], rows["target"] = [link.source for link in links], [link.target for link in links]
    rows["first_trunk"], rows["is_single"] = NONE, [bool(link.trunk) for link in links]
    for name, sizes in (
        ("carrier", [len(link.carriers) for link in links]),
        ("fibre", [len(_fibres(loading, link)) for link in links]),
    ):
        rows[f"end_{name}"] = np.cumsum(sizes)
        rows[f"first_{name}"] = rows[f"end_{name}"] - sizes
    if links:
        unit_costs = network.carriers["cost"] / network.carriers["capacity"]
        rows["unit_cost"] = np.minimum.reduceat(unit_costs, rows["first_carrier"])
    labels, steps = np.zeros(sites, records.LABEL), np.zeros(1, records.STEP)
    labels["price"], steps["unused"] = math.inf, NONE
    return State(
        links=rows,
        trunks=np.zeros(2 * clients * legs, records.TRUNK),  # Only the pages that are used take memory.
        free_slots=np.array([fibre.slots for fibre in loading.fibres], np.int64),
        legs=np.zeros(clients, np.int64),
        chains=np.zeros((clients, legs), np.int32),
        next_rider=np.zeros(clients * legs, np.int32),
        last_rider=np.zeros(clients * legs, np.int32),
        taken=np.zeros(clients, np.int64),
        is_taken=np.zeros(clients, np.int8),
        order=np.zeros(clients),
        old_legs=np.zeros(clients, np.int64),
        old_chains=np.zeros((clients, legs), np.int32),
        opened=np.zeros(clients * legs, np.int32),
        labels=labels,
        label_sums=np.zeros((sites, SUMS)),
        reached=np.zeros(sites + 2, np.int64),
        barred_now=np.zeros(network.traits.shape[1], np.uint64),
        route=np.zeros(legs, np.int64),
        steps=steps,
        random=new_state(seed),
    )


def _undominated(best_first: Iterable[Carrier]) -> tuple[Carrier, ...]:
    kept: list[Carrier] = []
    for carrier in best_first:
        if not kept or carrier.capacity > kept[-1].capacity:
            kept.append(carrier)
    return tuple(kept)


def _smallest_amount(loading: Loading) -> float:
    costs = {each.cost for link in loading.links for each in link.carriers}
    amounts = {
        amount for each in loading.clients for amount in (each.income, each.rate * loading.change_cost)
    }
    return min((costs | amounts) - {0}, default=1)


def _tie_break(link: VirtualLink, carrier: Carrier) -> float:
    """A trunk that has its slots already is used before a new one."""
    if link.trunk:
        return _FOR_A_SLOT
    return _FOR_A_TRUNK + _FOR_A_SLOT * carrier.slots * sum(map(len, link.routes))


def _most_legs(loading: Loading) -> int:
    clients = sum(each.number for each in loading.clients)
    return min(1 + sum(loading.switches), max(_FEWEST_LEGS, _MOST_RIDERS // clients))


def _kinds(loading: Loading, required_worth: float) -> np.ndarray:
    rows_ahead, legs = {target: row for row, target in enumerate(loading.least_sums)}, _most_legs(loading)
    mates = [0, *accumulate(len(each.apart) for each in loading.clients)]
    rows = [
        (
            *(each.source, each.target, each.rate, legs if each.may_change else 1),
            bool(each.barred or each.apart),
            NONE if each.limits == NO_LIMITS else rows_ahead[each.target],
            *(mates[at], mates[at + 1], False),
            required_worth if each.required else each.income,
            *(math.inf, math.inf),
        )
        for at, each in enumerate(loading.clients)
    ]
    return np.array(rows, records.KIND)


def _limit_hubs(kinds: np.ndarray, distances: np.ndarray, switches: np.ndarray) -> None:
    to_hubs = distances[:, switches] if len(distances) else distances
    for part in (
        np.array_split(kinds, 1 + len(kinds) * to_hubs.shape[1] // 1_000_000) if len(distances) else ()
    ):
        ways = np.sort(to_hubs[part["source"]] + to_hubs[part["target"]], axis=1)
        for name, count in (("near", _NEAR_HUBS), ("far", _FAR_HUBS)):
            part[name] = ways[:, count - 1] if count < ways.shape[1] else math.inf


def _arcs(loading: Loading, links: Sequence[VirtualLink]) -> tuple[np.ndarray, np.ndarray]:
    sites = len(loading.switches)
    arcs = sorted(
        (site, onward + sites * (not loading.switches[onward]), onward, number)
        for number, link in enumerate(links)
        for site, onward in link.directions()
    )
    first_arc = np.searchsorted([site for site, *_ in arcs], np.arange(sites + 1))
    return np.array([arc[1:] for arc in arcs], records.ARC), first_arc


def _fibres(loading: Loading, link: VirtualLink) -> list[int]:
    return [fibre for route in link.routes for fibre in route] if loading.fibres and not link.trunk else []


def _bit_rows(sets: Iterable[int], words: int) -> np.ndarray:
    mask = (1 << 64 * words) - 1
    data = bytearray(b"".join((each & mask).to_bytes(8 * words, "little") for each in sets))
    return np.frombuffer(data, "<u8").reshape(-1, words)
