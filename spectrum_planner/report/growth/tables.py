"""The figures, tables and sentences of a growth study, which the summary and the PDF share."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from spectrum_planner.findings.growth import Growth, Period
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.plan import CANDIDATE_ROUTES, ON_CANDIDATES
from spectrum_planner.report.columns import Column
from spectrum_planner.words import amount, counted, in_words, sentence, shorten

_MOST_NAMED, _LONGEST_NAME = 3, 60
_FIRST_YEAR = 1900


def money(cost: Fraction) -> str:
    return amount(float(cost))


def when(period: Period) -> str:
    """A year needs no word before it."""
    return f"period {period.number}" if period.number < _FIRST_YEAR else str(period.number)


def describe_growth(growth: Growth) -> str:
    first, last = (len(each.scenario.requests) for each in (growth.schedule[0], growth.schedule[-1]))
    rate = f", with {_percent(growth.growth)} more in each" * bool(growth.growth)
    sizes = f"from {first:,} to " * (first != last) + counted(last, "request")
    return f"{counted(len(growth.schedule), 'period')}, {sizes}{rate}"


def key_figures(growth: Growth) -> list[tuple[str, str, str]]:
    last, short = growth.schedule[-1], growth.falls_short
    figures = _cost_figures(growth) if _has_costs(growth) else []
    if short:
        figures.append(("Runs out", sentence(when(short)), "the first with no room for a request"))
    return [
        *figures,
        ("Served", f"{last.plan.served:,} of {len(last.scenario.requests):,}", f"in {when(last)}"),
    ]


def _has_costs(growth: Growth) -> bool:
    return growth.scenario.has_costs or bool(growth.scenario.switch_cost)


def _cost_figures(growth: Growth) -> list[tuple[str, str, str]]:
    schedule, plain = growth.schedule, growth.period_by_period
    discounted = (
        f"at a discount of {_percent(growth.discount)} a period" if growth.discount else "over all periods"
    )
    figures = [("Cost", money(schedule.cost), discounted)]
    if bound := growth.bound:
        scope = ON_CANDIDATES * (bound.covers == CANDIDATE_ROUTES)
        claim = "proved the least" if growth.is_optimal else "no schedule carries all for less"
        figures.append(("Bound", money(bound.cost), claim + scope))
    if len(schedule) > 1:
        saving = plain.cost - schedule.cost
        remark = f"looking ahead saves {float(saving / plain.cost):.1%}" if saving > 0 else "the same cost"
        if (
            sum(len(each.unserved) for each in plain) != sum(len(each.unserved) for each in schedule)
            or saving < 0
        ):
            remark = "but it carries less"
        figures.append(("Period by period", money(plain.cost), remark))
    return figures


def period_columns(growth: Growth) -> list[Column[Period]]:
    schedule, has_upgrades = growth.schedule, bool(growth.scenario.upgrades)
    has_orders = any(each.orders for each in schedule)
    has_other_costs = any(each.cost != each.upgrade_cost for each in schedule)

    def fullest(period: Period) -> str:
        return f"{max(period.fills.values(), default=0):.0%}"

    return [
        Column("Period", "l", lambda each: str(each.number)),
        Column("Requests", "r", lambda each: f"{len(each.scenario.requests):,}"),
        Column("Unserved", "r", lambda each: f"{len(each.unserved):,}", not schedule.carries_all),
        Column("Fullest link", "r", fullest),
        Column(
            "Moves", "r", lambda each: f"{len(each.plan.moves):,}", any(each.plan.moves for each in schedule)
        ),
        Column("Upgrades", "r", lambda each: f"{len(each.upgrades):,}", has_upgrades),
        Column("Their cost", "r", lambda each: money(each.upgrade_cost), has_upgrades and has_other_costs),
        Column("Transceivers", "r", lambda each: f"{each.orders.total():,}", has_orders),
        Column(
            "Their cost",
            "r",
            lambda each: money(each.transceiver_cost),
            any(each.transceiver_cost for each in schedule),
        ),
        Column(
            "Switching",
            "r",
            lambda each: money(each.switching_cost),
            any(each.switching_cost for each in schedule),
        ),
        Column("Spent", "r", lambda each: money(each.cost), _has_costs(growth)),
        Column("Discounted", "r", lambda each: money(each.weight * each.cost), bool(growth.discount)),
    ]


def purchase_line(period: Period, most: int = _MOST_NAMED) -> str:
    return f"Buy in {when(period)}: {some_of([each.id for each in period.upgrades], most)}."


def first_purchases(growth: Growth) -> list[str]:
    """As many as page one has room for."""
    lines = [purchase_line(each) for each in growth.schedule if each.upgrades]
    return lines[:_MOST_NAMED] + ["Later purchases are listed under Upgrades to buy."] * (
        len(lines) > _MOST_NAMED
    )


def running_out(growth: Growth) -> Iterator[str]:
    """When and where the spectrum runs out."""
    runs_out, falls_short = growth.runs_out, growth.falls_short
    if growth.scenario.upgrades and runs_out:
        links = _links(growth, growth.runs_out_on)
        yield f"Planned period by period, today's spectrum runs out in {when(runs_out)}, on {links}."
    if falls_short:
        opening = "Even with every upgrade on offer, the" if growth.scenario.upgrades else "The"
        yield (
            f"{opening} spectrum runs out in {when(falls_short)}, on {_links(growth, falls_short.short_links)}. "
            f"No room was found for {counted(len(falls_short.blocking_links), 'request')} then."
        )
    elif not (growth.scenario.upgrades and runs_out):
        last = growth.schedule[-1]
        fullest = sorted(last.fills, key=lambda link: -last.fills[link])[:_MOST_NAMED]
        named = ", ".join(f"{_link(growth, link)} {last.fills[link]:.0%}" for link in fullest)
        remark = f" Fullest links then: {named}." if named else ""
        yield f"The spectrum does not run out by {when(last)}.{remark}"


def method(growth: Growth) -> Iterator[str]:
    """What the figures cover."""
    if len(growth.schedule) > 1 and _has_costs(growth):
        effort = "with the full search" if growth.is_same_effort else "with a shortened search"
        yield f"The comparison plans each period for its own least cost, {effort}."
    requests = growth.scenario.requests
    if any((each.min_slots, each.min_gbps) != (each.max_slots, each.max_gbps) for each in requests):
        yield "A request with a range is carried at its minimum."
    if any(each.orders for each in growth.schedule):
        yield "A transceiver is bought once, and is used again at its site when its channel is released."
    yield "Each period's plan passed the verifier, live from the one before."


def some_of(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    shown = [shorten(name, _LONGEST_NAME) for name in names[: most + (len(names) == most + 1)]]
    return in_words(shown + [f"{len(names) - most:,} more"] * (len(shown) < len(names)))


def _links(growth: Growth, links: Sequence[str]) -> str:
    return some_of([_link(growth, link) for link in links])


def _link(growth: Growth, link: str) -> str:
    return shorten(link_name(growth.scenario.network, link), _LONGEST_NAME)


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"
