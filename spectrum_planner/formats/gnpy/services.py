"""From GNPy's services to requests and reserved channels."""

from collections import defaultdict
from itertools import pairwise

from spectrum_planner.errors import Faults, warn
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.formats.gnpy.equipment import Equipment, Signal
from spectrum_planner.formats.gnpy.routing import Hop, HopRouter
from spectrum_planner.formats.gnpy.topology import Topology
from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import Grid
from spectrum_planner.tables import cells
from spectrum_planner.words import listed, quoted, suggestion, tidy

Route = tuple[list[str], list[str]]  # Sites and links.
_SLOWEST_GBPS = 1e-4


class Services:
    """Reads GNPy's services into rows of `requests`, or of reserved channels for those with a fixed N and M.

    `kept` and `pinned` hold, by id, what the export needs to write them back.
    """

    def __init__(self, document: Entry, topology: Topology, equipment: Equipment) -> None:
        self._topology, self._equipment, self._origin = topology, equipment, document.where
        self._router = HopRouter(topology)
        self._lost: dict[str, list[str]] = defaultdict(list)
        self.requests: list[Document] = []
        self.signals: dict[Signal, list[Document]] = defaultdict(list)  # With the powers at which it is sent.
        self.kept: dict[str, Document] = {}
        self.pinned: dict[str, Document] = {}
        faults = Faults()
        for service in document.rows("path-request"):
            with faults.gathering():
                self._add(service)
        faults.raise_if_any()
        for number, group in enumerate(document.rows("synchronization"), start=1):
            self._keep_apart(f"synchronization {number}", group.part("svec"))
        for what, names in self._lost.items():
            warn(f"{document.where}: {what}: {listed(names)}.")

    def _add(self, service: Entry) -> None:
        name, asked = tidy(service.text("request-id")), service.part("path-constraints", "te-bandwidth")
        if name in self.kept:
            raise service.fault("request-id", f"{quoted(name)} is used twice. Make it unique.")
        source, target = self._site(service, "source"), self._site(service, "destination")
        if source == target:
            raise service.fault("destination", f"both ends are at {quoted(source)}. Change one.")
        signals = self._equipment.signals_for(asked)
        gbps = asked.number("path_bandwidth", cells.decimal(0)) / 1e9 if asked.has("path_bandwidth") else 0
        if 0 < gbps < _SLOWEST_GBPS:
            self._lost[
                "path_bandwidth is too small for bit/s, so it is read as Gb/s, as TransportPCE writes it"
            ].append(name)
            gbps = asked.number("path_bandwidth")
        if not gbps:
            self._lost["these give no path_bandwidth, and ask for one carrier"].append(name)
            gbps = min(signal.gbps for signal in signals)
        self.kept[name] = _kept(service, asked)
        route, avoided = self._route(name, service, source, target)
        if channels := self._channels(name, asked):
            route = route or self._router.route(source, target, [], avoided)
            if route is None:
                raise service.fault(
                    "destination", "its N and M are pinned, but no route reaches it. Remove it."
                )
            self._pin(name, route, channels, asked, gbps)
            return
        power = {key: value for key, value in self.kept[name]["signal"].items() if "power" in key}
        for signal in signals:
            self.signals[signal] += [power] * (power not in self.signals[signal])
        row = {"id": name, "source": source, "target": target, "gbps": gbps, "route": route and route[0]}
        row |= {
            "links": route[1] if route and self._has_parallels(route) else None,
            "avoid": [each for _, each in avoided] or None,
        }
        self.requests.append(row | {"modes": [signal.name for signal in signals]})

    def _keep_apart(self, group: str, asked: Entry) -> None:
        """Put the requests of a synchronization into a diverse group. They avoid the routes of its pinned members."""
        names = list(dict.fromkeys(map(tidy, asked.number("request-id-number", cells.names))))
        if "node" in str(asked.fields.get("disjointness", "")):
            self._lost[
                "as in GNPy, these are kept apart by link only; for sites too, set disjoint to node"
            ] += names
        if unknown := [name for name in names if name not in self.kept]:
            self._lost["a synchronization names these, which are no services"] += unknown
        avoided = [link for name in names if name in self.pinned for link in self.pinned[name]["links"]]
        for row in (members := [row for row in self.requests if row["id"] in names]):
            if len(members) > 1:
                row["diverse"] = [*row.get("diverse", ()), group]
            if avoided and row["route"]:
                self._lost["these keep their own hops, and may meet a pinned service of their group"].append(
                    row["id"]
                )
            elif avoided:
                row["avoid"] = list(dict.fromkeys([*(row["avoid"] or ()), *avoided]))

    def _site(self, service: Entry, key: str) -> str:
        uid, known = service.text(key), self._topology.site_of
        if uid not in known:
            raise service.fault(
                key, f"the network has no transceiver {quoted(uid)}. {suggestion(uid, known)}"
            )
        return known[uid]

    def _route(self, name: str, service: Entry, source: str, target: str) -> tuple[Route | None, list[Hop]]:
        """The route that a service's hops pin, if it has any, and the sites and links that it excludes."""
        hops, avoided, strict = [], [], False
        listed_hops = service.part("explicit-route-objects").rows("route-object-include-exclude")
        for entry in sorted(listed_hops, key=lambda each: each.number("index") if each.has("index") else 0):
            given = entry.part("num-unnum-hop")
            is_strict, hop = given.fields.get("hop-type") == "STRICT", self._router.hop(given.text("node-id"))
            if "exclude" in str(entry.fields.get("explicit-route-usage")):
                if hop in (None, ("site", source), ("site", target)):
                    self._lost["excluded hops that name an end, or no element, are left out"].append(name)
                elif hop:
                    avoided.append(hop)
            elif hop:
                hops.append(hop)
                strict |= is_strict
            elif is_strict:
                raise given.fault(
                    "node-id",
                    f"no element {quoted(given.text('node-id'))}. Name a Roadm, an amplifier or a fibre.",
                )
            else:
                self._lost["loose hops that name no element are left out"].append(name)
        route = self._router.route(source, target, hops, avoided) if hops else None
        if hops and route is None:
            if strict:
                raise service.fault(
                    "explicit-route-objects", "no route passes these hops in order. Correct them."
                )
            self._lost["no route passes the loose hops of these, so they are routed freely"].append(name)
        return route, avoided

    def _channels(self, name: str, asked: Entry) -> list[list[int]]:
        slots = asked.rows("effective-freq-slot")
        if slots and all(slot.has("N") and slot.has("M") for slot in slots):
            return [[slot.number("N", cells.whole()), slot.number("M", cells.whole(1))] for slot in slots]
        if any(slot.has("N") or slot.has("M") for slot in slots):
            self._lost[
                "an N or M without its other half is not carried over, so these are planned freely"
            ].append(name)
        return []

    def _pin(self, name: str, route: Route, channels: list[list[int]], asked: Entry, gbps: float) -> None:
        signal = {key: asked.text(key) for key in ("trx_type", "trx_mode") if asked.has(key)}
        signal_keys = signal | {"spacing": asked.number("spacing"), "path_bandwidth": gbps * 1e9}
        self.pinned[name] = {
            "route": route[0],
            "links": route[1],
            "channels": channels,
            "signal": signal_keys,
        }

    def reserved(self, grid: Grid) -> list[Document]:
        """The channels with a fixed N and M, as far as they lie on this grid."""
        rows, outside = [], []
        for name, channel in self.pinned.items():
            route = channel["route"], channel["links"]
            places = (
                [{"link": link} for link in route[1]] if self._has_parallels(route) else [{"route": route[0]}]
            )
            for n, m in channel["channels"]:
                first, slots = grid.covering(n, m)
                low, high = max(0, first), min(grid.slots, first + slots)
                span = {"n": n, "m": m} if high - low == slots else {"first_slot": low, "slots": high - low}
                rows += [{"id": name, **place, **span} for place in places if low < high]
                outside += [name] * (low >= high)
        if outside:
            warn(f"{self._origin}: these are pinned outside the band, and are left out: {listed(outside)}.")
        return rows

    def _has_parallels(self, route: Route) -> bool:
        hops = {frozenset(hop) for hop in pairwise(route[0])}
        return sum(
            frozenset((link["source"], link["target"])) in hops for link in self._topology.links
        ) > len(hops)


def _kept(service: Entry, asked: Entry) -> Document:
    """The parts of a service that the export writes back unchanged.

    Its channel count is kept only if its mode is fixed, since it may not suit a mode that the plan
    chooses.
    """
    keys = ["output-power", "tx_power", *["max-nb-of-channel"] * asked.has("trx_mode")]
    return {
        "source": service.text("source"),
        "destination": service.text("destination"),
        "bidirectional": service.fields.get("bidirectional") is True,
        "signal": {key: asked.number(key) for key in keys if asked.has(key)},
    }
