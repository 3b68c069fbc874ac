"""The PDF report of a growth study."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from spectrum_planner.findings.growth import Growth, Period
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_ROUTE, OUT_OF_REACH
from spectrum_planner.model.rows import Request, Upgrade
from spectrum_planner.report.charts.palette import BLUE, GREEN, ORANGE
from spectrum_planner.report.charts.sheet import WIDTH, Sheet
from spectrum_planner.report.charts.style import tidy_axes
from spectrum_planner.report.columns import Column, tabulated
from spectrum_planner.report.growth import tables
from spectrum_planner.report.growth.chart import growth_pages
from spectrum_planner.report.pdf.blocks import (
    HALF,
    Block,
    beside,
    cards,
    chart,
    column_section,
    heading,
    paragraphs,
    section,
    table,
    table_section,
)
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines_of
from spectrum_planner.words import amount, sentence

_PERIODS_A_TABLE = 12
_REASONS = {
    NO_ROUTE: "No route",
    OUT_OF_REACH: "Out of reach of every mode",
    NO_DISJOINT_ROUTE: "No disjoint route",
}


def growth_blocks(growth: Growth) -> Iterator[Block]:
    yield from _overview(growth)
    for key, sheet in growth_pages(growth):
        yield from (section("Fill and purchases", key), chart(sheet))
    yield from _purchases(growth)
    yield from _transceivers(growth)
    yield from _unserved(growth)


def _overview(growth: Growth) -> Iterator[Block]:
    scenario = growth.scenario
    yield section(scenario.name, f"What to buy, and when. {sentence(tables.describe_growth(growth))}.")
    yield cards(tables.key_figures(growth))
    purchases = tables.first_purchases(growth)
    words = [heading("What to buy"), paragraphs(purchases)] if purchases else []
    words += [heading("Where the spectrum runs out"), paragraphs(tables.running_out(growth))]
    words += [heading("How the schedule was made"), paragraphs(tables.method(growth))]
    if unused := unused_lines_of(scenario, scenario.warnings, most=3, longest=230):
        words += [heading(NOT_USED_TITLE), paragraphs(unused)]
    if growth.schedule.cost:
        yield beside([heading("Spent in each period"), chart(_spending(growth))], words)
    else:
        yield from words
    yield heading("The periods")
    yield table(*tabulated(tables.period_columns(growth), growth.schedule), WIDTH)


def _spending(growth: Growth) -> Sheet:
    sheet, schedule = Sheet((HALF, 1.9)), growth.schedule
    axes, below = sheet.axes(0.7, 0.3, HALF - 0.8, 1.35), [0.0] * len(schedule)
    parts = {
        ("Upgrades", ORANGE): [float(each.upgrade_cost) for each in schedule],
        ("Transceivers", BLUE): [float(each.transceiver_cost) for each in schedule],
        ("Switching", GREEN): [float(each.switching_cost) for each in schedule],
    }
    numbers = [each.number for each in schedule]
    for (name, colour), costs in parts.items():
        if any(costs):
            axes.bar(numbers, costs, 0.6, below, color=colour, label=name)
        below = [one + other for one, other in zip(below, costs)]
    axes.set(xticks=numbers[:: 1 + len(numbers) // _PERIODS_A_TABLE], ylim=(0, 1.05 * max(below)))
    axes.yaxis.set_major_formatter(lambda value, _: amount(value))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
    tidy_axes(axes)
    return sheet


def _purchases(growth: Growth) -> list[Block]:
    def links(upgrade: Upgrade) -> str:
        return tables.some_of([link_name(growth.scenario.network, link) for link in upgrade.links], 8)

    columns: list[Column[tuple[Period, Upgrade]]] = [
        Column("Period", "l", lambda each: str(each[0].number)),
        Column("Upgrade", "l", lambda each: each[1].id),
        Column("Links", "l", lambda each: links(each[1])),
        Column("Lights", "l", lambda each: f"Band {each[1].band}" if each[1].band else "The link"),
        Column("Cost", "r", lambda each: amount(each[1].cost)),
    ]
    rows = [(period, upgrade) for period in growth.schedule for upgrade in period.upgrades]
    return column_section("Upgrades to buy", "Each must be lit by the start of its period.", columns, rows)


def _transceivers(growth: Growth) -> Iterator[Block]:
    ordering = [each for each in growth.schedule if each.orders]
    for first in range(0, len(ordering), _PERIODS_A_TABLE):
        periods = ordering[first : first + _PERIODS_A_TABLE]
        orders = sum((each.orders for each in periods), Counter[tuple[str, str]]())
        header = [*(sentence(tables.when(each)) for each in periods), "In all"]
        align = "r" * (len(periods) + 1)
        modes = [mode.name for mode in growth.scenario.modes if any(key[1] == mode.name for key in orders)]
        totals = [[mode, *_counts(periods, [key for key in orders if key[1] == mode])] for mode in modes]
        totals += [["All modes", *_counts(periods, list(orders))]] * (len(modes) > 1)
        subtitle = "Those of live channels, and those that released channels leave, are not ordered again."
        title, by_site = table_section(
            "Transceivers to order",
            subtitle,
            ["Site", "Mode", *header],
            f"ll{align}",
            sorted(orders),
            _row(periods),
        )
        yield from (title, heading("By mode"), table(["Mode", *header], f"l{align}", totals))
        yield from (heading("By site"), by_site)


def _row(periods: Sequence[Period]) -> Callable[[tuple[str, str]], list[str]]:
    return lambda key: [*key, *_counts(periods, [key])]


def _counts(periods: Sequence[Period], keys: Sequence[tuple[str, str]]) -> list[str]:
    counts = [sum(period.orders[key] for key in keys) for period in periods]
    return [f"{count:,}" if count else "–" for count in (*counts, sum(counts))]


def _unserved(growth: Growth) -> list[Block]:
    """A request that is left out in several periods has one row."""
    left_out: dict[str, tuple[Request, str, list[str]]] = {}
    for period in growth.schedule:
        for request, given in zip(period.scenario.requests, period.plan.assignments):
            if not given.is_served:
                link = period.blocking_links.get(given.id)
                tightest = f"; tightest: {link_name(growth.scenario.network, link)}" if link else ""
                why = _REASONS.get(given.reason or "", f"No room{tightest}")
                left_out.setdefault(given.id, (request, why, []))[2].append(str(period.number))

    def cells(row: tuple[Request, str, list[str]]) -> list[str]:
        request, why, numbers = row
        name = request.id + " (required)" * request.required
        return [name, request.source, request.target, ", ".join(numbers), why]

    subtitle = "The tightest link is the fullest of the request's shortest route, when it is first left out."
    header = ["Request", "Source", "Target", "Periods", "Why"]
    return table_section(
        "Requests that are left out", subtitle, header, "lllll", list(left_out.values()), cells
    )
