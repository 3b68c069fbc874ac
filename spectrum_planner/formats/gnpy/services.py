"""From GNPy's services to requests and reserved channels.

A service that cannot be carried becomes a request with no route, so that the plan lists it and serves the others.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypedDict

import networkx as nx

from spectrum_planner.errors import Faults, warn
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.formats.gnpy.equipment import Equipment, Signal
from spectrum_planner.formats.gnpy.routing import HopRouter, Route, RouteConstraints
from spectrum_planner.formats.gnpy.service import Remarks, SavedService, Service, read_service
from spectrum_planner.formats.gnpy.topology import Topology
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.rows import Request, Reserved
from spectrum_planner.words import listed, quoted, tidy


class LiveService(TypedDict):
    """A service with a fixed N and M, as the export needs it."""

    route: list[str]
    links: list[str]
    channels: list[list[int]]
    signal: dict[str, str | float]


class Services:
    """Reads GNPy's services into `requests`, or into reserved channels for those with a fixed N and M.

    `saved` and `live` hold, by id, what the export needs to write them back. `signals` has each signal that a
    request may use, with the powers at which it is sent.
    """

    def __init__(self, document: Entry, topology: Topology, equipment: Equipment) -> None:
        self._topology, self._router, self._origin = topology, HopRouter(topology), document.where
        self._remarks: Remarks = defaultdict(list)
        self._services = self._read(document, equipment)
        self._groups = self._synchronizations(document)
        self._apart: dict[str, set[str]] = defaultdict(set)
        for members in self._groups.values():
            for name in members:
                self._apart[name] |= set(members) - {name}
        self._routes = {
            name: route for name, each in self._services.items() if (route := self._own_route(each))
        }
        self._route_groups()
        self.saved: dict[str, SavedService] = {name: each.saved for name, each in self._services.items()}
        self.live = {
            name: _live(each, self._routes[name])
            for name, each in self._services.items()
            if each.channels and name in self._routes
        }
        to_plan = [each for name, each in self._services.items() if name not in self.live]
        self.requests = [self._request(each) for each in to_plan]
        self.signals: dict[Signal, list[dict[str, float]]] = defaultdict(list)
        for service in to_plan:
            for signal in service.signals:
                self.signals[signal] += [service.power] * (service.power not in self.signals[signal])
        for what, names in self._remarks.items():
            warn(f"{self._origin}: {what}: {listed(dict.fromkeys(names))}.")

    def reserved(self, grid: Grid) -> list[Reserved]:
        """The channels with a fixed N and M, as far as they lie on this grid."""
        rows, outside = [], []
        for name, service in self.live.items():
            route = self._routes[name]
            places = (
                [Reserved(id=name, link=link) for link in route.links]
                if self._has_parallels(route)
                else [Reserved(id=name, route=route.sites)]
            )
            for n, m in service["channels"]:
                first, slots = grid.covering(n, m)
                low, high = max(0, first), min(grid.slots, first + slots)
                if high - low == slots:
                    rows += [replace(place, n=n, m=m) for place in places]
                elif low < high:
                    rows += [replace(place, first_slot=low, slots=high - low) for place in places]
                else:
                    outside.append(name)
        if outside:
            warn(f"{self._origin}: these are pinned outside the band, and are left out: {listed(outside)}.")
        return rows

    def _read(self, document: Entry, equipment: Equipment) -> dict[str, Service]:
        services: dict[str, Service] = {}
        faults = Faults()
        for entry in document.rows("path-request"):
            with faults.gathering():
                service = read_service(entry, self._topology, equipment, self._remarks)
                if services.setdefault(service.id, service) is not service:
                    raise entry.fault("request-id", f"{quoted(service.id)} is used twice. Make it unique.")
        faults.raise_if_any()
        for name, service in list(services.items()):
            wanted = service.constraints
            is_local = not set(wanted.sources).isdisjoint(wanted.targets)
            if is_local and not (wanted.included and self._router.shortest(wanted)):
                remark = "these have both ends at one site, so they need no link and are left out"
                self._remarks[remark].append(name)
                del services[name]
        return services

    def _synchronizations(self, document: Entry) -> dict[str, list[str]]:
        """The members of each, by the name of its diverse group."""
        groups = {}
        for number, entry in enumerate(document.rows("synchronization"), start=1):
            asked = entry.part("svec")
            names = list(dict.fromkeys(map(tidy, asked.names("request-id-number"))))
            if "node" in str(asked.fields.get("disjointness", "")):
                self._remarks[
                    "as in GNPy, these are kept apart by link only; for sites too, set disjoint to node"
                ] += names
            if unknown := [name for name in names if name not in self._services]:
                self._remarks["a synchronization names these, which are no services"] += unknown
            groups[f"synchronization {number}"] = [name for name in names if name in self._services]
        return groups

    def _own_route(self, service: Service) -> Route | None:
        """The route of a service on its own, if it is needed to import the service and if there is one."""
        wanted = service.constraints
        if not service.fits_spacing:
            remark = "no mode fits the spacing of these, so they are given no route and stay unserved"
            self._remarks[remark].append(service.id)
            return None
        if not (
            service.channels or wanted.included or _has_choice_of_ends(wanted) or service.id in self._apart
        ):
            return None
        route = self._router.shortest(wanted)
        if route is None and wanted.included and not service.is_strict:
            self._drop_loose_hops(service)
            route = self._router.shortest(service.constraints)
        if route is None:
            self._remarks["no route was found that joins the ends of these by their hops"].append(service.id)
        return route

    def _drop_loose_hops(self, service: Service) -> None:
        service.constraints = service.constraints._replace(included=())
        self._remarks["no route passes the loose hops of these, so they are routed freely"].append(service.id)

    def _route_groups(self) -> None:
        """Route together the services that synchronizations join, where that decides what the planner cannot."""
        joined = nx.Graph()
        for members in self._groups.values():
            # GNPy gives the last member the first choice.
            nx.add_path(joined, [name for name in reversed(members) if name in self._routes])
        for names in nx.connected_components(joined):
            services = [self._services[name] for name in joined if name in names]
            if len(services) > 1 and any(map(_depends_on_its_route, services)):
                self._routes |= self._disjoint_routes(services)

    def _disjoint_routes(self, members: Sequence[Service]) -> Mapping[str, Route]:
        """Disjoint routes for all if possible, if need be without loose hops, and else for the live ones alone."""
        live = [each for each in members if each.channels]
        for routed in (members, live) if 0 < len(live) < len(members) else (members,):
            wanted = {each.id: each.constraints for each in routed}
            loose = [each for each in routed if each.constraints.included and not each.is_strict]
            if routes := self._router.disjoint(wanted, self._apart):
                return routes
            wanted |= {each.id: each.constraints._replace(included=()) for each in loose}
            if loose and (routes := self._router.disjoint(wanted, self._apart)):
                for service in loose:
                    self._drop_loose_hops(service)
                return routes
        for service in live:
            remark = (
                "no disjoint routes were found for these live services, so each is reserved on its shortest"
            )
            self._remarks[remark].append(service.id)
        return {}

    def _request(self, service: Service) -> Request:
        wanted, route = service.constraints, self._routes.get(service.id)
        source, target = (
            (route.sites[0], route.sites[-1]) if route else (wanted.sources[0], wanted.targets[0])
        )
        via = [hop.name for hop in wanted.included]
        via = via[via[:1] == [source] : len(via) - (via[-1:] == [target])]
        avoid = [hop.name for hop in wanted.excluded]
        avoid += [
            link
            for other in self.live
            if other in self._apart[service.id]
            for link in self.live[other]["links"]
        ]
        stops = {source, *via, target}
        is_contradictory = len(stops) < len(via) + 2 or not stops.isdisjoint(avoid)
        if is_contradictory or not service.fits_spacing:
            # A scenario refuses rules that contradict each other, so the request is cut off from the network instead.
            via, avoid = [], self._links_at(source) or self._links_at(target)
        if is_contradictory:
            remark = (
                "the hops of these contradict their other rules, so they avoid every link at their source"
            )
            self._remarks[remark].append(service.id)
        return Request(
            service.id,
            source,
            target,
            gbps=service.gbps,
            modes=tuple(signal.name for signal in service.signals),
            via=tuple(via) or None,
            avoid=tuple(dict.fromkeys(avoid)) or None,
            diverse=self._diverse_groups(service.id) or None,
        )

    def _diverse_groups(self, name: str) -> tuple[str, ...]:
        """The groups in which a request has another request beside it."""
        return tuple(
            group
            for group, members in (self._groups.items() if self._apart[name] else ())
            if name in members and sum(each not in self.live for each in members) > 1
        )

    def _links_at(self, site: str) -> list[str]:
        return [link.id for link in self._topology.links if site in (link.source, link.target)]

    def _has_parallels(self, route: Route) -> bool:
        hops = {frozenset(hop) for hop in pairwise(route.sites)}
        return sum(frozenset((link.source, link.target)) in hops for link in self._topology.links) > len(hops)


def _has_choice_of_ends(wanted: RouteConstraints) -> bool:
    return len(wanted.sources) > 1 or len(wanted.targets) > 1


def _depends_on_its_route(service: Service) -> bool:
    """Whether the import must know its route: to reserve it, to choose its ends, or to see that its hops leave one."""
    wanted = service.constraints
    return bool(service.channels or _has_choice_of_ends(wanted) or wanted.included)


def _live(service: Service, route: Route) -> LiveService:
    return {
        "route": list(route.sites),
        "links": list(route.links),
        "channels": service.channels,
        "signal": service.stated_signal,
    }
