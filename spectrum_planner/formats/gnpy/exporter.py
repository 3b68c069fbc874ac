"""A plan as GNPy services, each with a strict route and its N and M."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from spectrum_planner.errors import InputError, warn
from spectrum_planner.model.documents import Document
from spectrum_planner.model.places import PROTECTION, ROLES, WORKING, LitPath
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import SHARED, Mode
from spectrum_planner.scenario.carriers import as_carriers
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.checker import require_valid
from spectrum_planner.words import listed, quoted

# The narrowest mode of GNPy's own equipment library, for a scenario that knows no other.
_FALLBACK_MODE = Mode("Voyager mode 1", gbps=100, slots=3, reach_km=0)
_FALLBACK_SIGNAL = {"trx_type": "Voyager", "trx_mode": "mode 1", "spacing": 37.5e9}


def export_gnpy(scenario: Scenario, plan: Plan) -> Document:
    """The document of GNPy services for a plan's served requests, and for the imported live channels.

    A moved channel is written at its new place. Of a groomed plan the trunks are written, and not their clients.

    Raises InputError if the plan is invalid or GNPy could not take it.
    """
    require_valid(scenario, plan)
    unserved = [given.id for given in plan.assignments if not given.is_served]
    scenario, plan = as_carriers(scenario, plan)
    # GNPy would block a service on slots that another holds, and shared protection is dark.
    shared = {request.id for request in scenario.requests if request.protection == SHARED}
    dark = [given.id for given in plan.assignments if given.id in shared and given.in_role(PROTECTION)]
    served = [
        replace(given, lightpaths=tuple(given.in_role(WORKING)))
        if given.id in shared and given.lightpaths
        else given
        for given in plan.assignments
        if given.blocks
    ]
    live = {row.id for row in scenario.reserved}
    moved = {
        move.id: {"channels": [scenario.grid.itu(block.first_slot, block.slots) for block in move.new.blocks]}
        for move in (*plan.earlier_moves, *plan.moves)
    }
    try:
        exporter, pinned = _Exporter(scenario), scenario.gnpy.get("pinned", {}).items()
        services = [
            exporter.service(name, **channel | moved.get(name, {}))
            for name, channel in pinned
            if name in live
        ]
        services += [service for given in served for service in exporter.planned(given)]
    except (AttributeError, IndexError, KeyError, TypeError):
        raise InputError("scenario, gnpy: this no longer matches the network. Import it again.") from None
    if twice := [
        name for name, count in Counter(each["request-id"] for each in services).items() if count > 1
    ]:
        raise InputError(
            f"{listed(twice)} would name both a request and another's lightpath. Rename the request."
        )
    if unserved:
        warn(f"these requests are not served, and are left out: {listed(unserved)}.")
    if plan.upgrades:
        warn(f"the plan buys {listed(plan.upgrades)}, so GNPy's network must have that spectrum too.")
    if dark:
        warn(
            f"GNPy cannot share slots, so the dark protection lightpaths of these are left out: {listed(dark)}."
        )
    if unknown := [name for name in moved if name in live and name not in dict(pinned)]:
        warn(f"these moved channels were not imported as services, and are left out: {listed(unknown)}.")
    if exporter.without_mode:
        warn(
            f"these have no GNPy transceiver, and are given its {_FALLBACK_MODE.name}: {listed(exporter.without_mode)}."
        )
    network = scenario.network
    hops = {frozenset(hop) for given in served for path in given.paths for hop in pairwise(path.route)}
    if parallel := sorted(" and ".join(sorted(hop)) for hop in hops if len(network.links_between(*hop)) > 1):
        warn(f"GNPy may block slots that are used on two parallel links, as between {listed(parallel)}.")
    if not scenario.gnpy:
        warn('the scenario was not imported from GNPy, so a site X is written as "trx X" and "roadm X".')
    return {"path-request": services}


class _Exporter:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._network = scenario, scenario.network
        self._signals = scenario.gnpy.get("modes", {})
        self._is_default_way = cache(self._is_shortest_way)
        transceivers = Counter(
            uid
            for uids in scenario.gnpy.get("sites", {}).values()
            for uid in (uids.get("transceiver"), *uids.get("others", ()))
            if uid
        )
        # GNPy would take a transceiver on two Roadms for a short cut between them.
        self._names_every_link = "measured" in scenario.gnpy or any(
            uses > 1 for uses in transceivers.values()
        )
        self.without_mode: dict[str, None] = {}

    def planned(self, given: Assignment) -> Iterator[Document]:
        """A service for each lightpath. Where there are several, their ids are such as "r1 working 2"."""
        for role in ROLES:
            paths = given.in_role(role)
            for number, path in enumerate(paths, start=1):
                name = (
                    f"{given.id} {role}" + f" {number}" * (len(paths) > 1) if given.lightpaths else given.id
                )
                yield self._lightpath(given, path) | {"request-id": name}

    def _lightpath(self, given: Assignment, path: LitPath) -> Document:
        grid = self._scenario.grid
        channels = [grid.itu(block.first_slot, block.slots) for block in path.blocks]
        widths = [m for _, m in channels if m is not None]
        if len(widths) < len(channels):
            raise InputError(
                f"request {quoted(given.id)}: it is off the ITU grid. Plan with slots of 12.5 GHz from 191.3 THz."
            )
        mode = self._mode(given.id, path, min(widths))
        signal = self._signals.get(mode.name, _FALLBACK_SIGNAL)
        # GNPy refuses more bandwidth than whole carriers in these blocks can carry.
        most = sum(width // -(-signal["spacing"] // 12.5e9) for width in widths) * mode.gbps
        if not most:
            raise InputError(
                f"request {quoted(given.id)}: its block is narrower than a carrier of {mode.name}. Raise its min_slots."
            )
        bandwidth = min(given.gbps or most, most) * 1e9
        return self.service(
            given.id, path.route, path.links, channels, signal | {"path_bandwidth": bandwidth}
        )

    def service(
        self,
        name: str,
        route: Sequence[str],
        links: Sequence[str],
        channels: Sequence[Sequence[int | None]],
        signal: Mapping[str, str | float],
    ) -> Document:
        saved = self._scenario.gnpy.get("services", {}).get(name, {})
        source = self._transceiver(route[0], saved.get("source"))
        destination = self._transceiver(route[-1], saved.get("destination"))
        slots = [{"N": n, "M": m} for n, m in channels]
        hops = [
            {
                "index": index,
                "explicit-route-usage": "route-include-ero",
                "num-unnum-hop": {
                    "node-id": uid,
                    "link-tp-id": "link-tp-id is not used",
                    "hop-type": "STRICT",
                },
            }
            for index, uid in enumerate(self._hops(route, links))
        ]
        return {
            "request-id": name,
            "source": source,
            "destination": destination,
            "src-tp-id": source,
            "dst-tp-id": destination,
            "bidirectional": saved.get("bidirectional", False),
            "path-constraints": {
                "te-bandwidth": {
                    "technology": "flexi-grid",
                    **saved.get("signal", {}),
                    **signal,
                    "effective-freq-slot": slots,
                }
            },
            **({"explicit-route-objects": {"route-object-include-exclude": hops}} if hops else {}),
        }

    def _mode(self, name: str, path: LitPath, narrowest: int) -> Mode:
        """The mode to write for a request: its own, or the fallback if GNPy does not know that.

        A request in slots gets the known mode that fits its blocks and reaches furthest.
        """
        known = [mode for mode in self._scenario.modes if mode.name in self._signals]
        if path.transceiver_mode:
            known = [mode for mode in known if mode.name == path.transceiver_mode]
        elif fitting := [mode for mode in known if mode.slots <= narrowest]:
            known = fitting
        if not known:
            self.without_mode[name] = None
        return max(
            known, key=lambda mode: (mode.reach_km or 0, -(mode.min_gsnr_db or 0)), default=_FALLBACK_MODE
        )

    def _uids(self, site: str) -> Document:
        return self._scenario.gnpy.get("sites", {}).get(
            site, {"roadm": f"roadm {site}", "transceiver": f"trx {site}"}
        )

    def _transceiver(self, site: str, imported: str | None) -> str:
        """The uid of a transceiver at this site: the imported one, unless the request has since been moved."""
        uids = self._uids(site)
        if "transceiver" not in uids:
            raise InputError(
                f"site {quoted(site)} has no transceiver in GNPy. Add one there, and import again."
            )
        return imported if imported and imported in uids.get("others", ()) else uids["transceiver"]

    def _hops(self, route: Sequence[str], links: Sequence[str]) -> list[str]:
        """The uids that hold GNPy to this route.

        GNPy takes the shortest way between two Roadms, so any other link is named by one of its
        elements. If every link is, GNPy need not search at all, but only a measured scenario knows the
        names that elements have once the network is designed.
        """
        hops = [self._uids(route[0]).get("roadm")]
        for start, end, name in zip(route, route[1:], links):
            if self._names_every_link or not self._is_default_way(name):
                forward = self._scenario.links[self._network.link_number[name]].source == start
                hops.append(self._scenario.gnpy.get("links", {}).get(name, ["", ""])[not forward])
            hops.append(self._uids(end).get("roadm"))
        return [uid for uid in hops if uid]

    def _is_shortest_way(self, name: str) -> bool:
        import networkx as nx

        number, links = self._network.link_number[name], self._scenario.links

        def km_without(_: int, __: int, between: dict[int, object]) -> float | None:
            return min((links[each].km or 0 for each in between if each != number), default=None)

        start, end = self._network.ends[number]
        near = nx.single_source_dijkstra_path_length(
            self._network.graph, start, links[number].km or 0, km_without
        )
        return end not in near
