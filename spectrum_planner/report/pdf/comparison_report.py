"""The PDF report that sets plans side by side."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes

from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.plan import Assignment, scope
from spectrum_planner.model.rows import Request
from spectrum_planner.report.charts.map_sheets import map_parts
from spectrum_planner.report.charts.sheet import MARGIN, Sheet
from spectrum_planner.report.charts.small_charts import draw_sorted_shares, draw_totals
from spectrum_planner.report.charts.topology import TOPOLOGY_KEY, fill_with_topology
from spectrum_planner.report.comparison import comparison_figures, comparison_rows, plan_names
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.pdf.blocks import (
    Block,
    beside,
    cards,
    chart,
    heading,
    paragraphs,
    section,
    table,
    table_section,
)
from spectrum_planner.report.pdf.plan_report import map_key, title
from spectrum_planner.report.pdf.purchase_tables import compared_purchases
from spectrum_planner.report.pdf.request_tables import WHO, who
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines
from spectrum_planner.words import amount

_SIDES = (6.2, 3.89)  # The widths of the first page's table and chart.


def comparison_blocks(compared: Sequence[Findings], layout: Layout) -> Iterator[Block]:
    names = plan_names([findings.plan for findings in compared])
    yield from _overview(compared, names)
    for note, sheet in map_parts(compared, layout):
        yield from (section(f"Spectrum maps, on one scale{note}", map_key(compared[0], layout)), chart(sheet))
    if not compared[0].scenario.network.is_line:
        yield section(f"The network under the {names[0].lower()} plan", TOPOLOGY_KEY)
        yield chart(fill_with_topology(Sheet(), compared[0]))
    yield from compared_purchases(compared, names)
    yield from _changes(compared, names)


def shares_picture(compared: Sequence[Findings]) -> Sheet:
    sheet = Sheet((9, 6), compared[0].scenario.name, "The fair plan beside the most profitable.")
    _draw_shares(sheet.axes(MARGIN + 0.6, sheet.top + 0.2, 7.2, 3.8), compared)
    return sheet


def _draw_shares(axes: Axes, compared: Sequence[Findings]) -> None:
    names = plan_names([findings.plan for findings in compared])
    draw_sorted_shares(axes, {name: findings.widths for name, findings in zip(names, compared)})


def _overview(compared: Sequence[Findings], names: Sequence[str]) -> list[Block]:
    first, sheet = compared[0].plan, Sheet((_SIDES[1], 3.9))
    axes = sheet.axes(0.75, 0.6, sheet.width - 0.85, 2.85)
    remarks = [
        f"An independent verifier checked every plan. A bound is a proved limit on any plan of that kind{scope(first)}."
    ]
    if first.objective == "fair":
        _draw_shares(axes, compared)
    else:
        draw_totals(axes, compared, names)
        remarks.append(
            "A contiguous plan gives each request one block; a non-contiguous plan may split it. "
            "First fit takes the requests in file order."
        )
    figures = table(["", *names], "l" + "r" * len(names), comparison_rows(compared), _SIDES[0])
    unused = unused_lines(compared[0], most=3, longest=130)
    not_used = [heading(NOT_USED_TITLE), paragraphs(unused)] if unused else []
    return [
        title(compared[0]),
        cards(comparison_figures(compared)),
        beside([figures, *not_used], [chart(sheet)], _SIDES),
        paragraphs(remarks),
    ]


def _changes(compared: Sequence[Findings], names: Sequence[str]) -> list[Block]:
    changed = [
        (request, [findings.pairs[at][1] for findings in compared])
        for at, (request, given) in enumerate(compared[0].pairs)
        for other in [compared[1].pairs[at][1]]
        if (given.slots, given.is_served) != (other.slots, other.is_served)
    ]
    carries_most = compared[0].carries_most

    def gain(givens: Sequence[Assignment]) -> float:
        before, after = ((each.gbps or each.slots) if carries_most else each.profit for each in givens[:2])
        return after - before

    changed.sort(key=lambda row: -abs(gain(row[1])))

    def cells(row: tuple[Request, list[Assignment]]) -> list[str]:
        request, givens = row
        slots = [
            "groomed"
            if each.trunks
            else f"{each.slots}" + f" in {len(each.blocks)} blocks" * (len(each.blocks) > 1)
            for each in givens
        ]
        change = gain(givens)
        return [*who(request), *slots, f"{'−' if change < 0 else '+'}{amount(abs(change))}"]

    header = [*WHO, *names, "Change in what is carried" if carries_most else "Change in profit"]
    align = "lll" + "r" * (len(names) + 1)
    subtitle = f"Slots in each plan, and the change from {names[0].lower()} to {names[1].lower()}, the largest first."
    return table_section("Who gains and who loses", subtitle, header, align, changed, cells)
