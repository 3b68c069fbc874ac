"""The table of failures, for the terminal and the PDF."""

from collections.abc import Callable, Sequence

from spectrum_planner.findings.failures import LINK, SITE, Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.naming import link_name
from spectrum_planner.report.columns import Column
from spectrum_planner.words import amount


def failure_name(findings: Findings, failure: Failure) -> str:
    return link_name(findings.scenario.network, failure.name) if failure.kind == LINK else failure.name


def failure_columns(findings: Findings, list_names: Callable[[Sequence[str]], str]) -> list[Column[Failure]]:
    down = trunks_down(findings)
    return [
        Column("Kind", "l", lambda each: each.kind),
        Column("Name", "l", lambda each: failure_name(findings, each)),
        Column("Profit lost", "r", lambda each: amount(each.profit), not findings.carries_most),
        Column("Gb/s lost", "r", lambda each: amount(each.gbps), bool(findings.gbps)),
        Column("Down", "r", lambda each: f"{len(each.lost):,}"),
        Column("Ending there", "r", lambda each: f"{each.ending:,}" * (each.kind == SITE)),
        Column("Saved", "r", lambda each: f"{each.saved:,}"),
        Column(
            "Trunks down", "r", lambda each: f"{len(down[each.kind, each.name]):,}", bool(findings.trunks)
        ),
        Column("Requests down", "l", lambda each: list_names(each.lost)),
        Column("Backups lit", "l", lambda each: list_names(each.backups), bool(findings.sharing.places)),
        Column("Reserved channels hit", "l", lambda each: list_names(each.reserved), hits_reserved(findings)),
    ]


def trunks_down(findings: Findings) -> dict[tuple[str, str], list[str]]:
    """By each failure's kind and name."""
    return {
        (each.kind, each.name): [name for name in each.lost if name in findings.trunks]
        for each in findings.carriers.failures
    }


def hits_reserved(findings: Findings) -> bool:
    return any(each.reserved for each in findings.failures)


def failure_remarks(findings: Findings) -> list[str]:
    in_slots = ["Gb/s lost leaves out the requests that are sized in slots."]
    reserved = ["The rate and any protection of a reserved channel are not known, so no figure counts it."]
    clients = ["A client goes down if any of its trunks does. Its profit is before the cost of those."]
    shared = [
        "Backups lit are the shared protection lightpaths that the failure calls on. If a site calls on two that "
        "share slots, only the more profitable is lit."
    ]
    return [
        "A saved request is hit, and carried by its other route. Nothing saves one that ends at a failed site.",
        *clients * bool(findings.trunks),
        *shared * bool(findings.sharing.places),
        *in_slots * bool(findings.gbps and findings.in_slots),
        *reserved * hits_reserved(findings),
    ]
