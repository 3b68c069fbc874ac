"""The map to explore: one HTML file that needs no network.

It is drawn on a canvas by a short script of our own. A charting library would add megabytes to
every plan, and none hovers over and searches thousands of rectangles without as much glue.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import route_name
from spectrum_planner.findings.purchases import LinkBand
from spectrum_planner.findings.reserved import ReservedChannel, reserved_channels
from spectrum_planner.findings.service import is_partial
from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.places import WORKING, Block, LitPath, Place
from spectrum_planner.model.plan import AT_MINIMUM, Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.report.charts.spectrum_map import lane_names
from spectrum_planner.report.layout import Box, Layout, band_boxes, boxes_of
from spectrum_planner.report.page.network_view import network_view, routes_of
from spectrum_planner.report.purchase_words import left_off_the_map, purchase_lines, state_in_words
from spectrum_planner.report.route_words import detour
from spectrum_planner.report.summary import slots_in_words, subtitle_of
from spectrum_planner.report.trunk_words import chain_in_words, load_in_words
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines
from spectrum_planner.words import amount, counted, left_to_right, listed, printable

_SCRIPTS = ("map.js", "search.js", "network.js")
_MOST_CLIENTS = 40
_MOST_CAUSES = 300  # Each takes some route searches.


def html_map(findings: Findings, layout: Layout) -> bytes:
    scenario, about_routes = findings.scenario, _about_routes(findings)
    reserved, carriers = reserved_channels(scenario), findings.carriers.pairs
    rows = {request.id: at for at, (request, _) in enumerate(carriers)}
    data = {
        "slots": layout.folding.slots,
        "bands": [
            [span.name, start, span.slots.start, len(span.slots)]
            for span, start in zip(scenario.spans, layout.folding.starts)
        ],
        "startThz": scenario.start_thz,
        "slotThz": scenario.slot_ghz / 1000,
        "lanes": len(layout.lanes),
        "names": lane_names(scenario, layout),
        "boxes": layout.boxes[0],
        "reserved": layout.reserved[0],
        "shared": layout.shared[0],
        "dark": _band_boxes(findings, layout, findings.purchases.dark),
        "newlyLit": _band_boxes(findings, layout, findings.purchases.newly_lit),
        "held": list(_held_boxes(findings, layout, reserved)),
        "stops": layout.stops[0],
        "network": None if scenario.network.is_line else network_view(findings, layout),
        "entries": [
            *(
                _request(findings, *pair, layout.colours.get(at), about_routes[pair[0].id])
                for at, pair in enumerate(carriers)
            ),
            *(_reserved(findings, channel) for channel in reserved),
            # A client has no boxes. Choosing it shows those of its trunks.
            *(
                _request(findings, request, given, None, about_routes[request.id])
                | {"trunks": [rows[name] for name in given.trunks]}
                for request, given in findings.pairs
                if request.id not in rows
            ),
        ],
        "namesBetween": scenario.network.is_line,
    }
    parts = {
        "TITLE": escape(printable(scenario.name)),
        "SUMMARY": escape(subtitle_of(findings)),
        "UPGRADES": escape(printable(_about_upgrades(findings, layout))),
        "AND_PRICE": " and its price" if findings.has_slot_prices else "",
        "UNUSED": _unused(findings),
        "DATA": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        "SCRIPT": "\n".join(
            files(__package__).joinpath(name).read_text(encoding="utf-8") for name in _SCRIPTS
        ),
    }
    template = files(__package__).joinpath("map.html").read_text(encoding="utf-8")
    # One pass, so that a name which looks like a placeholder stays a name.
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template).encode()


def _about_upgrades(findings: Findings, layout: Layout) -> str:
    key = " Grey spectrum is dark, and what is newly lit has a purple outline." * bool(
        findings.offered.upgrades
    )
    return (
        " ".join(purchase_lines(findings, most=4)) + key + left_off_the_map(findings.scenario, layout.lanes)
    )


def _band_boxes(findings: Findings, layout: Layout, parts: Iterable[LinkBand]) -> list[list[object]]:
    """Each box is followed by what to say of it."""
    lane_of = {link: lane for lane, link in enumerate(layout.lanes)}
    return [
        [*box, state_in_words(findings, part)]
        for part in parts
        for box in band_boxes(findings.scenario, [part], lane_of, layout.folding)
    ]


def _unused(findings: Findings) -> str:
    items = "".join(f"<li>{escape(printable(line))}</li>" for line in unused_lines(findings, most=100))
    return (
        f'<details id="unused" open><summary>{NOT_USED_TITLE}</summary><ul>{items}</ul></details>'
        if items
        else ""
    )


def _about_routes(findings: Findings) -> dict[str, list[str]]:
    """For each request, lines on how long its route is and why."""
    lines = defaultdict(list)
    for taken in findings.routes:
        km = f", {findings.route_length(taken.length)}" if findings.scenario.network.has_km else ""
        over = f"{detour(findings, taken)} over the shortest" if taken.extra else "the shortest route allowed"
        lines[taken.request.id].append(f"{counted(len(taken.given.links), 'hop')}{km}: {over}")
    for long in (each for each in findings.long_routes.found[:_MOST_CAUSES] if each.role == WORKING):
        lines[long.request.id].append(f"Long route: {findings.long_routes.cause(long)}")
    return lines


def _held_boxes(findings: Findings, layout: Layout, reserved: Sequence[ReservedChannel]) -> Iterator[Box]:
    """The boxes of the reserved channels, whose entries follow those of the requests."""
    scenario, lane_of = findings.scenario, {link: lane for lane, link in enumerate(layout.lanes)}
    for entry, channel in enumerate(reserved, start=len(findings.carriers.pairs)):
        for hold in channel.holds:
            place = Place(
                tuple(scenario.links[link].id for link in hold.links), (Block(hold.first_slot, hold.slots),)
            )
            yield from boxes_of(entry, place, scenario, lane_of, layout.folding)


def _reserved(findings: Findings, channel: ReservedChannel) -> Document:
    scenario, links = findings.scenario, [] if channel.is_everywhere else channel.links
    where = ", ".join(findings.links[link].name for link in links) or "every link"
    blocks = dict.fromkeys(Block(hold.first_slot, hold.slots) for hold in channel.holds)
    kind = "Reserved and movable" if channel.holds[0].row.movable else "Reserved"
    lines = [f"{kind}, on {where}", *(_slots_line(block, scenario.grid) for block in blocks)]
    return {"id": channel.name, "lines": lines, "kind": "reserved", "working": links}


def _request(
    findings: Findings, request: Request, given: Assignment, colour: str | None, about_route: Sequence[str]
) -> Document:
    scenario, network = findings.scenario, findings.scenario.network
    lines = [left_to_right(given.route or (request.source, request.target), " → "), *about_route]
    if cause := findings.obstacle(request, given):
        lines.append(f"Not served: {given.reason}; {cause}")
    elif not given.is_served:
        lines.append(f"Not served: {given.reason}" if given.reason else "Not served")
    elif given.trunks:
        lines.append(f"{amount(given.gbps or 0)} Gb/s {chain_in_words(findings, given)}")
    elif load := findings.trunks.get(given.id):
        lines.append(f"Trunk, {given.transceiver_mode}: {load_in_words(load)}")
        lines += [f"Clients: {listed((each.id for each in load.clients), _MOST_CLIENTS)}"] * bool(
            load.clients
        )
    elif request.max_gbps:
        lines.append(
            f"{amount(given.gbps or 0)} of {amount(request.max_gbps)} Gb/s"
            + f", {given.transceiver_mode}" * (not given.lightpaths)
        )
    else:
        lines.append(f"{given.slots} of {counted(request.max_slots or 0, 'slot')}")
    for path in given.paths:
        if given.lightpaths:
            mode = f", {path.transceiver_mode}" * bool(path.transceiver_mode)
            lines.append(f"{path.role.capitalize()}{mode}: {route_name(network, path.route, path.links)}")
        lines += _signal_and_slots(path, scenario.grid)
    if request.id in findings.sharing.places:
        sharers = findings.sharing.sharers[request.id]
        lines.append(
            f"Its protection is dark, and shares slots with {listed(sharers, 8) if sharers else 'no other'}"
        )
    lines += [f"Regenerated at {', '.join(given.regenerators)}"] * bool(given.regenerators)
    lines += [given.change.capitalize()] if given.change else []
    has_profit = given.is_served and given.id not in findings.trunks
    lines += [f"Profit {amount(given.profit)}"] * (has_profit and not findings.carries_most)
    if remedy := findings.remedies.get(request.id):
        lines.append(f"What it would take: {remedy.text}")
    return {
        "id": request.id,
        "lines": lines,
        "colour": colour,
        "kind": "served" if given.is_served else "unserved",
        "partial": findings.plan.objective not in AT_MINIMUM and is_partial(scenario, request, given),
    } | ({} if network.is_line else routes_of(request, given, network))


def _signal_and_slots(path: LitPath, grid: Grid) -> Iterator[str]:
    if path.gsnr_db is not None:
        margin = "" if path.margin_db is None else f", margin {path.margin_db:.2f} dB"
        yield f"GSNR {path.gsnr_db:.2f} dB{margin}"
    yield from (_slots_line(block, grid) for block in path.blocks)


def _slots_line(block: Block, grid: Grid) -> str:
    n, m = grid.itu(block.first_slot, block.slots)
    itu = "" if n is None else f"N = {n}, M = {m}, "
    return f"Slots {slots_in_words([block])}: {itu}{grid.thz(block.first_slot)} to {grid.thz(block.end)} THz"
