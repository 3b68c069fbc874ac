"""The PDF report that sets plans side by side."""

from collections.abc import Iterator, Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.plan import scope
from spectrum_planner.report.charts.map_sheets import map_pages
from spectrum_planner.report.charts.palette import BLUE, FAINT, GREEN, MUTED
from spectrum_planner.report.charts.sheet import BODY_TOP, MARGIN, WIDTH, Page, table_pages
from spectrum_planner.report.charts.small_charts import draw_sorted_shares
from spectrum_planner.report.charts.style import tidy_axes
from spectrum_planner.report.layout import Layout
from spectrum_planner.report.pdf.plan_report import title_page, topology_page
from spectrum_planner.report.summary import comparison_figures, comparison_rows, plan_names
from spectrum_planner.words import amount


def comparison_pages(compared: Sequence[Findings], layout: Layout) -> Iterator[Page]:
    names = plan_names([findings.plan for findings in compared])
    yield _overview(compared, names)
    yield from map_pages(compared, layout)
    if not compared[0].scenario.network.is_line:
        yield topology_page(compared[0], f"The network under the {names[0].lower()} plan")
    yield from _change_pages(compared, names)


def shares_picture(compared: Sequence[Findings]) -> Page:
    page = Page(compared[0].scenario.name, "The fair plan beside the most profitable.", (9, 6))
    _draw_shares(page, compared, (MARGIN + 0.6, BODY_TOP + 0.2, 7.2, 3.8))
    return page


def _draw_shares(page: Page, compared: Sequence[Findings], where: tuple[float, float, float, float]) -> None:
    names = plan_names([findings.plan for findings in compared])
    draw_sorted_shares(page.axes(*where), {name: findings.widths for name, findings in zip(names, compared)})


def _overview(compared: Sequence[Findings], names: Sequence[str]) -> Page:
    page, where = title_page(compared[0]), scope(compared[0].plan)
    page.cards(BODY_TOP, comparison_figures(compared))
    columns = [
        ("", 3.1 if where else 1.7, "left"),
        *((name, 3.9 / len(names), "right") for name in names),
    ]
    page.table(MARGIN, 2.95, columns, comparison_rows(compared), pitch=0.3)
    across = 7.9 if where else 6.6
    left = MARGIN + across
    if compared[0].plan.objective == "fair":
        _draw_shares(page, compared, (left, 3.2, WIDTH - across, 3.2))
    else:
        _draw_totals(page, compared, names, (left, 3.2, WIDTH - across, 3.2))
    remarks = [
        f"An independent verifier checked every plan. A bound is a proved limit on any plan of that kind{where}."
    ]
    if compared[0].plan.objective != "fair":
        remarks.append(
            "A contiguous plan gives each request one block; a non-contiguous plan may split it. "
            "First fit takes the requests in file order."
        )
    page.paragraphs(MARGIN, 7.15, WIDTH, remarks)
    return page


def _draw_totals(
    page: Page, compared: Sequence[Findings], names: Sequence[str], where: tuple[float, float, float, float]
) -> None:
    axes, plans = page.axes(*where), [findings.plan for findings in compared]
    by_profit = plans[0].objective == "profit"
    totals = [plan.profit if by_profit else plan.slots_used or 0 for plan in plans]
    if by_profit:
        axes.bar(names, [plan.bound for plan in plans], 0.65, color=FAINT)
    bars = axes.bar(names, totals, 0.65, color=[BLUE, GREEN, MUTED][: len(names)])
    axes.bar_label(bars, list(map(amount, totals)), label_type="center", color="white", weight="bold")
    axes.set_title(
        "Profit, within its bound" + scope(plans[0]).replace(" on", "\non") if by_profit else "Slots used"
    )
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(lambda value, _: amount(value))
    tidy_axes(axes)


def _change_pages(compared: Sequence[Findings], names: Sequence[str]) -> Iterator[Page]:
    changed = [
        (request, [findings.pairs[at][1] for findings in compared])
        for at, (request, given) in enumerate(compared[0].pairs)
        if given.slots != compared[1].pairs[at][1].slots
    ]
    changed.sort(key=lambda row: -abs(row[1][1].profit - row[1][0].profit))

    def cells(row: tuple) -> list[str]:
        request, givens = row
        slots = [
            f"{each.slots}" + (f" in {len(each.blocks)} blocks" if len(each.blocks) > 1 else "")
            for each in givens
        ]
        change = givens[1].profit - givens[0].profit
        return [
            request.id,
            request.source,
            request.target,
            *slots,
            f"{'−' if change < 0 else '+'}{amount(abs(change))}",
        ]

    who = [(heading, (WIDTH - 1.3 * (len(names) + 1)) / 3, "left") for heading in ("Request", "From", "To")]
    columns = [*who, *((name, 1.3, "right") for name in names), ("Change in profit", 1.3, "right")]
    subtitle = f"Slots in each plan, and the change from {names[0].lower()} to {names[1].lower()}, the largest first:"
    return table_pages("Who gains and who loses", subtitle, columns, changed, cells)
