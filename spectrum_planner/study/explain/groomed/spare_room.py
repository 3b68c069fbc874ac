"""A place for an unserved client on the trunks that there are: in their spare room, or in that of other clients."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from spectrum_planner.findings.explanation import Remedy
from spectrum_planner.findings.trunks import switching_sites
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import PROTECTION_STRENGTH
from spectrum_planner.model.trunks import TrunkLoad
from spectrum_planner.study.explain.groomed.carriers import Groomed
from spectrum_planner.study.explain.phrases import named, route_in_words
from spectrum_planner.verify.case import Case, Served
from spectrum_planner.verify.restating import with_clients_restated
from spectrum_planner.verify.rules.clients import client_faults
from spectrum_planner.verify.rules.disjoint import undiverse
from spectrum_planner.words import amount, quoted

_MOST_CHAINS = 40
_PER_TRUNK = 1e-6  # So that of chains that give up as much, the one with the fewest trunks comes first.

Chain = tuple[str, ...]


class Search(NamedTuple):
    client: Assignment | None = None  # On the first chain that keeps its rules.
    fault: str = ""  # Of the first that does not.
    is_complete: bool = True


class SpareRoom:
    def __init__(self, groomed: Groomed) -> None:
        self._groomed, self._request = groomed, groomed.requests[groomed.name]
        self._rate, self._case = self._request.max_gbps or 0, Case(groomed.scenario, groomed.plan)
        self._usable = {name: load for name, load in groomed.loads.items() if self._may_ride(load)}
        self._free = self._search(
            {name: 0 for name, load in self._usable.items() if load.spare >= self._rate}
        )

    @property
    def fits(self) -> bool:
        return bool(self._free.client) and self._pays(self._free.client)

    def sentences(self) -> Iterator[str]:
        """Why it does not ride the trunks that there are."""
        if client := self._free.client:
            room = f"There is room for it on {named(client.trunks)}"
            loss = f", but changing trunks would cost {amount(-client.profit)} more than it earns."
            yield room + (" as the plan stands." if self.fits else loss)
        elif self._free.fault:
            others = "No other chain" + (" with room would do." if self._free.is_complete else " was found.")
            yield f"{self._free.fault}. {others}"
        elif chain := next(self._chains(dict.fromkeys(self._usable, 0)), None):
            spare, name = min((self._usable[name].spare, name) for name in chain)
            left = f"has only {amount(spare)} Gb/s to spare" if spare else "is full"
            others = "No other chain of trunks has room for it."
            yield f"It could ride {named(chain)}, but {quoted(name) if chain[1:] else 'that'} {left}. {others}"
        else:
            yield "No trunks that it may ride lead from its source to its target."

    def first_remedy(self) -> Remedy | None:
        return self.as_it_stands() or self.drop()

    def as_it_stands(self) -> Remedy | None:
        client = self._free.client
        return self._remedy("move", client, [], "Nothing needs to move.") if client and self.fits else None

    def drop(self) -> Remedy | None:
        """Give up other clients on the chain where that costs least."""
        making_room = {name: self._to_give_up(load) for name, load in self._usable.items()}
        costs = {name: sum(map(self._worth, own)) for name, own in making_room.items() if own is not None}
        if not (client := self._search(costs).client) or not self._pays(client):
            return None
        gone: dict[str, Assignment] = {}
        for load in (self._usable[name] for name in client.trunks):  # One client may make room on several.
            staying = load._replace(clients=[each for each in load.clients if each.id not in gone])
            gone |= {each.id: each for each in self._to_give_up(staying) or ()}
        earned = amount(sum(each.profit for each in gone.values()))
        which = f", which earn{'s' * (len(gone) == 1)} {earned}" * (not self._groomed.situation.carries_most)
        return self._remedy("drop", client, list(gone), f"Give up {named(gone)}{which}.") if gone else None

    def _may_ride(self, load: TrunkLoad) -> bool:
        trunk, request = load.trunk, self._request
        return (
            (trunk.gbps or 0) >= self._rate
            and (not request.modes or trunk.transceiver_mode in request.modes)
            and PROTECTION_STRENGTH[trunk.protection] >= PROTECTION_STRENGTH[request.protection]
        )

    def _pays(self, client: Assignment | None) -> bool:
        return client is not None and (client.profit >= 0 or not self._groomed.scenario.states_profit)

    def _worth(self, client: Assignment) -> float:
        return (client.gbps or 0) if self._groomed.situation.carries_most else max(0, client.profit)

    def _to_give_up(self, load: TrunkLoad) -> list[Assignment] | None:
        """Those that earn least for each Gb/s, or one large one if that is worth less. None if none will do."""
        if (lacking := self._rate - load.spare) <= 0:
            return []
        others = [each for each in load.clients if not self._groomed.must_stay(each.id)]
        choices, several = [[each] for each in others if (each.gbps or 0) >= lacking], []
        for each in sorted(others, key=lambda each: (self._worth(each) / (each.gbps or 1), each.gbps)):
            several.append(each)
            if (lacking := round(lacking - (each.gbps or 0), 9)) <= 0:
                choices.append(several)
                break
        return min(choices, key=lambda own: sum(map(self._worth, own)), default=None)

    def _search(self, costs: Mapping[str, float]) -> Search:
        groomed, first_fault = self._groomed, ""
        members = [each for each in groomed.plan.assignments if groomed.requests[each.id].diverse]
        chains = self._chains(costs)
        for chain in islice(chains, _MOST_CHAINS):
            alone = replace(groomed.plan, assignments=(Assignment(id=groomed.name, trunks=chain),))
            (client,) = with_clients_restated(groomed.scenario, alone).assignments
            faults = list(client_faults(Served(self._case, self._request, client)))
            faults += [
                f"{quoted(one)} and {quoted(other)} are in {what}"
                for one, other, what in undiverse(
                    self._case, [*members, client] if self._request.diverse else []
                )
            ]
            if not faults:
                return Search(client)
            first_fault = first_fault or f"There is room on {named(chain)}, but then {faults[0]}"
        return Search(None, first_fault, next(chains, None) is None)

    def _chains(self, costs: Mapping[str, float]) -> Iterator[Chain]:
        """The chains of these trunks between its ends, the cheapest first."""
        import networkx as nx

        ends = self._request.source, self._request.target
        stops, graph = self._case.switching.union(ends), nx.Graph()
        graph.add_nodes_from(ends)
        for name, cost in costs.items():
            route = self._usable[name].trunk.route
            if stops.issuperset(sites := (route[0], route[-1])):
                # A trunk is a node of its own, since several may join two sites.
                graph.add_weighted_edges_from((site, (name,), cost + _PER_TRUNK) for site in sites)
        with suppress(nx.NetworkXNoPath):
            for path in nx.shortest_simple_paths(graph, *ends, weight="weight"):
                yield tuple(node[0] for node in path[1::2])

    def _remedy(self, kind: str, client: Assignment, given_up: Sequence[str], action: str) -> Remedy | None:
        groomed, carriers = self._groomed, self._groomed.situation
        chains = {name: chain for name, chain in groomed.chains.items() if name not in given_up}
        found = Remedy(
            kind=kind,
            ids=tuple(given_up),
            profit=0,
            proved=not given_up,
            action=action,
            result="",
            assignment=client,
            scenario=groomed.scenario,
            plan=carriers.plan,
        )
        where = f"{amount(self._rate)} Gb/s on {chain_in_words(groomed, client)}"
        return groomed.remedy(found, carriers.scenario, chains | {client.id: client.trunks}, where)


def chain_in_words(groomed: Groomed, client: Assignment) -> str:
    sites, route = switching_sites(client, groomed.loads), groomed.situation.occupancy.route(client.links)
    way = route_in_words(groomed.scenario, client.route[0], route)
    changes = f", changing at {named(sites)}" if sites else ""
    return f"the trunk{'s' * bool(sites)} {named(client.trunks)} over {way}{changes}"
