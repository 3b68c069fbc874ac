"""One of GNPy's services, as its file states it."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import TypedDict

from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.formats.gnpy.equipment import Equipment, Signal
from spectrum_planner.formats.gnpy.routing import Hop, RouteConstraints
from spectrum_planner.formats.gnpy.topology import Topology
from spectrum_planner.tables.values import cells
from spectrum_planner.words import quoted, suggestion, tidy

_SLOWEST_GBPS = 1e-4

# For each thing to warn of, the ids of the services that it concerns.
Remarks = defaultdict[str, list[str]]


class SavedService(TypedDict):
    """The parts of a service that the export writes back unchanged."""

    source: str
    destination: str
    bidirectional: bool
    signal: dict[str, float]


@dataclass
class Service:
    id: str
    gbps: float
    signals: list[Signal]
    fits_spacing: bool  # If not, its signals are at their own narrowest spacing.
    constraints: RouteConstraints
    is_strict: bool  # If not, its hops are dropped where no route passes them.
    channels: list[list[int]]  # N and M of each, if the service is live.
    stated_signal: dict[str, str | float]
    saved: SavedService

    @property
    def power(self) -> dict[str, float]:
        return {key: value for key, value in self.saved["signal"].items() if "power" in key}


def read_service(entry: Entry, topology: Topology, equipment: Equipment, remarks: Remarks) -> Service:
    """Raises InputError if the service is malformed, or names something that does not exist."""
    name, asked = tidy(entry.text("request-id")), entry.part("path-constraints", "te-bandwidth")
    constraints, is_strict = _route_constraints(name, entry, topology, remarks)
    allowed, spacing = equipment.signals_for(asked), asked.number("spacing", cells.decimal(0, above=True))
    fitting = [signal._replace(spacing=spacing) for signal in allowed if signal.spacing <= spacing]
    gbps = _gbps(name, asked, remarks) or min(signal.gbps for signal in fitting or allowed)
    # The count of channels may not suit a mode that the plan chooses.
    unchanged = ["output-power", "tx_power", *["max-nb-of-channel"] * asked.has("trx_mode")]
    return Service(
        id=name,
        gbps=gbps,
        signals=fitting or allowed,
        fits_spacing=bool(fitting),
        constraints=constraints,
        is_strict=is_strict,
        channels=_channels(name, asked, remarks),
        stated_signal={
            **{key: asked.text(key) for key in ("trx_type", "trx_mode") if asked.has(key)},
            "spacing": spacing,
            "path_bandwidth": gbps * 1e9,
        },
        saved={
            "source": entry.text("source"),
            "destination": entry.text("destination"),
            "bidirectional": entry.fields.get("bidirectional") is True,
            "signal": {key: asked.number(key) for key in unchanged if asked.has(key)},
        },
    )


def _gbps(name: str, asked: Entry, remarks: Remarks) -> float:
    stated = asked.number("path_bandwidth", cells.decimal(0)) if asked.has("path_bandwidth") else 0
    if not stated:
        remarks["these give no path_bandwidth, and ask for one carrier"].append(name)
    elif stated / 1e9 < _SLOWEST_GBPS:
        remark = "path_bandwidth is too small for bit/s, so it is read as Gb/s, as TransportPCE writes it"
        remarks[remark].append(name)
        return stated
    return stated / 1e9


def _channels(name: str, asked: Entry, remarks: Remarks) -> list[list[int]]:
    slots = asked.rows("effective-freq-slot")
    if slots and all(slot.has("N") and slot.has("M") for slot in slots):
        return [[slot.whole("N"), slot.whole("M", least=1)] for slot in slots]
    if any(slot.has("N") or slot.has("M") for slot in slots):
        remark = "an N or M without its other half is not carried over, so these are planned freely"
        remarks[remark].append(name)
    return []


def _route_constraints(
    name: str, entry: Entry, topology: Topology, remarks: Remarks
) -> tuple[RouteConstraints, bool]:
    """A service's ends and hops, and whether any hop is strict."""
    source, destination = (_transceiver(entry, key, topology) for key in ("source", "destination"))
    sources = topology.add_sites.get(source, (topology.site_of[source],))
    targets = topology.drop_sites.get(destination, (topology.site_of[destination],))
    included, excluded, any_strict = [], [], False
    hops = entry.part("explicit-route-objects").rows("route-object-include-exclude")
    for each in sorted(hops, key=lambda each: each.number("index") if each.has("index") else 0):
        given = each.part("num-unnum-hop")
        uid, is_strict = given.text("node-id"), given.word("hop-type").upper() == "STRICT"
        hop = _hop(uid, topology)
        if "exclude" in each.word("explicit-route-usage"):
            if hop is None or (hop.kind == "site" and (hop.name,) in (sources, targets)):
                remarks["excluded hops that name an end, or no element, are left out"].append(name)
            else:
                excluded.append(hop)
        elif uid in (source, destination):
            continue
        elif hop:
            included.append(hop)
            any_strict |= is_strict
        elif is_strict:
            raise given.fault("node-id", f"no element {quoted(uid)}. Name a Roadm, an amplifier or a fibre.")
        else:
            remarks["loose hops that name no element are left out"].append(name)
    # Several elements of one link are one hop.
    in_order = tuple(hop for hop, _ in groupby(included))
    return RouteConstraints(sources, targets, in_order, tuple(excluded)), any_strict


def _transceiver(entry: Entry, key: str, topology: Topology) -> str:
    if (uid := entry.text(key)) not in topology.site_of:
        raise entry.fault(
            key, f"the network has no transceiver {quoted(uid)}. {suggestion(uid, topology.site_of)}"
        )
    return uid


def _hop(uid: str, topology: Topology) -> Hop | None:
    """The site or link that a uid belongs to, or None. A workbook may give a city in place of a uid."""
    if link := topology.link_named(uid):
        return Hop("link", link)
    site = topology.site_of.get(uid, uid)
    return Hop("site", site) if site in topology.uids else None
