"""The map to explore: one HTML file that needs no network.

It is drawn on a canvas by a short script of our own. A charting library would add megabytes to
every plan, and none hovers over and searches thousands of rectangles without as much glue.
"""

import json
import re
from collections.abc import Iterator
from html import escape
from importlib.resources import files

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.findings.service import is_partial
from spectrum_planner.model.documents import Document
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.places import LitPath
from spectrum_planner.model.plan import AT_MINIMUM, Assignment, headline
from spectrum_planner.model.rows import Request
from spectrum_planner.report.charts.spectrum_map import lane_names
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.page.network_view import network_view, routes_of
from spectrum_planner.report.summary import detour, slots_in_words
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines
from spectrum_planner.words import amount, counted, left_to_right, printable

_SCRIPTS = ("map.js", "network.js")


def html_map(findings: Findings, layout: Layout) -> bytes:
    scenario, routes = findings.scenario, {taken.request.id: taken for taken in findings.routes}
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
        "stops": layout.stops[0],
        "network": None if scenario.network.is_line else network_view(findings, layout),
        "requests": [
            _request(findings, *pair, routes.get(pair[0].id), layout.colours.get(at))
            for at, pair in enumerate(findings.pairs)
        ],
        "namesBetween": scenario.network.is_line,
    }
    parts = {
        "TITLE": escape(printable(scenario.name)),
        "SUMMARY": escape(headline(findings.plan).capitalize()),
        "UNUSED": _unused(findings),
        "DATA": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        "SCRIPT": "\n".join(
            files(__package__).joinpath(name).read_text(encoding="utf-8") for name in _SCRIPTS
        ),
    }
    template = files(__package__).joinpath("map.html").read_text(encoding="utf-8")
    # One pass, so that a name which looks like a placeholder stays a name.
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template).encode()


def _unused(findings: Findings) -> str:
    items = "".join(f"<li>{escape(printable(line))}</li>" for line in unused_lines(findings, most=100))
    return (
        f'<details id="unused" open><summary>{NOT_USED_TITLE}</summary><ul>{items}</ul></details>'
        if items
        else ""
    )


def _request(
    findings: Findings, request: Request, given: Assignment, taken: RouteTaken | None, colour: str | None
) -> Document:
    scenario = findings.scenario
    network, lines = scenario.network, [left_to_right(given.route or (request.source, request.target), " → ")]
    if taken:
        km = f", {findings.route_length(taken.length)}" if scenario.network.has_km else ""
        over = f"{detour(findings, taken)} over the shortest" if taken.extra else "the shortest route"
        lines.append(f"{counted(len(given.links), 'hop')}{km}: {over}")
    if cause := findings.obstacle(request, given):
        lines.append(f"Not served: {given.reason}; {cause}")
    elif not given.blocks:
        lines.append(f"Not served: {given.reason}" if given.reason else "Not served")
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
            lines.append(f"{path.role.capitalize()}{mode}: {left_to_right(path.route, ' → ')}")
        lines += _signal_and_slots(path, scenario.grid)
    lines += [f"Regenerated at {', '.join(given.regenerators)}"] * bool(given.regenerators)
    lines += [given.change.capitalize()] if given.change else []
    lines.append(f"Profit {amount(given.profit)}")
    return {
        "id": request.id,
        "lines": lines,
        "colour": colour,
        "partial": findings.plan.objective not in AT_MINIMUM and is_partial(scenario, request, given),
    } | ({} if network.is_line else routes_of(request, given, network))


def _signal_and_slots(path: LitPath, grid: Grid) -> Iterator[str]:
    if path.gsnr_db is not None:
        margin = "" if path.margin_db is None else f", margin {path.margin_db:.2f} dB"
        yield f"GSNR {path.gsnr_db:.2f} dB{margin}"
    for block in path.blocks:
        n, m = grid.itu(block.first_slot, block.slots)
        itu = "" if n is None else f"N = {n}, M = {m}, "
        yield f"Slots {slots_in_words([block])}: {itu}{grid.thz(block.first_slot)} to {grid.thz(block.end)} THz"
