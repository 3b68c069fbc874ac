"""The PDF report of one plan."""

from collections.abc import Iterator, Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.losses import Loss
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.findings.service import asked
from spectrum_planner.model.plan import NO_ROUTE, OUT_OF_REACH
from spectrum_planner.report.charts import small_charts as charts
from spectrum_planner.report.charts.map_sheets import lanes_note, map_pages, paged_lanes
from spectrum_planner.report.charts.palette import BLUE, FAINT
from spectrum_planner.report.charts.sheet import BODY_TOP, MARGIN, WIDTH, Page, table_pages
from spectrum_planner.report.charts.spectrum_map import lane_axis, lane_names, room_for_names
from spectrum_planner.report.charts.topology import draw_topology
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.pdf.live_pages import live_pages
from spectrum_planner.report.summary import change_lines, detour, key_figures, method, route_lines
from spectrum_planner.scenario.scenario import describe
from spectrum_planner.words import amount

_HALF = WIDTH / 2 - 0.25
_RIGHT = MARGIN + WIDTH / 2 + 0.25


def plan_pages(findings: Findings, layout: Layout) -> Iterator[Page]:
    yield _overview(findings)
    yield from map_pages([findings], layout)
    if findings.plan.max_moves is not None:
        yield from live_pages(findings, layout)
    if not findings.scenario.network.is_line:
        yield topology_page(findings)
    yield from _link_pages(findings, layout)
    if findings.margins:
        yield _margin_page(findings)
    if findings.plan.objective == "fair":
        yield from _fair_pages(findings)
    elif findings.plan.objective == "profit":
        yield from _loss_pages(findings)
    yield from _route_pages(findings)


def title_page(findings: Findings) -> Page:
    scenario, grid = findings.scenario, findings.scenario.grid
    spans = "The bands span" if len(scenario.bands) > 1 else "The band is"
    return Page(
        scenario.name, f"A {describe(scenario)}. {spans} {grid.thz(0):g} to {grid.thz(grid.slots):g} THz."
    )


def topology_page(findings: Findings, title: str = "The network") -> Page:
    page = Page(title, "Each link is coloured by how much of its band is in use.")
    draw_topology(page.axes(MARGIN, BODY_TOP - 0.1, WIDTH - 0.4, page.height - BODY_TOP - 0.5), findings)
    return page


def _overview(findings: Findings) -> Page:
    page = title_page(findings)
    page.cards(BODY_TOP, key_figures(findings))
    page.heading(MARGIN, 3.1, "Requests")
    axes = page.axes(MARGIN + 1.05, 3.25, _HALF - 1.3, 1.4)
    counts = {
        "Served in full": findings.full,
        "Served in part": findings.partial,
        "Not served": findings.unserved,
    }
    bars = axes.barh(list(counts), list(counts.values()), 0.7, color=[BLUE, "#88bfe0", FAINT])
    axes.bar_label(bars, [f"{count:,}" for count in counts.values()], padding=4)
    axes.set(xticks=[], frame_on=False, xlim=(0, max(*counts.values(), 1)), ylim=(2.5, -0.5))
    axes.tick_params(length=0, labelsize=9)
    page.heading(MARGIN, 5.15, "How the plan was made")
    checked = "An independent verifier checked every block, route, width and guard."
    page.paragraphs(
        MARGIN, 5.3, _HALF, [*method(findings.plan), *route_lines(findings), *change_lines(findings), checked]
    )
    page.heading(_RIGHT, 3.1, "The fullest links")
    columns = [
        ("Link", _HALF - 2.4, "left"),
        ("In use", 0.7, "right"),
        ("Free slots", 0.85, "right"),
        ("Widest hole", 0.85 + 0.15, "right"),
    ]
    rows = [
        [use.id, f"{use.full:.1%}", f"{use.free:,}", f"{use.widest_hole:,}"]
        for use in findings.fullest_links(18)
    ]
    page.table(_RIGHT - 0.08, 3.25, columns, rows, pitch=0.215)
    return page


def _link_pages(findings: Findings, layout: Layout) -> Iterator[Page]:
    names, count = lane_names(findings.scenario, layout), len(layout.lanes)
    drawers = [charts.draw_link_use, charts.draw_fragmentation]
    drawers += [charts.draw_slot_prices] if findings.plan.objective == "profit" else []
    for lanes in paged_lanes(count):
        page = Page(
            "Link use" + lanes_note(lanes, count),
            "Where the band is used, where it is cut up, and where more would pay.",
        )
        width = WIDTH - 1.2
        pitch = (page.height - BODY_TOP - 0.3 - room_for_names(names, len(lanes), width)) / len(drawers)
        for at, draw in enumerate(drawers):
            axes = page.axes(MARGIN + 0.6, BODY_TOP + 0.2 + at * pitch, width, pitch - 0.5)
            draw(axes, findings, layout.lanes[lanes.start : lanes.stop], lanes)
        lane_axis(axes, names, lanes, findings.scenario.network.is_line)
        yield page


_WHO = [("Request", 1.4, "left"), ("From", 1.4, "left"), ("To", 1.4, "left")]


def _narrow_who(width: float) -> list[tuple[str, float, str]]:
    return [(heading, width, side) for heading, _, side in _WHO]


def _loss_pages(findings: Findings) -> Iterator[Page]:
    wide = any(
        given.reason in (NO_ROUTE, OUT_OF_REACH) for _, given in findings.pairs
    )  # Their reasons are longer.

    def cells(loss: Loss) -> list[str]:
        request, given = loss.request, loss.given
        unit, got = ("Gb/s", given.gbps or 0) if request.max_gbps else ("slots", given.slots)
        sizes = f"{amount(got)} of {amount(asked(findings.scenario, request))} {unit}"
        return [request.id, request.source, request.target, sizes, amount(loss.profit), findings.why(loss)]

    columns = [*_narrow_who(1.0 if wide else 1.4), ("Got", 1.4, "right"), ("Profit lost", 0.9, "right")]
    columns.append(("Why", WIDTH - sum(width for _, width, _ in columns), "left"))
    return table_pages("Requests that lost out", "The largest loss first:", columns, findings.losses, cells)


def _margin_page(findings: Findings) -> Page:
    extra = f" and the system margin of {findings.scenario.margin_db:g} dB" * bool(
        findings.scenario.margin_db
    )
    page = Page(
        "Signal quality", f"How far each lightpath is above its mode's need, after any penalties{extra}."
    )
    charts.draw_margins(page.axes(MARGIN + 0.6, BODY_TOP + 0.3, _HALF - 0.7, 5.4), findings)
    page.heading(_RIGHT - 0.3, BODY_TOP + 0.2, "The thinnest margins")
    columns = [
        ("Request", 1.2, "left"),
        ("Mode", _HALF - 2.6, "left"),
        ("GSNR (dB)", 0.85, "right"),
        ("Margin (dB)", 0.95, "right"),
    ]
    rows = [
        [name, given.transceiver_mode or "", f"{given.gsnr_db or 0:.2f}", f"{given.margin_db:.2f}"]
        for name, given in findings.margins[:25]
    ]
    page.table(_RIGHT - 0.38, BODY_TOP + 0.35, columns, rows)
    return page


def _route_pages(findings: Findings) -> Iterator[Page]:
    def cells(taken: RouteTaken) -> list[str]:
        request, given = taken.request, taken.given
        km = f"{taken.length:,.1f}" if findings.scenario.network.has_km else ""
        return [
            request.id,
            request.source,
            request.target,
            f"{len(given.links)}",
            km,
            detour(findings, taken),
            ", ".join(given.route[1:-1]),
        ]

    sizes = [("Hops", 0.5, "right"), ("km", 0.75, "right"), ("Over the shortest", 1.5, "right")]
    columns = [
        *_narrow_who(1.2),
        *sizes,
        ("Through", WIDTH - 6.35, "left"),
    ]
    routes = sorted(findings.routes, key=lambda taken: -taken.extra)
    return table_pages("Routes", "The longest detour first:", columns, routes, cells)


def _fair_pages(findings: Findings) -> Iterator[Page]:
    page = Page("Shares", "Whole slots beside the fair share that each request has on its route.")
    series: dict[str, Sequence[float]] = {
        "Slots in the plan": findings.widths,
        "Fair share": [given.fair_share or 0 for _, given in findings.pairs],
    }
    charts.draw_sorted_shares(page.axes(MARGIN + 0.6, BODY_TOP + 0.3, WIDTH - 0.8, 5.6), series)
    yield page
    columns = [
        *_WHO,
        ("Slots", 0.9, "right"),
        ("Fair share", 1.1, "right"),
        ("Held back by", WIDTH - 6.2, "left"),
    ]
    rows = [
        [
            each.id,
            each.source,
            each.target,
            f"{given.slots:,}",
            f"{given.fair_share or 0:.2f}",
            given.held_by or given.reason or "its own maximum",
        ]
        for each, given in sorted(findings.pairs, key=lambda pair: (pair[1].slots, pair[1].fair_share or 0))
    ]
    yield from table_pages("What holds each request back", "The smallest share first:", columns, rows, list)
