"""The long tables of a plan's report. Each is left out if it has no rows."""

from spectrum_planner.findings.failures import Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.long_routes import LongRoute
from spectrum_planner.findings.losses import Loss
from spectrum_planner.findings.naming import link_name
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.findings.service import asked
from spectrum_planner.findings.transceivers import Stock
from spectrum_planner.model.places import LitPath
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.report.pdf.blocks import Block, table_section
from spectrum_planner.report.summary import FAILURE_HEADER, detour, failure_cells, slots_in_words
from spectrum_planner.words import amount, sentence

WHO = ("Request", "From", "To")
_MOST_LOST = 40  # Named in one row. The command `failures` names all.


def who(request: Request) -> list[str]:
    return [request.id, request.source, request.target]


def losses(findings: Findings) -> list[Block]:
    def cells(loss: Loss) -> list[str]:
        request, given = loss.request, loss.given
        unit, got = ("Gb/s", given.gbps or 0) if request.max_gbps else ("slots", given.slots)
        sizes = f"{amount(got)} of {amount(asked(findings.scenario, request))} {unit}"
        return [*who(request), sizes, amount(loss.profit), findings.why(loss)]

    header = [*WHO, "Got", "Income lost" if findings.plan.cost else "Profit lost", "Why"]
    return table_section(
        "Requests that lost out", "The largest loss first.", header, "lllrrl", findings.losses, cells
    )


def long_routes(findings: Findings) -> list[Block]:
    def cells(long: LongRoute) -> list[str]:
        lengths = map(findings.route_length, (long.length, long.shortest))
        return [*who(long.request), long.role, *lengths, sentence(findings.long_routes.cause(long))]

    subtitle = "Each is over twice as long as the shortest between its ends. The causes were checked against the plan."
    header = [*WHO, "Route", "Length", "Shortest", "Why"]
    return table_section("Long routes", subtitle, header, "llllrrl", findings.long_routes.found, cells)


def routes(findings: Findings) -> list[Block]:
    def cells(taken: RouteTaken) -> list[str]:
        km = f"{taken.length:,.1f}" if findings.scenario.network.has_km else ""
        through = ", ".join(taken.given.route[1:-1])
        return [*who(taken.request), f"{len(taken.given.links)}", km, detour(findings, taken), through]

    header = [*WHO, "Hops", "km", "Over the shortest", "Through"]
    in_order = sorted(findings.routes, key=lambda taken: -taken.extra)
    return table_section("Routes", "The longest detour first.", header, "lllrrrl", in_order, cells)


def lightpaths(findings: Findings) -> list[Block]:
    def cells(item: tuple[str, LitPath]) -> list[str]:
        name, path = item
        km = "" if path.km is None else f"{path.km:,.1f}"
        return [
            name,
            path.role,
            path.transceiver_mode or "",
            slots_in_words(path.blocks),
            km,
            ", ".join(path.route),
        ]

    every = [(given.id, path) for _, given in findings.pairs for path in given.lightpaths]
    subtitle = "Of the protected and the regenerated requests. Two in one role meet at a regenerator."
    return table_section(
        "Lightpaths", subtitle, ["Request", "Role", "Mode", "Slots", "km", "Route"], "lllrrl", every, cells
    )


def transceivers(findings: Findings) -> list[Block]:
    def cells(stock: Stock) -> list[str]:
        return [
            stock.site,
            stock.mode,
            *map(amount, (stock.count, stock.regenerating, stock.new, stock.cost)),
        ]

    header, stocks = ["Site", "Mode", "Count", "Regenerating", "New", "Cost"], findings.transceivers
    subtitle = "A carrier needs one at each end of each lightpath."
    return table_section(
        "Transceivers", subtitle, header, "llrrrr", stocks if findings.plan.cost else [], cells
    )


def failures(findings: Findings) -> list[Block]:
    def cells(failure: Failure) -> list[str]:
        rest = f" and {len(failure.lost) - _MOST_LOST:,} more" * (len(failure.lost) > _MOST_LOST)
        return [*failure_cells(failure), ", ".join(failure.lost[:_MOST_LOST]) + rest]

    subtitle = "The worst first. A saved request is hit, and carried by its other route."
    felt = [each for each in findings.failures if each.lost or each.saved]
    return table_section("Each failure", subtitle, [*FAILURE_HEADER, "Requests down"], "llrrrrl", felt, cells)


def held_back(findings: Findings) -> list[Block]:
    def cells(pair: tuple[Request, Assignment]) -> list[str]:
        request, given = pair
        limit = link_name(findings.scenario.network, given.held_by) if given.held_by else given.reason
        return [*who(request), f"{given.slots:,}", f"{given.fair_share or 0:.2f}", limit or "its own maximum"]

    header = [*WHO, "Slots", "Fair share", "Held back by"]
    pairs = sorted(findings.pairs, key=lambda pair: (pair[1].slots, pair[1].fair_share or 0))
    return table_section(
        "What holds each request back", "The smallest share first.", header, "lllrrl", pairs, cells
    )
