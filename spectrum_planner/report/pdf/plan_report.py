"""The PDF report of one plan."""

from collections.abc import Iterator, Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.change_words import change_lines
from spectrum_planner.report.charts import small_charts as charts
from spectrum_planner.report.charts.failures_chart import FAILURES_KEY, fill_with_failures
from spectrum_planner.report.charts.map_sheets import lanes_note, map_parts, paged_lanes
from spectrum_planner.report.charts.sheet import MARGIN, WIDTH, Sheet
from spectrum_planner.report.charts.spectrum_map import lane_axis, lane_names, room_for_names
from spectrum_planner.report.charts.topology import TOPOLOGY_KEY
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.pdf import equipment_tables, purchase_tables, request_tables
from spectrum_planner.report.pdf.blocks import (
    HALF,
    Block,
    beside,
    cards,
    chart,
    heading,
    paragraphs,
    section,
    table,
)
from spectrum_planner.report.pdf.live_pages import live_pages
from spectrum_planner.report.purchase_words import left_off_the_map, purchase_lines
from spectrum_planner.report.route_words import route_lines
from spectrum_planner.report.summary import key_figures, method, spectrum_in_words
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines
from spectrum_planner.scenario.scenario import describe

_SAME_SLOTS = "A lightpath holds the same slots on every link of its route."
_FIRST_PAGE_ROWS = 18


def plan_blocks(findings: Findings, layout: Layout, topology: Sheet | None) -> Iterator[Block]:
    yield from _overview(findings)
    yield from purchase_tables.purchases(findings)
    for note, sheet in map_parts([findings], layout):
        yield from (section(f"Spectrum map{note}", map_key(findings, layout)), chart(sheet))
    if findings.plan.max_moves is not None:
        yield from live_pages(findings, layout)
    if topology:
        yield from (section("The network", TOPOLOGY_KEY), chart(topology))
    yield from _link_pages(findings, layout)
    yield from equipment_tables.trunks(findings)
    if any(request.is_protected for request, _ in findings.carriers.pairs):
        yield from (section("Failures", FAILURES_KEY), chart(fill_with_failures(Sheet(), findings)))
        yield from request_tables.failures(findings)
    if findings.margins:
        yield from _margin_page(findings)
    if findings.plan.objective == "fair":
        yield from _shares_page(findings)
        yield from request_tables.held_back(findings)
    elif findings.plan.objective == "profit":
        yield from request_tables.remedies(findings)
        yield from request_tables.losses(findings)
    yield from request_tables.long_routes(findings)
    yield from request_tables.detours(findings)
    yield from equipment_tables.channel_list(findings)
    yield from equipment_tables.transceivers(findings)


def map_key(findings: Findings, layout: Layout) -> str:
    return _SAME_SLOTS + left_off_the_map(findings.scenario, layout.lanes)


def title(findings: Findings) -> Block:
    scenario = findings.scenario
    return section(scenario.name, f"A {describe(scenario)}. Spectrum: {spectrum_in_words(scenario)}.")


def _overview(findings: Findings) -> list[Block]:
    service = Sheet((HALF, 0.9))
    charts.draw_service(service.axes(1.05, 0, HALF - 1.7, 0.9), findings)
    checked = "An independent verifier checked every block, route, width and guard."
    how = paragraphs([*method(findings.plan), *route_lines(findings, most_long=0), checked])
    left = [heading("Requests"), chart(service), heading("How the plan was made"), how]
    remarks = {
        "What to buy": purchase_lines(findings, most=4),
        "What changes": change_lines(findings),
        NOT_USED_TITLE: unused_lines(findings, most=6, longest=230),
    }
    remarks = {name: lines for name, lines in remarks.items() if lines}
    # Page one must hold them, so they take the room of some links: a row for every line, and three for a heading.
    taken = sum(3 + sum(1 + len(line) // 80 for line in lines) for lines in remarks.values())
    rows = [
        [use.name, f"{use.full:.1%}", f"{use.free:,}", f"{use.widest_hole:,}"]
        for use in findings.fullest_links(max(3, _FIRST_PAGE_ROWS - taken))
    ]
    if any(len(row[0]) > 40 for row in rows):  # They wrap.
        del rows[max(3, len(rows) // 2 - 1) :]
    right = [
        heading("The fullest links"),
        table(["Link", "In use", "Free slots", "Widest hole"], "lrrr", rows, HALF),
    ]
    right += [block for name, lines in remarks.items() for block in (heading(name), paragraphs(lines))]
    return [title(findings), cards(key_figures(findings)), beside(left, right)]


def _link_pages(findings: Findings, layout: Layout) -> Iterator[Block]:
    names, count = lane_names(findings.scenario, layout), len(layout.lanes)
    drawers = [charts.draw_link_use, charts.draw_fragmentation]
    drawers += [charts.draw_slot_prices] if findings.has_slot_prices else []
    for lanes in paged_lanes(count):
        sheet, width = Sheet(), WIDTH - 1.2
        pitch = (sheet.height + 0.1 - room_for_names(names, len(lanes), width)) / len(drawers)
        for at, draw in enumerate(drawers):
            axes = sheet.axes(MARGIN + 0.6, 0.35 + at * pitch, width, pitch - 0.5)
            draw(axes, findings, layout.lanes[lanes.start : lanes.stop], lanes)
        lane_axis(axes, names, lanes, findings.scenario.network.is_line)
        subtitle = "Where the band is used, where it is cut up, and where more would pay."
        subtitle = "Where the band is used, and where it is cut up." if findings.is_groomed else subtitle
        yield from (section("Link use" + lanes_note(lanes, count), subtitle), chart(sheet))


def _margin_page(findings: Findings) -> list[Block]:
    margin_db, sheet = findings.scenario.margin_db, Sheet((HALF, 5.8))
    extra = f" and the system margin of {margin_db:g} dB" * bool(margin_db)
    charts.draw_margins(sheet.axes(0.6, 0.2, HALF - 0.7, 5.1), findings)
    rows = [
        [name, path.transceiver_mode or "", f"{path.gsnr_db or 0:.2f}", f"{path.margin_db:.2f}"]
        for name, path in findings.margins[:20]
    ]
    thinnest = table(
        [findings.carrier_noun.capitalize(), "Mode", "GSNR (dB)", "Margin (dB)"], "llrr", rows, HALF
    )
    return [
        section(
            "Signal quality", f"How far each lightpath is above its mode's need, after any penalties{extra}."
        ),
        beside([heading("Every lightpath"), chart(sheet)], [heading("The thinnest margins"), thinnest]),
    ]


def _shares_page(findings: Findings) -> list[Block]:
    series: dict[str, Sequence[float]] = {
        "Slots in the plan": findings.widths,
        "Fair share": [given.fair_share or 0 for _, given in findings.pairs],
    }
    sheet = Sheet()
    charts.draw_sorted_shares(sheet.axes(MARGIN + 0.6, 0.4, WIDTH - 0.8, 5.6), series)
    return [
        section("Shares", "Whole slots beside the fair share that each request has on its route."),
        chart(sheet),
    ]
