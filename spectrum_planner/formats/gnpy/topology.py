"""From GNPy's elements and connections to sites and links.

A site is a Roadm, or a transceiver that hangs off none. A link is the chain of elements between two
sites, paired with the chain that runs back.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario.links import new_link_id
from spectrum_planner.tables import cells
from spectrum_planner.words import listed, name_key, quoted, suggestion, tidy

_FIBRES = ("Fiber", "RamanFiber")
_TYPES = (*_FIBRES, "Edfa", "Multiband_amplifier", "Fused", "Roadm", "Transceiver")
_KM_PER_UNIT = {"km": 1, "m": 0.001}


class Chain(NamedTuple):
    start: str
    end: str
    km: float
    uids: list[str]
    marker: str  # The element that names this chain in a route.


@dataclass
class Topology:
    sites: list[Document] = field(default_factory=list)
    links: list[Document] = field(default_factory=list)
    site_of: dict[str, str] = field(default_factory=dict)  # By the uid of a Roadm or transceiver.
    link_of: dict[str, str] = field(default_factory=dict)  # By the uid of any other element.
    uids: dict[str, Document] = field(default_factory=dict)  # A site's roadm, transceiver and others.
    markers: dict[str, list[str]] = field(default_factory=dict)  # Each link's, from its source and back.
    amplifiers: dict[str, list[str]] = field(
        default_factory=lambda: defaultdict(list)
    )  # The types on each link.

    def link_named(self, uid: str) -> str | None:
        """The link of an element, also of an amplifier or a span that GNPy's design will add to a fibre."""
        if uid in self.link_of:
            return self.link_of[uid]
        whole = re.sub(r"_\(\d+/\d+\)$", "", uid)
        added = (
            whole[found.end() :]
            for found in re.finditer(r"^Edfa\d*_|_to_|_from_", whole)
            if whole.startswith("Edfa")
        )
        return next((self.link_of[each] for each in (whole, *added) if each in self.link_of), None)

    def link_along(self, uids: Sequence[str]) -> str | None:
        """The link of a run of elements from one site to the next, as GNPy has designed it."""
        ends = {self.site_of.get(uids[0]), self.site_of.get(uids[-1])}
        between = [link["id"] for link in self.links if {link["source"], link["target"]} == ends]
        if len(between) == 1:
            return between[0]
        return next((link for uid in uids[1:-1] if (link := self.link_named(uid)) in between), None)


def read_topology(network: Entry) -> Topology:
    graph = _Elements(network)
    topology = Topology()
    _add_sites(topology, graph)
    _add_links(topology, graph.chains(topology.site_of), network.where)
    if not topology.links:
        raise InputError(
            f"{network.where}: no fibre joins two Roadms or transceivers. Check its connections."
        )
    aliases = {}
    for uid, link in topology.link_of.items():
        if graph.types[uid] in ("Edfa", "Multiband_amplifier") and graph.entries[uid].has("type_variety"):
            topology.amplifiers[link].append(graph.entries[uid].text("type_variety"))
        for alias in (
            graph.entries[uid].fields.get("aliases", ()) if network.fields.get("is_workbook") else ()
        ):
            aliases[alias] = link
    topology.link_of |= aliases
    return topology


class _Elements:
    def __init__(self, network: Entry) -> None:
        self.entries: dict[str, Entry] = {}
        self.types: dict[str, str] = {}
        self.onward: dict[str, list[str]] = defaultdict(list)
        self._km: dict[str, float] = {}
        self._origin, faults = network.where, Faults()
        for entry in network.rows("elements"):
            with faults.gathering():
                self._add(entry)
        for entry in network.rows("connections"):
            with faults.gathering():
                start, end = self._known(entry, "from_node"), self._known(entry, "to_node")
                self.onward[start] += [end] * (end not in self.onward[start])
        faults.raise_if_any()

    def chains(self, site_of: dict[str, str]) -> list[Chain]:
        starts = ((uid, first) for uid in site_of for first in self.onward[uid])
        found = (self._follow(uid, first, site_of) for uid, first in starts)
        return [chain for chain in found if chain and chain.start != chain.end]

    def _add(self, entry: Entry) -> None:
        uid = entry.text("uid")
        if self.entries.setdefault(uid, entry) is not entry:
            raise entry.fault("uid", f"{quoted(uid)} is used twice. Make it unique.")
        self.types[uid] = kind = entry.text("type").rpartition(":")[2]
        if kind not in _TYPES:
            raise entry.fault("type", f"no type {quoted(kind)}. {suggestion(kind, _TYPES)}")
        if kind in _FIBRES:
            params = entry.part("params")
            unit = params.number("length_units", cells.choice(*_KM_PER_UNIT))
            self._km[uid] = params.number("length", cells.decimal(0)) * _KM_PER_UNIT[unit]

    def _known(self, entry: Entry, key: str) -> str:
        if (uid := entry.text(key)) not in self.entries:
            raise entry.fault(key, f"no element {quoted(uid)}. {suggestion(uid, self.entries)}")
        return uid

    def _follow(self, start: str, at: str, site_of: dict[str, str]) -> Chain | None:
        passed: dict[str, None] = {}
        while at not in site_of:
            if len(self.onward[at]) > 1:
                raise self.entries[at].fault(
                    "uid", f"{quoted(at)} leads to several elements. Only a Roadm may."
                )
            if at in passed or not self.onward[at]:
                warn(
                    f"{self._origin}: the line from {quoted(start)} ends at {quoted(at)}, at no site, and is left out."
                )
                return None
            passed[at], at = None, self.onward[at][0]
        # GNPy renames a fibre that it splits into spans, so any other element is the safer marker.
        marker = min(passed, key=lambda uid: uid in self._km, default="")
        km = round(sum(self._km.get(uid, 0) for uid in passed), 6)
        return Chain(site_of[start], site_of[at], km, list(passed), marker)


def _add_sites(topology: Topology, graph: _Elements) -> None:
    roadms = [uid for uid, kind in graph.types.items() if kind == "Roadm"]
    fed_by = {end: uid for uid in roadms for end in graph.onward[uid]}
    homes = {
        uid: next((end for end in graph.onward[uid] if graph.types[end] == "Roadm"), fed_by.get(uid, uid))
        for uid, kind in graph.types.items()
        if kind == "Transceiver"
    }
    anchors = [*roadms, *(uid for uid, home in homes.items() if uid == home)]
    short = {uid: tidy(re.sub(r"(?i)^(roadm|trx)[ _-]+(?=\S)", "", uid)) for uid in anchors}
    uses = Counter(map(name_key, short.values()))
    for uid in anchors:
        topology.site_of[uid] = name = short[uid] if uses[name_key(short[uid])] == 1 else tidy(uid)
        topology.uids[name] = {"roadm": uid} if uid not in homes else {}
        topology.sites.append({"name": name, **_place(graph.entries[uid])})
    for uid, home in homes.items():
        topology.site_of[uid] = topology.site_of[home]
        uids = topology.uids[topology.site_of[uid]]
        if uids.setdefault("transceiver", uid) != uid:
            uids.setdefault("others", []).append(uid)
    if len({(site.get("latitude"), site.get("longitude")) for site in topology.sites}) == 1:
        topology.sites = [{"name": site["name"]} for site in topology.sites]


def _place(element: Entry) -> dict[str, float]:
    location, keys = element.part("metadata", "location"), ("latitude", "longitude")
    return {key: location.number(key) for key in keys} if all(map(location.has, keys)) else {}


def _add_links(topology: Topology, chains: list[Chain], origin: str) -> None:
    by_ends: dict[tuple[str, str], list[Chain]] = defaultdict(list)
    for chain in chains:
        by_ends[chain.start, chain.end].append(chain)
    one_way: list[str] = []
    taken: set[str] = set()
    for (start, end), forward in list(by_ends.items()):
        while forward:
            there, returning = forward.pop(0), by_ends[end, start]
            back = min(returning, key=lambda chain: abs(chain.km - there.km), default=None)
            name = new_link_id(start, end, taken)
            if back:
                returning.remove(back)
            else:
                one_way.append(name)
            topology.links.append(
                {"source": start, "target": end, "km": max(there.km, (back or there).km), "id": name}
                | ({} if back else {"one_way": True})
            )
            topology.markers[name] = [there.marker, back.marker if back else ""]
            topology.link_of |= dict.fromkeys([*there.uids, *(back.uids if back else ())], name)
    if one_way:
        warn(
            f"{origin}: these links run one way only, and GNPy assigns no spectrum on them: {listed(one_way)}."
        )
