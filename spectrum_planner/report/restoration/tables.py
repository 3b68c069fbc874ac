"""The tables of a restoration, for the terminal and the PDF."""

from collections import Counter
from collections.abc import Callable, Sequence

from spectrum_planner.findings.failures import Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import link_name, route_name
from spectrum_planner.findings.restoration import (
    ENDS_THERE,
    SWITCHES_THERE,
    Fate,
    Recoveries,
    Recovery,
    Restoration,
    size,
)
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_ROUTE, NO_SPECTRUM, ON_CANDIDATES, OUT_OF_REACH
from spectrum_planner.report.columns import Column
from spectrum_planner.report.failure_table import failure_name
from spectrum_planner.words import amount, counted, first_few

Row = tuple[Failure, Fate]
_REASONS = {
    ENDS_THERE: "It ends at the failed site",
    SWITCHES_THERE: "It changes trunks at the failed site",
    NO_ROUTE: "No route is left, or none that keeps its rules",
    OUT_OF_REACH: "No route is within the reach of its transceivers",
    NO_DISJOINT_ROUTE: "No route is disjoint from its diverse group",
    NO_SPECTRUM: "No route with room was found",
}
_IN_BRIEF = {
    SWITCHES_THERE: "changing trunks there",
    NO_ROUTE: "with no route",
    OUT_OF_REACH: "out of reach",
    NO_DISJOINT_ROUTE: "with no diverse route",
}


def without_a_route(found: Restoration) -> list[str]:
    """How many stay down for each reason that more spectrum would not mend, such as "2 out of reach"."""
    counts = Counter(fate.after.reason for fate in found.fates)
    return [f"{counts[reason]:,} {words}" for reason, words in _IN_BRIEF.items() if counts[reason]]


def link_list(findings: Findings, links: Sequence[str], most: int) -> str:
    return first_few([link_name(findings.scenario.network, link) for link in links], most)


def recovery_columns(findings: Findings, recoveries: Recoveries, most_links: int) -> list[Column[Recovery]]:
    def if_done(cell: Callable[[Restoration], str], otherwise: str = "") -> Callable[[Recovery], str]:
        return lambda each: cell(each.restoration) if each.restoration else otherwise

    has_profit, has_gbps = not recoveries.carries_most, bool(findings.gbps)
    return [
        Column("Kind", "l", lambda each: each.failure.kind),
        Column("Name", "l", lambda each: failure_name(findings, each.failure)),
        Column("Down", "r", lambda each: f"{len(each.failure.lost):,}"),
        Column("Back", "r", if_done(lambda found: f"{len(found.restored):,}", "not done")),
        Column("Profit lost", "r", lambda each: amount(each.failure.profit), has_profit),
        Column("Restored", "r", if_done(lambda found: amount(found.profit)), has_profit),
        Column("Bound", "r", if_done(lambda found: amount(found.bound)), has_profit),
        Column("Gb/s lost", "r", lambda each: amount(each.failure.gbps), has_gbps),
        Column("Gb/s back", "r", if_done(lambda found: amount(found.gbps)), has_gbps),
        Column("Bound", "r", if_done(lambda found: amount(found.carried_bound or 0)), not has_profit),
        Column("No room on", "l", if_done(lambda found: link_list(findings, found.blocked_by, most_links))),
    ]


def _who(findings: Findings, noun: str = "request") -> list[Column[Row]]:
    return [
        Column("Kind", "l", lambda row: row[0].kind),
        Column("Name", "l", lambda row: failure_name(findings, row[0])),
        Column(noun.capitalize(), "l", lambda row: row[1].before.id),
    ]


def restored_rows(recoveries: Recoveries) -> list[Row]:
    """What is rerouted: of a groomed plan the trunks, and not their clients."""
    return [row for row in (*recoveries.trunk_fates, *recoveries.fates) if row[1].after.blocks]


def restored_columns(findings: Findings) -> list[Column[Row]]:
    def route(row: Row) -> str:
        given = row[1].after
        regenerated = f", regenerated at {', '.join(given.regenerators)}" * bool(given.regenerators)
        return route_name(findings.scenario.network, given.route, given.links) + regenerated

    def slots(row: Row) -> str:
        each_lightpath = (
            ", ".join(
                f"{block.first_slot}" + f"–{block.end - 1}" * (block.slots > 1) for block in path.blocks
            )
            for path in row[1].after.paths
        )
        return ", then ".join(each_lightpath)

    return [
        *_who(findings, findings.carrier_noun),
        Column("Gets", "r", _got),
        Column("Slots", "l", slots),
        Column("Route", "l", route),
    ]


def short_rows(recoveries: Recoveries) -> list[Row]:
    """Those that stay down or come back in part, but for those that end at a failed site."""
    return [row for row in recoveries.fates if not row[1].is_whole and row[1].after.reason != ENDS_THERE]


def short_columns(findings: Findings) -> list[Column[Row]]:
    def why(row: Row) -> str:
        if links := row[1].blocked_by:
            return f"No room on {link_list(findings, links, len(links))}"
        return _REASONS[row[1].after.reason or NO_SPECTRUM]

    return [*_who(findings), Column("Gets", "r", _got), Column("Why", "l", why)]


def _got(row: Row) -> str:
    before, after, _ = fate = row[1]
    whole = f"{amount(before.gbps)} Gb/s" if before.gbps else counted(before.slots, "slot")
    return whole if fate.is_whole else f"{amount(size(after))} of {whole}"


def scope(recoveries: Recoveries) -> str:
    return ON_CANDIDATES if recoveries.on_candidates else " on any route"


def key_figures(recoveries: Recoveries) -> list[tuple[str, str, str]]:
    """Each as its title, its value and a remark. They leave out the requests that end at a failed site."""
    cutting = [each for each in recoveries.each if len(each.failure.lost) > each.failure.ending]
    figures = [
        ("Failures", f"{len(cutting):,} of {len(recoveries.each):,}", "take down requests that pass through")
    ]
    if not (done := [each.restoration for each in cutting if each.restoration]):
        return figures
    passing = [[fate for fate in each.fates if fate.after.reason != ENDS_THERE] for each in done]
    whole = sum(all(fate.is_whole for fate in fates) for fates in passing)
    lost = sum(recoveries.measure(fate.before) for fates in passing for fate in fates)
    back = sum(recoveries.measure(fate.after) for fates in passing for fate in fates)
    what = "traffic" if recoveries.carries_most else "profit"
    proved = sum(each.is_optimal for each in done)
    return [
        *figures,
        ("Fully restored", f"{whole:,} of {len(done):,}", "get all of those requests back"),
        *([("Restored", f"{back / lost:.1%}", f"of the {what} of those requests")] if lost else []),
        ("Proved optimal", f"{proved:,} of {len(done):,}", f"no restoration does better{scope(recoveries)}"),
    ]


def remarks(findings: Findings, recoveries: Recoveries) -> list[str]:
    aim = "carries" if recoveries.carries_most else "earns"
    units = " It counts Gb/s and slots together." * bool(recoveries.carries_most and findings.in_slots)
    trunks = [
        "A client keeps its trunks, and is back once they all are. A trunk keeps the rules of its clients."
    ]
    return [
        f"Lost {'carriers' if findings.trunks else 'requests'} are rerouted with their own transceivers, "
        "and all else stays where it is.",
        *trunks * bool(findings.trunks),
        f"No such restoration {aim} more than the bound{scope(recoveries)}.{units}",
        *undone_lines(recoveries),
    ]


def undone_lines(recoveries: Recoveries) -> list[str]:
    errors = [each.error for each in recoveries.each if each.error]
    return [
        f"Not done: {counted(errors.count(error), 'failure')}, as {error.rstrip('.')}."
        for error in list(dict.fromkeys(errors))[:5]
    ]
