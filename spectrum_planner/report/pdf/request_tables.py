"""The long tables of a plan's report. Each is left out if it has no rows."""

from collections.abc import Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.long_routes import LongRoute
from spectrum_planner.findings.losses import Loss
from spectrum_planner.findings.naming import link_name
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.findings.service import asked
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.report.failure_table import failure_columns, failure_remarks
from spectrum_planner.report.pdf.blocks import Block, column_section, table_section
from spectrum_planner.report.route_words import detour
from spectrum_planner.words import amount, first_few, sentence

WHO = ("Request", "From", "To")
_MOST_LOST = 40  # Named in one row. The command `failures` names all.


def who(request: Request) -> list[str]:
    return [request.id, request.source, request.target]


def losses(findings: Findings) -> list[Block]:
    def cells(loss: Loss) -> list[str]:
        request, given = loss.request, loss.given
        unit, got = ("Gb/s", given.gbps or 0) if request.max_gbps else ("slots", given.slots)
        sizes = f"{amount(got)} of {amount(asked(findings.scenario, request))} {unit}"
        return [*who(request), sizes, *[amount(loss.profit)] * has_profit, findings.why(loss)]

    has_profit = not findings.carries_most
    header = [*WHO, "Got", *["Income lost" if findings.plan.cost else "Profit lost"] * has_profit, "Why"]
    align = "lllr" + "r" * has_profit + "l"
    return table_section(
        "Requests that lost out", "The largest loss first.", header, align, findings.losses, cells
    )


def remedies(findings: Findings) -> list[Block]:
    def cells(loss: Loss) -> list[str]:
        remedy = findings.remedies[loss.request.id]
        return [*who(loss.request), remedy.kind, remedy.text]

    subtitle = (
        "The first remedy found for each of the largest losses. Each passed the verifier by itself, but two may "
        "exclude each other. The command explain looks longer, and gives every kind."
    )
    helped = [loss for loss in findings.losses if loss.request.id in findings.remedies]
    return table_section(
        "What it would take", subtitle, [*WHO, "Remedy", "What to do"], "lllll", helped, cells
    )


def long_routes(findings: Findings) -> list[Block]:
    def cells(long: LongRoute) -> list[str]:
        lengths = map(findings.route_length, (long.length, long.shortest))
        return [*who(long.request), long.role, *lengths, sentence(findings.long_routes.cause(long))]

    subtitle = "Each is over twice as long as the shortest between its ends. The causes were checked against the plan."
    header = [*WHO, "Route", "Length", "Shortest", "Why"]
    return table_section("Long routes", subtitle, header, "llllrrl", findings.long_routes.found, cells)


def detours(findings: Findings) -> list[Block]:
    def cells(taken: RouteTaken) -> list[str]:
        km = f"{taken.length:,.1f}" if findings.scenario.network.has_km else ""
        through = ", ".join(taken.given.route[1:-1])
        return [*who(taken.request), f"{len(taken.given.links)}", km, detour(findings, taken), through]

    header = [*WHO, "Hops", "km", "Over the shortest", "Through"]
    longer = sorted((taken for taken in findings.routes if taken.extra), key=lambda taken: -taken.extra)
    subtitle = (
        "Working routes that are longer than the shortest that their rules allow, the longest detour first."
    )
    return table_section("Detours", subtitle, header, "lllrrrl", longer, cells)


def failures(findings: Findings) -> list[Block]:
    def some(names: Sequence[str]) -> str:
        return first_few(names, _MOST_LOST)

    subtitle = " ".join(["The worst first.", *failure_remarks(findings)])
    felt = [each for each in findings.failures if each.lost or each.saved or each.reserved]
    return column_section("Each failure", subtitle, failure_columns(findings, some), felt)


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
