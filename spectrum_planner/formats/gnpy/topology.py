"""From GNPy's elements and connections to sites and links.

A site is a Roadm, or a transceiver that is on none. A line is the run of elements from one site to the next,
and a link is a line paired with the one that runs back.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.model.rows import Link, Site
from spectrum_planner.scenario.checks.links import new_link_id
from spectrum_planner.tables.values import cells
from spectrum_planner.words import listed, name_key, quoted, suggestion, tidy

_FIBRES = ("Fiber", "RamanFiber")
_TYPES = (*_FIBRES, "Edfa", "Multiband_amplifier", "Fused", "Roadm", "Transceiver")
_KM_PER_UNIT = {"km": 1, "m": 0.001}


class Line(NamedTuple):
    start: str
    end: str
    km: float
    uids: list[str]
    hop_uid: str  # The element that names this line in a route.


class SiteUids(TypedDict, total=False):
    roadm: str
    transceiver: str
    others: list[str]  # Its other transceivers.


@dataclass
class Topology:
    sites: list[Site] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    site_of: dict[str, str] = field(default_factory=dict)  # By the uid of a Roadm or transceiver.
    link_of: dict[str, str] = field(default_factory=dict)  # By the uid of any other element.
    uids: dict[str, SiteUids] = field(default_factory=dict)  # By site.
    # By the uid of a transceiver that is on Roadms: the sites where it can send, and where it can receive.
    add_sites: dict[str, tuple[str, ...]] = field(default_factory=dict)
    drop_sites: dict[str, tuple[str, ...]] = field(default_factory=dict)
    hop_uids: dict[str, list[str]] = field(default_factory=dict)  # Each link's, from its source and back.
    # The types on each link.
    amplifiers: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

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
        if uids[0] in self.add_sites or uids[-1] in self.add_sites:
            return None
        ends = {self.site_of.get(uids[0]), self.site_of.get(uids[-1])}
        between = [link.id for link in self.links if {link.source, link.target} == ends]
        if len(between) == 1:
            return between[0]
        return next((link for uid in uids[1:-1] if (link := self.link_named(uid)) in between), None)


def read_topology(network: Entry) -> Topology:
    graph = _Elements(network)
    topology = Topology()
    _add_sites(topology, graph)
    _add_links(topology, graph.lines(topology), network.where)
    if not topology.links:
        raise InputError(
            f"{network.where}: no fibre joins two Roadms or transceivers. Check its connections."
        )
    if shared := [
        uid for uid, sites in topology.add_sites.items() if len({*sites, *topology.drop_sites[uid]}) > 1
    ]:
        warn(
            f"{network.where}: these transceivers are on several Roadms, and each of their services uses the one "
            f"that gives it the shortest route: {listed(shared)}."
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

    def lines(self, topology: Topology) -> list[Line]:
        starts = ((uid, first) for uid in topology.site_of for first in self.onward[uid])
        found = (self._follow(uid, first, topology) for uid, first in starts)
        return [line for line in found if line and line.start != line.end]

    def _add(self, entry: Entry) -> None:
        uid = entry.text("uid")
        if self.entries.setdefault(uid, entry) is not entry:
            raise entry.fault("uid", f"{quoted(uid)} is used twice. Make it unique.")
        self.types[uid] = kind = entry.choice("type", _TYPES)
        if kind in _FIBRES:
            params = entry.part("params")
            unit = params.choice("length_units", _KM_PER_UNIT)
            self._km[uid] = params.number("length", cells.decimal(0)) * _KM_PER_UNIT[unit]

    def _known(self, entry: Entry, key: str) -> str:
        if (uid := entry.text(key)) not in self.entries:
            raise entry.fault(key, f"no element {quoted(uid)}. {suggestion(uid, self.entries)}")
        return uid

    def _follow(self, start: str, at: str, topology: Topology) -> Line | None:
        site_of = topology.site_of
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
        # A transceiver on a Roadm passes no light on, so a line to it is no way between sites.
        if start in topology.add_sites or at in topology.add_sites:
            if passed and site_of[start] != site_of[at]:
                warn(
                    f"{self._origin}: the line from {quoted(start)} to {quoted(at)} is left out, "
                    "since the transceiver at its end is also on a Roadm."
                )
            return None
        # GNPy renames a fibre that it splits into spans, so any other element is safer to name.
        hop_uid = min(passed, key=lambda uid: uid in self._km, default="")
        km = round(sum(self._km.get(uid, 0) for uid in passed), 6)
        return Line(site_of[start], site_of[at], km, list(passed), hop_uid)


def _add_sites(topology: Topology, graph: _Elements) -> None:
    roadms, transceivers = (
        [uid for uid in graph.types if graph.types[uid] == kind] for kind in ("Roadm", "Transceiver")
    )
    sends_to = {
        uid: [end for end in graph.onward[uid] if graph.types[end] == "Roadm"] for uid in transceivers
    }
    fed_by = {uid: [roadm for roadm in roadms if uid in graph.onward[roadm]] for uid in transceivers}
    site_uids = [*roadms, *(uid for uid in transceivers if not sends_to[uid] and not fed_by[uid])]
    short = {uid: tidy(re.sub(r"(?i)^(roadm|trx)[ _-]+(?=\S)", "", uid)) for uid in site_uids}
    uses = Counter(map(name_key, short.values()))
    for uid in site_uids:
        topology.site_of[uid] = name = short[uid] if uses[name_key(short[uid])] == 1 else tidy(uid)
        topology.uids[name] = {"roadm": uid} if graph.types[uid] == "Roadm" else {}
        topology.sites.append(_site(name, graph.entries[uid]))
    # A site's first transceiver is the one for a new request, so those that it shares come last.
    for uid in sorted(transceivers, key=lambda uid: len({*sends_to[uid], *fed_by[uid]}) > 1):
        adding, dropping = (tuple(topology.site_of[each] for each in on[uid]) for on in (sends_to, fed_by))
        if adding or dropping:
            topology.add_sites[uid], topology.drop_sites[uid] = adding or dropping, dropping or adding
            topology.site_of[uid] = topology.add_sites[uid][0]
        for site in dict.fromkeys((topology.site_of[uid], *adding, *dropping)):
            if topology.uids[site].setdefault("transceiver", uid) != uid:
                topology.uids[site].setdefault("others", []).append(uid)
    if len({(site.latitude, site.longitude) for site in topology.sites}) == 1:
        topology.sites = [Site(site.name) for site in topology.sites]


def _site(name: str, element: Entry) -> Site:
    location = element.part("metadata", "location")
    if location.has("latitude") and location.has("longitude"):
        return Site(name, location.number("latitude"), location.number("longitude"))
    return Site(name)


def _add_links(topology: Topology, lines: list[Line], origin: str) -> None:
    by_ends: dict[tuple[str, str], list[Line]] = defaultdict(list)
    for line in lines:
        by_ends[line.start, line.end].append(line)
    one_way: list[str] = []
    taken: set[str] = set()
    for (start, end), forward in list(by_ends.items()):
        while forward:
            there, returning = forward.pop(0), by_ends[end, start]
            back = min(returning, key=lambda line: abs(line.km - there.km), default=None)
            name = new_link_id(start, end, taken)
            if back:
                returning.remove(back)
            else:
                one_way.append(name)
            topology.links.append(
                Link(start, end, max(there.km, (back or there).km), name, None if back else True)
            )
            topology.hop_uids[name] = [there.hop_uid, back.hop_uid if back else ""]
            topology.link_of |= dict.fromkeys([*there.uids, *(back.uids if back else ())], name)
    if one_way:
        warn(
            f"{origin}: these links run one way only, and GNPy assigns no spectrum on them: {listed(one_way)}."
        )
